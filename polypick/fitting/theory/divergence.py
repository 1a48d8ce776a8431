"""The Kullback–Leibler divergence between two extreme-value copulas, by quadrature."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from math import inf
from typing import TypeAlias

import numpy as np

from polypick.arrays import Floats
from polypick.errors import PolypickWarning
from polypick.fitting.theory import population
from polypick.fitting.theory.population import RADII, Rays
from polypick.models import density, hooks
from polypick.models.pickands import Pickands, PolynomialLike
from polypick.models.reading import as_model

ModelLike: TypeAlias = Pickands | PolynomialLike

_TOLERATED_ERROR = 1e-8
# About the most that a log-density can be where floats still resolve it.
_LARGEST_LOG = 40


def kl_divergence(A: ModelLike, B: ModelLike) -> float:
    """Return the Kullback–Leibler divergence of B's copula from A's, to about 10⁻¹¹.

    It is the mean, under A, of the log of the ratio of their densities, found by quadrature. There
    is a warning if the estimated error is above 10⁻⁸ times the larger of 1 and the result.

    Parameters
    ----------
    A : Pickands, str or Bernstein
        The truth: a model, or a polynomial that is a Pickands function.
    B : Pickands, str or Bernstein
        The model that is compared with it.

    Returns
    -------
    float
        Infinite if A puts mass where B puts none, as at a kink that B lacks.

    Examples
    --------
    >>> import polypick as pp
    >>> round(pp.kl_divergence("1 - t + t^2", "1 - t/2 + t^2/2"), 6)
    0.07935
    """
    value, error = divergence(as_model(A), as_model(B))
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
    gap = (hooks.value(B, kinks.t, kinks.r) - kinks.A) / kinks.A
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
    log_a, log_b, log_w = (x[:, None] for x in population.log_factors(B, rays.t, rays.r))
    exponent = s * (1 - hooks.value(B, rays.t, rays.r))[:, None]
    return density.from_logs(exponent, log_a, log_b, log_w - np.log(s))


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
