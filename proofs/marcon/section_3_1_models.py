"""Section 3.1: the parametric models, against their spectral representations."""

from collections.abc import Callable, Sequence
from functools import partial
from math import acos, cos, exp, log, pi, sqrt

import numpy as np
from scipy.integrate import quad
from scipy.special import gamma, ndtr, stdtr

from polypick.arrays import Floats
from polypick.models.families import ExtremalT, HuslerReiss, TiltedDirichlet
from polypick.proofs.claims import Evidence, Scope, claim, numerical, require

from .angular_moments import TOLERANCE, Density, moments, require_angular_density

POINTS = ((0.9, 0.1), (0.5, 0.5), (0.3, 0.7))

Ratio = Callable[[float, float], float]
"""The ratio in term j, from w_j and the other weight w_i."""


def _require_value(value: float, w: Sequence[float], name: str, *references: float) -> None:
    witness = f"{name}: A{w} = {value:.6f}"
    require(value >= max(w), f"{witness}, below the lower bound {max(w)}", "numerical")
    for reference in references:
        require(abs(value - reference) < TOLERANCE, f"{witness}, not {reference:.6f}", "numerical")


def _integral(f: Callable[[float], float], low: float, high: float) -> float:
    return float(quad(f, low, high, epsabs=1e-9, epsrel=1e-9, limit=200)[0])


def _lognormal_maximum(w: Sequence[float], lam: float) -> float:
    """Return E max(w₁, w₂ exp(2λZ − 2λ²)) for a standard normal Z."""

    def integrand(z: float) -> float:
        return max(w[0], w[1] * exp(2 * lam * (z - lam))) * exp(-z * z / 2) / sqrt(2 * pi)

    return _integral(integrand, -12, 16)


@claim(
    "MA-Eq-3.2",
    "The Hüsler–Reiss model has A(w) = Σ_j w_j Φ(λ_ij + log(w_j/w_i)/(2λ_ij), i ≠ j).",
)
def husler_reiss(scope: Scope, ratio: Ratio = lambda own, other: own / other) -> Evidence:
    for lam in (0.5, 0.2, 1.5):
        for w in POINTS:
            value = sum(a * ndtr(lam + log(ratio(a, b)) / (2 * lam)) for a, b in (w, w[::-1]))
            references = _lognormal_maximum(w, lam), HuslerReiss(lam=lam)(w[1])
            _require_value(value, w, f"λ = {lam}", *references)
    return numerical(f"d = 2, three λ and three points: a lognormal mean maximum, to {TOLERANCE:g}")


husler_reiss_printed = husler_reiss.as_printed(
    "MA-Eq-3.2-printed",
    "(3.2) has log(w_i/w_j) in the term of w_j of the Hüsler–Reiss A.",
    ratio=lambda own, other: other / own,
).rated(
    "typographical",
    "The ratio is copied from (3.1), which is right, and not inverted with y = 1/w.",
)


def _gaussian_power_maximum(w: Sequence[float], omega: float, nu: float) -> float:
    """Return E max_j w_j (Z_j⁺)^ν / E (Z⁺)^ν. In polar coordinates the radius cancels."""

    def power(angle: float) -> float:
        return float(max(cos(angle), 0) ** nu)

    top = _integral(lambda a: max(w[0] * power(a), w[1] * power(a - acos(omega))), -pi, pi)
    return top / _integral(power, -pi / 2, pi / 2)


@claim(
    "MA-EST",
    "With no skew, the extremal t model has "
    "A(w) = Σ_j w_j T_(ν+1)(√((ν + 1)/(1 − ω_ij²)) ((w_j/w_i)^(1/ν) − ω_ij), i ≠ j).",
)
def extremal_t(scope: Scope, ratio: Ratio = lambda own, other: own / other) -> Evidence:
    for omega, nu in ((0.5, 3), (-0.2, 2), (0.9, 5)):
        scale = sqrt((nu + 1) / (1 - omega**2))
        for w in POINTS:
            value = sum(
                a * stdtr(nu + 1, scale * (ratio(a, b) ** (1 / nu) - omega))
                for a, b in (w, w[::-1])
            )
            references = _gaussian_power_maximum(w, omega, nu), ExtremalT(omega, nu)(w[1])
            _require_value(value, w, f"no skew, ω = {omega}, ν = {nu}", *references)
    return numerical(
        f"d = 2, three (ω, ν) and three points: a mean maximum of normal powers, to {TOLERANCE:g}"
    )


extremal_t_printed = extremal_t.as_printed(
    "MA-EST-printed",
    "As we read it with no skew, the extremal skew-t A has (w_i/w_j)^(1/ν) in the term of w_j.",
    ratio=lambda own, other: other / own,
).rated(
    "possible-misreading",
    "The thesis bars both weights, for a transformation that it takes from Padoan (2011) and does "
    "not write out. We take it to be the identity when there is no skew; if it includes y = 1/w, "
    "the formula is right.",
)


def _tilted(w: Floats, base: Density, m: Floats, factor: float) -> Floats:
    dim, total = len(m), w @ m
    return factor / dim * total ** -(dim + 1) * base(m * w / total[:, None])


@claim(
    "MA-Tilt",
    "If h′ ≥ 0 has first moments m_j on the simplex, then (∏m_j / d) (m·w)^(−d−1) h′(mw / m·w) is "
    "an angular density: its mass is 1 and its means are 1/d.",
)
def tilt(scope: Scope, factor: Callable[[Floats], float] = np.prod) -> Evidence:
    bases: dict[str, Density] = {
        "h′ = 1": lambda w: np.ones(len(w)),
        "h′ = w₁²": lambda w: w[:, 0] ** 2,
        "h′ = exp(3w₂)": lambda w: np.exp(3 * w[:, 1]),
    }
    for dim in (2, 3):
        for name, base in bases.items():
            m = moments(base, dim)
            require_angular_density(partial(_tilted, base=base, m=m, factor=factor(m)), dim, name)
    return numerical(f"{', '.join(bases)}, in d = 2 and 3, to {TOLERANCE:g}")


tilt_printed = tilt.as_printed(
    "MA-Tilt-printed",
    "The general tilt above (3.4), (1/d) (m·w)^(−d−1) h′(mw / m·w), has mass 1.",
    factor=lambda m: 1,
).rated(
    "typographical",
    "The factor ∏m_j is missing from this display alone; its special case (3.4) has it.",
)


def _dirichlet(w: Floats, alpha: Floats, shift: int) -> Floats:
    dim, total = len(alpha), w @ alpha
    terms = alpha / gamma(alpha) * (alpha * w / total[..., None]) ** (alpha - 1)
    return gamma(alpha.sum() + shift) / (dim * total ** (dim + 1)) * terms.prod(axis=-1)


@claim(
    "MA-Eq-3.4",
    "The tilted Dirichlet density Γ(Σα + 1) / (d (α·w)^(d+1)) ∏ α_j (α_j w_j / α·w)^(α_j − 1) / "
    "Γ(α_j) has mass 1 and means 1/d.",
)
def dirichlet(scope: Scope, shift: int = 1) -> Evidence:
    for alpha in ((3, 0.7), (1, 1), (2, 0.8, 4)):
        h = partial(_dirichlet, alpha=np.array(alpha), shift=shift)
        require_angular_density(h, len(alpha), f"α = {alpha}")

    def weighted(v: float) -> float:
        height = _dirichlet(np.array([v, 1 - v]), np.array([3, 0.7]), shift)
        return max(0.3 * v, 0.7 * (1 - v)) * float(height)

    value = 2 * (_integral(weighted, 0, 0.7) + _integral(weighted, 0.7, 1))
    _require_value(value, (0.3, 0.7), "α = (3, 0.7)", TiltedDirichlet(3, 0.7)(0.7))
    return numerical(
        f"three α in d = 2 and 3, to {TOLERANCE:g}; α = (3, 0.7) gives A(0.3, 0.7) = {value:.6f}"
    )
