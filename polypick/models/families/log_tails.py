"""Logs of beta and Student distribution functions, right far into both tails, at any precision."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from flint import arb

from polypick.arrays import Array, Real
from polypick.errors import UndecidedError
from polypick.models.families import beta_saddlepoint
from polypick.models.families.elementary import log_complement, log_normal_cdf
from polypick.numerics.arithmetic import FLOATS, Arithmetic, multiprecision
from polypick.precision import ball_bits, mp_bits, mp_extra_bits

_LOG_UNDERFLOW = -550.0  # SciPy's incomplete beta function loses digits before it underflows
_MOST_TERMS = 10_000
_STIRLING_SHAPE = 100
_NORMAL_SHAPE = 1e8  # from here the saddlepoint's error is below that of rounding x
_GAMMA_SHAPE = 1e30  # from here a shape only scales a gamma law, and SciPy fails further on


def log_shares(log_odds: Array, xp: Arithmetic) -> tuple[Array, Array]:
    """Return log p and log(1 − p), from log(p/(1 − p))."""
    excess = xp.log1p(xp.exp(-abs(log_odds)))
    return np.minimum(log_odds, 0) - excess, np.minimum(-log_odds, 0) - excess


def log_beta(a: Real, b: Real, xp: Arithmetic) -> Real:
    """Return the log of Euler's beta function."""
    from mpmath import mp

    if xp is FLOATS and max(a, b) < 100:
        from scipy.special import betaln

        return betaln(a, b)
    # The three log-gammas cancel when an argument is large.
    with mp_bits(xp.bits + 20 + max(0, mp.mag(a + b))):
        value = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(mp.mpf(a) + b)
    return float(value) if xp is FLOATS else value


def log_beta_density(a: Real, b: Real, u: Array, xp: Arithmetic) -> Array:
    """Return the log density of u = log(x/(1 − x)) − log(a/b), for a Beta(a, b) variable x."""
    if xp is FLOATS and min(a, b) >= _STIRLING_SHAPE:
        return beta_saddlepoint.log_density(a, b, u)
    if xp is FLOATS:
        return _plain_log_density(a, b, u, xp)
    from mpmath import mp

    with mp_extra_bits(max(0, mp.mag(min(a, b))) + 10):
        return _plain_log_density(a, b, u, multiprecision())


def _plain_log_density(a: Real, b: Real, u: Array, xp: Arithmetic) -> Array:
    log_x, log_y = log_shares(u + (xp.log(a) - xp.log(b)), xp)
    return a * log_x + b * log_y - log_beta(a, b, xp)


def log_beta_cdf(a: Real, b: Real, u: Array, xp: Arithmetic) -> Array:
    """Return log Iₓ(a, b), the regularised incomplete beta function, from that same u."""
    if xp is FLOATS and min(a, b) > _NORMAL_SHAPE:
        return log_normal_cdf(beta_saddlepoint.normal_deviate(a, b, u), xp)
    low = u < xp.log1p(1 / a) - xp.log1p(1 / b)
    result = np.empty_like(u)
    result[low] = _log_lower_tail(a, b, u[low], xp)
    result[~low] = log_complement(_log_lower_tail(b, a, -u[~low], xp), xp)
    return result


def log_student_cdf(nu: Real, x: Array, xp: Arithmetic) -> Array:
    """Return the log of Student's distribution function with `nu` degrees of freedom."""
    if xp is not FLOATS:
        return xp.array(_log_student_in_balls(nu, point, xp.bits) for point in x)
    from scipy.special import stdtr

    tail = stdtr(nu, -abs(x))
    result = np.where(x > 0, np.log1p(-tail), np.log(tail))
    if (lost := result < _LOG_UNDERFLOW).any():
        result[lost] = _log_student_by_beta(nu, x[lost], xp)
    return result


def _log_student_in_balls(nu: Real, x: Real, bits: int) -> Real:
    """Return one value as an mpf. Arb is many times quicker than mpmath at this."""
    from mpmath import mp

    if mp.isinf(x):
        return min(x, mp.zero)
    for precision in (bits + 30, 4 * bits):
        with ball_bits(precision):
            n = arb(nu)
            tail = (n / (n + arb(x) ** 2)).beta_lower(n / 2, 0.5, regularized=True) / 2
            value = (-tail).log1p() if x > 0 else tail.log()
        if value.rel_accuracy_bits() >= bits:
            return mp.mpf(value)
    return _log_student_by_beta(nu, np.array([x]), multiprecision())[0]


def _log_student_by_beta(nu: Real, x: Array, xp: Arithmetic) -> Array:
    half = xp.number(1) / 2
    tail = log_beta_cdf(nu / 2, half, -2 * xp.log(abs(x)), xp) + xp.log(half)
    return np.where(x > 0, log_complement(tail, xp), tail)


def _log_lower_tail(a: Real, b: Real, u: Array, xp: Arithmetic) -> Array:
    """Return log Iₓ(a, b) for x up to (a + 1)/(a + b + 2)."""
    if xp is not FLOATS:
        if max(a, b) > 1000:
            return _log_tail_by_fraction(a, b, u, xp)
        from mpmath import mp

        x = xp.exp(log_shares(u + xp.log(a / b), xp)[0])
        series = [mp.hyp2f1(a + b, 1, a + 1, point, maxterms=10**6) for point in x]  # DLMF 8.17.8
        return log_beta_density(a, b, u, xp) + xp.log(xp.array(series) / a)
    from scipy.special import betainc, betaincc

    m, n = min(a, _GAMMA_SHAPE), min(b, _GAMMA_SHAPE)
    log_x, log_y = log_shares(u + (np.log(m) - np.log(n)), xp)
    x = np.exp(log_x)
    result = np.log(betainc(m, n, x))
    if (rounded := x > 0.99).any():
        result[rounded] = np.log(betaincc(n, m, np.exp(log_y[rounded])))
    if (almost_all := (result > -1e-3) & ~rounded).any():
        result[almost_all] = np.log1p(-betaincc(m, n, x[almost_all]))
    if (tiny := log_x < _LOG_UNDERFLOW).any():
        result[tiny] = m * log_x[tiny] - _log_scaled_beta(m, n)
    if (lost := ~(result >= _LOG_UNDERFLOW) & ~tiny).any():
        result[lost] = _log_tail_by_fraction(a, b, u[lost], xp)
    return np.minimum(result, 0)


@lru_cache(maxsize=16)
def _log_scaled_beta(a: float, b: float) -> float:
    """Return log(a B(a, b)), which is about as small as a."""
    with ball_bits(120 + int(abs(np.log2(a)) + abs(np.log2(b)))):
        return float((arb(a) + 1).lgamma() + arb(b).lgamma() - (arb(a) + b).lgamma())


def _log_tail_by_fraction(a: Real, b: Real, u: Array, xp: Arithmetic) -> Array:
    """Return log Iₓ(a, b) by the even part of DLMF 8.17.22, which is quick in a tail.

    Unlike the whole fraction, it takes no difference from 1 where x is next to 1.
    """
    log_x, log_y = log_shares(u + (xp.log(a) - xp.log(b)), xp)
    x, y = xp.exp(log_x), xp.exp(log_y)
    lead = 1 - xp.exp(log_y + xp.log(a)) * xp.expm1(u)  # 1 + ay − bx
    value = lead / (a + 1)
    upper, lower = value * a, 0 * x
    for m in range(1, _MOST_TERMS):
        width = a + (2 * m - 1)
        common = x * (b - m) / width * m
        above = (a + (m - 1)) / width * (x * (a + b + (m - 1))) * common
        below = m + common + (a + m) / (width + 2) * (lead + m * (1 + y))
        upper, lower = below + above / upper, 1 / (below + above * lower)
        value = value * (upper * lower)
        if not (abs(upper * lower - 1) > xp.number(2) ** (4 - xp.bits)).any():
            return log_beta_density(a, b, u, xp) - xp.log(a) - xp.log(value)
    raise UndecidedError(
        "the incomplete beta function did not settle at this precision; use floats"
    )
