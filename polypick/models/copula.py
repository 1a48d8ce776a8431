"""The extreme-value copula of any Pickands function.

With x = −log u, y = −log v, s = x + y, t = y/s, r = x/s, a = A − tA′ and b = A + rA′:
C = exp(−sA), ∂C/∂u = aC/u, ∂C/∂v = bC/v and c = (ab + trh/s) C/(uv).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Array, Floats, Indices, Real, Reals, RealsLike, Seed
from polypick.errors import InputError
from polypick.models import density
from polypick.models.numerical import NumericalPickands
from polypick.models.sampling import draw, random_generator
from polypick.numerics.arithmetic import Arithmetic, on_unit_interval
from polypick.numerics.calculus import solve_increasing

Model = TypeVar("Model", bound=NumericalPickands, covariant=True)


@dataclass(frozen=True)
class Copula(Generic[Model]):
    """The copula C(u, v) = exp(log(uv) A(t)), with t = log v / log(uv).

    Arguments lie in [0, 1] and broadcast. Results are floats, or mpf if an argument is one.
    On an edge of the square, each function takes its limit from the inside.

    Parameters
    ----------
    pickands : Pickands
        The function A. ``A.copula`` is the usual way to get its copula.

    Examples
    --------
    >>> import polypick as pp
    >>> C = pp.families.Logistic(0.5).copula
    >>> round(C.cdf(0.5, 0.5), 6), round(C.pdf(0.5, 0.5), 6)
    (0.375214, 1.51597)
    >>> C.rvs(3, rng=0).shape
    (3, 2)
    """

    pickands: Model

    def cdf(self, u: RealsLike, v: RealsLike) -> Reals:
        """Return Pr(U ≤ u, V ≤ v).

        Parameters
        ----------
        u, v : float, mpf or array_like
            The values of the first and the second variable, in [0, 1].
        """
        return on_unit_interval(self._cdf, u=u, v=v)

    def pdf(self, u: RealsLike, v: RealsLike) -> Reals:
        """Return the density; at (0, 0) and (1, 1), where it is unbounded, infinity.

        Parameters
        ----------
        u, v : float, mpf or array_like
            The values of the first and the second variable, in [0, 1].

        Raises
        ------
        InputError
            If A has a kink, so that there is no density.
        """
        return on_unit_interval(lambda u, v, xp: xp.exp(self._logpdf(u, v, xp)), u=u, v=v)

    def logpdf(self, u: RealsLike, v: RealsLike) -> Reals:
        """Return the log of the density, also where the density overflows or underflows.

        Parameters
        ----------
        u, v : float, mpf or array_like
            The values of the first and the second variable, in [0, 1].

        Raises
        ------
        InputError
            If A has a kink, so that there is no density.
        """
        return on_unit_interval(self._logpdf, u=u, v=v)

    def cdf_v_given_u(self, v: RealsLike, u: RealsLike) -> Reals:
        """Return Pr(V ≤ v | U = u).

        Parameters
        ----------
        v : float, mpf or array_like
            The level of V, in [0, 1].
        u : float, mpf or array_like
            The value of U that is given, in [0, 1].
        """
        return on_unit_interval(_Conditional(self.pickands, given_u=True).cdf, v=v, u=u)

    def cdf_u_given_v(self, u: RealsLike, v: RealsLike) -> Reals:
        """Return Pr(U ≤ u | V = v).

        Parameters
        ----------
        u : float, mpf or array_like
            The level of U, in [0, 1].
        v : float, mpf or array_like
            The value of V that is given, in [0, 1].
        """
        return on_unit_interval(_Conditional(self.pickands, given_u=False).cdf, u=u, v=v)

    def quantile_v_given_u(self, p: RealsLike, u: RealsLike) -> Reals:
        """Return the least v with Pr(V ≤ v | U = u) ≥ p; for p = 1, return 1.

        Parameters
        ----------
        p : float, mpf or array_like
            The probability.
        u : float, mpf or array_like
            The value of U that is given, in [0, 1].
        """
        return on_unit_interval(_Conditional(self.pickands, given_u=True).quantile, p=p, u=u)

    def quantile_u_given_v(self, p: RealsLike, v: RealsLike) -> Reals:
        """Return the least u with Pr(U ≤ u | V = v) ≥ p; for p = 1, return 1.

        Parameters
        ----------
        p : float, mpf or array_like
            The probability.
        v : float, mpf or array_like
            The value of V that is given, in [0, 1].
        """
        return on_unit_interval(_Conditional(self.pickands, given_u=False).quantile, p=p, v=v)

    def rvs(self, n: int, rng: Seed = None) -> Floats:
        """Return n exact draws strictly inside the unit square, in an array of shape (n, 2).

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. The same seed gives the same draws.
        """
        return draw(self.pickands._sampler, whole_number(n, "n"), random_generator(rng))

    def _cdf(self, u: Array, v: Array, xp: Arithmetic) -> Array:
        result = np.minimum(u, v)
        inside = _inside(u) & _inside(v)
        s, t, r = _polar(-xp.log(u[inside]), -xp.log(v[inside]))
        value = xp.exp(-s * self.pickands._value(t, r, xp))
        result[inside] = np.clip(value, (u * v)[inside], result[inside])
        return result

    def _logpdf(self, u: Array, v: Array, xp: Arithmetic) -> Array:
        A = self.pickands
        require_density(A)
        result = xp.full(u.size, 0)
        inside = _inside(u) & _inside(v)
        result[inside] = log_density(A, -xp.log(u[inside]), -xp.log(v[inside]), xp)
        if inside.all():
            return result
        for given, other, given_u in ((u, v, True), (v, u, False)):
            log_near, log_far = _Conditional(A, given_u).log_atoms(xp)
            result[given == 1] = log_far
            edge = (given == 0) & (other > 0)
            result[edge] = (xp.exp(log_near) - 1) * xp.log(other[edge]) + log_near
        half = xp.full(1, 0.5)
        independent = A._log_h(half, half, xp)[0] == -np.inf and A.tau1() == 0
        result[~inside & (u == v)] = xp.number(0 if independent else np.inf)
        return result


@dataclass(frozen=True)
class _Conditional:
    """The law of one variable, w, given the other. Here t is w's share of s, whichever w is."""

    pickands: NumericalPickands
    given_u: bool

    def log_atoms(self, xp: Arithmetic) -> tuple[Real, Real]:
        """Return the logs of the spectral atoms at t = 0 and at t = 1."""
        zero, one = xp.full(1, 0), xp.full(1, 1)
        atoms = self.pickands._log_b(zero, one, xp)[0], self.pickands._log_a(one, zero, xp)[0]
        return atoms if self.given_u else atoms[::-1]

    def cdf(self, w: Array, given: Array, xp: Arithmetic) -> Array:
        result = w.copy()
        inside = _inside(w) & _inside(given)
        exponent = self._exponent(-xp.log(given[inside]), -xp.log(w[inside]), xp)
        result[inside] = xp.exp(-np.maximum(exponent, 0))
        if not inside.all():
            near, far = map(xp.exp, self.log_atoms(xp))
            result[_inside(w) & (given == 0)] **= near
            result[_inside(w) & (given == 1)] *= far
        return result

    def quantile(self, p: Array, given: Array, xp: Arithmetic) -> Array:
        result = p.copy()
        inside = _inside(p) & _inside(given)
        x, target = -xp.log(given[inside]), -xp.log(p[inside])
        # A ≥ t and a ≤ 1, so the exponent is at least y − x.
        equation = partial(self._equation, x, target, xp)
        result[inside] = xp.exp(-solve_increasing(equation, target, 0 * x, x + target, xp))
        if not inside.all():
            near, far = map(xp.exp, self.log_atoms(xp))
            low, high = _inside(p) & (given == 0), _inside(p) & (given == 1)
            result[low] = xp.exp(xp.divide(xp.log(p[low]), near))
            result[high] = xp.divide(p[high], far)
        return np.minimum(result, 1)

    def _exponent(self, x: Array, y: Array, xp: Arithmetic) -> Array:
        """Return −log Pr(W ≤ exp(−y) | the other = exp(−x))."""
        A = self.pickands
        s, t, r = _polar(x, y) if self.given_u else _polar(y, x)
        log_weight = A._log_a if self.given_u else A._log_b
        return s * A._value(t, r, xp) - x - log_weight(t, r, xp)

    def _equation(
        self, given: Array, target: Array, xp: Arithmetic, y: Array, which: Indices
    ) -> tuple[Array, Array]:
        A, x = self.pickands, given[which]
        s, t, r = _polar(x, y) if self.given_u else _polar(y, x)
        logs = A._log_a(t, r, xp), A._log_b(t, r, xp)
        own, other = logs if self.given_u else logs[::-1]
        slope = xp.exp(other) + t * r / s * xp.exp(A._log_h(t, r, xp) - own)
        return self._exponent(x, y, xp) - target[which], slope


def require_density(A: NumericalPickands) -> None:
    """Refuse a model whose copula has no density."""
    if not A.has_density:
        raise InputError(
            "this copula has no density, because a kink of A puts mass on a curve; "
            "use its cdf or conditionals, or smooth the model with .approximation(degree)"
        )


def log_density(A: NumericalPickands, x: Array, y: Array, xp: Arithmetic) -> Array:
    """Return log c at positive and finite x = −log u and y = −log v."""
    return density.from_logs(*log_parts(A, x, y, xp), xp)


def log_parts(
    A: NumericalPickands, x: Array, y: Array, xp: Arithmetic
) -> tuple[Array, Array, Array, Array]:
    """Return the exponent of log c, and the logs of its a, b and z."""
    s, t, r = _polar(x, y)
    exponent, log_z = s * (1 - A._value(t, r, xp)), A._log_h(t, r, xp) + xp.log(t * r / s)
    return exponent, A._log_a(t, r, xp), A._log_b(t, r, xp), log_z


def _inside(w: Array) -> Array:
    return (w > 0) & (w < 1)


def _polar(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """Return s, t and 1 − t. The last is not found by subtraction, which fails near t = 1."""
    s = x + y
    return s, y / s, x / s
