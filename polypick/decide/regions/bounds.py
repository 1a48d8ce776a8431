"""A region as cells in which each parameter lies between roots of polynomials in the earlier."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.cells.points import coefficients, level
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import written
from polypick.certificates.export.conditions import polynomial_term


class Root(NamedTuple):
    """The `rank`-th smallest real root of the factor with this number; it may be a closed end."""

    number: int
    rank: int
    is_closed: bool


class Span(NamedTuple):
    """One parameter between two roots, or unbounded, and the shape that the later ones have."""

    low: Root | None
    high: Root | None
    above: Shape


Shape: TypeAlias = bool | tuple[Span, ...]


class Cells(NamedTuple):
    """The text of each cell, and that of each polynomial to which they refer by name."""

    bounds: tuple[str, ...]
    polynomials: tuple[tuple[str, str], ...]


class _Cylinder:
    """All that lies above one cell, and its `shape`, in which like neighbours are merged."""

    def __init__(self, cells: Sequence[tuple[Cell, bool]], depth: int, space: Space) -> None:
        self.signs, self.places = cells[0][0].signs, dict[tuple[int, int], int]()
        self.stack: list[_Cylinder] = []
        self.shape: Shape = cells[0][1]
        if len(cells[0][0].place) == depth:
            return
        groups = groupby(cells, lambda x: x[0].place[depth])
        self.stack = [_Cylinder(list(group), depth + 1, space) for _, group in groups]
        factors, k = space.decomposition.factors, space.origin.size + depth
        own = [i for i, sign in self.stack[0].signs.items() if sign and level(factors[i]) == k]
        for i in sorted(own, key=lambda i: (factors[i].degrees()[k], len(factors[i]))):
            zeros = [place for place, x in enumerate(self.stack) if x.signs[i] == 0]
            self.places |= {(i, rank): place for rank, place in enumerate(zeros, 1)}
        spans = tuple(self._spans())
        self.shape = spans[0].above if spans == (Span(None, None, True),) else spans or False

    def _spans(self) -> Iterator[Span]:
        start, stack = 0, self.stack
        while start < len(stack):
            # The shape over an open interval often serves at its ends, and beyond them.
            options = [x.shape for x in stack[start : start + 2]]
            stop, shape = max(((self._reach(start, x), x) for x in options), key=lambda x: x[0])
            if shape:
                yield Span(self._end(start, -1), self._end(stop - 1, 1), shape)
            start = stop

    def _reach(self, start: int, shape: Shape) -> int:
        size = len(self.stack)
        return next((i for i in range(start, size) if not self.stack[i].has(shape)), size)

    def _end(self, place: int, outwards: int) -> Root | None:
        is_closed = place % 2 == 1
        place += 0 if is_closed else outwards
        if not 0 <= place < len(self.stack):
            return None
        return Root(*{at: root for root, at in reversed(self.places.items())}[place], is_closed)

    def has(self, shape: Shape) -> bool:
        """Return whether a shape, read above this cell, gives exactly its members."""
        if isinstance(shape, bool) or not self.stack:
            return shape == self.shape
        wanted: list[Shape] = [False] * len(self.stack)
        for low, high, above in shape:
            if any(x is not None and x[:2] not in self.places for x in (low, high)):
                return False
            start = 0 if low is None else self.places[low[:2]] + (not low.is_closed)
            stop = len(wanted) if high is None else self.places[high[:2]] + high.is_closed
            if start >= stop or any(wanted[start:stop]):
                return False
            wanted[start:stop] = [above] * (stop - start)
        return all(map(_Cylinder.has, self.stack, wanted))


def bounded_cells(cells: Sequence[tuple[Cell, bool]], space: Space) -> Cells | None:
    """Return the members among the ordered cells; None if a bound is a root of no factor."""
    try:
        shape = _Cylinder(cells, 0, space).shape
    except KeyError:
        return None
    factors, symbols = space.decomposition.factors, space.symbols
    names: dict[int, str] = {}

    def text(root: Root) -> str:
        *lower, lead = coefficients(factors[root.number], level(factors[root.number]))
        if len(lower) == 1 and lead.is_constant():
            return written(polynomial_term(-lower[0] / lead, symbols))
        return f"root({names.setdefault(root.number, f'p{len(names) + 1}')}, {root.rank})"

    def texts(shape: Shape, k: int) -> Iterator[list[str]]:
        if shape is True:
            yield []
        for low, high, above in () if isinstance(shape, bool) else shape:
            own = f"{symbols[k]}"
            if low is not None and low == high:
                own += f" = {text(low)}"
            else:
                own = own if low is None else f"{text(low)} <{'=' * low.is_closed} {own}"
                own = own if high is None else f"{own} <{'=' * high.is_closed} {text(high)}"
            yield from ([own] * bool(low or high) + rest for rest in texts(above, k + 1))

    bounds = tuple(" and ".join(x) or "true" for x in texts(shape, space.origin.size))
    named = ((name, written(polynomial_term(factors[i], symbols))) for i, name in names.items())
    return Cells(bounds, tuple(named))
