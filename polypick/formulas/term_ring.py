"""The ring of terms, which keeps a formula as it was written and folds only rational numbers."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick import limits
from polypick.certificates.check.terms import BOUND, Term, variables
from polypick.errors import InputError, NoClosedFormError
from polypick.formulas.term_functions import applied, as_number, from_sympy, sympy_atom
from polypick.formulas.term_polynomials import root_term
from polypick.syntax.budget import Budget, magnitude, require_magnitude, scaled
from polypick.syntax.ring import DIVISION_BY_ZERO, Ring, Walker
from polypick.syntax.tree import Node, at, pointing_into

if TYPE_CHECKING:
    import sympy

_NAME = re.compile(r"[^\W\d]\w{0,39}")


def term_of(tree: Node, text: str, finish: Callable[[Term], Term]) -> Term:
    """Return the term of a syntax tree, after `finish` has seen that it is of the right sort."""
    with pointing_into(text):
        term = Walker(_Terms(), _leaf, lambda exponent: None).expand(tree)
        term = at(tree.position, finish, term)
    require_small(term)
    if BOUND in variables(term):
        raise InputError(f"'{BOUND}' is only the variable of F in zero(F, low, high)")
    return term


def require_small(term: Term) -> None:
    """Refuse a term past the limits on its size, its nesting and its powers."""
    size, stack = 0, [(term, 0, 1.0)]
    while stack:
        part, depth, power = stack.pop()
        if (size := size + 1) > limits.CLOSED_FORM_SIZE:
            limits.require_within("the size of a closed form", size, limits.CLOSED_FORM_SIZE)
        limits.require_within("the nesting of a closed form", depth, limits.CLOSED_FORM_NESTING)
        if isinstance(part, tuple):
            if part[0] == "^" and isinstance(part[2], Fraction):
                power *= max(1.0, scaled(1.0, round(part[2])))
                limits.require_within("an exponent", int(power), limits.CLOSED_FORM_EXPONENT)
            stack += [(x, depth + 1, power) for x in part[1:]]


def _leaf(node: Node) -> Term | None:
    if node.children:
        return None
    match node.kind:
        case "NUMBER":
            return Fraction(int(node.value.p), int(node.value.q))
        case "CONSTANT":
            return (node.value,)
        case "ROOT_OF":
            return root_term(*node.value)
    return sympy_atom(node.value)


def _digits(x: Fraction) -> float:
    return max(magnitude(x.numerator), magnitude(x.denominator))


class _Terms(Ring[Term]):
    def __init__(self) -> None:
        self._budget = Budget()

    def constant(self, value: Any) -> Term:
        return Fraction(value)

    def symbol(self, name: str) -> Term:
        if not _NAME.fullmatch(name):
            raise InputError(f"{name!r:.50} cannot name a symbol; use up to 40 letters and digits")
        return name

    def _folded(
        self, operation: Callable[[Any, Any], Fraction], x: Fraction, y: Fraction
    ) -> Fraction:
        self._budget.spend_on_words(int(max(_digits(x), _digits(y)) / 10) ** 2)
        require_magnitude(_digits(result := operation(x, y)))
        return result

    def sum(self, terms: list[Term]) -> Term:
        parts: list[Any] = []
        place = None
        for term in map(as_number, terms):
            if isinstance(term, Fraction) and place is not None:
                parts[place] = self._folded(operator.add, parts[place], term)
            else:
                place = len(parts) if isinstance(term, Fraction) else place
                parts.append(term)
        return ("+", *parts) if parts[1:] else parts[0]

    def negative(self, x: Term) -> Term:
        if x == ("oo",):
            return ("-oo",)
        return -x if isinstance(x, Fraction) else ("-", as_number(x))

    def product(self, factors: Iterable[Term]) -> Term:
        scale = Fraction(1)
        parts: list[Term] = []
        for factor in map(as_number, factors):
            if isinstance(factor, Fraction):
                scale = self._folded(operator.mul, scale, factor)
            else:
                parts.append(factor)
        if abs(scale) != 1 or not parts:
            parts.insert(0, abs(scale))
        product = ("*", *parts) if parts[1:] else parts[0]
        return self.negative(product) if scale < 0 else product

    def quotient(self, dividend: Term, divisor: Term) -> Term:
        if divisor == 0:
            raise InputError(DIVISION_BY_ZERO)
        if isinstance(dividend, Fraction) and isinstance(divisor, Fraction):
            return self._folded(operator.truediv, dividend, divisor)
        if isinstance(dividend, Fraction) and dividend < 0:
            dividend = "-", -dividend
        if isinstance(dividend, tuple) and dividend[0] == "-":
            return "-", ("/", dividend[1], as_number(divisor))
        return "/", dividend, as_number(divisor)

    def power(self, base: Term, exponent: Term, fixed: object) -> Term:
        if isinstance(base, Fraction) and isinstance(exponent, Fraction):
            if base == 0 and exponent < 0:
                raise InputError(DIVISION_BY_ZERO)
            if base < 0 and exponent.denominator > 1:
                raise InputError("this is a root of a negative number; the formula must be real")
            require_magnitude(digits := scaled(_digits(base), int(exponent)))
            if exponent.denominator == 1:
                self._budget.spend_on_words(int(digits / 20) ** 2)
                return base ** int(exponent)
        return as_number(base) if exponent == 1 else ("^", as_number(base), as_number(exponent))

    def call(self, name: str, arguments: list[Term]) -> Term:
        if name == "zero" and arguments:
            require_small(arguments[0])
        return applied(name, arguments)

    def sympy_call(self, function: sympy.FunctionClass, arguments: list[Term]) -> Term:
        if type(function).__name__ == "UndefinedFunction":
            raise NoClosedFormError(f"the function {function.__name__} has no definition")
        return from_sympy(function.__name__, arguments)
