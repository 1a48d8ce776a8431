"""The Kullback–Leibler divergence between two extreme-value copulas, by quadrature."""

import warnings
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.errors import PolypickWarning
from polypick.fitting.theory import population
from polypick.fitting.theory.population import RADII, Rays
from polypick.models.pickands import Pickands
from polypick.models.polynomial import PolynomialPickands
from polypick.numerics.arithmetic import FLOATS

_TOLERATED_ERROR = 1e-8
# About the most that a log-density can be where floats still resolve it.
_LARGEST_LOG = 40


def as_pickands(A: Any) -> Pickands:
    """Return a model as it is, and a formula or a polynomial as a checked model."""
    return A if isinstance(A, Pickands) else PolynomialPickands(A)


def kl_divergence(A: Any, B: Any) -> float:
    """Return the mean of log(dC_A/dC_B) under A's copula, numerically, to about 10⁻¹¹.

    It is infinite if A puts mass where B puts none, as at a kink that B lacks. There is a warning
    if the estimated error is above 10⁻⁸ times the larger of 1 and the result.

    >>> kl_divergence("1 - t + t^2", "1 - t + t^2")
    0.0
    """
    value, error = divergence(as_pickands(A), as_pickands(B))
    caution(value, error)
    return value


def caution(value: float, error: float) -> None:
    """Warn the caller's caller of a quadrature that did not settle."""
    if not error <= _TOLERATED_ERROR * max(1, abs(value)):
        message = f"the quadrature did not settle: its error may be as large as {error:.1e}"
        warnings.warn(message, PolypickWarning, stacklevel=3)


def divergence(A: Pickands, B: Pickands) -> tuple[float, float]:
    """Return the divergence of B from the truth A, and an estimate of its error."""
    own, other = population.jumps(A, A.kinks), population.jumps(B, A.kinks)
    if not other.all():
        return inf, 0.0
    kinks = population.singular_rays(A)
    gap = (B._value(kinks.t, kinks.r, FLOATS) - kinks.A) / kinks.A
    singular = kinks.mass.sum(axis=1) @ (gap + np.log(own / other))
    value, error = _mean(A, B, lambda rays: _log_density(A, rays) - _log_density(B, rays))
    return max(float(value + singular), 0.0), error


def expected_loglik(A: Pickands, B: Pickands) -> tuple[float, float]:
    """Return the mean under A of the log of B's density, and an estimate of its error."""
    kinks = population.singular_rays(A)
    singular = (kinks.mass * _log_density(B, kinks)).sum() if A.kinks else 0
    value, error = _mean(A, B, lambda rays: _log_density(B, rays))
    return float(value + singular), error


def _log_density(B: Pickands, rays: Rays) -> Floats:
    s = RADII / rays.A[:, None]
    log_p, log_w = population.log_factors(B, rays.t, rays.r)
    linear = s * (1 - B._value(rays.t, rays.r, FLOATS))[:, None]
    return np.asarray(linear + np.logaddexp(log_p[:, None], log_w[:, None] - np.log(s)))


def _mean(A: Pickands, B: Pickands, function: Callable[[Rays], Floats]) -> tuple[float, float]:
    def sums(pieces: Floats) -> Floats:
        rays = population.smooth_rays(A, pieces)
        terms = np.where(rays.mass > 0, rays.mass * function(rays), 0)
        return np.asarray(terms.reshape(len(pieces), -1).sum(axis=1))

    def compared(pieces: Floats) -> tuple[Floats, Floats]:
        finer = sums(population.halves(pieces)).reshape(-1, 2).sum(axis=1)
        return finer, np.abs(finer - sums(pieces))

    with np.errstate(all="ignore"):
        pieces = population.refined(population.panels(A, B), lambda pieces: compared(pieces)[1])
        values, defects = compared(pieces)
    value = float(values.sum())
    if value == inf:
        return inf, 0.0
    missed = _LARGEST_LOG * population.missed_mass(A, pieces).sum()
    return value, float(defects.sum() + missed + population.RADIAL_ERROR * (1 + abs(value)))
