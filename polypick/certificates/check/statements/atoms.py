"""A constraint that is convex in one linear form, over all functions or the submodel.

With atoms added at 0 and 1, μ/2 is a law on [0, 1] with mean 1/2. Finitely many atoms give the same
functionals (Richter's theorem), and the laws on those with α ≤ x ≤ β are a polytope. A convex
function is greatest at a vertex, where x = α, or x = β, or there are two atoms at most.
In the submodel, the Bernstein polynomial k of degree m stands for an atom at (k + 1)/(m + 2).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from flint import fmpq

from polypick.certificates.check.cells.decomposition import Cell, Watch
from polypick.certificates.check.cells.space import Space, joined, relation
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.statements.curves import Curves, polynomial_term
from polypick.certificates.check.statements.functionals import ENDS
from polypick.certificates.check.statements.linear import Constraint, Member, Setting
from polypick.certificates.check.statements.numbers import fraction, power_sum
from polypick.certificates.check.terms import Term, substituted

_0, _HALF, _1 = Fraction(0), Fraction(1, 2), Fraction(1)


class Pair(NamedTuple):
    """Where the atoms a and b lie, or else the submodel's vertex, and each functional's value."""

    where: tuple[Term, ...]
    values: dict[str, Term]
    vertex: Member | None = None


class Side(NamedTuple):
    """An end of the interval of x: the low one for the way −1, and the high one for 1.

    No member has x at an end that `is_open`, so there the curve's term may be 0. It is still
    negative between two such ends, if it is strictly convex.
    """

    way: int
    end: Term
    is_open: bool = False

    def past(self, x: Term) -> Constraint:
        return Constraint(minus(*(x, self.end)[:: self.way]), not self.is_open)

    def within(self, x: Term) -> Constraint:
        return Constraint(minus(*(self.end, x)[:: self.way]), self.is_open)


class Atoms(Curves):
    """The one `curve` of a case, which is a polynomial in the one form `x`."""

    def __init__(self, setting: Setting, case: Sequence[Constraint]) -> None:
        super().__init__(setting.named, case, any_slopes=True)
        if (
            setting.model.name == "full"
            or self.measures
            or (len(self.curves), len(self.forms)) != (1, 1)
        ):
            raise Unproved("two atoms suffice only for one polynomial of one linear form")
        self.setting, [self.curve], [self.x] = setting, self.curves, self.forms

    def beyond(self, side: Side) -> list[Constraint]:
        """Return the linear constraints, with x outside its interval on one side."""
        return [*self.linear, side.past(self.x)]

    def wall(self, side: Side) -> list[Constraint]:
        """Return the curve's constraint where x is at an end."""
        own = "+", self.curve.line, polynomial_term(self.curve.bend, [side.end, *self.constants])
        there = [Side(way, side.end).within(self.x) for way in (-1, 1)]
        return [*there, Constraint(own, self.curve.constraint.strict or side.is_open)]

    def is_convex(self, sides: Sequence[Side], tick: Watch | None = None) -> bool:
        """Return whether the curve is convex between any sides, and strictly if one is open."""
        second = polynomial_term(
            self.curve.bend.derivative(0).derivative(0), ["a", *self.constants]
        )

        def is_positive_somewhere(term: Term) -> bool:
            signs = [*(side.within("a") for side in sides), Constraint(term, True)]
            return any(_cells("a", [], signs, tick))

        return not is_positive_somewhere(("-", second)) and (
            not any(side.is_open for side in sides) or is_positive_somewhere(second)
        )

    def vertices(self) -> Iterator[Pair]:
        """Yield the submodel's laws on two atoms j/n ≤ 1/2 < k/n."""
        setting, n = self.setting, self.setting.model.m + 2
        for j, k in product(range(n // 2 + 1), range(n // 2 + 1, n + 1)):
            masses = (fmpq(2 * k - n, k - j), j), (fmpq(n - 2 * j, k - j), k)
            vertex = [(x * (n - 1), setting.cone.rays[i - 1]) for x, i in masses if x and 0 < i < n]
            values = {name: fraction(x) for name, x in setting.values(vertex).items()}
            yield Pair((), {**dict.fromkeys(setting.named, _0), **values}, vertex)

    def pairs(self) -> Iterator[Pair]:
        """Yield the places of a ≤ 1/2 < b, cut where a kernel changes its formula."""
        model, named = self.setting.model, self.setting.named
        points = sorted({_0, _HALF, _1, *(fraction(x.high) for x in model.cone().stretches)})
        jumps = [f in named.values() for f in ENDS]
        lefts = [(s, t) for s, t in pairwise(points) if t <= _HALF] + [(_0, _0)] * jumps[0]
        rights = [(s, t) for s, t in pairwise(points) if s >= _HALF] + [(_1, _1)] * jumps[1]
        span = minus("b", "a")
        masses = ("/", minus(("+", "b", "b"), _1), span), ("/", minus(_1, ("+", "a", "a")), span)
        for left, right in product(lefts, rights):
            values: dict[str, Term] = dict.fromkeys(named, _0)
            for name, f in named.items():
                if f in model.functionals:
                    # An atom at an end is no part of μ.
                    parts = [
                        ("*", mass, power_sum(map(fraction, f.kernel(_middle(s, t)).coeffs()), w))
                        for mass, w, (s, t) in zip(masses, "ab", (left, right), strict=True)
                        if s < t
                    ]
                    values[name] = ("+", fraction(model.start[model.functionals.index(f)]), *parts)
            is_open = left[0] == 0 < left[1] and jumps[0], right[0] < 1 == right[1] and jumps[1]
            a = ("and", ("<" if is_open[0] else "<=", left[0], "a"), ("<=", "a", left[1]))
            above = "<" if right[0] == _HALF else "<="
            b = ("and", (above, right[0], "b"), ("<" if is_open[1] else "<=", "b", right[1]))
            yield Pair((a, b), values)

    def failures(
        self, sides: Sequence[Side], tick: Watch | None = None
    ) -> Iterator[tuple[Pair, Cell]]:
        """Yield the cells of two atoms that meet the constraint, with x between any sides."""
        own = [self.curve.constraint, *(side.within(self.x) for side in sides)]
        for pair in self.pairs() if self.setting.model.name == "all" else self.vertices():
            if tick:
                tick()
            signs = [x._replace(term=substituted(x.term, pair.values)) for x in own]
            with working(64):
                is_clear = not pair.where and any(value(x.term) < 0 for x in signs)
            if not is_clear:
                yield from ((pair, cell) for cell in _cells("ab", pair.where, signs, tick))


def _middle(s: Fraction, t: Fraction) -> fmpq:
    return fmpq(*((s + t) / 2).as_integer_ratio())


def _cells(
    names: Sequence[str], where: Sequence[Term], signs: Sequence[Constraint], tick: Watch | None
) -> Iterator[Cell]:
    """Yield the cells that meet the constraints, within a place where no divisor vanishes."""
    space = Space(names, [x.term for x in signs], tick)
    tests = list(map(space.condition, where))
    for x in signs:
        same_sign = space.times(*space.ratio(x.term, []))
        tests.append(relation(space.decomposition.add(same_sign), ">" if x.strict else ">="))
    test = joined(tests, by_or=False)
    stacks = space.decomposition.cells(lambda cell: test(cell) is False)
    return (cell for stack in stacks for cell in stack if test(cell))
