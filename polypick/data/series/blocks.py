"""From dated series to block maxima."""

import numbers
import warnings
from collections.abc import Sequence

import numpy as np

from polypick.arrays import Floats, Indices, Mask
from polypick.data.series.calendar import Calendar, Month
from polypick.data.series.result import BlockMaxima
from polypick.data.tables.columns import ONE_OR_MORE, ColumnChoice, label
from polypick.data.tables.dates import Dates
from polypick.data.tables.table import Table, as_table
from polypick.data.tables.timeline import Timeline
from polypick.errors import InputError, PolypickWarning

_DAY = 86_400
_MONTH = 31 * _DAY
_WORKING_WEEK_DAYS = 15  # a record this long without a weekend has none by design


def maxima(
    *series: object,
    block: str = "year",
    start: Month | None = None,
    season: str | tuple[Month, Month] | None = None,
    minima: bool = False,
    negate: bool = False,
    max_gaps: float = 0.1,
    columns: ColumnChoice = None,
    names: Sequence[str] | None = None,
) -> BlockMaxima:
    """Return the largest value of each variable in each year, season or month.

    A block in which a variable has too many gaps gets no value for it, with a warning. A gap is a
    missing value or an absent row, judged by the usual spacing of the dates. If no date falls on
    a weekend, weekends are not gaps.

    Parameters
    ----------
    *series : Table, data frame, pandas Series or dict of columns
        Values with their dates, oldest first or newest first. Several are joined on their dates.
    block : {"year", "month"}
        The length of a block.
    start : int or str, optional
        The month in which a year begins, such as 10 or "oct" for water years. A block is named by
        the year in which it ends.
    season : str or pair of months, optional
        The only months to use, such as "dec-feb".
    minima : bool
        Take the smallest values.
    negate : bool
        Change the signs of the results, which turns minima into the maxima that `fit` needs.
    max_gaps : float
        The largest share of a block that may be missing; 1 keeps every block that has a value.
    columns : sequence of str or int, optional
        The variables of each series, by name or by number from 1; by default all.
    names : sequence of str, optional
        A name for each series, such as its station, for variables whose own names clash.

    Returns
    -------
    BlockMaxima

    Raises
    ------
    InputError
        If dates are unreadable, ambiguous, out of order or repeated, or if no block is left.

    Examples
    --------
    >>> import numpy as np
    >>> import polypick as pp
    >>> days = np.arange("2001-10-01", "2003-10-01", dtype="datetime64[D]")
    >>> found = pp.maxima({"date": days, "flow": np.arange(730.0)}, start="oct")
    >>> found.blocks, found.table.values.tolist()
    (('2002', '2003'), [[364.0], [729.0]])
    """
    calendar = Calendar.read(block, start, season)
    if not (isinstance(max_gaps, numbers.Real) and 0 <= max_gaps <= 1):
        raise InputError(f"--max-gaps is a share from 0 to 1, such as 0.1, not {max_gaps!r:.40}")
    if not series or (names is not None and len(names) != len(series)):
        raise InputError("give one or more dated series, and with names= a name for each")
    titles = [f"series {k + 1}" for k in range(len(series))] if names is None else list(names)
    tables, dates = [], []
    for title, data in zip(titles, series, strict=True):
        try:
            tables.append(as_table(data, columns, dim=ONE_OR_MORE))
            dates.append(_checked_dates(tables[-1]))
        except InputError as error:
            if len(series) == 1:
                raise
            raise InputError(f"{title}: {error}") from error
    blocks = calendar.blocks(min(x.min() for x in dates), max(x.max() for x in dates))
    if not len(blocks):
        raise InputError(f"no date lies in the season, {calendar}")
    pairs = zip(tables, dates, strict=True)
    parts = [_extremes(x.values, when, calendar, blocks, minima) for x, when in pairs]
    values, gaps = (np.hstack(part) for part in zip(*parts, strict=True))
    values[gaps > max_gaps] = np.nan
    if np.isnan(values).all():
        raise InputError(
            f"every block has more than {max_gaps:.0%} of its values missing (at best "
            f"{gaps.min():.0%}); raise --max-gaps, or choose a --season that the series covers"
        )
    when = calendar.names(blocks)
    timeline = Timeline(name=block, dates=when.astype("M8[s]"), is_yearly=block == "year")
    values = 0.0 - values if negate else values
    every = Table(_distinct_names(tables, titles), values, _timeline=timeline)
    result = BlockMaxima(every, tuple(map(str, when)), gaps, calendar, minima, negate)
    for message in result._cautions(max_gaps):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return result


def _checked_dates(table: Table) -> Dates:
    timeline = table._timeline
    if (dates := timeline.dates) is None:
        raise InputError(
            timeline.fault
            or "no column of dates was found; name it with --date NAME, or its parts with "
            "--date year,month,day (in Python, date= of read_table). A spreadsheet's day numbers "
            "must be formatted as dates"
        )
    if timeline.is_yearly:
        raise InputError(
            f"column {label(timeline.name)} holds years only, which cannot be cut into blocks; "
            "name the whole date with --date, or if each row is a year's maximum, go on to fit"
        )
    if len(dates) < 2:
        raise InputError("a series needs at least two dates")
    rising = 2 * np.count_nonzero(dates[1:] < dates[:-1]) < len(dates)
    wrong = dates[1:] <= dates[:-1] if rising else dates[1:] >= dates[:-1]
    if wrong.any():
        i = int(wrong.argmax()) + 1
        here, above = (
            f"row {k + 1 if table._rows is None else table._rows[k]}" for k in (i, i - 1)
        )
        if dates[i] == dates[i - 1]:
            raise InputError(
                f"{here} repeats the date of {above}, {_shown(dates[i])}; keep one row for each "
                "date, name a column of times too (--date date,time), or give each station a file"
            )
        raise InputError(
            f"the dates are out of order: {here} has {_shown(dates[i])}, after "
            f"{_shown(dates[i - 1])} in {above}; correct the date, or sort the rows"
        )
    if timeline.lacks_century:
        warnings.warn(
            f"the years have two digits, and are read as {dates.min().astype('M8[Y]')} to "
            f"{dates.max().astype('M8[Y]')}; write four digits if that is wrong",
            PolypickWarning,
            stacklevel=3,
        )
    return dates


def _shown(date: np.datetime64) -> str:
    return str(date).replace("T", " ").removesuffix(" 00:00:00")


def _extremes(
    values: Floats, dates: Dates, calendar: Calendar, blocks: Indices, minima: bool
) -> tuple[Floats, Floats]:
    """Return each block's extreme in each column, and the share of its values that is missing."""
    if dates[0] > dates[-1]:
        values, dates = values[::-1], dates[::-1]
    steps = np.diff(dates).view(np.int64)
    usual = max(_median(steps), _DAY)
    if usual > 1.5 * _MONTH * (12 if calendar.block == "year" else 1):
        raise InputError(
            f"the dates are about {usual // _DAY:,} days apart, more than a {calendar.block}"
        )
    begins, ends = calendar.bounds(blocks)
    lengths = (ends - begins).view(np.int64)
    if usual == _DAY and _skips_weekends(dates):
        lengths = _DAY * np.busday_count(begins.astype("M8[D]"), ends.astype("M8[D]"))
    extreme = np.fmin if minima else np.fmax
    found = np.full((len(blocks), values.shape[1]), np.nan)
    gaps = np.ones_like(found)
    for k, (low, high) in enumerate(np.searchsorted(dates, [begins, ends]).T.tolist()):
        if low < high:
            # Gauges are read more often as the years pass, so each block has its own step.
            own = _median(steps[low : high - 1]) if high - low > 1 else usual
            found[k] = [extreme.reduce(column) for column in values[low:high].T]
            known = ~np.isnan(values[low:high].T)
            if min(own, usual) <= _DAY:
                gaps[k] = _gaps_by_day(known, dates[low:high], lengths[k] // _DAY)
            else:
                expected = max(round(lengths[k] / usual), 1)
                gaps[k] = np.maximum(expected - known.sum(axis=1), 0) / expected
    return found, gaps


def _gaps_by_day(known: Mask, dates: Dates, days: int) -> Floats:
    """Return each variable's missing share. Extra readings on one day fill no gap on another."""
    day = dates.view(np.int64) // _DAY
    firsts = np.flatnonzero(np.diff(day, prepend=day[0] - 1))
    daily = _median(np.diff(firsts, append=len(day)))
    counts = np.minimum(np.add.reduceat(known, firsts, axis=1, dtype=np.intp), daily)
    return np.maximum(days * daily - counts.sum(axis=1), 0) / (days * daily)


def _median(steps: Indices) -> int:
    return int(np.partition(steps, middle := (len(steps) - 1) // 2)[middle])


def _skips_weekends(dates: Dates) -> bool:
    long = dates[-1] - dates[0] >= np.timedelta64(_WORKING_WEEK_DAYS, "D")
    return bool(long and np.is_busday(dates.astype("M8[D]")).all())


def _distinct_names(tables: list[Table], titles: list[str]) -> tuple[str, ...]:
    own = [name for table in tables for name in table.names]
    if len(tables) == 1 or len(set(own)) == len(own):
        return tuple(own)
    return tuple(
        f"{title} {name}" if len(table.names) > 1 else title
        for table, title in zip(tables, titles, strict=True)
        for name in table.names
    )
