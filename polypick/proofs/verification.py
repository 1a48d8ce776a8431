"""Running claims, and what came of it."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from textwrap import TextWrapper
from typing import Any, get_args

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.errors import LimitError, UndecidedError
from polypick.precision import exclusive
from polypick.proofs.catalogue import select
from polypick.proofs.claims import RATINGS, Claim, Kind, Refuted, Scope
from polypick.results import Result
from polypick.storage import FilePath

VERDICTS = ("holds", "refuted", "undecided")
# Up to this many claims, the terminal gets each one's statement and evidence in full.
_MOST_IN_FULL = 12
_WRAPPER = TextWrapper(100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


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

    @property
    def is_our_reading(self) -> bool:
        """Whether this is an erratum whose statement the authors may never have meant."""
        return self.erratum == "possible-misreading"

    def facts(self, brief: bool = False) -> list[tuple[str, str]]:
        """Return what a reader needs beside the verdict, each with its label.

        What is assumed, and how an erratum is rated, are there even in `brief`.
        """
        label = {"holds": "Evidence", "refuted": "Witness", "undecided": "Reason"}[self.verdict]
        assumes = ("Assumes", "; ".join(self.leans_on))
        rating = RATINGS.get(self.erratum or "", "")
        if self.same_slip_as:
            rating += f", and the same slip as {self.same_slip_as}"
        facts = [assumes, ("Rating", rating)]
        if not (brief and self.as_expected):
            facts = [
                ("Our reading" if self.is_our_reading else "Statement", self.statement),
                (label, self.detail),
                assumes,
                ("Rating", f"{rating}. {self.doubt}" if self.doubt else rating),
                ("What holds" if self.is_our_reading else "Corrected by", self.corrected_by or ""),
            ]
        return [fact for fact in facts if fact[1]]


def count_slips(claims: Sequence[Claim] | Sequence[Verdict]) -> dict[str, int]:
    """Return the number of errata of each rating; two errata about one slip count once."""
    ids = {claim.id for claim in claims}
    slips = {c.same_slip_as or c.id: c.erratum for c in claims if c.same_slip_as not in ids}
    counts = Counter(slips.values())
    return {rating: counts[rating] for rating in RATINGS}


def slips_in_words(claims: Sequence[Claim] | Sequence[Verdict]) -> str:
    """Return a sentence with the counts by rating, or "" if no claim is an erratum."""
    counts = count_slips(claims)
    tally = ", ".join(f"{count} {RATINGS[rating]}" for rating, count in counts.items() if count)
    repeats = sum(claim.erratum is not None for claim in claims) - sum(counts.values())
    aside = f" (leaving out {repeats} that repeat{'s' * (repeats == 1)} another)" * (repeats > 0)
    return tally and f"Errata: {tally}{aside}."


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
            "holding_by_evidence": self._holding_by_evidence(),
            "errata_by_rating": count_slips(self._refuted()),
        }

    def _holding_by_evidence(self) -> dict[str, int]:
        counts = Counter(claim.evidence for claim in self.claims if claim.verdict == "holds")
        return {kind: counts[kind] for kind in get_args(Kind)}

    def _refuted(self) -> list[Verdict]:
        return [claim for claim in self.claims if claim.verdict == "refuted"]

    def _summary(self) -> list[str]:
        """Return the counts by evidence, by rating and by verdict, a sentence each."""
        kinds = self._holding_by_evidence()
        shown = ", ".join(f"{n} {kind}" for kind, n in kinds.items() if n or kind == "proved")
        counts = Counter(claim.verdict for claim in self.claims)
        tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS)
        surprises = [claim.id for claim in self.claims if not claim.as_expected]
        outcome = f"NOT as expected: {', '.join(surprises)}" if surprises else "All as expected"
        sentences = [
            f"Evidence for what holds: {shown}." if counts["holds"] else "",
            "Partial is no proof: key steps are checked, and the rest is assumed."
            if kinds["partial"]
            else "",
            slips_in_words(self._refuted()),
            f"{outcome} ({tally}).",
        ]
        return [sentence for sentence in sentences if sentence]

    def _headline(self) -> str:
        return " ".join(self._summary())

    def _notes(self, claim: Verdict) -> list[str]:
        facts = claim.facts(brief=len(self.claims) > _MOST_IN_FULL)
        return [f"{label}: {text}" for label, text in facts]

    def _table(self) -> list[list[str]]:
        rows = [
            [c.id, c.verdict, c.evidence or "", " · ".join(self._notes(c))] for c in self.claims
        ]
        return [["claim", "verdict", "evidence", "notes"], *rows]

    def __str__(self) -> str:
        width = max(len(claim.id) for claim in self.claims)
        lines = []
        for claim in self.claims:
            lines.append(f"{claim.id:<{width}}  {claim.verdict:<9} {claim.evidence or ''}".rstrip())
            lines += map(_WRAPPER.fill, self._notes(claim))
        return "\n".join([*lines, "", *self._summary()])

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


@exclusive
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
    except LimitError:
        raise
    except Exception as error:  # A fault in one check, or in the library, must not hide the others.
        verdict, kind, detail = "undecided", None, f"the check stopped at {error!r:.300}"
    return Verdict(
        claim.id,
        claim.statement,
        verdict,
        claim.expected,
        kind,
        detail,
        claim.assumptions(verdict),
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
        keys = ("id", "statement", "expected", "erratum", "doubt", "same_slip_as")
        return {
            "claims": [
                {key: getattr(claim, key) for key in keys}
                | {"leans_on": list(claim.assumptions(claim.expected))}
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
        # A check's name is taken by its claim, so pickle cannot find it: store the ids.
        return list_claims, ([claim.id for claim in self.claims],)

    def __repr__(self) -> str:
        return f"ClaimList({len(self.claims)} claims)"


def list_claims(ids: Iterable[str] | str = ()) -> ClaimList:
    """Return the claims with these ids or prefixes, without running them."""
    return ClaimList(tuple(select(ids)))
