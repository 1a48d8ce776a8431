"""The copula log-likelihood of a polynomial model, in floats, with its gradient and Hessian.

The terms 1 − a, 1 − b and z of `models.density` are linear in h, so one matrix for each serves
every evaluation.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.models.censoring import censor, pooled
from polypick.models.density import curvature, exponent, factors, rise

# Rows go in blocks that fit the processor's cache, and are kept while memory allows.
_BLOCK_NUMBERS = 60_000
_KEPT_NUMBERS = 40_000_000
_SKETCH_ROWS = 20_000


class Coordinates(Protocol):
    """A basis for h."""

    size: int

    def design(self, t: Floats, one_minus_t: Floats) -> Floats:
        """Return 1 − a, 1 − b and t(1 − t)h for each basis function: shape (3, size, len(t))."""


class Likelihood:
    """The log-likelihood of one sample, as a function of the coordinates of h."""

    def __init__(self, exponentials: Floats, coordinates: Coordinates) -> None:
        """`exponentials` holds −log u and −log v as its two columns."""
        self.n = len(exponentials)
        self._exponentials, self._coordinates = exponentials, coordinates
        step = max(_BLOCK_NUMBERS // (3 * coordinates.size), 512)
        distinct = pooled(exponentials)
        self._rows = [distinct[start : start + step] for start in range(0, len(distinct), step)]
        self._kept: list[Floats] = []
        self.linear = np.zeros(coordinates.size)
        for index, rows in enumerate(self._rows):
            design = self._design(levels := np.abs(rows))
            self.linear += exponent(levels[:, 0], levels[:, 1], design[0], design[1], np.matmul)
            censor(design, *rows.T)
            if (index + 1) * step * 3 * coordinates.size <= _KEPT_NUMBERS:
                self._kept.append(design)

    @cached_property
    def sketch(self) -> "Likelihood | None":
        """The likelihood of evenly spaced rows of a large sample, or None for a small one."""
        stride = self.n // _SKETCH_ROWS
        if stride < 4:
            return None
        return Likelihood(self._exponentials[stride // 2 :: stride], self._coordinates)

    def _design(self, rows: Floats) -> Floats:
        s = rows[:, 0] + rows[:, 1]
        design = self._coordinates.design(rows[:, 1] / s, rows[:, 0] / s)
        design[2] /= s
        return design

    def designs(self) -> Iterator[Floats]:
        """Yield the matrices of 1 − a, 1 − b and z, one block of rows at a time."""
        yield from self._kept
        for rows in self._rows[len(self._kept) :]:
            censor(design := self._design(np.abs(rows)), *rows.T)
            yield design

    def values(self, points: Floats) -> Floats:
        """Return the log-likelihood at each row of `points`, and −inf where it has none."""
        total = points @ self.linear
        for design in self.designs():
            terms = points @ design
            g = factors(terms[0], terms[1], terms[2])[2]
            with np.errstate(divide="ignore"):
                total += np.log(np.maximum(g, 0)).sum(axis=1)
        return total

    def expansion(self, point: Floats, strain: float = 1.0) -> tuple[float, Floats, Floats] | None:
        """Return the value, the gradient and minus the Hessian, or None if a density is ≤ 0.

        `strain` multiplies the only part of the Hessian that can make the likelihood convex.
        """
        value = self.linear @ point
        gradient = self.linear.copy()
        bend = np.zeros((len(point), len(point)))
        for design in self.designs():
            terms = point @ design
            a, b, g = factors(terms[0], terms[1], terms[2])
            if not g.min() > 0:
                return None
            scaled = design / g
            slopes = rise(a, b, scaled[0], scaled[1], scaled[2])
            value += np.log(g).sum()
            gradient += slopes.sum(axis=1)
            bend += curvature(slopes, scaled[0], design[1], _inner, strain)
        return float(value), gradient, bend


def _inner(p: Floats, q: Floats) -> Floats:
    return p @ q.T
