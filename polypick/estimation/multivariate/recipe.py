"""A pilot and its projection, so that resamples are treated as the data were."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.estimation.estimators import Curve
from polypick.estimation.multivariate.polynomial_projection import (
    PolynomialProjector,
    bernstein_projector,
    marcon_projector,
)
from polypick.estimation.multivariate.spectral_projection import project_sample
from polypick.estimation.pilot import Pilot

PROJECTORS = {"bernstein": bernstein_projector, "marcon": marcon_projector}


class Surface(NamedTuple):
    """A projected estimate in floats, with its Bernstein coefficients if it is a polynomial."""

    at: Curve
    coefficients: Floats


@dataclass(frozen=True)
class Recipe:
    """The projection is on the projector's polynomials, or without one on spectral measures."""

    pilot: Pilot
    projector: PolynomialProjector | None

    def exactly(self, rows: Floats) -> tuple[Any, Surface]:
        """Return the rational polynomial or spectral model, and its surface."""
        if self.projector is None:
            model = project_sample(rows, self.pilot.curve)
            return model, Surface(model, np.empty(0))
        polynomial = self.projector.project(self.pilot.curve(rows)(self.projector.points))
        coefficients = np.array(polynomial.coefficients, dtype=float)
        return polynomial, Surface(partial(self.projector.evaluate, coefficients), coefficients)

    def summary(self, rows: Floats, points: Floats) -> Floats:
        """Return what a resample keeps: the coefficients, or else the values at `points`."""
        if self.projector is None:
            return project_sample(rows, self.pilot.curve)(points)
        return self.projector.project_floats(self.pilot.curve(rows)(self.projector.points))
