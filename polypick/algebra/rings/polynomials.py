"""The ring of polynomials in t over surds and symbols, and the ring of their sizes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from polypick import limits
from polypick.algebra.conversions import Exact, from_sympy, to_fmpq, to_sympy
from polypick.algebra.rings.expansion import ONE, VARIABLE, Arithmetic, Expansion
from polypick.algebra.signs import known_sign
from polypick.errors import InputError
from polypick.precision import exclusive
from polypick.syntax.budget import magnitude, require_degree, require_magnitude, scaled
from polypick.syntax.ring import DIVISION_BY_ZERO, Ring

if TYPE_CHECKING:
    import sympy

_NOT_POLYNOMIAL = "the formula is not a polynomial in t"


class Size(NamedTuple):
    """The degree and the logarithms of the longest numerator and denominator, as written."""

    degree: int
    top: float = 0
    bottom: float = 0

    @classmethod
    def of_rational(cls, value: fmpq) -> Size:
        """Return the size of a rational number."""
        return cls(0, magnitude(value.p), magnitude(value.q))

    @classmethod
    def of_constant(cls, constant: Expansion) -> Size:
        """Return the size of the longest weights in a constant."""
        weights = [part[0] for part in constant.parts.values()] or [fmpq(0)]
        return cls(0, max(magnitude(w.p) for w in weights), max(magnitude(w.q) for w in weights))


_SIZE_OF_VARIABLE = Size(1)


class Sizes(Ring[Size]):
    """Low estimates, which refuse early what is too large or no polynomial."""

    def constant(self, value: Exact) -> Size:
        return Size.of_constant(Expansion.of_sympy(to_sympy(value)))

    def symbol(self, name: str) -> Size:
        return _SIZE_OF_VARIABLE

    def sum(self, terms: list[Size]) -> Size:
        return Size(*map(max, zip(*set(terms), strict=True)))

    def negative(self, x: Size) -> Size:
        return x

    def product(self, factors: Iterable[Size]) -> Size:
        degrees, tops, bottoms = zip(*factors, strict=True)
        require_degree(sum(degree for degree in degrees if degree > 0))
        return _legal(Size(max(0, sum(degrees)), max(0, sum(tops)), max(0, sum(bottoms))))

    def reciprocal(self, divisor: Size) -> Size:
        return Size(-divisor.degree, -divisor.top, -divisor.bottom)

    def power(self, base: Size, exponent: Size, fixed: Exact | None) -> Size:
        if fixed is None:
            raise InputError(f"{_NOT_POLYNOMIAL}: t stands in an exponent; use 0, 1, 2, … there")
        if not isinstance(fixed, Fraction) or fixed.denominator != 1 or fixed.numerator < 0:
            raise InputError(
                f"{_NOT_POLYNOMIAL}: t may only be raised to 0, 1, 2, …; "
                "roots and negative powers are for constants"
            )
        n = fixed.numerator
        return _legal(Size(base.degree * n, scaled(base.top, n), scaled(base.bottom, n)))

    def call(self, name: str, arguments: list[Size]) -> Size:
        raise InputError(f"{_NOT_POLYNOMIAL}: t stands inside {name}; use powers of t only")


def _legal(size: Size) -> Size:
    require_degree(size.degree)
    require_magnitude(max(size.top, size.bottom))
    return size


class Polynomials(Arithmetic, Ring[Expansion]):
    """Polynomials in t, for a formula that `Sizes` has passed. Each step is guarded as well."""

    def __init__(self, in_t: Mapping[str, Expansion]) -> None:
        super().__init__()
        self._in_t = in_t
        self._roots: dict[tuple[Exact, int], Expansion] = {}

    def constant(self, value: Exact) -> Expansion:
        expression = to_sympy(value)
        if not expression.is_Symbol:
            self.budget.spend_on_surds(2)
        return Expansion.of_sympy(to_sympy(from_sympy(expression)))

    def symbol(self, name: str) -> Expansion:
        return self._in_t.get(name, VARIABLE)

    def negative(self, x: Expansion) -> Expansion:
        return -x

    def reciprocal(self, divisor: Expansion) -> Expansion | None:
        return None if divisor.degree else self._reciprocal(divisor.coefficient(0))

    def quotient(self, dividend: Expansion, divisor: Expansion) -> Expansion:
        divide = self.exact_quotient if divisor.is_rational else self._long_division
        if (quotient := divide(dividend, divisor)) is None:
            message = "this division leaves a remainder; divide by a constant or by a factor"
            raise InputError(f"{_NOT_POLYNOMIAL}: {message}")
        return quotient

    def power(self, base: Expansion, exponent: Expansion, fixed: Exact | None) -> Expansion:
        value = exponent.coefficient(0)
        if not isinstance(value, Fraction):
            if value.is_number:
                raise InputError("an exponent must be rational, such as 3 or (1/2)")
            _require_small_exponent(value)
            return self.constant(to_sympy(base.coefficient(0)) ** value)
        if value.denominator > 1:
            base = self._root(base.coefficient(0), value.denominator)
        if value.numerator < 0:
            base = self._reciprocal(base.coefficient(0))
        return self.whole_power(base, abs(value.numerator))

    def sympy_call(self, function: sympy.FunctionClass, arguments: list[Expansion]) -> Expansion:
        values = [to_sympy(argument.coefficient(0)) for argument in arguments]
        if function.__name__ == "exp":
            _require_small_exponent(values[0])
        return self.constant(function(*values, evaluate=False))

    def _long_division(self, dividend: Expansion, divisor: Expansion) -> Expansion | None:
        # Nested roots can hide a zero, so only `known_sign` says what cancels.
        degree = divisor.degree
        while degree and known_sign(divisor.coefficient(degree)) == 0:
            degree -= 1
        reciprocal = self._reciprocal(divisor.coefficient(degree))
        terms = []
        for shift in range(dividend.degree - degree, -1, -1):
            leading = self.constant(dividend.coefficient(shift + degree))
            terms.append(self.multiply(leading._replace(shift=shift), reciprocal))
            dividend = self.sum([dividend, -self.multiply(terms[-1], divisor)])
        if any(known_sign(dividend.coefficient(power)) != 0 for power in range(degree)):
            return None
        return self.sum(terms)

    @exclusive
    def _reciprocal(self, value: Exact) -> Expansion:
        if known_sign(value) == 0:
            raise InputError(DIVISION_BY_ZERO)
        if isinstance(value, Fraction):
            return Expansion.of_rational(1 / to_fmpq(value))
        import sympy

        self.budget.spend_on_surds(10)
        # Clearing a denominator of its roots multiplies their number, so do it only for a few.
        roots = value.atoms(sympy.Pow)
        are_plain = all(x.base.is_Integer and x.base < 10**30 and 2 * x.exp == 1 for x in roots)
        if value.is_number and value.is_Add and len(roots) <= 3 and are_plain:
            self.budget.spend_on_surds(50)
            return self.constant(sympy.radsimp(1 / value))
        return self.constant(1 / value)

    def _root(self, value: Exact, index: int) -> Expansion:
        if (value, index) not in self._roots:
            self._roots[value, index] = self._new_root(value, index)
        return self._roots[value, index]

    def _new_root(self, value: Exact, index: int) -> Expansion:
        sign = known_sign(value)
        if sign == -1:
            raise InputError(
                "this is a root of a negative number; coefficients must be real, "
                "so put any minus sign outside the root"
            )
        if sign == 0 or value == 1:
            return ONE if sign else Expansion({})
        limits.require_within("the index of a root", index, limits.ROOT_INDEX)
        if isinstance(value, Fraction):
            rational = to_fmpq(value)
            root = fmpq(rational.p.root(index), rational.q.root(index))
            if root**index == rational:
                return Expansion.of_rational(root)
        import sympy

        radicand = to_sympy(value)
        inner = (x.exp.q for x in radicand.atoms(sympy.Pow) if x.exp.is_Rational)
        limits.require_within(
            "the index of a root", index * max(inner, default=1), limits.ROOT_INDEX
        )
        longest = max(
            (magnitude(x.p) + magnitude(x.q) for x in radicand.atoms(sympy.Rational)), default=0
        )
        self.budget.spend_on_radicand(longest * (index - 1))
        # The cost of SymPy's own reasoning grows quickly with the depth of nested roots.
        self.budget.spend_on_surds(len(radicand.atoms(sympy.Pow)) ** 3)
        return self.constant(radicand ** sympy.Rational(1, index))


def _require_small_exponent(exponent: sympy.Expr) -> None:
    """Refuse large multiples: SymPy multiplies out x^n in both x^(a + n) and exp(n log x)."""
    for weight in exponent.as_coefficients_dict().values():
        require_degree(abs(int(weight)))
