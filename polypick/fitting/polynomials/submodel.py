"""The submodel as the optimiser sees it: the polytope of Guillotte and Perron (2016, (6.2)).

The coordinates are the masses pⱼ = c(j, m; h)/(m + 1), which sit at wⱼ = (j + 1)/(m + 2).
"""

from fractions import Fraction
from itertools import accumulate, combinations
from math import comb

import numpy as np

from polypick.algebra.bernstein import Bernstein
from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.decide.bounds import dependence_bounds
from polypick.models.pickands import PolynomialPickands
from polypick.numerics.newton import Boundary, Constraints

_MOST_PLACES = 9
_CORNER_DENOMINATOR = 720_720  # a multiple of 1, ..., 16


class Submodel:
    """The Bernstein approximations of one degree."""

    def __init__(self, degree: int) -> None:
        self.degree = degree
        self.size = degree - 1
        self.positions = w = np.arange(1, degree) / degree
        self.moments = np.array([1 - w, w])
        """The rows that give −A′(0) and A′(1), neither of which may pass 1."""
        self._rows = np.vstack([np.eye(self.size), -self.moments])
        self._offsets = np.r_[np.zeros(self.size), 1, 1]
        self._powers = k = np.arange(degree + 1)[:, None]
        binomials = np.array([float(comb(degree, j)) for j in range(degree + 1)])
        j, w = k[1:-1], w[:, None]
        self.from_monomials = binomials * np.array(
            [w * (j < k.T), (1 - w) * (j > k.T), degree * w * (1 - w) * (j == k.T)]
        )
        self.tau2_bound = float(dependence_bounds(degree).tau2)

    def design(self, t: Floats, one_minus_t: Floats) -> Floats:
        """Return 1 − a, 1 − b and t(1 − t)h for each unit mass."""
        k = self._powers
        return self.from_monomials @ np.exp(k * np.log(t) + k[::-1] * np.log(one_minus_t))

    def boundary(self) -> Boundary:
        """Return the faces of the polytope."""

        def faces(point: Floats, multipliers: Floats | None) -> Constraints:
            binding = None if multipliers is None else self._rows[multipliers > 0]
            return Constraints(self._rows, self._offsets, binding)

        return faces

    @cached_property
    def centre(self) -> Floats:
        """A member with middling dependence, well inside the polytope."""
        return np.full(self.size, 1.4 / self.size)

    @cached_property
    def corners(self) -> Floats:
        """Points just inside the vertices (Theorem 4.3); at a high degree, a spread of them."""
        spread = np.unique(np.rint(np.linspace(0, self.size - 1, min(self.size, _MOST_PLACES))))
        places, w, units = spread.astype(int), self.positions, np.eye(self.size)
        single = [units[j] / max(w[j], 1 - w[j]) for j in places]
        double = [
            ((2 * w[j] - 1) * units[i] + (1 - 2 * w[i]) * units[j]) / (w[j] - w[i])
            for i, j in combinations(places, 2)
            if w[i] < 0.5 < w[j]
        ]
        return 0.999 * np.array([np.zeros(self.size), *single, *double]) + 0.001 * self.centre

    def rounded(self, point: Floats, places: int) -> tuple[PolynomialPickands, Floats]:
        """Return a member next to `point` with rational coefficients, and its coordinates.

        The masses are rounded down in integers, so the result cannot leave the polytope.
        """
        n = self.degree
        # Corners of the polytope have small denominators, and users expect to see them.
        simple = point * _CORNER_DENOMINATOR
        at_corner = np.abs(simple - np.rint(simple)).max() < 1e-14 * _CORNER_DENOMINATOR
        one = _CORNER_DENOMINATOR if at_corner else 10**places
        masses = [max(round(mass * one), 0) if mass > 1e-14 else 0 for mass in point.tolist()]
        steepest = max(_moment(masses), _moment(masses[::-1]))
        if steepest > n * one:
            masses = [mass * n * one // steepest for mass in masses]
        slopes = accumulate((n * mass for mass in masses), initial=-_moment(masses[::-1]))
        scale = n * n * one
        A = Bernstein(Fraction(c, scale) for c in accumulate(slopes, initial=scale))
        return PolynomialPickands(A), np.array([mass / one for mass in masses])


def elevated(inner: Floats) -> Floats:
    """Return the inner masses, along the last axis, of the same polynomials at the next degree."""
    j, edge = np.arange(inner.shape[-1] + 1), np.zeros((*inner.shape[:-1], 1))
    return (j * np.append(edge, inner, -1) + j[::-1] * np.append(inner, edge, -1)) / len(j)


def _moment(masses: list[int]) -> int:
    return sum(k * mass for k, mass in enumerate(masses, 1))
