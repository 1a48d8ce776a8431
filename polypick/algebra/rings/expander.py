"""Expands formulas into any ring, with their constants worked out exactly and from one budget."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

from polypick.algebra.conversions import Exact, to_fraction
from polypick.algebra.rings.expansion import Expansion
from polypick.algebra.rings.polynomials import Polynomials, Size, Sizes
from polypick.errors import InputError
from polypick.syntax.budget import require_short
from polypick.syntax.doubts import warn_of_doubts
from polypick.syntax.formula import Formula
from polypick.syntax.grammar import parse_plain
from polypick.syntax.ring import Ring, Walker
from polypick.syntax.spellings import plain_text
from polypick.syntax.tokens import DECIMAL, names_in, read_decimal
from polypick.syntax.tree import Node, fold, pointing_into

T = TypeVar("T")
_PLAIN_NUMBER = re.compile(rf"([-+]?)((?>{DECIMAL}))(?:/(0*+[1-9][0-9]*+))?")


class Expander:
    """Expands the formulas of one input. An error points into the text where it arose.

    In `power_coefficients` each variable is t, unless `in_t` says otherwise, as for w1 = 1 − t.

    >>> from polypick.syntax.formula import read_formula
    >>> class Floats(Ring[float]):
    ...     def constant(self, value): return float(value)
    ...     def symbol(self, name): return {"t": 0.5, "b": 3.0}[name]
    >>> Expander().expand(read_formula("1 - b t(1-t)/√4", ["t", "b"]), Floats())
    0.625
    """

    def __init__(self, in_t: Mapping[str, Expansion] | None = None) -> None:
        self._polynomials = Polynomials(in_t or {})
        self.budget = self._polynomials.budget
        self._values: dict[Node, Exact] = {}
        self._expansions: dict[Node | tuple[str, int], Expansion] = {}

    def expand(self, formula: Formula, ring: Ring[T]) -> T:
        """Return the element of the ring that the formula stands for."""
        walker = Walker(ring, lambda node: ring.constant(self.value(node)), self.value)
        with pointing_into(formula.text):
            return walker.expand(formula.tree)

    def power_coefficients(self, formula: Formula) -> list[Exact]:
        """Return the coefficients of 1, t, t², …, once the size as written is known to be legal."""
        root = formula.tree
        with pointing_into(formula.text):
            Walker(Sizes(), self._size, self.value).expand(root)
            terms = root.children if root.kind == "SUM" else [root]
            return self._polynomials.coefficients(map(self._walker().expand, terms))

    def constants(self, formula: Formula) -> list[Exact]:
        """Return the values that `expand` will hand to a ring, from left to right."""
        found: list[Exact] = []

        def is_constant(node: Node) -> bool | None:
            if node.is_constant:
                found.append(self.value(node))
            return node.is_constant or None

        with pointing_into(formula.text):
            fold(formula.tree, lambda node, parts: True, is_constant)
        return found

    def value(self, node: Node) -> Exact:
        """Return the value of a tree that has no variable."""
        if node.kind == "NUMBER":
            return to_fraction(node.value)
        if node not in self._values:
            self._values[node] = self._polynomials.coefficients([self._walker().expand(node)])[0]
        return self._values[node]

    def number(self, plain: str) -> Exact:
        """Return the value of text in plain spelling that has no variable."""
        if found := _PLAIN_NUMBER.fullmatch(plain.strip()):
            value = require_short(read_decimal(found[2]) / read_decimal(found[3] or "1"))
            return to_fraction(-value if found[1] == "-" else value)
        if not plain.strip():
            raise InputError("the text is empty; write a number such as 3/4 or 0.75")
        return self.value(parse_plain(plain, ()))

    def _walker(self) -> Walker[Expansion]:
        # Constants are polynomials too, so this walk enters them and finds exponents on its way.
        return Walker(self._polynomials, self._known, lambda exponent: None)

    def _known(self, node: Node) -> Expansion | None:
        if node.kind == "NUMBER":
            return Expansion.of_rational(node.value)
        if node.children or node in self._expansions:
            return self._expansions.get(node)
        if node.kind == "SYMPY":
            return self._polynomials.constant(node.value)
        if node.value not in self._expansions:
            self._expansions[node.value] = self._root_of(*node.value)
        return self._expansions[node.value]

    def _size(self, node: Node) -> Size:
        if node.kind == "NUMBER":
            return Size.of_rational(node.value)
        self._expansions[node] = self._walker().expand(node)
        return Size.of_constant(self._expansions[node])

    def _root_of(self, polynomial: str, place: int) -> Expansion:
        from polypick.algebra.rings.root_of import real_root

        try:
            tree = parse_plain(polynomial, names_in(polynomial)[:1])
            power = self.power_coefficients(Formula(tree))
        except InputError as error:
            vars(error).pop("position", None)  # it counts from the polynomial's own start
            raise
        self.budget.spend_on_surds(100 + len(power) ** 2 / 2)
        return self._polynomials.constant(real_root(power, place))


def parse_constant(text: str) -> Exact:
    """Return the exact value of a formula that has no variable.

    >>> parse_constant("2 - 10^-3"), parse_constant("√8")
    (Fraction(1999, 1000), 2*sqrt(2))
    """
    with pointing_into(text):
        plain = plain_text(text)
        value = Expander().number(plain)
    if not _PLAIN_NUMBER.fullmatch(text):
        warn_of_doubts(text, plain)
    return value
