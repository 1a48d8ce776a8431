"""A cylindrical decomposition of the parameters' space, by Lazard's projection and lifting.

It rests on the theorem of McCallum, Parusiński and Paunescu (2019, Theorem 5.1), which also holds
where a polynomial vanishes on a whole line. As Brown and McCallum (2020) show, a polynomial that
never does so needs no trailing coefficient.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from polypick import limits, progress
from polypick.certificates.check.cells.points import Point, Poly, coefficients, level


class Factored(NamedTuple):
    """A polynomial as the sign of a constant, and the numbers and powers of its factors."""

    unit: int
    powers: list[tuple[int, int]]


@dataclass(eq=False)
class Cell:
    """A cell, with a point in it, its place in each stack, and the signs of the factors so far."""

    point: Point
    place: tuple[int, ...]
    signs: dict[int, int]
    cut_by: int | None = None
    """The first factor of which the cell is a zero in its stack; None for an interval."""

    def sign(self, p: Factored) -> int | None:
        """Return the sign of p on the cylinder above, or None if a later variable may change it."""
        known = [self.signs[i] ** n for i, n in p.powers if i in self.signs]
        sign = p.unit * prod(known)
        return sign if sign == 0 or len(known) == len(p.powers) else None


class Watch:
    """What is told of each step, and may raise to stop the work. This one never does."""

    def __call__(self) -> None:
        """Note that a step is over."""

    def run(self, bits: int, p: Poly, method: str, *arguments: object) -> Any:
        """Take a step that cannot be split, on about so many bits: a method of p."""
        return getattr(p, method)(*arguments)


class Decomposition:
    """Irreducible polynomials, and the cells on which each keeps its sign.

    The first variables are the algebraic constants, whose values are `origin`. The `count`
    parameters follow.
    """

    def __init__(self, origin: Point, count: int, tick: Watch) -> None:
        self.origin, self.size, self.tick = origin, origin.size + count, tick
        self.factors: list[Poly] = []
        self._numbers: dict[str, int] = {}
        self._levels: list[list[int]] = [[] for _ in range(self.size)]
        self._projected: set[tuple[int, int]] = set()

    def add(self, p: Poly) -> Factored:
        """Make p keep its sign on each cell."""
        self.tick()
        unit, factors = self.tick.run(len(p) * _height(p), p, "factor")
        for f, _ in factors:
            if self._numbers.setdefault(str(f), len(self.factors)) == len(self.factors):
                self._levels[level(f)].append(len(self.factors))
                self.factors.append(f)
        return Factored((unit > 0) - (unit < 0), [(self._numbers[str(f)], n) for f, n in factors])

    def eliminate(self, f: Poly, g: Poly, k: int) -> None:
        """Add the resultant of two polynomials in variable k, or the discriminant of one."""
        pairs = zip(f.degrees()[:k], g.degrees()[:k], strict=True)
        m, n = int(f.degrees()[k]), int(g.degrees()[k])
        degrees = [m * int(j) + n * int(i) for i, j in pairs]
        if f is not g or m > 1:
            what = "polynomial that bounds the region"
            limits.require_within(
                f"the degree of a {what}", max(degrees), limits.DISCRIMINANT_DEGREE
            )
            terms = prod(d + 1 for d in degrees)
            limits.require_within(f"the number of terms of a {what}", terms, limits.REGION_TERMS)
            step = ("discriminant", k) if f is g else ("resultant", g, k)
            self.add(self.tick.run(terms * (m * _height(g) + n * _height(f)), f, *step))

    def cells(self, is_settled: Callable[[Cell], bool]) -> Iterator[list[Cell]]:
        """Yield the stacks of the last parameter, and singly each lower cell that is settled."""
        yield from self._above(self.base(), is_settled)

    def base(self) -> Cell:
        """Complete the projection, and return the cell above which the first stack stands."""
        self._project()
        constants = (i for numbers in self._levels[: self.origin.size] for i in numbers)
        return Cell(self.origin, (), {i: self.origin.sign(self.factors[i]) for i in constants})

    def _project(self) -> None:
        for k in range(self.size - 1, self.origin.size, -1):
            numbers = self._levels[k]
            pairs = {*zip(numbers, numbers, strict=True), *combinations(numbers, 2)}
            for i, j in progress.counted(sorted(pairs - self._projected), "resultants"):
                if i == j:
                    power = [a for a in coefficients(self.factors[i], k) if not a.is_zero()]
                    self.add(power[-1])
                    # Coprime coefficients in one variable have no common zero.
                    if k > 1 and not any(a.is_constant() for a in power):
                        self.add(power[0])
                self.eliminate(self.factors[i], self.factors[j], k)
            self._projected |= pairs

    def _above(self, cell: Cell, is_settled: Callable[[Cell], bool]) -> Iterator[list[Cell]]:
        if is_settled(cell):
            yield [cell]
        elif cell.point.size == self.size - 1:
            yield self.stack(cell)
        else:
            stack = self.stack(cell)
            cells: Iterable[Cell] = stack if cell.place else progress.counted(stack, "cylinders")
            for each in cells:
                yield from self._above(each, is_settled)

    def stack(self, cell: Cell) -> list[Cell]:
        """Return the cells above a cell, in rising order."""
        base, numbers = cell.point, self._levels[cell.point.size]
        here, cutting = [], []
        for i in numbers:
            self.tick()
            here.append(base.trimmed(self.factors[i]))
            cutting.append(_residue(self.factors[i], base) if here[-1].is_zero() else here[-1])
        cells, signs, changed = [], dict(cell.signs), set(range(len(numbers)))
        for place, (point, zeros) in enumerate(base.stack(cutting, self.tick)):
            for j in changed | zeros:
                signs[numbers[j]] = 0 if j in zeros else point.sign(here[j])
            cut_by = numbers[min(zeros)] if zeros else None
            cells.append(Cell(point, (*cell.place, place), dict(signs), cut_by))
            changed = zeros
        return cells


def _height(p: Poly) -> int:
    return max((c.height_bits() for c in p.coeffs()), default=0)


def _residue(p: Poly, point: Point) -> Poly:
    """Return Lazard's evaluation of p: in each coordinate, its first derivative that is not 0."""
    for k, start in enumerate(point.path):
        while start.vanishes(p):
            p = p.derivative(k)
    return point.trimmed(p)
