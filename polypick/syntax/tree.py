"""The syntax tree of a formula, and errors that point into its text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypeVar

from polypick.errors import InputError

T = TypeVar("T")
_CONTEXT_WIDTH = 36

Kind = Literal[
    "NUMBER",  # an fmpq
    "VARIABLE",  # its name
    "SUM",
    "NEGATION",
    "PRODUCT",  # for each child, whether it divides
    "POWER",  # the children are base and exponent; a square root is a power
    "CALL",  # the function's name, a relation, "and", "or", or the two brackets of a list
    "CONSTANT",  # in a closed form: "pi", "oo", "true" or "false"
    "ROOT_OF",  # the text of a polynomial, and the place of a real root among its roots
    "SYMPY",  # a SymPy atom; or a SymPy function, with the children as its arguments
]
"""What a node stands for, and what its `value` holds. An `Enum` is slow to look up."""


class Node:
    """A piece of a formula. `position` indexes the text, and is None for SymPy input."""

    __slots__ = ("children", "is_constant", "kind", "position", "value")

    def __init__(
        self, kind: Kind, position: int | None, children: Sequence[Node] = (), value: Any = None
    ) -> None:
        self.kind, self.position, self.children, self.value = kind, position, children, value
        self.is_constant: bool = kind != "VARIABLE" and kind != "CALL"
        for child in children:
            if not child.is_constant:
                self.is_constant = False
                break


def fold(
    root: Node,
    combine: Callable[[Node, list[T]], T],
    shortcut: Callable[[Node], T | None] = lambda node: None,
) -> T:
    """Return `combine` applied from the leaves up, without recursion.

    A node for which `shortcut` has a value is not entered. An `InputError` is given the position
    of the node at which it arose.
    """
    top: list[T] = []
    stack = [(root, iter([root]), top)]
    node = root
    try:
        while not top:
            parent, remaining, values = stack[-1]
            for node in remaining:
                known = shortcut(node)
                if known is None:
                    stack.append((node, iter(node.children), []))
                    break
                values.append(known)
            else:
                stack.pop()
                if stack:
                    node = parent
                    stack[-1][2].append(combine(node, values))
    except InputError as error:
        placed(error, node.position)
        raise
    return top[0]


def placed(error: InputError, position: int | None) -> InputError:
    """Return the error, marked with a position in the text unless it has one."""
    vars(error).setdefault("position", position)
    return error


def at(position: int | None, operation: Callable[..., T], *operands: object) -> T:
    """Return the result of an operation whose errors point at this position."""
    try:
        return operation(*operands)
    except InputError as error:
        placed(error, position)
        raise


@contextmanager
def pointing_into(text: str) -> Iterator[None]:
    """Add an excerpt of `text` and a caret to any error that was marked with a position."""
    try:
        yield
    except InputError as error:
        position = vars(error).pop("position", None)
        if position is None or not text:
            raise
        start, end = max(0, position - _CONTEXT_WIDTH), position + _CONTEXT_WIDTH
        before = ("..." if start else "") + text[start:position]
        after = text[position:end] + ("..." if end < len(text) else "")
        line = "".join(c if c.isprintable() else " " for c in before + after).rstrip()
        error.args = (f"{error}\n  {line}\n  {' ' * len(before)}^",)
        raise
