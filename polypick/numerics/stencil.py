"""A gradient and a Hessian from values at a few points, which can all be evaluated at once."""

from functools import lru_cache
from itertools import combinations

import numpy as np

from polypick.arrays import Floats

STEP = 1e-4


class Stencil:
    """Points around one, all in a box. The first is that point itself."""

    def __init__(self, point: Floats, low: Floats, high: Floats) -> None:
        places = zip(point.tolist(), low.tolist(), high.tolist(), strict=True)
        sides = tuple(-1 if z + STEP > b else int(z - STEP < a) for z, a, b in places)
        moves, self._weights = _pattern(sides)
        self.points: Floats = point + moves

    def derivatives(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the Hessian from a value, or a row of them, for each point."""
        k = self.points.shape[1]
        both = self._weights @ (values - values[0])
        return both[:k], both[k:].reshape(k, k, *values.shape[1:])


@lru_cache(maxsize=256)
def _pattern(sides: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Return the moves and the weights of their values. A side of 0 has room both ways."""
    k, units = len(sides), np.eye(len(sides))
    moves, picks = [np.zeros(k)], np.eye(1 + k + k * k)

    def at(move: Floats) -> Floats:
        moves.append(move)
        return picks[len(moves) - 1]

    signs = [side or 1 for side in sides]
    gradient, hessian = np.zeros((k, len(picks))), np.zeros((k, k, len(picks)))
    near = [at(sign * unit) for sign, unit in zip(signs, units, strict=True)]
    for i, side in enumerate(sides):
        hessian[i, i] = at(2 * side * units[i]) - 2 * near[i] if side else near[i] + at(-units[i])
        gradient[i] = (near[i] - hessian[i, i] / 2) * signs[i]
    for i, j in combinations(range(k), 2):
        both = signs[i] * units[i] + signs[j] * units[j]
        twist = at(both) - near[i] - near[j]
        # Along a ridge, the error of a one-sided difference would swamp the small curvature.
        if not (sides[i] or sides[j]):
            twist = (twist + near[i] + near[j] + at(-both) - hessian[i, i] - hessian[j, j]) / 2
        hessian[i, j] = hessian[j, i] = twist * signs[i] * signs[j]
    weights = np.vstack([gradient / STEP, hessian.reshape(k * k, len(picks)) / STEP**2])
    return STEP * np.array(moves), weights[:, : len(moves)]
