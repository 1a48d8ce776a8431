"""Sections 3.4 and 3.5: tail behaviour, and the dependence of extreme-value copulas.

LTD is left-tail decreasing, RTI right-tail increasing, and SI stochastically increasing.
"""

from itertools import product
from typing import Any

import sympy
from scipy.integrate import quad
from sympy import Rational, exp, integrate, limit, log

from polypick.models.families import CuadrasAuge, Logistic
from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .background import (
    A2,
    FGM,
    HALF,
    PI,
    SMOOTH_DENSITY,
    STEPS,
    A,
    AnyCopula,
    M,
    Q,
    W,
    at,
    closed_steps,
    d_dt,
    extreme_value_density,
    over_y,
    p,
    q,
    require_close,
    require_copula,
    s,
    t,
    theta,
    u,
    v,
    w,
    x,
    y,
)
from .library import NEAR, require_properties, require_tails

GUMBEL_3 = (t**3 + (1 - t) ** 3) ** Rational(1, 3)


def _left_tail(copula: Any) -> Any:
    """Return P(V ≤ v | U ≤ u), which falls in u under LTD."""
    return copula / u


def _right_tail(copula: Any) -> Any:
    """Return P(V > v | U > u), which rises in u under RTI."""
    return (1 - u - v + copula) / (1 - u)


def _dented(depth: Any) -> Any:
    """Return a copula that is SI up to the depth 2, and LTD and RTI up to the depth 3."""
    return PI + u * (1 - u) * (1 - depth * u * (1 - u)) * v * (1 - v)


@claim(
    "SA-Thm-3.10",
    "LTD means that C/u falls in u, that is C₁ ≤ C/u; RTI means that (v - C)/(1-u) falls in u, "
    "that is C₁ ≥ (v - C)/(1-u), almost everywhere.",
    leans_on=(
        "a Lipschitz function is monotone exactly when its derivative has that sign almost "
        "everywhere",
    ),
)
def tail_tests(scope: Scope, denominator: Any = 1 - u) -> Evidence:
    slope, bound = (at(side, Rational(1, 4), HALF) for side in (PI.diff(u), (v - PI) / denominator))
    require(slope >= bound, f"independence is RTI, but at (1/4, 1/2), C₁ = {slope} < {bound}")
    C, C1 = sympy.symbols("C C₁", real=True)

    def d_du(value: Any) -> Any:
        return value.diff(u) + C1 * value.diff(C)

    require_identity(u * d_du(_left_tail(C)), C1 - C / u)
    require_identity(1 - _right_tail(C), (v - C) / (1 - u))
    require_identity((1 - u) * d_du(_right_tail(C)), C1 - (v - C) / denominator)
    for depth in (3, 3 + 3 * NEAR):
        require_properties(_dented(depth), pqd=True, ltd=depth == 3, rti=depth == 3)
    return partial("the derivatives in u of both conditional probabilities, for a generic C")


tail_tests_printed = tail_tests.as_printed(
    "SA-Thm-3.10b-printed",
    "As we read part (b), RTI means C₁ ≥ (v - C)/(1-v).",
    denominator=1 - v,
).rated(
    "possible-misreading",
    "One letter, v for u, in a line from which our copy has also lost its minus signs. The same "
    "line has 1 - u in the ratio, and part (d) is right.",
)


@claim("SA-Rem-3.2", "Neither of LTD and RTI implies the other.")
def tails_differ(scope: Scope, bump: Any = u * (1 - u) ** 2) -> Evidence:
    ltd, rti = (PI + phi * v * (1 - v) for phi in (bump, bump.subs(u, 1 - u)))
    require_copula(ltd)
    require_copula(rti)

    def rise(probability: Any, low: Any, high: Any, level: Any) -> Any:
        return sympy.factor(at(probability, high, level) - at(probability, low, level))

    for (low, high), level in product(closed_steps(), (p / (1 + p), 1)):
        where = {x: low, y: high, v: level}
        require_nonnegative(-rise(_left_tail(ltd), x, y, v), where)
        require_nonnegative(rise(_right_tail(rti), x, y, v), where)
    require_positive(-rise(_right_tail(ltd), HALF, Rational(3, 4), HALF))
    require_positive(rise(_left_tail(rti), Rational(1, 4), HALF, HALF))
    require_properties(ltd, ltd=True, rti=False)
    require_properties(rti, ltd=False, rti=True)
    return proved("uv + φ(u)v(1-v) is a copula, LTD only for φ = u(1-u)², RTI only for φ = u²(1-u)")


@claim(
    "SA-Thm-3.11",
    "SI means that C is concave in u, and it implies LTD and RTI.",
    leans_on=(
        "P(V > v | U = u) is 1 - ∂C/∂u, which is SA-Thm-2.1",
        "a Lipschitz function is concave exactly when its derivative falls",
    ),
)
def stochastic_increase(scope: Scope, bend: int = -1) -> Evidence:
    # P(V > v | U = u) is 1 - C₁. Take any 0 < a < b < 1, and C's mean slopes on the three parts.
    a, b = STEPS
    first = sympy.Symbol("slope", real=True)
    at_a = first * a
    at_b = at_a + (first + bend * p) * (b - a)
    at_1 = at_b + (first + bend * (p + q)) * (1 - b)
    require_nonnegative(at_a / a - at_b / b)
    require_nonnegative((at_1 - at_a) / (1 - a) - (at_1 - at_b) / (1 - b))
    for depth in (2, 2 + 2 * NEAR):
        require_properties(_dented(depth), si=depth == 2, ltd=True, rti=True)
    return partial("falling mean slopes between 0 < a < b < 1 make C/u and (v - C)/(1-u) fall")


def _tail_coefficients(diagonal: Any) -> tuple[Any, Any]:
    """Return λ_L and λ_U."""
    diagonal = diagonal.rewrite(sympy.Abs)
    upper = (1 - diagonal.subs(t, 1 - q)) / q
    return limit(sympy.powsimp(sympy.expand(diagonal / t)), t, 0), 2 - limit(upper, q, 0)


@claim(
    "SA-Thm-3.12",
    "λ_L = lim δ(t)/t at 0 and λ_U = 2 - lim (1 - δ(t))/(1-t) at 1; both are 1 for M, and 0 for "
    "independence, W and FGM.",
)
def tail_coefficients(scope: Scope, constant: Any = 2) -> Evidence:
    # λ_L is that limit by definition. For λ_U the two cuts are at one place, so their gap is 0.
    C = AnyCopula()
    exceeds, tail = C.mass[3, 3] - (C.u[2] - C.v[2]), C.total - C.u[2]
    require_identity(exceeds / tail, constant - (C.total - C(2, 2)) / tail)
    for copula, value in ((M, 1), (PI, 0), (W, 0), (FGM, 0)):
        for coefficient in _tail_coefficients(at(copula, t, t)):
            require_identity(coefficient, value)
        require_tails(copula.subs(theta, 1), value, value)
    return proved("P(V > t | U > t) from the cell masses of any copula, and the eight limits")


@claim(
    "SA-Thm-3.13",
    "An extreme-value copula has τ = ∫t(1-t)/A dA′ and ρ = 12∫(1+A)⁻² - 3.",
    leans_on=(
        SMOOTH_DENSITY,
        "τ = 4∫C dC - 1 and ρ = 12∬C - 3 may be integrated ray by ray (Fubini)",
        "τ, ρ and both integrals are continuous in A, and smooth A are dense",
    ),
)
def extreme_value_measures(
    scope: Scope, tau: Any = s * A2 / A, rho: Any = (1 + A) ** -2
) -> Evidence:
    # Q runs from 0 to 1, so its derivative accounts for the 1 in τ = 4∫C dC - 1.
    require_identity(4 * over_y(exp(-y * A) * extreme_value_density()), d_dt(Q) + tau)
    require_identity(Q.subs(t, 1) - Q.subs(t, 0), 1)
    area = sympy.Matrix([exp(-y * (1 - t)), exp(-y * t)]).jacobian([y, t]).det()
    require_identity(over_y(exp(-y * A) * area), rho)

    gumbel = {A: GUMBEL_3, A2: GUMBEL_3.diff(t, 2)}
    for name, integrand, value in (("τ", tau, 2 / 3), ("ρ", 12 * rho - 3, 0.848834824)):
        integral = quad(sympy.lambdify(t, integrand.subs(gumbel)), 0, 1)[0]
        require_close(f"{name} of Gumbel(3)", integral, value)
    # Cuadras–Augé is 1 - wt up to 1/2, where its slope jumps by 2w.
    require_identity(tau.subs({t: HALF, A: 1 - w / 2, A2: 2 * w}), w / (2 - w))
    primitive = integrate(rho, A)
    half = (primitive.subs(A, 1) - primitive.subs(A, 1 - w / 2)) / w
    require_identity(24 * half - 3, 3 * w / (4 - w))
    for model, *values in (
        (Logistic(theta=3), 2 / 3, 0.848834824),
        (CuadrasAuge(HALF), 1 / 3, 3 / 7),
    ):
        require_close(f"the library's τ of {model!r}", model.kendall_tau(), values[0])
        require_close(f"the library's ρ of {model!r}", model.spearman_rho(), values[1])
    return partial(
        "∫C dC and ∬C integrated along rays, for a generic smooth A; Gumbel(3) gives 2/3 and "
        "0.848834824, and Cuadras–Augé θ/(2-θ) and 3θ/(4-θ)"
    )


@claim(
    "SA-Sec-3.5-tails",
    "An extreme-value copula has λ_U = 2 - 2A(1/2), and λ_L = 0 unless it is M, when λ_L = 1.",
    leans_on=(
        "if A(1/2) = 1/2, convexity puts A below two chords that lie on max(t, 1-t), so the "
        "copula is M",
    ),
)
def extreme_value_tails(
    scope: Scope, lower: Any = sympy.S.Zero, upper: Any = 2 - 2 * A
) -> Evidence:
    for name, middle in (("Gumbel(3)", GUMBEL_3.subs(t, HALF)), ("A(1/2) = 1/2 + x", HALF + x)):
        found = _tail_coefficients(t ** (2 * middle))
        stated = lower.subs(A, middle), upper.subs(A, middle)
        require(
            all(sympy.expand(a - b) == 0 for a, b in zip(found, stated, strict=True)),
            f"for {name}, (λ_L, λ_U) is {found}, but the statement gives {stated}",
        )
    # On the diagonal, C_A = exp(ln(uv)·A) reads A at 1/2.
    require_identity(at(log(v) / (log(u) + log(v)), t, t), HALF)
    require_identity(at((log(u) + log(v)) * A, t, t), 2 * A * log(t))
    # If A(1/2) = 1/2, both chords lie on the lower bound max(t, 1-t), so the copula is M.
    for end, bound in ((0, 1 - t), (1, t)):
        require_identity(1 + (HALF - 1) * (t - end) / (HALF - end), bound)
    require(_tail_coefficients(t) == (1, 1), "the tail coefficients of M are not 1")
    require_tails("gumbel(3)", lower, upper.subs(A, GUMBEL_3.subs(t, HALF)))
    require_tails("cuadras-auge(0.991)", lower, upper.subs(A, (1 + NEAR) / 2))
    require_tails("cuadras-auge(1)", 1, 1)
    return partial("limits of the diagonal t^(2A(1/2)), for every A(1/2) > 1/2 and for M")


extreme_value_tails_printed = extreme_value_tails.as_printed(
    "SA-Sec-3.5-tails-printed",
    "An extreme-value copula has λ_L = 2 - 2A(1/2), and λ_U = 0 unless it is M.",
    lower=2 - 2 * A,
    upper=sympy.S.Zero,
).rated(
    "typographical",
    "The subscripts L and U are exchanged in all three places, and both formulas are otherwise "
    "right.",
)
