"""The polytope of the sign conditions, as the mixtures of its elementary spectral measures.

Let a be a multi-index of degree k with no zero, and Gⱼ independent gamma variables of shape
aⱼ + 1. Then ℓₐ(x) = E maxⱼ xⱼ/Gⱼ is 1/aⱼ at vertex j, and on the simplex it is the polynomial

    1 − Σ B_b(w) / (n(n − 1)),  over the Bernstein polynomials of b ≤ a with degree n ≥ 2.

Its mixed derivative in all the variables is a multiple of Bₐ alone. So A meets the sign conditions
exactly when A = Σₐ mₐℓₐ + Σⱼ vⱼwⱼ, with masses m ≥ 0 and vertex atoms vⱼ = 1 − Σₐ mₐ/aⱼ ≥ 0.
"""

from math import factorial, floor

import numpy as np
from flint import fmpq, fmpq_poly

from polypick.algebra.numbers import to_fraction
from polypick.algebra.simplex import SimplexPolynomial, multi_indices, positions, raised
from polypick.arrays import Array, Floats, Indices

_UNIT = 10**12
_BLOCK_COLUMNS = 128


class Mixture:
    """The linear map from masses to the Bernstein coefficients of A, in floats or exactly."""

    def __init__(self, dim: int, degree: int) -> None:
        self.dim, self.degree = dim, degree
        self._levels = [np.array(multi_indices(dim, n)) for n in range(1, degree + 1)]
        self._raised = [_raised_positions(dim, n) for n in range(1, degree)]
        self._inner = np.flatnonzero(self._levels[-1].all(axis=1))
        self.shapes = self._levels[-1][self._inner]
        """The multi-index a of each mass."""

    def depths(self) -> Floats:
        """Return the matrix that takes masses to the Bernstein coefficients of 1 − A."""
        size = len(self.shapes)
        matrix = np.empty((len(self._levels[-1]), size))
        for start in range(0, size, _BLOCK_COLUMNS):
            units = np.eye(size, min(_BLOCK_COLUMNS, size - start), -start)
            matrix[:, start : start + _BLOCK_COLUMNS] = self._depths_of(units)
        return matrix

    def rounded(self, masses: Floats) -> SimplexPolynomial:
        """Return the polynomial of nearby rational masses, which meets the conditions exactly."""
        counts = np.array([max(floor(m * _UNIT), 0) for m in masses], dtype=object)
        exact = counts[:, None] * fmpq(1, _UNIT)
        largest = max(self._moments(exact)[:, 0], default=0)
        if largest > 1:
            exact = np.array([(n / largest).floor() for n in counts])[:, None] * fmpq(1, _UNIT)
        coefficients = map(to_fraction, 1 - self._depths_of(exact)[:, 0])
        return SimplexPolynomial(self.dim, self.degree, coefficients)

    def _moments(self, masses: Array) -> Array:
        """Return Σₐ mₐ/aⱼ, with a row for each variable."""
        return np.array([(masses / a[:, None]).sum(axis=0) for a in self.shapes.T])

    def _depths_of(self, masses: Array) -> Array:
        """Return the coefficients of 1 − A for each column of masses, which are floats or fmpq."""
        zero = fmpq(0) if masses.dtype == object else 0.0
        # above[n - 1] holds, for each b of degree n, the total mass of the shapes a ≥ b.
        above = [np.full((len(level), masses.shape[1]), zero) for level in self._levels]
        above[-1][self._inner] = masses
        for j in range(self.dim):
            for n in reversed(range(self.degree - 1)):
                above[n] += above[n + 1][self._raised[n][j]]
        depths = self._moments(masses) - above[0]
        for n in range(2, self.degree + 1):
            # Horner's rule: raise the degree by one, and add the terms of degree n.
            total = above[n - 1] / (n - 1)
            for j, places in enumerate(self._raised[n - 2]):
                total[places] += depths * self._levels[n - 1][places, j, None]
            depths = total / n
        return depths


def least_extremal_coefficient(dim: int, degree: int) -> float:
    """Return the least extremal coefficient that the sign conditions allow at a degree.

    It is that of the most even shape, mixed over its permutations. Below degree `dim` there is
    no shape, and only independence is left.

    >>> [round(least_extremal_coefficient(3, degree), 3) for degree in (2, 3, 6, 24)]
    [3.0, 1.889, 1.642, 1.317]
    """
    if degree < dim:
        return float(dim)
    shape = [(degree + j) // dim for j in range(dim)]
    # n! times coefficient n counts the words of length n with letter j at most aⱼ times.
    words = fmpq_poly([1])
    for a in shape:
        words *= fmpq_poly([fmpq(1, factorial(i)) for i in range(a + 1)])
    centre = 1 - sum(words[n] * factorial(n - 2) / dim**n for n in range(2, degree + 1))
    return float(dim**2 * centre / sum(fmpq(1, a) for a in shape))


def _raised_positions(dim: int, degree: int) -> Indices:
    """Return where b + eⱼ stands in the next degree, with a row for each j and a column each b."""
    place, lower = positions(dim, degree + 1), multi_indices(dim, degree)
    return np.array([[place[raised(b, j)] for b in lower] for j in range(dim)])
