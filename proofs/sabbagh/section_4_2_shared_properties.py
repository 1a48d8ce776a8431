"""Section 4.2: what A_C shares with a Pickands function, and its derivative."""

from typing import Any

import sympy
from sympy import Rational, log

from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative

from .library import require_tangents
from .section_4_tools import (
    EXAMPLES,
    EXTREME_VALUE,
    FGM,
    HALF,
    INSIDE,
    LOPSIDED,
    PICKANDS,
    RAY,
    between,
    g_and_k,
    integral,
    on_ray,
    reciprocal,
    t,
    u,
    v,
    y,
)

c, d, f, a, slope, g, k = sympy.symbols("c d f A slope g k", real=True)
u_c1, v_c2 = sympy.symbols("uC1 vC2", real=True)
DIFFERENTIATION = (
    "the chain rule holds for a copula almost everywhere (Rademacher's theorem)",
    "1/A_C may be differentiated under the integral sign",
)


def along_ray(variable: Any) -> Any:
    """Return the derivative of any C on the ray, by the chain rule, in terms of uC₁ and vC₂."""
    return u_c1 * log(RAY[u]).diff(variable) + v_c2 * log(RAY[v]).diff(variable)


def require_monotone_examples(falling: Any, rising: Any) -> None:
    """Prove that A_C/`falling` falls and A_C/`rising` rises for some polynomial copulas."""
    for copula in EXAMPLES:
        require_nonnegative(sympy.factor((falling * reciprocal(copula)).diff(t)), INSIDE)
        require_nonnegative(sympy.factor(-(rising * reciprocal(copula)).diff(t)), INSIDE)


@claim(
    "SA-Thm-4.3",
    "For any copula, A_C(t)/t does not rise and A_C(t)/(1-t) does not fall; so A_C(1/2) = 1/2 "
    "forces A_C = max(t, 1-t).",
    leans_on=(
        "a copula rises in each variable, so its integral along rising points rises",
        "a monotone ratio that is 1 at both ends of an interval is 1 throughout",
    ),
)
def monotone_ratios(scope: Scope, falling: Any = t, rising: Any = 1 - t) -> Evidence:
    require_monotone_examples(falling, rising)
    for divisor, direction, end in ((falling, 1, 1), (rising, -1, 0)):
        # divisor·f is the integral of C along the ray with y/divisor in place of y.
        for coordinate in RAY.values():
            rescaled = log(coordinate).subs(y, y / divisor)
            require_nonnegative(direction * rescaled.diff(t), INSIDE)
        # At an end C is one of its margins. The ratio is 1 there and at 1/2, hence in between.
        require_identity((divisor * reciprocal(v if end else u)).subs(t, end), 1)
        require_identity(HALF / divisor.subs(t, HALF), 1)
    return partial(
        "after rescaling y, t/A_C integrates C at points that rise with t, and (1-t)/A_C at "
        "points that fall; if A_C(1/2) = 1/2, each ratio is 1 at both ends of a half of [0, 1]"
    )


@claim(
    "SA-Thm-4.4",
    "For a PQD copula, A_C is Lipschitz on [c, d] ⊂ (0, 1) with constant 1/c² + 1/(1-d)².",
    leans_on=(
        "|C(u, v) - C(u′, v′)| ≤ |u - u′| + |v - v′|, which is SA-Thm-2.1, may be integrated "
        "along the ray",
        "a PQD copula has 1/A_C ≥ 1, which is SA-Thm-4.2",
        "a bound on a derivative is a Lipschitz constant",
    ),
)
def lipschitz(scope: Scope, constant: Any = 1 / c**2 + 1 / (1 - d) ** 2) -> Evidence:
    third = Rational(1, 3)
    # On [1/3, 2/3], min(u, v, (u²+v²)/2) is its last term: see SA-Sec-4.6-Cstar.
    steep = (1 / reciprocal((u**2 + v**2) / 2)).diff(t).subs(t, third)
    allowed = sympy.sympify(constant, strict=True).subs({c: third, d: HALF})
    require(
        steep <= allowed, f"min(u, v, (u²+v²)/2) has slope {steep} > {allowed} right of t = 1/3"
    )

    # As t grows, u rises and v falls, so |Δu| + |Δv| integrates to the increase of `variation`.
    require_nonnegative(log(RAY[u]).diff(t))
    require_nonnegative(-log(RAY[v]).diff(t))
    variation = reciprocal(u) - reciprocal(v)
    inside = INSIDE[t]
    where = {t: inside, c: between(0, inside), d: between(inside, 1)}
    require_nonnegative(constant - variation.diff(t), where)
    # PQD gives f ≥ 1, where 1/f shrinks distances.
    require_nonnegative(1 + (1 / f).diff(f), {f: 1 + sympy.Dummy(nonnegative=True)})
    return partial(
        "|ΔA_C| ≤ |Δf| ≤ Δ(1/(1-t) - 1/t), whose slope is at most the constant for c < t < d, "
        "by nonnegative coefficients"
    )


@claim(
    "SA-Thm-4.5",
    "Almost everywhere -A_C′ = g_C - k_C, where g_C and k_C are the integrals over x > 0 of x·uC₁ "
    "and x·vC₂ at u = exp(-x(1-t)/A_C), v = exp(-xt/A_C).",
    leans_on=(*DIFFERENTIATION,),
)
def derivative(scope: Scope, formula: Any = g - k) -> Evidence:
    for copula in (LOPSIDED, FGM):
        values = dict(zip((g, k), g_and_k(copula), strict=True))
        require_identity(-(1 / reciprocal(copula)).diff(t), formula.subs(values), INSIDE)
    # -A′ = f′/f², and y = x·f turns dy into f·dx: compare the integrands in x.
    x = sympy.Symbol("x", positive=True)
    integrand = along_ray(t).subs(y, x * f) * f / f**2
    require_identity(integrand, formula.subs({g: x * u_c1, k: x * v_c2}))
    require_tangents(LOPSIDED, *g_and_k(LOPSIDED))
    return partial(
        "the chain rule with C₁ and C₂ unknown gives the same integrand on both sides; both sides "
        "also agree in closed form for FGM and for uv + u²v(1-u)(1-v)"
    )


@claim(
    "SA-Ex-4.2",
    "An extreme-value copula has uC₁/C = g_C = A - tA′ and vC₂/C = k_C = A + (1-t)A′, at "
    "t = ln v/ln uv in (0, 1), wherever A′ exists.",
)
def extreme_value_partials(
    scope: Scope, first: Any = a - t * slope, second: Any = a + (1 - t) * slope
) -> Evidence:
    f = integral(on_ray(EXTREME_VALUE))
    for w, formula in ((u, first), (v, second)):
        ratio = w * EXTREME_VALUE.diff(w) / EXTREME_VALUE
        # The only derivative in it is that of A, at the angle.
        ratio = on_ray(ratio.replace(sympy.Subs, lambda *_: slope))
        moment = integral(y * ratio * on_ray(EXTREME_VALUE))
        for value in (ratio, moment / f**2):
            require_identity(value.subs(PICKANDS(t), a), formula, INSIDE)
    gumbel = sympy.cbrt(t**3 + (1 - t) ** 3)
    values = {a: gumbel, slope: gumbel.diff(t)}
    require_tangents("gumbel(3)", first.subs(values), second.subs(values))
    return proved("with A an unknown function, C is differentiated and g_C and k_C integrated")
