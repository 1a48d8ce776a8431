"""A_C of a sum of exponentials.

If C = Σ c exp(−s r(t)) along the rays, then 1/A^P = Σ c/r, and by Frullani's integral
A^CFG = Π r^c.
"""

from functools import reduce

import sympy

from polypick.decide.copulas.quotients import Quotient, quotient_sum, rational_rates
from polypick.decide.copulas.rays import Terms
from polypick.decide.copulas.symbols import Kind, T

_MOST_DEGREE_OVER_ONE_BAR = 40
_LARGEST_WHOLE_EXPONENT = 1_000


def closed_form(terms: Terms, kind: Kind) -> sympy.Expr:
    """Return A_C as a SymPy expression in t."""
    pairs = [(rate.expression, weight) for rate, weight in terms.items()]
    is_single = len(pairs) == 1 and pairs[0][1] == 1
    if kind == "cfg" and not is_single:
        return _product_of_powers([pair for pair in pairs if pair[0] != 1])
    if rates := rational_rates(terms, _MOST_DEGREE_OVER_ONE_BAR):
        below, above = quotient_sum([(c * bottom, top) for c, top, bottom in rates])
        return _in_lowest_terms((above, below))
    return pairs[0][0] if is_single else 1 / sympy.Add(*(weight / rate for rate, weight in pairs))


def _in_lowest_terms(quotient: Quotient) -> sympy.Expr:
    common = quotient[0].gcd(quotient[1])
    above, below = (p // common for p in quotient)
    scale = above.denom().lcm(below.denom())
    above, below = (above * scale).numer(), (below * scale).numer()
    content = above.content().gcd(below.content()) * (1 if above[0] > 0 else -1)
    top, bottom = (
        sympy.Add(*(int(c // content) * T**k for k, c in enumerate(p.coeffs())))
        for p in (above, below)
    )
    return top / bottom


def _product_of_powers(pairs: list[tuple[sympy.Expr, sympy.Expr]]) -> sympy.Expr:
    weights = [weight for _, weight in pairs]
    # One root of a rational function shows when a value is rational.
    if pairs and all(x.is_Rational for x in weights):
        common = abs(reduce(sympy.gcd, weights))
        if max(map(abs, weights)) <= _LARGEST_WHOLE_EXPONENT * common:
            inside = sympy.Mul(*(rate ** (weight / common) for rate, weight in pairs))
            return inside if common == 1 else sympy.Pow(inside, common, evaluate=False)
    # SymPy would work out each power of a product, however long.
    return sympy.exp(sympy.Add(*(c * sympy.log(r) for r, c in pairs)), evaluate=False)
