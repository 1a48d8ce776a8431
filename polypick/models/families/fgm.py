"""The Pickands and CFG transforms of the Farlie–Gumbel–Morgenstern copula (Sabbagh 2019, ch. 4)."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Self

from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Real
from polypick.models.families.base import Family, Parameter, raised
from polypick.numerics.arithmetic import Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class _FGM(Family):
    """A function f of s = t(1 − t)."""

    PARAMETERS = (Parameter("theta", 0, 1),)
    STARTS = ((0.2,), (0.5,), (0.9,))
    theta: Exact

    @abstractmethod
    def _derivatives(self, s: Array, theta: Real) -> tuple[Array, Array, Array]:
        """Return f, f′ and f″."""

    def swap(self) -> Self:
        return self

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._derivatives(t * r, *self._numbers(xp))[0]

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._derivatives(t * r, *self._numbers(xp))[1] * (r - t)

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        _, first, second = self._derivatives(t * r, *self._numbers(xp))
        return second * (r - t) ** 2 - 2 * first


class FGMPickands(_FGM):
    """The FGM-P model, A = (4 + 2s)/(4 + (2 + 3θ)s), with s = t(1 − t).

    It is the Pickands transform of the Farlie–Gumbel–Morgenstern copula (Sabbagh 2019, chapter 4).

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        The parameter of the Farlie–Gumbel–Morgenstern copula, in [0, 1]; 0 is independence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.FGMPickands(1)
    >>> A("1/2")
    Fraction(6, 7)
    """

    name = "fgm-p"
    _rational = True

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, theta = self._symbols(variable)
        return (4 + 2 * t * (1 - t)) / (4 + (2 + 3 * theta) * t * (1 - t))

    def _derivatives(self, s: Array, theta: Real) -> tuple[Array, Array, Array]:
        below = 4 + s * (2 + 3 * theta)
        first = below**-2 * (-12 * theta)
        return (4 + 2 * s) / below, first, first / below * (-4 - 6 * theta)


class FGMCFG(_FGM):
    """The FGM-CFG model, A = (2/(2 + s))^θ, with s = t(1 − t).

    It is the CFG transform of the Farlie–Gumbel–Morgenstern copula (Sabbagh 2019, chapter 4).

    Parameters
    ----------
    *values, **named
        The following, by position or by name.
    theta : number
        The parameter of the Farlie–Gumbel–Morgenstern copula, in [0, 1]; 0 is independence.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.FGMCFG(1)
    >>> A("1/2")
    Fraction(8, 9)
    """

    name = "fgm-cfg"

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t, theta = self._symbols(variable)
        return raised(2 / (2 + t * (1 - t)), theta)

    def _derivatives(self, s: Array, theta: Real) -> tuple[Array, Array, Array]:
        value = (2 / (2 + s)) ** theta
        first = value / (2 + s) * -theta
        return value, first, first / (2 + s) * (-1 - theta)
