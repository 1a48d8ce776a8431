"""Newton's method for a smooth function of a few variables in a box, by finite differences."""

from collections.abc import Callable
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats, Mask
from polypick.numerics.stencil import Stencil

Objective = Callable[[Floats], float]
Many = Callable[[Floats], Floats]
"""A function's values at the rows of an array of points."""
_MOST_STEPS = 120
_LONGEST_STEP = 2.0
# Near a regular maximum, the step that gains this little leaves an error of about its square.
_SMALL_GAIN = 1e-7
# A long step that gains this little is on its way to a limit, where floats would fail first.
_LIMIT_GAIN = 1e-5
# Rounding in the differences can promise this much where nothing is left to gain.
_NOISY_GAIN = 1e-4


class Peak(NamedTuple):
    """Where an ascent ended."""

    point: Floats
    value: float
    converged: bool


def climb(many: Many, start: Floats, low: Floats, high: Floats, ceiling: float = inf) -> Peak:
    """Return the local maximum of a function above `start`, or give up on passing `ceiling`.

    Where the function is undefined it must be −∞.
    """

    def f(point: Floats) -> float:
        return many(point[None]).item()

    point = np.clip(start, low, high)
    value = f(point)
    if not len(point):
        return Peak(point, value, True)
    history = [value]
    for _ in range(_MOST_STEPS):
        stencil = Stencil(point, low, high)
        gradient, hessian = stencil.derivatives(np.concatenate([[value], many(stencil.points[1:])]))
        if value > ceiling or not isfinite(gradient.sum() + hessian.sum()):
            break
        step = _newton_step(gradient, hessian, point <= low, point >= high)
        promised = float(gradient @ step)
        for _ in range(30 if promised > _SMALL_GAIN else 1):
            trial = np.minimum(np.maximum(point + step, low), high)
            if (reached := f(trial)) > value:
                break
            step /= 3
        else:
            return Peak(point, value, promised < _NOISY_GAIN)
        levelling = promised < _LIMIT_GAIN * min(abs(value), 1) and abs(trial - point).max() > 0.5
        point, value = trial, reached
        if promised <= _SMALL_GAIN or levelling:
            return Peak(point, value, True)
        history.append(value)
        if _crawling(history):
            return Peak(point, value, value - history[-6] < _LIMIT_GAIN)
    return Peak(point, value, False)


def _crawling(history: list[float]) -> bool:
    """Return whether the gains are small and hardly shrinking, as along a narrow, curved ridge."""
    if len(history) < 11:
        return False
    return 0.3 * (history[-6] - history[-11]) < history[-1] - history[-6] < 0.01


def _newton_step(gradient: Floats, hessian: Floats, at_low: Mask, at_high: Mask) -> Floats:
    """Return an uphill step that leaves alone each variable that presses on a face of the box."""
    free = ~np.where(gradient > 0, at_high, at_low)
    if len(gradient) == 1:
        return free * _damped(gradient, hessian[0])
    while True:
        step = np.zeros(len(gradient))
        curvatures, axes = np.linalg.eigh(hessian[free][:, free])
        step[free] = axes @ _damped(gradient[free] @ axes, curvatures)
        blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not blocked.any():
            return step
        free &= ~blocked


def _damped(slopes: Floats, curvatures: Floats) -> Floats:
    return slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / _LONGEST_STEP + 1e-9)
