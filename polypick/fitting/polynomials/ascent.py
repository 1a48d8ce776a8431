"""Newton's method for a local maximum of the likelihood over a convex parameter space."""

import numpy as np
from scipy.linalg import lapack

from polypick.arrays import Floats
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.numerics.box_ascent import Peak
from polypick.numerics.newton import Boundary
from polypick.numerics.quadratic import best_step, inverse_factor

_MOST_STEPS = 300
_GAIN_TOLERANCE = 1e-10
_RIDGE = 1e-9


Summit = Peak
"""A local maximum in floats, which may be outside the space by a rounding error."""


def ascend(likelihood: Likelihood, boundary: Boundary, start: Floats) -> Summit:
    """Return the local maximum that sequential quadratic programming reaches from `start`."""
    point, here = start, likelihood.expansion(start)
    if here is None:
        return Summit(start, -np.inf, False)
    multipliers = None
    for _ in range(_MOST_STEPS):
        value, gradient, curvature = here
        noise = 1e-15 * (likelihood.n + abs(value))
        near = boundary(point, multipliers)
        if near.curvature is not None:
            curvature = curvature + near.curvature
        slack = near.offsets + near.rows @ point
        whiten = _whitening(curvature, near.binding, likelihood.n)
        step, multipliers = best_step(whiten, gradient, near.rows, slack)
        pull = multipliers @ near.rows
        gain = float((gradient + pull) @ step)
        if gain + multipliers @ np.abs(slack) + near.debt < _GAIN_TOLERANCE + 4 * noise:
            return Summit(point, value, True)
        length = 1.0
        # The search is on the Lagrangian, which also rises when a step mends a constraint.
        while (there := likelihood.expansion(point + length * step)) is None or (
            there[0] - value + length * (pull @ step - 1e-2 * gain) < -noise
        ):
            length /= 3
            if length < 1e-12:
                return Summit(point, value, gain < 100 * _GAIN_TOLERANCE)
        point, here = point + length * step, there
    return Summit(point, here[0], False)


def _whitening(curvature: Floats, binding: Floats | None, n: int) -> Floats:
    """Return the inverse factor of a positive definite stand-in for `curvature`."""
    ridge = _RIDGE * (n + np.abs(curvature.diagonal()))
    matrix = curvature + np.diag(ridge)
    stiffness = 0.0 if binding is None else n * (binding.T @ binding)
    # Stiffening the binding directions leaves the step along the active face exactly Newton's.
    for weight in (1e-4, 0.1, 10.0) if binding is not None else (0.0,):
        if (whiten := inverse_factor(matrix + weight * stiffness)) is not None:
            return whiten
    values, vectors, _ = lapack.dsyev(curvature + 1e-4 * stiffness)
    return (vectors / np.sqrt(np.abs(values) + ridge.max())).T
