"""Polynomials on [0, 1] in the Bernstein basis (Guillotte and Perron 2016, section 2)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from polypick import limits
from polypick.algebra.isolation import Root
from polypick.algebra.number_field import isolate
from polypick.algebra.numbers import (
    Exact,
    exact,
    is_sympy,
    to_fmpq,
    to_fraction,
    to_sympy,
    to_text,
    whole_number,
)
from polypick.algebra.rings.expander import Expander
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.syntax.formula import read_in_t

if TYPE_CHECKING:
    import sympy


class Bernstein:
    """A polynomial on [0, 1], given by its exact coefficients in the Bernstein basis.

    With m + 1 coefficients it is Σ cₖ C(m, k) tᵏ (1 − t)ᵐ⁻ᵏ. It cannot be changed, and nothing is
    rounded: ``+``, ``-``, ``*``, ``**`` and division by a constant are exact. Two polynomials are
    equal when they are the same function, whatever the degrees of their bases.

    Parameters
    ----------
    coefficients : iterable
        The numbers c₀, …, cₘ: integers, fractions, text such as ``"sqrt(2)/2"``, or SymPy
        expressions, which may hold symbols. A float means the decimal that it prints as.

    Raises
    ------
    InputError
        If there is no coefficient, or one is not a finite real number.

    Examples
    --------
    >>> import polypick as pp
    >>> p = pp.Bernstein([1, "-1/2", 1])
    >>> p("1/2"), p.elevate(3)
    (Fraction(1, 4), Bernstein([1, 0, 0, 1]))
    >>> p.power
    (Fraction(1, 1), Fraction(-3, 1), Fraction(3, 1))
    """

    _op_priority = 11.0  # above SymPy's, so that sqrt(2) * p is a Bernstein polynomial too

    def __init__(self, coefficients: Iterable[object]) -> None:
        self.coefficients = _exact_list(coefficients)
        self.degree = len(self.coefficients) - 1

    @classmethod
    def from_power(cls, coefficients: Iterable[object], degree: int | None = None) -> Bernstein:
        """Return a₀ + a₁t + …, in the basis of the given degree (by default its own).

        Parameters
        ----------
        coefficients : iterable
            The exact numbers a₀, a₁, …, from the constant term up.
        degree : int, optional
            The degree of the basis, no lower than the polynomial's own.
        """
        power = _trimmed(_exact_list(coefficients))
        least = len(power) - 1
        polynomial = cls.__new__(cls)
        polynomial.power = power
        polynomial.degree = least if degree is None else whole_number(degree, "the degree", least)
        return polynomial

    @classmethod
    def from_flint(cls, polynomial: fmpq_poly, degree: int | None = None) -> Bernstein:
        """Return a FLINT polynomial in the basis of the given degree (by default its own).

        Parameters
        ----------
        polynomial : flint.fmpq_poly
            A polynomial with rational coefficients.
        degree : int, optional
            The degree of the basis, no lower than the polynomial's own.
        """
        return cls.from_power([to_fraction(a) for a in polynomial.coeffs()] or [0], degree)

    @classmethod
    def approximation(cls, f: Callable[[Fraction], object], degree: int) -> Bernstein:
        """Return the polynomial whose coefficients are f(k/m), with k/m passed as a ``Fraction``.

        Parameters
        ----------
        f : callable
            A function on [0, 1] that returns exact numbers.
        degree : int
            The degree m, from 1 up.
        """
        m = whole_number(degree, "the degree", 1)
        return cls(f(Fraction(k, m)) for k in range(m + 1))

    degree: int
    """The degree of the basis, which may be above `true_degree`."""

    # A polynomial is built from one of the two bases; the other is computed when asked for.
    @cached_property
    def coefficients(self) -> tuple[Exact, ...]:
        """The Bernstein coefficients c(0, m), …, c(m, m)."""
        return _apply_linear(lambda power: _power_to_bernstein(power, self.degree), self.power)

    @cached_property
    def power(self) -> tuple[Exact, ...]:
        """The coefficients of 1, t, t², …, without trailing zeros."""
        return _trimmed(_apply_linear(_bernstein_to_power, self.coefficients))

    def __setattr__(self, name: str, value: object) -> None:
        if "degree" in self.__dict__:
            raise AttributeError("a Bernstein polynomial is immutable")
        self.__dict__[name] = value

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Bernstein polynomial is immutable")

    @property
    def true_degree(self) -> int:
        """The highest power of t that occurs, and 0 for the zero polynomial."""
        return len(self.power) - 1

    @property
    def is_rational(self) -> bool:
        """Whether every coefficient is a `Fraction`."""
        return _all_rational(self.__dict__.get("power") or self.coefficients)

    def to_flint(self) -> fmpq_poly:
        """Return a rational polynomial as FLINT's type."""
        if not self.is_rational:
            raise InputError("this needs a polynomial with rational coefficients")
        return fmpq_poly([to_fmpq(a) for a in self.power])

    def to_sympy(self, variable: sympy.Expr | None = None) -> sympy.Expr:
        """Return the polynomial in the power basis, in the symbol ``t`` unless one is given.

        Parameters
        ----------
        variable : sympy.Expr, optional
            What stands for t.
        """
        import sympy

        from polypick.algebra.printing import printable

        t = sympy.Symbol("t") if variable is None else variable
        return printable(sympy.Add(*(to_sympy(a) * t**j for j, a in enumerate(self.power))))

    _sympy_ = to_sympy

    def __call__(self, t: object) -> Exact:
        """Return the exact value at t.

        Parameters
        ----------
        t : number or str
            Any exact number, such as ``"1/3"``; it may lie outside [0, 1].
        """
        point = exact(t)
        if isinstance(point, Fraction):
            return _apply_linear(lambda a: [fmpq_poly(a)(to_fmpq(point))], self.power)[0]
        value: Exact = Fraction(0)
        for a in reversed(self.power):
            value = exact(value * point + a)
        return value

    def __add__(self, other: object) -> Bernstein:
        term = _operand(other)
        m = max(self.degree, term.degree)
        pairs = zip(self.elevate(m).coefficients, term.elevate(m).coefficients, strict=True)
        return Bernstein(a + b for a, b in pairs)

    __radd__ = __add__

    def __neg__(self) -> Bernstein:
        return self * -1

    def __pos__(self) -> Bernstein:
        return self

    def __sub__(self, other: object) -> Bernstein:
        return -(-self + other)

    def __rsub__(self, other: object) -> Bernstein:
        return -self + other

    def __mul__(self, other: object) -> Bernstein:
        other = _operand(other)
        if other.degree == 0:
            return Bernstein(other.coefficients[0] * c for c in self.coefficients)
        degree = self.degree + other.degree
        if self.is_rational and other.is_rational:
            return Bernstein.from_flint(self.to_flint() * other.to_flint(), degree)
        product = [Fraction(0)] * (len(self.power) + len(other.power) - 1)
        for i, a in enumerate(self.power):
            for j, b in enumerate(other.power):
                product[i + j] += a * b
        return Bernstein.from_power(product, degree)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Bernstein:
        divisor, *higher = _operand(other)._values
        if higher:
            raise InputError("a polynomial can be divided by a constant only")
        if divisor == 0:
            raise ZeroDivisionError("division of a polynomial by zero")
        return self * (1 / _operand(other).power[0])

    def __pow__(self, exponent: int) -> Bernstein:
        n = whole_number(exponent, "the exponent")
        limits.require_within("the degree", max(self.degree, 1) * n, limits.FORMULA_DEGREE)
        if n < 2:
            return self if n else Bernstein([1])
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def derivative(self, order: int = 1) -> Bernstein:
        """Return the derivative, in a basis lower by `order` (Proposition 2.2).

        Parameters
        ----------
        order : int, default 1
            How many times to differentiate.
        """
        result, order = self, whole_number(order, "the order")
        if 0 < order <= self.degree and "coefficients" in self.__dict__ and self.is_rational:
            values = list(map(to_fmpq, self.coefficients))
            for m in range(self.degree, self.degree - order, -1):
                values = [m * (b - a) for a, b in pairwise(values)]
            return Bernstein(map(to_fraction, values))
        for _ in range(min(order, self.degree + 1)):
            m = result.degree
            if m == 0:
                result = Bernstein([0])
            elif "coefficients" in result.__dict__:
                result = Bernstein(m * (b - a) for a, b in pairwise(result.coefficients))
            else:
                power = [j * a for j, a in enumerate(result.power)][1:]
                result = Bernstein.from_power(power or [0], m - 1)
        return result

    def antiderivative(self) -> Bernstein:
        """Return the integral from 0 to t (Proposition 2.1)."""
        sums = accumulate(self.coefficients, initial=Fraction(0))
        return Bernstein(total / (self.degree + 1) for total in sums)

    def integral(self, low: object = 0, high: object = 1) -> Exact:
        """Return the integral from `low` to `high`.

        Parameters
        ----------
        low, high : number or str, default 0 and 1
            The exact limits of integration.
        """
        primitive = self.antiderivative()
        return exact(primitive(high) - primitive(low))

    def elevate(self, degree: int) -> Bernstein:
        """Return the same polynomial in the basis of a degree at least as high.

        Parameters
        ----------
        degree : int
            The degree of the new basis.
        """
        if whole_number(degree, "the degree", self.degree) == self.degree:
            return self
        return Bernstein.from_power(self.power, degree)

    def reduce(self) -> Bernstein:
        """Return the same polynomial in the basis of its true degree."""
        return self if self.true_degree == self.degree else Bernstein.from_power(self.power)

    def reflect(self) -> Bernstein:
        """Return t ↦ p(1 − t)."""
        return Bernstein(reversed(self.coefficients))

    def restrict(self, low: object, high: object) -> Bernstein:
        """Return the piece on [low, high], stretched to [0, 1].

        Parameters
        ----------
        low, high : number or str
            The exact points that go to 0 and to 1.
        """
        start = exact(low)
        width = exact(exact(high) - start)
        if _all_rational([start, width]):
            line = fmpq_poly([to_fmpq(start), to_fmpq(width)])
            power = _apply_linear(lambda a: _padded(fmpq_poly(a)(line), len(a)), self.power)
            return Bernstein.from_power(power, self.degree)
        piece = Bernstein([self.power[-1]])
        for a in reversed(self.power[:-1]):
            piece = piece * Bernstein([start, high]) + a
        return piece.elevate(self.degree)

    def subdivide(self, at: object = Fraction(1, 2)) -> tuple[Bernstein, Bernstein]:
        """Return the pieces on [0, at] and [at, 1], each stretched to [0, 1].

        Parameters
        ----------
        at : number or str, default 1/2
            The exact point at which to cut.
        """
        return self.restrict(0, at), self.restrict(at, 1)

    @cached_property
    def _values(self) -> tuple[Exact | Root, ...]:
        """`power`, with one spelling for each algebraic number."""
        return self.power if self.is_rational else _trimmed(tuple(map(_by_value, self.power)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return NotImplemented
        try:
            q = _operand(other)
        except InputError:
            return NotImplemented
        return self.power == q.power or self._values == q._values

    def __hash__(self) -> int:
        return hash(self._values if len(self._values) > 1 else self._values[0])

    def __repr__(self) -> str:
        texts = map(to_text, self.coefficients)
        shown = (text if text.lstrip("-").isdigit() else repr(text) for text in texts)
        return f"Bernstein([{', '.join(shown)}])"

    def _repr_latex_(self) -> str:
        from polypick.algebra.printing import to_latex

        return f"${to_latex(self.to_sympy(), 'rev-lex')}$"


def _operand(value: object) -> Bernstein:
    """Return a polynomial, a number or a SymPy expression, in which t is the variable."""
    if isinstance(value, Bernstein):
        return value
    if is_sympy(value) and any(str(x) == "t" for x in to_sympy(value).free_symbols):
        return Bernstein.from_power(Expander().power_coefficients(read_in_t(value)))
    return Bernstein([value])


def _by_value(number: Exact) -> Exact | Root:
    try:
        return number if isinstance(number, Fraction) else isolate(number).simplify()
    except InputError:  # symbols, π and numbers past the limits are compared as written
        return number


def _exact_list(values: Iterable[object]) -> tuple[Exact, ...]:
    if isinstance(values, str | bytes | set | frozenset | dict) or not isinstance(values, Iterable):
        raise InputError(f"coefficients must be a list of numbers, not {values!r:.40}")
    result = tuple(map(exact, values))
    if not result:
        raise InputError("a polynomial needs at least one coefficient")
    return result


def _all_rational(values: Iterable[Exact]) -> bool:
    return all(isinstance(value, Fraction) for value in values)


def _trimmed(power: tuple[Exact, ...]) -> tuple[Exact, ...]:
    length = len(power)
    while length > 1 and power[length - 1] == 0:
        length -= 1
    return power[:length]


def _padded(polynomial: fmpq_poly, length: int) -> list[fmpq]:
    return [polynomial[j] for j in range(length)]


def _binomials(n: int) -> list[int]:
    return list(accumulate(range(n), lambda b, k: b * (n - k) // (k + 1), initial=1))


def _shift_reversed(values: list[fmpq], step: int) -> list[fmpq]:
    """Return the coefficients of Σ vⱼ xʲ (1 + step·x)^(n − j), by one fast Taylor shift."""
    return _padded(fmpq_poly(values[::-1])(fmpq_poly([step, 1])), len(values))[::-1]


def _power_to_bernstein(power: list[fmpq], degree: int) -> list[fmpq]:
    scaled = _shift_reversed(power + [fmpq(0)] * (degree + 1 - len(power)), 1)
    return [s / b for s, b in zip(scaled, _binomials(degree), strict=True)]


def _bernstein_to_power(coefficients: list[fmpq]) -> list[fmpq]:
    binomials = _binomials(len(coefficients) - 1)
    return _shift_reversed([c * b for c, b in zip(coefficients, binomials, strict=True)], -1)


def _apply_linear(
    linear_map: Callable[[list[fmpq]], list[fmpq]], values: Sequence[Exact]
) -> tuple[Exact, ...]:
    """Apply a rational linear map; surds and symbols pass through it one monomial at a time."""
    if _all_rational(values):
        return tuple(map(to_fraction, linear_map([to_fmpq(value) for value in values])))
    import sympy

    parts: dict[object, list[fmpq]] = defaultdict(lambda: [fmpq(0)] * len(values))
    for index, value in enumerate(values):
        for term in sympy.Add.make_args(to_sympy(value)):
            weight, monomial = term.as_coeff_Mul()
            parts[monomial][index] += fmpq(int(weight.p), int(weight.q))
    images = [
        [to_sympy(to_fraction(weight)) * monomial for weight in linear_map(vector)]
        for monomial, vector in parts.items()
    ]
    return tuple(exact(sympy.Add(*terms)) for terms in zip(*images, strict=True))
