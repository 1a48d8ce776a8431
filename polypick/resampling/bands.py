"""Bootstrap bands for A in any dimension, and intervals for its dependence measures."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple, SupportsFloat

import numpy as np

from polypick.arrays import Floats, Mask
from polypick.limits import FIT_DEGREE
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.numerics.bernstein import bernstein_values
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.limits import (
    critical_value,
    monte_carlo_errors,
    percentile_limits,
    shifted_limits,
    supported,
)
from polypick.resampling.polynomial_summaries import Evaluate, polynomial_measures
from polypick.results import Result

_BAND_NAMES = ("pointwise", "simultaneous", "coefficientwise")
GRID = np.arange(101) / 100
GRID.flags.writeable = False


class Measure(NamedTuple):
    """A number that a Pickands function determines, and the range that it must lie in."""

    label: str
    of: Callable[[Pickands], SupportsFloat]
    least: float = -np.inf
    most: float = np.inf


MEASURES = {
    "kendall_tau": Measure("Kendall's tau", lambda A: A.kendall_tau(), 0, 1),
    "spearman_rho": Measure("Spearman's rho", lambda A: A.spearman_rho(), 0, 1),
    "tau1": Measure("tail dependence", lambda A: 2 - 2 * A(0.5), 0, 1),
    "tau2": Measure("tau2", lambda A: A.tau2(), 0, 1),
    "extremal_coefficient": Measure("extremal coefficient", lambda A: 2 * A(0.5), 1, 2),
}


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
    _errors: tuple[tuple[float, float], ...] = field(repr=False)
    """For each of the intervals, the Monte Carlo errors of its limits."""
    coefficientwise: Band | None = field(default=None, repr=False, kw_only=True)
    """For a projection on polynomials, Marcon's band (4.16): see `coefficient_limits`."""

    @property
    def failed(self) -> int:
        """The number of resamples that could not be fitted."""
        return sum(self.failures.values())

    def to_dict(self) -> dict[str, Any]:
        """Return the limits as they stand in JSON."""
        bands = {name: getattr(self, name) for name in _BAND_NAMES}
        return {
            "method": self.method,
            "level": self.level,
            "resamples": self.resamples,
            "failed": self.failed,
            "failures": dict(self.failures),
            "intervals": {name: interval._asdict() for name, interval in self.intervals.items()},
            "monte_carlo_errors": dict(zip(self.intervals, map(list, self._errors), strict=True)),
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
        text = partial(supported, places=4)
        texts = (
            f"{text(low, max(errors), -1)} to {text(high, max(errors), 1)}"
            for (_, low, high), errors in zip(self.intervals.values(), self._errors, strict=True)
        )
        return [
            ("bootstrap", f"{self.method}, {self.resamples:,} resamples, {self.failed:,} failed"),
            *((f"{count:,} failed", cause) for cause, count in self.failures.items()),
            *((f"{label}, {level}", ends) for label, ends in zip(self._labels, texts, strict=True)),
        ]

    def _headline(self) -> str:
        return f"Bootstrap limits at a nominal level of {100 * self.level:g}%."

    def _rows(self) -> list[tuple[str, str]]:
        return self.rows()


@dataclass(frozen=True)
class Bands(BootstrapLimits):
    """Bootstrap limits for the A of two variables, and for its dependence measures.

    They are percentile limits corrected for bias, and cut to the range that a Pickands function
    allows. They are numerical, and their level is nominal: the true coverage may be lower in a
    small sample. They print to the digits that the resamples support.

    Attributes
    ----------
    method : {"parametric", "nonparametric"}
        What was resampled.
    level : float
        The nominal level.
    resamples : int
        The number drawn, failed ones included.
    failures : dict
        For each cause, the number of resamples that could not be fitted.
    intervals : dict
        The ``estimate``, ``low`` and ``high`` of "kendall_tau", "spearman_rho", "tau1" (the tail
        dependence), "tau2" and "extremal_coefficient".
    t : tuple of float
        The grid 0, 0.01, …, 1.
    estimate : tuple of float
        A on the grid.
    pointwise : tuple
        The curves ``low`` and ``high`` that hold A at each t by itself.
    simultaneous : tuple
        The curves ``low`` and ``high`` that hold the whole of A.
    coefficientwise : tuple or None
        For a polynomial estimate, the curves made from the limits of each Bernstein coefficient:
        (4.16) of Marcon (2016). Nothing calibrates it to the level.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.5).copula.rvs(100, rng=0)
    >>> bands = pp.estimate(draws, resamples=39).bands
    >>> bands.pointwise.low[50] < bands.estimate[50] < bands.pointwise.high[50]
    True
    """

    t: tuple[float, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the limits as they stand in JSON."""
        return super().to_dict() | {"t": list(self.t)}


class Layout(ABC):
    """The numbers read from each resample, and their limits. A at the points shown comes first."""

    shown: int
    named: int
    """So many numbers follow those, and get intervals of their own."""
    shape: Floats
    """For each number, the relative width of the simultaneous band; 0 if it takes no part."""
    least: Floats
    most: Floats
    rising: Mask | bool = False
    """Which of the named numbers rise with the dependence, as A does not."""
    lifts: Floats | float = 0.0
    """What each upper limit gains, for a bias that resamples do not show."""

    def allow_independence(
        self, raw: Callable[[Floats], Callable[[Floats], Floats]], rows: Floats, how: Resampling
    ) -> None:
        """Find the `lifts`, given the raw estimator and the data on the common scale."""
        return

    @abstractmethod
    def summarise(self, A: Callable[[Floats], Floats]) -> Floats:
        """Return the numbers of one function."""

    def bands(
        self,
        fitted: Callable[[Floats], Floats],
        draws: Floats,
        failures: dict[str, int],
        resampling: Resampling,
    ) -> BootstrapLimits:
        """Return the limits, cut to their range, from the `summarise` of each resample."""
        estimate, level = self.summarise(fitted), resampling.level
        table = np.array([estimate, *_limits(estimate, draws, level, self.shape)])
        table[2::2] += self.lifts
        table = np.clip(table, self.least, self.most)
        curves = [tuple(curve) for curve in table[:, : self.shown].tolist()]
        own = slice(self.shown, self.shown + self.named)

        def rule(estimate: Floats, draws: Floats, level: float) -> tuple[Floats, Floats]:
            low, high = shifted_limits(estimate, draws, level, self.rising)
            high = high + np.broadcast_to(self.lifts, self.most.shape)[own]
            return tuple(np.clip((low, high), self.least[own], self.most[own]))

        asked = estimate[own], draws[:, own], level
        return self._result(
            np.vstack([table[0, own], rule(*asked), monte_carlo_errors(rule, *asked)]).T,
            method=resampling.method,
            level=level,
            resamples=resampling.resamples,
            failures=failures,
            estimate=curves[0],
            pointwise=Band(*curves[1:3]),
            simultaneous=Band(*curves[3:]),
        )

    def polynomial_bands(
        self,
        fitted: Callable[[Floats], Floats],
        coefficients: Floats,
        evaluate: Evaluate,
        draws: Floats,
        failures: dict[str, int],
        resampling: Resampling,
    ) -> BootstrapLimits:
        """Return `bands` from each resample's Bernstein coefficients, with the band of those.

        A row may go on with the `summarise` of the resample's own choice of degree, or with zeros.
        """
        draws, own = np.hsplit(draws, [len(coefficients)])
        summaries = self._summaries(draws, evaluate)
        if own.size:
            summaries = np.where(own.any(axis=1, keepdims=True), own, summaries)
        bands = self.bands(fitted, summaries, failures, resampling)
        band = coefficient_limits(
            coefficients, draws, bands.level, lambda c: self._curve(c, evaluate)
        )
        return replace(bands, coefficientwise=band)

    @abstractmethod
    def _summaries(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        """Return the `summarise` of each row of coefficients."""

    @abstractmethod
    def _curve(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        """Return one polynomial at the points shown."""

    @abstractmethod
    def _result(self, intervals: Floats, **shared: Any) -> BootstrapLimits:
        """Return the result, given for each named number its estimate, limits and their errors."""


class _PairLayout(Layout):
    """A on the grid, followed by the measures."""

    shown, named = len(GRID), len(MEASURES)
    # The resamples' own spread is a poor shape: it collapses where the fit touches the boundary.
    shape = np.r_[np.sqrt(GRID * (1 - GRID)), np.zeros(len(MEASURES))]
    least = np.r_[np.maximum(GRID, 1 - GRID), [m.least for m in MEASURES.values()]]
    most = np.r_[np.ones(len(GRID)), [m.most for m in MEASURES.values()]]
    rising = np.array([name != "extremal_coefficient" for name in MEASURES])

    def summarise(self, A: Callable[[Floats], Floats]) -> Floats:
        assert isinstance(A, Pickands)
        return summarise(A)

    def _summaries(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        measures = polynomial_measures(coefficients, evaluate)
        return np.column_stack([evaluate(coefficients, GRID), *map(measures.__getitem__, MEASURES)])

    def _curve(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        return evaluate(coefficients, GRID)

    def _result(self, intervals: Floats, **shared: Any) -> Bands:
        return Bands(
            intervals=dict(
                zip(MEASURES, starmap(Interval, intervals[:, :3].tolist()), strict=True)
            ),
            _errors=tuple(map(tuple, intervals[:, 3:].tolist())),
            _labels=tuple(measure.label for measure in MEASURES.values()),
            t=tuple(GRID.tolist()),
            **shared,
        )


PAIR_LAYOUT = _PairLayout()


def pair_bands(
    fitted: Pickands, draws: Floats, failures: dict[str, int], resampling: Resampling
) -> Bands:
    """Return the limits for two variables, from the `summarise` of each resample."""
    bands = PAIR_LAYOUT.bands(fitted, draws, failures, resampling)
    assert isinstance(bands, Bands)
    return bands


def summarise(A: Pickands) -> Floats:
    """Return A on the grid, followed by the measures."""
    if isinstance(A, PolynomialPickands) and A.degree <= FIT_DEGREE:
        return PAIR_LAYOUT._summaries(np.array([A.bernstein], dtype=float), bernstein_values)[0]
    return np.r_[A(GRID), [float(measure.of(A)) for measure in MEASURES.values()]]


def coefficient_limits(
    estimate: Floats, draws: Floats, level: float, evaluate: Callable[[Floats], Floats]
) -> Band:
    """Return the polynomials of the lower and of the upper limits of each Bernstein coefficient.

    This is (4.16) of Marcon (2016). Nothing calibrates it to hold a share `level` of whole curves.
    """
    limits = percentile_limits(estimate, draws, level)
    return Band(*(tuple(evaluate(coefficients).tolist()) for coefficients in limits))


def _limits(
    A: Floats, draws: Floats, level: float, shape: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the pointwise limits, and around them A ± c·shape that holds whole rows."""
    low, high = shifted_limits(A, draws, level)
    live = shape > 1e-4
    radius = shape * critical_value((np.abs(draws - A)[:, live] / shape[live]).max(axis=1), level)
    return low, high, np.minimum(low, A - radius), np.maximum(high, A + radius)
