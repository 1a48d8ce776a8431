"""Dips in the Bernstein coefficients: descent at one degree, and pursuit across degrees."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import isqrt, perm

from flint import fmpq, fmpz, fmpz_mpoly

from polypick.certificates.check.simplex_lorentz.boxes import Box
from polypick.certificates.check.simplex_lorentz.forms import Index, index_polynomial

_HALF = fmpq(1, 2)


class Coefficients:
    """The polynomial P whose value at a multi-index has the sign of the coefficient there.

    `tick` is called at each step of work, and may stop the search by raising.
    """

    def __init__(self, form: fmpz_mpoly, tick: Callable[[], None]) -> None:
        self.form, self.tick, self.P = form, tick, index_polynomial(form)
        self.dim, self.degree = form.context().nvars(), int(form.total_degree())
        self._slopes = [self.P.derivative(i) for i in range(self.dim)]
        self._bends = [[p.derivative(j) for j in range(i + 1)] for i, p in enumerate(self._slopes)]

    def descend(self, index: Index, box: Box) -> tuple[Index, fmpz]:
        """Return an index of the box, downhill of one, from which no step was found, and its P."""
        lower: tuple[Index, fmpz] | None = index, self.P(*index)
        while lower is not None:
            self.tick()
            index, value = lower
            lower = self._along(index, value, *self._step(index, box), box)
        return index, value

    def pivot(self, index: Index, box: Box) -> int:
        """Return an entry with room, on which P bends least: no cut can be made along it."""
        rooms = [min(x - a, b - x) for a, x, b in zip(box.low, index, box.high, strict=True)]
        roomy = [i for i, room in enumerate(rooms) if 8 * room > max(rooms)]
        if len(roomy) < 2:
            return freest(index, box)
        H = self._hessian(index)
        moving = [i for i in range(self.dim) if box.low[i] < box.high[i]]
        return min(roomy, key=lambda j: sum(abs(H[i][i] - 2 * H[i][j] + H[j][j]) for i in moving))

    def _hessian(self, index: Index) -> list[list[fmpz]]:
        point = list(map(fmpz, index))
        H = [[p(*point) for p in row] for row in self._bends]
        for i, row in enumerate(H):
            row += [below[i] for below in H[i + 1 :]]
        return H

    def _step(self, index: Index, box: Box) -> tuple[dict[int, int], int]:
        """Return Newton's step in the entries that no bound holds, and the one that balances it."""
        point = list(map(fmpz, index))
        slopes = [p(*point) for p in self._slopes]
        j = freest(index, box, slopes)
        slopes = [g - slopes[j] for g in slopes]

        def is_held(i: int, move: fmpz | int) -> bool:
            return bool(move) and index[i] == (box.high if move > 0 else box.low)[i]

        widths = [b - a for a, b in zip(box.low, box.high, strict=True)]
        free = [i for i, g in enumerate(slopes) if i != j and widths[i] and not is_held(i, -g)]
        H = self._hessian(index) if free else []
        while True:
            rows = [
                [*(fmpq(H[i][k] - H[i][j] - H[k][j] + H[j][j]) for k in free), fmpq(slopes[i])]
                for i in free
            ]
            step = dict(zip(free, _newton(rows, [widths[i] for i in free]), strict=True))
            free = [i for i in free if not is_held(i, step[i])]
            if len(free) == len(step):
                return step | {j: -sum(step.values())}, j

    def _along(
        self, index: Index, value: fmpz, step: dict[int, int], pivot: int, box: Box
    ) -> tuple[Index, fmpz] | None:
        """Return a lower index in the direction of a step, which is shortened or lengthened."""
        rooms = [
            fmpq((box.high if s > 0 else box.low)[i] - index[i], s) for i, s in step.items() if s
        ]
        if not rooms:
            return None
        room = min(rooms)

        def at(share: fmpq) -> tuple[Index, fmpz]:
            moved = [x + _nearest(share * step.get(i, 0)) for i, x in enumerate(index)]
            found = into(box, moved, pivot)
            return found, self.P(*found)

        share, cut = min(room, fmpq(1)), 2
        while (best := at(share))[1] >= value:
            if best[0] == index:
                return None
            share, cut = share / cut, 2 * cut
        # Newton's step covers only a fixed part of the way to a flat minimum.
        while self.degree > 2 and share < room:
            share = min(room, share + (share / 4).floor() + 1 if share >= 1 else 2 * share)
            if (further := at(share))[1] >= best[1]:
                break
            best = further
        return best


def outlast(c: Coefficients, index: Index) -> Iterator[tuple[Index, bool]]:
    """Follow the dip at a negative index, yielding each bottom and whether it is negative.

    It ends when the highest negative one lies a degree below one that is not.
    """

    def depth(degree: int, value: fmpz) -> tuple[int, fmpq]:
        # About the degree times the coefficient, which is nearly linear in the degree.
        return degree, fmpq(value, perm(degree, c.degree - 1))

    low, high, growth = sum(index), None, 8
    depths, widths = [depth(low, c.P(*index))], []
    while high is None or high - low > 1:
        if high is None:
            degree, growth = low * growth, growth**2
        else:
            widths.append(high - low)
            stalled = len(widths) > 3 and 2 * widths[-1] > widths[-4]
            guess = _secant(depths)
            if stalled or guess is None or not low - 1 <= guess <= high:
                guess = isqrt(low * high)
            degree = min(max(guess, low + 1), high - 1)
        bottom, value = c.descend(_scaled(c, index, degree), Box.whole(c.dim, degree))
        depths.append(depth(degree, value))
        if value < 0:
            low, index = degree, bottom
        else:
            high = degree
        yield bottom, value < 0


def _scaled(c: Coefficients, index: Index, degree: int) -> Index:
    """Return where a dip should lie at a higher degree. Near a face, its small entries may stay."""
    starts = []
    for least in sorted(set(index)):
        growing = sum(a for a in index if a >= least)
        total = degree - sum(index) + growing
        moved = [a * total // growing if a >= least else a for a in index]
        starts.append(into(Box.whole(c.dim, degree), moved, index.index(max(index))))
    return min(starts, key=lambda start: c.P(*start))


def _secant(depths: list[tuple[int, fmpq]]) -> int | None:
    """Return the degree at which the line through the last two depths reaches zero."""
    (first, at_first), (second, at_second) = depths[-2:]
    if at_first == at_second:
        return None
    return first + int((at_first * (second - first) / (at_first - at_second)).floor())


def freest(index: Index, box: Box, slopes: list[fmpz] | None = None) -> int:
    """Return the entry that has most room both ways, to make up the sum."""
    ends = zip(box.low, index, box.high, strict=True)
    rooms = [(min(x - a, b - x), x - a, x) for a, x, b in ends]
    if slopes and max(rooms)[0] == 0 and (above := [i for i, r in enumerate(rooms) if r[1]]):
        # At a corner, the way down takes from the steepest entry that can give.
        return max(above, key=slopes.__getitem__)
    return rooms.index(max(rooms))


def into(box: Box, index: Sequence[int], first: int = 0) -> Index:
    """Return an index of the box near any list of whole numbers, changing entry `first` most."""
    moved = [min(max(x, a), b) for a, x, b in zip(box.low, index, box.high, strict=True)]
    for i in (first, *range(len(moved))):
        if not (missing := box.degree - sum(moved)):
            break
        moved[i] = min(max(moved[i] + missing, box.low[i]), box.high[i])
    return tuple(moved)


def _newton(rows: list[list[fmpq]], widths: list[int]) -> list[int]:
    """Return a whole step downhill, from the rows of the Hessian with the gradient last."""
    size = len(rows)
    for i, row in enumerate(rows):
        # Where P bends down or hardly at all, the step is as long as the box is wide.
        row[i] = max(abs(row[i]), abs(row[-1]) / (2 * widths[i]), fmpq(1, 2 * widths[i]))
        for k in range(i + 1, size):
            share = row[k] / row[i]
            for j in range(k, size + 1):
                rows[k][j] -= share * row[j]
    # Each entry is rounded before the next is solved for, which keeps the step in a valley.
    step = [0] * size
    for i in reversed(range(size)):
        pull = sum((rows[i][j] * step[j] for j in range(i + 1, size)), rows[i][-1])
        step[i] = _nearest(-pull / rows[i][i])
    return step


def _nearest(x: fmpq) -> int:
    return int((x + _HALF).floor())
