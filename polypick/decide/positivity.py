"""The exact sign of a polynomial on [0, 1], for rational and real algebraic coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from math import prod

from flint import fmpq_poly, fmpz_poly

from polypick.algebra.algebraic import AlgebraicNumber, rational_bounds, sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.number_field import NumberField
from polypick.algebra.numbers import Exact, to_fmpq, to_fraction
from polypick.algebra.roots import Piece, rational_polynomial_roots, rational_root, simplest_between
from polypick.caching import cached_property

_SIMPLEST_POINTS = tuple(map(Fraction, ["0", "1", "1/2", "1/3", "2/3"]))


def negative_point(h: Bernstein) -> Fraction | None:
    """Return a simple rational point of [0, 1] where h < 0, or None if h ≥ 0 throughout.

    For rational coefficients no such point has a smaller denominator.

    >>> negative_point(Bernstein.from_power([0, -6, 12]))
    Fraction(1, 3)
    """
    return SignChart(h).negative_point()


def reduced(h: Bernstein) -> Bernstein:
    """Return h in the basis of its true degree, even if a leading coefficient is a hidden zero."""
    if h.is_rational:
        return h.reduce()
    # Every sign is taken, so that a symbol or π is refused wherever it stands.
    power = [a if sign(a) else 0 for a in h.power]
    return h.reduce() if tuple(power) == h.power else Bernstein.from_power(power)


class SignChart:
    """The roots and signs of one polynomial, worked out once and only as far as asked."""

    def __init__(self, h: Bernstein | fmpq_poly) -> None:
        self._given = h if isinstance(h, fmpq_poly) or h.is_rational else reduced(h)

    @cached_property
    def h(self) -> Bernstein:
        """The polynomial."""
        h = self._given
        return Bernstein.from_flint(h) if isinstance(h, fmpq_poly) else h

    def __reduce__(self) -> tuple[type[SignChart], tuple[Bernstein]]:
        # What has been worked out holds FLINT's polynomials, which do not pickle.
        return SignChart, (self.h,)

    @cached_property
    def _plainly_nonnegative(self) -> bool:
        if isinstance(self._given, fmpq_poly):
            return not Piece.of(self._given.numer()).changes and self.sign_at(Fraction(1, 2)) >= 0
        return all(sign(c) >= 0 for c in self.h.coefficients)

    @cached_property
    def _flint(self) -> fmpq_poly | None:
        if isinstance(self._given, fmpq_poly):
            return self._given
        return self.h.to_flint() if self.h.is_rational else None

    @cached_property
    def _bounds(self) -> tuple[SignChart, SignChart]:
        """Rational polynomials just below and just above h, which settle most algebraic cases."""
        # At a double root their cost grows with bits × degree, and all of it is wasted.
        bits = 128 if self.h.degree <= 100 else 32
        below, above = zip(*(rational_bounds(c, bits) for c in self.h.coefficients), strict=True)
        return SignChart(Bernstein(below)), SignChart(Bernstein(above))

    @cached_property
    def roots(self) -> list[AlgebraicNumber]:
        """The distinct roots in (0, 1), in order, in closed intervals that do not touch."""
        if self._plainly_nonnegative:
            return []
        if self._flint is not None:
            return rational_polynomial_roots(self._flint)
        below = self._bounds[0]
        if below.sign_at(Fraction(1, 2)) > 0 and not below.roots:
            return []
        return _algebraic_polynomial_roots(self.h)

    def value_at(self, t: Fraction) -> Exact:
        """Return h(t)."""
        return self.h(t) if self._flint is None else to_fraction(self._flint(to_fmpq(t)))

    def sign_at(self, t: Fraction) -> int:
        """Return the sign of h(t)."""
        if self._flint is None:
            return sign(self.h(t))
        value = self._flint(to_fmpq(t))
        return (value > 0) - (value < 0)

    def interior_zero(self) -> Fraction | AlgebraicNumber | None:
        """Return the least zero in (0, 1), or None; the zero polynomial counts as having none."""
        return self.roots[0].simplify() if self.roots else None

    def negative_point(self) -> Fraction | None:
        """Return a simple rational point of [0, 1] where h < 0, or None."""
        if self._plainly_nonnegative:
            return None
        for t in _SIMPLEST_POINTS:
            if self.sign_at(t) < 0:
                return t
        if self._flint is None and (point := self._bounds[1].negative_point()) is not None:
            return point
        if self._is_mostly_a_square() or not self.roots:
            return None
        fences = [rational_root(Fraction(0)), *self.roots, rational_root(Fraction(1))]
        points = [
            self._simplest_negative(left, right)
            for left, right in pairwise(fences)
            if self.sign_at(simplest_between(left.high, right.low)) < 0
        ]
        return min(points, key=lambda t: (t.denominator, t), default=None)

    def _is_mostly_a_square(self) -> bool:
        """Return whether h is a square times a short nonnegative factor, which spares its roots."""
        if self._flint is None:
            return False
        constant, factors = self._flint.numer().factor_squarefree()
        odd = prod((f for f, times in factors if times % 2), start=fmpz_poly([constant]))
        is_short = 2 * odd.degree() < sum(f.degree() for f, _ in factors)
        return is_short and SignChart(fmpq_poly(odd)).negative_point() is None

    def _simplest_negative(self, left: AlgebraicNumber, right: AlgebraicNumber) -> Fraction:
        """Return the simplest rational between two roots that have h < 0 between them."""
        shrink = 16
        while True:
            t = simplest_between(left.low, right.high)
            found = self.sign_at(t)
            if found < 0:
                return t
            root = left if t <= left.high else right
            narrow = root.refine((root.high - root.low) / shrink) if found else rational_root(t)
            left, right = (narrow, right) if root is left else (left, narrow)
            shrink = max(16, min(shrink**2, t.denominator**2))


def split_rational_factor(
    field: NumberField, power: Sequence[Exact]
) -> tuple[fmpq_poly, list[fmpq_poly]]:
    """Return a polynomial's greatest monic rational factor, and its cofactor over the field."""
    elements = [field.element(a) for a in power]
    parts = [fmpq_poly([a[i] for a in elements]) for i in range(field.modulus.degree())]
    common = reduce(fmpq_poly.gcd, parts, fmpq_poly())
    parts = [part // common for part in parts]
    length = len(power) - common.degree()
    return common, [fmpq_poly([part[j] for part in parts]) for j in range(length)]


def _algebraic_polynomial_roots(h: Bernstein) -> list[AlgebraicNumber]:
    """Return the roots of a rational multiple of h that are roots of h itself."""
    field = NumberField(h.power)
    # The rational factor of h is kept out of the norm and the gcd, whose cost grows fast.
    common, rest = split_rational_factor(field, h.power)
    norm = field.norm(rest)
    candidates = rational_polynomial_roots(common * norm)
    if not candidates:
        return []
    simple_norm = norm // norm.gcd(norm.derivative())
    simple_rest = field.gcd([fmpq_poly([c]) for c in simple_norm.coeffs()], rest)
    simple_common = common // common.gcd(common.derivative())

    def is_root(x: AlgebraicNumber) -> bool:
        return (
            simple_common(to_fmpq(x.low)) * simple_common(to_fmpq(x.high)) <= 0
            or field.sign_at(simple_rest, x.low) * field.sign_at(simple_rest, x.high) <= 0
        )

    return list(filter(is_root, candidates))
