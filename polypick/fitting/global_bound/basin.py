"""An ellipsoid about a proved local maximum, in which no other member of the model is as likely."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Context
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq_mat
from scipy.optimize import nnls

from polypick.algebra.enclosure import Enclosure
from polypick.arrays import Floats
from polypick.certificates.check.fields import Rejected
from polypick.certificates.check.likelihood_balls import checking_bits, exponential
from polypick.certificates.check.likelihood_basins import Ellipsoid
from polypick.certificates.check.likelihood_model import (
    Model,
    Points,
    basis,
    column,
    positive_definite,
)
from polypick.data.observations import Observations
from polypick.errors import LimitError, UndecidedError
from polypick.fitting.bound import Maximiser
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Maximum
from polypick.fitting.precise.refinement import Local, local_maximum
from polypick.fitting.precise.result import Refinement
from polypick.precision import ball_bits

_RADII = 3.0 ** -np.arange(9)
# The share of the likelihood's own curvature that the search must do without.
_STEEPNESS = 0.05
_LEAST_CURVATURE = 1e-3
_BENT_SHARE = 0.875
# The certificate's rounded ellipsoid must lie inside the one where the maximum is proved unique.
_SHRINK = 0.875


@dataclass(frozen=True)
class Basin:
    """A local maximum, and its ellipsoid as the search and the certificate take it."""

    refinement: Refinement
    maximiser: Maximiser
    centre: Floats
    excess: Floats
    """The form depth·(|e|² − 1) in (1, c), which is negative just in the ellipsoid."""
    block: dict[str, Any]


class _Optimum(NamedTuple):
    """Balls that hold a point and its multipliers: those of the model's faces, then of h(t) ≥ 0."""

    centre: list[arb]
    on_faces: list[arb]
    points: list[arb]
    on_points: list[arb]
    touches: int
    """So many of the points, the last, are double zeros of h."""


def find_basin(
    sample: Observations, likelihood: Likelihood, start: Maximum, digits: int
) -> Basin | None:
    """Return the basin of the local maximum next to `start`, or None if none can be proved."""
    try:
        local = local_maximum(sample, start, digits)
    except (UndecidedError, LimitError):
        return None
    degree, curved = local.region.degree, local.region.curved
    with ball_bits(checking_bits(degree)):
        model = Model(degree, not curved)
        optimum = _optimum(local, model) if local.box else _independence(local, likelihood, start)
        if optimum is None or (shape := _shape(likelihood, model, optimum)) is None:
            return None
        rows = [tuple(exponential(x, sample.margins.name) for x in r) for r in sample.exact_rows()]
        for radius in _RADII:
            with suppress(Rejected):
                if (bends := _bends(model, rows, optimum, radius * shape)) is not None:
                    return _basin(local, optimum, bends, radius, shape)
    return None


def _optimum(local: Local, model: Model) -> _Optimum:
    region, box = local.region, local.box
    assert box is not None
    loads = dict(zip(box.planes, box.multipliers, strict=False))
    slopes = [loads.get(plane, arb(0)) for plane in region.slopes]
    rest = [loads.get(plane, arb(0)) for plane in region.planes if plane.mass is not None]
    if not region.curved:
        return _Optimum(box.masses, slopes + [load * region.size for load in rest], [], [], 0)
    bumps, waves = (
        fmpq_mat([[h[k] for h in basis(region.m, polytope)] for k in range(region.size)])
        for polytope in (True, False)
    )
    centre = (arb_mat(waves.solve(bumps)) * column(box.masses)).entries()
    points, on_touches = [arb(0), arb(1), *box.touches], box.multipliers[len(box.planes) :]
    return _Optimum(centre, slopes, points, rest + on_touches, len(box.touches))


def _independence(local: Local, likelihood: Likelihood, start: Maximum) -> _Optimum | None:
    """Return h = 0, with minus its gradient as a positive quadrature rule that spans every h.

    Part of the weight is spread over Chebyshev's nodes, and a fine grid takes the rest.
    """
    space, region, size = start.space, local.region, local.region.size
    here = likelihood.expansion(np.zeros(size))
    assert isinstance(space, FullModel) and here is not None
    nodes, grid = (np.arange(size) + 0.5) * np.pi / size, np.linspace(0, np.pi, 60 * size)
    for share in 2.0 ** -np.arange(1, 25):
        rest = -here[1] + share * here[1][0] * space.values_at(nodes).mean(axis=0)
        loads, miss = nnls(space.values_at(grid).T, rest, maxiter=30 * len(grid))
        if miss < 1e-3 * share * -here[1][0] / size:
            break
    points = [arb(t) for t in (1 + np.cos(np.r_[nodes, grid[loads > 0]])) / 2]
    rows = [region.rows_at(t, 0) for t in points]
    on_grid, left = list(map(arb, loads[loads > 0])), -local.likelihood.derivatives([0] * size)[0]
    if on_grid:
        left -= arb_mat(rows[size:]).transpose() * column(on_grid)
    on_nodes = arb_mat(rows[:size]).transpose().solve(left).entries()
    return _Optimum([arb(0)] * size, [arb(0)] * 2, points, on_nodes + on_grid, 0)


def _shape(likelihood: Likelihood, model: Model, optimum: _Optimum) -> Floats | None:
    """Return axes along which the relaxation falls by about 1.

    A relaxation has the curvature of the products ab and the pull of the active faces, but none of
    the logarithm's, so the ellipsoid must be long where only the logarithm bends.
    """
    centre = np.array(optimum.centre, float)
    plain, whole = likelihood.expansion(centre, 0.0), likelihood.expansion(centre)
    if plain is None or whole is None:
        return None
    information, products = plain[2], plain[2] - whole[2]
    faces = [*model.faces[1:], *(model.face_at(t, "") for t in optimum.points)]
    normals = np.array(faces, float)[:, 1:]
    loads = np.array(optimum.on_faces + optimum.on_points, float)
    loads[len(optimum.on_faces) :] /= model.size
    pull = (normals.T * loads) @ normals
    whiten = _inverse_root(information + pull)
    values, vectors = np.linalg.eigh(whiten.T @ products @ whiten)
    metric = (vectors * (np.abs(values) + _LEAST_CURVATURE)) @ vectors.T + whiten.T @ pull @ whiten
    return whiten @ _inverse_root(metric)


def _inverse_root(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return vectors / np.sqrt(np.maximum(values, 1e-12 * values[-1]))


def _bends(model: Model, rows: Points, optimum: _Optimum, axes: Floats) -> list[arb] | None:
    """Return the weights for the bends of h, if they prove the maximum unique in the ellipsoid.

    At the true point and multipliers, which the balls hold, the form above the likelihood has the
    maximum as its constant and no linear term. So it is enough that it curves down.
    """
    ellipsoid = Ellipsoid(model, optimum.centre, arb_mat(axes.tolist()), "")
    flat, above = len(optimum.points) - optimum.touches, ellipsoid.above(rows)
    for share in (0, _BENT_SHARE) if optimum.touches else (0,):
        bends = [load * share * (k >= flat) for k, load in enumerate(optimum.on_points)]
        form = above + ellipsoid.allowed(optimum.points, _weights(optimum, bends), bends)
        (_, *across), *below = form.tolist()
        is_level = all((x + row[0]).contains(0) for x, row in zip(across, below, strict=True))
        if is_level and positive_definite(-arb_mat([row[1:] for row in below])):
            return bends
    return None


def _weights(optimum: _Optimum, bends: list[arb]) -> list[arb]:
    return optimum.on_faces + [x - y for x, y in zip(optimum.on_points, bends, strict=True)]


def _basin(
    local: Local, optimum: _Optimum, bends: list[arb], radius: float, shape: Floats
) -> Basin:
    axes, depth = _SHRINK * radius * shape, float(_STEEPNESS * radius**2)
    centre = np.array(optimum.centre, float)
    to_e = np.linalg.solve(axes, np.c_[-centre, np.eye(len(centre))])
    excess = depth * to_e.T @ to_e
    excess[0, 0] -= depth
    block = {
        "depth": repr(depth),
        "centre": _texts(optimum.centre),
        "axes": [repr(x) for x in axes.ravel().tolist()],
        "points": _texts(optimum.points),
        "weights": _texts(_weights(optimum, bends)),
        "bends": _texts(bends),
    }
    return Basin(local.refinement, _maximiser(local), centre, excess, block)


def _maximiser(local: Local) -> Maximiser:
    region, box = local.region, local.box
    if box is None or len(box.planes) == region.size:
        exact = local.refinement.pickands.h.coefficients
        return Maximiser(tuple(Enclosure(c, c) for c in exact), False)
    h = tuple(Enclosure.from_arb(mass * region.size) for mass in box.masses)
    return Maximiser(h, local.refinement.in_gap)


def _texts(values: list[arb]) -> list[str]:
    """Return decimals with as many digits as a certificate may have."""
    context = Context(40, traps=[])
    ratios = (value.mid().fmpq() for value in values)
    return [f"{context.divide(int(x.p), int(x.q)):e}" for x in ratios]
