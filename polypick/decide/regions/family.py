"""Expands a polynomial in t whose coefficients are rational functions of one parameter."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import comb, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from polypick import limits
from polypick.algebra import interruptible
from polypick.algebra.number_field import NumberField
from polypick.algebra.numbers import Exact, exact
from polypick.algebra.rings.expander import Expander
from polypick.errors import InputError
from polypick.syntax.budget import Budget
from polypick.syntax.formula import Formula
from polypick.syntax.lists import read_list
from polypick.syntax.ring import DIVISION_BY_ZERO, Ring

# The generator θ of the surds comes first, so that a remainder reduces its powers.
RING = fmpq_mpoly_ctx.get(("theta", "t", "b"), "lex")
THETA, T, B = RING.gens()
_ONE = RING.constant(1)


class Surds(NumberField):
    """The field of a family's constants, with its elements in the family's ring."""

    def __init__(self, numbers: Iterable[Exact]) -> None:
        super().__init__(numbers)
        self.generator = exact(self.theta)
        self.relation = self._in_ring(self.modulus)

    def constant(self, number: Exact) -> fmpq_mpoly:
        """Return a number of the field as a polynomial in θ."""
        return self._in_ring(self.element(number))

    def rational_multiple(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """Return a multiple of p that is free of θ, and is zero only if p is."""
        if p.degrees()[0] < 1:
            return p
        n = self.modulus.degree()
        bits = n * height_bits(p) * prod(n * int(degree) + 1 for degree in p.degrees()[1:])
        return interruptible.call(bits, self.relation, "resultant", p, "theta")

    @staticmethod
    def _in_ring(element: fmpq_poly) -> fmpq_mpoly:
        return RING.from_dict({(i, 0, 0): c for i, c in enumerate(element.coeffs())})


class Family(NamedTuple):
    """The function numerator / denominator, defined where no divisor is zero."""

    param: str
    numerator: fmpq_mpoly
    denominator: fmpq_mpoly
    divisors: list[fmpq_mpoly]
    surds: Surds


class NotPolynomialError(InputError):
    """The formula divides by t, so that its region needs the general method."""


def expand_family(formulas: list[Formula], name: str) -> Family:
    """Return the family of one formula, or of a list of Bernstein coefficients."""
    expander = Expander()
    surds = Surds([x for each in formulas for x in expander.constants(each)])
    ring = _Ratios(name, surds, expander.budget)
    top, bottom = ring.bernstein_sum([expander.expand(each, ring) for each in formulas])
    common = top.gcd(bottom)
    return Family(name, top / common, bottom / common, ring.divisors, surds)


def split_coefficients(text: str) -> list[str]:
    """Return the entries of a comma-separated list, which may be in brackets and quotes."""
    return read_list(text)[2]


def height_bits(p: fmpq_mpoly) -> int:
    """Return the length of the longest numerator or denominator among the coefficients."""
    return max((c.height_bits() for c in p.coeffs()), default=0)


class _Ratio(NamedTuple):
    top: fmpq_mpoly
    bottom: fmpq_mpoly = _ONE


class _Ratios(Ring[_Ratio]):
    """Polynomials in t over rational functions of the parameter; `divisors` gathers the poles."""

    def __init__(self, name: str, surds: Surds, budget: Budget) -> None:
        self._name, self._surds, self._budget = name, surds, budget
        self.divisors: list[fmpq_mpoly] = []

    def bernstein_sum(self, coefficients: list[_Ratio]) -> _Ratio:
        n = len(coefficients) - 1
        if n == 0:
            return coefficients[0]
        basis = (_Ratio(comb(n, k) * T**k * (1 - T) ** (n - k)) for k in range(n + 1))
        return reduce(self._add, map(self._multiply, coefficients, basis))

    def constant(self, value: Exact) -> _Ratio:
        return _Ratio(self._surds.constant(value))

    def symbol(self, name: str) -> _Ratio:
        return _Ratio(T if name == "t" else B)

    def sum(self, terms: list[_Ratio]) -> _Ratio:
        return reduce(self._add, terms)

    def negative(self, x: _Ratio) -> _Ratio:
        return _Ratio(-x.top, x.bottom)

    def product(self, factors: Iterable[_Ratio]) -> _Ratio:
        return reduce(self._multiply, factors)

    def _times(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        for name, i, j in zip(("t", self._name), p.degrees()[1:], q.degrees()[1:], strict=True):
            limits.require_within(f"the degree in {name}", int(i + j), limits.REGION_DEGREE)
        words = (1 + height_bits(p) // 64) * (1 + height_bits(q) // 64)
        self._budget.spend_on_words(len(p) * len(q) * words)
        return p * q % self._surds.relation

    def _add(self, x: _Ratio, y: _Ratio) -> _Ratio:
        if x.bottom == y.bottom:
            return _Ratio(x.top + y.top, x.bottom)
        common = x.bottom.gcd(y.bottom)
        for_x, for_y = y.bottom / common, x.bottom / common
        top = self._times(x.top, for_x) + self._times(y.top, for_y)
        return _Ratio(top, self._times(x.bottom, for_x))

    def _multiply(self, x: _Ratio, y: _Ratio) -> _Ratio:
        return _Ratio(self._times(x.top, y.top), self._times(x.bottom, y.bottom))

    def quotient(self, dividend: _Ratio, divisor: _Ratio) -> _Ratio:
        x, y = dividend, divisor
        if y.top.is_zero():
            raise InputError(DIVISION_BY_ZERO)
        content = reduce(fmpq_mpoly.gcd, coefficients_in_t(y.top))
        if content not in self.divisors:
            self.divisors.append(content)
        factor = y.top / content
        if factor.degrees()[0] > 0 or x.top.gcd(factor).degrees() != factor.degrees():
            raise NotPolynomialError("the formula divides by t")
        return self._multiply(_Ratio(x.top / factor, x.bottom), _Ratio(y.bottom, content))

    def power(self, base: _Ratio, exponent: _Ratio, fixed: Exact | None) -> _Ratio:
        assert isinstance(fixed, Fraction)
        power = reduce(self._multiply, [base] * abs(fixed.numerator), _Ratio(_ONE))
        return power if fixed >= 0 else self.quotient(_Ratio(_ONE), power)


def coefficients_in_t(p: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Return the coefficients of 1, t, t², …; the zero polynomial has one."""
    rows: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(max(p.degrees()[1], 0) + 1)]
    for (i, j, k), c in p.terms():
        rows[j][i, 0, k] = c
    return [RING.from_dict(row) for row in rows]
