"""``polypick compare``."""

from typing import Annotated

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.options import JointFlag, MarginsOption, OutOption, PlotOption, SeedOption
from polypick.cli.output import JsonFlag, reporting
from polypick.cli.table_input import (
    ColumnsOption,
    DecimalOption,
    FileArgument,
    HeaderOption,
    MissingOption,
    SheetOption,
    read_input,
)


def command(
    file: FileArgument,
    models: Annotated[
        str | None,
        typer.Option(metavar="a,b,...", help="Such as logistic,galambos,full:7. Default: all."),
    ] = None,
    margins: MarginsOption = "ranks",
    joint: JointFlag = False,
    criterion: Annotated[str, typer.Option(metavar="aic|bic", help="What ranks them.")] = "aic",
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    header: HeaderOption = None,
    missing: MissingOption = None,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    out: OutOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Rank families and polynomials side by side.

    Each model is fitted by maximum likelihood. A degenerate fit is listed with its reason, and
    is never ranked. --out saves the best model, and --plot draws the five best. Nothing here is
    random, so --seed has no effect.
    """
    with reporting(as_json) as output:
        from polypick.fitting.comparison import compare, read_models
        from polypick.fitting.estimator import MaximumLikelihood
        from polypick.models.files.saving import save
        from polypick.plots.comparison import plot_comparison
        from polypick.plots.figures import saved_axes

        for space in read_models(models):
            MaximumLikelihood(space=space, margins=margins, joint=joint)
        require_separate([file], [out], plot)
        table = read_input(output, file, columns, sheet, decimal, header, missing)
        result = compare(
            table,
            models,
            margins=margins,
            joint=joint,
            criterion=criterion,
            progress=output.progress("fitting"),
        )
        if out is not None:
            save(result.best, out)
            output.saved("the best model", out)
        if plot is not None:
            with saved_axes(plot, 6.4, 4.8) as ax:
                plot_comparison(result, ax=ax)
            output.saved("the plot", plot)
        output.finish(result)
