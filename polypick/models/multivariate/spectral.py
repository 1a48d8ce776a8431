"""Models with a discrete spectral measure, also called max-linear models."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

import numpy as np

from polypick.algebra.numbers import to_text
from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.errors import NotPickandsError
from polypick.models.families.base import Parameter
from polypick.models.multivariate.arguments import Matrix, MatrixLike, Vector, matrix
from polypick.models.multivariate.base import MultivariatePickands, blocks
from polypick.models.piecewise import PiecewiseLinearPickands


class SpectralPickands(MultivariatePickands):
    """The model of a discrete spectral measure, A(w) = Σₐ maxⱼ atoms[a][j] wⱼ.

    It is also called max-linear. Its values at rational points are exact.

    Parameters
    ----------
    atoms : matrix of numbers
        Nonnegative rationals, with a row for each atom and a column for each variable.

    Raises
    ------
    NotPickandsError
        If a column does not sum to exactly 1.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.SpectralPickands([["1/2", 1, 0], ["1/2", 0, 1]])
    >>> A(["1/2", "1/3", "1/6"]), A.extremal_coefficient([1, 2])
    (Fraction(7, 12), 1.5)
    """

    name = "spectral"
    _FIELDS = ("atoms",)
    atoms: Matrix

    def __init__(self, atoms: MatrixLike) -> None:
        table = matrix(atoms, Parameter("atoms", 0, 1), "a spectral measure")
        for j, column in enumerate(zip(*table, strict=True)):
            if (total := sum(column)) != 1:
                raise NotPickandsError(
                    f"each column of atoms must sum to exactly 1, and the one at position {j} sums "
                    f'to {to_text(total):.40}; give fractions such as "1/3"'
                )
        self.__dict__.update(atoms=table, dim=len(table[0]))

    @cached_property
    def _floats(self) -> Floats:
        return np.array(self.atoms, dtype=float)

    def _values(self, w: Floats) -> Floats:
        return np.concatenate([self._block_values(part) for part in blocks(w, len(self.atoms))])

    def _block_values(self, w: Floats) -> Floats:
        largest = np.zeros((len(w), len(self.atoms)))
        for weights, column in zip(w.T, self._floats.T, strict=True):
            np.maximum(largest, np.outer(weights, column), out=largest)
        return largest.sum(axis=1)

    def _exact(self, x: Vector) -> Fraction:
        live = [(j, value) for j, value in enumerate(x) if value]
        return Fraction(sum(max(atom[j] * value for j, value in live) for atom in self.atoms))

    def _restricted(self, subset: tuple[int, ...]) -> SpectralPickands:
        rows = ([atom[j] for j in subset] for atom in self.atoms)
        return SpectralPickands([row for row in rows if any(row)])

    def _bivariate(self) -> PiecewiseLinearPickands:
        # max(a(1 − t), bt) has a kink at a/(a + b), where its slope rises by a + b.
        rises: dict[Fraction, Fraction] = defaultdict(Fraction, {Fraction(1): Fraction(0)})
        for a, b in self.atoms:
            if a + b:
                rises[a / (a + b)] += a + b
        knots, values = [Fraction(0)], [Fraction(1)]
        slope = rises.pop(Fraction(0), Fraction(0)) - 1
        for knot in sorted(rises):
            values.append(values[-1] + slope * (knot - knots[-1]))
            knots.append(knot)
            slope += rises[knot]
        return PiecewiseLinearPickands(knots, values)

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        result = np.empty((n, self.dim))
        for part in blocks(result, len(self.atoms)):
            shocks = 1 / rng.standard_exponential((len(part), len(self.atoms)))
            for j, column in enumerate(self._floats.T):
                part[:, j] = 1 / (shocks * column).max(axis=1)
        return result
