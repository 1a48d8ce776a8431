"""Running claims, and what came of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from textwrap import TextWrapper
from typing import Any

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.errors import InputError
from polypick.proofs import formal
from polypick.proofs.catalogue import file_among, select
from polypick.proofs.claim_file import Entry, read_claims
from polypick.proofs.claim_result import (
    ClaimResult,
    count_evidence,
    count_slips,
    decide,
    refuted,
    slips_in_words,
    summary,
)
from polypick.proofs.claims import RATINGS, Claim, Scope
from polypick.proofs.report import write_report
from polypick.results import Result, visible
from polypick.storage import FilePath

# Up to this many claims, the terminal gets each one's statement and evidence in full.
_MOST_IN_FULL = 12
_WRAPPER = TextWrapper(100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The results of some of the papers' claims, or of a file's; index it by id.

    It is true in an ``if`` when each verdict is the expected one.

    Attributes
    ----------
    claims : tuple of ClaimResult
        Each claim's verdict and evidence, in the order asked for.
    up_to : int or None
        The degree to which the bounded checks were pushed.
    title : str or None
        For a file of claims, its title, or else its name.
    coq : object or None
        With ``coq=True``: Coq's ``version``, the ``axioms`` of the theorems, how many results
        were ``compared`` with the library, and the ``fault`` if the recheck failed.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.verify("GP-Ex-2")
    >>> result.as_expected, result["GP-Ex-2"].verdict
    (True, 'holds')
    """

    claims: tuple[ClaimResult, ...]
    up_to: int | None = None
    title: str | None = None
    coq: formal.Recheck | None = None

    @property
    def as_expected(self) -> bool:
        """Whether every claim held and every erratum was refuted."""
        return all(claim.as_expected for claim in self.claims)

    def __bool__(self) -> bool:
        return self.as_expected

    def __getitem__(self, id: str) -> ClaimResult:
        return {claim.id: claim for claim in self.claims}[id]

    def save_report(self, path: FilePath) -> None:
        """Write a report that stands alone, with each claim's verdict and evidence.

        Parameters
        ----------
        path : str or path
            A file whose name ends in ``.html`` or ``.md``, which chooses the format.
        """
        write_report(self, path)

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick verify --json`` prints."""
        return {
            "claims": [claim.to_dict() for claim in self.claims],
            "as_expected": self.as_expected,
            "up_to": self.up_to,
            "title": self.title,
            "coq": self.coq and self.coq._asdict() | {"axioms": list(self.coq.axioms)},
            "holding_by_evidence": count_evidence(self.claims),
            "errata_by_rating": count_slips(refuted(self.claims)),
        }

    def _headline(self) -> str:
        return " ".join(summary(self.claims))

    def _notes(self, claim: ClaimResult) -> list[str]:
        facts = claim.facts(brief=self.title is None and len(self.claims) > _MOST_IN_FULL)
        return [f"{label}: {text}" for label, text in facts]

    def _table(self) -> list[list[str]]:
        rows = [
            [c.id, c.verdict, c.evidence or "", " · ".join(self._notes(c))] for c in self.claims
        ]
        return [["claim", "verdict", "evidence", "notes"], *rows]

    def __str__(self) -> str:
        width = max(len(claim.id) for claim in self.claims)
        lines = [] if self.title is None else [self.title, ""]
        for claim in self.claims:
            lines.append(f"{claim.id:<{width}}  {claim.verdict:<9} {claim.evidence or ''}".rstrip())
            lines += map(_WRAPPER.fill, self._notes(claim))
        *counts, outcome = summary(self.claims)
        return visible("\n".join([*lines, "", *counts, *[str(self.coq)] * bool(self.coq), outcome]))

    def __repr__(self) -> str:
        return f"Verification({len(self.claims)} claims, as_expected={self.as_expected})"


def verify(
    ids: Iterable[FilePath] | FilePath = (),
    *,
    up_to: int | None = None,
    progress: Callable[[int, int, str], None] | None = None,
    coq: bool = False,
) -> Verification:
    """Return the verdicts on claims of the papers, or of a TOML file, each checked afresh.

    Each verdict says how it is known, and only ``proved`` is a proof. A check that cannot finish
    is undecided, and does not stop the others.

    Parameters
    ----------
    ids : str, path or iterable of them, optional
        Ids or prefixes in any case, such as ``GP-Thm-4.4`` or ``SA``; by default, all
        claims. A full id means that claim alone. Or a file of claims, such as ``note.toml``,
        and after it any of its own ids.
    up_to : int, optional
        Raise the degree that bounded checks reach to this, which is at most 200.
    progress : callable, optional
        Called before each claim with the number done, the total and the id.
    coq : bool
        Compile the Coq proofs afresh, which needs ``coqc`` and about half a minute, and compare
        the library with what Coq computes. If that fails, their claims are undecided.

    Returns
    -------
    Verification
        True if each verdict is the expected one.

    Raises
    ------
    InputError
        If no claim has one of the ids or prefixes, or an entry of the file is bad.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.verify("GP-Ex-2")["GP-Ex-2"].detail
    'the sign of A″ on the whole of (0, 1/2)'
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "note.toml")
    ...     _ = path.write_text("claim = [{id = 'Lemma-1', prove = 'tau2 <= tau1'}]")
    ...     pp.verify(path)["Lemma-1"].verdict
    'refuted'
    """
    if up_to is not None:
        limits.require_within("up_to", whole_number(up_to, "up_to", 1), limits.FIT_DEGREE)
    title, chosen = _chosen(ids)
    if title is not None and up_to is not None:
        raise InputError("a file has no bounded checks, so drop --up-to (up_to= in Python)")
    theorems = list(dict.fromkeys(x for claim in chosen for x in claim.theorems))
    if coq and not theorems:
        raise InputError("none of these claims has a Coq proof, so drop --coq (coq= in Python)")
    results, run = [], formal.recheck(theorems) if coq else None
    for done, claim in enumerate(chosen):
        if progress:
            progress(done, len(chosen), claim.id)
        result = claim.result() if isinstance(claim, Entry) else decide(claim, Scope(up_to))
        results.append(_linked(result, claim.theorems, run) if claim.theorems else result)
    return Verification(tuple(results), up_to, title, run)


def _linked(
    result: ClaimResult, theorems: Sequence[str], run: formal.Recheck | None
) -> ClaimResult:
    link = {"file": formal.FILE, "theorem": theorems[0], "theorems": list(theorems)}
    result = replace(result, formal=link | {"rechecked": run is not None and not run.fault})
    if run and run.fault and result.holds:
        return replace(result, verdict="undecided", evidence=None, detail=run.fault)
    return result


def _chosen(wanted: Iterable[FilePath] | FilePath) -> tuple[str | None, Sequence[Claim]]:
    """Return a file's title, if there is a file, and the claims that are asked for."""
    path, ids = file_among(wanted)
    return (None, select(ids)) if path is None else read_claims(path, ids)


@dataclass(frozen=True, repr=False)
class ClaimList(Result):
    """Claims and their statements, not yet checked.

    Attributes
    ----------
    claims : tuple of Claim
        Each has its ``id``, its ``statement`` and the ``expected`` verdict.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.list_claims("GP-Ex-2").claims[0].expected
    'holds'
    """

    claims: tuple[Claim, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick verify --list --json`` prints."""
        keys = ("id", "statement", "expected", "erratum", "doubt", "same_slip_as")
        return {
            "claims": [
                {key: getattr(claim, key) for key in keys}
                | {"leans_on": list(claim.assumptions(claim.expected))}
                | {key: getattr(claim, key, None) for key in ("question", "command")}
                for claim in self.claims
            ]
        }

    def _headline(self) -> str:
        errata = sum(claim.expected == "refuted" for claim in self.claims)
        count = f"Claims: {len(self.claims)}, of which errata: {errata}."
        return f"{count} {slips_in_words(self.claims)}".rstrip()

    def _rows(self) -> list[tuple[str, str]]:
        return [
            (c.id, f"{c.statement} (Rating: {RATINGS[c.erratum]}.)" if c.erratum else c.statement)
            for c in self.claims
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        if any(isinstance(claim, Entry) for claim in self.claims):
            return ClaimList, (self.claims,)
        # A check's name is taken by its claim, so pickle cannot find it: store the ids.
        return list_claims, ([claim.id for claim in self.claims],)

    def __repr__(self) -> str:
        return f"ClaimList({len(self.claims)} claims)"


def list_claims(ids: Iterable[FilePath] | FilePath = ()) -> ClaimList:
    """Return the claims of the papers, or of a TOML file, without running them.

    Parameters
    ----------
    ids : str, path or iterable of them, optional
        Ids or prefixes in any case, such as ``GP-Thm-4.4`` or ``SA``; by default, all
        claims. A full id means that claim alone. Or a file of claims, such as ``note.toml``,
        and after it any of its own ids.

    Returns
    -------
    ClaimList
        The claims, section by section.

    Raises
    ------
    InputError
        If no claim has one of the ids or prefixes, or an entry of the file is bad.

    Examples
    --------
    >>> import polypick as pp
    >>> [claim.id for claim in pp.list_claims("GP-Ex").claims]
    ['GP-Ex-1', 'GP-Ex-2', 'GP-Ex-3']
    """
    return ClaimList(tuple(_chosen(ids)[1]))
