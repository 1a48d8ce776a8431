"""``polypick test``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    FamilyGivenOption,
    MarginsOption,
    PlotOption,
    ResamplesOption,
    SeedOption,
)
from polypick.cli.output import Output
from polypick.cli.table_input import AS_FOUND, FileArgument, TableOptions


@answering
def command(
    output: Output,
    file: FileArgument,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="One of the tests above.")
    ] = None,
    resamples: ResamplesOption = 999,
    model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FORMULA", help="For gof: any model of fit; by default logistic."
        ),
    ] = None,
    given: FamilyGivenOption = None,
    degree: Annotated[
        int | None,
        typer.Option(metavar="K", help="The degree of the polynomial, for gof and a-plot."),
    ] = None,
    estimator: Annotated[
        str | None,
        typer.Option(metavar="cfg|pickands", help="For gof and exchangeability (default cfg)."),
    ] = None,
    margins: MarginsOption = "ranks",
    reading: TableOptions = AS_FOUND,
    seed: SeedOption = 0,
    plot: PlotOption = None,
) -> None:
    """Test the dependence between columns of maxima.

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

    The default and max-stability take any number of columns, and the others two. The Kendall tests
    draw no resamples, and only gof uses margins other than ranks. --plot draws a pair's A-plot, or
    for the other questions the null distribution. The exit status is 0 whatever the p-value.
    """
    from polypick.data.tables.columns import pair_needed
    from polypick.hypotheses.testing import FOR_MANY_COLUMNS, test
    from polypick.plots.hypotheses import plot_test

    require_separate([file], [], plot)
    table = reading.read(file, output, None if method in FOR_MANY_COLUMNS else 2)
    if plot is not None and len(table.names) > 2:
        raise pair_needed("the A-plot", table.names)
    result = test(
        table,
        method,
        model=model,
        given=given,
        degree=degree,
        estimator=estimator,
        margins=margins,
        resamples=resamples,
        rng=seed,
        progress=output.progress("testing"),
    )
    output.plot(plot, (6.4, 4.6), partial(plot_test, result, table))
    output.finish(result)
