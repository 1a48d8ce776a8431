"""The extremal t family (Nikoloulopoulos, Joe and Li 2009) and its skew form (Padoan 2011).

Wⱼ is max(Yⱼ, 0)^ν scaled to mean 1, for a normal vector Y. Weighted by Wⱼ, Y/Yⱼ is Student with
ν + 1 degrees of freedom. A skew-normal Y is a normal one given that a further variable is negative.
"""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import Any

import numpy as np

from polypick.arrays import Array, Floats
from polypick.caching import cached_property
from polypick.errors import InputError, LimitError, PolypickWarning
from polypick.models import families
from polypick.models.families.base import Parameter
from polypick.models.multivariate.arguments import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    rational,
    require_size,
    submatrix,
    symmetric_matrix,
    vector,
)
from polypick.models.multivariate.integrated import IntegratedFamily
from polypick.models.multivariate.orthants import (
    orthant,
    orthant_error,
    require_definite,
    student_cdf,
    student_quantile,
)
from polypick.models.numerical import NumberLike
from polypick.models.pickands import Pickands

_LEAST_MEAN = 1e-50
_MOST_SKEW = 1e6
_STEEP_SKEW = 20


class _Student(IntegratedFamily):
    rho: Matrix
    nu: Fraction
    _correlation: Floats
    """That of Y, followed by the further variable if there is one."""

    def __init__(self, rho: MatrixLike, nu: NumberLike) -> None:
        table = symmetric_matrix(rho, Parameter("rho", -1, 1), 1, self.name)
        degrees = rational(nu, Parameter("nu", 0, low_allowed=False), self.name)
        require_size((degrees,), "nu", 0.01, 1e6)
        correlation = np.array(table, float)
        require_definite(correlation, f"{self.name} needs rho to be positive definite")
        self.__dict__.update(rho=table, nu=degrees, dim=len(table), _correlation=correlation)

    @cached_property
    def _means(self) -> Floats:
        """E max(Yⱼ, 0)^ν, up to a common factor."""
        return np.ones(self.dim)

    def _inside(self, w: Floats) -> Floats:
        nu, correlation = float(self.nu), self._correlation
        result, logs = np.zeros(len(w)), np.log(w / self._means)
        for j in range(self.dim):
            ratios = np.zeros((len(w), len(correlation)))
            ratios[:, : self.dim] = np.exp((logs[:, [j]] - logs) / nu)
            others, centre = np.arange(len(correlation)) != j, correlation[j]
            scale = (correlation - np.outer(centre, centre))[others][:, others] / (nu + 1)
            chance = orthant((ratios - centre)[:, others], scale, nu + 1)
            result += w[:, j] * chance / self._means[j]
        return result

    def _error(self, size: int) -> float:
        further = len(self._correlation) - self.dim
        return orthant_error(size - 1 + further if size > 2 else 2)

    @cached_property
    def _factor(self) -> Array:
        return np.linalg.cholesky(self._correlation)

    def _residuals(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        """Return draws of the normal vector given that Yⱼ = 0."""
        normal = rng.standard_normal((n, len(self._factor))) @ self._factor.T
        return normal - normal[:, [j]] * self._correlation[j]

    def _logs(self, ratios: Floats, j: int) -> Floats:
        """Return log(W/Wⱼ) from Y/Yⱼ."""
        return float(self.nu) * np.log(np.maximum(ratios, 0)) + np.log(self._means[j] / self._means)


class ExtremalT(_Student):
    """The extremal t model in d dimensions, the limit of maxima of Student vectors.

    From three variables on, A is integrated numerically. Marcon (2016, section 3.1) prints the
    ratio of the weights upside down.

    Parameters
    ----------
    rho : matrix of numbers
        A positive definite correlation matrix.
    nu : number
        The degrees of freedom, from 0.01 to 10⁶.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.ExtremalT([[1, 0.5], [0.5, 1]], nu=3)
    >>> round(A([0.9, 0.1]), 6)
    0.938528
    """

    name = "extremal-t"
    _FIELDS = ("rho", "nu")

    def _restricted(self, subset: tuple[int, ...]) -> ExtremalT:
        return ExtremalT(submatrix(self.rho, subset), self.nu)

    def _bivariate(self) -> Pickands:
        return families.ExtremalT(self.rho[0][1], self.nu)

    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        height = np.sqrt(rng.chisquare(float(self.nu) + 1, (n, 1)))
        return self._logs(self._correlation[j] + self._residuals(j, n, rng) / height, j)


class ExtremalSkewT(_Student):
    """The extremal t model of a vector Y with the skew-normal density 2φ(y; rho) Φ(alpha · y).

    A margin has other slants, which are irrational and so are rounded to floats.

    Parameters
    ----------
    rho : matrix of numbers
        A positive definite correlation matrix.
    nu : number
        The degrees of freedom, from 0.01 to 10⁶.
    alpha : list of numbers
        The slant of each variable. With zeros, the model is ``ExtremalT``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.ExtremalSkewT([[1, 0.5], [0.5, 1]], nu=3, alpha=[0, 0])
    >>> round(A([0.9, 0.1]), 6)
    0.938528
    """

    name = "extremal-skew-t"
    _FIELDS = ("rho", "nu", "alpha")
    alpha: Vector

    def __init__(self, rho: MatrixLike, nu: NumberLike, alpha: VectorLike) -> None:
        super().__init__(rho, nu)
        slants = vector(alpha, Parameter("alpha", -1e100, 1e100), self.name)
        if len(slants) != self.dim:
            raise InputError(f"rho has {self.dim} rows, so alpha needs {self.dim} values")
        slant = np.array(slants, float)
        lean = self._correlation @ slant
        if slant @ lean > _MOST_SKEW:
            raise LimitError(f"alpha · rho · alpha is past the limit of {_MOST_SKEW:g}")
        further = -lean / np.sqrt(1 + slant @ lean)
        correlation = np.block([[self._correlation, further[:, None]], [further, 1]])
        self.__dict__.update(alpha=slants, _correlation=correlation)
        if self._means.min() < _LEAST_MEAN:
            raise LimitError(
                "alpha leaves one variable almost no upper tail: its weight is past the limit of "
                f"{_LEAST_MEAN:g}; give a smaller alpha or nu"
            )

    @cached_property
    def _means(self) -> Floats:
        degrees, further = float(self.nu) + 1, self._correlation[-1, :-1]
        return student_cdf(degrees, -further * np.sqrt(degrees / (1 - further**2)))

    def _inside(self, w: Floats) -> Floats:
        slant = np.array(self.alpha, float)
        if self.dim > 3 and slant @ self._correlation[:-1, :-1] @ slant > _STEEP_SKEW:
            message = (
                "with so strong a slant in four or more variables, A may be off by as much as 0.01"
            )
            warnings.warn(message, PolypickWarning, stacklevel=2)
        return super()._inside(w)

    def _restricted(self, subset: tuple[int, ...]) -> ExtremalSkewT:
        kept, rest = list(subset), [j for j in range(self.dim) if j not in subset]
        alpha: Any = [self.alpha[j] for j in kept]
        if (dropped := np.array(self.alpha, float)[rest]).any():
            # The margins of a skew-normal law (Azzalini and Capitanio 1999, Proposition 2).
            rho = self._correlation
            shared = rho[np.ix_(kept, rest)] @ dropped
            explained = np.linalg.solve(rho[np.ix_(kept, kept)], shared)
            variance = dropped @ rho[np.ix_(rest, rest)] @ dropped - shared @ explained
            alpha = (np.array(alpha, float) + explained) / np.sqrt(1 + variance)
        return ExtremalSkewT(submatrix(self.rho, subset), self.nu, alpha)

    def _bivariate(self) -> Pickands:
        return families.ExtremalSkewT(self.rho[0][1], self.nu, *self.alpha)

    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        # The further variable comes first, from its truncated law, so nothing is rejected.
        degrees, centre = float(self.nu) + 1, self._correlation[j]
        shared = self._correlation[-1] - centre[-1] * centre
        further = student_quantile(degrees, self._means[j] * (1 - rng.random((n, 1))))
        height = np.sqrt(rng.chisquare(degrees + 1, (n, 1)) / (1 + further**2 / degrees))
        residuals = self._residuals(j, n, rng) / height
        shortfall = further * np.sqrt(shared[-1] / degrees) - residuals[:, [-1]]
        return self._logs((centre + residuals + shortfall * shared / shared[-1])[:, :-1], j)
