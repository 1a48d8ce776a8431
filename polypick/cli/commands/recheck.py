"""``polypick recheck``."""

from typing import Annotated, Any

import typer

from polypick.cli.certificate_files import CertificateFiles, CoqOption, LatexOption
from polypick.cli.command import answering
from polypick.cli.formula_input import formula_text
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.cli.table_input import AS_FOUND, TableOptions
from polypick.errors import InputError


@answering
def command(
    output: Output,
    path: Annotated[
        str, typer.Argument(metavar="CERTIFICATE", help="A file written by --certificate.")
    ],
    formula: Annotated[
        str | None,
        typer.Option("--formula", metavar="FORMULA", help="The formula that it must be about."),
    ] = None,
    bernstein: Annotated[
        bool, typer.Option("--bernstein", help="Read --formula as Bernstein coefficients.")
    ] = False,
    data: Annotated[
        str | None,
        typer.Option("--data", metavar="FILE", help="The data that a fit's proof must be about."),
    ] = None,
    reading: TableOptions = AS_FOUND,
    latex: LatexOption = None,
    coq: CoqOption = None,
) -> None:
    """Confirm a certificate with a small checker that runs no search.

    Print the statement that it proves, or else the step that fails, with exit status 1.
    """
    from polypick.certificates.certificate import Certificate
    from polypick.certificates.check.checker import read_and_recheck
    from polypick.rechecking import about, matched

    if bernstein and formula is None:
        raise InputError("--bernstein says how to read --formula; give that too")
    if data is None and reading != AS_FOUND:
        raise InputError(
            "--columns, --sheet, --decimal, --header and --missing say how to read --data; "
            "give that too"
        )
    files = CertificateFiles(latex=latex, coq=coq, sources=(path, data))
    text = None if formula is None else formula_text(formula)
    is_about = about(text, bernstein)

    def is_wanted(document: dict[str, Any]) -> bool:
        # A missing export is refused here, before the check, which can be long.
        files.require_kind(document["kind"])
        return is_about is None or is_about(document)

    document, result = read_and_recheck(path, is_wanted)
    if data is not None:
        table = reading.read(data, output)
        result = matched(document, result, table)
    if result.valid:
        files.write(lambda: Certificate(document), output)
    output.finish(result, Status.DONE if result.valid else Status.NO)
