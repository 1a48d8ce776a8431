"""Columns from Python's containers: arrays, lists of rows, dicts and data frames."""

import math
import os
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from typing import Any

import numpy as np

from polypick import limits
from polypick.data.tables.cells import is_flagged, is_missing, range_fault, read_cells
from polypick.data.tables.columns import Column, label, shorten
from polypick.errors import InputError

_ACCEPTED = "an n × d array, a list of rows, a dict of columns or a data frame"


def split_columns(data: Any) -> tuple[list[str] | None, list[np.ndarray]]:
    """Return the names, if `data` has any, and the cells of each column."""
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError(f"the data must be {_ACCEPTED}; read a file with read_table(path)")
    if isinstance(data, list | tuple) and data and all(isinstance(row, Mapping) for row in data):
        keys = dict.fromkeys(key for row in data for key in row)
        data = {key: [row.get(key) for row in data] for key in keys}

    if hasattr(data, "to_frame") and getattr(data, "ndim", 1) == 1:  # a Series
        data = data.to_frame()

    if isinstance(data, Mapping):
        named = list(data.items())
    elif hasattr(data, "column_names"):  # Arrow
        named = list(zip(data.column_names, data.columns, strict=True))
    elif hasattr(data, "columns") and hasattr(data, "iloc"):  # pandas, where names may repeat
        named = [(name, data.iloc[:, j]) for j, name in enumerate(data.columns)]
    elif hasattr(data, "columns") and hasattr(data, "__getitem__"):
        named = [(name, data[name]) for name in data.columns]
    elif isinstance(data, np.ndarray) and data.dtype.names:
        named = [(name, data[name]) for name in data.dtype.names]
    else:
        return None, list(_matrix(data).T)

    names = [str(name).strip() for name, _ in named]
    cells = [_array(column) for _, column in named]
    for name, column in zip(names, cells, strict=True):
        if column.ndim != 1:
            raise InputError(f"column {label(name)} must be a flat sequence of numbers")
        if len(column) != len(cells[0]):
            raise InputError(
                f"column {label(name)} has {len(column):,} values, "
                f"but column {label(names[0])} has {len(cells[0]):,}"
            )
    _require_rows(len(cells[0]) if cells else 0)
    return names, cells


def index_of(data: object) -> dict[str, np.ndarray]:
    """Return the index of a pandas frame under its name, unless it only counts the rows."""
    index = getattr(data, "index", None) if hasattr(data, "iloc") else None
    if index is None or index.nlevels > 1 or (index.name is None and index.dtype.kind in "iu"):
        return {}
    return {str(index.name or "index"): np.asarray(index)}


def _array(data: Any) -> np.ndarray:
    if isinstance(data, np.ma.MaskedArray):
        return data
    if hasattr(data, "__array__"):
        return np.asarray(data)
    try:
        # Left to itself, NumPy would round long integers and turn numbers beside a word to text.
        return np.array(list(data) if isinstance(data, Iterable) else data, dtype=object)
    except ValueError as error:
        raise InputError(f"the data must be {_ACCEPTED}, with rows of equal length") from error


def _matrix(data: Any) -> np.ndarray:
    matrix = _array(data)
    if matrix.ndim == 0:
        raise InputError(f"the data must be {_ACCEPTED}, not {type(data).__name__}")
    _require_rows(len(matrix) if matrix.size else 0)
    if matrix.ndim == 1 and matrix.dtype == object:
        lengths = [len(x) if isinstance(x, Sized) and np.iterable(x) else 1 for x in matrix]
        for i, length in enumerate(lengths):
            if length != lengths[0]:
                raise InputError(f"row {i + 1} has length {length}, but row 1 has {lengths[0]}")
    if matrix.ndim != 2:
        raise InputError(
            f"the data must have one row per observation and one column per variable, "
            f"not the shape {matrix.shape}"
        )
    return matrix


def _require_rows(count: int) -> None:
    if count == 0:
        raise InputError("the data are empty")
    limits.require_within("the number of rows", count, limits.TABLE_ROWS)


def to_column(name: str, cells: np.ndarray) -> Column:
    """Return one column's cells as numbers, with the first fault among them."""
    masked, cells = np.ma.getmaskarray(cells), np.ma.getdata(cells)
    if cells.dtype == object and set(map(type, cells)) == {float}:
        cells = cells.astype(float)
    if cells.dtype.kind in "iuf":
        # Going through text makes float32's 0.1 the 0.1 that it shows.
        shown = cells.astype(str) if cells.dtype.kind == "f" and cells.itemsize < 8 else cells
        with np.errstate(over="ignore"):
            values = np.where(masked, np.nan, shown.astype(float))
        rounded = cells.itemsize > 8 or (cells.dtype.kind != "f" and np.any(abs(values) >= 2**53))
        return Column(name, values, cells.copy() if rounded else None)
    if cells.dtype.kind in "SU":
        return read_cells(name, np.where(masked, "", cells.astype(str)).tolist())

    values = np.full(len(cells), np.nan)
    originals = np.empty(len(cells), dtype=object)
    words, fault, measured = 0, None, False
    for i in np.flatnonzero(~masked).tolist():
        cell = originals[i] = cells[i]
        if cell is None or cell is np.ma.masked or _is_marker(cell):
            continue
        try:
            values[i] = _to_float(cell)
        except (TypeError, ValueError):
            measured = measured or (not words and is_flagged(str(cell)))
            words += 1
            fault = fault or (i, f"{shorten(str(cell))!r} is not a number")
            continue
        if isinstance(cell, str | Decimal) and (reason := range_fault(str(cell), values[i])):
            fault = fault or (i, reason)
    return Column(name, values, originals, words, fault, measured)


def _is_marker(cell: Any) -> bool:
    return (
        is_missing(cell) if isinstance(cell, str) else type(cell).__name__ in ("NAType", "NaTType")
    )


def _to_float(cell: Any) -> float:
    if isinstance(cell, bool | np.bool_ | np.complexfloating | np.datetime64 | np.timedelta64):
        raise TypeError
    if isinstance(cell, bytes | np.ndarray) or (isinstance(cell, str) and "_" in cell):
        raise TypeError
    try:
        return float(cell)
    except OverflowError:
        return math.inf
