"""``polypick check``."""

from typing import Annotated

import typer

from polypick.cli.certificate_files import (
    CertificateFiles,
    CertificateOption,
    CoqOption,
    LatexOption,
)
from polypick.cli.command import answering
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, formula_text
from polypick.cli.output import Output
from polypick.errors import InputError
from polypick.limits import SEARCH_SECONDS


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    dim: Annotated[
        int | None,
        typer.Option(metavar="D", help="The number of variables; by default, the highest index."),
    ] = None,
    seconds: Annotated[
        float,
        typer.Option(metavar="S", help="The CPU time to search for, with three or more variables."),
    ] = SEARCH_SECONDS,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
) -> None:
    """Decide exactly whether a polynomial is a Pickands function.

    A yes in t gives the least degree of a submodel that holds it. A no gives a point where a
    condition fails, and exit status 1. For d variables, write the formula in w1, ..., wd; from
    three on, the answer may be undecided, with exit status 3.
    """
    from polypick.algebra.bernstein import Bernstein
    from polypick.checking import check
    from polypick.formulas.simplex import from_coefficients, in_any_dimension

    files = CertificateFiles(certificate, latex, coq)
    text = formula_text(formula)
    source = from_coefficients(text, dim) if bernstein else text
    if files.wanted:
        if isinstance(A := in_any_dimension(source, dim), Bernstein):
            files.require_certifiable(A)
        elif latex is not None or coq is not None:
            raise InputError("--latex and --coq are for two variables; --certificate would work")
    result = check(source, dim=dim, seconds=seconds)
    files.finish(result, output)
