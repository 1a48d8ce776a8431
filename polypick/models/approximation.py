"""Rational coefficients for the Bernstein approximation of a model that is known in floats."""

from bisect import bisect_right
from fractions import Fraction

from polypick.algebra.minorant import convex_minorant
from polypick.arrays import Floats

_DENOMINATOR = 10**15


def rounded_to_pickands(grid: list[Fraction], values: Floats) -> list[Fraction]:
    """Return rationals next to the values on a grid, whose broken line is a Pickands function."""
    # Rounding can break convexity and the bounds; clipping and the minorant restore them exactly.
    rounded = (Fraction(round(x * _DENOMINATOR), _DENOMINATOR) for x in values)
    corners = convex_minorant(
        (t, min(max(value, t, 1 - t), Fraction(1))) for t, value in zip(grid, rounded, strict=True)
    )
    return [_interpolate(corners, t) for t in grid]


def _interpolate(corners: list[tuple[Fraction, Fraction]], t: Fraction) -> Fraction:
    right = bisect_right(corners, t, 1, len(corners) - 1, key=lambda corner: corner[0])
    (t0, A0), (t1, A1) = corners[right - 1 : right + 1]
    return A0 + (A1 - A0) * (t - t0) / (t1 - t0)
