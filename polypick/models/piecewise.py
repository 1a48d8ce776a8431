"""Piecewise linear Pickands functions, whose spectral measures are discrete."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sized
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NoReturn

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text
from polypick.arrays import Array, Real
from polypick.caching import cached_property
from polypick.decide.witness import Witness
from polypick.errors import InputError, NotPickandsError
from polypick.models.numerical import NumberLike
from polypick.models.pickands import Pickands, measure_to_digits
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class PiecewiseLinearPickands(Pickands):
    """A broken line that is proved, in exact arithmetic, to be a Pickands function.

    Its spectral measure is discrete. Unless A = 1, the copula has no density.

    Parameters
    ----------
    knots : iterable of numbers
        The values of t at the corners, increasing strictly from 0 to 1.
    values : iterable of numbers
        A at each knot.

    Raises
    ------
    NotPickandsError
        If the line is not a Pickands function. The error's ``witness`` says where.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.PiecewiseLinearPickands([0, "1/2", 1], [1, "3/4", 1])
    >>> A("1/4"), A.kinks, round(A.kendall_tau(), 12)
    (Fraction(7, 8), (Fraction(1, 2),), 0.333333333333)
    """

    knots: tuple[Exact, ...]
    values: tuple[Exact, ...]
    _slopes: tuple[Exact, ...]
    _rational = True

    def __init__(self, knots: Iterable[NumberLike], values: Iterable[NumberLike]) -> None:
        t, A = _exact_list(knots, "knots"), _exact_list(values, "values")
        if len(t) != len(A):
            raise InputError(f"there are {len(t)} knots and {len(A)} values; give one value a knot")
        widths = [exact(high - low) for low, high in pairwise(t)]
        if not widths or sign(t[0]) or sign(t[-1] - 1) or min(map(sign, widths)) <= 0:
            raise InputError("the knots must increase strictly, from 0 to 1")
        slopes = tuple(exact((b - a) / w) for (a, b), w in zip(pairwise(A), widths, strict=True))
        self.__dict__.update(knots=t, values=A, _slopes=slopes)
        self._validate()

    def _validate(self) -> None:
        for end, outward in ((0, -1), (-1, 1)):
            t, value, slope = Fraction(-end), self.values[end], self._slopes[end]
            if sign(value - 1):
                _refuse(Witness("endpoint", t, value))
            if sign(outward * slope - 1) > 0:
                _refuse(Witness("slope", t, slope))
        for t, jump in self._jumps():
            if sign(jump) < 0:
                reason = f"the slope falls by {to_text(-jump)} at t = {to_text(t)}"
                _refuse(Witness("convexity", t, jump), f"{reason}, so A is not convex")

    def _jumps(self) -> list[tuple[Exact, Exact]]:
        pairs = zip(self.knots[1:-1], pairwise(self._slopes), strict=True)
        return [(t, exact(right - left)) for t, (left, right) in pairs]

    @cached_property
    def kinks(self) -> tuple[Exact, ...]:
        return tuple(t for t, jump in self._jumps() if sign(jump))

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        import sympy

        t = sympy.Symbol("t") if variable is None else variable
        lines = [to_sympy(a) + to_sympy(slope) * t for a, slope in self._lines()]
        conditions = [*(t < to_sympy(knot) for knot in self.knots[1:-1]), True]
        return sympy.Piecewise(*zip(lines, conditions, strict=True))

    def swap(self) -> PiecewiseLinearPickands:
        return type(self)([1 - t for t in self.knots[::-1]], self.values[::-1])

    def tau2(self) -> Exact:
        pieces = zip(pairwise(self.knots), pairwise(self.values), strict=True)
        return exact(4 - 2 * sum((high - low) * (a + b) for (low, high), (a, b) in pieces))

    # Closed forms with no negative term: quadrature in floats cannot resolve a kink very near 1.
    def kendall_tau(self, digits: int | None = None) -> Real:
        kinks = zip(self._jumps(), self.values[1:-1], strict=True)
        return _total([t * (1 - t) * jump / A for (t, jump), A in kinks], digits)

    def spearman_rho(self, digits: int | None = None) -> Real:
        pieces = zip(pairwise(self.knots), pairwise(self.values), strict=True)
        terms = [(high - low) * (12 / ((1 + a) * (1 + b)) - 3) for (low, high), (a, b) in pieces]
        return _total(terms, digits)

    def _exact(self, t: Exact, order: int) -> Exact:
        if getattr(t, "free_symbols", None):
            return super()._exact(t, order)
        i = bisect_right(self.knots, 0, 1, len(self._slopes), key=lambda knot: sign(knot - t)) - 1
        slope = self._slopes[i]
        return exact((self.values[i] + slope * (t - self.knots[i]), slope, 0)[order])

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        line = r * self._look_up("a", t, xp) + t * self._look_up("b", t, xp)
        return np.clip(line, np.maximum(t, r), 1)

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._look_up("slope", t, xp)

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return xp.full(t.size, 0)

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return xp.log(self._look_up("a", t, xp, "left"))

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return xp.log(self._look_up("b", t, xp))

    def _look_up(
        self, column: str, t: Array, xp: Arithmetic, side: Literal["left", "right"] = "right"
    ) -> Array:
        table = self._float_table if xp is FLOATS else self._table(xp)
        return table[column][np.searchsorted(table["inner knots"], t, side)]

    def _table(self, xp: Arithmetic) -> dict[str, Array]:
        """Return the constants of each piece, subtracted exactly and only then rounded."""
        lines = self._lines()
        return {
            "inner knots": xp.array(self.knots[1:-1]),
            "slope": xp.array(self._slopes),
            "a": np.maximum(xp.array(a for a, _ in lines), 0),
            "b": np.maximum(xp.array(exact(a + slope) for a, slope in lines), 0),
        }

    @cached_property
    def _float_table(self) -> dict[str, Array]:
        return self._table(FLOATS)

    def _lines(self) -> list[tuple[Exact, Exact]]:
        """Return the intercept and the slope of each piece."""
        pieces = zip(self.knots, self.values, self._slopes, strict=False)
        return [(exact(value - t * slope), slope) for t, value, slope in pieces]

    def _arguments(self) -> tuple[tuple[Exact, ...], ...]:
        return self.knots, self.values

    def __repr__(self) -> str:
        knots, values = (list(map(to_text, numbers)) for numbers in self._arguments())
        return f"PiecewiseLinearPickands({knots}, {values})"


def _total(terms: list[Exact], digits: int | None) -> Real:
    return measure_to_digits(lambda xp, _: xp.array([0, *terms]).sum(), digits)


def _exact_list(numbers: Iterable[NumberLike], name: str) -> tuple[Exact, ...]:
    if isinstance(numbers, str | bytes) or not np.iterable(numbers):
        raise InputError(f"the {name} must be a list of numbers, not {numbers!r:.40}")
    listed = numbers if isinstance(numbers, Sized) else list(numbers)
    limits.require_within(f"the number of {name}", len(listed), limits.KNOTS)
    return tuple(map(exact, listed))


def _refuse(witness: Witness, reason: str | None = None) -> NoReturn:
    raise NotPickandsError(f"not a Pickands function: {reason or witness}", witness)
