"""Which columns say when each row was observed."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import TypeAlias

import numpy as np

from polypick.arrays import Array, Indices
from polypick.data.tables.cells import stretches
from polypick.data.tables.columns import YEAR_NAME, ColumnChoice, column_keys, find_columns, label
from polypick.data.tables.dates import ORDERS, Dates, is_date, read_dates
from polypick.errors import InputError

Cells: TypeAlias = str | Array
"""A column: of a file, as text with a cell on each line, or of a data frame."""

_PARTS = [
    re.compile(names)
    for names in (
        f"{YEAR_NAME.pattern}|yy|yyyy",
        "month|mm|mo|mon|monat|mois|mes",
        "day|dd|dy|tag|jour|d[ií]a",
        "hour|hh|hr|time|stunde|heure|hora",
        "minute|mm|mn|mi",
    )
]
_LAYOUTS = ("{}", "{}-{}", "{}-{}-{}", "{}-{}-{} {}", "{}-{}-{} {}:{}")
_DATE_NAME = re.compile(r".*(date|datum|fecha|time|yyyymmdd).*|day|\d{0,2}")
_COMPACT_DATE = re.compile(r"(1[6-9]|2[0-2])\d\d[01]\d[0-3]\d(\d\d){0,3}")
_WHOLE_FLOAT = re.compile(r"\d+\.0\n")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Timeline:
    """The dates of a table's rows. A fault in them matters only to what needs dates."""

    positions: tuple[int, ...] = ()
    name: str = ""
    dates: Dates | None = None
    fault: str | None = None
    is_yearly: bool = False  # the column holds bare years
    lacks_century: bool = False

    def of_rows(self, kept: Indices) -> "Timeline":
        """Return the timeline of some of the rows."""
        return self if self.dates is None else replace(self, dates=self.dates[kept])

    @property
    def spent(self) -> tuple[int, ...]:
        """The columns that are surely no variables."""
        return () if self.dates is None or self.is_yearly else self.positions


UNDATED = Timeline()


def find_timeline(
    names: Sequence[str],
    columns: Sequence[Cells],
    variables: Collection[int] = (),
    date: ColumnChoice = None,
    order: str | None = None,
    rows: Indices | None = None,
) -> Timeline:
    """Return the dates in the columns `date`, or else in those that plainly hold dates.

    >>> find_timeline(["when", "x"], ["31.01.1990\\n1 Feb 1990", "2\\n3"]).dates.astype("M8[D]")
    array(['1990-01-31', '1990-02-01'], dtype='datetime64[D]')
    """
    if order not in (None, *ORDERS):
        raise InputError(f"--date-order must be dmy, mdy or ymd, not {order!r:.40}")
    if date is None:
        found = _plain_choice(names, columns, variables)
    elif 1 <= (count := len(column_keys(date))) <= len(_LAYOUTS):
        found = find_columns(names, date, count)
    else:
        raise InputError("--date takes a date, a date and a time, or year,month,day,hour,minute")
    if not found:
        return UNDATED
    first, name = columns[found[0]], ",".join(names[j] for j in found)
    is_year = re.fullmatch(r"\d{4}", _head(first)[0]) is not None
    layout = _LAYOUTS[len(found) - 1] if is_year or len(found) != 2 else "{} {}"

    def cells() -> Iterator[str]:
        parts = [_each(columns[j]) for j in found]
        return map(layout.format, *(map(str.strip, x) for x in parts)) if parts[1:] else parts[0]

    def place(i: int) -> tuple[str, str]:
        row = i + 1 if rows is None else rows[i]
        return f"row {row}, column {label(name)}", next(islice(cells(), i, None))

    timeline = Timeline(tuple(found), name, is_yearly=is_year and len(found) == 1)
    if len(found) == 1 and _is_typed(first) and not np.isnat(first).any():
        return replace(timeline, dates=np.asarray(first, "M8[s]"))
    try:
        dates, lacks_century = read_dates(cells(), order, place)
    except InputError as error:
        if date is not None or order is not None:
            raise
        return replace(timeline, fault=str(error))
    return replace(timeline, dates=dates, lacks_century=lacks_century)


def _plain_choice(
    names: Sequence[str], columns: Sequence[Cells], variables: Collection[int]
) -> list[int]:
    free = {j: name.casefold() for j, name in enumerate(names) if j not in variables}
    dated = next((j for j, name in free.items() if _holds_dates(name, columns[j])), None)
    if dated is not None:
        timed = dated + 1 in free and ":" not in _head(columns[dated])[0]
        if timed and all(map(_TIME_OF_DAY.fullmatch, _head(columns[dated + 1]))):
            return [dated, dated + 1]
        return [dated]
    found: list[int] = []
    for part in _PARTS:
        named = [j for j, name in free.items() if j not in found and part.fullmatch(name)]
        if not named:
            break
        found.append(named[0])
    return found


def _holds_dates(name: str, column: Cells) -> bool:
    if not isinstance(column, str) and column.dtype.kind == "f" and not _DATE_NAME.fullmatch(name):
        return False
    head = _head(column)
    if head[0].isdecimal():
        return bool(_DATE_NAME.fullmatch(name) and all(map(_COMPACT_DATE.fullmatch, head)))
    return 2 * sum(is_date(cell) and not cell.isdecimal() for cell in head) > len(head)


def _is_typed(column: Cells) -> bool:
    return not isinstance(column, str) and column.dtype.kind == "M"


def _head(column: Cells) -> list[str]:
    top = column[:500] if isinstance(column, str) else column[:3]
    return [cell.strip() for cell in islice(_each(top), 3)]


def _each(column: Cells) -> Iterator[str]:
    """Return the cells as text, without making them all at once."""
    if isinstance(column, str):
        cells = chain.from_iterable(stretches(column))
        return (x.removesuffix(".0") for x in cells) if _WHOLE_FLOAT.match(column) else cells
    return (" ".join(str(cell).removesuffix(".0").split()) for cell in column)
