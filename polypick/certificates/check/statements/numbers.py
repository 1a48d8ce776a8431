"""Exact arithmetic in a real number field, and the signs of polynomials and matrices over it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import total_ordering
from itertools import pairwise
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_poly

from polypick.certificates.check.closed_form.balls import rational, value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.terms import BOUND, Term

Real: TypeAlias = Any
"""An `fmpq`, or an `Irrational`; the two mix in arithmetic and in comparisons."""
Poly: TypeAlias = list[Real]
"""The coefficients of 1, w, w², and so on."""
Matrix: TypeAlias = list[list[Real]]

ZERO, ONE = fmpq(0), fmpq(1)


def fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def power_sum(coefficients: Iterable[Term], x: Term) -> Term:
    """Return the term of a polynomial in x."""
    terms = [("*", c, ("^", x, Fraction(j))) if j else c for j, c in enumerate(coefficients) if c]
    return ("+", *terms) if terms[1:] else terms[0] if terms else Fraction(0)


class Field:
    """Q(θ), where θ is the one zero of an irreducible polynomial between two rationals."""

    def __init__(self, modulus: fmpq_poly, low: Fraction, high: Fraction) -> None:
        if modulus.degree() < 2 or [f.degree() for f, _ in modulus.factor()[1]] != [
            modulus.degree()
        ]:
            raise Unproved("the polynomial of the field is not irreducible")
        self.modulus, self.low, self.high = modulus, low, high
        self.theta: Term = ("zero", power_sum(map(fraction, modulus.coeffs()), BOUND), low, high)
        with working(64):
            value(self.theta)

    def element(self, p: fmpq_poly) -> Real:
        """Return p(θ)."""
        p %= self.modulus
        return Irrational(self, p) if p.degree() > 0 else p[0]


@total_ordering
class Irrational:
    """A polynomial in θ that is not constant, and so not rational."""

    __slots__ = "field", "p"

    def __init__(self, field: Field, p: fmpq_poly) -> None:
        self.field, self.p = field, p

    def __add__(self, other: Real) -> Real:
        return self.field.element(self.p + _in_theta(other))

    def __mul__(self, other: Real) -> Real:
        return self.field.element(self.p * _in_theta(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Real:
        return self * -1

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __rsub__(self, other: Real) -> Real:
        return -self + other

    def __rtruediv__(self, other: Real) -> Real:
        return self.field.element(self.p.xgcd(self.field.modulus)[1]) * other

    def __truediv__(self, other: Real) -> Real:
        return self * (ONE / other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Irrational) and self.p == other.p

    def __hash__(self) -> int:
        return hash(tuple(self.p.coeffs()))

    def __lt__(self, other: Real) -> bool:
        difference = self - other
        return bool(
            ball(difference, 8) < 0 if isinstance(difference, Irrational) else difference < 0
        )


def _in_theta(x: Real) -> fmpq_poly:
    return x.p if isinstance(x, Irrational) else fmpq_poly([x])


def ball(x: Real, bits: int) -> arb:
    """Return a ball around x, with this many good bits."""
    precision = bits + 64
    while True:
        with working(precision):
            if not isinstance(x, Irrational):
                return arb(x)
            found = arb(at(x.p.coeffs(), value(x.field.theta)))
        if found.rel_accuracy_bits() >= bits:
            return found
        precision *= 2


def as_term(x: Real) -> Term:
    if isinstance(x, Irrational):
        return power_sum(map(fraction, x.p.coeffs()), x.field.theta)
    return fraction(fmpq(x))


def as_json(x: Real) -> str | list[str]:
    """Return a rational, or the coefficients of the powers of θ."""
    return list(map(str, x.p.coeffs())) if isinstance(x, Irrational) else str(x)


def from_fractions(coefficients: Iterable[Fraction]) -> fmpq_poly:
    return fmpq_poly(list(map(rational, coefficients)))


def dot(first: Iterable[Real], second: Iterable[Real]) -> Real:
    """Return the sum of products, as far as the shorter one goes."""
    return sum((x * y for x, y in zip(first, second, strict=False) if x != 0), ZERO)


def combined(weights: Sequence[Real], vectors: Sequence[Sequence[Real]]) -> list[Real]:
    """Return Σ weight · vector, where a short vector goes on with zeros."""
    total = [ZERO] * max(map(len, vectors), default=0)
    for weight, vector in zip(weights, vectors, strict=True):
        for j, x in enumerate(vector if weight != 0 else ()):
            total[j] += weight * x
    return total


def product(p: Poly, q: Poly) -> Poly:
    if not any(isinstance(x, Irrational) for x in (*p, *q)):
        return (fmpq_poly(p) * fmpq_poly(q)).coeffs()
    return combined(p, [[ZERO] * j + q for j in range(len(p))])


def at(p: Sequence[Real], w: Real) -> Real:
    total = ZERO
    for c in reversed(p):
        total = total * w + c
    return total


def trimmed(p: Poly) -> Poly:
    return p[: max((j + 1 for j, c in enumerate(p) if c != 0), default=0)]


def derivative(p: Poly) -> Poly:
    return [j * c for j, c in enumerate(p)][1:]


def _divided(p: Poly, q: Poly) -> tuple[Poly, Poly]:
    rest, quotient, scale = list(p), [], ONE / q[-1]
    while len(rest) >= len(q):
        quotient.append(top := rest.pop() * scale)
        for j, c in enumerate(q[:-1], len(rest) + 1 - len(q)):
            rest[j] -= top * c
    return quotient[::-1], trimmed(rest)


def zeros_of_nonnegative(p: Poly, low: fmpq, high: fmpq) -> int:
    """Return how many distinct zeros p ≠ 0 has in (low, high), once it is shown that p ≥ 0 there.

    Sturm's chain counts them, and ends in a polynomial that has each with its order less one.
    """
    p = trimmed(p)
    for end, factor in (low, [-low, ONE]), (high, [high, -ONE]):
        while at(p, end) == 0:
            p = _divided(p, factor)[0]
    is_positive, counts = at(p, low) > 0, []
    while len(p) > 1:
        chain = [p, derivative(p)]
        while rest := _divided(*chain[-2:])[1]:
            scale = (-1 if rest[-1] > 0 else 1) / rest[-1]
            chain.append([c * scale for c in rest])
        signs = [[x > 0 for q in chain if (x := at(q, end)) != 0] for end in (low, high)]
        before, after = (sum(a != b for a, b in pairwise(each)) for each in signs)
        counts.append(before - after)
        p = chain[-1]
    if not is_positive or sum(counts[::2]) != sum(counts[1::2]):
        raise Unproved("a polynomial that must not be negative is so")
    return counts[0] if counts else 0


def kernel_of_semidefinite(matrix: Matrix) -> Matrix:
    """Return a basis of a symmetric matrix's kernel, once it is shown that no xᵀMx is negative."""
    n = len(matrix)
    # Balls show most definite matrices at a small part of the cost.
    for bits in (8 * n + 256, 32 * n + 4096) if n > 4 else ():
        with working(bits):
            rows = [
                [ball(x, bits) if isinstance(x, Irrational) else arb(x) for x in row]
                for row in matrix
            ]
            while rows and rows[0][0] > 0:
                rows = _eliminated(rows)
        if not rows:
            return []
        if rows[0][0] < 0:
            raise Unproved("a matrix that must be positive semidefinite is not")
    identity: Matrix = [[fmpq(int(i == j)) for j in range(n)] for i in range(n)]
    rows = [row + unit for row, unit in zip(matrix, identity, strict=True)]
    kernel = []
    while rows:
        if rows[0][0] > 0:
            rows = _eliminated(rows)
        elif all(x == 0 for x in rows[0][: len(rows)]):
            kernel.append(rows[0][len(rows) :])
            rows = [row[1:] for row in rows[1:]]
        else:
            raise Unproved("a matrix that must be positive semidefinite is not")
    return kernel


def _eliminated(rows: Matrix) -> Matrix:
    (pivot, *top), *rest = rows
    scale = 1 / pivot
    top = [x * scale for x in top]
    return [[x - first * y for x, y in zip(row, top, strict=True)] for first, *row in rest]
