"""``polypick risk``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import BernsteinFlag
from polypick.cli.model_input import ModelArgument, names_file, read_model
from polypick.cli.options import (
    LevelOption,
    OptionalResamplesOption,
    PlotOption,
    SeedOption,
    WhenOption,
    read_numbers,
    read_when,
)
from polypick.cli.output import Output
from polypick.cli.table_input import AS_FOUND, TableOptions
from polypick.errors import InputError


@answering
def command(
    output: Output,
    model: ModelArgument,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y",
            help="Levels in the data's units; with no margins, probabilities u,v. May be repeated.",
        ),
    ] = None,
    at_periods: Annotated[
        list[str] | None,
        typer.Option(metavar="T,T", help="Levels as marginal return periods. May be repeated."),
    ] = None,
    period: Annotated[
        str | None, typer.Option(metavar="T,T", help="Return periods of curves, in years.")
    ] = None,
    when: WhenOption = None,
    weighted_sum: Annotated[
        str | None,
        typer.Option("--sum", metavar="A,B,LEVEL", help="Simulate Pr(A·X + B·Y > LEVEL) instead."),
    ] = None,
    draws: Annotated[
        int | None,
        typer.Option("-n", metavar="N", help="Draws for --sum, from 1,000; by default 100,000."),
    ] = None,
    per_year: Annotated[
        float,
        typer.Option(metavar="K", help="Rows in a year: 12 for monthly maxima, 365.25 for days."),
    ] = 1,
    data: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The data of the fit: for profile limits, and the plot."),
    ] = None,
    data_units: Annotated[
        bool,
        typer.Option("--data-units", help="Read --at in the data's units, even within (0, 1)."),
    ] = False,
    reading: TableOptions = AS_FOUND,
    resamples: OptionalResamplesOption = None,
    level: LevelOption = 0.95,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    bernstein: BernsteinFlag = False,
) -> None:
    """Find joint exceedance probabilities, return periods and return-level curves.

    "and" is both levels exceeded in one block, and "or" is at least one. A model that fit,
    estimate or bayes saved also gets intervals: by profile likelihood for a joint fit with --data,
    from a posterior's draws, or else from 999 to 9,999 resamples. --resamples 0 gives none.
    With no point and no --period, the periods are 10 and 100. --plot draws their curves.
    A model with thresholds needs --per-year, and refuses levels and periods below them.
    A model of d variables takes d numbers for each point, and has no curves or intervals.
    """
    from polypick.data.files.tables import read_table
    from polypick.models.trend import covariates_of
    from polypick.plots.return_levels import plot_return_levels
    from polypick.risks.assessment import risk
    from polypick.risks.parts import warn_of_short_blocks
    from polypick.risks.question import read_rate
    from polypick.risks.result import Risk
    from polypick.risks.simulation.failure import DRAWS, failure_probability
    from polypick.risks.tails import usual_periods

    if weighted_sum is not None:
        if at or at_periods or period is not None or resamples or plot is not None or data:
            raise InputError(
                "--sum gives one simulated probability; ask for --at, --at-periods, --period, "
                "--resamples, --data or --plot in a separate run"
            )
        terms = read_numbers(weighted_sum, "--sum")
        if len(terms) != 3:
            raise InputError("--sum takes two weights and a level, such as 1,1,300")
        found, region = read_model(model, bernstein), ("sum", *terms)
        warn_of_short_blocks(model if names_file(model) else found, per_year)
        output.finish(
            failure_probability(
                found,
                region,
                when=read_when(when),
                n=DRAWS if draws is None else draws,
                per_year=per_year,
                rng=seed,
            )
        )
    if draws is not None:
        raise InputError("-n is the number of draws for --sum; nothing else here is simulated")
    if data is None and reading != AS_FOUND:
        raise InputError("options for reading a table need the table: --data FILE")
    saved = names_file(model)
    require_separate([model if saved else None, data], [], plot)
    found = read_model(model, bernstein)
    unasked = usual_periods(getattr(found, "margins", None), read_rate(per_year)) if plot else None
    dim = getattr(found, "dim", 2)
    trend = covariates_of(getattr(found, "margins", None)) or None
    result = risk(
        model if saved else found,
        [read_numbers(text, "--at", dim) for text in at or ()],
        at_periods=[read_numbers(text, "--at-periods", dim) for text in at_periods or ()],
        periods=unasked if period is None else read_numbers(period, "--period"),
        when=read_when(when),
        per_year=per_year,
        resamples=resamples,
        level=level,
        data=None
        if data is None
        else read_table(data, dim=None, covariates=trend, **vars(reading)),
        data_units=data_units,
        rng=seed,
        progress=output.progress("resampling"),
    )
    if isinstance(result, Risk):
        output.plot(plot, (7, 5.5), partial(plot_return_levels, result))
    output.finish(result)
