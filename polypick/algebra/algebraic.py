"""Real algebraic numbers: their arithmetic, their signs, their enclosures and their JSON form."""

from __future__ import annotations

import math
import numbers
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.conversions import polynomial_text
from polypick.algebra.isolation import Root, ends
from polypick.algebra.number_field import accurate_ball, ball_of, exact_sign, isolate
from polypick.algebra.numbers import Exact, exact, is_sympy, to_fraction, to_sympy, to_text
from polypick.algebra.root_arithmetic import (
    distinct_roots,
    of_conjugates,
    of_powers,
    of_products,
    of_sums,
    value_on,
    vanishing_factor,
)
from polypick.errors import InputError, LimitError
from polypick.limits import PRECISION_DIGITS, RADICAND_DIGITS, require_within
from polypick.precision import ball_bits

if TYPE_CHECKING:
    import sympy

_SHOWN_CHARACTERS = 100
# SymPy factors the coefficients of a root's polynomial, which may never end for longer ones.
_FACTORED_BITS = 80
_EXACT_KINDS = numbers.Rational | float | Decimal | fmpq | fmpz
_NUMERIC_FORMAT = re.compile(r"(.*?)(?:\.(\d+)|(?=[eEfFgG%]$))([eEfFgG%]?)")

Real: TypeAlias = "Fraction | AlgebraicNumber"
_Method: TypeAlias = Callable[["AlgebraicNumber", object], "Real | sympy.Expr"]


def _operators(
    own: Callable[[Real, Real], Real], in_sympy: Callable[[sympy.Expr, sympy.Expr], sympy.Expr]
) -> tuple[_Method, _Method]:
    """Return an operator's method and its reflection. With a SymPy operand, SymPy computes."""

    def apply(x: object, y: object) -> Real | sympy.Expr:
        if is_sympy(x) or is_sympy(y):
            return in_sympy(to_sympy(x), to_sympy(y))
        if not all(isinstance(z, _EXACT_KINDS | AlgebraicNumber) for z in (x, y)):
            return NotImplemented
        return own(_simplest(x), _simplest(y))

    return apply, lambda x, y: apply(y, x)


def _relation(holds: Callable[[float, float], bool]) -> Callable[[AlgebraicNumber, object], bool]:
    def method(self: AlgebraicNumber, other: object) -> bool:
        if not (
            is_sympy(other) or isinstance(other, numbers.Real | Decimal | fmpq | fmpz | type(self))
        ):
            return NotImplemented
        if isinstance(other, float) and not math.isfinite(other):
            return holds(0, other)
        try:
            return holds(self._root.compare(AlgebraicNumber.of(_unless_bool(other))._root), 0)
        except LimitError:
            raise
        except InputError:  # a symbol, π or an infinity, which its own library compares
            return NotImplemented

    return method


def _add(x: Real, y: Real) -> Real:
    return _combined(x, y, operator.add, of_sums)


def _multiply(x: Real, y: Real) -> Real:
    return _combined(x, y, operator.mul, of_products) if x and y else Fraction(0)


def _divide(x: Real, y: Real) -> Real:
    return _multiply(x, _reciprocal(y))


def _floor_divide(x: Real, y: Real) -> Real:
    return Fraction(math.floor(_divide(x, y)))


def _power(x: Real, exponent: Real) -> Real:
    if not isinstance(exponent, Fraction):
        raise InputError("an exponent must be rational; for any other power, use .to_sympy()")
    if exponent < 0:
        return _power(_reciprocal(x), -exponent)
    p, q = exponent.as_integer_ratio()
    if not x or not p:
        return Fraction(0 if p else 1)
    if q > 1 and x < 0:
        raise InputError("a fractional power of a negative number is not real")
    polynomial = of_powers(AlgebraicNumber.of(x).polynomial.to_flint(), p, q)
    return _root_of(polynomial, lambda: accurate_ball(_real(x), ctx.prec).root(q) ** p)


@dataclass(frozen=True, eq=False, repr=False)
class AlgebraicNumber:
    """A real algebraic number: the only root in [low, high] of a rational polynomial.

    Irrational answers, such as the ends of a parameter's region, come in this form. Arithmetic,
    comparison, rounding and formatting are exact, and a rational result is a ``Fraction``. To
    make one, use `AlgebraicNumber.of`; the constructor takes its arguments on trust.

    Parameters
    ----------
    polynomial : Bernstein
        A polynomial with rational coefficients, of which the number is a simple root.
    low, high : Fraction
        The ends of an interval that holds this root and no other.

    Examples
    --------
    >>> import polypick as pp
    >>> root = pp.AlgebraicNumber.of("sqrt(2)")
    >>> float(root), root.to_sympy(), root**2, 1 < root < 1.5
    (1.4142135623730951, sqrt(2), Fraction(2, 1), True)
    >>> f"{root:.25f}"
    '1.4142135623730950488016887'
    """

    polynomial: Bernstein
    low: Fraction
    high: Fraction
    _is_minimal: bool = field(default=False, kw_only=True)

    @classmethod
    def of(cls, value: object) -> AlgebraicNumber:
        """Return a real algebraic number given as a number, as text or in SymPy.

        Parameters
        ----------
        value : number, str or sympy.Expr
            A constant made of rationals, real radicals and ``CRootOf``.

        Raises
        ------
        InputError
            If the value holds a symbol, or a number such as π.

        Examples
        --------
        >>> import polypick as pp
        >>> pp.AlgebraicNumber.of("sqrt(3 + 2 sqrt(2))") - 1 == pp.AlgebraicNumber.of("sqrt(2)")
        True
        """
        if isinstance(value, AlgebraicNumber):
            return value
        x = exact(value)
        if isinstance(x, Fraction):
            return cls(Bernstein.from_power([-x, 1]), x, x)
        root = isolate(x)
        return cls(Bernstein.from_flint(root.polynomial), root.low, root.high)

    @property
    def _root(self) -> Root:
        return Root(self.polynomial.to_flint(), self.low, self.high)

    def refine(self, width: object) -> AlgebraicNumber:
        """Return the same number in an interval no wider than `width`.

        Parameters
        ----------
        width : number or str
            A positive rational number, such as ``"1e-30"``.
        """
        goal = exact(width)
        if not isinstance(goal, Fraction) or goal <= 0:
            raise InputError(f"the width must be a positive rational number, not {width!r:.40}")
        root = self._root.refine(goal)
        return replace(self, low=root.low, high=root.high)

    def simplify(self) -> Fraction | AlgebraicNumber:
        """Return a `Fraction` if the number is rational, else it with its minimal polynomial."""
        if self.low == self.high:
            return exact(self.low)
        if self._is_minimal:
            return self
        x = self._root.simplify()
        return x if isinstance(x, Fraction) else minimal_root(x.polynomial, x.low, x.high)

    def to_sympy(self) -> sympy.Expr:
        """Return the number as a rational, a quadratic surd or a `CRootOf`."""
        import sympy

        number = self.simplify()
        if isinstance(number, Fraction):
            return to_sympy(number)
        minimal = number.polynomial.to_flint().numer()
        with ball_bits(53):
            roots = [root.real for root in distinct_roots(minimal) if root.imag.is_zero()]
        # The balls are disjoint and in order, so a narrow one around the number meets its own only.
        bits, met = 32, list(range(len(roots)))
        while len(met) > 1:
            ball, bits = accurate_ball(self._root, bits), 2 * bits
            met = [i for i in met if roots[i].overlaps(ball)]
        # Not in t: SymPy takes no root in t for a coefficient of a polynomial in t.
        polynomial = sympy.PurePoly(map(int, minimal.coeffs()[::-1]), sympy.Symbol("x"))
        if minimal.height_bits() < _FACTORED_BITS:
            return sympy.rootof(polynomial, met[0])
        if minimal.degree() == 2:
            c, b, a = minimal.coeffs()
            if (root := _square_root(b * b - 4 * a * c)) is not None:
                return ((root if met[0] else -root) - int(b)) / int(2 * a)
        return sympy.CRootOf._new(polynomial, met[0])

    _sympy_ = to_sympy

    def _latex(self, printer: sympy.printing.printer.Printer) -> object:
        """Keep SymPy's printers from taking this for their own class of the same name."""
        return printer._print(self.to_sympy())

    _sympystr = _pretty = _latex

    def _as_exact(self) -> Exact:
        number = self.simplify()
        return number if isinstance(number, Fraction) else exact(number.to_sympy())

    def _mpmath_(self, bits: int, rounding: str) -> Fraction:
        return rational_bounds(self, bits + 20)[0]

    __add__, __radd__ = _operators(_add, operator.add)
    __sub__, __rsub__ = _operators(lambda x, y: _add(x, -y), operator.sub)
    __mul__, __rmul__ = _operators(_multiply, operator.mul)
    __truediv__, __rtruediv__ = _operators(_divide, operator.truediv)
    __floordiv__, __rfloordiv__ = _operators(_floor_divide, operator.floordiv)
    __mod__, __rmod__ = _operators(lambda x, y: x - y * _floor_divide(x, y), operator.mod)
    __pow__, __rpow__ = _operators(_power, operator.pow)
    __lt__, __le__ = _relation(operator.lt), _relation(operator.le)
    __gt__, __ge__ = _relation(operator.gt), _relation(operator.ge)
    __eq__ = _relation(operator.eq)  # type: ignore[assignment]

    def __divmod__(self, other: object) -> tuple[Exact, Exact]:
        return self // other, self % other

    def __hash__(self) -> int:
        number = self.simplify()
        return hash(number if isinstance(number, Fraction) else number.polynomial.power)

    def __neg__(self) -> Real:
        turned = Bernstein.from_flint(self.polynomial.to_flint()(fmpq_poly([0, -1])))
        return AlgebraicNumber(turned, -self.high, -self.low).simplify()

    def __pos__(self) -> AlgebraicNumber:
        return self

    def __abs__(self) -> Real:
        return -self if sign(self) < 0 else self

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __floor__(self) -> int:
        whole = math.floor(self.refine(Fraction(1, 2)).high)
        return whole - (self < whole)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if sign(self) > 0 else math.ceil(self)

    __int__ = __trunc__

    def __round__(self, ndigits: int | None = None) -> int | Fraction:
        number = self.simplify()
        if isinstance(number, Fraction):
            return round(number, ndigits)
        scale = Fraction(10) ** (ndigits or 0)
        nearest = (math.floor(number * (2 * scale)) + 1) // 2
        return nearest if ndigits is None else exact(nearest / scale)

    def __float__(self) -> float:
        return float(to_fraction(accurate_ball(self._root, 64).mid().fmpq()))

    def __format__(self, spec: str) -> str:
        """Format as a `Decimal` does, with every digit right; by default to six places."""
        if not (found := _NUMERIC_FORMAT.fullmatch(spec)):
            return format(str(self), spec)
        layout, places, kind = found[1], int(found[2] or 6), found[3] or "g"
        require_within("the number of digits", places, PRECISION_DIGITS)
        digits = places + 20
        while True:
            context = Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
            bounds = (x.as_integer_ratio() for x in rational_bounds(self.simplify(), 3 * digits))
            texts = {format(context.divide(*x), f"{layout}.{places}{kind}") for x in bounds}
            if len(texts) == 1:
                return texts.pop()
            digits *= 2

    def __repr__(self) -> str:
        interval = f"low={exact(self.low)!r}, high={exact(self.high)!r}"
        return f"AlgebraicNumber(polynomial={self.polynomial!r}, {interval})"

    def __str__(self) -> str:
        formula = polynomial_text(self.polynomial.power)
        if len(formula) > _SHOWN_CHARACTERS:
            formula = f"a polynomial of degree {self.polynomial.true_degree}"
        return f"{accurate_ball(self._root, 64).str(12, radius=False)}…, a root of {formula}"


def minimal_root(polynomial: fmpq_poly, low: Fraction, high: Fraction) -> AlgebraicNumber:
    """Return the root of a polynomial that is known to be irreducible, and not linear."""
    whole = (polynomial / polynomial.leading_coefficient()).numer()
    return AlgebraicNumber(Bernstein.from_flint(fmpq_poly(whole)), low, high, _is_minimal=True)


def value_at_root(polynomial: fmpq_poly, x: AlgebraicNumber) -> Real:
    """Return a rational polynomial's value at x, by one resultant."""
    conjugates = of_conjugates(x.polynomial.to_flint(), [-polynomial, fmpq_poly([1])])
    return _root_of(conjugates, lambda: value_on(polynomial, to_arb(x)))


def narrower(x: AlgebraicNumber) -> AlgebraicNumber:
    """Return the number with about twice as many digits known."""
    root = x._root.narrower()
    return replace(x, low=root.low, high=root.high)


def _square_root(whole: fmpz) -> Exact | None:
    """Return √whole in SymPy, unless what small primes leave of it is long and no square."""
    import sympy

    small = math.prod(p for p in sympy.primerange(1000) if sympy.multiplicity(p, int(whole)) % 2)
    if (whole // small).is_square():
        return sympy.sqrt(small) * int((whole // small).isqrt())
    return sympy.sqrt(int(whole)) if whole < 10**RADICAND_DIGITS else None


def _unless_bool(value: object) -> object:
    return int(value) if isinstance(value, bool) else value


def _simplest(value: object) -> Real:
    return AlgebraicNumber.of(_unless_bool(value)).simplify()


def _combined(
    x: Real,
    y: Real,
    operation: Callable[[Any, Any], Any],
    annihilator: Callable[[fmpq_poly, fmpq_poly], fmpq_poly],
) -> Real:
    if isinstance(x, Fraction):
        x, y = y, x
    if isinstance(x, Fraction):
        return exact(operation(x, y))
    polynomial = annihilator(x.polynomial.to_flint(), AlgebraicNumber.of(y).polynomial.to_flint())
    if isinstance(y, Fraction):
        return minimal_root(polynomial, *sorted(operation(end, y) for end in (x.low, x.high)))
    return _root_of(polynomial, lambda: operation(to_arb(x), to_arb(y)))


def _reciprocal(x: Real) -> Real:
    if isinstance(x, Fraction):
        return 1 / x
    while x.low <= 0 <= x.high:
        x = narrower(x)
    return minimal_root(fmpq_poly(x.polynomial.to_flint().coeffs()[::-1]), 1 / x.high, 1 / x.low)


def _root_of(polynomial: fmpq_poly, enclose: Callable[[], arb]) -> Real:
    minimal = vanishing_factor(polynomial, enclose)
    if minimal.degree() == 1:
        return to_fraction(-minimal[0] / minimal[1])
    root = Root.inside(minimal, enclose)
    return minimal_root(minimal, root.low, root.high)


def sign(x: Exact | AlgebraicNumber | int) -> int:
    """Return −1, 0 or 1, the exact sign of a rational or real algebraic number.

    Raises `InputError` for a symbol or a number such as π, and `LimitError` if a value that looks
    like zero involves too many independent surds to settle.

    >>> import sympy
    >>> sign(sympy.sqrt(3 + 2 * sympy.sqrt(2)) - 1 - sympy.sqrt(2))
    0
    """
    return exact_sign(_real(x))


def to_arb(x: Exact | AlgebraicNumber | int) -> arb:
    """Return a ball that holds a real algebraic number, computed at FLINT's current precision."""
    return ball_of(_real(x))


def _real(x: object) -> Exact | Root:
    """Return any number in a form that has a sign; SymPy's is not expanded."""
    if type(x) is Fraction or is_sympy(x):
        return x
    return x._root if isinstance(x, AlgebraicNumber) else exact(_unless_bool(x))


def rational_bounds(x: Exact | AlgebraicNumber, bits: int) -> tuple[Fraction, Fraction]:
    """Return rationals below and above x, which agree to about `bits` leading bits."""
    if isinstance(x, Fraction):
        return x, x
    return ends(accurate_ball(_real(x), bits))


def number_to_json(x: Exact | AlgebraicNumber) -> str | dict[str, str]:
    """Return a rational as text, and an irrational as {polynomial, low, high}.

    >>> number_to_json(Fraction(-3, 4))
    '-3/4'
    """
    number = _simplest(x)
    if isinstance(number, Fraction):
        return to_text(number)
    number = number.refine(Fraction(1, 2**53))
    return {
        "polynomial": polynomial_text(number.polynomial.power),
        "low": to_text(number.low),
        "high": to_text(number.high),
    }
