"""``polypick test``."""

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
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="One of the tests above.")
    ] = None,
    resamples: Annotated[
        int, typer.Option(metavar="N", help="How many to draw; the Kendall tests draw none.")
    ] = 999,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For gof: a family (default logistic), submodel, full."),
    ] = None,
    degree: Annotated[
        int | None,
        typer.Option(metavar="K", help="The degree of the polynomial, for gof and a-plot."),
    ] = None,
    estimator: Annotated[
        str | None,
        typer.Option(metavar="cfg|pickands", help="For gof and exchangeability (default cfg)."),
    ] = None,
    margins: Annotated[
        str, typer.Option(metavar="ranks|gev|uniform|frechet", help="For gof; others use ranks.")
    ] = "ranks",
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="For the resamples.")] = 0,
    plot: Annotated[
        str | None,
        typer.Option(
            metavar="F", help="Draw the A-plot, or for the last three tests the null distribution."
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Test the dependence between two columns of maxima.

    \b
    Is the copula an extreme-value copula?
      kendall-ties     The default: the Kendall test, corrected for ties.
      kendall          Ghoudi, Khoudraji and Rivest. Assumes no ties.
      max-stability    Kojadinovic, Segers and Yan. Assumes no ties.
      a-plot           Prado et al. Rejects some true extreme-value copulas far too often.

    \b
    Other questions:
      gof              Does a family, or a polynomial of some degree, fit?
      exchangeability  Is A(t) = A(1 - t)?
      independence     Are the columns independent?

    The exit status is 0 whatever the p-value.
    """
    with reporting(as_json) as output:
        from polypick.inference.hypotheses.testing import test
        from polypick.plots.figures import figure_format, new_figure, save_figure
        from polypick.plots.hypotheses import plot_test

        require_separate([file], [plot])
        if plot is not None:
            figure_format(plot)
        table = read_input(output, file, columns, sheet, decimal)
        with progress_bar("resampling") as progress:
            result = test(
                table,
                method,
                model=model,
                degree=degree,
                estimator=estimator,
                margins=margins,
                resamples=resamples,
                rng=seed,
                progress=progress,
            )
        if plot is not None:
            figure = new_figure(6.4, 4.6)
            plot_test(result, table, ax=figure.subplots())
            save_figure(figure, plot)
            output.note(f"saved the plot to {plot}")
        output.finish(result)
