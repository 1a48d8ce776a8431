"""Functionals of A, and statements about them as polynomials.

A Pickands function is 1 − ∫ min((1 − t)w, t(1 − w)) dμ(w), for a measure μ = A″ on (0, 1) with
−A′(0) = ∫ (1 − w) dμ ≤ 1 and A′(1) = ∫ w dμ ≤ 1 (Guillotte and Perron 2016, Theorem 3.1). So a
linear functional is its value at A = 1, plus the integral of a kernel.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import comb
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly

from polypick import limits
from polypick.certificates.check.closed_form.balls import rational
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.numbers import ONE, ZERO, Real
from polypick.certificates.check.terms import Term, subterms, variables, written

Expanded: TypeAlias = dict[tuple[str, ...], Real]
"""The coefficient of each monomial, which is a sorted tuple of names."""

_W = fmpq_poly([0, 1])
NONLINEAR = "kendall", "spearman"
DERIVATIVES = "A", "A'", "h"


class NotLinear(Unproved):
    """A term is not linear with coefficients in the field, or a functional is not linear."""


class Functional(NamedTuple):
    """A, A' or h at a point; the integral of a term in t and A; tau1, tau2, kendall or spearman."""

    kind: str
    argument: Term | None = None

    def __str__(self) -> str:
        return self.kind if self.argument is None else f"{self.kind}({written(self.argument)})"

    @property
    def point(self) -> fmpq | None:
        """Where the kernel may change its formula."""
        if self.kind == "tau1":
            return fmpq(1, 2)
        return rational(self.argument) if self.kind in DERIVATIVES else None  # type: ignore[arg-type]

    @property
    def needs_density(self) -> bool:
        """Whether some Pickands functions have no such value."""
        return self.kind == "h" or (self.kind == "A'" and self.point not in (0, 1))

    def _integrand(self) -> tuple[fmpq_poly, fmpq_poly]:
        """Return p and q of ∫ (p + qA)."""
        if self.kind == "tau2":
            return fmpq_poly([4]), fmpq_poly([-4])
        if self.argument is None:
            raise NotLinear(f"{self} is not linear in A")
        parts = [fmpq_poly(), fmpq_poly()]
        for names, c in expanded(self.argument, {}).items():
            if (power := names.count("A")) > 1 or {*names} - {"A", "t"}:
                raise NotLinear("an integrand must be linear in A, and a polynomial in t")
            parts[power] += c * _W ** (len(names) - power)
        return parts[0], parts[1]

    def of(self, A: fmpq_poly) -> fmpq:
        """Return the value for a polynomial."""
        if (point := self.point) is None:
            p, q = self._integrand()
            return (p + q * A).integral()(1)
        if self.kind == "tau1":
            return 2 * (1 - A(point))
        for _ in range(DERIVATIVES.index(self.kind)):
            A = A.derivative()
        return A(point)

    def kernel(self, w: Real) -> fmpq_poly:
        """Return the polynomial that the kernel is at w, and on either side up to its `point`."""
        if (s := self.point) is None:
            twice = self._integrand()[1].integral().integral()
            return twice - twice(1) * _W
        if self.needs_density:
            raise Unproved(f"not every Pickands function has {self}")
        if self.kind == "A'":
            return _W - (1 - s)
        tent = (1 - s) * _W if w <= s else s * (1 - _W)
        return 2 * tent if self.kind == "tau1" else -tent

    def moments(self, count: int) -> list[fmpq]:
        """Return what h = wʲ adds to the value at A = 1, for each j below the count."""
        start = self.of(fmpq_poly([1]))
        lifts = ((_W ** (j + 2) - _W) / ((j + 1) * (j + 2)) for j in range(count))
        return [self.of(1 + lift) - start for lift in lifts]


ENDS = Functional("A'", Fraction(0)), Functional("A'", Fraction(1))


def expanded(term: Term, radicals: Mapping[Term, Real]) -> Expanded:
    """Return a term as a polynomial in its names. `radicals` has its irrational constants."""
    if isinstance(term, Fraction):
        return {(): rational(term)} if term else {}
    if isinstance(term, str):
        return {(term,): ONE}
    if term[0] in ("^", "zero") and term in radicals:
        return {(): radicals[term]} if radicals[term] != 0 else {}
    if term[0] not in ("+", "-", "*", "/", "^"):
        raise NotLinear(f"{written(term):.60} is not a polynomial")
    op, (x, *others) = term[0], [expanded(part, radicals) for part in term[1:]]
    if op == "+":
        return reduce(_sum, others, x)
    if op == "-":
        return _product(x, {(): -ONE})
    if op == "/":
        others = [_inverse(others[0])]
    elif op == "^":
        n = others[0].get((), ZERO)
        if {*others[0]} - {()} or not isinstance(n, fmpq) or n.q != 1:
            raise NotLinear(f"{written(term):.60} is not a polynomial")
        if {*x} <= {()} and isinstance(c := x.get((), ZERO), fmpq) and c != 0:
            limits.require_within(
                "a number's digits", abs(int(n.p)) * c.height_bits() // 4, limits.CERTIFICATE_DIGITS
            )
            return {(): c ** int(n.p)}
        limits.require_within("an exponent", abs(int(n.p)), limits.STATEMENT_DEGREE)
        x, others = {(): ONE}, [x if n >= 0 else _inverse(x)] * abs(int(n.p))
    return reduce(_product, others, x)


def _inverse(x: Expanded) -> Expanded:
    if [*x] != [()]:
        raise NotLinear("only a constant other than 0 may be divided by")
    return {(): ONE / x[()]}


def _sum(x: Expanded, y: Expanded) -> Expanded:
    total = {key: x.get(key, ZERO) + y.get(key, ZERO) for key in x | y}
    return {key: c for key, c in total.items() if c != 0}


def _product(x: Expanded, y: Expanded) -> Expanded:
    limits.require_within("the number of terms", len(x) * len(y), limits.REGION_TERMS)
    degree = sum(max(map(len, p), default=0) for p in (x, y))
    limits.require_within("the degree in a statement", degree, limits.STATEMENT_DEGREE)
    total: Expanded = {}
    for first, a in x.items():
        for second, b in y.items():
            key = tuple(sorted(first + second))
            total[key] = total.get(key, ZERO) + a * b
    return {key: c for key, c in total.items() if c != 0}


def radicals_in(terms: Sequence[Term]) -> list[Any]:
    """Return the roots of constants and the zeros of polynomials, each after those inside it."""
    found: list[Any] = []
    for x in (x for term in terms for x in list(subterms(term))[::-1]):
        if isinstance(x, tuple) and x[0] in ("^", "zero") and not variables(x) and x not in found:
            is_root = x[0] == "zero" or (isinstance(x[2], Fraction) and x[2].denominator > 1)
            found += [x] * (is_root and is_algebraic(x[1], found))
    return found


def is_algebraic(term: Term, radicals: list[Any]) -> bool:
    """Return whether a term is built by arithmetic from rationals, names and these radicals."""
    if not isinstance(term, tuple) or term in radicals:
        return True
    is_whole = term[0] == "^" and isinstance(term[2], Fraction) and term[2].denominator == 1
    return (is_whole or term[0] in ("+", "-", "*", "/")) and all(
        is_algebraic(x, radicals) for x in term[1:]
    )


def bernstein_basis(k: int, m: int) -> list[fmpq]:
    """Return the power coefficients of C(m, k) wᵏ (1 − w)^(m − k)."""
    return (comb(m, k) * _W**k * (1 - _W) ** (m - k)).coeffs()
