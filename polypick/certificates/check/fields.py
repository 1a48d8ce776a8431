"""Strict reading of a certificate's fields, and the two ways in which a check stops."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.errors import LimitError

# In products of machine words, roughly.
STEP_WORK = 10**11

_NUMBER = re.compile(r"(0|-?[1-9][0-9]*)(?:/([1-9][0-9]*))?")
# The least value that Python's limit on the digits of int() and str() can be set to.
_SAFE_DIGITS = 640


class Rejected(Exception):
    """The certificate does not prove its claim."""

    def __init__(self, step: str, reason: str) -> None:
        super().__init__(step, reason)
        self.step, self.reason = step, reason


def require(holds: bool, step: str, reason: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not holds:
        raise Rejected(step, reason)


def afford(products: int, long_bits: int, short_bits: int) -> None:
    """Refuse, before it starts, a step that multiplies too many numbers of these lengths."""
    if products * (200 + (long_bits // 30 + 1) * (short_bits // 30 + 1)) > STEP_WORK:
        raise LimitError(
            f"a step of the certificate is past the checker's limit of {STEP_WORK:,} word "
            "operations; a lower degree or shorter numbers would work"
        )


def keys(value: Any, step: str, *names: str) -> list[Any]:
    """Return the values of an object that has exactly these keys."""
    require(isinstance(value, dict), step, "an object is expected")
    for name in names:
        require(name in value, step, f'the key "{name}" is missing')
    require(len(value) == len(names), step, f"an unknown key stands beside {', '.join(names)}")
    return [value[name] for name in names]


def choice(value: Any, step: str, *allowed: str) -> str:
    """Return one of the allowed words."""
    require(type(value) is str and value in allowed, step, f"{' or '.join(allowed)} is expected")
    return value


def items(value: Any, step: str) -> list[Any]:
    """Return a list."""
    require(isinstance(value, list), step, "a list is expected")
    return value


def number(value: Any, step: str) -> Fraction:
    """Return the rational that a string such as "-3/4" gives in lowest terms."""
    match = _NUMBER.fullmatch(value) if type(value) is str else None
    if match is None:
        raise Rejected(step, 'a number is expected, as a string such as "5" or "-3/4"')
    limits.require_within(
        "the length of a number in the certificate", len(value), limits.CERTIFICATE_DIGITS
    )
    top = _integer(match[1].lstrip("-")) * (-1 if value[0] == "-" else 1)
    bottom = _integer(match[2] or "1")
    found = Fraction(top, bottom)
    require(found.denominator == bottom and match[2] != "1", step, "lowest terms are expected")
    return found


def whole(value: Any, step: str) -> int:
    """Return the integer from 0 up that a string gives."""
    found = number(value, step)
    require(found.denominator == 1 and found >= 0, step, "a whole number from 0 up is expected")
    return found.numerator


def _integer(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return _integer(digits[:-half]) * 10**half + _integer(digits[-half:])


def text(value: Fraction | int) -> str:
    """Return a rational of any length as it is written in a certificate."""
    if value.denominator != 1:
        return f"{text(value.numerator)}/{text(value.denominator)}"
    if value < 0:
        return "-" + text(-value)
    bits = value.numerator.bit_length()
    if bits <= 3 * _SAFE_DIGITS:
        return str(value)
    half = bits // 7
    high, low = divmod(value.numerator, 10**half)
    return text(high) + text(low).zfill(half)
