"""Nonparametric estimates of A for three or more variables."""

from typing import Any

import numpy as np

from polypick import limits
from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.data.tables.columns import Subsets, joined
from polypick.decide.simplex.membership import check_simplex
from polypick.errors import InputError
from polypick.estimation.estimators import Curve
from polypick.estimation.multivariate.bands import as_matrix, simplex_bands
from polypick.estimation.multivariate.coefficients import centres, standard_sets
from polypick.estimation.multivariate.degrees import Reach
from polypick.estimation.multivariate.recipe import PROJECTORS, Recipe
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.pilot import Pilot, require_positive
from polypick.estimation.points import read_weights
from polypick.models.multivariate.polynomial import SimplexPickands
from polypick.resampling.bootstrap import Resampling

_ROUNDING = 1e-11
_CHECKED_STEPS = 40


def estimate_on_simplex(
    sample: Observations,
    pilot: Pilot,
    project: str | None,
    degree: int | None,
    at: Any,
    subsets: Subsets,
    resampling: Resampling | None,
) -> tuple[MultivariateEstimate, list[str]]:
    """Return the estimate that `estimate` describes, and its cautions."""
    names, rows = sample.table.names, sample.exponentials
    dim = len(names)
    project = project or ("spectral" if degree is None else "bernstein")
    _require_possible(names, pilot, project, resampling)
    faces, sizes = centres(dim, [*standard_sets(dim), *subsets.values()])
    points = faces[:1] if at is None else read_weights(at, dim)
    # Asking for the projector first refuses a size past its limit before any long work.
    projector = None if degree is None else PROJECTORS[project](dim, int(degree))
    raw = final = pilot.curve(rows)
    if not sample.margins.is_ranked:
        require_positive(raw, np.vstack([np.eye(dim), faces]), sample.margins.name)

    cautions: list[str] = []
    model = polynomial = witness = bands = violation = None
    if project in PROJECTORS:
        reach = Reach(raw, dim, project)
        projector = projector or PROJECTORS[project](dim, reach.default_degree())
    if project == "none":
        violation = _violation(raw, np.vstack([faces, points]))
    else:
        recipe = Recipe(pilot, projector)
        model, surface = recipe.exactly(rows)
        final = surface.at
        if projector is not None:
            polynomial, cautions = model, reach.cautions(projector.degree, final, names)
            model, witness = _judged(polynomial, project)
        if model is None:
            violation = witness and str(witness)
            cautions.append(
                f"Marcon's projection {'is not' if witness else 'could not be proved'} the "
                "Pickands function of a distribution, so it gives no model; the projections "
                "bernstein and spectral always do"
            )
        if resampling is not None:
            bands = simplex_bands(sample, recipe, surface, model, points, subsets, resampling)

    coefficients = (sizes * final(faces)).tolist()
    first_subset = len(faces) - len(subsets)
    result = MultivariateEstimate(
        pickands=None if model is None else model.named(names),
        method=pilot.method,
        projection=project,
        corrected=pilot.is_pinned,
        rank_divisor=pilot.rank_divisor,
        at=tuple(map(tuple, points.tolist())),
        values=tuple(final(points).tolist()) if len(points) else (),
        extremal_coefficient=coefficients[0],
        subsets=dict(zip(subsets, coefficients[first_subset:], strict=True)),
        violation=violation,
        witness=witness,
        bands=bands,
        _polynomial=polynomial,
        _pairwise=as_matrix(dim, coefficients[1:first_subset]),
        _observations=sample,
        _raw=raw,
        _final=final,
    )
    return result, cautions


def _require_possible(
    names: tuple[str, ...], pilot: Pilot, project: str, resampling: Resampling | None
) -> None:
    limits.require_within("the number of columns", len(names), limits.SIMPLEX_VARIABLES)
    if pilot.method == "regression" or project == "minorant":
        raise InputError(
            f"the {'minorant' if project == 'minorant' else 'regression'} takes two columns, and "
            f"there are {len(names)}: {joined(names)}; choose two with --columns a,b (in Python, "
            "columns=), or keep the default method and projection"
        )
    if project == "marcon" and resampling and resampling.method == "parametric":
        raise InputError(
            "Marcon's projection may be no distribution to draw from; choose the nonparametric "
            "bootstrap, or the projection bernstein or spectral"
        )


def _judged(polynomial: Any, project: str) -> tuple[Any, Any]:
    """Return the model if the polynomial is proved valid, and a witness if it is proved not."""
    if project == "marcon" and not (verdict := check_simplex(polynomial)).pickands:
        return None, verdict.witness
    return SimplexPickands(polynomial), None


def _violation(raw: Curve, points: Floats) -> str | None:
    """Return a condition that fails at `points`, or between the centre and a vertex."""
    dim = points.shape[1]
    along = np.linspace(0, 1, _CHECKED_STEPS + 1)[:, None, None]
    lines = (along * np.eye(dim) + (1 - along) / dim).reshape(-1, dim)
    w = np.vstack([lines, points])
    A = raw(w)
    above_chord = np.zeros(len(w))
    on_lines = A[: len(lines)]
    above_chord[dim : len(lines) - dim] = (
        on_lines[dim:-dim] - (on_lines[: -2 * dim] + on_lines[2 * dim :]) / 2
    )
    for fault, excess in (
        ("is above 1", A - 1),
        ("is below the largest weight", w.max(axis=1) - A),
        ("is above a chord, so A is not convex", above_chord),
    ):
        i = excess.argmax()
        if excess[i] > _ROUNDING:
            point = ":".join(f"{weight:.6g}" for weight in w[i])
            return f"A({point}) = {A[i]:.6f} {fault} (by {excess[i]:.2g})"
    return None
