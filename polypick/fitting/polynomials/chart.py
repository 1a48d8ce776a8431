"""A polynomial model of one degree in coordinates, with exact derivatives in them."""

from functools import lru_cache

import numpy as np
from flint import fmpq_poly
from numpy.polynomial import chebyshev

from polypick.algebra.bernstein import Bernstein
from polypick.arrays import Floats
from polypick.fitting.chart import Chart, Coupling, Quantity
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Space
from polypick.models.censoring import censor
from polypick.models.density import exponent, factors, rise
from polypick.models.exceedance import Sketch
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.numerics.newton import Boundary, Expansion
from polypick.numerics.stencil import Stencil

_ROW_STENCIL = Stencil(np.zeros(2), np.full(2, -np.inf), np.full(2, np.inf))


class PolynomialChart(Chart):
    """The masses of the submodel, or the Chebyshev coefficients of the full model."""

    is_linear = True

    def __init__(self, space: Space) -> None:
        self.size, self._space = space.size, space

    def point_of(self, member: Pickands) -> Floats:
        assert isinstance(member, PolynomialPickands)
        if isinstance(self._space, FullModel):
            nodes = chebyshev.chebpts1(self.size)
            h = member.derivative((1 + nodes) / 2, 2)
            return np.linalg.solve(chebyshev.chebvander(nodes, self.size - 1), h).astype(float)
        return np.array([float(c) for c in member.h.coefficients]) / self.size

    def sketch(self, point: Floats) -> Sketch:
        return Sketch(lambda t, r: point @ _sags(self._space, t.tobytes(), r.tobytes()))

    def quantity(self, name: str) -> Quantity:
        j = int(name.removeprefix("h"))
        if not isinstance(self._space, FullModel):
            return Quantity(
                lambda point: point[j], (), 0, shown=lambda z: z * self.size, straight=[j]
            )
        basis = (Bernstein.from_flint(fmpq_poly(T), self.size - 1) for T in self._space.shifted)
        weights = np.array([float(T.coefficients[j]) for T in basis])
        unit = np.abs(weights).max()
        return Quantity(
            lambda point: weights @ point / unit,
            (),
            shown=lambda z: float(z * unit),
            straight=range(self.size),
        )

    def expansion(self, point: Floats, rows: Floats) -> Expansion | None:
        found = Likelihood(rows, self._space).expansion(point)
        return None if found is None else Expansion(*found)

    @np.errstate(all="ignore")
    def coupling(self, point: Floats, rows: Floats, moves: Floats) -> Coupling | None:
        if (own := self.expansion(point, rows)) is None:
            return None
        stretches = np.exp(_ROW_STENCIL.points @ moves)
        x, y = np.abs(moved := (rows * stretches[:, None]).reshape(-1, 2).T)
        s = x + y
        design = self._space.design(y / s, x / s)
        design[2] /= s
        linear = exponent(x, y, design[0], design[1])
        censor(design, *moved)
        a, b, g = factors(*(point @ design))
        values, scores = point @ linear + np.log(g), linear + rise(a, b, *design) / g
        slopes, bends = _ROW_STENCIL.derivatives(values.reshape(len(stretches), -1))
        by_stretch = scores.reshape(self.size, len(stretches), -1).swapaxes(0, 1)
        crosses = _ROW_STENCIL.derivatives(by_stretch.reshape(len(stretches), -1))[0]
        if not np.isfinite(bends.sum()):
            return None
        return Coupling(own, slopes, bends, crosses.reshape(2, self.size, -1))

    def boundary(self) -> Boundary:
        return self._space.boundary()

    def starts(self) -> list[Floats]:
        return [self._space.centre]


@lru_cache(maxsize=16)
def _sags(space: Space, *points: bytes) -> Floats:
    """Return 1 − A for a unit in each coordinate, at the arrays t and 1 − t."""
    t, r = map(np.frombuffer, points)
    not_a, not_b, _ = space.design(t, r)
    return r * not_a + t * not_b
