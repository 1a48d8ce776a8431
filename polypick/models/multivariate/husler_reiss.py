"""The family of Hüsler and Reiss (1989)."""

from __future__ import annotations

import numpy as np

from polypick import limits
from polypick.arrays import Array, Floats
from polypick.caching import cached_property
from polypick.models import families
from polypick.models.families.base import Parameter
from polypick.models.multivariate.arguments import (
    Matrix,
    MatrixLike,
    require_size,
    submatrix,
    symmetric_matrix,
)
from polypick.models.multivariate.integrated import IntegratedFamily
from polypick.models.multivariate.orthants import (
    orthant,
    orthant_error,
    require_definite,
    standardised,
)
from polypick.models.pickands import Pickands


class HuslerReiss(IntegratedFamily):
    """The Hüsler–Reiss model in d dimensions, the limit of maxima of normal vectors.

    A(w) = Σⱼ wⱼ Φ(λᵢⱼ + log(wⱼ/wᵢ)/(2λᵢⱼ), i ≠ j), where Φ is a normal distribution function.
    Marcon (2016) prints the ratio of (3.2) upside down. From three variables on, A is integrated
    numerically.

    Parameters
    ----------
    lam : matrix of numbers
        The distances between d points in general position; the variogram is 4λ².

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.HuslerReiss([[0, 0.5], [0.5, 0]])
    >>> round(A([0.9, 0.1]), 6)
    0.901336
    """

    name = "husler-reiss"
    _FIELDS = ("lam",)
    lam: Matrix

    def __init__(self, lam: MatrixLike) -> None:
        table = symmetric_matrix(lam, Parameter("lam", 0), 0, self.name)
        apart = tuple(x for j, row in enumerate(table) for x in row[:j])
        require_size(apart, "an entry of lam off the diagonal", 1e-6, 1e6)
        self.__dict__.update(lam=table, dim=len(table))
        # Any one variable settles it in theory; the integrals factor the matrix of each.
        for j in range(min(self.dim, limits.INTEGRATED_VARIABLES)):
            require_definite(
                standardised(self._covariance(j))[1],
                f"{self.name} needs lam to be the distances between {self.dim} points that span "
                f"{self.dim - 1} dimensions, as distance^p is for distinct sites and 0 < p < 1",
            )

    @cached_property
    def _drifts(self) -> Floats:
        """Minus the mean of log(Wᵢ/Wⱼ), weighted by Wⱼ."""
        return 2 * np.array(self.lam, float) ** 2

    def _covariance(self, j: int) -> Floats:
        """Return the covariance of log(Wᵢ/Wⱼ), for i ≠ j."""
        others, drifts = np.arange(self.dim) != j, self._drifts
        return (drifts[j] + drifts[:, [j]] - drifts)[others][:, others]

    def _inside(self, w: Floats) -> Floats:
        result, logs = np.zeros(len(w)), np.log(w)
        for j in range(self.dim):
            limits = np.delete(logs[:, [j]] - logs + self._drifts[j], j, axis=1)
            result += w[:, j] * orthant(limits, self._covariance(j))
        return result

    def _error(self, size: int) -> float:
        return orthant_error(max(size - 1, 2))

    def _restricted(self, subset: tuple[int, ...]) -> HuslerReiss:
        return HuslerReiss(submatrix(self.lam, subset))

    def _bivariate(self) -> Pickands:
        return families.HuslerReiss(lam=self.lam[0][1])

    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        normal = rng.standard_normal((n, self.dim - 1)) @ self._factor.T
        field = np.insert(normal, 0, 0, axis=1)
        return field - field[:, [j]] - self._drifts[j]

    @cached_property
    def _factor(self) -> Array:
        return np.linalg.cholesky(self._covariance(0))
