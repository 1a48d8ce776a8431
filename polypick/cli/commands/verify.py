"""``polypick verify``."""

from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.errors import InputError


@answering
def command(
    output: Output,
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE] [ID]...",
            help="A TOML file of your own claims; ids or prefixes, such as GP-Thm-4.4 or SA.",
        ),
    ] = None,
    list_only: Annotated[
        bool, typer.Option("--list", help="List the claims without checking them.")
    ] = False,
    up_to: Annotated[
        int | None, typer.Option(metavar="M", help="Push the bounded checks to this degree.")
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="F", help="Write a report (.html or .md).")
    ] = None,
    coq: Annotated[
        bool, typer.Option("--coq", help="Recheck the Coq proofs, which needs coqc.")
    ] = False,
) -> None:
    """Check the papers' claims and errata, or a file of your own claims.

    Only the evidence "proved" is a proof; "partial" checks key steps, and says what it assumes.
    Exits 0 when each verdict is the expected one. Name a few claims to see their evidence.

    In a FILE, each claim has a check, region, lorentz or prove, with that command's options as
    keys, and expect = "holds" or "refuted".
    """
    from polypick.proofs.catalogue import file_among
    from polypick.proofs.report import report_format
    from polypick.proofs.verification import list_claims, verify

    if list_only:
        if report is not None:
            raise InputError("--list checks nothing, so there is no report; drop one of them")
        if coq:
            raise InputError("--list checks nothing, so Coq would not run; drop one of them")
        output.finish(list_claims(ids or ()))
    if report is not None:
        source, _ = file_among(ids or ())
        require_separate([None if source is None else str(source)], [report])
        report_format(report)
    result = verify(ids or (), up_to=up_to, progress=output.progress("verifying"), coq=coq)
    output.save("the report", report, result.save_report)
    surprises = {claim.verdict for claim in result.claims if not claim.as_expected}
    if surprises == {"undecided"}:
        output.finish(result, Status.UNDECIDED)
    output.finish(result, Status.NO if surprises else Status.DONE)
