"""Ranks, with tied values sharing the mean of theirs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.table import Table, as_table
from polypick.numerics.ordering import sort_with_order

_BLOCK_ROWS = 5_000


def pseudo_observations(data: Any) -> Floats:
    """Return the mid-ranks of a column, or of each column of a table, divided by n + 1.

    Tied values share the mean of their ranks, so the order of the rows has no effect.

    Parameters
    ----------
    data : array_like, data frame or Table
        One column, or several. A row with a missing value is left out, with a warning.

    Returns
    -------
    numpy.ndarray
        Values strictly between 0 and 1, in the shape of the complete rows.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.pseudo_observations([3, 1, 3, 2]).tolist()
    [0.7, 0.2, 0.7, 0.4]
    """
    if np.ndim(data) == 1:
        return pseudo_observations({"x": data, "y": data})[:, 0]
    table = as_table(data, dim=None).complete()
    return mid_ranks(table) / (len(table) + 1)


def mid_ranks(table: Table) -> Floats:
    """Return each column's ranks from 1, with tied values sharing the mean of theirs."""
    return _by_rank(table, lambda ranks: ranks)[0]


def rank_exponentials(table: Table) -> tuple[Floats, tuple[int, ...]]:
    """Return −log u of the pseudo-observations, and the number of ties in each column."""
    return _by_rank(table, lambda ranks: np.log1p((len(table) + 1 - ranks) / ranks))


def _by_rank(table: Table, score: Callable[[Floats], Floats]) -> tuple[Floats, tuple[int, ...]]:
    """Return a function of each value's mid-rank, and the number of ties in each column."""
    n, scores, ties = len(table), np.empty(table.values.shape), []
    untied = np.arange(1.0, n + 1)
    for start in range(0, n, _BLOCK_ROWS):  # small temporaries stay in the cache
        untied[start : start + _BLOCK_ROWS] = score(untied[start : start + _BLOCK_ROWS])
    for j, column in enumerate(scores.T):
        keys, order = sort_with_order(table._sort_keys(j))
        repeats = keys[1:] == keys[:-1]
        ties.append(int(np.count_nonzero(repeats)))
        if ties[-1]:
            edges = np.flatnonzero(np.r_[True, ~repeats, True])
            column[order] = np.repeat(score((edges[1:] + edges[:-1] + 1) / 2), np.diff(edges))
        else:
            column[order] = untied
        del keys, order  # the next column reuses their memory, which is cheaper than new pages
    return scores, tuple(ties)


def reranker(rows: Floats) -> Callable[[Any], Floats]:
    """Return a function that ranks a choice of the rows afresh, by counting and not by sorting."""
    n, dim = rows.shape
    places = [np.unique(column, return_inverse=True)[1] for column in rows.T]
    cells = np.column_stack(places) + n * np.arange(dim)
    ranks = n + 0.5 - np.arange(2 * n + 1) / 2
    by_doubled_place = np.log1p((n + 1 - ranks) / ranks)

    def reranked(chosen: Any) -> Floats:
        taken = cells[chosen]
        counts = np.bincount(taken.ravel(), minlength=n * dim).reshape(dim, n)
        return by_doubled_place[(2 * counts.cumsum(axis=1) - counts).take(taken)]

    return reranked
