"""From a raw estimate of two columns to a model with rational coefficients that is proved valid."""

from fractions import Fraction
from functools import lru_cache
from math import ceil

import numpy as np

from polypick.algebra.minorant import convex_minorant
from polypick.arrays import Floats
from polypick.estimation.curves import Curve, angles
from polypick.estimation.least_squares import nearest_masses, tents
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.numerics.bernstein import bernstein_basis, bernstein_values

_PLACES = 12
_MINORANT_STEPS = 1_000
_submodel = lru_cache(maxsize=8)(Submodel)


def minorant_of(raw: Curve, rows: Floats) -> PiecewiseLinearPickands:
    """Return the greatest convex minorant of the estimate clipped to its triangle."""
    one = 10**_PLACES
    knots = np.arange(0, one + 1, one // _MINORANT_STEPS)
    if len(rows) <= _MINORANT_STEPS:
        # The raw estimates have their corners at the rows' own angles.
        knots = np.union1d(knots, np.rint(angles(rows) * one).astype(np.int64))
    values = np.rint(np.clip(raw(knots / one), 0, 1) * one).astype(np.int64)
    # On integers, neither the clipping nor the hull is left to rounding.
    values = np.maximum(values, np.maximum(knots, one - knots))
    corners = convex_minorant(zip(knots.tolist(), values.tolist(), strict=True))
    t, A = ([Fraction(int(x), one) for x in column] for column in zip(*corners, strict=True))
    return PiecewiseLinearPickands(t, A)


class PairProjector:
    """Least squares over the submodel, on an even grid with four or more points a coefficient."""

    def __init__(self, degree: int) -> None:
        steps = 100 * ceil(degree / 25)
        self.points: Floats = np.arange(steps + 1) / steps
        self._tents = tents(degree)
        design = bernstein_basis(self.points, degree) @ self._tents
        self._orthogonal, self._triangle = np.linalg.qr(design)

    def project(self, values: Floats) -> PolynomialPickands:
        """Return the member of the submodel nearest to the values at `points`."""
        return polynomial_of(self._masses(values))

    def project_floats(self, values: Floats) -> Floats:
        """Return the coefficients of `project` as floats, with nothing made exact."""
        return 1 - self._tents @ self._masses(values)

    project_resample = project_floats

    evaluate = staticmethod(bernstein_values)

    def _masses(self, values: Floats) -> Floats:
        return nearest_masses(self._triangle, (1 - values) @ self._orthogonal)


pair_projector = lru_cache(maxsize=8)(PairProjector)


def polynomial_of(masses: Floats) -> PolynomialPickands:
    """Return the member of the submodel with these masses, rounded to rationals."""
    return _submodel(len(masses) + 1).rounded(masses, _PLACES)[0]
