"""A family's log-likelihood in balls, with its gradient and Hessian in the parameters.

With ℓ(x, y) = (x + y) A(y/(x + y)), a row (−log u, −log v) has the log-density
x + y − ℓ + log(ℓ_x ℓ_y − ℓ_xy). Unlike A″, the mixed derivative of the usual families is no small
difference of large terms, once each 1 − t has become an x.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement
from operator import mul, sub
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from polypick.certificates.check.closed_form.balls import sign_of, value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.family_likelihood.graph import Balls, Graph, NoBalls, Node
from polypick.certificates.check.likelihood_balls import exponential
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.certificates.check.terms import Term, holds, subterms, variables

Point = Sequence[fmpq | arb]
# No parameter can have these names.
_X, _Y, _SCALE = _ROW = "/x", "/y", "/scale"
_BLOCK = 1000
WIDE_BITS = 64


class Jet(NamedTuple):
    """A function's value, and as far as they were asked for, its gradient and its Hessian."""

    value: arb
    gradient: list[arb]
    hessian: list[list[arb]]


def _relations(given: Any) -> Iterator[tuple[Any, ...]]:
    """Yield relations, each with < or <=, that follow from the conditions."""
    op, *parts = given
    if op == "and":
        yield from (x for part in parts for x in _relations(part))
    if op in ("<", "<=", "="):
        yield "<" if op == "<" else "<=", *parts
    if op in (">", ">=", "="):
        yield "<" if op == ">" else "<=", *parts[::-1]


class FamilyLikelihood:
    """Each row is divided by its larger value, or else by its smaller, whichever keeps balls tight.

    That is allowed because ℓ is homogeneous.
    """

    def __init__(
        self, A: Term, given: Term, names: Sequence[str], sample: Sample, by_larger: bool = True
    ) -> None:
        self.A, self.given, self.names, self.sample = A, given, names, sample
        self.by_larger, self._graph = by_larger, Graph()
        self._known = {name: self._graph.variable(name) for name in names}
        self._branches: dict[Term, tuple[Node, Node, Node]] = {}
        self._blocks: dict[int, list[tuple[dict[str, Balls], dict[Node, Balls]]]] = {}
        self._forms: dict[Term, tuple[Node, Node]] = {}
        self._roots: dict[tuple[Node, int], tuple[Node, ...]] = {}
        self._has_pieces = any(x[:1] == ("piecewise",) for x in subterms(A) if isinstance(x, tuple))
        self.relations = list(_relations(given))
        self.constraints = [self._graph.of(minus(y, x), self._known) for _, x, y in self.relations]
        """What is not negative where the conditions hold."""

    def holds(self, condition: Term, point: Point) -> bool:
        """Return whether a condition holds at all of a point, or at none of it; else raise."""
        at = dict(zip(self.names, point, strict=True))
        return holds(condition, lambda term: sign_of(value(term, **at)))

    def _chosen(self, term: Any, point: Point) -> Term:
        """Return a term with the pieces that hold at the parameters."""
        if not isinstance(term, tuple) or term[0] == "zero":
            return term
        if term[0] != "piecewise":
            return term[0], *(self._chosen(x, point) for x in term[1:])
        if any("t" in variables(x) for x in term[2::2]):
            raise NoBalls("its formula has pieces in t")
        for branch, condition in zip(term[1::2], term[2::2], strict=True):
            if self.holds(condition, point):
                return self._chosen(branch, point)
        raise Unproved("no piece holds the parameters")

    def _density(self, point: Point) -> tuple[Node, Node, Node]:
        """Return a row's log-density, its exponent x + y − ℓ, and what is under the logarithm."""
        A = self._chosen(self.A, point) if self._has_pieces else self.A
        if A not in self._branches:
            g = self._graph
            x, y, scale = map(g.variable, _ROW)
            tail = self._raised(A, g.one)
            a, b = g.slope(tail, _X), g.slope(tail, _Y)
            inner = g.minus(g.times(a, b), g.product([(g.slope(a, _Y), 1), (scale, -1)]))
            exponent = g.times(scale, g.minus(g.plus(x, y), tail))
            self._branches[A] = g.plus(exponent, g.applied("log", [inner])), exponent, inner
        return self._branches[A]

    def _raised(self, term: Term, wanted: Node) -> Node:
        """Return (x + y)ᵈ times a term at t = y/(x + y), for a wanted d."""
        g, (node, degree) = self._graph, self._homogeneous(term)
        total = g.plus(g.variable(_X), g.variable(_Y))
        if g.names(g.minus(wanted, degree)):
            # A power of x + y that varies with the parameters would have to cancel in balls.
            t = g.product([(g.variable(_Y), 1), (total, -1)])
            node, degree = g.of(term, self._known | {"t": t}), g.zero
        return g.times(node, g.power(total, g.minus(wanted, degree)))

    def _homogeneous(self, term: Term) -> tuple[Node, Node]:
        """Return (x + y)ᵈ times a term at t = y/(x + y), and the d that suits it."""
        if term not in self._forms:
            self._forms[term] = self._form(term)
        return self._forms[term]

    def _form(self, term: Any) -> tuple[Node, Node]:
        g = self._graph
        if "t" not in variables(term):
            return g.of(term, self._known), g.zero
        if term == "t":
            return g.variable(_Y), g.one
        op, (nodes, degrees) = term[0], zip(*map(self._homogeneous, term[1:]), strict=True)
        if op in ("*", "/"):
            return g.applied(op, nodes), g.plus(*degrees) if op == "*" else g.minus(*degrees)
        if op == "^" and "t" not in variables(term[2]):
            return g.applied(op, nodes), g.times(degrees[0], nodes[1])
        shared = next((d for d in degrees if d != g.zero and op in ("+", "-")), g.zero)
        return g.applied(op, [self._raised(x, shared) for x in term[1:]]), shared

    def _rows(
        self, roots: tuple[Node, ...], point: Point, is_wide: bool = False
    ) -> Iterator[list[list[arb]]]:
        """Yield the values of nodes on each row, block by block."""
        if ctx.prec not in self._blocks:
            pairs = [[exponential(x, self.sample.margins) for x in row] for row in self.sample.rows]
            # A greater value of either margin has a smaller −log.
            rows = [
                (arb(1), y / x, x) if (u < v) == self.by_larger else (x / y, arb(1), y)
                for (x, y), (u, v) in zip(pairs, self.sample.rows, strict=True)
            ]
            blocks = (zip(*rows[i : i + _BLOCK], strict=True) for i in range(0, len(rows), _BLOCK))
            self._blocks[ctx.prec] = [
                (dict(zip(_ROW, map(list, x), strict=True)), {}) for x in blocks
            ]
        at = dict(zip(self.names, map(arb, point), strict=True))
        for columns, kept in self._blocks[ctx.prec]:
            found = self._graph.balls(roots, columns | at, kept, frozenset(_ROW), is_wide)
            yield [x if isinstance(x, list) else [x] * len(columns[_X]) for x in found]

    def _derivatives(self, node: Node, order: int) -> tuple[Node, ...]:
        if (node, order) not in self._roots:
            g, pairs = self._graph, combinations_with_replacement(self.names, 2)
            first = [g.slope(node, x) for x in self.names if order]
            second = [g.slope(g.slope(node, x), y) for x, y in pairs if order > 1]
            self._roots[node, order] = node, *first, *second
        return self._roots[node, order]

    def _jet(self, values: Sequence[arb]) -> Jet:
        size = range(d := len(self.names))
        second = dict(zip(combinations_with_replacement(size, 2), values[d + 1 :], strict=False))
        hessian = [[second[min(i, j), max(i, j)] for j in size] for i in size if second]
        return Jet(values[0], list(values[1 : d + 1]), hessian)

    def at(self, point: Point, order: int = 0) -> Jet:
        """Return the log-likelihood. It returns only if that is smooth on all of the balls."""
        roots = self._derivatives(self._density(point)[0], order)
        sums = [list(map(sum, block)) for block in self._rows(roots, point)]
        return self._jet([sum(x, arb(0)) for x in zip(*sums, strict=True)])

    def constraint(self, number: int, point: Point, order: int = 0) -> Jet:
        at = dict(zip(self.names, map(arb, point), strict=True))
        roots = self._derivatives(self.constraints[number], order)
        return self._jet(self._graph.balls(roots, at, {}, frozenset()))

    def above(self, box: Point, at: Point) -> Jet:
        """Return a majorant's value and gradient at a point, and its Hessian on a box.

        If g and γ > 0 are at most G, then log g ≤ log γ + u/γ − u²/(2G²) with u = g − γ. With γ as
        g's value at the point this touches the likelihood, and it divides by no wide ball.
        """
        d, (_, exponent, inner) = len(self.names), self._density(box)
        pairs = list(combinations_with_replacement(range(1, d + 1), 2))
        wide, thin = (self._derivatives(exponent, k) + self._derivatives(inner, k) for k in (2, 1))
        totals, blocks = [arb(0)] * (1 + d + len(pairs)), self._rows(wide, box)
        for here in self._rows(thin, at):
            with working(WIDE_BITS):
                there = next(blocks)[1 + d :]
            bends, g, own = there[: len(pairs)], there[len(pairs) :], here[d + 1 :]
            gammas = [x.mid() if x > 0 else arb(1) for x in own[0]]
            inverses = [1 / x for x in gammas]
            weights = [
                1 / (top := x.max(y).upper()) / top for x, y in zip(g[0], gammas, strict=True)
            ]
            u, v = (list(map(sub, x, gammas)) for x in (own[0], g[0]))
            pulls = list(map(mul, u, weights))
            slopes = list(map(sub, inverses, pulls))
            rises = list(map(sub, inverses, map(mul, v, weights)))
            found = [sum(map(arb.log, gammas)) + _dot(u, inverses) - _dot(u, pulls) / 2]
            found += [_dot(x, slopes) for x in own[1:]]
            found += [
                _dot(second, rises) - _dot(map(mul, g[i], g[k]), weights)
                for second, (i, k) in zip(g[d + 1 :], pairs, strict=True)
            ]
            rest = map(sum, [*here[: d + 1], *bends])
            totals = [x + y + z for x, y, z in zip(totals, found, rest, strict=True)]
        return self._jet(totals)

    def crude(self, point: Point) -> arb:
        """Return a ball whose upper end is a bound, even where a density's ball reaches 0."""
        total = arb(0)
        for exponents, inners in self._rows(self._density(point)[1:], point, is_wide=True):
            tops = list(map(arb.upper, inners))
            if any(x <= 0 for x in tops):
                return arb.neg_inf()
            total += sum(exponents) + sum(map(arb.log, tops))
        return total


def _dot(first: Iterable[arb], second: Iterable[arb]) -> arb:
    return sum(map(mul, first, second), arb(0))
