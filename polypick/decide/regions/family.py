"""Reads a polynomial in t whose coefficients are rational functions of one parameter."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import comb, prod
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from polypick import limits
from polypick.algebra import interruptible
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.number_field import NumberField
from polypick.algebra.numbers import Exact, exact, is_sympy, to_sympy, to_text
from polypick.errors import InputError, LimitError, PolypickWarning
from polypick.formulas import as_read
from polypick.formulas.evaluation import DIVISION_BY_ZERO, Evaluator
from polypick.formulas.grammar import parse_tree
from polypick.formulas.reading import inside_brackets, list_entries
from polypick.formulas.tokens import names_in, plain_text
from polypick.formulas.tree import Kind, Node, fold, pointing_into

_WORD_PRODUCTS = 200_000_000
_CONSTANTS = {"π": "3.14159…", "E": "2.71828…", "e": "2.71828…"}
_EXPONENTIAL = re.compile(r"e\s*\^\s*[{(]?\s*-")

# The generator θ of the surds comes first, so that a remainder reduces its powers.
RING = fmpq_mpoly_ctx.get(("theta", "t", "b"), "lex")
THETA, T, B = RING.gens()
_ONE = RING.constant(1)


class Surds(NumberField):
    """The field of a family's constants, with its elements in the family's ring."""

    def __init__(self, numbers: Iterable[Exact]) -> None:
        super().__init__(numbers)
        self.generator = exact(self._theta)
        self.relation = self._in_ring(self.modulus)

    def constant(self, number: Exact) -> fmpq_mpoly:
        """Return a number of the field as a polynomial in θ."""
        return self._in_ring(self.element(number))

    def rational_multiple(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """Return a multiple of p that is free of θ, and is zero only if p is."""
        if p.degrees()[0] < 1:
            return p
        n = self.modulus.degree()
        bits = n * height_bits(p) * prod(n * int(degree) + 1 for degree in p.degrees()[1:])
        return interruptible.call(bits, self.relation, "resultant", p, "theta")

    @staticmethod
    def _in_ring(element: Any) -> fmpq_mpoly:
        return RING.from_dict({(i, 0, 0): c for i, c in enumerate(element.coeffs())})


class Family(NamedTuple):
    """The function numerator / denominator, defined where no divisor is zero."""

    param: str
    numerator: fmpq_mpoly
    denominator: fmpq_mpoly
    divisors: list[fmpq_mpoly]
    surds: Surds
    formula: str


def read_family(formula: Any, param: Any) -> Family:
    """Return the family of a formula, a SymPy expression or a list of Bernstein coefficients."""
    if isinstance(formula, Bernstein):
        formula = formula.coefficients
    is_list = isinstance(formula, list | tuple)
    sources = [_source(part) for part in (formula if is_list else [formula])]
    name = _only_symbol(sources) if param is None else _checked_name(param)
    if is_list:
        limits.require_within("the degree in t", len(sources) - 1, limits.REGION_DEGREE)
        if not sources or any(isinstance(x, str) and not x.strip() for x in sources):
            raise InputError(f"a coefficient is missing; write 1, {name}, 1")
    variables = [name] if is_list else ["t", name]
    trees = [_tree(source, variables) for source in sources]
    expander = _Expander(trees, name)
    top, bottom = expander.bernstein_sum([expander.expand(*tree) for tree in trees])
    common = top.gcd(bottom)
    read = ", ".join(as_read(source, [name]) for source in sources)
    read = f"Bernstein([{read}])" if is_list else read
    return Family(name, top / common, bottom / common, expander.divisors, expander.surds, read)


def split_coefficients(text: str) -> list[str]:
    """Return the entries of a comma-separated list, which may be in brackets and quotes."""
    plain = plain_text(text).replace('"', " ").replace("'", " ")
    start, end = inside_brackets(plain)
    return list_entries(plain[start:end].rstrip().removesuffix(","))


def height_bits(p: fmpq_mpoly) -> int:
    """Return the length of the longest numerator or denominator among the coefficients."""
    return max((c.height_bits() for c in p.coeffs()), default=0)


def _source(value: object) -> str | Exact:
    """Return text or a SymPy expression."""
    if isinstance(value, str) or (is_sympy(value) and hasattr(value, "as_expr")):
        return value
    try:
        number = exact(value)
        return to_text(number) if isinstance(number, Fraction) else number
    except InputError:
        raise InputError(
            f"cannot read a formula from {value!r:.40}; give text such as "
            '"1 - b t(1-t)", a SymPy expression, or a list of Bernstein coefficients'
        ) from None


def _tree(source: str | Exact, variables: list[str]) -> tuple[Node, str]:
    """Return the tree, and the text that its positions point into."""
    if isinstance(source, str):
        with pointing_into(source):
            return parse_tree(source, variables), source
    tree, names = _sympy_tree(source)
    if unknown := sorted(names - {*variables}):
        raise InputError(
            f"unknown symbol '{unknown[0]}'; write the formula in {', '.join(variables)}"
        )
    return tree, ""


def _sympy_tree(expression: Exact) -> tuple[Node, set[str]]:
    """Return the tree and its symbols, among which E, pi and other constants are not."""
    from polypick.formulas.sympy_input import tree_of

    def names(node: Node, below: list[set[str]]) -> set[str]:
        return {plain_text(node.value)} if node.kind is Kind.VARIABLE else set().union(*below)

    tree = tree_of(expression, every_symbol=True)
    return tree, fold(tree, names)


def _only_symbol(sources: list[str | Exact]) -> str:
    found = (names_in(x) if isinstance(x, str) else _sympy_tree(x)[1] for x in sources)
    names = sorted(set().union(*found) - {"t"})
    text = " ".join(x for x in sources if isinstance(x, str))
    # A lone e is usually a small parameter, unless it stands as in e^{-1}.
    if len(names) == 1 and names[0] in _CONSTANTS and (names != ["e"] or _EXPONENTIAL.search(text)):
        message = f"{names[0]} is read as the parameter, not as {_CONSTANTS[names[0]]}"
        warnings.warn(message, PolypickWarning, stacklevel=4)
    if re.search(r"(?<![A-Za-z])[pP]i\b", text):
        raise InputError("pi is not algebraic; write a decimal or a fraction near it")
    if len(names) > 1:
        raise InputError(
            f"the formula has the symbols {', '.join(names[:8])} besides t; give values to all "
            "but one, and name a longer parameter with --param (param= in Python)"
        )
    return _checked_name(names[0]) if names else "b"


def _checked_name(param: object) -> str:
    if is_sympy(param) and not to_sympy(param).is_Symbol:
        raise InputError(f"the parameter must be a symbol, and {to_text(param):.40} is none")
    name = plain_text(str(param))
    if not (name.isidentifier() and name[0].isalpha()) or name in ("t", "sqrt"):
        raise InputError(f"the parameter must be a name other than t, such as b, not {name!r:.40}")
    return name


class _Ratio(NamedTuple):
    top: fmpq_mpoly
    bottom: fmpq_mpoly = _ONE


class _Expander:
    """Expands a tree, paying for each product before it is made."""

    def __init__(self, trees: list[tuple[Node, str]], name: str) -> None:
        self._name = name
        self._work = 0
        self._evaluator = Evaluator()
        self._values: dict[Node, Exact] = {}
        for tree, text in trees:
            with pointing_into(text):
                fold(tree, lambda node, parts: True, self._evaluate)
        self.surds = Surds(self._values.values())
        self.divisors: list[fmpq_mpoly] = []

    def _evaluate(self, node: Node) -> bool | None:
        if not node.is_constant:
            return None
        self._values[node] = self._evaluator.constant(node)
        return True

    def expand(self, tree: Node, text: str) -> _Ratio:
        with pointing_into(text):
            return fold(tree, self._combine, self._constant)

    def bernstein_sum(self, coefficients: list[_Ratio]) -> _Ratio:
        n = len(coefficients) - 1
        if n == 0:
            return coefficients[0]
        basis = (_Ratio(comb(n, k) * T**k * (1 - T) ** (n - k)) for k in range(n + 1))
        return reduce(self._add, map(self._multiply, coefficients, basis))

    def _constant(self, node: Node) -> _Ratio | None:
        return _Ratio(self.surds.constant(self._values[node])) if node.is_constant else None

    def _combine(self, node: Node, operands: list[_Ratio]) -> _Ratio:
        match node.kind:
            case Kind.VARIABLE:
                return _Ratio(T if node.value == "t" else B)
            case Kind.NEGATION:
                return _Ratio(-operands[0].top, operands[0].bottom)
            case Kind.SUM:
                return reduce(self._add, operands)
            case Kind.POWER:
                return self._power(operands[0], self._values.get(node.children[1]))
            case Kind.SYMPY:
                raise InputError(
                    f"the formula must be a polynomial in t and a rational function of "
                    f"{self._name}, so neither may stand inside {node.value.__name__}"
                )
        pairs = list(zip(operands, node.value, strict=True))
        product = reduce(
            self._multiply, [x for x, divides in pairs if not divides] or [_Ratio(_ONE)]
        )
        return reduce(self._divide, (x for x, divides in pairs if divides), product)

    def _times(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        for name, i, j in zip(("t", self._name), p.degrees()[1:], q.degrees()[1:], strict=True):
            limits.require_within(f"the degree in {name}", int(i + j), limits.REGION_DEGREE)
        self._work += len(p) * len(q) * (1 + height_bits(p) // 64) * (1 + height_bits(q) // 64)
        if self._work > _WORD_PRODUCTS:
            raise LimitError(
                "expanding the formula is past the limit on work; "
                "use lower powers or shorter numbers"
            )
        return p * q % self.surds.relation

    def _add(self, x: _Ratio, y: _Ratio) -> _Ratio:
        if x.bottom == y.bottom:
            return _Ratio(x.top + y.top, x.bottom)
        common = x.bottom.gcd(y.bottom)
        for_x, for_y = y.bottom / common, x.bottom / common
        top = self._times(x.top, for_x) + self._times(y.top, for_y)
        return _Ratio(top, self._times(x.bottom, for_x))

    def _multiply(self, x: _Ratio, y: _Ratio) -> _Ratio:
        return _Ratio(self._times(x.top, y.top), self._times(x.bottom, y.bottom))

    def _divide(self, x: _Ratio, y: _Ratio) -> _Ratio:
        if y.top.is_zero():
            raise InputError(DIVISION_BY_ZERO)
        content = reduce(fmpq_mpoly.gcd, coefficients_in_t(y.top))
        if content not in self.divisors:
            self.divisors.append(content)
        factor = y.top / content
        if factor.degrees()[0] > 0 or x.top.gcd(factor).degrees() != factor.degrees():
            raise InputError(
                "the formula must be a polynomial in t: divide by a function of "
                f"{self._name} alone, or by a factor with rational coefficients"
            )
        return self._multiply(_Ratio(x.top / factor, x.bottom), _Ratio(y.bottom, content))

    def _power(self, base: _Ratio, exponent: Exact) -> _Ratio:
        if not isinstance(exponent, Fraction) or exponent.denominator != 1:
            raise InputError(
                f"t and {self._name} may be raised to fixed whole powers only; "
                f"for a root of {self._name}, take the root itself as the parameter"
            )
        count = abs(exponent.numerator)
        limits.require_within("the exponent", count, limits.REGION_DEGREE)
        power = reduce(self._multiply, [base] * count, _Ratio(_ONE))
        return power if exponent >= 0 else self._divide(_Ratio(_ONE), power)


def coefficients_in_t(p: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Return the coefficients of 1, t, t², …; the zero polynomial has one."""
    rows: list[dict[Any, Any]] = [{} for _ in range(max(p.degrees()[1], 0) + 1)]
    for (i, j, k), c in p.terms():
        rows[j][i, 0, k] = c
    return [RING.from_dict(row) for row in rows]
