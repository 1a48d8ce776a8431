"""``polypick compare``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    FamilyGivenOption,
    JointFlag,
    MarginsOption,
    OutOption,
    PlotOption,
    SeedOption,
)
from polypick.cli.output import Output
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
    margins: MarginsOption = "ranks",
    joint: JointFlag = False,
    criterion: Annotated[str, typer.Option(metavar="aic|bic", help="What ranks them.")] = "aic",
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
    from polypick.fitting.comparison import compare, read_models
    from polypick.fitting.estimator import MaximumLikelihood
    from polypick.models.files.saving import save
    from polypick.plots.comparison import plot_comparison

    for space in read_models(models, given):
        MaximumLikelihood(space=space, margins=margins, joint=joint)
    require_separate([file], [out], plot)
    table = reading.read(file, output)
    result = compare(
        table,
        models,
        given=given,
        margins=margins,
        joint=joint,
        criterion=criterion,
        progress=output.progress("fitting"),
    )
    output.save("the best model", out, partial(save, result.best))
    output.plot(plot, (6.4, 4.8), partial(plot_comparison, result))
    output.finish(result)
