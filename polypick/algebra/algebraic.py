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
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, is_sympy, to_fmpq, to_fraction, to_sympy, to_text
from polypick.algebra.root_arithmetic import (
    of_powers,
    of_products,
    of_sums,
    value_on,
    vanishing_factor,
)
from polypick.errors import InputError, LimitError
from polypick.limits import FIELD_DEGREE, PRECISION_DIGITS, RADICAND_DIGITS, require_within
from polypick.precision import ball_bits

# Balls settle nearly every sign, so a number field is built only once this precision has failed.
_BITS_BEFORE_ALGEBRA = 1 << 16
_SHOWN_CHARACTERS = 100
# SymPy factors the coefficients of a root's polynomial, which may never end for longer ones.
_FACTORED_BITS = 80
_EXACT_KINDS = numbers.Rational | float | Decimal | fmpq | fmpz
_NUMERIC_FORMAT = re.compile(r"(.*?)(?:\.(\d+)|(?=[eEfFgG%]$))([eEfFgG%]?)")

Real: TypeAlias = "Fraction | AlgebraicNumber"
_Method: TypeAlias = Callable[["AlgebraicNumber", object], Exact]


def _operators(
    own: Callable[[Real, Real], Real], in_sympy: Callable[[Exact, Exact], Exact]
) -> tuple[_Method, _Method]:
    """Return an operator's method and its reflection. With a SymPy operand, SymPy computes."""

    def apply(x: object, y: object) -> Exact:
        if is_sympy(x) or is_sympy(y):
            return in_sympy(to_sympy(x), to_sympy(y))
        if not all(isinstance(z, _EXACT_KINDS | AlgebraicNumber) for z in (x, y)):
            return NotImplemented
        return own(_simplest(x), _simplest(y))

    return apply, lambda x, y: apply(y, x)


def _relation(holds: Callable[[float, float], bool]) -> _Method:
    def method(self: AlgebraicNumber, other: object) -> Exact:
        if not (
            is_sympy(other) or isinstance(other, numbers.Real | Decimal | fmpq | fmpz | type(self))
        ):
            return NotImplemented
        if isinstance(other, float) and not math.isfinite(other):
            return holds(0, other)
        try:
            return holds(compare(self, AlgebraicNumber.of(_unless_bool(other))), 0)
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
    return _root_of(polynomial, lambda: _accurate(x, ctx.prec).root(q) ** p)


@dataclass(frozen=True, eq=False, repr=False)
class AlgebraicNumber:
    """The only root in [low, high] of a rational polynomial, of which it is a simple root.

    Arithmetic, comparison and rounding are exact, and a rational result is a `Fraction`.

    >>> root = AlgebraicNumber(Bernstein.from_power([-2, 0, 1]), Fraction(1), Fraction(2))
    >>> float(root), root.to_sympy(), root**2, 1 < root < 1.5
    (1.4142135623730951, sqrt(2), Fraction(2, 1), True)
    """

    polynomial: Bernstein
    low: Fraction
    high: Fraction
    _is_minimal: bool = field(default=False, kw_only=True)

    @classmethod
    def of(cls, value: object) -> AlgebraicNumber:
        """Return a real algebraic number given as a number, as text or in SymPy.

        >>> AlgebraicNumber.of("sqrt(3 + 2 sqrt(2))") - 1 == AlgebraicNumber.of("sqrt(2)")
        True
        """
        if isinstance(value, AlgebraicNumber):
            return value
        x = exact(value)
        if isinstance(x, Fraction):
            return cls(Bernstein.from_power([-x, 1]), x, x)
        if is_real_root(x) and x.poly.degree() > FIELD_DEGREE:
            return isolate(x)
        from polypick.algebra.number_field import NumberField

        return NumberField([x]).isolate(x)

    def refine(self, width: Any) -> AlgebraicNumber:
        """Return the same number in an interval no wider than `width`."""
        goal = exact(width)
        if not isinstance(goal, Fraction) or goal <= 0:
            raise InputError(f"the width must be a positive rational number, not {width!r:.40}")
        ends = to_fmpq(self.low), to_fmpq(self.high)
        low, high = _narrow(self.polynomial.to_flint(), *ends, to_fmpq(goal))
        return replace(self, low=to_fraction(low), high=to_fraction(high))

    def simplify(self) -> Fraction | AlgebraicNumber:
        """Return a `Fraction` if the number is rational, else it with its minimal polynomial."""
        if self.low == self.high:
            return exact(self.low)
        if self._is_minimal:
            return self
        low, high = to_fmpq(self.low), to_fmpq(self.high)
        _, factors = self.polynomial.to_flint().numer().factor()
        minimal = next(f for f, _ in factors if f(low) * f(high) <= 0)
        if minimal.degree() == 1:
            return to_fraction(fmpq(-minimal[0], minimal[1]))
        return minimal_root(fmpq_poly(minimal), self.low, self.high)

    def to_sympy(self) -> Any:
        """Return the number as a rational, a quadratic surd or a `CRootOf`."""
        import sympy

        number = self.simplify()
        if isinstance(number, Fraction):
            return to_sympy(number)
        minimal = number.polynomial.to_flint().numer()
        with ball_bits(53):
            roots = [root.real for root, _ in minimal.complex_roots() if root.imag.is_zero()]
        # The balls are disjoint and in order, so a narrow one around the number meets its own only.
        bits, met = 32, list(range(len(roots)))
        while len(met) > 1:
            ball, bits = _accurate(self, bits), 2 * bits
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

    def _latex(self, printer: Any) -> Any:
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
        return hash(number if isinstance(number, Fraction) else number.polynomial)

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
        return float(to_fraction(_accurate(self, 64).mid().fmpq()))

    def __format__(self, spec: str) -> str:
        """Format as a `Decimal` does, with every digit right; by default to six places."""
        if not (found := _NUMERIC_FORMAT.fullmatch(spec)):
            return format(str(self), spec)
        layout, places, kind = found[1], int(found[2] or 6), found[3] or "g"
        require_within("the number of digits", places, PRECISION_DIGITS)
        digits = places + 20
        while True:
            context = Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
            ends = (x.as_integer_ratio() for x in rational_bounds(self.simplify(), 3 * digits))
            texts = {format(context.divide(*x), f"{layout}.{places}{kind}") for x in ends}
            if len(texts) == 1:
                return texts.pop()
            digits *= 2

    def __repr__(self) -> str:
        ends = f"low={exact(self.low)!r}, high={exact(self.high)!r}"
        return f"AlgebraicNumber(polynomial={self.polynomial!r}, {ends})"

    def __str__(self) -> str:
        from polypick.formulas import format_polynomial

        formula = format_polynomial(self.polynomial)
        if len(formula) > _SHOWN_CHARACTERS:
            formula = f"a polynomial of degree {self.polynomial.true_degree}"
        return f"{_accurate(self, 64).str(12, radius=False)}…, a root of {formula}"


def minimal_root(polynomial: fmpq_poly, low: Fraction, high: Fraction) -> AlgebraicNumber:
    """Return the root of a polynomial that is known to be irreducible, and not linear."""
    whole = (polynomial / polynomial.leading_coefficient()).numer()
    return AlgebraicNumber(Bernstein.from_flint(fmpq_poly(whole)), low, high, _is_minimal=True)


def bracket(squarefree: fmpq_poly, enclose: Callable[[], arb]) -> tuple[Fraction, Fraction]:
    """Return an interval with no other root than the one `enclose` gives at FLINT's precision."""
    bits = 64
    while True:
        with ball_bits(bits):
            ball = enclose()
            if not value_on(squarefree.derivative(), ball).contains(0):
                return _ends(ball)
        bits *= 2


def compare(x: AlgebraicNumber, y: AlgebraicNumber) -> int:
    """Return the sign of x − y."""
    low, high = to_fmpq(max(x.low, y.low)), to_fmpq(min(x.high, y.high))
    if low <= high:
        common = x.polynomial.to_flint().gcd(y.polynomial.to_flint())
        if common(low) * common(high) <= 0:
            return 0
    while x.low <= y.high and y.low <= x.high:
        x, y = narrower(x), narrower(y)
    return 1 if x.low > y.high else -1


def narrower(x: AlgebraicNumber) -> AlgebraicNumber:
    """Return the number with about twice as many digits known."""
    width = x.high - x.low
    return x.refine(width * min(width, Fraction(1, 16))) if width else x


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
    operation: Callable[[Exact, Exact], Exact],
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
    return minimal_root(minimal, *bracket(minimal, enclose))


def _narrow(polynomial: fmpq_poly, low: fmpq, high: fmpq, width: fmpq) -> tuple[fmpq, fmpq]:
    """Return a narrower bracket of a sign change, by Abbott's quadratic interval refinement."""
    at_low, at_high = polynomial(low), polynomial(high)
    if low != high and at_low * at_high > 0:
        raise InputError("the polynomial must change sign between low and high")
    bits = 1
    while at_low and at_high and high - low > width:
        bits = min(bits, ((high - low) / width).ceil().bit_length())
        step = (high - low) / 2**bits
        cell = min((at_low / (at_low - at_high) * 2**bits).floor(), 2**bits - 1)
        for point in (low + cell * step, low + (cell + 1) * step):
            if low < point < high:
                value = polynomial(point)
                if (value > 0) == (at_low > 0):
                    low, at_low = point, value
                else:
                    high, at_high = point, value
        bits = 2 * bits if high - low <= step else max(1, bits // 2)
    if not at_low:
        return low, low
    return (low, high) if at_high else (high, high)


def sign(x: Exact) -> int:
    """Return −1, 0 or 1, the exact sign of a rational or real algebraic number.

    Raises `InputError` for a symbol or a number such as π, and `LimitError` if a value that looks
    like zero involves too many independent surds to settle.

    >>> import sympy
    >>> sign(sympy.sqrt(3 + 2 * sympy.sqrt(2)) - 1 - sympy.sqrt(2))
    0
    """
    if isinstance(x, Fraction | int):
        return (x.numerator > 0) - (x.numerator < 0)
    if isinstance(x, AlgebraicNumber) and x.low <= 0 <= x.high and x.polynomial(0) == 0:
        return 0
    bits = 64
    while True:
        with ball_bits(bits):
            ball = to_arb(x)
        if ball > 0 or ball < 0 or ball.is_zero():
            return (ball > 0) - (ball < 0)
        if bits == _BITS_BEFORE_ALGEBRA and not isinstance(x, AlgebraicNumber):
            from polypick.algebra.number_field import NumberField

            if NumberField([x]).element(x).is_zero():
                return 0
        bits *= 4


def to_arb(x: Exact) -> arb:
    """Return a ball that holds a real algebraic number, computed at FLINT's current precision."""
    if isinstance(x, Fraction | int):
        return arb(to_fmpq(x))
    if isinstance(x, AlgebraicNumber):
        narrow = x.refine(Fraction(1, 2**ctx.prec))
        return to_arb(narrow.low).union(to_arb(narrow.high))
    if not hasattr(x, "free_symbols"):
        return to_arb(exact(x))
    if x.is_Rational:
        return arb(fmpq(int(x.p), int(x.q)))
    if x.is_Add:
        return sum(map(to_arb, x.args), arb(0))
    if x.is_Mul:
        return math.prod(map(to_arb, x.args), start=arb(1))
    if x.is_Pow and x.exp.is_Rational:
        return _power_to_arb(x)
    if is_real_root(x):
        return to_arb(isolate(x))
    return to_arb(in_radicals(x))


def _power_to_arb(x: Any) -> arb:
    base, p, q = to_arb(x.base), int(x.exp.p), int(x.exp.q)
    if (p < 0 or q > 1) and not base > 0:
        base_sign = sign(x.base)
        if base_sign == 0 and p < 0:
            raise InputError(f"{x!s:.60} divides by zero")
        if base_sign < 0 and q > 1:
            raise InputError(f"{x!s:.60} is not a real number")
        base = _accurate(x.base, ctx.prec) if base_sign else arb(0)
    if base.is_zero():
        return base
    # Arb's own power of a ball that holds zero is not a number.
    if base.contains(0):
        return arb(0, base.abs_upper() ** p)
    return base.root(q) ** p


def _accurate(x: Exact, bits: int) -> arb:
    """Return a ball of the given relative accuracy."""
    if sign(x) == 0:
        return arb(0)
    precision = bits
    while True:
        precision *= 2
        with ball_bits(precision):
            ball = to_arb(x)
        if ball.rel_accuracy_bits() >= bits:
            return ball


def rational_bounds(x: Exact, bits: int) -> tuple[Fraction, Fraction]:
    """Return rationals below and above x, which agree to about `bits` leading bits."""
    if isinstance(x, Fraction):
        return x, x
    return _ends(_accurate(x, bits))


def _ends(ball: arb) -> tuple[Fraction, Fraction]:
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return to_fraction(middle - radius), to_fraction(middle + radius)


def is_real_root(x: Any) -> bool:
    """Return whether a SymPy expression is a real `CRootOf`."""
    import sympy

    return isinstance(x, sympy.CRootOf) and bool(x.is_real)


@lru_cache(maxsize=256)
def isolate(root: Any) -> AlgebraicNumber:
    """Return a real `CRootOf` as an `AlgebraicNumber`."""
    (low, high), _ = root.poly.intervals()[root.index]
    return AlgebraicNumber(
        Bernstein.from_power(root.poly.all_coeffs()[::-1]), *map(exact, (low, high))
    )


def in_radicals(x: Any) -> Any:
    """Return another spelling of a number that is no sum, product, power or root, or refuse it."""
    import sympy

    if x.free_symbols:
        names = ", ".join(sorted(map(str, x.free_symbols)))
        raise InputError(f"a sign cannot be decided with the symbol {names}; give it a value")
    if x.is_Float:
        return to_sympy(exact(x))
    if isinstance(x, sympy.Abs):
        return sign(x.args[0]) * x.args[0]
    if isinstance(x, sympy.AlgebraicNumber):
        return x.as_expr()
    if x in (sympy.GoldenRatio, sympy.TribonacciConstant):
        return x.rewrite(sympy.sqrt)
    raise InputError(
        f"{to_text(x):.60} is not written as a real algebraic number; "
        "use rationals, real radicals or CRootOf"
    )


def number_to_json(x: Exact | AlgebraicNumber) -> str | dict[str, str]:
    """Return a rational as text, and an irrational as {polynomial, low, high}.

    >>> number_to_json(Fraction(-3, 4))
    '-3/4'
    """
    from polypick.formulas import format_polynomial

    number = _simplest(x)
    if isinstance(number, Fraction):
        return to_text(number)
    number = number.refine(Fraction(1, 2**53))
    return {
        "polynomial": format_polynomial(number.polynomial),
        "low": to_text(number.low),
        "high": to_text(number.high),
    }
