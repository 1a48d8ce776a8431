"""Section 3.2, up to Example 3: the Bernstein coefficients of A and of h."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from sympy import Integer, Rational, Symbol, Tuple, cancel, powsimp, solve, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.decide.membership import check
from polypick.decide.spectral import pickands_from_h
from polypick.formulas import as_polynomial
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, proved, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity, require_positive

from .every_degree import (
    CALCULUS,
    Formula,
    against_h,
    and_library,
    b,
    basis,
    i,
    j,
    k,
    kernel,
    m,
    minimum_against_h,
    n,
    require_same,
    slope,
    smaller,
    t,
    value,
    w,
)
from .library import and_tests
from .library_sets import check_decides, models_are_pickands
from .library_values import A_from_h
from .section_2_basis import basis_integral, prove_derivative, prove_partial_integral

SUPPORT_LINES = "a convex A with ends 1 is Pickands exactly when its end slopes are in [−1, 1]"
c0, c1, c2 = symbols("c0 c1 c2", real=True)


@in_coq("prop_3_2", "prop_3_2_convex", "bernstein_basis")
@claim(
    "GP-Prop-3.2",
    "A polynomial of degree n = m + 2 is a Pickands function iff it is convex, c(0) = c(n) = 1, "
    "and c(1) and c(n-1) are at least 1 - 1/n.",
)
def endpoint_conditions(scope: Scope, least: Formula = lambda n: 1 - 1 / n) -> Evidence:
    degree = m + 2
    first_two = c0 * b(0, degree) + c1 * b(1, degree)
    require_identity(first_two.subs(t, 0), c0)
    require_identity(1 + first_two.diff(t).subs({t: 0, c0: 1}), degree * (c1 - least(degree)))
    # The other terms are t² times a polynomial, and the end t = 1 is the mirror image.
    require_identity(powsimp(b(k + 2, degree) / t).subs(t, 0), 0)
    require_identity(b(k, degree).subs(t, 1 - t), b(degree - k, degree))
    argument = "A(0) = c(0) and A′(0) = n(c(1) - c(0)), with n a symbol"
    return examples(and_tests(argument, check_decides, models_are_pickands))


def _corners(inner: Sequence[Any]) -> list[Any]:
    """Return the vertices of A₂ or A₃, where A″ is linear and so is nonnegative if its ends are."""
    A = Bernstein([1, *inner, 1])
    derivative, h = A.derivative(), A.derivative(2)
    margins = Tuple(1 + derivative(0), 1 - derivative(1), h(0), h(1))
    # The slopes bound each coefficient below and A″ bounds their sum above: the set is bounded.
    require_positive(cancel((h(0) + h(1)) / (len(inner) - sum(inner))))
    meetings = [
        point
        for tight in combinations(margins, len(inner))
        for point in solve(tight, inner, dict=True)
        if len(point) == len(inner)
    ]
    return sorted({Tuple(*inner).subs(p) for p in meetings if min(margins.subs(p)) >= 0}, key=tuple)


@claim(
    "GP-Ex-1",
    "A₂ is 1/2 ≤ c(1) ≤ 1, and A₃ is the quadrilateral of the (c(1), c(2)) with the vertices "
    "(1, 1), (5/6, 2/3), (2/3, 2/3) and (2/3, 5/6).",
    leans_on=(SUPPORT_LINES, "a bounded polyhedron is the hull of its vertices"),
)
def degrees_two_and_three(
    scope: Scope,
    interval: Sequence[str] = ("1/2", "1"),
    quadrilateral: Sequence[str] = ("1 1", "5/6 2/3", "2/3 2/3", "2/3 5/6"),
) -> Evidence:
    for inner, texts in (([c1], interval), ([c1, c2], quadrilateral)):
        stated = sorted(tuple(map(Rational, text.split())) for text in texts)
        require_same(f"the vertices in degree {len(inner) + 1}", _corners(inner), stated)
        for vertex in stated:
            require(check(Bernstein([1, *vertex, 1])), f"the library refuses the vertex {vertex}")
    return partial("the four linear conditions on symbolic coefficients, with all their vertices")


@claim(
    "GP-Ex-2",
    "1 - t³ + t⁴, with the coefficients (1, 1, 1, 3/4, 1), has A″ = 12t(t - 1/2), which is "
    "negative on (0, 1/2).",
)
def quartic_is_not_convex(scope: Scope, formula: str = "1 - t^3 + t^4") -> Evidence:
    A = as_polynomial(formula)
    h = A.to_sympy(t).diff(t, 2)
    x = Symbol("x", positive=True)
    require_positive(-h, {t: x / (2 + 2 * x)})
    require_identity(h, 12 * t * (t - Rational(1, 2)))
    require_same("the coefficients", A.coefficients, (1, 1, 1, Fraction(3, 4), 1))
    require(not check(A), f"the library accepts {formula}")
    return proved("the sign of A″ on the whole of (0, 1/2)")


def slope_weights(j: Any, m: Any) -> tuple[Any, Any]:
    """Return the factors of c(j, m; h) in the two sums of (3.7)."""
    return (1 - (j + 1) / (m + 2)) / (m + 1), (j + 1) / (m + 2) / (m + 1)


def prove_slope_sums(weights: Formula = slope_weights) -> None:
    """Prove that the two sums with these weights are −A′(0) and A′(1)."""
    require_identity(against_h(1 - w, 0, 1), -slope(0))
    require_identity(against_h(w, 0, 1), slope(1))
    # (1 − t)b and tb are multiples of a basis polynomial, whose integral is known.
    prove_partial_integral()
    at_0, at_1 = weights(j, m)
    require_identity((1 - t) * b(j, m) * basis_integral(m + 1), at_0 * b(j, m + 1))
    require_identity(t * b(j, m) * basis_integral(m + 1), at_1 * b(j + 1, m + 1))


@in_coq("eq_3_7")
@claim(
    "GP-Eq-3.7",
    "-A′(0) = Σ (1 - (j+1)/(m+2)) c(j,m;h) / (m+1) and A′(1) = Σ (j+1)/(m+2) c(j,m;h) / (m+1).",
)
def end_slopes(scope: Scope, weights: Formula = slope_weights) -> Evidence:
    prove_slope_sums(weights)
    for index, degree, h in basis(scope):
        derivative = pickands_from_h(h).derivative()
        found = (-derivative(0), derivative(1))
        require_same(f"-A′(0) and A′(1) for h = {h}", found, weights(index, degree))
    return examples(and_library("the factor of each c(j), with m and j symbols", scope))


def coefficient_terms(k: Any, j: Any, m: Any) -> tuple[Any, Any]:
    """Return the two terms whose minimum is the factor of −c(j, m; h) in (3.9)."""
    first, second = kernel(k / (m + 2), (j + 1) / (m + 2))
    return first / (m + 1), second / (m + 1)


def prove_inversion(terms: Formula = coefficient_terms) -> None:
    """Prove that for h = b_{j,m}, formula (3.9) gives the A with A″ = h and A(0) = A(1) = 1."""

    def c(index: Any, where: dict[Any, Any]) -> Any:
        return 1 - smaller(terms(index, j, m), where)

    in_range = {m: j + n}
    require_identity(c(Integer(0), in_range), 1, in_range)
    require_identity(c(m + 2, in_range), 1, in_range)
    prove_derivative((1, -2, 1))
    k_below_j = {j: k + 1 + i, m: k + 1 + i + n}
    k_at_j = {k: j, m: j + n}
    k_above_j = {k: j + 1 + i, m: j + 1 + i + n}
    for where, expected in ((k_below_j, 0), (k_at_j, 1), (k_above_j, 0)):
        second_difference = c(k + 2, where) - 2 * c(k + 1, where) + c(k, where)
        require_identity((m + 2) * (m + 1) * second_difference, expected, where)
    # The kernel integral is the only such A.
    require_identity(1 - minimum_against_h(kernel(t, w)), value(t))


@in_coq("lemma_3_3", "lemma_3_3_converse", "bernstein_basis")
@claim(
    "GP-Lem-3.3",
    "c(k,m+2;A) = 1 - Σ min((1-x)y, x(1-y)) c(j,m;h) / (m+1), with x = k/(m+2) and "
    "y = (j+1)/(m+2); conversely c(k,m;h) = (m+2)(m+1) Δ²c(k,m+2;A).",
)
def coefficients_of_A(scope: Scope, terms: Formula = coefficient_terms) -> Evidence:
    prove_inversion(terms)
    for index, degree, h in basis(scope):
        A = pickands_from_h(h)
        stated = [1 - min(terms(Integer(place), index, degree)) for place in range(degree + 3)]
        require_same(f"A for h = {h}", A.coefficients, stated)
        require_same(f"A″ for A = {A}", A.derivative(2).coefficients, h.coefficients)
    argument = "Δ² inverts the sum for k < j, k = j and k > j, and both ends are 1, with m a symbol"
    return examples(and_tests(and_library(argument, scope), A_from_h))


@claim(
    "GP-Eq-3.10",
    "∫ min((1-t)w, t(1-w)) h = (∫ wh over [0, t]) + t (∫ h over [t, 1]) - t (∫ wh over [0, 1]).",
    leans_on=(CALCULUS,),
)
def three_term_split(
    scope: Scope, split: Formula = lambda t, below, above, whole: below + t * above - t * whole
) -> Evidence:
    pieces = against_h(w, 0, t), against_h(Integer(1), t, 1), against_h(w, 0, 1)
    require_identity(minimum_against_h(kernel(t, w)), split(t, *pieces))
    return partial("each integral by parts, for a generic h = A″")


def prove_quadratic_criterion(least: Formula = lambda p, q: -p * q) -> None:
    """Prove that (p², c₁, q²) is nonnegative iff c₁ ≥ least(p, q), and then has a Lukács form."""
    h = c0 * b(0, 2) + c1 * b(1, 2) + c2 * b(2, 2)
    require_identity(h.subs(t, 0), c0)
    require_identity(h.subs(t, 1), c2)
    p, q, excess = symbols("p q excess", nonnegative=True)
    u, v, lack = symbols("u v lack", positive=True)
    above = h.subs({c0: p**2, c1: least(p, q) + excess, c2: q**2})
    require_identity(above, (p * (1 - t) - q * t) ** 2 + 2 * excess * t * (1 - t))
    # Below the bound h is negative at this t: with both ends positive, or with either end 0.
    for left, right, point in (
        (u, v, u / (u + v)),
        (0, q, lack / (q**2 + 2 * lack)),
        (p, 0, 1 - lack / (p**2 + 2 * lack)),
    ):
        require_positive(point * (1 - point))
        require_positive(-h, {c0: left**2, c1: least(left, right) - lack, c2: right**2, t: point})


@claim(
    "GP-Ex-3",
    "A quadratic is nonnegative on [0, 1] iff c(0) ≥ 0, c(2) ≥ 0 and c(1) ≥ -√(c(0) c(2)).",
)
def nonnegative_quadratics(scope: Scope, least: Formula = lambda p, q: -p * q) -> Evidence:
    prove_quadratic_criterion(least)
    return proved("a square plus a multiple of t(1-t) from the bound on; a negative point below it")
