"""The bilogistic family (Smith 1990) and its negative counterpart (Coles and Tawn 1994)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Real
from polypick.models.families.base import Parameter, Values, rounded_gap
from polypick.models.families.elementary import log_complement
from polypick.models.families.split_point import log_speed, log_split
from polypick.models.families.weights import WeightFamily
from polypick.numerics.arithmetic import Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class _SplitFamily(WeightFamily):
    """A family whose terms all come from one root, so that `_log_terms` gives them together."""

    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return self._log_terms(z, values, xp)[1]

    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        return self._log_terms(z, values, xp)[2]


class Bilogistic(_SplitFamily):
    """The bilogistic model of Smith (1990), A = (1 − t) q^(1 − α) + t (1 − q)^(1 − β).

    Here q is the root of (1 − α)(1 − t)(1 − q)^β = (1 − β) t q^α. With α = β it is the logistic
    family. In R, A(t) is evd's ``abvevd(1 - t, alpha=, beta=, model="bilog")``.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha, beta : number
        In (0, 1). Smaller values mean stronger dependence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.Bilogistic(alpha=0.3, beta=0.7)
    >>> round(A(0.5), 6)
    0.738762
    """

    name = "bilogistic"
    PARAMETERS = (
        Parameter("alpha", 0, 1, low_allowed=False, high_allowed=False),
        Parameter("beta", 0, 1, low_allowed=False, high_allowed=False),
    )
    STARTS = ((0.9, 0.9), (0.6, 0.6), (0.3, 0.75), (0.75, 0.3), (0.25, 0.25))

    def _log_terms(self, z: Array, values: Values, xp: Arithmetic) -> tuple[Array, Array, Array]:
        alpha, beta = map(xp.number, values)
        first, second = (rounded_gap(1 - value, xp) for value in values)
        log_first, log_second = (
            xp.log1p(-small) if small < 0.5 else xp.log(rest)
            for small, rest in ((alpha, first), (beta, second))
        )
        log_p, log_q = log_split(beta, alpha, z + (log_second - log_first), xp)
        log_rate = log_second - beta * log_p + log_speed(beta, alpha, log_p, log_q, xp)
        return first * log_q, second * log_p, log_rate

    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        from polypick.models.families.sympy_functions import SplitPoint

        alpha, beta = values
        return SplitPoint(beta, alpha, (1 - beta) * t / ((1 - alpha) * r)) ** (1 - beta)

    def _edge_power(self, values: Values) -> Exact:
        return 1 / values[1] - 2

    def _edge_curvature(self, values: Values) -> Expr:
        alpha, beta = values
        return (1 - beta) / (1 - alpha)

    def _peaks(self) -> tuple[Exact | float, ...]:
        alpha, beta = self._numeric_values()
        return ((1 - alpha) / (2 - alpha - beta),)


class NegativeBilogistic(_SplitFamily):
    """The negative bilogistic model, A = 1 − (1 − t) q^(1 + α) − t (1 − q)^(1 + β).

    Here q is the root of (1 + α)(1 − t) q^α = (1 + β) t (1 − q)^β. With α = β it is Galambos's
    family of exponent 1/α. In R, A(t) is evd's
    ``abvevd(1 - t, alpha=, beta=, model="negbilog")``.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha, beta : number
        Positive. Smaller values mean stronger dependence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.NegativeBilogistic(alpha=0.3, beta=0.7)
    >>> round(A(0.5), 6)
    0.643054
    """

    name = "negative-bilogistic"
    PARAMETERS = (Parameter("alpha", 0, low_allowed=False), Parameter("beta", 0, low_allowed=False))
    STARTS = ((3.0, 3.0), (1.0, 1.0), (0.4, 2.0), (2.0, 0.4), (0.3, 0.3))

    def _log_terms(self, z: Array, values: Values, xp: Arithmetic) -> tuple[Array, Array, Array]:
        alpha, beta = map(xp.number, values)
        log_q, log_p = log_split(alpha, beta, z + (xp.log1p(beta) - xp.log1p(alpha)), xp)
        log_rate = xp.log(1 + beta) + beta * log_p + log_speed(alpha, beta, log_q, log_p, xp)
        log_a = _log_power_gap(log_p, log_q, 1 + alpha, xp)
        return log_a, _log_power_gap(log_q, log_p, 1 + beta, xp), log_rate

    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        from polypick.models.families.sympy_functions import SplitPoint

        alpha, beta = values
        return 1 - (1 - SplitPoint(alpha, beta, (1 + beta) * t / ((1 + alpha) * r))) ** (1 + beta)

    def _edge_power(self, values: Values) -> Exact:
        return 1 / values[0] - 1

    def _edge_curvature(self, values: Values) -> Expr:
        return (1 + values[1]) ** 2 / 2

    def _peaks(self) -> tuple[Exact | float, ...]:
        alpha, beta = self._numeric_values()
        return ((1 + alpha) / (2 + alpha + beta),)


def _log_power_gap(log_x: Array, log_y: Array, power: Real, xp: Arithmetic) -> Array:
    """Return log(1 − y^power) for y = 1 − x, also where x underflows."""
    linear = log_x + xp.log(power)
    return np.where(linear < -xp.bits, linear, log_complement(power * log_y, xp))
