"""What chapters 5 and 6 share: the basis with symbolic indices, and two polynomials."""

# mypy does not know that the papers are installed inside polypick.proofs.
# mypy: disable-error-code="import-not-found, import-untyped"
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from polypick.proofs.guillotte_perron.every_degree import (
    CALCULUS,
    TERMWISE,
    Formula,
    against_h,
    b,
    i,
    j,
    kernel,
    minimum_against_h,
    n,
    slope,
    t,
    value,
    w,
)
from sympy import Function, Tuple, gamma

from polypick.algebra.bernstein import Bernstein
from polypick.proofs.claims import Scope
from polypick.proofs.identities import require_identity

__all__ = [
    "CALCULUS",
    "TERMWISE",
    "Formula",
    "against_h",
    "i",
    "j",
    "kernel",
    "minimum_against_h",
    "n",
    "slope",
    "t",
    "value",
    "w",
]

BETA_INTEGRAL = "each beta density integrates to 1 (Euler's beta integral)"
Q = Bernstein([1, "1/2", 1])
"""1 − w(1 − w), which has no atom."""
T = Bernstein([1, "2/3", "5/6", 1])
"""A cubic with an atom of 1/4 at 1."""

beta = Function("β")


def beta_density(first: Any, second: Any) -> Any:
    """Return the beta density at t."""
    constant = gamma(first + second) / gamma(first) / gamma(second)
    return constant * t ** (first - 1) * (1 - t) ** (second - 1)


def second_difference(index: Any) -> Any:
    """Return Δ²β at an index."""
    return beta(index + 2) - 2 * beta(index + 1) + beta(index)


def require_for_all_beta(left: Any, right: Any) -> None:
    """Prove an identity in the coefficients β, or refute it with β_j = j³."""
    sides = Tuple(left, right)
    require_identity(*sides.replace(beta, lambda index: index**3))
    require_identity(*sides)


def prove_first_derivative() -> None:
    """Prove that Σβ_j b_j(·; r) has the derivative ΣΔβ_j Be(j + 1, r − j), for every r ≥ 1."""
    # Both sides are linear in β, so compare what multiplies β_j.
    require_identity(b(j, n + 1).diff(t), (n + 1) * (b(j - 1, n) - b(j, n)))
    require_identity((n + 1) * b(j, n), beta_density(j + 1, n - j + 1), {n: j + i})


def prove_second_derivative(factor: Formula) -> None:
    """Prove that A″ = factor(r) ΣΔ²β_j Be(j + 1, r − j − 1), for every r ≥ 2."""
    prove_first_derivative()
    differences = b(j - 2, n) - 2 * b(j - 1, n) + b(j, n)
    require_identity(b(j, n + 2).diff(t, 2), factor(n + 2) * (n + 1) * differences)


def end_slopes(r: Any) -> dict[Any, Any]:
    """Return A′(0) and A′(1) at degree r, once it is proved that one term is left at each end."""
    prove_first_derivative()
    for end, kept, lost in ((0, b(0, n), b(j + 1, j + 1 + i)), (1, b(n, n), b(j, j + 1 + i))):
        require_identity(kept.subs(t, end), 1)
        require_identity(lost.subs(t, end), 0)
    return {slope(0): r * (beta(1) - beta(0)), slope(1): r * (beta(r) - beta(r - 1))}


def corner_degree(scope: Scope) -> int:
    """Return the degree up to which a proved formula is also compared with the library."""
    return scope.bound(8)


def corners(scope: Scope) -> Iterator[Bernstein]:
    """Yield polynomials with one bend in β. With A = 1 they span all with A(0) = A(1) = 1."""
    for r in range(2, corner_degree(scope) + 1):
        for bend in range(1, r):
            depths = (min(place * (r - bend), (r - place) * bend) for place in range(r + 1))
            yield Bernstein(1 - Fraction(depth, r * r) for depth in depths)
