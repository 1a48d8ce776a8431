"""The likelihood of GEV columns, with its exact derivatives.

With z = (x − μ)/σ, the value g = log(1 + ξz)/ξ is standard Gumbel, −log F is exp(−g), and the
log-density is −log σ − (1 + ξ)g − exp(−g).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import exp, inf
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.holds import Holds
from polypick.models.gev import GEV, GEV_NAMES, REGULAR_SHAPES, is_regular, to_gumbel
from polypick.models.trend import TrendGEV, covariates_of, detrended, slope_names
from polypick.numerics.newton import Expansion

# Below this |ξz| the derivatives in ξ cancel, and their series have all the digits that matter.
_SERIES = 1e-3


class MarginTerms(NamedTuple):
    """The margins near a point. Arrays go by column, then by coordinate, and last by row."""

    own: Expansion
    """Their log-likelihood, as if the columns were independent."""
    exponentials: Floats
    """−log F."""
    slopes: Floats
    """The gradient of g, which is −log(−log F)."""
    scores: Floats
    """The gradient of each value's log-density."""
    second: Floats
    basis: Floats
    design: Floats
    """What multiplies the location's coordinates in each row: 1, and the covariates."""

    def bend(self, weights: Floats) -> Floats:
        """Return the sum of the Hessians of g over the first rows, with these weights."""
        return _bend(self.second, weights, self.basis, self.design)


class GEVLikelihood:
    """Columns with gaps, under the GEV laws that keep to some holds.

    A point has a coordinate for each free parameter: its change from `near`, which must keep to the
    holds. A location moves in units of the scale, and a scale by its log. So holds and ties are
    linear, and the data have no units. The log-likelihood is off by a constant.

    If `near` have a trend, the covariates follow the columns in `values`, and the slopes come last
    in a point. A slope's unit is the scale over the spread that is the covariate's own.
    """

    def __init__(self, values: Floats, near: Sequence[GEV], holds: Holds) -> None:
        d, slopes = len(near), slope_names(covariates_of(near))
        self.names, self.holds = holds.free((*GEV_NAMES[: 3 * d], *slopes)), holds
        self._every = [name for j in range(d) for name in GEV_NAMES[3 * j :][:3] + slopes[j::2]]
        self._laws, self._given = near, values
        self._near = np.array([[F.location, F.scale, F.shape, *_slopes(F)] for F in near])
        self._design, spreads = np.ones((1, len(values))), np.empty(0)
        if isinstance(first := near[0], TrendGEV):
            covariates = values[:, d:] - [*first.location_at.values()]
            spreads = own_spreads(covariates) * covariates.std(axis=0)
            self._design = np.vstack([self._design, (covariates / spreads).T])
            values = detrended(near, values)[1]
        self._present = ~np.isnan(values.T)
        self._counts = self._present.sum(axis=1)
        standard = (values.T - self._near[:, :1]) / self._near[:, 1:2]
        self._values = np.where(self._present, standard, 0)
        moved = [[source == name for name in self.names] for source in holds.sources(self._every)]
        self._moved = np.array(moved, dtype=float).reshape(*self._near.shape, len(self.names))
        scales, is_tied = self._near[:, 1:2], (self._moved.sum(axis=0) > 1).any(axis=1)
        self._units = np.where(is_tied, scales.min(), scales)
        self._basis = self._moved * (self._units / scales)[:, :, None]
        self._basis[:, 1:3], self._units[:, 1:3] = self._moved[:, 1:3], 1
        self._units[:, 3:] /= spreads

    @property
    def origin(self) -> Floats:
        """The point of `near`."""
        return np.zeros(len(self.names))

    def parameters(self, point: Floats) -> Floats:
        """Return each column's location, scale, shape and any slopes, in the data's units."""
        change = self._moved @ point
        found = self._near + self._units * change
        found[:, 1] = self._near[:, 1] * np.exp(change[:, 1])
        return found

    def distributions(self, point: Floats) -> tuple[GEV, ...]:
        """Return the margins at a point."""
        return tuple(map(_with_parameters, self._laws, self.parameters(point).tolist()))

    def logliks(self, point: Floats) -> list[float]:
        """Return each column's log-likelihood, with no constant left out."""
        laws, values = detrended(self.distributions(point), self._given)
        pairs = zip(laws, values.T, self._present, strict=True)
        return [float(F.logpdf(x[present]).sum()) for F, x, present in pairs]

    def coordinate(self, name: str) -> tuple[int, float, float, Callable[[float], float]]:
        """Return a free parameter's place in a point, its limits there, and what it maps to."""
        column, kind = divmod(self._every.index(name), self._near.shape[1])
        place, near = int(self._moved[column, kind].argmax()), float(self._near[column, kind])
        if kind == 2:
            return place, REGULAR_SHAPES[0] - near, REGULAR_SHAPES[1] - near, lambda z: near + z
        unit = float(self._units[column, kind])
        return place, -inf, inf, lambda z: near * exp(z) if kind == 1 else near + unit * z

    def standard_errors(self, point: Floats, covariance: Floats) -> Floats:
        """Return those of the `parameters`, given the covariance of the point."""
        errors = np.sqrt((self._moved @ covariance * self._moved).sum(axis=2)) * self._units
        errors[:, 1] *= self.parameters(point)[:, 1]
        return errors

    def expansion(self, point: Floats) -> Expansion | None:
        """Return the log-likelihood as if the columns were independent."""
        terms = self.terms(point)
        return terms.own if terms else None

    @np.errstate(all="ignore")
    def terms(self, point: Floats) -> MarginTerms | None:
        """Return None if a value is outside its support, or a shape is not regular."""
        moves, covariates = self._basis @ point, self._design[1:]
        shift, log_scale, change = moves.T[:3, :, None]
        if len(covariates):
            shift = shift + moves[:, 3:] @ covariates
        shape, rate = self._near[:, 2:3] + change, np.exp(-log_scale)
        shapes = shape.ravel().tolist()
        if not all(map(is_regular, shapes)):
            return None
        z = (self._values - shift) * (rate * self._present)
        g = np.array([*map(to_gumbel, z, shapes)])
        exponentials = np.exp(-g) * self._present
        value = float(-self._counts @ log_scale.ravel() - ((1 + shape) * g + exponentials).sum())
        first, second = gumbel_derivatives(z, g, shape, rate)
        if len(covariates):
            first = np.concatenate([first, first[:, :1] * covariates], axis=1)
        slopes = self._basis.transpose(0, 2, 1) @ first
        pull = (exponentials - 1 - shape) * self._present
        by_scale, by_shape = self._basis[:, 1], self._basis[:, 2]
        scores = slopes * pull[:, None] - by_shape[:, :, None] * g[:, None]
        scores -= by_scale[:, :, None] * self._present[:, None]
        mixed = by_shape.T @ (slopes @ self._present[:, :, None])[:, :, 0]
        squares = (slopes * exponentials[:, None] @ slopes.transpose(0, 2, 1)).sum(axis=0)
        curvature = squares + mixed + mixed.T - _bend(second, pull, self._basis, self._design)
        if not np.isfinite(value + curvature.sum()):
            return None
        own = Expansion(value, scores.sum(axis=(0, 2)), curvature)
        return MarginTerms(own, exponentials, slopes, scores, second, self._basis, self._design)

    @property
    def counts(self) -> list[int]:
        """The number of values in each column."""
        return self._counts.tolist()


def own_spreads(columns: Floats) -> Floats:
    """Return the share of each column's standard deviation that the others do not explain."""
    centred = columns - columns.mean(axis=0)
    centred /= np.maximum(np.abs(centred).max(axis=0), 1e-300)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1)
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    return 1 / np.linalg.norm(axes / np.maximum(sizes, 1e-12)[:, None], axis=0)


def _slopes(F: GEV) -> list[float]:
    return [*F.location_slopes.values()] if isinstance(F, TrendGEV) else []


def _with_parameters(F: GEV, row: list[float]) -> GEV:
    if not isinstance(F, TrendGEV):
        return GEV(*row)
    slopes = dict(zip(F.location_slopes, row[3:], strict=True))
    return replace(F, location=row[0], scale=row[1], shape=row[2], location_slopes=slopes)


def gumbel_derivatives(z: Floats, g: Floats, shape: Floats, rate: Floats) -> tuple[Floats, Floats]:
    """Return those of g in the location, log σ and ξ: three first, and six second in `_UPPER`."""
    w = shape * z
    inverse = 1 / (1 + w)
    u, v, is_small = rate * inverse, z * inverse, np.abs(w) < _SERIES
    uv, vv = u * v, v * v
    by_shape = (v - g) / shape
    twice = (vv + 2 * by_shape) / -shape
    if is_small.any():
        zz = z * z
        by_shape = np.where(is_small, zz * (w * (2 / 3 + w * (0.8 * w - 0.75)) - 0.5), by_shape)
        twice = np.where(is_small, zz * z * (2 / 3 + w * (2.4 * w - 1.5)), twice)
    second = np.array([-shape * u * u, u * inverse, uv, v * inverse, vv, twice])
    return np.array([-u, -v, by_shape]).transpose(1, 0, 2), second.transpose(1, 0, 2)


_UPPER = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


def _bend(second: Floats, weights: Floats, basis: Floats, design: Floats) -> Floats:
    second, design = second[:, :, : weights.shape[1]], design[:, : weights.shape[1]]
    if len(design) == 1:
        sums = (second @ weights[:, :, None])[:, _UPPER, 0]
    else:
        # A slope acts as the location does, times its covariate.
        kind, row = np.array([(0, 0), (1, 0), (2, 0), *((0, k) for k in range(1, len(design)))]).T
        moments = (second * weights[:, None])[:, :, None] * design @ design.T
        sums = moments[:, _UPPER[kind[:, None], kind], row[:, None], row]
    return (basis.transpose(0, 2, 1) @ sums @ basis).sum(axis=0)
