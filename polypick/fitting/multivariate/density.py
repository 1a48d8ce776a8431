"""The density of the logistic copula in d dimensions (Hofert, Mächler and McNeil 2012).

With x = −log u and s = Σ xⱼ^(1/α), it is exp(Σ xⱼ − s^α) Π (xⱼ^(1/α − 1)/α) Σₖ aₖ s^(kα − d).
The usual formula for the aₖ alternates in sign, and loses every digit as d grows. The recurrence
here has no negative term, and runs in logarithms.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from polypick.arrays import Floats


class LogDensity(NamedTuple):
    """The log-density of each row, and its derivative in each log xⱼ."""

    values: Floats
    stretches: Floats


def log_density(alpha: float, rows: Floats) -> LogDensity:
    """Return the log-density at rows of −log u.

    >>> log_density(1, np.array([[0.5, 1.0, 2.0]])).values.round(12).tolist() == [0]
    True
    """
    dim, logs = rows.shape[1], np.log(rows)
    log_s = logsumexp(logs / alpha, axis=1, keepdims=True)
    log_shares, tail = logs / alpha - log_s, np.exp(alpha * log_s)
    orders = np.arange(1, dim + 1)
    terms = _log_coefficients(alpha, dim) + orders * alpha * log_s
    log_sum = logsumexp(terms, axis=1, keepdims=True)
    values = (rows + log_shares - logs - np.log(alpha)).sum(axis=1) + (log_sum - tail)[:, 0]
    mean_order = np.exp(terms - log_sum) @ orders[:, None]
    stretches = rows + 1 / alpha - 1 + np.exp(log_shares) * (mean_order - tail - dim / alpha)
    return LogDensity(values, stretches)


@np.errstate(divide="ignore")
def _log_coefficients(alpha: float, dim: int) -> Floats:
    """Return log a₁ to log a_d. From m variables to m + 1, aₖ becomes (m − kα) aₖ + α aₖ₋₁."""
    logs, raised = np.full(dim, -np.inf), np.log(alpha)
    logs[0] = raised
    for m in range(1, dim):
        carried = logs[:m] + raised
        logs[:m] += np.log(m - alpha * np.arange(1, m + 1))
        logs[1 : m + 1] = np.logaddexp(logs[1 : m + 1], carried)
    return logs
