"""The margins and the dependence, fitted together."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data import gpd
from polypick.data.gev import describe, warn_of_shape
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.margins import Distributions, Margins
from polypick.data.observations import Observations
from polypick.data.tables.columns import label
from polypick.errors import UndecidedError
from polypick.fitting.joint.likelihood import JointLikelihood, MarginLikelihood
from polypick.fitting.space import (
    Best,
    DegenerateError,
    JointSpread,
    ModelSpace,
    require_converged,
)
from polypick.models.pickands import Pickands
from polypick.numerics.newton import Top, rise_from
from polypick.numerics.quadratic import inverse_factor

# An ascent that stalls at a shape below this was on its way past −1.
_FALLING_SHAPE = -0.9
_MOST_ROUNDS = 4
_SMALL_GAIN, _CRAWLING_GAIN = 1e-6, 1e-3
_FLAT = 1e-5


class _Summit(NamedTuple):
    found: Best
    margins: MarginLikelihood
    point: Floats
    """The margins' coordinates."""
    rows: Floats
    top: Top


def fit_jointly(
    observations: Observations, space: ModelSpace[Any], first: Best
) -> tuple[Best, Observations, JointSpread]:
    """Return the local maximum above a two-stage fit, and the observations under its margins.

    A row with one value missing contributes the density of the other.
    """
    table = observations.table
    found, likelihood, point, rows, top = _summit(
        observations.values, space, first, observations.margins
    )
    covariance, added = _spread(top, len(found.point)) if found.converged else (None, None)
    if isinstance(likelihood, GEVLikelihood):
        margins = observations.margins.with_fits(describe(likelihood, point, covariance))
    else:
        margins = observations.margins.with_fits(
            gpd.describe(observations.values, likelihood, point, covariance)
        )
    for fit, name in zip(margins.fits, table.names, strict=True):
        warn_of_shape(fit.distribution, f"column {label(name)} in the joint fit")
    return (
        found,
        replace(observations, margins=margins, exponentials=margins.exponentials(table)),
        JointSpread(first, added, rows),
    )


def refit_jointly(
    values: Floats, space: ModelSpace[Any], first: Best, margins: Margins
) -> tuple[Pickands, Distributions]:
    """Return the joint estimates of a resample, from its two-stage ones. It may raise."""
    summit = _summit(values, space, first, margins)
    return require_converged(summit.found).pickands, summit.margins.distributions(summit.point)


def joint_loglik(values: Floats, space: ModelSpace[Any], first: Best, margins: Margins) -> float:
    """Return the log-likelihood of all the values, at the maximum above a two-stage fit."""
    summit = _summit(values, space, first, margins)
    assert isinstance(summit.margins, GEVLikelihood)
    return summit.found.loglik + sum(summit.margins.logliks(summit.point))


def _summit(values: Floats, space: ModelSpace[Any], first: Best, margins: Margins) -> _Summit:
    """Climb in all the coordinates, and again whenever the space's own search then does better."""
    found, point = first, np.zeros(len(margins.free_parameters))
    for rounds in range(_MOST_ROUNDS):
        chart, start = space.chart_of(found), np.concatenate([found.point, point])
        likelihood = JointLikelihood.near(chart, values, margins)
        assert likelihood.margins
        top = rise_from(start, likelihood.expansion, likelihood.boundary(), likelihood.inside)
        if top is None:
            raise UndecidedError("the two-stage fit is degenerate, so the joint fit has no start")
        dependence, point = likelihood.split(top.point)
        rows, rest = likelihood.rows(top.point)
        try:
            found = space.maximise(rows, chart.start_at(dependence))
        except DegenerateError:
            break
        # A search that crawls towards a limit of the family may still have settled the margins.
        is_settled = top.converged or _margins_settled(likelihood, top.point)
        gain = abs(rest + found.loglik - top.value)
        if (
            is_settled
            and len(found.point) == chart.size
            and gain < (_CRAWLING_GAIN if rounds else _SMALL_GAIN)
        ):
            return _Summit(found, likelihood.margins, point, rows, top)
    assert likelihood.margins
    shapes = [F.shape for F in likelihood.margins.distributions(point)]
    cause = "the margins line rows up on a kink of A"
    if sum(shapes) < _FALLING_SHAPE:
        cause = "one row nears the upper ends of both margins"
    if min(shapes) < _FALLING_SHAPE:
        cause = f"a {margins.name.upper()} shape falls to -1"
    raise UndecidedError(
        "the joint fit is degenerate: the search found no regular maximum, as when "
        f"{cause}; fit in two stages"
    )


def _margins_settled(likelihood: JointLikelihood, point: Floats) -> bool:
    k, here = likelihood.chart.size, likelihood.expansion(point)
    if here is None or (whiten := inverse_factor(here.curvature[k:, k:])) is None:
        return False
    return bool(np.square(whiten @ here.gradient[k:]).sum() < 1e-4)


def _spread(top: Top, k: int) -> tuple[Floats | None, Floats | None]:
    """Return the margins' covariance, and what their error adds to that of the k others.

    The dependence follows the margins along the face of its space that it is on.
    """
    face = np.eye(k)
    if len(top.binding):
        _, sizes, axes = np.linalg.svd(top.binding[:, :k])
        # Planes that touch a curved boundary at nearly the same place count once.
        face = axes[np.count_nonzero(sizes > 1e-3 * sizes[0]) :].T
    bends, axes = np.linalg.eigh(face.T @ top.curvature[:k, :k] @ face)
    firm = (face @ axes)[:, bends > _FLAT]
    response = firm / bends[bends > _FLAT] @ firm.T @ top.curvature[:k, k:]
    whiten = inverse_factor(top.curvature[k:, k:] - top.curvature[k:, :k] @ response)
    if whiten is None:
        return None, None
    covariance = whiten.T @ whiten
    return covariance, response @ covariance @ response.T
