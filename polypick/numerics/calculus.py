"""A root finder and a quadrature rule that work on whole arrays, in floats or in mpmath."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from polypick.arrays import Array, Indices, Real
from polypick.errors import UndecidedError
from polypick.numerics.arithmetic import Arithmetic

_EXTRA_LEVELS = 10
_NOISE = 1e-8


def solve_increasing(
    function: Callable[[Array, Indices], tuple[Array, Array]],
    start: Array,
    low: Array,
    high: Array,
    xp: Arithmetic,
) -> Array:
    """Return where each of many increasing functions crosses or jumps over 0, within brackets.

    ``function(x, which)`` returns the values and slopes of the functions numbered `which`.
    Newton's method gives way to bisection wherever it leaves the bracket or stops gaining.
    """
    # Newton's error is about the square of its step, so a step this small is the last one.
    small = xp.number(2) ** -(xp.bits * 3 // 5)
    epsilon = xp.number(2) ** -xp.bits
    roots, x, which = start.copy(), start, np.arange(start.size)
    last_move = 2 * (high - low)
    while which.size:
        value, slope = function(x, which)
        step = xp.divide(value, slope)
        newton = x - step
        roots[which] = newton
        left = np.flatnonzero(~((abs(value) <= small) & (abs(step) <= small)))
        which, x, value, newton = which[left], x[left], value[left], newton[left]
        low, high = np.where(value < 0, x, low[left]), np.where(value < 0, high[left], x)
        gaining = (newton > low) & (newton < high) & (2 * abs(newton - x) <= last_move[left])
        following = np.where(gaining, newton, (low + high) / 2)
        roots[which] = following
        wide = high - low > epsilon * (1 + 4 * abs(following)) / 2
        last_move = abs(following - x)[wide]
        which, x, low, high = which[wide], following[wide], low[wide], high[wide]
    return roots


def tanh_sinh_levels(
    cuts: Array, xp: Arithmetic, extra_levels: int
) -> Iterator[tuple[int, Array, Array, Array]]:
    """Yield each level from 3 up with its new nodes t, their 1 − t, and their weights.

    A level's estimate is half the last one's, plus the weighted sum over its new nodes.
    """
    starts, ends = cuts[:-1, None], cuts[1:, None]
    widths = ends - starts
    reach = math.log(xp.bits * math.log(2)) + 1
    for level in range(3, xp.bits.bit_length() + extra_levels):
        count = math.ceil(reach * 2**level)
        fresh = [k for k in range(-count, count + 1) if k % 2 or level == 3]
        growth = xp.exp(xp.array(fresh) / 2**level)
        odds = xp.exp(growth - 1 / growth)
        before, after = odds / (1 + odds), 1 / (1 + odds)
        t, r = starts + widths * before, (1 - ends) + widths * after
        weights = widths * (before * after * (growth + 1 / growth) / 2**level)
        yield level, t.ravel(), r.ravel(), weights.ravel()


def integrate(
    function: Callable[[Array, Array], Array], cuts: Array, xp: Arithmetic, tolerance: Real
) -> Real:
    """Return the integral of a bounded ``function(t, 1 - t)``, smooth between the sorted cuts.

    The tanh-sinh rule crowds its nodes at the cuts, so it finds a narrow feature there. Its step
    is halved until two results agree to the relative `tolerance`.
    """
    total = previous = change = xp.number(0)
    for level, t, r, weights in tanh_sinh_levels(cuts, xp, _EXTRA_LEVELS):
        total = total / 2 + (weights * function(t, r)).sum()
        if level > 4 and abs(total - previous) <= tolerance * abs(total):
            return total
        change, last_change, previous = abs(total - previous), change, total
        # The rule doubles its digits at each level, so a change that stalls is rounding noise.
        if level > 7 and xp.dtype is float and last_change / 3 < change < _NOISE * abs(total):
            return total
        if level > 8 and change <= xp.number(2) ** (-3 * xp.bits):
            break
    # Beside a tiny integral, the integrand's own rounding can exceed any relative tolerance.
    if change <= xp.number(2) ** -xp.bits:
        return total
    raise UndecidedError("the integral did not settle to the precision asked for")
