"""Copulas that are sums of exponentials along each ray u = exp(−s(1 − t)), v = exp(−st).

Polynomials, sums of real powers, extreme-value copulas, and their products and mixtures are.
"""

from typing import NamedTuple

import sympy
from sympy import S

from polypick.decide.copulas.symbols import T, U, V, rebuilt

MOST_TERMS = 2_000
_MOST_PRODUCTS = 40_000


class Rate(NamedTuple):
    """The term u^a v^b exp(−s · rest(t))."""

    a: sympy.Expr = S.Zero
    b: sympy.Expr = S.Zero
    rest: sympy.Expr = S.Zero

    @property
    def expression(self) -> sympy.Expr:
        """The rate of decay along the ray, as a function of t."""
        return self.a + (self.b - self.a) * T + self.rest


Terms = dict[Rate, sympy.Expr]


class _OtherFormError(Exception):
    """The formula is no sum of exponentials, or has too many terms."""


def exponential_terms(copula: sympy.Expr) -> Terms | None:
    """Return the weight of each rate, or None if the formula is not seen to have this form."""
    try:
        return _Expander().terms(copula)
    except _OtherFormError:
        return None


def is_power_sum(terms: Terms) -> bool:
    """Return whether each term is a multiple of u^a v^b with positive a and b."""
    return all(rate.rest == 0 and rate.a.is_positive and rate.b.is_positive for rate in terms)


def is_rational(terms: Terms) -> bool:
    """Return whether all exponents and weights are rational."""
    return all(x.is_Rational for rate, weight in terms.items() for x in (*rate, weight))


class _Expander:
    def __init__(self) -> None:
        self._products = 0

    def terms(self, node: sympy.Expr) -> Terms:
        if node.is_number:
            return {Rate(): node}
        if node.is_Symbol:
            return {Rate(a=S(int(node == U)), b=S(int(node == V))): S.One}
        if node.is_Add:
            return _collected([item for x in node.args for item in self.terms(x).items()])
        if node.is_Mul:
            return self._product([self.terms(x) for x in node.args])
        if node.is_Pow and node.exp.is_Integer and node.exp > 0:
            return self._product([self.terms(node.base)] * min(int(node.exp), _MOST_PRODUCTS))
        if node.is_Pow and node.exp.is_number:
            return {Rate(*(x * node.exp for x in self._rate(node.base))): S.One}
        if node.is_Pow or isinstance(node, sympy.exp):
            exponent = node.exp * sympy.log(node.base) if node.is_Pow else node.exp
            degree, value = self._homogeneous(exponent)
            if degree == 1:
                return {Rate(rest=-value): S.One}
        if isinstance(node, sympy.Min | sympy.Max):
            opposite = sympy.Max if isinstance(node, sympy.Min) else sympy.Min
            rates = [self._rate(x).expression for x in node.args]
            return {Rate(rest=opposite(*rates, evaluate=False)): S.One}
        raise _OtherFormError

    def _rate(self, node: sympy.Expr) -> Rate:
        terms = self.terms(node)
        if list(terms.values()) != [1]:
            raise _OtherFormError
        return next(iter(terms))

    def _product(self, factors: list[Terms]) -> Terms:
        total = factors[0]
        for factor in factors[1:]:
            cost = 1 if is_rational(total) and is_rational(factor) else 50
            self._products += cost * (len(total) * len(factor) + 1)
            if self._products > _MOST_PRODUCTS:
                raise _OtherFormError
            total = _collected(
                [
                    (Rate(p.a + q.a, p.b + q.b, p.rest + q.rest), x * y)
                    for p, x in total.items()
                    for q, y in factor.items()
                ]
            )
        return total

    def _homogeneous(self, node: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        """Return d and g such that the node is s^d g(t) along the ray."""
        if node.is_number:
            return S.Zero, node
        if node.is_Symbol:
            raise _OtherFormError
        if isinstance(node, sympy.log):
            try:
                return S.One, -self._rate(node.args[0]).expression
            except _OtherFormError:
                pass
        degrees, values = zip(*map(self._homogeneous, node.args), strict=True)
        if node.is_Mul:
            degree = sum(degrees)
        elif node.is_Pow and node.exp.is_number:
            degree = degrees[0] * node.exp
        elif not any(degrees) or (
            isinstance(node, sympy.Add | sympy.Min | sympy.Max | sympy.Abs)
            and len(set(degrees)) == 1
        ):
            degree = degrees[0]
        else:
            raise _OtherFormError
        return degree, rebuilt(node, list(values))


def _collected(items: list[tuple[Rate, sympy.Expr]]) -> Terms:
    total: Terms = {}
    for rate, weight in items:
        total[rate] = total.get(rate, 0) + (weight if weight.is_Rational else weight.expand())
    if len(total) > MOST_TERMS:
        raise _OtherFormError
    return {rate: weight for rate, weight in total.items() if weight != 0}
