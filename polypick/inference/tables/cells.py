"""Cells of text as numbers, once they are spelled with a decimal point and nothing else."""

import math
import re
from collections.abc import Sequence

import numpy as np

from polypick import limits
from polypick.inference.tables.columns import Column, shorten

_MISSING = frozenset(
    ["", ".", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "<na>", "#n/a", "#na", "#nv", "nan"]
) | {"null", "none", "missing", r"\n"}
_MEASUREMENT = re.compile(
    r"[<>(~$€£¥]? ?[+-]?\d[\d.,]*(?: ?[%)*°$€£¥-]| ?[a-zµ°][a-zC/²³]{0,4}| [A-Z]{1,3})?"
)
# A float's repr gives back any decimal of this many digits.
_SAFE_LENGTH = 15
_SMALLEST_NORMAL = float(np.finfo(float).tiny)


def is_missing(text: str) -> bool:
    """Return whether `text` is empty or one of the usual marks for a missing value."""
    return text.strip().casefold() in _MISSING


def range_fault(text: str, value: float) -> str | None:
    """Return why the number `text`, which rounds to `value`, cannot be kept, if it cannot."""
    if len(text) > limits.COEFFICIENT_DIGITS:
        return f"the number is past the limit of {limits.COEFFICIENT_DIGITS:,} digits"
    if abs(value) < _SMALLEST_NORMAL and text.lower().partition("e")[0].strip("+-0. \t"):
        return f"{shorten(text)} is nearer to 0 than 2.3e-308; rescale the column"
    return None


def read_cells(name: str, cells: Sequence[str]) -> Column:
    """Return a column of text as numbers, with the first fault among them.

    >>> column = read_cells("x", ["1.5", "NA", "high"])
    >>> column.values, column.fault
    (array([1.5, nan, nan]), (2, "'high' is not a number"))
    """
    words: list[int] = []
    try:
        if "_" in "".join(cells):  # float() would read 1_000
            raise ValueError
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        known = {cell: _read_cell(cell) for cell in set(cells)}
        found = [known[cell] for cell in cells]
        values = np.array(found, dtype=float)
        words = [i for i, value in enumerate(found) if value is None]
    faults = [(i, f"{shorten(cells[i].strip())!r} is not a number") for i in words[:1]]

    lengths = np.fromiter(map(len, cells), np.int64, len(cells)) * ~np.isnan(values)
    doubtful = (lengths > limits.COEFFICIENT_DIGITS) | (
        (np.abs(values) < _SMALLEST_NORMAL) & (lengths > 5)
    )
    for i in np.flatnonzero(doubtful).tolist():
        if reason := range_fault(cells[i], values[i]):
            faults.append((i, reason))
            break
    long = lengths.max(initial=0) > _SAFE_LENGTH
    originals = np.array(cells, dtype=np.dtypes.StringDType()) if long else None
    measured = any(
        _MEASUREMENT.fullmatch(cells[i].strip()) and cells[i].count(".") < 2 for i in words[:1]
    )
    return Column(name, values, originals, len(words), min(faults, default=None), measured)


def _read_cell(cell: str) -> float | None:
    if is_missing(cell):
        return math.nan
    try:
        return None if "_" in cell else float(cell)
    except ValueError:
        return None
