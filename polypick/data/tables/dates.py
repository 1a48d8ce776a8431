"""Dates as people write them.

Cells that differ only in their digits share a pattern, such as ``99 jan 9999``. Each pattern is
parsed once, and its cells are then read together, as a matrix of characters.
"""

import re
import time
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from polypick.arrays import Mask
from polypick.data.tables.columns import shorten
from polypick.errors import InputError

Dates = NDArray[np.datetime64]
_Fields = NDArray[np.int16]

ORDERS = ("dmy", "mdy", "ymd")
_BATCH_ROWS = 20_000
_LONGEST = 60
_NINES = str.maketrans("012345678\u00a0\u202f–‑", "999999999  --")
_MONTHS = (
    "january januar janvier enero",
    "february februar février fevrier febrero",
    "march märz maerz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre",
)
_YEAR, _SHORT_YEAR = "(?P<year>9999)", "(?P<year>9999|99)"
_MONTH, _NAME = "(?P<month>99?)", r"(?P<name>[^\W\d]{3,})"
_DAY, _GAP = "(?P<day>99?)(?:st|nd|rd|th|er)?", "(?: de | of |[-/., ]*)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+)?"
_CLOCK = (
    r"(?:(?:t|[-_,: ]+|(?<=9{8}))(?P<hour>99?)(?:[:.h]?(?P<minute>99)|:(?P<digit>9))?"
    r"(?:[:.]?(?P<second>99)(?:[.,]9+)?)? ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt|[a-z]{1,3}t)?(?:(?P<sign>[-+])(?P<zone>99):?(?P<zone_minute>99)?)?)?"
)
_FORMS = [
    re.compile(rf"\s*{form}\s*")
    for form in (
        *(
            _WEEKDAY + day + _CLOCK
            for day in (
                rf"{_YEAR}[-/. 年] ?{_MONTH}[-/. 月] ?{_DAY}日?",
                rf"{_YEAR}(?P<month>99)(?P<day>99)",
                rf"{_DAY}(?P<either>[-/. ]) ?{_MONTH}[-/. ] ?{_SHORT_YEAR}\.?",
                rf"{_DAY}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}",
                rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_SHORT_YEAR}",
                rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
            )
        ),
        rf"{_YEAR}[-/m]{_MONTH}",
        rf"{_MONTH}[-/]{_YEAR}",
        rf"{_NAME}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}",
        _YEAR,
    )
]


def month_named(word: str) -> int | None:
    """Return the number of the one month whose name begins with these three or more letters.

    >>> month_named("Okt"), month_named("juil"), month_named("jui")
    (10, 7, None)
    """
    start = " " + word.strip().casefold()
    found = [k for k, names in enumerate(_MONTHS, 1) if start in " " + names]
    return found[0] if len(found) == 1 and len(start) > 3 else None


def is_date(cell: str) -> bool:
    """Return whether a cell is written as a date, a month of a year, or a year."""
    return _form(cell.translate(_NINES)) is not None


def read_dates(
    cells: Iterator[str], order: str | None, place: Callable[[int], tuple[str, str]]
) -> tuple[Dates, bool]:
    """Return the dates to the second, and whether their century had to be supposed.

    `place` gives the location and the text of a cell, for an error.
    """
    fields = np.hstack([_fields(x) for x in iter(lambda: list(islice(cells, _BATCH_ROWS)), [])])
    year, _, _, _, _, zone, either, short = fields

    def refuse(i: np.intp, reason: str) -> InputError:
        where, cell = place(int(i))
        return InputError(f"{where}: {shorten(cell.strip())!r} {reason}")

    if (year < 0).any():
        raise refuse(year.argmin(), "is not a date; write it like 1990-01-31 or 31 Jan 1990")
    open_orders = ["dmy"] + ["mdy"] * int(either.any()) + ["ymd"] * int(short.any())
    readings = {name: _in_order(fields, name) for name in ([order] if order else open_orders)}
    valid = {name: dates for name, (dates, wrong) in readings.items() if not wrong.any()}
    if not valid:
        # The reading that lasts longest is the one that was meant.
        name = max(readings, key=lambda name: readings[name][1].argmax())
        told = f" in the order {name}" if order or len(readings) > 1 else ""
        raise refuse(readings[name][1].argmax(), f"is not in the calendar{told}; correct it")
    if short.any():  # most such years could be days too, so validity alone settles little
        valid = {name: dates for name, dates in valid.items() if _is_sorted(dates)} or valid
    (first, dates), *others = valid.items()
    for second, rival in others:
        if (differs := dates != rival).any():
            i = differs.argmax()
            raise refuse(
                i,
                f"may mean {_in_words(dates[i])} or {_in_words(rival[i])}; say which with "
                f"--date-order {first} or --date-order {second} (in Python, date_order=)",
            )
    if zone.any() and not _is_sorted(dates):  # an hour comes twice when summer time ends
        dates = dates - (zone - zone.min()).astype("m8[m]")
    return dates, bool(short.any())


def _form(pattern: str) -> re.Match[str] | None:
    if len(pattern) > _LONGEST:
        return None
    for form in _FORMS:
        found = form.fullmatch(pattern.lower())
        if found and ("name" not in form.groupindex or month_named(found["name"])):
            return found
    return None


def _fields(cells: list[str]) -> _Fields:
    """Return the rows that `_read` gives, with the year −1 where a cell is no date."""
    patterns = "\n".join(cells).translate(_NINES).split("\n")
    kinds = {pattern: k for k, pattern in enumerate(dict.fromkeys(patterns))}
    kind = np.fromiter(map(kinds.__getitem__, patterns), np.intp, len(cells))
    width = min(max(map(len, kinds)), _LONGEST) or 1
    characters = np.array(cells, f"U{width}").view(np.int32).reshape(len(cells), width)
    fields = np.full((8, len(cells)), -1, np.int16)
    for pattern, k in kinds.items():
        if not (found := _form(pattern)):
            break  # the first such cell is the one that is refused
        rows = np.flatnonzero(kind == k)
        for field, values in zip(fields, _read(found, characters[rows] - ord("0")), strict=True):
            field[rows] = values
    return fields


def _read(found: re.Match[str], digits: NDArray[np.int32]) -> list[NDArray[np.int64] | int]:
    """Return year, month, day, minute of the day, second, zone, and two flags of doubt."""
    parts = found.groupdict()

    def number(name: str, default: int = 0) -> NDArray[np.int64] | int:
        if not parts.get(name):
            return default
        start, end = found.span(name)
        return digits[:, start:end] @ 10 ** np.arange(end - start)[::-1]

    hour, minute = number("hour"), number("minute") + number("digit")
    if parts.get("half"):
        hour = hour % 12 + 12 * (parts["half"] == "p")
    zone = 60 * number("zone") + number("zone_minute")
    return [
        number("year"),
        number("month", month_named(parts.get("name", "")) or 1),
        number("day", 1),
        np.where(minute < 60, 60 * hour + minute, -1),
        number("second"),
        -zone if parts.get("sign") == "-" else zone,
        "either" in parts,
        len(parts["year"]) == 2,
    ]


def _in_order(fields: _Fields, order: str) -> tuple[Dates, Mask]:
    """Return the dates if doubtful cells are in this order, and which are in no calendar."""
    year, month, day, minute, second, _, either, short = fields
    if order == "mdy":
        month, day = np.where(either, day, month), np.where(either, month, day)
    elif order == "ymd":
        year, day = np.where(short, day, year), np.where(short, year, day)
    if short.any():
        year = year.copy()
        year[short > 0] = _with_century(year[short > 0])
    months = (12 * (year.astype(np.int32) - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    wrong = (month < 1) | (month > 12) | (days.astype("M8[M]") != months)
    wrong |= (minute < 0) | (minute > 24 * 60) | (second > 60)
    return days.astype("M8[s]") + (60 * minute.astype(np.int32) + second), wrong


def _with_century(years: _Fields) -> NDArray[np.int64]:
    """Return two-digit years as a run without leaps, as late as it can be and not be to come."""
    run = np.unwrap(years.astype(np.int64), period=100).astype(np.int64)
    return run + 100 * ((time.gmtime().tm_year - run.max()) // 100)


def _is_sorted(dates: Dates) -> bool:
    return bool(np.all(dates[1:] > dates[:-1]) or np.all(dates[1:] < dates[:-1]))


def _in_words(date: np.datetime64) -> str:
    year, month, day = str(date.astype("M8[D]")).split("-")
    return f"{int(day)} {month_name(int(month))} {year}"


def month_name(month: int) -> str:
    """Return the English name of a month, counted from 1."""
    return _MONTHS[month - 1].split()[0].title()
