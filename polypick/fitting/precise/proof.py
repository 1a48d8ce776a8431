"""Proofs, in ball arithmetic, that a box holds a strict local maximum of the likelihood."""

from collections.abc import Sequence
from dataclasses import replace
from math import comb
from typing import Any

from flint import arb, arb_mat, arb_poly, ctx

from polypick.fitting.precise.balls import BallLikelihood, column, dot, positive_definite
from polypick.fitting.precise.constraints import Plane, Region, real_roots, vertex
from polypick.fitting.precise.kkt import State, Stuck, approximate_solution, equations


def proved_box(likelihood: BallLikelihood, region: Region, state: State) -> State:
    """Return balls around `state` that hold a strict local maximum and its multipliers.

    The box holds one solution of the optimality equations. That solution is feasible, has
    positive multipliers, and meets the second-order sufficient condition.
    """
    box, jacobian = _krawczyk(likelihood, region, state)
    if not all(multiplier > 0 for multiplier in box.multipliers):
        raise Stuck("a multiplier could not be shown to be positive")
    if not (_within_planes(region, box) and _nonnegative_h(region, box)):
        raise Stuck("a constraint could not be shown to be either active or slack")
    if not _curves_down(jacobian, region, box):
        raise Stuck("the likelihood could not be shown to curve down along the active constraints")
    zeros = {plane.mass for plane in box.planes}
    return replace(box, masses=[arb(0) if j in zeros else p for j, p in enumerate(box.masses)])


def _krawczyk(likelihood: BallLikelihood, region: Region, centre: State) -> tuple[State, arb_mat]:
    """Return a box with exactly one zero of the equations, and their Jacobian all over it.

    The test is that of Krawczyk (1969) and Moore (1977).
    """
    residuals, jacobian = equations(likelihood, region, centre)
    count = jacobian.nrows()
    identity = arb_mat([[int(i == j) for j in range(count)] for i in range(count)])
    inverse = approximate_solution(jacobian, identity)
    step = -(inverse * residuals)
    radius = 4 * max(entry.abs_upper() for entry in step.entries()) + arb(2) ** -ctx.prec
    offset = arb(0, radius.upper())
    _, slopes = equations(likelihood, region, centre.at([z + offset for z in centre.unknowns]))
    image = (step + (identity - inverse * slopes) * column([offset] * count)).entries()
    if not all(offset.contains_interior(entry) and entry.is_finite() for entry in image):
        raise Stuck("the optimality equations could not be shown to have an isolated solution")
    return centre.at([z + entry for z, entry in zip(centre.unknowns, image, strict=True)]), slopes


def tight_planes(region: Region, box: State) -> list[Plane]:
    """Return the planes through the solution; at a vertex, some may be outside the equations."""
    if len(box.planes) < region.size:
        return [plane for plane in region.planes if plane in box.planes]
    corner = vertex(box.planes)
    return [plane for plane in region.planes if plane.slack(corner) == 0]


def _within_planes(region: Region, box: State) -> bool:
    if len(box.planes) == region.size:
        # More planes than there are masses can meet at a vertex, so it is checked exactly.
        corner = vertex(box.planes)
        return all(plane.slack(corner) >= 0 for plane in region.planes)
    return all(plane in box.planes or plane.slack(box.masses) > 0 for plane in region.planes)


def known_zeros(region: Region, box: State, touches: Sequence[Any]) -> list[list[Any]]:
    """Return the linear factors that the active constraints give h, by powers of t."""
    ends = {0: [0, 1], region.m: [1, -1]}
    at_ends = [ends[plane.mass] for plane in tight_planes(region, box) if plane.mass is not None]
    return [[-t, 1] for t in 2 * list(touches)] + at_ends


def _nonnegative_h(region: Region, box: State) -> bool:
    """Return whether h, divided by its known zeros, is proved positive on [0, 1]."""
    if not region.curved:
        return True
    if not all(0 < t < 1 for t in box.touches):
        return False
    # The zeros are distinct, or the Jacobian would have had two equal rows.
    quotient = region.h(box.masses)
    for factor in known_zeros(region, box, box.touches):
        quotient = divmod(quotient, arb_poly(factor))[0]
    lower = [c.lower() for c in quotient.coeffs()]
    return bool(lower and lower[0] > 0) and all(t < 0 or t > 1 for t in real_roots(lower))


def _curves_down(jacobian: arb_mat, region: Region, box: State) -> bool:
    """Return whether the Lagrangian's Hessian is negative definite along the active constraints.

    The constraint of a touching point is the local minimum of h, with Hessian −∇h′∇h′ᵀ/h″.
    """
    matrix = -arb_mat([row[: region.size] for row in jacobian.tolist()[: region.size]])
    for t, multiplier in zip(box.touches, box.multipliers[len(box.planes) :], strict=True):
        turn, bend = column(region.rows_at(t, 1)), dot(region.rows_at(t, 2), box.masses)
        matrix += turn * turn.transpose() * (multiplier / bend)
    if normals := box.normals(region):
        # Any multiple of this term vanishes along the constraints; a large one covers the rest.
        matrix += arb_mat(normals).transpose() * arb_mat(normals) * 2 ** (ctx.prec // 8)
    return positive_definite(matrix.tolist())


def independence_multiplier(likelihood: BallLikelihood, region: Region) -> arb | None:
    """Return −∂ℓ/∂ε along h = ε, if h = 0 is proved a strict local maximum of the full model.

    By Lukács's theorem, every h ≥ 0 leads downhill if two Hankel matrices are positive definite.
    """
    gradient, _ = likelihood.derivatives([0] * region.size)
    m = region.m
    moments = [-gradient[j, 0] / comb(m, j) for j in range(m + 1)]
    for shift in (0, 1):
        span = range((m - shift) // 2 + 1)
        if not positive_definite([[moments[i + j + shift] for j in span] for i in span]):
            return None
    return -sum(gradient.entries(), arb(0)) / region.size
