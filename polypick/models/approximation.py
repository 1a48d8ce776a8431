"""The Bernstein approximation of any model, with rational coefficients."""

from bisect import bisect_right
from fractions import Fraction

import numpy as np

from polypick import limits
from polypick.algebra.minorant import convex_minorant
from polypick.algebra.numbers import whole_number
from polypick.models.pickands import Pickands
from polypick.models.polynomial import PolynomialPickands

_DENOMINATOR = 10**15


def bernstein_approximation(A: Pickands, degree: int) -> PolynomialPickands:
    """Return the polynomial whose Bernstein coefficients are A(k/degree), or rationals near it."""
    degree = whole_number(degree, "the degree", 1)
    limits.require_within("the degree", degree, limits.FORMULA_DEGREE)
    grid = [Fraction(k, degree) for k in range(degree + 1)]
    if A._rational:
        values = [A(t) for t in grid]
        if all(isinstance(value, Fraction) for value in values):
            return PolynomialPickands.from_bernstein(values)
    # Rounding can break convexity and the bounds; clipping and the minorant restore them exactly.
    rounded = (Fraction(round(x * _DENOMINATOR), _DENOMINATOR) for x in A(np.array(grid, float)))
    corners = convex_minorant(
        (t, min(max(value, t, 1 - t), Fraction(1))) for t, value in zip(grid, rounded, strict=True)
    )
    return PolynomialPickands.from_bernstein([_interpolate(corners, t) for t in grid])


def _interpolate(corners: list[tuple[Fraction, Fraction]], t: Fraction) -> Fraction:
    right = bisect_right(corners, t, 1, len(corners) - 1, key=lambda corner: corner[0])
    (t0, A0), (t1, A1) = corners[right - 1 : right + 1]
    return A0 + (A1 - A0) * (t - t0) / (t1 - t0)
