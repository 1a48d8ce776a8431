"""Section 4.3: what A_C(1/2) says about the diagonal δ(z) = C(z, z)."""

from typing import Any

import sympy
from sympy import Rational, log

from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity

from .background import require_copula
from .library import require_properties, require_transform
from .section_4_tools import HALF, RAY, reciprocal, t, u, v, y

z = sympy.Symbol("z", positive=True)


@claim(
    "SA-Thm-4.6",
    "For a PQD copula, A_C(1/2) = 1 exactly when δ(z) = z², and A_C(1/2) = 1/2 exactly when "
    "C = min(u, v).",
    leans_on=(
        "a PQD copula has z² ≤ δ(z) ≤ z",
        "a continuous nonnegative function with integral 0 vanishes, which gives both converses",
        "δ(z) = z only for min(u, v), which is SA-Thm-3.6",
    ),
)
def extreme_middles(scope: Scope, lowest: Any = z**2, highest: Any = z) -> Evidence:
    # At t = 1/2 the ray is the diagonal, and f = ∫ δ(z)·weight dz with a positive weight.
    depth = -2 * log(z)
    for coordinate in RAY.values():
        require_identity(coordinate.subs({t: HALF, y: depth}), z)
    weight = -depth.diff(z)
    require(weight.is_positive, f"the weight {weight} is not positive")
    for diagonal, bound, value in ((lowest, u * v, 1), (highest, sympy.Min(u, v), HALF)):
        middle = 1 / sympy.integrate(diagonal * weight, (z, 0, 1))
        require(middle == value, f"δ(z) = {diagonal} gives A_C(1/2) = {middle}, not {value}")
        require_identity(diagonal, bound.subs({u: z, v: z}))
    return partial(
        "1/A_C(1/2) = 2∫δ(z)/z dz, which is 1 and 2 at the bounds z² ≤ δ ≤ z, so that any other "
        "continuous δ lies strictly between"
    )


@claim(
    "SA-Thm-4.6-scope",
    "Without PQD, A_C(1/2) = 1 does not force δ(z) = z²: uv + uv(1-u)(1-v)(4-5u-5v)/10 is a "
    "copula with A_C(1/2) = 1 and δ(1/2) = 39/160.",
)
def needs_quadrant_dependence(scope: Scope, tilt: Any = (4 - 5 * u - 5 * v) / 10) -> Evidence:
    copula = u * v + u * v * (1 - u) * (1 - v) * tilt
    middle = 1 / reciprocal(copula).subs(t, HALF)
    require(middle == 1, f"A_C(1/2) = {middle}, not 1")
    require_identity(copula.subs({u: HALF, v: HALF}), Rational(39, 160))
    require_copula(copula)
    require_properties(copula, pqd=False)
    require_transform(copula, 1 / reciprocal(copula), convex=False)
    return proved("exact values; the edges, and the mass of every rectangle by its coefficients")
