"""From a model or a fit to its risks and their intervals."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Seed
from polypick.data.margins import Distributions
from polypick.data.tables.columns import label
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.estimator import MaximumLikelihood
from polypick.fitting.result import Fit
from polypick.models.exceedance import CURVES, EVENTS
from polypick.models.files.saving import load
from polypick.models.gpd import tails_of
from polypick.models.trend import When, covariates_of, read_when
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, Resampling, fewest_resamples, read_resampling
from polypick.resampling.estimator import Estimated, observations_of, refitter_of
from polypick.risks.given_data import made_again, own_columns, recorded_names, require_rows
from polypick.risks.intervals import (
    Answers,
    Intervals,
    bootstrap_intervals,
    credible_intervals,
    profile_intervals,
)
from polypick.risks.multivariate import MultivariateRisk, multivariate_risk
from polypick.risks.origin import Origin, Recipe, origin_of, stored_origin
from polypick.risks.parts import (
    ModelSource,
    bivariate_parts,
    multivariate_parts,
    parts_at,
    warn_of_short_blocks,
)
from polypick.risks.question import Key, Numbers, read_question, read_rate
from polypick.risks.result import PointRisk, Quantity, ReturnCurve, Risk, limited, return_period
from polypick.risks.tails import blank_uncovered, require_covered, usual_periods
from polypick.storage import FilePath, read_json

_QUICK_ROWS = 2000


def risk(
    model: ModelSource | FilePath,
    at: Numbers | None = None,
    *,
    at_periods: Numbers | None = None,
    periods: Numbers | None = None,
    when: When | None = None,
    per_year: float = 1,
    resamples: int | None = None,
    level: float = 0.95,
    fit: Mapping[str, object] | None = None,
    data: object = None,
    data_units: bool = False,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Risk | MultivariateRisk:
    """Return the joint exceedance probabilities, return periods and curves of a model or a fit.

    All are numerical. Intervals come from the profile likelihood of a joint fit whose data are at
    hand, from the draws of a posterior, and for any other fit or estimate from a parametric
    bootstrap. A bare model has none. A model in d dimensions takes points of d numbers, and
    gets no curves and no intervals. A model with thresholds refuses levels and periods below them,
    and a part of a curve that lies there is NaN.

    Parameters
    ----------
    model : Pickands, JointModel, MultivariatePickands, Fit, Estimate, Posterior or path
        The model, a result that holds one, or the file that ``save`` made of either.
    at : array_like, optional
        A pair of levels, or a list of pairs: in the data's units if the model has margins, and
        otherwise the probabilities (u, v) of not being exceeded.
    at_periods : array_like, optional
        Pairs of levels given as marginal return periods, in years.
    periods : float or sequence of float, optional
        The return periods of the curves, in years. With no point, they are 10 and 100.
    when : dict, optional
        For a model with a trend, the value of each covariate, such as ``{"year": 1992}``.
        A return period is then one over the yearly probability at those values.
    per_year : float
        The number of blocks in a year: 12 for monthly maxima, and 365.25 for a threshold fit
        to daily rows.
    resamples : int, optional
        The number of resamples; 0 gives no intervals. Where refits are quick the default is 999,
        or up to 9,999 if the limits need more to be stable; otherwise it is 0. A number asks for
        the bootstrap even of a joint fit.
    level : float
        The nominal level of the intervals.
    fit : dict, optional
        The "fit" or "estimate" block of a model's file, which lets a loaded model have intervals.
    data : array_like, data frame or Table, optional
        The data that a saved model was fitted to, which its file does not hold.
    data_units : bool
        Insist that ``at`` is in the data's units. For an estimate of three or more columns, levels
        that all lie between 0 and 1 are otherwise probabilities.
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
        If a level or a period is impossible, resamples are asked of a model with no fit, or the
        data are not those of the fit.

    Examples
    --------
    >>> import polypick as pp
    >>> point = pp.risk(pp.PolynomialPickands("1"), at=(0.9, 0.99)).points[0]
    >>> round(point.return_periods["and"].estimate, 9)
    1000.0
    """
    warn_of_short_blocks(model, per_year)
    if isinstance(model, str | PathLike):
        model, fit = _saved(model, fit)
    for caution in model.data_cautions if isinstance(model, Estimated) else ():
        warnings.warn(caution, PolypickWarning, stacklevel=2)
    if data_units and not getattr(model, "margins", None):
        raise InputError("this model has no margins; for the data's units fit with --margins gev")
    if several := multivariate_parts(model):
        if data is not None:
            raise InputError("data serve the intervals and the plot of a bivariate model only")
        read_when(when, None)
        return multivariate_risk(*several, at, at_periods, periods, per_year, resamples, data_units)
    (A, margins, columns), when = parts_at(model, when)
    tails, usual = tails_of(margins), usual_periods(margins, read_rate(per_year))
    question = read_question(at, at_periods, periods, per_year, margins is not None, usual=usual)
    require_covered(question, tails, columns)
    question, trending = replace(question, when=when), bivariate_parts(model).margins
    asked = resamples is not None and whole_number(resamples, "the number of resamples")
    read_resampling(asked or None, level)
    answers = Answers.of(question, A, margins)

    result = model if fit is None and isinstance(model, Estimated) else None
    if not margins and len(recorded_names(fit)) == 2:
        columns = recorded_names(fit)
    origin, note = _origin(result, fit, trending)
    table = observations_of(result).table if result else None
    if data is not None:
        table = own_columns(
            data, result.columns if result else recorded_names(fit), covariates_of(trending)
        )
        if isinstance(origin, Recipe):
            origin = origin_of(result := made_again(origin, table, A, margins, question))
        elif origin is not None:
            require_rows(table, result.n if result else (fit or {}).get("n"))
    if table is not None and when:
        from polypick.data.trend import TrendMargins

        table = TrendMargins(trending).steady(table, when)
    if asked and not isinstance(origin, Recipe):
        reason = note or "a posterior's intervals come from its own draws"
        raise InputError(f"there is nothing to resample: {reason}")

    intervals = None
    if resamples == 0 or origin is None:
        note = "none were asked for" if resamples == 0 else f"none: {note}"
    else:
        resampling = Resampling(asked or RESAMPLES, level, rng=rng, progress=progress)
        intervals, note = _intervals(answers, origin, result, resampling, is_default=not asked)
    if intervals and isinstance(origin, Recipe) and isinstance(origin.estimator, MaximumLikelihood):
        for caution in origin.estimator.space.cautions:
            warnings.warn(caution, PolypickWarning, stacklevel=2)

    figures = [Quantity(x) for x in answers.estimate.tolist()]
    if intervals:
        rows = np.vstack([answers.estimate, intervals.limits, intervals.errors]).T.tolist()
        figures = [limited(*row) for row in rows]
    found = {key: figures[place] for key, place in answers.places.items()}
    if tails:
        blank_uncovered(found, question, tails)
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
        float(level) if intervals else None,
        intervals.resamples if intervals else 0,
        intervals.failures if intervals else {},
        note,
        intervals.method if intervals else None,
        table,
        when or None,
        tuple(F.threshold for F in tails) or None,
    )


def _intervals(
    answers: Answers,
    origin: Origin,
    result: Estimated | None,
    resampling: Resampling,
    is_default: bool,
) -> tuple[Intervals | None, str]:
    """Return the intervals that suit a model's origin, and how they were found or why not."""
    level = resampling.level
    if not isinstance(origin, Recipe):
        if len(origin) < fewest_resamples(level):
            return None, f"none: {len(origin):,} draws of the posterior are too few for this level"
        found = credible_intervals(answers.question, origin, answers.estimate, level)
    elif is_default and isinstance(result, Fit) and result.estimation == "joint":
        found = profile_intervals(answers.question, result, answers.estimate, level)
    else:
        refit, is_quick = refitter_of(origin.estimator, answers.A, origin.design.margins)
        is_quick = is_quick and len(origin.design.rows) <= _QUICK_ROWS and level <= 0.99
        if is_default and not is_quick:
            note = f"none by default, as they are slow here: ask for --resamples {RESAMPLES}"
            if getattr(origin.estimator, "joint", False):
                note += ", or give --data for the profile likelihood"
            return None, note
        found = bootstrap_intervals(answers, origin, refit, resampling, may_add=is_default)
    return found, found.note


def _saved(
    path: FilePath, fit: Mapping[str, object] | None
) -> tuple[ModelSource, Mapping[str, object] | None]:
    """Return a file's model, and its summary unless another is given."""
    model, document = load(path), read_json(path)
    assert isinstance(document, dict)
    return model, document.get("fit", document.get("estimate")) if fit is None else fit


def _origin(
    result: Estimated | None, record: object, margins: Distributions
) -> tuple[Origin | None, str]:
    """Return where the model came from, or the reason that this is unknown."""
    if result is not None:
        return origin_of(result), ""
    if record is None:
        return None, "the model has no record of a fit, so its uncertainty is unknown"
    try:
        return stored_origin(record, margins), ""
    except InputError as error:
        return None, f"the record of the fit cannot be used: {error}"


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
    periods = {event: return_period(chance, per_year) for event, chance in chances.items()}
    return PointRisk(places[0], places[1], chances, periods)
