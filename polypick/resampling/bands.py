"""Bootstrap bands for A, and intervals for its dependence measures."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.models.pickands import Pickands
from polypick.resampling.bootstrap import Resampling, critical_value, percentile_limits
from polypick.results import Result

_BAND_NAMES = ("pointwise", "simultaneous", "coefficientwise")
GRID = np.arange(101) / 100
GRID.flags.writeable = False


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


def pair_bands(
    fitted: Pickands, draws: Floats, failures: dict[str, int], resampling: Resampling
) -> Bands:
    """Return percentile limits, cut to their range, from the `summarise` of each resample."""
    estimate, level = summarise(fitted), resampling.level
    k = len(GRID)
    low, high = percentile_limits(estimate, draws, level)
    intervals = {
        name: Interval(*np.clip(values, m.least, m.most).tolist())
        for (name, m), values in zip(MEASURES.items(), np.c_[estimate, low, high][k:], strict=True)
    }
    return Bands(
        resampling.method,
        level,
        resampling.resamples,
        failures,
        intervals,
        _in_triangle(estimate[:k]),
        Band(_in_triangle(low[:k]), _in_triangle(high[:k])),
        Band(*map(_in_triangle, simultaneous_limits(estimate[:k], draws[:, :k], level))),
        tuple(measure.label for measure in MEASURES.values()),
        tuple(GRID.tolist()),
    )


def summarise(A: Pickands) -> Floats:
    """Return A on the grid, followed by the measures."""
    return np.r_[A(GRID), [float(measure.of(A)) for measure in MEASURES.values()]]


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


def _in_triangle(values: Floats) -> tuple[float, ...]:
    return tuple(np.clip(values, np.maximum(GRID, 1 - GRID), 1).tolist())
