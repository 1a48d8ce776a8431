"""``polypick estimate``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    LevelOption,
    MarginsOption,
    OptionalResamplesOption,
    OutOption,
    PlotOption,
    SeedOption,
)
from polypick.cli.output import Output
from polypick.cli.table_input import AS_FOUND, FileArgument, TableOptions
from polypick.errors import InputError
from polypick.estimation.methods import ESTIMATORS, REGRESSION


@answering
def command(
    output: Output,
    file: FileArgument,
    method: Annotated[
        str, typer.Option(metavar="NAME", help=f"{', '.join(ESTIMATORS)} or {REGRESSION}.")
    ] = "cfg",
    project: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="bernstein (the default for two columns), spectral (for more), minorant, marcon, "
            "or none for raw.",
        ),
    ] = None,
    degree: Annotated[
        int | None,
        typer.Option(metavar="K", help="The degree of A; by default it follows the dependence."),
    ] = None,
    no_correction: Annotated[
        bool, typer.Option("--no-correction", help="Leave out the endpoint correction.")
    ] = False,
    at: Annotated[
        str | None, typer.Option(metavar="T,T", help="Values of t, or weights such as 0.2:0.3:0.5.")
    ] = None,
    subset: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B,C", help="Add these columns' extremal coefficient; repeatable."),
    ] = None,
    margins: MarginsOption = "ranks",
    rank_divisor: Annotated[
        str, typer.Option(metavar="n+1|n", help="What the madogram divides ranks by.")
    ] = "n+1",
    resamples: OptionalResamplesOption = None,
    level: LevelOption = 0.95,
    bootstrap: Annotated[
        str | None,
        typer.Option(
            metavar="parametric|nonparametric",
            help="What is resampled; by default parametric, for two columns.",
        ),
    ] = None,
    reading: TableOptions = AS_FOUND,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    locations: Annotated[
        str | None,
        typer.Option(
            metavar="F", help="A table of places; --plot then draws pairs against their distance."
        ),
    ] = None,
    out: OutOption = None,
) -> None:
    """Estimate a Pickands function without a parametric model.

    The estimate is projected on the valid functions, and has rational coefficients that pass the
    exact check. --project none gives the raw values, which may be no Pickands function, and
    with three or more columns neither may the result of --project marcon.

    Where values are missing, each pair's coefficient uses every row that has the pair.

    --resamples adds bootstrap bands and intervals.
    """
    from polypick.data.locations import read_distances
    from polypick.estimation.estimate import check_request, estimate
    from polypick.estimation.multivariate.pairs import PairwiseEstimate
    from polypick.models.files.saving import save

    needs_model = out is not None or resamples is not None
    check_request(method, project, degree, margins, rank_divisor, needs_model)
    require_separate([file, locations], [out], plot)
    if plot is None and locations is not None:
        raise InputError("--locations is for the plot; add --plot F")
    table = reading.read(file, output, dim=None)
    distances = None if locations is None else read_distances(locations, table.names)
    result = estimate(
        table,
        method,
        project=project,
        degree=degree,
        corrected=not no_correction,
        at=at,
        subsets=subset or (),
        margins=margins,
        rank_divisor=rank_divisor,
        resamples=resamples,
        level=level,
        bootstrap=bootstrap,
        rng=seed,
        progress=output.progress("resampling"),
    )
    if isinstance(result, PairwiseEstimate):
        if out is not None:
            raise InputError(
                "the pairs alone are no model to save; leave out --out, or some columns"
            )
    elif out is not None and result.pickands is None:
        verdict = result.violation or "it could not be proved valid"
        raise InputError(
            f"Marcon's projection is no model here, so it cannot be saved: {verdict}; "
            "choose the projection bernstein or spectral"
        )
    output.save("the model", out, partial(save, result))
    if plot is not None:
        from polypick.plots.estimates import plot_estimate
        from polypick.plots.multivariate import plot_pairwise

        draw = plot_estimate if distances is None else partial(plot_pairwise, distances=distances)
        output.plot(plot, (7, 5), partial(draw, result))
    output.finish(result)
