"""The variables of a copula and of its transform."""

from typing import Literal

import sympy

from polypick import limits
from polypick.algebra.numbers import to_text

# Not declared positive: SymPy would turn n·log(v) into log(v^n), and isolate the roots of any
# polynomial whose sign it wonders about, whatever its degree.
U, V = sympy.symbols("u v")
T = sympy.Symbol("t")

Kind = Literal["pickands", "cfg"]


def shallow(expression: sympy.Expr) -> sympy.Expr:
    """Return the expression, unless it is too deep for SymPy's recursive algorithms."""
    level, depth = [expression], 0
    while level := list({id(x): x for node in level for x in node.args}.values()):
        depth += 1
    limits.require_within("the nesting of operations in the formula", depth, limits.COPULA_NESTING)
    return expression


def rebuilt(expression: sympy.Expr, arguments: list[sympy.Expr]) -> sympy.Expr:
    """Return the same operation on new arguments, without SymPy's slow ordering of min and max."""
    if isinstance(expression, sympy.Min | sympy.Max):
        return expression.func(*dict.fromkeys(arguments), evaluate=False)
    return expression.func(*arguments)


def substitute(expression: sympy.Expr, values: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """Return the expression with its symbols replaced, all at once."""
    if expression.is_Atom or expression.is_number:
        return values.get(expression, expression)
    return rebuilt(expression, [substitute(x, values) for x in expression.args])


def formula_text(expression: sympy.Expr) -> str:
    """Return an expression as people type it."""
    return to_text(expression).replace("**", "^").replace("Max", "max").replace("Min", "min")
