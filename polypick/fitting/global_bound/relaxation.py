"""The lifted relaxation of the likelihood on one piece of a parameter space.

The likelihood is concave in X = (1, c)(1, c)ᵀ, since each g = ab + z is linear in X. The relaxation
keeps X ⪰ 0, X₀₀ = 1, and the products of every two linear constraints. Only its dual matters: for
weights λ ≥ 0 and any γ > 0, log g ≤ log γ + g/γ − 1 gives a quadratic in c above the likelihood.

The logarithms are barrier terms already, so a plain primal–dual interior-point method fits, and
can stop as soon as its dual gives a bound that is low enough.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from polypick.arrays import Floats
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.numerics.quadratic import inverse_factor

_MOST_STEPS = 120


@dataclass(frozen=True)
class Relaxed:
    """A bound in floats, with the X that gives γ and the weight of each product of two faces."""

    bound: float
    lifted: Floats
    weights: Floats
    basin: int | None = None
    """If there is one, the bound holds only outside it."""


class _State(NamedTuple):
    X: Floats
    slack: Floats
    weights: Floats
    Z: Floats


class Relaxation:
    """The part of the relaxation that all pieces share. A symmetric matrix is kept as a vector."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.size = size = len(likelihood.linear) + 1
        self._i, self._j = np.triu_indices(size)
        self._share = np.where(self._i == self._j, 0.5, 1.0)
        self._one = np.eye(size)[:1]
        self._linear = self._products(self._one, np.r_[0, likelihood.linear][None])[0]
        blocks = []
        for design in likelihood.designs():
            not_a, not_b, z = np.pad(design.transpose(0, 2, 1), ((0, 0), (0, 0), (1, 0)))
            ab = self._products(self._one - not_a, self._one - not_b)
            blocks.append(ab + self._products(self._one, z))
        self._densities = np.concatenate(blocks)

    def _products(self, left: Floats, right: Floats) -> Floats:
        """Return the rows that take X's upper triangle to leftᵀ X right."""
        i, j = self._i, self._j
        return (left[:, i] * right[:, j] + left[:, j] * right[:, i]) * self._share

    def _matrix(self, triangle: Floats) -> Floats:
        matrix = np.empty((self.size, self.size))
        matrix[self._i, self._j] = matrix[self._j, self._i] = triangle
        return matrix

    def _form(self, row: Floats) -> Floats:
        """Return the symmetric matrix whose inner product with X is `row` times X's triangle."""
        return self._matrix(row / (2 * self._share))

    def tangent(self, lifted: Floats) -> Floats:
        """Return the matrix of the quadratic Σ g/γ, with γ taken at `lifted`."""
        return self._form((1 / (self._densities @ lifted[self._i, self._j])) @ self._densities)

    def solve(
        self, faces: Floats, inside: Floats, target: float, added: Floats | None = None
    ) -> Relaxed:
        """Return the least bound found where faces·(1, c) ≥ 0; the first face is (1, 0, …, 0).

        It stops once the bound is below `target`, or is near an optimum that is clearly above.
        `inside` is any c at which every density is positive. The form `added` in (1, c) is added
        to the likelihood.
        """
        i, j, G = self._i, self._j, self._densities
        linear = self._linear if added is None else self._linear + 2 * self._share * added[i, j]
        first, second = (index[1:] for index in np.tril_indices(len(faces)))
        F = self._products(faces[first], faces[second])
        centre = np.outer(np.r_[1, inside], np.r_[1, inside])
        spread = np.diag(np.r_[0, np.full(self.size - 1, 1.0)])
        while (G @ (centre + spread)[i, j]).min() <= 0 and spread.any():
            spread /= 10
        X, mu = centre + spread, 0.1 * len(G) / len(F) + 0.01
        slack = np.maximum(F @ X[i, j], 0.01)
        state: _State | None = _State(X, slack, mu / slack, mu * np.linalg.inv(X))
        best = Relaxed(np.inf, X, mu / slack)
        for _ in range(_MOST_STEPS):
            if state is None:
                break
            x = state.X[i, j]
            g = G @ x
            scaled, logs = G / g[:, None], np.log(g).sum()
            gradient = linear + scaled.sum(axis=0)
            bound = logs - len(g) + _highest(self._form(gradient + state.weights @ F))
            if bound <= best.bound:
                best = Relaxed(bound, state.X, state.weights)
            value, miss = logs + linear @ x, F @ x - state.slack
            beyond_reach = bound - value < 0.1 * (value - target) and np.abs(miss).max() < 1e-9
            if bound < target or (value > target and beyond_reach):
                break
            state = self._advance(state, F, miss, scaled, gradient)
        return best

    def _advance(
        self, state: _State, F: Floats, miss: Floats, scaled: Floats, gradient: Floats
    ) -> _State | None:
        """Return the state after a predictor–corrector step, or None when floats go no further."""
        X, slack, weights, Z = state
        i, j, share = self._i, self._j, self._share
        whiten_X, whiten_Z = inverse_factor(X), inverse_factor(Z)
        mu = (slack @ weights + np.sum(X * Z)) / (len(F) + self.size)
        if whiten_X is None or whiten_Z is None or mu < 1e-14:
            return None
        inverse = whiten_X.T @ whiten_X
        cone = sum(
            inverse[p][:, q] * Z[r][:, s] for p, r in ((i, j), (j, i)) for q, s in ((i, j), (j, i))
        )
        system = scaled.T @ scaled + (F.T * (weights / slack)) @ F + cone * np.outer(share, share)
        # Near the end the system is singular to rounding; any step still gives a valid bound.
        for lift in (0, 1e-15, 1e-13):
            factor, failed = lapack.dpotrf((system + lift * np.diag(system.diagonal()))[1:, 1:])
            if not failed:
                break
        else:
            return None

        def direction(aim: Floats, aim_Z: Floats) -> tuple[_State, float]:
            pull = ((aim - weights * miss) / slack) @ F + (aim_Z + aim_Z.T)[i, j] * share
            dx = np.r_[0, lapack.dpotrs(factor, (gradient + pull)[1:])[0]]
            dX, dslack = self._matrix(dx), F @ dx + miss
            dweights = (aim - weights * dslack) / slack - weights
            new_Z = aim_Z - inverse @ dX @ Z
            dZ = (new_Z + new_Z.T) / 2 - Z
            steepest_fall = -min(
                (dslack / slack).min(),
                (dweights / weights).min(),
                2 * (scaled @ dx).min(),
                _least_eigenvalue(whiten_X @ dX @ whiten_X.T),
                _least_eigenvalue(whiten_Z @ dZ @ whiten_Z.T),
            )
            return _State(dX, dslack, dweights, dZ), 0.85 / max(steepest_fall, 0.85)

        step, length = direction(np.zeros_like(slack), np.zeros_like(Z))
        centre = mu * max((1 - length) ** 2, 0.03)
        step, length = direction(
            centre - length * step.slack * step.weights,
            centre * inverse - length * inverse @ step.X @ step.Z,
        )
        return _State(*(now + length * change for now, change in zip(state, step, strict=True)))


def _least_eigenvalue(matrix: Floats) -> float:
    return lapack.dsyev(matrix, compute_v=0)[0][0]


def _highest(form: Floats) -> float:
    """Return the maximum of (1, c)ᵀ form (1, c), or infinity unless it is safely concave."""
    margin = 2e-14 * np.abs(form).max() * np.eye(len(form) - 1)
    if (whiten := inverse_factor(-form[1:, 1:] - margin)) is None:
        return np.inf
    return float(form[0, 0] + np.sum((whiten @ form[0, 1:]) ** 2))
