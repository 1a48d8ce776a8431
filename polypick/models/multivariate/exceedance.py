"""The probability that every variable exceeds its level, by inclusion and exclusion.

It is the sum of (−1)^|S| (exp(−ℓ(x_S)) − 1) over subsets S, where x = −log u. The terms cancel when
the event is much rarer than each exceedance, and the sum is then repeated with more digits.
"""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from polypick import limits
from polypick.errors import PolypickWarning
from polypick.numerics.arithmetic import Array
from polypick.precision import mp_digits

if TYPE_CHECKING:
    from polypick.models.multivariate.base import MultivariatePickands

_REFINED_ABOVE = 1e-8
_WARNED_ABOVE = 1e-2


def all_exceeded(model: MultivariatePickands, x: Array, positions: tuple[int, ...]) -> Array:
    """Return, for each row of −log u, the probability that all these variables exceed it."""
    count = len(positions)
    limits.require_within(
        "the number of variables that must all exceed", count, limits.JOINT_EXCEEDANCES
    )
    masks = np.zeros((2**count - 1, model.dim))
    masks[:, positions] = np.arange(1, 2**count)[:, None] >> np.arange(count) & 1
    sizes = masks.sum(axis=1).astype(int)
    signs = (-1) ** sizes
    total, noise = np.zeros(len(x)), np.zeros(len(x))
    for mask, size, sign in zip(masks, sizes, signs, strict=True):
        term = np.expm1(-model._tail(x * mask))
        total += sign * term
        noise = np.hypot(noise, term * model._error(size))
    # Extreme-value laws are positively associated, so independence gives the least probability.
    alone = -np.expm1(-x[:, positions])
    least, most = alone.prod(axis=1), alone.min(axis=1)
    total = np.clip(total, least, most)
    rough = np.flatnonzero((noise > _REFINED_ABOVE * total) & (most > 0))
    if rough.size and model._precise((Fraction(1),) * model.dim) is not None:
        for row in rough:
            total[row] = _precise_sum(model, x[row] * masks, signs, least[row])
    elif (lost := rough[noise[rough] > _WARNED_ABOVE * total[rough]]).size:
        warnings.warn(
            f"the probability {total[lost[0]]:.3g} that all levels are exceeded may be off by "
            f"{noise[lost[0]]:.1g}, because this family is integrated numerically",
            PolypickWarning,
            stacklevel=4,
        )
    return total


def _precise_sum(model: MultivariatePickands, points: Array, signs: Array, least: float) -> float:
    from mpmath import mp

    with mp_digits(25 - int(np.log10(max(least, 1e-308)))):
        tails = (model._precise(tuple(map(Fraction, point))) for point in points)
        terms = (int(sign) * mp.expm1(-tail) for sign, tail in zip(signs, tails, strict=True))
        return max(float(mp.fsum(terms)), least)
