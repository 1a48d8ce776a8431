"""Expands a syntax tree into a polynomial, or says why it is not one."""

from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from polypick import limits
from polypick.algebra.numbers import Exact, exact, to_fmpq, to_sympy
from polypick.algebra.signs import known_sign
from polypick.errors import InputError
from polypick.formulas.budget import magnitude, require_degree, require_magnitude, scaled
from polypick.formulas.expansion import ONE, VARIABLE, Arithmetic, Expansion
from polypick.formulas.grammar import parse_plain
from polypick.formulas.tokens import names_in
from polypick.formulas.tree import Kind, Node, fold, placed
from polypick.precision import exclusive

DIVISION_BY_ZERO = "division by zero; this divisor is exactly 0"
_NOT_POLYNOMIAL = "the formula is not a polynomial in t"


class _Size(NamedTuple):
    """The degree and the logarithms of the longest numerator and denominator, as written."""

    degree: int
    top: float = 0
    bottom: float = 0


_SIZE_OF_VARIABLE = _Size(1)


class Evaluator:
    """Evaluates trees in at most one variable, all from one budget."""

    def __init__(self) -> None:
        self._arithmetic = Arithmetic()
        self.budget = self._arithmetic.budget
        self._constants: dict[Node, Expansion] = {}
        self._roots: dict[tuple[Exact, int], Expansion] = {}

    def power_coefficients(self, root: Node) -> list[Exact]:
        """Return the coefficients of 1, t, t², …, once the size as written is known to be legal."""
        fold(root, self._estimate, self._known_size)
        terms = root.children if root.kind is Kind.SUM else [root]
        return self._arithmetic.coefficients(map(self._expand, terms))

    def constant(self, node: Node) -> Exact:
        """Return the value of a tree that has no variable."""
        return self._arithmetic.coefficients([self._expand(node)])[0]

    def is_zero(self, node: Node) -> bool:
        """Return whether a tree that has no variable expands to zero."""
        return known_sign(self.constant(node)) == 0

    def _expand(self, node: Node) -> Expansion:
        if node.kind is Kind.VARIABLE:
            return VARIABLE
        return fold(node, self._combine, self._constants.get)

    def _known_size(self, node: Node) -> _Size | None:
        if node.kind is Kind.VARIABLE:
            return _SIZE_OF_VARIABLE
        if node.kind is Kind.NUMBER:
            return _Size(0, magnitude(node.value.p), magnitude(node.value.q))
        if not node.is_constant:
            return None
        self._constants[node] = self._expand(node)
        weights = [part[0] for part in self._constants[node].parts.values()] or [fmpq(0)]
        return _Size(0, max(magnitude(w.p) for w in weights), max(magnitude(w.q) for w in weights))

    def _estimate(self, node: Node, sizes: list[_Size]) -> _Size:
        """Return a low estimate, which refuses early; the expansion guards each step as well."""
        if node.kind is Kind.PRODUCT:
            above = [s for s, divides in zip(sizes, node.value, strict=True) if not divides]
            below = [s for s, divides in zip(sizes, node.value, strict=True) if divides]
            degree = sum(s.degree for s in above)
            require_degree(degree)
            top = sum(s.top for s in above) - sum(s.top for s in below)
            bottom = sum(s.bottom for s in above) - sum(s.bottom for s in below)
            size = _Size(max(0, degree - sum(s.degree for s in below)), max(0, top), max(0, bottom))
        elif node.kind is Kind.POWER:
            degree, top, bottom = sizes[0]
            exponent = self._whole_exponent(node.children[1])
            size = _Size(degree * exponent, scaled(top, exponent), scaled(bottom, exponent))
        elif node.kind is Kind.SYMPY:
            name = node.value.__name__
            raise InputError(f"{_NOT_POLYNOMIAL}: t stands inside {name}; use powers of t only")
        else:
            if len(sizes) == 1:
                return sizes[0]
            return _Size(*map(max, zip(*set(sizes), strict=True)))
        require_degree(size.degree)
        require_magnitude(max(size.top, size.bottom))
        return size

    def _whole_exponent(self, node: Node) -> int:
        if not node.is_constant:
            raise InputError(f"{_NOT_POLYNOMIAL}: t stands in an exponent; use 0, 1, 2, … there")
        value = self._expand(node).coefficient(0)
        if not isinstance(value, Fraction) or value.denominator != 1 or value < 0:
            raise InputError(
                f"{_NOT_POLYNOMIAL}: t may only be raised to 0, 1, 2, …; "
                "roots and negative powers are for constants"
            )
        return value.numerator

    def _combine(self, node: Node, operands: list[Expansion]) -> Expansion:
        match node.kind:
            case Kind.NUMBER:
                return Expansion.of_rational(node.value)
            case Kind.VARIABLE:
                return VARIABLE
            case Kind.NEGATION:
                return -operands[0]
            case Kind.SUM:
                return self._arithmetic.sum(operands)
            case Kind.PRODUCT:
                return self._product(node, operands)
            case Kind.ROOT_OF:
                return self._root_of(*node.value)
            case Kind.POWER:
                return self._power(operands[0], operands[1].coefficient(0))
        arguments = [to_sympy(operand.coefficient(0)) for operand in operands]
        if arguments and node.value.__name__ == "exp":
            _require_small_exponent(arguments[0])
        return self._from_sympy(node.value(*arguments, evaluate=False) if arguments else node.value)

    def _from_sympy(self, expression: Any) -> Expansion:
        if not expression.is_Symbol:
            self.budget.spend_on_surds(2)
        return Expansion.of_sympy(to_sympy(exact(expression)))

    def _product(self, node: Node, operands: list[Expansion]) -> Expansion:
        factors, divisors = [], []
        for child, operand, divides in zip(node.children, operands, node.value, strict=True):
            if not divides:
                factors.append(operand)
            elif operand.degree:
                divisors.append((child, operand))
            else:
                try:
                    factors.append(self._reciprocal(operand.coefficient(0)))
                except InputError as error:
                    placed(error, child.position)
                    raise
        result = self._arithmetic.product(factors)
        for child, divisor in divisors:
            quotient = self._exact_quotient(result, divisor)
            if quotient is None:
                message = "this division leaves a remainder; divide by a constant or by a factor"
                raise placed(InputError(f"{_NOT_POLYNOMIAL}: {message}"), child.position)
            result = quotient
        return result

    def _exact_quotient(self, dividend: Expansion, divisor: Expansion) -> Expansion | None:
        arithmetic = self._arithmetic
        if divisor.is_rational:
            return arithmetic.exact_quotient(dividend, divisor)
        # Long division. Nested roots can hide a zero, so only `known_sign` says what cancels.
        degree = divisor.degree
        while degree and known_sign(divisor.coefficient(degree)) == 0:
            degree -= 1
        reciprocal = self._reciprocal(divisor.coefficient(degree))
        terms = []
        for shift in range(dividend.degree - degree, -1, -1):
            leading = self._from_sympy(to_sympy(dividend.coefficient(shift + degree)))
            terms.append(arithmetic.multiply(leading._replace(shift=shift), reciprocal))
            dividend = arithmetic.sum([dividend, -arithmetic.multiply(terms[-1], divisor)])
        if any(known_sign(dividend.coefficient(power)) != 0 for power in range(degree)):
            return None
        return arithmetic.sum(terms)

    @exclusive
    def _reciprocal(self, value: Exact) -> Expansion:
        if known_sign(value) == 0:
            raise InputError(DIVISION_BY_ZERO)
        if isinstance(value, Fraction):
            return Expansion.of_rational(1 / to_fmpq(value))
        import sympy

        self.budget.spend_on_surds(10)
        # Clearing a denominator of its roots multiplies their number, so do it only for a few.
        roots = value.atoms(sympy.Pow)
        are_plain = all(x.base.is_Integer and x.base < 10**30 and 2 * x.exp == 1 for x in roots)
        if value.is_number and value.is_Add and len(roots) <= 3 and are_plain:
            self.budget.spend_on_surds(50)
            return self._from_sympy(sympy.radsimp(1 / value))
        return self._from_sympy(1 / value)

    def _power(self, base: Expansion, exponent: Exact) -> Expansion:
        if not isinstance(exponent, Fraction):
            if exponent.is_number:
                raise InputError("an exponent must be rational, such as 3 or (1/2)")
            _require_small_exponent(exponent)
            return self._from_sympy(to_sympy(base.coefficient(0)) ** exponent)
        if exponent.denominator > 1:
            base = self._root(base.coefficient(0), exponent.denominator)
        if exponent < 0:
            base = self._reciprocal(base.coefficient(0))
        return self._arithmetic.power(base, abs(exponent.numerator))

    def _root_of(self, polynomial: str, place: int) -> Expansion:
        if (polynomial, place) not in self._roots:
            from polypick.formulas.root_of import real_root

            try:
                power = self.power_coefficients(parse_plain(polynomial, names_in(polynomial)[:1]))
            except InputError as error:
                vars(error).pop("position", None)  # it counts from the polynomial's own start
                raise
            self.budget.spend_on_surds(100 + len(power) ** 2 / 2)
            self._roots[polynomial, place] = self._from_sympy(real_root(power, place))
        return self._roots[polynomial, place]

    def _root(self, value: Exact, index: int) -> Expansion:
        if (value, index) not in self._roots:
            self._roots[value, index] = self._new_root(value, index)
        return self._roots[value, index]

    def _new_root(self, value: Exact, index: int) -> Expansion:
        sign = known_sign(value)
        if sign == -1:
            raise InputError(
                "this is a root of a negative number; coefficients must be real, "
                "so put any minus sign outside the root"
            )
        if sign == 0 or value == 1:
            return ONE if sign else Expansion({})
        limits.require_within("the index of a root", index, limits.ROOT_INDEX)
        if isinstance(value, Fraction):
            rational = to_fmpq(value)
            root = fmpq(rational.p.root(index), rational.q.root(index))
            if root**index == rational:
                return Expansion.of_rational(root)
        import sympy

        radicand = to_sympy(value)
        inner = (x.exp.q for x in radicand.atoms(sympy.Pow) if x.exp.is_Rational)
        limits.require_within(
            "the index of a root", index * max(inner, default=1), limits.ROOT_INDEX
        )
        longest = max(
            (magnitude(x.p) + magnitude(x.q) for x in radicand.atoms(sympy.Rational)), default=0
        )
        self.budget.spend_on_radicand(longest * (index - 1))
        # The cost of SymPy's own reasoning grows quickly with the depth of nested roots.
        self.budget.spend_on_surds(len(radicand.atoms(sympy.Pow)) ** 3)
        return self._from_sympy(radicand ** sympy.Rational(1, index))


def _require_small_exponent(exponent: Any) -> None:
    """Refuse large multiples: SymPy multiplies out x^n in both x^(a + n) and exp(n log x)."""
    for weight in exponent.as_coefficients_dict().values():
        require_degree(abs(int(weight)))
