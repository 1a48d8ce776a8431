"""From columns of data to a sample of the copula."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import log, log1p, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.columns import ColumnChoice, joined, label
from polypick.data.tables.table import Table, as_table
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import GEV
from polypick.numerics.ordering import sort_with_order

if TYPE_CHECKING:
    from polypick.data.gev import GEVFit

MARGINS = ("ranks", "uniform", "frechet", "gev")
LEAST_ROWS = 10
_MOST_TIES_LISTED = 7
_BLOCK_ROWS = 5_000
# Beyond these, a value of −log u has no chance under its margin, and its square leaves the floats.
_LEAST_EXPONENTIAL, _MOST_EXPONENTIAL = 1e-150, 1e6
# A Kolmogorov distance above this, times 1/√n, has probability below 10⁻⁶ (Massart 1990).
_IMPLAUSIBLE_DISTANCE = 2.7


@dataclass(frozen=True, eq=False)
class Observations:
    """The complete rows of a table, with each margin made standard exponential: −log u."""

    table: Table
    margins: str
    exponentials: Floats
    ties: tuple[int, ...]
    """For each column, the number of rows less the number of distinct values."""
    gev: "tuple[GEVFit, ...] | None" = None
    observed: Floats | None = None
    """With GEV margins, all the rows that they were fitted to, with NaN for a missing value."""

    @property
    def n(self) -> int:
        return len(self.exponentials)

    def exact_rows(self) -> list[tuple[Fraction, ...]]:
        """Return the rows exactly: as (u, v), or for Fréchet margins as −1/log u and −1/log v."""
        if self.margins == "gev":
            raise InputError(
                "fitted GEV margins are numerical, so they give no exact rows to work from; "
                "use the margins 'ranks', 'uniform' or 'frechet'"
            )
        if self.margins == "ranks":
            doubled = np.rint(2 * mid_ranks(self.table)).astype(int).tolist()
            return [tuple(Fraction(rank, 2 * self.n + 2) for rank in row) for row in doubled]
        return [(self.table.exact(i, 0), self.table.exact(i, 1)) for i in range(self.n)]


def pseudo_observations(data: Any) -> Floats:
    """Return the mid-ranks of a column, or of each column of a table, divided by n + 1.

    >>> pseudo_observations([3, 1, 3, 2]).tolist()
    [0.7, 0.2, 0.7, 0.4]
    """
    if np.ndim(data) == 1:
        return pseudo_observations({"x": data, "y": data})[:, 0]
    table = as_table(data, dim=None).complete()
    return mid_ranks(table) / (len(table) + 1)


def mid_ranks(table: Table) -> Floats:
    """Return each column's ranks from 1, with tied values sharing the mean of theirs."""
    return _by_rank(table, lambda ranks: ranks)[0]


def _by_rank(table: Table, score: Callable[[Floats], Floats]) -> tuple[Floats, tuple[int, ...]]:
    """Return a function of each value's mid-rank, and the number of ties in each column."""
    n, scores, ties = len(table), np.empty(table.values.shape), []
    untied = np.arange(1.0, n + 1)
    for start in range(0, n, _BLOCK_ROWS):  # small temporaries stay in the cache
        untied[start : start + _BLOCK_ROWS] = score(untied[start : start + _BLOCK_ROWS])
    for j, column in enumerate(scores.T):
        keys, order = sort_with_order(table._sort_keys(j))
        repeats = keys[1:] == keys[:-1]
        ties.append(int(np.count_nonzero(repeats)))
        if ties[-1]:
            edges = np.flatnonzero(np.r_[True, ~repeats, True])
            column[order] = np.repeat(score((edges[1:] + edges[:-1] + 1) / 2), np.diff(edges))
        else:
            column[order] = untied
        del keys, order  # the next column reuses their memory, which is cheaper than new pages
    return scores, tuple(ties)


def as_observations(
    data: Any, margins: str = "ranks", columns: ColumnChoice = None, *, dim: int | None = 2
) -> Observations:
    """Return the copula sample of `dim` columns, refusing what no model could be fitted to.

    ``dim=None`` accepts two or more columns.
    """
    if not isinstance(margins, str) or margins not in MARGINS:
        raise InputError(f"margins must be one of {', '.join(MARGINS)}, not {margins!r:.40}")
    whole = as_table(data, columns, dim=dim)
    table = _paired(whole) if margins == "gev" else whole.complete()
    n = len(table)
    if n < LEAST_ROWS:
        raise InputError(
            f"too few rows: columns {joined(table.names)} have {n} complete "
            f"row{'s' * (n != 1)}, and at least {LEAST_ROWS} are needed"
        )
    exponentials, ties = _by_rank(table, lambda ranks: np.log1p((n + 1 - ranks) / ranks))
    if n - 1 in ties:
        j = ties.index(n - 1)
        raise InputError(
            f"column {label(table.names[j])} is constant: from {table.locate(0, j)} on, every "
            f"value is {table.values[0, j]:g}, so it says nothing about dependence"
        )
    gev = observed = None
    if margins == "gev":
        from polypick.data.gev import fit_column

        observed = whole.values[~np.isnan(whole.values).all(axis=1)]
        gev = tuple(
            fit_column(column, f"column {label(name)}")
            for column, name in zip(observed.T, table.names, strict=True)
        )
        exponentials = gev_exponentials(observed, (fit.distribution for fit in gev))
    elif margins != "ranks":
        exponentials = (
            uniform_exponentials(table) if margins == "uniform" else frechet_exponentials(table)
        )
    if margins != "ranks":
        _require_plausible(table, margins, exponentials)
    if any(ties):
        counts = [f"{k:,} in {label(name)}" for k, name in zip(ties, table.names, strict=True)]
        if len(ties) > _MOST_TIES_LISTED:
            counts = [f"{min(ties):,} to {max(ties):,} in each column"]
        shared = "tied values share their mid-rank, and " if margins == "ranks" else ""
        _warn(
            f"ties among the {n:,} rows: {', '.join(counts)}; "
            f"{shared}the model assumes continuous data"
        )
    return Observations(table, margins, exponentials, ties, gev, observed)


def sample_cautions(sample: Observations) -> Iterator[str]:
    """Yield what is wrong with a sample whatever the model."""
    first, second = np.triu_indices(len(sample.ties), 1)
    correlations = _correlations(sample.exponentials)[first, second]
    worst = correlations.argmin()
    if correlations[worst] >= 0:
        return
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


def gev_exponentials(values: Floats, margins: Iterable[GEV]) -> Floats:
    """Return the complete rows of values in the data's units, as −log u."""
    columns = values[~np.isnan(values).any(axis=1)].T
    return np.column_stack([F.exponential(x) for F, x in zip(margins, columns, strict=True)])


def _paired(whole: Table) -> Table:
    """Return the complete rows, and say that GEV margins still use the single values."""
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


def uniform_exponentials(table: Table) -> Floats:
    """Return −log u of uniform values, refusing any outside (0, 1)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        exponentials = -np.log(table.values)
    # Next to 1, and among the subnormals, the float has lost digits that the typed decimal has.
    for i, j in np.argwhere(~((exponentials > 2e-3) & (exponentials < 700))):
        u: Fraction = table.exact(i, j)
        if not 0 < u < 1:
            raise InputError(
                f"{table.locate(i, j)}: {table.values[i, j]:g} is outside the open interval "
                "(0, 1) that uniform margins need; for raw data use the margins 'ranks'"
            )
        exponentials[i, j] = -log1p(u - 1) if u > 0.5 else log(u.denominator) - log(u.numerator)
    return exponentials


def frechet_exponentials(table: Table) -> Floats:
    """Return −log u of unit Fréchet values, refusing any that is not positive."""
    for i, j in np.argwhere(table.values <= 0)[:1]:
        raise InputError(
            f"{table.locate(i, j)}: {table.values[i, j]:g} is not positive, as unit Fréchet "
            "margins need; for raw data use the margins 'ranks'"
        )
    with np.errstate(over="ignore"):
        return 1 / table.values


def _require_plausible(table: Table, margins: str, exponentials: Floats) -> None:
    extreme = (exponentials < _LEAST_EXPONENTIAL) | (exponentials > _MOST_EXPONENTIAL)
    for i, j in np.argwhere(extreme)[:1]:
        raise InputError(
            f"{table.locate(i, j)}: {table.values[i, j]:g} is too far into the tail for "
            f"{margins} margins, where −log F must lie between 1e-150 and 1e6"
        )
    n = len(table)
    distances = np.abs(np.exp(-exponentials) - (mid_ranks(table) - 0.5) / n).max(axis=0)
    for name, distance in zip(table.names, distances, strict=True):
        if distance * sqrt(n) > _IMPLAUSIBLE_DISTANCE:
            _warn(
                f"column {label(name)} does not look like {margins} margins (Kolmogorov distance "
                f"{distance:.2f}); for raw data use the margins 'ranks'"
            )


def _warn(message: str) -> None:
    warnings.warn(message, PolypickWarning, stacklevel=4)
