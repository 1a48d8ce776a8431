"""What a formula expands into, and the one walk of its tree."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar, Union

from polypick.errors import InputError
from polypick.syntax.tree import Node, at, fold

if TYPE_CHECKING:
    import sympy

# SymPy is named in quotes, since it is imported only on need.
Exact: TypeAlias = Union[Fraction, "sympy.Expr"]
T = TypeVar("T")

DIVISION_BY_ZERO = "division by zero; this divisor is exactly 0"


class Ring(ABC, Generic[T]):
    """The operations on elements of type T, by default Python's operators.

    A ring never sees the tree. To refuse something it raises `InputError`, and the walker points
    at the place in the text.
    """

    @abstractmethod
    def constant(self, value: Exact) -> T:
        """Return the element for a part of the formula that has no variable."""

    @abstractmethod
    def symbol(self, name: str) -> T:
        """Return the element for a variable."""

    def sum(self, terms: list[T]) -> T:
        """Return the sum of at least one term."""
        return reduce(operator.add, terms)

    def negative(self, x: T) -> T:
        """Return −x."""
        return self.product([self.constant(Fraction(-1)), x])

    def product(self, factors: Iterable[T]) -> T:
        """Return the product of at least one factor."""
        return reduce(operator.mul, factors)

    def reciprocal(self, divisor: T) -> T | None:
        """Return a factor to stand for a divisor, or None to leave the divisor to `quotient`."""
        return None

    def quotient(self, dividend: T, divisor: T) -> T:
        """Return the product of all the factors, divided by one divisor."""
        return operator.truediv(dividend, divisor)

    def power(self, base: T, exponent: T, fixed: Exact | None) -> T:
        """Return a power or a root; `fixed` is the exponent's value if it has no variable."""
        return operator.pow(base, exponent)

    def call(self, name: str, arguments: list[T]) -> T:
        """Return the value of a function such as exp, log, min or max."""
        raise InputError(f"the function {name} cannot be used here")

    def sympy_call(self, function: sympy.FunctionClass, arguments: list[T]) -> T:
        """Return the value of a function in a SymPy expression, by default through its name."""
        return self.call(function.__name__, arguments)


class Walker(Generic[T]):
    """Expands trees into a ring, from the leaves up and without recursion.

    Both functions are given parts without a variable: `constant` returns the element, or None to
    have the part expanded, and `fixed` returns the value of an exponent.
    """

    def __init__(
        self,
        ring: Ring[T],
        constant: Callable[[Node], T | None],
        fixed: Callable[[Node], Exact | None],
    ) -> None:
        self._ring, self._constant, self._fixed = ring, constant, fixed

    def expand(self, tree: Node) -> T:
        """Return the element that a tree stands for."""
        if tree.kind == "VARIABLE":
            return self._ring.symbol(tree.value)
        return fold(tree, self._combine, self._leaf)

    def _leaf(self, node: Node) -> T | None:
        if node.is_constant:
            return self._constant(node)
        return None if node.children else self._ring.symbol(node.value)

    def _combine(self, node: Node, operands: list[T]) -> T:
        ring = self._ring
        match node.kind:
            case "PRODUCT":
                return self._divided(node, operands) if any(node.value) else ring.product(operands)
            case "POWER":
                exponent = node.children[1]
                fixed = self._fixed(exponent) if exponent.is_constant else None
                return ring.power(operands[0], operands[1], fixed)
            case "SUM":
                return ring.sum(operands)
            case "NEGATION":
                return ring.negative(operands[0])
            case "CALL":
                return ring.call(node.value, operands)
        return ring.sympy_call(node.value, operands)

    def _divided(self, node: Node, operands: list[T]) -> T:
        ring = self._ring
        divisors: list[tuple[Node, T]] = []

        # One at a time, so that a product past a limit is refused before the rest is inverted.
        def factors() -> Iterator[T]:
            if all(node.value):
                yield ring.constant(Fraction(1))
            for child, x, divides in zip(node.children, operands, node.value, strict=True):
                factor = at(child.position, ring.reciprocal, x) if divides else x
                if factor is None:
                    divisors.append((child, x))
                else:
                    yield factor

        result = ring.product(factors())
        for child, divisor in divisors:
            result = at(child.position, ring.quotient, result, divisor)
        return result
