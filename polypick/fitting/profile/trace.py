"""The profile of one quantity, followed outward from a maximum in one chart.

Whatever maximises the likelihood less a penalty on the quantity also maximises the likelihood at
its own value of the quantity. So each ascent gives a true point of the profile, with its slope,
and an aim that the model cannot reach does no harm.
"""

from collections.abc import Iterator
from math import inf, sqrt
from typing import Literal, NamedTuple

import numpy as np

from polypick import progress
from polypick.arrays import Floats
from polypick.fitting.chart import Quantity
from polypick.fitting.joint.likelihood import JointLikelihood
from polypick.numerics.differences import derivatives
from polypick.numerics.newton import Expansion, rise_from
from polypick.numerics.stencil import STEP, Stencil

Reason = Literal["cut-off", "range", "edge", "lost"]
"""An interval ends at the cut-off, the quantity's limit or the model's, or the search got lost."""

_FIRST_STRIDE, _LEAST_STRIDE, _MOST_STRIDES = 0.02, 1e-7, 400
# Stations are spaced by about this much in the root of the deviance.
_SPACING = 0.2
_MOST_RIVALS, _MOST_JUMPS, _MOST_REFINEMENTS = 8, 3, 40
_HIGHER, _ON_CUT_OFF, _AT_LIMIT = 1e-4, 1e-6, 1e-6
# A profile that is level this far out on a logarithmic scale has reached its limit.
_FAR, _LEVEL = 10, 1e-3


class Station(NamedTuple):
    """A point of the profile, and the coordinates that attain it."""

    at: float
    loglik: float
    slope: float
    point: Floats


class End(NamedTuple):
    station: Station
    reason: Reason


class Tracer:
    """Follows a profile until it is `drop` below `peak`, and keeps its `branches` for the curve."""

    def __init__(
        self, likelihood: JointLikelihood, quantity: Quantity, peak: float, drop: float
    ) -> None:
        self.likelihood, self.quantity = likelihood, quantity
        self._peak, self._floor = peak, peak - drop
        self._spacing = _SPACING * min(sqrt(drop), 1)
        self.branches: list[list[Station]] = []

    def end(self, point: Floats, loglik: float, side: int) -> End:
        """Return the end on one side of a maximum. Another mode may carry the interval further."""
        top = Station(self.quantity.value(point), loglik, 0.0, point)
        end = self._follow(top, side)
        for _ in range(_MOST_JUMPS):
            if (rival := self._rival(end, side, abs(end.station.at - top.at))) is None:
                break
            if rival.loglik < self._floor:
                self.branches.append([end.station, rival])
                return self._crossing(end.station, rival)
            self._follow(rival, -side, until=top.at)
            further = self._follow(rival, side)
            if side * (further.station.at - end.station.at) < _AT_LIMIT:
                break
            end = further
        # At independence every gradient can vanish, which looks like an edge.
        values = map(self.quantity.value, self._starts(point))
        if end.reason == "edge" and any(side * (x - end.station.at) > _HIGHER for x in values):
            return End(end.station, "lost")
        return end

    def _follow(self, here: Station, side: int, until: float | None = None) -> End:
        self.branches.append(branch := [here])
        stride, reason = _FIRST_STRIDE, "lost"
        last = self.quantity.limit(side) if until is None else until
        for _ in range(_MOST_STRIDES):
            if side * (last - here.at) < _AT_LIMIT:
                return End(here, "range")
            if stride < _LEAST_STRIDE:
                return End(here, "edge" if reason == "edge" else "lost")
            there = self._toward(here.point, here.at + side * stride, here.slope, stride)
            if there is None:
                stride, reason = stride / 4, "lost"
                continue
            change = abs(self._root(there) - self._root(here)) / self._spacing
            if change > 2.5 and stride > 10 * _LEAST_STRIDE:
                stride /= min(change, 8)
                continue
            if there.loglik < self._floor:
                end = self._crossing(here, there)
                past = self._toward(there.point, there.at + side * stride, there.slope, stride)
                branch += [end.station, there, *filter(None, [past])]
                return end
            if stride > 0.5 and side * there.at > _FAR and abs(there.loglik - here.loglik) < _LEVEL:
                return End(there, "range")
            if side * (there.at - here.at) < stride / 10:
                # A shorter stride has a stiffer penalty, which pulls harder.
                stride, reason = stride / 4, "edge"
            else:
                stride, reason = min(stride / max(change, 0.5), max(1, abs(there.at) / 2)), "lost"
            branch.append(here := there)
        return End(here, "lost")

    def _crossing(self, inner: Station, outer: Station) -> End:
        """Return the point between two stations at which the profile meets the cut-off."""
        here, width = outer, max(abs(outer.at - inner.at) / 4, _LEAST_STRIDE)
        for _ in range(_MOST_REFINEMENTS):
            aim = here.at + (self._floor - here.loglik) / here.slope if here.slope else inf
            if abs(here.loglik - self._floor) < _ON_CUT_OFF and abs(aim - here.at) < width:
                return End(here._replace(at=aim, loglik=self._floor), "cut-off")
            if not min(inner.at, outer.at) < aim < max(inner.at, outer.at):
                aim = (inner.at + outer.at) / 2
            if (there := self._toward(here.point, aim, here.slope, width)) is None:
                return End(inner, "lost")
            if abs(there.at - aim) > abs(here.at - aim) / 4:
                width = max(width / 4, _LEAST_STRIDE)
            here = there
            inner, outer = (inner, here) if here.loglik < self._floor else (here, outer)
        return End(inner, "cut-off" if abs(outer.at - inner.at) < _AT_LIMIT else "lost")

    def _rival(self, end: End, side: int, reach: float) -> Station | None:
        """Return a point from another start that is higher at this end, or passes a false edge."""
        here = end.station
        if end.reason in ("lost", "range"):
            return None
        if end.reason == "edge":
            found = self._from_starts(here.point, here.at + side * _FIRST_STRIDE, 0, 1e-3)
            rivals = [x for x in found if side * (x.at - here.at) > 10 * _AT_LIMIT]
        else:
            found = self._from_starts(here.point, here.at, here.slope, max(reach / 30, 1e-5))
            rivals = [x for x in found if x.loglik > self._floor + _HIGHER]
        return max(rivals, key=lambda x: x.loglik, default=None)

    def _from_starts(
        self, near: Floats, aim: float, slope: float, width: float
    ) -> Iterator[Station]:
        return filter(None, (self._toward(x, aim, slope, width) for x in self._starts(near)))

    def _starts(self, near: Floats) -> list[Floats]:
        """Return a spread of the chart's starts, with the margins of `near`."""
        starts, rest = self.likelihood.chart.starts(), self.likelihood.split(near)[1]
        return [np.concatenate([x, rest]) for x in starts[:: 1 + (len(starts) - 1) // _MOST_RIVALS]]

    def _root(self, station: Station) -> float:
        return sqrt(2 * max(self._peak - station.loglik, 0))

    def _toward(self, start: Floats, aim: float, slope: float, width: float) -> Station | None:
        """Return a station within about `width` of `aim`; at it, if the slope there is `slope`."""
        share = (self._peak - self.branches[-1][-1].loglik) / (self._peak - self._floor)
        progress.report(int(np.clip(100 * share, 0, 99)), 100, "following a profile")
        likelihood, stiffness = self.likelihood, width**-2

        def penalty(value: float) -> tuple[float, float]:
            miss = value - aim
            return (slope + stiffness * miss / 2) * miss, slope + stiffness * miss

        def penalised(point: Floats) -> Expansion | None:
            if not ((own := likelihood.expansion(point)) and (g := self._expansion(point))):
                return None
            cost, pull = penalty(g.value)
            across = stiffness * np.outer(g.gradient, g.gradient)
            curvature = own.curvature - pull * g.curvature + across
            return Expansion(own.value - cost, own.gradient - pull * g.gradient, curvature)

        top = rise_from(start, penalised, likelihood.boundary(), likelihood.inside)
        if top is None or not likelihood.is_regular(top.point):
            return None
        at, own = self.quantity.value(top.point), likelihood.expansion(top.point)
        # An ascent that stops short still shows that its value is in the interval, but not out.
        if own is None or not (top.converged or own.value > self._floor):
            return None
        return Station(at, own.value, penalty(at)[1], top.point)

    @np.errstate(all="ignore")
    def _expansion(self, point: Floats) -> Expansion | None:
        """Return the quantity near a point, by differences."""
        curved, straight = list(self.quantity.curved), list(self.quantity.straight)
        gradient, curvature = np.zeros(len(point)), np.zeros((len(point), len(point)))

        def moved(which: list[int], values: Floats) -> float:
            there = point.copy()
            there[which] = values
            return self.quantity.value(there)

        if straight:
            gradient[straight] = derivatives(lambda z: moved(straight, z), point[straight], STEP)
        if curved:
            stencil = Stencil(point[curved], *(end[curved] for end in self.likelihood.box))
            values = np.array([moved(curved, z) for z in stencil.points])
            gradient[curved], hessian = stencil.derivatives(values)
            curvature[np.ix_(curved, curved)] = -hessian
        value = self.quantity.value(point)
        is_finite = np.isfinite(value + gradient.sum() + curvature.sum())
        return Expansion(value, gradient, curvature) if is_finite else None
