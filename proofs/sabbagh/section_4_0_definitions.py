"""The opening of Chapter 4: the CFG transform, and the two transforms of the FGM copula."""

from typing import Any

import sympy
from sympy import exp, log

from polypick.models.families import FGMCFG, FGMPickands
from polypick.proofs.claims import Evidence, Scope, claim, proved, require
from polypick.proofs.closed_forms import require_pickands
from polypick.proofs.identities import require_identity

from .library import NEAR, require_transform, require_values
from .section_4_tools import (
    EXTREME_VALUE,
    FGM,
    HALF,
    PICKANDS,
    cfg_integral_of_power,
    log_cfg,
    on_ray,
    reciprocal,
    s,
    t,
    theta,
    y,
)

FGM_PICKANDS = (4 + 2 * s) / (4 + (2 + 3 * theta) * s)
FGM_CFG = (2 / (2 + s)) ** theta


@claim(
    "SA-Def-CFG",
    "With I = ∫₀¹ [C(x^(1-t), x^t) - 1(x > 1/e)] dx/(x ln x), exp(-γ + I) is the Pickands "
    "function of any extreme-value copula C.",
)
def cfg_definition(scope: Scope, sign: int = 1) -> Evidence:
    a = sympy.Symbol("A", positive=True)
    require_identity(on_ray(EXTREME_VALUE), exp(-y * PICKANDS(t)))
    value = sympy.simplify(exp(-sympy.EulerGamma + sign * cfg_integral_of_power()(a)))
    independent = value.subs(a, 1)
    require(independent == 1, f"C = uv gives {independent} = {independent.evalf(9)}, not 1")
    require_identity(value, a)
    require_transform(
        "marshall-olkin(1/2, 1/3)", sympy.Max(1 - (1 - t) / 2, 1 - t / 3), convex=True, kind="cfg"
    )
    return proved(
        "C(x^(1-t), x^t) = x^A, and integration by parts gives I = γ + ln A for any A > 0"
    )


cfg_definition_printed = cfg_definition.as_printed(
    "SA-Def-CFG-printed",
    "With I = ∫₀¹ [C(x^(1-t), x^t) - 1(x > 1/e)] dx/(x ln x), exp(-γ - I) is the Pickands "
    "function of any extreme-value copula C.",
    sign=-1,
).rated(
    "typographical",
    "The sign of Theorem 2.10, copied. The limit in Theorem 4.1 has the right one.",
    same_slip_as="SA-Thm-2.10-printed",
)


@claim(
    "SA-Sec-4-FGM",
    "For the FGM copula with 0 ≤ θ ≤ 1 and s = t(1-t), A_C^P = (4+2s)/(4+(2+3θ)s) and "
    "A_C^CFG = (2/(2+s))^θ are Pickands functions.",
)
def fgm_transforms(scope: Scope, thetas: tuple[Any, Any] = (0, 1)) -> Evidence:
    pickands, cfg = 1 / reciprocal(FGM), log_cfg(FGM)
    require_identity(pickands, FGM_PICKANDS)
    require_identity(cfg.diff(t), log(FGM_CFG).diff(t))
    require_identity(cfg.subs(t, 0), 0)
    for end in thetas:
        p, c = (a.subs({theta: end, t: HALF}) for a in (pickands, exp(cfg)))
        c = sympy.simplify(c)
        require(max(p, c) <= 1, f"θ = {end}, t = 1/2: A_C^P = {p} and A_C^CFG = {c}, above 1")
    for A in (FGM_PICKANDS, FGM_CFG):
        require_pickands(A, f"{thetas[0]} <= theta <= {thetas[1]}")
    for value in (1, NEAR, -NEAR):
        copula, convex = FGM.subs(theta, value), bool(value >= 0)
        require_transform(copula, pickands.subs(theta, value), convex=convex)
        require_transform(copula, exp(cfg).subs(theta, value), convex=convex, kind="cfg")
    require_values("fgm-p", FGMPickands(HALF), pickands.subs(theta, HALF))
    require_values("fgm-cfg", FGMCFG(HALF), exp(cfg).subs(theta, HALF))
    return proved(
        "both integrals in closed form with θ a symbol; A(0) = A(1) = 1, and A″ ≥ 0, "
        "A′(0) ≥ -1, A′(1) ≤ 1 for every θ in the range"
    )


fgm_transforms_printed = fgm_transforms.as_printed(
    "SA-Sec-4-FGM-printed",
    "As we read it, A_C^P and A_C^CFG are Pickands functions for every FGM copula, -1 ≤ θ ≤ 1.",
    thetas=(-1, 1),
).rated(
    "possible-misreading",
    "The sentence gives no range for θ. It follows Theorem 4.1, which assumes LTD, and for FGM "
    "that means θ ≥ 0, where the statement is true.",
)
