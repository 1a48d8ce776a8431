"""Evaluates a SymPy expression in fractions, in real balls or in complex balls."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from flint import acb, arb, arb_series, ctx, fmpq

from polypick import limits
from polypick.algebra.algebraic import rational_bounds, to_arb
from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.decide.copulas.balls import GAUSSIAN_COST, GaussianCopula, gaussian_copula, sharpened
from polypick.errors import InputError

_MOST_EXACT_BITS = 1_000_000
_FORKS = (sympy.Min, sympy.Max, sympy.Abs)


class _NotRationalError(Exception):
    """The value is irrational, undefined or too long to write out."""


def _sum(*terms: Any) -> Any:
    return reduce(operator.add, terms)


def _product(*factors: Any) -> Any:
    return reduce(operator.mul, factors)


def _rational_power(base: fmpq, exponent: fmpq) -> fmpq:
    if base == 1 or (base == 0 and exponent > 0):
        return base
    length = base.height_bits()
    if base == 0 or length * abs(exponent.p) > _MOST_EXACT_BITS * exponent.q:
        raise _NotRationalError
    if (order := int(exponent.q)) > 1:
        if base < 0 or order > length:
            raise _NotRationalError
        root = fmpq(base.p.root(order), base.q.root(order))
        if root**order != base:
            raise _NotRationalError
        base = root
    return base ** int(exponent.p)


def _real_power(base: arb, exponent: arb) -> arb:
    if exponent.is_integer():
        power = base**exponent
        return power if power.is_finite() else _through_zero(base, exponent, signed=True)
    return base**exponent if base > 0 else _through_zero(base, exponent, signed=False)


def _through_zero(base: arb, exponent: arb, signed: bool) -> arb:
    """Return a power of a ball that holds zero, for which Arb has no answer."""
    if not (exponent > 0 and base.is_finite() and base.contains(0)):
        return arb.nan()
    largest = base.abs_upper() ** exponent
    return largest.union(-largest if signed else 0)


def _complex_power(base: acb, exponent: acb) -> acb:
    if base.is_zero() and exponent.real > 0:
        return base
    return base.pow(exponent, analytic=True)


def _complex_least(*values: acb) -> acb:
    """Return the branch that is least throughout the ball; across a kink nothing is analytic."""
    for x in values:
        if all(y is x or x.real < y.real for y in values):
            return x
    return acb(arb.nan())


def _complex_greatest(*values: acb) -> acb:
    return -_complex_least(*(-x for x in values))


def _algebraic(number: sympy.Expr) -> arb:
    low, high = rational_bounds(number, ctx.prec)
    return to_arb(low).union(to_arb(high))


_Operations = dict[Any, Callable[..., Any]]
_ARITHMETIC: _Operations = {sympy.Add: _sum, sympy.Mul: _product}
# Real balls, complex balls and series all have a method under each function's name.
_ANALYTIC: _Operations = _ARITHMETIC | {
    f: operator.methodcaller(f.__name__)
    for f in (sympy.exp, sympy.log, sympy.erf, sympy.erfc, sympy.sin, sympy.cos)
}
_RATIONAL: _Operations = {
    **_ARITHMETIC,
    fmpq: lambda x: x,
    sympy.Pow: _rational_power,
    sympy.Min: min,
    sympy.Max: max,
    sympy.Abs: abs,
}
_REAL: _Operations = {
    **_ANALYTIC,
    fmpq: arb,
    sympy.Pow: _real_power,
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Abs: abs,
    type(sympy.E): arb.const_e,
    type(sympy.pi): arb.pi,
    sympy.CRootOf: _algebraic,
    GaussianCopula: gaussian_copula,
}
_COMPLEX: _Operations = {
    **_ANALYTIC,
    fmpq: acb,
    sympy.Pow: _complex_power,
    sympy.Min: _complex_least,
    sympy.Max: _complex_greatest,
    sympy.Abs: lambda x: _complex_greatest(x, -x),
    sympy.log: lambda x: x.log(analytic=True),
    type(sympy.E): lambda: acb(arb.const_e()),
    type(sympy.pi): acb.pi,
    sympy.CRootOf: lambda number: acb(_algebraic(number)),
    # Arb has no complex normal quantile, so this is never known to be analytic.
    GaussianCopula: lambda *_: acb(arb.nan()),
}


def _series_power(base: Any, exponent: Any) -> Any:
    if not (isinstance(exponent, arb) and exponent.is_integer()):
        return (base.log() * exponent).exp()
    # Products need no logarithm, and so allow a base of either sign.
    power, whole = arb(1), int(exponent.fmpz())
    for bit in f"{abs(whole):b}":
        power = power * power * base if bit == "1" else power * power
    return power if whole >= 0 else 1 / power


_SERIES: _Operations = _ANALYTIC | {sympy.Pow: _series_power}


def _series_step(operation: Any, arguments: list[Any]) -> Any:
    if all(isinstance(x, arb) for x in arguments):
        return _REAL[operation](*arguments)
    try:
        return _SERIES[operation](*arguments) if operation in _SERIES else arb.nan()
    except (ValueError, ZeroDivisionError):
        return arb.nan()


class Program:
    """An expression as a list of steps, in which a shared part is computed once."""

    def __init__(self, expression: sympy.Expr, variables: Sequence[sympy.Symbol]) -> None:
        self._places = {variable: i for i, variable in enumerate(variables)}
        self._steps: list[tuple[Any, list[int], Any]] = []
        self.size = 0
        """The number of operands, a measure of the cost of one evaluation."""
        self._result = self._add(expression)
        self._forks = [step for step in self._steps if step[0] in _FORKS]

    def _add(self, node: sympy.Expr) -> int:
        if node not in self._places:
            if node.is_Rational:
                self._steps.append((fmpq, [], fmpq(int(node.p), int(node.q))))
            elif isinstance(node, sympy.CRootOf):
                self._steps.append((sympy.CRootOf, [], node))
            elif node.func in _REAL:
                self._steps.append((node.func, [self._add(x) for x in node.args], None))
            else:
                raise InputError(
                    f"cannot evaluate {node!s:.40}; a copula is a real formula in u and v, "
                    "which may use min, max, exp, log and sqrt"
                )
            self._places[node] = len(self._places)
            is_costly = isinstance(node, GaussianCopula)
            self.size += GAUSSIAN_COST if is_costly else len(self._steps[-1][1]) + 1
            limits.require_within(
                "the number of operations in the formula", self.size, limits.COPULA_OPERATIONS
            )
        return self._places[node]

    def _run(self, operations: _Operations, point: Sequence[Any]) -> list[Any]:
        values = list(point)
        for operation, places, constant in self._steps:
            function = operations[operation]
            values.append(
                function(*[values[i] for i in places]) if constant is None else function(constant)
            )
        return values

    def rational(self, *point: Fraction) -> Fraction | None:
        """Return the exact value, or None unless every step of it is rational."""
        if any(operation not in _RATIONAL for operation, _, _ in self._steps):
            return None
        try:
            return to_fraction(self._run(_RATIONAL, [to_fmpq(x) for x in point])[self._result])
        except _NotRationalError:
            return None

    def real(self, *point: arb) -> arb:
        """Return a ball that holds the value; it is not finite where the formula is undefined."""
        return self._run(_REAL, point)[self._result]

    def analytic(self, *point: acb) -> acb:
        """Return a complex ball that is finite only if the formula is analytic on the given one."""
        return self._run(_COMPLEX, point)[self._result]

    def at(self, point: Sequence[Fraction], bits: int) -> arb:
        """Return a ball of radius below 2^-bits at a rational point, if one can be had."""
        return sharpened(lambda: self.real(*map(to_arb, point)), bits)

    @property
    def has_kinks(self) -> bool:
        """Whether the formula uses min, max or an absolute value."""
        return bool(self._forks)

    def branches(self, *point: arb) -> list[int]:
        """Return which argument each min and max takes; the first, where balls cannot tell."""
        values, taken = self._run(_REAL, point), []
        for operation, places, _ in self._forks:
            options = [values[i] if operation is sympy.Min else -values[i] for i in places]
            if operation is sympy.Abs:
                options.append(-options[0])
            least = reduce(arb.min, options)
            taken.append(next(i for i, x in enumerate(options) if not x > least))
        return taken

    def leads(self, taken: list[int], *point: arb_series) -> list[arb_series]:
        """Return the Taylor series of the lead that each branch taken has over each rival."""
        values: list[Any] = list(point)
        leads: list[Any] = []
        choices = taken[::-1]
        for operation, places, constant in self._steps:
            if not choices:
                break
            arguments = [values[i] for i in places]
            if constant is not None:
                values.append(_REAL[operation](constant))
            elif operation in _FORKS:
                options = [*arguments, -arguments[0]] if operation is sympy.Abs else arguments
                values.append(chosen := options.pop(choices.pop()))
                leads += [x - chosen if operation is sympy.Min else chosen - x for x in options]
            else:
                values.append(_series_step(operation, arguments))
        return [x if isinstance(x, arb_series) else arb_series([x]) for x in leads]
