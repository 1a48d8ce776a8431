"""A constraint that is convex in one linear form, over all Pickands functions.

With atoms added at 0 and 1, μ/2 is a law on [0, 1] with mean 1/2. Finitely many atoms give the same
functionals (Richter's theorem), and the laws on those with α ≤ x ≤ β are a polytope. A convex
function is greatest at a vertex, where x = α, or x = β, or there are two atoms at most.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from flint import fmpq

from polypick.certificates.check.cells.decomposition import Cell, Watch
from polypick.certificates.check.cells.space import Space, joined, relation
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.statements.curves import Curves, polynomial_term
from polypick.certificates.check.statements.functionals import ENDS
from polypick.certificates.check.statements.linear import Constraint, Setting
from polypick.certificates.check.statements.numbers import fraction, power_sum
from polypick.certificates.check.terms import Term, substituted

_0, _HALF, _1 = Fraction(0), Fraction(1, 2), Fraction(1)


class Pair(NamedTuple):
    """Where the two atoms a and b lie, and each functional's value there."""

    where: tuple[Term, Term]
    values: dict[str, Term]


class Atoms(Curves):
    """The one `curve` of a case, which is a polynomial in the one form `x`."""

    def __init__(self, setting: Setting, case: Sequence[Constraint]) -> None:
        super().__init__(setting.named, case)
        if (
            setting.model.name != "all"
            or self.measures
            or (len(self.curves), len(self.forms)) != (1, 1)
        ):
            raise Unproved("two atoms suffice only for one polynomial of one linear form")
        self.setting, [self.curve], [self.x] = setting, self.curves, self.forms

    def beyond(self, end: fmpq, way: int) -> list[Constraint]:
        """Return the linear constraints, with x past an end: above for the way 1, below for −1."""
        return [*self.linear, Constraint(minus(*(self.x, fraction(end))[::way]), True)]

    def wall(self, end: fmpq) -> list[Constraint]:
        """Return the curve's constraint where x is at an end."""
        own = (
            "+",
            self.curve.line,
            polynomial_term(self.curve.bend, [fraction(end), *self.constants]),
        )
        return [*_within(self.x, [end, end]), Constraint(own, self.curve.constraint.strict)]

    def is_convex(self, ends: Sequence[fmpq], tick: Watch | None = None) -> bool:
        second = polynomial_term(
            self.curve.bend.derivative(0).derivative(0), ["a", *self.constants]
        )
        signs = [*_within("a", ends), Constraint(("-", second), True)]
        return not any(_cells("a", [], signs, tick))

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
        self, ends: Sequence[fmpq], tick: Watch | None = None
    ) -> Iterator[tuple[Pair, Cell]]:
        """Yield the cells of two atoms that meet the constraint, with x between any ends."""
        own = [self.curve.constraint, *_within(self.x, ends)]
        for pair in self.pairs():
            signs = [x._replace(term=substituted(x.term, pair.values)) for x in own]
            yield from ((pair, cell) for cell in _cells("ab", pair.where, signs, tick))


def _middle(s: Fraction, t: Fraction) -> fmpq:
    return fmpq(*((s + t) / 2).as_integer_ratio())


def _within(x: Term, ends: Sequence[fmpq]) -> list[Constraint]:
    """Return that x lies between two ends; nothing if there are none."""
    return [
        Constraint(minus(*(x, fraction(end))[::way]))
        for end, way in zip(ends, (1, -1), strict=False)
    ]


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
