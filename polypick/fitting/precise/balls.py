"""The log-likelihood in ball arithmetic, as a function of the masses pⱼ = c(j, m; h)/(m + 1).

Everything here works at FLINT's current precision.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from polypick.algebra.numbers import to_fmpq
from polypick.arrays import Array
from polypick.models import density
from polypick.models.density import bernstein_basis as bernstein_basis
from polypick.progress import counted

Rows = Counter[tuple[Fraction, ...]]
Mass = arb | fmpq | int
_BLOCK_WORK = 2_000_000


class BallLikelihood:
    """The log-likelihood of exact rows, each counted as often as it occurs."""

    def __init__(self, rows: Rows, margins: str, degree: int) -> None:
        # Blocks bound the temporaries, and the time that one call into FLINT ignores Ctrl-C.
        step = ceil(_BLOCK_WORK / ((degree + 20) ** 2 * (1 + ctx.prec / 1500) ** 1.6))
        counts = list(rows.items())
        self._blocks = [
            _Block(dict(counts[start : start + step]), margins, degree)
            for start in counted(range(0, len(counts), step), "enclosing the rows")
        ]

    def value(self, masses: Sequence[Mass]) -> arb:
        """Return the log-likelihood, which is not finite unless every density is positive."""
        return sum((block.value(masses) for block in self._blocks), arb(0))

    def derivatives(self, masses: Sequence[Mass]) -> tuple[arb_mat, arb_mat]:
        """Return the gradient, as a column, and the Hessian."""
        gradient, hessian = arb_mat(len(masses), 1), arb_mat(len(masses), len(masses))
        for block in counted(self._blocks, f"a Newton step at {ctx.prec:,} bits"):
            slopes, curvatures = block.derivatives(masses)
            gradient, hessian = gradient + slopes, hessian + curvatures
        return gradient, hessian


class _Block:
    """The same for some of the rows. They are the columns of its matrices."""

    def __init__(self, rows: dict[tuple[Fraction, ...], int], margins: str, degree: int) -> None:
        self._counts = np.array(list(rows.values()), dtype=object)
        x, y = np.array([[_exponential(value, margins) for value in row] for row in rows]).T
        s = x + y
        da, db, dw = map(np.array, density.directions(degree, y / s, x / s))
        # The masses are the coefficients over degree − 1.
        design = da * (1 - degree), db * (1 - degree), dw * ((degree - 1) / s)
        self._design = [_matrix(part) for part in design]
        xs, ys = (column(values * self._counts) for values in (x, y))
        self._linear = density.exponent(xs, ys, self._design[0], self._design[1])

    def _factors(self, point: arb_mat) -> tuple[Array, Array, Array]:
        return density.factors(*(_array(point * part)[0] for part in self._design))

    def value(self, masses: Sequence[Mass]) -> arb:
        point = column(masses).transpose()
        return sum(self._counts * np.log(self._factors(point)[2]), (point * self._linear)[0, 0])

    def derivatives(self, masses: Sequence[Mass]) -> tuple[arb_mat, arb_mat]:
        a, b, g = self._factors(column(masses).transpose())
        (not_a, not_b, z), inverse = map(_array, self._design), 1 / g
        slopes = density.rise(a, b, not_a, not_b, z) * inverse
        gradient = self._linear + column(slopes @ self._counts)
        return gradient, -density.curvature(slopes, not_a * inverse, not_b, self._inner)

    def _inner(self, p: Array, q: Array) -> arb_mat:
        return _matrix(p * self._counts if self._counts.max() > 1 else p) * _matrix(q.T)


def _matrix(entries: Array) -> arb_mat:
    return arb_mat(entries.tolist())


def _array(matrix: arb_mat) -> Array:
    return np.fromiter(matrix.entries(), object).reshape(matrix.nrows(), -1)


def _exponential(value: Fraction, margins: str) -> arb:
    if margins == "frechet":
        return arb(1 / to_fmpq(value))
    return arb(1 / to_fmpq(value) - 1).log1p()


def column(entries: Sequence[Mass] | Array) -> arb_mat:
    """Return a matrix of one column."""
    return arb_mat(len(entries), 1, list(entries))


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    """Return the scalar product."""
    return sum(a * b for a, b in zip(left, right, strict=True))


def positive_definite(matrix: list[list[arb]]) -> bool:
    """Return whether every symmetric matrix in these balls is proved positive definite."""
    while matrix:
        (pivot, *top), *rest = matrix
        if not pivot > 0:
            return False
        ratios = [entry / pivot for entry in top]
        matrix = [[a - row[0] * b for a, b in zip(row[1:], ratios, strict=True)] for row in rest]
    return True
