"""The order of many floats, found with a plain sort."""

import numpy as np

from polypick.arrays import Floats, Indices

_FEW = 2_000


def sort_with_order(keys: Floats) -> tuple[Floats, Indices]:
    """Return the keys sorted, and their `argsort`, in which equal keys may come in any order.

    >>> ordered, order = sort_with_order(np.array([0.5, -1.0, 0.25]))
    >>> ordered.tolist(), order.tolist()
    ([-1.0, 0.25, 0.5], [1, 2, 0])
    """
    if len(keys) <= _FEW or keys.dtype != np.float64 or not np.isfinite(keys).all():
        order = keys.argsort()
        return keys[order], order
    # NumPy sorts several times faster than it argsorts, so each index rides in its key's last bits.
    mask = (1 << len(keys).bit_length()) - 1
    order = keys.view(np.int64) & ~mask
    order |= np.arange(len(keys), dtype=np.uint32)
    order.view(np.float64).sort()
    order &= mask
    ordered = keys[order]
    if (ordered[1:] < ordered[:-1]).any():
        # Some keys differ only in those bits. A merge sort is quick on what is nearly in order.
        order = order[ordered.argsort(kind="stable")]
        ordered = keys[order]
    return ordered, order
