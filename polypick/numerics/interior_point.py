"""Quadratic programmes with a dense Hessian and many sparse inequalities.

General sparse solvers factor the dense Hessian one entry at a time. Folding the inequalities into
it leaves one LAPACK Cholesky factorisation for each step, which is many times faster.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, cholesky, lapack
from scipy.sparse import csr_array, diags_array

from polypick.arrays import Array, Floats, Indices
from polypick.errors import UndecidedError

_VANISHED_GAP = 1e-18
_ACCEPTED_GAP = 1e-9
_MOST_STEPS = 100
_TO_BOUNDARY = 0.995
_MOST_PRODUCTS = 1_000_000
# Down to this gap single precision finds as good a direction, in little over half the time.
_SINGLE_GAP = 1e-8
_SINGLE_STEPS = 12
# The start's settings, tuned on projections of degree 20.
_START_GAP = 2e-5
_START_STEPS = 8
_RELAXATION = 1.8


class QuadraticProgramme:
    """The least x·hessian·x/2 + gradient·x subject to rows·x + room ≥ 0, for any gradient.

    `room` is positive, so that 0 is strictly feasible. The steps are Mehrotra's (1992), and the
    tolerances suit an objective of order at most 1.
    """

    def __init__(self, hessian: Floats, rows: csr_array, room: Floats) -> None:
        # From here on, each row has a room of 1.
        rows = diags_array(1 / room, format="csr") @ rows
        self._hessian, self._rows, self._columns = hessian, rows, rows.T.tocsr()
        is_small = (np.diff(rows.indptr) ** 2).sum() <= _MOST_PRODUCTS
        self._products = _products(rows) if is_small else None
        self._single_hessian = hessian.astype(np.float32) if is_small else None
        self._penalty = _START_GAP / len(room)
        system = self._system(hessian, np.full(len(room), self._penalty))
        factor = cholesky(system, lower=True, overwrite_a=True)
        self._start_inverse = lapack.dpotri(factor, lower=1, overwrite_c=1)[0]

    def minimise(self, gradient: Floats, tolerance: float) -> Floats:
        """Return a feasible x whose objective is within about `tolerance` of the least."""
        x, slack, dual = self._start(gradient)
        # The slacks are not yet those of x. Each step removes a part of the difference.
        excess = slack - 1 - self._rows @ x
        rough = self._single_hessian if tolerance >= _SINGLE_GAP else None
        for count in range(_MOST_STEPS):
            slope, gap = self._slope(x, gradient), slack @ dual
            if gap < tolerance and self._error(slope, slack, dual, excess) < tolerance:
                break
            weights, solve = dual / slack, None
            if rough is not None and gap > _SINGLE_GAP and count < _SINGLE_STEPS:
                solve = _solver(self._system(rough, weights))
            solve = solve or _solver(self._system(self._hessian, weights))
            if solve is None or gap < _VANISHED_GAP:
                # The weights of the active rows have outgrown the precision.
                break
            pull = weights * excess
            move = self._rows @ solve(self._columns @ pull - slope) - excess
            change = -dual - weights * move
            forward, back = _reach(slack, move), _reach(dual, change)
            predicted = (slack + forward * move) @ (dual + back * change)
            aim = ((predicted / gap) ** 3 * gap / len(slack) - move * change) / slack
            step = solve(self._columns @ (aim + pull) - slope)
            move = self._rows @ step - excess
            change = aim - dual - weights * move
            forward, back = _reach(slack, move), _reach(dual, change)
            x, slack, dual = x + forward * step, slack + forward * move, dual + back * change
            excess *= 1 - forward
        error = self._error(self._slope(x, gradient), slack, dual, excess)
        if not error < max(tolerance, _ACCEPTED_GAP):
            raise UndecidedError("the projection did not converge; try a lower degree")
        return x / max(1, -(self._rows @ x).min())

    def _slope(self, x: Floats, gradient: Floats) -> Floats:
        return blas.dsymv(1, self._hessian.T, x, lower=1) + gradient

    def _error(self, slope: Floats, slack: Floats, dual: Floats, excess: Floats) -> float:
        residual = np.abs(slope - self._columns @ dual).max()
        return float(np.max([slack @ dual, np.abs(excess) @ dual, 1e-3 * residual]))

    def _start(self, gradient: Floats) -> tuple[Floats, Floats, Floats]:
        """Return x, slacks and multipliers near the central path.

        They come from alternating directions on the barrier (Lin, Ma, Ye and Zhang 2021). Those
        steps converge slowly, but every gradient shares their one factorisation.
        """
        # A slack s has the multiplier penalty/s; `state` is s − 1/s, and `total` is s + 1/s.
        state, target = np.zeros(self._rows.shape[0]), gradient / self._penalty
        total = np.sqrt(state * state + 4)
        for _ in range(_START_STEPS):
            right = self._columns @ (total - 1) - target
            x = blas.dsymv(self._penalty, self._start_inverse, right, lower=1)
            state += _RELAXATION * (self._rows @ x + 1 - (state + total) / 2)
            total = np.sqrt(state * state + 4)
        # If the slacks are still far from those of x, start as much farther from the boundary.
        scale = max(1, ((state + total) / 2 - 1 - self._rows @ x).max())
        slack = scale * np.exp(np.arcsinh(state / (2 * scale)))
        return x, slack, self._penalty * scale**2 / slack

    def _system(self, hessian: Array, weights: Floats) -> Array:
        """Return hessian + rowsᵀ·diag(weights)·rows, right in the lower triangle at least."""
        if self._products:
            places, products = self._products
            system = hessian.copy()
            system.ravel()[places] += (products @ weights).astype(system.dtype, copy=False)
        else:
            weighted = self._columns.copy()
            weighted.data *= weights[weighted.indices]
            system = (weighted @ self._rows).toarray()
            system += hessian
        return system.T


def _products(rows: csr_array) -> tuple[Indices, csr_array]:
    """Return the places in the upper triangle of rowsᵀ·diag(w)·rows, and the map from w to them."""
    entries = rows.tocoo()
    owners = csr_array((np.ones(rows.nnz), np.arange(rows.nnz), rows.indptr))
    first, second = (owners.T @ owners).nonzero()
    is_upper = entries.col[first] <= entries.col[second]
    first, second = first[is_upper], second[is_upper]
    flat = entries.col[first].astype(np.intp) * rows.shape[1] + entries.col[second]
    places, slots = np.unique(flat, return_inverse=True)
    values = entries.data[first] * entries.data[second]
    return places, csr_array((values, (slots, entries.row[first])), (len(places), rows.shape[0]))


def _solver(system: Array) -> Callable[[Floats], Floats] | None:
    """Factor the system in place, in its own precision; give None if it is not positive."""
    is_single = system.dtype == np.float32
    potrf, trsv = (lapack.spotrf, blas.strsv) if is_single else (lapack.dpotrf, blas.dtrsv)
    factor, failed = potrf(system, lower=1, clean=0, overwrite_a=1)

    def solve(right: Floats) -> Floats:
        # For one vector, this takes half the time of LAPACK's potrs.
        return trsv(factor, trsv(factor, right, lower=1), lower=1, trans=1).astype(float)

    return None if failed else solve


def _reach(values: Floats, change: Floats) -> float:
    """Return the longest step, up to 1, that keeps positive values clear of zero."""
    return _TO_BOUNDARY / max(_TO_BOUNDARY, -(change / values).min())
