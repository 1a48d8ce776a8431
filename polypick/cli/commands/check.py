"""``polypick check``."""

from typing import Annotated

import typer

from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, read_polynomial
from polypick.cli.output import JsonFlag, Status, reporting


def command(
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    dim: Annotated[int, typer.Option(help="The number of variables; only 2 is supported.")] = 2,
    as_json: JsonFlag = False,
) -> None:
    """Decide exactly whether a polynomial is a Pickands function.

    A yes gives the least degree of a submodel that holds it. A no gives a point where a condition
    fails, and exit status 1.
    """
    with reporting(as_json) as output:
        from polypick.exact.membership import check, require_bivariate

        require_bivariate(dim)
        result = check(read_polynomial(formula, bernstein))
        output.finish(result, Status.DONE if result.pickands else Status.NO)
