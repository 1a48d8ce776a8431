"""``polypick bayes``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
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
from polypick.cli.output import Output
from polypick.cli.reports import ReportOption, save_report
from polypick.cli.status import Status
from polypick.cli.table_input import AS_FOUND, FileArgument, TableOptions


@answering
def command(
    output: Output,
    file: FileArgument,
    degree: Annotated[
        str, typer.Option(metavar="K|auto", help="The degree of A; auto makes it random.")
    ] = "auto",
    prior: Annotated[
        str | None,
        typer.Option(metavar="default|marcon", help="Marcon's is uniform at each degree."),
    ] = None,
    degree_prior: Annotated[
        str | None,
        typer.Option(
            metavar="PRIOR", help="Marcon's: poisson:MEAN or negative-binomial:MEAN,VARIANCE."
        ),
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
    reading: TableOptions = AS_FOUND,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    out: OutOption = None,
    save_draws: Annotated[
        str | None, typer.Option(metavar="F", help="Save every draw as CSV.")
    ] = None,
    report: ReportOption = None,
) -> None:
    """Sample the posterior of a Pickands function, given two columns of maxima.

    The posterior mean has rational coefficients that pass the exact check. Ctrl-C stops the
    chains; the draws so far are still summarised and saved, and the exit status is 130.

    --out saves the posterior mean, and --plot draws credible bands and traces.
    """
    from polypick.bayesian.analysis import bayes
    from polypick.models.files.saving import save
    from polypick.plots.posterior import save_overview

    require_separate([file], [out, save_draws, report], plot)
    points = [read_numbers(text, "--at", 2) for text in at or ()]
    table = reading.read(file, output)
    result = bayes(
        table,
        read_degree(degree),
        prior=prior,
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
    output.save("the posterior mean", out, partial(save, result))
    output.save("the draws", save_draws, result.save_draws)
    output.save("the plot", plot, partial(save_overview, result))
    save_report(output, result, report, seed)
    output.finish(result, Status.INTERRUPTED if result.interrupted else Status.DONE)
