"""``polypick bayes``."""

from typing import Annotated

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    LevelOption,
    MarginsOption,
    OutOption,
    PlotOption,
    SeedOption,
    read_degree,
    read_numbers,
)
from polypick.cli.output import JsonFlag, reporting
from polypick.cli.status import Status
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
    degree: Annotated[
        str, typer.Option(metavar="K|auto", help="The degree of A; auto makes it random.")
    ] = "auto",
    degree_prior: Annotated[
        str | None,
        typer.Option(metavar="PRIOR", help="poisson:MEAN or negative-binomial:MEAN,VARIANCE."),
    ] = None,
    algorithm: Annotated[
        str, typer.Option(metavar="default|6.1|6.2|6.3", help="The sampler; numbers are Marcon's.")
    ] = "default",
    chains: Annotated[int, typer.Option(metavar="N", help="The number of chains.")] = 4,
    draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draws a chain; by default, until they have mixed."),
    ] = None,
    margins: MarginsOption = "ranks",
    level: LevelOption = 0.95,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y",
            help="Predict exceedances of probabilities u,v, or with --margins gev of levels in "
            "the data's units. May be repeated.",
        ),
    ] = None,
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    header: HeaderOption = None,
    missing: MissingOption = None,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    out: OutOption = None,
    save_draws: Annotated[
        str | None, typer.Option(metavar="F", help="Save every draw as CSV.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Sample the posterior of a Pickands function, given two columns of maxima.

    The posterior mean has rational coefficients that pass the exact check. Ctrl-C stops the
    chains; the draws so far are still summarised and saved, and the exit status is 130.

    --out saves the posterior mean, and --plot draws credible bands and traces.
    """
    with reporting(as_json) as output:
        from polypick.bayesian.analysis import bayes
        from polypick.models.files.saving import save
        from polypick.plots.posterior import save_overview

        require_separate([file], [out, save_draws], plot)
        points = [read_numbers(text, "--at", 2) for text in at or ()]
        table = read_input(output, file, columns, sheet, decimal, header, missing)
        result = bayes(
            table,
            read_degree(degree),
            degree_prior=degree_prior,
            algorithm=algorithm,
            chains=chains,
            draws=draws,
            margins=margins,
            level=level,
            at=points,
            rng=seed,
            progress=output.progress("sampling"),
        )
        if out is not None:
            save(result, out)
            output.saved("the posterior mean", out)
        if save_draws is not None:
            result.save_draws(save_draws)
            output.saved("the draws", save_draws)
        if plot is not None:
            save_overview(result, plot)
            output.saved("the plot", plot)
        output.finish(result, Status.INTERRUPTED if result.interrupted else Status.DONE)
