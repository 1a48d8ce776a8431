"""What raw estimators take and give."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from polypick.arrays import Floats
from polypick.numerics.ordering import sort_with_order

Curve = Callable[[Floats], Floats]
"""A function of k points of the simplex, given as k rows of weights."""
CurveOfRows = Callable[[Floats], Curve]
"""A raw estimator with its options chosen: a function of rows of −log u."""

TINY = 1e-300


def in_standard_order(exponentials: Floats) -> Floats:
    """Return the rows by increasing `angles`, in an order that ignores the one they came in."""
    keys, order = sort_with_order(angles(exponentials))
    # Sorting only the tied rows on every column is several times faster than sorting them all.
    equal = np.zeros(len(keys) + 1, dtype=bool)
    equal[1:-1] = keys[1:] == keys[:-1]
    (tied,) = (equal[1:] | equal[:-1]).nonzero()
    rows = order[tied]
    order[tied] = rows[np.lexsort([*exponentials[rows].T, keys[tied]])]
    del keys  # the result reuses their memory, which is cheaper than new pages
    return exponentials.take(order, axis=0)


def angles(exponentials: Floats) -> Floats:
    """Return the last column's share of each row: for two columns, t = log v / log(uv)."""
    total = np.asarray(reduce(np.add, exponentials.T), dtype=float)
    return np.divide(exponentials[:, -1], np.maximum(total, TINY, out=total), out=total)
