"""The greatest convex minorant of a broken line."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

Number = TypeVar("Number", Fraction, float)


def convex_minorant(points: Iterable[tuple[Number, Number]]) -> list[tuple[Number, Number]]:
    """Return the corners of the greatest convex function on or below the points, left to right.

    The points may come in any order. The answer is exact for fractions; for floats, rounding
    decides whether a point that is nearly in line counts as a corner.

    >>> convex_minorant([(0, 4), (1, 1), (2, 3), (3, 1), (4, 4)])
    [(0, 4), (1, 1), (3, 1), (4, 4)]
    """
    corners: list[tuple[Number, Number]] = []
    for x, y in sorted(points):
        if corners and corners[-1][0] == x:
            continue
        while len(corners) > 1:
            (x0, y0), (x1, y1) = corners[-2:]
            if (y1 - y0) * (x - x1) < (y - y1) * (x1 - x0):
                break
            corners.pop()
        corners.append((x, y))
    return corners
