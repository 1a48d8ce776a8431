"""Joint exceedance probabilities and their level curves, accurate far into the tail.

Levels are given as x = −log u and y = −log v. With s = x + y and t = y/s, the probability that
both are exceeded is (1 − u)(1 − v) + C(1 − exp(−s(1 − A))), in which no term is negative.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import log, log1p

import numpy as np

from polypick.arrays import Floats
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS, multiprecision
from polypick.precision import mp_digits

EVENTS = ("x", "y", "and", "or", "kendall", "x_given_y", "y_given_x")
CURVES = ("and", "or", "kendall")
RAYS = 61
# Below this, floats leave 1 − A fewer than ten digits.
_CANCELLED = 1e-6
# An exponential above this has u = 0 in floats.
CERTAIN = 800.0
_KNOTS = np.arange(1, 256) / 256
_NEARLY_NEVER = 1e-9
_MOST_SECANTS = 20


@dataclass(frozen=True)
class Sketch:
    """A Pickands function in floats alone, for the many that lie behind one interval."""

    gap: Callable[[Floats, Floats], Floats]
    """1 − A, at t and r = 1 − t inside (0, 1)."""

    def __call__(self, t: float) -> float:
        return 1 - self.gap(np.array([t]), np.array([1 - t])).item()

    def kendall_tau(self) -> float:
        """Return that of the polygon through 257 of its points."""
        t, gap = _KNOTS, self.gap(_KNOTS, 1 - _KNOTS)
        return float(t * (1 - t) / (1 - gap) @ np.diff(gap, 2, prepend=0, append=0) / -t[0])


Dependence = Pickands | Sketch


def exceedances(A: Dependence, x: Floats, y: Floats, tau: float) -> dict[str, Floats]:
    """Return the probability of each of `EVENTS`, given Kendall's tau.

    A condition that cannot happen, x = 0 or y = 0, is taken as a limit.
    """
    x, y = np.minimum(x, CERTAIN), np.minimum(y, CERTAIN)
    first, second = -np.expm1(-x), -np.expm1(-y)
    s, both = x + y, np.zeros_like(x)
    exponent, inside = s.copy(), (x > 0) & (y > 0)
    if inside.any():
        t, r = y[inside] / s[inside], x[inside] / s[inside]
        gap = _gap(A, t, r, (first / np.where(inside, s, 1) * second)[inside])
        exponent[inside] *= 1 - gap
        both[inside] = np.minimum(
            both_exceeded(s[inside], t, r, gap), np.minimum(first, second)[inside]
        )
    x_given_y = np.divide(both, second, out=np.zeros_like(x), where=inside)
    y_given_x = np.divide(both, first, out=np.zeros_like(x), where=inside)
    if isinstance(A, Sketch) and not inside.all():
        least = _NEARLY_NEVER * np.maximum(s, _NEARLY_NEVER)
        near = exceedances(A, np.where(x > 0, x, least), np.where(y > 0, y, least), tau)
        x_given_y[y == 0], y_given_x[x == 0] = near["x_given_y"][y == 0], near["y_given_x"][x == 0]
    elif isinstance(A, Pickands) and not inside.all():
        x_given_y[~inside] = 1 - A.copula.cdf_u_given_v(np.exp(-x[~inside]), 1.0)
        y_given_x[~inside] = 1 - A.copula.cdf_v_given_u(np.exp(-y[~inside]), 1.0)
    either, kendall = -np.expm1(-exponent), kendall_survival(exponent, tau)
    values = first, second, both, either, kendall, x_given_y, y_given_x
    return dict(zip(EVENTS, values, strict=True))


def kendall_survival(exponent: Floats, tau: float) -> Floats:
    """Return 1 − K(w) at w = exp(−exponent), where K(w) = w − (1 − τ) w log w."""
    from scipy.special import gammainc

    return gammainc(2, exponent) + tau * exponent * np.exp(-exponent)


def level_curve(A: Dependence, kind: str, probability: float, tau: float) -> Floats:
    """Return `RAYS` rows (x, y) at which the event `kind` has this probability.

    The rays y/x depend on `kind` and `probability` only, and the middle one has x = y.
    """
    alone = -log1p(-probability)
    # An "and" curve meets its asymptotes only where the other level is nearly sure to be passed.
    reach = max(log(5 / alone), 2) if kind == "and" else 8.0
    log_ratio = reach * np.sinh(2 * np.linspace(-1, 1, RAYS)) / np.sinh(2)
    log_ratio[RAYS // 2] = 0
    t, r = 1 / (1 + np.exp(-log_ratio)), 1 / (1 + np.exp(log_ratio))
    if kind == "and":
        gap, least = _gap(A, t, r, np.full(RAYS, probability)), np.minimum(t, r)
        # The roots under complete dependence and under independence enclose every other.
        independent = -log1p(-min(probability**0.5, 1 - 1e-16))
        s = _root(
            lambda s: both_exceeded(s, t, r, gap), probability, alone / least, independent / least
        )
    else:
        exponent = alone
        if kind == "kendall":
            ends = np.array([[alone], [CERTAIN]])
            exponent = _root(lambda e: kendall_survival(e, tau), probability, *ends)[0]
        s = exponent / (1 - _gap(A, t, r, np.ones(RAYS)))
    return np.column_stack([s * r, s * t])


def both_exceeded(s: Floats, t: Floats, r: Floats, gap: Floats) -> Floats:
    return np.expm1(-s * r) * np.expm1(-s * t) - np.exp(-s * (1 - gap)) * np.expm1(-s * gap)


def _gap(A: Dependence, t: Floats, r: Floats, beside: Floats) -> Floats:
    """Return 1 − A, with an error that is small against its sum with `beside`."""
    with np.errstate(all="ignore"):
        gap = np.maximum(A.gap(t, r) if isinstance(A, Sketch) else 1 - A._value(t, r, FLOATS), 0)
    if isinstance(A, Pickands) and (lost := gap + beside < _CANCELLED).any():
        with mp_digits(18 - int(np.log10(max(beside[lost].min(), 1e-308)))):
            xp = multiprecision()
            second, first = xp.array(t[lost].tolist()), xp.array(r[lost].tolist())
            total = first + second
            gap[lost] = 1 - A._value(second / total, first / total, xp)
    return np.clip(gap, 0, np.minimum(t, r))


def _root(
    increasing: Callable[[Floats], Floats], target: float, low: Floats, high: Floats
) -> Floats:
    """Return the roots, by secants in logarithms, where the function is nearly straight.

    The bounds may be 1e100 apart. A step that would leave them halves them instead.
    """
    before, here = low, np.sqrt(low) * np.sqrt(high)
    with np.errstate(all="ignore"):
        was = np.log(increasing(before) / target)
        for count in range(_MOST_SECANTS + 56):
            miss = np.log(increasing(here) / target)
            low, high = np.where(miss < 0, here, low), np.where(miss < 0, high, here)
            if (is_found := (np.abs(miss) < 1e-14) | (high <= low * (1 + 1e-15))).all():
                break
            guess = np.clip(here * (before / here) ** (miss / (miss - was)), low, high)
            is_useful = (guess != here) & (guess != before) & np.isfinite(guess)
            step = np.where(
                is_useful & (count < _MOST_SECANTS), guess, np.sqrt(low) * np.sqrt(high)
            )
            before, was, here = here, miss, np.where(is_found, here, step)
    return here
