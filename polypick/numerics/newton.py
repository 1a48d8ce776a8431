"""Newton's method under constraints, for a likelihood that gives its own derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.numerics.quadratic import best_step, inverse_factor

_MOST_STEPS, _MOST_RETREATS = 100, 20
# A longer step could leap the valley that parts a maximum from an unbounded ridge.
_LONGEST_STEP = 1.0
# Near a regular maximum, the step that gains this little leaves an error of about its square.
_SMALL_GAIN = 1e-8
# Noise in differences can promise this much, and so can a long step on the way to a flat limit.
_IDLE_GAIN = 1e-6


class Expansion(NamedTuple):
    """A function near a point."""

    value: float
    gradient: Floats
    curvature: Floats
    """Minus the Hessian."""


@dataclass(frozen=True)
class Constraints:
    """The planes offsets + rows·x ≥ 0 that stand in for a parameter space near one point."""

    rows: Floats
    offsets: Floats
    binding: Floats | None = None
    """The rows that held back the last step."""
    curvature: Floats | None = None
    """What a curved boundary adds to minus the Hessian of the Lagrangian."""
    debt: float = 0.0
    """The likelihood that a return into the true space would cost."""


Boundary = Callable[[Floats, Floats | None], Constraints]
"""Gives one ascent the constraints near a point, from the multipliers of the last ones."""


class Top(NamedTuple):
    """Where an ascent ended."""

    point: Floats
    value: float
    converged: bool
    curvature: Floats
    """That of the Lagrangian."""
    binding: Floats
    """The rows of the constraints that hold the point back."""


def rise_from(
    start: Floats,
    expand: Callable[[Floats], Expansion | None],
    boundary: Boundary | None = None,
    inside: Callable[[Floats], Floats] = np.asarray,
) -> Top | None:
    """Return the local maximum above `start`, or None if the function has no value there.

    `expand` gives None where there is no value. `inside` takes a step's end back into the space.
    """
    point, here, multipliers = start, expand(start), None
    if here is None:
        return None
    unbounded = Constraints(np.empty((0, len(start))), np.empty(0))
    for count in range(_MOST_STEPS + 1):
        near = boundary(point, multipliers) if boundary else unbounded
        curvature = here.curvature if near.curvature is None else here.curvature + near.curvature
        slack = near.offsets + near.rows @ point
        step, multipliers, is_damped = _step(here.gradient, curvature, near, slack)
        top = Top(point, here.value, False, curvature, near.rows[multipliers > 0])
        pull = float(multipliers @ near.rows @ step)
        gain = float(here.gradient @ step) + pull
        left = gain + float(multipliers @ np.abs(slack)) + near.debt
        noise = 1e-14 * abs(here.value)
        if left < _SMALL_GAIN + noise:
            if not is_damped and np.abs(step).max(initial=0) < 1e-3:
                value = here.value + here.gradient @ step - step @ here.curvature @ step / 2
                top = top._replace(point=inside(point + step), value=float(value))
            return top._replace(converged=True)
        for retreat in range(_MOST_RETREATS if left > _IDLE_GAIN else 2):
            length = 3.0**-retreat
            there = expand(trial := inside(point + length * step))
            # The search is on the Lagrangian, which also rises when a step mends a constraint.
            if there and there.value - here.value + length * (pull - gain / 100) > -noise:
                break
        else:
            break
        if count < _MOST_STEPS:
            point, here = trial, there
    return top._replace(converged=left < _IDLE_GAIN)


def _step(
    gradient: Floats, curvature: Floats, near: Constraints, slack: Floats
) -> tuple[Floats, Floats, bool]:
    """Return Newton's step and its multipliers, and whether it had to be damped to stay short."""
    if not len(gradient):
        return gradient, 0 * slack, False
    ridge, units = 1e-9 + 1e-14 * np.abs(curvature.diagonal()).max(), np.eye(len(gradient))
    stiffness = 0.0 if near.binding is None else near.binding.T @ near.binding
    least = ridge
    for _ in range(12):
        whiten = whitening(curvature + ridge * units, stiffness, ridge)
        step, multipliers = whiten @ gradient @ whiten, 0 * slack
        if (slack + near.rows @ step < 0).any():
            try:
                with np.errstate(all="raise", under="ignore"):
                    step, multipliers = best_step(whiten, gradient, near.rows, slack)
            except (ArithmeticError, RuntimeError, ValueError):  # too flat for the dual's digits
                ridge *= 100
                continue
        if (length := np.abs(step).max()) <= _LONGEST_STEP:
            break
        # The curvature along the step, times its excess, is about what will shorten it enough.
        ridge = max(3 * ridge, 1.5 * abs(gradient @ step) / (step @ step) * (length - 1))
    return step, multipliers, ridge > least


def whitening(curvature: Floats, stiffness: Floats | float, ridge: float) -> Floats:
    """Return the inverse factor of a positive definite stand-in for `curvature`."""
    size = 1 + np.abs(curvature.diagonal()).mean() if np.any(stiffness) else 0
    # Stiffening the binding directions leaves the step along the active face exactly Newton's.
    for weight in (1e-4, 0.1, 10.0) if size else (0.0,):
        if (whiten := inverse_factor(curvature + weight * size * stiffness)) is not None:
            return whiten
    values, vectors = np.linalg.eigh(curvature + 1e-4 * size * stiffness)
    return (vectors / np.sqrt(np.abs(values) + ridge)).T
