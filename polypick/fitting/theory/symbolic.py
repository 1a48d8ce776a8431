"""The log-likelihood of a small sample, and its derivatives, as SymPy expressions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_sympy, to_text, whole_number
from polypick.arrays import Array
from polypick.caching import cached_property
from polypick.data.margins import margins_named
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table
from polypick.decide.spaces import h_from_theta, polytope
from polypick.errors import InputError
from polypick.fitting.polynomial_space import polynomial_space
from polypick.fitting.theory.information import check_parameters
from polypick.models import density
from polypick.precision import exclusive
from polypick.results import Result

if TYPE_CHECKING:
    from sympy import Basic, Expr, ImmutableMatrix, Symbol


_MOST_ROWS = 200
# The Hessian has (degree − 1)² entries, and each row adds sums of degree − 1 terms to each.
_MOST_TERMS = 10_000


@dataclass(frozen=True)
class SymbolicLikelihood(Result):
    """An exact log-likelihood. Each expression is built when it is first asked for.

    Attributes
    ----------
    model : {"submodel", "full"}
        The model, which decides the ``constraints``.
    degree : int
        The degree of A.
    parameters : {"c", "theta"}
        What the ``symbols`` stand for.

    Examples
    --------
    >>> import polypick as pp
    >>> likelihood = pp.symbolic_likelihood([[1, 1]], 2, margins="frechet")
    >>> (c0,) = likelihood.symbols
    >>> likelihood.score[0].subs(c0, 0), likelihood.constraints[0]
    (1/8, c0 >= 0)
    """

    model: str
    degree: int
    parameters: str
    _exponentials: tuple[tuple[Expr, Expr], ...] = field(repr=False)

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return len(self._exponentials)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """The parameters: c0, c1, … or theta0, theta1, …"""
        import sympy

        return tuple(sympy.symbols(f"{self.parameters}:{self.degree - 1}"))

    @cached_property
    def constraints(self) -> tuple[Basic, ...]:
        """The inequalities that define the model; one in t must hold on all of [0, 1]."""
        import sympy

        signs = []
        if self.model == "submodel" or (self.parameters == "c" and self.degree <= 3):
            signs = [c >= 0 for c in self._c]
        elif self.parameters == "c":
            signs = [Bernstein(self._c).to_sympy() >= 0]
        slopes = polytope(self.degree).inequalities[-2:]
        return (*signs, *(sympy.expand(_dot(map(to_sympy, a), self._c)) <= 1 for a, _ in slopes))

    @cached_property
    @exclusive
    def loglik(self) -> Expr:
        """The sum of the logs of the copula density."""
        import sympy

        return sympy.Add(*(row.value() for row in self._terms))

    @cached_property
    @exclusive
    def score(self) -> ImmutableMatrix:
        """The gradient of `loglik`, as a column."""
        import sympy

        return sympy.ImmutableMatrix(
            [sympy.Add(*(row.slope(step) for row in self._terms)) for step in self._steps]
        )

    @cached_property
    @exclusive
    def hessian(self) -> ImmutableMatrix:
        """The matrix of second derivatives of `loglik`."""
        import sympy

        rows = self._terms
        changes = [[row.change(step) for row in rows] for step in self._steps]
        not_a, not_b, z = np.array(changes).transpose(2, 0, 1)
        a, b, inverse = np.array([(row.a, row.b, row.inverse) for row in rows]).T
        slopes = density.rise(a, b, not_a, not_b, z) * inverse
        matrix = -density.curvature(slopes, not_a * inverse, not_b, _inner)
        # In θ, the coefficients of h bend too.
        for i, j in combinations_with_replacement(range(len(self.symbols)), 2):
            turn = [entry.diff(self.symbols[j]) for entry in self._steps[i]]
            matrix[i, j] = matrix[j, i] = sympy.Add(matrix[i, j], *(x.slope(turn) for x in rows))
        return sympy.ImmutableMatrix(matrix)

    @cached_property
    def _c(self) -> tuple[Expr, ...]:
        return self.symbols if self.parameters == "c" else h_from_theta(self.symbols).coefficients

    @cached_property
    def _steps(self) -> list[list[Expr]]:
        return [[c.diff(symbol) for c in self._c] for symbol in self.symbols]

    @cached_property
    def _terms(self) -> list[_Row]:
        return [_Row(x, y, self._c) for x, y in self._exponentials]

    @exclusive
    def to_dict(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "degree": self.degree,
            "m": self.degree - 2,
            "n": self.n,
            "parameters": self.parameters,
            "symbols": list(map(str, self.symbols)),
            "constraints": list(map(to_text, self.constraints)),
            "loglik": to_text(self.loglik),
        }

    def _headline(self) -> str:
        return f"Exact log-likelihood of {self.n} row{'s' * (self.n != 1)}."

    @exclusive
    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("model", f"{self.model}, degree {self.degree} (m = {self.degree - 2})"),
            ("symbols", ", ".join(map(str, self.symbols))),
            *(("constraint", to_text(constraint)) for constraint in self.constraints),
        ]


class _Row:
    """One row's term. SymPy's own chain rule is slow on expressions that are full of logs."""

    def __init__(self, x: Expr, y: Expr, c: Sequence[Expr]) -> None:
        self.x, self.y, self.s = x, y, x + y
        self._directions = density.directions(len(c) + 1, y / self.s, x / self.s)
        self._not_a, self._not_b, z = self.change(c)
        self.a, self.b, self.g = density.factors(self._not_a, self._not_b, z)
        self.inverse = 1 / self.g

    def change(self, step: Sequence[Expr]) -> tuple[Expr, Expr, Expr]:
        """Return the changes in 1 − a, 1 − b and z for a step in c."""
        da, db, dw = (_dot(direction, step) for direction in self._directions)
        return -da, -db, dw / self.s

    def value(self) -> Expr:
        import sympy

        log = sympy.log(self.g, evaluate=False)
        return density.exponent(self.x, self.y, self._not_a, self._not_b) + log

    def slope(self, step: Sequence[Expr]) -> Expr:
        not_a, not_b, z = self.change(step)
        rise = density.rise(self.a, self.b, not_a, not_b, z)
        return density.exponent(self.x, self.y, not_a, not_b) + rise * self.inverse


def _inner(first: Array, second: Array) -> Array:
    return np.array([[_dot(p, q) for q in second] for p in first])


def _dot(first: Iterable[Expr], second: Iterable[Expr]) -> Expr:
    import sympy

    return sympy.Add(*(x * y for x, y in zip(first, second, strict=True) if y != 0))


def symbolic_likelihood(
    data: object,
    degree: int,
    *,
    model: str = "submodel",
    margins: str = "ranks",
    parameters: str | None = None,
    columns: ColumnChoice = None,
) -> SymbolicLikelihood:
    """Return the log-likelihood, score and Hessian of a small sample, with the data exact.

    Nothing is rounded: a typed decimal is a fraction, and its logarithm stays a logarithm.

    Parameters
    ----------
    data : array_like, data frame or Table
        From 1 to 200 complete rows of two variables.
    degree : int
        The degree of A, from 2 up.
    model : {"submodel", "full"}
        The polynomials whose h = A″ has nonnegative Bernstein coefficients, or all polynomial
        Pickands functions.
    margins : {"ranks", "uniform", "frechet"}
        How the columns become uniform.
    parameters : {"c", "theta"}, optional
        The Bernstein coefficients of h, which are the submodel's default, or the θ of
        ``h_from_theta``, which is the full model's.
    columns : sequence of str or int, optional
        The two variables, by name or by number from 1.

    Returns
    -------
    SymbolicLikelihood
        The three as SymPy expressions, with the constraints of the model.

    Raises
    ------
    LimitError
        Past 200 rows, or if rows × (degree − 1)³ is above 10,000.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.symbolic_likelihood([[1, 1]], 2, margins="frechet").loglik
    c0/4 + log(c0/8 + (1 - c0/8)**2)
    """
    degree = whole_number(degree, "the degree of A", 2)
    polynomial_space(model, degree)
    if parameters is None:
        parameters = "theta" if model == "full" else "c"
    check_parameters(parameters)
    kind = margins_named(margins)()
    table = as_table(data, columns).complete()
    if not len(table):
        raise InputError("the data have no complete row, and at least one is needed")
    limits.require_within("the number of rows in a symbolic likelihood", len(table), _MOST_ROWS)
    size = len(table) * (degree - 1) ** 3
    limits.require_within("the size of the likelihood, rows × (degree − 1)³,", size, _MOST_TERMS)
    if not kind.is_fitted:
        kind.exponentials(table)  # this refuses a value that the margins cannot take
    rows = tuple(
        (_exponential(u, margins), _exponential(v, margins)) for u, v in kind.exact_rows(table)
    )
    return SymbolicLikelihood(model, degree, parameters, rows)


def _exponential(value: Fraction, margins: str) -> Expr:
    import sympy

    inverse = to_sympy(1 / value)
    return inverse if margins == "frechet" else sympy.log(inverse)
