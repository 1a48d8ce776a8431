"""What came of running one claim, and the counts over many."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from polypick.errors import InputError, LimitError, UndecidedError
from polypick.precision import exclusive
from polypick.proofs.claims import RATINGS, Claim, Kind, Refuted, Scope

_HOLDS = {"holds": True, "refuted": False, "undecided": None}


@dataclass(frozen=True)
class ClaimResult:
    """The outcome of one claim, of a paper or from a file, with how it is known.

    Only the evidence ``proved`` is a proof that the claim holds.

    Attributes
    ----------
    id, statement : str
        The claim's name, and what it says.
    verdict : {"holds", "refuted", "undecided"}
        What the check found.
    expected : {"holds", "refuted"}
        What it should find: an erratum is expected to be refuted.
    evidence : str or None
        One of ``proved``, ``partial``, ``bounded``, ``examples``, ``numerical`` and
        ``simulation``; None if undecided.
    detail : str
        The argument, bound, examples or tolerance; for a refutation, the witness.
    leans_on : tuple of str
        What the verdict assumes.
    corrected_by : str or None
        For an erratum, the id of the claim that gives the right form.
    erratum : str or None
        Its rating: ``substantive``, ``typographical`` or ``possible-misreading``.
    doubt : str or None
        The reason for that rating.
    same_slip_as : str or None
        The id of an erratum that this one repeats.
    question : str or None
        For a claim from a file, what was decided, with its formulas as they were read.
    command : str or None
        For a claim from a file, the command that answers its question alone.
    formal : dict or None
        For a claim with a Coq proof: the ``file``, its main ``theorem``, all the ``theorems``
        that cover the claim, and whether this run ``rechecked`` them.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.verify("GP-Ex-2")["GP-Ex-2"]
    >>> result.holds, result.evidence, result.leans_on
    (True, 'proved', ())
    """

    id: str
    statement: str
    verdict: str
    expected: str
    evidence: str | None
    detail: str
    leans_on: tuple[str, ...]
    corrected_by: str | None
    erratum: str | None = None
    doubt: str | None = None
    same_slip_as: str | None = None
    question: str | None = None
    command: str | None = None
    formal: dict[str, Any] | None = field(default=None, hash=False)

    @property
    def holds(self) -> bool | None:
        """True, False or None for undecided, as in a `Verdict`; `evidence` says how it is known."""
        return _HOLDS[self.verdict]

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

        Parameters
        ----------
        brief : bool
            If the verdict is as expected, give only what is assumed and how an erratum is
            rated.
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
                ("Read as", (self.question or "") * (self.question != self.statement)),
                (label, self.detail),
                ("Coq", self._in_coq()),
                assumes,
                ("Rating", f"{rating}. {self.doubt}" if self.doubt else rating),
                ("What holds" if self.is_our_reading else "Corrected by", self.corrected_by or ""),
            ]
        return [fact for fact in facts if fact[1]]

    def _in_coq(self) -> str:
        if self.formal is None:
            return ""
        run = "rechecked" if self.formal["rechecked"] else "not rechecked"
        return f"{', '.join(self.formal['theorems'])} in {self.formal['file']}, {run} in this run"


@exclusive
def decide(claim: Claim, scope: Scope, refusals: type[InputError] = LimitError) -> ClaimResult:
    """Return the result of one claim. The `refusals` are the user's to mend, and are raised."""
    kind: str | None
    try:
        evidence = claim.run(scope)
        verdict, kind, detail = "holds", evidence.kind, evidence.detail
    except Refuted as refutation:
        verdict, kind, detail = "refuted", refutation.evidence.kind, refutation.evidence.detail
    except UndecidedError as error:
        verdict, kind, detail = "undecided", None, str(error)
    except refusals:
        raise
    except Exception as error:  # A fault in one check, or in the library, must not hide the others.
        verdict, kind, detail = "undecided", None, f"the check stopped at {error!r:.300}"
    return ClaimResult(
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


def count_slips(claims: Sequence[Claim] | Sequence[ClaimResult]) -> dict[str, int]:
    """Return the number of errata of each rating; two errata about one slip count once."""
    ids = {claim.id for claim in claims}
    slips = {c.same_slip_as or c.id: c.erratum for c in claims if c.same_slip_as not in ids}
    counts = Counter(slips.values())
    return {rating: counts[rating] for rating in RATINGS}


def slips_in_words(claims: Sequence[Claim] | Sequence[ClaimResult]) -> str:
    """Return a sentence with the counts by rating, or "" if no claim is an erratum."""
    counts = count_slips(claims)
    tally = ", ".join(f"{count} {RATINGS[rating]}" for rating, count in counts.items() if count)
    repeats = sum(claim.erratum is not None for claim in claims) - sum(counts.values())
    aside = f" (leaving out {repeats} that repeat{'s' * (repeats == 1)} another)" * (repeats > 0)
    return tally and f"Errata: {tally}{aside}."


def count_evidence(results: Sequence[ClaimResult]) -> dict[str, int]:
    """Return the number of claims that hold on each kind of evidence."""
    counts = Counter(result.evidence for result in results if result.holds)
    return {kind: counts[kind] for kind in get_args(Kind)}


def refuted(results: Sequence[ClaimResult]) -> list[ClaimResult]:
    """Return the results that are a no."""
    return [result for result in results if result.holds is False]


def summary(results: Sequence[ClaimResult]) -> list[str]:
    """Return the counts by evidence, by rating and by verdict, a sentence each."""
    kinds = count_evidence(results)
    shown = ", ".join(f"{n} {kind}" for kind, n in kinds.items() if n or kind == "proved")
    counts = Counter(claim.verdict for claim in results)
    tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in _HOLDS)
    formal = [claim.formal for claim in results if claim.formal and claim.holds]
    unchecked = not all(x["rechecked"] for x in formal)
    surprises = [claim.id for claim in results if not claim.as_expected]
    outcome = f"NOT as expected: {', '.join(surprises)}" if surprises else "All as expected"
    sentences = [
        f"Evidence for what holds: {shown}." if counts["holds"] else "",
        f"Proofs in Coq: {len(formal)}." + " This run did not recheck them; --coq does." * unchecked
        if formal
        else "",
        "Partial is no proof: key steps are checked, and the rest is assumed."
        if kinds["partial"]
        else "",
        slips_in_words(refuted(results)),
        f"{outcome} ({tally}).",
    ]
    return [sentence for sentence in sentences if sentence]
