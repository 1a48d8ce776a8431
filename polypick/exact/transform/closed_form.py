"""A_C of a sum of exponentials, and its exact convexity when the rates are linear.

If C = Σ c exp(−s r(t)) along the rays, then 1/A^P = Σ c/r, and A^CFG = Π r^c by Frullani's integral.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from flint import fmpq_poly

from polypick.exact.bernstein import Bernstein
from polypick.exact.numbers import exact, to_fmpq, to_sympy
from polypick.exact.positivity import negative_point
from polypick.exact.transform.rays import Terms, is_power_sum, is_rational
from polypick.exact.transform.symbols import Kind, T

MOST_RATIONAL_TERMS = 450
MOST_ALGEBRAIC_TERMS = 9
_MOST_TERMS_OVER_ONE_BAR = 40
_LARGEST_WHOLE_EXPONENT = 1_000


def closed_form(terms: Terms, kind: Kind) -> Any:
    """Return A_C as a SymPy expression in t."""
    pairs = [(rate.expression, weight) for rate, weight in terms.items()]
    if len(pairs) == 1 and pairs[0][1] == 1:
        return pairs[0][0]
    if kind == "cfg":
        return _product_of_powers([pair for pair in pairs if pair[0] != 1])
    if is_rational(terms) and len(terms) <= _MOST_TERMS_OVER_ONE_BAR:
        below, above = _sum_of_fractions([(c, line) for c, line in _rational_lines(terms)])
        common = above.gcd(below)
        above, below = above // common, below // common
        scale = above.denom().lcm(below.denom())
        above, below = (above * scale).numer(), (below * scale).numer()
        content = above.content().gcd(below.content()) * (1 if above[0] > 0 else -1)
        top, bottom = (
            sympy.Add(*(int(c // content) * T**k for k, c in enumerate(p.coeffs())))
            for p in (above, below)
        )
        return top / bottom
    return 1 / sympy.Add(*(weight / rate for rate, weight in pairs))


def _product_of_powers(pairs: list[tuple[Any, Any]]) -> Any:
    weights = [weight for _, weight in pairs]
    # One root of a rational function shows when a value is rational.
    if pairs and all(x.is_Rational for x in weights):
        common = reduce(sympy.gcd, weights)
        if max(map(abs, weights)) <= _LARGEST_WHOLE_EXPONENT * common:
            inside = sympy.Mul(*(rate ** (weight / common) for rate, weight in pairs))
            return inside if common == 1 else sympy.Pow(inside, common, evaluate=False)
    return sympy.Mul(*(sympy.Pow(*pair, evaluate=False) for pair in pairs), evaluate=False)


def has_exact_convexity(terms: Terms) -> bool:
    """Return whether `concave_point` can take these terms."""
    if not is_power_sum(terms):
        return False
    if is_rational(terms):
        numbers = [x for rate, weight in terms.items() for x in (*rate, weight)]
        length = sum(x.p.bit_length() + x.q.bit_length() for x in numbers)
        return len(terms) <= MOST_RATIONAL_TERMS and length * len(terms) <= 30_000_000
    whole = sympy.Tuple(*(x for rate, weight in terms.items() for x in (*rate, weight)))
    roots = whole.atoms(sympy.Pow)
    return (
        len(terms) <= MOST_ALGEBRAIC_TERMS
        and all(x.is_algebraic for x in whole)
        and all(x.exp.is_Rational for x in roots)
        and not whole.has(sympy.CRootOf)
        and sympy.prod(x.exp.q for x in roots) <= 8
    )


def concave_point(terms: Terms, kind: Kind) -> Fraction | None:
    """Return a rational t with A_C″(t) < 0, or None if A_C is convex. The answer is exact."""
    if is_rational(terms):
        numerator = _curvature(_rational_lines(terms), kind, fmpq_poly.derivative)
        return negative_point(Bernstein.from_flint(numerator))
    flat = [x for rate, weight in terms.items() for x in (weight, rate.expression)]
    polynomials, _ = sympy.parallel_poly_from_expr(flat, T, extension=True)
    lines = list(zip(polynomials[::2], polynomials[1::2], strict=True))
    numerator = _curvature(lines, kind, sympy.Poly.diff)
    return negative_point(Bernstein.from_power(numerator.all_coeffs()[::-1]))


def second_derivative(terms: Terms, kind: Kind, t: Fraction) -> Any:
    """Return A_C″(t) exactly, for a sum of powers."""
    rows = [(c, r.a + (r.b - r.a) * to_sympy(t), r.b - r.a) for r, c in terms.items()]
    if kind == "pickands":
        f, slope, bend = (sum(c * d**k / r ** (k + 1) for c, r, d in rows) for k in range(3))
        return 2 * (slope**2 - f * bend) / f**3
    slope, bend = (sum(c * (d / r) ** k for c, r, d in rows) for k in (1, 2))
    # The powers are left as they are: SymPy would factor each base.
    powers = [sympy.Pow(r, c, evaluate=False) for c, r, _ in rows if r != 1]
    return sympy.Mul(slope**2 - bend, *powers, evaluate=False)


def _rational_lines(terms: Terms) -> list[tuple[fmpq_poly, fmpq_poly]]:
    def polynomial(*coefficients: Any) -> fmpq_poly:
        return fmpq_poly([to_fmpq(exact(x)) for x in coefficients])

    return [(polynomial(c), polynomial(rate.a, rate.b - rate.a)) for rate, c in terms.items()]


def _sum_of_fractions(fractions: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    return reduce(lambda x, y: (x[0] * y[1] + y[0] * x[1], x[1] * y[1]), fractions)


def _curvature(lines: list[tuple[Any, Any]], kind: Kind, d: Callable[[Any], Any]) -> Any:
    """Return a polynomial with the sign of A_C″, given each weight and its positive linear rate."""
    if kind == "cfg":
        # With A′/A = N/D, A″/A = (N′D − ND′ + N²)/D².
        N, D = _sum_of_fractions([(c * d(line), line) for c, line in lines])
        return d(N) * D - N * d(D) + N * N
    # A = D/N with N > 0, and this is N³A″.
    N, D = _sum_of_fractions(lines)
    return (d(d(D)) * N - D * d(d(N))) * N - 2 * d(N) * (d(D) * N - D * d(N))
