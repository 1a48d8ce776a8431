"""Points of the parameter's line: finding them, ordering them, and exact signs at them."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly, fmpq_mpoly, fmpq_poly, fmpz_poly

from polypick import progress
from polypick.algebra import interruptible
from polypick.algebra.algebraic import AlgebraicNumber, minimal_root, narrower, to_arb
from polypick.algebra.numbers import Exact, exact, to_fraction, to_sympy
from polypick.algebra.roots import rational_polynomial_roots, rational_root, simplest_between
from polypick.decide.regions.family import Surds
from polypick.precision import ball_bits

_X = fmpq_poly([0, 1])


def in_parameter(p: fmpq_mpoly) -> fmpz_poly:
    """Return a polynomial in b alone, times the denominator of its coefficients."""
    return _parts(p)[0].numer()


def real_roots(polynomials: Collection[fmpz_poly]) -> list[AlgebraicNumber]:
    """Return the real roots of rational polynomials in b, in order, in intervals that are apart.

    Each comes with its minimal polynomial. Zero polynomials are ignored.
    """
    factors = {
        tuple(factor.coeffs())
        for p in progress.counted(polynomials, "polynomials factored")
        for factor, _ in interruptible.call(len(p) * (len(p) + p.height_bits()), p, "factor")[1]
    }
    roots = [
        root
        for factor in progress.counted(factors, "polynomials solved")
        for root in _roots_of_irreducible(fmpq_poly(list(factor)))
    ]
    while True:
        roots.sort(key=lambda root: root.low)
        touching = [i for i, (x, y) in enumerate(pairwise(roots)) if x.high >= y.low]
        if not touching:
            return roots
        for i in {*touching, *(i + 1 for i in touching)}:
            roots[i] = narrower(roots[i])


def _roots_of_irreducible(p: fmpq_poly) -> list[AlgebraicNumber]:
    if p.degree() == 1:
        return [rational_root(to_fraction(-p[0] / p[1]))]
    # None is rational, so x ↦ ±x and x ↦ ±1/x take every root into (0, 1).
    brackets = []
    for side in (1, -1):
        turned = p(side * _X)
        brackets += [(side * x.low, side * x.high) for x in rational_polynomial_roots(turned)]
        beyond = rational_polynomial_roots(fmpq_poly(turned.coeffs()[::-1]))
        brackets += [(side / x.low, side / x.high) for x in beyond]
    return [minimal_root(p, min(ends), max(ends)) for ends in brackets]


def cell_samples(roots: list[AlgebraicNumber]) -> list[Fraction]:
    """Return a simple rational in each open interval that the ordered roots leave."""
    if not roots:
        return [Fraction(0)]
    inner = [(x.high, y.low) for x, y in pairwise(roots)]
    gaps = [(roots[0].low - 2, roots[0].low), *inner, (roots[-1].high, roots[-1].high + 2)]
    return [low // 1 + simplest_between(low % 1, high - low // 1) for low, high in gaps]


def _parts(p: fmpq_mpoly) -> list[fmpq_poly]:
    """Return the polynomials in b that multiply 1, θ, θ², …."""
    parts = [fmpq_poly() for _ in range(max(p.degrees()[0], 0) + 1)]
    for (i, _, k), c in p.terms():
        parts[i][int(k)] = c
    return parts


class Point:
    """One value of the parameter, at which polynomials in θ and b are evaluated."""

    def __init__(self, value: AlgebraicNumber, surds: Surds) -> None:
        self._value, self._surds = value, surds
        self._minimal = value.polynomial.to_flint()
        self.is_rational = self._minimal.degree() == 1
        self._balls: dict[int, tuple[arb, arb]] = {}

    def sign(self, p: fmpq_mpoly) -> int:
        """Return the exact sign of p here."""
        parts = self._reduced(p)
        if len(parts) == 1 and parts[0].degree() < 1:
            return (parts[0][0] > 0) - (parts[0][0] < 0)
        bits = 64
        while (ball := self._ball(parts, bits)).contains(0):
            if bits == 64 and self._vanishes(parts):
                return 0
            bits *= 4
        return 1 if ball > 0 else -1

    def upper_bound(self, p: fmpq_mpoly, bits: int) -> Fraction:
        """Return a rational that is at least p here, working with this precision."""
        ball = self._ball(_parts(p), bits)
        return to_fraction(ball.mid().fmpq() + ball.rad().fmpq())

    def values(self, polynomials: list[fmpq_mpoly]) -> list[Exact]:
        """Return the exact values of the polynomials here."""
        b = Fraction(0) if self.is_rational else self._value.to_sympy()
        theta = self._surds.generator
        return [
            exact(
                sum(
                    to_sympy(to_fraction(c)) * theta**i * b**k
                    for i, part in enumerate(self._reduced(p))
                    for k, c in enumerate(part.coeffs())
                )
            )
            for p in polynomials
        ]

    def _reduced(self, p: fmpq_mpoly) -> list[fmpq_poly]:
        return [part % self._minimal for part in _parts(p)]

    def _ball(self, parts: list[fmpq_poly], bits: int) -> arb:
        with ball_bits(bits):
            if bits not in self._balls:
                self._balls[bits] = to_arb(self._surds.generator), to_arb(self._value)
            theta, b = self._balls[bits]
            return arb_poly([arb_poly(part.coeffs())(b) for part in parts])(theta)

    def _vanishes(self, parts: list[fmpq_poly]) -> bool:
        length = max(map(len, parts))
        if length <= 1 or len(parts) == 1:
            return length == 0
        in_b = [fmpq_poly([part[k] for part in parts]) for k in range(length)]
        common = self._surds.gcd([fmpq_poly([c]) for c in self._minimal.coeffs()], in_b)
        ends = self._value.low, self._value.high
        return len({self._surds.sign_at(common, end) for end in ends}) > 1
