"""The empirical copula, in memory proportional to the data."""

import numpy as np
from numpy.typing import ArrayLike

from polypick.arrays import Floats, Indices
from polypick.data.ranks import pseudo_observations
from polypick.errors import InputError

_BLOCK_PAIRS = 250_000


def empirical_copula(data: object, at: ArrayLike) -> float | Floats:
    """Return the share of rows whose pseudo-observations are all at or below a point.

    The pseudo-observations are mid-ranks over n + 1, so the order of the rows has no effect.

    Parameters
    ----------
    data : array_like, data frame or Table
        Two or more columns. A row with a missing value is left out, with a warning.
    at : array_like
        A point of the unit cube, with a coordinate for each column, or an array of such points.

    Returns
    -------
    float or numpy.ndarray
        A share for each point.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.empirical_copula([[1, 2], [2, 1], [3, 4], [4, 3]], [[0.4, 0.4], [0.6, 1]]).tolist()
    [0.5, 0.75]
    """
    rows = pseudo_observations(data)
    if rows.ndim != 2 or not len(rows):
        raise InputError("an empirical copula needs two or more columns, and a complete row")
    d = rows.shape[1]
    advice = f"each point needs {d} coordinates between 0 and 1, not {at!r:.40}"
    try:
        points = np.asarray(at, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(advice) from None
    if points.shape[-1:] != (d,) or not ((points >= 0) & (points <= 1)).all():
        raise InputError(advice)
    shares = count_below(rows, points.reshape(-1, d)).reshape(points.shape[:-1]) / len(rows)
    return shares if shares.ndim else float(shares)


def count_below(rows: Floats, points: Floats) -> Indices:
    """Return, for each point, the number of rows that are at or below it in every column."""
    if rows.shape[1] == 2 and len(rows) * len(points) > _BLOCK_PAIRS:
        return _count_in_plane(rows, points)
    counts = np.empty(len(points), dtype=np.intp)
    columns, step = np.ascontiguousarray(rows.T), max(_BLOCK_PAIRS // len(rows), 1)
    for start in range(0, len(points), step):
        block = points[start : start + step].T
        below = columns[0] <= block[0][:, None]
        for column, limits in zip(columns[1:], block[1:], strict=True):
            below &= column <= limits[:, None]
        counts[start : start + step] = np.count_nonzero(below, axis=1)
    return counts


def _count_in_plane(rows: Floats, points: Floats) -> Indices:
    """Count with a wavelet matrix (Claude and Navarro 2012), one pass for each bit of a rank.

    A point asks how many of the first rows by x have a rank in y below its limit. Each pass keeps
    the range of rows that agree with the limit so far, and counts those that fall below it.
    """
    x, y = rows[np.argsort(rows[:, 0])].T
    levels, ranks = np.unique(y, return_inverse=True)
    limit = np.searchsorted(levels, points[:, 1], "right")
    stop = np.searchsorted(x, points[:, 0], "right")
    start, counts = np.zeros_like(stop), np.zeros_like(stop)
    zeros_before = np.zeros(len(rows) + 1, dtype=np.intp)
    for bit in reversed(range(len(levels).bit_length())):
        is_zero, is_one = ranks & (1 << bit) == 0, limit & (1 << bit) != 0
        np.cumsum(is_zero, out=zeros_before[1:])
        low, high, zeros = zeros_before[start], zeros_before[stop], zeros_before[-1]
        counts += is_one * (high - low)
        start = np.where(is_one, zeros + start - low, low)
        stop = np.where(is_one, zeros + stop - high, high)
        ranks = np.concatenate([ranks[is_zero], ranks[~is_zero]])
    return counts
