"""Section 3.3: diagonals δ(t) = C(t, t), and the copulas built from them."""

from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
import sympy
from scipy.optimize import nnls

from polypick.errors import UndecidedError
from polypick.models.transform.copula import BivariateCopula
from polypick.proofs.claims import Evidence, Scope, claim, proved
from polypick.proofs.identities import require_identity, require_nonnegative

from .background import HALF, PI, AnyCopula, at, p, q, s, t, u, v
from .library import NEAR, require_membership, require_properties, require_values


@claim(
    "SA-Thm-3.6",
    "The diagonal of a copula has max(2t-1, 0) ≤ δ(t) ≤ t, rises, and is 2-Lipschitz; δ(t) = t "
    "throughout forces C = M.",
)
def diagonal_bounds(scope: Scope, lipschitz: Any = 2) -> Evidence:
    # The diagonal is the case u = v. A symmetric copula comes first, as its witness lies there.
    for C in (AnyCopula(symmetric=True), AnyCopula()):
        C.require_order(C.u[1] + C.v[1] - C.total, C(1, 1), C.u[1])
        step = HALF * (C.u[2] - C.u[1] + C.v[2] - C.v[1])
        C.require_order(0, C(1, 1), C(2, 2), C(1, 1) + lipschitz * step)
    C.require_order(C(1, 1), C(1, 2), C.u[1])
    C.require_order(C(1, 1), C(2, 1), C.v[1])
    return proved("each slack is a sum of cell masses, and δ(min(u,v)) ≤ C(u,v) ≤ min(u,v)")


def _follows(goal: Any, facts: list[Any]) -> bool:
    """Return whether a linear form is shown to be a nonnegative combination of others.

    Floats propose the multipliers, and exact arithmetic checks them.
    """
    columns = np.array(facts).T
    guess = nnls(columns.astype(float), goal.astype(float))[0]
    multipliers = np.array([Fraction(value).limit_denominator(1000) for value in guess])
    return bool(min(multipliers) >= 0 and all(columns @ multipliers == goal))


@claim(
    "SA-Thm-3.7",
    "If δ rises, is 2-Lipschitz, and has 0 ≤ δ(t) ≤ t and δ(1) = 1, then "
    "min(u, v, (δ(u) + δ(v))/2) is a copula with diagonal δ.",
)
def diagonal_copula(scope: Scope, divisor: Any = 2, lipschitz: Any = 2) -> Evidence:
    def C(first: Any, second: Any, here: Any, there: Any) -> Any:
        return sympy.Min(first, second, sympy.expand((here + there) / divisor))

    # The slacks p and q stand for the hypotheses on δ. C is symmetric, so two edges suffice.
    require_identity(C(p + q, p + q, p, p), p)
    require_identity(C(p + q, 0, p, 0), 0)
    require_nonnegative((1 - lipschitz * q + p + 1) / divisor - (1 - q))

    # The unknowns are four points in rising order, δ at each, and C at two corners.
    unknowns = np.eye(10, dtype=object) * Fraction(1)
    point, delta, corner = unknowns[:4], unknowns[4:8], unknowns[8:]
    facts = [delta[0], *(point - delta)]
    for i, j in pairwise(range(4)):
        facts += [delta[j] - delta[i], lipschitz * (point[j] - point[i]) - (delta[j] - delta[i])]

    def terms(i: int, j: int) -> list[Any]:
        return [point[i], point[j], (delta[i] + delta[j]) / divisor]

    cases = 0
    for left, right in combinations(range(4), 2):
        low, high = sorted({0, 1, 2, 3} - {left, right})
        minima = [term - corner[0] for term in terms(left, high)]
        minima += [term - corner[1] for term in terms(right, low)]
        for first, last in product(terms(left, low), terms(right, high)):
            cases += 1
            if not _follows(first + last - corner[0] - corner[1], facts + minima):
                raise UndecidedError("found no proof that every rectangle has nonnegative mass")
    require_membership(BivariateCopula.from_diagonal, t**2, t**2 - NEAR * t * s)
    third, star = sympy.Rational(1, 3), BivariateCopula.from_diagonal(t**2)
    require_values("C(t, 1/3)", lambda z: star.cdf(z, "1/3"), C(t, third, t**2, third**2))
    return proved(
        f"the edges and the diagonal; in all {cases} cases of the order of a rectangle's ends and "
        "of the minima's branches, its mass is a nonnegative combination of the hypotheses"
    )


@claim("SA-Thm-3.8", "The copula min(u, v, (δ(u) + δ(v))/2) is PQD exactly when δ(t) ≥ t².")
def diagonal_quadrant_dependence(scope: Scope, floor: Any = t**2) -> Evidence:
    require_identity(floor, at(PI, t, t))
    # Each term of the minimum is at least uv; 1 - q is the other variable.
    for variable, other in ((u, v), (v, u)):
        require_nonnegative(variable - PI, {variable: p, other: 1 - q})
    require_nonnegative((floor.subs(t, u) + floor.subs(t, v)) / 2 - PI)
    for change in (-NEAR, 0, NEAR):
        copula = BivariateCopula.from_diagonal(floor + change * s**2)
        require_properties(copula, pqd=bool(change >= 0))
    return proved(
        "PQD on the diagonal is δ ≥ t²; the converse, which the thesis's proof omits, is "
        "u² + v² ≥ 2uv"
    )


@claim("SA-Thm-3.9", "A symmetric copula with diagonal δ is at most min(u, v, (δ(u) + δ(v))/2).")
def largest_symmetric(scope: Scope, symmetric: bool = True, weight: Any = HALF) -> Evidence:
    C = AnyCopula(symmetric)
    for i, j in ((1, 2), (2, 1)):
        for term in (C.u[i], C.v[j], weight * (C(i, i) + C(j, j))):
            C.require_order(C(i, j), term)
    return proved("δ(u) + δ(v) - 2C(u,v) is the mass of the square [u, v]², for any symmetric C")
