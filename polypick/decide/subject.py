"""The polynomial that a question about signs is asked of: as typed, or its second derivative."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from polypick.algebra.algebraic import AlgebraicNumber, minimal_root
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import exact, to_fmpq, to_text
from polypick.decide.positivity import reduced
from polypick.decide.witness import Witness, violation
from polypick.errors import InputError, PolypickWarning
from polypick.formulas import as_read, parse_constant, written_source
from polypick.formulas.reading import in_one_variable


class Subject(NamedTuple):
    """A polynomial at its true degree, whether its second derivative is meant, and its text."""

    typed: Bernstein
    of_pickands: bool = False
    source: object = None
    variable: str = "t"
    on: tuple[Fraction, Fraction] | None = None

    @classmethod
    def read(cls, polynomial: object, of_pickands: bool, on: object = None) -> Subject:
        """Return the subject that a user's polynomial gives."""
        p, name = in_one_variable(polynomial)
        return cls(
            reduced(p), bool(of_pickands), written_source(polynomial), name, read_interval(on)
        )

    @property
    def formula(self) -> str:
        """The formula as it was read."""
        return as_read(self.typed if self.source is None else self.source)

    @property
    def unscaled(self) -> Bernstein:
        """The polynomial that is meant, in the user's variable."""
        return self.typed.derivative(2) if self.of_pickands else self.typed

    @property
    def h(self) -> Bernstein:
        """The polynomial that is meant, with its interval rescaled to [0, 1]."""
        return self.unscaled if self.on is None else self.unscaled.restrict(*self.on)

    @property
    def claim(self) -> dict[str, object]:
        """The keys with which a certificate's claim says what was asked."""
        return asked(self.of_pickands, self.variable, self.on)

    def worded(self, witness: Witness) -> Witness:
        """Return a witness about h as one at the user's own point, in the user's variable."""
        low, high = self.on or (Fraction(0), Fraction(1))
        point = witness.t
        if not isinstance(point, AlgebraicNumber):
            point = exact(low + (high - low) * exact(point))
        elif self.on:
            back = fmpq_poly([-to_fmpq(low), 1]) / to_fmpq(high - low)
            ends = (low + (high - low) * end for end in (point.low, point.high))
            point = minimal_root(point.polynomial.to_flint()(back), *ends)
        place = f"at {self.variable} = {renamed(to_text(point), self.variable)}"
        if witness.condition == "zero":
            sentence = f"there is a zero inside ({to_text(low)}, {to_text(high)}), {place}"
        else:
            sentence = f"the value {place} is {to_text(witness.value)}, which is negative"
        return replace(witness, t=point, _sentence=sentence)

    def meant(self, answer: str) -> Bernstein:
        """Return h, with a hint if that is a Pickands function, which suggests its derivative."""
        if (
            not (self.of_pickands or self.on)
            and self.typed.degree > 0
            and violation(self.typed) is None
        ):
            warnings.warn(
                f"this is a Pickands function, and the answer is for it as typed; for the {answer} "
                "of its second derivative, add --of-pickands (of_pickands=True in Python)",
                PolypickWarning,
                stacklevel=3,
            )
        return self.h


def renamed(text: str, variable: str) -> str:
    """Return a formula in t as one in another variable."""
    return re.sub(r"\bt\b", lambda _: variable, text)


def asked(
    of_pickands: bool, variable: str, on: tuple[Fraction, Fraction] | None
) -> dict[str, object]:
    """Return a claim's keys for a question. Those that have their defaults are left out."""
    keys: dict[str, object] = {"second_derivative": of_pickands}
    keys |= {} if variable == "t" else {"variable": variable}
    return keys | ({"on": list(map(to_text, on))} if on else {})


def read_interval(on: object) -> tuple[Fraction, Fraction] | None:
    """Return the ends of an interval, or None for [0, 1]."""
    if on is None:
        return None
    ends = on.split(",") if isinstance(on, str) else on
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError("an interval needs two ends, as in --on -1,1 or on=(-1, 1)")
    low, high = (parse_constant(x) if isinstance(x, str) else exact(x) for x in ends)
    if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
        raise InputError("the ends of the interval must be rational")
    if low >= high:
        raise InputError("the low end of the interval must be below the high end")
    return None if (low, high) == (0, 1) else (low, high)
