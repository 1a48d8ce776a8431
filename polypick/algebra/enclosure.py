"""Intervals with rational ends, for numbers that are known rigorously but not exactly."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NoReturn

from flint import arb

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, sign
from polypick.algebra.conversions import ONLY_BOUNDS
from polypick.algebra.isolation import ends
from polypick.algebra.numbers import Exact, exact, to_sympy, whole_number
from polypick.errors import InputError

_DIGITS_OF_REPEATING_DECIMALS = 40


def checked_digits(digits: object) -> int:
    """Return a requested number of significant digits, or refuse it."""
    count = whole_number(digits, "digits", 1)
    limits.require_within("the number of digits", count, limits.PRECISION_DIGITS)
    return count


@dataclass(frozen=True, repr=False)
class Enclosure:
    """A closed interval that is proved to hold a real number.

    It stands for a number that is known rigorously but not exactly. The test ``x in enclosure``
    is exact, printing rounds outwards, and ``float`` gives the midpoint. It is refused wherever
    an exact number is needed.

    Parameters
    ----------
    low, high : number or str
        Rational ends with low ≤ high, which are kept as ``Fraction`` values.

    Raises
    ------
    InputError
        If an end is not rational, or the ends are in the wrong order.

    Examples
    --------
    >>> import polypick as pp
    >>> middle = pp.Enclosure("1/3", "2/3")
    >>> middle.rounded(3), "sqrt(2)/3" in middle
    (Enclosure('0.333', '0.667'), True)
    """

    low: Fraction
    high: Fraction

    def __post_init__(self) -> None:
        for name in ("low", "high"):
            end = exact(getattr(self, name))
            if not isinstance(end, Fraction):
                raise InputError(f"the ends of an enclosure must be rational, not {end!s:.40}")
            object.__setattr__(self, name, end)
        if self.low > self.high:
            raise InputError("the low end of an enclosure must not be above its high end")

    @classmethod
    def from_arb(cls, ball: arb) -> Enclosure:
        """Return the interval of a finite Arb ball, with nothing rounded.

        Parameters
        ----------
        ball : flint.arb
            A midpoint with a radius, both finite.
        """
        if not ball.is_finite():
            raise InputError("only a finite ball has an enclosure")
        return cls(*ends(ball))

    @property
    def midpoint(self) -> Fraction:
        """The centre of the interval."""
        return exact((self.low + self.high) / 2)

    @property
    def width(self) -> Fraction:
        """The length of the interval."""
        return exact(self.high - self.low)

    def rounded(self, digits: int) -> Enclosure:
        """Return the interval with its ends rounded outwards to this many significant digits.

        Parameters
        ----------
        digits : int
            The number of significant digits, from 1 up.
        """
        low, high = self._decimals(whole_number(digits, "digits", 1))
        return Enclosure(Fraction(low), Fraction(high))

    def to_dict(self) -> dict[str, str]:
        """Return the ends as decimal strings, rounded outwards if they do not terminate."""
        low, high = self._decimals(None)
        return {"low": str(low), "high": str(high)}

    def _sympy_(self) -> Exact:
        """Enter SymPy as an interval, and not as the float of the midpoint."""
        import sympy

        return sympy.AccumBounds(to_sympy(self.low), to_sympy(self.high))

    def _as_exact(self) -> NoReturn:
        raise InputError(ONLY_BOUNDS)

    def _decimals(self, digits: int | None) -> tuple[Decimal, Decimal]:
        return _decimal(self.low, digits, ROUND_FLOOR), _decimal(self.high, digits, ROUND_CEILING)

    def __contains__(self, value: object) -> bool:
        if isinstance(value, AlgebraicNumber):
            return self.low <= value <= self.high
        number = exact(value)
        return sign(exact(number - self.low)) >= 0 and sign(exact(self.high - number)) >= 0

    def __float__(self) -> float:
        return float(self.midpoint)

    def __str__(self) -> str:
        return "[{low}, {high}]".format_map(self.to_dict())

    def __repr__(self) -> str:
        return "Enclosure({low!r}, {high!r})".format_map(self.to_dict())


def outwards(ball: arb, unit: int) -> Enclosure:
    """Return the narrowest enclosure of a ball whose ends are multiples of 1/unit."""
    tight = Enclosure.from_arb(ball)
    low, high = floor(tight.low * unit), ceil(tight.high * unit)
    return Enclosure(Fraction(low, unit), Fraction(high, unit))


def _decimal(value: Fraction, digits: int | None, rounding: str) -> Decimal:
    numerator, denominator = value.as_integer_ratio()
    if digits is None:
        places = denominator.bit_length()
        terminates = pow(10, places, denominator) == 0
        digits = numerator.bit_length() + places if terminates else _DIGITS_OF_REPEATING_DECIMALS
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX, traps=[])
    return context.divide(Decimal(numerator), Decimal(denominator))
