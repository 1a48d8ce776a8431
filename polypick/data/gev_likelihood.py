"""The likelihood of GEV columns, with its exact derivatives.

With z = (x − μ)/σ, the value g = log(1 + ξz)/ξ is standard Gumbel, −log F is exp(−g), and the
log-density is −log σ − (1 + ξ)g − exp(−g).
"""

from collections.abc import Callable, Sequence
from math import exp, inf
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.holds import Holds
from polypick.models.gev import GEV, GEV_NAMES, REGULAR_SHAPES, is_regular, to_gumbel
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

    def bend(self, weights: Floats) -> Floats:
        """Return the sum of the Hessians of g over the first rows, with these weights."""
        return _bend(self.second, weights, self.basis)


class GEVLikelihood:
    """Columns with gaps, under the GEV laws that keep to some holds.

    A point has a coordinate for each free parameter: its change from `near`, which must keep to the
    holds. A location moves in units of the scale, and a scale by its log. So holds and ties are
    linear, and the data have no units. The log-likelihood is off by a constant.
    """

    def __init__(self, values: Floats, near: Sequence[GEV], holds: Holds) -> None:
        names = GEV_NAMES[: 3 * len(near)]
        self.names, self.holds = holds.free(names), holds
        self.columns = [column[~np.isnan(column)] for column in values.T]
        self._near = np.array([[F.location, F.scale, F.shape] for F in near])
        self._present = ~np.isnan(values.T)
        self._counts = self._present.sum(axis=1)
        standard = (values.T - self._near[:, :1]) / self._near[:, 1:2]
        self._values = np.where(self._present, standard, 0)
        moved = [[source == name for name in self.names] for source in holds.sources(names)]
        self._moved = np.array(moved, dtype=float).reshape(len(near), 3, len(self.names))
        scales, self._basis = self._near[:, 1], self._moved.copy()
        self._units = np.full(len(near), scales.min()) if "location" in holds.shared else scales
        self._basis[:, 0] *= (self._units / scales)[:, None]

    @property
    def origin(self) -> Floats:
        """The point of `near`."""
        return np.zeros(len(self.names))

    def parameters(self, point: Floats) -> Floats:
        """Return each column's location, scale and shape, in the data's units."""
        (location, scale, shape), (a, b, c) = self._near.T, (self._moved @ point).T
        return np.array([location + self._units * a, scale * np.exp(b), shape + c]).T

    def distributions(self, point: Floats) -> tuple[GEV, ...]:
        """Return the margins at a point."""
        return tuple(GEV(*row) for row in self.parameters(point).tolist())

    def coordinate(self, name: str) -> tuple[int, float, float, Callable[[float], float]]:
        """Return a free parameter's place in a point, its limits there, and what it maps to."""
        column, kind = divmod(GEV_NAMES.index(name), 3)
        place, near = int(self._moved[column, kind].argmax()), float(self._near[column, kind])
        if kind == 2:
            return place, REGULAR_SHAPES[0] - near, REGULAR_SHAPES[1] - near, lambda z: near + z
        unit = float(self._units[column])
        return place, -inf, inf, lambda z: near * exp(z) if kind else near + unit * z

    def standard_errors(self, point: Floats, covariance: Floats) -> Floats:
        """Return those of the `parameters`, given the covariance of the point."""
        errors = np.sqrt((self._basis @ covariance * self._basis).sum(axis=2))
        errors[:, 0] *= self._near[:, 1]
        errors[:, 1] *= self.parameters(point)[:, 1]
        return errors

    def expansion(self, point: Floats) -> Expansion | None:
        """Return the log-likelihood as if the columns were independent."""
        terms = self.terms(point)
        return terms.own if terms else None

    @np.errstate(all="ignore")
    def terms(self, point: Floats) -> MarginTerms | None:
        """Return None if a value is outside its support, or a shape is not regular."""
        shift, log_scale, change = (self._basis @ point).T[:, :, None]
        shape, rate = self._near[:, 2:] + change, np.exp(-log_scale)
        shapes = shape.ravel().tolist()
        if not all(map(is_regular, shapes)):
            return None
        z = (self._values - shift) * (rate * self._present)
        g = np.array([*map(to_gumbel, z, shapes)])
        exponentials = np.exp(-g) * self._present
        value = float(-self._counts @ log_scale.ravel() - ((1 + shape) * g + exponentials).sum())
        first, second = _gumbel_derivatives(z, g, shape, rate)
        slopes = self._basis.transpose(0, 2, 1) @ first
        pull = (exponentials - 1 - shape) * self._present
        by_scale, by_shape = self._basis[:, 1], self._basis[:, 2]
        scores = slopes * pull[:, None] - by_shape[:, :, None] * g[:, None]
        scores -= by_scale[:, :, None] * self._present[:, None]
        mixed = by_shape.T @ (slopes @ self._present[:, :, None])[:, :, 0]
        squares = (slopes * exponentials[:, None] @ slopes.transpose(0, 2, 1)).sum(axis=0)
        curvature = squares + mixed + mixed.T - _bend(second, pull, self._basis)
        if not np.isfinite(value + curvature.sum()):
            return None
        own = Expansion(value, scores.sum(axis=(0, 2)), curvature)
        return MarginTerms(own, exponentials, slopes, scores, second, self._basis)


def _gumbel_derivatives(z: Floats, g: Floats, shape: Floats, rate: Floats) -> tuple[Floats, Floats]:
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


def _bend(second: Floats, weights: Floats, basis: Floats) -> Floats:
    sums = (second[:, :, : weights.shape[1]] @ weights[:, :, None])[:, _UPPER, 0]
    return (basis.transpose(0, 2, 1) @ sums @ basis).sum(axis=0)
