"""``polypick fit``."""

from typing import Annotated

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.output import JsonFlag, reporting
from polypick.cli.table_input import (
    ColumnsOption,
    DecimalOption,
    FileArgument,
    SheetOption,
    read_input,
)


def command(
    file: FileArgument,
    model: Annotated[
        str, typer.Option(metavar="submodel|full", help="The polytope, or every polynomial.")
    ] = "submodel",
    degree: Annotated[
        str, typer.Option(metavar="K|auto", help="The degree of A; auto chooses it by AIC.")
    ] = "auto",
    margins: Annotated[
        str, typer.Option(metavar="ranks|uniform|frechet", help="What the columns hold.")
    ] = "ranks",
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The fit itself draws nothing at random.")
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="F", help="Draw A and h (.png, .pdf, .svg).")
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="F", help="Save the model as JSON.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit a Pickands function to two columns of maxima.

    The likelihood is maximised over Guillotte and Perron's submodel or full model. The result
    has rational coefficients that pass the exact check; --json and --out give them in full.
    """
    with reporting(as_json) as output:
        from polypick.inference.fitting import check_request, fit
        from polypick.io.model_files import save
        from polypick.plots.dependence import plot_fit
        from polypick.plots.figures import figure_format

        wanted = int(degree) if degree.isdecimal() and len(degree) < 100 else degree
        check_request(wanted, model)
        require_separate([file], [out, plot])
        if plot is not None:
            figure_format(plot)
        table = read_input(output, file, columns, sheet, decimal)
        result = fit(table, wanted, model=model, margins=margins)
        if out is not None:
            save(result.pickands, out, fit=result.to_dict())
            output.note(f"saved the model to {out}")
        if plot is not None:
            plot_fit(result, plot)
            output.note(f"saved the plot to {plot}")
        output.finish(result)
