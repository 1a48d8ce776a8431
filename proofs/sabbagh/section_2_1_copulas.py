"""Section 2.1: the bounds and the smoothness that all copulas share."""

from itertools import product
from typing import Any

from polypick.models.transform.copula import BivariateCopula
from polypick.proofs.claims import Evidence, Scope, claim, partial, require

from .background import FGM, HALF, AnyCopula, M, W, theta
from .library import NEAR, require_membership


@claim(
    "SA-Thm-2.1",
    "A bivariate copula has W ≤ C ≤ M and |ΔC| ≤ |Δu| + |Δv|, and ∂C/∂u is the distribution "
    "function of V given U = u; W in three variables is no copula.",
    leans_on=(
        "by Lebesgue's differentiation theorem, the difference quotients P(V ≤ v | u₁ < U ≤ u₂) "
        "tend to ∂C/∂u and to the law of V given U = u",
    ),
)
def bounds(scope: Scope, lipschitz: Any = 1) -> Evidence:
    C = AnyCopula()
    C.require_order(C.u[1] + C.v[1] - C.total, C(1, 1), C.u[1])
    C.require_order(0, C(1, 1), C.v[1])
    reach = lipschitz * (C.u[2] - C.u[1] + C.v[2] - C.v[1])
    for change in (C(2, 2) - C(1, 1), C(2, 1) - C(1, 2)):
        C.require_order(-reach, change, reach)
    # The difference quotient in u is P(V ≤ v | u₁ < U ≤ u₂).
    C.require_order(0, C(2, 1) - C(1, 1), C(2, 2) - C(1, 2), C.u[2] - C.u[1])
    corners = product((HALF, 1), repeat=3)
    mass = sum((-1) ** corner.count(HALF) * max(sum(corner) - 2, 0) for corner in corners)
    require(mass < 0, f"W₃ gives [1/2, 1]³ the mass {mass}")
    require_membership(BivariateCopula, M, (1 + NEAR) * M - NEAR * W)
    for end in (1, -1):
        require_membership(BivariateCopula, *(FGM.subs(theta, end * k) for k in (1, 1 + NEAR)))
    return partial(
        "in two variables (the thesis states any number): each slack is a sum of the masses of "
        f"the cells cut out by two points; W₃ gives [1/2, 1]³ the mass {mass}"
    )
