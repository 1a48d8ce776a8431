"""What is answered about a copula: witnesses, tail coefficients, and rounded values."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from typing import Any

from flint import arb

from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_text
from polypick.decide.witness import Witness, value_to_json
from polypick.errors import InputError
from polypick.results import Evidence, Verdict

Number = Fraction | Decimal
"""An exact rational, or a value rounded to the digits asked."""


class NotCopulaError(InputError):
    """A function that was offered as a copula is proved not to be one.

    Parameters
    ----------
    message : str
        What fails.
    witness : object, optional
        Where it fails, which is kept under this name. It mostly has a ``condition``, and the
        ``points`` and the ``values`` of C that break it. For a diagonal it is the point t.

    Examples
    --------
    >>> import polypick as pp
    >>> try:
    ...     pp.BivariateCopula("uv/2")
    ... except pp.NotCopulaError as error:
    ...     print(error.witness)
    C(1/2, 1) = 1/4, but it must be 1/2
    """

    def __init__(
        self, message: str, witness: CopulaWitness | Witness | Fraction | None = None
    ) -> None:
        super().__init__(message)
        self.witness = witness


@dataclass(frozen=True)
class CopulaWitness:
    """The values of a function at a few points, which together break a condition."""

    condition: str
    points: tuple[Fraction | tuple[Fraction, Fraction], ...]
    values: tuple[Fraction | Enclosure, ...]
    sentence: str

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        return {
            "condition": self.condition,
            "points": [
                list(map(to_text, x)) if isinstance(x, tuple) else to_text(x) for x in self.points
            ],
            "values": list(map(value_to_json, self.values)),
            "statement": self.sentence,
        }

    def __str__(self) -> str:
        return self.sentence


CopulaVerdict = Verdict[CopulaWitness | Witness]


@dataclass(frozen=True)
class TailCoefficient:
    """A coefficient of tail dependence (None if no limit was found), and how it is known."""

    value: Number | None
    evidence: Evidence

    def to_dict(self) -> dict[str, Any]:
        """Return the coefficient as it stands in JSON."""
        value = None if self.value is None else number_text(self.value)
        return {"value": value, "evidence": self.evidence}

    def __str__(self) -> str:
        if self.value is None:
            return "undecided: no limit was found"
        return f"{number_text(self.value)}, {self.evidence}"


def number_text(value: Number) -> str:
    """Return a number as text that `Fraction` reads."""
    return f"{value:f}" if isinstance(value, Decimal) else to_text(value)


def rounded(value: arb, digits: int) -> Decimal:
    """Return the centre of a ball to this many significant digits."""
    centre = Enclosure.from_arb(value).midpoint
    context = Context(digits)
    decimal = context.divide(Decimal(centre.numerator), Decimal(centre.denominator))
    # Trailing zeros stay, so that a rounded value never looks exact.
    return context.quantize(decimal, Decimal((0, (1,), decimal.adjusted() - digits + 1)))


def to_places(value: arb, places: int) -> Decimal:
    """Return the centre of a ball to this many decimal places."""
    whole = round(Enclosure.from_arb(value).midpoint * 10**places)
    return Decimal(whole).scaleb(-places, Context(MAX_PREC))


def shown(value: Fraction | Enclosure) -> str:
    """Return ``= 1/3`` or ``∈ [0.3, 0.4]``."""
    return f"∈ {value}" if isinstance(value, Enclosure) else f"= {to_text(value)}"


def bits_for(digits: int) -> int:
    """Return a precision that leaves a margin beyond this many digits."""
    return digits * 10 // 3 + 16
