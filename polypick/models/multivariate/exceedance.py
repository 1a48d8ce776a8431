"""The probability that every variable exceeds its level, by inclusion and exclusion.

It is the sum of (−1)^|S| (exp(−ℓ(x_S)) − 1) over subsets S, where x = −log u. The terms cancel when
the event is much rarer than each exceedance, and the sum is then repeated with more digits.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from polypick import limits
from polypick.arrays import Floats, Real
from polypick.errors import PolypickWarning
from polypick.precision import mp_digits

_REFINED_ABOVE = 1e-8
_WARNED_ABOVE = 1e-2

PreciseTail = Callable[[tuple[Fraction, ...]], Real | None]
"""ℓ at mpmath's working precision, or None for a model that has only floats."""


def all_exceeded(
    x: Floats,
    positions: tuple[int, ...],
    tail: Callable[[Floats], Floats],
    error: Callable[[int], float],
    precise: PreciseTail,
) -> Floats:
    """Return, for each row of −log u, the probability that all these variables exceed it.

    `tail` is ℓ in floats, and `error` its relative error with a given number of variables.
    """
    count, dim = len(positions), x.shape[1]
    limits.require_within(
        "the number of variables that must all exceed", count, limits.JOINT_EXCEEDANCES
    )
    masks = np.zeros((2**count - 1, dim))
    masks[:, positions] = np.arange(1, 2**count)[:, None] >> np.arange(count) & 1
    sizes = masks.sum(axis=1).astype(int)
    signs = (-1) ** sizes
    total, noise = np.zeros(len(x)), np.zeros(len(x))
    for mask, size, sign in zip(masks, sizes, signs, strict=True):
        term = np.expm1(-tail(x * mask))
        total += sign * term
        noise = np.hypot(noise, term * error(size))
    # Extreme-value laws are positively associated, so independence gives the least probability.
    alone = -np.expm1(-x[:, positions])
    least, most = alone.prod(axis=1), alone.min(axis=1)
    total = np.clip(total, least, most)
    rough = np.flatnonzero((noise > _REFINED_ABOVE * total) & (most > 0))
    if rough.size and precise((Fraction(1),) * dim) is not None:
        for row in rough:
            total[row] = _precise_sum(precise, x[row] * masks, signs, least[row])
    elif (lost := rough[noise[rough] > _WARNED_ABOVE * total[rough]]).size:
        warnings.warn(
            f"the probability {total[lost[0]]:.3g} that all levels are exceeded may be off by "
            f"{noise[lost[0]]:.1g}, because this family is integrated numerically",
            PolypickWarning,
            stacklevel=4,
        )
    return total


def _precise_sum(precise: PreciseTail, points: Floats, signs: Floats, least: float) -> float:
    from mpmath import mp

    with mp_digits(25 - int(np.log10(max(least, 1e-308)))):
        tails = np.array([precise(tuple(map(Fraction, point))) for point in points])
        terms = (int(sign) * mp.expm1(-tail) for sign, tail in zip(signs, tails, strict=True))
        return max(float(mp.fsum(terms)), least)
