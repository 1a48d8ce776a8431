"""Branch and bound over a family's parameters, with the checker's own bounds on each box."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Context
from fractions import Fraction
from itertools import combinations, count, product
from math import sqrt
from typing import Any

from flint import arb, fmpq

from polypick import progress
from polypick.algebra.numbers import to_fmpq
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import (
    WIDE_BITS,
    FamilyLikelihood,
    Jet,
)
from polypick.certificates.check.family_likelihood.proof import (
    Box,
    Expansion,
    balls,
    crude_bound,
    halves,
    taylor_bound,
)
from polypick.fitting.families.proved.stated import Stated

_REACH = {1: 10**6, 2: 10**3, 3: 10**2}
"""By the number of parameters: how far the box goes toward ∞, and 1 over its gap at a bad end."""
_GEOMETRIC = 4


def widest_box(
    family: Stated, f: FamilyLikelihood, best: Sequence[fmpq]
) -> tuple[Box, list[list[fmpq]]]:
    """Return a box with the best point in it, and for each axis the ends that it stops short of."""
    reach, poles = _REACH[len(best)], [list[fmpq]() for _ in best]
    box = [
        [
            fmpq(way * max(reach, int((10 * abs(x)).ceil()))) if end is None else end
            for end, way in zip(ends, (-1, 1), strict=True)
        ]
        for x, ends in zip(best, family.ends, strict=True)
    ]
    middle = [min(low + 1, (low + high) / 2) for low, high in box]

    def is_smooth(sides: dict[int, int]) -> bool:
        point = [arb(box[i][sides[i]] if i in sides else x) for i, x in enumerate(middle)]
        with working(WIDE_BITS), suppress(Unproved):
            return not f.crude([x * arb(1, 1e-12) + arb(0, 1e-30) for x in point]).is_nan()
        return False

    # A formula may fail on a whole face of the box, or only where some faces meet.
    for size in range(1, len(best) + 1):
        for axes, sides in product(
            combinations(range(len(best)), size), product((0, 1), repeat=size)
        ):
            for i, side in zip(axes, sides, strict=True):
                end = box[i][side]
                if end in family.ends[i] and not is_smooth(dict(zip(axes, sides, strict=True))):
                    near = 10 ** len(str((1 / abs(best[i] - end)).ceil())) if best[i] != end else 0
                    box[i][side] += fmpq(1 - 2 * side, max(reach, near))
                    poles[i].append(end)
    return tuple((low, high) for low, high in box), poles


class Tree:
    """The boxes so far. The one with the highest bound is cut next."""

    def __init__(
        self, f: FamilyLikelihood, box: Box, poles: list[list[fmpq]], peak: Expansion, goal: arb
    ) -> None:
        self.f, self.box, self.poles, self._peak, self.goal = f, box, poles, peak, goal
        self.better: Sequence[fmpq] | None = None
        """A member whose log-likelihood passes the goal, once one is met."""
        self._nodes: dict[Box, Expansion | tuple[int, fmpq] | None] = {}
        self._open: list[tuple[float, int, Box, arb, Jet | None]] = []
        self._order, self._closed = count(), arb.neg_inf()
        self._add(box)

    @property
    def bound(self) -> arb:
        return max([self._closed, *(x[3] for x in self._open)])

    @property
    def worst(self) -> Box:
        """The piece with the highest bound, while any passes the goal."""
        return self._open[0][2]

    @property
    def pieces(self) -> int:
        return (len(self._nodes) + 1) // 2

    def grow(self, most: int) -> None:
        while self._open and self.pieces < most and self.better is None:
            progress.report(self.pieces, most, "pieces of the parameters' box")
            *_, box, _, wide = heapq.heappop(self._open)
            self._nodes[box] = cut = self._cut(box, wide)
            for half in halves(box, *cut):
                self._add(half)

    def nodes(self) -> Iterator[Any]:
        """Yield the tree in preorder, as it stands in a certificate."""
        left = [self.box]
        while left:
            node = self._nodes[box := left.pop()]
            if isinstance(node, Expansion):
                yield {key: list(map(str, x)) for key, x in node._asdict().items()}
            else:
                yield node and list(map(str, node))
                left += halves(box, *node)[::-1] if node else []

    def _add(self, box: Box) -> None:
        bound, wide, self._nodes[box] = arb.pos_inf(), None, None
        with suppress(Unproved):
            bound = min(bound, crude_bound(self.f, box))
        if (
            bound > self.goal
            and bound.is_finite()
            and not any(map(self._is_long, range(len(box)), box))
        ):
            with suppress(Unproved):
                for expansion in self._expansions(box):
                    found, jet = taylor_bound(self.f, box, expansion)
                    if found < bound:
                        bound, wide, self._nodes[box] = found, jet, expansion
                    if bound <= self.goal:
                        break
                    if jet.value > self.goal:
                        self._look_at(expansion.at)
        if bound <= self.goal:
            self._closed = max(self._closed, bound)
        else:
            heapq.heappush(self._open, (-float(bound), next(self._order), box, bound, wide))

    def _expansions(self, box: Box) -> Iterator[Expansion]:
        """Yield the peak if it is inside; else the centre, and the nearest point if it is close."""
        peak, weights = self._peak
        nearest = [min(max(x, low), high) for x, (low, high) in zip(peak, box, strict=True)]
        centre = [(low + high) / 2 for low, high in box]
        is_cut = [
            w and not self.f.constraint(j, balls(box)).value > 0 for j, w in enumerate(weights)
        ]
        used = [w * bool(x) for w, x in zip(weights, is_cut, strict=True)] if any(is_cut) else []
        gaps = zip(nearest, peak, box, strict=True)
        if all(2 * abs(x - y) <= high - low for x, y, (low, high) in gaps):
            yield Expansion(nearest, used)
        yield Expansion(centre, used)

    def _look_at(self, point: Sequence[fmpq]) -> None:
        with working(WIDE_BITS):
            if self.f.at(point).value > self.goal and self.f.holds(self.f.given, point):
                self.better = point

    def _place(self, axis: int, ends: tuple[fmpq, fmpq]) -> tuple[float, fmpq]:
        """Return the ratio of the ends' distances from a pole or from 0, and where to cut."""
        low, high = ends
        options = [(1.0, (low + high) / 2)]
        for pole, least in (*((x, 0) for x in self.poles[axis]), (fmpq(0), 1)):
            near, far = sorted(float(abs(x - pole)) for x in ends)
            if not low < pole < high and far > _GEOMETRIC * (near := max(near, least)):
                distance = to_fmpq(Fraction(Context(2).create_decimal(sqrt(near * far))))
                options.append((far / near, pole + distance * (1 if high > pole else -1)))
        return max(options)

    def _is_long(self, axis: int, ends: tuple[fmpq, fmpq]) -> bool:
        return self._place(axis, ends)[0] > 1

    def _cut(self, box: Box, wide: Jet | None) -> tuple[int, fmpq]:
        """Return the axis that adds most to Taylor's remainder, or else is the longest."""
        places = [self._place(axis, ends) for axis, ends in enumerate(box)]
        widths = [float(high - low) for low, high in box]

        def merit(axis: int) -> float:
            if wide:
                row = zip(wide.hessian[axis], widths, strict=True)
                bend = sum(float(x.rad()) * w for x, w in row) / 4
                return widths[axis] * (float(abs(wide.gradient[axis])) + bend)
            low, high = self.box[axis]
            gaps = [abs(x - pole) for pole in self.poles[axis] for x in box[axis]]
            scale = min(
                map(float, [high - low, max(fmpq(1), min(abs(x) for x in box[axis])), *gaps])
            )
            return widths[axis] / scale

        axis = max(range(len(box)), key=merit)
        return axis, places[axis][1]


class CornerTree(Tree):
    """Shows that a corner is the only maximiser: all else is below the goal, or rises toward it."""

    def is_proof(self, most: int) -> bool:
        self.grow(most)
        return not self._open

    def _add(self, box: Box) -> None:
        corner = self._peak.at
        with working(WIDE_BITS), suppress(Unproved):
            if all(x in ends for x, ends in zip(corner, box, strict=True)):
                slopes = zip(self.f.at(balls(box), 1).gradient, corner, box, strict=True)
                if all(g < 0 if x == low else g > 0 for g, x, (low, _) in slopes):
                    self._nodes[box] = None
                    return
        super()._add(box)

    def _look_at(self, point: Sequence[fmpq]) -> None:
        """Do nothing: the corner itself passes the goal."""
