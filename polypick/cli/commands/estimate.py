"""``polypick estimate``."""

from typing import Annotated

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    LevelOption,
    MarginsOption,
    OptionalResamplesOption,
    OutOption,
    PlotOption,
    SeedOption,
)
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
from polypick.errors import InputError
from polypick.estimation.methods import ESTIMATORS, REGRESSION


def command(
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
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    header: HeaderOption = None,
    missing: MissingOption = None,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    locations: Annotated[
        str | None,
        typer.Option(
            metavar="F", help="A table of places; --plot then draws pairs against their distance."
        ),
    ] = None,
    out: OutOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate a Pickands function without a parametric model.

    The estimate is projected on the valid functions, and has rational coefficients that pass the
    exact check. --project none gives the raw values, which may be no Pickands function, and
    with three or more columns neither may the result of --project marcon.

    --resamples adds bootstrap bands and intervals.
    """
    with reporting(as_json) as output:
        from polypick.data.locations import read_distances
        from polypick.estimation.estimate import check_request, estimate
        from polypick.models.files.saving import save
        from polypick.plots.figures import saved_axes

        needs_model = out is not None or resamples is not None
        check_request(method, project, degree, margins, rank_divisor, needs_model)
        require_separate([file, locations], [out], plot)
        if plot is None and locations is not None:
            raise InputError("--locations is for the plot; add --plot F")
        table = read_input(output, file, columns, sheet, decimal, header, missing, dim=None)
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
        if out is not None:
            if result.pickands is None:
                verdict = result.violation or "it could not be proved valid"
                raise InputError(
                    f"Marcon's projection is no model here, so it cannot be saved: {verdict}; "
                    "choose the projection bernstein or spectral"
                )
            save(result, out)
            output.saved("the model", out)
        if plot is not None:
            from polypick.plots.estimates import plot_estimate
            from polypick.plots.multivariate import plot_pairwise

            with saved_axes(plot, 7, 5) as ax:
                if distances is None:
                    plot_estimate(result, ax=ax)
                else:
                    plot_pairwise(result, distances, ax=ax)
            output.saved("the plot", plot)
        output.finish(result)
