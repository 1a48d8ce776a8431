"""The models within a cut-off of the greatest likelihood, and the extremes of quantities there.

Those extremes are the ends of profile intervals. A walk along the rim finds one in a few steps, and
every model that it stands on lies in the region, so it serves all the other quantities too.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from math import sqrt
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.margins import Distributions
from polypick.fitting.joint.likelihood import JointLikelihood
from polypick.models.exceedance import Sketch
from polypick.numerics.newton import Constraints, Expansion, whitening
from polypick.numerics.quadratic import best_step

Model = tuple[Sketch, Distributions]
Quantities = Callable[[Sketch, Distributions], Floats]
_MOST_STEPS, _MOST_RETREATS, _STEP, _FLAT, _KEPT = 60, 12, 1e-6, 1e-3, 50
# In log-likelihood: the rim's thickness, the gain that is worth no step, and one that is a failure.
_ON_RIM, _NO_GAIN, _UNSETTLED = 1e-6, 1e-5, 0.02


class _Place(NamedTuple):
    likelihood: JointLikelihood
    centre: Floats
    point: Floats
    here: Expansion


class Region:
    """It keeps the `models` at which the quantities so far were least or greatest."""

    def __init__(self, modes: Sequence[tuple[JointLikelihood, Floats]], floor: float) -> None:
        self._floor = floor
        self._places = [_Place(f, x, x, at) for f, x in modes if (at := f.expansion(x))]
        self._modes = list(self._places)
        self.unsettled = 0
        """The number of walks that stopped short."""
        # A family can be flat at independence, where no slope would lead a walk away.
        for mode in self._modes:
            likelihood = mode.likelihood
            if _model(likelihood, mode.point)[0](0.5) > 1 - _FLAT:
                rest = likelihood.split(mode.point)[1]
                aims = (np.r_[start, rest] for start in likelihood.chart.starts())
                self._places += filter(None, (self._drawn_in(mode, aim) for aim in aims))

    @property
    def models(self) -> list[Model]:
        return [_model(place.likelihood, place.point) for place in self._places]

    @property
    def has_spikes(self) -> bool:
        """Whether a walk ended where the likelihood is unbounded, so the cut-off says little."""
        return not all(place.likelihood.is_regular(place.point) for place in self._places)

    def reach(
        self, quantities: Quantities, which: Iterable[int], idle: float = _NO_GAIN
    ) -> list[float]:
        """Walk to both extremes of some quantities; return how far above the cut-off each lies.

        A walk ends when a step would gain no more than a cut-off that is `idle` lower.
        """

        @cache
        def known(likelihood: JointLikelihood, point: bytes) -> Floats:
            return quantities(*_model(likelihood, np.frombuffer(point)))

        def at(likelihood: JointLikelihood, point: Floats) -> Floats:
            return known(likelihood, point.tobytes())

        # Looking through every earlier end for a start would cost the square of their number.
        places = self._places[:_KEPT] + self._places[_KEPT:][-_KEPT:]
        values, spare = [at(x.likelihood, x.point) for x in places], []
        for i, side in ((i, side) for i in which for side in (-1, 1)):
            ends = []
            for mode in self._modes:
                own = [k for k, x in enumerate(places) if x.likelihood is mode.likelihood]
                start = places[max(own, key=lambda k: side * values[k][i])]
                end = self._walk(start, lambda *where: side * at(*where)[i], idle)  # noqa: B023
                value = at(end.likelihood, end.point)
                if end is not start:
                    self._places.append(end)
                    places.append(end)
                    values.append(value)
                ends.append((side * value[i], end.here.value - self._floor))
            spare.append(max(ends)[1])
        return spare

    @np.errstate(all="ignore")
    def _walk(
        self, place: _Place, quantity: Callable[[JointLikelihood, Floats], float], idle: float
    ) -> _Place:
        """Return the place at which the quantity is greatest, by steps that each raise it."""
        likelihood, multipliers, gain = place.likelihood, None, 0.0
        boundary, (_, high) = likelihood.boundary(), likelihood.box
        at = partial(quantity, likelihood)
        value = at(place.point)
        for _ in range(_MOST_STEPS):
            point = place.point
            nudges = np.where(point + _STEP < high, _STEP, -_STEP)
            slope = (np.array([*map(at, point + np.diag(nudges))]) - value) / nudges
            if not 0 < (size := np.abs(slope).max()) < np.inf:
                return place
            near = boundary(point, multipliers)
            step, multipliers, gain = self._aim(place, slope / size, near)
            # Planes that stand in for a curved boundary can let a step pass it.
            is_outside = (near.offsets + near.rows @ point).min(initial=0) < -1e-7
            if gain < idle and not is_outside:
                return place
            for retreat in range(_MOST_RETREATS):
                there = self._drawn_in(place, point + step / 2**retreat)
                if there and ((reached := at(there.point)) > value or is_outside):
                    place, value = there, reached
                    break
            else:
                break
        self.unsettled += gain > _UNSETTLED
        return place

    def _aim(self, place: _Place, slope: Floats, near: Constraints) -> tuple[Floats, Floats, float]:
        """Return the best step to the rim of the quadratic model, its multipliers and its gain."""
        value, gradient, curvature = place.here
        whiten, slack = whitening(curvature, 0.0, 1e-6), near.offsets + near.rows @ place.point
        free, across = whiten @ gradient, whiten @ slope
        room = max(value - self._floor, 0)
        weight = sqrt((2 * room + free @ free) / (across @ across))
        least, most = 0.0, 1e3 * weight
        for _ in range(40):
            pull = gradient + weight * slope
            step, multipliers = whiten @ pull @ whiten, 0 * slack
            if (slack + near.rows @ step < 0).any():
                step, multipliers = best_step(whiten, pull, near.rows, slack)
            bend = np.linalg.solve(whiten.T, step)
            left = room + gradient @ step - bend @ bend / 2
            if abs(left) < _ON_RIM or most < (1 + 1e-9) * least:
                break
            least, most = (weight, most) if left > 0 else (least, weight)
            weight = sqrt(least * most) if least else weight / 2
        return step, multipliers, float(weight * slope @ step)

    def _drawn_in(self, place: _Place, point: Floats) -> _Place | None:
        """Return the point, or where the rim crosses the line from the maximum to it."""
        likelihood, ray, share = place.likelihood, point - place.centre, 1.0
        for _ in range(_MOST_RETREATS):
            point = likelihood.inside(place.centre + share * ray)
            if (here := likelihood.expansion(point)) is None:
                share *= 0.7
            elif (short := self._floor - here.value) < _ON_RIM:
                return place._replace(point=point, here=here)
            else:
                fall = -float(here.gradient @ ray)
                share = max(share - short / fall, share / 2) if fall > 0 else share / 2
        return None


def _model(likelihood: JointLikelihood, point: Floats) -> Model:
    dependence, rest = likelihood.split(point)
    margins = likelihood.margins
    return likelihood.chart.sketch(dependence), margins.distributions(rest) if margins else None
