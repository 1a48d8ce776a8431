"""``polypick region``."""

from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, formula_text
from polypick.cli.output import Output


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    param: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The parameter; by default the one symbol besides t."),
    ] = None,
    submodel: Annotated[
        int | None,
        typer.Option(
            "--submodel", "--degree", metavar="K", help="Ask for the submodel of this degree."
        ),
    ] = None,
    bernstein: BernsteinFlag = False,
) -> None:
    """Find the values of a parameter that give a Pickands function.

    The set is exact: intervals and points with rational or algebraic ends.
    """
    from polypick.decide.regions.family import split_coefficients
    from polypick.decide.regions.region import region

    text = formula_text(formula)
    output.finish(region(split_coefficients(text) if bernstein else text, param, submodel))
