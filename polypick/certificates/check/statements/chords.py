"""A case with one constraint L + p(x) ≥ 0 that is not linear, as linear cases on pieces of x."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq, fmpq_poly

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.functionals import NotLinear, expanded
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import fraction, zeros_of_nonnegative
from polypick.certificates.check.terms import Term


class Chords:
    """The case's `linear` constraints, and the parts of the other one."""

    def __init__(self, case: Sequence[Constraint]) -> None:
        parts = [(x, expanded(x.term, {})) for x in case]
        curved = [(x, terms) for x, terms in parts if any(key[1:] for key in terms)]
        names = {name for _, terms in curved for key in terms if key[1:] for name in key}
        if len(curved) != 1 or len(names) != 1:
            raise NotLinear("only one functional may be raised to a power, in one relation")
        [(own, terms)], [self.name] = curved, names
        self.linear, self.strict = [x for x in case if x is not own], own.strict
        self.p = fmpq_poly(
            [terms.pop((self.name,) * k, 0) for k in range(max(map(len, terms)) + 1)]
        )
        self.rest: list[Term] = [("*", fraction(c), key[0]) for key, c in terms.items()]

    def beyond(self, end: fmpq, sign: int) -> list[Constraint]:
        """Return the linear constraints, with x above the end for the sign 1, or below for −1."""
        return [*self.linear, Constraint(self._line(-sign * end, fmpq(sign)), True)]

    def between(self, a: fmpq, b: fmpq) -> list[Constraint]:
        """Return linear constraints that follow from the case where a ≤ x ≤ b."""
        if a >= b:
            raise Unproved("the points must increase")
        slope = (self.p(b) - self.p(a)) / (b - a)
        start = self.p(a) - slope * a
        start += self._lift(fmpq_poly([start, slope]) - self.p, a, b)
        sides = self._line(-a, fmpq(1)), self._line(b, fmpq(-1))
        bound = Constraint(
            ("+", self._line(start, slope), *self.rest, fraction(fmpq())), self.strict
        )
        return [*self.linear, *map(Constraint, sides), bound]

    def _lift(self, gap: fmpq_poly, a: fmpq, b: fmpq) -> fmpq:
        """Return how far the chord must rise to be above p: at most max |p″| (b − a)² / 8."""
        with suppress(Unproved):
            zeros_of_nonnegative(gap.coeffs(), a, b)
            return fmpq()
        bend = gap.derivative().derivative()(fmpq_poly([a, b - a]))
        return sum(map(abs, bend.coeffs()), fmpq()) * (b - a) ** 2 / 8

    def _line(self, start: fmpq, slope: fmpq) -> Term:
        return ("+", fraction(start), ("*", fraction(slope), self.name))
