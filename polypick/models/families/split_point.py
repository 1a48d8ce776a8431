"""The root that defines the bilogistic and negative bilogistic families."""

from __future__ import annotations

import numpy as np

from polypick.arrays import Array, Indices, Real
from polypick.models.families.log_tails import log_shares
from polypick.numerics.arithmetic import Arithmetic
from polypick.numerics.calculus import solve_increasing


def log_split(m: Real, n: Real, log_c: Array, xp: Arithmetic) -> tuple[Array, Array]:
    """Return log x and log(1 − x), for the root in [0, 1] of xᵐ = c(1 − x)ⁿ."""
    finite = abs(log_c) < np.inf
    level = log_c[finite]
    # The unknown is the root's log-odds, scaled down where they are large, because the
    # solver's tolerance is absolute.
    asymptote = np.where(level < 0, level / m, level / n)
    margin, scale = 2 + abs(xp.log(m) - xp.log(n)), 1 + abs(asymptote) / 64

    def equation(unknown: Array, which: Indices) -> tuple[Array, Array]:
        log_x, log_y = log_shares(unknown * scale[which], xp)
        slope = m * xp.exp(log_y) + n * xp.exp(log_x)
        return (m * log_x - n * log_y - level[which]) / (slope * scale[which]), 0 * slope + 1

    low, high = np.minimum(asymptote, 0) - margin, np.maximum(asymptote, 0) + margin
    log_odds = log_c.copy()
    roots = solve_increasing(equation, asymptote / scale, low / scale, high / scale, xp)
    log_odds[finite] = roots * scale
    return log_shares(log_odds, xp)


def log_speed(m: Real, n: Real, log_x: Array, log_y: Array, xp: Arithmetic) -> Array:
    """Return the log of dx/d(log c) = xy/(my + nx) at that root, where y = 1 − x."""
    return log_x + log_y - xp.log(m * xp.exp(log_y) + n * xp.exp(log_x))
