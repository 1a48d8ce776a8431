"""Section 4, last part: the submodels are nested, and what their union misses."""

from collections.abc import Iterator
from typing import Any

import sympy
from flint import fmpq, fmpq_poly
from sympy import Rational

from polypick.algebra.numbers import to_fmpq
from polypick.proofs.claims import Evidence, Scope, claim, examples, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity

from . import library_values, reference
from .every_degree import Formula, b, k, m
from .library import and_tests
from .library_sets import gap_found, submodels_nested
from .reference import T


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


@in_coq("eq_elevation", "bernstein_basis")
@claim(
    "GP-Eq-elevation",
    "c(j, m + 1) = (j c(j − 1, m) + (m + 1 − j) c(j, m))/(m + 1).",
)
def elevation(scope: Scope, weights: Formula = elevation_weights) -> Evidence:
    prove_elevation(weights)
    argument = "for every m and k, the two sides agree on the basis polynomial b(k, m)"
    return examples(and_tests(argument, library_values.elevation))


def _with_zeros() -> Iterator[tuple[str, fmpq_poly, list[Any]]]:
    """Yield polynomials that are ≥ 0 on [0, 1] and not constant, each with its real zeros."""
    tiny = Rational(1, 10**30)
    points = {Rational(p, q) for q in range(1, 14) for p in range(-1, q + 2)}
    for z in [*sorted(points, key=lambda z: (z.q, z)), -tiny, tiny, 1 - tiny, 1 + tiny]:
        square = (T - to_fmpq(z)) ** 2
        yield f"(t − {z})²", square, [z]
        yield f"(t − {z})² + 1/100", square + fmpq(1, 100), []
    yield "(2t² − 1)²", (2 * T**2 - 1) ** 2, [-1 / sympy.sqrt(2), 1 / sympy.sqrt(2)]
    yield "t(1 − t)³", T * (1 - T) ** 3, [Rational(0), Rational(1)]


@in_coq("thm_4_4_gap", "thm_4_4_nested")
@claim(
    "GP-Thm-4.4",
    "A_m⁺ ⊂ A_{m+1}⁺ for m ≥ 1; and the second derivative h of a polynomial Pickands function is "
    "in no H_m⁺ if and only if it is not constant and has a zero in (0, 1).",
)
def gap(scope: Scope, barred: Formula = lambda t: 0 < t < 1) -> Evidence:
    degree, cases = scope.bound(60), list(_with_zeros())
    for name, h, zeros in cases:
        least = min(reference.coefficients(h, degree))
        if any(map(barred, zeros)):
            require(least < 0, f"h = {name} has no negative coefficient in degree {degree}")
        else:
            require(
                least >= 0,
                f"h = {name} has a zero inside, and the coefficient {least} in degree {degree}",
            )
    argument = f"{len(cases)} polynomials, in degree {degree}"
    return examples(and_tests(argument, gap_found, submodels_nested))
