"""A quadratic programme with a dense Hessian and many sparse inequalities.

General sparse solvers factor the dense Hessian one entry at a time. Folding the inequalities into
it leaves one LAPACK Cholesky factorisation for each step, which is many times faster.
"""

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.sparse import sparray

from polypick.arrays import Floats
from polypick.errors import UndecidedError

_MOST_STEPS = 100
_GAP = 1e-15
_ACCEPTED_GAP = 1e-9
_TO_BOUNDARY = 0.995


def minimise_quadratic(hessian: Floats, gradient: Floats, rows: sparray, room: Floats) -> Floats:
    """Return the x that minimises x·hessian·x/2 + gradient·x subject to rows·x + room ≥ 0.

    `room` is positive, so that 0 is strictly feasible. The steps are Mehrotra's (1992), and the
    tolerances suit an objective of order at most 1.
    """
    columns = rows.T.tocsr()
    x, slack = np.zeros(len(gradient)), room.copy()
    dual = 0.1 / (len(room) * slack)
    for _ in range(_MOST_STEPS):
        slope = hessian @ x + gradient
        gap = slack @ dual
        error = max(gap, 1e-3 * np.abs(slope - columns @ dual).max())
        if error < _GAP or gap < _GAP / 1000:
            break
        weighted = columns.copy()
        weighted.data *= (dual / slack)[columns.indices]
        system = (weighted @ rows).toarray()
        system += hessian
        try:
            factor = cho_factor(system.T, lower=True, overwrite_a=True, check_finite=False)
        except LinAlgError:
            # The weights of the active rows have outgrown the precision.
            break
        move = rows @ cho_solve(factor, -slope, check_finite=False)
        change = -dual - dual * move / slack
        predicted = (slack + _reach(slack, move) * move) @ (dual + _reach(dual, change) * change)
        aim = ((predicted / gap) ** 3 * gap / len(room) - move * change) / slack
        step = cho_solve(factor, columns @ aim - slope, check_finite=False)
        move = rows @ step
        change = aim - dual - dual * move / slack
        length = _TO_BOUNDARY * min(_reach(slack, move), _reach(dual, change))
        x, slack, dual = x + length * step, slack + length * move, dual + length * change
    if not error < _ACCEPTED_GAP:
        raise UndecidedError("the projection did not converge; try a lower degree")
    return x


def _reach(values: Floats, change: Floats) -> float:
    """Return the longest step, up to 1, that keeps positive values nonnegative."""
    return 1 / max(1.0, -(change / values).min())
