"""``polypick lukacs``."""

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
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, OfPickandsFlag
from polypick.cli.output import Output


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    of_pickands: OfPickandsFlag = False,
    digits: Annotated[
        int, typer.Option("--digits", metavar="N", help="Significant digits of the enclosures.")
    ] = 30,
    m: Annotated[
        int | None,
        typer.Option("--m", metavar="M", help="Degree of the form; by default the polynomial's."),
    ] = None,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
) -> None:
    """Write a nonnegative polynomial as a weighted sum of two squares.

    If it is negative somewhere between 0 and 1, give such a point, and exit status 1.
    """
    from polypick.decide.lukacs.form import lukacs

    files = CertificateFiles(certificate, latex, coq)
    polynomial = files.read_formula(formula, bernstein)
    result = lukacs(polynomial, of_pickands=of_pickands, m=m, digits=digits)
    files.finish(result, output)
