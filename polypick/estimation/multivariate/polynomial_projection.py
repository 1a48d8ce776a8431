"""Least-squares projections of a pilot estimate on polynomials, in any dimension."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import ceil, comb

import numpy as np
from numpy.typing import ArrayLike

from polypick.algebra.numbers import whole_number
from polypick.algebra.simplex import SimplexPolynomial, multi_indices, multinomial
from polypick.arrays import Floats
from polypick.decide.simplex.constraints import marcon_constraints, vertex_positions
from polypick.errors import InputError, LimitError, UndecidedError
from polypick.estimation.least_squares import masses_within
from polypick.estimation.multivariate.mixture import Mixture
from polypick.limits import (
    FIT_DEGREE,
    MARCON_CONSTRAINTS,
    PROJECTION_COEFFICIENTS,
    SIMPLEX_VARIABLES,
    require_within,
)

_LEAST_STEPS = {3: 32, 4: 16, 5: 8, 6: 6}
_MOST_POINTS = 12_500
_BLOCK_NUMBERS = 1_000_000
_PILOT_UNIT = 2**32
_COEFFICIENT_UNIT = 10**14
_SOLVER_ERROR = 1e-6
_LEAST_GAP = 1e-15
# This leaves A within about 10⁻⁴, where another seed moves the limits by 10⁻³.
_RESAMPLE_GAP = 1e-8


class PolynomialProjector(ABC):
    """The set-up of a projection, which every sample of one dimension can share."""

    points: Floats
    """Where the pilot is wanted, as rows of weights."""

    def __init__(self, dim: int, degree: int, shift: float) -> None:
        self.dim, self.degree = dim, degree
        indices = multi_indices(dim, degree)
        self._indices = np.array(indices)
        self._multinomials = np.array([float(multinomial(index)) for index in indices])
        steps = _grid_steps(dim, degree)
        self._grid = np.array(multi_indices(dim, steps))
        self.points = (self._grid + shift) / (steps + dim * shift)
        self.points.flags.writeable = False

    @abstractmethod
    def project(self, values: ArrayLike) -> SimplexPolynomial:
        """Return the nearest polynomial to the values at `points`; it meets its rules exactly."""

    @abstractmethod
    def project_floats(self, values: ArrayLike) -> Floats:
        """Return the coefficients of `project` as floats, with nothing made exact."""

    def project_resample(self, values: ArrayLike) -> Floats:
        """Return `project_floats`, to no more than the accuracy that a bootstrap needs."""
        return self.project_floats(values)

    def basis(self, points: ArrayLike) -> Floats:
        """Return the Bernstein polynomials, with a row for each point."""
        points = np.asarray(points, dtype=float)
        basis = np.tile(self._multinomials, (len(points), 1))
        step = max(_BLOCK_NUMBERS // len(self._indices), 1)
        for weights, exponents in zip(points.T, self._indices.T, strict=True):
            powers = np.vander(weights, self.degree + 1, increasing=True)
            for start in range(0, len(points), step):
                basis[start : start + step] *= powers[start : start + step].take(exponents, axis=1)
        return basis

    def evaluate(self, coefficients: Floats, points: Floats) -> Floats:
        """Return the values at rows of weights: a row of them for each row of coefficients."""
        step = max(_BLOCK_NUMBERS // len(self._indices), 1)
        blocks = (points[start : start + step] for start in range(0, len(points) or 1, step))
        return np.concatenate([coefficients @ self.basis(block).T for block in blocks], axis=-1)

    def _checked(self, values: ArrayLike) -> Floats:
        values = np.asarray(values, dtype=float)
        if values.shape != (len(self.points),) or not np.isfinite(values).all():
            raise InputError(f"the pilot needs a finite value at each of {len(self.points)} points")
        return values


class _SignProjector(PolynomialProjector):
    """Nonnegative least squares in the masses of a `Mixture`."""

    def __init__(self, dim: int, degree: int) -> None:
        from scipy.linalg import qr

        # Most of a plain lattice lies on the boundary. Half a step inward, it weighs evenly.
        super().__init__(dim, degree, shift=0.5 if dim > 2 else 0)
        self._mixture = Mixture(dim, degree)
        moments = 1 / self._mixture.shapes.T
        self._scales = 1 / moments.sum(axis=0)
        self._moments = moments * self._scales
        self._depths = self._mixture.depths() * self._scales
        design = np.empty((len(self.points), 0))
        if degree >= dim:
            design = self.evaluate(self._depths.T, self.points).T
        self._orthogonal, self._triangle = qr(design, mode="economic", overwrite_a=True)

    def project(self, values: ArrayLike) -> SimplexPolynomial:
        # Rounding hides the last digits, which depend on the order of the pilot's sums.
        values = np.rint(self._checked(values) * _PILOT_UNIT)
        # Solving with the variables in an order that the pilot fixes makes even the rounding
        # errors the same for every order of the columns.
        profiles = [np.bincount(column, values).tolist() for column in self._grid.T]
        order = sorted(range(self.dim), key=profiles.__getitem__)
        falling = np.lexsort(-self._grid[:, order[::-1]].T)
        masses = self._masses(values[falling] / _PILOT_UNIT) * self._scales
        return self._mixture.rounded(masses).permute(np.argsort(order).tolist())

    def project_floats(self, values: ArrayLike) -> Floats:
        return 1 - self._depths @ self._masses(self._checked(values))

    def _masses(self, values: Floats) -> Floats:
        return masses_within(self._triangle, (1 - values) @ self._orthogonal, self._moments)


class _MarconProjector(PolynomialProjector):
    """Marcon's quadratic programme, in the steps from a polynomial strictly inside R1–R3."""

    def __init__(self, dim: int, degree: int) -> None:
        from scipy import sparse

        from polypick.numerics.interior_point import QuadraticProgramme

        super().__init__(dim, degree, shift=0)
        self._constraints = marcon_constraints(dim, degree)
        r1, _, r3 = self._constraints
        size = len(self._indices)
        self._free = np.delete(np.arange(size), vertex_positions(dim, degree))
        # 1 − Σ wⱼ(1 − wⱼ)/4, over all variables but the last, has a diagonal Hessian.
        inner = self._indices[:, :-1]
        self._centre = 1 - (inner * (degree - inner)).sum(axis=1) / (4 * degree * (degree - 1))
        # No row is needed for β ≤ 1: under R1, β is convex along the edges' directions.
        positive = sparse.eye_array(size, format="csr")[self._free]
        rows = sparse.vstack([r1.matrix, r3.matrix, positive], format="csr", dtype=float)
        lower = np.repeat([0, 1 - 1 / degree, 0], [len(r1.lower), len(r3.lower), len(self._free)])
        self._basis = self.basis(self.points)
        gram = self._basis.T @ self._basis
        self._centre_values = self._basis @ self._centre
        self._programme = QuadraticProgramme(
            gram[np.ix_(self._free, self._free)] / len(self.points),
            rows[:, self._free],
            rows @ self._centre - lower,
        )

    def project(self, values: ArrayLike) -> SimplexPolynomial:
        nearest = self.project_floats(values)
        if nearest.min() > 1 - _SOLVER_ERROR:
            # Independence is valid, and a polynomial a rounding error away from it is not.
            return SimplexPolynomial(self.dim, self.degree, [1] * len(nearest))
        step = nearest - self._centre
        for shrinking in (1e-10, 1e-8, 1e-6):
            units = np.rint((self._centre + (1 - shrinking) * step) * _COEFFICIENT_UNIT)
            coefficients = [Fraction(int(n), _COEFFICIENT_UNIT) for n in units]
            polynomial = SimplexPolynomial(self.dim, self.degree, coefficients)
            if self._constraints.holds(polynomial):
                return polynomial
        raise UndecidedError("the projection could not be rounded; try a lower degree")

    def project_floats(self, values: ArrayLike) -> Floats:
        return self._nearest(values, _LEAST_GAP)

    def project_resample(self, values: ArrayLike) -> Floats:
        return self._nearest(values, _RESAMPLE_GAP)

    def _nearest(self, values: ArrayLike, gap: float) -> Floats:
        excess = self._centre_values - self._checked(values)
        gradient = (excess @ self._basis)[self._free] / len(self.points)
        coefficients = self._centre.copy()
        coefficients[self._free] += self._programme.minimise(gradient, gap)
        return coefficients


@lru_cache(maxsize=2, typed=True)
def bernstein_projector(dim: int, degree: int) -> PolynomialProjector:
    """Return the projection on the sign conditions, whose results are true Pickands functions.

    >>> projector = bernstein_projector(3, 3)
    >>> strongest = projector.project(projector.points.max(axis=1))
    >>> round(3 * float(strongest(["1/3"] * 3)), 6)
    1.888889
    """
    return _SignProjector(*_checked_size(dim, degree, "bernstein"))


@lru_cache(maxsize=2, typed=True)
def marcon_projector(dim: int, degree: int) -> PolynomialProjector:
    """Return the projection on R1–R3 of Marcon (2016), whose results need not be valid."""
    dim, degree = _checked_size(dim, degree, "marcon")
    if dim == 2 or degree == 1:
        # Both sets of conditions then describe the same polytope.
        return bernstein_projector(dim, degree)
    return _MarconProjector(dim, degree)


PROJECTORS = {"bernstein": bernstein_projector, "marcon": marcon_projector}


def highest_degree(dim: int, projection: str = "bernstein") -> int:
    """Return the highest degree that a projection accepts in a dimension.

    >>> [highest_degree(dim) for dim in range(2, 8)]
    [200, 98, 29, 16, 11, 8]
    """
    return next(k for k in count(1) if _excess(dim, k + 1, projection))


def _excess(dim: int, degree: int, projection: str) -> str:
    """Return the limit that a size passes, in words, or nothing if it passes none."""
    if comb(degree + dim - 1, dim - 1) > PROJECTION_COEFFICIENTS:
        return f"past the limit of {PROJECTION_COEFFICIENTS:,} for a projection"
    if degree > FIT_DEGREE:
        return f"and is past the limit of {FIT_DEGREE} on the degree"
    rows = comb(degree + dim - 3, dim - 1) * (dim - 1) * 2 ** (dim - 2)
    if projection == "marcon" and rows > MARCON_CONSTRAINTS:
        return f"and its constraints are past the limit of {MARCON_CONSTRAINTS:,}"
    return ""


def _checked_size(dim: int, degree: int, projection: str) -> tuple[int, int]:
    dim, degree = whole_number(dim, "the dimension", 2), whole_number(degree, "the degree", 1)
    require_within("the number of variables", dim, SIMPLEX_VARIABLES)
    if excess := _excess(dim, min(degree, 10**18), projection):
        sizes = degree, comb(min(degree, 10**18) + dim - 1, dim - 1)
        shown = [f"{n:,}" if n < 10**18 else "more than 10^18" for n in sizes]
        raise LimitError(
            f"degree {shown[0]} in {dim} variables has {shown[1]} coefficients, {excess}; a degree "
            f"up to {highest_degree(dim, projection)} would work, or the spectral projection"
        )
    return dim, degree


def _grid_steps(dim: int, degree: int) -> int:
    """Return the number of steps along an edge of the lattice on which the pilot is matched."""
    if dim == 2:
        return 100 * ceil(degree / 25)
    steps = max(_LEAST_STEPS.get(dim, 5), ceil(4 * degree / 3))
    while steps > degree and comb(steps + dim - 1, dim - 1) > _MOST_POINTS:
        steps -= 1
    return steps
