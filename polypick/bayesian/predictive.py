"""Exceedance probabilities for a new block, averaged over the posterior."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.bayesian.draws import Draws
from polypick.bayesian.summaries import Credible, credible
from polypick.errors import InputError
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.exceedance import CERTAIN, both_exceeded
from polypick.results import Result
from polypick.risks.question import read_question

_LABELS = {"x_given_y": "x given y", "y_given_x": "y given x"}
_LEAST, _LEAST_CHANCE = 1e-300, 1e-100
_BLOCK_NUMBERS = 200_000


@dataclass(frozen=True)
class Prediction(Result):
    """The chances that a new block exceeds a pair of levels, averaged over a posterior.

    Attributes
    ----------
    at : pair of float
        Levels in the data's units, or without GEV margins the probabilities u and v.
    probabilities : dict
        The ``mean``, ``low`` and ``high`` of the chance of each event: "x", "y", "and", "or",
        "x_given_y" and "y_given_x". None where no draw gives the condition a chance.
    level : float
        The probability of the credible intervals.

    Examples
    --------
    >>> import polypick as pp
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> posterior = pp.bayes(data, degree=3, algorithm="6.3", chains=2, draws=100)
    >>> chances = posterior.predict((0.9, 0.9)).probabilities
    >>> round(chances["and"].mean + chances["or"].mean, 9)
    0.2
    """

    at: tuple[float, float]
    probabilities: dict[str, Credible | None]
    level: float

    def to_dict(self) -> dict[str, Any]:
        chances = {event: p and p._asdict() for event, p in self.probabilities.items()}
        return {"at": list(self.at), "level": self.level, "probabilities": chances}

    def _headline(self) -> str:
        return f"Predictive probabilities of exceeding x = {self.at[0]:.12g}, y = {self.at[1]:.12g}"

    def _rows(self) -> list[tuple[str, str]]:
        return [
            (_LABELS.get(event, event), str(p or "undefined: no draw reaches that level"))
            for event, p in self.probabilities.items()
        ]


def read_points(at: object, has_margins: bool) -> Floats:
    """Return a pair or a list of pairs as rows: levels, or without margins −log u and −log v."""
    levels = read_question(at, None, (), 1, True).levels
    if has_margins:
        return levels
    for u in levels[(levels <= _LEAST_CHANCE) | (levels >= 1)][:1]:
        raise InputError(
            "a point lists probabilities of not being exceeded, strictly between 0 and 1, and "
            f"{u:g} is not; for levels in the data's units use the margins 'gev'"
        )
    return read_question(at, None, (), 1, False).exponentials


def predict(draws: Draws, point: Floats, level: float) -> Prediction:
    """Return the prediction at one row of `read_points`."""
    if draws.margins is None:
        x, y = np.full((draws.degrees.size, 2), point).T
        first, second = (float(f"{u:.15g}") for u in np.exp(-point))
    else:
        first, second = point.tolist()
        x, y = (_exponentials(draws.margins[:, :, j], point[j]) for j in (0, 1))
    x, y = np.minimum(x, CERTAIN), np.minimum(y, CERTAIN)
    s = np.maximum(x + y, _LEAST)
    t, r = np.maximum(y / s, _LEAST), np.maximum(x / s, _LEAST)
    gap = _gaps(draws, t, r)
    over_x, over_y = -np.expm1(-x), -np.expm1(-y)
    both = np.minimum(both_exceeded(s, t, r, gap), np.minimum(over_x, over_y))
    events = {"x": over_x, "y": over_y, "and": both, "or": -np.expm1(-(x + y) * (1 - gap))}
    chances: dict[str, Credible | None] = {name: credible(p, level) for name, p in events.items()}
    for name, given in (("x_given_y", over_y), ("y_given_x", over_x)):
        # The condition is news about the parameters too, so a draw counts by its chance of it.
        ratios = np.divide(both, given, out=np.zeros_like(both), where=given > 0)
        chances[name] = credible(ratios, level, given) if given.any() else None
    return Prediction((first, second), chances, level)


def _exponentials(parameters: Floats, value: float) -> Floats:
    """Return −log F(value) for every draw's GEV at once."""
    location, scale, shape = parameters.reshape(-1, 3).T
    with np.errstate(all="ignore"):
        z = (value - location) / scale
        return np.exp(-np.where(shape == 0, z, np.log1p(np.maximum(shape * z, -1)) / shape))


def _gaps(draws: Draws, t: Floats, r: Floats) -> Floats:
    """Return 1 − A for each draw at its own t, as a sum of nonnegative terms."""
    degrees = draws.degrees.ravel()
    masses, gaps = draws.masses.reshape(degrees.size, -1), np.empty(degrees.size)
    for degree in np.unique(degrees).tolist():
        every, basis = np.flatnonzero(degrees == degree), Submodel(degree)
        for own in np.array_split(every, 1 + every.size * degree // _BLOCK_NUMBERS):
            a, b, _ = basis.design(t[own], r[own])
            gaps[own] = (masses[own, 1:degree].T * (r[own] * a + t[own] * b)).sum(axis=0)
    return gaps
