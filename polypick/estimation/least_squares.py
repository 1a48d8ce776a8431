"""Least squares over the submodel's polytope, in the masses that `Submodel` uses."""

from functools import lru_cache

import numpy as np

from polypick.arrays import Floats
from polypick.errors import UndecidedError
from polypick.numerics.bernstein import bernstein_basis

# An equation this heavy is met to about 10⁻¹², and leaves the others ten digits.
_EQUATION_WEIGHT = 1e5
_BLOCK_ROWS = 10_000


@lru_cache(maxsize=8)
def tents(degree: int) -> Floats:
    """Return the matrix that takes masses to the Bernstein coefficients of 1 − A."""
    x, w = np.arange(degree + 1)[:, None] / degree, np.arange(1, degree) / degree
    return np.minimum(x * (1 - w), (1 - x) * w)


def fitted_masses(t: Floats, z: Floats, degree: int, slopes: bool = True) -> Floats:
    """Return the masses of the A nearest to the points (t, z), taking the rows in blocks."""
    triangle: Floats = np.empty((0, degree))
    for start in range(0, len(t), _BLOCK_ROWS):
        part = slice(start, start + _BLOCK_ROWS)
        block = np.column_stack([bernstein_basis(t[part], degree) @ tents(degree), 1 - z[part]])
        stacked = np.vstack([triangle, block / np.sqrt(len(t))])
        triangle = np.asarray(np.linalg.qr(stacked, mode="r"))
    return nearest_masses(triangle[:, :-1], triangle[:, -1], slopes)


def nearest_masses(design: Floats, target: Floats, slopes: bool = True) -> Floats:
    """Return the p ≥ 0 that minimises |design·p − target|, with |A′| ≤ 1 if `slopes`."""
    moments = _moments(design.shape[1] + 1)
    return masses_within(design, target, moments if slopes else moments[:0])


@lru_cache(maxsize=8)
def _moments(degree: int) -> Floats:
    w = np.arange(1, degree) / degree
    return np.array([1 - w, w])


def masses_within(design: Floats, target: Floats, moments: Floats) -> Floats:
    """Return the p ≥ 0 that minimises |design·p − target| subject to moments·p ≤ 1.

    The spectral atoms at the vertices turn the moment conditions into equations, which enter as
    heavy rows (Lawson and Hanson 1974, chapter 22). Nothing is squared or inverted, so the design
    may be singular to working precision, as it is beyond degree 40.
    """
    from scipy.optimize import nnls

    count, size = moments.shape
    system = np.zeros((count + len(design), size + count))
    system[:count, :size] = _EQUATION_WEIGHT * moments
    np.fill_diagonal(system[:count, size:], _EQUATION_WEIGHT)
    system[count:, :size] = design
    target = np.concatenate([np.full(count, _EQUATION_WEIGHT), target])
    try:
        return nnls(system, target, maxiter=100 * (size + 2))[0][:size]
    except RuntimeError:
        raise UndecidedError("least squares did not converge; try another degree") from None
