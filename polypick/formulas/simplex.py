"""Polynomials on the simplex from formulas in w1, …, wd and from lists of coefficients."""

from __future__ import annotations

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from functools import reduce
from math import comb, lcm
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import is_sympy, to_fmpq, whole_number
from polypick.algebra.simplex import SimplexPolynomial, rational, ring
from polypick.errors import InputError, PolypickWarning
from polypick.formulas.budget import magnitude, require_degree, require_magnitude, scaled
from polypick.formulas.evaluation import DIVISION_BY_ZERO, Evaluator
from polypick.formulas.grammar import parse_tree
from polypick.formulas.reading import as_polynomial, parse_coefficients, parse_numbers
from polypick.formulas.spellings import plain_text
from polypick.formulas.tree import Kind, Node, fold, pointing_into
from polypick.limits import SIMPLEX_COEFFICIENTS, require_simplex_size, require_within

_WEIGHT = re.compile(r"w_?([1-9][0-9]{0,17})")
_NOT_POLYNOMIAL = "the formula is not a polynomial in the weights"
_PRODUCT_WEIGHT = 40


def in_any_dimension(value: Any, dim: int | None = None) -> Bernstein | SimplexPolynomial:
    """Return a polynomial in t = w2 for two variables, and one on the simplex for more.

    >>> in_any_dimension("1 - w1 w2^2")
    Bernstein([1, 1, '2/3', 1])
    """
    dim = None if dim is None else whole_number(dim, "the dimension", 2)
    # An algebraic number has a `polynomial` too, of which it is only a root.
    given = value if hasattr(value, "_as_exact") else getattr(value, "polynomial", value)
    if isinstance(given, SimplexPolynomial | Bernstein):
        own = whole_number(getattr(given, "dim", 2), "the dimension", 2)
        if dim not in (None, own):
            raise InputError(f"the polynomial has {own} variables, not {dim}; leave the dim out")
        is_pair = isinstance(given, SimplexPolynomial) and own == 2
        return Bernstein(given.coefficients) if is_pair else given
    highest = highest_index(value)
    if dim is None and highest > 10 and isinstance(value, str):
        _warn_of_merged_digits(value, highest)
    if (dim or highest) > 2:
        return SimplexPolynomial.from_formula(value, dim)
    if not highest:
        return as_polynomial(value)
    t, one = Node(Kind.VARIABLE, None, (), "t"), Node(Kind.NUMBER, None, (), fmpq(1))
    in_t = {"w1": Node(Kind.SUM, None, [one, Node(Kind.NEGATION, None, [t])]), "w2": t}
    with _tree(value, dim) as (root, _):
        return Bernstein.from_power(Evaluator().power_coefficients(_replaced(root, in_t)))


def _warn_of_merged_digits(text: str, highest: int) -> None:
    """Warn if most weights are absent, since a PDF gives w₁² as w12 or w21."""
    if 2 * len(set(_WEIGHT.findall(plain_text(text)))) < highest:
        message = (
            f"w{highest} is read as one of {highest} weights, most of which do not occur; "
            "if it was a power, write it as w1^2, and otherwise give the dimension"
        )
        warnings.warn(message, PolypickWarning, stacklevel=4)


def from_coefficients(text: str, dim: int | None = None) -> Bernstein | SimplexPolynomial:
    """Return the polynomial with a comma-separated list of coefficients, in any dimension."""
    if dim is None or whole_number(dim, "the dimension", 2) == 2:
        return parse_coefficients(text)
    values = parse_numbers(text, lambda count: _degree_with(count, dim))
    return SimplexPolynomial(dim, _degree_with(len(values), dim), values)


def _degree_with(count: int, dim: int) -> int:
    require_simplex_size(dim, 0)
    require_within("the number of coefficients", count, SIMPLEX_COEFFICIENTS)
    degree = 0
    while (size := comb(degree + dim - 1, degree)) < count:
        degree += 1
    if size != count:
        raise InputError(
            f"{count:,} coefficients fit no degree in {dim} variables; degree {degree - 1} takes "
            f"{comb(degree + dim - 2, degree - 1):,}, and degree {degree} takes {size:,}"
        )
    return degree


def highest_index(formula: Any) -> int:
    """Return the highest i such that wi stands in a formula, or 0."""
    if isinstance(formula, str):
        with pointing_into(formula):
            return max(map(int, _WEIGHT.findall(plain_text(formula))), default=0)
    if not is_sympy(formula):
        return 0
    from polypick.formulas.sympy_input import tree_of

    def highest(node: Node, below: list[int]) -> int:
        match = _WEIGHT.fullmatch(_name(node))
        return int(match[1]) if match else max(below, default=0)

    return fold(tree_of(formula), highest)


def expand(formula: Any, dim: int | None) -> fmpq_mpoly:
    """Return a homogeneous polynomial that equals the formula on the simplex."""
    with _tree(formula, dim) as (root, dim):
        return _Expander(dim).expand(root)


@contextmanager
def _tree(formula: Any, dim: int | None) -> Iterator[tuple[Node, int]]:
    """Give the syntax tree and the dimension; errors raised meanwhile point into the text."""
    highest = highest_index(formula)
    dim = max(highest, 2) if dim is None else whole_number(dim, "the dimension", 2)
    if highest > dim:
        raise InputError(f"the formula has w{highest}, so its dimension is at least {highest}")
    require_simplex_size(dim, 0)
    names = ring(dim).names()
    with pointing_into(formula) if isinstance(formula, str) else nullcontext():
        if isinstance(formula, str):
            yield parse_tree(formula, names), dim
        elif is_sympy(formula):
            from polypick.formulas.sympy_input import tree_of

            variables = {name: Node(Kind.VARIABLE, None, (), name) for name in names}
            yield _replaced(tree_of(formula, None), variables), dim
        else:
            yield Node(Kind.NUMBER, None, (), to_fmpq(rational(formula))), dim


def _name(node: Node) -> str:
    if node.kind is Kind.VARIABLE:
        return node.value
    is_symbol = node.kind is Kind.SYMPY and not node.children and node.value.is_Symbol
    return node.value.name if is_symbol else ""


def _replaced(root: Node, variables: dict[str, Node]) -> Node:
    def rebuilt(node: Node, children: list[Node]) -> Node:
        if not (name := _name(node)):
            return Node(node.kind, node.position, children, node.value)
        if name not in variables:
            raise InputError(f"unknown symbol '{name}'; write the formula in w1, w2, …")
        return variables[name]

    return fold(root, rebuilt)


class _Form(NamedTuple):
    """A form; times `denominator`, its terms are whole, of total size ≤ `norm`."""

    terms: fmpq_mpoly
    degree: int
    denominator: int = 1
    norm: int = 1


class _Expander:
    """Keeps each step homogeneous, so that none has more terms than the result may have."""

    def __init__(self, dim: int) -> None:
        self._dim, self._ring, self._evaluator = dim, ring(dim), Evaluator()
        self._variables = dict(zip(self._ring.names(), self._ring.gens(), strict=True))
        self._total = _Form(sum(self._ring.gens()), 1, norm=dim)
        self._values: dict[Node, Fraction] = {}

    def expand(self, root: Node) -> fmpq_mpoly:
        degree = fold(root, self._degree, lambda node: 0 if node.is_constant else None)
        require_simplex_size(self._dim, degree)
        require_degree(degree)
        return fold(root, self._combine, self._constant).terms

    def _value(self, node: Node) -> Fraction:
        if node not in self._values:
            is_plain = node.kind is Kind.NUMBER
            self._values[node] = rational(
                node.value if is_plain else self._evaluator.constant(node)
            )
        return self._values[node]

    def _constant(self, node: Node) -> _Form | None:
        return self._number(self._value(node)) if node.is_constant else None

    def _number(self, value: Fraction) -> _Form:
        return _Form(
            self._ring.constant(to_fmpq(value)), 0, value.denominator, abs(value.numerator)
        )

    def _degree(self, node: Node, degrees: list[int]) -> int:
        """Return the degree as written, or refuse what is no polynomial."""
        match node.kind:
            case Kind.VARIABLE:
                return 1
            case Kind.SUM | Kind.NEGATION:
                return max(degrees)
            case Kind.PRODUCT:
                pairs = zip(node.children, node.value, strict=True)
                if any(divides and not child.is_constant for child, divides in pairs):
                    raise InputError(f"{_NOT_POLYNOMIAL}: divide by constants only")
                return sum(degrees)
            case Kind.POWER if node.children[1].is_constant:
                exponent = self._value(node.children[1])
                if exponent.denominator == 1 and exponent >= 0:
                    # The base is expanded even if its exponent is 0.
                    return min(degrees[0] * max(exponent.numerator, 1), 10**18)
        raise InputError(f"{_NOT_POLYNOMIAL}: a weight may only be raised to 0, 1, 2, …")

    def _combine(self, node: Node, operands: list[_Form]) -> _Form:
        match node.kind:
            case Kind.VARIABLE:
                return _Form(self._variables[node.value], 1)
            case Kind.NEGATION:
                return operands[0]._replace(terms=-operands[0].terms)
            case Kind.SUM:
                return self._sum(operands)
            case Kind.POWER:
                return self._power(operands[0], int(self._value(node.children[1])))
        for place, (child, divides) in enumerate(zip(node.children, node.value, strict=True)):
            if divides:
                if not self._value(child):
                    raise InputError(DIVISION_BY_ZERO)
                operands[place] = self._number(1 / self._value(child))
        return reduce(self._multiply, operands)

    def _sum(self, operands: list[_Form]) -> _Form:
        layers: dict[int, list[_Form]] = defaultdict(list)
        for operand in operands:
            layers[operand.degree].append(operand)
        total = self._add(layers[min(layers)])
        for degree in range(total.degree + 1, max(layers) + 1):
            total = self._add([self._multiply(total, self._total), *layers[degree]])
        return total

    def _add(self, forms: list[_Form]) -> _Form:
        if len(forms) == 1:
            return forms[0]
        a, b = self._add(forms[: len(forms) // 2]), self._add(forms[len(forms) // 2 :])
        common = lcm(a.denominator, b.denominator)
        norm = a.norm * (common // a.denominator) + b.norm * (common // b.denominator)
        self._pay(len(a.terms) + len(b.terms), magnitude(max(norm, common)), 1)
        return _Form(a.terms + b.terms, a.degree, common, norm)

    def _multiply(self, a: _Form, b: _Form) -> _Form:
        denominator, norm = a.denominator * b.denominator, a.norm * b.norm
        shorter, longer = sorted((len(a.terms), len(b.terms)))
        self._pay(shorter * longer, magnitude(max(norm, denominator)), shorter)
        return _Form(a.terms * b.terms, a.degree + b.degree, denominator, norm)

    def _power(self, base: _Form, exponent: int) -> _Form:
        logarithm = scaled(magnitude(max(base.norm, base.denominator)), exponent)
        self._pay(comb(len(base.terms) + exponent, exponent), logarithm, len(base.terms))
        degree = base.degree * exponent
        return _Form(base.terms**exponent, degree, base.denominator**exponent, base.norm**exponent)

    def _pay(self, length: int, logarithm: float, weight: int) -> None:
        require_magnitude(logarithm)
        length, weight = min(length, SIMPLEX_COEFFICIENTS), min(weight, _PRODUCT_WEIGHT)
        self._evaluator.budget.spend(length, int(logarithm * 10 / 3), weight)
