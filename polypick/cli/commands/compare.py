"""``polypick compare``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    BudgetOption,
    FamilyGivenOption,
    FitMarginsOption,
    JointFlag,
    OutOption,
    PlotOption,
    QuantileOption,
    SeedOption,
    ThresholdOption,
    ToleranceOption,
    TrendOption,
    read_budget,
    read_floats,
)
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.cli.table_input import AS_FOUND, FileArgument, TableOptions


@answering
def command(
    output: Output,
    file: FileArgument,
    models: Annotated[
        str | None,
        typer.Option(metavar="a,b,...", help="Such as logistic,galambos,full:7. Default: all."),
    ] = None,
    given: FamilyGivenOption = None,
    margins: FitMarginsOption = "ranks",
    threshold: ThresholdOption = None,
    quantile: QuantileOption = None,
    joint: JointFlag = False,
    trend: TrendOption = None,
    criterion: Annotated[str, typer.Option(metavar="aic|bic", help="What ranks them.")] = "aic",
    prove_global: Annotated[
        bool, typer.Option("--global", help="Prove each maximum, their differences and ties.")
    ] = False,
    budget: BudgetOption = None,
    tolerance: ToleranceOption = None,
    reading: TableOptions = AS_FOUND,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    out: OutOption = None,
) -> None:
    """Rank families and polynomials side by side.

    Each model is fitted by maximum likelihood. A degenerate fit is listed with its reason, and
    is never ranked. --out saves the best model, and --plot draws the five best. Nothing here is
    random, so --seed has no effect.

    A model may be a formula in t. --given states its conditions; or each formula has its own, as
    in "logistic, 1 - a t(1-t) given 0 <= a <= 1".
    """
    from polypick.data.thresholds import read_thresholds
    from polypick.fitting.comparison import compare, read_models, read_proof
    from polypick.fitting.estimator import MaximumLikelihood
    from polypick.models.files.saving import save
    from polypick.plots.comparison import plot_comparison

    levels = read_floats(threshold, "--threshold", "30,25")
    shares = read_floats(quantile, "--quantile", "0.95")
    thresholds = read_thresholds(levels, shares)
    for space in read_models(models, given):
        MaximumLikelihood(space=space, margins=margins, thresholds=thresholds, joint=joint)
    budget = read_budget(budget, prove_global)
    read_proof(prove_global, budget, tolerance, margins)
    require_separate([file], [out], plot)
    table = reading.read(file, output, covariates=trend)
    result = compare(
        table,
        models,
        given=given,
        margins=margins,
        threshold=levels,
        quantile=shares,
        joint=joint,
        trend=None if table.covariates is None else table.covariates.names,
        criterion=criterion,
        prove_global=prove_global,
        budget=budget,
        tolerance=tolerance,
        progress=output.progress("fitting"),
    )
    output.save("the best model", out, partial(save, result.best))
    output.plot(plot, (6.4, 4.8), partial(plot_comparison, result))
    is_open = any(not (fit.global_bound and fit.global_bound.closed) for fit in result.fits)
    output.finish(result, Status.UNDECIDED if prove_global and is_open else Status.DONE)
