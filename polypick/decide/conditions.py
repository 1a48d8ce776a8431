"""The conditions that make a polynomial a Pickands function (Guillotte and Perron 2016, 3.2)."""

from __future__ import annotations

import warnings
from fractions import Fraction

from polypick.algebra.algebraic import sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import exact
from polypick.decide.positivity import SignChart
from polypick.decide.witness import Witness
from polypick.errors import PolypickWarning


def violation(A: Bernstein) -> Witness | None:
    """Return a condition that A fails, or None if A is a Pickands function.

    >>> print(violation(Bernstein.from_power([1, 0, 0, -1, 1])))
    A″(1/3) = -2/3 is negative, so A is not convex
    """
    return end_violation(A) or convexity_violation(SignChart(A.derivative(2)))


def as_typed_or_second_derivative(p: Bernstein, of_pickands: bool, answer: str) -> Bernstein:
    """Return p″ or p, with a hint if p itself is a Pickands function and p″ was likely meant."""
    if of_pickands:
        return p.derivative(2)
    if p.degree > 0 and violation(p) is None:
        warnings.warn(
            f"this is a Pickands function, and the answer is for it as typed; for the {answer} "
            "of its second derivative, add --of-pickands (of_pickands=True in Python)",
            PolypickWarning,
            stacklevel=3,
        )
    return p


def end_violation(A: Bernstein) -> Witness | None:
    """Return a failure of A(0) = A(1) = 1, A′(0) ≥ −1 or A′(1) ≤ 1, or None."""
    c, n = A.coefficients, A.degree
    for t, value in ((0, c[0]), (1, c[-1])):
        if sign(value - 1):
            return Witness("endpoint", Fraction(t), value)
    if n > 0:
        for t, slope, outward in ((0, n * (c[1] - 1), -1), (1, n * (1 - c[-2]), 1)):
            if sign(outward * slope - 1) > 0:
                return Witness("slope", Fraction(t), exact(slope))
    return None


def convexity_violation(second_derivative: SignChart) -> Witness | None:
    """Return a point where A″ < 0, or None."""
    t = second_derivative.negative_point()
    return None if t is None else Witness("convexity", t, second_derivative.h(t))
