"""The logistic and asymmetric logistic families, with the samplers of Stephenson (2003)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from polypick.algebra.numbers import to_text
from polypick.arrays import Floats, Real
from polypick.errors import InputError
from polypick.models import families
from polypick.models.families.base import Parameter
from polypick.models.multivariate.arguments import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    dimension,
    matrix,
    rational,
    vector,
)
from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.numerical import NumberLike
from polypick.models.pickands import Pickands

(_ALPHA,) = families.Logistic.PARAMETERS


class Logistic(MultivariatePickands):
    """The logistic model in d dimensions, A(w) = (Σ wⱼ^(1/α))^α.

    Parameters
    ----------
    alpha : number
        In (0, 1]. Dependence grows as it falls from 1.
    dim : int
        The number of variables, from 2 up.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.Logistic(alpha=0.5, dim=4)
    >>> round(A.extremal_coefficient(), 12)
    2.0
    """

    name = "logistic"
    _FIELDS = ("alpha", "dim")
    alpha: Fraction

    def __init__(self, alpha: NumberLike, dim: int) -> None:
        self.__dict__.update(alpha=rational(alpha, _ALPHA, self.name), dim=dimension(dim))

    def _values(self, w: Floats) -> Floats:
        return _norm(w, float(self.alpha))

    def _precise(self, x: Vector) -> Real:
        return _precise_norm(x, self.alpha)

    def _restricted(self, subset: tuple[int, ...]) -> Logistic:
        return Logistic(self.alpha, len(subset))

    def _bivariate(self) -> Pickands:
        return families.Logistic(self.alpha)

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        return _logistic_rows(float(self.alpha), n, self.dim, rng)


class AsymmetricLogistic(MultivariatePickands):
    """Tawn's asymmetric logistic model in d dimensions, a sum of logistic terms.

    Term m is (Σⱼ (weights[m][j] wⱼ)^(1/alpha[m]))^alpha[m].

    Parameters
    ----------
    alpha : list of numbers
        One for each term, in (0, 1].
    weights : matrix of numbers
        A row for each term, with 0 for the variables that it leaves out. No column may sum to more
        than 1, and what it lacks of 1 is that variable's independent part.

    Examples
    --------
    >>> import polypick as pp
    >>> weights = [[0.6, 0.8, 0], [0, 0.2, 1]]
    >>> pp.multivariate.AsymmetricLogistic([0.5, 0.2], weights).margin([1, 2])
    AsymmetricLogistic(alpha=0.5, psi1=0.8, psi2=0.6)
    """

    name = "asymmetric-logistic"
    _FIELDS = ("alpha", "weights")
    alpha: Vector
    weights: Matrix
    _terms: tuple[tuple[Fraction, Vector], ...]

    def __init__(self, alpha: VectorLike, weights: MatrixLike) -> None:
        strengths = vector(alpha, _ALPHA, self.name)
        table = matrix(weights, Parameter("weights", 0, 1), self.name)
        if len(strengths) != len(table):
            raise InputError(f"weights has {len(table)} rows, so alpha needs {len(table)} values")
        rest = tuple(1 - sum(column) for column in zip(*table, strict=True))
        if min(rest) < 0:
            raise InputError(
                f"no column of weights may sum to more than 1, and the one at position "
                f"{rest.index(min(rest))} sums to {to_text(1 - min(rest)):.40}"
            )
        terms = *zip(strengths, table, strict=True), (Fraction(1), rest)
        self.__dict__.update(alpha=strengths, weights=table, dim=len(rest), _terms=terms)

    def _values(self, w: Floats) -> Floats:
        terms = (_norm(w * np.array(row, float), float(alpha)) for alpha, row in self._terms)
        return sum(terms, np.zeros(len(w)))

    def _precise(self, x: Vector) -> Real:
        return sum(
            _precise_norm([a * b for a, b in zip(row, x, strict=True)], alpha)
            for alpha, row in self._terms
        )

    def _restricted(self, subset: tuple[int, ...]) -> AsymmetricLogistic:
        return AsymmetricLogistic(self.alpha, [[row[j] for j in subset] for row in self.weights])

    def _bivariate(self) -> Pickands:
        return _joined([(alpha, *row) for alpha, row in self._terms if alpha < 1 and all(row)])

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        result = np.full((n, self.dim), np.inf)
        for alpha, row in self._terms:
            live = np.flatnonzero(weights := np.array(row, float))
            rows = _logistic_rows(float(alpha), n, live.size, rng) / weights[live]
            result[:, live] = np.minimum(result[:, live], rows)
        return result


def _joined(terms: Sequence[Vector]) -> Pickands:
    """Return the bivariate model with these terms (α, first weight, second weight)."""
    if not terms:
        return families.Logistic(1)
    if len(terms) == 1:
        alpha, first, second = terms[0]
        return families.AsymmetricLogistic(alpha, psi1=second, psi2=first)
    # Halving keeps the nesting shallow.
    left, right = terms[: len(terms) // 2], terms[len(terms) // 2 :]
    first, second = (Fraction(sum(term[j] for term in left)) for j in (1, 2))
    model = _joined([(alpha, a / first, b / second) for alpha, a, b in left])
    other = _joined([(alpha, a / (1 - first), b / (1 - second)) for alpha, a, b in right])
    return families.Khoudraji(model, second, first, other)


def _norm(x: Floats, alpha: float) -> Floats:
    # Dividing by the largest entry keeps the powers from all underflowing.
    largest = x.max(axis=1, keepdims=True)
    ratios = x / np.where(largest > 0, largest, 1)
    return largest[:, 0] * (ratios ** (1 / alpha)).sum(axis=1) ** alpha


def _precise_norm(x: Sequence[Fraction], alpha: Fraction) -> Real:
    from mpmath import mp

    power = mp.mpf(alpha.denominator) / alpha.numerator
    return mp.fsum((mp.mpf(a.numerator) / a.denominator) ** power for a in x if a) ** (1 / power)


def _logistic_rows(alpha: float, n: int, dim: int, rng: np.random.Generator) -> Floats:
    """Return rows (Eⱼ/S)^α, for exponentials Eⱼ and a positive stable S."""
    rows = rng.standard_exponential((n, dim))
    if alpha == 1:
        return rows
    # Kanter's formula, for S^α: S itself overflows when α is small.
    angle, rest = np.pi * (1 - rng.random((n, 1))), 1 - alpha
    stable = (np.sin(rest * angle) / rng.standard_exponential((n, 1))) ** rest
    return rows**alpha * np.sin(angle) / (stable * np.sin(alpha * angle) ** alpha)
