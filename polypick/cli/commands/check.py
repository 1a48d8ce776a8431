"""``polypick check``."""

from typing import Annotated

import typer

from polypick.cli.certificate_files import (
    CertificateFiles,
    CertificateOption,
    CoqOption,
    LatexOption,
)
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument
from polypick.cli.output import JsonFlag, Status, reporting


def command(
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    dim: Annotated[int, typer.Option(help="The number of variables; only 2 is supported.")] = 2,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Decide exactly whether a polynomial is a Pickands function.

    A yes gives the least degree of a submodel that holds it. A no gives a point where a condition
    fails, and exit status 1.
    """
    with reporting(as_json) as output:
        from polypick.exact.membership import check, require_bivariate

        require_bivariate(dim)
        files = CertificateFiles(certificate, latex, coq)
        result = check(files.read_polynomial(formula, bernstein))
        files.write(result.certificate, output)
        output.finish(result, Status.DONE if result.pickands else Status.NO)
