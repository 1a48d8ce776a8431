"""Points with algebraic coordinates, each a root of a polynomial over the coordinates before it.

Balls settle every sign that is not zero, and a greatest common divisor settles a zero. Coordinate
k is the value of variable k of the polynomials' ring.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_mpoly, fmpq_poly

from polypick.errors import UndecidedError
from polypick.precision import ball_bits

Poly = fmpq_mpoly
BITS = 128
_MOST_BITS = 2**18


def coefficients(p: Poly, k: int) -> list[Poly]:
    """Return the coefficients of the powers of variable k, from the 0th up; zero has one."""
    rows: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(max(p.degrees()[k], 0) + 1)]
    for powers, c in p.terms():
        rows[powers[k]][*powers[:k], 0, *powers[k + 1 :]] = c
    return [p.context().from_dict(row) for row in rows]


def level(p: Poly) -> int:
    """Return the last variable in p, or −1 for a constant."""
    return max((k for k, degree in enumerate(p.degrees()) if degree > 0), default=-1)


def divided(f: Poly, g: Poly, k: int) -> tuple[Poly, Poly]:
    """Return q and r of lower degree than g in variable k, with q g + r = f · (g's lead)^n."""
    x, rest, (*lower, lead) = f.context().gen(k), coefficients(f, k), coefficients(g, k)
    quotient = 0 * x
    while len(rest) > len(lower):
        top, shift = rest.pop(), len(rest) - len(lower)
        if not top.is_zero():
            quotient = quotient * lead + top * x**shift
            rest = [
                a * lead - (top * lower[i - shift] if i >= shift else 0) for i, a in enumerate(rest)
            ]
    return quotient, sum((a * x**i for i, a in enumerate(rest)), 0 * x)


class Point:
    """The point `base` with one more coordinate: a rational, or the root of this index.

    Methods that take polynomials in "the next variable" mean variable `size`.
    """

    def __init__(
        self, base: Point | None = None, value: fmpq | int = 0, roots: Roots | None = None
    ) -> None:
        self.value, self.roots = fmpq(value), roots
        self.path: list[Point] = [] if base is None else [*base.path, self]
        self.size = len(self.path)
        self.rationals: dict[str | int, fmpq] = {
            k: x.value for k, x in enumerate(self.path) if x.roots is None
        }

    def coordinate(self, bits: int) -> arb:
        """Return a ball around the last coordinate, which shrinks to it as `bits` grows."""
        if self.roots is not None:
            return self.roots.balls(bits)[int(self.value.p)]
        with ball_bits(bits):
            return arb(self.value)

    def ball(self, p: Poly, bits: int) -> arb:
        """Return a ball around the value of p."""
        degrees = enumerate(p.degrees())
        values = [(k, self.path[k].coordinate(bits)) for k, degree in degrees if degree > 0]
        total = arb(0)
        with ball_bits(bits):
            for powers, c in p.terms():
                term = arb(c)
                for k, x in values:
                    term *= x ** powers[k]
                total += term
        return total

    def sign(self, p: Poly) -> int:
        """Return the exact sign of a polynomial in the point's coordinates."""
        p, bits = p.subs(self.rationals), BITS
        if p.is_constant():
            return 0 if p.is_zero() else 1 if p.leading_coefficient() > 0 else -1
        while (ball := self.ball(p, bits)).contains(0):
            if bits == BITS and self.path[level(p)]._is_root_of(p):
                return 0
            bits *= 2
        return 1 if ball > 0 else -1

    def _is_root_of(self, p: Poly) -> bool:
        assert self.roots is not None
        base, own, k = self.roots.base, self.roots.polynomial, self.size - 1
        if self.roots.is_minimal and sum(p.degrees()) == p.degrees()[k]:
            return (univariate(p, k) % univariate(own, k)).is_zero()
        if (p := base.trimmed(p)).is_zero():
            return True
        # Each common root is one of `roots`, and a narrow ball tells which.
        common, bits = base.zeros(base.gcd(own, p)), BITS
        while any(len(x._meets(self.roots, bits)) > 1 for x in common):
            bits *= 2
        return any(x._meets(self.roots, bits) == [self.value] for x in common)

    def _meets(self, roots: Roots, bits: int) -> list[int]:
        own = self.coordinate(bits)
        return [i for i, ball in enumerate(roots.balls(bits)) if ball.overlaps(own)]

    def trimmed(self, p: Poly) -> Poly:
        """Return p in the next variable, without leading terms that vanish here."""
        p = p.subs(self.rationals)
        if len(self.rationals) < self.size:
            x = p.context().gen(self.size)
            for n, a in reversed(list(enumerate(coefficients(p, self.size)))):
                if self.sign(a):
                    break
                p -= a * x**n
        return p

    def gcd(self, f: Poly, g: Poly) -> Poly:
        """Return a greatest common divisor here of two trimmed polynomials in the next variable."""
        while not g.is_zero():
            # The content divides the leading coefficient, so it does not vanish here.
            g /= reduce(Poly.gcd, coefficients(g, self.size))
            g /= g.leading_coefficient()
            f, g = g, self.trimmed(divided(f, g, self.size)[1])
        return f

    def vanishes(self, p: Poly) -> bool:
        """Return whether p is zero here for all values of the later variables."""
        if (k := level(p)) < self.size:
            return self.sign(p) == 0
        return all(map(self.vanishes, coefficients(p, k)))

    def zeros(self, p: Poly) -> list[Point]:
        """Return the points above this one where a trimmed polynomial, not zero, vanishes."""
        k = self.size
        if p.degrees()[k] < 1:
            return []
        if sum(p.degrees()) > p.degrees()[k]:
            found = [Roots(self, p, is_minimal=False)]
            if found[0].attempt(BITS) is None:
                found = [Roots(self, p, self.gcd(p, p.derivative(k)), is_minimal=False)]
            points = []
        else:
            factors = [p] if p.degrees()[k] == 1 else [f for f, _ in p.factor()[1]]
            lines = [univariate(f, k) for f in factors if f.degrees()[k] == 1]
            points = [Point(self, -f[0] / f[1]) for f in lines]
            found = [Roots(self, f, is_minimal=True) for f in factors if f.degrees()[k] > 1]
        return points + [Point(self, i, x) for x in found for i in range(len(x.balls(BITS)))]

    def stack(
        self, polynomials: Sequence[Poly], tick: Callable[[], None]
    ) -> list[tuple[Point, set[int]]]:
        """Return a point in each piece into which trimmed polynomials cut the line above.

        Open intervals and zeros alternate, in rising order. With each point come the indices of
        the polynomials that vanish there.
        """
        zeros = []
        for i, p in enumerate(polynomials):
            tick()
            zeros += [(x, {i}) for x in self.zeros(p)]
        return self.cut(zeros, tick)

    def cut(
        self, zeros: list[tuple[Point, set[int]]], tick: Callable[[], None]
    ) -> list[tuple[Point, set[int]]]:
        """Return the stack that marked points above this one make. Equal points share marks."""
        bits = BITS
        while True:
            ends = {x: _ends(x.coordinate(bits)) for x, _ in zeros}
            merged: list[tuple[Point, set[int]]] = []
            for x, owners in sorted(zeros, key=lambda zero: ends[zero[0]]):
                if merged and ends[merged[-1][0]][1] >= ends[x][0]:
                    tick()
                    plain, other = sorted((x, merged[-1][0]), key=Point._complexity)
                    if plain._is_surely(other, bits):
                        x, owners = plain, owners | merged.pop()[1]
                merged.append((x, owners))
            zeros, bits = merged, 2 * bits
            if all(ends[x][1] < ends[y][0] for (x, _), (y, _) in pairwise(zeros)):
                break
        edges = [end for x, _ in zeros for end in ends[x]] or [fmpq(1), fmpq(1)]
        edges = [min(edges[0], fmpq(0)) - 2, *edges, max(edges[-1], fmpq(0)) + 2]
        gaps = [
            (Point(self, _between(*edges[i : i + 2])), set[int]()) for i in range(0, len(edges), 2)
        ]
        return [gaps[0], *(x for pair in zip(zeros, gaps[1:], strict=False) for x in pair)]

    def _complexity(self) -> tuple[bool, int]:
        if self.roots is None:
            return False, 0
        return not self.roots.is_minimal, int(self.roots.polynomial.degrees()[self.size - 1])

    def _is_surely(self, other: Point, bits: int) -> bool:
        if other.roots is None:
            return self.roots is None and self.value == other.value
        is_near = self._meets(other.roots, bits) == [other.value]
        return is_near and self.sign(other.roots.polynomial) == 0


class Roots:
    """The real roots, in order, of a trimmed polynomial above `base`.

    Its quotient by `repeated` has the same roots, each once. If `is_minimal`, it has no other
    variable, and is irreducible.
    """

    def __init__(
        self, base: Point, polynomial: Poly, repeated: Poly | None = None, *, is_minimal: bool
    ) -> None:
        self.base, self.polynomial, self.is_minimal = base, polynomial, is_minimal
        self._parts = [polynomial] if repeated is None else [polynomial, repeated]
        self._balls: dict[int, list[arb] | None] = {}

    def balls(self, bits: int) -> list[arb]:
        """Return disjoint balls around the roots."""
        while (found := self.attempt(bits)) is None:
            bits *= 2
            if bits > _MOST_BITS:
                raise UndecidedError("the roots of a polynomial could not be told apart")
        return found

    def attempt(self, bits: int) -> list[arb] | None:
        """Return the balls, or None if this precision does not show that the roots are simple."""
        if bits not in self._balls:
            with ball_bits(bits):
                self._balls[bits] = self._isolated(bits)
        return self._balls[bits]

    def _isolated(self, bits: int) -> list[arb] | None:
        k = self.base.size
        if self.is_minimal:
            found: Any = univariate(self.polynomial, k).complex_roots()
            return sorted((z.real for z, _ in found if z.imag.is_zero()), key=arb.mid)
        rows = [[self.base.ball(a, bits) for a in coefficients(p, k)] for p in self._parts]
        if any(row[-1].contains(0) for row in rows):
            return None
        simple = reduce(operator.floordiv, map(arb_poly, rows))
        if not all(a.is_finite() for a in simple.coeffs()):
            return None
        if simple.degree() == 1:
            return [-simple[0] / simple[1]]
        # FLINT's iteration can stall on a line of symmetry, so each new attempt turns the plane.
        turn = acb(1, fmpq(bits.bit_length() - BITS.bit_length(), 7))
        turned = acb_poly([a * turn**i for i, a in enumerate(simple.coeffs())])
        try:
            roots = [z * turn for z in turned.roots(tol=arb(2) ** (-bits // 3), maxprec=2 * bits)]
        except ValueError:
            return None
        # The conjugate of a root is a root, so one whose mirror image meets no other is real.
        near = [z for z in roots if z.imag.contains(0)]
        if any(sum(z.conjugate().overlaps(w) for w in roots) > 1 for z in near):
            return None
        return sorted((z.real for z in near), key=arb.mid)


def univariate(p: Poly, k: int) -> fmpq_poly:
    """Return a polynomial that has no variable but k."""
    found = fmpq_poly()
    for powers, c in p.terms():
        found[int(powers[k])] = c
    return found


def _ends(ball: arb) -> tuple[fmpq, fmpq]:
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def _between(low: fmpq, high: fmpq) -> fmpq:
    """Return the simplest rational strictly between two."""
    if low < 0 < high:
        return fmpq(0)
    if high <= 0:
        return -_between(-high, -low)
    whole = low.floor()
    if whole + 1 < high:
        return fmpq(whole + 1)
    if low == whole:
        return whole + fmpq(1, (1 / (high - whole)).floor() + 1)
    return whole + 1 / _between(1 / (high - whole), 1 / (low - whole))
