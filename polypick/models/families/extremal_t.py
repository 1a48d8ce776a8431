"""The extremal t family (Demarta and McNeil 2005) and its skew form (Padoan 2011).

Their spectral pair is Wⱼ ∝ max(Yⱼ, 0)^ν, for a normal or skew-normal pair Y. Weighted by W₂,
S = (Y₁/Y₂ − ρ)/√(1 − ρ²) has a Student law, skewed in the second case, and b is its distribution
function. The numerical work uses x = arsinh S, whose density is smooth and has exponential tails.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polypick.algebra.numbers import exact
from polypick.models.families.base import Parameter, rounded_gap
from polypick.models.families.elementary import expm1, log1p
from polypick.models.families.log_quadrature import log_odds_at_cuts
from polypick.models.families.log_tails import log_beta, log_shares, log_student_cdf
from polypick.models.families.weights import Values, WeightFamily
from polypick.numerics.arithmetic import FLOATS, Arithmetic, Array, multiprecision
from polypick.precision import mp_bits

_CORRELATION = Parameter("rho", -1, 1, low_allowed=False, high_allowed=False)
_DEGREES = Parameter("nu", 0, low_allowed=False)
_LEAST_LOG_MEAN = -1e8


class ExtremalT(WeightFamily):
    """A(t) = f(t, 1 − t) + f(1 − t, t), with f(x, y) = x T(√((ν + 1)/(1 − ρ²)) ((x/y)^(1/ν) − ρ)).

    T is Student's distribution function with ν + 1 degrees of freedom, |ρ| < 1 and ν > 0.
    Dependence grows with ρ and falls with ν. In R it is copula's ``tevCopula(rho, df=nu)``.

    >>> round(ExtremalT(rho=0.6, nu=4)(0.5), 6)
    0.842814
    """

    name = "extremal-t"
    PARAMETERS = (_CORRELATION, _DEGREES)
    STARTS = ((0.0, 4.0), (0.3, 1.0), (0.6, 3.0), (0.9, 8.0), (0.95, 2.0))

    @staticmethod
    def _swapped(values: Values) -> Values:
        return values

    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return _Ratio(values, xp).log_cdf(z)

    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return _Ratio(values, xp).log_rate(z)

    def _symbolic_weight(self, t: Any, r: Any, values: Values) -> Any:
        from sympy import sqrt

        from polypick.models.families.exponents import raised
        from polypick.models.families.sympy_functions import StudentCDF

        rho, nu = values
        return StudentCDF(nu + 1, sqrt((nu + 1) / (1 - rho**2)) * (raised(t / r, 1 / nu) - rho))

    def _edge_power(self, values: Values) -> Any:
        return 1 / values[1] - 1


class ExtremalSkewT(WeightFamily):
    """A(t) = E max((1 − t)W₁, tW₂), where Wⱼ is max(Yⱼ, 0)^ν scaled to mean 1.

    Y has the skew-normal density 2φ(y; ρ)Φ(α₁y₁ + α₂y₂). With Tₙ for Student's distribution
    function, σ = √(1 − ρ²) and r = 1 − t, A = ra + tb, where

        b = ∫ cos(θ)^ν T_{ν+2}(√(ν + 2) ((α₂ + ρα₁) cos θ + σα₁ sin θ)) dθ / (m₂ B(1/2, (ν + 1)/2))

    from −π/2 to arctan(((tm₁/(rm₂))^(1/ν) − ρ)/σ), and
    m₂ = T_{ν+1}(√(ν + 1) (α₂ + ρα₁)/√(1 + σ²α₁²)). Exchange 1 with 2 and t with r for a and m₁.
    With α₁ = α₂ = 0 it is `ExtremalT`. R's evd and copula do not have it.

    >>> round(ExtremalSkewT(rho=0.6, nu=4, alpha1=0, alpha2=0)(0.5), 6)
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

    def _symbolic_weight(self, t: Any, r: Any, values: Values) -> Any:
        from polypick.models.families.sympy_functions import SkewTWeight

        return SkewTWeight(*values, t / r)

    def _edge_power(self, values: Values) -> Any:
        return 1 / values[1] - 1

    def _peaks(self) -> tuple[Any, ...]:
        with np.errstate(all="ignore"):
            return (float(1 / (1 + np.exp(skew_ratio(self._numeric_values(), FLOATS).shift))),)


class _Ratio:
    """The law of x, for a normal pair."""

    def __init__(self, values: Values, xp: Arithmetic) -> None:
        rho, nu = values[:2]
        self.xp, self.nu = xp, xp.number(nu)
        self.gap = xp.number(1 - rho)
        # With a large ν, σ matters even where its square underflows.
        scale = 10**150 if self.gap < 1e-300 else 1
        square = rounded_gap((1 - rho) * scale**2, xp) * rounded_gap(1 + rho, xp)
        self.sigma = square**0.5 / scale
        self.shift = xp.number(0)  # log(m₁/m₂)

    def standardised(self, log_ratio: Array) -> Array:
        """Return S from log(Y₁/Y₂)."""
        return (expm1(log_ratio, self.xp) + self.gap) / self.sigma

    def position(self, z: Array) -> Array:
        """Return the x at which tW₂ = rW₁."""
        log_ratio = (z + self.shift) / self.nu
        # Far out x is linear, and S would overflow.
        far = self.xp.number(self.xp.bits)
        near, beyond = np.minimum(log_ratio, far), np.maximum(log_ratio - far, 0)
        return _hyperbolic("asinh", self.standardised(near), self.xp) + beyond

    def log_cosh(self, x: Array) -> Array:
        near = np.minimum(abs(x), self.xp.number(self.xp.bits))
        square = _hyperbolic("sinh", near, self.xp) ** 2
        return log1p(square, self.xp) / 2 + (abs(x) - near)

    def log_kernel(self, x: Array) -> Array:
        """Return the log density, times B(1/2, (ν + 1)/2)."""
        return -(self.nu + 1) * self.log_cosh(x)

    def log_cdf(self, z: Array) -> Array:
        """Return log b."""
        degrees = self.nu + 1
        return log_student_cdf(degrees, degrees**0.5 * self.standardised(z / self.nu), self.xp)

    def log_rate(self, z: Array) -> Array:
        """Return the log density of z."""
        xp, x = self.xp, self.position(z)
        constant = log_beta(xp.number(1) / 2, (self.nu + 1) / 2, xp)
        constant += xp.log(self.nu) + xp.log(self.sigma)
        return self.log_kernel(x) + (z + self.shift) / self.nu - self.log_cosh(x) - constant


class SkewRatio(_Ratio):
    """The law of x, for a skew-normal pair."""

    def __init__(self, values: Values, xp: Arithmetic) -> None:
        super().__init__(values, xp)
        rho, _, alpha1, alpha2 = values
        level = xp.array([alpha1 + rho * alpha2, alpha2 + rho * alpha1])
        tilt = xp.array([alpha2, alpha1]) * self.sigma
        size = np.maximum(abs(tilt), 1)  # the square of a tilt may overflow
        lean = level / size / (size**-2 + (tilt / size) ** 2) ** 0.5
        log_m = log_student_cdf(self.nu + 1, lean * (self.nu + 1) ** 0.5, xp)
        self.level, self.tilt = level[1], tilt[1]
        self.shift, self.log_mass = log_m[0] - log_m[1], log_m[1]

    def log_kernel(self, x: Array) -> Array:
        return self._unscaled_kernel(x) - self.log_mass

    def _unscaled_kernel(self, x: Array) -> Array:
        """Quadrature takes this, since it tells the noise of a log from its size."""
        xp, log_cosh, degrees = self.xp, self.log_cosh(x), self.nu + 2
        slant = xp.exp(-log_cosh) * self.level + _hyperbolic("tanh", x, xp) * self.tilt
        skew = log_student_cdf(degrees, slant * degrees**0.5, xp)
        return skew - log_cosh * (self.nu + 1)

    def log_cdf(self, z: Array) -> Array:
        """Return log b."""
        xp, x = self.xp, self.position(z)
        # Beyond this reach the density has fallen below the precision, whatever the slant does.
        reach = xp.bits / (self.nu + 1) + 2 * xp.log(2 + abs(self.level) + abs(self.tilt)) + 2
        # The upper tail only says how far b is from 1, and it has underflowed by here.
        x = np.minimum(x, reach + 15 * xp.bits)
        # The kernel may peak at 0 or, if its second factor is small, where the slant is greatest.
        marks = xp.array([0, self.tilt / (abs(self.level) + 1)])
        points = np.concatenate([x, _hyperbolic("asinh", marks, xp)])
        ends = xp.array([points.min() - reach, points.max() + reach])
        ladder = xp.array([-4, -2, -1, -0.5, 0.5, 1, 2, 4]) * (reach / 8)
        if self.nu > 1e4:  # the peak at 0 is about 1/√ν wide, and halving down to it is slow
            rungs = xp.array(4.0 ** -np.arange(1, int(xp.log(self.nu) / 2.7)))
            ladder = np.concatenate([ladder, rungs, -rungs])
        cuts, place = np.unique(np.concatenate([points, ends, ladder]), return_inverse=True)
        log_odds = log_odds_at_cuts(self._unscaled_kernel, cuts, xp)
        return log_shares(log_odds[place[: x.size]], xp)[0]


def skew_ratio(values: Values, xp: Arithmetic) -> _Ratio:
    """Return the law of x for a skew-normal pair, in the form that loses fewer digits."""
    ratio = SkewRatio(values, xp)
    if xp is not FLOATS or ratio.log_mass + max(ratio.shift, 0) > _LEAST_LOG_MEAN:
        return ratio
    # Both means come from the far tail of Φ, where it is a normal density up to a slow factor. So
    # Y is normal with the precision Σ⁻¹ + ααᵀ, to order 1/log m; quadrature would lose log m ulps.
    with mp_bits(4000):
        gap, alpha1, alpha2 = multiprecision().array([1 - values[0], *values[2:]])
        square = gap * (2 - gap)
        scale = ((1 + square * alpha1**2) * (1 + square * alpha2**2)) ** 0.5
        return _Ratio((exact((1 - gap - square * alpha1 * alpha2) / scale), values[1]), xp)


def _hyperbolic(name: str, x: Array, xp: Arithmetic) -> Array:
    """Return sinh, tanh or asinh of x."""
    if xp.dtype is float:
        return getattr(np, name.replace("asinh", "arcsinh"))(x)
    from mpmath import mp

    return np.frompyfunc(getattr(mp, name), 1, 1)(x)
