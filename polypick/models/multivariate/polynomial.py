"""Polynomial Pickands functions on the simplex.

The spectral measure of one has atoms at the vertices, a density inside, and nothing on the other
faces. At w ∝ 1/W that density is proportional to |∂₁⋯∂_d ℓ|(w), a sum of Dirichlet densities.
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial, log

import numpy as np

from polypick.algebra.simplex import SimplexPolynomial, multinomial
from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.decide.simplex.membership import check_simplex, satisfies_sign_conditions
from polypick.errors import NotPickandsError, UndecidedError
from polypick.models.multivariate.arguments import Vector, dimension
from polypick.models.multivariate.base import MultivariatePickands, blocks
from polypick.models.multivariate.extremal_functions import draw_by_extremal_functions
from polypick.models.pickands import PolynomialPickands

_LOG_ZERO = -1e4  # finite, so that 0 times it is 0


class SimplexPickands(MultivariatePickands):
    """A polynomial on the simplex, proved to be the Pickands function of a distribution.

    Parameters
    ----------
    polynomial : str or SimplexPolynomial
        A, as a formula in w1, …, wd or as an exact polynomial.

    Raises
    ------
    NotPickandsError
        If it is proved not to be one. The error holds a ``witness``.
    UndecidedError
        If neither could be proved.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.SimplexPickands("1 - (w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)/2")
    >>> A(["1/2", "1/4", "1/4"])
    Fraction(53, 64)
    """

    name = "simplex-polynomial"
    _FIELDS = ("polynomial",)
    polynomial: SimplexPolynomial

    def __init__(self, polynomial: SimplexPolynomial | str) -> None:
        if not isinstance(polynomial, SimplexPolynomial):
            polynomial = SimplexPolynomial.from_formula(polynomial)
        self.__dict__.update(polynomial=polynomial, dim=dimension(polynomial.dim))
        if not satisfies_sign_conditions(polynomial):
            _require_pickands(polynomial)

    @cached_property
    def _floats(self) -> tuple[Floats, Floats, Floats]:
        """The multi-indices, the logs of their multinomial numbers, and the coefficients."""
        p = self.polynomial
        logs = np.array([log(multinomial(index)) for index in p.indices])
        return np.array(p.indices, float), logs, np.array(p.coefficients, float)

    def _combination(self, coefficients: Floats, w: Floats) -> Floats:
        indices, logs, _ = self._floats
        parts = blocks(np.maximum(np.log(w), _LOG_ZERO), len(indices))
        return np.concatenate([np.exp(part @ indices.T + logs) @ coefficients for part in parts])

    def _values(self, w: Floats) -> Floats:
        return self._combination(self._floats[2], w)

    def _error(self, size: int) -> float:
        return 1e-14 * (1 + self.polynomial.degree)

    def _exact(self, x: Vector) -> Fraction:
        total = Fraction(sum(x))
        return total * self.polynomial([value / total for value in x])

    def _restricted(self, subset: tuple[int, ...]) -> SimplexPickands:
        # A margin of a distribution needs no proof of its own.
        model = SimplexPickands.__new__(SimplexPickands)
        model.__dict__.update(polynomial=self.polynomial.face(subset), dim=len(subset))
        return model

    def _bivariate(self) -> PolynomialPickands:
        return PolynomialPickands.from_bernstein(self.polynomial.coefficients)

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        return draw_by_extremal_functions(self._log_profiles, self.dim, n, rng)

    @cached_property
    def _density(self) -> Floats:
        """The Bernstein coefficients of |∂₁⋯∂_d ℓ|, times k!/(k + d − 2)!."""
        degree, dim = self.polynomial.degree, self.dim
        scale = Fraction((-1) ** (dim - 1) * factorial(degree), factorial(degree + dim - 2))
        derivative = self.polynomial.mixed_derivative(range(dim))
        return np.array([scale * c for c in derivative.coefficients], float)

    def _log_profiles(self, j: int, n: int, rng: np.random.Generator) -> Floats:
        # Weighted by Wⱼ ∝ 1/wⱼ, the term α is Dirichlet(α + 1 − eⱼ). It is 0 where αⱼ = 0.
        indices, density = self._floats[0], self._density
        masses = density / np.maximum(indices[:, j], 1)
        result = np.full((n, self.dim), -np.inf)
        rows = np.flatnonzero(rng.random(n) < masses.sum())
        positive = np.maximum(masses, 0)
        while rows.size:
            terms = rng.choice(len(masses), rows.size, p=positive / positive.sum())
            gammas = rng.standard_gamma(indices[terms] + (np.arange(self.dim) != j))
            result[rows] = np.log(gammas[:, [j]] / gammas)
            if density.min() >= 0:
                break
            # Negative terms are taken out by rejection.
            w = gammas / gammas.sum(axis=1, keepdims=True)
            envelope = self._combination(np.maximum(density, 0), w)
            rows = rows[rng.random(rows.size) * envelope > self._combination(density, w)]
        return result


def _require_pickands(polynomial: SimplexPolynomial) -> None:
    result = check_simplex(polynomial)
    if result.pickands is None:
        raise UndecidedError(
            "could not tell whether this polynomial is the Pickands function of a distribution; "
            "one that meets the sign conditions at its own degree is always accepted"
        )
    if not result.pickands:
        message = f"this is not the Pickands function of a distribution: {result.witness}"
        raise NotPickandsError(message, result.witness)
