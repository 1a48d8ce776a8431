"""The full model as the optimiser sees it: every h ≥ 0 (Guillotte and Perron 2016, (6.1)).

The search is in h, where the set is convex, and not in θ, where it has false maxima. The
coordinates are Chebyshev coefficients: Bernstein ones can be of order 2^m for a bounded h.
With 2t − 1 = cos φ, h is the cosine series Σ cⱼ cos jφ.
"""

from math import comb

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly
from numpy.polynomial import chebyshev, legendre
from scipy.linalg import lapack

from polypick.algebra.bernstein import Bernstein
from polypick.arrays import Floats
from polypick.errors import NotPickandsError
from polypick.models.pickands import PolynomialPickands
from polypick.numerics.newton import Boundary, Constraints


class FullModel:
    """All polynomial Pickands functions up to one degree, from 4 up."""

    def __init__(self, degree: int) -> None:
        self.degree = degree
        self.size = degree - 1
        self.orders = np.arange(self.size, dtype=float)
        units = np.eye(self.size)
        plain = np.vstack([units, np.zeros(self.size)])
        times_cosine = np.array([_times_cosine(unit) for unit in units]).T
        self._integrals = np.array(
            [
                chebyshev.chebint(plain + times_cosine, lbnd=-1).T / 4,
                chebyshev.chebint(times_cosine - plain, lbnd=1).T / 4,
            ]
        )
        at_0, at_1 = chebyshev.chebvander(np.array([-1.0, 1.0]), degree)
        self.moments = np.array([self._integrals[1] @ at_0, self._integrals[0] @ at_1])
        grid = self.values_at(np.linspace(0, np.pi, 6 * self.size))
        self.fixed_rows = np.vstack([-self.moments, grid])
        self.tau2_bound = _greatest_tau2(degree)
        self._derivative = chebyshev.chebder(units)
        self._colleague = chebyshev.chebcompanion(units[-2])
        self.shifted = [fmpz_poly.chebyshev_t(j)(fmpz_poly([-1, 2])) for j in range(self.size)]
        nodes = chebyshev.chebpts1(self.size)
        t, m, k = (1 + nodes[:, None]) / 2, self.size - 1, np.arange(self.size)
        bumps = [float((m + 1) * comb(m, j)) for j in range(m + 1)] * t**k * (1 - t) ** (m - k)
        self.from_submodel = np.linalg.solve(chebyshev.chebvander(nodes, m), bumps)
        """The matrix that takes the submodel's coordinates to these."""
        self.centre = 1.4 * units[0]
        """A member with middling dependence, well inside the model."""

    def design(self, t: Floats, one_minus_t: Floats) -> Floats:
        """Return 1 − a, 1 − b and t(1 − t)h for each Chebyshev polynomial."""
        basis = chebyshev.chebvander(t - one_minus_t, self.degree).T
        design = np.empty((3, self.size, len(t)))
        design[:2] = self._integrals @ basis
        design[2] = basis[: self.size] * (t * one_minus_t)
        return design

    def values_at(self, angles: Floats) -> Floats:
        """Return the rows that evaluate h at the given φ."""
        return np.cos(angles[:, None] * self.orders)

    def turning_angles(self, point: Floats) -> Floats:
        """Return the φ in (0, π) where h′ vanishes."""
        slope = self._derivative @ point
        size = np.abs(slope)
        if size[-1] > 1e-13 * size.max():
            matrix = self._colleague.copy()
            last = slope[:-1] / (2 * slope[-1])
            last[0] *= np.sqrt(2) if len(last) > 1 else 2
            matrix[:, -1] -= last
            real, imaginary, *_ = lapack.dgeev(matrix[::-1, ::-1], compute_vl=0, compute_vr=0)
        else:
            roots = chebyshev.chebroots(chebyshev.chebtrim(slope, 1e-13 * size.max()))
            real, imaginary = roots.real, roots.imag
        return np.arccos(real[(imaginary == 0) & (np.abs(real) < 1)])

    def lowest_angles(self, point: Floats) -> Floats:
        """Return the φ in (0, π) where h has a local minimum."""
        angles = self.turning_angles(point)
        return angles[self.values_at(angles) @ (point * self.orders**2) < 0]

    def boundary(self) -> Boundary:
        """Return a fresh set of cutting planes for one ascent."""
        return _Cuts(self)

    def rounded(self, point: Floats, places: int) -> tuple[PolynomialPickands, Floats]:
        """Return a member next to `point` with rational coefficients, and its coordinates.

        h is lifted until the exact check passes, and shrunk until neither end is too steep.
        """
        one = 10**places
        lowest = (self.values_at(np.r_[0, np.pi, self.turning_angles(point)]) @ point).min()
        margin = 2e-16 * np.abs(point).sum() + self.size / one
        while True:
            series = [round(c * one) for c in point.tolist()]
            series[0] += round(max(margin - lowest, 0) * one)
            h = sum((c * T for c, T in zip(series, self.shifted, strict=True)), fmpz_poly())
            bent = fmpq_poly(h, one).integral().integral()
            sag = bent - bent(1) * fmpq_poly([0, 1])
            steepest = max(-sag[1], sag.derivative()(1), fmpq(1))
            shrink = fmpq((one / steepest).floor(), one)
            try:
                A = PolynomialPickands(Bernstein.from_flint(1 + shrink * sag, self.degree))
            except NotPickandsError:
                margin *= 4
            else:
                return A, np.array([c / one for c in series]) * float(shrink)


def _greatest_tau2(degree: int) -> float:
    """Return the full model's counterpart of the bound on τ₂ in Proposition 5.2.

    τ₂ = 1 − E(2W − 1)² for the best spectral density. By Gauss–Lobatto quadrature, that mean is
    least at the square of the smallest positive zero of a Legendre polynomial or its derivative.
    """
    half = degree // 2
    series = np.eye(half + 2)[-1]
    roots = legendre.legroots(legendre.legder(series) if half % 2 == 0 else series)
    return float(1 - np.abs(roots).min() ** 2)


def _times_cosine(series: Floats) -> Floats:
    product = chebyshev.chebmulx(series)
    return np.pad(product, (0, len(series) + 1 - len(product)))


class _Cuts:
    """h ≥ 0 on a grid, at the present minima of h, and wherever it was binding last."""

    def __init__(self, model: FullModel) -> None:
        self._model = model
        self._rows = model.fixed_rows

    def __call__(self, point: Floats, multipliers: Floats | None) -> Constraints:
        model, fixed = self._model, len(self._model.fixed_rows)
        angles = model.turning_angles(point)
        cuts = model.values_at(angles)
        bends = cuts @ (point * -(model.orders**2))
        minima = bends > 0
        angles, cuts, bends = angles[minima], cuts[minima], bends[minima]
        parts, binding, curvature, debt = [model.fixed_rows, cuts], None, None, 0.0
        if multipliers is not None:
            active = multipliers > 0
            binding = self._rows[active]
            parts.append(self._rows[fixed:][active[fixed:]])
            if len(angles):
                cosines = self._rows[2:, 1][active[2:]]
                loads = multipliers[2:][active[2:]]
                distance = np.abs(np.arccos(cosines)[:, None] - angles)
                nearest = distance.argmin(axis=1)
                close = (distance.min(axis=1) < 1 / model.size) & (np.abs(cosines) < 1)
                load = np.bincount(nearest, loads * close, len(angles))
                turn = np.sin(angles[:, None] * model.orders) * model.orders
                curvature = (turn.T * (load / bends)) @ turn
                debt = max(-(cuts @ point).min(), 0) * loads.sum()
        self._rows = np.concatenate(parts)
        offsets = np.zeros(len(self._rows))
        offsets[:2] = 1
        return Constraints(self._rows, offsets, binding, curvature, debt)
