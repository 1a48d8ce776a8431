"""What a refinement returns."""

from dataclasses import dataclass, field
from typing import Any

from polypick.algebra.enclosure import Enclosure
from polypick.models.pickands import PolynomialPickands
from polypick.results import Result


@dataclass(frozen=True)
class ActiveConstraint:
    """A constraint that holds with equality at the maximum."""

    name: str
    multiplier: Enclosure
    """The log-likelihood gained per unit by which the constraint is relaxed."""
    location: Enclosure | None = None
    """For a point inside (0, 1) where h touches zero, its t."""

    def to_dict(self) -> dict[str, Any]:
        """Return the name, and each enclosure as [low, high]."""
        return {
            "name": self.name,
            "multiplier": _ends(self.multiplier),
            "location": self.location and _ends(self.location),
        }

    def __str__(self) -> str:
        place = "" if self.location is None else f" at t = {float(self.location):.10g}"
        return f"{self.name}{place}, multiplier {float(self.multiplier):.10g}"


@dataclass(frozen=True)
class Refinement(Result):
    """A proved local maximum of the likelihood, and a rational model next to it."""

    pickands: PolynomialPickands = field(repr=False)
    digits: int
    loglik_enclosure: Enclosure
    """Holds the log-likelihood of `pickands` and that of the local maximum."""
    active: tuple[ActiveConstraint, ...]
    unique: bool
    """True if no other model nearby is as likely; False if one elsewhere is known to tie."""

    @property
    def in_gap(self) -> bool:
        """Whether the local maximum's h touches zero inside (0, 1), and so is in no submodel."""
        return any(constraint.location is not None for constraint in self.active)

    def to_dict(self) -> dict[str, Any]:
        return {
            "digits": self.digits,
            "loglik_enclosure": _ends(self.loglik_enclosure),
            "loglik_evidence": "proved local maximum",
            "active_constraints": [constraint.to_dict() for constraint in self.active],
            "unique": self.unique,
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return labelled details for the terminal."""
        low, high = _ends(self.loglik_enclosure)
        active = [str(constraint) for constraint in self.active] or ["none"]
        tie = "no other nearby" if self.unique else "not unique: its mirror image ties"
        return [
            ("log-likelihood at least", low),
            ("local maximum at most", high),
            ("local maximum", f"proved, to {self.digits:,} decimal places; {tie}"),
            *(("" if k else "active constraints", text) for k, text in enumerate(active)),
        ]

    def _headline(self) -> str:
        return f"A local maximum of the likelihood at degree {self.pickands.degree}, proved."

    def _rows(self) -> list[tuple[str, str]]:
        return self.rows()


def _ends(enclosure: Enclosure) -> list[str]:
    return list(enclosure.to_dict().values())
