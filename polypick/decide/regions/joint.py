"""A set of values of two or three parameters."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import TRUE, Term, holds, substituted
from polypick.decide.regions.bounds import Cells
from polypick.decide.regions.described import Described
from polypick.decide.regions.question import Question, number_term
from polypick.formulas import formula_row

if TYPE_CHECKING:
    import sympy

# Conditions with more characters than this are no formula that a person would print.
_SHORT = 300


@dataclass(frozen=True, repr=False)
class JointRegion(Described):
    """A set of values of two or three parameters, as polynomial conditions.

    `region` returns it. It is true unless it is empty. ``in`` takes a mapping from the parameters
    to numbers, and is exact. ``==`` compares how regions are written; `compare` compares the sets.

    Attributes
    ----------
    params : tuple of str
        The parameters' names.
    submodel : int or None
        The degree of the submodel that was asked for, if any.
    formula : str
        The formula as it was read.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.region("1 - a t(1-t)(1 - b t(1-t))")
    >>> found.conditions
    '0 <= a <= 1 and (a = 0 or -1 <= b <= 2)'
    >>> {"a": 0, "b": 5} in found, {"a": "1/2", "b": "sqrt(5)"} in found
    (True, False)
    """

    params: tuple[str, ...]
    submodel: int | None
    formula: str = field(compare=False)
    _term: Term
    _cells: Cells | None = field(compare=False)
    _question: Question = field(compare=False)

    def __contains__(self, point: object) -> bool:
        values = (number_term(AlgebraicNumber.of(x)) for x in self._values(point))
        conditions = substituted(self._term, dict(zip(self.params, values, strict=True)))
        space = Space((), [conditions])
        return holds(conditions, lambda term: space.origin.sign(space.polynomial(term)))

    def __bool__(self) -> bool:
        return self._term != ("false",)

    def to_sympy(self) -> sympy.logic.boolalg.Boolean:
        """Return the region as a SymPy condition on plain symbols with the parameters' names."""
        from polypick.formulas.term_sympy import term_to_sympy

        return term_to_sympy(self._term)

    _sympy_ = to_sympy

    def to_dict(self) -> dict[str, Any]:
        cells = self._cells
        return super().to_dict() | {
            "cells": cells and list(cells.bounds),
            "polynomials": cells and dict(cells.polynomials),
        }

    def _cell_rows(self) -> list[tuple[str, str]]:
        """Return the cells, if the conditions are too long to read and these do better."""
        if self._cells is None:
            return []
        rows = [*(("cell", x) for x in self._cells.bounds), *self._cells.polynomials]
        length = sum(len(text) for _, text in rows)
        if len(self.conditions) <= max(_SHORT, length / 2):
            return []
        root = "the k-th smallest distinct real root of p, in the parameter that it bounds"
        return rows + [("root(p, k)", root)] * bool(self._cells.polynomials)

    def _headline(self) -> str:
        if self._cell_rows():
            return f"{self._quality} exactly on these cells (proved)."
        if self and self._term != TRUE:
            return f"{self._quality} exactly where {self.conditions} (proved)."
        return f"{self._quality} for {'all' if self else 'no'} {', '.join(self.params)} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        return [formula_row(self.formula), *self._cell_rows()]

    def __repr__(self) -> str:
        return f"JointRegion({self.conditions})"
