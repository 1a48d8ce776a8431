"""The maximum of a smooth function that has no value outside a box and further constraints."""

from collections.abc import Callable

import numpy as np

from polypick.arrays import Floats
from polypick.numerics.box_ascent import Objective, Peak
from polypick.numerics.differences import derivatives

_STEP = 3e-7
_SHARES = (0, *2.0 ** np.arange(-20, 1))
_HOPELESS = 1e12


def climb_within(
    f: Objective,
    start: Floats,
    box: tuple[Floats, Floats],
    slacks: Callable[[Floats], Floats],
    centre: Floats,
) -> Peak:
    """Return where SLSQP ends, with `slacks` ≥ 0 to rounding. `centre` lies well inside.

    SLSQP steps onto the boundary and past it. There f is continued by its tangent plane at the
    nearest point towards the centre that has room for differences.
    """
    from scipy.optimize import Bounds, minimize

    moves = _STEP * np.vstack([np.eye(len(start)), -np.eye(len(start))])
    scale = max(abs(f(start)), 1)

    def has_room(point: Floats) -> bool:
        in_box = (box[0] + _STEP <= point).all() and (point <= box[1] - _STEP).all()
        return bool(in_box) and all(slacks(point + move).min() >= 0 for move in moves)

    def descent(point: Floats) -> tuple[float, Floats]:
        inside = next(filter(has_room, (point + s * (centre - point) for s in _SHARES)), centre)
        slope = derivatives(f, inside, _STEP)
        value = f(inside) + slope @ (point - inside)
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
    return Peak(np.clip(found.x, *box), -found.fun * scale, bool(found.success))
