"""``polypick compare``."""

from typing import Annotated

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.output import JsonFlag, reporting
from polypick.cli.progress import progress_bar
from polypick.cli.table_input import (
    ColumnsOption,
    DecimalOption,
    FileArgument,
    SheetOption,
    read_input,
)


def command(
    file: FileArgument,
    models: Annotated[
        str | None,
        typer.Option(metavar="a,b,...", help="Such as logistic,galambos,full:7. Default: all."),
    ] = None,
    margins: Annotated[
        str, typer.Option(metavar="ranks|uniform|frechet|gev", help="What the columns hold.")
    ] = "ranks",
    joint: Annotated[
        bool, typer.Option("--joint", help="Fit GEV margins together with each model.")
    ] = False,
    criterion: Annotated[str, typer.Option(metavar="aic|bic", help="What ranks them.")] = "aic",
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="No effect: nothing here is random.")
    ] = 0,
    plot: Annotated[
        str | None, typer.Option(metavar="F", help="Draw the best fits (.png, .pdf, .svg).")
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="F", help="Save the best model.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Rank families and polynomials side by side.

    Each model is fitted by maximum likelihood. A degenerate fit is listed with its reason, and
    is never ranked.
    """
    with reporting(as_json) as output:
        from polypick.inference.comparison import compare, read_models
        from polypick.io.model_files import save
        from polypick.plots.comparison import plot_comparison
        from polypick.plots.figures import figure_format, save_figure

        read_models(models, margins, joint)
        require_separate([file], [out, plot])
        if plot is not None:
            figure_format(plot)
        table = read_input(output, file, columns, sheet, decimal)
        with progress_bar("fitting") as progress:
            result = compare(
                table, models, margins=margins, joint=joint, criterion=criterion, progress=progress
            )
        if out is not None:
            save(result.best, out)
            output.note(f"saved the best model to {out}")
        if plot is not None:
            save_figure(plot_comparison(result).figure, plot)
            output.note(f"saved the plot to {plot}")
        output.finish(result)
