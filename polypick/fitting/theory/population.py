"""A quadrature rule for expectations under any extreme-value copula.

With s = −log uv, r = 1 − t, p = ab and w = trh, the pair (s, t) has density exp(−sA)(ps + w).
A kink adds the same on one value of t, with p = 0 and the jump of A′ in place of h.
The law of t is known, Pr(T ≤ t) = t + trA′/A, so a peak that the nodes miss is noticed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from polypick.algebra.numbers import Exact, exact
from polypick.arrays import Floats
from polypick.models import hooks
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS

_NODES, _WEIGHTS = leggauss(12)
_PANEL_TOLERANCE = 1e-13
_MOST_SPLITS = 1_000
_NARROWEST = 2.0**-44
# The trapezoidal rule in log(sA), whose error at this step is below 10⁻¹³.
_RADIAL_STEP = 0.25
RADIAL_ERROR = 1e-13
RADII = np.exp(np.arange(-34, 4, _RADIAL_STEP))
"""The values of sA at the nodes."""


class Rays(NamedTuple):
    """Values of t, with the probability of each radius on each: shape (len(t), len(RADII))."""

    t: Floats
    r: Floats
    A: Floats
    mass: Floats


def panels(*models: Pickands, count: int = 8) -> Floats:
    """Return rows (start, end), `count` or more, that cover [0, 1] and resolve each model."""
    graded = 4.0 ** -np.arange(1, 21)
    special = [float(point) for A in models for point in (*A.kinks, *hooks.peaks(A))]
    cuts = np.unique(np.r_[np.linspace(0, 1, count + 1), graded, 1 - graded, special])
    start = np.column_stack([cuts[:-1], cuts[1:]])
    return refined(start, lambda pieces: np.sum([missed_mass(A, pieces) for A in models], axis=0))


def refined(pieces: Floats, defects: Callable[[Floats], Floats]) -> Floats:
    """Return the panels, halved until their defects are negligible or the budget is spent."""
    settled, budget = [], _MOST_SPLITS
    while len(pieces):
        widths = pieces[:, 1] - pieces[:, 0]
        # Rounding moves the nodes of a narrow panel, and halving it cannot mend that.
        noise = 1e-16 * pieces[:, 1] / widths
        split = (defects(pieces) > _PANEL_TOLERANCE + noise) & (widths > _NARROWEST)
        budget -= int(split.sum())
        split &= budget >= 0
        settled.append(pieces[~split])
        pieces = halves(pieces[split])
    return np.concatenate(settled)


def halves(pieces: Floats) -> Floats:
    """Return the two halves of each panel, next to each other."""
    middles = pieces.mean(axis=1)
    return np.column_stack([pieces[:, 0], middles, middles, pieces[:, 1]]).reshape(-1, 2)


def smooth_rays(A: Pickands, pieces: Floats) -> Rays:
    """Return the rule for the part of the copula that has a density, panel after panel."""
    starts, ends = pieces[:, :1], pieces[:, 1:]
    half = (ends - starts) / 2
    t, r = (starts + half * (1 + _NODES)).ravel(), (1 - ends + half * (1 - _NODES)).ravel()
    weights = (half * _WEIGHTS).ravel()
    log_a, log_b, log_w = log_factors(A, t, r)
    return _rays(A, t, r, weights * np.exp(log_a + log_b), weights * np.exp(log_w))


def singular_rays(A: Pickands) -> Rays:
    """Return the rule for the mass that the kinks put on curves."""
    t, r = FLOATS.array(A.kinks), FLOATS.array(1 - kink for kink in A.kinks)
    return _rays(A, t, r, 0 * t, t * r * jumps(A, A.kinks))


def _rays(model: Pickands, t: Floats, r: Floats, p: Floats, w: Floats) -> Rays:
    with np.errstate(all="ignore"):
        A = hooks.value(model, t, r)
    radial = _RADIAL_STEP * RADII * np.exp(-RADII)
    return Rays(t, r, A, np.outer(p / A**2, RADII * radial) + np.outer(w / A, radial))


def log_factors(A: Pickands, t: Floats, r: Floats) -> tuple[Floats, Floats, Floats]:
    """Return log a, log b and log w."""
    with np.errstate(all="ignore"):
        return hooks.log_a(A, t, r), hooks.log_b(A, t, r), hooks.log_h(A, t, r) + np.log(t * r)


def jumps(A: Pickands, points: tuple[Exact, ...]) -> Floats:
    """Return the jump of A′ at each point."""
    mirror = A.swap() if points else A
    return FLOATS.array(exact(A.derivative(t) + mirror.derivative(exact(1 - t))) for t in points)


def missed_mass(A: Pickands, pieces: Floats) -> Floats:
    """Return how far the rule is from the true probability of each open panel."""
    # One float inside each end, so that a kink there counts for neither side.
    inside = np.nextafter(np.nextafter(pieces, pieces[:, ::-1]), pieces[:, ::-1])
    t = np.where(np.isin(pieces, FLOATS.array(A.kinks)), inside, pieces).ravel()
    with np.errstate(all="ignore"):
        tilt = t * (1 - t) * hooks.slope(A, t, 1 - t) / hooks.value(A, t, 1 - t)
    below = (t + np.where((t > 0) & (t < 1), tilt, 0)).reshape(-1, 2)
    found = smooth_rays(A, pieces).mass.reshape(len(pieces), -1).sum(axis=1)
    return np.abs(below[:, 1] - below[:, 0] - found)
