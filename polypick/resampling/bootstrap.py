"""Bootstrap bands for A and intervals for its dependence measures, for any estimator."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.gev import refit_gev
from polypick.data.observations import Observations, gev_exponentials
from polypick.errors import InputError, PolypickError, PolypickWarning
from polypick.models.pickands import Pickands
from polypick.models.sampling import random_generator
from polypick.results import Result

METHODS = ("parametric", "nonparametric")
RESAMPLES = 999
_MOST_RESAMPLES = 100_000
_BAND_NAMES = ("pointwise", "simultaneous", "coefficientwise")
GRID = np.arange(101) / 100
GRID.flags.writeable = False

Refit = Callable[[Floats], Any]
Progress = Callable[[int, int, str], None]


class Measure(NamedTuple):
    """A number that a Pickands function determines, and the range that it must lie in."""

    label: str
    of: Callable[[Pickands], Any]
    least: float = -np.inf
    most: float = np.inf


MEASURES = {
    "kendall_tau": Measure("Kendall's tau", lambda A: A.kendall_tau(), 0, 1),
    "spearman_rho": Measure("Spearman's rho", lambda A: A.spearman_rho(), 0, 1),
    "tau1": Measure("tau1", lambda A: 2 - 2 * A(0.5), 0, 1),
    "tau2": Measure("tau2", lambda A: A.tau2(), 0, 1),
    "extremal_coefficient": Measure("extremal coefficient", lambda A: 2 * A(0.5), 1, 2),
}


class Resampling(NamedTuple):
    """The settings of a bootstrap."""

    resamples: int
    level: float
    method: str
    rng: Any
    progress: Progress | None


class Interval(NamedTuple):
    """An estimate and its confidence limits."""

    estimate: float
    low: float
    high: float


class Band(NamedTuple):
    """The limits for A at each point of a grid."""

    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class BootstrapLimits(Result):
    """Bootstrap limits in any dimension. They are numerical, and their level is nominal."""

    method: str
    level: float
    resamples: int
    """The number drawn, failed ones included."""
    failures: dict[str, int]
    """For each cause, the number of resamples that could not be fitted."""
    intervals: dict[str, Interval]
    estimate: tuple[float, ...] = field(repr=False)
    pointwise: Band = field(repr=False)
    simultaneous: Band = field(repr=False)
    _labels: tuple[str, ...] = field(repr=False)
    coefficientwise: Band | None = field(default=None, repr=False, kw_only=True)
    """For a projection on polynomials, Marcon's band (4.16): see `coefficient_limits`."""

    @property
    def failed(self) -> int:
        """The number of resamples that could not be fitted."""
        return sum(self.failures.values())

    def to_dict(self) -> dict[str, Any]:
        bands = {name: getattr(self, name) for name in _BAND_NAMES}
        return {
            "method": self.method,
            "level": self.level,
            "resamples": self.resamples,
            "failed": self.failed,
            "failures": dict(self.failures),
            "intervals": {name: interval._asdict() for name, interval in self.intervals.items()},
            "estimate": list(self.estimate),
            **{
                name: {"low": list(band.low), "high": list(band.high)}
                for name, band in bands.items()
                if band is not None
            },
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return labelled lines, for this result or for the fit that holds it."""
        level = f"{100 * self.level:g}%"
        return [
            ("bootstrap", f"{self.method}, {self.resamples:,} resamples, {self.failed:,} failed"),
            *((f"{count:,} failed", cause) for cause, count in self.failures.items()),
            *(
                (f"{label}, {level}", f"{low:.4f} to {high:.4f}")
                for label, (_, low, high) in zip(self._labels, self.intervals.values(), strict=True)
            ),
        ]

    def _headline(self) -> str:
        return f"Bootstrap limits at a nominal level of {100 * self.level:g}%."

    def _rows(self) -> list[tuple[str, str]]:
        return self.rows()


@dataclass(frozen=True)
class Bands(BootstrapLimits):
    """Bootstrap limits for two variables, on a grid of t."""

    t: tuple[float, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"t": list(self.t)}


def bootstrap(
    sample: Observations,
    fitted: Pickands,
    refit: Refit,
    *,
    resamples: int = RESAMPLES,
    level: float = 0.95,
    method: str = "parametric",
    rng: Any = 0,
    progress: Progress | None = None,
    measures: Mapping[str, Measure] = MEASURES,
    in_units: bool = False,
    summarise_all: Callable[[Floats], Floats] | None = None,
) -> Bands:
    """Return percentile bands for A and intervals for `measures`, cut to their range.

    `refit` is the estimator that gave `fitted`. It takes rows of (−log u, −log v), and reports a
    failure by raising a `PolypickError` or a numerical error. `progress` is called with the number
    done, the total and an empty text. The order of the sample's rows has no effect.
    With `in_units`, `refit` takes rows from `resampled_values`, and fits the GEV margins itself.
    With `summarise_all`, `refit` returns numbers, and that function summarises all their rows.
    """
    check_bootstrap(resamples, level, method)
    resamples, level = int(resamples), float(level)
    estimate = summarise(fitted, measures)
    draws, failures = replicate(
        (resampled_values if in_units else resampled)(sample, fitted, resamples, method, rng),
        refit if summarise_all else lambda rows: summarise(refit(rows), measures),
        lambda done: progress and progress(done, resamples, ""),
    )
    if failures:
        report_failures(failures, resamples, level)
    if summarise_all:
        draws = summarise_all(draws)
    k = len(GRID)
    low, high = percentile_limits(estimate, draws, level)
    intervals = {
        name: Interval(*np.clip(values, m.least, m.most).tolist())
        for (name, m), values in zip(measures.items(), np.c_[estimate, low, high][k:], strict=True)
    }
    return Bands(
        method,
        level,
        resamples,
        failures,
        intervals,
        _in_triangle(estimate[:k]),
        Band(_in_triangle(low[:k]), _in_triangle(high[:k])),
        Band(*map(_in_triangle, simultaneous_limits(estimate[:k], draws[:, :k], level))),
        tuple(measure.label for measure in measures.values()),
        tuple(GRID.tolist()),
    )


def check_level(level: float) -> None:
    """Refuse a level that no interval has."""
    if not isinstance(level, Real) or not 0 < level < 1 or float(level) == 1:
        raise InputError(f"the level must lie between 0 and 1, as 0.95 does, not {level!r:.40}")


def check_bootstrap(resamples: int | None, level: float, method: str) -> None:
    """Refuse settings that could give no interval, before anything is fitted."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the bootstrap must be one of {', '.join(METHODS)}, not {method!r:.40}")
    check_level(level)
    if resamples is None:
        return
    count = whole_number(resamples, "the number of resamples", 1)
    limits.require_within("the number of resamples", count, _MOST_RESAMPLES)
    if count < (least := _fewest(float(level))):
        raise InputError(f"a level of {level} needs at least {least:,} resamples, not {count:,}")


def resampled(
    sample: Observations, fitted: Any, resamples: int, method: str, rng: Any
) -> Iterator[Floats]:
    """Yield resamples as rows of −log u. Each has its own seed, whatever their number.

    GEV margins are fitted afresh to each. If that fails the rows are NaN, which `replicate` counts.
    """
    if sample.gev:
        for values in resampled_values(sample, fitted, resamples, method, rng):
            try:
                exponentials = gev_exponentials(values, map(refit_gev, values.T))
            except InputError:
                exponentials = np.full(sample.exponentials.shape, np.nan)
            yield exponentials
        return
    rows = sample.exponentials[np.lexsort(sample.exponentials.T)]
    ranked, ordered = sample.margins == "ranks", np.sort(rows, axis=0)
    pick = _reranker(rows) if ranked and method != "parametric" else rows.__getitem__
    for generator in resample_generators(rng, resamples):
        if method == "parametric":
            draws = -np.log(_draw(fitted, sample.n, generator))
            yield np.column_stack(
                [_like(old, new, ranked) for old, new in zip(ordered.T, draws.T, strict=True)]
            )
        else:
            yield pick(generator.integers(sample.n, size=sample.n))


def resampled_values(
    sample: Observations, fitted: Any, resamples: int, method: str, rng: Any
) -> Iterator[Floats]:
    """Yield resamples in the units of data with GEV margins, with as many gaps of each kind."""
    assert sample.gev is not None and sample.observed is not None
    rows = sample.observed[np.lexsort(sample.observed.T)]
    present = ~np.isnan(rows)
    kinds = np.unique(present[:, ::-1], axis=0, return_inverse=True)[1].ravel()
    strata = [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]
    for generator in resample_generators(rng, resamples):
        if method != "parametric":
            yield rows[np.concatenate([generator.choice(each, len(each)) for each in strata])]
            continue
        draws, values = _draw(fitted, len(rows), generator), rows.copy()
        for j, (fit, kept) in enumerate(zip(sample.gev, present.T, strict=True)):
            column = fit.distribution.quantile(draws[kept, j])
            values[kept, j] = _like(np.sort(rows[kept, j]), column, ranked=False)
        yield values


def _draw(model: Any, n: int, generator: np.random.Generator) -> Floats:
    return (model.copula if isinstance(model, Pickands) else model).rvs(n, generator)


def resample_generators(rng: Any, count: int) -> Iterator[np.random.Generator]:
    """Return a generator for each resample, the same whatever their number."""
    root = np.random.SeedSequence(random_generator(rng).integers(2**63, size=2).tolist())
    return map(np.random.default_rng, root.spawn(count))


def _like(ordered: Floats, draws: Floats, ranked: bool) -> Floats:
    """Return `draws`, tied at the places in their order where the data's sorted column is."""
    order, result = np.argsort(draws), np.empty_like(draws)
    if ranked:
        result[order] = ordered
    else:
        group = np.unique(ordered, return_inverse=True)[1]
        result[order] = (np.bincount(group, draws[order]) / np.bincount(group))[group]
    return result


def _reranker(rows: Floats) -> Callable[[Any], Floats]:
    """Return a function that ranks a choice of the rows afresh, by counting and not by sorting."""
    n, dim = rows.shape
    places = [np.unique(column, return_inverse=True)[1] for column in rows.T]
    cells = np.column_stack(places) + n * np.arange(dim)
    ranks = n + 0.5 - np.arange(2 * n + 1) / 2
    by_doubled_place = np.log1p((n + 1 - ranks) / ranks)

    def reranked(chosen: Any) -> Floats:
        taken = cells[chosen]
        counts = np.bincount(taken.ravel(), minlength=n * dim).reshape(dim, n)
        return by_doubled_place[(2 * counts.cumsum(axis=1) - counts).take(taken)]

    return reranked


def summarise(A: Pickands, measures: Mapping[str, Measure] = MEASURES) -> Floats:
    """Return A on the grid, followed by the measures."""
    return np.r_[A(GRID), [float(measure.of(A)) for measure in measures.values()]]


def replicate(
    resamples: Iterator[Floats],
    statistic: Callable[[Floats], Floats],
    on_step: Callable[[int], object] = lambda done: None,
) -> tuple[Floats, dict[str, int]]:
    """Return a row of statistics for each resample that has them, and the causes of the rest."""
    draws: list[Floats] = []
    failures: Counter[str] = Counter()
    for done, rows in enumerate(resamples, 1):
        try:
            if np.isnan(rows).all():
                raise InputError("a GEV margin has no regular maximum")
            if (rows == rows[0]).all(axis=0).any():
                raise InputError("a column of the resample is constant")
            values = statistic(rows)
            if not np.isfinite(values).all():
                raise FloatingPointError("an estimate is not finite")
            draws.append(values)
        except (PolypickError, ArithmeticError, np.linalg.LinAlgError) as error:
            failures[str(error) or type(error).__name__] += 1
        on_step(done)
    return np.array(draws), dict(failures.most_common())


def critical_value(distances: Floats, level: float) -> Floats:
    """Return the ⌈level·(B + 1)⌉-th least of B rows, the bootstrap's quantile at `level`."""
    rank = ceil(level * (len(distances) + 1) - 1e-9)
    return np.sort(distances, axis=0)[max(rank, 1) - 1]


def percentile_limits(estimate: Floats, draws: Floats, level: float) -> tuple[Floats, Floats]:
    """Return the equal-tailed quantiles of each column, widened if they miss its estimate."""
    low, high = (side * critical_value(side * draws, (1 + level) / 2) for side in (-1, 1))
    return np.minimum(low, estimate), np.maximum(high, estimate)


def coefficient_limits(
    estimate: Floats, draws: Floats, level: float, evaluate: Callable[[Floats], Floats]
) -> Band:
    """Return the polynomials of the lower and of the upper limits of each Bernstein coefficient.

    This is (4.16) of Marcon (2016). Nothing calibrates it to hold a share `level` of whole curves.
    """
    limits = percentile_limits(estimate, draws, level)
    return Band(*(tuple(evaluate(coefficients).tolist()) for coefficients in limits))


def simultaneous_limits(A: Floats, draws: Floats, level: float) -> tuple[Floats, Floats]:
    """Return A ± c√(t(1 − t)) holding a share of whole curves, widened to the pointwise limits."""
    # The resamples' own spread is a poor shape: it collapses where the fit touches the boundary.
    shape = np.sqrt(GRID * (1 - GRID))
    radius = shape * critical_value((np.abs(draws - A)[:, 1:-1] / shape[1:-1]).max(axis=1), level)
    low, high = percentile_limits(A, draws, level)
    return np.minimum(low, A - radius), np.maximum(high, A + radius)


def _fewest(level: float) -> int:
    return ceil((1 + level - 1e-10) / (1 - level))


def report_failures(failures: dict[str, int], resamples: int, level: float) -> None:
    """Warn of resamples that could not be fitted, and refuse to go on if too few could."""
    failed, commonest = sum(failures.values()), next(iter(failures))
    message = f"{failed:,} of {resamples:,} resamples could not be fitted (most often: {commonest})"
    if resamples - failed < _fewest(level):
        raise InputError(f"{message}, and a level of {level} needs {_fewest(level):,} that can")
    warnings.warn(
        f"{message}; the limits rest on the others, and may be too narrow",
        PolypickWarning,
        stacklevel=3,
    )


def _in_triangle(values: Floats) -> tuple[float, ...]:
    return tuple(np.clip(values, np.maximum(GRID, 1 - GRID), 1).tolist())
