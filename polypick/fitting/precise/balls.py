"""The log-likelihood in ball arithmetic, as a function of the masses pⱼ = c(j, m; h)/(m + 1).

Everything here works at FLINT's current precision.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, islice
from math import ceil
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_poly

from polypick.algebra.numbers import to_fmpq
from polypick.arrays import Array
from polypick.data.observations import Observations
from polypick.models import density
from polypick.models.density import bernstein_basis as bernstein_basis
from polypick.precision import ball_bits
from polypick.progress import counted

Rows = Counter[tuple[Fraction, ...]]
Mass = arb | fmpq | int
_BLOCK_WORK = 1_000_000


def counted_rows(sample: Observations) -> Rows:
    """Return the exact rows, in the order of their floats, which sort far faster."""
    rows = sample.exact_rows()
    return Counter(rows[k] for k in np.lexsort(sample.exponentials.T))


class BallLikelihood:
    """The log-likelihood of exact rows, each counted as often as it occurs.

    With u = t/(1 − t), each of 1 − a, 1 − b and sz is (1 − t)^degree times a polynomial in u. So a
    row keeps three balls whatever the degree, and its slopes are one matrix times its powers of u.
    """

    def __init__(self, rows: Rows, margins: str, degree: int) -> None:
        self._degree = degree
        changes = density.directions(degree, fmpq_poly([0, 1]), fmpq_poly([1]))  # type: ignore[type-var]
        # The masses are the coefficients over degree − 1.
        self._design = [
            [arb_poly((p * sign * (degree - 1)).coeffs()) for p in part]
            for part, sign in zip(changes, (-1, -1, 1), strict=True)
        ]
        self._not_a, self._not_b, self._z = (_table(part, degree + 1) for part in self._design)
        # Blocks bound the temporaries, and the time that one call into FLINT ignores Ctrl-C.
        step = ceil(_BLOCK_WORK / ((degree + 20) ** 2 * (1 + ctx.prec / 1500) ** 1.6))
        self._blocks: list[_Block] = []
        self._linear, remaining = arb_mat(degree - 1, 1), iter(rows.items())
        for _ in counted(range(0, len(rows), step), "enclosing the rows"):
            pairs, counts = zip(*islice(remaining, step), strict=True)
            x, y = np.array([[_exponential(v, margins) for v in row] for row in pairs], object).T
            scale = (x / (s := x + y)) ** degree
            self._blocks.append(block := _Block(y / x, scale, scale / s, np.array(counts, object)))
            powers = arb_mat(_powers(block.u, scale * block.counts, degree))
            self._linear += density.exponent(
                powers * column(x), powers * column(y), self._not_a, self._not_b
            )
        self._last: tuple[Sequence[Mass], int, tuple[arb_mat, arb_mat]] | None = None

    def _terms(self, masses: Sequence[Mass]) -> list[arb_poly]:
        point = column(masses).transpose()
        return [arb_poly((point * part).entries()) for part in (self._not_a, self._not_b, self._z)]

    def value(self, masses: Sequence[Mass]) -> arb:
        """Return the log-likelihood, which is not finite unless every density is positive."""
        terms, total = self._terms(masses), (column(masses).transpose() * self._linear)[0, 0]
        for block in counted(self._blocks, "enclosing the likelihood"):
            total += block.counts @ np.log(block.densities(terms))
        return total

    def derivatives(self, masses: Sequence[Mass]) -> tuple[arb_mat, arb_mat]:
        """Return the gradient, as a column, and the Hessian."""
        # Multipliers, steps and proofs ask in turn about one list, which is never altered.
        if self._last is None or self._last[0] is not masses or self._last[1] != ctx.prec:
            self._last = masses, ctx.prec, self._derivatives(masses)
        return self._last[2]

    def _derivatives(self, masses: Sequence[Mass]) -> tuple[arb_mat, arb_mat]:
        d, terms = self._degree, self._terms(masses)
        a, b = (arb_poly([1, 1]) ** d - term for term in terms[:2])
        rises = [-(p * b + q * a) for p, q, _ in zip(*self._design, strict=True)]
        halves = zip(_table(rises, 2 * d + 1).tolist(), self._z.tolist(), strict=True)
        of_powers = arb_mat([left + right for left, right in halves])
        moments, hessian = arb_mat(3 * d + 2, 1), arb_mat(d - 1, d - 1)
        for block in counted(self._blocks, f"a Newton step at {ctx.prec:,} bits"):
            roots = [count if count == 1 else arb(count).sqrt() for count in block.counts]
            weights = np.array(roots, object) / block.densities(terms)
            powers = arb_mat(
                _powers(block.u, weights * block.scale * block.scale, 2 * d)
                + _powers(block.u, weights * block.scale_over_s, d)
            )
            moments += powers * column(roots)
            # The Hessian only ever multiplies a step that is right to half the precision.
            with ball_bits(ctx.prec // 2 + 32):
                slopes = of_powers * powers
                hessian -= slopes * slopes.transpose()
        gradient, sums = self._linear + of_powers * moments, moments.entries()
        hankel = arb_mat([sums[k : k + d + 1] for k in range(d + 1)])
        cross = self._not_a * hankel * self._not_b.transpose()
        return gradient, hessian + cross + cross.transpose()


class _Block(NamedTuple):
    """Some of the rows; `scale` is (1 − t)^degree."""

    u: Array
    scale: Array
    scale_over_s: Array
    counts: Array

    def densities(self, terms: list[arb_poly]) -> Array:
        not_a, not_b, z = (np.array(p.evaluate(list(self.u), "iter"), object) for p in terms)
        return density.factors(not_a * self.scale, not_b * self.scale, z * self.scale_over_s)[2]


def _powers(u: Array, first: Array, highest: int) -> list[list[arb]]:
    return [row.tolist() for row in accumulate([u] * highest, mul, initial=first)]


def _table(polynomials: list[arb_poly], length: int) -> arb_mat:
    return arb_mat([p.coeffs() + [0] * (length - len(p)) for p in polynomials])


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
