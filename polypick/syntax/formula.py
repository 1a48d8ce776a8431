"""A formula: one syntax tree, whether it came as text or from SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from polypick.errors import InputError
from polypick.syntax.doubts import warn_of_doubts
from polypick.syntax.grammar import formula_in, parse_plain
from polypick.syntax.tokens import names_in
from polypick.syntax.tree import Node, fold, pointing_into

if TYPE_CHECKING:
    import sympy


class Formula(NamedTuple):
    """A syntax tree, and the text that its positions point into."""

    tree: Node
    text: str = ""


def read_formula(
    source: str | sympy.Expr, variables: Sequence[str], functions: Sequence[str] = ()
) -> Formula:
    """Return a formula that has no symbol but `variables`. Text may call only `functions`.

    A spelling that may be an accident of pasting gets a warning.
    """
    if isinstance(source, str):
        with pointing_into(source):
            plain = formula_in(source, variables)
            tree = parse_plain(plain, variables, functions)
        warn_of_doubts(source, plain)
        return Formula(tree, source)
    tree, names = _with_variables(source)
    if unknown := names - {*variables}:
        raise InputError(
            f"unknown symbol '{min(unknown)}'; write the formula in {', '.join(variables)}"
        )
    return Formula(tree)


def read_in_t(source: str | sympy.Expr) -> Formula:
    """Return a formula in t. In a SymPy expression, other symbols are constants."""
    if isinstance(source, str):
        return read_formula(source, ["t"])
    from polypick.syntax.sympy_input import tree_of

    return Formula(tree_of(source))


def symbols_in(source: str | sympy.Expr) -> set[str]:
    """Return the names of the symbols, among which SymPy's E and pi are not."""
    return set(names_in(source)) if isinstance(source, str) else _with_variables(source)[1]


def _with_variables(expression: sympy.Expr) -> tuple[Node, set[str]]:
    from polypick.syntax.sympy_input import tree_of

    tree = tree_of(expression, every_symbol=True)
    return tree, fold(tree, _variables)


def _variables(node: Node, below: list[set[str]]) -> set[str]:
    return {node.value} if node.kind == "VARIABLE" else set().union(*below)
