"""Running claims, and what came of it."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from textwrap import fill
from typing import Any

from polypick import limits
from polypick.errors import UndecidedError
from polypick.exact.numbers import whole_number
from polypick.proofs.catalogue import select
from polypick.proofs.claims import Claim, Refuted, Scope
from polypick.results import Result
from polypick.storage import FilePath

VERDICTS = ("holds", "refuted", "undecided")
# Up to this many claims, the terminal gets each one's statement and evidence in full.
_MOST_IN_FULL = 12


@dataclass(frozen=True)
class Verdict:
    """The outcome of one claim."""

    id: str
    statement: str
    verdict: str
    expected: str
    evidence: str | None
    """One of proved, partial, bounded, examples, numerical, simulation; None if undecided."""
    detail: str
    """The argument, bound, examples or tolerance; for a refutation, the witness."""
    leans_on: tuple[str, ...]
    corrected_by: str | None
    erratum: str | None = None
    """For an erratum: substantive, typographical or possible-misreading."""
    doubt: str | None = None
    same_slip_as: str | None = None

    @property
    def as_expected(self) -> bool:
        """Whether a claim held, or an erratum was refuted."""
        return self.verdict == self.expected

    def to_dict(self) -> dict[str, Any]:
        """Return the claim's JSON object."""
        return vars(self) | {"leans_on": list(self.leans_on)}

    def facts(self) -> list[tuple[str, str]]:
        """Return what a reader needs beside the verdict, each with its label."""
        label = {"holds": "Evidence", "refuted": "Witness", "undecided": "Reason"}[self.verdict]
        facts = [
            ("Statement", self.statement),
            (label, self.detail),
            ("Leans on", "; ".join(self.leans_on)),
            ("Corrected by", self.corrected_by or ""),
        ]
        return [fact for fact in facts if fact[1]]


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The verdicts on some claims; index it by id."""

    claims: tuple[Verdict, ...]
    up_to: int | None = None

    @property
    def as_expected(self) -> bool:
        """Whether every claim held and every erratum was refuted."""
        return all(claim.as_expected for claim in self.claims)

    def __bool__(self) -> bool:
        return self.as_expected

    def __getitem__(self, id: str) -> Verdict:
        return {claim.id: claim for claim in self.claims}[id]

    def save_report(self, path: FilePath) -> None:
        """Write a self-contained report: HTML or Markdown, by the file name's ending."""
        from polypick.proofs.report import write_report

        write_report(self, path)

    def to_dict(self) -> dict[str, Any]:
        return {
            "claims": [claim.to_dict() for claim in self.claims],
            "as_expected": self.as_expected,
            "up_to": self.up_to,
        }

    def _headline(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims)
        tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS)
        surprises = [claim.id for claim in self.claims if not claim.as_expected]
        outcome = f"NOT as expected: {', '.join(surprises)}" if surprises else "All as expected"
        return f"{outcome} ({tally})."

    def _rows(self) -> list[tuple[str, str]]:
        return [(c.id, f"{c.verdict:<9} {c.evidence or ''}") for c in self.claims]

    def __str__(self) -> str:
        brief = len(self.claims) > _MOST_IN_FULL
        width = max(len(claim.id) for claim in self.claims)
        lines = []
        for claim, (name, outcome) in zip(self.claims, self._rows(), strict=True):
            lines.append(f"{name:<{width}}  {outcome}".rstrip())
            if not (brief and claim.as_expected):
                lines += [
                    fill(f"{label}: {text}", 100, initial_indent="  ", subsequent_indent="    ")
                    for label, text in claim.facts()
                ]
        return "\n".join([*lines, "", self._headline()])

    def __repr__(self) -> str:
        return f"Verification({len(self.claims)} claims, as_expected={self.as_expected})"


def verify(
    ids: Iterable[str] | str = (),
    *,
    up_to: int | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> Verification:
    """Return the verdicts on the claims with these ids or prefixes; by default, on all.

    `up_to` raises the degree that bounded checks reach. `progress` is called before each claim
    with the number done, the total and the id.
    """
    if up_to is not None:
        limits.require_within("up_to", whole_number(up_to, "up_to", 1), limits.FIT_DEGREE)
    chosen = select(ids)
    verdicts = []
    for done, claim in enumerate(chosen):
        if progress:
            progress(done, len(chosen), claim.id)
        verdicts.append(decide(claim, Scope(up_to)))
    return Verification(tuple(verdicts), up_to)


def decide(claim: Claim, scope: Scope) -> Verdict:
    """Return the verdict on one claim."""
    kind: str | None
    try:
        evidence = claim.run(scope)
        verdict, kind, detail = "holds", evidence.kind, evidence.detail
    except Refuted as refutation:
        verdict, kind, detail = "refuted", refutation.evidence.kind, refutation.evidence.detail
    except UndecidedError as error:
        verdict, kind, detail = "undecided", None, str(error)
    return Verdict(
        claim.id,
        claim.statement,
        verdict,
        claim.expected,
        kind,
        detail,
        claim.leans_on,
        claim.corrected_by,
        claim.erratum,
        claim.doubt,
        claim.same_slip_as,
    )


@dataclass(frozen=True, repr=False)
class ClaimList(Result):
    """Claims and their statements, not yet checked."""

    claims: tuple[Claim, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "claims": [
                {"id": c.id, "statement": c.statement, "expected": c.expected} for c in self.claims
            ]
        }

    def _headline(self) -> str:
        errata = sum(claim.expected == "refuted" for claim in self.claims)
        return f"Claims: {len(self.claims)}, of which errata: {errata}."

    def _rows(self) -> list[tuple[str, str]]:
        return [(claim.id, claim.statement) for claim in self.claims]

    def __repr__(self) -> str:
        return f"ClaimList({len(self.claims)} claims)"


def list_claims(ids: Iterable[str] | str = ()) -> ClaimList:
    """Return the claims with these ids or prefixes, without running them."""
    return ClaimList(tuple(select(ids)))
