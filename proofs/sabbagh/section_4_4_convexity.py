"""Section 4.4: g_C and k_C, and the convexity of A_C."""

from typing import Any

import sympy

from polypick.proofs.claims import Evidence, Scope, claim, partial
from polypick.proofs.identities import require_identity

from .section_4_2_shared_properties import DIFFERENTIATION, a, along_ray, g, k, slope, u_c1, v_c2
from .section_4_tools import FGM, INSIDE, LOPSIDED, g_and_k, reciprocal, t, y


@claim(
    "SA-Thm-4.7",
    "Almost everywhere g_C = A_C - tA_C′ and k_C = A_C + (1-t)A_C′; a twice differentiable A_C is "
    "convex iff g_C does not rise, iff k_C does not fall; a symmetric C has g_C(t) = k_C(1-t).",
    leans_on=(
        *DIFFERENTIATION,
        "integration by parts along the ray leaves no boundary term",
        "a twice differentiable function is convex exactly when its second derivative is "
        "nonnegative",
        "a symmetric C has a symmetric A_C, which is SA-Thm-4.9",
    ),
)
def tangent_intercepts(
    scope: Scope, first: Any = a - t * slope, second: Any = a + (1 - t) * slope
) -> Evidence:
    for copula in (LOPSIDED, FGM):
        transform = 1 / reciprocal(copula)
        values = {a: transform, slope: transform.diff(t)}
        for value, formula in zip(g_and_k(copula), (first, second), strict=True):
            require_identity(value, formula.subs(values), INSIDE)

    # y·uC₁ and y·vC₂ integrate to g/A² and k/A². By parts, y·dC/dy integrates to -f = -1/A:
    # the boundary term vanishes, since C ≤ min(u, v) falls exponentially along the ray.
    integrated = {u_c1: g / (y * a**2), v_c2: k / (y * a**2)}
    by_parts = (y * along_ray(y)).subs(integrated) + 1 / a
    differentiated = along_ray(t).subs(integrated) + slope / a**2
    solution = sympy.solve([sympy.expand(by_parts), differentiated], [g, k])
    require_identity(solution[g], first)
    require_identity(solution[k], second)

    unknown = sympy.Function("A")(t)
    values = {a: unknown, slope: unknown.diff(t)}
    require_identity(first.subs(values).diff(t), -t * unknown.diff(t, 2))
    require_identity(second.subs(values).diff(t), (1 - t) * unknown.diff(t, 2))
    # A symmetric A_C has the same value and the opposite slope at 1-t.
    require_identity(first, second.subs({t: 1 - t, slope: -slope}, simultaneous=True))
    return partial(
        "with C₁ and C₂ unknown, the derivatives along and across the ray give two linear "
        "equations for g_C and k_C; then g_C′ = -tA_C″ and k_C′ = (1-t)A_C″"
    )
