"""Section 4.1: the first properties of A_C, and two closed forms."""

from typing import Any

import sympy

from polypick.models.transform.copula import BivariateCopula
from polypick.proofs.claims import Evidence, Scope, claim, partial, proved
from polypick.proofs.closed_forms import require_pickands
from polypick.proofs.identities import require_identity, require_nonnegative

from .background import DENSITY
from .library import require_transform
from .section_4_tools import (
    EXTREME_VALUE,
    FGM,
    HALF,
    INSIDE,
    LOPSIDED,
    PICKANDS,
    PRODUCT,
    RAY,
    alpha,
    between,
    integral,
    on_ray,
    reciprocal,
    require_margins,
    s,
    t,
    theta,
    u,
    v,
)

a_c, a_d = sympy.symbols("A_C A_D", positive=True)
K = alpha * (alpha + 1)


def require_symmetry(mirror: Any) -> None:
    """Prove that a symmetric C has the same integrand, and so the same A_C, at t and `mirror`."""
    example = 1 / reciprocal(FGM.subs(theta, 1))
    require_identity(example, example.subs(t, mirror), INSIDE)
    any_function = sympy.Function("C")
    symmetric = (any_function(u, v) + any_function(v, u)).subs(RAY)
    require_identity(symmetric, symmetric.subs(t, mirror), INSIDE)
    for end in (0, 1):
        require_identity(example.subs(t, end), example.subs(t, mirror.subs(t, end)))
        require_identity(symmetric.subs(t, end), symmetric.subs(t, mirror.subs(t, end)))


def require_extreme_values_fixed() -> None:
    """Prove that A_C = A for the extreme-value copula of any A."""
    require_identity(1 / integral(on_ray(EXTREME_VALUE)), PICKANDS(t))


@claim(
    "SA-Thm-4.2",
    "A_C = 1/∫₀¹ C(x^(1-t), x^t) dx/x lies between max(t, 1-t) and 1 if C is PQD; it is symmetric "
    "if C is; it is A for an extreme-value C; it reverses order; and θC + (1-θ)D has "
    "A_C·A_D/(θA_D + (1-θ)A_C).",
    leans_on=(
        "a PQD copula has uv ≤ C ≤ min(u, v)",
        "the integral is linear and monotone in C, which gives the bounds, the order and the "
        "mixture",
    ),
)
def basic_properties(
    scope: Scope, mixture: Any = a_c * a_d / (theta * a_d + (1 - theta) * a_c)
) -> Evidence:
    # uv ≤ C ≤ u, v, so the order reversal below puts A_C between these three.
    for bound, value in ((PRODUCT, 1), (u, 1 - t), (v, t)):
        require_identity(1 / reciprocal(bound), value)
    require_symmetry(1 - t)
    require_extreme_values_fixed()
    excess = sympy.Symbol("excess", nonnegative=True)  # the integral of D - C ≥ 0
    require_nonnegative(a_c - 1 / (1 / a_c + excess))
    require_identity(1 / (theta / a_c + (1 - theta) / a_d), mixture, {theta: between(0, 1)})
    require_transform(sympy.Min(u, v), sympy.Max(t, 1 - t), convex=True)
    parts, weight = (LOPSIDED, FGM.subs(theta, 1)), sympy.Rational(1, 3)
    values = {a_c: 1 / reciprocal(parts[0]), a_d: 1 / reciprocal(parts[1]), theta: weight}
    mixed = BivariateCopula.mixture(parts, (weight, 1 - weight))
    require_transform(mixed, mixture.subs(values), convex=True)
    return partial(
        "uv, u and v integrate to 1, 1/(1-t) and 1/t; with C and A unknown functions, a symmetric "
        "C has one integrand at t and 1-t, and an extreme-value C is exp(-yA(t)) on the ray"
    )


@claim(
    "SA-Ex-4.1a",
    "The FGM copula has A_C = (2t²-2t-4)/(2t²-2t-4 + (3t²-3t)θ).",
)
def fgm_closed_form(
    scope: Scope,
    formula: Any = (2 * t**2 - 2 * t - 4) / (2 * t**2 - 2 * t - 4 + (3 * t**2 - 3 * t) * theta),
) -> Evidence:
    require_identity(1 / reciprocal(FGM), formula, INSIDE)
    for end in (0, 1):
        require_identity(1 / integral(FGM.subs(RAY).subs(t, end)), formula.subs(t, end))
    require_transform("fgm(-1)", formula.subs(theta, -1), convex=False)
    return proved("integrated term by term, with t and θ symbols")


@claim(
    "SA-Ex-4.1b",
    "For α ≥ 1 and 0 ≤ θ ≤ 1, uv + θ(uv)^α(1-u)(1-v) is a copula, and its A_C is the Pickands "
    "function K(K+s)/(K(K+s) + (2α+1)θs), where K = α(α+1) and s = t(1-t).",
    leans_on=(
        "φ′ is at least -u^α, and is greatest where φ″ changes sign, so |φ′| ≤ 1",
        DENSITY,
    ),
)
def generalised_fgm(
    scope: Scope, formula: Any = K * (K + s) / (K * (K + s) + (2 * alpha + 1) * theta * s)
) -> Evidence:
    bump = u**alpha * (1 - u)
    copula = u * v + theta * bump * bump.subs(u, v)
    require_identity(1 / reciprocal(copula), formula, INSIDE | {theta: between(0, 1)})

    require_margins(copula)
    slope = bump.diff(u)
    require_identity(copula.diff(u, v), 1 + theta * slope * slope.subs(u, v))
    # The slope is at least -u^α ≥ -1, and greatest at `peak`, where it is peak^(α-1) ≤ 1.
    require_identity(slope + u**alpha, alpha * u ** (alpha - 1) * (1 - u))
    peak = (alpha - 1) / (alpha + 1)
    require_identity(slope.diff(u), K * u ** (alpha - 2) * (peak - u))
    require_identity(sympy.simplify(slope / u ** (alpha - 1)).subs(u, peak), 1)
    require_nonnegative(peak * (1 - peak), INSIDE)

    require_pickands(formula, "alpha >= 1 and 0 <= theta <= 1")
    require_transform("generalised-fgm(1, 2)", formula.subs({theta: 1, alpha: 2}), convex=True)
    middle = formula.subs({alpha: 2, theta: 1, t: HALF})
    return partial(
        "with α and θ symbols: the density is 1 + θφ′(u)φ′(v), where φ = u^α(1-u) has |φ′| ≤ 1; "
        "the integral in closed form; it is a Pickands function for all α and θ. "
        f"α = 2, θ = 1 gives A_C(1/2) = {middle}"
    )
