"""Sections 3.4 and 3.5: tail behaviour, and the dependence of extreme-value copulas.

LTD is left-tail decreasing, RTI right-tail increasing, and SI stochastically increasing.
"""

from typing import Any

import sympy
from scipy.integrate import quad
from sympy import Rational, exp, integrate, limit, log

from polypick.proofs.claims import Evidence, Scope, claim, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .background import (
    A2,
    FGM,
    HALF,
    PI,
    A,
    AnyCopula,
    Q,
    at,
    d_dt,
    extreme_value_density,
    inside,
    over_y,
    p,
    q,
    require_close,
    s,
    t,
    theta,
    u,
    v,
    w,
    x,
    y,
)

GUMBEL_3 = (t**3 + (1 - t) ** 3) ** Rational(1, 3)


def _left_tail(copula: Any) -> Any:
    """Return P(V ≤ v | U ≤ u), which falls in u under LTD."""
    return copula / u


def _right_tail(copula: Any) -> Any:
    """Return P(V > v | U > u), which rises in u under RTI."""
    return (1 - u - v + copula) / (1 - u)


@claim(
    "SA-Thm-3.10",
    "LTD means that C/u falls in u, that is C₁ ≤ C/u; RTI means that (v - C)/(1-u) falls in u, "
    "that is C₁ ≥ (v - C)/(1-u), almost everywhere.",
    leans_on=("a Lipschitz function is the integral of its derivative",),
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
    return proved("the derivatives in u of both conditional probabilities, for a generic C")


tail_tests_printed = tail_tests.as_printed(
    "SA-Thm-3.10b-printed",
    "RTI means C₁ ≥ (v - C)/(1-v). This may be only a scanning fault.",
    denominator=1 - v,
)


@claim("SA-Rem-3.2", "Neither of LTD and RTI implies the other.")
def tails_differ(scope: Scope, bump: Any = u * (1 - u) ** 2) -> Evidence:
    ltd, rti = (PI + phi * v * (1 - v) for phi in (bump, bump.subs(u, 1 - u)))
    for C in (ltd, rti):
        require_nonnegative(C.diff(u, v), inside(u, v))
        for point in ((0, v), (1, v), (u, 0), (u, 1)):
            require_identity(at(C, *point), at(PI, *point))
    require_nonnegative(-_left_tail(ltd).diff(u), inside(u, v))
    require_positive(at(-_right_tail(ltd).diff(u), Rational(3, 4), HALF))
    require_nonnegative(_right_tail(rti).diff(u), inside(u, v))
    require_positive(at(_left_tail(rti).diff(u), Rational(1, 4), HALF))
    return proved("uv + φ(u)v(1-v) is a copula, LTD only for φ = u(1-u)², RTI only for φ = u²(1-u)")


@claim(
    "SA-Thm-3.11",
    "SI means that C is concave in u, and it implies LTD and RTI.",
    leans_on=("a Lipschitz function is concave exactly when its derivative falls",),
)
def stochastic_increase(scope: Scope, bend: int = -1) -> Evidence:
    # P(V > v | U = u) is 1 - C₁. Take any 0 < a < b < 1, and C's mean slopes on the three parts.
    a, b = x / (1 + x + y), (x + y) / (1 + x + y)
    first = sympy.Symbol("slope", real=True)
    at_a = first * a
    at_b = at_a + (first + bend * p) * (b - a)
    at_1 = at_b + (first + bend * (p + q)) * (1 - b)
    require_nonnegative(at_a / a - at_b / b)
    require_nonnegative((at_1 - at_a) / (1 - a) - (at_1 - at_b) / (1 - b))
    require_identity(FGM.diff(u, 2), -2 * theta * v * (1 - v))
    return proved("falling mean slopes between 0 < a < b < 1 make C/u and (v - C)/(1-u) fall")


def _tail_coefficients(near_0: Any, near_1: Any) -> tuple[Any, Any]:
    """Return λ_L and λ_U from the diagonal near each end; it is 0 at 0 and smooth at 1."""
    return limit(sympy.powsimp(sympy.expand(near_0 / t)), t, 0), 2 - near_1.diff(t).subs(t, 1)


@claim(
    "SA-Thm-3.12",
    "λ_L = lim δ(t)/t at 0 and λ_U = 2 - lim (1 - δ(t))/(1-t) at 1; both are 1 for M, and 0 for "
    "independence, W and FGM.",
)
def tail_coefficients(scope: Scope, constant: int = 2) -> Evidence:
    # Averaging a copula with its transpose keeps the masses of both corner squares.
    C = AnyCopula(symmetric=True)
    require_identity(C.mass[1, 1] / sum(C.mass[1, j] for j in (1, 2, 3)), C(1, 1) / C.u[1])
    exceeds = C.mass[3, 3] / sum(C.mass[3, j] for j in (1, 2, 3))
    require_identity(exceeds, constant - (C.total - C(2, 2)) / (C.total - C.u[2]))
    fgm = at(FGM, t, t)
    for near_0, near_1, value in ((t, t, 1), (t**2, t**2, 0), (0 * t, 2 * t - 1, 0), (fgm, fgm, 0)):
        for coefficient in _tail_coefficients(near_0, near_1):
            require_identity(coefficient, value)
    return proved("both conditional probabilities, from the cell masses of any copula")


@claim(
    "SA-Thm-3.13",
    "An extreme-value copula has τ = ∫t(1-t)/A dA′ and ρ = 12∫(1+A)⁻² - 3.",
    leans_on=("τ, ρ and both integrals are continuous in A, and smooth A are dense",),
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
    return proved(
        "∫C dC and ∬C integrated along rays, for a generic smooth A; Gumbel(3) gives 2/3 and "
        "0.848834824, and Cuadras–Augé θ/(2-θ) and 3θ/(4-θ)"
    )


@claim(
    "SA-Sec-3.5-tails",
    "An extreme-value copula has λ_U = 2 - 2A(1/2), and λ_L = 0 unless it is M, when λ_L = 1.",
    leans_on=("a convex function lies below its chords",),
)
def extreme_value_tails(
    scope: Scope, lower: Any = sympy.S.Zero, upper: Any = 2 - 2 * A
) -> Evidence:
    for name, middle in (("Gumbel(3)", GUMBEL_3.subs(t, HALF)), ("A(1/2) = 1/2 + x", HALF + x)):
        diagonal = t ** (2 * middle)
        found = _tail_coefficients(diagonal, diagonal)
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
    require(_tail_coefficients(t, t) == (1, 1), "the tail coefficients of M are not 1")
    return proved("limits of the diagonal t^(2A(1/2)), for every A(1/2) > 1/2 and for M")


extreme_value_tails_printed = extreme_value_tails.as_printed(
    "SA-Sec-3.5-tails-printed",
    "An extreme-value copula has λ_L = 2 - 2A(1/2), and λ_U = 0 unless it is M.",
    lower=2 - 2 * A,
    upper=sympy.S.Zero,
)
