"""The maximum-likelihood tails of columns, fitted as if they were independent.

The likelihood is unbounded at shapes below −1, so the estimate is a local maximum. Given ξ/σ the
best ξ is a mean (Grimshaw 1993), so a scan of that ratio finds the peak, and Newton's method then
refines it under any holds.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import log, log1p
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.gpd_likelihood import GPDLikelihood
from polypick.data.holds import Holds, aside
from polypick.errors import InputError
from polypick.models.gev import LEAST_NORMAL_SHAPE, REGULAR_SHAPES, to_gumbel
from polypick.models.gpd import GPD, GPD_KINDS, GPD_NAMES
from polypick.numerics.newton import rise_from
from polypick.numerics.quadratic import inverse_factor

# An ascent that ends below this has stalled on its way to the pole of the likelihood.
LEAST_SHAPE = -0.99
# ξ/σ times the greatest excess. The logs of one more than these run from −17 to 95.
_BENDS = np.sinh(np.arange(-23.5, 36) * 0.15)
_RATIOS = np.expm1(_BENDS)
_MOST_SCANNED = 300


@dataclass(frozen=True)
class GPDFit:
    """A fitted tail. Its `loglik` counts the censored values too."""

    distribution: GPD
    loglik: float
    standard_errors: dict[str, float | None] | None
    n: int
    exceedances: int
    _remarks: dict[str, str] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the entry of a fit's "margins"."""
        return {
            **self.distribution.to_dict(),
            "standard_errors": self.standard_errors and dict(self.standard_errors),
            "loglik": self.loglik,
            "n": self.n,
            "exceedances": self.exceedances,
        }

    def rows(self, column: str) -> list[tuple[str, str]]:
        """Return labelled lines for the fit that holds this one."""
        F = self.distribution
        scale, shape = (
            aside((self.standard_errors or {}).get(kind), self._remarks[kind]) for kind in GPD_KINDS
        )
        exceeded = f"exceeded by {self.exceedances:,} of {self.n:,} values (rate {F.rate:.4g})"
        return [
            (f"{column} threshold", f"{F.threshold:.10g}, {exceeded}"),
            (f"{column} scale", f"{F.scale:.5g}{scale}"),
            (f"{column} shape", f"{F.shape:.4f}{shape}; shape > 0 is a heavy tail"),
        ]


def tail_maximum(
    values: Floats, thresholds: Sequence[float], holds: Holds
) -> tuple[GPDLikelihood, Floats]:
    """Return a likelihood of these columns, and the point of its regular maximum."""
    free, greatest = [], []
    for column, threshold in zip(values.T, thresholds, strict=True):
        excesses = np.sort(column[column > threshold]) - threshold
        rate = len(excesses) / (np.count_nonzero(~np.isnan(column)) + 1)
        free.append(GPD(threshold, rate, *_scanned(excesses)))
        greatest.append(excesses[-1])
    likelihood = GPDLikelihood(values, _held(free, greatest, holds) if holds else free, holds)
    top = rise_from(likelihood.origin, likelihood.expansion)
    least = min(F.shape for F in likelihood.distributions(top.point)) if top else 0
    if top and top.converged and least > LEAST_SHAPE:
        return likelihood, top.point
    if top is None:
        cause = "a value lies past the end of its tail, with those parameters fixed"
    elif least < LEAST_NORMAL_SHAPE:
        cause = "it rises as a shape falls to -1, as with few exceedances or a crowd at the top"
    else:
        cause = "it rises as a shape grows, as when values crowd just above their threshold"
    raise InputError(f"the likelihood of the tails has no regular maximum: {cause}")


def separate_covariance(likelihood: GPDLikelihood, point: Floats) -> Floats | None:
    """Return that of `tail_maximum`, allowing for dependence between the columns."""
    terms = likelihood.terms(point)
    if terms is None or (whiten := inverse_factor(terms.own.curvature)) is None:
        return None
    covariance = whiten.T @ whiten
    if likelihood.holds.shared:
        across = terms.scores[0] @ terms.scores[1].T
        covariance += covariance @ (across + across.T) @ covariance
    return covariance if (covariance.diagonal() > 0).all() else None


def describe(
    values: Floats, likelihood: GPDLikelihood, point: Floats, covariance: Floats | None
) -> tuple[GPDFit, ...]:
    """Return each column's fit at a point."""
    errors = None if covariance is None else likelihood.relative_errors(covariance).tolist()
    fits, remarks = [], likelihood.holds.remarks(GPD_NAMES)
    for j, (F, column) in enumerate(zip(likelihood.distributions(point), values.T, strict=True)):
        w = to_gumbel(np.sort(column[column > F.threshold] - F.threshold) / F.scale, F.shape)
        n, k = int(np.count_nonzero(~np.isnan(column))), len(w)
        loglik = k * log(F.rate / F.scale) - (1 + F.shape) * w.sum() + (n - k) * log1p(-F.rate)
        own, named = dict(zip(GPD_KINDS, remarks[2 * j :], strict=False)), None
        if errors and F.shape > LEAST_NORMAL_SHAPE:
            pairs = zip(GPD_KINDS, (F.scale * errors[j][0], errors[j][1]), strict=True)
            named = {kind: None if own[kind] == "fixed" else error for kind, error in pairs}
        fits.append(GPDFit(F, float(loglik), named, n, k, own))
    return tuple(fits)


def _scanned(excesses: Floats) -> tuple[float, float]:
    """Return the scale and shape near the highest peak, or else those of an exponential tail."""
    stride = 1 + len(excesses) // _MOST_SCANNED
    z = excesses[stride // 2 :: stride] / excesses[-1]
    shapes = np.log1p(_RATIOS[:, None] * z).sum(axis=1) / len(z)
    heights = -np.log(shapes / _RATIOS) - shapes
    steps = heights[1:] - heights[:-1]
    peaks = 1 + np.flatnonzero((steps[:-1] > 0) & (steps[1:] <= 0))
    peaks = peaks[(REGULAR_SHAPES[0] < shapes[peaks]) & (shapes[peaks] < REGULAR_SHAPES[1])]
    if not len(peaks):
        return float(excesses[-1] * z.mean()), 0.0
    k = peaks[heights[peaks].argmax()]
    # The top of the parabola through three heights saves a step of Newton's.
    offset = (steps[k - 1] + steps[k]) / (2 * (steps[k - 1] - steps[k]))
    ratio = float(np.expm1(_BENDS[k] + offset * (_BENDS[k + 1] - _BENDS[k - 1]) / 2)) or 1e-9
    shape = min(max(float(np.log1p(ratio * z).sum()) / len(z), LEAST_SHAPE), 9.9)
    return float(excesses[-1] * shape / ratio), shape


def _held(free: list[GPD], greatest: list[float], holds: Holds) -> list[GPD]:
    """Return tails near these that keep to the holds and, if they can, reach every value."""
    sources = holds.sources(GPD_NAMES)

    def kept(scales: Floats, shapes: Floats) -> list[GPD]:
        rows = np.column_stack([scales, shapes])
        tied = np.where([kind in holds.shared for kind in GPD_KINDS], rows.max(axis=0), rows)
        v = [p if isinstance(x, str) else float(x) for p, x in zip(tied.flat, sources, strict=True)]
        return [replace(F, scale=v[2 * j], shape=v[2 * j + 1]) for j, F in enumerate(free)]

    scales, shapes = np.array([[F.scale, F.shape] for F in free]).T
    # A shape of 0 and a wide scale each take in every value.
    for tails in (kept(scales, shapes), kept(np.array(greatest), np.maximum(shapes, 0))):
        if all(F.scale + F.shape * most > 0 for F, most in zip(tails, greatest, strict=True)):
            break
    return tails
