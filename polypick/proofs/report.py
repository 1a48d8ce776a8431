"""Reports of a verification, each one file with nothing to fetch."""

import inspect
import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Protocol

from polypick import __version__
from polypick.errors import InputError
from polypick.proofs.catalogue import PAPERS, select
from polypick.proofs.claim_result import ClaimResult, decide, slips_in_words, summary
from polypick.proofs.claims import Scope
from polypick.results import escape, visible
from polypick.storage import FilePath, require_writable, write_text

_EVIDENCE = (
    "Proved means that the program, or Coq, carries out the whole argument. Partial means "
    "that it checks key steps, and assumes what the claim lists. Bounded means every case up to "
    "the stated bound, and examples the stated cases, both in exact arithmetic. Numerical and "
    "simulation results are evidence, not proof. An id ending in -printed is our reading of a "
    "passage, which we expect to refute; its rating says how sure we are that the paper meant it."
)
_FILE_EVIDENCE = (
    "Each verdict of holds or refuted is proved, in exact or ball arithmetic. Undecided is "
    "neither. Where a claim shows how it was read, the verdict is on that: the words of its "
    "statement are not checked."
)
_ERRATA_HEAD = """\
# Errata

Each entry refutes our reading of a passage. `polypick verify ID` does so afresh, and checks the
form that holds. We worked from machine-read scans, so each entry has a model-labelled rating of
how sure we are that the paper meant it. Only the first two ratings attribute a slip to the authors.

| Rating | Meaning |
|---|---|
| Substantive | The paper clearly states it, and it is false |
| Typographical | A slip of the pen, where the paper shows what was meant |
| Possibly our misreading or the scan's | The paper may well be right: the scan is doubtful, or another reading holds |
"""  # noqa: E501
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
section { border-left: 4px solid #2e7d32; margin: 1rem 0; padding: 0 1rem }
section.refuted { border-color: #ef6c00 }
section.surprise { border-color: #c62828; background: #fee }
h3 { font-size: 1rem; margin: 0 } h3 span { font-weight: normal; color: #555; margin-left: .6em }
p { margin: .25rem 0; overflow-wrap: anywhere } summary { color: #555; cursor: pointer }
pre { background: #f6f6f6; padding: .6rem; overflow-x: auto; font-size: 13px }
"""


class _Verified(Protocol):
    """What a report needs of a `Verification`, which saves itself through this module."""

    @property
    def claims(self) -> Sequence[ClaimResult]: ...

    @property
    def up_to(self) -> int | None: ...

    @property
    def title(self) -> str | None: ...

    @property
    def coq(self) -> object: ...


def report_format(path: FilePath) -> str:
    """Return ``"html"`` or ``"md"``, by the ending of a file's name.

    Parameters
    ----------
    path : str or path
        Where a report is to be written.

    Raises
    ------
    InputError
        If the name has another ending, or the file could not be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.proofs.report import report_format
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "claims.htm")
    ...     report_format(path)
    'html'
    """
    require_writable(path)
    formats = {".html": "html", ".htm": "html", ".md": "md", ".markdown": "md"}
    if (ending := Path(path).suffix.lower()) not in formats:
        raise InputError(f"cannot write a report to {path}: end its name in .html or .md")
    return formats[ending]


def write_report(result: _Verified, path: FilePath) -> None:
    """Write the report in the format that the file name asks for.

    Parameters
    ----------
    result : Verification
        What `verify` returned.
    path : str or path
        A file whose name ends in ``.html`` or ``.md``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import polypick as pp
    >>> from polypick.proofs.report import write_report
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "claims.md")
    ...     write_report(pp.verify("GP-Ex-2"), path)
    ...     path.read_text("utf-8").splitlines()[0]
    '# Checked claims'
    """
    write_text(path, (as_html if report_format(path) == "html" else as_markdown)(result))


def as_html(result: _Verified) -> str:
    """Return a page with each claim's verdict, its evidence and the code of its check.

    Parameters
    ----------
    result : Verification
        What `verify` returned.

    Examples
    --------
    >>> import polypick as pp
    >>> from polypick.proofs.report import as_html
    >>> '<section id="GP-Ex-2" class="holds">' in as_html(pp.verify("GP-Ex-2"))
    True
    """
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>polypick: checked claims</title><style>{_STYLE}</style>",
        f"<h1>Checked claims</h1><p><b>{escape(_summary(result))}</b></p><p>{_key(result)}</p>",
    ]
    for paper, group in _by_paper(result.claims, result.title):
        parts.append(f"<h2>{escape(paper)}</h2>")
        for v in group:
            source = v.command or inspect.getsource(select(v.id)[0].check)
            anchor = escape(v.id.replace(" ", "-"))
            look = v.verdict if v.as_expected else "surprise"
            parts += [
                f'<section id="{anchor}" class="{look}">',
                f"<h3>{escape(v.id)} <span>{_outcome(v)}</span></h3>",
                *(f"<p><b>{label}.</b> {escape(text)}</p>" for label, text in v.facts()),
                f"<details><summary>The check</summary><pre>{escape(source)}</pre></details>",
                "</section>",
            ]
    return "\n".join([*parts, "</html>\n"])


def as_markdown(result: _Verified) -> str:
    """Return a Markdown document with each claim's verdict and evidence.

    Parameters
    ----------
    result : Verification
        What `verify` returned.

    Examples
    --------
    >>> import polypick as pp
    >>> from polypick.proofs.report import as_markdown
    >>> "### GP-Ex-2: holds (proved)" in as_markdown(pp.verify("GP-Ex-2"))
    True
    """
    lines = ["# Checked claims", "", _plain(_summary(result)), "", _key(result)]
    for paper, group in _by_paper(result.claims, result.title):
        lines += ["", f"## {_plain(paper)}"]
        for v in group:
            lines += ["", f"### {_plain(v.id)}: {_outcome(v)}", ""]
            lines += [f"- **{label}.** {_plain(text)}" for label, text in v.facts()]
    return "\n".join(lines) + "\n"


def errata_page(result: _Verified) -> str:
    """Return the manual's page of errata: each with its witness, beside its corrected form.

    Parameters
    ----------
    result : Verification
        What `verify` returned for errata only, whose ids end in ``-printed``.

    Examples
    --------
    >>> import polypick as pp
    >>> from polypick.proofs.report import errata_page
    >>> "### GP-Eq-6.1-printed" in errata_page(pp.verify("GP-Eq-6.1-printed"))
    True
    """
    return _errata(result.claims)


def _errata(results: Sequence[ClaimResult]) -> str:
    lines = [
        _ERRATA_HEAD,
        slips_in_words(select()),
        "`python -m polypick.proofs.report` prints this page.",
    ]
    statements = {claim.id: _plain(claim.statement) for claim in select()}
    for paper, group in _by_paper(results):
        lines += ["", f"## {paper}"]
        for v in group:
            read, right = ("Our reading", "Holds") if v.is_our_reading else ("Printed", "Correct")
            lines += [
                "",
                f"### {v.id}",
                "",
                f"- **Rating:** {_plain(dict(v.facts())['Rating'])}",
                f"- **{read}.** {_plain(v.statement)}",
                f"- **Witness ({v.evidence}).** {_plain(v.detail)}",
                *(f"- **Assumes.** {_plain(assumption)}" for assumption in v.leans_on),
                f"- **{right} ({v.corrected_by}).** {statements[v.corrected_by or '']}",
            ]
    return "\n".join(lines) + "\n"


def _key(result: _Verified) -> str:
    return _EVIDENCE if result.title is None else _FILE_EVIDENCE


def _by_paper(
    results: Sequence[ClaimResult], title: str | None = None
) -> list[tuple[str, list[ClaimResult]]]:
    if title is not None:
        return [(title, list(results))]
    ordered = sorted(results, key=lambda v: list(PAPERS).index(v.id[:2]))
    return [(PAPERS[key][1], list(group)) for key, group in groupby(ordered, lambda v: v.id[:2])]


def _summary(result: _Verified) -> str:
    pushed = f", with bounded checks pushed to {result.up_to}" if result.up_to else ""
    checked = f"Checked by polypick {__version__}{pushed}."
    return " ".join([*summary(result.claims), checked, *str(result.coq or "").splitlines()])


def _outcome(v: ClaimResult) -> str:
    outcome = f"{v.verdict} ({v.evidence})" if v.evidence else v.verdict
    return outcome if v.as_expected else f"{outcome}, NOT as expected"


def _plain(text: str) -> str:
    """Return text that Markdown shows as it is, with no more backslashes than that takes."""
    marks = r"[\\`*$~]|<(?=\S)|(?<!\w)_|\](?=[(\[])|&(?=#?\w+;)"
    return re.sub(marks, r"\\\g<0>", visible(" ".join(text.split())))


if __name__ == "__main__":
    print(_errata([decide(c, Scope()) for c in select() if c.corrected_by]), end="")
