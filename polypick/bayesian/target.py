"""The posterior density, for many states of one degree at a time."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.bayesian.priors import log_volume
from polypick.data.gev_coordinates import GEVCoordinates
from polypick.data.observations import Observations
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models import density
from polypick.models.gev import GEV
from polypick.models.gpd import gevs_of

SHAPE_DEVIATION, LEAST_SHAPE = 0.5, -1.0
_BATCH_NUMBERS = 12_000
_KEPT_ROWS = 600_000

_submodel = cache(Submodel)


class State(NamedTuple):
    """Where a chain is. `point` holds the coordinates of the GEV margins, or is empty."""

    masses: Floats
    point: Floats
    loglik: float

    @property
    def degree(self) -> int:
        return len(self.masses) - 1


class MarginCoordinates:
    """Two GEV margins, each in the coordinates (λ, log β, low) of `GEVCoordinates`."""

    def __init__(self, observed: Floats, fitted: Sequence[GEV]) -> None:
        present = ~np.isnan(observed.T)
        self._columns = [GEVCoordinates(x[has]) for x, has in zip(observed.T, present, strict=True)]
        self._paired = [np.flatnonzero((present[0] & present[1])[has]) for has in present]
        self.fitted = self.point(fitted)

    def point(self, margins: Sequence[GEV]) -> Floats:
        """Return the coordinates of two distributions."""
        return np.concatenate([c.point(F) for c, F in zip(self._columns, margins, strict=True)])

    def parameters(self, points: Floats) -> Floats:
        """Return the location, scale and shape of each column, in the data's units."""
        bend, rate, low = _split(points)
        least, width = np.array([(c.least, c.width) for c in self._columns]).T
        shape = bend / rate
        location = least - width * low / rate * _growth(-shape * low) / _growth(bend)
        return np.stack([location, width * np.exp(-shape * low) / rate / _growth(bend), shape], -1)

    @staticmethod
    def log_prior(points: Floats) -> Floats:
        """Return the log-density of a prior flat in location and log scale, normal in shape."""
        bend, rate, _ = _split(points)
        shape = bend / rate
        jacobian = bend - 2 * np.log(rate * _growth(bend))
        logs = jacobian - (shape / SHAPE_DEVIATION) ** 2 / 2
        return np.where((shape > LEAST_SHAPE) & np.isfinite(logs), logs, -np.inf).sum(axis=-1)

    def evaluate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Return −log u and −log v of the complete rows, and the log-likelihood of all values."""
        total, exponentials = np.zeros(len(points)), []
        for j, column in enumerate(self._columns):
            bend, log_rate, low = points.T[3 * j : 3 * j + 3, :, None]
            # This form keeps its digits for a very negative λ, but not for one next to 0.
            bend = np.where(np.abs(bend) < 1e-8, 1e-8, bend)
            bent = np.log(column.one_minus_z + np.exp(bend) * column.z)
            gumbel = low + np.exp(log_rate) / bend * bent
            e = np.exp(-gumbel)
            stretch = log_rate + np.log(_growth(bend)) - np.log(column.width)
            total += len(column.z) * stretch[:, 0] - (bent + gumbel + e).sum(axis=1)
            exponentials.append(e[:, self._paired[j]])
        return exponentials[0], exponentials[1], total


def _split(points: Floats) -> tuple[Floats, Floats, Floats]:
    return points[..., 0::3], np.exp(points[..., 1::3]), points[..., 2::3]


def _growth(x: Floats) -> Floats:
    return np.divide(np.expm1(x), x, out=np.ones_like(x), where=x != 0)


def _forms(coefficients: Floats, t: Floats, r: Floats) -> Floats:
    """Return the sums of cₖ tᵏ r^(degree − k), for three stacks of rows c, each at its row of t."""
    larger, size = np.maximum(t, r), coefficients.shape[2]
    # Powers of a ratio below 1 cannot overflow, and serve the coefficients in either order.
    ratio, powers = np.minimum(t, r) / larger, np.ones((size, *t.shape))
    for k in range(1, size):
        np.multiply(powers[k - 1], ratio, out=powers[k])
    both = np.vstack([coefficients, coefficients[..., ::-1]]).swapaxes(0, 1)
    sums = (both @ powers.swapaxes(0, 1)).swapaxes(0, 1)
    return np.where(t < r, sums[:3], sums[3:]) * larger ** (size - 1)


class Target:
    """The posterior of a sample, or the prior if there is none."""

    def __init__(self, sample: Observations | None, degree_logs: dict[int, float]) -> None:
        self.degree_logs = degree_logs
        """The log prior probability of each degree allowed."""
        self.margins = None
        if sample is not None and sample.margins.distributions:
            self.margins = MarginCoordinates(sample.values, gevs_of(sample.margins.distributions))
        self.fitted_point = np.empty(0) if self.margins is None else self.margins.fitted
        rows = np.empty((0, 2)) if sample is None else sample.exponentials
        self.n = len(rows)
        self._batch = max(_BATCH_NUMBERS // max(self.n, 1), 4 if self.margins else 32)
        self.likelihood = lru_cache(max(_KEPT_ROWS // max(self.n, 1), 3))(
            lambda degree: Likelihood(rows, _submodel(degree))
        )

    def log_prior(self, degree: int, points: Floats) -> Floats | float:
        """Return the log prior density inside the polytope."""
        log = self.degree_logs[degree] - log_volume(degree)
        return log if self.margins is None else log + self.margins.log_prior(points)

    def logliks(self, masses: Floats, points: Floats) -> Floats:
        """Return the log-likelihood of each row of masses, with its row of `points`."""
        if len(masses) > self._batch:
            parts = [slice(k, k + self._batch) for k in range(0, len(masses), self._batch)]
            return np.concatenate([self.logliks(masses[k], points[k]) for k in parts])
        degree, p = masses.shape[1] - 1, masses[:, 1:-1]
        if self.margins is None:
            return self.likelihood(degree).values(p)
        x, y, total = self.margins.evaluate(points)
        s = x + y
        not_a, not_b, z = _forms(p @ _submodel(degree).from_monomials, y / s, x / s)
        g = density.factors(not_a, not_b, z / s)[2]
        total += (density.exponent(x, y, not_a, not_b) + np.log(g)).sum(axis=1)
        return np.where(np.isfinite(total), total, -np.inf)

    def state(self, masses: Floats, point: Floats) -> State:
        """Return the state with its log-likelihood."""
        return State(masses, point, self.logliks(masses[None], point[None]).item())
