"""The exact sign of A_C″, when the rates of decay are rational functions of t."""

from collections.abc import Callable
from typing import Any

import sympy
from flint import fmpq_poly

from polypick.algebra.bernstein import Bernstein
from polypick.decide.copulas.quotients import Quotient, quotient_sum, rational_rates
from polypick.decide.copulas.rays import Terms, is_power_sum, is_rational
from polypick.decide.copulas.symbols import Kind, T

MOST_DEGREE = 450
MOST_ALGEBRAIC_TERMS = 9
_MOST_FIELD_DEGREE = 8


def relative_curvature(terms: Terms, kind: Kind) -> tuple[Bernstein, Bernstein] | None:
    """Return the numerator and the positive denominator of A″/A, or None if out of reach."""
    if rates := rational_rates(terms, MOST_DEGREE):
        above, below = map(Bernstein.from_flint, _curvature(rates, kind, fmpq_poly.derivative))
        return above, below
    if not _has_small_field(terms):
        return None
    flat = [x for rate, weight in terms.items() for x in (weight, rate.expression, sympy.S.One)]
    found, _ = sympy.parallel_poly_from_expr(flat, T, extension=True)
    quotient = _curvature(list(zip(*[iter(found)] * 3, strict=True)), kind, sympy.Poly.diff)
    above, below = (Bernstein.from_power(p.all_coeffs()[::-1]) for p in quotient)
    return above, below


def _has_small_field(terms: Terms) -> bool:
    if len(terms) > MOST_ALGEBRAIC_TERMS or is_rational(terms) or not is_power_sum(terms):
        return False
    numbers = sympy.Tuple(*(x for rate, weight in terms.items() for x in (*rate, weight)))
    roots = numbers.atoms(sympy.Pow)
    return (
        all(x.is_algebraic for x in numbers)
        and all(x.exp.is_Rational for x in roots)
        and not numbers.has(sympy.CRootOf)
        and sympy.prod(x.exp.q for x in roots) <= _MOST_FIELD_DEGREE
    )


def _curvature(rates: list[tuple[Any, ...]], kind: Kind, d: Callable[[Any], Any]) -> Quotient:
    if kind == "cfg":
        # Here N/D is A′/A.
        N, D = quotient_sum([(c * (d(p) * q - p * d(q)), p * q) for c, p, q in rates])
        return d(N) * D - N * d(D) + N * N, D * D
    # Here N/D is 1/A.
    N, D = quotient_sum([(c * q, p) for c, p, q in rates])
    return (d(d(D)) * N - D * d(d(N))) * N - 2 * d(N) * (d(D) * N - D * d(N)), N * N * D
