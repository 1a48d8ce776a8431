"""The base of every model in d dimensions."""

from __future__ import annotations

import copy
import numbers
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, ClassVar, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from polypick.algebra.numbers import exact, to_text, whole_number
from polypick.arrays import FloatRows, Floats, Real, Seed
from polypick.errors import InputError
from polypick.models.exceedance import CERTAIN
from polypick.models.families.base import show
from polypick.models.gev import GEV
from polypick.models.immutable import Immutable
from polypick.models.multivariate.arguments import Vector, listed, unit_rows
from polypick.models.multivariate.exceedance import all_exceeded
from polypick.models.pickands import Pickands
from polypick.models.sampling import draw, random_generator

Subset = Iterable[int | str] | None
"""Variables by number, from 1, or by name; None is all of them."""

_SUM_TOLERANCE = 1e-9
_BLOCK = 2**20


class MultivariatePickands(Immutable):
    """An immutable Pickands function A of one weight for each variable.

    It is the base class of every model in d dimensions. Its copula is C(u) = exp(−ℓ(−log u)), where
    ℓ(x) = s A(x/s) and s is the sum of x. A subset lists variables by number, from 1, or by name if
    the model has ``columns``.

    Attributes
    ----------
    dim : int
        The number of variables.
    columns : tuple of str or None
        Their names, which ``named`` sets.
    margins : tuple of GEV or None
        Their distributions, which ``with_margins`` sets. `risk` and `sample` then work in the
        data's units; the methods here always concern the copula.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.multivariate.Logistic(alpha=0.5, dim=3).named(["x", "y", "z"])
    >>> isinstance(A, pp.multivariate.MultivariatePickands)
    True
    >>> A.margin(["x", "z"])
    Logistic(alpha=0.5)
    """

    name: ClassVar[str]
    _FIELDS: ClassVar[tuple[str, ...]]
    """The constructor's arguments, each kept as an attribute."""

    dim: int
    columns: tuple[str, ...] | None = None
    margins: tuple[GEV, ...] | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        """The constructor's arguments by name, as exact numbers."""
        return {field: getattr(self, field) for field in self._FIELDS}

    def named(self, columns: Iterable[str]) -> Self:
        """Return the same model with a name for each variable.

        Parameters
        ----------
        columns : list of str
            The names, in order.
        """
        names = tuple(listed(columns, "columns"))
        if not all(isinstance(x, str) for x in names) or len(names) != self.dim:
            raise InputError(f"columns must be {self.dim} names, not {columns!r:.60}")
        model = copy.copy(self)
        model.__dict__["columns"] = names
        return model

    def with_margins(self, margins: Iterable[GEV] | None) -> Self:
        """Return the same model with a distribution for each variable.

        Parameters
        ----------
        margins : list of GEV, or None
            The distributions, in order. None leaves the copula alone.
        """
        laws = None if margins is None else tuple(listed(margins, "margins"))
        if laws is not None and [type(F) for F in laws] != [GEV] * self.dim:
            raise InputError(f"margins must be {self.dim} GEV distributions, not {margins!r:.60}")
        model = copy.copy(self)
        model.__dict__["margins"] = laws
        return model

    @overload
    def __call__(self, w: FloatRows) -> Floats: ...
    @overload
    def __call__(self, w: ArrayLike | Sequence[Fraction]) -> Fraction | float | Floats: ...
    def __call__(self, w: Any) -> Fraction | float | Floats:
        """Return A at a point of the simplex, or at each row of a k by ``dim`` array.

        A polynomial or spectral model gives a ``Fraction`` at one rational point.

        Parameters
        ----------
        w : array_like
            Nonnegative weights that sum to 1, in column order, or rows of them.
        """
        rows, single = unit_rows(w, self.dim, "the weights")
        sums = rows.sum(axis=1)
        if (wrong := abs(sums - 1) > _SUM_TOLERANCE).any():
            raise InputError(f"the weights must sum to 1, not {sums[wrong][0]:.12g}")
        if single and all(isinstance(x, numbers.Rational | str) for x in w):
            point = tuple(map(exact, w))
            if all(isinstance(x, Fraction) for x in point):
                if sum(point) != 1 or min(point) < 0:
                    shown = ", ".join(map(to_text, point))
                    raise InputError(f"the weights must be ≥ 0 and sum to 1, unlike {shown:.80}")
                if (value := self._exact(point)) is not None:
                    return value
        return _shaped(self._tail(rows) / sums, single)

    def cdf(self, u: ArrayLike, subset: Subset = None) -> float | Floats:
        """Return C(u) at a point or at each row, for all the variables or for a subset.

        Parameters
        ----------
        u : array_like
            A level in [0, 1] for each variable in the subset, or rows of them.
        subset : list of int or str, optional
            Variables by number, from 1, or by name. By default, all of them.
        """
        x, single = self._levels(u, subset)
        return _shaped(np.exp(-self._tail(x)), single)

    def exceedance(self, u: ArrayLike, event: str = "all", subset: Subset = None) -> float | Floats:
        """Return the probability that all, or any, of the variables exceed their levels.

        The variables outside the subset play no part.

        Parameters
        ----------
        u : array_like
            A level in [0, 1] for each variable in the subset, or rows of them.
        event : {"all", "any"}
            How many must exceed.
        subset : list of int or str, optional
            Variables by number, from 1, or by name. By default, all of them.
        """
        if event not in ("all", "any"):
            raise InputError(f'the event must be "all" or "any", not {event!r:.40}')
        x, single = self._levels(u, subset)
        return _shaped(self._exceedance(x, event, self._positions(subset)), single)

    def margin(self, subset: Subset) -> MultivariatePickands | Pickands:
        """Return the model of these variables, in this order; a pair gives a bivariate model.

        Parameters
        ----------
        subset : list of int or str
            Two or more variables, by number, from 1, or by name.
        """
        positions = self._positions(subset)
        if len(positions) < 2:
            raise InputError("a margin needs two or more variables; one alone is uniform")
        model = self._restricted(positions)
        if model.dim == 2:
            return model._bivariate()
        if self.margins:
            model = model.with_margins([self.margins[j] for j in positions])
        return model.named([self.columns[j] for j in positions]) if self.columns else model

    def extremal_coefficient(self, subset: Subset = None) -> float:
        """Return the effective number of independent variables, among all or in a subset.

        Parameters
        ----------
        subset : list of int or str, optional
            Variables by number, from 1, or by name. By default, all of them.
        """
        x = np.zeros((1, self.dim))
        x[0, self._positions(subset)] = 1
        return float(self._tail(x)[0])

    def pairwise_coefficients(self) -> Floats:
        """Return the symmetric matrix of the extremal coefficients of all pairs."""
        result = np.ones((self.dim, self.dim))
        for i, j in combinations(range(self.dim), 2):
            result[i, j] = result[j, i] = self.extremal_coefficient((i + 1, j + 1))
        return result

    def rvs(self, n: int, rng: Seed = None) -> Floats:
        """Return n exact draws strictly inside the unit cube, in an array of shape (n, dim).

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. The same seed gives the same draws.
        """
        return draw(self._draw, whole_number(n, "n"), random_generator(rng), self.dim)

    @abstractmethod
    def _values(self, w: Floats) -> Floats:
        """Return A at rows of floats on the simplex."""

    @abstractmethod
    def _restricted(self, subset: tuple[int, ...]) -> MultivariatePickands:
        """Return the model of two or more of the variables."""

    @abstractmethod
    def _bivariate(self) -> Pickands:
        """Return a model of two variables as a function of t, the second weight."""

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        """Return n rows of −log U."""

    def _exact(self, x: Vector) -> Fraction | None:
        """Return ℓ at a rational point other than 0, if the model is rational."""
        return None

    def _precise(self, x: Vector) -> Real | None:
        """Return ℓ at mpmath's working precision, or None if the model has only floats."""
        from mpmath import mp

        value = self._exact(x)
        return None if value is None else mp.mpf(value.numerator) / value.denominator

    def _error(self, size: int) -> float:
        """Return the error to allow for in `_values`, where `size` weights are positive."""
        return 1e-14

    def _tail(self, x: Floats) -> Floats:
        """Return ℓ at rows of nonnegative floats."""
        sums = x.sum(axis=1)
        result, live = np.zeros(len(x)), sums > 0
        if live.any():
            with np.errstate(all="ignore"):
                result[live] = sums[live] * self._values(x[live] / sums[live, None])
        return np.clip(result, x.max(axis=1), sums)

    def _exceedance(self, x: Floats, event: str, positions: tuple[int, ...]) -> Floats:
        x = np.minimum(x, CERTAIN)
        if event == "any":
            return -np.expm1(-self._tail(x))
        return all_exceeded(x, positions, self._tail, self._error, self._precise)

    def _levels(self, u: ArrayLike, subset: Subset) -> tuple[Floats, bool]:
        """Return rows of −log u, with 0 outside the subset, and whether u is one point."""
        positions = self._positions(subset)
        rows, single = unit_rows(u, len(positions), "u")
        x = np.zeros((len(rows), self.dim))
        with np.errstate(divide="ignore"):
            x[:, positions] = np.minimum(abs(np.log(rows)), CERTAIN)
        return x, single

    def _positions(self, subset: Subset) -> tuple[int, ...]:
        if subset is None:
            return tuple(range(self.dim))
        positions = tuple(map(self._position, listed(subset, "the subset")))
        if not positions or len(set(positions)) < len(positions):
            raise InputError(f"a subset lists one or more variables, each once, not {subset!r:.60}")
        return positions

    def _position(self, key: object) -> int:
        if isinstance(key, str) and self.columns and self.columns.count(key) == 1:
            return self.columns.index(key)
        if isinstance(key, int | np.integer) and not isinstance(key, bool) and 0 < key <= self.dim:
            return int(key) - 1
        names = f", or a name from {self.columns!r:.200}" if self.columns else ""
        raise InputError(
            f"there is no variable {key!r:.40}; variables count from 1, "
            f"so give a number from 1 to {self.dim}{names}"
        )

    def _arguments(self) -> tuple[object, ...]:
        return tuple(self.parameters.values())

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={_show(value)}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({shown if len(shown) < 200 else f'<{self.dim} variables>'})"


def blocks(rows: Floats, width: int) -> Iterator[Floats]:
    """Yield runs of rows, short enough that `width` floats for each fit in a few megabytes."""
    step = max(_BLOCK // width, 1)
    return (rows[start : start + step] for start in range(0, len(rows), step))


def _shaped(values: Floats, single: bool) -> float | Floats:
    return float(values[0]) if single else values


def _show(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_show, value[:100]))}]"
    return show(value) if isinstance(value, Fraction) else repr(value)
