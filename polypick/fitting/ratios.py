"""Proved enclosures of the difference between two models' greatest log-likelihoods."""

from dataclasses import dataclass
from decimal import MAX_PREC, Context, Decimal
from typing import Any, NamedTuple

from polypick.algebra.bernstein import Bernstein
from polypick.fitting.bound import Maximiser
from polypick.fitting.result import Fit
from polypick.models.families import AsymmetricMixed, Mixed

_EXACTLY, _ZERO = Context(MAX_PREC), Decimal(0)
# Tawn's mixed families are all the Pickands functions of these degrees.
WHOLE_DEGREES: dict[type, int] = {Mixed: 2, AsymmetricMixed: 3}


@dataclass(frozen=True)
class Ratio:
    """The greatest log-likelihood of `model`, less that of `versus`, lies in [low, high]."""

    model: str
    versus: str
    low: Decimal
    high: Decimal

    @property
    def tie(self) -> bool | None:
        """Whether the two maxima are exactly equal; None if that is undecided."""
        if self.low == self.high == 0:
            return True
        return None if self.low <= 0 <= self.high else False

    def to_dict(self) -> dict[str, Any]:
        """Return the two titles, the enclosure as strings, and the verdict on a tie."""
        ends = [f"{self.low:f}", f"{self.high:f}"]
        return {"model": self.model, "versus": self.versus, "log_ratio": ends, "tie": self.tie}

    def __str__(self) -> str:
        if self.tie:
            return f"{self.model} and {self.versus} tie exactly"
        return f"{self.model} less {self.versus} is in [{self.low:f}, {self.high:f}]"


class _Polynomials(NamedTuple):
    """A polynomial model, as a set."""

    degree: int
    is_polytope: bool

    @classmethod
    def of(cls, fit: Fit) -> "_Polynomials | None":
        degree = fit.degree or WHOLE_DEGREES.get(type(fit.pickands))
        return None if degree is None else cls(degree, fit.model == "submodel" or degree <= 3)

    def includes(self, other: "_Polynomials") -> bool:
        return other.degree <= self.degree and other.is_polytope >= self.is_polytope

    def holds(self, maximiser: Maximiser) -> bool:
        # Elevation takes averages, so the lower ends stay below the true coefficients.
        h = _exact_h(maximiser)
        if h is None:
            h = Bernstein([c.low for c in maximiser.h])
        m = self.degree - 2
        return h.degree <= m and (
            not self.is_polytope or all(c >= 0 for c in h.elevate(m).coefficients)
        )


def proved_ratio(fit: Fit, other: Fit) -> Ratio | None:
    """Return the enclosure for two fits to one sample, or None unless both have a global bound."""
    if fit.global_bound is None or other.global_bound is None:
        return None
    low = _EXACTLY.subtract(fit.global_bound.lower, other.global_bound.upper)
    high = _EXACTLY.subtract(fit.global_bound.upper, other.global_bound.lower)
    if _reaches(fit, other):
        low = max(_ZERO, low)
    if _reaches(other, fit):
        high = min(_ZERO, high)
    return Ratio(fit.title, other.title, low, high)


def _reaches(fit: Fit, other: Fit) -> bool:
    """Return whether the first model is proved to hold a global maximiser of the other."""
    ours, theirs = _Polynomials.of(fit), _Polynomials.of(other)
    if ours and theirs and ours.includes(theirs):
        return True
    members = [h for h in map(_exact_h, _maximisers(fit)) if h is not None]
    held = [(ours and ours.holds(x)) or _exact_h(x) in members for x in _maximisers(other)]
    return bool(held) and all(held)


def _maximisers(fit: Fit) -> tuple[Maximiser, ...]:
    return fit.global_bound.maximisers if fit.global_bound else ()


def _exact_h(maximiser: Maximiser) -> Bernstein | None:
    if any(c.width for c in maximiser.h):
        return None
    return Bernstein([c.low for c in maximiser.h]).reduce()
