"""The pieces of a region in two parameters, in floats, for drawing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from polypick.algebra.conversions import to_fmpq
from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.cells.points import BITS, Point
from polypick.certificates.check.cells.space import Space
from polypick.decide.regions.joint import JointRegion

# Of the larger of 1 and a coordinate: how far to the side of a cell its neighbours are looked for,
# and how far up and down. A curve that turns upright moves by a root of the first.
_ASIDE, _NEAR = fmpq(1, 10**30), 1e-7


class Outline:
    """The cells of a region's conditions, in stacks above the first parameter's axis."""

    def __init__(self, region: JointRegion) -> None:
        space = Space(region.params, [region._term])
        self._space, self._holds = space, space.condition(region._term)
        self._stacks = list(space.decomposition.cells(lambda cell: False))
        self._cuts = [_floats(stack[0])[0] for stack in self._stacks[1::2]]

    def window(self) -> list[tuple[float, float]]:
        """Return ranges that hold every corner, and a point of every piece, with a margin."""
        points = [
            _floats(cell)
            for stack in self._stacks
            for i, cell in enumerate(stack)
            if any(map(self._holds, stack[i - i % 2 : i + 1 + i % 2]))
        ]
        ranges = [(min(x), max(x)) for x in zip(*points or [(0.0, 0.0)], strict=True)]
        margins = [(high - low) / 5 or 1 for low, high in ranges]
        return [(low - m, high + m) for (low, high), m in zip(ranges, margins, strict=True)]

    def strips(
        self, left: float, right: float, steps: int
    ) -> Iterator[tuple[list[float], list[list[float]], list[bool]]]:
        """Yield for each open strip some x, the curves' heights at each, and which cells are in."""
        edges = [-math.inf, *self._cuts, math.inf]
        for stack, start, stop in zip(self._stacks[::2], edges, edges[1:], strict=False):
            low, high = max(start, left), min(stop, right)
            members = [bool(self._holds(cell)) for cell in stack]
            if low < high and any(members):
                # Points crowd at the ends, where a curve may turn upright.
                shares = ((1 - math.cos(math.pi * (i + 0.5) / steps)) / 2 for i in range(steps))
                xs = (low + (high - low) * s for s in shares)
                above = {x: self._above(to_fmpq(Fraction(x))) for x in xs}
                kept = {x: cells for x, cells in above.items() if len(cells) == len(stack)}
                heights = [[_floats(cell)[1] for cell in cells[1::2]] for cells in kept.values()]
                if kept:
                    yield list(kept), heights, members

    def uprights(self) -> Iterator[tuple[float, float, float, bool]]:
        """Yield x, the two ends and the membership of the upright edges and the lone points."""
        for x, stack in zip(self._cuts, self._stacks[1::2], strict=True):
            ys = [-math.inf, *(_floats(cell)[1] for cell in stack[1::2]), math.inf]
            middle = stack[0].point.path[-2].coordinate(2 * BITS).mid().fmpq()
            beside = [self._above(middle + side * _ASIDE * (1 + abs(middle))) for side in (-1, 1)]
            for i, cell in enumerate(stack):
                is_member, y = bool(self._holds(cell)), _floats(cell)[1]
                sides = [self._members_near(side, y, bool(i % 2)) for side in beside]
                if i % 2 == 0 and sides != [{is_member}] * 2:
                    yield x, ys[i // 2], ys[i // 2 + 1], is_member
                elif i % 2 == 1:
                    around = {*sides[0], *sides[1], *map(self._holds, stack[i - 1 : i + 2 : 2])}
                    if around == {False} if is_member else True in around:
                        yield x, y, y, is_member

    def _members_near(self, stack: list[Cell], y: float, with_curves: bool) -> set[bool]:
        """Return the verdicts in a stack at height y, and on curves near it."""
        reach = _NEAR * max(1, abs(y))
        ys = [_floats(cell)[1] for cell in stack[1::2]]
        first, last = (2 * sum(z < y + d * with_curves for z in ys) for d in (-reach, reach))
        return {bool(self._holds(cell)) for cell in stack[first : last + 1]}

    def _above(self, x: fmpq) -> list[Cell]:
        decomposition = self._space.decomposition
        point = Point(self._space.origin, x)
        lower = [(i, f) for i, f in enumerate(decomposition.factors) if f.degrees()[point.size] < 1]
        return decomposition.stack(Cell(point, (), {i: point.sign(f) for i, f in lower}))


def _floats(cell: Cell) -> tuple[float, ...]:
    return tuple(float(x.coordinate(BITS)) for x in cell.point.path[-2:])
