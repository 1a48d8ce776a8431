"""How a claim is written: a function that returns its evidence, or raises `Refuted`.

The parts of the statement that could be wrong are the function's keyword arguments. An erratum is
then the same check with the printed formula, and a test can alter any statement to see it fail.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from polypick.errors import InputError

Kind = Literal["proved", "partial", "bounded", "examples", "numerical", "simulation"]
Rating = Literal["substantive", "typographical", "possible-misreading"]
RATINGS: dict[str, str] = {
    "substantive": "substantive",
    "typographical": "typographical",
    "possible-misreading": "possibly our misreading or the scan's",
}
"""Each rating in words. Only the first two attribute a slip to the authors."""


@dataclass(frozen=True)
class Evidence:
    """How a verdict is known, with the argument, the bound, the examples or the tolerance."""

    kind: Kind
    detail: str


def proved(argument: str) -> Evidence:
    """Return evidence for every case of the whole statement: the check is the whole argument."""
    return Evidence("proved", argument)


def partial(checked: str) -> Evidence:
    """Return evidence from key steps. The claim's `leans_on` must say what is left unchecked."""
    return Evidence("partial", checked)


def bounded(bound: str) -> Evidence:
    """Return evidence for every case up to a bound, in exact arithmetic."""
    return Evidence("bounded", bound)


def examples(which: str) -> Evidence:
    """Return evidence from exact examples."""
    return Evidence("examples", which)


def numerical(tolerance: str) -> Evidence:
    """Return evidence from floating-point computation."""
    return Evidence("numerical", tolerance)


def simulation(design: str) -> Evidence:
    """Return evidence from seeded random draws."""
    return Evidence("simulation", design)


class Refuted(Exception):
    """The statement is false; `evidence` holds the witness."""

    def __init__(self, witness: str, kind: Kind = "examples") -> None:
        super().__init__(witness)
        self.evidence = Evidence(kind, witness)


def require(condition: Any, witness: str, kind: Kind = "examples") -> None:
    """Refute the statement, with this witness, unless `condition` holds."""
    if not condition:
        raise Refuted(witness, kind)


@dataclass(frozen=True)
class Scope:
    """How far the user wants the checks pushed."""

    up_to: int | None = None

    def bound(self, default: int) -> int:
        """Return the highest degree that a bounded check should reach."""
        return default if self.up_to is None else max(self.up_to, default)


@dataclass(frozen=True)
class Claim:
    """A statement from a paper, and the check that tests it."""

    id: str
    statement: str
    check: Callable[..., Evidence]
    leans_on: tuple[str, ...] = ()
    """What the check assumes: known theorems, other claims, and steps argued only in prose."""
    corrected_by: str | None = None
    """For an erratum, the id of the claim that gives the right form."""
    arguments: dict[str, Any] = field(default_factory=dict)
    erratum: Rating | None = None
    """For an erratum, whose slip it is; "possible-misreading" (ours or the scan's) until rated."""
    doubt: str | None = None
    """For an erratum, why we are or are not sure that the paper meant what we refute."""
    same_slip_as: str | None = None
    """For an erratum that repeats another, the other's id, so that the slip is counted once."""
    witness_leans_on: tuple[str, ...] = ()
    """What a refutation assumes. Most witnesses are computed outright, and need nothing."""

    def __post_init__(self) -> None:
        rating = None if self.corrected_by is None else self.erratum or "possible-misreading"
        object.__setattr__(self, "erratum", rating)

    @property
    def expected(self) -> str:
        """The verdict that the audit of the paper reached."""
        return "holds" if self.corrected_by is None else "refuted"

    def assumptions(self, verdict: str) -> tuple[str, ...]:
        """Return what this verdict rests on: a witness does not need what the proof would."""
        return {"holds": self.leans_on, "refuted": self.witness_leans_on}.get(verdict, ())

    def run(self, scope: Scope, **altered: Any) -> Evidence:
        """Return the evidence that the statement holds, or raise `Refuted`.

        A proof that assumes anything is partial. Weaker evidence keeps its own kind.
        """
        evidence = self.check(scope, **(self.arguments | altered))
        if evidence.kind == "partial" and not self.leans_on:
            raise InputError(f"{self.id} is partial, so its leans_on must say what it assumes")
        return partial(evidence.detail) if evidence.kind == "proved" and self.leans_on else evidence

    def as_printed(
        self, id: str, statement: str, *, witness_leans_on: tuple[str, ...] = (), **printed: Any
    ) -> "Claim":
        """Return the erratum that this check refutes when given the paper's own formula."""
        erratum = Claim(id, statement, self.check, self.leans_on, self.id, printed)
        return replace(erratum, witness_leans_on=witness_leans_on)

    def rated(self, erratum: Rating, doubt: str, *, same_slip_as: str | None = None) -> "Claim":
        """Return this erratum with its rating, and a sentence that gives the reason for it."""
        if self.corrected_by is None:
            raise InputError(f"{self.id} is no erratum, so it cannot be rated")
        if erratum not in RATINGS:
            raise InputError(f"rate an erratum as one of {', '.join(RATINGS)}, not {erratum!r}")
        return replace(self, erratum=erratum, doubt=doubt, same_slip_as=same_slip_as)


def claim(
    id: str, statement: str, *, leans_on: tuple[str, ...] = (), corrected_by: str | None = None
) -> Callable[[Callable[..., Evidence]], Claim]:
    """Return a decorator that makes a claim of a check. `verify` finds it in its module."""
    witness = leans_on if corrected_by else ()
    return lambda check: Claim(
        id, statement, check, leans_on, corrected_by, witness_leans_on=witness
    )
