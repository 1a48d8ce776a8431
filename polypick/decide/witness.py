"""The conditions on a Pickands function (Guillotte and Perron 2016, 3.2), and where one fails."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from flint import fmpq_poly

from polypick.algebra.algebraic import AlgebraicNumber, number_to_json, sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, exact, to_fraction, to_text
from polypick.decide.positivity import SignChart

_SENTENCES = {
    "endpoint": "A({t}) = {value}, but it must be 1",
    "slope": "A′({t}) = {value}, but it must lie in [-1, 1]",
    "convexity": "A″({t}) = {value} is negative, so A is not convex",
    "negative": "the value at t = {t} is {value}, which is negative",
    "zero": "there is a zero inside (0, 1), at t = {t}",
}


@dataclass(frozen=True)
class Witness:
    """An exact point at which a condition fails, with the offending value there.

    Its ``str`` says this in a sentence.

    Attributes
    ----------
    condition : {"endpoint", "slope", "convexity", "negative", "zero"}
        What fails: A(0) = A(1) = 1, a bound on A′ at an end, or A″ ≥ 0; or the polynomial itself is
        negative, or has a zero inside (0, 1).
    t : Fraction or AlgebraicNumber
        The point. Only a zero can be at an irrational one.
    value : Fraction, sympy.Expr or Enclosure
        The value at t of A, A′, A″ or the polynomial, as the condition requires. Only `transform`
        gives an enclosure.

    Examples
    --------
    >>> import polypick as pp
    >>> witness = pp.check("1 - 2t(1-t)").witness
    >>> witness.condition, witness.t, witness.value
    ('slope', Fraction(0, 1), Fraction(-2, 1))
    >>> print(witness)
    A′(0) = -2, but it must lie in [-1, 1]
    """

    condition: Literal["endpoint", "slope", "convexity", "negative", "zero"]
    t: Fraction | AlgebraicNumber
    value: Exact | Enclosure
    _sentence: str | None = field(default=None, kw_only=True, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        t, value = value_to_json(self.t), value_to_json(self.value)
        return {"condition": self.condition, "t": t, "value": value}

    def __str__(self) -> str:
        sentence = _SENTENCES[self.condition]
        return self._sentence or sentence.format(t=to_text(self.t), value=to_text(self.value))


def value_to_json(value: Exact | AlgebraicNumber | Enclosure) -> str | dict[str, str]:
    """Return an exact number, or an enclosure, as it stands in JSON."""
    if isinstance(value, Enclosure):
        return value.to_dict()
    return to_text(value) if isinstance(value, Fraction) else number_to_json(value)


def violation(A: Bernstein) -> Witness | None:
    """Return a condition that A fails, or None if A is a Pickands function.

    >>> print(violation(Bernstein.from_power([1, 0, 0, -1, 1])))
    A″(1/3) = -2/3 is negative, so A is not convex
    """
    return end_violation(A) or negative_value(SignChart(A.derivative(2)), "convexity")


def end_violation(A: Bernstein | fmpq_poly) -> Witness | None:
    """Return a failure of A(0) = A(1) = 1, A′(0) ≥ −1 or A′(1) ≤ 1, or None."""
    values: list[Exact]
    slopes: list[Exact]
    if isinstance(A, fmpq_poly):
        values, slopes = ([to_fraction(p(0)), to_fraction(p(1))] for p in (A, A.derivative()))
    else:
        c, n = A.coefficients, A.degree
        values, slopes = [c[0], c[-1]], [n * (c[1] - 1), n * (1 - c[-2])] if n else []
    for t, value in enumerate(values):
        if sign(value - 1):
            return Witness("endpoint", Fraction(t), value)
    for t, slope in enumerate(slopes):
        if sign((slope if t else -slope) - 1) > 0:
            return Witness("slope", Fraction(t), exact(slope))
    return None


def negative_value(chart: SignChart, condition: Literal["negative", "convexity"]) -> Witness | None:
    """Return a point where the chart's polynomial is negative, as a failure of this condition."""
    t = chart.negative_point()
    return None if t is None else Witness(condition, t, chart.value_at(t))
