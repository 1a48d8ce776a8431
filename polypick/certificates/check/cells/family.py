"""Whether a rational function of t is a Pickands function, or nonnegative, on each cell.

A value of the parameters is left out if it makes a divisor zero for all t. Otherwise the function
is taken in lowest terms, and must have no pole in [0, 1].
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import comb

from flint import fmpq

from polypick import limits, progress
from polypick.certificates.check.cells.decomposition import Cell, Decomposition
from polypick.certificates.check.cells.points import BITS, Point, Poly, coefficients, divided
from polypick.certificates.check.cells.space import Space, Test, joined, relation
from polypick.certificates.check.terms import Term
from polypick.errors import InputError


class Family:
    """A formula and a question, whose answer is constant on each cell of the space.

    With a `degree`, the question is about the signs of Bernstein coefficients: those of the
    function itself if `nonnegative`, and otherwise those that define the submodel.
    """

    def __init__(self, space: Space, A: Term, nonnegative: bool, degree: int | None) -> None:
        self._cells = cells = space.decomposition
        self._t = t = cells.size
        divisors: list[Poly] = []
        self._top, self.bottom = N, D = space.ratio(A, divisors)
        self.divides = not all(p.is_constant() for p in divisors)
        limits.require_within(
            "the degree in t", int(max(N.degrees()[t], D.degrees()[t])), limits.REGION_DEGREE
        )
        self._has_poles = D.degrees()[t] > 0
        # A limit of members is a member, except that a nonnegative function may gain a pole.
        self._is_closed = not (nonnegative and self._has_poles)
        # The function that must not be negative has the sign of h D. For A, it is h / D³.
        slope = space.times(N.derivative(t), D) - space.times(N, D.derivative(t))
        h = space.times(slope.derivative(t), D) - 2 * space.times(slope, D.derivative(t))
        self.h = N if nonnegative else h if self._has_poles else N.derivative(t).derivative(t)
        needs = [self._not_zero(f) for p in divisors for f, _ in p.factor()[1]]
        needs += [self._is((self.h * D).subs({t: end}), ">=") for end in (0, 1)]
        if not nonnegative:
            gens = space.ring.gens()
            needs += [
                self._end(N, D),
                self._end(*(p.compose(*gens[:t], 1 - gens[t]) for p in (N, D))),
            ]
        if degree is None:
            project(cells, self.h * D)
        else:
            needs += self._bernstein(degree, degree if nonnegative else degree - 2)
        self.needs = joined(needs, by_or=False)
        """What every member meets. With a degree it is also enough."""
        self._is_enough, self._dips = degree is not None, [fmpq(1, 2)]

    def _is(self, p: Poly, op: str) -> Test:
        return relation(self._cells.add(p), op)

    def _not_zero(self, p: Poly) -> Test:
        power = coefficients(p, self._t)
        if any(a.is_constant() and not a.is_zero() for a in power):
            return joined([], by_or=False)
        return joined([self._is(a, "!=") for a in power], by_or=True)

    def _end(self, N: Poly, D: Poly) -> Test:
        """Return the test that N/D tends to 1 at t = 0, with a slope of at least −1."""
        below = coefficients(D, self._t)
        excess = coefficients(N - D, self._t) + [0 * D] * (len(below) + 1)
        cases: list[Test] = []
        earlier: list[Test] = []
        for k, d in enumerate(below):  # the case that D vanishes to order k
            earlier.append(self._is(excess[k], "="))
            slope = self._is((excess[k + 1] + d) * d, ">=")
            cases.append(joined([*earlier, self._is(d, "!="), slope], by_or=False))
            if d.is_constant() and not d.is_zero():
                break
            earlier.append(self._is(d, "="))
        return joined(cases, by_or=True)

    def _bernstein(self, degree: int, m: int) -> list[Test]:
        if self._has_poles:
            raise InputError("a submodel holds polynomials only, and this formula divides by t")
        limits.require_within("the submodel's degree", degree, limits.SUBMODEL_ROOTS)
        power = coefficients(self.h, self._t)[: m + 1]
        scaled = [self.bottom * a / comb(m, j) for j, a in enumerate(power)]
        rows = (
            sum((a * comb(k, j) for j, a in enumerate(scaled)), 0 * self.h) for k in range(m + 1)
        )
        beyond = coefficients(self._top, self._t)[degree + 1 :]
        return [*(self._is(a, "=") for a in beyond), *(self._is(p, ">=") for p in rows)]

    def verdicts(
        self, stack: list[Cell], wanted: Test | None = None
    ) -> Iterator[tuple[Cell, bool]]:
        """Yield the cells of a stack with their verdicts, leaving out those that fail `wanted`."""
        found: dict[int, bool] = {}
        for i in (*range(0, len(stack), 2), *range(1, len(stack), 2)):
            if wanted is None or wanted(stack[i]):
                is_limit = self._is_closed and i % 2 == 1 and (found.get(i - 1) or found.get(i + 1))
                found[i] = bool(self.needs(stack[i])) and (
                    is_limit or self._is_enough or self._holds_inside(stack[i].point)
                )
                yield stack[i], found[i]

    def _holds_inside(self, point: Point) -> bool:
        """Return whether, at a point, there is no pole and h D ≥ 0 on [0, 1]."""
        self._cells.tick()
        t, h, D = self._t, point.trimmed(self.h), point.trimmed(self.bottom)
        product, x = h * D, h.context().gen(t)
        # Where one cell fails, its neighbours often do, and a ball shows that at little cost.
        if any(point.ball(product.subs({t: dip}), BITS) < 0 for dip in self._dips):
            return False
        poles = D
        if point.zeros(D):
            poles = point.trimmed(divided(D, point.gcd(D, point.trimmed(self._top)), t)[0])
        stack = point.stack([x, x - 1, poles, h, D], self._cells.tick)
        start, stop = (next(i for i, (_, zeros) in enumerate(stack) if j in zeros) for j in (0, 1))
        for sample, _ in stack[start + 1 : stop : 2]:
            if sample.sign(product) < 0:
                self._dips = [sample.value, *self._dips[:3]]
                return False
        return not any(2 in zeros for _, zeros in stack[start : stop + 1])


def project(cells: Decomposition, p: Poly) -> None:
    """Keep the roots in (0, 1) of p from meeting each other or an end within a cell.

    This is Lazard's projection in z = t/(1 − t), whose extreme coefficients are the values at
    t = 0 and 1, and whose resultants are those in t.
    """
    # Factoring in two variables can take far longer than the size of p suggests.
    size = len(p) * int(p.total_degree()) * max((c.height_bits() for c in p.coeffs()), default=0)
    t, factors = cells.size, [f for f, _ in cells.tick.run(size, p, "factor")[1]]
    for f in factors:
        cells.add(f.subs({t: 0}))
        cells.add(f.subs({t: 1}))
    curves = [f for f in factors if f.degrees()[t] > 0]
    pairs = [*zip(curves, curves, strict=True), *combinations(curves, 2)]
    for f, g in progress.counted(pairs, "resultants"):
        cells.eliminate(f, g, t)


def disagreements(
    space: Space, family: Family, conditions: Term, *, both_ways: bool
) -> Iterator[Cell]:
    """Yield the cells that meet the conditions but are no members, or `both_ways` the reverse."""
    given = space.condition(conditions)

    def is_settled(cell: Cell) -> bool:
        return given(cell) is False and (not both_ways or family.needs(cell) is False)

    for stack in space.decomposition.cells(is_settled):
        for cell, is_member in family.verdicts(stack, None if both_ways else given):
            if is_member != given(cell):
                yield cell
