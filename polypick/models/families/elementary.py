"""Functions that keep their relative accuracy in the tails, in floats and in mpmath."""

import numpy as np

from polypick.arrays import Array, Real
from polypick.numerics.arithmetic import Arithmetic


def softplus(x: Array, xp: Arithmetic) -> Array:
    """Return log(1 + exp(x))."""
    return np.maximum(x, 0) + xp.log1p(xp.exp(-abs(x)))


def log_complement(x: Array, xp: Arithmetic) -> Array:
    """Return log(1 − exp(x)) for x ≤ 0."""
    return np.where(x < -1, xp.log1p(-xp.exp(x)), xp.log(-xp.expm1(x)))


def log_normal_cdf(x: Array, xp: Arithmetic) -> Array:
    """Return log Φ(x)."""
    if xp.dtype is float:
        from scipy.special import log_ndtr

        return log_ndtr(x)
    tail = xp.function("ncdf")(-abs(x))
    return np.where(x < 0, xp.log(tail), xp.log1p(-tail))


def log_power(log_base: Array, exponent: Real, xp: Arithmetic) -> Array:
    """Return exponent × log_base, with 0⁰ = 1."""
    return log_base * exponent if exponent else xp.full(log_base.size, 0)
