"""The parts of the commonest log-densities, for many members at once.

On a small sample NumPy's cost is in the number of calls, so a whole stencil then costs about as
much as one member does through the hooks. Each parameter is a column, with a row for each member.
"""

import numpy as np

from polypick.arrays import Floats
from polypick.models.censoring import Parts
from polypick.models.families import AsymmetricLogistic, Family, Galambos, HuslerReiss, Logistic

_TINY = 1e-300


def _logistic(x: Floats, y: Floats, alpha: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the logistic's x(1 − a) + y(1 − b), and the logs of its a, b and z."""
    larger, gap = np.maximum(x, y), np.log(y / x) / alpha
    excess, rest = np.log1p(np.exp(-np.abs(gap))), alpha - 1
    log_a = (np.maximum(gap, 0) + excess) * rest
    log_b = (excess - np.minimum(gap, 0)) * rest
    norm = larger * np.exp(alpha * excess)
    return x + y - norm, log_a, log_b, log_a + log_b + (np.log(-rest / alpha) - np.log(norm))


def _asymmetric(
    x: Floats, y: Floats, alpha: Floats, psi1: Floats, psi2: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    exponent, log_a, log_b, log_z = _logistic(psi2 * x + _TINY, psi1 * y + _TINY, alpha)
    log_p, log_q = np.log(psi2), np.log(psi1)
    log_a = np.logaddexp(np.log1p(-psi2), log_a + log_p)
    log_b = np.logaddexp(np.log1p(-psi1), log_b + log_q)
    return exponent, log_a, log_b, log_z + (log_p + log_q)


def _galambos(x: Floats, y: Floats, theta: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    theta = np.maximum(theta, _TINY)
    gap, power = np.log(x / y) * theta, 1 + 1 / theta
    excess, gaps = np.log1p(np.exp(-np.abs(gap))), np.array([gap, -gap])
    log_nots = (np.maximum(gaps, 0) + excess) * -power
    # Where exp(gap) underflows, a = power × exp(gap) to the last bit.
    log_a, log_b = np.where(gaps < -700, gaps + np.log(power), np.log(-np.expm1(log_nots)))
    log_norm = np.log(np.minimum(x, y)) - excess / theta
    return np.exp(log_norm), log_a, log_b, np.log1p(theta) + (log_nots.sum(axis=0) - log_norm)


def _husler_reiss(x: Floats, y: Floats, theta: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    from scipy.special import log_ndtr

    gap = np.log(x / y) * (theta / 2)
    log_a, log_b = log_ndtr(score := 1 / theta + gap), log_ndtr(1 / theta - gap)
    log_z = np.log(theta / np.sqrt(8 * np.pi)) - score * score / 2 - np.log(y)
    return -(x * np.expm1(log_a) + y * np.expm1(log_b)), log_a, log_b, log_z


# By class, since a subclass may have another formula.
BATCHES: dict[type[Family], Parts] = {
    Logistic: _logistic,
    AsymmetricLogistic: _asymmetric,
    Galambos: _galambos,
    HuslerReiss: _husler_reiss,
}
