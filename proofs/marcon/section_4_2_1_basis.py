"""Section 4.2.1: Bernstein polynomials on the simplex, with the elevation formula (A.9)."""

from collections.abc import Callable
from fractions import Fraction
from math import comb
from typing import Any

import sympy
from flint import fmpq_poly

from polypick.algebra.simplex import Index, SimplexPolynomial, multi_indices
from polypick.proofs.claims import Evidence, Scope, bounded, claim, partial, require
from polypick.proofs.identities import require_identity, require_nonnegative

from .library import require_equal, value_by_definition
from .sieve import SIMPLEX_DEGREE, lowered


def _basis(j: int, k: int) -> fmpq_poly:
    w = fmpq_poly([0, 1])
    return comb(k, j) * w**j * (1 - w) ** (k - j) if 0 <= j <= k else fmpq_poly([])


@claim(
    "MA-Rem-4.5-4.6",
    "A = Σβ_j b_j(·; k) has A′ = kΣΔβ_j b_j(·; k − 1) and A″ = k(k − 1)ΣΔ²β_j b_j(·; k − 2), and "
    "(k + 1) b_j is the density of Beta(j + 1, k − j + 1).",
)
def derivatives(scope: Scope, scale: Callable[[int], int] = lambda k: k + 1) -> Evidence:
    top = scope.bound(12)
    for k in range(1, top + 1):
        for j in range(k + 1):
            # Both sides are linear in β, so compare what multiplies β_j.
            b, place = _basis(j, k), f"k = {k}, j = {j}"
            first = k * (_basis(j - 1, k - 1) - _basis(j, k - 1))
            second = _basis(j - 2, k - 2) - 2 * _basis(j - 1, k - 2) + _basis(j, k - 2)
            require(b.derivative() == first, f"{place}: A′ differs")
            require(first.derivative() == k * (k - 1) * second, f"{place}: A″ differs")
            mass = scale(k) * b.integral()(1)
            require(mass == 1, f"{place}: the density has mass {mass}")
    return bounded(f"every k ≤ {top}")


@claim(
    "MA-Prop-4.3",
    "The Bernstein polynomial of degree k of a Pickands function in d variables is within "
    "d/(2√k) of it.",
    leans_on=(
        "B_A(w) is the mean of A(Y/k) for multinomial counts Y",
        "|A(v) − A(w)| ≤ Σ|v_i − w_i| for a Pickands function",
        "Jensen's inequality bounds each E|Y_i/k − w_i| by the root of the mean square",
    ),
)
def approximation(
    scope: Scope, bound: Callable[[Any, Any], Any] = lambda d, k: d / (2 * sympy.sqrt(k))
) -> Evidence:
    shares = []
    for dim in (2, 3):
        ratios = []
        for degree in range(1, 9):
            values = [Fraction(max(a), degree) for a in multi_indices(dim, degree)]
            centre = Fraction(1, dim)
            p, point = SimplexPolynomial(dim, degree, values), [centre] * dim
            require_equal(
                f"B_A at the centre, k = {degree}", p(point), value_by_definition(p, point)
            )
            error = p(point) - centre
            ratios.append(sympy.Rational(error) / bound(dim, degree))
            require(ratios[-1] <= 1, f"max w, d = {dim}, k = {degree}: the error is {error}")
        shares.append(f"{max(ratios)} for d = {dim}")
    d, k = sympy.symbols("d k", positive=True, integer=True)
    w, s = sympy.symbols("w s", real=True)
    # B_A(w) is the mean of A(Y/k), where Y_i is binomial with this generating function.
    generating = (1 - w + w * s) ** k
    mean, falling = (generating.diff(s, order).subs(s, 1) for order in (1, 2))
    square = (falling + mean) / k**2 - 2 * w * mean / k + w**2
    require_identity(square, w * (1 - w) / k)
    require_nonnegative(sympy.factor((bound(d, k) / d) ** 2 - square))
    return partial(
        "E(Y_i/k − w_i)² ≤ 1/(4k) for each of the d binomial counts; at the centre, max w with "
        f"k ≤ 8 reaches a share of the bound of {' and '.join(shares)}"
    )


@claim(
    "MA-Eq-A.9",
    "At degree k + 1, the coefficient at α is Σ_j α_j β_(α − e_j) / (k + 1), over all d variables.",
)
def elevation(scope: Scope, weight: Callable[[Index, int], int] = lambda a, j: a[j]) -> Evidence:
    top = min(scope.bound(6), SIMPLEX_DEGREE)
    for k in (2, 1, *range(3, top + 1)):
        indices = multi_indices(3, k)
        for a in multi_indices(3, k + 1):
            total = Fraction(sum(weight(a, j) for j in range(3) if a[j]), k + 1)
            require(total == 1 or not all(a), f"k = {k}, h = {a[:2]}: weights sum to {total}")
        for unit in indices:
            elevated = SimplexPolynomial(3, k, [int(a == unit) for a in indices]).elevate(k + 1)
            for a, found in zip(elevated.indices, elevated.coefficients, strict=True):
                stated = sum(weight(a, j) for j in range(3) if lowered(a, j) == unit)
                require(
                    found * (k + 1) == stated,
                    f"k = {k}: β at {unit} has the weight {found} at {a}, not {stated}/{k + 1}",
                )
    return bounded(f"d = 3 and every k ≤ {top}, against multiplying by w₁ + w₂ + w₃")


elevation_printed = elevation.as_printed(
    "MA-Eq-A.9-printed",
    "In (A.9) an inner coefficient gives β_(h − e_j) the weight (h_j + 1)/(k + 1), and the weights "
    "are those of degree elevation.",
    weight=lambda a, j: a[j] + (j < len(a) - 1 and all(a[:-1])),
).rated(
    "typographical",
    "The inner term keeps the h_j + 1 of the formula before it, after the index was shifted, and "
    "the next display repeats it. The lines for the edges and faces are right.",
)
