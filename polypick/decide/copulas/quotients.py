"""Rates of decay as quotients of rational polynomials in t."""

from functools import reduce
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from polypick.decide.copulas.rays import Terms

Quotient = tuple[Any, Any]

_ONE = fmpq_poly([1])
_MOST_BITS = 30_000_000


class _NotQuotientError(Exception):
    """The expression is no rational function over the rationals, or is too large."""


def quotient_sum(quotients: list[Quotient]) -> Quotient:
    """Return the sum over the product of the denominators."""
    return reduce(lambda x, y: (x[0] * y[1] + y[0] * x[1], x[1] * y[1]), quotients)


def rational_rates(
    terms: Terms, most_degree: int
) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]] | None:
    """Return each weight with the numerator and denominator of its rate, positive at t = 1/2.

    Return None if one is not rational, or if the degrees add up to more than `most_degree`.
    """
    rates, degree, bits = [], 0, 0
    for rate, weight in terms.items():
        if not weight.is_Rational:
            return None
        try:
            top, bottom = _quotient(rate.expression, most_degree)
        except _NotQuotientError:
            return None
        if top(fmpq(1, 2)) * bottom(fmpq(1, 2)) <= 0:
            return None
        sign = 1 if top(fmpq(1, 2)) > 0 else -1
        rates.append((_quotient(weight, 0)[0], sign * top, sign * bottom))
        degree += top.degree() + bottom.degree()
        bits += sum(p.numer().height_bits() + p.denom().bit_length() for p in rates[-1])
        if degree > most_degree or degree * bits > _MOST_BITS:
            return None
    return rates


def _quotient(node: sympy.Expr, most_degree: int) -> Quotient:
    if node.is_Rational:
        return fmpq_poly([fmpq(int(node.p), int(node.q))]), _ONE
    if node.is_Symbol:
        return fmpq_poly([0, 1]), _ONE
    if node.is_Pow and node.exp.is_Integer and abs(node.exp) <= most_degree:
        base = _quotient(node.base, most_degree // abs(int(node.exp)))
        top, bottom = (p ** abs(int(node.exp)) for p in base[:: 1 if node.exp > 0 else -1])
    elif node.is_Add:
        top, bottom = quotient_sum([_quotient(x, most_degree) for x in node.args])
    elif node.is_Mul:
        factors = [_quotient(x, most_degree) for x in node.args]
        top, bottom = reduce(lambda x, y: (x[0] * y[0], x[1] * y[1]), factors)
    else:
        raise _NotQuotientError
    if bottom == 0 or max(top.degree(), bottom.degree()) > most_degree:
        raise _NotQuotientError
    common = top.gcd(bottom)
    return top // common, bottom // common
