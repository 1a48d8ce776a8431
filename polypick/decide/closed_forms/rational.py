"""A rational function with rational coefficients, decided by the signs of two polynomials."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from polypick import limits
from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.certificates.check.terms import RELATIONS, Term, subterms, variables
from polypick.decide.positivity import SignChart
from polypick.decide.witness import Witness

_ONE, _T = fmpq_poly([1]), fmpq_poly([0, 1])
_MOST_BITS = 2**28
_CHOICES = {"min", "max", "abs", "piecewise", "and", "or", "true", "false", *RELATIONS}


class Irregular(Exception):
    """The function is not of this kind, is too large, or has a pole on [0, 1]."""


class _Ratio(NamedTuple):
    top: fmpq_poly
    bottom: fmpq_poly = _ONE


def is_rational(A: Term, in_pieces: bool = False) -> bool:
    """Return whether only arithmetic is done with t and the parameters, besides choosing pieces."""
    for part in subterms(A):
        if not isinstance(part, tuple) or part[0] in ("+", "-", "*", "/", "zero"):
            continue
        if part[0] == "^":
            power = part[2]
            if not isinstance(power, Fraction) or (power.denominator > 1 and variables(part[1])):
                return False
        elif not (in_pieces and part[0] in _CHOICES):
            return False
    return True


def is_polynomial(A: Term) -> bool:
    """Return whether a term is written as a polynomial with algebraic coefficients."""
    pairs = [x for x in subterms(A) if isinstance(x, tuple) and x[0] in ("/", "^")]
    return is_rational(A) and not any(
        variables(y) if op == "/" else y < 0 and variables(x) for op, x, y in pairs
    )


def degree(A: Term) -> Fraction | int:
    """Return about the degree of a function that is rational in pieces."""
    if not isinstance(A, tuple) or A[0] == "zero":
        return int(isinstance(A, str))
    parts = list(map(degree, A[1:]))
    if A[0] == "^":
        return parts[0] * abs(Fraction(A[2]))
    return sum(parts) if A[0] in ("*", "/") else max(parts, default=0)


def violation(A: Term) -> Witness | None:
    """Return a condition that A fails, or None if it is a Pickands function."""
    P, Q = _ratio(A)
    common = P.gcd(Q)
    P, Q = P // common, Q // common
    if Q(0) < 0:
        P, Q = -P, -Q
    if Q(0) == 0 or Q(1) == 0 or SignChart(Q).roots:
        raise Irregular
    rise = Q.derivative()
    slope = P.derivative() * Q - P * rise
    for end in (0, 1):
        if (value := P(end) / Q(end)) != 1:
            return Witness("endpoint", Fraction(end), to_fraction(value), parameters={})
    for end in (0, 1):
        if (2 * end - 1) * (value := slope(end) / Q(end) ** 2) > 1:
            return Witness("slope", Fraction(end), to_fraction(value), parameters={})
    bend = slope.derivative() * Q - 2 * slope * rise
    if (t := SignChart(bend).negative_point()) is None:
        return None
    value = bend(to_fmpq(t)) / Q(to_fmpq(t)) ** 3
    return Witness("convexity", t, to_fraction(value), parameters={})


def _ratio(term: Term) -> _Ratio:
    if isinstance(term, Fraction):
        return _Ratio(fmpq_poly([to_fmpq(term)]))
    if term == "t":
        return _Ratio(_T)
    if isinstance(term, str) or term[0] not in ("+", "-", "*", "/", "^"):
        raise Irregular
    op, first, *rest = term
    top, bottom = _ratio(first)
    if op == "-":
        return _Ratio(-top, bottom)
    if op == "^":
        if not isinstance(n := rest[0], Fraction) or n.denominator > 1:
            raise Irregular
        _require_small(top, bottom, abs(n.numerator))
        top, bottom = (top, bottom) if n >= 0 else (bottom, top)
        top, bottom, rest = top ** abs(n.numerator), bottom ** abs(n.numerator), []
    for p, q in map(_ratio, rest):
        if op == "+" and q == bottom:
            top += p
            continue
        p, q = (q, p) if op == "/" else (p, q)
        top, bottom = top * q + p * bottom if op == "+" else top * p, bottom * q
        _require_small(top, bottom)
    if bottom.is_zero():
        raise Irregular
    return _Ratio(top / bottom[0]) if bottom.degree() == 0 else _Ratio(top, bottom)


def _require_small(top: fmpq_poly, bottom: fmpq_poly, power: int = 1) -> None:
    degree = power * max(top.degree(), bottom.degree())
    if degree > limits.FORMULA_DEGREE:
        raise Irregular
    if power > 1:
        bits = max(max(p.numer().height_bits(), p.denom().bit_length()) for p in (top, bottom))
        if bits * power * (degree + 1) > _MOST_BITS:
            raise Irregular
