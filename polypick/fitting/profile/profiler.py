"""Profiles of a fit, over all the charts of its space."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from math import inf
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from polypick.algebra.enclosure import Enclosure
from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.errors import UndecidedError
from polypick.fitting.chart import Chart
from polypick.fitting.joint.likelihood import JointLikelihood
from polypick.fitting.polynomials.maximum import sorted_rows
from polypick.fitting.profile.quantities import MEASURES, Target, named
from polypick.fitting.profile.region import Region
from polypick.fitting.profile.trace import End, Station, Tracer
from polypick.fitting.profile_result import Profile, Profiles
from polypick.fitting.result import Fit
from polypick.fitting.space import MIDDLE, ModelSpace
from polypick.models.censoring import pooled
from polypick.numerics.newton import rise_from
from polypick.resampling.estimator import observations_of

_HIGHER = 1e-3


class _Mode(NamedTuple):
    likelihood: JointLikelihood
    point: Floats
    loglik: float


class Profiler:
    """The likelihood of a fit in its settled space. Only a joint fit's margins move."""

    def __init__(self, fit: Fit, space: ModelSpace[Any], level: float) -> None:
        self.drop = NormalDist().inv_cdf((1 - level) / 2) ** 2 / 2
        self._fit, self._space, self._level = fit, space, level
        observations, is_joint = observations_of(fit), fit.estimation == "joint"
        likelihoods = [_likelihood(chart, observations, is_joint) for chart in space.charts()]
        points = [x.chart.point_of(fit.pickands) for x in likelihoods]
        own = next((i for i, point in enumerate(points) if point is not None), 0)
        likelihood, point = likelihoods.pop(own), points[own]
        top = None if point is None else likelihood.expansion(likelihood.joined(point))
        if point is None or top is None:
            raise UndecidedError("the likelihood is not smooth at the fit, so it has no profile")
        self._peak = top.value
        self._modes = [_Mode(likelihood, likelihood.joined(point), top.value)]
        self._modes += [
            mode for x in likelihoods for mode in _best(x) if mode.loglik > top.value - self.drop
        ]

    def profile(self, target: Target) -> Profile:
        """Return the interval and the curve of any quantity."""
        spans, curves = [], []
        for likelihood, point, loglik in self._modes:
            tracer = Tracer(likelihood, quantity := target(likelihood), self._peak, self.drop)
            ends = {side: tracer.end(point, loglik, side) for side in (-1, 1)}
            spans.append([self._shown(tracer, end, side) for side, end in ends.items()])
            curves += [self._curve(tracer, branch) for branch in tracer.branches]
            if likelihood is self._modes[0].likelihood:
                estimate = float(quantity.shown(quantity.value(point)))
        low, high = min(span[0] for span in spans), max(span[1] for span in spans)
        spans.sort()
        reached = accumulate((span[1][0] for span in spans), max)
        has_gap = any(x < span[0][0] - 1e-9 for x, span in zip(reached, spans[1:], strict=False))
        values, drops = (tuple(x.tolist()) for x in _envelope(curves).T)
        return Profile(estimate, low[0], high[0], (low[1], high[1]), values, drops, has_gap)

    def region(self) -> Region:
        """Return the models within the cut-off, for the limits of many quantities at once."""
        return Region(
            [(mode.likelihood, mode.point) for mode in self._modes], self._peak - self.drop
        )

    def profiles(self, names: dict[str, str]) -> tuple[Profiles, list[str]]:
        """Return those of `checked_names`, with their cautions."""
        fit, own = self._fit, self._space.profile_names
        of_margins, found = observations_of(fit).margins.parameters, dict[str, Profile]()
        profile = cache(lambda name: self.profile(named(name, own, of_margins)))
        ends = self._space.proved_ends(
            fit, self._level, lambda x: (profile(x).low, profile(x).high)
        )
        for name, source in names.items():
            found[name] = (
                _with_enclosures(profile(source), source, ends) if ends else profile(source)
            )
        result = Profiles(found, self._level, self.drop, "; ".join(self._notes()))
        return result, [text for pair in found.items() for text in _cautions(*pair, self.drop)]

    def _notes(self) -> Iterator[str]:
        fit, margins = self._fit, observations_of(self._fit).margins
        yield f"numerical, within {self.drop:.5g} of the maximum, by the χ² approximation"
        if margins.is_ranked:
            yield "on ranks that level is not exact, and the intervals tend to be too short"
        elif margins.is_fitted and fit.estimation != "joint":
            yield "the margins are taken as known, so the level is not exact (fit jointly)"
        elif margins.is_censored:
            yield "the rates of exceedance are taken as known"
        if getattr(fit, "on_boundary", ()):
            yield "at a boundary the approximation does not hold"
        if fit.degree is not None:
            yield f"degree {fit.degree} is taken as known"

    def _shown(self, tracer: Tracer, end: End, side: int) -> tuple[float, str]:
        """Return an end in the user's units. One that was lost is put at the limit, to be safe."""
        quantity = tracer.quantity
        at = quantity.limit(side) if end.reason in ("lost", "range") else end.station.at
        # An edge at 0 is reached only to rounding error.
        return float(quantity.shown(0.0 if abs(at) < 1e-12 else at)), end.reason

    def _curve(self, tracer: Tracer, branch: Sequence[Station]) -> Floats:
        return np.array(
            sorted((tracer.quantity.shown(x.at), self._peak - x.loglik) for x in branch)
        )


def _likelihood(chart: Chart, observations: Observations, is_joint: bool) -> JointLikelihood:
    if is_joint:
        return JointLikelihood.near(chart, observations.values, observations.margins)
    return JointLikelihood(chart, sorted_rows(pooled(observations.exponentials)))


def _best(likelihood: JointLikelihood) -> list[_Mode]:
    """Return the highest regular maximum in a chart that does not hold the fit, if it has one."""
    tops = (
        rise_from(start, likelihood.expansion, likelihood.boundary(), likelihood.inside)
        for start in map(likelihood.joined, likelihood.chart.starts())
    )
    modes = [
        _Mode(likelihood, x.point, x.value) for x in tops if x and likelihood.is_regular(x.point)
    ]
    return sorted(modes, key=lambda mode: mode.loglik)[-1:]


def _envelope(curves: list[Floats]) -> Floats:
    """Return the rows (value, drop) that no other branch is clearly above."""
    rows = np.vstack(curves)
    rows = rows[np.isfinite(rows[:, 0])]
    least = np.min([np.interp(rows[:, 0], x[:, 0], x[:, 1], inf, inf) for x in curves], axis=0)
    rows = rows[rows[:, 1] < least + 10 * _HIGHER]
    rows = rows[np.argsort(rows[:, 0])]
    return rows[np.r_[True, np.diff(rows[:, 0]) > 1e-9 * np.abs(rows[1:, 0])]]


def _with_enclosures(profile: Profile, name: str, ends: list[dict[str, Enclosure]]) -> Profile:
    """Return a profile with the proved values that its ends stand for."""

    def value_at(end: dict[str, Enclosure]) -> Enclosure:
        if name in end:
            return end[name]
        (base, weight), middle = MEASURES[name], end[MIDDLE]
        return Enclosure(*sorted(base + weight * x for x in (middle.low, middle.high)))

    def near(end: float) -> Iterator[Enclosure]:
        # In a narrow interval, a rounding error's distance would reach the other end.
        reach = min(1e-5 * abs(end) + 1e-9, (profile.high - profile.low) / 1000)
        return (x for x in map(value_at, ends) if x.low - reach <= end <= x.high + reach)

    low = min(near(profile.low), key=float, default=None)
    high = max(near(profile.high), key=float, default=None)
    return replace(profile, enclosures=(low, high))


def _cautions(name: str, profile: Profile, drop: float) -> Iterator[str]:
    if (gain := -min(profile.drops)) > _HIGHER:
        yield (
            f"the profile of {name} rises {gain:.3g} above the fit, which is only a local maximum"
        )
    pairs = zip(profile.values, profile.drops, strict=True)
    if any(
        y < drop - _HIGHER and not profile.low <= x <= profile.high for x, y in pairs if y > 0.1
    ):
        yield f"the profile of {name} rises past the cut-off again outside its interval"
    if profile.has_gap:
        yield f"the interval for {name} spans several cases, and not all the values between them"
    reached = profile.values[0], profile.values[-1]
    for end, last, reason in zip(
        (profile.low, profile.high), reached, profile.reasons, strict=True
    ):
        if reason == "lost":
            yield (
                f"the profile of {name} has no regular maximum past {last:.6g}, so that end of its "
                f"interval is put at {end:.6g}"
            )
        if reason == "edge" and name in MEASURES:
            yield (
                f"the interval for {name} stops at {end:.6g} because the model does; the data "
                "may allow values beyond it, so try a wider model or a higher degree"
            )
