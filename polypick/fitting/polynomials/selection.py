"""Choosing the degree."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite
from operator import attrgetter
from typing import Any

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.fitting.criteria import aic, bic
from polypick.fitting.polynomials.ascent import Summit, ascend
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import (
    Maximum,
    Space,
    maximise,
    parameter_space,
    presses,
    rounded_best,
    sorted_rows,
)
from polypick.fitting.polynomials.submodel import elevated
from polypick.models.sampling import random_generator

FOLDS = 5

_LADDER = (*range(2, 11), 12, 14, 16, 20, 24, 30, 40, 50, 64, 80, 100, 128, 160, 200)
# The search goes at least this far, and then on until so many candidates in a row lose.
_LEAST_TRIED, _PATIENCE = 10, 3
_INSET = 0.01


@dataclass(frozen=True)
class Candidate:
    """The maximum of the likelihood at one degree."""

    degree: int
    loglik: float
    at_bound: bool
    bic: float
    cv: float | None = None
    """The log-likelihood of all rows, each under a fit that did not see it; None unless asked."""

    @property
    def aic(self) -> float:
        """Akaike's criterion."""
        return aic(self.degree - 1, self.loglik)

    def to_dict(self) -> dict[str, Any]:
        """Return the candidate's JSON object."""
        return {
            "degree": self.degree,
            "m": self.degree - 2,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "cv": self.cv if self.cv is not None and isfinite(self.cv) else None,
            "at_bound": self.at_bound,
        }


def choose_degree(
    rows: Floats,
    space_at: Callable[[int], Space],
    highest: int,
    criterion: str,
    rng: Seed = 0,
) -> tuple[Maximum, tuple[Candidate, ...]]:
    """Return the best fit by a criterion, and all the candidates.

    "aic" and "bic" pass over candidates at their bound, unless all are: alone they would often
    settle on a degree too low to hold the dependence in a small sample. "cv" takes the greatest
    held-out log-likelihood over the folds, which depend on `rng` and not on the row order.
    """
    splits = _splits(rows, rng) if criterion == "cv" else None
    fits: dict[int, Maximum] = {}

    def candidate(degree: int) -> Candidate:
        fits[degree] = found = maximise(rows, space_at(degree))
        cv = None if splits is None else _held_out(*splits, found.space)
        loglik = found.loglik
        return Candidate(degree, loglik, found.at_bound, bic(degree - 1, loglik, len(rows)), cv)

    best, candidates = _climb_ladder(candidate, highest, criterion)
    return fits[best], candidates


def choose_quickly(rows: Floats, highest: int, criterion: str) -> Maximum:
    """Return the submodel's fit by AIC or BIC for a resample, in about a fifth of the time.

    Each degree makes one ascent, from the last degree's summit, and only the winner is rounded.
    """
    found: dict[int, tuple[Likelihood, Space, list[Summit]]] = {}
    point = np.ones(1)

    def candidate(degree: int) -> Candidate:
        nonlocal point
        space = parameter_space("submodel", degree)
        while len(point) < space.size:
            point = elevated(point)
        likelihood = Likelihood(rows, space)
        summit = ascend(likelihood, space.boundary(), point + _INSET * (space.centre - point))
        found[degree], point, loglik = (likelihood, space, [summit]), summit.point, summit.value
        j = np.arange(1, degree)
        tau2 = 2 * float((j * (degree - j)) @ point) / (degree * (degree + 1))
        return Candidate(degree, loglik, presses(tau2, space), bic(degree - 1, loglik, len(rows)))

    return rounded_best(*found[_climb_ladder(candidate, highest, criterion)[0]])


def _climb_ladder(
    candidate: Callable[[int], Candidate], highest: int, criterion: str
) -> tuple[int, tuple[Candidate, ...]]:
    """Return the best degree, and the candidates that were tried."""

    def score(c: Candidate) -> tuple[bool, float]:
        return (c.at_bound, getattr(c, criterion)) if c.cv is None else (False, -c.cv)

    tried: list[Candidate] = []
    best = 0
    for index, degree in enumerate(_LADDER):
        settled = degree > _LEAST_TRIED and index - best > _PATIENCE and not score(tried[best])[0]
        if settled or degree > highest:
            break
        tried.append(candidate(degree))
        best = min(best, index, key=lambda k: score(tried[k]))
    return tried[best].degree, tuple(tried)


def passed_over(candidates: tuple[Candidate, ...], degree: int, criterion: str) -> list[Candidate]:
    """Return the candidates at their bound that score better than the chosen degree, best first."""
    if criterion == "cv":
        return []
    score = attrgetter(criterion)
    chosen = next(score(c) for c in candidates if c.degree == degree)
    return sorted((c for c in candidates if score(c) < chosen), key=score)


def describe_choice(candidates: tuple[Candidate, ...], degree: int, criterion: str) -> list[str]:
    """Return the rule that chose the degree, and then any better score that it passed over."""
    if criterion == "cv":
        return [f"greatest held-out log-likelihood among the degrees tried ({FOLDS} folds)"]
    name, score = criterion.upper(), attrgetter(criterion)
    if all(c.at_bound for c in candidates):
        return [f"least {name} among the degrees tried, all of which press on their bound"]
    lines = [f"least {name} among the degrees tried that do not press on their bound"]
    if better := passed_over(candidates, degree, criterion):
        chosen = next(c for c in candidates if c.degree == degree)
        lines.append(
            f"degree {better[0].degree} has a lower {name} ({score(better[0]):.2f} against "
            f"{score(chosen):.2f}), but fits nearly the strongest dependence that it can hold"
        )
    return lines


def _splits(exponentials: Floats, rng: Seed) -> tuple[Floats, list[slice]]:
    """Return the rows, sorted and then shuffled, and the slice of them that each fold holds."""
    n = len(exponentials)
    rows = sorted_rows(exponentials)[random_generator(rng).permutation(n)]
    return rows, [slice(k * n // FOLDS, (k + 1) * n // FOLDS) for k in range(FOLDS)]


def _held_out(rows: Floats, folds: list[slice], space: Space) -> float:
    total = 0.0
    for fold in folds:
        point = maximise(np.delete(rows, fold, axis=0), space).point
        total += float(Likelihood(rows[fold], space).values(point[None])[0])
    return total
