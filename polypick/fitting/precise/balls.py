"""The log-likelihood in ball arithmetic, as a function of the masses pⱼ = c(j, m; h)/(m + 1).

Everything here works at FLINT's current precision.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, comb
from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from polypick.algebra.numbers import to_fmpq
from polypick.progress import counted

Rows = Counter[tuple[Fraction, ...]]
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

    def value(self, masses: Sequence[Any]) -> arb:
        """Return the log-likelihood, which is not finite unless every density is positive."""
        return sum((block.value(masses) for block in self._blocks), arb(0))

    def derivatives(self, masses: Sequence[Any]) -> tuple[arb_mat, arb_mat]:
        """Return the gradient, as a column, and the Hessian."""
        gradient, hessian = arb_mat(len(masses), 1), arb_mat(len(masses), len(masses))
        for block in counted(self._blocks, f"a Newton step at {ctx.prec:,} bits"):
            slopes, curvatures = block.derivatives(masses)
            gradient, hessian = gradient + slopes, hessian + curvatures
        return gradient, hessian


class _Block:
    """The same for some of the rows."""

    def __init__(self, rows: dict[tuple[Fraction, ...], int], margins: str, degree: int) -> None:
        self._counts = list(rows.values())
        pairs = [[_exponential(value, margins) for value in row] for row in rows]
        basis = [bernstein_basis(degree, y / (x + y), x / (x + y)) for x, y in pairs]
        masses = range(1, degree)
        above = [[fmpq(j * (j < k), degree) for j in masses] for k in range(degree + 1)]
        self._not_a = arb_mat(basis) * arb_mat(fmpq_mat(above))
        self._not_b = arb_mat(basis) * arb_mat(fmpq_mat([row[::-1] for row in above[::-1]]))
        self._z = arb_mat(
            [
                [values[j] * (j * (degree - j)) / (degree * (x + y)) for j in masses]
                for values, (x, y) in zip(basis, pairs, strict=True)
            ]
        )
        xs, ys = (
            arb_mat([[pair[i] * count for pair, count in zip(pairs, self._counts, strict=True)]])
            for i in (0, 1)
        )
        self._linear = xs * self._not_a + ys * self._not_b

    def _terms(self, masses: Sequence[Any]) -> list[tuple[arb, arb, arb]]:
        """Return a, b and ab + z for each row."""
        point = column(masses)
        parts = [(matrix * point).entries() for matrix in (self._not_a, self._not_b, self._z)]
        return [(1 - p, 1 - q, (1 - p) * (1 - q) + z) for p, q, z in zip(*parts, strict=True)]

    def value(self, masses: Sequence[Any]) -> arb:
        terms = zip(self._counts, self._terms(masses), strict=True)
        logs = (count * density.log() for count, (_, _, density) in terms)
        return sum(logs, (self._linear * column(masses))[0, 0])

    def derivatives(self, masses: Sequence[Any]) -> tuple[arb_mat, arb_mat]:
        by_row = [matrix.tolist() for matrix in (self._not_a, self._not_b, self._z)]
        slopes, weighted, scaled = [], [], []
        for (a, b, density), count, not_a, not_b, z in zip(
            self._terms(masses), self._counts, *by_row, strict=True
        ):
            inverse = 1 / density
            slope = [(r - p * b - q * a) * inverse for p, q, r in zip(not_a, not_b, z, strict=True)]
            slopes.append(slope)
            weighted.append(slope if count == 1 else [count * entry for entry in slope])
            inverse *= count
            scaled.append([p * inverse for p in not_a])
        gradient = self._linear + arb_mat([self._counts]) * arb_mat(slopes)
        cross = arb_mat(scaled).transpose() * self._not_b
        squares = arb_mat(weighted).transpose() * arb_mat(slopes)
        return gradient.transpose(), cross + cross.transpose() - squares


def _exponential(value: Fraction, margins: str) -> arb:
    if margins == "frechet":
        return arb(1 / to_fmpq(value))
    return arb(1 / to_fmpq(value) - 1).log1p()


def bernstein_basis(degree: int, t: arb, one_minus_t: arb) -> list[arb]:
    """Return the values of the Bernstein polynomials of one degree."""
    return [comb(degree, k) * t**k * one_minus_t ** (degree - k) for k in range(degree + 1)]


def column(entries: Sequence[Any]) -> arb_mat:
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
