"""A look at two columns before any model: trend, serial dependence and the joint tail."""

import numbers
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import LEAST_ROWS
from polypick.data.ranks import mid_ranks
from polypick.data.series.cautions import (
    order_cautions,
    shown_p,
    spacing_caution,
)
from polypick.data.series.order import OrderTests, is_sorted_by_size, order_tests, time_order
from polypick.data.series.tails import TailCurve, tail_curves
from polypick.data.tables.columns import ColumnChoice, joined, label
from polypick.data.tables.table import Table, as_table
from polypick.errors import InputError, PolypickWarning
from polypick.results import Result


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Result):
    """Tests of trend and serial dependence in two columns, and measures of their joint tail.

    Attributes
    ----------
    table : Table
        The data, in the order of time.
    tests : tuple
        For each column, Spearman's correlation with time as ``trend`` and the lag-one correlation
        as ``serial``, with ``trend_p``, ``serial_p`` and ``n``. It is empty if the rows have no
        dates and are sorted by size.
    chi, chi_bar : object
        The curves, as arrays ``quantiles``, ``estimate``, ``low`` and ``high``.
    level : float
        The nominal level of their pointwise bands.
    cautions : tuple of str
        What speaks against taking the rows as independent maxima, each with its remedy.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.diagnose(pp.families.Logistic(0.5).copula.rvs(200, rng=0)).cautions
    ()
    """

    table: Table
    tests: tuple[OrderTests, ...]
    chi: TailCurve
    chi_bar: TailCurve
    level: float
    cautions: tuple[str, ...]
    _at_quantile: tuple[TailCurve, TailCurve]
    _uniforms: Floats

    def to_dict(self) -> dict[str, Any]:
        named = list(zip(self.table.names, self.tests, strict=False))
        chi, chi_bar = (
            {key.removesuffix("s"): x for key, (x,) in point.to_dict().items()}
            | {"curve": curve.to_dict()}
            for point, curve in zip(self._at_quantile, (self.chi, self.chi_bar), strict=True)
        )
        return {
            "columns": list(self.table.names),
            "n": len(self._uniforms),
            "level": self.level,
            "trend": [
                {"column": k, "n": x.n, "statistic": x.trend, "p_value": x.trend_p}
                for k, x in named
            ],
            "serial": [
                {"column": k, "n": x.n, "statistic": x.serial, "p_value": x.serial_p}
                for k, x in named
            ],
            "chi": chi,
            "chi_bar": chi_bar,
            "cautions": list(self.cautions),
        }

    def __repr__(self) -> str:
        return f"Diagnosis({self.table!r})"

    def _headline(self) -> str:
        if self.cautions:
            return "These rows do not behave as independent maxima from one distribution."
        if not self.tests:
            return "The rows are sorted by size and have no dates, so their order is not tested."
        return "No strong trend or serial dependence was found; a short record can hide either."

    def _rows(self) -> list[tuple[str, str]]:
        table, dated = self.table, self.table.dates is not None
        order = f"by {label(table._timeline.name)}" if dated else "as given"
        complete = f"{len(self._uniforms):,} complete"
        rows = [
            ("data", f"{len(table):,} rows of {joined(table.names)}, {complete}; order: {order}")
        ]
        for name, x in zip(map(label, table.names), self.tests, strict=False):
            rows += [
                (f"trend in {name}", f"Spearman's rho {x.trend:.3f}, {shown_p(x.trend_p)}"),
                (f"serial dependence in {name}", f"lag one {x.serial:.3f}, {shown_p(x.serial_p)}"),
            ]
        u = self._at_quantile[0].quantiles[0]
        for name, point in zip(("chi", "chi-bar"), self._at_quantile, strict=True):
            (x,), (low,), (high,) = point.estimate, point.low, point.high
            text = f"{x:.4f} ({100 * self.level:g}%: {low:.3f} to {high:.3f})"
            rows.append((f"{name} at {u:g}", text if x == x else "too few rows at this quantile"))
        above = np.count_nonzero(self._uniforms.min(axis=1) > u)
        rows.append((f"rows with both above {u:g}", f"{above:,}"))
        return rows + [("caution", text) for text in self.cautions]


def diagnose(
    data: object, *, columns: ColumnChoice = None, quantile: float = 0.9, level: float = 0.95
) -> Diagnosis:
    """Test two columns for trend and serial dependence, and measure their joint tail.

    The tests use the ranks of all of a column's values, in the order of the dates, or else of the
    rows. χ(u) and χ̄(u) use the complete rows, and their bands take those to be independent. Under
    an extreme-value copula χ(u) is constant, and χ̄(u) tends to 1 unless the columns are
    independent.

    Parameters
    ----------
    data : array_like, data frame or Table
        Maxima, or a raw series.
    columns : sequence of str or int, optional
        The two variables, by name or by number from 1.
    quantile : float
        The u at which χ and χ̄ are printed.
    level : float
        The nominal level of their bands.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> import numpy as np
    >>> import polypick as pp
    >>> rows = np.random.default_rng(0).gumbel(size=(60, 2))
    >>> rows[:, 0] += np.linspace(0, 4, 60)
    >>> [test.trend_p < 0.001 for test in pp.diagnose(rows).tests]
    [True, False]
    """
    for name, value in (("quantile", quantile), ("level", level)):
        if not (isinstance(value, numbers.Real) and 0 < value < 1):
            raise InputError(f"the {name} must lie strictly between 0 and 1, not {value!r:.40}")
    table = as_table(data, columns)
    if fault := table._timeline.fault:
        message = f"the dates are not used, and the rows are taken in their order: {fault}"
        warnings.warn(message, PolypickWarning, stacklevel=2)
    if not isinstance(order := time_order(table), slice):
        table = table._of_rows(order)
    complete = table._complete_rows()
    if len(complete) < LEAST_ROWS:
        raise InputError(
            f"too few rows: columns {joined(table.names)} have {len(complete)} complete, and at "
            f"least {LEAST_ROWS} are needed"
        )
    for j in np.flatnonzero(np.ptp(complete.values, axis=0) == 0):
        raise InputError(f"column {label(table.names[j])} is constant; choose another")
    tests: list[OrderTests] = []
    if table.dates is not None or not is_sorted_by_size(complete.values):
        for name, column in zip(table.names, table.values.T, strict=True):
            tests += order_tests(mid_ranks(Table((name,), column[column == column, None])))
    spacing = None if fault else spacing_caution(table)
    cautions = [spacing] if spacing else []
    cautions += order_cautions(table, tests, of_blocks=not spacing) if tests else ()
    uniforms = mid_ranks(complete) / (len(complete) + 1)
    chi, chi_bar = tail_curves(uniforms, level)
    points = tail_curves(uniforms, level, np.array([float(quantile)]))
    return Diagnosis(table, tuple(tests), chi, chi_bar, level, tuple(cautions), points, uniforms)
