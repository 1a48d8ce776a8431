"""``polypick lorentz``."""

from typing import Annotated

import typer

from polypick.cli.certificate_files import CertificateFiles, CertificateOption, LatexOption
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
    on: Annotated[
        str | None, typer.Option("--on", metavar="LOW,HIGH", help="The interval; by default 0,1.")
    ] = None,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
) -> None:
    """Find the least degree with no negative Bernstein coefficient.

    If there is none, give a negative value or a zero inside the interval, and exit status 1.
    """
    from polypick.decide.lorentz import lorentz_degree

    files = CertificateFiles(certificate, latex)
    result = lorentz_degree(files.read_formula(formula, bernstein), of_pickands=of_pickands, on=on)
    files.finish(result, output)
