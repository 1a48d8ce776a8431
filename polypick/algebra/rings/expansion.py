"""Arithmetic on expanded polynomials, in FLINT, with surds and symbols carried alongside."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

from flint import fmpq, fmpq_poly

from polypick.algebra.conversions import Exact, to_fraction, to_sympy
from polypick.syntax.budget import (
    Budget,
    magnitude,
    require_degree,
    require_magnitude,
    require_short,
    scaled,
)

if TYPE_CHECKING:
    import sympy

T = TypeVar("T")
_Unit: TypeAlias = "sympy.Expr"  # or the integer 1
_Shifted: TypeAlias = tuple[fmpq_poly, int]

# Measured costs for each bit of the result, as multiples of the cost of an addition.
_PRODUCT_WEIGHT = 40
_BINOMIAL_WEIGHT = 2


class Expansion(NamedTuple):
    """The polynomial t^shift · Σ unit · parts[unit], in which no part is zero.

    A unit is 1 or a SymPy product of surds and symbols. The shift keeps c·t^k one number long.
    """

    parts: dict[_Unit, fmpq_poly]
    shift: int = 0

    @classmethod
    def of_rational(cls, value: fmpq) -> Expansion:
        """Return a rational constant."""
        return cls({1: fmpq_poly([value])} if value else {})

    @classmethod
    def of_sympy(cls, expanded: sympy.Expr) -> Expansion:
        """Return an expanded SymPy expression as a constant."""
        terms = expanded.as_coefficients_dict().items()
        return cls(
            {
                1 if unit == 1 else unit: fmpq_poly([fmpq(int(weight.p), int(weight.q))])
                for unit, weight in terms
                if weight
            }
        )

    @property
    def degree(self) -> int:
        """The degree, and 0 for the zero polynomial."""
        return self.shift + max(map(len, self.parts.values())) - 1 if self.parts else 0

    @property
    def is_rational(self) -> bool:
        """Whether no surd or symbol occurs."""
        return len(self.parts) == (1 in self.parts)

    def coefficient(self, power: int) -> Exact:
        """Return the coefficient of t^power."""
        if power < self.shift:
            return Fraction(0)
        return combination({unit: part[power - self.shift] for unit, part in self.parts.items()})

    def __neg__(self) -> Expansion:
        return Expansion({unit: -part for unit, part in self.parts.items()}, self.shift)


ONE = Expansion.of_rational(fmpq(1))
VARIABLE = Expansion(ONE.parts, 1)
COMPLEMENT = Expansion({1: fmpq_poly([1, -1])})


def combination(weights: dict[_Unit, fmpq]) -> Exact:
    """Return Σ weight · unit."""
    if not any(weight for unit, weight in weights.items() if unit != 1):
        return to_fraction(weights.get(1, fmpq(0)))
    import sympy

    return sympy.Add(*(to_sympy(to_fraction(weight)) * unit for unit, weight in weights.items()))


def _bits(part: fmpq_poly) -> int:
    return max(part.numer().height_bits(), part.denom().bit_length())


def _checked(part: fmpq_poly) -> fmpq_poly:
    """Return the part, after a cheap test of its length; `coefficients` makes the full one."""
    require_short(part[len(part) - 1] if part else fmpq(0))
    return part


class _Pairwise(Generic[T]):
    """Combines operands in pairs as they come, so both sides of a step are about equally long."""

    def __init__(self, operation: Callable[[T, T], T]) -> None:
        self._operation = operation
        self._pending: list[T] = []
        self._count = 0

    def take(self, operand: T) -> None:
        self._count += 1
        for _ in range((self._count & -self._count).bit_length() - 1):
            operand = self._operation(self._pending.pop(), operand)
        self._pending.append(operand)

    def result(self) -> T:
        return reduce(self._operation, reversed(self._pending))


class Arithmetic:
    """Sums, products and powers of expansions, paid for from one budget."""

    def __init__(self) -> None:
        self.budget = Budget()
        self._unit_products: dict[tuple[_Unit, _Unit], Expansion] = {}

    def sum(self, terms: Iterable[Expansion]) -> Expansion:
        """Return the sum."""
        groups: dict[_Unit, _Pairwise[_Shifted]] = defaultdict(lambda: _Pairwise(self._add))
        for term in terms:
            for unit, part in term.parts.items():
                groups[unit].take((part, term.shift))
        totals = {unit: group.result() for unit, group in groups.items()}
        shift = min((own for part, own in totals.values() if part), default=0)
        parts = {unit: part.left_shift(own - shift) for unit, (part, own) in totals.items() if part}
        return Expansion(parts, shift)

    def _add(self, a: _Shifted, b: _Shifted) -> _Shifted:
        (low, shift), (high, high_shift) = (a, b) if a[1] <= b[1] else (b, a)
        # One operand stands for both, since measuring one costs as much as adding it.
        common = low.denom().lcm(high.denom())
        self.budget.spend(max(len(low), len(high)), _bits(low) + 2 * common.bit_length())
        return _checked(low + high.left_shift(high_shift - shift)), shift

    def product(self, factors: Iterable[Expansion]) -> Expansion:
        """Return the product."""
        pairwise = _Pairwise(self.multiply)
        for factor in factors:
            pairwise.take(factor)
        return pairwise.result()

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        """Return a·b."""
        require_degree(a.degree + b.degree)
        shift = a.shift + b.shift
        if not a.parts or not b.parts:
            return Expansion({})
        if a.is_rational and b.is_rational:
            return Expansion({1: self._multiply_parts(a.parts[1], b.parts[1])}, shift)
        # A product of units that is already known costs about a twentieth of a new one.
        self.budget.spend_on_surds(len(a.parts) * len(b.parts) / 20)
        terms = []
        for left, p in a.parts.items():
            for right, q in b.parts.items():
                units, product = self._multiply_units(left, right), self._multiply_parts(p, q)
                terms.append(Expansion({u: product * w for u, w in units.parts.items()}, shift))
        return self.sum(terms)

    def _multiply_parts(self, p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
        shorter, longer = sorted((_bits(p), _bits(q)))
        weight = min(len(p), len(q), _PRODUCT_WEIGHT) + min(shorter // 600, _PRODUCT_WEIGHT)
        self.budget.spend(len(p) + len(q) - 1, shorter + longer, weight)
        return _checked(p * q)

    def _multiply_units(self, left: _Unit, right: _Unit) -> Expansion:
        if left == 1 or right == 1:
            return Expansion({right if left == 1 else left: ONE.parts[1]})
        if (left, right) not in self._unit_products:
            self.budget.spend_on_surds(1)
            if (length := _radicand_length(left) + _radicand_length(right)) > 10:
                self.budget.spend_on_radicand(length)
            product = left * right
            for base, exponent in product.as_powers_dict().items():
                if getattr(exponent, "is_Rational", False):
                    whole = abs(int(exponent))
                    require_degree(whole)
                    if base.is_Add:  # under a root or in a denominator; SymPy multiplies it out
                        self.budget.spend_on_surds(math.comb(whole + len(base.args), whole))
            self._unit_products[left, right] = Expansion.of_sympy(product.expand())
            self._unit_products[right, left] = self._unit_products[left, right]
        return self._unit_products[left, right]

    def whole_power(self, base: Expansion, exponent: int) -> Expansion:
        """Return a power with a whole exponent from 0 up."""
        if exponent == 0 or not base.parts:
            return base if exponent else ONE
        require_degree(base.degree * exponent)
        if base.is_rational:
            return Expansion({1: self._raise_part(base.parts[1], exponent)}, base.shift * exponent)
        result = base
        for bit in f"{exponent:b}"[1:]:
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, base)
        return result

    def _raise_part(self, part: fmpq_poly, exponent: int) -> fmpq_poly:
        if part in (1, -1):
            return part ** (exponent % 2)
        norm = sum(map(abs, part.numer().coeffs()))
        logarithm = scaled(max(magnitude(norm), magnitude(part.denom())), exponent)
        if len(part) == 1:
            require_magnitude(logarithm)
        bits = int(logarithm * 10 / 3)
        weight = _BINOMIAL_WEIGHT + bits // 3000 if len(part) == 2 else _PRODUCT_WEIGHT
        self.budget.spend((len(part) - 1) * exponent + 1, bits, weight)
        return _checked(part**exponent)

    def exact_quotient(self, dividend: Expansion, divisor: Expansion) -> Expansion | None:
        """Return the quotient by a rational polynomial, or None if that leaves a remainder."""
        common = min(dividend.shift, divisor.shift)
        q = divisor.parts[1].left_shift(divisor.shift - common)
        quotients = {}
        for unit, part in dividend.parts.items():
            p = part.left_shift(dividend.shift - common)
            self.budget.spend(len(p), _bits(p) + _bits(q), _PRODUCT_WEIGHT)
            # A quotient with a remainder can have enormous coefficients, so test first.
            if p.gcd(q).degree() < q.degree():
                return None
            quotients[unit] = p // q
        return Expansion(quotients)

    def coefficients(self, terms: Iterable[Expansion]) -> list[Exact]:
        """Return the power coefficients of a sum, each within the limit on digits."""
        rows: dict[int, dict[_Unit, fmpq]] = defaultdict(dict)

        def record(term: Expansion) -> None:
            for unit, part in term.parts.items():
                for power, weight in enumerate(part.coeffs(), term.shift):
                    rows[power][unit] = require_short(rows[power].get(unit, 0) + weight)

        def longer_terms() -> Iterator[Expansion]:
            # Single powers are recorded one by one, which spares them a long common denominator.
            for term in terms:
                if term.degree == term.shift:
                    record(term)
                else:
                    yield term

        record(self.sum(longer_terms()))
        self.budget.spend_on_surds(sum(sum(map(bool, row.values())) // 4 for row in rows.values()))
        return [combination(rows[power]) for power in range(max(rows, default=0) + 1)]


def _radicand_length(unit: _Unit) -> float:
    """Return a bound on the logarithm of what a unit puts under a root in a product."""
    powers = unit.as_powers_dict().items()
    return sum(
        magnitude(base.p) * (exponent.q - 1)
        for base, exponent in powers
        if base.is_Integer and getattr(exponent, "is_Rational", False)
    )
