"""Extremal coefficients: that of a set of s variables is s times A at the centre of their face."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from polypick.arrays import Floats

Matrix = tuple[tuple[float, ...], ...]


def standard_sets(dim: int) -> list[Sequence[int]]:
    """Return the set of all the variables, followed by each pair."""
    return [range(dim), *combinations(range(dim), 2)]


def centres(dim: int, sets: Sequence[Sequence[int]]) -> tuple[Floats, Floats]:
    """Return the centre of each set's face, and its number of variables.

    >>> [part.tolist() for part in centres(3, [(0, 2)])]
    [[[0.5, 0.0, 0.5]], [2.0]]
    """
    members = np.zeros((len(sets), dim))
    for row, positions in zip(members, sets, strict=True):
        row[list(positions)] = 1
    sizes = members.sum(axis=1)
    return members / sizes[:, None], sizes


def pair_matrix(dim: int, coefficients: Iterable[float]) -> Matrix:
    """Return the symmetric matrix of coefficients in the order of `standard_sets`' pairs."""
    matrix = [[1.0] * dim for _ in range(dim)]
    for (i, j), value in zip(combinations(range(dim), 2), coefficients, strict=True):
        matrix[i][j] = matrix[j][i] = float(value)
    return tuple(map(tuple, matrix))
