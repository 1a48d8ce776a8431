"""Proved bounds on the greatest log-likelihood in a model of any kind."""

from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from math import ceil, inf, nextafter
from typing import Any

from polypick import limits
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import exact
from polypick.certificates.certificate import Certificate
from polypick.errors import InputError, LimitError

DEFAULT_TOLERANCE = Fraction(1, 10**6)
_WHOLE = "the whole model"


def checked_tolerance(tolerance: object, prove_global: bool = True) -> Fraction:
    """Return the widest gap that counts as closed, or refuse it. None gives the default."""
    if tolerance is None:
        return DEFAULT_TOLERANCE
    if not prove_global:
        raise InputError("a tolerance is for --global (prove_global=True); give both, or neither")
    try:
        value = exact(tolerance)
    except InputError:
        value = None
    if not isinstance(value, Fraction) or not 0 < value <= 1:
        raise InputError(
            f"the tolerance must be a rational in (0, 1], such as 1e-20, not {tolerance!r:.40}"
        )
    if value * 10**limits.TOLERANCE_PLACES < 1:
        raise LimitError(
            f"the tolerance is below the limit of 1e-{limits.TOLERANCE_PLACES}",
            value=tolerance_places(value),
            limit=limits.TOLERANCE_PLACES,
        )
    return value


def tolerance_places(tolerance: Fraction) -> int:
    """Return the least k for which 10⁻ᵏ is within the tolerance."""
    return Decimal(ceil(1 / tolerance) - 1).adjusted() + (tolerance < 1)


def tolerance_text(tolerance: Fraction) -> str:
    """Return a tolerance as in "1e-6", rounded up if it has many digits."""
    context = Context(6, "ROUND_CEILING", traps=[])
    return f"{context.divide(*tolerance.as_integer_ratio()).normalize(context):e}"


@dataclass(frozen=True)
class Maximiser:
    """A polynomial at which the likelihood has a proved local maximum."""

    h: tuple[Enclosure, ...]
    """The Bernstein coefficients of its second derivative."""
    in_gap: bool | None


@dataclass(frozen=True)
class GlobalBound:
    """Proved bounds on the greatest log-likelihood in a model; the fit attains the lower."""

    lower: Decimal
    upper: Decimal
    pieces: int
    certificate: Certificate = field(repr=False, compare=False)
    tolerance: Fraction = field(default=DEFAULT_TOLERANCE, repr=False)
    scope: str = field(default=_WHOLE, repr=False)
    """The set over which the upper bound is proved."""
    maximisers: tuple[Maximiser, ...] = field(default=(), repr=False)
    """If there are any, every global maximiser is proved to be one of them."""

    @property
    def gap(self) -> Fraction:
        """The distance between the bounds."""
        return Fraction(self.upper) - Fraction(self.lower)

    @property
    def closed(self) -> bool:
        """Whether the fit is proved to be within the tolerance of the global maximum."""
        return self.gap <= self.tolerance

    def to_dict(self) -> dict[str, Any]:
        """Return the keys that ``--global`` adds."""
        claim = self.certificate.document["claim"]
        box = dict(zip(claim["parameters"], claim["box"], strict=True)) if "box" in claim else None
        return {
            **({"parameter_box": box} if box else {}),
            "upper_bound": nextafter(float(self.upper), inf),
            "maximum_enclosure": [f"{self.lower:f}", f"{self.upper:f}"],
            "tolerance": tolerance_text(self.tolerance),
            "gap": float(self.gap),
            "gap_closed": self.closed,
            "pieces": self.pieces,
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return the lines that ``--global`` adds."""
        there = " there" * (self.scope != _WHOLE)
        outcome = f"so the fit is the global maximum{there} to" if self.closed else "NOT within"
        outcome += f" {tolerance_text(self.tolerance)}"
        # The usual line has too few digits to set beside a finer bound.
        finer = self.tolerance < DEFAULT_TOLERANCE
        return [
            *[("lower bound", f"{self.lower:f} (the fit reaches it)")] * finer,
            ("upper bound", f"{self.upper:f} (proved over {self.scope}), {outcome}"),
        ]
