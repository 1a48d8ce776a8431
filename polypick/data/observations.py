"""From a table to observations on the common scale."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from polypick.arrays import Floats
from polypick.data.margins import Margins, margins_named
from polypick.data.ranks import rank_exponentials
from polypick.data.tables.columns import ColumnChoice, joined, label
from polypick.data.tables.table import Table, as_table
from polypick.errors import InputError, PolypickWarning

LEAST_ROWS = 10
_MOST_TIES_LISTED = 7
_FEW_JOINT = 5
_BLOCK_ROWS = 5_000


@dataclass(frozen=True, eq=False)
class Observations:
    """Data on the common scale, with how they got there."""

    table: Table
    """The complete rows, as they were given."""
    margins: Margins
    exponentials: Floats
    """Those rows as −log u; below a threshold, as in `models.censoring`."""
    ties: tuple[int, ...]
    """For each column, the number of rows less the number of distinct values."""
    values: Floats
    """What the margins work from. Fitted ones keep the incomplete rows too, with NaN in gaps.

    Any covariates follow the variables.
    """

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return len(self.exponentials)

    def exact_rows(self) -> list[tuple[Fraction, ...]]:
        """Return the rows exactly: as (u, v), or for Fréchet margins as −1/log u and −1/log v."""
        return self.margins.exact_rows(self.table)

    def to_dict(self) -> dict[str, object]:
        """Return the JSON keys that every result on these data has."""
        names, margins = list(self.table.names), self.margins.name
        keys = {"columns": names, "margin_type": margins, "n": self.n, "ties": list(self.ties)}
        return keys | ({"trend": list(self.margins.covariates)} if self.margins.covariates else {})

    def __str__(self) -> str:
        rows = f"{self.n:,} row{'s' * (self.n != 1)}"
        trend = f", with a trend in {joined(names)}" if (names := self.margins.covariates) else ""
        return f"{rows} of {joined(self.table.names)}; margins: {self.margins.name}{trend}"


def as_observations(
    data: object,
    margins: str | Margins = "ranks",
    columns: ColumnChoice = None,
    *,
    dim: int | None = 2,
    least_rows: int = LEAST_ROWS,
) -> Observations:
    """Return the observations in `dim` columns, refusing what no model could be fitted to.

    ``dim=None`` accepts two or more columns. Where one row would do, a column may be constant.
    """
    kind = margins if isinstance(margins, Margins) else margins_named(margins)()
    whole = as_table(data, columns, dim=dim, covariates=kind.covariates or None)
    table = _paired(whole) if kind.is_fitted else whole.complete()
    n = len(table)
    if n < least_rows:
        raise InputError(
            f"too few rows: columns {joined(table.names)} have {n} complete "
            f"row{'s' * (n != 1)}, and at least {least_rows} "
            f"{'are' if least_rows > 1 else 'is'} needed"
        )
    # Censored margins need no ranks, and refuse a constant column themselves.
    exponentials, ties = (table.values, ()) if kind.is_censored else rank_exponentials(table)
    if n - 1 in ties and least_rows > 1:
        j = ties.index(n - 1)
        raise InputError(
            f"column {label(table.names[j])} is constant: from {table.locate(0, j)} on, every "
            f"value is {table.values[0, j]:g}, so it says nothing about dependence"
        )
    values = whole.values[~np.isnan(whole.values).all(axis=1)] if kind.is_fitted else table.values
    if kind.covariates:
        values = whole._with_covariates()
    found = kind.fitted(values, table.names)
    if not kind.is_ranked:
        exponentials = found.exponentials(table)
        found.require_plausible(found.steady(table), exponentials)
    among = f"{n:,} rows"
    if kind.is_censored:
        above = (x[x > 0] for x in exponentials.T)
        ties, among = tuple(len(x) - len(np.unique(x)) for x in above), "exceedances"
    if any(ties):
        counts = [f"{k:,} in {label(name)}" for k, name in zip(ties, table.names, strict=True)]
        if len(ties) > _MOST_TIES_LISTED:
            counts = [f"{min(ties):,} to {max(ties):,} in each column"]
        shared = "tied values share their mid-rank, and " if kind.is_ranked else ""
        _warn(
            f"ties among the {among}: {', '.join(counts)}; "
            f"{shared}the model assumes continuous data"
        )
    return Observations(
        table, found, exponentials, ties, values if kind.is_fitted else exponentials
    )


def sample_cautions(sample: Observations) -> Iterator[str]:
    """Yield what is wrong with a sample whatever the model."""
    if sample.n - 1 in sample.ties:
        return
    rows = sample.exponentials
    if sample.margins.is_censored:
        counts, both = (above := rows > 0).sum(axis=0), np.count_nonzero(above.all(axis=1))
        if both < _FEW_JOINT or both < counts[0] * counts[1] / sample.n:
            yield (
                f"only {both:,} row{'s exceed' if both != 1 else ' exceeds'} both thresholds, "
                f"where independence would give {counts[0] * counts[1] / sample.n:.3g}; that is "
                "little ground for a model of dependence, so try lower thresholds"
            )
        return
    matrix = _correlations(rows)
    if matrix.min() >= 0:
        return
    first, second = np.triu_indices(len(sample.ties), 1)
    correlations = matrix[first, second]
    worst = correlations.argmin()
    who, which = "the columns show", ""
    if len(correlations) > 1:
        count, names = np.count_nonzero(correlations < 0), sample.table.names
        verb = "show" if count > 1 else "shows"
        who = f"{count:,} of the {len(correlations):,} pairs of columns {verb}"
        which = f" for {joined([names[first[worst]], names[second[worst]]])}"
    yield (
        f"{who} negative dependence (Spearman's rho {correlations[worst]:.2f}{which}), which no "
        "extreme-value copula has; the nearest that a model comes is independence"
    )


def _correlations(exponentials: Floats) -> Floats:
    """Return `np.corrcoef` of the uniforms, in blocks, since it would copy them three times."""
    n, dim = exponentials.shape
    # Measuring from one of the rows keeps the centring from cancelling digits.
    origin = np.exp(-exponentials[0])[:, None]
    sums, products = np.zeros(dim), np.zeros((dim, dim))
    for start in range(0, n, _BLOCK_ROWS):
        block = np.exp(np.negative(exponentials[start : start + _BLOCK_ROWS].T, order="C")) - origin
        sums += block.sum(axis=1)
        products += block @ block.T
    products -= np.outer(sums, sums) / n
    norms = np.sqrt(products.diagonal())
    return products / norms / norms[:, None]


def _paired(whole: Table) -> Table:
    """Return the complete rows, and say that fitted margins still use the single values."""
    missing = np.isnan(whole.values)
    single = int((missing.any(axis=1) & ~missing.all(axis=1)).sum())
    if not single:
        return whole.complete()
    table = whole._complete_rows()
    empty = len(whole) - len(table) - single
    held = "one value" if len(whole.names) == 2 else "some values"
    _warn(
        f"{len(table):,} of {len(whole):,} rows are complete; {single:,} "
        f"{f'rows with {held} inform' if single > 1 else f'row with {held} informs'} the "
        f"margins only{f', and {empty:,} with none went unused' if empty else ''}"
    )
    return table


def _warn(message: str) -> None:
    warnings.warn(message, PolypickWarning, stacklevel=5)
