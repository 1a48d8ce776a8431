"""The points at which a user asks for an estimate."""

from typing import Any

import numpy as np

from polypick import limits
from polypick.errors import InputError
from polypick.exact.numbers import exact
from polypick.inference.likelihood import Floats

_MOST_POINTS = 1_000_000


def read_points(at: Any) -> Floats:
    """Return the values of t in a number, a list or a text; a point may be given by its weights.

    >>> read_points("1/4, 0.5, 0.3:0.7").tolist()
    [0.25, 0.5, 0.7]
    """
    if isinstance(at, np.ndarray):
        at = at.tolist()
    entries = at.split(",") if isinstance(at, str) else list(at) if np.iterable(at) else [at]
    limits.require_within("the number of points", len(entries), _MOST_POINTS)
    return np.array([_read_point(entry) for entry in entries], dtype=float)


def _read_point(entry: Any) -> float:
    if isinstance(entry, float) and 0 <= entry <= 1:
        return entry
    parts = entry.split(":") if isinstance(entry, str) else entry if np.iterable(entry) else [entry]
    weights = [part if isinstance(part, float) else exact(part) for part in parts]
    if all(0 <= weight <= 1 for weight in weights) and (
        len(weights) == 1 or (len(weights) == 2 and abs(sum(weights) - 1) < 1e-9)
    ):
        return float(weights[-1])
    raise InputError(
        "a point must be a t between 0 and 1, or two weights that sum to 1 such as 0.3:0.7, "
        f"not {entry!r:.40}"
    )
