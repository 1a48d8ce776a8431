"""Families that Khoudraji's device makes from the logistic, Galambos and comonotone models."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Self

from polypick.algebra.numbers import Exact, exact
from polypick.arrays import Real
from polypick.models.families.base import Family, Parameter, is_symbolic, require_numbers
from polypick.models.families.combinations import PSI, Combination, Term
from polypick.models.families.symmetric import Galambos, Logistic, symbolic_norm
from polypick.models.pickands import measure_to_digits
from polypick.models.piecewise import PiecewiseLinearPickands

if TYPE_CHECKING:
    from sympy import Expr


_COMONOTONE = PiecewiseLinearPickands([0, Fraction(1, 2), 1], [1, Fraction(1, 2), 1])


class _Asymmetric(Family, Combination):
    _SYMMETRIC: ClassVar[type[Family]]
    psi1: Exact
    psi2: Exact

    def _parts(self) -> Iterable[Term]:
        strength, kind = self._values[0], self._SYMMETRIC
        model = kind.unchecked([strength]) if isinstance(strength, float) else kind(strength)
        return [Term(model, self.psi2, self.psi1)]

    def swap(self) -> Self:
        return type(self)(self._values[0], self.psi2, self.psi1)


class AsymmetricLogistic(_Asymmetric):
    """Tawn's asymmetric logistic model, as (6.3) of Guillotte and Perron (2016).

    A = (1 − ψ₁)t + (1 − ψ₂)(1 − t) + ((ψ₁t)^(1/α) + (ψ₂(1 − t))^(1/α))^α.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha : number
        In (0, 1]. Dependence grows as it falls from 1.
    psi1, psi2 : number
        In [0, 1]: the shares of the second and of the first variable that take part in the
        dependence.
    theta : number, optional
        1/α, by name and in place of ``alpha``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.AsymmetricLogistic(alpha=0.5, psi1=0.6, psi2=0.8)
    >>> A("1/2")
    Fraction(4, 5)
    """

    name = "asymmetric-logistic"
    PARAMETERS = (*Logistic.PARAMETERS, *PSI)
    RECIPROCALS = Logistic.RECIPROCALS
    STARTS = ((0.8, 0.7, 0.7), (0.5, 0.4, 0.9), (0.5, 0.9, 0.4), (0.5, 0.9, 0.9), (0.2, 0.95, 0.95))
    _SYMMETRIC = Logistic
    alpha: Exact

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, alpha, psi1, psi2 = self._symbols(variable)
        joint = symbolic_norm(psi1 * t, psi2 * (1 - t), 1 / alpha)
        return (1 - psi1) * t + (1 - psi2) * (1 - t) + joint if self._terms else t**0


class AsymmetricGalambos(_Asymmetric):
    """Joe's asymmetric negative logistic model, A = 1 − ((ψ₁t)^−θ + (ψ₂(1 − t))^−θ)^(−1/θ).

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        From 0 up. Dependence grows with it, from independence at 0.
    psi1, psi2 : number
        In [0, 1]: the shares of the second and of the first variable that take part in the
        dependence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.AsymmetricGalambos(theta=1, psi1=0.5, psi2=1)
    >>> A("1/2")
    Fraction(5, 6)
    """

    name = "asymmetric-galambos"
    PARAMETERS = (*Galambos.PARAMETERS, *PSI)
    STARTS = ((0.5, 0.7, 0.7), (1.3, 0.4, 0.9), (1.3, 0.9, 0.4), (1.3, 0.9, 0.9), (4.0, 0.95, 0.95))
    _SYMMETRIC = Galambos
    theta: Exact

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, theta, psi1, psi2 = self._symbols(variable)
        if theta == 0 or not self._terms:
            return t**0
        return 1 - symbolic_norm(psi1 * t, psi2 * (1 - t), -theta)


class _CommonShock(Family, Combination):
    """A = 1 − min(p(1 − t), qt), where p is the first parameter and q is the last."""

    HAS_DENSITY = False

    def _parts(self) -> Iterable[Term]:
        return [Term(_COMONOTONE, self._values[0], self._values[-1])]

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        import sympy

        t, *weights = self._symbols(variable)
        return 1 - sympy.Min(weights[0] * (1 - t), weights[-1] * t)

    def swap(self) -> Self:
        return type(self)(*self._values[::-1])

    def _exact(self, t: Exact, order: int) -> Exact:
        if any(map(is_symbolic, (t, *self._values))):
            return super(Combination, self)._exact(t, order)
        return super()._exact(t, order)

    def tau2(self) -> Exact:
        p, q = self._values[0], self._values[-1]
        return exact(2 * p * q / (p + q) if self._terms else 0)

    def kendall_tau(self, digits: int | None = None) -> Real:
        return self._rank_correlation(1, 1, digits)

    def spearman_rho(self, digits: int | None = None) -> Real:
        return self._rank_correlation(3, 2, digits)

    def _rank_correlation(self, above: int, below: int, digits: int | None) -> Real:
        require_numbers(self._values)
        p, q = self._values[0], self._values[-1]
        value = above * p * q / (below * (p + q) - p * q) if self._terms else 0
        return measure_to_digits(lambda xp, _: xp.number(value), digits)


class CuadrasAuge(_CommonShock):
    """The Cuadras–Augé model, A = 1 − θ min(t, 1 − t), which has no density.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        From 0, independence, to 1, complete dependence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.CuadrasAuge(0.5)
    >>> A("1/2"), A.kinks
    (Fraction(3, 4), (Fraction(1, 2),))
    """

    name = "cuadras-auge"
    PARAMETERS = (Parameter("theta", 0, 1),)
    STARTS = ((0.2,), (0.5,), (0.8,))
    theta: Exact


class MarshallOlkin(_CommonShock):
    """The Marshall–Olkin model, A = 1 − min(α(1 − t), βt).

    Its copula is min(u^(1 − α) v, u v^(1 − β)), which has no density.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha, beta : number
        In [0, 1]: the shares of the first and of the second variable in the common shock.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.MarshallOlkin(alpha=0.25, beta=0.5)
    >>> A("1/2"), A.kinks
    (Fraction(7, 8), (Fraction(1, 3),))
    """

    name = "marshall-olkin"
    PARAMETERS = (Parameter("alpha", 0, 1), Parameter("beta", 0, 1))
    STARTS = ((0.2, 0.2), (0.4, 0.8), (0.8, 0.4), (0.8, 0.8))
    alpha: Exact
    beta: Exact
