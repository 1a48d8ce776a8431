"""An exact linear programme whose columns are rays, and to which rays and rows can be added."""

from __future__ import annotations

from collections.abc import Iterable

from polypick.certificates.check.statements.cones import Ray
from polypick.certificates.check.statements.linear import Member, Row
from polypick.certificates.check.statements.numbers import ONE, ZERO, Matrix, Real, combined, dot


class Programme:
    """The measures on some rays that meet some rows. It always holds one, from A = 1 on.

    A column is a ray, or the index of the row whose slack it is.
    """

    def __init__(self, rows: Iterable[Row], rays: Iterable[Ray] = ()) -> None:
        self.rows: list[Row] = []
        self.columns: list[Ray | int] = []
        self._entries: list[list[Real]] = []
        self._basis: list[int] = []
        self._weights: list[Real] = []
        self._inverse: Matrix = []
        for row in rows:
            self.add_row(row)
        self.add_rays(rays)

    @property
    def member(self) -> Member:
        used = zip(self._weights, (self.columns[j] for j in self._basis), strict=True)
        return [(x, ray) for x, ray in used if isinstance(ray, Ray) and x != 0]

    def value(self, row: Row) -> Real:
        return row.constant + sum((x * dot(row.slopes, ray.z) for x, ray in self.member), ZERO)

    def add_rays(self, rays: Iterable[Ray]) -> None:
        for ray in rays:
            if ray not in self.columns:
                self.columns.append(ray)
                self._entries.append([-dot(row.slopes, ray.z) for row in self.rows])

    def add_row(self, row: Row) -> None:
        """Add a row that the present measure meets, with equality allowed."""
        slack, count = self.value(row), len(self.rows)
        for column, entries in zip(self.columns, self._entries, strict=True):
            entries.append(-_gain(row, column))
        last = combined([-self._entries[j][-1] for j in self._basis], self._inverse)
        self._inverse = [*([*line, ZERO] for line in self._inverse), [*last, ONE]]
        self._basis.append(len(self.columns))
        self._weights.append(slack)
        self.columns.append(count)
        self._entries.append([*[ZERO] * count, ONE])
        self.rows.append(row)

    def maximise(self, goal: Row) -> list[Real]:
        """Move to the measure with the greatest goal, and return the rows' multipliers."""
        gains, has_stalled = [_gain(goal, column) for column in self.columns], False
        while True:
            y = combined([gains[j] for j in self._basis], self._inverse)
            excess = {
                j: x for j, gain in enumerate(gains) if (x := gain - dot(y, self._entries[j])) > 0
            }
            if not excess:
                return y
            # Bland's rule, which cannot cycle, follows a step of length 0.
            entering = min(excess) if has_stalled else max(excess, key=excess.__getitem__)
            has_stalled = self._pivot(entering) == 0

    def _pivot(self, entering: int) -> Real:
        direction = [dot(self._entries[entering], line) for line in self._inverse]
        length, _, leaving = min(
            (self._weights[i] / x, self._basis[i], i) for i, x in enumerate(direction) if x > 0
        )
        line = combined([ONE / direction[leaving]], [self._inverse[leaving]])
        for i, x in enumerate(direction):
            self._inverse[i] = combined([ONE, -x], [self._inverse[i], line])
            self._weights[i] -= x * length
        self._inverse[leaving], self._weights[leaving], self._basis[leaving] = (
            line,
            length,
            entering,
        )
        return length


def _gain(row: Row, column: Ray | int) -> Real:
    return dot(row.slopes, column.z) if isinstance(column, Ray) else ZERO
