"""The likelihood of generalised Pareto columns, with its exact derivatives.

With z = (x − threshold)/σ, the value w = log(1 + ξz)/ξ is standard exponential, the chance of
exceeding x is rate · exp(−w), and the log-density is log rate − log σ − (1 + ξ)w.
"""

from collections.abc import Callable, Sequence
from math import exp, inf

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.data.gev_likelihood import gumbel_derivatives
from polypick.data.holds import Holds
from polypick.models.gev import REGULAR_SHAPES, is_regular, to_gumbel
from polypick.models.gpd import GPD, GPD_NAMES
from polypick.numerics.newton import Expansion

_PAIRS = np.array([[0, 1], [1, 2]])
# Below this |ξ| the derivatives in ξ cancel, and they come from series.
_SMALL_SHAPE = 0.01


class GPDLikelihood:
    """Columns with gaps, under the tails that keep to some holds. The rates stay as they are.

    A point has a coordinate for each free parameter: its change from `near`, by its log for a
    scale. Only rows with an exceedance are kept, the complete ones first, and before them one that
    pools all the other complete rows. The log-likelihood is off by a constant.
    """

    def __init__(self, values: Floats, near: Sequence[GPD], holds: Holds) -> None:
        names = GPD_NAMES[: 2 * len(near)]
        self.names, self.holds, self._near = holds.free(names), holds, tuple(near)
        table = np.array([[F.threshold, F.rate, F.scale, F.shape, F.reach] for F in near])
        thresholds, self._rates, self._scales, self._shapes, reach = table.T[:, :, None]
        columns = np.ascontiguousarray(values.T)
        self._gaps, self._exceeds = np.isnan(columns), columns > thresholds
        active, partial = np.any(self._exceeds, axis=0), np.any(self._gaps, axis=0)
        kept = np.flatnonzero(active)
        kept = kept[np.lexsort((*columns[:, kept], partial[kept]))]
        quiet = np.flatnonzero(~(active | partial))
        self._kept = np.concatenate([quiet[:1], kept])
        self._paired = np.count_nonzero(~partial[self._kept])
        self._above = self._exceeds[:, self._kept]
        self._counts = self._above.sum(axis=1)
        self._excesses = (
            np.where(self._above, columns[:, self._kept] - thresholds, 0) / self._scales
        )
        self._censored = np.repeat(-reach, len(self._kept), axis=1)
        self._censored[:, 0] *= max(len(quiet), 1)
        self._last: dict[bytes, TailTerms | None] = {}
        moved = [[source == name for name in self.names] for source in holds.sources(names)]
        self._basis = np.array(moved, dtype=float).reshape(len(near), 2, len(self.names))

    @property
    def origin(self) -> Floats:
        """The point of `near`."""
        return np.zeros(len(self.names))

    @property
    def rows(self) -> Floats:
        """The complete rows on the common scale, at the origin."""
        terms = self.terms(self.origin)
        assert terms
        return terms.exponentials[:, : self._paired].T

    def distributions(self, point: Floats) -> tuple[GPD, ...]:
        """Return the margins at a point."""
        moves = zip(self._near, (self._basis @ point).tolist(), strict=True)
        return tuple(GPD(F.threshold, F.rate, F.scale * exp(a), F.shape + b) for F, (a, b) in moves)

    def coordinate(self, name: str) -> tuple[int, float, float, Callable[[float], float]]:
        """Return a free parameter's place in a point, its limits there, and what it maps to."""
        column, is_shape = divmod(GPD_NAMES.index(name), 2)
        place, F = int(self._basis[column, is_shape].argmax()), self._near[column]
        if is_shape:
            low, high = (end - F.shape for end in REGULAR_SHAPES)
            return place, low, high, lambda z: F.shape + z
        return place, -inf, inf, lambda z: F.scale * exp(z)

    def relative_errors(self, covariance: Floats) -> Floats:
        """Return the standard errors of each column's log σ and ξ."""
        return np.sqrt((self._basis @ covariance * self._basis).sum(axis=2))

    def expansion(self, point: Floats) -> Expansion | None:
        """Return the log-likelihood as if the columns were independent."""
        terms = self.terms(point)
        return terms.own if terms else None

    def terms(self, point: Floats) -> "TailTerms | None":
        """Return None if a value is outside its support, or a shape is not regular."""
        if (key := point.tobytes()) not in self._last:
            self._last = {key: self._terms(point)}
        return self._last[key]

    @np.errstate(all="ignore")
    def _terms(self, point: Floats) -> "TailTerms | None":
        log_scale, change = (self._basis @ point).T[:, :, None]
        shapes = (shape := self._shapes + change).ravel().tolist()
        if not all(map(is_regular, shapes)):
            return None
        z = self._excesses * np.exp(-log_scale)
        terms = TailTerms(self, z, np.array([*map(to_gumbel, z, shapes)]), log_scale, shape)
        return terms if np.isfinite(terms.own.value + terms.own.curvature.sum()) else None

    def influences(self) -> tuple[Floats, Floats]:
        """Return how margins that were fitted alone carry error to the `rows`.

        The first array is the gradient of each −log(−log F), in the point and the logs of the
        rates. The second is how far each row of the data moves those.
        """
        terms, units = self.terms(self.origin), np.eye(len(self._near))[:, :, None]
        assert terms
        paths = np.concatenate([terms.slopes, -units * terms.stretch[:, None]], axis=1)
        shifts = np.zeros((len(self.names), self._gaps.shape[1]))
        shifts[:, self._kept] = np.linalg.solve(terms.own.curvature, terms.scores.sum(axis=0))
        rates = (self._exceeds - self._rates * ~self._gaps) / self._counts[:, None]
        return paths[:, :, : self._paired], np.vstack([shifts, rates])


class TailTerms:
    """The margins near a point, as in `MarginTerms`. Only a joint fit needs more than `own`."""

    def __init__(
        self, of: GPDLikelihood, z: Floats, w: Floats, log_scale: Floats, shape: Floats
    ) -> None:
        first, self._second = _derivatives(z, w, shape)
        self._of, self._w, self._weight, basis = of, w, 1 + shape, of._basis
        self._rises = basis.transpose(0, 2, 1) @ first
        totals, rises, weights = w.sum(axis=1), self._rises.sum(axis=2), self._weight.ravel()
        mixed = basis[:, 1].T @ rises
        self.own = Expansion(
            float(-of._counts @ log_scale.ravel() - weights @ totals),
            -(weights @ rises + of._counts @ basis[:, 0] + totals @ basis[:, 1]),
            mixed + mixed.T + self._in_point(self._second.sum(axis=2) * self._weight),
        )

    @cached_property
    def _chances(self) -> Floats:
        return np.maximum(self._of._rates * np.exp(-self._w), 1e-300)

    @cached_property
    def _levels(self) -> Floats:
        return -np.log1p(-self._chances)

    @cached_property
    def exponentials(self) -> Floats:
        """−log F, censored."""
        return np.where(self._of._above, self._levels, self._of._censored)

    @cached_property
    def stretch(self) -> Floats:
        """The derivative of −log(−log F) in w."""
        return self._chances / (1 - self._chances) / self._levels

    @cached_property
    def slopes(self) -> Floats:
        """The gradient of −log(−log F)."""
        return self._rises * self.stretch[:, None]

    @property
    def scores(self) -> Floats:
        """The gradient of each value's log-density."""
        direct = self._of._basis.transpose(0, 2, 1) @ np.stack([self._of._above, self._w], axis=1)
        return -(direct + self._rises * self._weight[:, None])

    def bend(self, weights: Floats) -> Floats:
        """Return the weighted sum of the Hessians of −log(−log F) over the first rows."""
        n = weights.shape[1]
        pulls, rises = weights * self.stretch[:, :n], self._rises[:, :, :n]
        twists = pulls * (self.stretch - 1 / (1 - self._chances))[:, :n]
        squares = (rises * twists[:, None] @ rises.transpose(0, 2, 1)).sum(axis=0)
        return squares + self._in_point((self._second[:, :, :n] @ pulls[:, :, None])[:, :, 0])

    def _in_point(self, sums: Floats) -> Floats:
        basis = self._of._basis
        return (basis.transpose(0, 2, 1) @ sums[:, _PAIRS] @ basis).sum(axis=0)


def _derivatives(z: Floats, w: Floats, shape: Floats) -> tuple[Floats, Floats]:
    """Return those of w in log σ and ξ: two first, and three second in `_PAIRS`."""
    if np.abs(shape).min() < _SMALL_SHAPE:
        first, second = gumbel_derivatives(z, w, shape, np.ones(1))
        return first[:, 1:], second[:, 3:]
    inverse = 1 / (1 + shape * z)
    v = z * inverse
    vv, by_shape = v * v, (v - w) / shape
    found = np.array([-v, by_shape, v * inverse, vv, (vv + 2 * by_shape) / -shape]).swapaxes(0, 1)
    return found[:, :2], found[:, 2:]
