"""The constraints of both models, in the masses pⱼ = c(j, m; h)/(m + 1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_mat, fmpq_poly

from polypick.fitting.precise.balls import bernstein_basis, dot


@dataclass(frozen=True)
class Plane:
    """The constraint offset + row·p ≥ 0, and the name that it has when it is active."""

    name: str
    offset: int
    row: tuple[fmpq, ...]
    mass: int | None = None
    """The index of the mass that it keeps from being negative, if it is of that kind."""

    def slack(self, masses: Sequence[Any]) -> Any:
        return self.offset + dot(self.row, masses)


class Region:
    """A model's planes; the full model also needs h ≥ 0 inside (0, 1), which is `curved`."""

    def __init__(self, degree: int, curved: bool) -> None:
        self.degree, self.size, self.m = degree, degree - 1, degree - 2
        self.curved = curved
        m, size = self.m, self.size
        names = {j: f"c({j}, {m}; h) = 0" for j in range(size)}
        if self.curved:
            names = {0: "h(0) = 0", m: "h(1) = 0"}
        moments = tuple(fmpq(-j, degree) for j in range(1, degree))
        self.slopes = [Plane("A'(0) = -1", 1, moments[::-1]), Plane("A'(1) = 1", 1, moments)]
        self.planes = [
            Plane(name, 0, tuple(fmpq(size * (j == k)) for k in range(size)), j)
            for j, name in names.items()
        ] + self.slopes

    def h(self, masses: Sequence[arb]) -> arb_poly:
        """Return h in powers of t."""
        power, differences = [], list(masses)
        for k in range(self.size):
            power.append(self.size * comb(self.m, k) * differences[0])
            differences = [b - a for a, b in pairwise(differences)]
        return arb_poly(power)

    def rows_at(self, t: arb, order: int) -> list[arb]:
        """Return the row that takes the masses to a derivative of h at t."""
        row = [self.size * value for value in bernstein_basis(self.m - order, t, 1 - t)]
        for degree in range(self.m - order + 1, self.m + 1):
            row = [degree * (a - b) for a, b in pairwise([arb(0), *row, arb(0)])]
        return row

    def minima(self, masses: Sequence[arb]) -> list[tuple[arb, arb]]:
        """Return approximations of t and h(t) at each local minimum inside (0, 1)."""
        if not self.curved:
            return []
        h = self.h(masses)
        slope = h.derivative()
        turns = [t.mid() for t in real_roots([c.mid() for c in slope.coeffs()]) if 0 < t < 1]
        return [(t, h(t).mid()) for t in turns if slope.derivative()(t) > 0]


def real_roots(power: Sequence[arb]) -> list[arb]:
    """Return balls around all real roots of a polynomial whose coefficients have no radius."""
    # python-flint's annotation leaves out the multiplicities.
    roots: list[Any] = fmpq_poly([c.mid().fmpq() for c in power]).numer().complex_roots()
    return [root.real for root, _ in roots if root.imag.contains(0)]


def independent(planes: Sequence[Plane]) -> bool:
    """Return whether the planes' normals are linearly independent."""
    return bool(fmpq_mat([list(plane.row) for plane in planes]).rank() == len(planes))


def vertex(planes: Sequence[Plane]) -> list[fmpq]:
    """Return the point where as many independent planes as there are masses meet."""
    offsets = fmpq_mat([[-plane.offset] for plane in planes])
    return list(fmpq_mat([list(plane.row) for plane in planes]).solve(offsets).entries())
