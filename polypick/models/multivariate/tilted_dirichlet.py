"""The tilted Dirichlet family of Coles and Tawn (1991)."""

from __future__ import annotations

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.models import families
from polypick.models.families.base import Parameter
from polypick.models.multivariate.arguments import (
    Vector,
    VectorLike,
    dimension,
    require_size,
    vector,
)
from polypick.models.multivariate.base import blocks
from polypick.models.multivariate.integrated import IntegratedFamily
from polypick.models.pickands import Pickands

_TAILS = np.exp(-np.array([36, 28, 21, 15, 10, 6, 3, 1.2]))
_NODES = 12


class TiltedDirichlet(IntegratedFamily):
    """The tilted Dirichlet model in d dimensions, A(w) = E maxⱼ wⱼGⱼ/αⱼ.

    The Gⱼ are independent gamma variables. The angular density is (3.4) of Marcon (2016).

    Parameters
    ----------
    alpha : list of numbers
        The shape of each Gⱼ, from 10⁻⁶ to 10⁶. Dependence grows with the shapes.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.TiltedDirichlet([3, 0.7])
    >>> round(A([0.3, 0.7]), 6)
    0.788928
    """

    name = "tilted-dirichlet"
    _FIELDS = ("alpha",)
    alpha: Vector

    def __init__(self, alpha: VectorLike) -> None:
        shapes = vector(alpha, Parameter("alpha", 0, low_allowed=False), self.name)
        self.__dict__.update(alpha=shapes, dim=dimension(len(shapes)))
        require_size(shapes, "alpha", 1e-6, 1e6)

    @cached_property
    def _shapes(self) -> Floats:
        return np.array(self.alpha, float)

    def _inside(self, w: Floats) -> Floats:
        width = 2 * _TAILS.size * _NODES * self.dim
        return np.concatenate([self._mean_maximum(part) for part in blocks(w, width)])

    def _mean_maximum(self, w: Floats) -> Floats:
        """Return ∫ Pr(max > s) ds, by Gauss's rule in log s between quantiles of every variable."""
        from scipy.special import gammaincc, gammainccinv, gammaincinv

        shapes, log_scales = self._shapes[:, None], np.log(w) - np.log(self._shapes)
        quantiles = np.hstack([gammaincinv(shapes + 1, _TAILS), gammainccinv(shapes + 1, _TAILS)])
        cuts = np.sort((log_scales[:, :, None] + np.log(quantiles)).reshape(len(w), -1))
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        halves = np.diff(cuts) / 2
        logs = cuts[:, :-1, None] + halves[:, :, None] * (nodes + 1)
        survival = np.zeros_like(logs)
        for shape, log_scale in zip(self._shapes, log_scales.T, strict=True):
            survival += (1 - survival) * gammaincc(shape, np.exp(logs - log_scale[:, None, None]))
        start = np.exp(cuts[:, 0]) * survival[:, 0, 0]
        return start + ((np.exp(logs) * survival) @ weights * halves).sum(axis=1)

    def _error(self, size: int) -> float:
        return 1e-12

    def _restricted(self, subset: tuple[int, ...]) -> TiltedDirichlet:
        return TiltedDirichlet([self.alpha[j] for j in subset])

    def _bivariate(self) -> Pickands:
        return families.TiltedDirichlet(*self.alpha)

    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        gammas = rng.standard_gamma(self._shapes + (np.arange(self.dim) == j), (n, self.dim))
        logs = np.log(gammas / self._shapes)
        return logs - logs[:, [j]]
