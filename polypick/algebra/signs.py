"""Signs of exact values that may hold symbols."""

from fractions import Fraction

from polypick.algebra.conversions import Exact
from polypick.algebra.number_field import exact_sign
from polypick.precision import exclusive


@exclusive
def known_sign(value: Exact) -> int | None:
    """Return the sign: always for an algebraic number, and None if symbols leave it open."""
    if isinstance(value, Fraction) or (value.is_number and value.is_algebraic):
        return exact_sign(value)
    return 1 if value.is_positive else -1 if value.is_negative else None
