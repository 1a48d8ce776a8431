"""Tables of numbers from files as people save them."""

from collections.abc import Iterable

from polypick.errors import InputError
from polypick.inference.tables.columns import ColumnChoice, find_columns, plain_columns
from polypick.inference.tables.table import Table, join_columns
from polypick.io.decoding import Source, read_bytes
from polypick.io.delimiters import split_text
from polypick.io.layout import Grid, find_grid
from polypick.io.spelling import NumberReader, decimal_mark
from polypick.io.spreadsheets import is_workbook, split_workbook


def read_table(
    source: Source,
    columns: ColumnChoice = None,
    *,
    dim: int | None = 2,
    sheet: str | int | None = None,
    decimal: str | None = None,
    header: bool | str | None = None,
    missing: str | float | Iterable[str | float] | None = None,
) -> Table:
    """Return `dim` numeric columns of a text table or a workbook, with NaN for missing values.

    `source` is a path, ``"-"`` for standard input, or a binary stream. `columns` and `sheet` are
    names, or numbers from 1. `decimal` is ``"point"`` or ``"comma"``, and is needed only where
    the file leaves it open. ``dim=None`` accepts two or more columns.

    >>> import io
    >>> read_table(io.BytesIO(b"year;x;y\\n2001;1,5;NA\\n2002;2,25;4\\n")).values.tolist()
    [[1.5, nan], [2.25, 4.0]]
    """
    mark = decimal_mark(decimal)
    grid, delimiter = read_grid(source, sheet)
    reader = NumberReader(grid.columns, mark, semicolons=delimiter == ";")
    if columns is not None:
        chosen = [reader.column(j, grid.names[j]) for j in find_columns(grid.names, columns, dim)]
        return join_columns(chosen, grid.rows)
    # Trailing separators and a sheet's margin make columns with neither a name nor a value.
    present = [
        reader.column(j, name)
        for j, name in enumerate(grid.names)
        if name not in ("", str(j + 1)) or grid.columns[j].strip()
    ]
    return join_columns([present[j] for j in plain_columns(present, dim)], grid.rows)


def read_grid(source: Source, sheet: str | int | None) -> tuple[Grid, str | None]:
    """Return the cells of a file, and the delimiter between them if it is text."""
    content = read_bytes(source)
    if is_workbook(content):
        return find_grid(split_workbook(content, sheet)), None
    if sheet is not None:
        raise InputError("--sheet applies to workbooks, but this file is text; leave it out")
    rows, delimiter = split_text(content)
    return find_grid(rows, delimiter), delimiter
