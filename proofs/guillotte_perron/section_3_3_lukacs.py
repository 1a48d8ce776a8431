"""Section 3.2, from (3.11) on: Lukács forms, and the two ellipsoids of the full model."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from flint import fmpq_mat
from sympy import Integer, Poly, Rational, Symbol, binomial, floor, oo, sqrt

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import exact, to_fmpq, to_sympy
from polypick.decide.lukacs.form import lukacs
from polypick.decide.membership import check
from polypick.decide.spaces import ellipsoids, h_from_theta
from polypick.decide.spectral import pickands_from_h
from polypick.proofs.claims import Evidence, Scope, claim, examples, proved, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from . import library_sets, library_values
from .every_degree import (
    Formula,
    and_library,
    b,
    i,
    j,
    k,
    library_bound,
    m,
    require_same,
    t,
)
from .library import and_tests
from .section_3_2_coefficients import (
    slope_weights,
)
from .submodel_tools import prove_mixed_range, require_range

d = Symbol("d", integer=True, nonnegative=True)


def lukacs_form(parity: int, P: Any, Q: Any) -> Any:
    """Return the right side of (3.11) for even (0) or odd (1) m."""
    return t * P**2 + (1 - t) * Q**2 if parity else P**2 + t * (1 - t) * Q**2


def lukacs_degrees(m: Any) -> tuple[Any, Any]:
    """Return the degrees of P and Q in (3.11)."""
    return floor(m / 2), floor((m - 1) / 2)


@in_coq("lukacs_even", "lukacs_odd", "lukacs_constant")
@claim(
    "GP-Eq-3.11",
    "A polynomial h of degree at most m is nonnegative on [0, 1] iff it is P² + t(1-t)Q² (m even) "
    "or tP² + (1-t)Q² (m odd), with deg P ≤ ⌊m/2⌋ and deg Q ≤ ⌊(m-1)/2⌋.",
)
def lukacs_theorem(scope: Scope, degrees: Formula = lukacs_degrees) -> Evidence:
    for size in range(1, library_bound(scope) + 1):
        # Each of the two terms must be able to reach the degree, and not pass it.
        weights = (Poly(lukacs_form(size % 2, *pair), t) for pair in ((1, 0), (0, 1)))
        reached = [w.degree() + 2 * n for w, n in zip(weights, degrees(Integer(size)), strict=True)]
        require_same(f"the degrees of the two terms for m = {size}", reached, (size, size))
    h = Bernstein([2, "-1/3", "1/5"])
    stated = sqrt(2) * (1 - t) - t / sqrt(5), sqrt(2 * sqrt(Rational(2, 5)) - Rational(2, 3))
    form = lukacs(h)
    found = (Bernstein(part or ()).to_sympy(t) for part in (form.P, form.Q))
    for pair in (stated, found):
        require_identity(lukacs_form(0, *pair), h.to_sympy(t))
    argument = "the degrees of P and Q, and the form of the quadratic (6.5)"
    return examples(and_tests(argument, library_sets.lukacs_forms))


class _Square(NamedTuple):
    """A term weight(t) F² of (3.11), for F of degree d, and its factor in (3.12) or (3.13)."""

    weight: Any
    m: Any
    shift: int  # the product of the coefficients i and j goes to k = i + j + shift
    factor: Any


_EVEN: tuple[_Square, ...] = (
    _Square(Integer(1), 2 * d, 0, Integer(1)),
    _Square(t * (1 - t), 2 * d + 2, 1, k * (m - k) / (m * (m - 1))),
)
_ODD: tuple[_Square, ...] = (
    _Square(t, 2 * d + 1, 1, k / m),
    _Square(1 - t, 2 * d + 1, 0, (m - k) / m),
)
_FACTORS = tuple(square.factor for square in _EVEN + _ODD)


def _share(square: _Square, factor: Any) -> Any:
    """Return the weight of f(i) f(j) in c(i + j + shift, m; h): the factor times P(Y = i)."""
    chance = binomial(d, i) * binomial(d, j) / binomial(2 * d, i + j)
    return factor.subs({k: i + j + square.shift, m: square.m}) * chance


@cache
def _prove_weights(factors: tuple[Any, ...]) -> None:
    for square, factor in zip(_EVEN + _ODD, factors, strict=True):
        term = _share(square, factor) * b(i + j + square.shift, square.m)
        require_identity(square.weight * b(i, d) * b(j, d), term)
        # At an end that no pair i, j reaches, Y is undefined and the factor must be 0.
        for end, index in ((0, 0), (1, m)):
            if square.weight.subs(t, end) == 0:
                require_identity(factor.subs(k, index), 0, {m: square.m})


def _pairs(degree: int, factors: Sequence[Any] = _FACTORS) -> list[tuple[int, int, int, Any]]:
    """Return the (a, b, k, weight) for which c(k, m; h) holds the term weight θ(a) θ(b)."""
    found, start = [], 0
    chosen = factors[2:] if degree % 2 else factors[:2]
    sizes = lukacs_degrees(Integer(degree))
    squares = _ODD if degree % 2 else _EVEN
    for square, factor, size in zip(squares, chosen, sizes, strict=True):
        share = _share(square, factor)
        for first, second in product(range(size + 1), repeat=2):
            weight = share.xreplace({d: size, i: Integer(first), j: Integer(second)})
            found.append((start + first, start + second, first + second + square.shift, weight))
        start += int(size) + 1
    return found


def _trial_points(degree: int) -> list[list[int]]:
    """Return the unit vectors and their sums in pairs, which determine a quadratic form."""
    pairs = [(low, low + gap) for gap in range(degree + 1) for low in range(degree + 1 - gap)]
    return [[int(place in pair) for place in range(degree + 1)] for pair in pairs]


@in_coq("lemma_3_4_even", "lemma_3_4_odd", "lemma_3_4_constant", "bernstein_basis")
@claim(
    "GP-Lem-3.4",
    "c(k,m;h) is a sum of hypergeometric means of p(Y)p(·-Y) and q(Y)q(·-Y), with the factors 1 "
    "and k(m-k)/(m(m-1)) for even m, and k/m and (m-k)/m for odd m; terms with factor 0 drop out.",
)
def hypergeometric_weights(
    scope: Scope, factors: Sequence[Any] = _FACTORS, partner_of_q: str = "q"
) -> Evidence:
    for degree in range(1, library_bound(scope) + 1):
        pairs = [(i, j, k, exact(weight)) for i, j, k, weight in _pairs(degree, factors)]
        split = degree // 2 + 1
        for theta in _trial_points(degree):
            p, q = theta[:split], theta[split:]
            partners = p + {"p": p, "q": q}[partner_of_q]
            stated: list[Any] = [0] * (degree + 1)
            for first, second, index, weight in pairs:
                stated[index] += weight * theta[first] * partners[second]
            what = f"m = {degree}, p = {p}, q = {q}: the coefficients of h"
            require_same(what, h_from_theta(theta).coefficients, stated)
    _prove_weights(tuple(factors))
    argument = and_library("each p(i)p(j) and q(i)q(j), with i, j and m symbols", scope)
    return examples(and_tests(argument, library_values.h_of_theta, library_values.h_of_squares))


hypergeometric_weights_printed = hypergeometric_weights.as_printed(
    "GP-Lem-3.4-printed",
    "In the appendix's last display, the coefficients of (1-t)Q² have q(Y)p(k-Y), for q(Y)q(k-Y).",
    partner_of_q="p",
).rated(
    "possible-misreading",
    "It is one letter, which may be the scan's: (3.13) and the display before have q twice.",
)


@in_coq("thm_3_5", "thm_3_5_squares", "lemma_3_3", "lemma_3_3_converse")
@claim(
    "GP-Thm-3.5",
    "h is A″ for a Pickands polynomial of degree at most m + 2 iff both sums of (3.7) are at most "
    "1 and its coefficients have the form of Lemma 3.4; Lemma 3.3 matches h and A one to one.",
)
def characterisation(scope: Scope, largest_sum: Any = 1) -> Evidence:
    # Both sums are σ for h = 2σ, so no other bound than this one can be right.
    sigma = Symbol("sigma", real=True)
    slope = (1 - sigma * t * (1 - t)).diff(t)
    for weight, margin in zip(
        slope_weights(Integer(0), 0), (1 + slope.subs(t, 0), 1 - slope.subs(t, 1)), strict=True
    ):
        require_range(sigma, [margin], (-oo, to_sympy(exact(largest_sum)) / (2 * weight)))
    argument = "that constant h make the bound of the sums sharp"
    return examples(
        and_tests(argument, library_sets.check_decides, library_sets.check_decides_with_surds)
    )


@in_coq("thm_3_6_even", "thm_3_6_odd", "thm_3_6_ellipsoids", "thm_3_5_squares", "eq_3_7")
@claim(
    "GP-Thm-3.6",
    "The θ of Pickands functions fill the intersection of two ellipsoids: -A′(0) = θᵀM₀θ and "
    "A′(1) = θᵀM₁θ, with M₀ and M₁ positive definite.",
)
def two_ellipsoids(scope: Scope, weights: Formula = slope_weights) -> Evidence:
    for degree in range(library_bound(scope) + 1):
        space, pairs = ellipsoids(degree + 2), _pairs(degree)
        for side, matrix in enumerate((space.M0, space.M1)):
            what = f"M{side} for m = {degree}"
            stated = [[0] * (degree + 1) for _ in matrix]
            for first, second, index, weight in pairs:
                stated[first][second] = weight * weights(Integer(index), degree)[side]
            require_same(what, matrix, map(tuple, stated))
            for size in range(1, degree + 2):
                corner = fmpq_mat([list(map(to_fmpq, row[:size])) for row in matrix[:size]])
                require(corner.det() > 0, f"{what} has the leading minor {corner.det()}")
    argument = and_library("the entries and the leading minors of both matrices", scope)
    return examples(and_tests(argument, library_sets.two_ellipsoids))


@claim("GP-Eq-6.1", "For m = 0, h = θ², so the parameter space is [-√2, √2].")
def constant_h(scope: Scope, ends: Sequence[Any] = (-sqrt(2), sqrt(2))) -> Evidence:
    for end in ends:
        A = pickands_from_h(h_from_theta([end]))
        require(check(A), f"θ = {end} gives A = {A.to_sympy()}, with A′(0) = {A.derivative()(0)}")
    theta = Symbol("theta", real=True)
    psi = theta**2 / 2
    A = 1 - psi * t * (1 - t)
    require_same("A″, A(0) and A(1)", [A.diff(t, 2), A.subs(t, 0), A.subs(t, 1)], [theta**2, 1, 1])
    require_identity(pickands_from_h(h_from_theta([theta])).to_sympy(t), A)
    prove_mixed_range()
    low, high = ends
    require_nonnegative(psi)
    require_identity(1 - psi, (theta - low) * (high - theta) / 2)
    require_positive(high - low)
    return proved(
        "A = 1 − ψt(1 − t) with ψ = θ²/2, which by the definition is a Pickands function just for "
        "0 ≤ ψ ≤ 1; and 1 − ψ = (θ + √2)(√2 − θ)/2"
    )


constant_h_printed = constant_h.as_printed(
    "GP-Eq-6.1-printed",
    "For m = 0, with h = θ² as in Theorem 3.6, the parameter space is [0, 2].",
    ends=(0, 2),
).rated(
    "possible-misreading",
    "The paper sets m = 0 apart from Theorem 3.6 here, and [0, 2] is right if it means h = θ.",
)
