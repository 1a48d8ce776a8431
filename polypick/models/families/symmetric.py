"""The logistic, Galambos and Hüsler–Reiss families, which run from independence to comonotonicity.

Each is written in logs, through z = log(t/r), so that no strength of dependence overflows.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact
from polypick.arrays import Array, Real
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.models.families.base import (
    FamilyInLogs,
    Parameter,
    raised,
    require_numbers,
    rounded_gap,
)
from polypick.models.families.elementary import log_complement, log_normal_cdf, log_power, softplus
from polypick.models.numerical import RowSampler
from polypick.models.pickands import measure_to_digits
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class _Symmetric(FamilyInLogs):
    """A symmetric family of one parameter, whose dependent members have no spectral atoms."""

    _INDEPENDENCE: ClassVar[int]
    """The parameter at which A = 1. The abstract methods are never called there."""

    @abstractmethod
    def _formula(self, t: Expr, parameter: Expr) -> Expr:
        """Return A in SymPy."""

    @abstractmethod
    def _log_a_at(self, z: Array, xp: Arithmetic) -> Array:
        """Return log(A − tA′)."""

    @abstractmethod
    def _log_h_at(self, log_q: Array, xp: Arithmetic) -> Array:
        """Return log(h max(t, r)³), where q = min(t, r)/max(t, r)."""

    @abstractmethod
    def _end_curvature(self) -> Exact | None:
        """Return h(0), or None if it is infinite."""

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        """Return n rows of (−log U, −log V)."""

    @property
    def _independent(self) -> bool:
        return bool(self._values[0] == self._INDEPENDENCE)

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        import sympy

        return sympy.S.One if self._independent else self._formula(*self._symbols(variable))

    def swap(self) -> Self:
        return self

    def _exact(self, t: Exact, order: int) -> Exact:
        if self._independent or t not in (0, 1):
            return super()._exact(t, order)
        if order < 2:
            return 2 * t - 1 if order else Fraction(1)
        require_numbers(self._values)
        if (h := self._end_curvature()) is None:
            raise InputError(f"A″ of {self!r:.80} is infinite at t = {t}")
        return h

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        if self._independent:
            return xp.full(t.size, 0)
        return self._log_a_at(xp.log(t) - xp.log(r), xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._log_a(r, t, xp)

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        if self._independent:
            return xp.log(xp.full(t.size, 0))
        larger = np.maximum(t, r)
        return self._log_h_at(xp.log(np.minimum(t, r) / larger), xp) - 3 * xp.log(larger)

    @cached_property
    def _sampler(self) -> RowSampler:
        return independent_draws if self._independent else self._draw


class Logistic(_Symmetric):
    """The logistic or Gumbel model, A = (t^(1/α) + (1 − t)^(1/α))^α.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha : number
        In (0, 1]. Dependence grows as it falls from 1.
    theta : number, optional
        1/α, by name and in place of ``alpha``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.Logistic(theta=2)
    >>> A, A("3/7")
    (Logistic(alpha=0.5), Fraction(5, 7))
    """

    name = "logistic"
    PARAMETERS = (Parameter("alpha", 0, 1, low_allowed=False),)
    RECIPROCALS: ClassVar = {Parameter("theta", 1): "alpha"}
    STARTS = ((0.9,), (0.6,), (0.3,), (0.1,))
    _INDEPENDENCE = 1
    alpha: Exact

    @property
    def theta(self) -> Exact:
        """Gumbel's parameter, 1/α."""
        return 1 / self.alpha

    def kendall_tau(self, digits: int | None = None) -> Real:
        require_numbers(self._values)
        return measure_to_digits(lambda xp, _: xp.number(1 - self.alpha), digits)

    def _formula(self, t: Expr, parameter: Expr) -> Expr:
        return symbolic_norm(t, 1 - t, 1 / parameter)

    def _log_a_at(self, z: Array, xp: Arithmetic) -> Array:
        (alpha,) = self._numbers(xp)
        return softplus(z / alpha, xp) * -rounded_gap(1 - self.alpha, xp)

    def _log_h_at(self, log_q: Array, xp: Arithmetic) -> Array:
        (alpha,) = self._numbers(xp)
        power = log_power(log_q, xp.number(self.theta - 2), xp)
        return (
            power
            + softplus(log_q / alpha, xp) * (alpha - 2)
            + xp.log(rounded_gap(self.theta - 1, xp))
        )

    def _end_curvature(self) -> Exact | None:
        return (None, Fraction(1), Fraction(0))[1 + sign(exact(self.theta - 2))]

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        # The θ-th powers of the pair split their sum uniformly (Lee 1979).
        (alpha,) = self._numbers(FLOATS)
        share, choice, first, second = rng.random((n, 4)).T
        radius = -np.log((1 - first) * np.where(choice < alpha, 1 - second, 1))
        return np.column_stack([radius * share**alpha, radius * (1 - share) ** alpha])


class Galambos(_Symmetric):
    """The negative logistic model, A = 1 − (t^−θ + (1 − t)^−θ)^(−1/θ).

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        From 0 up. Dependence grows with it, from independence at 0.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.Galambos(1)
    >>> A("1/2")
    Fraction(3, 4)
    """

    name = "galambos"
    PARAMETERS = (Parameter("theta", 0),)
    STARTS = ((0.35,), (1.0,), (2.5,), (9.0,))
    _INDEPENDENCE = 0
    theta: Exact

    def _formula(self, t: Expr, parameter: Expr) -> Expr:
        return 1 - symbolic_norm(t, 1 - t, -parameter)

    def _log_a_at(self, z: Array, xp: Arithmetic) -> Array:
        (theta,) = self._numbers(xp)
        power, x = 1 + 1 / theta, z * -theta
        log_a = log_complement(softplus(x, xp) * -power, xp)
        # Where exp(x) underflows, a = power × exp(x) to the last bit.
        return np.where(x < -700, x + np.log(power), log_a) if xp.dtype is float else log_a

    def _log_h_at(self, log_q: Array, xp: Arithmetic) -> Array:
        (theta,) = self._numbers(xp)
        power = log_power(log_q, xp.number(self.theta - 1), xp)
        return power - softplus(log_q * theta, xp) * (2 + 1 / theta) + xp.log1p(theta)

    def _end_curvature(self) -> Exact | None:
        return (None, Fraction(2), Fraction(0))[1 + sign(exact(self.theta - 1))]

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        (theta,) = self._numbers(FLOATS)

        def ratios(size: int) -> Array:
            own = rng.standard_gamma(1 + 1 / theta, size)
            return (own / rng.standard_exponential(size)) ** (1 / theta)

        return _extremal_draws(n, rng, ratios)


class HuslerReiss(_Symmetric):
    """The Hüsler–Reiss model, A = tΦ(1/θ + θz/2) + (1 − t)Φ(1/θ − θz/2), z = log(t/(1 − t)).

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        From 0 up. Dependence grows with it, from independence at 0.
    lam : number, optional
        1/θ, by name and in place of ``theta``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.HuslerReiss(1)
    >>> round(A(0.5), 6)
    0.841345
    """

    name = "husler-reiss"
    PARAMETERS = (Parameter("theta", 0),)
    RECIPROCALS: ClassVar = {Parameter("lam", 0, low_allowed=False): "theta"}
    STARTS = ((0.65,), (1.4,), (3.3,), (11.0,))
    _INDEPENDENCE = 0
    theta: Exact

    def _formula(self, t: Expr, parameter: Expr) -> Expr:
        from sympy import erf, log, sqrt

        def part(x: Expr, y: Expr) -> Expr:
            return x * (1 + erf((1 / parameter + parameter * log(x / y) / 2) / sqrt(2))) / 2

        return part(t, 1 - t) + part(1 - t, t)

    def _log_a_at(self, z: Array, xp: Arithmetic) -> Array:
        (theta,) = self._numbers(xp)
        return log_normal_cdf(z * (-theta / 2) + 1 / theta, xp)

    def _log_h_at(self, log_q: Array, xp: Arithmetic) -> Array:
        (theta,) = self._numbers(xp)
        pi = xp.function("acos")(xp.number(-1))
        x = log_q * (theta / 2) + 1 / theta
        log_h = -(x * x / 2 + log_q) + (xp.log(theta / 2) - xp.log(2 * pi) / 2)
        return np.where(log_q == -np.inf, log_q, log_h)

    def _end_curvature(self) -> Exact | None:
        return Fraction(0)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        spread = 2 / self._numbers(FLOATS)[0]
        return _extremal_draws(
            n, rng, lambda size: np.exp(spread * (spread / 2 + rng.standard_normal(size)))
        )


def symbolic_norm(x: Expr, y: Expr, p: Expr) -> Expr:
    """Return (xᵖ + yᵖ)^(1/p) in SymPy."""
    return raised(raised(x, p) + raised(y, p), 1 / p)


def independent_draws(n: int, rng: np.random.Generator) -> Array:
    """Return n rows of two independent standard exponentials."""
    return rng.standard_exponential((n, 2))


def _extremal_draws(n: int, rng: np.random.Generator, ratios: Callable[[int], Array]) -> Array:
    """Return exact draws by extremal functions (Dombry, Engelke and Oesting 2016).

    `ratios` draws the other coordinate of a Poisson point over the one that it is seen from.
    """
    x = rng.standard_exponential(n)
    y = x * ratios(n)
    rows, arrivals = np.arange(n), rng.standard_exponential(n)
    while (early := arrivals < y[rows]).any():
        rows, arrivals = rows[early], arrivals[early]
        unseen = arrivals * ratios(rows.size) > x[rows]
        y[rows[unseen]] = arrivals[unseen]
        rows = rows[~unseen]
        arrivals = arrivals[~unseen] + rng.standard_exponential(rows.size)
    return np.column_stack([x, y])
