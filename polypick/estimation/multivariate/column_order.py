"""An order of the columns that the data alone decide, whatever order they came in.

This is canonical labelling by refinement and individualisation (McKay 1981), on the graph that
joins each row to each column by the value there. Only comparisons are used, so nothing is rounded.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.errors import LimitError

_MOST_ORDERS = 720


def canonical_form(rows: Floats) -> tuple[Floats, list[Indices]]:
    """Return the distinct columns as a canonical table, and every way to place the columns in it.

    The table is the same for any order of the rows and columns. Each placement p has
    `table[:, p]` equal to `rows`, up to the order of the rows. There are several only if
    exchanging some columns merely reorders the rows.

    >>> table, placements = canonical_form(np.array([[1.0, 2.0, 1.0], [2.0, 1.0, 2.0]]))
    >>> table.tolist(), [p.tolist() for p in placements]
    ([[1.0, 2.0], [2.0, 1.0]], [[0, 1, 0], [1, 0, 1]])
    """
    values, codes = np.unique(rows, return_inverse=True)
    codes = codes.reshape(rows.shape)
    copies = _ranks(codes.T)
    codes = codes[:, np.unique(copies, return_index=True)[1]]
    start = np.zeros(codes.shape[1], dtype=np.intp)
    labellings = list(islice(_labellings(codes, start), _MOST_ORDERS + 1))
    if len(labellings) > _MOST_ORDERS:
        raise LimitError(
            f"the data look the same under more than {_MOST_ORDERS} orders of the columns, and "
            "the spectral projection averages over them all; use more rows or fewer columns"
        )
    keys = [_keys(_arranged(codes, labels).reshape(1, -1))[0] for labels in labellings]
    least = min(keys)
    best = [labels for labels, key in zip(labellings, keys, strict=True) if key == least]
    return values[_arranged(codes, best[0])], [labels[copies] for labels in best]


def _labellings(codes: Indices, colours: Indices) -> Iterator[Indices]:
    """Yield each numbering of the columns reached by singling out one that looks like another."""
    colours = _refined(codes, colours)
    shared = np.flatnonzero(np.bincount(colours) > 1)
    if len(shared) == 0:
        yield colours
        return
    for column in np.flatnonzero(colours == shared[0]):
        others = np.arange(len(colours)) != column
        yield from _labellings(codes, _ranks(np.column_stack([colours, others])))


def _refined(codes: Indices, colours: Indices) -> Indices:
    """Return the columns' colours, split until rows and columns tell no more of each other."""
    size = codes.max() + 1
    while colours.max() + 1 < len(colours):
        row_colours = _ranks(np.sort(colours * size + codes, axis=1))
        finer = _ranks(np.column_stack([colours, np.sort(row_colours * size + codes.T, axis=1)]))
        if finer.max() == colours.max():
            break
        colours = finer
    return colours


def _arranged(codes: Indices, labels: Indices) -> Indices:
    table = codes[:, np.argsort(labels)]
    return table[np.lexsort(table.T[::-1])]


def _ranks(lines: Indices) -> Indices:
    """Return each line's place among the distinct lines, in dictionary order."""
    keys = _keys(lines)
    places = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.array([places[key] for key in keys], dtype=np.intp)


def _keys(lines: Indices) -> list[bytes]:
    # Big-endian bytes compare as the numbers do, and much faster than long tuples.
    return [line.tobytes() for line in lines.astype(">i8")]
