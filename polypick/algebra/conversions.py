"""Exact numbers between `Fraction`, FLINT, SymPy and text, without reading a formula."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq

from polypick.algebra.long_fraction import in_lowest_terms
from polypick.errors import InputError
from polypick.precision import exclusive
from polypick.syntax.ring import Exact as Exact
from polypick.syntax.tokens import read_float

if TYPE_CHECKING:
    import sympy

ONLY_BOUNDS = "an enclosure only bounds a number, so it is not exact; give its .low or .high"


def is_sympy(value: object) -> bool:
    """Return whether `value` is a SymPy object, without importing SymPy or walking the object."""
    return hasattr(type(value), "free_symbols")


@exclusive
def from_sympy(value: sympy.Basic) -> Exact:
    """Return a SymPy constant expanded, and as a `Fraction` if it is rational."""
    import sympy

    if isinstance(value, sympy.Expr) and not value.is_Rational and value.has(sympy.AccumBounds):
        raise InputError(ONLY_BOUNDS)
    if not isinstance(value, sympy.Expr) or not (value.is_Rational or _looks_real(value)):
        raise InputError(f"{to_text(value):.60} is not a finite real number")
    expanded = value if value.is_Rational else sympy.expand(without_floats(value))
    return in_lowest_terms(int(expanded.p), int(expanded.q)) if expanded.is_Rational else expanded


def _looks_real(expression: sympy.Expr) -> bool:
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


def without_floats(expression: sympy.Expr) -> sympy.Expr:
    """Return a SymPy expression with each float replaced by the decimal that it shows."""
    import sympy

    floats = expression.atoms(sympy.Float)
    return expression.xreplace({x: to_sympy(to_fraction(read_float(x))) for x in floats})


def whole_number(value: object, name: str, least: int = 0) -> int:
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


def to_sympy(value: Exact | int) -> sympy.Expr:
    """Return an exact number as a SymPy expression."""
    import sympy

    if isinstance(value, Fraction | int):
        return sympy.Rational(value.numerator, value.denominator)
    return value._sympy_() if hasattr(value, "_as_exact") else value


def to_text(value: Exact | int) -> str:
    """Return an exact number as text, such as ``-3/4`` or ``1 - sqrt(2)/2``."""
    # Python's own str() refuses integers of more than 4,300 digits.
    if isinstance(value, Fraction | int):
        return str(to_fmpq(value))
    if not is_sympy(value):
        return str(value)
    from polypick.algebra.printing import TextPrinter

    return TextPrinter().doprint(value)


def polynomial_text(power: Sequence[Exact]) -> str:
    """Return the polynomial with these coefficients of 1, t, t², … as a formula."""
    first, *others = [_term(a, j) for j, a in enumerate(power) if a != 0] or ["0"]
    return first + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in others)


def _term(coefficient: Exact, power: int) -> str:
    text = to_text(coefficient).replace("**", "^")
    if power == 0:
        return text
    monomial = "t" if power == 1 else f"t^{power}"
    if not isinstance(coefficient, Fraction):
        return f"({text})*{monomial}" if coefficient.is_Add else f"{text}*{monomial}"
    numerator, bar, denominator = text.partition("/")
    factor = {"1": "", "-1": "-"}.get(numerator, f"{numerator}*")
    return f"{factor}{monomial}{bar}{denominator}"
