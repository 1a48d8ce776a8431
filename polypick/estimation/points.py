"""The points at which a user asks for an estimate."""

from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import exact
from polypick.arrays import Floats
from polypick.errors import InputError

_MOST_POINTS = 1_000_000


def read_points(at: object) -> Floats:
    """Return the values of t in a number, a list or a text; a point may be given by its weights.

    >>> read_points("1/4, 0.5, 0.3:0.7").tolist()
    [0.25, 0.5, 0.7]
    """
    if type(at) is np.ndarray and at.dtype == np.float64 and at.ndim == 1:
        is_inside = ((at >= 0) & (at <= 1)).all()
        if is_inside and len(at) <= _MOST_POINTS:
            return at.copy()
    return np.array([_read_point(entry) for entry in _entries(at)], dtype=float)


def _read_point(entry: object) -> float:
    if isinstance(entry, float) and 0 <= entry <= 1:
        return entry
    weights = _weights(entry)
    if (len(weights) == 1 and 0 <= weights[0] <= 1) or _on_simplex(weights, 2):
        return float(weights[-1])
    raise InputError(
        "a point must be a t between 0 and 1, or two weights that sum to 1 such as 0.3:0.7, "
        f"not {entry!r:.40}"
    )


def read_weights(at: object, dim: int) -> Floats:
    """Return a row of `dim` weights for each point in a text or a list, or for one list of weights.

    >>> read_weights("0.2:0.3:0.5, 1/2:1/2:0", 3).tolist()
    [[0.2, 0.3, 0.5], [0.5, 0.5, 0.0]]
    """
    entries = _entries(at)
    if entries and not isinstance(at, str) and all(len(_split(each, ":")) == 1 for each in entries):
        entries = [entries]
    limits.require_within("the number of weights", len(entries) * dim, 3 * _MOST_POINTS)
    rows = [_weights(entry) for entry in entries]
    for entry, row in zip(entries, rows, strict=True):
        if not _on_simplex(row, dim):
            example = ":".join([f"1/{dim}"] * dim) if dim <= 7 else "0.5:0.5:0:..."
            raise InputError(
                f"with {dim} columns a point must be {dim} weights that are not negative and sum "
                f"to 1, such as {example}, not {entry!r:.40}"
            )
    return np.array(rows, dtype=float).reshape(-1, dim)


def _entries(at: object) -> list[object]:
    if isinstance(at, np.ndarray):
        at = at.tolist()
    entries = _split(at, ",")
    limits.require_within("the number of points", len(entries), _MOST_POINTS)
    return entries


def _split(given: object, separator: str) -> list[object]:
    if isinstance(given, str):
        return [*given.split(separator)]
    return list(given) if np.iterable(given) else [given]


def _weights(entry: object) -> list[Any]:
    return [part if isinstance(part, float) else exact(part) for part in _split(entry, ":")]


def _on_simplex(weights: list[Any], dim: int) -> bool:
    inside = all(0 <= weight <= 1 for weight in weights)
    return len(weights) == dim and inside and abs(sum(weights) - 1) < 1e-9
