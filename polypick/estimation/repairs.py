"""From a raw estimate to a model with rational coefficients that is proved valid."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from polypick.algebra.minorant import convex_minorant
from polypick.arrays import Floats
from polypick.estimation.estimators import Curve, angles
from polypick.estimation.least_squares import bernstein_basis, nearest_masses, tents
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.polynomial import PolynomialPickands

Estimator = Callable[[Floats], Curve]

_PLACES = 12
_MINORANT_STEPS = 1_000
_submodel = lru_cache(maxsize=8)(Submodel)


class Projection(NamedTuple):
    """A way to make an estimate valid."""

    label: str
    has_degree: bool
    apply: Callable[[Estimator, Floats, int], Any]
    """Takes the raw estimator, two columns of −log u and the degree, and returns the model."""


def _minorant(raw: Estimator, rows: Floats, degree: int) -> PiecewiseLinearPickands:
    """Return the greatest convex minorant of the estimate clipped to its triangle."""
    one = 10**_PLACES
    knots = np.arange(0, one + 1, one // _MINORANT_STEPS)
    if len(rows) <= _MINORANT_STEPS:
        # The raw estimates have their corners at the rows' own angles.
        knots = np.union1d(knots, np.rint(angles(rows) * one).astype(np.int64))
    values = np.rint(np.clip(raw(rows)(knots / one), 0, 1) * one).astype(np.int64)
    # On integers, neither the clipping nor the hull is left to rounding.
    values = np.maximum(values, np.maximum(knots, one - knots))
    corners = convex_minorant(zip(knots.tolist(), values.tolist(), strict=True))
    t, A = ([Fraction(int(x), one) for x in column] for column in zip(*corners, strict=True))
    return PiecewiseLinearPickands(t, A)


def _bernstein(raw: Estimator, rows: Floats, degree: int) -> PolynomialPickands:
    """Return the member of the submodel nearest to the estimate on an even grid."""
    return polynomial_of(projected_masses(raw(rows), degree))


def projected_masses(curve: Curve, degree: int) -> Floats:
    """Return the masses of the Bernstein projection of a curve, in floats."""
    t, orthogonal, triangle = _grid_design(degree)
    return nearest_masses(triangle, (1 - curve(t)) @ orthogonal)


def _spectral(raw: Estimator, rows: Floats, degree: int) -> Any:
    """Return the broken line of the nearest discrete spectral measure."""
    from polypick.estimation.multivariate.spectral_projection import project_sample

    def on_weights(table: Floats) -> Curve:
        return lambda w: raw(table)(w[:, 1])

    return project_sample(rows, on_weights).margin([1, 2])


PROJECTIONS = {
    "minorant": Projection("greatest convex minorant", False, _minorant),
    "bernstein": Projection("Bernstein projection", True, _bernstein),
    # For two variables, Marcon's constraints describe the submodel.
    "marcon": Projection("Marcon's projection", True, _bernstein),
    "spectral": Projection("spectral projection", False, _spectral),
}


def polynomial_of(masses: Floats) -> PolynomialPickands:
    """Return the member of the submodel with these masses, rounded to rationals."""
    return _submodel(len(masses) + 1).rounded(masses, _PLACES)[0]


def lowest_polynomial(t: Floats, degree: int) -> Floats:
    """Return the Bernstein approximation of max(t, 1 − t), which bounds the submodel below."""
    x = np.arange(degree + 1) / degree
    return bernstein_basis(t, degree) @ np.maximum(x, 1 - x)


@lru_cache(maxsize=8)
def _grid_design(degree: int) -> tuple[Floats, Floats, Floats]:
    """Return a grid with four or more points a coefficient, and the QR factors of its design."""
    steps = 100 * ceil(degree / 25)
    t = np.arange(steps + 1) / steps
    orthogonal, triangle = np.linalg.qr(bernstein_basis(t, degree) @ tents(degree))
    return t, orthogonal, triangle
