"""The maximum of a smooth function that has no value outside a box and further constraints."""

from collections.abc import Callable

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


def climb_within(f: Objective, start: Floats, box: Box, slacks: Slacks) -> tuple[Floats, bool]:
    """Return where SLSQP ends, with `slacks` ≥ 0 to rounding, and whether it converged.

    SLSQP steps onto the boundary and past it. There f is continued by its tangent plane at the
    nearest point that has room for differences.
    """
    from scipy.optimize import Bounds, minimize

    scale, inner = max(abs(f(start)), 1), (box[0] + 2 * _STEP, box[1] - 2 * _STEP)

    def descent(point: Floats) -> tuple[float, Floats]:
        inside = drawn_in(point, inner, slacks, 2 * _STEP)
        slope = derivatives(f, inside, _STEP)
        value = f(inside) + float(slope @ (point - inside))
        return (-value / scale, -slope / scale) if np.isfinite(value) else (_HOPELESS, 0 * point)

    found = minimize(
        descent,
        start,
        jac=True,
        method="SLSQP",
        bounds=Bounds(*box),
        constraints={"type": "ineq", "fun": slacks},
        options={"ftol": 1e-12, "maxiter": 200},
    )
    if found.success and found.fun < _HOPELESS:
        return np.clip(found.x, *box), True
    return drawn_in(found.x, box, slacks, _STEP), False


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
