"""Section 2: the Bernstein basis and the binomial identities, for every degree.

Coq proves them. Here each formula is compared with the basis, at symbolic indices, and with the
library.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

from sympy import Integer, binomial, ff

from polypick.algebra.bernstein import Bernstein
from polypick.proofs.claims import Evidence, Scope, claim, examples
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity

from . import library_values
from .every_degree import (
    Formula,
    and_library,
    b,
    basis,
    i,
    j,
    k,
    m,
    n,
    require_same,
    t,
    unit,
)
from .library import and_tests

_POSITIVE_DEGREE = {m: n + 1}


def product_weight(i: Any, m: Any, j: Any, n: Any) -> Any:
    """Return the ratio of b_{i,m} b_{j,n} to b_{i+j,m+n}."""
    return binomial(m, i) * binomial(n, j) / binomial(m + n, i + j)


def basis_integral(m: Any) -> Any:
    """Return the integral of any b_{k,m} over [0, 1]."""
    return Integer(1) / (m + 1)


@cache
def prove_partial_integral(mass: Formula = basis_integral) -> None:
    """Prove that the integral of b_{k,m} from 0 to t is mass(m) Σ_{j>k} b_{j,m+1}(t)."""
    # The derivative of the sum telescopes to b_{k,m} − b_{m+1,m}.
    require_identity(mass(m) * b(j + 1, m + 1).diff(t), b(j, m) - b(j + 1, m))
    require_identity(b(m + 1, m), 0)
    # Every term is 0 at t = 0; at t = 1 the last is 1 and the others are 0.
    require_identity(b(j + 1, m + 1).subs(t, 0), 0)
    require_identity(b(m + 1, m + 1).subs(t, 1), 1)
    require_identity(b(j, j + n + 1).subs(t, 1), 0)


def prove_derivative(difference: Sequence[int]) -> None:
    """Prove that a derivative has the coefficients m(m − 1)… Σᵣ difference[r] c(k + r)."""
    order = len(difference) - 1
    factor_of_c_k = sum(weight * b(k - r, m - order) for r, weight in enumerate(difference))
    require_identity(b(k, m).diff(t, order), ff(m, order) * factor_of_c_k, {m: n + order})


@in_coq("prop_2_1")
@claim(
    "GP-Prop-2.1",
    "b′(k,m) = m(b(k-1,m-1) - b(k,m-1)); b(i,m) b(j,n) = C(m,i) C(n,j) / C(m+n,i+j) b(i+j,m+n); "
    "b(k,m) has the integral Σ_{j>k} b(j,m+1)(t) / (m+1) over [0, t], and 1/(m+1) over [0, 1].",
)
def basis_calculus(
    scope: Scope, weight: Formula = product_weight, mass: Formula = basis_integral
) -> Evidence:
    prove_derivative((-1, 1))
    require_identity(b(i, m) * b(j, n), weight(i, m, j, n) * b(i + j, m + n))
    prove_partial_integral(mass)
    for index, degree, p in basis(scope):
        tail = [mass(degree) * int(place > int(index)) for place in range(degree + 2)]
        require_same(f"the primitive of {p}", p.antiderivative().coefficients, tail)
        for other in range(3):
            stated = unit(index + other, degree + 2) * weight(index, degree, other, 2)
            found = p * unit(other, 2)
            require_same(f"{p} times b({other},2)", found.coefficients, stated.coefficients)
    argument = and_library("the formulas, with every degree and index as symbols", scope)
    return examples(and_tests(argument, library_values.basis_calculus))


@in_coq("prop_2_2", "bernstein_basis")
@claim(
    "GP-Prop-2.2",
    "P′ has the Bernstein coefficients mΔc and P″ has m(m-1)Δ²c; the integrals of b(i,m) b(j,n) "
    "over [0, t] and [t, 1] are C(m,i) C(n,j) / (C(m+n,i+j)(m+n+1)) times the chances that "
    "Bin(m+n+1, t) is above i+j, and is not.",
)
def derivative_coefficients(
    scope: Scope,
    first: Sequence[int] = (-1, 1),
    second: Sequence[int] = (1, -2, 1),
    factor: Formula = lambda i, m, j, n: product_weight(i, m, j, n) / (m + n + 1),
) -> Evidence:
    for difference in (first, second):
        prove_derivative(difference)
        order = len(difference) - 1
        for index, degree, p in basis(scope, order):
            weights = {index - r: ff(degree, order) * c for r, c in enumerate(difference)}
            stated = [weights.get(place, 0) for place in range(degree - order + 1)]
            require_same(f"derivative {order} of {p}", p.derivative(order).coefficients, stated)
    require_identity(
        b(i, m) * b(j, n) * basis_integral(m + n), factor(i, m, j, n) * b(i + j, m + n)
    )
    prove_partial_integral()
    return examples(and_library("the factor of each c(k), with m and k symbols", scope))


@in_coq("eq_2_1")
@claim(
    "GP-Eq-2.1",
    "For S_m ~ Bin(m, t), E f(S_m) = t E f(S_{m-1} + 1) + (1-t) E f(S_{m-1}).",
)
def last_trial(scope: Scope, chances: Formula = lambda t: (t, 1 - t)) -> Evidence:
    success, failure = chances(t)
    require_identity(b(k, m), success * b(k - 1, m - 1) + failure * b(k, m - 1), _POSITIVE_DEGREE)
    rising, falling = chances(Bernstein([0, 1]))
    for _, _, p in basis(scope, 1):
        f = p.coefficients
        stated = rising * Bernstein(f[1:]) + falling * Bernstein(f[:-1])
        require_same(f"E f(S) for f = {p}", f, stated.coefficients)
    return examples(and_library("the factor of each f(k), with m and k symbols", scope))


@in_coq("eq_2_2")
@claim(
    "GP-Eq-2.2",
    "E[S_m f(S_m)] = mt E f(S_{m-1} + 1), and E[(m - S_m) f(S_m)] = m(1-t) E f(S_{m-1}).",
)
def size_bias(scope: Scope, means: Formula = lambda m, t: (m * t, m * (1 - t))) -> Evidence:
    successes, failures = means(m, t)
    require_identity(k * b(k, m), successes * b(k - 1, m - 1), _POSITIVE_DEGREE)
    require_identity((m - k) * b(k, m), failures * b(k, m - 1), _POSITIVE_DEGREE)
    for (index, degree, p), side in product(basis(scope, 1), (0, 1)):
        f = p.coefficients
        stated = means(int(degree), Bernstein([0, 1]))[side] * Bernstein((f[1:], f[:-1])[side])
        found = p * (index, degree - index)[side]
        require_same(f"the weighted mean of f = {p}", found.coefficients, stated.coefficients)
    return examples(and_library("the factor of each f(k), with m and k symbols", scope))
