"""The log-likelihood of a small sample, and its derivatives, as SymPy expressions."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_sympy, to_text, whole_number
from polypick.caching import cached_property
from polypick.data.margins import margins_named
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table
from polypick.decide.spaces import h_from_theta, polytope
from polypick.errors import InputError
from polypick.fitting.polynomial_space import polynomial_space
from polypick.fitting.theory.directions import check_parameters, directions
from polypick.precision import exclusive
from polypick.results import Result

_MOST_ROWS = 200
# The Hessian has (degree − 1)² entries, and each row adds sums of degree − 1 terms to each.
_MOST_TERMS = 10_000


@dataclass(frozen=True)
class SymbolicLikelihood(Result):
    """An exact log-likelihood. Each expression is built when it is first asked for."""

    model: str
    degree: int
    parameters: str
    _exponentials: tuple[tuple[Any, Any], ...] = field(repr=False)

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return len(self._exponentials)

    @cached_property
    def symbols(self) -> tuple[Any, ...]:
        """The parameters: c0, c1, … or theta0, theta1, …"""
        import sympy

        return tuple(sympy.symbols(f"{self.parameters}:{self.degree - 1}"))

    @cached_property
    def constraints(self) -> tuple[Any, ...]:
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
    def loglik(self) -> Any:
        """The sum of the logs of the copula density."""
        import sympy

        return sympy.Add(*(row.value() for row in self._terms))

    @cached_property
    @exclusive
    def score(self) -> Any:
        """The gradient of `loglik`, as a column."""
        import sympy

        return sympy.ImmutableMatrix(
            [
                sympy.Add(*(row.slope(row.changes(step)) for row in self._terms))
                for step in self._steps
            ]
        )

    @cached_property
    @exclusive
    def hessian(self) -> Any:
        """The matrix of second derivatives of `loglik`."""
        import sympy

        size = len(self.symbols)
        changes = [[row.changes(step) for step in self._steps] for row in self._terms]
        matrix = sympy.zeros(size)
        for i, j in combinations_with_replacement(range(size), 2):
            turn = [entry.diff(self.symbols[j]) for entry in self._steps[i]]
            matrix[i, j] = matrix[j, i] = sympy.Add(
                *(
                    row.bend(change[i], change[j]) + row.slope(row.changes(turn))
                    for row, change in zip(self._terms, changes, strict=True)
                )
            )
        return matrix.as_immutable()

    @cached_property
    def _c(self) -> tuple[Any, ...]:
        return self.symbols if self.parameters == "c" else h_from_theta(self.symbols).coefficients

    @cached_property
    def _steps(self) -> list[list[Any]]:
        return [[c.diff(symbol) for c in self._c] for symbol in self.symbols]

    @cached_property
    def _terms(self) -> list["_Row"]:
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
    """One row's term, x(1 − a) + y(1 − b) + log g with g = ab + w/s.

    The chain rule is written out, because SymPy's own is slow on expressions full of logs.
    """

    def __init__(self, x: Any, y: Any, c: tuple[Any, ...]) -> None:
        self.x, self.y, self.s = x, y, x + y
        self._directions = directions(len(c) + 1, y / self.s, x / self.s)
        da, db, z = self.changes(c)
        self.a, self.b = 1 + da, 1 + db
        self.g = self.a * self.b + z
        self._inverse = 1 / self.g

    def changes(self, step: Any) -> tuple[Any, Any, Any]:
        """Return the changes in a, b and w/s for a step in c."""
        da, db, dw = (_dot(direction, step) for direction in self._directions)
        return da, db, dw / self.s

    def value(self) -> Any:
        import sympy

        log = sympy.log(self.g, evaluate=False)
        return self.x * (1 - self.a) + self.y * (1 - self.b) + log

    def slope(self, change: Any) -> Any:
        return self._rise(change) * self._inverse - self.x * change[0] - self.y * change[1]

    def bend(self, first: Any, second: Any) -> Any:
        cross = first[0] * second[1] + first[1] * second[0]
        return cross * self._inverse - self._rise(first) * self._rise(second) * self._inverse**2

    def _rise(self, change: Any) -> Any:
        return change[0] * self.b + change[1] * self.a + change[2]


def _dot(first: Any, second: Any) -> Any:
    import sympy

    return sympy.Add(*(x * y for x, y in zip(first, second, strict=True) if y != 0))


def symbolic_likelihood(
    data: Any,
    degree: int,
    *,
    model: str = "submodel",
    margins: str = "ranks",
    parameters: str | None = None,
    columns: ColumnChoice = None,
) -> SymbolicLikelihood:
    """Return the log-likelihood, score and Hessian of a small sample, with the data exact.

    `parameters` is "c", the Bernstein coefficients of h and the submodel's default, or "theta",
    the full model's default. The other arguments are those of `fit`, but one row is enough.

    >>> symbolic_likelihood([[1, 1]], 2, margins="frechet").loglik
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


def _exponential(value: Fraction, margins: str) -> Any:
    import sympy

    inverse = to_sympy(1 / value)
    return inverse if margins == "frechet" else sympy.log(inverse)
