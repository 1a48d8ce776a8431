"""Searches a grid for values of C, in balls, that certainly break an inequality."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from flint import arb

from polypick.algebra.algebraic import to_arb
from polypick.algebra.enclosure import Enclosure
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.square import Point
from polypick.errors import InputError
from polypick.models.transform.verdicts import CopulaWitness, shown
from polypick.precision import ball_bits

_BITS = 128
_MOST_OPERATIONS = 900_000
_NEAR_EDGE = Fraction(1, 10**12)
_EDGE_NODES = [Fraction(1, 10**k) for k in (2, 3, 4, 6, 9)]
_CORNER_SIDE = Fraction(24, 10**7)
EDGE_DIGITS = (16, 64, 256)


class _Stencil(NamedTuple):
    """An inequality among neighbouring values: `room` must not be negative."""

    along_u: int
    along_v: int
    room: Callable[[Sequence[Any], Sequence[Any], Sequence[Any]], Any]
    sentence: str


_STENCILS = {
    "mass": _Stencil(
        2,
        2,
        lambda u, v, c: c[0] - c[1] - c[2] + c[3],
        "the rectangle [{u[0]}, {u[1]}] × [{v[0]}, {v[1]}] has a negative mass m {room}",
    ),
    "pqd": _Stencil(1, 1, lambda u, v, c: c[0] - u[0] * v[0], "at ({u[0]}, {v[0]}), C − uv {room}"),
    "ltd": _Stencil(
        2,
        1,
        lambda u, v, c: c[0] / u[0] - c[1] / u[1],
        "at {y} = {v[0]}, C/{x} rises from {x} = {u[0]} to {u[1]}",
    ),
    "rti": _Stencil(
        2,
        1,
        lambda u, v, c: (v[0] - c[0]) / (1 - u[0]) - (v[0] - c[1]) / (1 - u[1]),
        "at {y} = {v[0]}, ({y} − C)/(1 − {x}) rises from {x} = {u[0]} to {u[1]}",
    ),
    "si": _Stencil(
        3,
        1,
        lambda u, v, c: (c[1] - c[0]) / (u[1] - u[0]) - (c[2] - c[1]) / (u[2] - u[1]),
        "at {y} = {v[0]}, C is not concave across {x} = {u[0]}, {u[1]}, {u[2]}",
    ),
}


class Grid:
    """The values of one formula at rational points, each computed once."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._values: dict[Point, arb] = {}
        cells = next((n for n in (48, 24) if (n + 10) ** 2 * program.size < _MOST_OPERATIONS), 6)
        near_edges = [*_EDGE_NODES, *(1 - x for x in _EDGE_NODES)][:: 1 if cells > 6 else 5]
        self._coarse, self._even = ([Fraction(k, n) for k in range(1, n)] for n in (6, cells))
        self.nodes = sorted({*near_edges, *self._even})

    @property
    def description(self) -> str:
        """What a search without a find has shown."""
        return f"no failure on a grid of {len(self.nodes)} × {len(self.nodes)} points"

    def _value(self, point: Point, bits: int = _BITS) -> arb:
        value = self._values.get(point) if bits == _BITS else None
        if value is None:
            value = self._program.at(point, bits)
            if not value.is_finite():
                raise InputError(
                    f"the formula has no real value that can be computed at u = {point[0]}, "
                    f"v = {point[1]}; a copula needs one everywhere in the unit square"
                )
            self._values[point] = value
        return value

    def _reported(self, point: Point, value: arb, digits: int = 40) -> Fraction | Enclosure:
        rational = self._program.rational(*point)
        return Enclosure.from_arb(value).rounded(digits) if rational is None else rational

    def margin_failure(self, bits: int = _BITS) -> CopulaWitness | None:
        """Return a point on an edge, or next to it, where C has a value that no copula has."""
        nodes = [Fraction(1, 2), *self._coarse, *(self.nodes if bits == _BITS else ())]
        for edge, order in product((Fraction(1), Fraction(0)), (1, -1)):
            on_edge = self._program.at((Fraction(1, 2), edge)[::order], _BITS).is_finite()
            # Where the formula is undefined, as log(0) is, the Fréchet bounds stand in next to it.
            y = edge if on_edge else abs(edge - _NEAR_EDGE)
            for x in nodes:
                point = (x, y) if order == 1 else (y, x)
                value = self._program.at(point, bits) if on_edge else self._value(point)
                if found := self._out_of_bounds(point, value):
                    return found
        return None

    def edge_failure(self) -> CopulaWitness | None:
        """Return a point far nearer to an edge than the grid, where C breaks a Fréchet bound."""
        for digits, edge in product(EDGE_DIGITS, (0, 1)):
            x, half = abs(edge - Fraction(1, 10**digits)), Fraction(1, 2)
            for point in ((x, half), (half, x), (x, x)):
                if found := self._out_of_bounds(point, self._program.at(point, _BITS + 7 * digits)):
                    return found
        return None

    def _out_of_bounds(self, point: Point, value: arb) -> CopulaWitness | None:
        if not value.is_finite():
            return None
        low, high = max(point[0] + point[1] - 1, Fraction(0)), min(point)
        with ball_bits(value.bits() + 4 * low.denominator.bit_length() + _BITS):
            excess = value - to_arb(high) if value > to_arb(high) else value - to_arb(low)
            if not (value > to_arb(high) or excess < 0):
                return None
        bound = high if excess > 0 else low
        found = self._reported(point, value, 40 + _leading_zeros(excess))
        u, v, limit = map(_near_edge_text, (*point, bound))
        if low == high and abs(excess) > 1e-9:
            sentence = f"C({u}, {v}) {_short(found)}, but it must be {limit}"
        else:
            side = "above" if excess > 0 else "below"
            sentence = f"C({u}, {v}) is {side} its bound {limit}, by {abs(excess).str(3)}"
        return CopulaWitness("margin", (point,), (found,), sentence)

    def failure(self, name: str, transposed: bool = False) -> CopulaWitness | None:
        """Return a failure of the named inequality on the grid, at simple points if it can."""
        for nodes in (self._coarse, self._even, self.nodes):
            if found := self._search(name, transposed, nodes, nodes, _BITS):
                return found
        return None

    def corner_failure(self) -> CopulaWitness | None:
        """Return a rectangle of negative mass on a fine grid at (1, 1), or at (0, 0)."""
        for corner in (1, 0):
            nodes = sorted(abs(corner - x * _CORNER_SIDE) for x in self._even[1::2])
            if found := self._search("mass", False, nodes, nodes, _BITS):
                return found
        return None

    def failure_near(self, name: str, transposed: bool, point: Point) -> CopulaWitness | None:
        """Return a failure on ever smaller grids around a point."""
        for digits in (2, 3, 4, 6, 9, 14, 20, 40, 80, 160):
            step = Fraction(1, 10**digits)
            us, vs = (
                [x for k in range(-3, 4) if 0 < (x := (round(centre / step) + k) * step) < 1]
                for centre in point
            )
            if found := self._search(name, transposed, us, vs, _BITS + 40 * digits):
                return found
        return None

    def _search(
        self, name: str, transposed: bool, us: list[Fraction], vs: list[Fraction], bits: int
    ) -> CopulaWitness | None:
        stencil = _STENCILS[name]
        points = [[(v, u) if transposed else (u, v) for v in vs] for u in us]
        table = [[self._value(point, bits) for point in row] for row in points]
        with ball_bits(bits + 32):
            u_balls, v_balls = list(map(to_arb, us)), list(map(to_arb, vs))
            for i, j in product(_windows(us, stencil.along_u), _windows(vs, stencil.along_v)):
                values = [value for row in table[i] for value in row[j]]
                if (room := stencil.room(u_balls[i], v_balls[j], values)) < 0:
                    corners = tuple(point for row in points[i] for point in row[j])
                    found = tuple(map(self._reported, corners, values))
                    is_exact = all(isinstance(x, Fraction) for x in found)
                    room = (
                        stencil.room(us[i], vs[j], found) if is_exact else Enclosure.from_arb(room)
                    )
                    x, y = "vu" if transposed else "uv"
                    sentence = stencil.sentence.format(
                        u=us[i], v=vs[j], x=x, y=y, room=_short(room)
                    )
                    return CopulaWitness(name, corners, found, sentence)
        return None


def _windows(nodes: list[Fraction], width: int) -> Iterator[slice]:
    return (slice(start, start + width) for start in range(len(nodes) - width + 1))


def _leading_zeros(value: arb) -> int:
    mantissa, exponent = value.mid().man_exp()
    return min(max(0, -int(exponent) - mantissa.bit_length()) // 3, 20_000)


def _near_edge_text(x: Fraction) -> str:
    for digits in EDGE_DIGITS:
        for whole in (0, Fraction(1, 2), 1):
            if (steps := (x - whole) * 10**digits) in (1, -1, -2):
                return f"1e-{digits}" if steps > 0 else f"{whole} − {-steps}e-{digits}"
    return str(x)


def _short(value: Fraction | Enclosure) -> str:
    if isinstance(value, Fraction) and value.denominator + abs(value.numerator) > 10**30:
        value = Enclosure(value, value)
    return shown(value.rounded(10) if isinstance(value, Enclosure) else value)
