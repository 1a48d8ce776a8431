"""The ring of SymPy expressions, for formulas in several variables and with functions."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy

from polypick import limits
from polypick.algebra.numbers import Exact, to_sympy
from polypick.algebra.rings.expander import Expander
from polypick.algebra.signs import known_sign
from polypick.errors import InputError, LimitError
from polypick.syntax.budget import Budget, magnitude, require_degree, require_magnitude, scaled
from polypick.syntax.formula import read_formula
from polypick.syntax.ring import DIVISION_BY_ZERO, Ring
from polypick.syntax.sympy_input import tree_of

_FUNCTIONS = {"min": sympy.Min, "max": sympy.Max, "exp": sympy.exp, "log": sympy.log}


class _Built(NamedTuple):
    """An expression, its degree as written, and the logarithm of its longest coefficient."""

    expression: sympy.Expr
    degree: int = 0
    logarithm: float = 0
    divides: bool = False


def build_expression(
    text: str, variables: Sequence[str | sympy.Symbol], functions: Sequence[str]
) -> sympy.Expr:
    """Return the SymPy expression of a formula; see `parse_expression`."""
    if unknown := set(functions) - {*_FUNCTIONS, "sqrt"}:
        raise InputError(f"formulas have no function {min(unknown)}; use {', '.join(_FUNCTIONS)}")
    symbols = {str(v): sympy.Symbol(v) if isinstance(v, str) else v for v in variables}
    formula, expander = read_formula(text, list(symbols), functions), Expander()
    try:
        return expander.expand(formula, _Expressions(symbols, expander.budget)).expression
    except RecursionError:
        raise LimitError("the nesting is past the limit of what SymPy can hold") from None


class _Expressions(Ring[_Built]):
    """Sizes each step first, because SymPy computes powers of numbers as soon as it sees them."""

    def __init__(self, symbols: dict[str, sympy.Symbol], budget: Budget) -> None:
        self._symbols, self._budget = symbols, budget
        self._zero_tester = Expander()

    def constant(self, value: Exact) -> _Built:
        number = to_sympy(value)
        return _Built(number, 0, _longest(number))

    def symbol(self, name: str) -> _Built:
        return _Built(self._symbols[name], 1)

    def sum(self, terms: list[_Built]) -> _Built:
        return _as_large_as(_sum([term.expression for term in terms]), terms)

    def negative(self, x: _Built) -> _Built:
        return x._replace(expression=-x.expression)

    def reciprocal(self, divisor: _Built) -> _Built:
        if self._is_zero(divisor.expression):
            raise InputError(DIVISION_BY_ZERO)
        return divisor._replace(expression=1 / divisor.expression, divides=True)

    def product(self, factors: Iterable[_Built]) -> _Built:
        degrees, logarithms, expressions = [0, 0], [0.0, 0.0], []
        for expression, degree, logarithm, divides in factors:
            degrees[divides] += degree
            logarithms[divides] += logarithm
            require_degree(degrees[divides])
            require_magnitude(logarithms[divides])
            expressions.append(expression)
        if len(roots := [x for x in expressions if x.is_number and not x.is_Rational]) > 1:
            # SymPy would multiply the radicands and factor the result.
            self._budget.spend_on_radicand(sum(map(_longest, roots)))
        return _Built(sympy.Mul(*expressions), max(degrees), max(logarithms))

    def power(self, base: _Built, exponent: _Built, fixed: Exact | None) -> _Built:
        power = exponent.expression
        size = self._size_of_power(base, power)
        if power.is_negative and self._is_zero(base.expression):
            raise InputError(DIVISION_BY_ZERO)
        if not power.is_Integer:
            if base.expression.is_negative:
                raise InputError("this is a root of a negative number; the formula must be real")
            self._budget.spend_on_radicand(scaled(base.logarithm, getattr(power, "q", 2) - 1))
        return size._replace(expression=base.expression**power)

    def _size_of_power(self, base: _Built, power: sympy.Expr) -> _Built:
        weights = [abs(term.as_coeff_Mul()[0]) for term in sympy.Add.make_args(power)]
        largest = max(weights)
        degree = int(sympy.ceiling(base.degree * largest))
        logarithm = scaled(base.logarithm, largest)
        require_degree(degree)
        require_magnitude(logarithm)
        return _Built(None, degree, logarithm)

    def call(self, name: str, arguments: list[_Built]) -> _Built:
        return _as_large_as(self._applied(name, [x.expression for x in arguments]), arguments)

    def _applied(self, name: str, arguments: list[sympy.Expr]) -> sympy.Expr:
        limits.require_within(
            f"the number of arguments of {name}", len(arguments), limits.MIN_MAX_ARGUMENTS
        )
        if name in ("min", "max"):
            inner = max(len(x.atoms(sympy.Min, sympy.Max)) for x in arguments)
            limits.require_within(
                f"the count of min and max inside one {name}", inner, limits.MIN_MAX_INSIDE
            )
        self._budget.spend_on_surds(4 * len(arguments) ** 2)
        if name == "log" and (arguments[0].is_negative or self._is_zero(arguments[0])):
            raise InputError("the argument of log must be positive")
        if name == "exp":
            if arguments[0].is_number:
                require_magnitude(float(abs(arguments[0].evalf())) / math.log(10))
            # SymPy turns exp(n log x) into the power x^n.
            for term in sympy.Add.make_args(arguments[0]):
                for logarithm in term.atoms(sympy.log):
                    inner = logarithm.args[0]
                    self._size_of_power(
                        _Built(None, int(not inner.is_number), _longest(inner)), term
                    )
            _require_small_multiples(arguments[0])
        try:
            return _FUNCTIONS[name](*arguments)
        except ValueError:
            raise InputError(f"the arguments of {name} must be real numbers") from None

    def _is_zero(self, expression: sympy.Expr) -> bool:
        """Return whether expanding shows the expression to vanish everywhere."""
        if expression.is_Atom:
            return expression == 0
        try:
            return known_sign(self._zero_tester.value(tree_of(expression, variable=None))) == 0
        except InputError:
            # A divisor that is too large to expand is still a legal divisor.
            return False


def _as_large_as(expression: sympy.Expr, parts: list[_Built]) -> _Built:
    return _Built(expression, max(x.degree for x in parts), max(x.logarithm for x in parts))


def _require_small_multiples(exponent: sympy.Expr) -> None:
    """Refuse a huge multiple of log c, which SymPy turns into log(c^n) anywhere inside exp."""
    for product in exponent.atoms(sympy.Mul):
        for factor in product.args:
            if isinstance(factor, sympy.log) and factor.is_number:
                digits = min(scaled(_longest(factor), product.as_coeff_Mul()[0]), 1e19)
                what = "for n log c inside exp, the number of digits of c^n"
                limits.require_within(what, int(digits), 100 * limits.COEFFICIENT_DIGITS)


def _longest(expression: sympy.Expr) -> float:
    rationals = expression.atoms(sympy.Rational)
    return max((max(magnitude(x.p), magnitude(x.q)) for x in rationals), default=0)


def _sum(terms: list[sympy.Expr]) -> sympy.Expr:
    """Return the sum, unless the common denominator of like terms would be too long."""
    denominators: dict[sympy.Expr, int] = {}
    for term in terms:
        for piece in sympy.Add.make_args(term):
            weight, unit = piece.as_coeff_Mul()
            denominators[unit] = math.lcm(denominators.get(unit, 1), weight.q)
            require_magnitude(magnitude(denominators[unit]))
    return sympy.Add(*terms)
