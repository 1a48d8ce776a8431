"""From a model or a fit to its risks and their intervals."""

import warnings
from collections.abc import Mapping

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.margins import Distributions
from polypick.data.observations import LEAST_ROWS
from polypick.data.tables.columns import label
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.estimator import Refit
from polypick.fitting.result import Fit
from polypick.models.exceedance import CURVES, EVENTS
from polypick.models.pickands import Pickands
from polypick.progress import Listener
from polypick.resampling.bootstrap import Resampling, percentile_limits, read_resampling
from polypick.risks.multivariate import MultivariateRisk, multivariate_risk
from polypick.risks.parts import ModelSource, bivariate_parts, multivariate_parts
from polypick.risks.question import Key, Numbers, read_question
from polypick.risks.result import PointRisk, Quantity, ReturnCurve, Risk

RESAMPLES = 199


def risk(
    model: ModelSource,
    at: Numbers | None = None,
    *,
    at_periods: Numbers | None = None,
    periods: Numbers | None = None,
    per_year: float = 1,
    resamples: int | None = None,
    level: float = 0.95,
    fit: Mapping[str, object] | None = None,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Risk | MultivariateRisk:
    """Return the joint exceedance probabilities, return periods and curves of a model or a fit.

    All are numerical. Intervals need a fit, and come from a parametric bootstrap that refits it.
    A model in d dimensions takes points of d numbers, and gets no curves and no intervals.

    Parameters
    ----------
    model : Pickands, JointModel, MultivariatePickands, Fit, Estimate or Posterior
        The model, or a result that holds one.
    at : array_like, optional
        A pair of levels, or a list of pairs: in the data's units if the model has margins, and
        otherwise the probabilities (u, v) of not being exceeded.
    at_periods : array_like, optional
        Pairs of levels given as marginal return periods, in years.
    periods : float or sequence of float, optional
        The return periods of the curves, in years. With no point, they are 10 and 100.
    per_year : float
        The number of blocks in a year: 12 for monthly maxima.
    resamples : int, optional
        The number of resamples; 0 gives no intervals. The default is 199 where refits are quick,
        and otherwise 0.
    level : float
        The nominal level of the intervals.
    fit : dict, optional
        The "fit" block of a saved model's file, which lets a loaded model have intervals.
    rng : int or numpy.random.Generator, optional
        The seed.
    progress : callable, optional
        Called after each resample with the number done, the total and a text.

    Returns
    -------
    Risk or MultivariateRisk
        The second for a ``MultivariatePickands``.

    Raises
    ------
    InputError
        If a level or a period is impossible, or resamples are asked of a model with no fit.

    Examples
    --------
    >>> import polypick as pp
    >>> point = pp.risk(pp.PolynomialPickands("1"), at=(0.9, 0.99)).points[0]
    >>> round(point.return_periods["and"].estimate, 9)
    1000.0
    """
    if several := multivariate_parts(model):
        return multivariate_risk(*several, at, at_periods, periods, per_year, resamples)
    A, margins, columns = bivariate_parts(model)
    question = read_question(at, at_periods, periods, per_year, margins is not None)
    refit, count, note = _plan(
        model if fit is None and isinstance(model, Fit) else fit, A, margins, resamples, level
    )

    with np.errstate(over="ignore"):
        answers = question.answer(A, margins)
    stacked, failures = _flat(answers)[:, None], dict[str, int]()
    if refit:
        draws, failures = refit.draws(
            Resampling(count, level, rng=rng, progress=progress),
            lambda fitted, own: _flat(question.answer(fitted, own or margins)),
        )
        stacked = np.column_stack([stacked, *percentile_limits(stacked[:, 0], draws, level)])
        refitted = "margins and dependence" if refit.margins.is_fitted else "dependence"
        note = (
            f"{100 * level:g}% (nominal), from {count:,} parametric resamples with the {refitted} "
            f"refitted; {sum(failures.values()):,} failed. For rare events they cover less often, "
            "and vary much with the seed"
        )
    ends = np.cumsum([values.size for values in answers.values()])
    found = {
        key: [Quantity(*row) for row in part.tolist()]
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
        float(level) if refit else None,
        count,
        failures,
        note,
    )


def _plan(
    source: object, A: Pickands, margins: Distributions, resamples: int | None, level: float
) -> tuple[Refit | None, int, str]:
    """Return how to refit and the number of resamples, or the reason that there will be none."""
    asked = resamples is not None and whole_number(resamples, "the number of resamples")
    read_resampling(asked or None, level)
    if resamples == 0:
        return None, 0, "none were asked for"
    reason = "the model has no record of a fit, so its uncertainty is unknown"
    refit = None
    if isinstance(source, Fit) and source.n < LEAST_ROWS:
        reason = f"resamples need at least {LEAST_ROWS} rows"
    elif isinstance(source, Fit):
        refit = Refit.of(source)
    elif source is not None:
        try:
            refit = Refit.stored(source, A, margins)
        except InputError as error:
            reason = f"the record of the fit cannot be used: {error}"
    if refit is None:
        if asked:
            raise InputError(f"no intervals can be given: {reason}; use a model that fit saved")
        return None, 0, f"none: {reason}"
    if not asked and (not refit.is_quick or level > 0.99):
        return None, 0, "none by default, as they are slow here: ask for --resamples 199"
    for caution in refit.estimator.space.cautions:
        warnings.warn(caution, PolypickWarning, stacklevel=3)
    return refit, asked or RESAMPLES, ""


def _flat(answers: dict[Key, Floats]) -> Floats:
    return np.concatenate([values.ravel() for values in answers.values()])


def _point(
    found: dict[Key, list[Quantity]], i: int, per_year: float, columns: tuple[str, ...]
) -> PointRisk:
    places = found["places"][2 * i : 2 * i + 2]
    chances = {event: found[event][i] for event in EVENTS}
    for own, other, name, place in zip("xy", "yx", columns, places, strict=True):
        if chances[own].estimate == 0:
            chances[f"{other}_given_{own}"] = Quantity(np.nan)
            warnings.warn(
                f"under the model {label(name)} never exceeds {place.estimate:g}, which is past "
                "the end of its margin or too rare for floats; nothing can be conditioned on it",
                PolypickWarning,
                stacklevel=3,
            )
    periods = {
        event: Quantity(*(_period(p, per_year) for p in (middle, high, low) if p is not None))
        for event, (middle, low, high) in chances.items()
    }
    return PointRisk(places[0], places[1], chances, periods)


def _period(probability: float, per_year: float) -> float:
    return 1 / probability / per_year if probability else np.inf
