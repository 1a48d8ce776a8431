"""Sections 3.1 and 3.2: Kendall's tau, Spearman's rho and positive quadrant dependence (PQD)."""

from typing import Any

import sympy
from sympy import integrate

from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .background import FGM, HALF, PI, AnyCopula, at, over_square, p, q, theta, u, v, x, y
from .library import NEAR, require_properties

SMOOTH = sympy.Function("C")(u, v)
mean_fg, mean_f, mean_g, F, G = sympy.symbols("E[fg] E[f] E[g] F G", real=True)


def _along_edge(value: Any, edge: Any) -> Any:
    """Return a flux's integral over the side where `edge` is 1, on which any copula equals uv."""
    other = v if edge == u else u
    return integrate(value.subs(SMOOTH, PI).doit().subs(edge, 1), (other, 0, 1))


@claim(
    "SA-Ex-3.2",
    "τ = 4∫C dC - 1 equals 1 - 4∬C₁C₂ for a smooth copula and for M and W; it is 2θ/9 for FGM, "
    "1 for M and -1 for W.",
    leans_on=(
        "the divergence theorem turns the identity between the integrands into one between the "
        "integrals",
        "M and W spread their mass evenly on a diagonal of the square",
    ),
)
def kendall(scope: Scope, of_fgm: Any = 2 * theta / 9) -> Evidence:
    C = SMOOTH
    flux = C * C.diff(v)
    require_identity(flux.diff(u), C * C.diff(u, v) + C.diff(u) * C.diff(v))
    require_identity(4 * _along_edge(flux, u) - 1, 1)
    require_identity(4 * over_square(FGM * FGM.diff(u, v)) - 1, of_fgm)
    require_identity(1 - 4 * over_square(FGM.diff(u) * FGM.diff(v)), of_fgm)
    # M and W are linear on either side of the line that carries their mass.
    for line, below, above, tau in ((u, v, u, 1), (1 - u, 0 * u, u + v - 1, -1)):
        require_identity(4 * integrate(below.subs(v, line), (u, 0, 1)) - 1, tau)
        inner = line * below.diff(u) * below.diff(v) + (1 - line) * above.diff(u) * above.diff(v)
        require_identity(1 - 4 * integrate(inner, (u, 0, 1)), tau)
    return partial("integration by parts for a generic C, and both integrals for FGM, M and W")


@claim(
    "SA-Ex-3.3",
    "ρ = 12∬(C - uv) equals 12∫uv dC - 3 for a smooth copula and for M and W; it is θ/3 for FGM, "
    "1 for M and -1 for W.",
    leans_on=(
        "the divergence theorem turns the identity between the integrands into one between the "
        "integrals",
        "M and W spread their mass evenly on a diagonal of the square",
    ),
)
def spearman(scope: Scope, shift: int = -3) -> Evidence:
    rho, stated = 12 * over_square(FGM - PI), 12 * over_square(PI * FGM.diff(u, v)) + shift
    require(sympy.expand(rho - stated) == 0, f"for FGM, ρ is {rho} but the formula gives {stated}")
    require_identity(rho, theta / 3)
    C = SMOOTH
    across, upward = PI * C.diff(v), -v * C
    require_identity(across.diff(u) + upward.diff(v), PI * C.diff(u, v) - C)
    require_identity(_along_edge(across, u) + _along_edge(upward, v), 0)
    require_identity(-12 * over_square(PI), shift)
    for line, below, above, value in ((u, v, u, 1), (1 - u, 0 * u, u + v - 1, -1)):
        inner = integrate(below - PI, (v, 0, line)) + integrate(above - PI, (v, line, 1))
        require_identity(12 * integrate(inner, (u, 0, 1)), value)
        require_identity(12 * integrate(u * line, (u, 0, 1)) + shift, value)
    return partial("integration by parts for a generic C, and both integrals for FGM, M and W")


spearman_printed = spearman.as_printed(
    "SA-Ex-3.3d-printed", "As our copy reads, the FGM copula has ρ = 12∫uv dC.", shift=0
).rated(
    "possible-misreading",
    "The -3 is missing from this line alone, and our copy drops symbols elsewhere. Parts (b) and "
    "(c) have it, and the result θ/3 is right.",
)


@claim("SA-Ex-3.4", "The FGM copula uv + θuv(1-u)(1-v) is PQD exactly when θ ≥ 0.")
def fgm_quadrant_dependence(scope: Scope, least: Any = 0) -> Evidence:
    require_identity(at(FGM - PI, HALF, HALF).subs(theta, least), 0)
    # The gaps 1 - u and 1 - v are symbols of their own, so that the edges are covered too.
    left, right, low, high = sympy.symbols("u 1-u v 1-v", nonnegative=True)
    excess = (theta - least) * left * right * low * high
    require_identity(FGM - PI, excess.subs({left: u, right: 1 - u, low: v, high: 1 - v}))
    require_nonnegative(excess, {theta: least + p})
    require_positive(at(PI - FGM, HALF, HALF), {theta: least - x})
    for value in (least - NEAR, least, least + NEAR):
        require_properties(FGM.subs(theta, value), pqd=bool(value >= least))
    return proved("C - uv is θ times a nonnegative product, which is positive at the centre")


@claim(
    "SA-Thm-3.5",
    "(X, Y) with continuous margins is PQD exactly when cov(f(X), g(Y)) ≥ 0 for all rising f and g "
    "for which it exists, and exactly when its distribution function has H(x, y) ≥ F(x)G(y).",
    leans_on=(
        "Sklar's theorem, H = C(F, G), with F and G onto (0, 1)",
        "a rising function is a constant plus a mixture of unit steps, and covariance is bilinear",
    ),
)
def quadrant_dependence(
    scope: Scope, criterion: Any = mean_fg - mean_f * mean_g, floor: Any = F * G
) -> Evidence:
    value = criterion.subs({mean_fg: -1, mean_f: 1, mean_g: -1})
    require(value >= 0, f"independence is PQD, but f = 1 and g = -1 give {criterion} = {value}")
    value = floor.subs({x: 2, y: 2, F: 1, G: 1})
    require(value <= 1, f"independent uniforms are PQD, but H(2, 2) = 1 is less than {value}")

    C = AnyCopula()
    a, b = sympy.symbols("a b", real=True)
    f, g = {1: a, 2: a + p, 3: a + p}, {1: b, 2: b + q, 3: b + q}
    means = {
        mean: sum(mass * f[i] ** k * g[j] ** n for (i, j), mass in C.mass.items()) / C.total
        for mean, k, n in ((mean_fg, 1, 1), (mean_f, 1, 0), (mean_g, 0, 1))
    }
    excess = C(1, 1) / C.total - C.u[1] * C.v[1] / C.total**2
    require_identity(sympy.factor(criterion.subs(means)), p * q * sympy.factor(excess))
    require_identity(floor, at(PI, F, G))
    return partial(
        "steps of heights p and q at u and v have covariance pq(C(u,v) - uv) under any copula; "
        "H - FG is C - uv at (F, G)"
    )


product_mean_printed = quadrant_dependence.as_printed(
    "SA-Thm-3.5a-printed",
    "(X, Y) is PQD exactly when E[f(X)g(Y)] ≥ 0 for all rising f and g.",
    criterion=mean_fg,
).rated(
    "substantive",
    "The statement is legible, and has no proof from which to recover the missing E f(X)·E g(Y). "
    "No pair meets it.",
)
floor_printed = quadrant_dependence.as_printed(
    "SA-Thm-3.5c-printed",
    "(X, Y) is PQD exactly when H(x, y) ≥ xy for all real x and y.",
    floor=x * y,
).rated(
    "typographical",
    "xy stands for F(x)G(y), as in the definition of PQD; it is right for uniform margins on the "
    "unit square.",
)
