"""The parts of the logistic log-densities, for many members at once.

On a small sample NumPy's cost is in the number of calls, so a whole stencil then costs about as
much as one member does through the hooks. Each parameter is a column, with a row for each member.
"""

import numpy as np

from polypick.arrays import Floats
from polypick.models.censoring import Parts
from polypick.models.families import AsymmetricLogistic, Family, Logistic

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


# By class, since a subclass may have another formula.
BATCHES: dict[type[Family], Parts] = {Logistic: _logistic, AsymmetricLogistic: _asymmetric}
