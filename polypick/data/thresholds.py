"""Generalised Pareto margins above thresholds, and how those are given."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import floor, isfinite
from numbers import Real
from typing import Self

import numpy as np

from polypick.arrays import Floats
from polypick.data.gpd import describe, separate_covariance, tail_maximum
from polypick.data.gpd_likelihood import GPDLikelihood
from polypick.data.margins import Distributions, FittedMargins, Margins, margins_named
from polypick.data.tables.columns import joined, label
from polypick.data.tables.table import Table
from polypick.errors import InputError
from polypick.models.gpd import GPD_NAMES, tails_of

LEAST_EXCEEDANCES = 10
# A resample has fewer exceedances than its data about half of the time.
_LEAST_RESAMPLED = 3


@dataclass(frozen=True)
class Thresholds:
    """A number for each column: a level in its units, or the probability of a quantile."""

    numbers: tuple[float, ...]
    are_quantiles: bool = False

    def levels(self, values: Floats) -> list[float]:
        """Return the thresholds of these columns, which may have gaps."""
        if not self.are_quantiles:
            return list(self.numbers)
        return list(map(sample_quantile, values.T, self.numbers))


def sample_quantile(column: Floats, p: float) -> float:
    """Return R's default quantile. Its place is exact, as rounding could add an exceedance."""
    column = column[~np.isnan(column)]
    below = floor(place := (len(column) - 1) * Fraction(repr(p)))
    low, high = np.partition(column, [below, below + 1])[below : below + 2].tolist()
    return float(low + float(place - below) * (high - low))


def read_thresholds(threshold: object, quantile: object) -> Thresholds | None:
    """Return what the arguments of those names ask for, if either is given."""
    if threshold is not None and quantile is not None:
        raise InputError("give the thresholds by --threshold or by --quantile, not by both")
    if threshold is None and quantile is None:
        return None
    given = quantile if threshold is None else threshold
    cells = np.asarray(given, dtype=object).ravel().tolist()
    try:
        numbers = [float(x) for x in cells if isinstance(x, Real) and not isinstance(x, bool)]
    except OverflowError:
        numbers = []
    if threshold is not None:
        if len(cells) == len(numbers) == 2 and all(map(isfinite, numbers)):
            return Thresholds(tuple(numbers))
        raise InputError(
            f"the thresholds must be two finite numbers, one for each column, not {given!r:.40}"
        )
    if len(cells) == len(numbers) in (1, 2) and all(0 < p < 1 for p in numbers):
        return Thresholds((numbers[0], numbers[-1]), are_quantiles=True)
    shown = ",".join(f"{p:g}" for p in numbers) or repr(given)
    raise InputError(
        "the quantile must lie strictly between 0 and 1, as 0.95 does, with at most one for each "
        f"column, not {shown:.40}"
    )


@dataclass(frozen=True)
class GPDMargins(FittedMargins):
    """A tail for each column, whose rate is its exceedances over one more than its values."""

    name, parameter_names = "gpd", GPD_NAMES
    is_of_blocks, is_censored = False, True

    thresholds: Thresholds = Thresholds(())

    def fitted(self, values: Floats, names: Iterable[str]) -> Self:
        from polypick.data.gev import warn_of_shape

        names, levels = tuple(names), self.thresholds.levels(values)
        for name, column, level in zip(names, values.T, levels, strict=True):
            above = column[column > level]
            if len(above) < LEAST_EXCEEDANCES:
                raise InputError(
                    f"too few exceedances: column {label(name)} has {len(above)} above its "
                    f"threshold {level:.10g} (its greatest value is {np.nanmax(column):.10g}), and "
                    f"at least {LEAST_EXCEEDANCES} are needed; lower the threshold"
                )
            if above.min() == above.max():
                raise InputError(
                    f"all the exceedances of column {label(name)} equal {above[0]:.10g}, so no "
                    "tail can be fitted; lower the threshold"
                )
            if not 1e-300 < float(above.max()) - level < 1e300:
                raise InputError(
                    f"column {label(name)} passes its threshold by less than 1e-300 or more than "
                    "1e300; change its units"
                )
        try:
            likelihood, point = tail_maximum(values, levels, self.holds)
        except InputError as error:
            raise InputError(
                f"for columns {joined(names)}, {error}; try other thresholds, or --fix shape=0"
            ) from None
        covariance = separate_covariance(likelihood, point)
        found = self.with_fits(describe(values, likelihood, point, covariance))
        for fit, name in zip(found.fits, names, strict=True):
            warn_of_shape(fit.distribution, f"column {label(name)}")
        return found

    def likelihood(self, values: Floats) -> GPDLikelihood:
        """Return that of values with gaps, in coordinates whose origin is these margins."""
        return GPDLikelihood(values, tails_of(self.distributions), self.holds)

    def refit(self, values: Floats) -> tuple[Floats, Distributions]:
        # A resample is unknown below the data's own thresholds, so they stay.
        levels = [F.threshold for F in tails_of(self.distributions)]
        if (values > levels).sum(axis=0).min() < _LEAST_RESAMPLED:
            raise InputError("a column has too few exceedances")
        likelihood, point = tail_maximum(values, levels, self.holds)
        own = GPDMargins(likelihood.distributions(point))
        return own._transformed(values[~np.isnan(values).any(axis=1)]), own.distributions

    def require_plausible(self, table: Table, exponentials: Floats) -> None:
        for i, j in np.argwhere(np.abs(exponentials) < 1e-150)[:1]:
            raise InputError(
                f"{table.locate(i, j)}: {table.values[i, j]:g} is too far out for its fitted tail"
            )

    def _transformed(self, rows: Floats) -> Floats:
        found = np.empty(rows.shape)
        for F, column, out in zip(tails_of(self.distributions), rows.T, found.T, strict=True):
            out[:], above = -F.reach, column > F.threshold
            out[above] = F.exponential(column[above])
        return found


def likelihood_margins(name: object) -> type[Margins]:
    """Return the kind of margins that a user names for a fit, which alone may be censored."""
    return GPDMargins if isinstance(name, str) and name == GPDMargins.name else margins_named(name)
