"""Section 3.3: diagonals δ(t) = C(t, t), and the copulas built from them."""

from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from scipy.optimize import nnls

from polypick.errors import UndecidedError
from polypick.proofs.claims import Evidence, Scope, claim, proved
from polypick.proofs.identities import require_identity, require_nonnegative

from .background import HALF, PI, AnyCopula, at, inside, p, q, t, u, v


@claim(
    "SA-Thm-3.6",
    "The diagonal of a copula has max(2t-1, 0) ≤ δ(t) ≤ t, rises, and is 2-Lipschitz; δ(t) = t "
    "throughout forces C = M.",
)
def diagonal_bounds(scope: Scope, lipschitz: Any = 2) -> Evidence:
    # Averaging a copula with its transpose keeps the diagonal.
    C = AnyCopula(symmetric=True)
    C.require_order(2 * C.u[1] - C.total, C(1, 1), C.u[1])
    C.require_order(0, C(1, 1), C(2, 2), C(1, 1) + lipschitz * (C.u[2] - C.u[1]))
    C = AnyCopula()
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
def diagonal_copula(scope: Scope, divisor: int = 2) -> Evidence:
    # On the diagonal the third term is δ; at v = 1, where δ(u) = 2u - 1 + p, it is at least u.
    require_identity((p + p) / divisor, p)
    require_nonnegative((2 * u - 1 + p + 1) / divisor - u)

    # The unknowns are four points in rising order, δ at each, and C at two corners.
    unknowns = np.eye(10, dtype=object) * Fraction(1)
    point, delta, corner = unknowns[:4], unknowns[4:8], unknowns[8:]
    facts = [delta[0], *(point - delta)]
    for i, j in pairwise(range(4)):
        facts += [delta[j] - delta[i], 2 * (point[j] - point[i]) - (delta[j] - delta[i])]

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
    return proved(
        f"in all {cases} cases of the order of a rectangle's ends and of the minima's branches, "
        "its mass is a nonnegative combination of the hypotheses"
    )


@claim("SA-Thm-3.8", "The copula min(u, v, (δ(u) + δ(v))/2) is PQD exactly when δ(t) ≥ t².")
def diagonal_quadrant_dependence(scope: Scope, floor: Any = t**2) -> Evidence:
    require_identity(floor, at(PI, t, t))
    for term in (u, v):
        require_nonnegative(term - PI, inside(u, v))
    mean = (floor.subs(t, u) + p + floor.subs(t, v) + q) / 2
    require_identity(mean - PI, ((u - v) ** 2 + p + q) / 2)
    return proved(
        "PQD on the diagonal is δ ≥ t²; the converse, which the thesis's proof omits, is "
        "u² + v² ≥ 2uv"
    )


@claim("SA-Thm-3.9", "A symmetric copula with diagonal δ is at most min(u, v, (δ(u) + δ(v))/2).")
def largest_symmetric(scope: Scope, symmetric: bool = True) -> Evidence:
    C = AnyCopula(symmetric)
    for term in (C.u[1], C.v[2], HALF * (C(1, 1) + C(2, 2))):
        C.require_order(C(1, 2), term)
    return proved("δ(u) + δ(v) - 2C(u,v) is the mass of the square [u, v]², for any symmetric C")
