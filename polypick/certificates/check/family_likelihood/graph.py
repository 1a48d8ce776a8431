"""Expressions that share their parts, with exact derivatives, and their balls on many rows at once.

Sums and products are kept flat, so that the α and 1/α of a chain rule cancel before a ball widens.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import repeat
from operator import add, mul, sub
from typing import Any

from flint import arb, fmpq

from polypick import limits
from polypick.certificates.check.closed_form.balls import rational, value
from polypick.certificates.check.closed_form.functions import PRIMITIVES, Unproved, unfolded
from polypick.certificates.check.terms import Term

Node = int
Balls = Any
"""One ball for all rows, or a list with one for each."""


class NoBalls(Unproved):
    """A formula has a part whose derivatives are not known here."""


def _by_ends(f: Callable[[arb], arb], x: arb) -> arb:
    """Return a monotone function of a ball. Arb's own answer is far too wide on a wide one."""
    return f(x) if x.rel_accuracy_bits() > 8 else f(x.lower()).union(f(x.upper()))


def _wide_power(n: int, x: arb) -> arb:
    if not x.contains(0):
        return (x.lower() ** n).union(x.upper() ** n)
    return arb.nan() if n < 0 else (x.lower() ** n).union(x.upper() ** n).union(0)


_FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    **{name: getattr(arb, name) for name in ("exp", "log", "sin", "cos", "atan", "asin")},
    "Phi": partial(_by_ends, lambda x: (-x / arb(2).sqrt()).erfc() / 2),
}


class Graph:
    """Each node is a variable, a constant term, a sum, a product of whole powers, or a function."""

    def __init__(self) -> None:
        self._nodes: list[tuple[Any, ...]] = []
        self._numbers: dict[tuple[Any, ...], Node] = {}
        self._names: list[frozenset[str]] = []
        self._slopes: dict[tuple[Node, str], Node] = {}
        self._orders: dict[tuple[Node, ...], list[Node]] = {}
        self.zero, self.one = self.number(0), self.number(1)

    def _node(self, *key: Any) -> Node:
        if key not in self._numbers:
            limits.require_within("the size of a likelihood", len(self._nodes), limits.GRAPH_NODES)
            own = {key[1]} if key[0] == "variable" else set()
            self._names.append(frozenset(own).union(*(self._names[x] for x in _parts(key))))
            self._numbers[key] = len(self._nodes)
            self._nodes.append(key)
        return self._numbers[key]

    def variable(self, name: str) -> Node:
        return self._node("variable", name)

    def number(self, x: int | fmpq) -> Node:
        return self._node("+", (), fmpq(x))

    def names(self, x: Node) -> frozenset[str]:
        return self._names[x]

    def sum(self, parts: Iterable[tuple[Node, int | fmpq]]) -> Node:
        """Return the sum of nodes times rationals."""
        start, total = fmpq(0), dict[Node, fmpq]()
        for x, c in parts:
            _, inner, own = self._nodes[x] if self._nodes[x][0] == "+" else ("+", ((x, 1),), 0)
            start += c * own
            for y, d in inner:
                total[y] = total.get(y, fmpq(0)) + c * d
        kept = tuple(sorted((x, c) for x, c in total.items() if c))
        is_plain = len(kept) == 1 and kept[0][1] == 1 and not start
        return kept[0][0] if is_plain else self._node("+", kept, start)

    def product(self, parts: Iterable[tuple[Node, int]]) -> Node:
        """Return the product of nodes to whole powers."""
        scale, total, left = fmpq(1), dict[Node, int](), list(parts)
        while left:
            x, n = left.pop()
            limits.require_within("an exponent", abs(n), limits.GRAPH_NODES)
            match self._nodes[x]:
                case "+", (), c if c or n > 0:
                    scale *= c**n
                case "+", ((y, c),), start if not start:
                    scale *= c**n
                    left.append((y, n))
                case "*", inner:
                    left += [(y, k * n) for y, k in inner]
                case _:
                    total[x] = total.get(x, 0) + n
        kept = tuple(sorted((x, n) for x, n in total.items() if n))
        is_plain = len(kept) == 1 and kept[0][1] == 1
        plain = kept[0][0] if is_plain else self._node("*", kept) if kept else self.one
        return self.sum([(plain, scale)])

    def plus(self, *parts: Node) -> Node:
        return self.sum((x, 1) for x in parts)

    def minus(self, x: Node, y: Node) -> Node:
        return self.sum([(x, 1), (y, -1)])

    def times(self, *parts: Node) -> Node:
        return self.product((x, 1) for x in parts)

    def power(self, x: Node, exponent: Node) -> Node:
        match self._nodes[exponent]:
            case "+", (), n if n.q == 1:
                return self.product([(x, int(n.p))])
        return self._node("exp", self.times(exponent, self._node("log", x)))

    def applied(self, op: str, parts: Sequence[Node]) -> Node:
        """Return the node of a term's operation."""
        if op in ("+", "*"):
            return (self.plus if op == "+" else self.times)(*parts)
        if op in ("-", "/"):
            return (
                self.sum([(parts[0], -1)])
                if op == "-"
                else self.product(zip(parts, (1, -1), strict=True))
            )
        if op == "^":
            return self.power(*parts)
        if op in _FUNCTIONS:
            return self._node(op, parts[0])
        if (plain := unfolded(op, "x")) is None:
            raise NoBalls(f"its formula has {op}")
        return self.of(plain, {"x": parts[0]})

    def of(self, term: Term, known: Mapping[str, Node]) -> Node:
        """Return a term's node, given those of its variables."""
        if isinstance(term, Fraction):
            return self.number(rational(term))
        if isinstance(term, str):
            return known[term]
        if term[0] in ("pi", "zero"):
            return self._node("constant", term)
        if term[0] == "piecewise":
            raise NoBalls("its formula has pieces")
        return self.applied(term[0], [self.of(x, known) for x in term[1:]])

    def slope(self, x: Node, name: str) -> Node:
        """Return the derivative by a variable."""
        if name not in self._names[x]:
            return self.zero
        if (x, name) not in self._slopes:
            self._slopes[x, name] = self._slope(x, name)
        return self._slopes[x, name]

    def _slope(self, x: Node, name: str) -> Node:
        op, inner = self._nodes[x][:2]
        if op == "variable":
            return self.one
        if op == "+":
            return self.sum((self.slope(y, name), c) for y, c in inner)
        if op == "*":
            return self.sum(
                (self.product([(x, 1), (y, -1), (self.slope(y, name), 1)]), n) for y, n in inner
            )
        if op in ("exp", "log"):
            outer = x if op == "exp" else self.product([(inner, -1)])
        else:
            outer = self.of(PRIMITIVES[op].derivative or Fraction(0), {"x": inner})
        return self.times(outer, self.slope(inner, name))

    def balls(
        self,
        roots: tuple[Node, ...],
        given: Mapping[str, Balls],
        kept: dict[Node, Balls],
        fixed: frozenset[str],
        is_wide: bool = False,
    ) -> list[Balls]:
        """Return the values of nodes, or raise `Unproved` if one may not be defined everywhere.

        What depends only on the `fixed` variables is `kept` for the next call. If the balls
        are wide, slower steps keep them from growing.
        """
        found = dict(kept)
        for x in self._order(roots):
            if x not in found:
                found[x] = self._balls(self._nodes[x], found, given, is_wide)
                if self._names[x] <= fixed:
                    kept[x] = found[x]
        return [found[x] for x in roots]

    def _order(self, roots: tuple[Node, ...]) -> list[Node]:
        if roots not in self._orders:
            needed = set(roots)
            for x in range(max(roots), -1, -1):
                needed.update(_parts(self._nodes[x]) if x in needed else ())
            self._orders[roots] = sorted(needed)
        return self._orders[roots]

    def _balls(
        self,
        key: tuple[Any, ...],
        found: dict[Any, Balls],
        given: Mapping[str, Balls],
        is_wide: bool,
    ) -> Balls:
        op, inner = key[:2]
        if op == "variable":
            return given[inner]
        if op == "constant":
            return arb(value(inner))
        if op == "+":
            total = arb(key[2]) if key[2] or not inner else None
            for x, c in inner:
                is_unit = c == 1 or (c == -1 and total is not None)
                term = found[x] if is_unit else _joined(mul, arb(c), found[x])
                total = term if total is None else _joined(sub if c == -1 else add, total, term)
            return total
        if op == "*":
            total = _power(found, inner[0], is_wide)
            for k in range(2, len(inner) + 1):
                # The terms of a derivative share most of their factors.
                if (start := inner[:k]) not in found:
                    found[start] = _joined(mul, total, _power(found, start[-1], is_wide))
                total = found[start]
            return total
        return _each(_FUNCTIONS[op], found[inner])


def _parts(key: tuple[Any, ...]) -> list[Node]:
    if key[0] in ("+", "*"):
        return [x for x, _ in key[1]]
    return [key[1]] if key[0] in _FUNCTIONS else []


def _power(found: dict[Any, Balls], factor: tuple[Node, int], is_wide: bool) -> Balls:
    x, n = factor
    if n == 1:
        return found[x]
    if (x, n) not in found:
        if is_wide or (n == -1 and not isinstance(found[x], list)):
            found[x, n] = _each(partial(_wide_power, n), found[x])
        elif n == -1:
            found[x, n] = _each(arb(1).__truediv__, found[x])
        else:
            parts = (_power(found, (x, k), False) for k in (n // 2, n - n // 2))
            found[x, n] = _joined(mul, *parts)
    return found[x, n]


def _each(f: Callable[[arb], arb], x: Balls) -> Balls:
    found = list(map(f, x if isinstance(x, list) else [x]))
    if not all(map(arb.is_finite, found)):
        raise Unproved("a ball may leave the domain of a function")
    return found if isinstance(x, list) else found[0]


def _joined(op: Callable[[Any, Any], Any], x: Balls, y: Balls) -> Balls:
    if not isinstance(x, list):
        return list(map(op, repeat(x), y)) if isinstance(y, list) else op(x, y)
    return list(map(op, x, y if isinstance(y, list) else repeat(y)))
