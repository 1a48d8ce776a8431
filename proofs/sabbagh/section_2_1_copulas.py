"""Section 2.1: the bounds and the smoothness that all copulas share."""

from itertools import product
from typing import Any

from polypick.proofs.claims import Evidence, Scope, claim, proved, require
from polypick.proofs.identities import require_identity

from .background import HALF, AnyCopula


@claim(
    "SA-Thm-2.1",
    "A bivariate copula has W ≤ C ≤ M and |ΔC| ≤ |Δu| + |Δv|, and ∂C/∂u is the distribution "
    "function of V given U = u; W in three variables is no copula.",
    leans_on=("Lebesgue's differentiation theorem",),
)
def bounds(scope: Scope, lipschitz: Any = 1) -> Evidence:
    C = AnyCopula()
    C.require_order(C.u[1] + C.v[1] - C.total, C(1, 1), C.u[1])
    C.require_order(0, C(1, 1), C.v[1])
    reach = lipschitz * (C.u[2] - C.u[1] + C.v[2] - C.v[1])
    for change in (C(2, 2) - C(1, 1), C(2, 1) - C(1, 2)):
        C.require_order(-reach, change, reach)
    # The difference quotient in u is P(V ≤ v | u₁ < U ≤ u₂).
    require_identity(C(2, 1) - C(1, 1), C.mass[2, 1])
    C.require_order(0, C(2, 1) - C(1, 1), C(2, 2) - C(1, 2), C.u[2] - C.u[1])
    corners = product((HALF, 1), repeat=3)
    mass = sum((-1) ** corner.count(HALF) * max(sum(corner) - 2, 0) for corner in corners)
    require(mass < 0, f"W₃ gives [1/2, 1]³ the mass {mass}")
    return proved(
        "in two variables (the thesis states any number): each slack is a sum of the masses of "
        f"the cells cut out by two points; W₃ gives [1/2, 1]³ the mass {mass}"
    )
