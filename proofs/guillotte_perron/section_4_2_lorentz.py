"""Section 4, second part: Lorentz degrees in the family A = 1 − αs(1 − βs), s = t(1 − t)."""

from fractions import Fraction
from math import ceil
from typing import Any

import sympy
from sympy import Rational, floor, oo

from polypick.decide.lorentz import lorentz_degree
from polypick.proofs.claims import (
    Evidence,
    Refuted,
    Scope,
    claim,
    examples,
    proved,
    require,
)
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .every_degree import Formula, b, k, m, n, t
from .library import and_tests
from .library_sets import family_regions, lorentz_degrees
from .submodel_tools import HALF, polynomial, require_range, s, shown

alpha = sympy.Symbol("alpha", positive=True)
beta = sympy.Symbol("beta", real=True)
A = 1 - alpha * s * (1 - beta * s)
h = A.diff(t, 2)

DEGREES = (2 * n + 2, 2 * n + 3)
"""Every m ≥ 2, by parity."""


def c(k: Any, m: Any) -> Any:
    """Return the coefficient c(k, m; h) that (4.4) states."""
    return 2 * alpha * (1 + beta - 6 * beta * k * (m - k) / (m * (m - 1)))


def middle(m: Any) -> Any:
    """Return ⌊m/2⌋."""
    return floor(sympy.expand(m / 2))


def prove_coefficients(coefficient: Formula = c) -> None:
    """Prove (4.4) for every m ≥ 2: summed over k, each basis on the right gives 1."""
    constant, multiple = 2 * alpha * (1 + beta), -12 * alpha * beta * s
    require_identity(h, constant + multiple)
    term = constant * b(k, m) + multiple * b(k - 1, m - 2)
    require_identity(coefficient(k, m) * b(k, m), term, {m: n + 2})


def prove_least_coefficient(index: Formula = middle) -> None:
    """Prove that, for β > 0 and every m ≥ 2, no coefficient is below the one at this index."""
    positive = sympy.Symbol("positive", positive=True)
    steps = sympy.Symbol("steps", integer=True, nonnegative=True)
    for degree in DEGREES:
        require_identity(index(degree), floor(sympy.expand(index(degree))))
        require_nonnegative(index(degree))
        require_nonnegative(degree - index(degree))
        excess = c(k, degree) - c(index(degree), degree)
        for side in (middle(degree) - steps, middle(degree) + 1 + steps):
            require_nonnegative(excess, {k: side, beta: positive})


@claim(
    "GP-Def-Lorentz",
    "The Lorentz degree of P, the least M ≥ deg P at which no Bernstein coefficient is negative, "
    "is 2 for t(1 − t) and 24 for (t − 1/3)² + 1/100.",
)
def definition(
    scope: Scope,
    degrees: tuple[tuple[Any, int], ...] = (
        (s, 2),
        ((t - Rational(1, 3)) ** 2 + Rational(1, 100), 24),
    ),
) -> Evidence:
    for expression, stated in degrees:
        P = polynomial(expression)
        for degree in range(P.degree, stated + 1):
            least = min(P.elevate(degree).coefficients)
            require(
                (least >= 0) == (degree == stated),
                f"the least coefficient of {expression} in degree {degree} is {least}",
            )
        found = lorentz_degree(P).degree
        require(found == stated, f"the search gives {found} for {expression}")
    return examples(
        and_tests("both polynomials, by the definition and by the search", lorentz_degrees)
    )


@in_coq("quartic_family")
@claim(
    "GP-Sec-4-family",
    "With s = t(1 − t) and α > 0, 1 − αs(1 − βs) is a Pickands function if and only if α ≤ 1 and "
    "−1 ≤ β ≤ 2, and lies in A_4⁺ if and only if also β ≤ 1/2.",
)
def family(
    scope: Scope,
    alphas: tuple[Any, Any] = (-oo, 1),
    betas: tuple[Any, Any] = (-1, 2),
    submodel_betas: tuple[Any, Any] = (-1, HALF),
) -> Evidence:
    for end, outward in ((0, -1), (1, 1)):
        require_identity(A.subs(t, end), 1)
        require_range(alpha, [1 - outward * A.diff(t).subs(t, end)], alphas)
    at_end, at_centre = h.subs(t, 0), h.subs(t, Rational(1, 2))
    require_identity(h, (1 - 2 * t) ** 2 * at_end + 4 * s * at_centre)
    require_range(beta, [sympy.cancel(value / alpha) for value in (at_end, at_centre)], betas)
    coefficients = [sympy.cancel(value / alpha) for value in polynomial(h).coefficients]
    require_range(beta, coefficients, submodel_betas)
    argument = (
        "the end slopes are ∓α; h = (1 − 2t)² h(0) + 4s h(1/2) is nonnegative exactly when these "
        f"two values are; its coefficients are α{shown(coefficients)}"
    )
    return examples(and_tests(argument, family_regions))


@in_coq("eq_4_4", "bernstein_basis")
@claim(
    "GP-Eq-4.4",
    "The second derivative h of 1 − αs(1 − βs), s = t(1 − t), has the coefficients "
    "c(k, m) = 2α(1 + β − 6βk(m − k)/(m(m − 1))) for m ≥ 2.",
)
def family_coefficients(scope: Scope, coefficient: Formula = c) -> Evidence:
    prove_coefficients(coefficient)
    return examples(
        "for every m and k, c(k, m) b(k, m) = 2α(1 + β) b(k, m) − 12αβs b(k − 1, m − 2), "
        "whose sum over k is h"
    )


@claim(
    "GP-Eq-4.5",
    "For β > 0 and m ≥ 2, the least of the numbers (4.4), 2α(1 + β − 6βk(m − k)/(m(m − 1))) with "
    "α > 0, is at k = ⌊m/2⌋.",
)
def least_coefficient(scope: Scope, index: Formula = middle) -> Evidence:
    prove_least_coefficient(index)
    return proved(
        "for m of either parity and k on either side, c(k, m) − c(⌊m/2⌋, m) is a ratio of "
        "polynomials with nonnegative coefficients"
    )


@in_coq("lorentz_formula", "quartic_lorentz")
@claim(
    "GP-Sec-4-Lorentz",
    "The second derivative of 1 − αs(1 − βs), s = t(1 − t), has Lorentz degree "
    "max(2, 2⌈(1 + β)/(2 − β)⌉ − 1) for 0 < β < 2, and 2 for −1 ≤ β < 0.",
)
def family_lorentz_degree(scope: Scope, formula: Formula = lambda j: 2 * j - 1) -> Evidence:
    for value in map(Fraction, ("1", "1/2", "3/5", "5/4", "3/2", "7/4", "19/10", "199/100")):
        member = polynomial(h.subs({alpha: 1, beta: value}))
        found = lorentz_degree(member).degree
        stated = max(2, formula(ceil((1 + value) / (2 - value))))
        if found != stated:
            least = shown(member.elevate(found).coefficients) if found else "never nonnegative"
            raise Refuted(
                f"α = 1, β = {value}: the Lorentz degree is {found}, not {stated}; "
                f"the coefficients there are {least}"
            )
    return examples("the formula against the library's search, at eight values of β")


family_lorentz_degree_printed = family_lorentz_degree.as_printed(
    "GP-Sec-4-Lorentz-printed",
    "The second derivative of 1 − αs(1 − βs), s = t(1 − t), has Lorentz degree "
    "2⌈(1 + β)/(2 − β)⌉ for 0 < β < 2.",
    formula=lambda j: 2 * j,
).rated(
    "substantive",
    "The paper gives the formula twice, once as an 'if and only if', and its own (4.4) "
    "contradicts it at odd degrees.",
)


@claim(
    "GP-Sec-4-beta2",
    "For β = 2 and m ≥ 2, the number (4.4) at k = ⌊m/2⌋ is −6α/(2⌈m/2⌉ − 1), so negative.",
)
def boundary_of_family(
    scope: Scope, formula: Formula = lambda j: -6 * alpha / (2 * j - 1)
) -> Evidence:
    for degree in DEGREES:
        stated = formula(degree - middle(degree))
        require_identity(c(middle(degree), degree).subs(beta, 2), stated)
        require_positive(-stated)
    return proved("an identity of rational functions, for even m and for odd m")
