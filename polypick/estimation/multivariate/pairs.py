"""The extremal coefficient of each pair of columns, from every row that has the pair."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import comb, isnan
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats, Mask
from polypick.data.margins import Margins
from polypick.data.observations import LEAST_ROWS
from polypick.data.ranks import rank_exponentials
from polypick.data.tables.columns import joined
from polypick.data.tables.table import Table, rows_with
from polypick.errors import InputError, PolypickWarning
from polypick.estimation.curves import CurveOfRows
from polypick.models.gev import GEV
from polypick.models.gpd import gevs_of
from polypick.numerics.faces import Matrix, pair_matrix
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.limits import shifted_limits
from polypick.resampling.schemes import Design
from polypick.resampling.simplex_bands import lifts
from polypick.results import Result

Counts = tuple[tuple[int, ...], ...]
_MOST_PAIRS_SHOWN = 21
_MIDDLE = np.array([0.5])


class PairLimits(NamedTuple):
    """Bootstrap limits for each pair, from its own rows."""

    pairwise_low: Matrix
    pairwise_high: Matrix
    level: float


@dataclass(frozen=True, kw_only=True)
class PairwiseEstimate(Result):
    """The pairs' extremal coefficients alone, which `estimate` gives if few rows are complete.

    Each is a raw, numerical estimate from the pair's own rows. Together they need not belong to
    any one distribution, so there is no model.

    Attributes
    ----------
    method : str
        The raw estimator.
    columns : tuple of str
        The names of the variables.
    n : int
        The number of complete rows.
    pairwise : tuple of tuple of float
        The matrix of the coefficients; NaN for a pair with under 10 rows, or a constant column.
    pairwise_n : tuple of tuple of int
        The number of rows that each pair has, and on the diagonal each column.
    bands : object or None
        If resamples were asked for, the matrices ``pairwise_low`` and ``pairwise_high``.

    Examples
    --------
    >>> import numpy as np
    >>> import polypick as pp
    >>> draws = pp.multivariate.Logistic(0.5, dim=3).rvs(300, rng=0)
    >>> draws[range(300), np.arange(300) % 3] = np.nan
    >>> result = pp.estimate(draws)
    >>> result.n, result.pairwise_n[0][1], round(result.pairwise[0][1], 1)
    (0, 100, 1.4)
    """

    method: str
    columns: tuple[str, ...]
    n: int
    pairwise: Matrix = field(repr=False)
    pairwise_n: Counts = field(repr=False)
    bands: PairLimits | None = field(repr=False)
    _margins: Margins = field(repr=False, compare=False)

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """With GEV margins, the distribution fitted to each column."""
        return gevs_of(self._margins.distributions) or None

    def to_dict(self) -> dict[str, Any]:
        keys: dict[str, Any] = {
            "method": self.method,
            "dim": len(self.columns),
            "columns": list(self.columns),
            "margin_type": self._margins.name,
            "n": self.n,
            "extremal_coefficient": None,
            "valid": None,
            "pairwise": _listed(self.pairwise),
            "pairwise_n": list(map(list, self.pairwise_n)),
        }
        if self.bands:
            ends = {"low": _listed(self.bands[0]), "high": _listed(self.bands[1])}
            keys["bands"] = {"level": self.bands.level, "pairwise": ends}
        return keys | ({"margins": [F.to_dict() for F in self.margins]} if self.margins else {})

    def _headline(self) -> str:
        return f"Extremal coefficients of the pairs alone, by {self.method}: too few complete rows."

    def _rows(self) -> list[tuple[str, str]]:
        data = f"{self.n} complete of {joined(self.columns)}; margins: {self._margins.name}"
        pairs = pair_rows(self.columns, self.pairwise, self.pairwise_n, self.bands)
        return [("rows", data), *pairs, *self._margins.rows(self.columns)]


def estimate_pairs(
    table: Table,
    margins: Margins,
    method: str,
    curve: CurveOfRows,
    is_clipped: bool,
    resampling: Resampling | None,
) -> PairwiseEstimate:
    """Return each pair's raw coefficient, with ranks taken among its rows. `margins` are fitted."""
    present, dim = ~np.isnan(table.values), len(table.names)
    counts = (present.T @ present.astype(float)).astype(int)

    def coefficient(rows: Floats) -> Floats:
        return 2 * curve(rows)(_MIDDLE)

    found = np.full((comb(dim, 2), 3), np.nan)
    for k, design in enumerate(_designs(table, margins)):
        if design:
            found[k] = value = coefficient(design.rows)
            if resampling:
                found[k, 1:] = _limits(design, coefficient, value, resampling)
        if resampling and resampling.progress:
            resampling.progress(k + 1, len(found), "pairs")
    _report_unknown(np.isnan(found[:, 0]), table.names)
    values, low, high = (pair_matrix(dim, x) for x in (found.clip(1, 2) if is_clipped else found).T)
    return PairwiseEstimate(
        method=method,
        columns=table.names,
        n=int(present.all(axis=1).sum()),
        pairwise=values,
        pairwise_n=tuple(map(tuple, counts.tolist())),
        bands=PairLimits(low, high, resampling.level) if resampling else None,
        _margins=margins,
    )


def pair_rows(
    names: tuple[str, ...], values: Matrix, counts: Counts | None, bands: PairLimits | None = None
) -> list[tuple[str, str]]:
    """Return a line for each pair, or for the extreme ones; with `counts` if the rows differ."""

    def row(i: int, j: int, prefix: str = "") -> tuple[str, str]:
        text = "none" if isnan(values[i][j]) else f"{values[i][j]:.4f}"
        if bands and not isnan(values[i][j]):
            text += f" ({100 * bands.level:g}%: {bands[0][i][j]:.2f} to {bands[1][i][j]:.2f})"
        text += f", from {counts[i][j]:,} rows" if counts else ""
        return f"{prefix}pair {joined([names[i], names[j]])}", text

    pairs, rows = list(combinations(range(len(names)), 2)), []
    if counts:
        least, median, most = np.quantile([counts[i][j] for i, j in pairs], [0, 0.5, 1])
        spread = f"{least:,.0f} to {most:,.0f} (median {median:,.0f})"
        rows.append(("pairs", f"raw estimates, each from every row that has the pair: {spread}"))
    if len(pairs) <= _MOST_PAIRS_SHOWN:
        return rows + [row(i, j) for i, j in pairs]
    known = sorted((values[i][j], i, j) for i, j in pairs if not isnan(values[i][j]))
    return [*rows, row(*known[0][1:], "strongest "), row(*known[-1][1:], "weakest ")]


def _listed(matrix: Matrix) -> list[list[float | None]]:
    return [[None if isnan(x) else x for x in row] for row in matrix]


def _designs(table: Table, margins: Margins) -> Iterator[Design | None]:
    """Yield each pair's rows on the common scale, or None if they say too little."""

    def of_columns(*positions: int) -> tuple[Table, Margins]:
        laws = margins.distributions and tuple(margins.distributions[j] for j in positions)
        return rows_with(table, positions), replace(margins, distributions=laws)

    everyone = range(len(table.names))
    if not margins.is_ranked:
        for own, kind in map(of_columns, everyone):
            if len(own):
                kind.require_plausible(own, kind.exponentials(own))
    for pair in combinations(everyone, 2):
        own, kind = of_columns(*pair)
        rows, ties = rank_exponentials(own)
        if len(own) < LEAST_ROWS or len(own) - 1 in ties:
            yield None
            continue
        rows = rows if kind.is_ranked else kind.exponentials(own)
        yield Design(rows[np.lexsort(rows.T)], kind)


def _limits(
    design: Design, coefficient: Callable[[Floats], Floats], value: Floats, how: Resampling
) -> Floats:
    """Return the limits from resampled rows. The upper reaches 2 unless shuffles rule that out."""
    how, rows = replace(how, method="nonparametric", progress=None), design.rows
    if design.margins.distributions:
        values = [design.margins.value(j, column) for j, column in enumerate(rows.T)]
        design = replace(design, rows=np.column_stack(values))
    draws = how.draws(design, None, design.margins.on_scale(coefficient))[0]
    low, high = shifted_limits(value, draws, how.level)
    return np.r_[low, np.minimum(high + lifts(coefficient, rows, how, 1, 2), np.maximum(high, 2))]


def _report_unknown(unknown: Mask, names: tuple[str, ...]) -> None:
    need = f"{LEAST_ROWS} rows in which both columns are present and vary"
    if unknown.all():
        raise InputError(f"too few rows: no pair among {joined(names)} has {need}")
    if unknown.any():
        first = joined([*combinations(names, 2)][unknown.argmax()])
        warnings.warn(
            f"there is no estimate for {unknown.sum():,} of the {len(unknown):,} pairs (the first "
            f"is {first}): a pair needs {need}",
            PolypickWarning,
            stacklevel=5,
        )
