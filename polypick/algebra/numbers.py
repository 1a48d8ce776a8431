"""Exact numbers: a `Fraction` whenever the value is rational, else a SymPy expression."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

# The conversions lie below the reader of formulas, which `exact` needs; both are offered here.
from polypick.algebra.conversions import (  # noqa: F401
    Exact,
    from_sympy,
    is_sympy,
    to_fmpq,
    to_fraction,
    to_sympy,
    to_text,
    whole_number,
    without_floats,
)
from polypick.algebra.long_fraction import in_lowest_terms, is_long
from polypick.algebra.rings.expander import parse_constant
from polypick.errors import InputError
from polypick.limits import COEFFICIENT_DIGITS, require_within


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
        return parse_constant(value)
    if is_sympy(value):
        return from_sympy(value)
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
