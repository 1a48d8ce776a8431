"""GEV margins and the dependence, fitted together."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev import describe, warn_of_shape
from polypick.data.gev_coordinates import GEVCoordinates
from polypick.data.margins import GEVMargins
from polypick.data.observations import Observations
from polypick.data.tables.columns import label
from polypick.errors import UndecidedError
from polypick.fitting.joint.ascent import JointLikelihood, Stage, ascend_jointly, spread
from polypick.fitting.space import Best, JointSpread, ModelSpace, Start, require_converged
from polypick.models.gev import GEV
from polypick.models.pickands import Pickands

# An ascent that stalls at a shape below this was on its way past −1.
_FALLING_SHAPE = -0.9


def fit_jointly(
    observations: Observations, space: ModelSpace[Any], first: Best
) -> tuple[Best, Observations, JointSpread]:
    """Return the local maximum above a two-stage fit, and the observations under its margins.

    A row with one value missing contributes the density of the other.
    """
    values, table = observations.values, observations.table
    likelihood = JointLikelihood(values[np.lexsort(values.T)], space, space.start_at(first))
    top, axes = _summit(likelihood, observations.margins.distributions or ())
    found = top.dependence.maximum
    covariance = spread(likelihood, top, axes) if found.converged else None
    fits = []
    for j, part in enumerate((slice(0, 3), slice(3, 6))):
        block = None if covariance is None else covariance[part, part]
        fits.append(
            describe(likelihood.coordinates[j], top.point[part], block, likelihood.columns[j])
        )
        warn_of_shape(fits[j], f"column {label(table.names[j])} in the joint fit")
    margins = GEVMargins.of(fits)
    added = None if covariance is None else covariance[6:, 6:]
    return (
        found,
        replace(observations, margins=margins, exponentials=margins.exponentials(table)),
        JointSpread(first, added, likelihood.margins(top.point)[0]),
    )


def refit_jointly(
    values: Floats, space: ModelSpace[Any], start: Start, margins: Iterable[GEV]
) -> tuple[Pickands, tuple[GEV, GEV]]:
    """Return the joint estimates of a resample, from its two-stage margins. It may raise."""
    likelihood = JointLikelihood(values, space, start)
    top, _ = _summit(likelihood, margins)
    return require_converged(top.dependence.maximum).pickands, likelihood.distributions(top.point)


def _summit(likelihood: JointLikelihood, margins: Iterable[GEV]) -> tuple[Stage, Floats]:
    start = likelihood.stage(
        np.concatenate([*map(GEVCoordinates.point, likelihood.coordinates, margins)])
    )
    if start is None:
        raise UndecidedError("the two-stage fit is degenerate, so the joint fit has no start")
    top, axes, converged = ascend_jointly(likelihood, start)
    if not converged:
        falling = min(F.shape for F in likelihood.distributions(top.point)) < _FALLING_SHAPE
        cause = "a GEV shape falls to -1" if falling else "the margins line rows up on a kink of A"
        raise UndecidedError(
            "the joint fit is degenerate: the search found no regular maximum, as when "
            f"{cause}; fit in two stages"
        )
    return top, axes
