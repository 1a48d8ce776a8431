"""Derivatives by central differences."""

from collections.abc import Callable

import numpy as np

from polypick.arrays import Floats

_STEP = 1e-3


def derivatives(function: Callable[[Floats], object], point: Floats, step: float) -> Floats:
    """Return central differences, with a row for each coordinate."""
    steps = step * np.eye(len(point))
    ahead, behind = (np.array([function(point + s * d) for d in steps]) for s in (1, -1))
    return (ahead - behind) / (2 * step)


def information(loglik: Callable[[Floats], float], point: Floats, step: float = _STEP) -> Floats:
    """Return minus the Hessian, by central differences."""
    steps, here = step * np.eye(len(point)), loglik(point)

    def second(d: Floats) -> float:
        return (2 * here - loglik(point + d) - loglik(point - d)) / step**2

    matrix = np.diag([second(d) for d in steps])
    for i, j in zip(*np.triu_indices(len(point), 1), strict=True):
        across = second(steps[i] + steps[j]) - matrix[i, i] - matrix[j, j]
        matrix[i, j] = matrix[j, i] = across / 2
    return matrix
