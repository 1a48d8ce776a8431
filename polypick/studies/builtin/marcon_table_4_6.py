"""Marcon (2016), Table 4.6: how the grid of a projection affects its residual and its MISE."""

from functools import lru_cache
from typing import Any

import numpy as np

from polypick.algebra.simplex import multi_indices
from polypick.arrays import Floats
from polypick.data.observations import as_observations
from polypick.estimation.multivariate.polynomial_projection import PROJECTORS, PolynomialProjector
from polypick.estimation.multivariate.spectral_projection import SpectralProjector
from polypick.models.multivariate import Logistic
from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# She names no model, degree or estimator. This degree is her highest that the coarsest grid fixes.
_ALPHA, _ESTIMATOR = 0.9, "MD"
_EDGE_POINTS = (10, 15, 20, 30, 50, 100)
# A line for two variables and one for three, and a column for each grid.
_PRINTED = """
    0.088 0.093 0.093 0.095 0.087 0.097
    0.184 0.173 0.183 0.176 0.175 0.176
"""


def _lattice(dim: int, edge_points: int) -> Floats:
    return np.array(multi_indices(dim, edge_points - 1)) / (edge_points - 1)


@lru_cache(maxsize=4 * len(_EDGE_POINTS))
def _projector(project: str, dim: int, edge_points: int) -> PolynomialProjector:
    class OnLattice(PolynomialProjector):
        """Comes after a projector among the bases, so that its set-up uses these points."""

        def __init__(self, dim: int, degree: int, shift: float) -> None:
            super().__init__(dim, degree, shift)
            self.points = _lattice(dim, edge_points)

    degree = shared.DEGREES[_ALPHA]
    kind = type(PROJECTORS[project](dim, degree))
    return type(kind.__name__, (kind, OnLattice), {})(dim, degree)


def _on_grid(data: Floats, at: Floats, project: str, edge_points: int) -> dict[str, Any]:
    """Return the projection fitted on a lattice, and its mean squared distance from the pilot."""
    dim = data.shape[1]
    at = np.column_stack([1 - at, at]) if at.ndim == 1 else at
    pilot = shared.ESTIMATORS[_ESTIMATOR].curve(as_observations(data, dim=None).exponentials)
    if project == "spectral":
        grid = _lattice(dim, edge_points)
        values = pilot(grid)
        model = SpectralProjector(grid, np.full(len(grid), 1 / len(grid))).project(values)
        fitted, estimate = model(grid), model(at)
    else:
        projector = _projector(project, dim, edge_points)
        values = pilot(projector.points)
        coefficients = projector.project_floats(values)
        fitted, estimate = (projector.evaluate(coefficients, w) for w in (projector.points, at))
    return {"A": estimate, "residual": np.mean((fitted - values) ** 2)}


def studies(quick: bool) -> Study:
    models = {"d = 2": f"logistic(alpha={_ALPHA})", "d = 3": Logistic(_ALPHA, 3)}
    methods = {
        f"{project} {count}": {"call": _on_grid, "project": project, "edge_points": count}
        for project in shared.PROJECTED
        for count in (_EDGE_POINTS[:2] if quick else _EDGE_POINTS)
    }
    replications = shared.QUICK_REPLICATIONS if quick else 1000
    return Study(models, [shared.ROWS], methods, replications, curves=False)


def report(run: Run) -> dict[str, shared.Table]:
    result = run.results["main"]
    models = [model for model, _ in shared.cells(result)]
    printed = shared.read_printed(_PRINTED, models, _EDGE_POINTS)
    tables = {}
    for measure in ("residual", "mise"):
        table = [["Model", "Projection", *(f"Q = {count}" for count in _EDGE_POINTS)]]
        for model in models:
            if measure == "residual":
                hers = (f"{1e4 * float(word):.0f}" for word in printed[model].values())
                table.append([model, "printed", *hers])
            for project in shared.PROJECTED:
                ours = (
                    shared.figure(result, measure, 1e4, ".2f", model=model, method=f"{project} {q}")
                    for q in _EDGE_POINTS
                )
                table.append([model, project, *ours])
        tables[f"table-4.6-{measure}-times-10000"] = table
    return tables
