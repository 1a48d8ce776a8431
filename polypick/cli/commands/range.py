"""``polypick range``."""

from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.output import Output


@answering
def command(
    output: Output,
    functional: Annotated[str, typer.Argument(metavar="FUNCTIONAL", help="tau1, tau2 or A.")],
    degree: Annotated[int, typer.Option(metavar="K", help="The degree of A.")],
    model: Annotated[
        str, typer.Option(metavar="submodel|full", help="The polytope, or every polynomial.")
    ] = "submodel",
    at: Annotated[
        str | None, typer.Option(metavar="T", help="For A: a rational point of [0, 1].")
    ] = None,
    digits: Annotated[
        int, typer.Option(metavar="N", help="Decimal places, for the full model.")
    ] = 15,
) -> None:
    """Find the range of tau1, tau2 or A(t) over a model.

    It is exact over the submodel, and a proved enclosure over the full model.
    """
    from polypick.decide.ranges.functionals import functional_range

    output.finish(functional_range(functional, degree, model, at=at, digits=digits))
