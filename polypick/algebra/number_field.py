"""Exact arithmetic in the field Q(θ) that some real algebraic numbers generate.

An element is a rational polynomial in θ, reduced by θ's minimal polynomial, so that zero has one
spelling. Unlike SymPy's primitive elements, this one can stop as soon as a limit is passed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from flint import fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from polypick import limits
from polypick.algebra.algebraic import (
    AlgebraicNumber,
    bracket,
    in_radicals,
    is_real_root,
    isolate,
    sign,
    to_arb,
)
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, to_fmpq, to_fraction, to_sympy
from polypick.algebra.root_arithmetic import vanishing_factor
from polypick.errors import InputError


class NumberField:
    """The field of the given real algebraic numbers."""

    def __init__(self, numbers: Iterable[Exact]) -> None:
        self.modulus = fmpq_poly([0, 1])
        self._theta = to_sympy(0)
        self._generators: dict[Any, fmpq_poly] = {}
        for number in numbers:
            self._adjoin_parts(to_sympy(number))

    def element(self, number: Exact) -> fmpq_poly:
        """Return a number of the field as a polynomial in θ."""
        x = to_sympy(number)
        if x.is_Rational:
            return fmpq_poly([to_fmpq(exact(x))])
        if x in self._generators:
            return self._generators[x]
        if x.is_Add:
            return sum(map(self.element, x.args), fmpq_poly())
        if x.is_Mul:
            product = fmpq_poly([1])
            for factor in x.args:
                product = product * self.element(factor) % self.modulus
            return product
        if x.is_Pow and x.exp.is_Rational:
            root = self.element(x.base) if x.exp.q == 1 else self._generators[x.base, x.exp.q]
            base = root if x.exp > 0 else self._inverse(root)
            return base ** abs(int(x.exp.p)) % self.modulus
        return self.element(in_radicals(x))

    def isolate(self, number: Exact) -> AlgebraicNumber:
        """Return a number of the field as a root of its minimal polynomial."""
        element, theta = self.element(number), fmpq_poly([0, 1])
        size = self.modulus.degree()
        rows = [element * theta**i % self.modulus for i in range(size)]
        repeated = fmpq_mat([[row[j] for j in range(size)] for row in rows]).charpoly()
        minimal = repeated // repeated.gcd(repeated.derivative())
        ends = bracket(minimal, lambda: to_arb(number))
        return AlgebraicNumber(Bernstein.from_flint(minimal), *ends)

    def norm(self, polynomial: Sequence[fmpq_poly]) -> fmpq_poly:
        """Return the rational product of the conjugates of a polynomial over the field."""
        degree = self.modulus.degree() * (len(polynomial) - 1)
        limits.require_within(
            "the degree of the polynomial times that of its surds", degree, limits.FIELD_NORM_DEGREE
        )
        ring = fmpq_mpoly_ctx.get(("theta", "t"))
        terms = {(i, j): c for j, a in enumerate(polynomial) for i, c in enumerate(a.coeffs())}
        modulus = ring.from_dict({(i, 0): c for i, c in enumerate(self.modulus.coeffs())})
        product = modulus.resultant(ring.from_dict(terms), "theta").to_dict()
        return fmpq_poly([product.get((0, j), 0) for j in range(degree + 1)])

    def gcd(self, first: Sequence[fmpq_poly], second: Sequence[fmpq_poly]) -> list[fmpq_poly]:
        """Return the monic gcd of two polynomials over the field, lowest coefficient first."""
        a, b = list(first), list(second)
        while b:
            scale = self._inverse(b[-1])
            b = [c * scale % self.modulus for c in b]
            while a and (len(a) >= len(b) or a[-1].is_zero()):
                top = a.pop()
                if not top.is_zero():
                    for j, c in enumerate(b[:-1], len(a) + 1 - len(b)):
                        a[j] = (a[j] - top * c) % self.modulus
            a, b = b, a
        return a

    def sign_at(self, polynomial: Sequence[fmpq_poly], t: Fraction) -> int:
        """Return the sign at t of a polynomial over the field."""
        value = fmpq_poly()
        for a in reversed(polynomial):
            value = value * to_fmpq(t) + a
        terms = (to_sympy(to_fraction(c)) * self._theta**i for i, c in enumerate(value.coeffs()))
        return sign(sum(terms, to_sympy(0)))

    def _compose(self, polynomial: fmpq_poly, element: fmpq_poly) -> fmpq_poly:
        value = fmpq_poly()
        for c in reversed(polynomial.coeffs()):
            value = (value * element + c) % self.modulus
        return value

    def _inverse(self, element: fmpq_poly) -> fmpq_poly:
        if element.is_zero():
            raise InputError("a coefficient divides by zero")
        return element.xgcd(self.modulus)[1]

    def _adjoin_parts(self, x: Any) -> None:
        if x.is_Rational or x in self._generators:
            return
        if x.is_Add or x.is_Mul:
            for part in x.args:
                self._adjoin_parts(part)
        elif x.is_Pow and x.exp.is_Rational:
            self._adjoin_parts(x.base)
            if x.exp.q > 1 and (x.base, x.exp.q) not in self._generators:
                self._adjoin_radical(x.base, int(x.exp.q))
        elif is_real_root(x):
            monic = isolate(x).polynomial.to_flint()
            self._require_room(monic.degree())
            lower = (monic / monic.leading_coefficient()).coeffs()[:-1]
            self._adjoin(x, x, [fmpq_poly([-c]) for c in lower])
        else:
            self._adjoin_parts(in_radicals(x))

    def _adjoin_radical(self, base: Any, order: int) -> None:
        radicand = self.element(base)
        if radicand.is_zero():
            self._generators[base, order] = radicand
            return
        # One prime at a time: 2^(1/6) adds only a cube root to a field that has √2.
        prime = next(p for p in count(2) if order % p == 0)
        if prime < order:
            if (base, order // prime) not in self._generators:
                self._adjoin_radical(base, order // prime)
            radicand = self._generators[base, order // prime]
        self._require_room(prime)
        value = base ** to_sympy(Fraction(1, order))
        self._adjoin((base, order), value, [radicand] + [fmpq_poly()] * (prime - 1))

    def _require_room(self, order: int) -> None:
        what = "there are too many independent surds to decide exactly: the degree of their field"
        limits.require_within(what, self.modulus.degree() * order, limits.FIELD_DEGREE)

    def _adjoin(self, key: Any, y: Any, relation: list[fmpq_poly]) -> None:
        """Extend the field by y, where yᵏ = Σ relation[j]·yʲ has no repeated root."""
        degree, order = self.modulus.degree(), len(relation)
        size = degree * order
        zero, one, theta = fmpq_poly(), fmpq_poly([1]), fmpq_poly([0, 1])

        def columns(vectors: list[list[fmpq_poly]]) -> fmpq_mat:
            rows = [[part[i] for part in vector for i in range(degree)] for vector in vectors]
            return fmpq_mat(rows).transpose()

        # The powers of θ + weight·y span Q(θ)[y] for all but finitely many weights.
        for weight in count(1):
            powers = [[one] + [zero] * (order - 1)]
            for _ in range(size):
                last = powers[-1]
                terms = zip(last, [zero, *last[:-1]], relation, strict=True)
                powers.append(
                    [(theta * a + weight * (b + last[-1] * r)) % self.modulus for a, b, r in terms]
                )
            old_theta = [theta % self.modulus] + [zero] * (order - 1)
            try:
                solved = columns(powers[:-1]).solve(columns([powers[-1], old_theta]))
            except ZeroDivisionError:
                continue
            break
        top, old = (fmpq_poly(row) for row in solved.transpose().tolist())
        self._theta += weight * y
        self.modulus = vanishing_factor(theta**size - top, lambda: to_arb(self._theta))
        old %= self.modulus
        self._generators = {name: self._compose(g, old) for name, g in self._generators.items()}
        self._generators[key] = (theta - old) / weight % self.modulus
