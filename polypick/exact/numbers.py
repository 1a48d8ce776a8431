"""Exact numbers: a `Fraction` whenever the value is rational, else a SymPy expression."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from polypick.errors import InputError

# A Fraction or a SymPy expression. SymPy has no type information, and is imported only on need.
Exact: TypeAlias = Any


def exact(value: Any) -> Exact:
    """Return `value` as an exact number, without changing it.

    A float means the decimal that its `repr` shows, and text is a constant formula.

    >>> exact(0.1), exact("-3/4")
    (Fraction(1, 10), Fraction(-3, 4))
    """
    if type(value) is Fraction:
        return value
    if isinstance(value, str):
        from polypick.exact.formula import parse_constant

        return parse_constant(value)
    if is_sympy(value):
        return _from_sympy(value)
    if isinstance(value, fmpq):
        return to_fraction(value)
    if isinstance(value, numbers.Rational | fmpz) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_") and value.context.isfinite(value):
        negative, mantissa, exponent, _ = value._mpf_
        return (-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(value, Decimal) and value.is_finite():
        return exact(str(value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(str(value))
    raise InputError(f"{value!r:.60} is not a finite real number")


def is_sympy(value: Any) -> bool:
    """Return whether `value` is a SymPy object, without importing SymPy or walking the object."""
    return hasattr(type(value), "free_symbols")


def _from_sympy(value: Any) -> Exact:
    import sympy

    if not isinstance(value, sympy.Expr) or value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise InputError(f"{value!s:.60} is not a finite real number")
    expanded = value if value.is_Rational else sympy.expand(without_floats(value))
    return Fraction(int(expanded.p), int(expanded.q)) if expanded.is_Rational else expanded


def without_floats(expression: Any) -> Any:
    """Return a SymPy expression with each float replaced by the decimal that it shows."""
    import sympy

    def decimal(number: Any) -> Any:
        shown = repr(float(number)) if number._prec <= 53 else str(number)
        return to_sympy(Fraction(shown))

    return expression.xreplace({x: decimal(x) for x in expression.atoms(sympy.Float)})


def whole_number(value: Any, name: str, least: int = 0) -> int:
    """Return `value` as an int, or refuse it by `name`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r:.40}")
    return int(value)


def to_fmpq(value: Fraction | int) -> fmpq:
    """Return a rational number as FLINT's type."""
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    """Return a FLINT rational as a `Fraction`."""
    return Fraction(_LowestTerms(int(value.p), int(value.q)))  # type: ignore[call-overload]


@numbers.Rational.register
class _LowestTerms:
    """`Fraction` copies a `Rational` as it is, which skips a gcd that is slow on long numbers."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def to_sympy(value: Exact) -> Any:
    """Return an exact number as a SymPy expression."""
    import sympy

    if isinstance(value, Fraction | int):
        return sympy.Rational(value.numerator, value.denominator)
    return value


def to_text(value: Exact) -> str:
    """Return an exact number as text, such as ``-3/4`` or ``1 - sqrt(2)/2``."""
    # Python's own str() refuses integers of more than 4,300 digits.
    return str(to_fmpq(value)) if isinstance(value, Fraction | int) else str(value)
