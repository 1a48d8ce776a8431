"""Logs of beta and Student distribution functions, right far into both tails, at any precision."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import arb

from polypick.errors import UndecidedError
from polypick.models.arithmetic import FLOATS, Arithmetic, Array, multiprecision
from polypick.models.families.elementary import log1p, log_complement
from polypick.precision import ball_bits, mp_bits

_LOG_UNDERFLOW = -550.0  # SciPy's incomplete beta function loses digits before it underflows
_MOST_TERMS = 10_000


def log_shares(log_odds: Array, xp: Arithmetic) -> tuple[Array, Array]:
    """Return log p and log(1 − p), from log(p/(1 − p))."""
    excess = log1p(xp.exp(-abs(log_odds)), xp)
    return np.minimum(log_odds, 0) - excess, np.minimum(-log_odds, 0) - excess


def log_beta(a: Any, b: Any, xp: Arithmetic) -> Any:
    """Return the log of Euler's beta function."""
    from mpmath import mp

    if xp is FLOATS and max(a, b) < 100:
        from scipy.special import betaln

        return betaln(a, b)
    # The three log-gammas cancel when an argument is large.
    with mp_bits(xp.bits + 20 + max(0, mp.mag(a + b))):
        value = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(mp.mpf(a) + b)
    return float(value) if xp is FLOATS else value


def log_beta_cdf(a: Any, b: Any, log_odds: Array, xp: Arithmetic) -> Array:
    """Return log Iₓ(a, b), the regularised incomplete beta function, from log(x/(1 − x))."""
    log_x, log_y = log_shares(log_odds, xp)
    low = log_odds < xp.log((a + 1) / (b + 1))
    result = np.empty_like(log_odds)
    result[low] = _log_lower_tail(a, b, log_x[low], log_y[low], xp)
    result[~low] = log_complement(_log_lower_tail(b, a, log_y[~low], log_x[~low], xp), xp)
    return result


def log_student_cdf(nu: Any, x: Array, xp: Arithmetic) -> Array:
    """Return the log of Student's distribution function with `nu` degrees of freedom."""
    if xp is not FLOATS:
        return xp.array(_log_student_in_balls(nu, point, xp.bits) for point in x)
    from scipy.special import stdtr

    tail = stdtr(nu, -abs(x))
    result = np.where(x > 0, np.log1p(-tail), np.log(tail))
    if (lost := result < _LOG_UNDERFLOW).any():
        result[lost] = _log_student_by_beta(nu, x[lost], xp)
    return result


def _log_student_in_balls(nu: Any, x: Any, bits: int) -> Any:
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
            return mp.mpf(tuple(map(int, value.mid().man_exp())))
    return _log_student_by_beta(nu, np.array([x]), multiprecision())[0]


def _log_student_by_beta(nu: Any, x: Array, xp: Arithmetic) -> Array:
    half = xp.number(1) / 2
    tail = log_beta_cdf(nu / 2, half, xp.log(nu) - 2 * xp.log(abs(x)), xp) + xp.log(half)
    return np.where(x > 0, log_complement(tail, xp), tail)


def _log_lower_tail(a: Any, b: Any, log_x: Array, log_y: Array, xp: Arithmetic) -> Array:
    """Return log Iₓ(a, b) for x = 1 − y up to (a + 1)/(a + b + 2), by DLMF 8.17.8."""
    x = xp.exp(log_x)

    def log_factor(which: Any) -> Array:
        return a * log_x[which] + b * log_y[which] - (xp.log(a) + log_beta(a, b, xp))

    if xp is not FLOATS:
        from mpmath import mp

        series = [mp.hyp2f1(a + b, 1, a + 1, point, maxterms=10**6) for point in x]
        return log_factor(...) + xp.log(xp.array(series))
    from scipy.special import betainc, betaincc

    result = np.log(betainc(a, b, x))
    if (rounded := x > 0.99).any():
        result[rounded] = np.log(betaincc(b, a, np.exp(log_y[rounded])))
    if (lost := np.minimum(result, log_x) < _LOG_UNDERFLOW).any():
        result[lost] = log_factor(lost) - np.log(_continued_fraction(a, b, x[lost]))
    return np.minimum(result, 0)


def _continued_fraction(a: float, b: float, x: Array) -> Array:
    """Return 1/₂F₁(a + b, 1; a + 1; x) by Lentz's method (DLMF 8.17.22); it is quick in a tail."""
    value, upper, lower = np.ones_like(x), np.ones_like(x), np.zeros_like(x)
    for k in range(1, _MOST_TERMS):
        m = k // 2
        term = x * (-(a + m) * (a + b + m) if k % 2 else m * (b - m)) / (a + k - 1) / (a + k)
        upper, lower = 1 + term / upper, 1 / (1 + term * lower)
        value *= upper * lower
        if k % 2 and not (abs(upper * lower - 1) > 1e-14).any():
            return value
    raise UndecidedError("the incomplete beta function did not settle; use smaller parameters")
