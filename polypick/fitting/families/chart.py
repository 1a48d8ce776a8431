"""A family in coordinates. Its derivatives are differences, taken for all the rows at once."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from polypick.arrays import Floats
from polypick.data.holds import pair_of
from polypick.fitting.chart import Chart, Coupling, Quantity
from polypick.fitting.families.coordinates import Coordinates
from polypick.fitting.families.maximum import degeneracy, objective
from polypick.fitting.space import Start
from polypick.models import hooks
from polypick.models.exceedance import Sketch
from polypick.models.pickands import Pickands
from polypick.numerics.box_ascent import Peak
from polypick.numerics.constrained_ascent import drawn_in
from polypick.numerics.newton import Boundary, Constraints, Expansion
from polypick.numerics.stencil import STEP, Stencil

_ON_FACE = 1e-12
_NO_MOVES = np.empty((0, 2))


class FamilyChart(Chart):
    """The box coordinates of a family."""

    def __init__(self, space: Coordinates, start_from: Callable[[Pickands], Start]) -> None:
        self.size, self._space, self._start_from = len(space.axes), space, start_from
        self._box = space.box

    @property
    def box(self) -> tuple[Floats, Floats]:
        return self._box

    def point_of(self, member: Pickands) -> Floats | None:
        space, every = self._space, self._start_from(member) or ()
        named = dict(zip(space.estimates(space.start_values[0]), every, strict=True))
        values = [named[x if x in named else pair_of(x, [*named])[0]] for x in space.names]
        if space.contains(values) and np.allclose([*space.estimates(values).values()], every):
            return self.inside(space.point(values))
        return None

    def sketch(self, point: Floats) -> Sketch:
        member = self._space.rough(point)
        return Sketch(np.errstate(all="ignore")(lambda t, r: 1 - hooks.value(member, t, r)))

    def quantity(self, name: str) -> Quantity:
        space = self._space
        every = [*space.estimates(space.start_values[0])]
        name = next((x for x in space.names if x not in every and name in pair_of(x, every)), name)
        if name not in space.names:
            return Quantity(lambda z: space.estimates(space.values(z))[name], range(self.size))
        axis = self._space.axes[i := self._space.names.index(name)]
        # An axis falls only towards −∞, and a quantity must rise with what it shows.
        side = 1 if axis.value(axis.low) <= axis.value(axis.high) else -1
        low, high = sorted((side * axis.low, side * axis.high))
        return Quantity(
            lambda point: side * point[i], (), low, high, lambda z: axis.limit(side * z), [i]
        )

    def expansion(self, point: Floats, rows: Floats) -> Expansion | None:
        found = self.coupling(point, rows, _NO_MOVES)
        return found.own if found else None

    @np.errstate(all="ignore")
    def coupling(self, point: Floats, rows: Floats, moves: Floats) -> Coupling | None:
        space, k, (low, high) = self._space, self.size, self._box
        # The stencil needs room inside the constraints, and is then read off its centre.
        centre = drawn_in(point, self._box, space.slacks, 3 * STEP) if space.constraints else point
        far = np.full(len(moves), inf)
        stencil = Stencil(*map(np.concatenate, ((centre, 0 / far), (low, -far), (high, far))))
        stretches = np.exp(stencil.points[:, k:] @ moves)
        values = space.log_densities(stencil.points[:, :k], rows, stretches)
        slopes, bends = stencil.derivatives(values)
        value = float(values[0].sum())
        if (point != centre).any():
            slopes = slopes + (point - centre) @ bends[:, :k]
            value = float(space.log_densities(point[None], rows).sum())
        if not np.isfinite(value + bends.sum()):
            return None
        own = Expansion(value, slopes[:k].sum(axis=1), -bends[:k, :k].sum(axis=2))
        return Coupling(own, slopes[k:], bends[k:, k:], bends[k:, :k])

    def boundary(self) -> Boundary:
        (low, high), units = self._box, np.eye(self.size)
        faces, ends = np.vstack([units, -units]), np.concatenate([-low, high])

        def planes(point: Floats, multipliers: Floats | None) -> Constraints:
            rows, offsets, curvature = faces, ends, None
            if self._space.constraints:
                stencil = Stencil(point, low, high)
                slacks = np.array([*map(self._space.slacks, stencil.points)])
                normals, bends = stencil.derivatives(slacks)
                rows = np.vstack([faces, normals.T])
                offsets = np.concatenate([ends, slacks[0] - point @ normals])
                curvature = None if multipliers is None else -bends @ multipliers[len(ends) :]
            binding = None if multipliers is None else rows[multipliers > 0]
            return Constraints(rows, offsets, binding, curvature)

        return planes

    def starts(self) -> list[Floats]:
        return [*map(self._space.point, self._space.start_values)]

    def inside(self, point: Floats) -> Floats:
        low, high = self._box
        point = np.where(
            point < low + _ON_FACE, low, np.where(point > high - _ON_FACE, high, point)
        )
        if self._space.allows(point):
            return point
        return drawn_in(point, self._box, self._space.slacks, _ON_FACE)

    def start_at(self, point: Floats) -> Sequence[float]:
        return [*self._space.estimates(self._space.values(point)).values()]

    @np.errstate(all="ignore")
    def is_regular(self, point: Floats, rows: Floats) -> bool:
        peak = Peak(point, objective(self._space, rows)(point), True)
        return degeneracy(self._space, peak, rows) is None
