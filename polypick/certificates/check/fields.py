"""Strict reading of a certificate's fields, and the two ways in which a check stops."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from polypick import limits
from polypick.errors import LimitError

# In products of machine words, roughly.
STEP_WORK = 10**11
NUMBER_EXPECTED = 'a number is expected, as a string such as "5" or "-3/4"'

_NUMBER = re.compile(r"(0|-?[1-9][0-9]*)(?:/([1-9][0-9]*))?")
_DECIMAL = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?(e[+-]?[0-9]{1,3})?")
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
    work = products * (200 + (long_bits // 30 + 1) * (short_bits // 30 + 1))
    if work > STEP_WORK:
        raise LimitError(
            f"a step of the certificate is past the checker's limit of {STEP_WORK:,} word "
            "operations; a lower degree or shorter numbers would work",
            value=work,
            limit=STEP_WORK,
        )


def common_denominator(values: Sequence[Fraction], what: str) -> int:
    """Return the least common denominator, refusing one that is too long under the name `what`."""
    common = 1
    for value in values:
        common = lcm(common, value.denominator)
        limits.require_within(what, common.bit_length() * 3 // 10, limits.CERTIFICATE_DIGITS)
        afford(len(values), common.bit_length(), common.bit_length())
    return common


class Field:
    """A JSON value that is not yet read, with the step at which a fault in it is reported."""

    __slots__ = "step", "value"

    def __init__(self, value: object, step: str) -> None:
        self.value, self.step = value, step

    def require(self, holds: bool, reason: str) -> None:
        """Reject the certificate at this field unless the condition holds."""
        if not holds:
            raise Rejected(self.step, reason)

    def _object(self) -> dict[str, object]:
        if not isinstance(self.value, dict):
            raise Rejected(self.step, "an object is expected")
        return self.value

    def peek(self, name: str) -> Field:
        """Return the one field of an object that says which keys `keys` must then ask for."""
        return Field(self._object().get(name), f"{self.step}.{name}")

    def keys(self, *names: str) -> list[Field]:
        """Return the fields of an object that has exactly these keys."""
        found = self._object()
        for name in names:
            self.require(name in found, f'the key "{name}" is missing')
        self.require(len(found) == len(names), f"an unknown key stands beside {', '.join(names)}")
        return [self.peek(name) for name in names]

    def body(self, *names: str) -> list[Field]:
        """Return the fields of a whole certificate that has exactly these beside its envelope."""
        found = self.keys("format", "version", "kind", *names)[3:]
        return [Field(field.value, name) for field, name in zip(found, names, strict=True)]

    def items(self, *, numbered: bool = False) -> list[Field]:
        """Return the entries of a list. If `numbered`, each is a step of its own."""
        if not isinstance(self.value, list):
            raise Rejected(self.step, "a list is expected")
        step = self.step
        return [Field(x, f"{step}.{i}" if numbered else step) for i, x in enumerate(self.value)]

    def choice(self, *allowed: str) -> str:
        """Return one of the allowed words."""
        if type(self.value) is not str or self.value not in allowed:
            raise Rejected(self.step, f"{' or '.join(allowed)} is expected")
        return self.value

    def flag(self) -> bool:
        """Return true or false."""
        self.require(type(self.value) is bool, "true or false is expected")
        return self.value is True

    def number(self) -> Fraction:
        """Return the rational that a string such as "-3/4" gives in lowest terms."""
        match = _NUMBER.fullmatch(self.value) if type(self.value) is str else None
        if match is None:
            raise Rejected(self.step, NUMBER_EXPECTED)
        limits.require_within(
            "the length of a number in the certificate", match.end(), limits.CERTIFICATE_DIGITS
        )
        top = _integer(match[1].lstrip("-")) * (-1 if match[1][0] == "-" else 1)
        bottom = _integer(match[2] or "1")
        found = Fraction(top, bottom)
        self.require(found.denominator == bottom and match[2] != "1", "lowest terms are expected")
        return found

    def numbers(self) -> tuple[Fraction, ...]:
        """Return a list of rationals."""
        return tuple(map(Field.number, self.items()))

    def whole(self) -> int:
        """Return the integer from 0 up that a string gives."""
        found = self.number()
        self.require(found.denominator == 1 and found >= 0, "a whole number from 0 up is expected")
        return found.numerator

    def decimal(self) -> str:
        """Return a decimal as it is written, for ball arithmetic to enclose."""
        if type(self.value) is not str or not _DECIMAL.fullmatch(self.value):
            raise Rejected(self.step, 'a decimal is expected, as a string such as "-1.25e-07"')
        return self.value

    def decimals(self) -> tuple[str, ...]:
        """Return a list of decimals."""
        return tuple(map(Field.decimal, self.items()))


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
