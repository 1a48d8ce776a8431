"""The extremal t family (Demarta and McNeil 2005) and its skew form (Padoan 2011)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Array
from polypick.models.families.base import Parameter, Values, raised
from polypick.models.families.student_ratio import Ratio, skew_ratio
from polypick.models.families.weights import WeightFamily
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


_CORRELATION = Parameter("rho", -1, 1, low_allowed=False, high_allowed=False)
_DEGREES = Parameter("nu", 0, low_allowed=False)


class ExtremalT(WeightFamily):
    """The extremal t model of Demarta and McNeil (2005), the limit of maxima of Student pairs.

    A = f(t, 1 − t) + f(1 − t, t), with f(x, y) = x T(√((ν + 1)/(1 − ρ²)) ((x/y)^(1/ν) − ρ)), where
    T is Student's distribution function with ν + 1 degrees of freedom. In R it is copula's
    ``tevCopula(rho, df=nu)``.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    rho : number
        The correlation, in (−1, 1). Dependence grows with it.
    nu : number
        The degrees of freedom, above 0. Dependence falls as they grow.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.ExtremalT(rho=0.6, nu=4)
    >>> round(A(0.5), 6)
    0.842814
    """

    name = "extremal-t"
    PARAMETERS = (_CORRELATION, _DEGREES)
    STARTS = ((0.0, 4.0), (0.3, 1.0), (0.6, 3.0), (0.9, 8.0), (0.95, 2.0))

    @staticmethod
    def _swapped(values: Values) -> Values:
        return values

    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return Ratio(values, xp).log_cdf(z)

    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return Ratio(values, xp).log_rate(z)

    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        from sympy import sqrt

        from polypick.models.families.sympy_functions import StudentCDF

        rho, nu = values
        return StudentCDF(nu + 1, sqrt((nu + 1) / (1 - rho**2)) * (raised(t / r, 1 / nu) - rho))

    def _edge_power(self, values: Values) -> Exact:
        return 1 / values[1] - 1


class ExtremalSkewT(WeightFamily):
    """The extremal skew-t model of Padoan (2011), A = E max((1 − t)W₁, tW₂).

    Wⱼ is max(Yⱼ, 0)^ν scaled to mean 1, and Y has the skew-normal density 2φ(y; ρ)Φ(α₁y₁ + α₂y₂).
    With Tₙ for Student's distribution function, σ = √(1 − ρ²) and r = 1 − t, A = ra + tb, where::

        b = ∫ cos(θ)^ν T_{ν+2}(√(ν + 2) ((α₂ + ρα₁) cos θ + σα₁ sin θ)) dθ / (m₂ B(1/2, (ν + 1)/2))

    from −π/2 to arctan(((tm₁/(rm₂))^(1/ν) − ρ)/σ), and
    m₂ = T_{ν+1}(√(ν + 1) (α₂ + ρα₁)/√(1 + σ²α₁²)). Exchange 1 with 2 and t with r for a and m₁.
    With α₁ = α₂ = 0 it is ``ExtremalT``. R's evd and copula do not have it.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    rho : number
        The correlation, in (−1, 1).
    nu : number
        The degrees of freedom, above 0.
    alpha1, alpha2 : number
        The slants, of either sign.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.ExtremalSkewT(rho=0.6, nu=4, alpha1=0, alpha2=0)
    >>> round(A(0.5), 6)
    0.842814
    """

    name = "extremal-skew-t"
    PARAMETERS = (_CORRELATION, _DEGREES, Parameter("alpha1"), Parameter("alpha2"))
    STARTS = (
        (0.1, 3.0, 0.5, 0.5),
        (0.6, 2.0, 1.0, -1.0),
        (0.6, 2.0, -1.0, 1.0),
        (0.95, 3.0, 0.5, 0.5),
    )

    @staticmethod
    def _swapped(values: Values) -> Values:
        rho, nu, alpha1, alpha2 = values
        return rho, nu, alpha2, alpha1

    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return skew_ratio(values, xp).log_cdf(z)

    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return skew_ratio(values, xp).log_rate(z)

    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        from polypick.models.families.sympy_functions import SkewTWeight

        return SkewTWeight(*values, t / r)

    def _edge_power(self, values: Values) -> Exact:
        return 1 / values[1] - 1

    def _peaks(self) -> tuple[Exact | float, ...]:
        with np.errstate(all="ignore"):
            return (float(1 / (1 + np.exp(skew_ratio(self._numeric_values(), FLOATS).shift))),)
