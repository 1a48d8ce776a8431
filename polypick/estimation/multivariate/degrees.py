"""The degree of a polynomial projection, which bounds the dependence that it can show."""

from collections.abc import Sequence
from math import ceil, comb, factorial

import numpy as np
from flint import fmpq, fmpq_poly

from polypick.arrays import Floats
from polypick.data.tables.columns import joined
from polypick.estimation.curves import Curve
from polypick.estimation.degrees import TOLERATED_SHORTFALL
from polypick.estimation.multivariate.mixture import least_extremal_coefficient
from polypick.estimation.multivariate.polynomial_projection import highest_degree
from polypick.numerics.faces import centres, standard_sets

_DEFAULT_DEGREES = (16, 20, 28, 40, 60)
# Past these numbers of coefficients a projection is slow, and is made only when it is asked for.
_DEFAULT_SIZES = {"bernstein": 2_000, "marcon": 500}
# Near its floor a polynomial has little freedom left. These are distances in A.
_HEADROOM = 0.05
_TOLERATED_EXCESS = 0.015


class SimplexReach:
    """How low each degree lets A go, at the centre and on the edges, against a raw estimate."""

    def __init__(self, raw: Curve, names: Sequence[str], projection: str) -> None:
        dim = len(names)
        self._names, self._dim, self._projection = names, dim, projection
        self._points, self._sizes = centres(dim, standard_sets(dim))
        self._target = np.clip(raw(self._points), 1 / self._sizes, 1)
        self._degrees = range(2, highest_degree(dim, projection) + 1)

    def default_degree(self) -> int:
        """Return a degree with room to follow the estimate, or else the highest quick one."""
        most = _DEFAULT_SIZES[self._projection]
        top = max((k for k in self._degrees if comb(k + self._dim - 1, k) <= most), default=2)
        return next((k for k in _DEFAULT_DEGREES if k < top and self._is_ample(k)), top)

    def cautions(self, degree: int, fitted: Curve) -> list[str]:
        """Return a caution if the degree holds the fitted A above the raw one."""
        room, excess = self._room(degree), fitted(self._points) - self._target
        held = (room < -TOLERATED_SHORTFALL) | ((room < _HEADROOM) & (excess > _TOLERATED_EXCESS))
        if not held.any():
            return []
        i = np.where(held, excess, -np.inf).argmax()
        columns = [
            name for name, weight in zip(self._names, self._points[i], strict=True) if weight
        ]
        raw, size = self._target[i], self._sizes[i]
        higher = [k for k in self._degrees if k > degree]
        enough = next(filter(self._is_ample, higher), None)
        advice = f"degree {enough}, or " if enough else ""
        if higher and not enough and self._room(higher[-1]).min() > 0:
            advice = f"a degree up to {higher[-1]}, or "
        return [
            f"degree {degree} limits the dependence: the extremal coefficient of {joined(columns)} "
            f"is {size * (raw + excess[i]):.3f}, against a raw estimate of {size * raw:.3f}; try "
            f"{advice}the spectral projection"
        ]

    def _is_ample(self, degree: int) -> bool:
        return bool(self._room(degree).min() >= _HEADROOM)

    def _room(self, degree: int) -> Floats:
        whole, pair = (_floor(self._projection, self._dim, size, degree) for size in (self._dim, 2))
        return self._target - np.where(self._sizes == 2, pair, whole) / self._sizes


def _floor(projection: str, dim: int, size: int, degree: int) -> float:
    """Return about the least extremal coefficient of `size` among `dim` variables at a degree.

    A pair's is only a guide unless `dim` divides the degree.
    For Marcon's constraints it is that of the Bernstein approximation of max w.
    """
    if projection == "bernstein":
        # The strongest dependence comes from sharing the degree evenly among all the variables.
        return least_extremal_coefficient(size, ceil(size * degree / dim) if degree >= dim else 1)
    # The sum of the largest count over all words, from those in which no count passes m.
    series = [fmpq(1, factorial(j)) for j in range(degree)]
    capped = sum(((fmpq_poly(series[: m + 1]) ** size)[degree] for m in range(degree)), fmpq(0))
    total = degree * size**degree - int((capped * factorial(degree)).p)
    return total / (degree * size ** (degree - 1))
