"""The exact point at which a condition fails."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from polypick.algebra.algebraic import AlgebraicNumber, number_to_json
from polypick.algebra.numbers import Exact, to_text

_SENTENCES = {
    "endpoint": "A({t}) = {value}, but it must be 1",
    "slope": "A′({t}) = {value}, but it must lie in [-1, 1]",
    "convexity": "A″({t}) = {value} is negative, so A is not convex",
    "negative": "the value at t = {t} is {value}, which is negative",
    "zero": "there is a zero inside (0, 1), at t = {t}",
}


@dataclass(frozen=True)
class Witness:
    """A condition, a point `t` where it fails, and the offending value there.

    The value is that of A for ``endpoint``, of A′ for ``slope``, of A″ for ``convexity``, and of
    the polynomial itself for ``negative`` and ``zero``. Only a zero can be at an irrational point.
    """

    condition: Literal["endpoint", "slope", "convexity", "negative", "zero"]
    t: Fraction | AlgebraicNumber
    value: Exact

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        t, value = number_to_json(self.t), number_to_json(self.value)
        return {"condition": self.condition, "t": t, "value": value}

    def __str__(self) -> str:
        return _SENTENCES[self.condition].format(t=to_text(self.t), value=to_text(self.value))
