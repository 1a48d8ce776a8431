"""The canonical Lukács form in closed form, when a few square roots are enough to write it."""

from __future__ import annotations

import math
from fractions import Fraction

from flint import fmpq_poly

from polypick.algebra.algebraic import sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.complex_roots import complex_roots
from polypick.algebra.number_field import NumberField
from polypick.algebra.numbers import Exact, exact, to_fraction, to_sympy
from polypick.decide.lukacs.fejer_riesz import HalfLinePolynomial
from polypick.decide.spaces import h_from_theta
from polypick.errors import LimitError

# Past these, the formulas are no longer readable and their minimal polynomials are slow to find.
_FIELD_DEGREE = 16
_FIELD_DEGREE_TIMES_M = 200
_RADICAND_BITS = 256


class _NoClosedForm(Exception):
    """A factor needs more than square roots, or too many of them."""


def exact_theta(h: Bernstein, g: HalfLinePolynomial) -> tuple[Exact, ...] | None:
    """Return the canonical θ of h ≥ 0, verified by expansion, or None if it has no short form."""
    try:
        f = _minimum_phase_factor(g)
    except _NoClosedForm:
        return None
    theta = tuple(map(exact, g.arrange(f, Fraction(0))))
    if any(sign(c) for c in (h_from_theta(theta) - h).coefficients):
        raise ArithmeticError("a Lukács form does not expand to its polynomial; this is a bug")
    return theta


def _minimum_phase_factor(g: HalfLinePolynomial) -> tuple[Exact, ...]:
    if not g.coefficients:
        return ()
    cofactor = _cofactor(g)
    factors = sorted(g.factors, key=lambda pair: -pair[0].degree())
    # The scale joins a quadratic factor if it can, which saves a square root.
    if len(cofactor) == 1 and factors and factors[0][0].degree() <= 2 and factors[0][1] == 1:
        cofactor = [exact(cofactor[0] * to_fraction(a)) for a in factors.pop(0)[0].coeffs()]
    pieces = _low_degree_pieces(cofactor, 1)
    for q, times in factors:
        if q.degree() <= 2:
            pieces += _low_degree_pieces([to_fraction(a) for a in q.coeffs()], times)
        else:
            pieces.append(_rational_piece(q, times))
    _require_few_radicals([a for piece, _ in pieces for a in piece], g.m)
    f = Bernstein([1])
    for piece, times in pieces:
        factor = Bernstein.from_power(piece)
        for _ in range(times):
            f *= factor
    return f.power


def _cofactor(g: HalfLinePolynomial) -> list[Exact]:
    """Return g divided by its monic rational part, if the quotient is at most a quadratic."""
    if g.cofactor_degree > 2:
        raise _NoClosedForm
    divisor = [to_fraction(a) for a in reversed(g.rational_part.coeffs())]
    quotient: list[Exact] = []
    for a in g.coefficients[::-1][: g.cofactor_degree + 1]:
        known = sum(b * d for b, d in zip(quotient[::-1], divisor[1:], strict=False))
        quotient.append(exact(a - known))
    return quotient[::-1]


def _low_degree_pieces(q: list[Exact], times: int) -> list[tuple[list[Exact], int]]:
    """Return the factors of f, each with its power, that come from q^times."""
    if len(q) == 1:
        return [([_sqrt(q[0])], times)]
    if len(q) == 2:
        if sign(q[0]) > 0:
            return [([_sqrt(q[0]), _sqrt(q[1])], times)]
        if times % 2:  # its twin is inside another factor
            raise _NoClosedForm
        return [([exact(-q[0]), Fraction(0), q[1]], times // 2)]
    c, b, a = q
    if sign(c) > 0:
        if times % 2 == 0 and sign(b) < 0 and sign(exact(b * b - 4 * a * c)) > 0:
            return [([c, Fraction(0), exact(-b), Fraction(0), a], times // 2)]
        return [([_sqrt(c), _sqrt(exact(b + 2 * _sqrt(exact(a * c)))), _sqrt(a)], times)]
    spread = _sqrt(exact(b * b - 4 * a * c))
    halves = [exact((b + spread) / 2), a], [exact((b - spread) / (2 * a)), Fraction(1)]
    return [piece for half in halves for piece in _low_degree_pieces(half, times)]


def _rational_piece(q: fmpq_poly, times: int) -> tuple[list[Exact], int]:
    """Return the factor of f that comes from q^times, for a monic irreducible q, if rational."""
    even = q(fmpq_poly([0, 0, -1])) * (-1) ** q.degree()
    alternates = times % 2 == 0 and _all_positive(even.coeffs()[::2])
    if alternates and all(root.imag.is_zero() for root in complex_roots(q.numer(), 8)):
        return [to_fraction(a) for a in even.coeffs()], times // 2
    if q[0] > 0 and q[0].p.is_square() and q[0].q.is_square():
        for half, _ in even.factor()[1]:
            if _all_positive(half.coeffs()) and all(
                root.real < 0 for root in complex_roots(half.numer(), 256)
            ):
                monic = half / half.leading_coefficient()
                return [to_fraction(a) for a in monic.coeffs()], times
    raise _NoClosedForm


def _all_positive(values: list[Exact]) -> bool:
    return all(value > 0 for value in values)


def _sqrt(x: Exact) -> Exact:
    if sign(x) < 0:
        raise _NoClosedForm
    if sign(x) == 0:
        return Fraction(0)
    if isinstance(x, Fraction):
        root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if root * root == x:
            return root
    import sympy

    radicand = to_sympy(x)
    if any(
        max(abs(r.p), r.q).bit_length() > _RADICAND_BITS for r in radicand.atoms(sympy.Rational)
    ):
        raise _NoClosedForm
    _require_few_radicals([radicand], 0)
    return exact(sympy.sqrtdenest(sympy.sqrt(radicand)))


def _require_few_radicals(numbers: list[Exact], m: int) -> None:
    irrational = [x for x in numbers if not isinstance(x, Fraction)]
    if not irrational:
        return
    import sympy

    atoms = set().union(*(x.atoms(sympy.Pow, sympy.CRootOf) for x in irrational))
    bound = math.prod(x.exp.q if x.is_Pow else x.poly.degree() for x in atoms)
    # A bound of 2^k overcounts when some square roots are products of others, as √6 is.
    if bound > 4 * _FIELD_DEGREE:
        raise _NoClosedForm
    try:
        degree = NumberField(irrational).modulus.degree()
    except LimitError:
        raise _NoClosedForm from None
    if degree > _FIELD_DEGREE or degree * m > _FIELD_DEGREE_TIMES_M:
        raise _NoClosedForm
