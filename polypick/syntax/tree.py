"""The syntax tree of a formula, and errors that point into its text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any, TypeVar

from polypick.errors import InputError

T = TypeVar("T")
_CONTEXT_WIDTH = 36


class Kind(Enum):
    """What a node stands for, and what its `value` holds."""

    NUMBER = auto()  # an fmpq
    VARIABLE = auto()  # its name
    SUM = auto()
    NEGATION = auto()
    PRODUCT = auto()  # for each child, whether it divides
    POWER = auto()  # the children are base and exponent; a square root is a power
    CALL = auto()  # the function's name
    ROOT_OF = auto()  # the text of a polynomial, and the place of a real root among its roots
    SYMPY = auto()  # a SymPy atom; or a SymPy function, with the children as its arguments


class Node:
    """A piece of a formula. `position` indexes the text, and is None for SymPy input."""

    __slots__ = ("children", "is_constant", "kind", "position", "value")

    def __init__(
        self, kind: Kind, position: int | None, children: Sequence[Node] = (), value: Any = None
    ) -> None:
        self.kind, self.position, self.children, self.value = kind, position, children, value
        self.is_constant: bool = kind is not Kind.VARIABLE and kind is not Kind.CALL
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
                if known is not None:
                    values.append(known)
                elif node.children:
                    stack.append((node, iter(node.children), []))
                    break
                else:
                    values.append(combine(node, []))
            else:
                stack.pop()
                if stack:
                    node = parent
                    stack[-1][2].append(combine(node, values))
    except InputError as error:
        placed(error, node.position)
        raise
    return top[0]


def leaves(root: Node) -> Iterator[Node]:
    """Yield the numbers, variables and other atoms of a tree."""
    stack = [root]
    while stack:
        node = stack.pop()
        stack += node.children
        if not node.children:
            yield node


def placed(error: InputError, position: int | None) -> InputError:
    """Return the error, marked with a position in the text unless it has one."""
    vars(error).setdefault("position", position)
    return error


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
        raise type(error)(f"{error}\n  {line}\n  {' ' * len(before)}^") from None
