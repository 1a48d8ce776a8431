"""The A-plot, and the Bernstein regression on it (Prado, Chaves, Souza and Eugênio Filho)."""

from collections.abc import Sequence

import numpy as np

from polypick.arrays import Floats
from polypick.data.ranks import pseudo_observations, rank_exponentials
from polypick.data.tables.table import Table
from polypick.estimation.curves import angles, in_standard_order
from polypick.estimation.empirical import count_below
from polypick.estimation.least_squares import fitted_masses, tents


def a_plot_points(exponentials: Floats) -> tuple[Floats, Floats]:
    """Return t = log v / log(uv) and z = log C(u, v) / log(uv) for each row of (−log u, −log v).

    C counts the rows at or below (u, v), that row included, and divides by n + 1. Under an
    extreme-value copula the points gather around the graph of A.

    >>> t, z = a_plot_points(-np.log(np.array([[1, 2], [2, 1], [3, 4], [4, 3]]) / 5))
    >>> t.round(5).tolist(), z.round(5).tolist()
    ([0.36278, 0.63722, 0.30402, 0.69598], [0.63722, 0.63722, 0.69598, 0.69598])
    """
    counts = count_below(-exponentials, -exponentials)
    minus_log_C = np.log1p((len(counts) + 1 - counts) / counts)
    return angles(exponentials), minus_log_C / exponentials.sum(axis=1)


def ranked_a_plot(exponentials: Floats) -> tuple[Floats, Floats]:
    """Return the A-plot of the rows' ranks, by increasing t, whatever their margins and order."""
    return a_plot_points(in_standard_order(-np.log(pseudo_observations(-exponentials))))


def a_plot_at_thresholds(table: Table, rates: Sequence[float], t: Floats) -> Floats:
    """Return log C(u, v) / log(uv) of the ranks, where each ray t first passes both thresholds."""
    weights, reach = np.column_stack([1 - t, t]), -np.log1p(-np.array(rates))
    s = 1 / (weights / reach).max(axis=1)
    rows = rank_exponentials(table)[0]
    # The other rows are below every corner.
    high = rows[(rows < reach).any(axis=1)]
    beyond = [np.count_nonzero((high < corner).any(axis=1)) for corner in s[:, None] * weights]
    return -np.log1p(-np.array(beyond) / (len(rows) + 1)) / s


def bernstein_regression(t: Floats, z: Floats, degree: int, slopes: bool = True) -> Floats:
    """Return the Bernstein coefficients, in floats, of the least-squares curve through (t, z).

    They are convex and 1 at both ends. `slopes` adds A′(0) ≥ −1 and A′(1) ≤ 1, which makes the
    curve a Pickands function.
    """
    return 1 - tents(degree) @ fitted_masses(t, z, degree, slopes)
