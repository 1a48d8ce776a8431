"""The small, dense quadratic programs of a Newton step."""

import numpy as np
from scipy.linalg import lapack

from polypick.arrays import Floats


def inverse_factor(matrix: Floats) -> Floats | None:
    """Return L⁻¹ for `matrix` = LLᵀ, or None if it is not positive definite."""
    if not len(matrix):
        return matrix
    # LAPACK is called directly: at these sizes SciPy's wrappers cost more than the work.
    factor, failed = lapack.dpotrf(matrix, lower=1)
    return None if failed else lapack.dtrtri(factor, lower=1)[0]


def best_step(
    whiten: Floats, gradient: Floats, rows: Floats, slack: Floats
) -> tuple[Floats, Floats]:
    """Return d and its multipliers, maximising gᵀd − dᵀWd/2 subject to slack + rows·d ≥ 0.

    `whiten` is W's `inverse_factor`. In whitened coordinates this is a least-distance problem,
    whose dual is nonnegative least squares (Lawson and Hanson 1974, chapter 23).
    """
    from scipy.optimize import nnls

    free = whiten @ gradient
    system = np.empty((len(free) + 1, len(rows)))
    normals = np.matmul(whiten, rows.T, out=system[:-1])
    # The distance sought is about |free|; the dual loses digits unless it is near 1.
    scale = 1 + np.sqrt(free @ free)
    system[-1] = (slack + free @ normals) / -scale
    target = np.zeros(len(system))
    target[-1] = 1
    weights, residual = nnls(system, target, maxiter=30 * len(rows))
    multipliers = weights * (scale / residual**2)
    step = (free + normals @ multipliers) @ whiten
    # The step is a small difference of long vectors; one refinement puts it back on its face.
    active = multipliers > 0
    miss = slack + rows @ step
    if multipliers @ np.abs(miss) > 1e-12:
        face = normals[:, active]
        _, shift, failed = lapack.dposv(face.T @ face, miss[active])
        if not failed:
            step -= (face @ shift) @ whiten
    return step, multipliers
