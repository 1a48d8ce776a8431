"""An ascent over both GEV margins, with the dependence at its best for each."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev import is_regular
from polypick.data.gev_coordinates import GEVCoordinates, shape_at
from polypick.fitting.space import Best, DegenerateError, ModelSpace, Start
from polypick.models.gev import GEV
from polypick.numerics.differences import derivatives, information
from polypick.numerics.quadratic import inverse_factor

# Towards a regular maximum nearly every step is taken whole; many retreats mean an unbounded ridge.
_MOST_STEPS, _MOST_RETREATS = 60, 10
_SMALL_GAIN, _NOISY_GAIN = 1e-11, 1e-6
# Steps are in units of about one standard error.
_SLOPE_STEP, _CURVATURE_STEP = 1e-3, 3e-2


class Dependence(NamedTuple):
    """The best dependence for one pair of margins."""

    maximum: Best
    loglik: Callable[[Floats], float]
    """The copula's log-likelihood at any rows of (−log u, −log v)."""


class Stage(NamedTuple):
    """A point of the ascent: three coordinates for each margin."""

    point: Floats
    value: float
    dependence: Dependence


class JointLikelihood:
    """The log-likelihood of rows, some with a value missing, up to a constant for their units."""

    def __init__(self, values: Floats, space: ModelSpace[Any], start: Start) -> None:
        present = ~np.isnan(values)
        self.columns = [values[present[:, j], j] for j in range(2)]
        self.coordinates = [GEVCoordinates(column) for column in self.columns]
        self._paired = [present[present[:, j], 1 - j] for j in range(2)]
        self._space, self._start = space, start

    def margins(self, point: Floats) -> tuple[Floats, float]:
        """Return the complete rows as (−log u, −log v), and the margins' log-likelihood."""
        x, first = self.coordinates[0].evaluate(point[:3])
        y, second = self.coordinates[1].evaluate(point[3:])
        return np.column_stack([x[self._paired[0]], y[self._paired[1]]]), first + second

    def distributions(self, point: Floats) -> tuple[GEV, GEV]:
        """Return the margins at a point, in the data's units."""
        first, second = self.coordinates
        return first.distribution(point[:3]), second.distribution(point[3:])

    def value(self, point: Floats, dependence: Dependence) -> float:
        """Return the log-likelihood with the dependence held fixed."""
        rows, margins = self.margins(point)
        return margins + dependence.loglik(rows)

    def stage(self, point: Floats, near: Dependence | None = None) -> Stage | None:
        """Return the best dependence at a point, or None where there is no regular one."""
        with np.errstate(all="ignore"):
            rows, margins = self.margins(point)
            regular = is_regular(shape_at(point[:3])) and is_regular(shape_at(point[3:]))
        if not (regular and np.isfinite(margins) and rows.min() > 1e-150 and rows.max() < 1e6):
            return None
        try:
            start = self._space.start_at(near.maximum) if near else self._start
            found = self._space.maximise(rows, start)
        except DegenerateError:
            return None
        dependence = Dependence(found, self._space.likelihood_at(found))
        return Stage(point, margins + dependence.loglik(rows), dependence)

    def gradient(self, stage: Stage, axes: Floats) -> Floats:
        """Return slopes along the columns of `axes`; being at its best, the dependence may stay."""

        def along(move: Floats) -> float:
            return self.value(stage.point + axes @ move, stage.dependence)

        return derivatives(along, np.zeros(6), _SLOPE_STEP)


def ascend_jointly(likelihood: JointLikelihood, here: Stage) -> tuple[Stage, Floats, bool]:
    """Return the stage that BFGS reaches, axes that roughly whiten it, and whether it converged."""
    curvatures, axes = np.linalg.eigh(
        information(lambda point: likelihood.value(point, here.dependence), here.point)
    )
    axes = axes / np.sqrt(np.abs(curvatures) + 1e-2)
    inverse, gradient = np.eye(6), likelihood.gradient(here, axes)
    retreats = 0
    for _ in range(_MOST_STEPS):
        step = inverse @ gradient
        gain = float(gradient @ step)
        if not gain > _SMALL_GAIN:
            return here, axes, gain <= _SMALL_GAIN
        # A long step could leap the valley that parts this maximum from an unbounded ridge.
        step /= max(np.abs(axes @ step).max(), 1)
        while True:
            there = likelihood.stage(here.point + axes @ step, here.dependence)
            if there and there.value > here.value + 1e-4 * (gradient @ step):
                break
            step, retreats = step / 3, retreats + 1
            if gain <= _NOISY_GAIN or retreats > _MOST_RETREATS:
                return here, axes, gain <= _NOISY_GAIN
        here, before, gradient = there, gradient, likelihood.gradient(there, axes)
        if (bend := step @ (before - gradient)) > 0:
            turn = np.eye(6) - np.outer(step, before - gradient) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
    return here, axes, False


def spread(likelihood: JointLikelihood, top: Stage, axes: Floats) -> Floats | None:
    """Return the covariance that the margins' error gives to their point and the dependence's.

    The information of a profile allows for the dependence having been estimated too.
    """

    def response(move: Floats) -> Floats:
        near = likelihood.stage(top.point + axes @ move, top.dependence)
        if near is None:
            return np.full(6 + len(top.dependence.maximum.point), np.nan)
        return np.r_[likelihood.gradient(near, axes), near.dependence.maximum.point]

    slopes = derivatives(response, np.zeros(6), _CURVATURE_STEP)
    if not np.isfinite(slopes).all():
        return None
    whiten = inverse_factor((slopes[:, :6] + slopes[:, :6].T) / -2)
    if whiten is None:
        return None
    root = whiten @ np.hstack([axes.T, slopes[:, 6:]])
    return root.T @ root
