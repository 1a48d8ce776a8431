"""Effective sample size and R-hat, split and rank-normalised (Vehtari and others 2021)."""

from math import log10, nan, sqrt

import numpy as np

from polypick.arrays import Floats

LEAST_DRAWS = 4


def ess(x: Floats) -> float:
    """Return the bulk effective sample size of an array of chains × draws.

    It is NaN for fewer than four draws a chain, and the number of draws for a constant.

    >>> round(ess(np.random.default_rng(0).normal(size=(4, 1000))), -3)
    4000.0
    """
    if np.shape(x)[1] < LEAST_DRAWS:
        return nan
    return _effective(_normal_scores(_halves(x)))


def r_hat(x: Floats) -> float:
    """Return the larger of the R-hats for the location and the spread of chains × draws.

    One chain is compared with itself, half against half. The value is NaN for fewer than four
    draws a chain, 1 for a constant, and infinite for chains that are stuck at different values.
    """
    if np.shape(x)[1] < LEAST_DRAWS:
        return nan
    halves = _halves(x)
    folded = np.abs(halves - np.median(halves))
    return max(_variance_ratio(_normal_scores(halves)), _variance_ratio(_normal_scores(folded)))


def _halves(x: Floats) -> Floats:
    x = np.asarray(x, dtype=float)
    half = x.shape[1] // 2
    return np.vstack([x[:, :half], x[:, -half:]])


def _normal_scores(x: Floats) -> Floats:
    from scipy.special import ndtri

    _, which, counts = np.unique(x.ravel(), return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return ndtri((ranks - 3 / 8) / (x.size + 1 / 4))[which].reshape(x.shape)


def _variance_ratio(x: Floats) -> float:
    if not np.ptp(x, axis=1).any():
        return np.inf if np.ptp(x) else 1.0
    within, between = x.var(axis=1, ddof=1).mean(), x.mean(axis=1).var(ddof=1)
    return sqrt(1 - 1 / x.shape[1] + between / within)


def _effective(x: Floats) -> float:
    """Return the size by Geyer's (1992) initial monotone sequence."""
    if not np.ptp(x):
        return float(x.size)
    n, means = x.shape[1], x.mean(axis=1)
    power = np.abs(np.fft.rfft(x - means[:, None], 2 * n)) ** 2
    covariances = np.fft.irfft(power.mean(axis=0))[:n] / n
    rho = 1 - (covariances[0] * n / (n - 1) - covariances) / (covariances[0] + means.var(ddof=1))
    rho[0] = 1
    pairs = rho[: 2 * max((n - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    last = next(iter(np.flatnonzero(pairs <= 0)), len(pairs) - 1)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + max(rho[2 * last], 0)
    return float(x.size / max(time, 1 / log10(x.size)))
