"""Polynomial Pickands functions (Guillotte and Perron 2016)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, whole_number
from polypick.caching import cached_property
from polypick.decide.membership import violation
from polypick.decide.spaces import h_from_lukacs, h_from_theta
from polypick.decide.spectral import SpectralMeasure, pickands_from_h
from polypick.errors import InputError, NotPickandsError
from polypick.formulas import as_polynomial
from polypick.models.evaluation import Evaluator
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS, Arithmetic, Array


class PolynomialPickands(Pickands):
    """A polynomial that is proved to be a Pickands function when it is built.

    Give a formula in t, a SymPy expression or a `Bernstein` polynomial. Any other polynomial
    raises `NotPickandsError`, whose `witness` is an exact point where a condition fails.

    >>> A = PolynomialPickands("1 - t/2 + t^3/2")
    >>> A(Fraction(1, 4)), A.degree, A.tau1()
    (Fraction(113, 128), 3, Fraction(3, 8))
    """

    polynomial: Bernstein
    """A itself, as an exact polynomial."""
    _rational = True

    def __init__(self, polynomial: Any) -> None:
        A = as_polynomial(polynomial)
        limits.require_within("the degree", A.degree, limits.FORMULA_DEGREE)
        if (witness := violation(A)) is not None:
            raise NotPickandsError(f"not a Pickands function: {witness}", witness)
        self.__dict__["polynomial"] = A

    @classmethod
    def from_bernstein(cls, coefficients: Iterable[Any]) -> PolynomialPickands:
        """Return the model whose A has these Bernstein coefficients."""
        return cls(Bernstein(coefficients))

    @classmethod
    def from_h(cls, h: Any) -> PolynomialPickands:
        """Return the model with A″ = h: a polynomial, or a list of its Bernstein coefficients."""
        listed = isinstance(h, list | tuple | np.ndarray)
        return cls(pickands_from_h(Bernstein(h) if listed else as_polynomial(h)))

    @classmethod
    def from_lukacs(cls, P: Any, Q: Any, m: int | None = None) -> PolynomialPickands:
        """Return the model with h = P² + t(1 − t)Q² for even m, or tP² + (1 − t)Q² for odd m."""
        return cls.from_h(h_from_lukacs(P, Q, m))

    @classmethod
    def from_theta(cls, theta: Iterable[Any]) -> PolynomialPickands:
        """Return the model of θ, the Bernstein coefficients of P followed by those of Q."""
        return cls.from_h(h_from_theta(theta))

    @classmethod
    def approximating(cls, f: Any, degree: int) -> PolynomialPickands:
        """Return the Bernstein approximation of f, whose coefficients are f(k/degree).

        f is a model, a polynomial, a SymPy expression in one symbol, or a function that is called
        with `Fraction` values. The result is a Pickands function whenever f is one.
        """
        if isinstance(f, Pickands) and not f._rational:
            return f.approximation(degree)
        degree = whole_number(degree, "the degree", 1)
        limits.require_within("the degree", degree, limits.FORMULA_DEGREE)
        return cls(Bernstein.approximation(_as_function(f), degree))

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The Bernstein coefficients of A."""
        return self.polynomial.coefficients

    @property
    def degree(self) -> int:
        """The degree of the basis that A was given in."""
        return self.polynomial.degree

    @property
    def m(self) -> int:
        """The degree of the basis of h: `degree` − 2, and 0 for a lower degree."""
        return max(self.degree - 2, 0)

    @cached_property
    def h(self) -> Bernstein:
        """The exact polynomial A″."""
        return self.polynomial.derivative(2)

    @property
    def spectral_measure(self) -> SpectralMeasure:
        """The spectral measure: the density h, and an atom at each end."""
        return SpectralMeasure(self.h)

    def to_sympy(self, variable: Any = None) -> Any:
        return self.polynomial.to_sympy(variable)

    def swap(self) -> PolynomialPickands:
        return type(self)(self.polynomial.reflect())

    def tau2(self) -> Exact:
        return exact(4 * (1 - sum(self.bernstein) / (self.degree + 1)))

    def _exact(self, t: Exact, order: int) -> Exact:
        return (self.h if order == 2 else self.polynomial.derivative(order))(t)

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        # Rounding must not take A out of its triangle.
        return np.clip(self._A.values(t, r, xp), np.maximum(t, r), 1)

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.clip(self._A_prime.values(t, r, xp), -1, 1)

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._h.nonnegative_values(t, r, xp)

    def _rough_curvature(self, t: Array, r: Array) -> Array:
        return np.maximum(self._h.values(t, r, FLOATS), 0)

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._a.logs(t, r, xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._b.logs(t, r, xp)

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._h.logs(t, r, xp)

    @cached_property
    def _A(self) -> Evaluator:
        return Evaluator(self.polynomial)

    @cached_property
    def _A_prime(self) -> Evaluator:
        return Evaluator(self.polynomial.derivative())

    @cached_property
    def _h(self) -> Evaluator:
        return Evaluator(self.h)

    @cached_property
    def _a(self) -> Evaluator:
        return Evaluator(_intercept(self.bernstein))

    @cached_property
    def _b(self) -> Evaluator:
        return Evaluator(_intercept(self.bernstein[::-1]).reflect())

    def _arguments(self) -> tuple[Bernstein]:
        return (self.polynomial,)

    def __repr__(self) -> str:
        return f"PolynomialPickands({self.polynomial!r})"


def _intercept(coefficients: tuple[Exact, ...]) -> Bernstein:
    """Return A − tA′ as an exact polynomial, so that the subtraction is not left to floats."""
    steps = enumerate(pairwise(coefficients), 1)
    return Bernstein([coefficients[0], *(c - k * (c - before) for k, (before, c) in steps)])


def _as_function(f: Any) -> Callable[[Fraction], Any]:
    if not hasattr(f, "free_symbols"):
        return f if callable(f) else as_polynomial(f)
    if len(f.free_symbols) > 1:
        raise InputError(f"f must have one variable, and {f!s:.60} has {len(f.free_symbols)}")
    return lambda t: f.subs(dict.fromkeys(f.free_symbols, t))
