"""Sums over the rows that lie below a point in every column."""

import numpy as np
from numpy.typing import NDArray

from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.data.ranks import mid_ranks
from polypick.data.tables.columns import joined
from polypick.errors import InputError

Codes = NDArray[np.int64]
_BLOCK_ENTRIES = 1_000_000


def ordered_ranks(sample: Observations) -> Floats:
    """Return the rows of mid-ranks, sorted so that the order of the data has no effect."""
    ranks = mid_ranks(sample.table)
    seen: dict[bytes, str] = {}
    for name, column in zip(sample.table.names, ranks.T, strict=True):
        if (key := column.tobytes()) in seen:
            raise InputError(
                f"the two columns {joined([seen[key], name])} have the same ranks; perfect "
                "dependence is an extreme-value copula, and leaves no variation to test"
            )
        seen[key] = name
    return ranks[np.lexsort(ranks.T[::-1])]


def dense_codes(rows: Floats) -> Codes:
    """Return, for each entry, the number of distinct smaller values in its column."""
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in rows.T])


def sums_below(codes: Codes, weights: Floats, corners: Codes) -> Floats:
    """Return, for each corner, the sum of the rows of `weights` whose codes are all below it.

    Only beyond two columns is every row compared with every corner.

    >>> sums_below(np.array([[0, 1], [1, 0]]), np.array([[1.0], [2.0]]), np.array([[2, 1]]))
    array([[2.]])
    """
    if codes.shape[1] > 2:
        blocks = np.array_split(corners, 1 + len(corners) * len(codes) // _BLOCK_ENTRIES)
        return np.vstack([_are_below(codes, block) @ weights for block in blocks])
    (x, y), (right, top) = codes.T, corners.T
    height = max(y.max(), top.max()) + 1
    sums = np.zeros((len(corners), weights.shape[1]))
    running = np.zeros((len(codes) + 1, weights.shape[1]))
    # The range 0 ≤ x < right is a union of aligned blocks, one for each binary 1 of `right`.
    for bit in range(int(right.max()).bit_length()):
        keys = (x >> bit) * height + y
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        np.cumsum(weights[order], axis=0, out=running[1:])
        chosen = np.flatnonzero(right >> bit & 1)
        start = ((right[chosen] >> bit) - 1) * height
        sums[chosen] += (
            running[keys.searchsorted(start + top[chosen])] - running[keys.searchsorted(start)]
        )
    return sums


def _are_below(codes: Codes, corners: Codes) -> Floats:
    below = np.ones((len(corners), len(codes)), dtype=bool)
    for column, ends in zip(np.ascontiguousarray(codes.T), corners.T, strict=True):
        below &= column < ends[:, None]
    return below.astype(float)
