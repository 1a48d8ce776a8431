"""Importance sampling of a rare region under an extreme-value copula.

A draw is a standard logistic level L, which fixes T, and M = −log C(U, V), a mixture of Gamma(1)
and Gamma(2) given T (see `sampling`). One extreme value means a large |L|, and two mean a small M.
So the plane of L and log M is cut into cells, and a pilot run finds those that matter. The final
draws are fresh, and each is weighted by its true density, so the estimate is unbiased.
"""

from collections.abc import Callable

import numpy as np

from polypick.arrays import Floats, Indices, Mask
from polypick.models.angles import AngleSampler
from polypick.models.pickands import Pickands
from polypick.models.sampling import CHUNK_ROWS, Sampler
from polypick.numerics.arithmetic import FLOATS

Region = Callable[[Floats, Floats], Mask]

_REACH = 60
_LOG_SIZES = np.arange(-_REACH, 6.0)
LEFT_OUT = 3e-26
"""At least the probability outside the cells: 2e⁻⁶⁰ for L, and e⁻⁶⁰ for M."""

_ANGLE_QUANTILES = 1 / (1 + np.exp(np.arange(-12.0, 13)))
_QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
_NEIGHBOUR_SHARE = 0.1
_DEFENSIVE_SHARE = 0.05


def weighted_draws(
    A: Pickands, region: Region, n: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return those of n draws that lie in the region, and weights whose sum estimates its chance.

    The region takes, and the rows hold, −log U and −log V.
    """
    grid = _Grid(A)
    chances = _proposal(grid, region, rng)
    rows, weights = [], []
    for start in range(0, n, CHUNK_ROWS):
        cells = rng.choice(chances.size, min(CHUNK_ROWS, n - start), p=chances)
        points, masses = grid.points(cells, rng.random((cells.size, 2)))
        hit = region(*points.T)
        rows.append(points[hit])
        weights.append((masses / chances[cells] / n)[hit])
    return np.concatenate(rows), np.concatenate(weights)


class _Grid:
    """The cells. They are cut at kinks and around peaks of A″, which may span very few levels."""

    def __init__(self, A: Pickands) -> None:
        self._pickands, self._sampler = A, Sampler(A)
        angles = AngleSampler(A).inner_quantiles(_ANGLE_QUANTILES)
        cuts = np.r_[self._sampler.jumps, self._sampler.levels_of(angles)]
        self._edges = np.union1d(np.arange(-_REACH, _REACH + 1.0), cuts[abs(cuts) < _REACH])
        self.shape = self._edges.size - 1, _LOG_SIZES.size - 1

    @np.errstate(all="ignore")
    def points(self, cells: Indices, offsets: Floats) -> tuple[Floats, Floats]:
        """Return the points at these offsets in the cells, and the density times each area."""
        i, j = np.unravel_index(cells, self.shape)
        width = np.diff(self._edges)[i]
        levels, m = self._edges[i] + width * offsets[:, 0], np.exp(_LOG_SIZES[j] + offsets[:, 1])
        t, r, single = self._sampler.at_levels(levels)
        density = m * np.exp(-m) * (single + (1 - single) * m) / (2 * np.cosh(levels / 2)) ** 2
        s = m / self._pickands._value(t, r, FLOATS)
        return np.column_stack([s * r, s * t]), density * width


def _proposal(grid: _Grid, region: Region, rng: np.random.Generator) -> Floats:
    """Return each cell's chance. The best is in proportion to its root mean square weight."""
    count = grid.shape[0] * grid.shape[1]
    mass, squares = np.zeros(count), np.zeros(count)
    for quarter in _QUARTERS:
        for start in range(0, count, CHUNK_ROWS):
            cells = np.arange(start, min(start + CHUNK_ROWS, count))
            points, masses = grid.points(cells, (quarter + rng.random((cells.size, 2))) / 2)
            mass[cells] += masses
            squares[cells] += masses**2 * region(*points.T)
    # The region may reach into a cell where the pilot missed it: most likely, beside a hit.
    scores = np.sqrt(squares).reshape(grid.shape)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(scores, 1), (3, 3)).max(axis=(2, 3))
    chances = _DEFENSIVE_SHARE * (1 / count + mass / mass.sum())
    if scores.any():
        scores = (scores + _NEIGHBOUR_SHARE * around).ravel()
        chances += (1 - 2 * _DEFENSIVE_SHARE) * scores / scores.sum()
    return chances / chances.sum()
