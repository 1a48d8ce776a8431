"""Bootstrap bands for A on the simplex, and intervals for its extremal coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from polypick import limits
from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.data.tables.columns import Subsets, joined
from polypick.estimation.multivariate.coefficients import centres, pair_matrix, standard_sets
from polypick.estimation.multivariate.recipe import Recipe, Surface
from polypick.resampling.bands import Band, BootstrapLimits, Interval, coefficient_limits
from polypick.resampling.bootstrap import Resampling, critical_value, percentile_limits
from polypick.resampling.schemes import Design

_SPREAD_POINTS = 1_000
_MOST_NUMBERS = 50_000_000

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class SimplexBands(BootstrapLimits):
    """Bootstrap limits for three or more variables, at the estimate's own points."""

    pairwise_low: Matrix = field(repr=False)
    pairwise_high: Matrix = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        ends = {"low": self.pairwise_low, "high": self.pairwise_high}
        pairwise = {end: list(map(list, matrix)) for end, matrix in ends.items()}
        return super().to_dict() | {"pairwise": pairwise}


def simplex_bands(
    sample: Observations,
    recipe: Recipe,
    surface: Surface,
    model: Any,
    at: Floats,
    subsets: Subsets,
    resampling: Resampling,
) -> SimplexBands:
    """Return the limits at `at`. Only a parametric bootstrap needs the `model`."""
    resamples, level, method = resampling.resamples, resampling.level, resampling.method
    dim = at.shape[1]
    faces, sizes = centres(dim, [*standard_sets(dim), *subsets.values()])
    # The simultaneous band is calibrated over the whole simplex, whichever points are shown.
    spread = np.random.default_rng(0).dirichlet(np.full(dim, 0.7), _SPREAD_POINTS)
    points = np.vstack([at, faces, spread])
    kept = resamples * (len(points) + len(surface.coefficients))
    limits.require_within("the number of resampled values", kept, _MOST_NUMBERS)
    summary = sample.margins.on_scale(partial(recipe.summary, points=points))
    draws, failures = resampling.draws(Design.of(sample), model, summary)
    coefficientwise = None
    if (projector := recipe.projector) is not None:
        coefficientwise = coefficient_limits(
            surface.coefficients, draws, level, lambda c: _in_bounds(projector.evaluate(c, at), at)
        )
        draws = projector.evaluate(draws, points)

    A = surface.at(points)
    low, high = percentile_limits(A, draws, level)
    radius = _radius(points, A, draws, level)
    curves = [A, low, high, np.minimum(low, A - radius), np.maximum(high, A + radius)]
    bounded = _in_bounds(np.array(curves), points)
    shown = [tuple(curve) for curve in bounded[:, : len(at)].tolist()]
    coefficients = (bounded[:3, len(at) : len(at) + len(faces)] * sizes).T
    pairs = coefficients[1 : len(faces) - len(subsets)]
    named = [coefficients[0], *coefficients[len(faces) - len(subsets) :]]
    keys = ["extremal_coefficient", *(f"subset_{i + 1}" for i in range(len(subsets)))]
    return SimplexBands(
        method,
        level,
        resamples,
        failures,
        {key: Interval(*row.tolist()) for key, row in zip(keys, named, strict=True)},
        shown[0],
        Band(*shown[1:3]),
        Band(*shown[3:]),
        ("extremal coefficient", *(f"of {joined(names)}" for names in subsets)),
        as_matrix(dim, pairs[:, 1].tolist()),
        as_matrix(dim, pairs[:, 2].tolist()),
        coefficientwise=coefficientwise,
    )


def as_matrix(dim: int, coefficients: Sequence[float]) -> Matrix:
    """Return `pair_matrix` as tuples, which a frozen result can hold."""
    return tuple(map(tuple, pair_matrix(dim, coefficients).tolist()))


def _radius(points: Floats, A: Floats, draws: Floats, level: float) -> Floats:
    """Return c√(1 − Σw²), with c set to hold a share `level` of whole resampled surfaces."""
    shape = np.sqrt(np.maximum(1 - (points**2).sum(axis=1), 0))
    live = shape > 1e-4
    return shape * critical_value((np.abs(draws - A)[:, live] / shape[live]).max(axis=1), level)


def _in_bounds(values: Floats, points: Floats) -> Floats:
    return np.clip(values, points.max(axis=1), 1)
