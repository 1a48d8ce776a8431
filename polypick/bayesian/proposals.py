"""Approximations to the posterior that can be drawn from in bulk, with known densities."""

from dataclasses import dataclass
from math import lgamma, log, pi

import numpy as np
from scipy.special import ndtr, ndtri

from polypick.arrays import Floats
from polypick.bayesian.target import Target
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.numerics.differences import information

# A proposal must be wider than its target, or the chain sticks in the tails.
_TEMPER = 0.75
_FREEDOM = 7
_MOST_NEWTON_STEPS = 100
_DEEPEST_CUT = 25.0


class MassProposal:
    """A chain of normal laws cut off at 0, one for each mass given those before it.

    It expands log L + Σ log(mass) at its maximum. For an exponential law that gives the right mean
    and variance, so each logarithm stands in for its constraint until that mass's turn comes.
    """

    def __init__(self, likelihood: Likelihood, degree: int) -> None:
        self.centre, curvature = _centre(likelihood, degree)
        c, w = self.centre, np.arange(degree + 1) / degree
        # The total and the mean fix two masses: those least likely to be pushed below 0.
        pair = list(divmod(int((np.outer(c, c) * np.abs(w - w[:, None])).argmax()), degree + 1))
        self._free = free = np.array([j for j in np.argsort(c) if j not in pair])
        self._to_masses = np.eye(degree + 1)[free]
        moments = np.array([1 - w, w])
        self._to_masses[:, pair] = -np.linalg.solve(moments[:, pair], moments[:, free]).T
        inner = self._to_masses[:, 1:-1]
        self._log_jacobian = np.linalg.slogdet(inner)[1]
        scaled = self._to_masses / c
        precision = _TEMPER * (inner @ curvature @ inner.T + scaled @ scaled.T)
        upper = np.linalg.cholesky(precision[::-1, ::-1])[::-1, ::-1]
        whole, own = np.diag(upper) ** 2, _TEMPER / c[free] ** 2
        left = np.maximum(whole - own, 0.02 * own)
        self._deviations = left**-0.5
        # These give each conditional mean, in deviations above 0, from the earlier masses.
        self._slopes = -np.triu(upper, 1) * np.diag(upper) * self._deviations
        self._heights = c[free] / self._deviations - _TEMPER * self._deviations / c[free]
        self._heights -= c[free] @ self._slopes
        self._origin = c - c[free] @ self._to_masses
        self._constant = (
            self._log_jacobian + np.log(self._deviations).sum() + len(free) * log(2 * pi) / 2
        )

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Return rows of masses, some of them outside the polytope, and their log-densities."""
        free = 1 - rng.random((len(self._free), count))
        logs = np.full(count, -self._constant)
        for j, deviation in enumerate(self._deviations):
            height = np.maximum(self._heights[j] + self._slopes[:j, j] @ free[:j], -_DEEPEST_CUT)
            share = ndtr(height)
            normal = ndtri(free[j] * share)
            free[j] = deviation * (height - normal)
            logs -= normal**2 / 2 + np.log(share)
        return self._origin + free.T @ self._to_masses, logs

    def log_density(self, masses: Floats) -> float:
        """Return the log-density of one row of masses, in the coordinates pⱼ."""
        free = masses[self._free]
        heights = np.maximum(self._heights + free @ self._slopes, -_DEEPEST_CUT)
        normal = heights - free / self._deviations
        return float(-self._constant - normal @ normal / 2 - np.log(ndtr(heights)).sum())


def _centre(likelihood: Likelihood, degree: int) -> tuple[Floats, Floats]:
    """Return the masses that maximise log L + Σ log(mass), and the information there."""
    w = np.arange(1, degree) / degree
    rows = np.vstack([w - 1, np.eye(degree - 1), -w])
    masses = np.full(degree + 1, 2 / (degree + 1))
    expansion = likelihood.expansion(masses[1:-1], strain=0)
    assert expansion is not None
    for _ in range(_MOST_NEWTON_STEPS):
        value, gradient, curvature = expansion
        scaled = rows / masses[:, None]
        slope = gradient + scaled.sum(axis=0)
        step = np.linalg.solve(curvature + scaled.T @ scaled, slope)
        if slope @ step < 1e-2:
            break
        change = rows @ step * 0.8 / max(0.8, -(scaled @ step).min())
        for halvings in range(30):
            trial = masses + change / 2**halvings
            found = likelihood.expansion(trial[1:-1], strain=0)
            if found and found[0] + np.log(trial / masses).sum() > value:
                masses, expansion = trial, found
                break
        else:
            break
    return masses, expansion[2]


def effective_size(log_weights: Floats) -> float:
    """Return the number of unweighted points that weighted ones are worth."""
    weights = np.exp(log_weights - log_weights.max())
    return float(np.nan_to_num(weights.sum() ** 2 / (weights @ weights)))


@dataclass(frozen=True)
class TProposal:
    """A multivariate t law, which may have no coordinates."""

    centre: Floats
    factor: Floats

    @classmethod
    def of_margins(cls, target: Target) -> "TProposal":
        """Return the law that the curvature at the margins' separate fits suggests."""
        margins = target.margins
        if margins is None:
            return cls(np.empty(0), np.empty((0, 0)))
        matrix = information(lambda point: margins.evaluate(point[None])[2].item(), margins.fitted)
        values, vectors = np.linalg.eigh(matrix)
        return cls(margins.fitted, vectors / np.sqrt(np.maximum(values, 0.1)))

    def refitted(self, points: Floats, log_weights: Floats) -> "TProposal":
        """Return the law with the moments of weighted points, tempered if few carry the weight."""
        for power in 0.7 ** np.arange(60 * bool(self.centre.size)):
            if effective_size(power * log_weights) > 10 * self.centre.size:
                weights = np.exp(power * (log_weights - log_weights.max()))
                spread = np.atleast_2d(np.cov(points.T, aweights=weights))
                return TProposal(
                    weights @ points / weights.sum(), np.linalg.cholesky(spread).astype(float)
                )
        return self

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Return points and their log-densities."""
        if not self.centre.size:
            return np.empty((count, 0)), np.zeros(count)
        spread = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
        white = spread * rng.normal(size=(count, self.centre.size))
        return self.centre + white @ self.factor.T, self._log_t(white)

    def log_density(self, point: Floats) -> float:
        if not self.centre.size:
            return 0.0
        return float(self._log_t(np.linalg.solve(self.factor, point - self.centre).astype(float)))

    def _log_t(self, white: Floats) -> Floats:
        half = (_FREEDOM + self.centre.size) / 2
        constant = lgamma(half) - lgamma(_FREEDOM / 2) - self.centre.size * log(_FREEDOM * pi) / 2
        constant -= np.linalg.slogdet(self.factor)[1]
        return constant - half * np.log1p((white**2).sum(axis=-1) / _FREEDOM)
