"""The maximum of a smooth function that has no value outside a box and further constraints."""

from collections.abc import Callable
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.numerics.box_ascent import Objective
from polypick.numerics.differences import derivatives
from polypick.numerics.quadratic import best_step

Box = tuple[Floats, Floats]
Slacks = Callable[[Floats], Floats]
_STEP = 3e-7
_MOST_PROJECTIONS = 20
_HOPELESS = 1e12
_REACH = 0.03


def climb_within(f: Objective, start: Floats, box: Box, slacks: Slacks) -> tuple[Floats, bool]:
    """Return where SLSQP ends, with `slacks` ≥ 0 to rounding, and whether it converged.

    SLSQP steps onto the boundary and past it. There f is continued by its tangent plane at the
    nearest point that has room for differences.
    """
    from scipy.optimize import Bounds, OptimizeResult, minimize

    scale, inner = max(abs(f(start)), 1), (box[0] + 2 * _STEP, box[1] - 2 * _STEP)

    best: list[Any] = [-np.inf, start]

    def descent(point: Floats) -> tuple[float, Floats]:
        inside = drawn_in(point, inner, slacks, 2 * _STEP)
        height, slope = f(inside), derivatives(f, inside, _STEP)
        if height > best[0]:
            best[:] = height, inside
        value = height + float(slope @ (point - inside))
        return (-value / scale, -slope / scale) if np.isfinite(value) else (_HOPELESS, 0 * point)

    def search(point: Floats, near: Box) -> OptimizeResult:
        return minimize(
            descent,
            np.clip(point, *near),
            jac=True,
            method="SLSQP",
            bounds=Bounds(*near),
            constraints={"type": "ineq", "fun": slacks},
            options={"ftol": 1e-12, "maxiter": 200},
        )

    def around(point: Floats, reach: float) -> Box:
        """Return the box within reach, in which a coordinate at a face stays there."""
        low, high = np.fmax(box[0], point - reach), np.fmin(box[1], point + reach)
        at_low, at_high = point < inner[0] + _STEP, point > inner[1] - _STEP
        return np.where(at_high, high, low), np.where(at_low, low, high)

    found = search(start, box)
    # At a cusp of the constraints SLSQP may leap away from the best point that it has seen.
    if -found.fun * scale < best[0] - 1e-6:
        found = search(best[1], around(best[1], _REACH))
    has_kept_best = -found.fun * scale >= best[0] - 1e-6
    # Or it stalls short of the tip: a constraint's slope is infinite across a face, not along it.
    face = around(found.x, np.inf)
    if 0 < np.count_nonzero(face[0] == face[1]) < len(start):
        along = search(found.x, face)
        if along.success and along.fun < found.fun:
            found = along
    if found.success and has_kept_best and found.fun < _HOPELESS:
        return np.clip(found.x, *box), True
    return drawn_in(found.x if has_kept_best else best[1], box, slacks, _STEP), False


def drawn_in(point: Floats, box: Box, slacks: Slacks, room: float) -> Floats:
    """Return a point of the box nearby, about `room` inside the constraints if it can find one."""
    (low, high), units = box, np.eye(len(point))
    for _ in range(_MOST_PROJECTIONS):
        point = np.clip(point, low, high)
        normals = derivatives(slacks, np.clip(point, low + _STEP, high - _STEP), _STEP / 2).T
        values, margins = slacks(point), room * np.linalg.norm(normals, axis=1)
        if not (values < 0.9 * margins).any():
            break
        gaps = np.r_[values - margins, point - low, high - point]
        try:
            with np.errstate(divide="raise", invalid="raise"):
                point += best_step(units, 0 * point, np.vstack([normals, units, -units]), gaps)[0]
        except (ArithmeticError, ValueError):  # the tangent planes leave no such room
            break
    return np.clip(point, low, high)
