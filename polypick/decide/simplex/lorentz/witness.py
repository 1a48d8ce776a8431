"""Why a polynomial on the simplex has no Lorentz degree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from flint import fmpq, fmpq_poly

from polypick.algebra.algebraic import AlgebraicNumber, narrower, number_to_json, value_at_root
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_fraction, to_text
from polypick.algebra.simplex import Index


@dataclass(frozen=True)
class SimplexLorentzWitness:
    """Weights `t` at which the form, or its coefficient of w^`power`, has a `value` of at most 0.

    The power is in the weights that are 0 at t, and no other term has a lower one.
    """

    t: tuple[Fraction | AlgebraicNumber, ...]
    value: Fraction
    power: Index
    block: dict[str, Any] = field(compare=False, repr=False)
    """The witness as a certificate states it."""

    @property
    def condition(self) -> Literal["negative", "zero", "term"]:
        return "term" if any(self.power) else "negative" if self.value else "zero"

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        return {
            "condition": self.condition,
            "t": list(map(number_to_json, self.t)),
            "value": to_text(self.value),
            "power": list(self.power),
        }

    def __str__(self) -> str:
        point, value = f"({', '.join(map(to_text, self.t))})", to_text(self.value)
        if not all(isinstance(w, Fraction) for w in self.t):
            point = "; ".join(f"w{i + 1} = {to_text(w)}" for i, w in enumerate(self.t))
        if self.condition == "negative":
            return f"the value at {point} is {value}, which is negative"
        face = [f"w{i + 1}" for i, w in enumerate(self.t) if w]
        place = f"the {'vertex' if len(face) == 1 else 'face of'} {', '.join(face)}"
        if self.condition == "zero":
            place = "the simplex" if len(face) == len(self.t) else place
            return f"there is a zero inside {place}, at {point}"
        term = " ".join(f"w{i + 1}" + f"^{a}" * (a > 1) for i, a in enumerate(self.power) if a)
        return (
            f"near {place}, no term of the homogeneous form is lower than {term}, "
            f"whose coefficient is {value}, not positive, at {point}"
        )


def at_point(point: Sequence[fmpq], value: fmpq, power: Index = ()) -> SimplexLorentzWitness:
    """Return the witness at a rational point."""
    power = power or (0,) * len(point)
    block = {"point": [[str(w)] for w in point], "power": list(map(str, power)), "root": None}
    return SimplexLorentzWitness(tuple(map(to_fraction, point)), to_fraction(value), power, block)


def at_root(
    curve: Sequence[fmpq_poly], s: AlgebraicNumber, power: Index
) -> SimplexLorentzWitness | None:
    """Return the witness for a zero at the weights curve(s), unless one is not positive."""
    t = tuple(value_at_root(w, s) for w in curve)
    if any(w and x <= 0 for w, x in zip(curve, t, strict=True)):
        return None
    weights = [Bernstein.from_flint(w) for w in curve if w]
    while any(min(w.restrict(s.low, s.high).coefficients) <= 0 for w in weights):
        s = narrower(s)
    factor = [to_text(a) for a in s.polynomial.power]
    block = {
        "point": [list(map(str, w.coeffs())) or ["0"] for w in curve],
        "power": list(map(str, power)),
        "root": {"factor": factor, "low": to_text(s.low), "high": to_text(s.high)},
    }
    return SimplexLorentzWitness(t, Fraction(0), power, block)
