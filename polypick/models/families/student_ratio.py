"""The law of the spectral ratio of the extremal t and skew-t families.

Their spectral pair is Wⱼ ∝ max(Yⱼ, 0)^ν, for a normal or skew-normal pair Y. Weighted by W₂,
S = (Y₁/Y₂ − ρ)/√(1 − ρ²) has a Student law, skewed in the second case, and b is its distribution
function. The numerical work uses x = arsinh S, whose density is smooth and has exponential tails.
"""

from __future__ import annotations

import numpy as np

from polypick.algebra.numbers import exact
from polypick.arrays import Array
from polypick.models.families.base import Values, rounded_gap
from polypick.models.families.log_quadrature import log_odds_at_cuts
from polypick.models.families.log_tails import log_beta, log_shares, log_student_cdf
from polypick.numerics.arithmetic import FLOATS, Arithmetic, multiprecision
from polypick.precision import mp_bits

_LEAST_LOG_MEAN = -1e8


class Ratio:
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
        return (self.xp.expm1(log_ratio) + self.gap) / self.sigma

    def position(self, z: Array) -> Array:
        """Return the x at which tW₂ = rW₁."""
        log_ratio = (z + self.shift) / self.nu
        # Far out x is linear, and S would overflow.
        far = self.xp.number(self.xp.bits)
        near, beyond = np.minimum(log_ratio, far), np.maximum(log_ratio - far, 0)
        return self.xp.function("asinh")(self.standardised(near)) + beyond

    def log_cosh(self, x: Array) -> Array:
        near = np.minimum(abs(x), self.xp.number(self.xp.bits))
        square = self.xp.function("sinh")(near) ** 2
        return self.xp.log1p(square) / 2 + (abs(x) - near)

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


class SkewRatio(Ratio):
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
        slant = xp.exp(-log_cosh) * self.level + xp.function("tanh")(x) * self.tilt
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
        points = np.concatenate([x, xp.function("asinh")(marks)])
        ends = xp.array([points.min() - reach, points.max() + reach])
        ladder = xp.array([-4, -2, -1, -0.5, 0.5, 1, 2, 4]) * (reach / 8)
        if self.nu > 1e4:  # the peak at 0 is about 1/√ν wide, and halving down to it is slow
            rungs = xp.array(4.0 ** -np.arange(1, int(xp.log(self.nu) / 2.7)))
            ladder = np.concatenate([ladder, rungs, -rungs])
        cuts, place = np.unique(np.concatenate([points, ends, ladder]), return_inverse=True)
        log_odds = log_odds_at_cuts(self._unscaled_kernel, cuts, xp)
        return log_shares(log_odds[place[: x.size]], xp)[0]


def skew_ratio(values: Values, xp: Arithmetic) -> Ratio:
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
        return Ratio((exact((1 - gap - square * alpha1 * alpha2) / scale), values[1]), xp)
