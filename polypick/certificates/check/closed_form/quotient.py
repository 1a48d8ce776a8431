"""Quotients of rational polynomials in a fixed stock of symbols."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from math import comb, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from polypick.certificates.check.closed_form.functions import Unproved

SLOTS = 64
RING = fmpq_mpoly_ctx.get(("x", SLOTS), "lex")
SYMBOLS = RING.gens()
_MOST_PRODUCTS = 4_000_000
_MOST_TERMS = 20_000
_MOST_DEGREE = 20_000
_MOST_BITS = 4_000_000


def slots(p: fmpq_mpoly) -> list[int]:
    """Return the symbols in a polynomial."""
    return [i for i, degree in enumerate(p.degrees()) if degree > 0]


def collected(p: fmpq_mpoly, by: Collection[int]) -> list[tuple[dict[int, int], fmpq_mpoly]]:
    """Return each monomial in some symbols, as their powers, with its coefficient."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, c in p.terms():
        rest = list(powers)
        for i in by:
            rest[i] = 0
        groups[tuple(int(powers[i]) for i in by)][tuple(rest)] = c
    return [
        ({i: n for i, n in zip(by, key, strict=True) if n}, RING.from_dict(terms))
        for key, terms in groups.items()
    ]


def factored(p: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Return a constant, and factors with their powers; irreducible ones, unless p is large."""
    return p.factor() if p.total_degree() <= 150 and len(p) <= 3000 else p.factor_squarefree()


def monomial(powers: dict[int, int]) -> fmpq_mpoly:
    return prod((SYMBOLS[i] ** n for i, n in powers.items()), start=RING.constant(1))


def times(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """Return a product, unless it is too large to work with."""
    if len(p) * len(q) > _MOST_PRODUCTS or len(product := p * q) > _MOST_TERMS:
        raise Unproved("the expanded formula is too large")
    return product


def composed(p: fmpq_mpoly, slot: int, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
    """Return bottomⁿ · p with top/bottom for a symbol, in which p has degree n."""
    coefficients = {powers.get(slot, 0): c for powers, c in collected(p, [slot])}
    total, scale = RING.constant(0), RING.constant(1)
    for j in range(max(coefficients, default=0), -1, -1):
        total = times(total, top) + (times(coefficients[j], scale) if j in coefficients else 0)
        scale = times(scale, bottom)
    return total


class Quotient:
    """top/bottom in lowest terms. Whoever divides must show that the divisor does not vanish."""

    __slots__ = "bottom", "top"

    def __init__(self, top: fmpq_mpoly | Fraction | int, bottom: fmpq_mpoly | None = None) -> None:
        if not isinstance(top, fmpq_mpoly):
            top = RING.constant(fmpq(top.numerator, top.denominator))
        if bottom is None or bottom.is_one():
            self.top, self.bottom = top, RING.constant(1)
        else:
            common = top.gcd(bottom) * bottom.leading_coefficient()
            self.top, self.bottom = top / common, bottom / common

    @property
    def number(self) -> Fraction | None:
        """The value, if it is plainly rational."""
        if not (self.bottom.is_one() and self.top.is_constant()):
            return None
        c = self.top.leading_coefficient()
        return Fraction(int(c.p), int(c.q))

    @property
    def whole(self) -> int | None:
        """The value, if it is plainly an integer."""
        x = self.number
        return int(x) if x is not None and x.denominator == 1 else None

    def __add__(self, other: Quotient) -> Quotient:
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Quotient(
            times(self.top, theirs) + times(other.top, mine), times(self.bottom, theirs)
        )

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Quotient) -> Quotient:
        return self * other**-1

    def __pow__(self, n: int) -> Quotient:
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Quotient(_raised(top, abs(n)), _raised(bottom, abs(n)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and (self.top, self.bottom) == (other.top, other.bottom)


def _raised(p: fmpq_mpoly, n: int) -> fmpq_mpoly:
    if n > 1 and not p.is_zero():
        bits = n * max(c.height_bits() for c in p.coeffs())
        dense = prod(n * int(d) + 1 for d in p.degrees())
        if bits > _MOST_BITS or n * p.total_degree() > _MOST_DEGREE:
            raise Unproved("a power is too high to expand")
        if min(dense, comb(n + len(p) - 1, n)) > _MOST_TERMS:
            raise Unproved("the expanded formula is too large")
    return p**n
