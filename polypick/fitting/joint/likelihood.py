"""The likelihood of the margins and the dependence, with its derivatives in all of them."""

from functools import reduce
from operator import add
from typing import Self

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.gpd_likelihood import GPDLikelihood
from polypick.data.margins import Margins
from polypick.data.thresholds import GPDMargins
from polypick.fitting.chart import Chart
from polypick.models.gpd import gevs_of
from polypick.models.trend import detrended
from polypick.numerics.newton import Boundary, Constraints, Expansion

MarginLikelihood = GEVLikelihood | GPDLikelihood
_BLOCK_ROWS = 1024
_LEAST_EXPONENTIAL, _MOST_EXPONENTIAL = 1e-150, 1e6


class JointLikelihood:
    """A log-likelihood, up to a constant. A point has the dependence's coordinates first.

    Without `margins`, the rows are known on the common scale and the point has nothing more.
    """

    def __init__(self, chart: Chart, rows: Floats, margins: MarginLikelihood | None = None) -> None:
        self.chart, self.margins, self._rows = chart, margins, rows
        self.size = chart.size + (len(margins.names) if margins else 0)
        # Under strong dependence a row's density changes fast with the ratio of its two values.
        self._width = float(np.clip(np.log(np.abs(rows[:, 1] / rows[:, 0])).std(), 1e-9, 1))

    @classmethod
    def near(cls, chart: Chart, values: Floats, margins: Margins) -> Self:
        """Return that of values with gaps, in coordinates whose origin is these fitted margins."""
        if isinstance(margins, GPDMargins):
            return cls(chart, (tails := margins.likelihood(values)).rows, tails)
        gaps, fitted = np.isnan(values).any(axis=1), gevs_of(margins.distributions)
        values, n = values[np.lexsort((*values.T, gaps))], len(values) - int(gaps.sum())
        laws, steady = detrended(fitted, values[:n])
        rows = np.column_stack([F.exponential(x) for F, x in zip(laws, steady.T, strict=True)])
        return cls(chart, rows, GEVLikelihood(values, fitted, margins.holds))

    @property
    def box(self) -> tuple[Floats, Floats]:
        """The coordinates beyond which the chart cannot be evaluated."""
        (low, high), far = self.chart.box, np.full(self.size - self.chart.size, np.inf)
        return np.concatenate([low, -far]), np.concatenate([high, far])

    def is_regular(self, point: Floats) -> bool:
        """Return whether a maximum here is more than a spike of an unbounded likelihood."""
        return self.chart.is_regular(self.split(point)[0], self.rows(point)[0])

    def joined(self, dependence: Floats) -> Floats:
        """Return the point with this dependence, and the margins that the likelihood began with."""
        return np.concatenate([dependence, np.zeros(self.size - self.chart.size)])

    def split(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the coordinates of the dependence, and those of the margins."""
        return point[: self.chart.size], point[self.chart.size :]

    def rows(self, point: Floats) -> tuple[Floats, float]:
        """Return the complete rows as (−log u, −log v), and the margins' part of the value."""
        if self.margins is None:
            return self._rows, 0.0
        terms = self.margins.terms(self.split(point)[1])
        assert terms
        return terms.exponentials[:, : len(self._rows)].T, terms.own.value

    def expansion(self, point: Floats) -> Expansion | None:
        """Return the log-likelihood near a point, or None where it has no value."""
        k, n, (dependence, rest) = self.chart.size, len(self._rows), self.split(point)
        blocks = [slice(i, min(i + _BLOCK_ROWS, n)) for i in range(0, n, _BLOCK_ROWS)]
        if self.margins is None:
            parts = [own for b in blocks if (own := self.chart.expansion(point, self._rows[b]))]
            if len(parts) < len(blocks):
                return None
            return reduce(lambda a, b: Expansion(*map(add, a, b)), parts)
        if (terms := self.margins.terms(rest)) is None:
            return None
        rows = terms.exponentials[:, :n].T
        if not (np.abs(rows).min() > _LEAST_EXPONENTIAL and rows.max() < _MOST_EXPONENTIAL):
            return None
        value, gradient = terms.own.value, np.concatenate([np.zeros(k), terms.own.gradient])
        curvature, pulls = np.zeros((self.size, self.size)), np.empty((2, n))
        # The first move raises both Gumbel values, and the second raises one a little.
        width = self._width
        moves = np.array([[-1, -1], [0, -width]])
        for block in blocks:
            if (part := self.chart.coupling(dependence, rows[block], moves)) is None:
                return None
            first, second = terms.slopes[:, :, block]
            paths = np.array([first, (second - first) / width])
            across = paths.transpose(0, 2, 1)
            value += part.own.value
            gradient[:k] += part.own.gradient
            gradient[k:] += (paths @ part.slopes[:, :, None]).sum(axis=(0, 2))
            curvature[:k, :k] += part.own.curvature
            curvature[:k, k:] -= (part.crosses @ across).sum(axis=0)
            curvature[k:, k:] -= (part.bends[:, :, None] * paths @ across[:, None]).sum(axis=(0, 1))
            pulls[1, block] = part.slopes[1] / width
            pulls[0, block] = part.slopes[0] - pulls[1, block]
        curvature[k:, :k] = curvature[:k, k:].T
        curvature[k:, k:] += terms.own.curvature - terms.bend(pulls)
        return Expansion(value, gradient, curvature)

    def boundary(self) -> Boundary:
        """Return the constraints on the dependence, for one ascent."""
        own, spread = self.chart.boundary(), np.eye(self.chart.size, self.size)

        def planes(point: Floats, multipliers: Floats | None) -> Constraints:
            near = own(self.split(point)[0], multipliers)
            binding = None if near.binding is None else near.binding @ spread
            curvature = None if near.curvature is None else spread.T @ near.curvature @ spread
            return Constraints(near.rows @ spread, near.offsets, binding, curvature, near.debt)

        return planes

    def inside(self, point: Floats) -> Floats:
        """Return where a step that ends at `point` may be evaluated."""
        dependence, rest = self.split(point)
        return np.concatenate([self.chart.inside(dependence), rest])
