"""Section 4, last part: the submodels are nested, and what their union misses."""

from itertools import product
from typing import Any

import sympy
from sympy import Rational

from polypick.proofs.claims import Evidence, Scope, claim, proved, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .every_degree import Formula, b, k, m, n, t
from .submodel_tools import polynomial, prove_polygon_gives_derivatives


def elevation_weights(j: Any, m: Any) -> tuple[Any, Any]:
    """Return the weights of c(j − 1, m) and of c(j, m) in c(j, m + 1)."""
    return j / (m + 1), (m + 1 - j) / (m + 1)


def prove_elevation(weights: Formula) -> None:
    """Prove the elevation identity for every m, by collecting the terms in one c(k, m)."""
    require_identity(
        b(k, m), weights(k + 1, m)[0] * b(k + 1, m + 1) + weights(k, m)[1] * b(k, m + 1)
    )
    require_identity(weights(0, m)[0], 0)  # there is no c(−1, m)
    require_identity(weights(m + 1, m)[1], 0)  # nor c(m + 1, m)


@claim("GP-Eq-elevation", "c(j, m + 1) = (j c(j − 1, m) + (m + 1 − j) c(j, m))/(m + 1).")
def elevation(scope: Scope, weights: Formula = elevation_weights) -> Evidence:
    prove_elevation(weights)
    return proved("for every m and k, the two sides agree on the basis polynomial b(k, m)")


@claim(
    "GP-Thm-4.4",
    "A_m⁺ ⊂ A_{m+1}⁺ for m ≥ 1; and the second derivative h of a polynomial Pickands function is "
    "in no H_m⁺ if and only if it is not constant and has a zero in (0, 1).",
    leans_on=(
        "Bernstein's theorem: a polynomial that is positive on (0, 1) has nonnegative "
        "coefficients in some degree",
    ),
)
def gap(scope: Scope, barred: Formula = lambda t: 0 < t < 1) -> Evidence:
    prove_polygon_gives_derivatives()
    prove_elevation(elevation_weights)
    require_nonnegative(elevation_weights(k + 1, m)[0])
    require_nonnegative(elevation_weights(k, m)[1], {m: k + n})

    odds = sympy.Symbol("odds", positive=True)
    for factor in (t, 1 - t):  # b(k, m) is a binomial coefficient times powers of these
        require_positive(factor, {t: odds / (1 + odds)})

    degree = scope.bound(60)
    for zero, lift in product((0, Rational(1, 3), Rational(1, 2), 1), (0, Rational(1, 100))):
        h = (t - zero) ** 2 + lift
        least = min(polynomial(h).elevate(degree).coefficients)
        require(
            (least < 0) == (lift == 0 and bool(barred(zero))),
            f"the least coefficient of h = {h} in degree {degree} is {least}",
        )
    return proved(
        "for every m, elevation has nonnegative weights and leaves the end slopes of A alone; "
        "each b(k, m) is positive on (0, 1), so nonnegative coefficients allow a zero there only "
        "if h = 0; the converse is Bernstein's theorem, taken as known; "
        f"eight quadratics agree in degree {degree}"
    )
