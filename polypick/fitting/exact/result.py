"""What an exact fit returns."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from polypick.algebra.algebraic import AlgebraicNumber, Real, number_to_json
from polypick.algebra.conversions import polynomial_text, to_text
from polypick.algebra.enclosure import Enclosure
from polypick.models.pickands import PolynomialPickands

_SHOWN_CHARACTERS = 200


@dataclass(frozen=True)
class ExactMaximum:
    """A global maximiser of the likelihood, and a rational model next to it."""

    h: tuple[Real, ...]
    critical_points: int | None
    """The distinct complex solutions of the score equations, at which no density is 0."""
    active: tuple[str, ...]
    unique: bool
    """If False, the mirror image is the one other maximiser."""
    digits: int
    loglik_enclosure: Enclosure
    """Holds the maximum and the log-likelihood of `pickands`."""
    pickands: PolynomialPickands = field(repr=False)
    sample: tuple[tuple[tuple[Fraction, ...], int], ...] = field(repr=False)
    """Each distinct row, and how often it occurs."""

    @property
    def place(self) -> str:
        """Where in the model the maximiser lies."""
        if not self.active:
            return "inside the model"
        return "on an edge of the model" if len(self.active) < len(self.h) else "at a vertex"

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON keys that an exact fit adds."""
        return {
            "exact_h": [number_to_json(c) for c in self.h],
            "critical_points": self.critical_points,
            "face": list(self.active),
            "unique": self.unique,
            "digits": self.digits,
            "loglik_enclosure": list(self.loglik_enclosure.to_dict().values()),
            "loglik_evidence": "proved global maximum",
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return labelled details for the terminal."""
        low, high = self.loglik_enclosure.to_dict().values()
        tie = "the only one" if self.unique else "its mirror image is the only other"
        count = "infinitely many" if self.critical_points is None else f"{self.critical_points:,}"
        lines = [
            ("maximum at least", low),
            ("maximum at most", high),
            ("global maximiser", f"proved; {tie}"),
            ("it lies", self.place + f": {', '.join(self.active)}" * bool(self.active)),
        ]
        for j, c in enumerate(self.h):
            name = f"c({j}, {len(self.h) - 1}; h)" if len(self.h) > 1 else "h"
            if isinstance(c, Fraction):
                lines.append((name, to_text(c)))
            else:
                lines += [(name, f"{c:.{self.digits}f}"), ("  minimal polynomial", _minimal(c))]
        words = f"{count} complex solution{'s' * (self.critical_points != 1)}"
        words += " of the score equations, without the zeros of the densities"
        return [*lines, ("critical points", words)]


def _minimal(number: AlgebraicNumber) -> str:
    whole = number.polynomial.to_flint().numer()
    if whole.degree() * whole.height_bits() < 10 * _SHOWN_CHARACTERS:
        text = polynomial_text(number.polynomial.power).replace("t", "c")
        if len(text) <= _SHOWN_CHARACTERS:
            return text
    longest = len(str(max(map(abs, whole.coeffs()))))
    return f"of degree {whole.degree():,}, with up to {longest:,} digits a term; --json has it"
