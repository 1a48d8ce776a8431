"""The conditions on a Pickands function (Guillotte and Perron 2016, 3.2), and where one fails."""

from __future__ import annotations

from collections.abc import Mapping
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
    condition : str
        What fails: ``endpoint`` for A(0) = A(1) = 1, ``slope`` for a bound on A′ at an end, or
        ``convexity`` for A″ ≥ 0. A polynomial may also be ``negative``, or have a ``zero`` inside
        (0, 1). A closed form may pass a ``bound``, lie above a ``chord``, or have a ``kink`` that
        bends down, a ``jump``, a ``pole``, or a stretch from t on where it is ``undefined``.
    t : Fraction, AlgebraicNumber, sympy.Expr or Enclosure
        The point, which is rational wherever a rational one fails.
    value : Fraction, sympy.Expr, Enclosure, float or None
        The value at t of A, A′, A″ or the polynomial, the size of a kink or a jump, or the height
        of the chord above A. It is enclosed if it is not known exactly. The only floats are ±inf.
    parameters : dict or None
        For a closed form, the value of each parameter.
    points : tuple of Fraction
        For a chord, its ends with t between them.

    Examples
    --------
    >>> import polypick as pp
    >>> witness = pp.check("1 - 2t(1-t)").witness
    >>> witness.condition, witness.t, witness.value
    ('slope', Fraction(0, 1), Fraction(-2, 1))
    >>> print(witness)
    A′(0) = -2, but it must lie in [-1, 1]
    """

    condition: str
    t: Exact | AlgebraicNumber | Enclosure
    value: Exact | Enclosure | float | None
    parameters: Mapping[str, Exact | Enclosure] | None = field(
        default=None, kw_only=True, hash=False, repr=False
    )
    points: tuple[Fraction, ...] = field(default=(), kw_only=True, repr=False)
    _sentence: str | None = field(default=None, kw_only=True, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        keys: dict[str, Any] = {"condition": self.condition, "t": value_to_json(self.t)}
        keys["value"] = None if self.value is None else value_to_json(self.value)
        if self.parameters is not None:
            keys["parameters"] = {name: value_to_json(x) for name, x in self.parameters.items()}
        return keys | ({"points": list(map(to_text, self.points))} if self.points else {})

    def __str__(self) -> str:
        if self._sentence:
            return self._sentence
        return _SENTENCES[self.condition].format(t=to_text(self.t), value=to_text(self.value))


def value_to_json(value: Exact | AlgebraicNumber | Enclosure | float) -> str | dict[str, str]:
    """Return an exact number, or an enclosure, as it stands in JSON."""
    if isinstance(value, float):
        return str(value)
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
