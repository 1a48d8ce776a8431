"""The Lorentz degree of a polynomial at every value of one parameter.

The line is first cut where the polynomial's sign on the interval changes in kind. Then, for one
degree after another, the pieces that have no answer yet are cut at the zeros of the coefficients.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache, reduce
from math import comb, perm
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from polypick import limits, progress
from polypick.certificates.check.blocks import Span
from polypick.certificates.check.cells.decomposition import Watch
from polypick.certificates.check.cells.family import project
from polypick.certificates.check.cells.points import BITS, Point, Poly, coefficients
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import Term, substituted
from polypick.errors import InputError
from polypick.precision import ball_bits

NO_DEGREE = ("above", "infinite", "negative", "undefined")
Answer = int | str
"""A degree, or the word of `NO_DEGREE` that says why none is given."""
Line = list[tuple[Point, Answer]]
"""Open intervals, each by a point in it, and the points between them, in rising order."""


class StepsQuestion(NamedTuple):
    """What is the Lorentz degree on the span of f, or of f″, at each value of the parameter?"""

    f: Term
    param: str
    span: Span
    second_derivative: bool
    up_to: int


class Steps:
    """The polynomial h / D in t on [0, 1] that a question is about. D is free of t."""

    def __init__(self, question: StepsQuestion, tick: Watch | None = None) -> None:
        limits.require_within("the highest Lorentz degree", question.up_to, limits.STEPS_DEGREE)
        self._up_to, self._tick, span = question.up_to, tick or Watch(), question.span
        place = ("+", span.low, ("*", span.high - span.low, "t"))
        f = substituted(question.f, {span.variable: place, question.param: "b"})
        self.space = space = Space(["b"], [f], self._tick)
        self._t = t = space.decomposition.size
        self._divisors: list[Poly] = []
        self.h, self.D = space.ratio(f, self._divisors)
        if self.D.degrees()[t] > 0:
            raise InputError(
                f"a Lorentz degree needs a polynomial, and this formula divides by {span.variable}"
            )
        degree = int(self.h.degrees()[t])
        limits.require_within(f"the degree in {span.variable}", degree, limits.REGION_DEGREE)
        if question.second_derivative:
            width = fmpq(*(span.high - span.low).as_integer_ratio())
            self.h = self.h.derivative(t).derivative(t) / width**2
        self._power = coefficients(self.h, t)

    def line(self) -> Line:
        """Return the answers on the whole line, which is cut only where they change."""
        cells = self.space.decomposition
        project(cells, self.h * self.D)
        for p in self._divisors:
            for a in coefficients(p, self._t):
                cells.add(a)
        stack = progress.counted(cells.stack(cells.base()), "critical values")
        line = _joined([(cell.point, self._kind(cell.point)) for cell in stack])
        for m in progress.counted(range(self._up_to + 1), "degrees"):
            line = _joined(list(self._settled(line, m)))
        return line

    def _kind(self, point: Point) -> Answer:
        """Return why there is no degree at a point, or "above" if there is one."""
        self._tick()
        if any(map(point.vanishes, self._divisors)):
            return "undefined"
        if (h := point.trimmed(self.h)).is_zero():
            return "above"
        x = h.context().gen(self._t)
        stack = point.stack([x, x - 1, h], self._tick)
        start, stop = (next(i for i, (_, zeros) in enumerate(stack) if j in zeros) for j in (0, 1))
        if any(sample.sign(h * self.D) < 0 for sample, _ in stack[start + 1 : stop : 2]):
            return "negative"
        # Guillotte and Perron 2016, Theorem 4.4.
        return "infinite" if stop > start + 2 else "above"

    def _settled(self, line: Line, m: int) -> Iterator[tuple[Point, Answer]]:
        """Yield the line, with the answer m wherever that is the first degree that will do."""
        origin, power = self.space.origin, self._power

        @cache
        def condition(k: int) -> Poly:
            """Return coefficient k at degree m, or past m one of the powers that must vanish."""
            self._tick()
            if k > m:
                return origin.trimmed(power[m + 1 + (k - m - 1) // 2] * (-1) ** k)
            terms = (a * fmpq(comb(k, j), comb(m, j)) for j, a in enumerate(power[: k + 1]))
            return origin.trimmed(sum(terms, 0 * self.h))

        zeros = cache(lambda k: origin.zeros(condition(k)))
        for i, (point, answer) in enumerate(line):
            if answer != "above":
                yield point, answer
                continue
            # D has no zero in a piece, since a divisor would have one.
            side = point.sign(self.D)
            ends = [x for x, _ in line[max(i - 1, 0) : i + 2] if x is not point]
            hull = _hull([point] if i % 2 else ends if len(ends) == 2 else [])
            doubtful = self._doubtful(hull, side, m)
            if doubtful is None:
                yield point, answer
            elif i % 2:
                holds = all(side * point.sign(condition(k)) >= 0 for k in doubtful)
                yield point, m if holds else answer
            else:
                # The piece's own ends are marked -2 if low and -1 if high.
                cuts = [
                    (line[j][0], {k}) for j, k in ((i - 1, -2), (i + 1, -1)) if 0 <= j < len(line)
                ]
                for k in doubtful:
                    cuts += [(x, {k}) for x in zeros(k) if x.coordinate(BITS).overlaps(hull)]
                stack = origin.cut(cuts, self._tick)
                marks = {k: j for j, (_, owners) in enumerate(stack) for k in owners if k < 0}
                signs: dict[int, int] = {}
                count, changed = Counter[int](), set(doubtful)
                for x, owners in stack[marks.get(-2, -1) + 1 : marks.get(-1)]:
                    for k in changed | owners:
                        count[signs.get(k, 0)] -= 1
                        signs[k] = 0 if k in owners else side * x.sign(condition(k))
                        count[signs[k]] += 1
                    changed = owners
                    yield x, answer if count[-1] else m

    def _doubtful(self, hull: arb, side: int, m: int) -> list[int] | None:
        """Return the conditions that balls do not prove on a hull; None if one fails throughout."""
        self._tick()
        origin, n = self.space.origin, len(self._power) - 1
        rows = [[origin.ball(c, BITS) for c in coefficients(a, origin.size)] for a in self._power]
        with ball_bits(BITS):
            power = [side * arb_poly(row)(hull) for row in rows]
            if any(a > 0 or a < 0 for a in power[m + 1 :]):
                return None
            weights = [(j, a / perm(m, j)) for j, a in enumerate(power[: m + 1])][::-1]
            doubtful = []
            for k in range(m + 1):
                total = arb(0)
                for j, weight in weights:
                    total = total * (k - j) + weight
                if total < 0:
                    return None
                if not total >= 0:
                    doubtful.append(k)
        return [*doubtful, *range(m + 1, 2 * n - m + 1)]


def _hull(points: list[Point]) -> arb:
    """Return a ball that holds the points, or the whole line if there are none."""
    with ball_bits(BITS):
        return reduce(arb.union, (x.coordinate(BITS) for x in points)) if points else arb(0, "inf")


def _joined(line: Line) -> Line:
    """Return a line without the cuts at which nothing changes."""
    kept = line[:1]
    for cut, after in zip(line[1::2], line[2::2], strict=True):
        if not kept[-1][1] == cut[1] == after[1]:
            kept += [cut, after]
    return kept
