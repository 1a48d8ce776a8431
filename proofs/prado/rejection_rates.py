"""How often the A-plot test rejects at 5% on samples of 200, with the Monte Carlo error.

A bootstrap for each sample would be too slow. Critical values come from Gumbel samples at three
taus around the model's, and are interpolated on the log scale at each sample's tau.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import pi, sin
from zlib import crc32

import numpy as np

from polypick.arrays import Floats
from polypick.estimation.a_plot import a_plot_points, bernstein_regression
from polypick.hypotheses.a_plot import mean_square
from polypick.models.families import family_class
from polypick.numerics.bernstein import bernstein_basis
from polypick.proofs.claims import Scope, require

ROWS, LEVEL = 200, 0.05
_TAIL = 0.01
_FRANK_THETA = {0.25: 2.37193, 0.5: 5.73628, 0.75: 14.13850}
_ASYMMETRIC = {"AL(.1,.3,1)": (0.1, 0.3, 1), "AL(.05,.7,1)": (0.05, 0.7, 1)}


@dataclass(frozen=True)
class Rate:
    """A percentage of rejections, and an interval for it."""

    estimate: float
    low: float
    high: float

    def distance(self, percent: float) -> float:
        """Return how far a percentage is outside the interval."""
        return max(self.low - percent, percent - self.high, 0)

    def __str__(self) -> str:
        return f"{self.estimate:.0f}% ({self.low:.0f} to {self.high:.0f})"


def sample_count(scope: Scope) -> int:
    """Return the number of samples for each model: twenty for each step of the bound."""
    return 20 * scope.bound(8)


def design(samples: int) -> str:
    """Return the design in words."""
    return (
        f"{samples} samples of {ROWS} a model and {2 * samples} a critical value; an interval "
        f"joins {1 - 2 * _TAIL:.0%} limits for the critical values and for the count"
    )


def rejection_rate(model: str, tau: float, degree: int, samples: int) -> Rate:
    """Return how often the test rejects a model whose Kendall's tau is about `tau`."""
    from scipy.special import bdtr, betaincinv
    from scipy.stats import kendalltau

    nodes = [round(tau + step * (1 - tau) / 5, 3) for step in (-1, 0, 1)]
    draws = 2 * samples
    null = np.sort([_log_statistics("Gumbel", node, degree, draws) for node in nodes])
    # The number of null draws below the true critical value is binomial.
    below = bdtr(np.arange(draws + 1), draws, 1 - LEVEL)
    lowest, middle, highest = np.searchsorted(below, [_TAIL, 0.5, 1 - _TAIL])
    taus = [kendalltau(*ranks.T).statistic for ranks in _ranks(model, tau, samples, "observed")]
    statistics = _log_statistics(model, tau, degree, samples, "observed")
    most, count, fewest = (
        int((statistics > np.interp(taus, nodes, null[:, place])).sum())
        for place in (lowest - 1, middle, highest)
    )
    # Clopper and Pearson's limits.
    low = betaincinv(fewest, samples - fewest + 1, _TAIL) if fewest else 0
    high = betaincinv(most + 1, samples - most, 1 - _TAIL) if most < samples else 1
    return Rate(100 * count / samples, 100 * low, 100 * high)


@lru_cache(maxsize=128)
def _log_statistics(model: str, tau: float, degree: int, count: int, use: str = "null") -> Floats:
    statistics = [
        np.mean((bernstein_basis(t, degree) @ bernstein_regression(t, z, degree) - z) ** 2)
        for t, z in _a_plots(model, tau, count, use)
    ]
    # One A-plot serves every degree here, so compare with the test's own statistic.
    own = mean_square(_ranks(model, tau, count, use)[0], degree)
    require(np.isclose(own, statistics[0]), f"the library's statistic is {own}", "numerical")
    return np.log(statistics)


@lru_cache(maxsize=8)
def _a_plots(model: str, tau: float, count: int, use: str) -> list[tuple[Floats, Floats]]:
    return [a_plot_points(-np.log(r / (ROWS + 1))) for r in _ranks(model, tau, count, use)]


@lru_cache(maxsize=8)
def _ranks(model: str, tau: float, count: int, use: str) -> Floats:
    rng = np.random.default_rng(crc32(f"{model} {tau} {use}".encode()))
    rows = _draw(model, tau, count * ROWS, rng).reshape(count, ROWS, 2)
    return (rows.argsort(axis=1).argsort(axis=1) + 1).astype(float)


def _draw(model: str, tau: float, size: int, rng: np.random.Generator) -> Floats:
    """Return rows with the model's copula, and any margins."""
    if model == "Gumbel":
        return family_class("logistic").unchecked([1 - tau]).copula.rvs(size, rng)
    if model in _ASYMMETRIC:
        return family_class("asymmetric-logistic")(*_ASYMMETRIC[model]).copula.rvs(size, rng)
    if model == "Clayton":
        return -rng.exponential(size=(size, 2)) / rng.gamma((1 - tau) / (2 * tau), size=(size, 1))
    if model == "Frank":
        theta, (u, w) = _FRANK_THETA[tau], rng.random((2, size))
        return np.c_[u, -w * np.expm1(-theta) / (w + (1 - w) * np.exp(-theta * u))]
    rho = sin(pi * tau / 2)
    normal = rng.standard_normal((size, 2)) @ np.array([[1, rho], [0, np.sqrt(1 - rho**2)]])
    return {"Gaussian": normal, "t4": normal / np.sqrt(rng.chisquare(4, (size, 1)))}[model]
