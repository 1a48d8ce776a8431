"""Fractions past the 4,300 digits at which Python's own ``str`` gives up."""

import numbers
from fractions import Fraction

from flint import fmpq, fmpz

_LONG_BITS = 14_000


class _LongFraction(Fraction):
    __slots__ = ()

    def __str__(self) -> str:
        return str(fmpq(self.numerator, self.denominator))

    def __repr__(self) -> str:
        return f"Fraction({fmpz(self.numerator)}, {fmpz(self.denominator)})"

    def __reduce__(self) -> tuple[object, tuple[int, int]]:  # type: ignore[override]
        return in_lowest_terms, (self.numerator, self.denominator)


@numbers.Rational.register
class _LowestTerms:
    """`Fraction` copies a `Rational` as it is, which skips a gcd that is slow on long numbers."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def is_long(numerator: int, denominator: int) -> bool:
    """Return whether a plain `Fraction` of these might refuse to print."""
    return numerator.bit_length() > _LONG_BITS or denominator.bit_length() > _LONG_BITS


def in_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """Return the `Fraction` of coprime integers, which prints however long they are."""
    kind = _LongFraction if is_long(numerator, denominator) else Fraction
    return kind(_LowestTerms(numerator, denominator))  # type: ignore[call-overload]
