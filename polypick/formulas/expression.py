"""Formulas in several variables, with functions, as SymPy expressions."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from polypick import limits
from polypick.algebra.numbers import to_sympy
from polypick.errors import InputError, LimitError
from polypick.formulas.budget import magnitude, require_degree, require_magnitude, scaled
from polypick.formulas.evaluation import DIVISION_BY_ZERO, Evaluator
from polypick.formulas.grammar import parse_tree
from polypick.formulas.sympy_input import tree_of
from polypick.formulas.tree import Kind, Node, fold, placed, pointing_into

_FUNCTIONS = {"min": sympy.Min, "max": sympy.Max, "exp": sympy.exp, "log": sympy.log}


class _Built(NamedTuple):
    """An expression, its degree as written, and the logarithm of its longest coefficient."""

    expression: Any
    degree: int = 0
    logarithm: float = 0


def build_expression(text: str, variables: Sequence[Any], functions: Sequence[str]) -> Any:
    """Return the SymPy expression of a formula; see `parse_expression`."""
    if unknown := set(functions) - {*_FUNCTIONS, "sqrt"}:
        raise InputError(f"formulas have no function {min(unknown)}; use {', '.join(_FUNCTIONS)}")
    symbols = {str(v): sympy.Symbol(v) if isinstance(v, str) else v for v in variables}
    builder = _Builder(symbols)
    with pointing_into(text):
        tree = parse_tree(text, list(symbols), functions)
        try:
            return fold(tree, builder.combine, builder.constant).expression
        except RecursionError:
            raise LimitError("the nesting is past the limit of what SymPy can hold") from None


class _Builder:
    """Sizes each node first, because SymPy computes powers of numbers as soon as it sees them."""

    def __init__(self, symbols: dict[str, Any]) -> None:
        self._symbols = symbols
        self._evaluator = Evaluator()
        self._zero_tester = Evaluator()

    def constant(self, node: Node) -> _Built | None:
        if not node.is_constant:
            return None
        value = to_sympy(self._evaluator.constant(node))
        return _Built(value, 0, _longest(value))

    def combine(self, node: Node, operands: list[_Built]) -> _Built:
        if node.kind is Kind.VARIABLE:
            return _Built(self._symbols[node.value], 1)
        if node.kind is Kind.PRODUCT:
            return self._product(node, operands)
        if node.kind is Kind.POWER:
            return self._power(*operands)
        expressions = [operand.expression for operand in operands]
        degree = max(operand.degree for operand in operands)
        logarithm = max(operand.logarithm for operand in operands)
        if node.kind is Kind.NEGATION:
            return _Built(-expressions[0], degree, logarithm)
        if node.kind is Kind.CALL:
            return _Built(self._call(node.value, operands), degree, logarithm)
        return _Built(_sum(expressions), degree, logarithm)

    def _product(self, node: Node, operands: list[_Built]) -> _Built:
        degrees, logarithms, factors = [0, 0], [0.0, 0.0], []
        for child, operand, divides in zip(node.children, operands, node.value, strict=True):
            degrees[divides] += operand.degree
            logarithms[divides] += operand.logarithm
            require_degree(degrees[divides])
            require_magnitude(logarithms[divides])
            if divides and self._is_zero(operand.expression):
                raise placed(InputError(DIVISION_BY_ZERO), child.position)
            factors.append(1 / operand.expression if divides else operand.expression)
        if len(roots := [x for x in factors if x.is_number and not x.is_Rational]) > 1:
            # SymPy would multiply the radicands and factor the result.
            self._evaluator.budget.spend_on_radicand(sum(map(_longest, roots)))
        return _Built(sympy.Mul(*factors), max(degrees), max(logarithms))

    def _power(self, base: _Built, exponent: _Built) -> _Built:
        power = exponent.expression
        size = self._size_of_power(base, power)
        if power.is_negative and self._is_zero(base.expression):
            raise InputError(DIVISION_BY_ZERO)
        if not power.is_Integer:
            if base.expression.is_negative:
                raise InputError("this is a root of a negative number; the formula must be real")
            self._evaluator.budget.spend_on_radicand(
                scaled(base.logarithm, getattr(power, "q", 2) - 1)
            )
        return size._replace(expression=base.expression**power)

    def _size_of_power(self, base: _Built, power: Any) -> _Built:
        weights = [abs(term.as_coeff_Mul()[0]) for term in sympy.Add.make_args(power)]
        largest = max(weights)
        degree = int(sympy.ceiling(base.degree * largest))
        logarithm = scaled(base.logarithm, largest)
        require_degree(degree)
        require_magnitude(logarithm)
        return _Built(None, degree, logarithm)

    def _call(self, name: str, operands: list[_Built]) -> Any:
        arguments = [operand.expression for operand in operands]
        limits.require_within(
            f"the number of arguments of {name}", len(arguments), limits.MIN_MAX_ARGUMENTS
        )
        if name in ("min", "max"):
            inner = max(len(x.atoms(sympy.Min, sympy.Max)) for x in arguments)
            limits.require_within(
                f"the count of min and max inside one {name}", inner, limits.MIN_MAX_INSIDE
            )
        self._evaluator.budget.spend_on_surds(4 * len(arguments) ** 2)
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

    def _is_zero(self, expression: Any) -> bool:
        """Return whether expanding shows the expression to vanish everywhere."""
        if expression.is_Atom:
            return expression == 0
        try:
            return self._zero_tester.is_zero(tree_of(expression, variable=None))
        except InputError:
            # A divisor that is too large to expand is still a legal divisor.
            return False


def _require_small_multiples(exponent: sympy.Expr) -> None:
    """Refuse a huge multiple of log c, which SymPy turns into log(c^n) anywhere inside exp."""
    for product in exponent.atoms(sympy.Mul):
        for factor in product.args:
            if isinstance(factor, sympy.log) and factor.is_number:
                digits = min(scaled(_longest(factor), product.as_coeff_Mul()[0]), 1e19)
                what = "for n log c inside exp, the number of digits of c^n"
                limits.require_within(what, int(digits), 100 * limits.COEFFICIENT_DIGITS)


def _longest(expression: Any) -> float:
    rationals = expression.atoms(sympy.Rational)
    return max((max(magnitude(x.p), magnitude(x.q)) for x in rationals), default=0)


def _sum(terms: list[Any]) -> Any:
    """Return the sum, unless the common denominator of like terms would be too long."""
    denominators: dict[Any, int] = {}
    for term in terms:
        for piece in sympy.Add.make_args(term):
            weight, unit = piece.as_coeff_Mul()
            denominators[unit] = math.lcm(denominators.get(unit, 1), weight.q)
            require_magnitude(magnitude(denominators[unit]))
    return sympy.Add(*terms)
