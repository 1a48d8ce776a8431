"""Limits for the answers of `risk`: by resampling, from a posterior, or by profile likelihood."""

import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from polypick import progress
from polypick.arrays import Floats
from polypick.data.margins import Distributions
from polypick.errors import PolypickWarning
from polypick.fitting.estimator import MaximumLikelihood
from polypick.fitting.profile.profiler import Profiler
from polypick.fitting.profile.region import Model, Quantities
from polypick.fitting.result import Fit
from polypick.models.exceedance import CURVES, EVENTS, RAYS, Sketch, exceedances
from polypick.models.gev import GEV
from polypick.models.gpd import GPD, Law, tails_of
from polypick.models.pickands import Pickands
from polypick.models.sampling import random_generator
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.estimator import Refitter
from polypick.resampling.limits import corrected_limits, monte_carlo_errors, percentile_limits
from polypick.risks.origin import Recipe
from polypick.risks.question import Key, Question

# By default, resamples are added until the limits of return periods vary by this share.
MOST_RESAMPLES, _WANTED_ERROR = 9999, 0.045
# Neighbours on a curve share their extreme models, at this cost in log-likelihood.
_IDLE_ON_CURVES = 0.01
_SHARP = 30
_AT_CEILING = (
    "the intervals stop at the strongest dependence of this model, and the data allow more, so "
    "they understate joint risks; fit a wider model or a higher degree"
)


@dataclass(frozen=True)
class Intervals:
    """Two rows of limits for the numbers of `Question.flat`, and their Monte Carlo errors."""

    method: str
    limits: Floats
    errors: Floats
    note: str
    resamples: int = 0
    failures: dict[str, int] = field(default_factory=dict)


class Answers(NamedTuple):
    """A question, a model, and that model's own `Question.flat`."""

    question: Question
    A: Pickands
    margins: Distributions
    estimate: Floats
    places: dict[Key, slice]
    """Where each answer lies in the row."""

    @classmethod
    def of(cls, question: Question, A: Pickands, margins: Distributions) -> "Answers":
        with np.errstate(over="ignore"):
            found = question.answer(A, margins)
        ends = list(accumulate((x.size for x in found.values()), initial=0))
        places = dict(zip(found, map(slice, ends, ends[1:]), strict=True))
        return cls(question, A, margins, np.concatenate([*found.values()], axis=None), places)


def credible_intervals(
    question: Question, draws: list[Model], estimate: Floats, level: float
) -> Intervals:
    """Return the equal-tailed limits over a posterior's draws."""
    rows = [question.flat(*model) for model in progress.counted(draws, "reading the draws")]
    asked = estimate, np.array(rows), level
    note = (
        f"{100 * level:g}% credible, from {len(draws):,} draws of the posterior; "
        "the estimates are those of its mean"
    )
    limits, errors = percentile_limits(*asked), monte_carlo_errors(percentile_limits, *asked)
    return Intervals("posterior", np.array(limits), errors, note)


def profile_intervals(question: Question, fit: Fit, estimate: Floats, level: float) -> Intervals:
    """Return the extremes over the models whose joint likelihood is within the χ² cut-off."""
    recipe = fit.estimator
    assert isinstance(recipe, MaximumLikelihood)
    profiler = Profiler(fit, recipe.space.settled(fit.pickands), level)
    region, at_points = profiler.region(), replace(question, periods=())
    short_of_cut_off, _ = region.reach(lambda A, _: np.array([A(0.5)]), [0])
    is_stuck = region.unsettled > 0
    region.reach(lambda A, _: np.array([A.kendall_tau()]), [0])
    points = [
        replace(at_points, levels=x[None], exponentials=np.empty((0, 2))) for x in question.levels
    ]
    points += [
        replace(at_points, levels=np.empty((0, 2)), exponentials=x[None])
        for x in question.exponentials
    ]
    curves = [(kind, period) for period in question.periods for kind in CURVES]

    def along(kind: str, period: float, A: Sketch, margins: Distributions) -> Floats:
        tau = A.kendall_tau() if kind == "kendall" else 0
        return question.curve(A, margins, kind, period, tau).ravel()

    # After the three measures come a point's two levels and its probabilities.
    jobs: list[tuple[Quantities, range]]
    # A probability has no slope past the end of a margin, so the ends are moved over it first.
    laws = region.models[0][1]
    beyond = [x for x in question.levels if _depths(question, x, None, laws).min() <= 0]
    jobs = [(partial(_depths, question, x), range(3)) for x in beyond]
    jobs += [(point.flat, range(3, 5 + len(EVENTS))) for point in points]
    for job in progress.counted(jobs, "profiling"):
        region.reach(*job)
    for curve in progress.counted(curves, "profiling curves"):
        # The middle point is printed, so it gets every digit.
        region.reach(partial(along, *curve), [RAYS - 1, RAYS])
        region.reach(partial(along, *curve), range(2 * RAYS), _IDLE_ON_CURVES)
    low = high = estimate
    for model in region.models:
        row = question.flat(*model)
        low, high = np.minimum(low, row), np.maximum(high, row)

    note = f"{100 * level:g}% by the profile likelihood of the joint fit (χ² approximation)"
    if tails_of(fit.margins):
        note += ", with the rates of exceedance taken as known"
    if fit.degree is not None:
        note += f", with degree {fit.degree} taken as known"
    if short_of_cut_off > 0.01 and not is_stuck:
        _warn(_AT_CEILING)
    if region.has_spikes:
        _warn(
            "some limits come from degenerate models, near which the likelihood is unbounded, so "
            "their level is unknown; compare with --resamples 999, or fit a simpler family"
        )
    elif region.unsettled:
        _warn(
            f"the search did not settle for {region.unsettled} of the limits, as when the "
            "likelihood is far from quadratic, so they may be too narrow; compare with "
            "--resamples 999"
        )
    limits = np.array([low, high])
    return Intervals("profile", limits, np.zeros_like(limits), note)


def _depths(question: Question, levels: Floats, _: Sketch | None, margins: Distributions) -> Floats:
    """Return 1 + ξz of each level, positive inside its margin's range, and a smooth least."""
    laws = question.laws(margins) or ()
    excesses = levels - [F.threshold if isinstance(F, GPD) else F.location for F in laws]
    a, b = (1 + F.shape * x / F.scale for F, x in zip(laws, excesses, strict=True))
    return np.array([a, b, -np.logaddexp(-_SHARP * a, -_SHARP * b) / _SHARP])


def bootstrap_intervals(
    answers: Answers,
    recipe: Recipe,
    refit: Refitter,
    resampling: Resampling,
    may_add: bool,
) -> Intervals:
    """Return the limits from resamples of the model, refitted as the data were."""
    (question, A, margins, estimate, places), level = answers, resampling.level
    resampling = replace(resampling, rng=random_generator(resampling.rng))
    is_fitted, count = recipe.design.margins.is_fitted, len(question.levels)
    # Reflected margins have had their bias taken out already.
    is_reflected = np.full(estimate.size, is_fitted)
    is_reflected[places["measures"]] = False
    for event in EVENTS:
        is_reflected[places[event]][count:] = False
    x, y, both = (np.arange(estimate.size)[places[event]][:count] for event in ("x", "y", "and"))

    def draws(asked: Question, resamples: int) -> tuple[Floats, dict[str, int]]:
        def statistic(values: Floats) -> Floats:
            fitted, own = refit(values)
            own = question.laws(own)
            return asked.flat(
                fitted, tuple(map(_reflected, margins, own)) if margins and own else margins
            )

        return replace(resampling, resamples=resamples).draws(recipe.design, A, statistic)

    def rule(estimate: Floats, draws: Floats, level: float) -> tuple[Floats, Floats]:
        low, high = corrected_limits(estimate, draws, level, ~is_reflected[: estimate.size])
        if is_fitted and count:
            # "And" follows the rarer level, so quantiles of it alone fall short when either may be.
            with np.errstate(divide="ignore"):
                raised = exceedances(A, -np.log1p(-high[x]), -np.log1p(-high[y]), 0)
            high[both] = np.maximum(high[both], raised["and"])
        return low, high

    total = resampling.resamples
    rows, failures = draws(question, total)
    limits, errors = (
        np.array(rule(estimate, rows, level)),
        monte_carlo_errors(rule, estimate, rows, level),
    )
    chances = slice(places["x"].start, places["kendall"].stop)
    if may_add and (extra := _needed(limits[:, chances], errors[:, chances], total) - total) > 0:
        more, others = draws(replace(question, periods=()), extra)
        size = more.shape[1]
        asked = estimate[:size], np.vstack([rows[:, :size], more]), level
        limits[:, :size], errors[:, :size] = rule(*asked), monte_carlo_errors(rule, *asked)
        total, failures = total + extra, dict((Counter(failures) + Counter(others)).most_common())

    # Refits that share the least extremal coefficient have met the model's bound.
    least = rows[:, 0].min()
    is_least = rows[:, 0] < least + 1e-6
    if 1 + 1e-6 < least < 2 - 1e-6 and is_least.sum() > 2 and is_least.mean() > (1 - level) / 2:
        _warn(_AT_CEILING)
    note = (
        f"{100 * level:g}% (nominal), from {total:,} parametric resamples with the "
        f"{'margins and ' * is_fitted}dependence refitted; {sum(failures.values()):,} failed"
    )
    if recipe.lacks_ties:
        note += ". The data had ties and these have none; give --data, or fit and save again"
    return Intervals("bootstrap", limits, errors, note, total, failures)


def _needed(limits: Floats, errors: Floats, count: int) -> int:
    """Return the number of resamples for stable limits, apart from those too near 0 to settle."""
    with np.errstate(all="ignore"):
        factors = (errors / limits / _WANTED_ERROR) ** 2
    factor = np.ceil(factors[count * factors < 10 * MOST_RESAMPLES].max(initial=0))
    return min((count + 1) * int(factor) - 1, MOST_RESAMPLES)


def _reflected(fitted: Law, drawn: Law) -> Law:
    """Return the law that would give the fit, by the error that took the fit to its resample.

    For a known shape, limits from such laws are exact.
    """
    ratio = fitted.scale / drawn.scale
    if isinstance(fitted, GPD) and isinstance(drawn, GPD):
        odds = (fitted.rate / (1 - fitted.rate)) ** 2 * (1 - drawn.rate) / drawn.rate
        shape = 2 * fitted.shape - drawn.shape
        return GPD(fitted.threshold, odds / (1 + odds), ratio * fitted.scale, shape)
    assert isinstance(fitted, GEV) and isinstance(drawn, GEV)
    location = fitted.location - ratio * (drawn.location - fitted.location)
    return GEV(location, ratio * fitted.scale, 2 * fitted.shape - drawn.shape)


def _warn(message: str) -> None:
    warnings.warn(message, PolypickWarning, stacklevel=5)
