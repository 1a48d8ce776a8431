"""``polypick range``."""

from typing import Annotated

import typer

from polypick.cli.certificate_files import CertificateFiles, CertificateOption, LatexOption
from polypick.cli.command import answering
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import refuse_unknown_option
from polypick.cli.options import DegreeOption, HypothesesOption, SecondsOption
from polypick.cli.output import Output
from polypick.limits import STATEMENT_SECONDS


@answering
def command(
    output: Output,
    functional: Annotated[
        str,
        typer.Argument(
            metavar="EXPRESSION",
            callback=refuse_unknown_option,
            help='In the functionals of prove, such as "tau2 - tau1"; or A, with --at.',
        ),
    ],
    degree: DegreeOption = None,
    model: Annotated[
        str,
        typer.Option(
            metavar="submodel|full|all", help="Polynomials of a degree, or all functions."
        ),
    ] = "submodel",
    at: Annotated[
        str | None, typer.Option(metavar="T", help="For A: a rational point of [0, 1].")
    ] = None,
    digits: Annotated[int, typer.Option(metavar="N", help="Decimal places of an enclosure.")] = 15,
    given: HypothesesOption = None,
    seconds: SecondsOption = STATEMENT_SECONDS,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
) -> None:
    """Find the least and greatest value of an expression in functionals of A.

    Each end is exact where that can be proved, and otherwise a proved enclosure. It comes with the
    function that attains it.
    """
    from polypick.proving.ranges import functional_range

    files = CertificateFiles(certificate, latex)
    found = functional_range(
        functional, degree, model, at=at, digits=digits, given=given, seconds=seconds
    )
    files.write(found.certificate, output)
    output.finish(found)
