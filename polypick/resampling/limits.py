"""Confidence limits from resampled values, and the digits of them that the resamples support."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from math import ceil, isfinite, log10
from statistics import NormalDist

import numpy as np

from polypick.arrays import Floats, Mask

Rule = Callable[[Floats, Floats, float], tuple[Floats, Floats]]
"""From estimates, rows of their resampled values and a level, to the lower and upper limits."""
_REPEATS = 40
_NORMAL = NormalDist()


def critical_value(distances: Floats, level: float) -> Floats:
    """Return the ⌈level·(B + 1)⌉-th least of B rows, the bootstrap's quantile at `level`."""
    rank = ceil(level * (len(distances) + 1) - 1e-9)
    return np.sort(distances, axis=0)[max(rank, 1) - 1]


def percentile_limits(estimate: Floats, draws: Floats, level: float) -> tuple[Floats, Floats]:
    """Return the equal-tailed quantiles of each column, widened if they miss its estimate."""
    low, high = (side * critical_value(side * draws, (1 + level) / 2) for side in (-1, 1))
    return np.minimum(low, estimate), np.maximum(high, estimate)


def shifted_limits(
    estimate: Floats, draws: Floats, level: float, rising: Mask | bool = False
) -> tuple[Floats, Floats]:
    """Return percentile limits less twice the bias, for values on a nearly linear scale.

    The estimate has the bias once, and its resamples have it twice. The limit on the side of
    stronger dependence never moves inward; that is the upper one for a value that is `rising`.
    """
    low, high = percentile_limits(estimate, draws, level)
    shift = 2 * (estimate - draws.mean(axis=0))
    low = low + np.where(rising, shift, np.minimum(shift, 0))
    high = high + np.where(rising, np.maximum(shift, 0), shift)
    return np.minimum(low, estimate), np.maximum(high, estimate)


def corrected_limits(
    estimate: Floats, draws: Floats, level: float, where: Mask
) -> tuple[Floats, Floats]:
    """Return the bias-corrected percentile limits of Efron (1981), which suit any scale.

    Columns outside `where` get no correction.
    """
    count, ordered = len(draws), np.sort(draws, axis=0)
    # Values equal to the estimate, as at a boundary, are no sign of a bias.
    below = np.clip(count / 2, (draws < estimate).sum(axis=0), (draws <= estimate).sum(axis=0))
    bias = where * np.vectorize(_NORMAL.inv_cdf, [float])((below + 0.5) / (count + 1))
    low, high = (
        np.vectorize(_NORMAL.cdf, [float])(2 * bias + _NORMAL.inv_cdf(tail)) * (count + 1)
        for tail in ((1 - level) / 2, (1 + level) / 2)
    )
    ranks = np.clip([np.floor(low + 1e-9), np.ceil(high - 1e-9)], 1, count).astype(int)
    low, high = np.take_along_axis(ordered, ranks - 1, axis=0)
    return np.minimum(low, estimate), np.maximum(high, estimate)


def monte_carlo_errors(rule: Rule, estimate: Floats, draws: Floats, level: float) -> Floats:
    """Return two rows: how the limits would vary with the seed, found by resampling the draws."""
    picks = np.random.default_rng(0).integers(len(draws), size=(_REPEATS, len(draws)))
    with np.errstate(invalid="ignore", over="ignore"):
        return np.std([rule(estimate, draws[rows], level) for rows in picks], axis=0)


def supported(limit: float, error: float, side: int, digits: int = 5, places: int = 400) -> str:
    """Return a limit rounded outward, to a last digit whose unit is at least half its error.

    `side` is −1 for a lower limit, which gets at most so many `digits` and decimal `places`.
    """
    if not limit or not isfinite(limit):
        return f"{limit:g}"
    exact = Decimal(f"{limit:.13g}")
    place = max(exact.adjusted() + 1 - digits, -places)
    if error > 0:
        place = max(ceil(log10(min(error, 1e300) / 2)), place)
    unit = Decimal(1).scaleb(min(place, exact.adjusted()))
    rounded = exact.quantize(unit, ROUND_FLOOR if side < 0 else ROUND_CEILING)
    return f"{rounded:f}" if -5 < rounded.adjusted() < 7 else f"{rounded:e}"
