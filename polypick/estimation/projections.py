"""The ways to make a raw estimate valid, in any dimension."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from polypick.arrays import Floats
from polypick.estimation.a_plot import ranked_a_plot
from polypick.estimation.curves import Curve, CurveOfRows
from polypick.estimation.least_squares import fitted_masses, tents
from polypick.estimation.multivariate.polynomial_projection import PROJECTORS, PolynomialProjector
from polypick.estimation.repairs import PairProjector, minorant_of, pair_projector, polynomial_of
from polypick.estimation.result import Projected
from polypick.models.pickands import Pickands, PolynomialPickands


@dataclass(frozen=True)
class Projection(ABC):
    """A way from a raw estimate to the one reported. With two columns, curves take t."""

    name: str
    label: str

    has_degree: ClassVar[bool] = False

    @abstractmethod
    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        """Return the projection of `raw(rows)`."""


class _Unprojected(Projection):
    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        caution = "a raw estimate may be no Pickands function; project it to get a valid model"
        return Projected(raw(rows), None, cautions=(caution,))


class _Minorant(Projection):
    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        model = minorant_of(raw(rows), rows)
        return Projected(model, model)


class _Spectral(Projection):
    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        from polypick.estimation.multivariate.spectral_projection import project_sample

        def on_weights(table: Floats) -> Curve:
            return lambda w: raw(table)(w[:, 1])

        if rows.shape[1] > 2:
            model = project_sample(rows, raw)
            return Projected(model, model)
        line = project_sample(rows, on_weights).margin([1, 2])
        assert isinstance(line, Pickands)
        return Projected(line, line)


class Polynomials(Projection):
    """Least squares over polynomials. Resamples need only their coefficients, in floats."""

    has_degree = True

    def projector(self, dim: int, degree: int) -> PairProjector | PolynomialProjector:
        """Return the set-up for one size, refusing a size past the limits."""
        # For two variables, Marcon's constraints and the sign conditions both give the submodel.
        return pair_projector(degree) if dim == 2 else PROJECTORS[self.name](dim, degree)

    def coefficients(self, raw: CurveOfRows, rows: Floats, degree: int) -> Floats:
        """Return the Bernstein coefficients of `apply`, with nothing made exact."""
        projector = self.projector(rows.shape[1], degree)
        return projector.project_resample(raw(rows)(projector.points))

    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        projector = self.projector(rows.shape[1], degree)
        polynomial = projector.project(raw(rows)(projector.points))
        if isinstance(polynomial, PolynomialPickands):
            return Projected(polynomial, polynomial, polynomial.bernstein)
        from polypick.decide.simplex.membership import check_simplex
        from polypick.models.multivariate.polynomial import SimplexPickands

        exact = polynomial.coefficients
        curve = partial(projector.evaluate, np.array(exact, dtype=float))
        if self.name == "marcon" and not (check := check_simplex(polynomial)).pickands:
            caution = (
                f"Marcon's projection {'is not' if check.witness else 'could not be proved'} the "
                "Pickands function of a distribution, so it gives no model; the projections "
                "bernstein and spectral always do"
            )
            return Projected(curve, None, exact, polynomial, check.witness, (caution,))
        return Projected(curve, SimplexPickands(polynomial), exact, polynomial)


class _Regression(Polynomials):
    """The regression is fitted within the submodel, so it is its own polynomial projection."""

    def coefficients(self, raw: CurveOfRows, rows: Floats, degree: int) -> Floats:
        return 1 - tents(degree) @ fitted_masses(*ranked_a_plot(rows), degree)

    def apply(self, raw: CurveOfRows, rows: Floats, degree: int) -> Projected:
        model = raw(rows)
        assert isinstance(model, PolynomialPickands)
        return Projected(model, model, model.bernstein)


def regression(rows: Floats, degree: int) -> PolynomialPickands:
    """Return the member of the submodel nearest to the A-plot."""
    return polynomial_of(fitted_masses(*ranked_a_plot(rows), degree))


PROJECTIONS = {
    projection.name: projection
    for projection in (
        _Unprojected("none", ""),
        _Minorant("minorant", "greatest convex minorant"),
        Polynomials("bernstein", "Bernstein projection"),
        Polynomials("marcon", "Marcon's projection"),
        _Spectral("spectral", "spectral projection"),
    )
}
AS_FITTED = _Regression("none", "")
