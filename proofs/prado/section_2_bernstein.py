"""Section 2: the Bernstein basis and shape-constrained regression, for every degree."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from sympy import Integer, Rational, expand, ff, gamma, limit, oo, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.numerics.bernstein import bernstein_basis
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.identities import require_identity, require_nonnegative

from .every_degree import TERMWISE, Formula, b, j, k, m, n, prove_derivative, t

CONVEXITY = (
    "each b(k,n) is nonnegative, so a polynomial has any sign that its coefficients share",
    "a function with f′ ≥ 0 rises, and one with f″ ≥ 0 is convex",
)
_odds = symbols("odds", positive=True)
INSIDE = {t: _odds / (1 + _odds)}


def prove_partition_of_unity() -> None:
    """Prove that the b(k,m) sum to 1, by induction on m."""
    # Each polynomial of one degree is shared out in the next, in the parts 1 − t and t.
    require_identity(b(0, 0), 1)
    require_identity(b(k, m + 1), (1 - t) * b(k, m) + t * b(k - 1, m))


def prove_shape(first: Sequence[int] = (-1, 1), second: Sequence[int] = (1, -2, 1)) -> None:
    """Prove that P, P′ and P″ are weighted means of a, nΔa and n(n − 1)Δ²a, met at both ends."""
    prove_partition_of_unity()
    prove_derivative(first)
    prove_derivative(second)
    for polynomial, end, value in (
        (b(0, m), 0, 1),
        (b(j + 1, m), 0, 0),
        (b(m, m), 1, 1),
        (b(j, j + n + 1), 1, 0),
    ):
        require_identity(polynomial.subs(t, end), value)


def differences(values: Sequence[Any]) -> list[Any]:
    """Return Δ of a sequence."""
    return [after - before for before, after in pairwise(values)]


@claim(
    "BR-Basis",
    "The b(k,n) sum to 1; b(k,n) is the Beta(k+1, n-k+1) density over n+1; and "
    "b(k,n) = (1-t) b(k,n-1) + t b(k-1,n-1).",
    leans_on=(TERMWISE,),
)
def basis(scope: Scope, divisor: Formula = lambda n: n + 1) -> Evidence:
    prove_partition_of_unity()
    p, q = k + 1, m - k + 1
    density = t ** (p - 1) * (1 - t) ** (q - 1) * gamma(p + q) / (gamma(p) * gamma(q))
    require_identity(b(k, m), density / divisor(m), {m: k + n})
    x = Rational(2, 7)
    for degree in range(scope.bound(8) + 1):
        stated = [float(b(index, Integer(degree)).subs(t, x)) for index in range(degree + 1)]
        found = bernstein_basis(np.array([float(x)]), degree)[0]
        witness = f"at 2/7 the library's basis of degree {degree} is {found}"
        require(np.allclose(found, stated, rtol=1e-9, atol=0), witness, "numerical")
    return partial(
        "degree and index as symbols; the recursion is the step of an induction for the sum"
    )


@claim(
    "BR-Deriv",
    "b′(k,n) = n(b(k-1,n-1) - b(k,n-1)) and b″(k,n) = n(n-1)(b(k-2,n-2) - 2b(k-1,n-2) + b(k,n-2)); "
    "so P = Σ a(k) b(k,n) has P′ = n Σ Δa(k) b(k,n-1) and P″ = n(n-1) Σ Δ²a(k) b(k,n-2).",
    leans_on=(TERMWISE,),
)
def derivatives(
    scope: Scope, first: Sequence[int] = (-1, 1), second: Sequence[int] = (1, -2, 1)
) -> Evidence:
    prove_derivative(first)
    prove_derivative(second)
    a = [index**3 % 7 for index in range(scope.bound(8) + 1)]
    for order, steps in enumerate((differences(a), differences(differences(a))), 1):
        found = Bernstein(a).derivative(order).coefficients
        stated = tuple(ff(len(a) - 1, order) * step for step in steps)
        require(found == stated, f"the library gives derivative {order} the coefficients {found}")
    return partial("the factor of each a(k), with degree and index as symbols")


@claim(
    "BR-Thm-2.1.1",
    "B_n f tends to a bounded f wherever f is continuous, and uniformly if it is so on [0, 1]. For "
    "|t - 1/2| the error at 1/2 is 0.123047, 0.039795 and 0.012613 at n = 10, 100 and 1000.",
    leans_on=(
        TERMWISE,
        "Korovkin's theorem: positive linear maps that converge on 1, t and t² converge on f, "
        "pointwise and uniformly; this is the whole step from three functions to all",
    ),
)
def approximation(
    scope: Scope,
    variance: Formula = lambda n, t: t * (1 - t) / n,
    errors: Sequence[str] = ("0.123047", "0.039795", "0.012613"),
) -> Evidence:
    prove_partition_of_unity()
    # Summed over k, these give the factorial moments m t and m(m − 1) t².
    moments = [ff(m, r) * t**r for r in (1, 2)]
    for r, moment in enumerate(moments, 1):
        require_identity(ff(k, r) * b(k, m), moment * b(k - r, m - r), {m: n + r})
    require_identity(moments[0] / m, t, {m: n + 1})
    require_identity(sum(moments) / m**2 - t**2, variance(m, t), {m: n + 1})
    require_nonnegative(1 / (4 * m) - variance(m, t), {m: n + 1})
    half = Fraction(1, 2)
    for degree, stated in zip((10, 100, 1000), errors, strict=True):
        error = Bernstein.approximation(lambda x: abs(x - half), degree)(half)
        require(round(error, 6) == Fraction(stated), f"at n = {degree} it is {float(error):.6f}")
    return partial("B_n keeps 1 and t, and moves t² by at most 1/(4n); errors exact")


@claim(
    "BR-Prop-2.1.1",
    "If Δa ≥ 0, P does not decrease. If a(1) < a(0), a(n) > a(n-1) and Δ²a ≥ 0, then "
    "P′(0) < 0 < P′(1) and P is convex, so its minimum is inside (0, 1).",
    leans_on=(
        TERMWISE,
        *CONVEXITY,
        "a function that falls at 0 and rises at 1 has its minimum inside",
    ),
)
def shape(scope: Scope, second: Sequence[int] = (1, -2, 1)) -> Evidence:
    prove_shape(second=second)
    return partial(
        "for every n, P′ and P″ are weighted means of nΔa and n(n-1)Δ²a, and P′ is the first "
        "nΔa at 0 and the last at 1"
    )


@claim(
    "BR-Prop-2.1.1-converse",
    "Those conditions are not necessary: a = (1, 7/8, 11/12, 7/8, 1) gives a strictly convex P "
    "with an inner minimum, though a second difference is negative.",
)
def converse(scope: Scope, a: Sequence[Any] = (1, "7/8", "11/12", "7/8", 1)) -> Evidence:
    P = Bernstein(a)
    least = min(differences(differences(P.coefficients)))
    require(least < 0, f"the least second difference is {least}")
    slope, curvature = P.derivative(), P.derivative(2).to_sympy(t)
    require(slope(0) < 0 < slope(1), f"the end slopes are {slope(0)} and {slope(1)}")
    require_nonnegative(curvature - Rational(1, 2), INSIDE)
    return examples(f"P″ = {curvature} ≥ 1/2, and a second difference is {least}")


@claim(
    "BR-QP",
    "The regression minimises ‖Xa - y‖² over the cone a(0) ≥ a(1), a(n) ≥ a(n-1), Δ²a ≥ 0: a "
    "convex quadratic programme, which has a solution.",
    leans_on=(
        "a sum of convex functions of affine residuals is convex",
        "Frank and Wolfe: a quadratic bounded below on a polyhedron has a minimum there",
    ),
)
def programme(scope: Scope, cost: Formula = lambda residual: residual**2) -> Evidence:
    c, r, s = symbols("c r s", real=True)
    # Every constant a = c is in the cone, with each condition an equality.
    points = ((0, 1), (Rational(1, 2), Rational(3, 4)), (1, 1))
    P = expand(sum(c * b(index, Integer(2)) for index in range(3)))
    total = expand(sum(cost(P.subs(t, x) - y) for x, y in points))
    require(
        limit(total, c, oo) != -oo,
        "every constant a = c is feasible; on the points (0, 1), (1/2, 3/4), (1, 1) the objective "
        f"to maximise is {-total}, which has no bound",
    )
    require_nonnegative(cost(r))
    require_nonnegative(t * cost(r) + (1 - t) * cost(s) - cost(t * r + (1 - t) * s), INSIDE)
    return partial("each term is a nonnegative convex function of a residual, which is affine in a")


programme_printed = programme.as_printed(
    "BR-QP-printed",
    "The regression maximises ‖Xa - y‖² over the cone (section 2; section 3.1.1 says minimise).",
    cost=lambda residual: -(residual**2),
).rated(
    "typographical",
    "The display has max, but the words around it ask for least squares, and section 3.1.1 "
    "minimises.",
)
