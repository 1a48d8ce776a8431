"""Choosing the degree."""

from dataclasses import dataclass
from typing import Any

from polypick.inference.likelihood import Floats
from polypick.inference.maximum import Maximum, maximise

_LADDER = (*range(2, 11), 12, 14, 16, 20, 24, 30, 40, 50, 64, 80, 100, 128, 160, 200)
_HIGHEST = {"submodel": 200, "full": 30}
# The search goes at least this far, and then on until so many candidates in a row lose.
_LEAST_TRIED, _PATIENCE = 10, 3


def aic(degree: int, loglik: float) -> float:
    """Return Akaike's criterion, counting the degree − 1 coefficients of h."""
    return 2 * (degree - 1) - 2 * loglik


@dataclass(frozen=True)
class Candidate:
    """The maximum of the likelihood at one degree."""

    degree: int
    loglik: float
    at_bound: bool

    @property
    def aic(self) -> float:
        """Akaike's criterion."""
        return aic(self.degree, self.loglik)

    def to_dict(self) -> dict[str, Any]:
        """Return the candidate's JSON object."""
        return {
            "degree": self.degree,
            "m": self.degree - 2,
            "loglik": self.loglik,
            "aic": self.aic,
            "at_bound": self.at_bound,
        }


def choose_degree(exponentials: Floats, model: str) -> tuple[Maximum, tuple[Candidate, ...]]:
    """Return the fit with the least AIC among those not at their bound, and all the candidates.

    AIC alone would often settle on a degree too low to hold the dependence in a small sample.
    If every candidate is at its bound, AIC decides.
    """
    fits: list[Maximum] = []
    candidates: list[Candidate] = []
    best = 0
    for index, degree in enumerate(_LADDER):
        settled = degree > _LEAST_TRIED and index - best > _PATIENCE and not fits[best].at_bound
        if settled or degree > _HIGHEST[model]:
            break
        fits.append(maximise(exponentials, model, degree))
        candidates.append(Candidate(degree, fits[-1].loglik, fits[-1].at_bound))
        best = min(best, index, key=lambda i: (candidates[i].at_bound, candidates[i].aic))
    return fits[best], tuple(candidates)
