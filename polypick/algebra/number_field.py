"""The signs of real algebraic numbers, and exact arithmetic in the field Q(θ) that they generate.

Balls settle nearly every sign, and the field settles a zero. The field in turn needs balls to
choose among conjugates, so the two call each other, each time on a less deeply nested root.

An element is a rational polynomial in θ, reduced by θ's minimal polynomial, so that zero has one
spelling. Unlike SymPy's primitive elements, this one can stop as soon as a limit is passed.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from polypick import limits
from polypick.algebra.conversions import (
    Exact,
    to_fmpq,
    to_fraction,
    to_sympy,
    to_text,
    without_floats,
)
from polypick.algebra.isolation import Root
from polypick.algebra.root_arithmetic import of_conjugates, vanishing_factor
from polypick.errors import InputError
from polypick.precision import ball_bits

if TYPE_CHECKING:
    import sympy

# A number field is built only once balls of this precision have failed.
_BITS_BEFORE_ALGEBRA = 1 << 16


def exact_sign(x: Exact | Root) -> int:
    """Return −1, 0 or 1, or refuse what is not written as a real algebraic number."""
    if isinstance(x, Fraction):
        return (x.numerator > 0) - (x.numerator < 0)
    if isinstance(x, Root) and x.low <= 0 <= x.high and x.polynomial[0] == 0:
        return 0
    bits = 64
    while True:
        with ball_bits(bits):
            ball = ball_of(x)
        if ball > 0 or ball < 0 or ball.is_zero():
            return (ball > 0) - (ball < 0)
        may_be_zero = bits == _BITS_BEFORE_ALGEBRA and not isinstance(x, Root)
        if may_be_zero and NumberField([x]).element(x).is_zero():
            return 0
        bits *= 4


def ball_of(x: Exact | Root) -> arb:
    """Return a ball that holds a real algebraic number, computed at FLINT's current precision."""
    if isinstance(x, Root):
        return x.ball()
    if isinstance(x, Fraction):
        return arb(to_fmpq(x))
    if x.is_Rational:
        return arb(_rational(x))
    if x.is_Add:
        return sum(map(ball_of, x.args), arb(0))
    if x.is_Mul:
        return math.prod(map(ball_of, x.args), start=arb(1))
    if x.is_Pow and x.exp.is_Rational:
        return _power_ball(x)
    return ball_of(_isolated(x) if _is_real_root(x) else _in_radicals(x))


def accurate_ball(x: Exact | Root, bits: int) -> arb:
    """Return a ball of the given relative accuracy."""
    if exact_sign(x) == 0:
        return arb(0)
    precision = bits
    while True:
        precision *= 2
        with ball_bits(precision):
            ball = ball_of(x)
        if ball.rel_accuracy_bits() >= bits:
            return ball


def isolate(x: sympy.Expr) -> Root:
    """Return a real algebraic number as a root of its minimal polynomial."""
    if _is_real_root(x) and x.poly.degree() > limits.FIELD_DEGREE:
        return _isolated(x)
    return NumberField([x]).isolate(x)


class NumberField:
    """The field of the given real algebraic numbers."""

    def __init__(self, numbers: Iterable[Exact]) -> None:
        self.modulus = fmpq_poly([0, 1])
        self.theta = to_sympy(0)
        self._generators: dict[Hashable, fmpq_poly] = {}
        for number in numbers:
            self._adjoin_parts(to_sympy(number))

    def element(self, number: Exact) -> fmpq_poly:
        """Return a number of the field as a polynomial in θ."""
        x = to_sympy(number)
        if x.is_Rational:
            return fmpq_poly([_rational(x)])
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
            base = root if x.exp > 0 else _inverse(root, self.modulus)
            return base ** abs(int(x.exp.p)) % self.modulus
        return self.element(_in_radicals(x))

    def isolate(self, number: Exact) -> Root:
        """Return a number of the field as a root of its minimal polynomial."""
        element, theta = self.element(number), fmpq_poly([0, 1])
        size = self.modulus.degree()
        rows = [element * theta**i % self.modulus for i in range(size)]
        repeated = fmpq_mat([[row[j] for j in range(size)] for row in rows]).charpoly()
        minimal = repeated // repeated.gcd(repeated.derivative())
        return Root.inside(minimal, lambda: ball_of(number))

    def norm(self, polynomial: Sequence[fmpq_poly]) -> fmpq_poly:
        """Return the rational product of the conjugates of a polynomial over the field."""
        degree = self.modulus.degree() * (len(polynomial) - 1)
        limits.require_within(
            "the degree of the polynomial times that of its surds", degree, limits.FIELD_NORM_DEGREE
        )
        return of_conjugates(self.modulus, polynomial)

    def gcd(self, first: Sequence[fmpq_poly], second: Sequence[fmpq_poly]) -> list[fmpq_poly]:
        """Return the monic gcd of two polynomials over the field, lowest coefficient first."""
        return gcd_modulo(self.modulus, first, second)

    def sign_at(self, polynomial: Sequence[fmpq_poly], t: Fraction) -> int:
        """Return the sign at t of a polynomial over the field."""
        value = fmpq_poly()
        for a in reversed(polynomial):
            value = value * to_fmpq(t) + a
        terms = (to_sympy(to_fraction(c)) * self.theta**i for i, c in enumerate(value.coeffs()))
        return exact_sign(sum(terms, to_sympy(0)))

    def _compose(self, polynomial: fmpq_poly, element: fmpq_poly) -> fmpq_poly:
        value = fmpq_poly()
        for c in reversed(polynomial.coeffs()):
            value = (value * element + c) % self.modulus
        return value

    def _adjoin_parts(self, x: sympy.Expr) -> None:
        if x.is_Rational or x in self._generators:
            return
        if x.is_Add or x.is_Mul:
            for part in x.args:
                self._adjoin_parts(part)
        elif x.is_Pow and x.exp.is_Rational:
            self._adjoin_parts(x.base)
            if x.exp.q > 1 and (x.base, x.exp.q) not in self._generators:
                self._adjoin_radical(x.base, int(x.exp.q))
        elif _is_real_root(x):
            monic = _isolated(x).polynomial
            self._require_room(monic.degree())
            lower = (monic / monic.leading_coefficient()).coeffs()[:-1]
            self._adjoin(x, x, [fmpq_poly([-c]) for c in lower])
        else:
            self._adjoin_parts(_in_radicals(x))

    def _adjoin_radical(self, base: sympy.Expr, order: int) -> None:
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

    def _adjoin(self, key: Hashable, y: sympy.Expr, relation: list[fmpq_poly]) -> None:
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
        self.theta += weight * y
        self.modulus = vanishing_factor(theta**size - top, lambda: ball_of(self.theta))
        old %= self.modulus
        self._generators = {name: self._compose(g, old) for name, g in self._generators.items()}
        self._generators[key] = (theta - old) / weight % self.modulus


def gcd_modulo(
    modulus: fmpq_poly, first: Sequence[fmpq_poly], second: Sequence[fmpq_poly]
) -> list[fmpq_poly]:
    """Return the monic gcd of two polynomials over the field of an irreducible polynomial."""
    a, b = list(first), list(second)
    while b:
        scale = _inverse(b[-1], modulus)
        b = [c * scale % modulus for c in b]
        while a and (len(a) >= len(b) or a[-1].is_zero()):
            top = a.pop()
            if not top.is_zero():
                for j, c in enumerate(b[:-1], len(a) + 1 - len(b)):
                    a[j] = (a[j] - top * c) % modulus
        a, b = b, a
    return a


def _inverse(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    if element.is_zero():
        raise InputError("a coefficient divides by zero")
    return element.xgcd(modulus)[1]


def _power_ball(x: sympy.Expr) -> arb:
    base, p, q = ball_of(x.base), int(x.exp.p), int(x.exp.q)
    if (p < 0 or q > 1) and not base > 0:
        base_sign = exact_sign(x.base)
        if base_sign == 0 and p < 0:
            raise InputError(f"{x!s:.60} divides by zero")
        if base_sign < 0 and q > 1:
            raise InputError(f"{x!s:.60} is not a real number")
        base = accurate_ball(x.base, ctx.prec) if base_sign else arb(0)
    if base.is_zero():
        return base
    # Arb's own power of a ball that holds zero is not a number.
    if base.contains(0):
        return arb(0, base.abs_upper() ** p)
    return base.root(q) ** p


def _is_real_root(x: sympy.Expr) -> bool:
    """Return whether a SymPy expression is a real `CRootOf`."""
    import sympy

    return isinstance(x, sympy.CRootOf) and bool(x.is_real)


def _in_radicals(x: sympy.Expr) -> sympy.Expr:
    """Return another spelling of a number that is no sum, product, power or root, or refuse it."""
    import sympy

    if x.free_symbols:
        names = ", ".join(sorted(map(str, x.free_symbols)))
        raise InputError(f"a sign cannot be decided with the symbol {names}; give it a value")
    if x.is_Float:
        return without_floats(x)
    if isinstance(x, sympy.Abs):
        return exact_sign(x.args[0]) * x.args[0]
    if isinstance(x, sympy.AlgebraicNumber):
        return x.as_expr()
    if x in (sympy.GoldenRatio, sympy.TribonacciConstant):
        return x.rewrite(sympy.sqrt)
    raise InputError(
        f"{to_text(x):.60} is not written as a real algebraic number; "
        "use rationals, real radicals or CRootOf"
    )


@lru_cache(maxsize=256)
def _isolated(root: sympy.CRootOf) -> Root:
    (low, high), _ = root.poly.intervals()[root.index]
    polynomial = fmpq_poly(list(map(_rational, root.poly.all_coeffs()[::-1])))
    return Root(polynomial, to_fraction(_rational(low)), to_fraction(_rational(high)))


def _rational(x: sympy.Rational) -> fmpq:
    return fmpq(int(x.p), int(x.q))
