"""Least squares over discrete spectral measures, with atoms added by column generation.

A direction v of the simplex with mass m adds m·maxⱼ vⱼwⱼ to A(w), and Σ m·v must be 1 in every
coordinate. Under that condition 1 − A is the sum of the masses times the gaps v·w − maxⱼ vⱼwⱼ.
"""

import numpy as np

from polypick.arrays import Floats
from polypick.errors import UndecidedError

_ROUNDS = 12
_CANDIDATES = 600
_ADDED = 120
# Beside residuals of total weight 1, this meets the moment conditions to about 10⁻⁶.
_MOMENT_WEIGHT = 1e3
_BLOCK_ATOMS = 16


def fitted_atoms(points: Floats, weights: Floats, values: Floats) -> Floats:
    """Return rows m·v whose A is close to `values` at `points`, in weighted least squares."""
    dim = points.shape[1]
    # The search must be a function of its arguments, so its seed is no option.
    rng = np.random.default_rng(0)
    scales = np.sqrt(weights)
    scaled, target = np.ascontiguousarray(points.T * scales), (1 - values) * scales
    directions = np.vstack([np.eye(dim), np.full(dim, 1 / dim)])
    gaps = _gaps(directions, scaled)
    masses = _masses(directions, gaps, target)
    for _ in range(_ROUNDS):
        candidates = _candidates(directions[masses > 0], rng)
        new_gaps = _gaps(candidates, scaled)
        slopes = new_gaps @ (target - masses @ gaps)
        slopes += _MOMENT_WEIGHT * candidates @ (1 - masses @ directions)
        best = np.argsort(-slopes, kind="stable")[:_ADDED]
        best = best[slopes[best] > 0]
        # The vertices stay, so that the moment conditions can always be met.
        kept = (masses > 0) | (np.arange(len(masses)) < dim)
        directions = np.vstack([directions[kept], candidates[best]])
        gaps = np.vstack([gaps[kept], new_gaps[best]])
        masses = _masses(directions, gaps, target)
    return (masses[:, None] * directions)[masses > 0]


def _gaps(directions: Floats, coordinates: Floats) -> Floats:
    """Return v·w − maxⱼ vⱼwⱼ by direction and point; `coordinates` has a column for each point."""
    gaps = directions @ coordinates
    for start in range(0, len(directions), _BLOCK_ATOMS):
        block = slice(start, start + _BLOCK_ATOMS)
        largest = np.zeros_like(gaps[block])
        for v, w in zip(directions[block].T, coordinates, strict=True):
            np.maximum(largest, v[:, None] * w, out=largest)
        gaps[block] -= largest
    return gaps


def _masses(directions: Floats, gaps: Floats, target: Floats) -> Floats:
    """Return the best nonnegative masses, solving a small system with the same normal matrix."""
    from scipy.linalg import lapack, solve_triangular
    from scipy.optimize import nnls

    normal = gaps @ gaps.T + _MOMENT_WEIGHT * directions @ directions.T
    # Atoms can be linearly dependent, so Cholesky's method needs pivots.
    factor, pivots, rank, _ = lapack.dpstrf(normal)
    factor, pivots = np.triu(factor[:rank]), pivots - 1
    right = (gaps @ target + _MOMENT_WEIGHT)[pivots[:rank]]
    right = solve_triangular(factor[:, :rank], right, trans="T")
    try:
        return nnls(factor, right, maxiter=100 * len(normal))[0][np.argsort(pivots)]
    except RuntimeError:
        raise UndecidedError("least squares did not converge; try another estimator") from None


def _candidates(directions: Floats, rng: np.random.Generator) -> Floats:
    """Return directions near those in use or between two, at many distances, some on faces."""
    count, dim = _CANDIDATES, directions.shape[1]
    first, second = directions[rng.integers(len(directions), size=(2, count))]
    mixed = first + second * rng.random((count, 1)) * (rng.random((count, 1)) < 0.3)
    spread = np.exp(rng.uniform(np.log(0.1), np.log(1.5), (count, 1)))
    moved = mixed * np.exp(spread * rng.standard_normal((count, dim)))
    dropped = rng.random((count, dim)) < 0.5 / dim
    moved[dropped & (moved < moved.max(axis=1, keepdims=True))] = 0
    return np.unique(moved / moved.sum(axis=1, keepdims=True), axis=0)
