"""Nonparametric estimates of A, from a table to a valid model."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.observations import Observations, as_observations, sample_cautions
from polypick.data.tables.columns import ColumnChoice, Subsets, find_subsets
from polypick.errors import InputError, PolypickWarning
from polypick.estimation.a_plot import ranked_a_plot
from polypick.estimation.estimators import Curve
from polypick.estimation.least_squares import bernstein_basis, fitted_masses, tents
from polypick.estimation.pilot import Pilot, require_positive
from polypick.estimation.points import read_points
from polypick.estimation.polynomial_summaries import summarise_polynomials
from polypick.estimation.repairs import (
    PROJECTIONS,
    lowest_polynomial,
    polynomial_of,
    projected_masses,
)
from polypick.estimation.result import METHOD_NAMES, Estimate
from polypick.models.pickands import Pickands
from polypick.models.polynomial import PolynomialPickands
from polypick.progress import Listener
from polypick.resampling.bands import GRID, Bands, coefficient_limits, pair_bands, summarise
from polypick.resampling.bootstrap import Resampling, read_resampling
from polypick.resampling.schemes import Design

_DEFAULT_DEGREES = (20, 40, 100, limits.FIT_DEGREE)
_DEFAULT_POINTS = tuple(k / 10 for k in range(11))
# A degree limits the estimate when its lowest polynomial passes this far above it.
_TOLERATED_SHORTFALL = 0.003
# With many rows a raw estimate is concave only over short stretches, hence the cluster.
_CHECKED_POINTS = np.union1d(GRID, 0.4025 + 1e-5 * np.arange(20))
_ROUNDING = 1e-11


def estimate(
    data: Any,
    method: str = "cfg",
    *,
    project: str | None = None,
    degree: int | None = None,
    corrected: bool = True,
    at: Any = None,
    margins: str = "ranks",
    rank_divisor: str = "n+1",
    columns: ColumnChoice = None,
    subsets: Iterable[ColumnChoice] = (),
    resamples: int | None = None,
    level: float = 0.95,
    bootstrap: str | None = None,
    rng: Any = 0,
    progress: Listener | None = None,
) -> Any:
    """Return a nonparametric estimate of the Pickands function of two or more columns of maxima.

    `method` is "pickands", "cfg", "cfg-opt", "hall-tajvidi", "madogram" or "regression". `project`
    is "bernstein", "spectral" or "minorant", which give a model proved valid; "marcon", which may
    not; or "none" for the raw values, unclipped. The regression and the minorant take two columns.
    For two, the default is a polynomial of a degree that can follow the dependence, or the minorant
    if no degree can. For more it is "spectral", or "bernstein" if a `degree` is given.

    `subsets` lists sets of columns whose extremal coefficients are wanted. `resamples` adds
    bootstrap bands, by default parametric for two columns and nonparametric for more. Row order has
    no effect. The result is an `Estimate` for two columns and a `MultivariateEstimate` for more.

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(20_000, rng=0)
    >>> result = estimate(draws, at="1/4")
    >>> result.valid, abs(result.values[0] - 113 / 128) < 0.01
    (True, True)
    """
    check_request(method, project, degree, margins, rank_divisor, resamples is not None)
    read_resampling(resamples, level, "parametric" if bootstrap is None else bootstrap)
    sample = as_observations(data, margins, columns, dim=None)
    chosen = find_subsets(sample.table.names, subsets)
    pilot = Pilot(method, bool(corrected), rank_divisor)
    is_pair = len(sample.ties) == 2
    settings = None
    if resamples is not None:
        kind = bootstrap or ("parametric" if is_pair else "nonparametric")
        settings = Resampling(int(resamples), float(level), kind, rng, progress)
    if is_pair:
        run: Any = _estimate_pair
    else:
        from polypick.estimation.multivariate.estimation import estimate_on_simplex as run

    result, cautions = run(sample, pilot, project, degree, at, chosen, settings)
    left_raw = result.projection == "none" and result.pickands is None
    for message in (*cautions, *pilot.cautions(left_raw), *sample_cautions(sample)):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return result


def _estimate_pair(
    sample: Observations,
    pilot: Pilot,
    project: str | None,
    degree: int | None,
    at: Any,
    subsets: Subsets,
    resampling: Resampling | None,
) -> tuple[Estimate, list[str]]:
    points = read_points(_DEFAULT_POINTS if at is None else at)
    if degree is not None:
        limits.require_within("the degree of an estimate", int(degree), limits.FIT_DEGREE)
    rows = sample.exponentials
    first = pilot.curve(rows)
    if not sample.margins.is_ranked:
        require_positive(first, GRID, sample.margins.name)
    recipe, cautions = _choose(pilot, first, project, degree)
    raw, model = recipe.run(rows, first)
    final = raw if model is None else model
    coefficient = 2 * float(final(np.array([0.5]))[0])
    result = Estimate(
        pickands=model,
        method=pilot.method,
        projection=recipe.projection,
        corrected=pilot.is_pinned,
        rank_divisor=pilot.rank_divisor,
        at=tuple(points.tolist()),
        values=tuple(final(points).tolist()),
        extremal_coefficient=coefficient,
        subsets=dict.fromkeys(subsets, coefficient),
        violation=_violation(raw, points) if model is None else None,
        bands=_bands(sample, model, recipe, resampling)
        if resampling and model is not None
        else None,
        _observations=sample,
        _raw=raw,
    )
    return result, cautions


def _bands(
    sample: Observations, model: Pickands, recipe: "_Recipe", resampling: Resampling
) -> Bands:
    design, on_scale = Design.of(sample), sample.margins.on_scale
    if not isinstance(model, PolynomialPickands):
        found = resampling.draws(design, model, on_scale(lambda x: summarise(recipe.run(x)[1])))
        return pair_bands(model, *found, resampling)
    coefficients, failures = resampling.draws(design, model, on_scale(recipe.coefficients))
    bands = pair_bands(model, summarise_polynomials(coefficients), failures, resampling)
    own, basis = np.array(model.bernstein, dtype=float), bernstein_basis(GRID, recipe.degree)
    band = coefficient_limits(own, np.array(coefficients), resampling.level, basis.dot)
    return replace(bands, coefficientwise=band)


def check_request(
    method: str,
    project: str | None,
    degree: int | None,
    margins: str,
    rank_divisor: str,
    needs_model: bool,
) -> None:
    """Refuse options that are unknown or do not go together, before any data are read."""
    _require_one_of("the method", method, METHOD_NAMES)
    _require_one_of("the rank divisor", rank_divisor, ("n+1", "n"))
    if project is not None:
        _require_one_of("the projection", project, ("none", *PROJECTIONS))
    if rank_divisor == "n" and (method, margins) != ("madogram", "ranks"):
        raise InputError(
            "the rank divisor n puts the largest value at u = 1, which only the madogram of ranks "
            "can use; choose that, or keep n+1"
        )
    if degree is not None:
        whole_number(degree, "the degree of A", 2)
        if not _has_degree(method, project or "bernstein"):
            raise InputError(
                f"the projection {project!r} has no degree; leave it out, or choose 'bernstein'"
            )
    if needs_model and project == "none" and method != "regression":
        raise InputError(
            "a raw estimate is no model, so it has no bands and cannot be saved; choose the "
            "projection bernstein or spectral"
        )


def _require_one_of(what: str, value: Any, names: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in names:
        raise InputError(f"{what} must be one of {', '.join(names)}, not {value!r:.40}")


def _has_degree(method: str, projection: str) -> bool:
    return method == "regression" or (projection != "none" and PROJECTIONS[projection].has_degree)


@dataclass(frozen=True)
class _Recipe:
    """Every choice behind an estimate, so that resamples are treated as the data were."""

    pilot: Pilot
    projection: str
    degree: int

    def run(self, rows: Floats, first: Curve | None = None) -> tuple[Curve, Pickands | None]:
        """Return the raw estimate and the model. `first` is the pilot's curve, if it is known."""
        raw = first if first and self.pilot.method != "regression" else self._raw(rows)
        if self.projection == "none":
            return raw, raw if isinstance(raw, Pickands) else None
        return raw, PROJECTIONS[self.projection].apply(
            lambda table: raw if table is rows else self._raw(table), rows, self.degree
        )

    def coefficients(self, rows: Floats) -> Floats:
        """Return the Bernstein coefficients of a polynomial estimate, with nothing made exact."""
        if self.pilot.method == "regression":
            masses = fitted_masses(*ranked_a_plot(rows), self.degree)
        else:
            masses = projected_masses(self.pilot.curve(rows), self.degree)
        return 1 - tents(self.degree) @ masses

    def _raw(self, rows: Floats) -> Curve:
        if self.pilot.method == "regression":
            return polynomial_of(fitted_masses(*ranked_a_plot(rows), self.degree))
        return self.pilot.curve(rows)


def _choose(
    pilot: Pilot, first: Curve, project: str | None, degree: int | None
) -> tuple[_Recipe, list[str]]:
    """Return the recipe with its defaults filled in, and a caution if the degree is too low."""
    is_regression = pilot.method == "regression"
    # The regression already lies in the polytope that "bernstein" projects on.
    if is_regression and project in (None, "bernstein", "marcon"):
        project = "none"
    recipe = partial(_Recipe, pilot, project or "bernstein")
    if not _has_degree(pilot.method, project or "bernstein"):
        return recipe(0), []
    target = np.maximum(first(GRID), np.maximum(GRID, 1 - GRID))

    def shortfall(k: int) -> float:
        return float((lowest_polynomial(GRID, k) - target).max())

    enough = next((k for k in _DEFAULT_DEGREES if shortfall(k) <= _TOLERATED_SHORTFALL), None)
    if enough is None and degree is None and project is None:
        return _Recipe(pilot, "minorant", 0), [
            f"the dependence is too strong for any degree up to {limits.FIT_DEGREE}, so the "
            "estimate is the convex minorant, which has no density"
        ]
    degree = int(degree or enough or limits.FIT_DEGREE)
    if shortfall(degree) <= _TOLERATED_SHORTFALL:
        return recipe(degree), []
    advice = f"try degree {enough}" if enough else "try the CFG method with the projection minorant"
    least = 2 * lowest_polynomial(np.array([0.5]), degree)[0]
    return recipe(degree), [
        f"degree {degree} limits the dependence: it holds A up to {shortfall(degree):.3f} above "
        f"the {'CFG' if is_regression else 'raw'} estimate, and its extremal coefficient cannot "
        f"fall below {least:.3f}; {advice}"
    ]


def _violation(raw: Curve, points: Floats) -> str | None:
    """Return a condition that the curve breaks by more than rounding, on a grid or at `points`."""
    t = np.union1d(_CHECKED_POINTS, points)
    A = raw(t)
    share = (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    above_chord = A[1:-1] - (A[:-2] + share * (A[2:] - A[:-2]))
    for fault, excess in (
        ("is above 1", A - 1),
        ("is below max(t, 1 - t)", np.maximum(t, 1 - t) - A),
        ("is above a chord, so A is not convex", np.r_[0, above_chord, 0]),
    ):
        i = excess.argmax()
        if excess[i] > _ROUNDING:
            return f"A({t[i]:.6g}) = {A[i]:.6f} {fault} (by {excess[i]:.2g})"
    return None
