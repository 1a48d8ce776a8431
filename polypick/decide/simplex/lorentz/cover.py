"""Branch and bound over the multi-indices of one degree."""

from __future__ import annotations

from polypick.certificates.check.simplex_lorentz.boxes import Box, Expansion
from polypick.certificates.check.simplex_lorentz.forms import Index
from polypick.certificates.check.simplex_lorentz.proof import Cut, Leaf
from polypick.decide.simplex.lorentz.dips import Coefficients, freest, into

Tree = list[Cut | Leaf]


def cover(c: Coefficients, start: Index, most: int) -> Tree | Index | None:
    """Return a proof that no coefficient at the degree of `start` is negative, or one that is.

    Return None rather than pass `most` boxes.
    """
    pending = [(Box.whole(c.dim, sum(start)), start)]
    tree: Tree = []
    while pending:
        if len(tree) >= most:
            return None
        box, near = pending.pop()
        centre, value = c.descend(into(box, near, freest(near, box)), box)
        if value < 0:
            return centre
        tree.append(node := _settle(c, box, centre, int(value)))
        if isinstance(node, Cut):
            pending += [(half, centre) for half in reversed(box.halves(*node))]
    return tree


def _settle(c: Coefficients, box: Box, centre: Index, value: int) -> Leaf | Cut:
    """Return a bound that holds on a box, around its lowest known index, or else a cut."""
    pivot = c.pivot(centre, box)
    T = Expansion(c.P, box, centre, pivot)
    A = T.quadratic()
    least = T.least_value(A)
    if least is not None and least >= 0:
        return Leaf(centre, pivot, 0)
    if T.lowest() >= 0:
        return Leaf(centre, pivot, None)
    spent = value * 7 // (8 * len(T.moving))
    if (bound := T.least_value(A, spent)) is not None and bound >= 0:
        return Leaf(centre, pivot, spent)
    if least is not None and (T.least_value(T.quadratic(with_rest=False)) or 0) < 0:
        # P dips below zero between whole indices, so the cut goes through the dip.
        slopes = {i: abs(A[i][-1]) if i in T.two_sided else -A[i][-1] for i in T.moving}
        if downhill := [i for i in T.moving if A[i][i] > 0 and slopes[i] > 0]:
            i = max(downhill, key=lambda i: slopes[i] ** 2 / A[i][i])
            return Cut(i, centre[i] - (A[i][-1] * T.reach[i] > 0))
    curved = [(power, abs(a)) for power, a in T.terms.items() if sum(power) > 1]
    i = max(T.moving, key=lambda i: sum(a * power[i] for power, a in curved))
    return Cut(i, (box.low[i] + box.high[i]) // 2)
