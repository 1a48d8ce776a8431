"""Section 2.4: extreme-value copulas and their Pickands functions."""

import math
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

import sympy
from sympy import Eq, Max, Min, Piecewise, Rational, erf, exp, log, sqrt

from polypick.checking import check
from polypick.models.families import CuadrasAuge, Galambos, HuslerReiss, Logistic
from polypick.models.multivariate.spectral import SpectralPickands
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, proved, require
from polypick.proofs.closed_forms import require_pickands
from polypick.proofs.identities import require_identity, require_nonnegative

from .background import (
    A1,
    A2,
    FGM,
    HALF,
    PI,
    SMOOTH_DENSITY,
    A,
    Q,
    T,
    W,
    at,
    d_dt,
    extreme_value_density,
    inside,
    over_y,
    p,
    q,
    s,
    t,
    theta,
    u,
    v,
    w,
    x,
    y,
)
from .library import NEAR, require_membership, require_values, require_verdict

TANGENT_ENDS = (A - t * A1) * (A + (1 - t) * A1)
JOINT_LAW = (w - w * log(w)) * (Q - T) + w * T
ATOMS = ((2, ("1/2", "1/4", "1/4")), ("1/2", (0, 1, 0)), ("1/2", (0, 0, 1)))


@claim(
    "SA-Thm-2.5",
    "The limit of C(u^(1/n), v^(1/n))^n is a max-stable copula, and W is not max-stable.",
)
def max_stability(scope: Scope, attractor_of_fgm: Any = PI) -> Evidence:
    n = sympy.Symbol("n", positive=True, integer=True)
    # The smooth pieces are those that hold near (1, 1), for u ≤ v.
    cases = ((FGM, attractor_of_fgm), (u + v - 1, PI), ((PI + u) / 2, u * sqrt(v)))
    for copula, attractor in cases:
        # With x = 1/n, the logarithm of the sequence is a difference quotient at x = 0.
        limit = exp(log(at(copula, u**x, v**x)).diff(x).subs(x, 0))
        require_identity(limit, attractor)
        require_identity(sympy.expand(at(limit, u ** (1 / n), v ** (1 / n)) ** n), limit)
    maxima = at(W, sqrt(HALF), sqrt(HALF)) ** 2
    require(maxima != at(W, HALF, HALF), "W is stable at (1/2, 1/2) for n = 2")
    return examples(
        "every FGM copula and W tend to uv, and (uv + M)/2 to √(uv·M); at (1/2, 1/2), W is 0 "
        f"but n = 2 gives {maxima}"
    )


@claim(
    "SA-Cor-2.1",
    "For a spectral measure μ on the simplex, B(x) = ∫max(ωᵢxᵢ)dμ is convex and lies between "
    "max(xᵢ) and 1.",
)
def spectral_function(scope: Scope, atoms: Any = ATOMS) -> Evidence:
    measure = [(Fraction(mass), [Fraction(c) for c in place]) for mass, place in atoms]
    # B is homogeneous, so whole points with sum 6 stand for sixths.
    grid = [point for point in product(range(7), repeat=3) if sum(point) == 6]

    def B(point: Any) -> Any:
        return sum(m * max(a * b for a, b in zip(c, point, strict=True)) for m, c in measure) / 6

    for point in grid:
        require(max(point) <= 6 * B(point) <= 6, f"B is {B(point)} at {point}/6")
    for first, second in combinations(grid, 2):
        middle = [Fraction(a + b, 2) for a, b in zip(first, second, strict=True)]
        require(2 * B(middle) <= B(first) + B(second), f"B bends down from {first}/6 to {second}/6")
    rows = [[mass * c for c in place] for mass, place in measure]
    require_membership(SpectralPickands, rows, [*rows, [NEAR, 0, 0]])
    model = SpectralPickands(rows)
    for point in grid:
        require_verdict(f"B at {point}/6", model([Fraction(c, 6) for c in point]), B(point))
    return examples("mass 2 at (1/2, 1/4, 1/4) and 1/2 at two vertices, on the grid of sixths")


@claim(
    "SA-Thm-2.7",
    "exp(ln(uv)·A(ln v/ln uv)) is a copula exactly when A is a Pickands function; its density "
    "has the sign of y(A - tA′)(A + (1-t)A′) + t(1-t)A″, with y = -ln uv.",
)
def copula_criterion(scope: Scope, sign: Any = y * TANGENT_ENDS + s * A2) -> Evidence:
    require_identity(extreme_value_density() * exp(y * A), sign)

    def sign_for(function: Any) -> Any:
        return sign.subs({A: function, A1: function.diff(t), A2: function.diff(t, 2)})

    for function in (1 - s, 1 - s / 2, 1 - s * (1 + t) / 2):
        require_nonnegative(sign_for(function), inside(t))
    for function, place in ((1 - t**3 + t**4, Rational(1, 4)), (1 + s, HALF)):
        value = sign_for(function).subs({t: place, y: Rational(1, 10)})
        require(value < 0, f"for A = {function} the density is positive at t = {place}, y = 1/10")
    value = sign_for(1 - 2 * s).subs({t: Rational(1, 10), y: 10})
    require(value < 0, "for A = 1 - 2t(1-t) the density is positive at t = 1/10, y = 10")
    # Each family leaves the Pickands functions at its bound: by a slope, or by a bend inside.
    for family, bound in ((1 - w * s, 1), (1 - s * (1 - w * s), 2)):
        for factor in (1, 1 + NEAR):
            function = sympy.expand(family.subs(w, bound * factor))
            require_verdict(f"A = {function}", check(function).pickands, factor == 1)
    function = 1 - s * (1 + t) / 2
    copula = PolynomialPickands(function).copula
    density = (sign_for(function) * exp(y * (1 - function)) / y).subs(y, 2)
    require_values("density", lambda z: copula.pdf(*map(math.exp, (2 * z - 2, -2 * z))), density)
    return examples(
        "the sign formula is proved for smooth A; three Pickands functions have a nonnegative "
        "density everywhere, and 1 - t³ + t⁴, 1 + t(1-t) and 1 - 2t(1-t) do not"
    )


@claim(
    "SA-Thm-2.8",
    "For a Pickands function, A/t falls and A/(1-t) rises; its copula has a density exactly when "
    "A′ is absolutely continuous.",
)
def ratios_and_density(scope: Scope, order: int = 1) -> Evidence:
    # At a < b, A(a) is at least a, and A(b) is under the chord from a to 1. Mirrored, A(1-t) is
    # a Pickands function too, which gives the second ratio.
    a, b = x / (1 + x + y), (x + y) / (1 + x + y)
    under_chord = ((1 - b) * (a + p) + b - a) / (1 - a) - q
    require_nonnegative((a + p) / a - under_chord / b)
    require_identity(over_y(extreme_value_density()), d_dt(Q))
    for pieces in ((1 - 3 * t / 4 + t**2, (3 + t) / 4), (1 - t / 2, (1 + t) / 2), (1 - s, 1 - s)):
        laws = [Q.subs({A: piece, A1: piece.diff(t)}) for piece in pieces]
        spans = zip(laws, pairwise((0, HALF, 1)), strict=True)
        mass = sum(law.subs(t, high) - law.subs(t, low) for law, (low, high) in spans)
        sides = [[piece.diff(t, k).subs(t, HALF) for k in range(order + 1)] for piece in pieces]
        require(
            (mass == 1) == (sides[0] == sides[1]),
            f"for A = {pieces[0]} up to 1/2 and then {pieces[1]}, the density has mass {mass}, "
            f"and derivative {order} of A at 1/2 is {sides[0][-1]} on the left and "
            f"{sides[1][-1]} on the right",
        )
    kinked = PiecewiseLinearPickands([0, HALF, 1], [1, 1 - NEAR, 1])
    for model, smooth in ((kinked, False), (PolynomialPickands(1 - s), True)):
        require_verdict(f"whether {model!r} has a density", model.has_density, smooth)
    return examples(
        "both ratios are proved monotone for every Pickands function; the density's mass is "
        "computed for a kink, a jump of A″ and a smooth A"
    )


ratios_and_density_printed = ratios_and_density.as_printed(
    "SA-Thm-2.8f-printed",
    "An extreme-value copula has a density exactly when A is twice differentiable.",
    order=2,
).rated(
    "substantive",
    "Part (f) says this in words, so no lost symbol explains it. Twice differentiable almost "
    "everywhere would not mend it: every convex A is.",
)


@claim(
    "SA-Thm-2.9",
    "For smooth A, P(C(U,V) ≤ w, ln V/ln UV ≤ t) = (w - w ln w)(Q - T) + wT, where "
    "Q = t + t(1-t)A′/A and T = ∫₀ᵗ z(1-z)/A dA′.",
    leans_on=(
        SMOOTH_DENSITY,
        "a law that is 0 at t = 0 and at w = 0 is the integral of its mixed derivative",
    ),
)
def joint_law(scope: Scope, law: Any = JOINT_LAW) -> Evidence:
    # Under w = exp(-yA), |dy/dw| is 1/(wA).
    in_y = d_dt(law.diff(w)).subs(w, exp(-y * A))
    require_identity(in_y, sympy.expand(extreme_value_density() * exp(y * A) / A))
    require_identity(law.subs({t: 0, T: 0}), 0)
    require_identity(sympy.limit(law, w, 0), 0)
    return partial(
        "the mixed derivative is the density of C_A, and the law is 0 at t = 0 and w = 0"
    )


@claim(
    "SA-Cor-2.2",
    "For smooth A, C(U,V) has the law w - (1-τ)w ln w and ln V/ln UV the law Q; given the second, "
    "the first has the law pw + (1-p)(w - w ln w), with p = t(1-t)A″/(AQ′).",
    leans_on=(
        "SA-Thm-2.9, with what it assumes",
        "τ = T(1), which is SA-Thm-3.13",
        "a conditional law is the ratio of the derivatives in t of the joint law and of its margin",
    ),
)
def margins_of_joint_law(scope: Scope, weight: Any = None) -> Evidence:
    joint_law.run(scope)
    weight = s * A2 / (A * d_dt(Q)) if weight is None else weight
    require_identity(JOINT_LAW.subs(t, 1), w - (1 - T) * w * log(w))
    require_identity(JOINT_LAW.subs(w, 1), Q)
    sides = d_dt(JOINT_LAW) / d_dt(Q), weight * w + (1 - weight) * (w - w * log(w))
    require_identity(*(sympy.cancel(side.subs(log(w), -y) / w) for side in sides))
    return partial("the law of Theorem 2.9 at t = 1, at w = 1, and differentiated in t; τ is T(1)")


def _normal_cdf(value: Any) -> Any:
    return (1 + erf(value / sqrt(2))) / 2


@claim(
    "SA-Tab-2.1",
    "The Cuadras–Augé, Galambos, Gumbel–Hougaard and Hüsler–Reiss families consist of Pickands "
    "functions. At θ = 0, Galambos is read as 1 and Hüsler–Reiss as max(t, 1-t), their limits.",
)
def families(scope: Scope, gumbel: str = "theta >= 1") -> Evidence:
    shift = log((1 - t) / t) / (2 * theta)
    normal = (1 - t) * _normal_cdf(theta + shift) + t * _normal_cdf(theta - shift)
    galambos = 1 - (t**-theta + (1 - t) ** -theta) ** (-1 / theta)
    table = (
        (1 - theta * Min(t, 1 - t), "0 <= theta <= 1", CuadrasAuge("1/3"), Rational(1, 3)),
        (Piecewise((1, Eq(theta, 0)), (galambos, True)), "theta >= 0", Galambos(2), 2),
        ((t**theta + (1 - t) ** theta) ** (1 / theta), gumbel, Logistic(theta=3), 3),
        (
            Piecewise((Max(t, 1 - t), Eq(theta, 0)), (normal, True)),
            "theta >= 0",
            HuslerReiss(lam=1),
            1,
        ),
    )
    for formula, conditions, model, parameter in table:
        require_pickands(formula, conditions)
        require_values(model.name, model, formula.subs(theta, parameter))
    return proved(
        "for every θ in its range, each A is convex, is 1 at the ends and has slopes in [-1, 1]"
    )
