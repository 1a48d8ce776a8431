"""The minimum-phase factor of a polynomial that is nonnegative on [0, 1], in Arb balls.

With s = t/(1 − t), h(t) = (1 − t)ᵐ g(s), and g ≥ 0 for s ≥ 0. One real polynomial f has a positive
leading coefficient, no root with Re z > 0, and f(z) f(−z) = g(−z²). Writing f(z) = E(z²) + z O(z²)
gives g(s) = E(−s)² + s O(−s)², which is the Lukács form.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq_poly

from polypick.algebra.algebraic import sign, to_arb
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.complex_roots import complex_roots
from polypick.algebra.enclosure import Enclosure, checked_digits
from polypick.algebra.number_field import NumberField
from polypick.algebra.numbers import Exact
from polypick.decide.positivity import split_rational_factor
from polypick.decide.spaces import squares
from polypick.errors import InputError
from polypick.precision import ball_bits

_GUARD_DIGITS = 2
_NEGATIVE = "h is negative somewhere on [0, 1], so it has no Lukács form"


class HalfLinePolynomial:
    """The polynomial g of h, split as a power of s, rational factors and a cofactor."""

    def __init__(self, h: Bernstein) -> None:
        self.m = h.degree
        scaled = {k: c * math.comb(self.m, k) for k, c in enumerate(h.coefficients) if sign(c)}
        self.order_at_0 = min(scaled, default=0)
        # Those of g without its power of s; there are none if h = 0.
        self.coefficients: list[Exact] = [
            scaled.get(k, Fraction(0)) for k in range(self.order_at_0, max(scaled, default=-1) + 1)
        ]
        if h.is_rational or not self.coefficients:
            g = Bernstein.from_power(self.coefficients or [0]).to_flint()
            self.rational_part = g / (g.leading_coefficient() or 1)
        else:
            self._field = NumberField(self.coefficients)
            self.rational_part, self._rest = split_rational_factor(self._field, self.coefficients)
        self.factors = _monic_factors(self.rational_part)
        self.cofactor_degree = len(self.coefficients) - 1 - self.rational_part.degree()

    def arrange(self, f: Sequence[Any], zero: Any) -> list[Any]:
        """Return θ from the coefficients of f, given without its power of z."""
        full = [zero] * self.order_at_0 + list(f)
        full += [zero] * (self.m + 1 - len(full))
        theta = []
        for size, shift in squares(self.m):
            # No coefficient of f is negative, so this makes the first nonzero one positive.
            first = next((i for i in range(size) if full[2 * i + shift] != zero), 0)
            theta += [
                full[2 * i + shift] * (-1) ** abs(i - first) / math.comb(size - 1, i)
                for i in range(size)
            ]
        return theta

    def enclose_theta(self, digits: int) -> tuple[Enclosure, ...]:
        """Return θ, each entry to a relative width of 10^−digits."""
        if not self.coefficients:
            return (Enclosure(Fraction(0), Fraction(0)),) * (self.m + 1)
        if sign(self.coefficients[-1]) < 0:
            raise InputError(_NEGATIVE)
        goal = math.ceil((digits + _GUARD_DIGITS) * math.log2(10))
        bits = goal + 32
        candidates = self.factors
        if self.cofactor_degree:
            candidates = _monic_factors(self.rational_part * self._field.norm(self._rest))
            bits += 4 * len(self.coefficients)  # for the cancellation when g is evaluated
        while True:
            with ball_bits(bits):
                f = self._factor(candidates)
                theta = [] if f is None else self.arrange(f.coeffs(), arb(0))
            if theta and all(x.is_zero() or x.rel_accuracy_bits() >= goal for x in theta):
                return tuple(Enclosure.from_arb(x).rounded(digits + _GUARD_DIGITS) for x in theta)
            bits *= 2

    def _factor(self, candidates: list[tuple[fmpq_poly, int]]) -> arb_poly | None:
        """Return f without its power of z, or None if the precision is too low."""
        roots = [(root, times) for q, times in candidates for root in _roots(q)]
        if self.cofactor_degree:
            roots = self._multiplicities([root for root, _ in roots])
        # Multiplicities are upper bounds, so they are all right once their sum is.
        count = sum(n if r.imag.is_zero() else 2 * n for r, n in roots if not r.imag < 0)
        if count != len(self.coefficients) - 1:
            return None
        # Real factors with nonnegative coefficients: nothing cancels, and zeros stay exact.
        f = arb_poly([to_arb(self.coefficients[-1]).sqrt()])
        for root, times in roots:
            if root.imag > 0:
                f *= arb_poly([abs(root), 2 * (-root).sqrt().real, 1]) ** times
            elif root.imag < 0:
                continue
            elif not root.imag.is_zero() or root.real.contains(0):
                return None
            elif root.real < 0:
                f *= arb_poly([(-root.real).sqrt(), 1]) ** times
            elif times % 2:
                raise InputError(_NEGATIVE)
            else:
                f *= arb_poly([root.real, 0, 1]) ** (times // 2)
        return f

    def _multiplicities(self, candidates: list[acb]) -> list[tuple[acb, int]]:
        """Return the candidates at which g may vanish, each with a bound on its multiplicity."""
        counts = [0] * len(candidates)
        vanishing = list(range(len(candidates)))
        derivative = acb_poly([to_arb(a) for a in self.coefficients])
        for _ in self.coefficients:
            vanishing = [i for i in vanishing if derivative(candidates[i]).contains(0)]
            for i in vanishing:
                counts[i] += 1
            derivative = derivative.derivative()
        return [(root, n) for root, n in zip(candidates, counts, strict=True) if n]


def _monic_factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    return [(q / q.leading_coefficient(), times) for q, times in polynomial.factor()[1]]


def _roots(q: fmpq_poly) -> list[acb]:
    """Return the roots of an irreducible polynomial in s; a real one has imaginary part 0."""
    in_s, n = q.numer(), q.degree()
    if n > 2:
        # Isolation is several times faster in the variable that gives the shorter coefficients.
        in_t = Bernstein(a / math.comb(n, k) for k, a in enumerate(q.coeffs())).to_flint().numer()
        if in_t.height_bits() < in_s.height_bits():
            return [t / (1 - t) for t in complex_roots(in_t, ctx.prec)]
    return complex_roots(in_s, ctx.prec)


def theta_enclosures(h: Bernstein, digits: int = 30) -> tuple[Enclosure, ...]:
    """Return enclosures of the canonical θ with h_θ = h, for m = `h.degree`.

    Each has a relative width of at most 10^−digits, and an entry that is zero is exact. Raises
    `InputError` if h is negative somewhere on [0, 1].

    >>> theta_enclosures(Bernstein([4, 2]), digits=3)[0]
    Enclosure('1.4142', '1.4143')
    """
    count = checked_digits(digits)
    return HalfLinePolynomial(h).enclose_theta(count)
