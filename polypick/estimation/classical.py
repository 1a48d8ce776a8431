"""The classical estimators of A, in any dimension. Their values need not be a Pickands function.

With E = −log U, the variable ξ(w) = minⱼ Eⱼ/wⱼ is exponential with rate A(w). Each estimator
inverts a sample mean of some function of ξ.
"""

from functools import reduce

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.estimation.curves import TINY, Curve, angles

_BLOCK_NUMBERS = 100_000


def pickands(rows: Floats, corrected: bool) -> Curve:
    """Pickands (1981), with the correction of Deheuvels (1991)."""
    mean = _mean_minimum(rows)
    mean = _pinned(mean, 1, rows) if corrected else mean
    return lambda w: 1 / mean(w)


def hall_tajvidi(rows: Floats, corrected: bool) -> Curve:
    """Hall and Tajvidi (2000): scaling a column keeps the order of the angles."""
    return pickands(rows / rows.mean(axis=0), corrected=False)


def cfg(rows: Floats, corrected: bool) -> Curve:
    """Capéraà, Fougères and Genest (1997)."""
    mean = _mean_log_minimum(rows, np.full(len(rows), 1 / len(rows)))
    mean = _pinned(mean, -np.euler_gamma, rows) if corrected else mean
    return lambda w: np.exp(-np.euler_gamma - mean(w))


def optimal_cfg(rows: Floats, corrected: bool) -> Curve:
    """Segers (2007): log A is the intercept when −log ξ − γ is regressed on the −log Eⱼ − γ."""
    regressors = -np.log(rows) - np.euler_gamma
    centre = regressors.mean(axis=0)
    # The intercept is a weighted mean of the responses, with the same weights at every point.
    shares = 1 / len(rows) - centre @ np.linalg.pinv(regressors - centre, rcond=1e-10)
    mean = _mean_log_minimum(rows, shares)
    return lambda w: np.exp(-np.euler_gamma - mean(w))


def madogram(rows: Floats, corrected: bool) -> Curve:
    """Marcon (2016), Proposition 4.2: the madogram plus a constant is A/(1 + A)."""
    (n, dim), negated = rows.shape, np.negative(rows, order="F")

    def shifted_madogram(w: Floats) -> Floats:
        powers = _scaled(negated, w)
        np.exp(powers, out=powers)
        # On a resample of a hundred rows, `mean` spends longer on its checks than on the sum.
        spread = powers.max(axis=0) - powers.sum(axis=0) / dim
        return spread.sum(axis=1) / n + (w / (1 + w)).sum(axis=1) / dim

    mean = _in_blocks(shifted_madogram, rows)
    mean = _pinned(mean, 0.5, rows) if corrected else mean
    return lambda w: 1 / (1 / mean(w) - 1)


def _pinned(mean: Curve, target: float, rows: Floats) -> Curve:
    """Return `mean` less the linear function that brings it to `target` at every vertex."""
    excess = mean(np.eye(rows.shape[1])) - target
    return lambda w: mean(w) - w @ excess


def _mean_minimum(rows: Floats) -> Curve:
    if rows.shape[1] > 2:
        return _in_blocks(lambda w: _scaled(rows, w).min(axis=0).mean(axis=1), rows)
    t, sums = angles(rows), _split_sums(*rows.T)
    return lambda w: (sums[_below(t, w)] / np.where(w > 0, w, 1)).sum(axis=1) / len(rows)


def _mean_log_minimum(rows: Floats, shares: Floats) -> Curve:
    if rows.shape[1] > 2:
        columns = np.log(rows.T, order="C")

        def by_columns(w: Floats) -> Floats:
            shifts = -np.log(np.maximum(w.T, TINY))
            return reduce(np.minimum, map(np.add.outer, shifts, columns)) @ shares

        return _in_blocks(by_columns, rows)
    t, totals = angles(rows), _split_sums(shares, shares)
    logs = _split_sums(*(shares * np.log(rows.T)))

    def by_angles(w: Floats) -> Floats:
        below = _below(t, w)
        terms = logs[below] - totals[below] * np.log(np.where(w > 0, w, 1))
        return terms[:, 0] + terms[:, 1]

    return by_angles


def _split_sums(first: Floats, second: Floats) -> Floats:
    """Return in row k the sum of the first column's terms from k on, and of the second's before k.

    The second column gives ξ for the rows whose angle is below the point, and the first for the
    rest, so these sums answer each point with one search.
    """
    sums = np.zeros((2, len(first) + 1))
    first[::-1].cumsum(out=sums[0, -2::-1])
    second.cumsum(out=sums[1, 1:])
    return sums.T


def _below(t: Floats, w: Floats) -> Indices:
    # An angle may have been rounded to 1.
    return np.where(w[:, 0] > 0, t.searchsorted(w[:, 1]), len(t))


def _scaled(rows: Floats, w: Floats) -> Floats:
    """Return Eⱼ/wⱼ by column, point and row. It is 0 where Eⱼ is, even if wⱼ is 0 too."""
    return np.ascontiguousarray(rows.T)[:, None, :] / np.maximum(w.T, TINY)[:, :, None]


def _in_blocks(curve: Curve, rows: Floats) -> Curve:
    step = max(_BLOCK_NUMBERS // rows.size, 1)
    return lambda w: np.concatenate([curve(w[i : i + step]) for i in range(0, len(w) or 1, step)])
