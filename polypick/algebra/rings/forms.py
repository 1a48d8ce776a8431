"""The ring of homogeneous polynomials in w1, …, wd, where the weights sum to 1."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import comb, lcm
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from polypick.algebra.conversions import (
    Exact,
    is_sympy,
    to_fmpq,
    to_fraction,
    to_text,
    whole_number,
)
from polypick.algebra.rings.expander import Expander
from polypick.errors import InputError
from polypick.limits import SIMPLEX_COEFFICIENTS, require_simplex_size
from polypick.syntax.budget import Budget, magnitude, require_degree, require_magnitude, scaled
from polypick.syntax.formula import Formula, read_formula, symbols_in
from polypick.syntax.ring import DIVISION_BY_ZERO, Ring
from polypick.syntax.spellings import plain_text
from polypick.syntax.tree import pointing_into

if TYPE_CHECKING:
    import sympy

WEIGHT = re.compile(r"w_?([1-9][0-9]{0,17})")
_NOT_POLYNOMIAL = "the formula is not a polynomial in the weights"
_PRODUCT_WEIGHT = 40


def ring(dim: int) -> fmpq_mpoly_ctx:
    """Return FLINT's ring of rational polynomials in w1, …, wd."""
    return fmpq_mpoly_ctx.get(tuple(f"w{i + 1}" for i in range(dim)), "lex")


def rational(number: Exact) -> Fraction:
    """Return a number that is a `Fraction`, and refuse any other."""
    if not isinstance(number, Fraction):
        raise InputError(f"numbers on the simplex must be rational, and {to_text(number)} is not")
    return number


def highest_index(source: object) -> int:
    """Return the highest i such that wi stands in a formula, or 0."""
    if isinstance(source, str):
        with pointing_into(source):
            return max(map(int, WEIGHT.findall(plain_text(source))), default=0)
    found = map(WEIGHT.fullmatch, symbols_in(source) if is_sympy(source) else ())
    return max((int(match[1]) for match in found if match), default=0)


def read_in_weights(source: str | sympy.Expr, dim: int | None) -> tuple[Formula, int]:
    """Return a formula in w1, …, wd, and d, which is by default the highest index or 2."""
    highest = highest_index(source)
    dim = max(highest, 2) if dim is None else whole_number(dim, "the dimension", 2)
    if highest > dim:
        raise InputError(f"the formula has w{highest}, so its dimension is at least {highest}")
    require_simplex_size(dim, 0)
    return read_formula(source, ring(dim).names()), dim


def homogeneous(formula: Formula, dim: int) -> fmpq_mpoly:
    """Return a homogeneous polynomial that equals the formula on the simplex."""
    expander = Expander()
    degree = expander.expand(formula, _Degrees())
    require_simplex_size(dim, degree)
    require_degree(degree)
    return expander.expand(formula, _Forms(dim, expander.budget)).terms


class _Degrees(Ring[int]):
    """Degrees as written, which refuse what is no polynomial. Only a constant has degree 0."""

    def constant(self, value: Exact) -> int:
        return 0

    def symbol(self, name: str) -> int:
        return 1

    def sum(self, terms: list[int]) -> int:
        return max(terms)

    def product(self, factors: Iterable[int]) -> int:
        return sum(factors)

    def quotient(self, dividend: int, divisor: int) -> int:
        if divisor:
            raise InputError(f"{_NOT_POLYNOMIAL}: divide by constants only")
        return dividend

    def power(self, base: int, exponent: int, fixed: Exact | None) -> int:
        if fixed is None or rational(fixed).denominator != 1 or fixed < 0:
            self.call("a power", [base])
        # The base is expanded even if its exponent is 0.
        return min(base * max(int(fixed), 1), 10**18)

    def call(self, name: str, arguments: list[int]) -> NoReturn:
        raise InputError(f"{_NOT_POLYNOMIAL}: a weight may only be raised to 0, 1, 2, …")


class _Form(NamedTuple):
    """A form; times `denominator`, its terms are whole, of total size ≤ `norm`."""

    terms: fmpq_mpoly
    degree: int
    denominator: int = 1
    norm: int = 1


class _Forms(Ring[_Form]):
    """Keeps each step homogeneous, so that none has more terms than the result may have."""

    def __init__(self, dim: int, budget: Budget) -> None:
        self._ring, self._budget = ring(dim), budget
        self._variables = dict(zip(self._ring.names(), self._ring.gens(), strict=True))
        self._total = _Form(sum(self._ring.gens(), self._ring.constant(0)), 1, norm=dim)

    def constant(self, value: Exact) -> _Form:
        x = rational(value)
        return _Form(self._ring.constant(to_fmpq(x)), 0, x.denominator, abs(x.numerator))

    def symbol(self, name: str) -> _Form:
        return _Form(self._variables[name], 1)

    def sum(self, terms: list[_Form]) -> _Form:
        layers: dict[int, list[_Form]] = defaultdict(list)
        for term in terms:
            layers[term.degree].append(term)
        total = self._add(layers[min(layers)])
        for degree in range(total.degree + 1, max(layers) + 1):
            total = self._add([self._multiply(total, self._total), *layers[degree]])
        return total

    def negative(self, x: _Form) -> _Form:
        return x._replace(terms=-x.terms)

    def product(self, factors: Iterable[_Form]) -> _Form:
        return reduce(self._multiply, factors)

    def reciprocal(self, divisor: _Form) -> _Form:
        if divisor.terms.is_zero():
            raise InputError(DIVISION_BY_ZERO)
        return self.constant(to_fraction(1 / divisor.terms.leading_coefficient()))

    def power(self, base: _Form, exponent: _Form, fixed: Exact | None) -> _Form:
        n = int(fixed or 0)
        logarithm = scaled(magnitude(max(base.norm, base.denominator)), n)
        self._pay(comb(len(base.terms) + n, n), logarithm, len(base.terms))
        return _Form(base.terms**n, base.degree * n, base.denominator**n, base.norm**n)

    def _add(self, forms: list[_Form]) -> _Form:
        if len(forms) == 1:
            return forms[0]
        a, b = self._add(forms[: len(forms) // 2]), self._add(forms[len(forms) // 2 :])
        common = lcm(a.denominator, b.denominator)
        norm = a.norm * (common // a.denominator) + b.norm * (common // b.denominator)
        self._pay(len(a.terms) + len(b.terms), magnitude(max(norm, common)), 1)
        return _Form(a.terms + b.terms, a.degree, common, norm)

    def _multiply(self, a: _Form, b: _Form) -> _Form:
        denominator, norm = a.denominator * b.denominator, a.norm * b.norm
        shorter, longer = sorted((len(a.terms), len(b.terms)))
        self._pay(shorter * longer, magnitude(max(norm, denominator)), shorter)
        return _Form(a.terms * b.terms, a.degree + b.degree, denominator, norm)

    def _pay(self, length: int, logarithm: float, weight: int) -> None:
        require_magnitude(logarithm)
        length, weight = min(length, SIMPLEX_COEFFICIENTS), min(weight, _PRODUCT_WEIGHT)
        self._budget.spend(length, int(logarithm * 10 / 3), weight)
