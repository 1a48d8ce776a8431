"""The tilted Dirichlet family of Coles and Tawn (1991)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from polypick.algebra.numbers import Exact
from polypick.arrays import Array
from polypick.models.families.base import Parameter, Values
from polypick.models.families.log_tails import log_beta_cdf, log_beta_density
from polypick.models.families.weights import WeightFamily
from polypick.numerics.arithmetic import Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class TiltedDirichlet(WeightFamily):
    """The tilted Dirichlet model of Coles and Tawn (1991).

    A = (1 − t)(1 − I(q; α + 1, β)) + t I(q; α, β + 1), where q = αt/(αt + β(1 − t)) and I is the
    regularised incomplete beta function. In R, A(t) is evd's
    ``abvevd(1 - t, alpha=, beta=, model="ct")``.

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    alpha, beta : number
        Positive. Dependence vanishes as either tends to 0, and is complete as both grow.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.TiltedDirichlet(alpha=0.7, beta=3)
    >>> round(A(0.5), 6)
    0.73519
    """

    name = "tilted-dirichlet"
    PARAMETERS = (Parameter("alpha", 0, low_allowed=False), Parameter("beta", 0, low_allowed=False))
    STARTS = ((0.15, 0.15), (1.0, 1.0), (0.4, 3.0), (3.0, 0.4), (8.0, 8.0))

    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        alpha, beta = map(xp.number, values)
        return log_beta_cdf(alpha, beta + 1, z + xp.log1p(1 / beta), xp)

    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        alpha, beta = map(xp.number, values)
        return log_beta_density(alpha, beta + 1, z + xp.log1p(1 / beta), xp)

    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        from polypick.models.families.sympy_functions import BetaCDF

        alpha, beta = values
        return BetaCDF(alpha, beta + 1, alpha * t / (alpha * t + beta * r))

    def _edge_power(self, values: Values) -> Exact:
        return values[0] - 1
