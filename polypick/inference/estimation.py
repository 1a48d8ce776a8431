"""Nonparametric estimates of A, from a table to a valid model."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from polypick import limits
from polypick.errors import InputError, PolypickWarning
from polypick.exact.numbers import whole_number
from polypick.inference.a_plot import ranked_a_plot
from polypick.inference.bootstrap import GRID, Progress, check_bootstrap
from polypick.inference.bootstrap import bootstrap as bootstrap_bands
from polypick.inference.columns import ColumnChoice
from polypick.inference.estimate_result import METHOD_NAMES, Estimate
from polypick.inference.estimators import Curve, raw_curve
from polypick.inference.least_squares import fitted_masses
from polypick.inference.likelihood import Floats
from polypick.inference.margins import as_sample
from polypick.inference.points import read_points
from polypick.inference.repairs import PROJECTIONS, lowest_polynomial, polynomial_of
from polypick.models.pickands import Pickands

_DEFAULT_DEGREES = (20, 40, 100, limits.FIT_DEGREE)
_DEFAULT_POINTS = tuple(k / 10 for k in range(11))
_CORRECTABLE = ("pickands", "cfg", "madogram")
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
    resamples: int | None = None,
    level: float = 0.95,
    bootstrap: str = "parametric",
    rng: Any = 0,
    progress: Progress | None = None,
) -> Estimate:
    """Return a nonparametric estimate of the Pickands function of two columns of maxima.

    `method` is "pickands", "cfg", "cfg-opt", "hall-tajvidi", "madogram" or "regression". `project`
    is "bernstein" or "minorant", which give a model proved valid, or "none" for the raw values,
    unclipped. By default it is a polynomial of a degree that can follow the dependence, or the
    minorant if no degree can. `resamples` adds bootstrap bands. Row order has no effect.

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(20_000, rng=0)
    >>> result = estimate(draws, at="1/4")
    >>> result.valid, abs(result.values[0] - 113 / 128) < 0.01
    (True, True)
    """
    check_request(method, project, degree, margins, rank_divisor, resamples is not None)
    if resamples is not None:
        check_bootstrap(resamples, level, bootstrap)
    points = read_points(_DEFAULT_POINTS if at is None else at)
    sample = as_sample(data, margins, columns)
    rows = sample.exponentials

    pilot = _Pilot(method, bool(corrected), rank_divisor)
    first = pilot.curve(rows)
    if margins != "ranks":
        _require_positive(first, margins)
    recipe, cautions = _choose(pilot, first, project, degree)
    raw, model = recipe.run(rows, first)
    final = raw if model is None else model
    bands = None
    if resamples is not None and model is not None:
        bands = bootstrap_bands(
            sample,
            model,
            recipe.refit,
            resamples=resamples,
            level=level,
            method=bootstrap,
            rng=rng,
            progress=progress,
        )
    for message in (*cautions, *_cautions(pilot, rows, model)):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return Estimate(
        pickands=model,
        method=method,
        projection=recipe.projection,
        corrected=pilot.corrected or method not in _CORRECTABLE,
        rank_divisor=rank_divisor,
        at=tuple(points.tolist()),
        values=tuple(final(points).tolist()),
        extremal_coefficient=2 * float(final(np.array([0.5]))[0]),
        violation=_violation(raw, points) if model is None else None,
        bands=bands,
        _sample=sample,
        _raw=raw,
    )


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
        value = whole_number(degree, "the degree of A", 2)
        limits.require_within("the degree of an estimate", value, limits.FIT_DEGREE)
        if not _has_degree(method, project or "bernstein"):
            raise InputError(
                f"the projection {project!r} has no degree; leave it out, or choose 'bernstein'"
            )
    if needs_model and project == "none" and method != "regression":
        raise InputError(
            "a raw estimate is no model, so it has no bands and cannot be saved; choose the "
            f"projection {' or '.join(PROJECTIONS)}"
        )


def _require_one_of(what: str, value: Any, names: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in names:
        raise InputError(f"{what} must be one of {', '.join(names)}, not {value!r:.40}")


def _require_positive(curve: Curve, margins: str) -> None:
    with np.errstate(all="ignore"):
        values = curve(GRID)
    if not ((values > 0) & np.isfinite(values)).all():
        raise InputError(
            f"the columns are too far from {margins} margins for the estimate to be a positive "
            "number; for raw data use the margins 'ranks'"
        )


def _has_degree(method: str, projection: str) -> bool:
    return method == "regression" or (projection != "none" and PROJECTIONS[projection].has_degree)


@dataclass(frozen=True)
class _Pilot:
    """The estimate that needs no degree. For the regression, CFG stands in to choose one."""

    method: str
    corrected: bool
    rank_divisor: str

    def curve(self, rows: Floats) -> Curve:
        if self.method == "regression":
            return raw_curve(rows, "cfg")
        if self.rank_divisor == "n":
            ranks = np.rint(2 * (len(rows) + 1) * np.exp(-rows)) / 2
            rows = np.log(len(rows) / ranks)
        return raw_curve(rows, self.method, self.corrected)


@dataclass(frozen=True)
class _Recipe:
    """Every choice behind an estimate, so that resamples are treated as the data were."""

    pilot: _Pilot
    projection: str
    degree: int

    def run(self, rows: Floats, first: Curve | None = None) -> tuple[Curve, Pickands | None]:
        """Return the raw estimate and the model. `first` is the pilot's curve, if it is known."""
        raw: Curve
        model: Pickands | None = None
        if self.pilot.method == "regression":
            t, z = ranked_a_plot(rows)
            raw = model = polynomial_of(fitted_masses(t, z, self.degree))
        else:
            raw = first or self.pilot.curve(rows)
        if self.projection != "none":
            model = PROJECTIONS[self.projection].apply(raw, rows, self.degree)
        return raw, model

    def refit(self, rows: Floats) -> Any:
        return self.run(rows)[1]


def _choose(
    pilot: _Pilot, first: Curve, project: str | None, degree: int | None
) -> tuple[_Recipe, list[str]]:
    """Return the recipe with its defaults filled in, and a caution if the degree is too low."""
    is_regression = pilot.method == "regression"
    # The regression already lies in the polytope that "bernstein" projects on.
    if is_regression and project in (None, "bernstein"):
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


def _cautions(pilot: _Pilot, rows: Floats, model: Pickands | None) -> Iterator[str]:
    if not pilot.corrected and pilot.method not in _CORRECTABLE:
        yield f"{pilot.method} is 1 at both ends by construction: it has no correction to leave out"
    if model is None:
        yield "a raw estimate may be no Pickands function; project it to get a valid model"
    u, v = (np.exp(-column) for column in rows.T)
    u -= u.mean()
    v -= v.mean()
    if u @ v < 0:
        yield (
            f"the columns show negative dependence (Spearman's rho "
            f"{u @ v / np.sqrt((u @ u) * (v @ v)):.2f}), which no extreme-value copula has"
        )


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
