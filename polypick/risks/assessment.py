"""From a model or a fit to its risks and their intervals."""

import warnings
from collections.abc import Mapping
from typing import Any, overload

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.margins import Distributions
from polypick.data.tables.columns import label
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.estimator import Refit
from polypick.fitting.result import Fit
from polypick.models.exceedance import CURVES, EVENTS
from polypick.models.joint import JointModel
from polypick.models.multivariate import MultivariatePickands
from polypick.models.pickands import Pickands
from polypick.progress import Listener
from polypick.resampling.bootstrap import Resampling, percentile_limits, read_resampling
from polypick.risks.multivariate import MultivariateRisk, multivariate_risk
from polypick.risks.question import read_question
from polypick.risks.result import Estimate, PointRisk, ReturnCurve, Risk

RESAMPLES = 199


@overload
def risk(
    model: Pickands | JointModel | Fit,
    at: Any = None,
    *,
    at_periods: Any = None,
    periods: Any = None,
    per_year: float = 1,
    resamples: int | None = None,
    level: float = 0.95,
    fit: Mapping[str, Any] | None = None,
    rng: Any = 0,
    progress: Listener | None = None,
) -> Risk: ...
@overload
def risk(
    model: Any,
    at: Any = None,
    *,
    at_periods: Any = None,
    periods: Any = None,
    per_year: float = 1,
    resamples: int | None = None,
    level: float = 0.95,
    fit: Mapping[str, Any] | None = None,
    rng: Any = 0,
    progress: Listener | None = None,
) -> Risk | MultivariateRisk: ...
def risk(
    model: Any,
    at: Any = None,
    *,
    at_periods: Any = None,
    periods: Any = None,
    per_year: float = 1,
    resamples: int | None = None,
    level: float = 0.95,
    fit: Mapping[str, Any] | None = None,
    rng: Any = 0,
    progress: Listener | None = None,
) -> Risk | MultivariateRisk:
    """Return the joint exceedance probabilities, return periods and curves of a model or a fit.

    `at` is a pair of levels, or a list of pairs: in the data's units if the model has margins, and
    otherwise the probabilities (u, v) of not being exceeded. `at_periods` gives pairs as marginal
    return periods. `periods` asks for return-level curves; with no point, it is 10 and 100.

    Intervals need a fit: a fit's result as `model`, or the "fit" block of a saved file as `fit`.
    `resamples` is 199 where refits are quick, and otherwise 0, which gives no intervals.

    A model in d dimensions takes points of d numbers, and gets no curves and no intervals.

    >>> import polypick as pp
    >>> point = risk(pp.PolynomialPickands("1"), at=(0.9, 0.99)).points[0]
    >>> round(point.return_periods["and"].estimate, 9)
    1000.0
    """
    if isinstance(found := getattr(model, "pickands", model), MultivariatePickands):
        named = found.named(model.columns) if getattr(model, "columns", None) else found
        return multivariate_risk(named, at, at_periods, periods, per_year, resamples)
    A, margins, columns = model_parts(model)
    question = read_question(at, at_periods, periods, per_year, margins is not None)
    recipe, count, note = _plan(
        model if fit is None and isinstance(model, Fit) else fit, A, margins, resamples, level
    )

    with np.errstate(over="ignore"):
        answers = question.answer(A, margins)
    stacked, failures = _flat(answers)[:, None], dict[str, int]()
    if recipe:
        draws, failures = recipe.draws(
            Resampling(count, level, rng=rng, progress=progress),
            lambda fitted, own: _flat(question.answer(fitted, own or margins)),
        )
        stacked = np.column_stack([stacked, *percentile_limits(stacked[:, 0], draws, level)])
        refitted = "margins and dependence" if recipe.margins.is_fitted else "dependence"
        note = (
            f"{100 * level:g}% (nominal), from {count:,} parametric resamples with the {refitted} "
            f"refitted; {sum(failures.values()):,} failed. For rare events they cover less often, "
            "and vary much with the seed"
        )
    ends = np.cumsum([values.size for values in answers.values()])
    found = {
        key: [Estimate(*row) for row in part.tolist()]
        for key, part in zip(answers, np.split(stacked, ends[:-1]), strict=True)
    }
    points = [_point(found, i, question.per_year, columns) for i in range(len(found["and"]))]
    curves = [
        ReturnCurve(kind, T, tuple(found[kind, T][::2]), tuple(found[kind, T][1::2]))
        for T in question.periods
        for kind in CURVES
    ]
    theta, tail, tau = found["measures"]
    return Risk(
        columns,
        "data" if margins else "return periods",
        question.per_year,
        theta,
        tail,
        tau,
        tuple(points),
        tuple(curves),
        float(level) if recipe else None,
        count,
        failures,
        note,
    )


def model_parts(model: Any) -> tuple[Pickands, Distributions, tuple[str, ...]]:
    """Return the dependence, the margins if any, and the column names of a model or a fit."""
    if isinstance(model, Pickands):
        return model, None, ("x", "y")
    if isinstance(model, JointModel) or isinstance(getattr(model, "pickands", None), Pickands):
        return (
            model.pickands,
            getattr(model, "margins", None),
            getattr(model, "columns", ("x", "y")),
        )
    if isinstance(getattr(model, "pickands", model), MultivariatePickands):
        raise InputError("this needs a bivariate model; take a pair, as with margin([0, 1])")
    raise InputError(
        f"give a Pickands function, a joint model or a fit's result, not {model!r:.40}; "
        "read a saved model with load"
    )


def _plan(
    source: object, A: Pickands, margins: Distributions, resamples: int | None, level: float
) -> tuple[Refit | None, int, str]:
    """Return the recipe and the number of resamples, or the reason that there will be none."""
    asked = resamples is not None and whole_number(resamples, "the number of resamples")
    read_resampling(asked or None, level)
    if resamples == 0:
        return None, 0, "none were asked for"
    reason = "the model has no record of a fit, so its uncertainty is unknown"
    recipe = None
    if isinstance(source, Fit):
        recipe = Refit.of(source)
    elif source is not None:
        try:
            recipe = Refit.stored(source, A, margins)
        except InputError as error:
            reason = f"the record of the fit cannot be used: {error}"
    if recipe is None:
        if asked:
            raise InputError(f"no intervals can be given: {reason}; use a model that fit saved")
        return None, 0, f"none: {reason}"
    if not asked and (not recipe.is_quick or level > 0.99):
        return (
            None,
            0,
            "none by default, as they are slow here: ask for --resamples 199",
        )
    return recipe, asked or RESAMPLES, ""


def _flat(answers: dict[Any, Floats]) -> Floats:
    return np.concatenate([values.ravel() for values in answers.values()])


def _point(
    found: dict[Any, list[Estimate]], i: int, per_year: float, columns: tuple[str, ...]
) -> PointRisk:
    places = found["places"][2 * i : 2 * i + 2]
    chances = {event: found[event][i] for event in EVENTS}
    for own, other, name, place in zip("xy", "yx", columns, places, strict=True):
        if chances[own].estimate == 0:
            chances[f"{other}_given_{own}"] = Estimate(np.nan)
            warnings.warn(
                f"under the model {label(name)} never exceeds {place.estimate:g}, which is past "
                "the end of its margin or too rare for floats; nothing can be conditioned on it",
                PolypickWarning,
                stacklevel=3,
            )
    periods = {
        event: Estimate(*(_period(p, per_year) for p in (middle, high, low) if p is not None))
        for event, (middle, low, high) in chances.items()
    }
    return PointRisk(places[0], places[1], chances, periods)


def _period(probability: float, per_year: float) -> float:
    return 1 / probability / per_year if probability else np.inf
