"""Real algebraic numbers: their signs, their enclosures and their JSON form."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from polypick.errors import InputError
from polypick.exact.bernstein import Bernstein
from polypick.exact.numbers import Exact, exact, to_fmpq, to_fraction, to_sympy, to_text
from polypick.precision import ball_bits

# Balls settle nearly every sign, so a number field is built only once this precision has failed.
_BITS_BEFORE_ALGEBRA = 1 << 16
_SHOWN_CHARACTERS = 100


@dataclass(frozen=True)
class AlgebraicNumber:
    """The only root in [low, high] of a rational polynomial, of which it is a simple root.

    >>> root = AlgebraicNumber(Bernstein.from_power([-2, 0, 1]), Fraction(1), Fraction(2))
    >>> float(root), root.to_sympy()
    (1.4142135623730951, sqrt(2))
    """

    polynomial: Bernstein
    low: Fraction
    high: Fraction

    def refine(self, width: Any) -> AlgebraicNumber:
        """Return the same number in an interval no wider than `width`."""
        goal = exact(width)
        if not isinstance(goal, Fraction) or goal <= 0:
            raise InputError(f"the width must be a positive rational number, not {width!r:.40}")
        ends = to_fmpq(self.low), to_fmpq(self.high)
        low, high = _narrow(self.polynomial.to_flint(), *ends, to_fmpq(goal))
        return AlgebraicNumber(self.polynomial, to_fraction(low), to_fraction(high))

    def simplify(self) -> Fraction | AlgebraicNumber:
        """Return a `Fraction` if the number is rational, else it with its minimal polynomial."""
        if self.low == self.high:
            return self.low
        low, high = to_fmpq(self.low), to_fmpq(self.high)
        _, factors = self.polynomial.to_flint().numer().factor()
        minimal = next(f for f, _ in factors if f(low) * f(high) <= 0)
        if minimal.degree() == 1:
            return to_fraction(fmpq(-minimal[0], minimal[1]))
        return AlgebraicNumber(Bernstein.from_flint(fmpq_poly(minimal)), self.low, self.high)

    def to_sympy(self) -> Any:
        """Return the number as a rational, a quadratic surd or a `CRootOf`."""
        import sympy

        number = self.simplify()
        if isinstance(number, Fraction):
            return to_sympy(number)
        minimal = sympy.Poly(number.polynomial.to_sympy())
        return sympy.rootof(minimal, int(minimal.count_roots(sup=to_sympy(number.low))))

    def __float__(self) -> float:
        return float(to_fraction(_accurate(self, 64).mid().fmpq()))

    def __str__(self) -> str:
        from polypick.exact.formula import format_polynomial

        formula = format_polynomial(self.polynomial)
        if len(formula) > _SHOWN_CHARACTERS:
            formula = f"a polynomial of degree {self.polynomial.true_degree}"
        return f"{_accurate(self, 64).str(12, radius=False)}…, a root of {formula}"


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
            from polypick.exact.number_field import NumberField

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
    ball = _accurate(x, bits)
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return to_fraction(middle - radius), to_fraction(middle + radius)


def is_real_root(x: Any) -> bool:
    """Return whether a SymPy expression is a real `CRootOf`."""
    import sympy

    return isinstance(x, sympy.CRootOf) and bool(x.is_real)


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
        f"{x!s:.60} is not written as a real algebraic number; "
        "use rationals, real radicals or CRootOf"
    )


def number_to_json(x: Exact | AlgebraicNumber) -> str | dict[str, str]:
    """Return a rational as text, and an irrational as {polynomial, low, high}.

    >>> number_to_json(Fraction(-3, 4))
    '-3/4'
    """
    from polypick.exact.formula import format_polynomial

    number = x if isinstance(x, AlgebraicNumber) else exact(x)
    if not isinstance(number, Fraction | AlgebraicNumber):
        from polypick.exact.number_field import NumberField

        number = NumberField([number]).isolate(number)
    if isinstance(number, AlgebraicNumber):
        number = number.simplify()
    if isinstance(number, Fraction):
        return to_text(number)
    number = number.refine(Fraction(1, 2**53))
    return {
        "polynomial": format_polynomial(number.polynomial),
        "low": to_text(number.low),
        "high": to_text(number.high),
    }
