"""``polypick lorentz``."""

from typing import Annotated

import typer

from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, read_polynomial
from polypick.cli.output import JsonFlag, Status, reporting


def command(
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    of_pickands: Annotated[
        bool, typer.Option("--of-pickands", help="Take the second derivative first.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the least degree with no negative Bernstein coefficient.

    If there is none, give a negative value or a zero inside (0, 1), and exit status 1.
    """
    with reporting(as_json) as output:
        from polypick.exact.lorentz import lorentz_degree

        result = lorentz_degree(read_polynomial(formula, bernstein), of_pickands=of_pickands)
        output.finish(result, Status.NO if result.degree is None else Status.DONE)
