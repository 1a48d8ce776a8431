"""The base of the families whose A is an integral from three variables on."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from polypick import limits
from polypick.arrays import Floats
from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.multivariate.extremal_functions import draw_by_extremal_functions
from polypick.numerics.arithmetic import FLOATS


class IntegratedFamily(MultivariatePickands):
    """A family that is closed under margins, so that a point on a face is left to that margin."""

    @abstractmethod
    def _inside(self, w: Floats) -> Floats:
        """Return A at rows of positive weights."""

    @abstractmethod
    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        """Return n rows log(W/Wⱼ), for the spectral vector W weighted by Wⱼ."""

    def _values(self, w: Floats) -> Floats:
        result = np.ones(len(w))
        faces, which = np.unique(w > 0, axis=0, return_inverse=True)
        for number, face in enumerate(faces):
            rows, subset = which.ravel() == number, tuple(np.flatnonzero(face).tolist())
            limits.require_within(
                "the number of variables in an integral", len(subset), limits.INTEGRATED_VARIABLES
            )
            if len(subset) == 1:
                continue
            model, part = self if face.all() else self._restricted(subset), w[rows][:, face]
            if len(subset) == 2:
                result[rows] = model._bivariate()._value(part[:, 1], part[:, 0], FLOATS)
            else:
                result[rows] = model._inside(part)
        return result

    @abstractmethod
    def _restricted(self, subset: tuple[int, ...]) -> IntegratedFamily: ...

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        return draw_by_extremal_functions(self._log_profiles, self.dim, n, rng)
