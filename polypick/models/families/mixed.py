"""Tawn's mixed models, which are the quadratic and the cubic Pickands functions."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from polypick.algebra.numbers import Exact, exact
from polypick.arrays import Array, Real
from polypick.models.families.base import Family, Parameter, require_numbers
from polypick.numerics.arithmetic import Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class _Cubic(Family):
    """A = 1 − tr(α + β + βr), with r = 1 − t."""

    _rational = True

    def _coefficients(self) -> tuple[Exact, ...]:
        """Return α, and β if the family has it or else 0."""
        return (*self._values, 0)[:2]

    def _combine(self, xp: Arithmetic, one: int, of_alpha: int, of_beta: int) -> Real:
        """Return a linear form in α and β, rounded only once."""
        require_numbers(self._values)
        alpha, beta = self._coefficients()
        return xp.number(one + of_alpha * alpha + of_beta * beta)

    def tau2(self) -> Exact:
        alpha, beta = self._coefficients()
        return exact(2 * alpha / 3 + beta)

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return 1 - t * r * (t * self._combine(xp, 0, 1, 1) + r * self._combine(xp, 0, 1, 2))

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        at_0, at_1 = self._combine(xp, 0, -1, -2), self._combine(xp, 0, 1, 1)
        return r * (r - 2 * t) * at_0 + t * (t - 2 * r) * at_1

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        at_0, at_1 = self._end_curvatures(xp)
        return r * at_0 + t * at_1

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return _log_tail(t, r, self._combine(xp, 1, -1, -1), *self._end_curvatures(xp), xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        at_0, at_1 = self._end_curvatures(xp)
        return _log_tail(r, t, self._combine(xp, 1, -1, -2), at_1, at_0, xp)

    def _end_curvatures(self, xp: Arithmetic) -> tuple[Real, Real]:
        return self._combine(xp, 0, 2, 6), self._combine(xp, 0, 2, 0)


def _log_tail(t: Array, r: Array, atom: Real, h0: Real, h1: Real, xp: Arithmetic) -> Array:
    """Return the log of the atom at 1 plus ∫ wh(w) dw from t to 1, in which nothing cancels."""
    return xp.log(r * ((1 + t + t * t) * (h1 / 3) + r * (1 + 2 * t) * (h0 / 6)) + atom)


class Mixed(_Cubic):
    """Tawn's mixed model, A = 1 − θt(1 − t). Its members are the quadratic Pickands functions.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        In [0, 1]. Dependence grows with it, from independence at 0.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.Mixed(1)
    >>> A("1/2"), A.tau2()
    (Fraction(3, 4), Fraction(2, 3))
    """

    name = "mixed"
    PARAMETERS = (Parameter("theta", 0, 1),)
    STARTS = ((0.2,), (0.5,), (0.9,))
    theta: Exact

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, theta = self._symbols(variable)
        return 1 - theta * t * (1 - t)

    def swap(self) -> Mixed:
        return self


class AsymmetricMixed(_Cubic):
    """Tawn's asymmetric mixed model, A = 1 − (α + β)r + αr² + βr³, with r = 1 − t.

    Its members are the Pickands functions that are polynomials of degree at most 3.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha, beta : number
        They need α ≥ 0, α + 3β ≥ 0, α + β ≤ 1 and α + 2β ≤ 1. With β = 0 the model is ``Mixed``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.AsymmetricMixed(alpha=0.5, beta=0.25)
    >>> A("1/2"), A.swap()
    (Fraction(25, 32), AsymmetricMixed(alpha=1.25, beta=-0.25))
    """

    name = "asymmetric-mixed"
    PARAMETERS = (Parameter("alpha", 0, 1.5), Parameter("beta", -0.5, 0.5))
    CONSTRAINTS: ClassVar = {
        "alpha + 3 beta ≥ 0": lambda alpha, beta: alpha + 3 * beta,
        "alpha + beta ≤ 1": lambda alpha, beta: 1 - alpha - beta,
        "alpha + 2 beta ≤ 1": lambda alpha, beta: 1 - alpha - 2 * beta,
    }
    STARTS = ((0.2, 0.0), (0.2, 0.25), (0.95, -0.25), (0.9, 0.0))
    alpha: Exact
    beta: Exact

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, alpha, beta = self._symbols(variable)
        return 1 - (alpha + beta) * (1 - t) + alpha * (1 - t) ** 2 + beta * (1 - t) ** 3

    def swap(self) -> AsymmetricMixed:
        return AsymmetricMixed(self.alpha + 3 * self.beta, -self.beta)
