"""Exact numbers: a `Fraction` whenever the value is rational, else a SymPy expression."""

from __future__ import annotations

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from flint import fmpq, fmpz

from polypick.algebra.long_fraction import in_lowest_terms, is_long
from polypick.errors import InputError
from polypick.limits import COEFFICIENT_DIGITS, require_within
from polypick.precision import exclusive

if TYPE_CHECKING:
    import sympy

# SymPy is named in quotes, since it is imported only on need.
Exact: TypeAlias = Union[Fraction, "sympy.Expr"]

ONLY_BOUNDS = "an enclosure only bounds a number, so it is not exact; give its .low or .high"


def exact(value: Any) -> Exact:
    """Return `value` as an exact number, without changing it.

    A float means the decimal that its `repr` shows, and text is a constant formula.

    >>> exact(0.1), exact("-3/4")
    (Fraction(1, 10), Fraction(-3, 4))
    """
    if isinstance(value, Fraction):
        parts = value.as_integer_ratio()
        return value if type(value) is Fraction and not is_long(*parts) else in_lowest_terms(*parts)
    if isinstance(value, str):
        from polypick.formulas import parse_constant

        return parse_constant(value)
    if is_sympy(value):
        return _from_sympy(value)
    if isinstance(value, fmpq):
        return to_fraction(value)
    if isinstance(value, numbers.Rational | fmpz) and not isinstance(value, bool):
        return exact(Fraction(int(value.numerator), int(value.denominator)))
    if hasattr(value, "_mpf_") and value.context.isfinite(value):
        negative, mantissa, exponent, length = value._mpf_
        digits = abs(int(exponent) + int(length)) * 3 // 10
        require_within("the number of digits in a number", digits, COEFFICIENT_DIGITS)
        return exact((-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent))
    if isinstance(value, Decimal) and value.is_finite():
        return exact(str(value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(str(value))
    if hasattr(value, "_as_exact"):
        return value._as_exact()
    raise InputError(f"{value!r:.60} is not a finite real number")


def is_sympy(value: Any) -> bool:
    """Return whether `value` is a SymPy object, without importing SymPy or walking the object."""
    return hasattr(type(value), "free_symbols")


@exclusive
def _from_sympy(value: Any) -> Exact:
    import sympy

    if isinstance(value, sympy.Expr) and not value.is_Rational and value.has(sympy.AccumBounds):
        raise InputError(ONLY_BOUNDS)
    if not isinstance(value, sympy.Expr) or not (value.is_Rational or _looks_real(value)):
        raise InputError(f"{to_text(value):.60} is not a finite real number")
    expanded = value if value.is_Rational else sympy.expand(without_floats(value))
    return in_lowest_terms(int(expanded.p), int(expanded.q)) if expanded.is_Rational else expanded


def _looks_real(expression: Any) -> bool:
    """Return False for an infinity, or for a constant that is plainly not real."""
    import sympy

    if expression.is_Matrix:
        return False
    if expression.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        return False
    # Asking SymPy is slow, so the usual surds and symbols are not asked about.
    suspects = expression.atoms(sympy.Pow, sympy.CRootOf, sympy.Function, type(sympy.I))
    if all(
        x.is_Pow and (x.base.is_Symbol or (x.base.is_Rational and x.base > 0)) for x in suspects
    ):
        return True
    return not (expression.is_number and expression.is_extended_real is False)


def without_floats(expression: Any) -> Any:
    """Return a SymPy expression with each float replaced by the decimal that it shows."""
    import sympy

    def decimal(number: Any) -> Any:
        is_double = number._prec == 53 and sys.float_info.min <= abs(float(number)) < math.inf
        return to_sympy(exact(float(number) if is_double else str(number)))

    return expression.xreplace({x: decimal(x) for x in expression.atoms(sympy.Float)})


def whole_number(value: Any, name: str, least: int = 0) -> int:
    """Return `value` as an int, or refuse it by `name`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        shown = to_text(value) if type(value) is int else repr(value)
        raise InputError(f"{name} must be a whole number from {least} up, not {shown:.40}")
    return int(value)


def to_fmpq(value: Fraction | int) -> fmpq:
    """Return a rational number as FLINT's type."""
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    """Return a FLINT rational as a `Fraction`."""
    return in_lowest_terms(int(value.p), int(value.q))


def to_sympy(value: Exact) -> Any:
    """Return an exact number as a SymPy expression."""
    import sympy

    if isinstance(value, Fraction | int):
        return sympy.Rational(value.numerator, value.denominator)
    return value._sympy_() if hasattr(value, "_as_exact") else value


def to_text(value: Exact) -> str:
    """Return an exact number as text, such as ``-3/4`` or ``1 - sqrt(2)/2``."""
    # Python's own str() refuses integers of more than 4,300 digits.
    if isinstance(value, Fraction | int):
        return str(to_fmpq(value))
    if not is_sympy(value):
        return str(value)
    from polypick.algebra.printing import TextPrinter

    return TextPrinter().doprint(value)
