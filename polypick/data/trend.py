"""GEV margins with covariates in their locations, fitted as if the columns were independent."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev import LEAST_VALUES
from polypick.data.gev_held import feasible_starts, fits_at
from polypick.data.gev_likelihood import GEVLikelihood, own_spreads
from polypick.data.holds import Holds
from polypick.data.margins import Distributions, GEVMargins
from polypick.data.tables.columns import joined, label
from polypick.data.tables.table import Table
from polypick.errors import InputError
from polypick.models.gev import GEV, GEV_NAMES
from polypick.models.gpd import gevs_of
from polypick.models.trend import TrendGEV, When, detrended, shift, slope_names, slope_stem
from polypick.numerics.newton import rise_from

MOST_COVARIATES = 20
# The share of a column's spread that the others must leave unexplained.
_LEAST_SHARE = 1e-5
_SAME_LOGLIK = 1e-6


class TrendMargins(GEVMargins):
    """Two GEV margins whose locations are linear in the `covariates`.

    In their values, and in a resample's, the covariates follow the two columns of maxima.
    """

    def holding(self, holds: Holds) -> Self:
        stems = [*map(slope_stem, self.covariates)]
        if len(stems) > MOST_COVARIATES:
            raise InputError(f"a trend takes at most {MOST_COVARIATES} covariates")
        if len(set(stems)) < len(stems):
            raise InputError(f"the names {joined(self.covariates)} are too alike; rename one")
        return super().holding(holds)

    def fitted(self, values: Floats, names: Iterable[str]) -> Self:
        names = tuple(names)
        for j, name in enumerate(names):
            _require_estimable(values[:, [j, *range(2, values.shape[1])]], name, self.covariates)
        values = values[np.lexsort(values.T)]
        labels = [f"column {label(name)}" for name in names]
        failure = f"no GEV margins with a trend can be fitted to {joined(names)}"
        fits = fits_at(lambda: self.maximum(values), values, self.holds, labels, failure)
        return self.with_fits(fits)

    def maximum(self, values: Floats, near: Distributions = None) -> tuple[GEV, ...]:
        """Return the regular maximum above `near`, or failing that the highest that is found."""
        if near and (top := self._climb(values, gevs_of(near))):
            return top[1]
        tops: list[tuple[float, tuple[GEV, ...]]] = []
        for start in self._starts(values):
            if top := self._climb(values, start):
                if tops and abs(top[0] - max(tops, key=_height)[0]) < _SAME_LOGLIK:
                    break
                tops.append(top)
        if not tops:
            raise InputError(
                "the likelihood has no regular maximum, as with few values for so many parameters"
            )
        return max(tops, key=_height)[1]

    def without_slopes(self) -> Self:
        """Return the unfitted margins in which every free slope is held at 0."""
        slopes = slope_names(self.covariates)
        held = {**dict.fromkeys(slopes, Fraction(0)), **dict(self.holds.fixed)}
        tied = tuple(stem for stem in self.holds.shared if f"{stem}_1" not in slopes)
        return replace(self, fits=(), holds=Holds(tuple(held.items()), tied))

    def exponentials(self, table: Table) -> Floats:
        return self._transformed(table._with_covariates())

    def steady(self, table: Table, when: When | None = None) -> Table:
        assert self.distributions
        assert table.covariates is not None
        rows = np.hstack([table.values, table.covariates.values])
        values = detrended(gevs_of(self.distributions), rows)[1]
        if when:
            values += np.array([shift(F, np.array([*when.values()])) for F in self.distributions])
        return replace(table, values=values, _originals=None)

    def value(self, column: int, exponentials: Floats) -> Floats:
        F = gevs_of(self.distributions)[column]
        return GEV(F.location, F.scale, F.shape).from_exponential(exponentials)

    def refit(self, values: Floats) -> tuple[Floats, Distributions]:
        for column in values.T[:2]:
            if own_spreads(values[~np.isnan(column), 2:]).min() < _LEAST_SHARE:
                raise InputError("a covariate of the resample is constant or collinear")
        own = replace(self, distributions=self.maximum(values, self.distributions))
        return own._transformed(values[~np.isnan(values).any(axis=1)]), own.distributions

    def _transformed(self, rows: Floats) -> Floats:
        laws, rows = detrended(gevs_of(self.distributions), rows)
        return GEVMargins(tuple(laws))._transformed(rows)

    def _climb(self, values: Floats, start: Sequence[GEV]) -> tuple[float, tuple[GEV, ...]] | None:
        likelihood = GEVLikelihood(values, start, self.holds)
        top = rise_from(likelihood.origin, likelihood.expansion)
        if not (top and top.converged):
            return None
        return sum(likelihood.logliks(top.point)), likelihood.distributions(top.point)

    def _starts(self, values: Floats) -> Iterator[list[TrendGEV]]:
        """Yield margins with least-squares slopes and, since a heavy tail upsets those, none."""
        names, covariates = self.covariates, values[:, 2:]
        at = dict(zip(names, covariates.mean(axis=0).tolist(), strict=True))
        ranges = {
            k: [float(x.min()), float(x.max())] for k, x in zip(at, covariates.T, strict=True)
        }
        if self.distributions and isinstance(own := self.distributions[0], TrendGEV):
            at = dict(own.location_at)
        design, searches = covariates - [*at.values()], []
        for slopes in _first_slopes(values[:, :2], design, self.holds, names):
            starts = feasible_starts(
                values[:, :2] - design @ slopes.T, self.holds.within(GEV_NAMES)
            )
            searches.append((starts, [dict(zip(at, row, strict=True)) for row in slopes.tolist()]))
        for starts, named in 2 * searches:
            pairs = zip(next(starts), named, strict=True)
            yield [TrendGEV(F.location, F.scale, F.shape, b, at, ranges) for F, b in pairs]


def _height(top: tuple[float, object]) -> float:
    return top[0]


def _first_slopes(
    maxima: Floats, design: Floats, holds: Holds, names: Sequence[str]
) -> Iterator[Floats]:
    """Yield each margin's slopes under the holds: by least squares, and with the free ones at 0."""
    sources = holds.sources(slope_names(names))
    fixed = np.array([0 if isinstance(x, str) else float(x) for x in sources]).reshape(-1, 2).T
    is_free = np.array([isinstance(x, str) for x in sources]).reshape(-1, 2).T
    if is_free.any():
        slopes = fixed.copy()
        for row, free, x in zip(slopes, is_free, (maxima - design @ fixed.T).T, strict=True):
            columns = design[~np.isnan(x)][:, free]
            units = columns.std(axis=0)
            columns = (columns - columns.mean(axis=0)) / units
            row[free] = np.linalg.lstsq(columns, x[~np.isnan(x)], rcond=None)[0] / units
        is_tied = [slope_stem(name) in holds.shared for name in names]
        yield np.where(is_tied, slopes.mean(axis=0), slopes)
    yield fixed


def _require_estimable(values: Floats, name: str, covariates: Sequence[str]) -> None:
    """Refuse covariates, which follow one column of maxima, that cannot give it slopes."""
    values, where = values[~np.isnan(values[:, 0])], f"in the rows that have {label(name)}"
    if len(values) < (least := LEAST_VALUES + len(covariates)):
        raise InputError(
            f"column {label(name)} has {len(values)} values, and this trend needs {least}"
        )
    for covariate, column in zip(covariates, values.T[1:], strict=True):
        if (size := np.abs(column).max()) and not 1e-100 < size < 1e100:
            raise InputError(f"the covariate {label(covariate)} reaches {size:g}; change its units")
        if np.ptp(column) <= 1e-12 * size:
            raise InputError(
                f"the covariate {label(covariate)} is constant: {where} it is always "
                f"{column[0]:g}, so it can have no slope"
            )
    if (is_spanned := own_spreads(values[:, 1:]) < _LEAST_SHARE).any():
        spanned = [x for x, is_so in zip(covariates, is_spanned, strict=True) if is_so]
        raise InputError(
            f"the covariates {joined(spanned if spanned[1:] else covariates)} are collinear: "
            f"{where}, one is a linear function of the rest, or nearly; leave one out, or centre a "
            "column before taking its powers"
        )
    if own_spreads(values)[0] < _LEAST_SHARE:
        raise InputError(
            f"column {label(name)} is a linear function of {joined(covariates)}, which leaves "
            "nothing for a GEV to describe"
        )
