"""How a quotient behaves as t comes to an end of its interval.

With s the distance to the end and L = −log s, a germ says that x = s^a L^k (c + o(1)), where c may
be 0. In balls, it says that x/(s^a L^k) lies in c on the whole interval.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import reduce
from operator import add
from typing import Any, Generic, NamedTuple, TypeVar

from flint import arb, fmpq_mpoly

from polypick.certificates.check.closed_form.balls import sign_of, value
from polypick.certificates.check.closed_form.functions import PRIMITIVES, Unproved
from polypick.certificates.check.closed_form.quotient import Quotient, collected, composed
from polypick.certificates.check.closed_form.tower import UNIT, ZERO, Atom, Tower

C = TypeVar("C", Quotient, arb)
_MOST_CANCELLATIONS = 24
_FLAT = Quotient(100)  # any order would be true of what vanishes faster than every power


class Order(NamedTuple):
    """The size s^a L^k."""

    a: Quotient = ZERO
    k: Quotient = ZERO

    def times(self, other: Order, power: Quotient = UNIT) -> Order:
        return Order(self.a + power * other.a, self.k + power * other.k)


BOUNDED, LOGARITHM = Order(), Order(ZERO, UNIT)


class Germ(NamedTuple):
    order: Order
    c: Any
    doubt: Unproved | None = None
    """Why the order is only an upper bound, if that is known."""


class Limit(NamedTuple):
    """A finite value, or else None with the sign of the infinity."""

    value: Quotient | None
    infinity: int = 0


class _End(ABC, Generic[C]):
    """The rules for germs, whether c is exact or a ball."""

    def __init__(self, tower: Tower, point: Quotient, inward: int) -> None:
        self.tower, self.point, self.inward = tower, point, inward
        self._germs: dict[int, Germ] = {}

    @abstractmethod
    def _constant(self, x: Quotient) -> C: ...
    @abstractmethod
    def _call(self, name: str, x: C, *constants: Quotient) -> C: ...
    @abstractmethod
    def _sign(self, c: C) -> int: ...
    @abstractmethod
    def _vanishing(self, order: Order) -> C:
        """Return what stands for a size that tends to 0."""

    @abstractmethod
    def _far_out(self, atom: Atom, x: Germ, at_infinity: Quotient) -> Germ:
        """Return the germ of a monotone function whose argument x tends to an infinity."""

    def sharp(self, x: Quotient) -> Germ:
        """Return a germ whose c has no zero."""
        self._sign((germ := self.germ(x)).c)
        return germ

    def growth(self, order: Order) -> int:
        """Return 1 if the size tends to infinity, −1 if to 0, and 0 if it is 1."""
        return -self.tower.sign(order.a) or self.tower.sign(order.k)

    def germ(self, x: Quotient) -> Germ:
        top = self._of_polynomial(x.top)
        if x.bottom.is_one():
            return top
        bottom = self.sharp(Quotient(x.bottom))
        return Germ(top.order.times(bottom.order, -UNIT), top.c / bottom.c, top.doubt)

    def _of_polynomial(self, p: fmpq_mpoly) -> Germ:
        tower, point, t = self.tower, self.point, self.tower.atom("variable", term="t")
        # From here on the symbol of t stands for s.
        scale = Quotient(point.bottom) ** -max(int(p.degrees()[t.slot]), 0)
        p = composed(p, t.slot, point.top + self.inward * point.bottom * t.symbol.top, point.bottom)
        terms = []
        for powers, c in collected(p, [a.slot for a in tower.atoms_in(p) if "t" in a.variables]):
            if not tower.is_zero(Quotient(c)):
                order = Order(Quotient(powers.pop(t.slot, 0)))
                size = self._constant(Quotient(c) * scale)
                for i, n in powers.items():
                    if i not in self._germs:
                        self._germs[i] = self._of_atom(tower.atoms[i])
                    order = order.times(self._germs[i].order, Quotient(n))
                    size = reduce(lambda x, y: x * y, [self._germs[i].c] * n, size)
                terms.append(Germ(order, size))
        largest = terms[-1].order if terms else BOUNDED
        for term in terms:
            with suppress(Unproved):
                if self.growth(term.order.times(largest, -UNIT)) > 0:
                    largest = term.order
        try:
            return self._sum(terms, largest)
        except Unproved as open_order:
            # The parameters may leave open which term is the largest, though all tend to 0.
            with suppress(Unproved):
                return self._sum(terms, BOUNDED)._replace(doubt=open_order)
            raise open_order

    def _sum(self, terms: list[Germ], order: Order) -> Germ:
        parts = (self.bounded(Germ(x.order.times(order, -UNIT), x.c)) for x in terms)
        return Germ(order, reduce(add, parts, self._constant(ZERO)))

    def bounded(self, x: Germ) -> C:
        """Return c for the order 1."""
        if (growth := self.growth(x.order)) > 0:
            raise Unproved("a part is not bounded")
        return x.c * self._vanishing(x.order) if growth else x.c

    def settled(self, x: Quotient) -> tuple[Germ, int]:
        """Return a germ, and the sign of the infinity to which it tends, or 0 if it is bounded."""
        germ = self.germ(x)
        if self.growth(germ.order) > 0:
            germ = self.sharp(x)
        return germ, self._sign(germ.c) if self.growth(germ.order) > 0 else 0

    def _of_atom(self, atom: Atom) -> Germ:
        x, *constants = atom.arguments
        if atom.kind == "^":
            order, c, _ = self.sharp(x)
            return Germ(BOUNDED.times(order, constants[0]), self._call("^", c, *constants))
        if atom.kind == "log":
            order, c, _ = self.sharp(x)
            if self.tower.sign(order.k):
                raise Unproved("there is a logarithm of a logarithm at an end")
            if not self.growth(order):
                return Germ(BOUNDED, self._call("log", c))
            terms = [Germ(LOGARITHM, self._constant(-order.a)), Germ(BOUNDED, self._call("log", c))]
            return self._sum(terms, LOGARITHM)
        germ, infinity = self.settled(x)
        if not infinity:
            return Germ(BOUNDED, self._call(atom.kind, self.bounded(germ), *constants))
        if atom.kind == "exp" and infinity < 0:
            return self._far_out(atom, germ, ZERO)
        function = PRIMITIVES.get(atom.kind)
        if function is None or function.at_infinity is None or function.middle is None:
            raise Unproved(f"the argument of {atom.kind} is not bounded at an end")
        limit = self.tower.build(function.at_infinity)
        return self._far_out(
            atom, germ, limit if infinity > 0 else Quotient(2 * function.middle) - limit
        )


class ExactEnd(_End[Quotient]):
    """Exact limits."""

    _depth = 0

    def limit(self, x: Quotient) -> Limit:
        germ, infinity = self.settled(x)
        return Limit(None, infinity) if infinity else Limit(self.bounded(germ))

    def size(self, order: Order) -> Quotient:
        """Return s^a L^k."""
        tower = self.tower
        s = (tower.names["t"] - self.point) * Quotient(self.inward)
        logs = UNIT if order.k == ZERO else tower.power(-tower.call("log", s), order.k)
        return tower.power(s, order.a) * logs

    def sharp(self, x: Quotient) -> Germ:
        order, c, doubt = self.germ(x)
        if self.tower.sign(c):
            return Germ(order, c)
        if doubt:
            raise doubt
        if self._depth == _MOST_CANCELLATIONS or self.tower.is_zero(x):
            raise Unproved("too many terms cancel at an end")
        # The ratio tends to 0, so it is the integral of its derivative.
        self._depth += 1
        try:
            slope = self.sharp(self.tower.derivative(x / self.size(order)))
        finally:
            self._depth -= 1
        if self.tower.sign(rise := slope.order.a + UNIT) <= 0:
            raise Unproved("a part vanishes too slowly at an end")
        return Germ(order.times(Order(rise, slope.order.k)), slope.c * Quotient(self.inward) / rise)

    def _constant(self, x: Quotient) -> Quotient:
        return x

    def _call(self, name: str, x: Quotient, *constants: Quotient) -> Quotient:
        return (
            self.tower.power(x, *constants) if name == "^" else self.tower.call(name, x, *constants)
        )

    def _sign(self, c: Quotient) -> int:
        return self.tower.sign(c)

    def _vanishing(self, order: Order) -> Quotient:
        return ZERO

    def _far_out(self, atom: Atom, x: Germ, at_infinity: Quotient) -> Germ:
        is_flat = atom.kind == "exp" and self.growth(x.order.times(LOGARITHM, -UNIT)) > 0
        return Germ(Order(_FLAT) if is_flat else BOUNDED, at_infinity)


class BallEnd(_End[arb]):
    """Bounds for 0 < s ≤ width."""

    def __init__(self, tower: Tower, point: Quotient, inward: int, width: Quotient) -> None:
        super().__init__(tower, point, inward)
        self._least_log = -self._constant(width).log()

    def _constant(self, x: Quotient) -> arb:
        return arb(value(self.tower.term(x)))

    def _call(self, name: str, x: arb, *constants: Quotient) -> arb:
        known = dict(zip("xab", (x, *map(self._constant, constants)), strict=False))
        return arb(value((name, *known), **known))

    def _sign(self, c: arb) -> int:
        return sign_of(c)

    def _vanishing(self, order: Order) -> arb:
        a, k, L = self._constant(order.a), self._constant(order.k), self._least_log
        if not (L > 0 and (order.k == ZERO or k < a * L)):
            raise Unproved("a size does not fall on the whole interval")
        return arb(0).union((k * L.log() - a * L).exp())

    def _far_out(self, atom: Atom, x: Germ, at_infinity: Quotient) -> Germ:
        least = x.c.abs_lower() / self._vanishing(BOUNDED.times(x.order, -UNIT)).upper()
        nearest = self._call(atom.kind, sign_of(x.c) * least, *atom.arguments[1:])
        return Germ(BOUNDED, nearest.union(self._constant(at_infinity)))
