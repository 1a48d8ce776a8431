"""Section 4.6: copulas whose A_C is not convex. C* is min(u, v, (u² + v²)/2)."""

from typing import Any

import sympy
from sympy import Rational, exp, log

from polypick.models.transform.copula import BivariateCopula
from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .background import DENSITY, require_close
from .library import require_transform
from .section_4_tools import HALF, PRODUCT, RAY, between, integral, reciprocal, s, t, theta, u, v, y

q = sympy.Symbol("q", positive=True)
THIRD = Rational(1, 3)
ROOT_5 = sympy.sqrt(5)
MEAN_SQUARE = (u**2 + v**2) / 2
STAR = sympy.Min(u, v, MEAN_SQUARE)
STAR_IS_A_COPULA = "C* is a copula, which is SA-Thm-3.7 for δ(t) = t²"


@claim("SA-Lem-4.1", "A Pickands function with A(1/2) = 1 is 1 everywhere.")
def flat_middle(scope: Scope, middle: Any = 1) -> Evidence:
    tent = 1 - 2 * (1 - middle) * sympy.Min(t, 1 - t)
    require(
        not HALF <= middle < 1, f"{tent} is a Pickands function, is {middle} at 1/2 and is not 1"
    )
    for end, half in ((1, between(0, HALF)), (0, between(HALF, 1))):
        weight = (end - HALF) / (end - t)
        require_identity(weight * t + (1 - weight) * end, HALF)
        require_positive(weight * (1 - weight), {t: half})
        # Convexity gives middle ≤ weight·A(t) + (1 - weight)·1.
        require_identity((middle - (1 - weight)) / weight, 1, {t: half})
    return proved("the chord from any t to the far end passes over 1/2, which forces A(t) ≥ 1")


def star_in_the_middle() -> Any:
    """Return A_{C*} on [1/3, 2/3], having proved that C* is (u² + v²)/2 on those rays."""
    for square in (u**2, v**2):
        for bound in (u, v):
            gap = sympy.expand_log(log(bound / square)).subs(RAY)
            require_nonnegative(gap, {t: between(THIRD, 2 * THIRD)})
    return 1 / reciprocal(MEAN_SQUARE)


def star_near_zero() -> Any:
    """Return 1/A_{C*} for 0 < t < 1/3, in terms of the y > 0 at which u = (u² + v²)/2."""
    where = {t: between(0, THIRD)}
    require_positive(sympy.expand_log(log(v / u)).subs(RAY), where)
    # A sum of exponentials is convex. This one starts at 1, falls at first and is unbounded, so
    # it crosses 1 once: C* is (u² + v²)/2 before the crossing and u after it.
    ratio = sympy.expand(MEAN_SQUARE / u).subs(RAY)
    require_identity(ratio.subs(y, 0), 1)
    require_positive(-ratio.diff(y).subs(y, 0), where)
    require_positive(sympy.expand_log(log(v**2 / u)).subs(RAY), where)

    def tail(monomial: Any) -> Any:
        return monomial.subs(RAY) * reciprocal(monomial)

    return reciprocal(MEAN_SQUARE) - (tail(u**2) + tail(v**2)) / 2 + tail(u)


def require_above_chord(third: Any, middle: Any, where: dict[Any, Any] | None = None) -> None:
    """Prove that A(1/2) is above the chord from (1/3, A(1/3)) to (1, 1), so A is not convex."""
    weight = (1 - HALF) / (1 - THIRD)
    require_positive(middle - (weight * third + 1 - weight), where)


@claim(
    "SA-Sec-4.6-Cstar",
    "The PQD copula C* = min(u, v, (u²+v²)/2) has A_C = 4t(1-t) on [1/3, 2/3], so A_C(1/2) = 1, "
    "A_C(1/3) = 8/9 and A_C is not convex; A_C(1/5) = (152 + 40√5)/295.",
    leans_on=(
        STAR_IS_A_COPULA,
        "on the ray t = 1/5, (u² + v²)/(2u) is convex, so it crosses 1 only once",
    ),
)
def diagonal_copula(
    scope: Scope, formula: Any = 4 * s, at_a_fifth: Any = (152 + 40 * ROOT_5) / 295
) -> Evidence:
    require_nonnegative(MEAN_SQUARE - PRODUCT)
    transform = star_in_the_middle()
    require_identity(transform, formula, {t: between(THIRD, 2 * THIRD)})
    require_above_chord(transform.subs(t, THIRD), transform.subs(t, HALF))

    golden = (ROOT_5 - 1) / 2
    crossing = {t: Rational(1, 5), y: -5 * log(golden) / 2}
    require_identity(sympy.expand(MEAN_SQUARE - u).subs(RAY).subs(crossing), 0)
    require_identity(1 / star_near_zero().subs(crossing), at_a_fifth)
    stated = sympy.Piecewise((at_a_fifth, t < THIRD), (formula, True))
    require_transform(STAR, stated, convex=False)
    return partial(
        "comparing exponents shows which term of C* is least along each ray; the integrals are "
        "then exact, and A_C(1/2) lies above the chord from t = 1/3 to t = 1"
    )


@claim(
    "SA-Thm-4.11",
    "For 0 < θ < 1, θC* + (1-θ)uv has A_C(1/2) = 1 and A_C(1/3) = 8/(8+θ), so A_C is not convex; "
    "it lies above A_{C*}.",
    leans_on=(
        STAR_IS_A_COPULA,
        "1/A_C is linear in C, and at least 1 for a PQD copula, which is SA-Thm-4.2",
    ),
)
def diagonal_mixtures(scope: Scope, at_a_third: Any = 8 / (8 + theta)) -> Evidence:
    where = {theta: between(0, 1)}
    star = sympy.Symbol("A", positive=True)
    mixture = 1 / (theta / star + (1 - theta) * reciprocal(PRODUCT))
    transform = mixture.subs(star, star_in_the_middle())
    third, middle = transform.subs(t, THIRD), transform.subs(t, HALF)
    require_identity(third, at_a_third, where)
    require_identity(middle, 1, where)
    require_above_chord(third, middle, where)
    require_nonnegative(MEAN_SQUARE - PRODUCT)  # C* is PQD, so 0 < A_{C*} ≤ 1
    require_nonnegative(mixture - star, where | {star: 1 / (1 + sympy.Dummy(nonnegative=True))})
    # The tangent's two intercepts give the value, with no search for a failure of convexity.
    C = BivariateCopula.mixture([STAR, PRODUCT], [THIRD, 1 - THIRD])
    found = (2 * float(C.g(THIRD, digits=12)) + float(C.k(THIRD, digits=12))) / 3
    require_close("the library's A_C(1/3) at θ = 1/3", found, at_a_third.subs(theta, THIRD))
    return partial("with θ a symbol, A_C(1/2) lies above the chord from t = 1/3 to t = 1")


@claim(
    "SA-Thm-4.12",
    "With G = exp(-(|ln u|³ + |ln v|³)^(1/3)), (G + uv)/2 is a symmetric, stochastically "
    "increasing copula, and A_C′ = (4t-2)/(q²(1+q)²), q³ = 1 - 3t(1-t), falls at t = 0: A_C is not "
    "convex.",
    leans_on=(
        DENSITY,
        "∂²C/∂u² ≤ 0 makes C stochastically increasing, which is SA-Thm-3.11",
    ),
)
def increasing_but_not_convex(
    scope: Scope, sign: int = -1, formula: Any = (4 * t - 2) / (q**2 * (1 + q) ** 2)
) -> Evidence:
    # In a = -ln u and b = -ln v, G is a function of r = (a³ + b³)^(1/3), which exceeds a and b.
    a, b, r = sympy.symbols("a b r", positive=True)
    radius = sympy.cbrt(a**3 + b**3)
    gumbel = exp(sign * r)
    centre = gumbel.subs(r, radius).subs({a: log(2), b: log(2)})
    require(centre <= HALF, f"G(1/2, 1/2) = {centre.evalf(7)}, but no copula exceeds 1/2 there")
    require_identity(radius, radius.subs({a: b, b: a}, simultaneous=True))
    require_identity(gumbel.subs(r, radius.subs(b, 0)), exp(-a))
    require_identity(sympy.limit(gumbel, r, sympy.oo), 0)

    def along(value: Any, w: Any) -> Any:
        """Return the derivative in u (w = a) or in v (w = b)."""
        return -exp(w) * (value.diff(w) + (w / r) ** 2 * value.diff(r))

    require_identity(radius.diff(a), (a / radius) ** 2)
    mixture = (gumbel + exp(-a - b)) / 2
    require_nonnegative(sympy.expand(along(along(mixture, a), b)))
    # Stochastically increasing means concave in u; by symmetry, in v too.
    concavity = sympy.expand(-along(along(mixture, a), a) / (gumbel * exp(2 * a)))
    require_nonnegative(concavity, {r: a + sympy.Dummy(positive=True)})

    require_identity(radius.subs({a: y * (1 - t), b: y * t}) ** 3, y**3 * (1 - 3 * s))
    transform = 2 / (integral(gumbel.subs(r, y * q)) + reciprocal(PRODUCT))

    def derivative(value: Any) -> Any:
        return value.diff(t) + value.diff(q) * (1 - 3 * s).diff(t) / (3 * q**2)

    slope = derivative(transform)
    require_identity(slope, formula, {t: 0, q: 1})  # a witness must have q³ = 1 - 3s
    require_identity(slope, formula)
    curvature = derivative(slope).subs({t: 0, q: 1})
    require_positive(-curvature)
    mixed = BivariateCopula.mixture(["gumbel(3)", PRODUCT], [HALF, HALF])
    require_transform(mixed, transform.subs(q, sympy.cbrt(1 - 3 * s)), convex=False)
    return partial(
        "the density is nonnegative and ∂²C/∂u² ≤ 0 on the whole square, by nonnegative "
        f"coefficients; A_C″(0) = {curvature}"
    )


increasing_but_not_convex_printed = increasing_but_not_convex.as_printed(
    "SA-Thm-4.12-printed",
    "As our copy reads, the Gumbel copula of parameter 3 is exp((|ln u|³ + |ln v|³)^(1/3)), with "
    "no minus sign.",
    sign=1,
).rated(
    "possible-misreading",
    "Our copy loses minus signs elsewhere, and the rest of the proof uses the right copula.",
)
