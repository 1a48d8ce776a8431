"""What Bernstein approximations can reach (Guillotte and Perron 2016, section 5)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

from polypick import limits
from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_text, whole_number
from polypick.errors import InputError
from polypick.results import Result


def approximation_bound(degree: int, t: object) -> Exact:
    """Return a bound on the error of the Bernstein approximation of any Pickands function.

    With B(A) the approximation of degree n, B(A)(t) − A(t) lies between 0 and 2t(1 − t)
    P(S = ⌊nt⌋), where S is binomial(n − 1, t) (Guillotte and Perron 2016, equation 5.1).

    Parameters
    ----------
    degree : int
        The degree n, from 1 up.
    t : number or str
        A rational or real algebraic point of [0, 1].

    Returns
    -------
    Fraction or sympy.Expr
        The exact bound.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.approximation_bound(4, "1/2")
    Fraction(3, 16)
    """
    n, point = _checked_degree(degree), _checked_point(t)
    low, high = 0, n
    while low < high:  # ⌊nt⌋ by exact signs, as t may be irrational
        middle = (low + high + 1) // 2
        low, high = (middle, high) if sign(exact(n * point - middle)) >= 0 else (low, middle - 1)
    return exact(2 * point * (1 - point) * _binomial_probability(n - 1, low, point))


def comonotone_bound(degree: int, t: object) -> Exact:
    """Return a bound on the error of the Bernstein approximation of V = max(t, 1 − t).

    With B(V) the approximation of degree n, B(V)(t) − V(t) is at most (1 − V(t)) P(S = ⌊n/2⌋),
    where S is binomial(n − 1, t). The bound is attained at t = 1/2 (Guillotte and Perron 2016,
    equation 5.2).

    Parameters
    ----------
    degree : int
        The degree n, from 1 up.
    t : number or str
        A rational or real algebraic point of [0, 1].

    Returns
    -------
    Fraction or sympy.Expr
        The exact bound.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.comonotone_bound(4, "1/4")
    Fraction(9, 256)
    """
    n, point = _checked_degree(degree), _checked_point(t)
    nearer_end = point if sign(exact(1 - 2 * point)) >= 0 else 1 - point
    return exact(nearer_end * _binomial_probability(n - 1, n // 2, point))


@dataclass(frozen=True)
class DependenceBounds(Result):
    """The strongest dependence in the submodel of one degree, from `dependence_bounds`.

    Attributes
    ----------
    degree : int
        The degree of A.
    tau1 : Fraction
        The greatest tail dependence, τ₁ = 2(1 − A(1/2)).
    tau2 : Fraction
        The greatest τ₂ = 4∫(1 − A).

    Examples
    --------
    >>> import polypick as pp
    >>> pp.dependence_bounds(10).tau2
    Fraction(10, 11)
    """

    degree: int
    tau1: Fraction
    tau2: Fraction

    @property
    def m(self) -> int:
        """The degree of h = A″, which is 0 when A is constant."""
        return max(self.degree - 2, 0)

    def to_dict(self) -> dict[str, Any]:
        return {
            "degree": self.degree,
            "m": self.m,
            "tau1": to_text(self.tau1),
            "tau2": to_text(self.tau2),
        }

    def _headline(self) -> str:
        return f"Strongest dependence in the submodel of degree {self.degree} (m = {self.m})."

    def _rows(self) -> list[tuple[str, str]]:
        return [("tail dependence", to_text(self.tau1)), ("tau2", to_text(self.tau2))]


def dependence_bounds(degree: int) -> DependenceBounds:
    """Return the exact maxima of the tail dependence τ₁ and of τ₂ over the submodel of a degree.

    The Bernstein approximation of max(t, 1 − t) attains both (Guillotte and Perron 2016,
    Proposition 5.2). The full model can exceed them: `functional_range` says by how much.

    Parameters
    ----------
    degree : int
        The degree of A, from 1 up.

    Returns
    -------
    DependenceBounds
        The two maxima.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.dependence_bounds(4)
    DependenceBounds(degree=4, tau1=Fraction(5, 8), tau2=Fraction(4, 5))
    """
    n = _checked_degree(degree)
    half = n // 2
    # Our copy of the proposition leaves t free in this probability; it holds at t = 1/2.
    tau1 = 1 - _binomial_probability(n - 1, half, Fraction(1, 2))
    return DependenceBounds(n, tau1, Fraction(2 * half, 2 * half + 1))


def _binomial_probability(trials: int, k: int, t: Exact) -> Exact:
    return comb(trials, k) * t**k * (1 - t) ** (trials - k) if k <= trials else Fraction(0)


def _checked_degree(degree: object) -> int:
    n = whole_number(degree, "the degree of A", 1)
    limits.require_within("the degree of A", n, limits.FORMULA_DEGREE)
    return n


def _checked_point(t: object) -> Exact:
    point = exact(t)
    if sign(point) < 0 or sign(exact(1 - point)) < 0:
        raise InputError(f"t must lie in [0, 1], not {to_text(point):.40}")
    return point
