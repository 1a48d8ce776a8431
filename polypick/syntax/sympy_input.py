"""Turns a SymPy expression into a syntax tree, so that it meets the same limits as text."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from flint import fmpq

from polypick.errors import InputError
from polypick.limits import FORMULA_BYTES, FORMULA_NESTING, require_within
from polypick.syntax.budget import require_short
from polypick.syntax.spellings import plain_text
from polypick.syntax.tokens import read_float
from polypick.syntax.tree import Node

_CLOSED = (
    sympy.Piecewise,
    sympy.functions.elementary.piecewise.ExprCondPair,
    sympy.Rel,
    sympy.logic.boolalg.BooleanFunction,
    sympy.logic.boolalg.BooleanAtom,
)


class _Converted(NamedTuple):
    node: Node
    length: int = 1
    nesting: int = 0


def tree_of(
    expression: sympy.Expr,
    variable: str | None = "t",
    every_symbol: bool = False,
    closed: bool = False,
) -> Node:
    """Return the tree of an expression or `Poly`, whose variable is any symbol of that name.

    Other symbols are constants, unless `every_symbol` makes them variables too. A `closed` form
    may hold pieces and conditions.
    """
    if closed and expression.is_Matrix:
        raise InputError("one formula is needed, not a SymPy matrix")
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    # SymPy's own traversals recurse, and visit a shared subexpression once for each use.
    done: dict[int, _Converted] = {}
    stack = [expression]
    while stack:
        current = stack[-1]
        arguments = current.args if closed and isinstance(current, _CLOSED) else _arguments(current)
        if waiting := [argument for argument in arguments if id(argument) not in done]:
            stack.extend(waiting)
        elif every_symbol and isinstance(current, sympy.Symbol):
            done[id(stack.pop())] = _Converted(
                Node("VARIABLE", None, (), plain_text(current.name).strip())
            )
        else:
            done[id(stack.pop())] = _convert(
                current, [done[id(a)] for a in arguments], variable, closed
            )
    return done[id(expression)].node


def _arguments(expression: sympy.Expr) -> tuple[sympy.Expr, ...]:
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"a polynomial in t is needed, not a SymPy {type(expression).__name__}")
    if isinstance(expression, sympy.Piecewise):
        raise InputError("a Piecewise function is not a polynomial in t; give one formula")
    compound = sympy.Add | sympy.Mul | sympy.Pow | sympy.core.function.Application
    return expression.args if isinstance(expression, compound) else ()


def _convert(
    expression: sympy.Expr, parts: list[_Converted], variable: str | None, closed: bool
) -> _Converted:
    if not parts:
        return _Converted(_leaf(expression, variable))
    length = sum(part.length for part in parts) + 1
    require_within("the formula's length in symbols", length, FORMULA_BYTES)
    # The brackets that the expression would need as text.
    nesting = max(
        part.nesting + (not expression.is_Add and part.node.kind == "SUM") for part in parts
    )
    children = [part.node for part in parts]
    if expression.is_Add:
        node = Node("SUM", None, children)
    elif expression.is_Mul or (expression.is_Pow and _is_divisor(children, closed)):
        node = _product(children if expression.is_Mul else [Node("POWER", None, children)], closed)
    elif expression.is_Pow:
        node = Node("POWER", None, children)
    else:
        node, nesting = Node("SYMPY", None, children, expression.func), nesting + 1
    require_within("the nesting of brackets", nesting, FORMULA_NESTING)
    return _Converted(node, length, nesting)


def _is_divisor(power: Sequence[Node], closed: bool) -> bool:
    base, exponent = power
    return (closed or not base.is_constant) and exponent.kind == "NUMBER" and exponent.value < 0


def _product(factors: list[Node], closed: bool) -> Node:
    """Return one flat product. SymPy writes a/b as a·b⁻¹, which is read back as a division."""
    children: list[Node] = []
    divides: list[bool] = []
    for factor in factors:
        if factor.kind == "PRODUCT" and any(factor.value):
            children += factor.children
            divides += factor.value
        elif factor.kind == "POWER" and _is_divisor(factor.children, closed):
            base, exponent = factor.children
            opposite = Node("NUMBER", None, (), -exponent.value)
            children.append(Node("POWER", None, (base, opposite)))
            divides.append(True)
        else:
            children.append(factor)
            divides.append(False)
    return Node("PRODUCT", None, children, divides)


def _leaf(atom: sympy.Expr, variable: str | None) -> Node:
    if atom.is_Rational:
        return Node("NUMBER", None, (), require_short(fmpq(int(atom.p), int(atom.q))))
    if atom.is_Float:
        return Node("NUMBER", None, (), read_float(atom))
    if isinstance(atom, sympy.Symbol) and atom.name == variable:
        return Node("VARIABLE", None, (), variable)
    if any(str(symbol) == variable for symbol in atom.free_symbols):
        name = type(atom).__name__
        raise InputError(f"the formula is not a polynomial in t: evaluate its {name} with .doit()")
    return Node("SYMPY", None, (), atom)
