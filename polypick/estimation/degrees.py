"""The degree of a polynomial estimate of two columns, which bounds the dependence it can show."""

from functools import lru_cache

import numpy as np

from polypick import limits
from polypick.arrays import Floats
from polypick.estimation.curves import Curve
from polypick.numerics.bernstein import bernstein_basis
from polypick.resampling.bands import GRID

_DEFAULT_DEGREES = (20, 40, 100, limits.FIT_DEGREE)
TOLERATED_SHORTFALL = 0.003
"""A degree limits the estimate when its lowest polynomial passes this far above it."""


class PairReach:
    """How low each degree lets A go, against a raw estimate."""

    def __init__(self, raw: Curve, label: str) -> None:
        self._label, self._target = label, np.maximum(raw(GRID), np.maximum(GRID, 1 - GRID))
        ample = (k for k in _DEFAULT_DEGREES if self._shortfall(k) <= TOLERATED_SHORTFALL)
        self.enough = next(ample, None)
        """The least default degree that can follow the estimate, if any can."""

    def default_degree(self) -> int:
        """Return a degree that can follow the estimate, or else the highest."""
        return self.enough or limits.FIT_DEGREE

    def cautions(self, degree: int, fitted: Curve) -> list[str]:
        """Return a caution if the degree holds every polynomial above the raw estimate."""
        if (shortfall := self._shortfall(degree)) <= TOLERATED_SHORTFALL:
            return []
        other = "the CFG method with the projection minorant"
        least = 2 * _lowest_polynomial(np.array([0.5]), degree)[0]
        return [
            f"degree {degree} limits the dependence: it holds A up to {shortfall:.3f} above the "
            f"{self._label} estimate, and its extremal coefficient cannot fall below {least:.3f}; "
            f"try {f'degree {self.enough}' if self.enough else other}"
        ]

    def _shortfall(self, degree: int) -> float:
        return float((_lowest_on_grid(degree) - self._target).max())


@lru_cache(maxsize=8)
def _lowest_on_grid(degree: int) -> Floats:
    return _lowest_polynomial(GRID, degree)


def _lowest_polynomial(t: Floats, degree: int) -> Floats:
    """Return the Bernstein approximation of max(t, 1 − t), which bounds the submodel below."""
    x = np.arange(degree + 1) / degree
    return bernstein_basis(t, degree) @ np.maximum(x, 1 - x)
