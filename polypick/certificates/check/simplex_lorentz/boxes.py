"""Boxes of multi-indices, and two lower bounds on a polynomial over one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_mpoly

from polypick.certificates.check.simplex_lorentz.forms import Index

Matrix = list[list[fmpq]]


class Box(NamedTuple):
    """The multi-indices from `low` to `high` that sum to `degree`. Each bound is attained."""

    low: Index
    high: Index
    degree: int

    @classmethod
    def whole(cls, dim: int, degree: int) -> Box:
        return cls((0,) * dim, (degree,) * dim, degree)

    def halves(self, i: int, last: int) -> tuple[Box, Box]:
        """Return the parts with α_i ≤ last and with α_i > last, for low_i ≤ last < high_i."""
        low, high = self.low, self.high
        return (
            self._tight(low, (*high[:i], last, *high[i + 1 :])),
            self._tight((*low[:i], last + 1, *low[i + 1 :]), high),
        )

    def _tight(self, low: Index, high: Index) -> Box:
        spare, excess = self.degree - sum(low), sum(high) - self.degree
        return Box(
            tuple(max(a, b - excess) for a, b in zip(low, high, strict=True)),
            tuple(min(b, a + spare) for a, b in zip(low, high, strict=True)),
            self.degree,
        )

    def holds(self, index: Sequence[int]) -> bool:
        bounds = zip(self.low, index, self.high, strict=True)
        return sum(index) == self.degree and all(a <= x <= b for a, x, b in bounds)


class Expansion:
    """P on a box, as a polynomial T(y) around an index in it.

    The entry `pivot` makes up the sum. Each other is centre_i + reach_i y_i, where y_i lies in
    [0, 1] if the centre is at an end of its range, and in [−1, 1] if it is not.
    """

    def __init__(self, P: fmpz_mpoly, box: Box, centre: Index, pivot: int) -> None:
        ends = zip(box.low, centre, box.high, strict=True)
        self.reach = [b - c if b - c >= c - a else a - c for a, c, b in ends]
        self.reach[pivot] = 0
        self.moving = [i for i, r in enumerate(self.reach) if r]
        self.two_sided = [i for i in self.moving if box.low[i] < centre[i] < box.high[i]]
        steps = [r * y for r, y in zip(self.reach, P.context().gens(), strict=True)]
        steps[pivot] = -sum(steps, P.context().constant(0))
        shifted = P.compose(*(step + c for step, c in zip(steps, centre, strict=True)))
        self.terms: dict[Index, fmpz] = shifted.to_dict()
        self.zero = (0,) * len(centre)

    def _is_signed(self, power: Index) -> bool:
        """Return whether y^power is never negative."""
        return not any(power[i] % 2 for i in self.two_sided)

    def lowest(self) -> fmpz:
        """Return a lower bound on T, from the size of each term."""
        levels: dict[int, dict[Index, fmpz]] = {0: {self.zero: fmpz()}}
        for power, c in self.terms.items():
            kept = power
            if any(power[i] for i in self.two_sided):
                if c > 0 and self._is_signed(power):
                    continue
                kept, c = (
                    tuple(0 if i in self.two_sided else a for i, a in enumerate(power)),
                    -abs(c),
                )
            level = levels.setdefault(sum(kept), {})
            level[kept] = level.get(kept, 0) + c
        # Only variables in [0, 1] are left, so a negative term may move to any of its divisors.
        for degree in range(max(levels), 0, -1):
            below = levels.setdefault(degree - 1, {})
            for power, c in sorted(levels[degree].items()):
                if c < 0:
                    divisors = [
                        (*power[:i], a - 1, *power[i + 1 :]) for i, a in enumerate(power) if a
                    ]
                    divisor = max(divisors, key=lambda x: below.get(x, 0))
                    below[divisor] = below.get(divisor, 0) + c
        return levels[0][self.zero]

    def quadratic(self, *, with_rest: bool = True) -> Matrix:
        """Return a symmetric A with 2T ≥ (y, 1)ᵀ A (y, 1), or that of T's terms up to degree 2."""
        dim = len(self.zero)
        A = [[fmpq()] * (dim + 1) for _ in range(dim + 1)]
        for power, c in self.terms.items():
            factors = [i for i in self.moving for _ in range(min(power[i], 2))]
            if sum(power) <= 2:
                i, j = (*factors, dim, dim)[:2]
                A[i][j] += c
                A[j][i] += c
            elif with_rest and (c < 0 or not self._is_signed(power)):
                # 2 |y^power| ≤ 2 |y_i y_j| ≤ y_i² + y_j², for any two of its factors.
                for i in sorted(factors, key=lambda i: -power[i])[:2]:
                    A[i][i] -= abs(c)
        return A

    def least_value(self, matrix: Matrix, spent: int = 0) -> fmpq | None:
        """Return a lower bound on (y, 1)ᵀ A (y, 1) / 2, or None if completing the squares fails.

        First spent · (1 − y_i²) is taken away for each variable, which adds curvature.
        """
        A, left = [list(row) for row in matrix], list(self.moving)
        for i in left:
            A[i][i] += 2 * spent
            A[-1][-1] -= 2 * spent
        while left:
            i = min(left, key=lambda i: (i not in self.two_sided, A[i][-1] > 0))
            left.remove(i)
            row = A[i]
            if i not in self.two_sided and row[-1] > 0:
                # On [0, 1], y ≥ y².
                row[i], row[-1] = row[i] + 2 * row[-1], fmpq()
            others = [j for j in (*left, -1) if row[j]]
            if row[i] < 0 or (row[i] == 0 and others):
                return None
            for j in others:
                share = row[j] / row[i]
                for k in others:
                    A[j][k] -= share * row[k]
        return A[-1][-1] / 2
