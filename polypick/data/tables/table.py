"""Numeric columns that remember where each value came from."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from polypick import limits
from polypick.data.tables.codes import warn_of_codes
from polypick.data.tables.columns import (
    Column,
    ColumnChoice,
    find_columns,
    fits,
    label,
    needed,
    plain_columns,
)
from polypick.data.tables.covariates import find_covariates, require_apart
from polypick.data.tables.dates import Dates
from polypick.data.tables.frames import index_of, split_columns, to_column
from polypick.data.tables.timeline import UNDATED, Timeline, find_timeline
from polypick.errors import InputError, PolypickWarning


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns of numbers, which remember the row and the exact decimal of each value.

    Every function that takes data takes one. ``numpy.asarray`` gives its values.

    Attributes
    ----------
    names : tuple of str
        The columns' names.
    values : numpy.ndarray
        A read-only array of n rows and d columns, with NaN where a value is missing.
    covariates : Table or None
        The columns that were read beside the variables, for a trend.

    Examples
    --------
    >>> import io
    >>> import polypick as pp
    >>> table = pp.read_table(io.BytesIO(b"flow,stage\\n0.1,2\\n3,\\n"))
    >>> table, table.exact(0, 0), table.locate(1, 1)
    (Table(2 rows of 'flow', 'stage'), Fraction(1, 10), "row 3, column 'stage'")
    """

    names: tuple[str, ...]
    values: np.ndarray
    _rows: np.ndarray | None = None  # each row's number as the user sees it; None is 1, 2, ...
    _originals: tuple[np.ndarray | None, ...] | None = None  # see `Column.originals`
    _timeline: Timeline = UNDATED
    covariates: Table | None = None

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Table({len(self)} rows of {', '.join(map(label, self.names))})"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.values, dtype=dtype, copy=copy)

    @property
    def dates(self) -> Dates | None:
        """Each row's date, if the data had dates or years that could be read."""
        return self._timeline.dates

    def locate(self, i: int, j: int) -> str:
        """Return where ``values[i, j]`` stands in the user's data, counting from 1.

        Parameters
        ----------
        i, j : int
            The row and the column in ``values``, from 0.
        """
        row = i + 1 if self._rows is None else self._rows[i]
        return f"row {row}, column {label(self.names[j])}"

    def exact(self, i: int, j: int) -> Fraction:
        """Return ``values[i, j]`` as it was given; a float means the decimal its repr shows.

        Parameters
        ----------
        i, j : int
            The row and the column in ``values``, from 0.
        """
        value = float(self.values[i, j])
        if np.isnan(value):
            raise InputError(f"{self.locate(i, j)} is missing")
        originals = self._originals[j] if self._originals else None
        cell = value if originals is None else originals[i]
        if isinstance(cell, str | Decimal):
            return Fraction(Decimal(cell))
        from polypick.algebra.numbers import exact

        number = exact(cell)
        if not isinstance(number, Fraction):
            raise InputError(f"{self.locate(i, j)}: {cell} is not rational; give it as a decimal")
        return number

    def _sort_keys(self, j: int) -> np.ndarray:
        """Return numbers in the order of column j as it was given, which floats may blur."""
        originals = self._originals[j] if self._originals else None
        if originals is None:
            return self.values[:, j]
        _, first, group = np.unique(self.values[:, j], return_index=True, return_inverse=True)
        keys = group.astype(float)
        for blurred in np.unique(group[originals != originals[first[group]]]):
            rows = np.flatnonzero(group == blurred)
            given = [self.exact(i, j) for i in rows.tolist()]
            place = {value: k / len(rows) for k, value in enumerate(sorted(set(given)))}
            keys[rows] += [place[value] for value in given]
        return keys

    def complete(self) -> Table:
        """Return the rows with no missing value, and warn with the count of the others."""
        kept = self._complete_rows()
        if kept is not self:
            first = self.locate(*np.argwhere(np.isnan(self.values))[0])
            warnings.warn(
                f"dropped {len(self) - len(kept):,} of {len(self):,} rows with a missing value "
                f"(the first at {first}); {len(kept):,} remain",
                PolypickWarning,
                stacklevel=2,
            )
        return kept

    def _complete_rows(self) -> Table:
        missing = np.isnan(self.values)
        if not missing.any():
            return self
        return self._of_rows(np.flatnonzero(~missing.any(axis=1)))

    def _of_rows(self, kept: np.ndarray) -> Table:
        return Table(
            self.names,
            self.values[kept],
            kept + 1 if self._rows is None else self._rows[kept],
            self._originals and tuple(x if x is None else x[kept] for x in self._originals),
            self._timeline.of_rows(kept),
            None if self.covariates is None else self.covariates._of_rows(kept),
        )

    def _with_covariates(self) -> np.ndarray:
        """Return the rows that have a value, followed by their covariates, which must be there."""
        assert self.covariates is not None
        is_used = ~np.isnan(self.values).all(axis=1)
        for i, j in np.argwhere(np.isnan(self.covariates.values) & is_used[:, None])[:1]:
            raise InputError(
                f"{self.covariates.locate(i, j)}: the covariate is missing in a row that has a "
                "maximum; fill it in, or delete the row"
            )
        return np.hstack([self.values, self.covariates.values])[is_used]


def as_table(
    data: Any, columns: ColumnChoice = None, *, dim: int | None = 2, covariates: ColumnChoice = None
) -> Table:
    """Return `dim` numeric columns of an array, a list of rows, a dict of columns or a frame.

    `columns` holds names or numbers from 1. ``dim=None`` accepts two or more columns.

    >>> as_table({"year": [2001, 2002], "x": [1.5, None], "y": [3, 4]})
    Table(2 rows of 'x', 'y')
    """
    if isinstance(data, Table):
        return (
            _narrow(data, columns, dim)
            if covariates is None
            else _split(data, columns, dim, covariates)
        )
    table = _from_container(data, columns, dim, covariates)
    warn_of_codes(table.names, table.values, in_file=False)
    return table


def pair_or_more(data: object, columns: ColumnChoice) -> Table:
    """Return two columns if the data can be read so, as beside a column of years; or else all."""
    try:
        return as_table(data, columns)
    except InputError:
        return as_table(data, columns, dim=None)


def rows_with(table: Table, positions: Sequence[int]) -> Table:
    """Return these columns, counted from 0, in the rows that have them all."""
    return _of_columns(table, list(positions))._complete_rows()


def _from_container(
    data: Any, columns: ColumnChoice, dim: int | None, covariates: ColumnChoice
) -> Table:
    if (
        columns is None
        and covariates is None
        and type(data) is np.ndarray
        and data.dtype == np.float64
        and data.ndim == 2
        and fits(data.shape[1], dim)
        and 0 < len(data) <= limits.TABLE_ROWS
        and not np.isinf(data).any()
    ):
        return Table(tuple(str(j + 1) for j in range(data.shape[1])), data.copy())

    given_names, cells = split_columns(data)
    names = given_names or [str(j + 1) for j in range(len(cells))]
    chosen = [] if columns is None else find_columns(names, columns, dim)
    index = index_of(data)
    timeline = find_timeline([*names, *index], [*cells, *index.values()], chosen)
    beside = find_covariates(covariates, names, timeline, lambda j: to_column(names[j], cells[j]))
    require_apart(beside, chosen)
    if chosen:
        read = [to_column(names[j], cells[j]) for j in chosen]
        return join_columns(read, None, timeline, [*beside.values()])
    if not given_names and len(cells) > len(cells[0]) == (dim or 2):
        raise InputError(
            f"the data have {len(cells[0])} rows and {len(cells):,} columns; each row must be "
            "one observation, so transpose them, as numpy.column_stack([x, y]) does"
        )
    read = [
        to_column(x, cells[j]) for j, x in enumerate(names) if j not in (*timeline.spent, *beside)
    ]
    if given_names or not fits(len(read), dim):
        read = [read[j] for j in plain_columns(read, dim)]
    return join_columns(read, None, timeline, [*beside.values()])


def join_columns(
    columns: Sequence[Column],
    rows: np.ndarray | None = None,
    timeline: Timeline = UNDATED,
    covariates: Sequence[Column] = (),
) -> Table:
    """Return the chosen columns as a table, or raise the first fault in them."""
    table = Table(
        tuple(column.name for column in columns),
        np.column_stack([column.values for column in columns]),
        rows,
        tuple(column.originals for column in columns),
        timeline,
        join_columns(covariates, rows) if covariates else None,
    )
    faults = [(c.fault[0], j, c.fault[1]) for j, c in enumerate(columns) if c.fault]
    if faults:
        i, j, reason = min(faults)
        advice = "; correct it, or mark it as missing (NA)" if columns[j].words else ""
        raise InputError(f"{table.locate(i, j)}: {reason}{advice}")
    infinite = np.isinf(table.values)
    if infinite.any():
        raise InputError(
            f"{table.locate(*np.argwhere(infinite)[0])}: the value is infinite or beyond "
            "1.8e308; correct it, or mark it as missing (NA)"
        )
    return table


def _narrow(table: Table, columns: ColumnChoice, dim: int | None) -> Table:
    if columns is None:
        if fits(len(table.names), dim):
            return table
        raise InputError(
            f"{needed(dim)} columns are needed, not {len(table.names)}; "
            f"choose from {table!r} with columns="
        )
    return _of_columns(table, find_columns(table.names, columns, dim))


def _of_columns(table: Table, chosen: list[int]) -> Table:
    return Table(
        tuple(table.names[j] for j in chosen),
        table.values[:, chosen],
        table._rows,
        table._originals and tuple(table._originals[j] for j in chosen),
        table._timeline,
        table.covariates,
    )


def _split(table: Table, columns: ColumnChoice, dim: int | None, wanted: ColumnChoice) -> Table:
    """Return the variables with covariates from their columns, their dates or their own."""
    parts = [table] if table.covariates is None else [table, table.covariates]
    every = [Column(*pair) for x in parts for pair in zip(x.names, x.values.T, strict=True)]
    beside = find_covariates(wanted, [x.name for x in every], table._timeline, every.__getitem__)
    rest = [name for j, name in enumerate(table.names) if j not in beside]
    if columns is None and len(rest) < len(table.names) and fits(len(rest), dim):
        columns = rest
    found = _narrow(table, columns, dim)
    require_apart(beside, [table.names.index(name) for name in found.names])
    return replace(
        found, covariates=join_columns([*beside.values()], table._rows) if beside else None
    )
