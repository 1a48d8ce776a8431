"""Whether a family of one parameter scores as well as a fitted polynomial."""

from contextlib import suppress
from typing import NamedTuple

from polypick.arrays import Floats
from polypick.fitting.criteria import aic, bic
from polypick.fitting.space import DegenerateError

_FAMILIES = "logistic", "galambos", "husler-reiss"
_ROUNDING = 1e-6


class SimplerFamily(NamedTuple):
    """A family, and how much lower its criterion is than the polynomial's."""

    model: str
    criterion: str
    ahead: float

    def row(self, joint: bool) -> tuple[str, str]:
        """Return the line for a fit's output. A joint fit of the family could only gain."""
        lead = f"{'at least ' * joint}{self.ahead:.2f} lower"
        return (
            "simpler model",
            f"{self.model}, with one parameter, does as well: its {self.criterion.upper()} is "
            f"{lead}; see `compare`",
        )


def simpler_family(
    rows: Floats, parameters: int, loglik: float, criterion: str
) -> SimplerFamily | None:
    """Return the best family on rows of −log u, unless it trails a fit with these figures."""
    from polypick.fitting.families.space import FamilySpace

    logliks = {}
    for name in _FAMILIES:
        with suppress(DegenerateError):
            logliks[name] = FamilySpace.of(name).maximise(rows).loglik
    if not logliks:
        return None
    best = max(logliks, key=lambda name: round(logliks[name], 6))
    extra, gain = parameters - 1, loglik - logliks[best]
    ahead = bic(extra, gain, len(rows)) if criterion == "bic" else aic(extra, gain)
    return SimplerFamily(best, criterion, max(0.0, ahead)) if ahead > -_ROUNDING else None
