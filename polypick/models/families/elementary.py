"""Functions that keep their relative accuracy in the tails, in floats and in mpmath."""

from typing import Any

import numpy as np

from polypick.numerics.arithmetic import Arithmetic, Array


def expm1(x: Array, xp: Arithmetic) -> Array:
    """Return exp(x) − 1."""
    return np.expm1(x) if xp.dtype is float else _in_mpmath("expm1", x)


def log1p(x: Array, xp: Arithmetic) -> Array:
    """Return log(1 + x)."""
    return np.log1p(x) if xp.dtype is float else _in_mpmath("log1p", x)


def softplus(x: Array, xp: Arithmetic) -> Array:
    """Return log(1 + exp(x))."""
    return np.maximum(x, 0) + log1p(xp.exp(-abs(x)), xp)


def log_complement(x: Array, xp: Arithmetic) -> Array:
    """Return log(1 − exp(x)) for x ≤ 0."""
    return np.where(x < -1, log1p(-xp.exp(x), xp), xp.log(-expm1(x, xp)))


def log_normal_cdf(x: Array, xp: Arithmetic) -> Array:
    """Return log Φ(x)."""
    if xp.dtype is float:
        from scipy.special import log_ndtr

        return log_ndtr(x)
    tail = _in_mpmath("ncdf", -abs(x))
    return np.where(x < 0, xp.log(tail), log1p(-tail, xp))


def log_power(log_base: Array, exponent: Any, xp: Arithmetic) -> Array:
    """Return exponent × log_base, with 0⁰ = 1."""
    return log_base * exponent if exponent else xp.full(log_base.size, 0)


def _in_mpmath(name: str, x: Array) -> Array:
    from mpmath import mp

    return np.frompyfunc(getattr(mp, name), 1, 1)(x)
