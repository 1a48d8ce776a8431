"""Tables of numbers from files as people save them."""

import re
import shlex
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from polypick.data.files.decoding import Source, read_bytes
from polypick.data.files.delimiters import split_text
from polypick.data.files.header import HEADER_YES
from polypick.data.files.layout import Grid, find_grid
from polypick.data.files.preamble import declared_codes, warn_of_rejected_years
from polypick.data.files.rows import with_progress
from polypick.data.files.spelling import NumberReader, decimal_mark
from polypick.data.files.spreadsheets import is_workbook, split_workbook
from polypick.data.tables.cells import flag_of, is_flagged
from polypick.data.tables.codes import Codes, MissingChoice, warn_of_codes
from polypick.data.tables.columns import (
    Column,
    ColumnChoice,
    column_keys,
    find_columns,
    label,
    plain_columns,
)
from polypick.data.tables.covariates import find_covariates, require_apart
from polypick.data.tables.table import Table, join_columns
from polypick.data.tables.timeline import find_timeline
from polypick.errors import InputError, PolypickWarning


def read_table(
    source: Source,
    columns: ColumnChoice = None,
    *,
    dim: int | None = 2,
    sheet: str | int | None = None,
    decimal: str | None = None,
    header: bool | str | None = None,
    missing: MissingChoice = None,
    date: ColumnChoice = None,
    date_order: str | None = None,
    covariates: ColumnChoice = None,
) -> Table:
    """Return numeric columns of a text table or a workbook, with NaN for missing values.

    A line that is shaped like the data is used, refused by its number, or reported in a warning.

    Parameters
    ----------
    source : str, path or binary stream
        A CSV, TSV, whitespace, xlsx, xls or ods file; "-" is standard input.
    columns : str or sequence of str or int, optional
        The variables, by name or by number from 1. Without it, the choice must be plain.
    dim : int or None
        The number of columns wanted; None accepts two or more.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file leaves it open.
    header : bool or {"yes", "no"}, optional
        Whether a row names the columns, where the file leaves that open.
    missing : number, str or a sequence of them, optional
        Codes that stand for a missing value, such as -999.
    date : str or sequence of str or int, optional
        The column of dates, a date and a time, or the year, month, day, hour and minute as far as
        they go. By default they are looked for.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date like 01/02/2003, where the column leaves that open.
    covariates : str or sequence of str or int, optional
        Columns to keep beside the variables, for the ``trend`` of a fit. Dates count in years.

    Returns
    -------
    Table

    Raises
    ------
    InputError
        For a flagged, censored or unreadable cell in a chosen column, which the message quotes.

    Examples
    --------
    >>> import io
    >>> import polypick as pp
    >>> pp.read_table(io.BytesIO(b"year;x;y\\n2001;1,5;NA\\n2002;2,25;4\\n")).values.tolist()
    [[1.5, nan], [2.25, 4.0]]
    """
    mark, given = decimal_mark(decimal), Codes(missing)
    wanted = [] if columns is None else column_keys(columns)
    names = [key.strip() for key in wanted if isinstance(key, str)]
    grid, delimiter = read_grid(source, sheet, _yes_or_no(header), given, names)
    declared = declared_codes(grid.preamble) if missing is None or given.texts else []
    if mark is None and any(re.fullmatch(r"-?9+\.000", code) for code in declared):
        mark = "."  # nobody's code is -999 thousand
    codes = Codes([*given.texts, *declared])
    positions = [] if columns is None else find_columns(grid.names, wanted, dim)  # type: ignore[arg-type]
    timeline = find_timeline(grid.names, grid.columns, positions, date, date_order, grid.rows)
    spent = set(timeline.spent).difference(positions)
    if covariates is not None and len(timeline.positions) > 1:
        spent = set()  # a date's year or month can be a covariate
    texts = ["" if j in spent else text for j, text in enumerate(grid.columns)]
    reader = NumberReader(texts, mark, semicolons=delimiter == ";")
    beside = find_covariates(
        covariates, grid.names, timeline, lambda j: reader.column(j, grid.names[j], codes)
    )
    require_apart(beside, positions)
    if columns is None:
        # Trailing separators and a sheet's margin make columns with neither a name nor a value.
        present = [
            (j, reader.column(j, name, codes))
            for j, name in enumerate(grid.names)
            if j not in (*timeline.spent, *beside)
            and (name not in ("", str(j + 1)) or grid.columns[j].strip())
        ]
        chosen = [present[k] for k in plain_columns([column for _, column in present], dim)]
    else:
        chosen = [(j, reader.column(j, grid.names[j], codes)) for j in positions]
    read = [_with_remedy(column, j, grid, header) for j, column in chosen]
    table = join_columns(read, grid.rows, timeline, [*beside.values()])
    _warn_of_declared([column for _, column in chosen], declared, given)
    warn_of_rejected_years(grid.preamble)
    _warn_of_total(table.values, grid.rows[-1])
    warn_of_codes(table.names, table.values, in_file=True)
    if table.covariates is not None:
        warn_of_codes(table.covariates.names, table.covariates.values, in_file=True)
    return table


def read_grid(
    source: Source,
    sheet: str | int | None,
    header: bool | None = None,
    codes: Codes | None = None,
    wanted: Sequence[str] = (),
) -> tuple[Grid, str | None]:
    """Return the cells of a file, and the delimiter between them if it is text."""
    content, delimiter = read_bytes(source), None
    if is_workbook(content):
        rows = split_workbook(content, sheet)
    elif sheet is not None:
        raise InputError("--sheet applies to workbooks, but this file is text; leave it out")
    else:
        rows, delimiter = split_text(content)
        rows = with_progress(rows, content.count(b"\n"))
    return find_grid(rows, delimiter, header, codes or Codes(), wanted), delimiter


def _yes_or_no(header: bool | str | None) -> bool | None:
    if header is None or isinstance(header, bool):
        return header
    if (text := str(header).casefold()) not in ("yes", "true", "no", "false"):
        raise InputError(f"--header must be yes or no (in Python, a bool), not {header!r:.40}")
    return text in ("yes", "true")


def _with_remedy(column: Column, j: int, grid: Grid, header: bool | str | None) -> Column:
    """Return the column, with the options that would get past the word in it."""
    if not (column.words and column.fault):
        return column
    i, reason = column.fault
    cell = grid.columns[j].split("\n", i + 1)[i].strip()
    code = flag_of(cell) if is_flagged(cell) else cell
    reason += "; correct it, or mark it as missing: write NA"
    if len(code) <= 40 and "," not in code and code.isprintable():
        reason += f", or give --missing {shlex.quote(code)}"
        reason += " to drop every value so flagged" if code != cell else ""
    if i == 0 and header is None and not grid.has_header:
        reason += f". If the row holds names, give {HEADER_YES}"
    return replace(column, words=0, fault=(i, reason))


def _warn_of_total(values: np.ndarray, row: int) -> None:
    with np.errstate(all="ignore"):
        ratios = np.nansum(values[:-1], axis=0) / values[-1]
    if len(values) > 5 and np.all(np.abs(ratios - 1) < 0.002):  # a total may be rounded
        warnings.warn(
            f"row {row} is the sum of the rows above it, but is used as data; delete a total",
            PolypickWarning,
            stacklevel=3,
        )


def _warn_of_declared(columns: list[Column], declared: list[str], given: Codes) -> None:
    for code in declared:
        match = Codes([code]).match
        names = [x.name for x in columns if any(match(cell.replace(",", ".")) for cell in x.codes)]
        if names and not given.match(code):
            listed = ", ".join(map(label, names[:5])) + ", ..." * (len(names) > 5)
            warnings.warn(
                f"the file says that {code} stands for a missing value, so it is read as missing "
                f"in column{'s' * (len(names) > 1)} {listed}",
                PolypickWarning,
                stacklevel=3,
            )
