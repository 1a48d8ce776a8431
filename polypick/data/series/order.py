"""Tests that rows in the order of time are independent draws from one distribution."""

from dataclasses import dataclass
from math import erfc, sqrt

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.data.tables.table import Table

_SIGN_OF_MEMORY = 0.05


@dataclass(frozen=True)
class OrderTests:
    """One column's correlation with the order of time, and with its own previous value."""

    n: int
    trend: float
    serial: float
    """About the straight line, since a trend alone makes neighbours alike."""

    @property
    def serial_p(self) -> float:
        """One-sided. Fitting the line takes 2/n from the correlation."""
        return erfc((self.serial + 2 / self.n) * sqrt(self.n / 2)) / 2

    @property
    def trend_p(self) -> float:
        """Two-sided. Serial dependence mimics trends, so it shrinks the sample as in an AR(1)."""
        memory = max(self.serial, 0) if self.serial_p < _SIGN_OF_MEMORY else 0
        return erfc(abs(self.trend) * sqrt((self.n - 1) * (1 - memory) / (1 + memory) / 2))


def order_tests(scores: Floats) -> list[OrderTests]:
    """Return the tests of each column. Bounded scores, such as ranks, keep their levels.

    >>> round(order_tests(np.array([[1.0], [3], [2], [4]]))[0].trend, 9)
    0.8
    """
    n = len(scores)
    time = (np.arange(n) - (n - 1) / 2) / sqrt(n * (n * n - 1) / 12)
    centred = np.ascontiguousarray(scores.T)
    centred = centred - centred.sum(axis=1, keepdims=True) / n
    slopes = centred @ time
    rest = centred - slopes[:, None] * time
    sums = slopes, np.vecdot(rest, rest), np.vecdot(rest[:, 1:], rest[:, :-1])
    return [
        OrderTests(
            n,
            slope / (sqrt(slope * slope + spread) or 1),
            lagged / spread if spread > 1e-12 * slope * slope else 0.0,
        )
        for slope, spread, lagged in zip(*(x.tolist() for x in sums), strict=True)
    ]


def time_order(table: Table) -> Indices | slice:
    """Return the index that puts the rows in the order of their dates, if they have any."""
    dates = table.dates
    if dates is None or (dates[1:] >= dates[:-1]).all():
        return slice(None)
    return np.argsort(dates, kind="stable")


def rows_per_year(table: Table) -> int:
    """Return the rows in the fullest year, or 1 unless the dates show several in most years."""
    if table.dates is None:
        return 1
    years = table.dates.astype("M8[Y]").view(np.int64)
    counts = np.bincount(years - years.min())
    # The peaks of two water years may fall in one calendar year.
    return int(counts.max()) if counts.mean() > 1.5 else 1


def is_sorted_by_size(values: Floats) -> bool:
    """Return whether a column never falls or never rises, so that the rows' order is not time."""
    steps = np.ascontiguousarray((values[1:] - values[:-1]).T)
    return not ((steps > 0).any(axis=1) & (steps < 0).any(axis=1)).all()
