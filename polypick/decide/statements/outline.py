"""The convex set of values that two linear expressions take together, from its support function."""

from __future__ import annotations

from itertools import pairwise

from flint import fmpq

from polypick.certificates.check.statements.linear import Row
from polypick.certificates.check.statements.numbers import ONE, ZERO, Real, combined, dot
from polypick.decide.statements.linear import Search
from polypick.decide.statements.oracle import rounded

Point = tuple[Real, Real]
TOLERANCE = fmpq(1, 2000)
"""How far a curved edge may lie outside its polygon, in units of the width and the height."""
_AXES = (ONE, ZERO), (ZERO, ONE), (-ONE, ZERO), (ZERO, -ONE)


def outline(search: Search, x: Row, y: Row) -> list[Point]:
    """Return the values of some members, counterclockwise; for the submodel, all the vertices.

    Each edge is pushed out to the member that lies farthest beyond it, until none is far.
    """
    is_exact = search.setting.model.name == "submodel"

    def farthest(direction: Point, slack: Real) -> Point:
        goal = Row(ZERO, combined(direction, [x.slopes, y.slopes]))
        next(peak for peak in search.climb(goal) if peak.gap <= slack)
        return search.programme.value(x), search.programme.value(y)

    # Each expression is scaled, so that a search in rounded numbers sees a small one too.
    sizes = [max(*row.slopes, *(-c for c in row.slopes)) or ONE for row in (x, y)]
    points = [farthest((a / sizes[0], b / sizes[1]), fmpq(1, 10**9)) for a, b in _AXES]
    width, height = (
        side if (side := points[i][i] - points[i + 2][i]) != 0 else sizes[i] for i in (0, 1)
    )
    edges, found = list(pairwise([*points, points[0]]))[::-1], []
    while edges:
        p, q = edges.pop()
        if p == q:
            continue
        normal = [(q[1] - p[1]) / height, (p[0] - q[0]) / width]
        if not is_exact:
            longest = max(*normal, *(-c for c in normal))
            normal = [rounded(c / longest, 20) for c in normal]
        direction, slack = (normal[0] / width, normal[1] / height), TOLERANCE / 2 * (not is_exact)
        far = farthest(direction, slack)
        if dot(direction, far) > max(dot(direction, p), dot(direction, q)) + slack:
            edges += [(far, q), (p, far)]
        else:
            found.append(p)
    return _corners(found or points[:1])


def _corners(points: list[Point]) -> list[Point]:
    """Return the vertices of the convex hull, by Andrew's monotone chain."""
    ordered, hull = sorted(set(points)), []
    for side in ordered, ordered[::-1]:
        chain: list[Point] = []
        for c in side:
            while chain[1:] and not _turns_left(chain[-2], chain[-1], c):
                chain.pop()
            chain.append(c)
        hull += chain[:-1]
    return hull or ordered


def _turns_left(a: Point, b: Point, c: Point) -> bool:
    return bool((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]))
