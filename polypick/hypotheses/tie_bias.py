"""The bias that ties give to the Kendall moment, when they are broken in all possible ways.

Breaking them at random spreads the copula evenly over each cell of tied values, and the result is
no extreme-value copula. At the cells' corners nothing has changed, so the null model is fitted
there: −log C = Σ m max(sx, (1 − s)y) with x = −log u, y = −log v and masses m ≥ 0 at the atoms s.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.hypotheses.dominance import Codes

# In one column a row beats a tied row with chance 1/2, and two of them with 1/3 = 1/4 + 1/12.
_ONE_COLUMN = np.array([[1, 1 / 2], [0, 1 / sqrt(12)]])
TIES_BROKEN = np.kron(_ONE_COLUMN, _ONE_COLUMN)

_FITTED_CUTS, _FINEST_CUTS = 24, 1000
_ATOMS = np.r_[0, 1 / (1 + np.exp(np.sinh(np.linspace(2, -2, 39)))), 1]
_MARGIN_WEIGHT = 1e4  # holds the fitted margins uniform


class Moment(NamedTuple):
    """A moment, and its derivatives in the masses and in each column's edges after the first."""

    value: float
    by_mass: Floats
    by_edge: tuple[Floats, Floats]


def tie_bias(codes: Codes) -> tuple[float, Floats]:
    """Return the estimated bias, and to first order its value when each row is left out."""
    n = len(codes)
    edges = [np.r_[0, np.bincount(column).cumsum()] / n for column in codes.T]
    fit = CornerFit(codes, edges)
    cuts = min(n, _FINEST_CUTS)
    places = [_spread(edge, cuts) for edge in edges]
    tied = cell_moment(fit.atoms, fit.masses, *map(np.take, edges, places))
    # An untied row counts as a cell too, though it brings no bias: take that share away.
    grid = np.linspace(0, 1, cuts + 1)
    untied = cell_moment(fit.atoms, fit.masses, grid, grid)
    influence = fit.influence(tied.by_mass - untied.by_mass)
    # A row also raises every edge above it, and so changes how the two columns' cells line up.
    for column, place, slope in zip(codes.T, places, tied.by_edge, strict=True):
        influence += slope[::-1].cumsum()[::-1][place[1:].searchsorted(column, side="right")]
    bias = tied.value - untied.value
    return bias, bias - (influence - influence.mean()) / (n - 1)


class CornerFit:
    """The weighted least-squares fit to −log of the empirical copula, at corners of its cells."""

    def __init__(self, codes: Codes, edges: list[Floats]) -> None:
        from scipy.optimize import nnls

        n, places = len(codes), [_spread(e, _FITTED_CUTS)[1:] for e in edges]
        self._left, self._low = (1.0 * (codes[:, [j]] < places[j]) for j in (0, 1))
        self._u, self._v = u, v = np.meshgrid(*map(np.take, edges, places), indexing="ij")
        # Under the hypothesis C ≥ uv, so this floor only keeps a nearly empty corner finite.
        self._C = C = np.maximum(self._left.T @ self._low / n, u * v / 2)
        self._weights = np.sqrt(C / (1 - C + 1 / n)).ravel()
        x, y = np.outer(-np.log(u), _ATOMS), np.outer(-np.log(v), 1 - _ATOMS)
        margins = _MARGIN_WEIGHT * np.array([_ATOMS, 1 - _ATOMS])
        design = np.vstack([np.maximum(x, y) * self._weights[:, None], margins])
        target = np.r_[-np.log(C).ravel() * self._weights, _MARGIN_WEIGHT, _MARGIN_WEIGHT]
        masses = nnls(design, target, maxiter=100 * len(_ATOMS))[0]
        used = masses > 0
        self.atoms, self.masses, self._design = _ATOMS[used], masses[used], design[:, used]
        self._follows_x = np.heaviside(x - y, 0.5)[:, used].reshape(*C.shape, -1)

    def influence(self, slope: Floats) -> Floats:
        """Return each row's influence, up to a constant, on a function with this slope."""
        pull = np.linalg.lstsq(self._design.T, slope)[0][:-2] * self._weights
        pull = pull.reshape(self._C.shape)
        along_x = self._follows_x @ (self.masses * self.atoms)
        along_y = (1 - self._follows_x) @ (self.masses * (1 - self.atoms))
        return (
            self._left @ (pull * along_x / self._u).sum(axis=1)
            + self._low @ (pull * along_y / self._v).sum(axis=0)
            - (self._left @ (pull / self._C) * self._low).sum(axis=1)
        )


def cell_moment(atoms: Floats, masses: Floats, u: Floats, v: Floats) -> Moment:
    """Return 8 E[W] − 9 E[W²] − 1 for the model spread over cells with edges from 0 to 1."""
    x, y = -np.log(u[1:, None]), -np.log(v[1:])
    # The atoms above t follow x and the others follow y, so −log C is linear between two atoms.
    t = y / np.maximum(x + y, np.finfo(float).tiny)
    piece, next_piece = atoms.searchsorted(t), atoms.searchsorted(t, side="right")
    along_x = np.r_[(masses * atoms)[::-1].cumsum()[::-1], 0]
    along_y = np.r_[0, (masses * (1 - atoms)).cumsum()]
    C = np.zeros((len(u), len(v)))
    C[1:, 1:] = np.exp(-x * along_x[piece] - y * along_y[piece])
    parts = [np.s_[:-1, :-1], np.s_[:-1, 1:], np.s_[1:, :-1], np.s_[1:, 1:]]
    corners = np.reshape([C[part] for part in parts], (4, -1))
    differences = np.kron([[1, 0], [-1, 1]], [[1, 0], [-1, 1]])
    rule = TIES_BROKEN @ differences
    cell, scores = differences[3] @ corners, rule @ corners
    value = 8 * scores[0] - 9 * (scores**2).sum(axis=0)
    by_corner = np.outer(differences[3], value) + cell * (8 * rule[[0]].T - 18 * rule.T @ scores)
    by_C = np.zeros_like(C)
    for part, slope in zip(parts, by_corner, strict=True):
        by_C[part] += slope.reshape(t.shape)
    by_log_C = (by_C * C)[1:, 1:]
    by_u = (by_log_C * (along_x[piece] + along_x[next_piece])).sum(axis=1) / (2 * u[1:])
    by_v = (by_log_C * (along_y[piece] + along_y[next_piece])).sum(axis=0) / (2 * v[1:])
    on_x, on_y = (
        np.bincount(piece.ravel(), (by_log_C * z).ravel(), len(atoms) + 1).cumsum() for z in (x, y)
    )
    by_mass = -atoms * on_x[:-1] - (1 - atoms) * (on_y[-1] - on_y[:-1])
    return Moment(float(cell @ value - 1), by_mass, (by_u, by_v))


def _spread(edges: Floats, cuts: int) -> Codes:
    """Return the places of the first edge at or above each multiple of 1/cuts."""
    return np.unique(edges.searchsorted(np.linspace(0, 1, cuts + 1) - 1e-12))
