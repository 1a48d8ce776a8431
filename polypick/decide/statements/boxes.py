"""Branch and bound on the linear forms in which a case is not linear."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from math import inf

from flint import fmpq, fmpq_mpoly

from polypick.algebra.numbers import to_fmpq
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.boxes import Box, Enclosed, Plane
from polypick.certificates.check.statements.cones import Ray
from polypick.certificates.check.statements.linear import Constraint, Member
from polypick.certificates.check.statements.numbers import ONE, ZERO, dot, fraction
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements import linear
from polypick.decide.statements.climbing import Climber, approximate
from polypick.decide.statements.documents import Block, linear_block, member_block
from polypick.decide.statements.linear import Impossible, Met, Stuck
from polypick.decide.statements.oracle import rounded

_NARROWEST, _CLEAR = fmpq(1, 2**60), fmpq(1, 2**70)
_MOST_PLANES, _MOST_CORNERS, _MOST_BITS = 4, 16, 512


class Tree:
    """Boxes that are proved or cut, and those that are left. Wide ones are taken first, so that a
    place where the statement is sharp cannot hide a counterexample elsewhere."""

    def __init__(self, climber: Climber) -> None:
        self.climber, self.subject, self.boxes = climber, climber.subject, climber.boxes
        self._left = deque[tuple[Box, Met | None]]([(self.boxes.whole, None)])
        self._nodes: dict[Box, Block | tuple[int, fmpq]] = {}
        self._widths: dict[int, fmpq] = {}

    def grown(self, clock: Clock, most: float = inf) -> Met | Block | None:
        """Return a member that meets the case, or a proof; None after so many boxes."""
        while self._left:
            if len(self._nodes) >= most:
                return None
            clock.check()
            box, near = self._left[0]
            found = self._bounded(box, near, clock)
            if isinstance(found, dict):
                self._nodes[box] = found
            elif met := self.climber.shown(found):
                return met
            else:
                self._nodes[box] = cut = self._cut(box, found, clock)
                self._left += [(half, found) for half in self.boxes.halves(box, *cut)]
            self._left.popleft()
        return {"route": "boxes", "tree": list(self._preorder())}

    def _preorder(self) -> Iterator[Block | list[str]]:
        left = [self.boxes.whole]
        while left:
            node = self._nodes[box := left.pop()]
            yield node if isinstance(node, dict) else list(map(str, node))
            left += [] if isinstance(node, dict) else self.boxes.halves(box, *node)[::-1]

    def _decide(
        self, rows: Sequence[Constraint], near: Met | None, clock: Clock
    ) -> Met | Impossible:
        rays: list[Ray] = [ray for _, ray in near.member] if near else []
        return linear.decide(self.subject, rows, clock, rays, _MOST_BITS)

    def _bounded(self, box: Box, near: Met | None, clock: Clock) -> Met | Block:
        """Return the proof for a box, or a member that the planes do not cut off."""
        rows, planes, centre = self.boxes.inside(box), list[Plane](), None
        found = self._decide(rows, near, clock)
        if isinstance(found, Met):
            centre, known = self._enclosed(box, found)
        while isinstance(found, Met):
            if self.climber.shown(found) or len(planes) >= _MOST_PLANES:
                return found
            if (plane := self._plane(known, found.member)) is None:
                return found
            planes.append(plane)
            rows += self.boxes.below(plane, known)
            last = found
            try:
                found = self._decide(rows, last, clock)
            except Stuck:
                return last
        return {
            "centre": centre and member_block(centre)["rays"],
            "planes": [[str(x.curve), list(map(str, x.slopes))] for x in planes],
            "proof": linear_block(found),
        }

    def _enclosed(self, box: Box, met: Met) -> tuple[Met | None, Enclosed]:
        if self.boxes.axes[len(self.boxes.forms) :] and not met.known.field:
            with suppress(Unproved):
                return met, self.boxes.enclosed(box, met.member)
        return None, self.boxes.enclosed(box, None)

    def _plane(self, known: Enclosed, member: Member) -> Plane | None:
        """Return the plane that cuts a member off most, of the secant and tangents."""
        boxes, best, deepest = self.boxes, None, ZERO
        size = len(known.sides)
        here = [approximate(self.subject, x, member) for x in boxes.symbols]
        ends = [x or (y, y + 1) for x, y in zip(known.intervals, here, strict=True)]
        middle = [(a + b) / 2 for a, b in ends]
        corners = [[*x, *middle[size:]] for x in islice(product(*ends[:size]), _MOST_CORNERS)]
        points = [
            *corners,
            [_simple(x, b - a) if a < b else a for x, (a, b) in zip(here, ends, strict=True)],
        ]
        for number, (constraint, _, bend) in enumerate(boxes.curves):
            if approximate(self.subject, constraint.term, member) > 0:
                continue
            slopes = [[_secant(bend, middle, k, *ends[k]) for k in range(size)]]
            slopes += [[bend.derivative(k)(*x) for k in range(size)] for x in points]
            # A plane through a corner must be clear of every slope that a constant's ball allows.
            for way in (-_CLEAR, _CLEAR) if boxes.constants else ():
                slopes.append([x + way for x in slopes[0]])
            for plane in dict.fromkeys(Plane(number, tuple(map(_short, x))) for x in slopes):
                with suppress(Unproved):
                    rows = boxes.below(plane, known)
                    depth = min(approximate(self.subject, x.term, member) for x in rows)
                    if depth < deepest or (depth == 0 and best is None and constraint.strict):
                        best, deepest = plane, depth
        return best

    def _cut(self, box: Box, met: Met, clock: Clock) -> tuple[int, fmpq]:
        """Return where to cut a box: past all members on an open axis, or else at a member."""
        widths = {}
        for axis, (low, high) in enumerate(box):
            if low is None or high is None:
                return axis, self._end(box, axis, -1 if low is None else 1, met, clock)
            widths[axis] = (high - low) / self._widths.setdefault(axis, high - low)
        if not widths and self.boxes.measures:
            raise Stuck("kendall and spearman are bounded here only by multiples of tau2")
        if not widths:
            raise Stuck("the statement seems sharp at a constant that is not algebraic")
        axis = max(widths, key=widths.__getitem__)
        low, high = (x or ZERO for x in box[axis])
        if high - low < _NARROWEST:
            raise Stuck("the statement seems sharp, and no exact proof was found")
        x = _simple(approximate(self.subject, self.boxes.axes[axis], met.member), high - low)
        if self.subject.model == "submodel" and len(box) == 1 and not met.known.field:
            # A convex function is greatest at a vertex, so cuts there end in a proof.
            row = self.subject.setting.row(Constraint(self.boxes.axes[0]), {})
            x = row.constant + dot(row.slopes, self.subject.setting.z_of(met.member))
        is_form = axis < len(self.boxes.forms)
        return axis, x if is_form and low < x < high else (low + high) / 2

    def _end(self, box: Box, axis: int, way: int, met: Met, clock: Clock) -> fmpq:
        x = approximate(self.subject, self.boxes.axes[axis], met.member)
        start, step = fmpq((way * x).floor()), ONE
        while True:
            past = self.boxes.halves(box, axis, end := way * (start + step))[way > 0]
            with suppress(Stuck):
                if not isinstance(self._decide(self.boxes.inside(past), met, clock), Met):
                    return end
            step *= 2


def _simple(x: fmpq, width: fmpq) -> fmpq:
    """Return a short rational within an eighth of a width of x."""
    return to_fmpq(fraction(x).limit_denominator(int((8 / width).ceil())))


def _short(x: fmpq) -> fmpq:
    return x if x.q < 2**100 else rounded(x, 80)


def _secant(p: fmpq_mpoly, point: list[fmpq], k: int, a: fmpq, b: fmpq) -> fmpq:
    first, second = (p(*point[:k], x, *point[k + 1 :]) for x in (a, b))
    return (second - first) / (b - a) if a < b else ZERO
