"""Coordinates for a GEV in which the data have no units and are always inside the support.

The data are mapped onto z in [0, 1], and bent by g = log(1 − z + z·exp(λ))/λ, which is again in
[0, 1]. They are GEV exactly when low + βg is standard Gumbel, and the shape is then λ/β.
A point is (λ, log β, low), and every point is allowed.
"""

from math import isfinite

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.models.gev import GEV


class GEVCoordinates:
    """The GEV distributions whose support holds the given values."""

    def __init__(self, values: Floats) -> None:
        self.least, most = float(values.min()), float(values.max())
        self.width = most - self.least
        if not isfinite(self.width) or self.width < 1e-300:
            raise InputError(
                "the values are all equal"
                if self.width == 0
                else "the range of the values is outside 1e-300 to 1e308; change their units"
            )
        self.z, self.one_minus_z = (values - self.least) / self.width, (most - values) / self.width

    def bent(self, bends: Floats) -> Floats:
        """Return a row of g for each λ, in rising order."""
        steep = np.searchsorted(bends, -1)
        bend = np.where(bends == 0, 1e-100, bends)[:, None]
        below = np.log(self.one_minus_z + np.exp(bend[:steep]) * self.z)
        return np.concatenate([below, np.log1p(np.expm1(bend[steep:]) * self.z)]) / bend

    def evaluate(self, point: Floats) -> tuple[Floats, float]:
        """Return −log F of each value, and the log-likelihood of z."""
        bend, log_rate, low = point
        (g,) = self.bent(point[:1])
        gumbel = low + np.exp(log_rate) * g
        exponentials = np.exp(-gumbel)
        stretch = len(g) * (log_rate + np.log(_growth(bend))) - bend * g.sum()
        return exponentials, float(stretch - gumbel.sum() - exponentials.sum())

    def distribution(self, point: Floats) -> GEV:
        """Return the GEV of a point, in the data's units."""
        location, scale, shape = _parameters(point)
        return GEV(self.least + self.width * location, self.width * scale, shape)

    def point(self, distribution: GEV) -> Floats:
        """Return the coordinates of a GEV whose support holds the values."""
        ends = np.array([self.least, self.least + self.width])
        low, high = -np.log(distribution.exponential(ends))
        return np.array([distribution.shape * (high - low), np.log(high - low), low])


def shape_at(point: Floats) -> float:
    """Return the shape of a point."""
    return float(point[0] / np.exp(point[1]))


def _parameters(point: Floats) -> Floats:
    bend, log_rate, low = point
    rate = np.exp(log_rate)
    g = -low / rate
    location = g * _growth(bend * g) / _growth(bend)
    return np.array([location, np.exp(bend * g) / (rate * _growth(bend)), bend / rate])


def _growth(x: float) -> float:
    return float(np.expm1(x) / x) if x else 1.0
