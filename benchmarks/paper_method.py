"""The models and the search of Guillotte and Perron (2016, section 6), as a baseline for fits."""

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from polypick.models.pickands import PolynomialPickands

Floats = NDArray[np.float64]
Sampler = Callable[[int, np.random.Generator], Floats]
_GRID = 201


def paper_models() -> dict[str, Sampler]:
    """Return samplers of n rows of uniforms from the models (6.3), (6.4) and (6.5)."""
    mixed = PolynomialPickands("1 - 9*t/10 + 9*t^2/10")
    quartic = PolynomialPickands.from_h([2, "-1/3", "1/5"])
    return {"(6.3)": _asymmetric_logistic, "(6.4)": mixed.copula.rvs, "(6.5)": quartic.copula.rvs}


def _asymmetric_logistic(n: int, rng: np.random.Generator) -> Floats:
    # 1/(2Z²) is positive stable with index α = 1/2, and ψ₁ = 1/10 goes with t, the weight of v.
    logistic = np.sqrt(2 * rng.normal(size=(n, 1)) ** 2 * rng.exponential(size=(n, 2)))
    psi = np.array([1 / 2, 1 / 10])
    return np.exp(-np.minimum(logistic / psi, rng.exponential(size=(n, 2)) / (1 - psi)))


def multistart(
    uniforms: Floats, degree: int, model: str, rng: np.random.Generator, starts: int = 20
) -> list[float]:
    """Return the log-likelihoods that SLSQP with finite differences reaches from random starts.

    The submodel is searched in c, the Bernstein coefficients of h, and the full model in θ. SLSQP
    may stop slightly outside, so each end point is shrunk into the model before it is scored.
    """
    size = degree - 1
    loglik = _loglik_in_c(uniforms, degree)
    w = np.arange(1, degree) / degree
    moments = np.array([1 - w, w]) / size
    full, forms = model == "full", _quadratic_forms(degree - 2)

    def to_c(x: Floats) -> Floats:
        return forms @ x @ x if full else x

    values = []
    for _ in range(starts):
        start = rng.normal(size=size) if full else rng.exponential(size=size)
        start *= (rng.random() / (moments @ to_c(start)).max()) ** (0.5 if full else 1)
        end = minimize(
            lambda x: -loglik(to_c(x)),
            start,
            method="SLSQP",
            bounds=None if full else [(0, None)] * size,
            constraints={"type": "ineq", "fun": lambda x: 1 - moments @ to_c(x)},
        ).x
        c = to_c(end if full else np.maximum(end, 0))
        values.append(loglik(c / max((moments @ c).max(), 1)))
    return values


def one_start(uniforms: Floats, degree: int, model: str) -> float:
    """Return the log-likelihood that SLSQP reaches in c from h = 1, with analytic gradients.

    The full model has h ≥ 0 only on a grid, so its result can lie just outside. That search misses
    the maximum far less often than one in θ.
    """
    size = degree - 1
    linear, design = _design(uniforms, degree)
    w = np.arange(1, degree) / degree
    rows, offsets = -np.array([1 - w, w]) / size, np.ones(2)
    if model == "full":
        t, k = np.linspace(0, 1, _GRID)[:, None], np.arange(size)
        basis = [comb(size - 1, j) for j in k] * t**k * (1 - t) ** k[::-1]
        rows, offsets = np.vstack([rows, basis]), np.r_[offsets, np.zeros(_GRID)]

    def loss(c: Floats) -> tuple[float, Floats]:
        not_a, not_b, z = c @ design
        g = np.maximum((1 - not_a) * (1 - not_b) + z, 1e-12)
        slope = design[2] @ (1 / g) - design[0] @ ((1 - not_b) / g) - design[1] @ ((1 - not_a) / g)
        return -(c @ linear + np.log(g).sum()), -(linear + slope)

    end = minimize(
        loss,
        np.ones(size),
        jac=True,
        method="SLSQP",
        bounds=None if model == "full" else [(0, None)] * size,
        constraints={"type": "ineq", "fun": lambda c: offsets + rows @ c, "jac": lambda _: rows},
    ).x
    c = end if model == "full" else np.maximum(end, 0)
    return -loss(c / max((-rows[:2] @ c).max(), 1))[0]


def _design(uniforms: Floats, degree: int) -> tuple[Floats, Floats]:
    """Return Σ x(1 − a) + y(1 − b), and each row's 1 − a, 1 − b and z, as linear forms in c."""
    x, y = -np.log(uniforms.T)
    t = y / (x + y)
    basis = np.array([comb(degree, k) * t**k * (1 - t) ** (degree - k) for k in range(degree + 1)])
    w = np.arange(1, degree)[:, None] / degree
    not_a = w * np.cumsum(basis[::-1], axis=0)[::-1][2:]
    not_b = (1 - w) * np.cumsum(basis, axis=0)[:-2]
    z = degree * w * (1 - w) * basis[1:-1] / (x + y)
    design = np.array([not_a, not_b, z]) / (degree - 1)
    return design[0] @ x + design[1] @ y, design


def _loglik_in_c(uniforms: Floats, degree: int) -> Callable[[Floats], float]:
    """Return the log-likelihood, Σ x(1 − a) + y(1 − b) + log(ab + z)."""
    linear, design = _design(uniforms, degree)

    def loglik(c: Floats) -> float:
        not_a, not_b, z = c @ design
        return float(c @ linear + np.log(np.maximum((1 - not_a) * (1 - not_b) + z, 1e-300)).sum())

    return loglik


@cache
def _quadratic_forms(m: int) -> Floats:
    """Return the matrices Mₖ with c(k, m; h) = θᵀMₖθ."""
    # Each square as its degree and the power of t in its weight.
    squares = [(m // 2, 1), (m // 2, 0)] if m % 2 else [(m // 2, 0), (m // 2 - 1, 1)]
    forms, first = np.zeros((m + 1,) * 3), 0
    for d, power in squares:
        for i, j in np.ndindex(d + 1, d + 1):
            k = i + j + power
            forms[k, first + i, first + j] = comb(d, i) * comb(d, j) / comb(m, k)
        first += d + 1
    return forms
