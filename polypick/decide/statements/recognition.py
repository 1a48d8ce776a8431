"""Guesses at the algebraic numbers behind close approximations. The checker judges each guess."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from polypick.algebra.algebraic import AlgebraicNumber, minimal_root
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.functionals import expanded, radicals_in
from polypick.certificates.check.statements.numbers import (
    ONE,
    Field,
    Irrational,
    Real,
    at,
    dot,
    fraction,
)
from polypick.certificates.check.statements.proof import Numbers
from polypick.certificates.check.terms import BOUND, Term
from polypick.decide.statements.oracle import rounded
from polypick.errors import InputError
from polypick.formulas.term_polynomials import algebraic_term

_HIGHEST_DEGREE = 16
_BITS_A_DEGREE = 32


def _relation(values: Sequence[fmpq], bits: int) -> list[fmpz] | None:
    """Return integers that sum the values to 0, if they are far shorter than chance would give."""
    n = len(values)
    lattice = [
        [int(i == j) for j in range(n)] + [(x * 2**bits).round()] for i, x in enumerate(values)
    ]
    shortest = fmpz_mat(lattice).lll().tolist()[0]
    is_short = n * max(x.bit_length() for x in shortest) < 0.85 * bits - 8
    return shortest[:-1] if is_short else None


def in_field(x: fmpq, field: Field | None, bits: int) -> Real | None:
    """Return a short number of the field that is within about 2^−bits of x."""
    if abs(x) * 2 ** (bits - 8) < 1:
        return 0 * ONE
    if (found := _relation([x, ONE], bits)) and found[0]:
        return fmpq(-found[1], found[0])
    if field is None:
        return None
    # An algebraic integer is a sum of powers of θ over the modulus's derivative.
    scale = ONE / field.element(field.modulus.derivative())
    basis = [field.element(fmpq_poly([0, 1]) ** j) * scale for j in range(field.modulus.degree())]
    found = _relation([x, *(rounded(y, 2 * bits) for y in basis)], bits)
    return -dot(map(fmpq, found[1:]), basis) / found[0] if found and found[0] else None


def algebraic(x: fmpq, bits: int) -> Fraction | AlgebraicNumber | None:
    """Return a number of low degree and height that is within about 2^−bits of x."""
    if (plain := in_field(x, None, bits)) is not None:
        return fraction(plain)
    most = min(_HIGHEST_DEGREE, bits // _BITS_A_DEGREE)
    for degree in sorted({min(k, most) for k in (2, 4, 8, most)} - {0, 1}):
        if found := _relation([x**j for j in range(degree + 1)], bits):
            low, high = (x + fmpq(way, 2 ** (bits // 2)) for way in (-1, 1))
            for f, _ in fmpz_poly(found).factor()[1]:
                if f.degree() > 1 and f(low) * f(high) < 0:
                    with suppress(InputError):
                        return minimal_root(fmpq_poly(f), fraction(low), fraction(high))
    return None


def _field_of(theta: AlgebraicNumber) -> Field:
    term = algebraic_term(theta)
    assert isinstance(term, tuple)
    return Field(theta.polynomial.to_flint(), *term[2:])


def extended(known: Numbers, values: Sequence[fmpq], bits: int) -> Numbers | None:
    """Return a greater field that seems to hold the values, with the known radicals in it."""
    old = [rounded(known.field.element(fmpq_poly([0, 1])), 2 * bits)] if known.field else []
    candidates = [*([] if old else values[:1]), dot(map(fmpq, range(1, 99)), [*old, *values])]
    for theta in (algebraic(x, bits - 16) for x in candidates):
        if not isinstance(theta, AlgebraicNumber):
            continue
        with suppress(Unproved):
            field = _field_of(theta)
            images = [in_field(x, field, bits) for x in (*old, *values)]
            is_greater = not known.field or field.modulus.degree() > known.field.modulus.degree()
            if is_greater and all(x is not None for x in images):
                moved = {
                    term: at(x.p.coeffs(), images[0]) if isinstance(x, Irrational) else x
                    for term, x in known.radicals.items()
                }
                return Numbers(field, moved)
    return None


def numbers_for(terms: Sequence[Term]) -> Numbers:
    """Return the field of the radicals in some terms."""
    radicals = radicals_in(terms)
    if not radicals:
        return Numbers()
    if len(radicals) == 1 and radicals[0][0] == "zero":
        F = expanded(radicals[0][1], {})
        modulus = fmpq_poly([F.get((BOUND,) * j, 0) for j in range(1 + max(map(len, F)))])
        with suppress(Unproved):
            field = Field(modulus, *radicals[0][2:])
            return Numbers(field, {radicals[0]: field.element(fmpq_poly([0, 1]))})
    from polypick.algebra.number_field import NumberField
    from polypick.formulas.term_sympy import term_to_sympy

    values = list(map(term_to_sympy, radicals))
    found = NumberField(values)
    elements = dict(zip(radicals, map(found.element, values), strict=True))
    if found.modulus.degree() < 2:
        return Numbers(None, {term: p[0] for term, p in elements.items()})
    field = _field_of(AlgebraicNumber.of(found.theta))
    return Numbers(field, {term: field.element(p) for term, p in elements.items()})
