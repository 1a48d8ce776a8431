"""What the order and the dates of the rows say against a model of independent maxima."""

from collections.abc import Iterator, Sequence

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import LEAST_ROWS, Observations
from polypick.data.ranks import mid_ranks
from polypick.data.series.clusters import cluster_cautions
from polypick.data.series.order import OrderTests, is_sorted_by_size, order_tests, time_order
from polypick.data.tables.columns import joined, label
from polypick.data.tables.table import Table

FALSE_ALARMS = 0.0025
"""The level of each of the two tests, shared among the columns."""
# In a long record even a harmless correlation is significant.
_STRONG = 0.1
_SHORTEST_BLOCK_DAYS = 5
_MOST_YEARS = 300
# A longer record is judged by evenly spread runs of rows, so that the cost stays fixed.
_RUNS, _RUN_ROWS = 50, 100
_TAKE_MAXIMA = "take block maxima first (`maxima`), or fit exceedances (`fit --margins gpd`)"


def series_cautions(sample: Observations) -> tuple[str, ...]:
    """Return the cautions. The tests see the common scale, so a fitted trend is no longer there."""
    table, of_blocks = sample.table, sample.margins.is_of_blocks
    if sample.n < LEAST_ROWS:
        return ()
    if of_blocks and (caution := spacing_caution(table)):
        return (caution,)
    order = time_order(table)
    if table.dates is None and is_sorted_by_size(_spread(table.values)):
        return ()
    if sample.margins.is_censored:
        # Only the exceedances need be independent, so their clusters stand for the serial test.
        tests = order_tests(mid_ranks(Table(table.names, _spread(table.values[order]))))
        trends = trend_cautions(table, tests, of_blocks)
        return (*trends, *cluster_cautions(sample, FALSE_ALARMS))
    rows = _spread(sample.exponentials[order])
    return tuple(order_cautions(table, order_tests(np.exp(-rows)), of_blocks))


def spacing_caution(table: Table) -> str | None:
    """Return a caution if the dates are too close together for the rows to be block maxima."""
    if (fault := table._timeline.fault) and len(table) > _MOST_YEARS:
        return (
            f"the dates are not used ({fault}); if these {len(table):,} rows are a raw series, "
            f"{_TAKE_MAXIMA}"
        )
    if table.dates is None or table._timeline.is_yearly:
        return None
    steps = np.diff(np.unique(table.dates[time_order(table)][: _RUNS * _RUN_ROWS]))
    days = np.median(steps / np.timedelta64(1, "D")) if len(steps) >= LEAST_ROWS - 1 else np.inf
    if days >= _SHORTEST_BLOCK_DAYS:
        return None
    apart = "less than a day" if days < 1 else "a day" if days < 2 else f"{days:.0f} days"
    return (
        f"the dates are {apart} apart, so the rows look like a raw series and not like block "
        f"maxima, and a return period counts rows, not years; {_TAKE_MAXIMA}"
    )


def order_cautions(table: Table, tests: Sequence[OrderTests], of_blocks: bool) -> Iterator[str]:
    """Yield a caution for a strong trend, and one for strong serial dependence."""
    yield from trend_cautions(table, tests, of_blocks)
    yield from _serial_cautions(table, tests, of_blocks)


def trend_cautions(table: Table, tests: Sequence[OrderTests], of_blocks: bool) -> Iterator[str]:
    """Yield a caution if there is a strong trend."""
    level = FALSE_ALARMS / len(tests)
    named = list(zip(table.names, tests, strict=True))
    proviso = "if the rows are in the order of time, " * (table.dates is None)
    if found := [(k, x) for k, x in named if abs(x.trend) >= _STRONG and x.trend_p < level]:
        worst = max(found, key=lambda pair: abs(pair[1].trend))
        column = table._timeline.name if table._timeline.is_yearly else "year"
        column = "COLUMN" if table.dates is None else column
        yield (
            f"{proviso}there is a trend in {joined([k for k, _ in found])} (correlation with time "
            f"{worst[1].trend:.2f}{_of(worst[0], len(found))}, {shown_p(worst[1].trend_p)}) that "
            "the model lacks, which distorts the dependence and the return periods; look at it "
            f"with `diagnose`, and model it{' in block maxima' * (not of_blocks)} with "
            f"`fit --margins gev --trend {column}`{_in_pairs(table)}"
        )


def _serial_cautions(table: Table, tests: Sequence[OrderTests], of_blocks: bool) -> Iterator[str]:
    level, named = FALSE_ALARMS / len(tests), zip(table.names, tests, strict=True)
    proviso = "if the rows are in the order of time, " * (table.dates is None)
    if found := [(k, x) for k, x in named if x.serial >= _STRONG and x.serial_p < level]:
        worst = max(found, key=lambda pair: pair[1].serial)
        remedy = (
            "take maxima over longer blocks, or over one season (`maxima`)"
            if of_blocks
            else "keep one row of each cluster of high values, or take block maxima (`maxima`)"
        )
        yield (
            f"{proviso}there is serial dependence in {joined([k for k, _ in found])} (correlation "
            f"with the previous row {worst[1].serial:.2f}{_of(worst[0], len(found))}, "
            f"{shown_p(worst[1].serial_p)}), so intervals are too narrow and p-values too small; "
            f"look at it with `diagnose`, and {remedy}"
        )


def shown_p(p: float) -> str:
    """Return a p-value, without the far tail that a normal approximation cannot give."""
    return "p < 1e-06" if p < 1e-6 else f"p = {p:.2g}"


def _in_pairs(table: Table) -> str:
    return "; both take two columns at a time" * (len(table.names) > 2)


def _of(name: str, among: int) -> str:
    return f" for {label(name)}" if among > 1 else ""


def _spread(rows: Floats) -> Floats:
    if len(rows) <= _RUNS * _RUN_ROWS:
        return rows
    starts = np.linspace(0, len(rows) - _RUN_ROWS, _RUNS).astype(np.intp)
    return rows[(starts[:, None] + np.arange(_RUN_ROWS)).ravel()]
