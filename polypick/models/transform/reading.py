"""The formula in u and v of whatever is offered as a copula."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import sympy

from polypick import limits
from polypick.algebra.numbers import Exact, is_sympy, to_sympy, without_floats
from polypick.decide.copulas.symbols import T, U, V, formula_text, shallow, substitute
from polypick.errors import InputError
from polypick.formulas import parse_expression
from polypick.models.families.base import Family, require_numbers
from polypick.models.families.exponents import Exponent
from polypick.models.families.sympy_functions import SpecialFunction
from polypick.models.pickands import Pickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.transform.families import FAMILIES
from polypick.models.transform.names import read_family

FUNCTIONS = ("min", "max", "exp", "log")
_POSITIVE = {x: sympy.Symbol(x.name, positive=True) for x in (U, V)}
_MOST_SIGNED_DEGREE = 64


class Reading(NamedTuple):
    """A formula, with what is known of it from its origin."""

    formula: sympy.Expr
    proof: str | None = None
    """Why it is a copula."""
    tails: tuple[sympy.Expr, sympy.Expr] | None = None
    model: Pickands | None = None
    """The model that gives the values, where balls cannot enclose the formula."""
    source: str | None = None
    """The text of the formula."""
    name: str | None = None
    """The family with its parameters."""


def read_copula(source: object) -> Reading:
    """Return the reading of a formula, a family's name, a SymPy expression or a model."""
    if isinstance(source, Reading):
        return source
    if isinstance(source, str):
        if (named := read_family(source)) is None:
            return Reading(_parsed(source), source=source)
        if isinstance(named, Pickands):
            return _from_model(named)
        name, values = named
        family = FAMILIES[name]
        tails = family.tails(*values) if family.tails else None
        proof = "the parameters lie in the family's range"
        name = _named(name, dict(zip(family.parameters, values, strict=True)))
        return Reading(family.formula(*values), proof, tails, name=name)
    if is_sympy(source):
        formula = in_variables(source, {"u": U, "v": V})
        if _has_cheap_signs(formula):
            formula = _unsigned(substitute(formula, _POSITIVE))
        return Reading(formula)
    return _from_model(getattr(source, "pickands", source))


def _parsed(text: str) -> sympy.Expr:
    """Return a formula; where that is cheap, SymPy simplifies it knowing that u, v > 0."""
    formula = shallow(parse_expression(text, (U, V), FUNCTIONS))
    if not _has_cheap_signs(formula):
        return formula
    return _unsigned(parse_expression(text, list(_POSITIVE.values()), FUNCTIONS))


def _has_cheap_signs(formula: sympy.Expr) -> bool:
    """Return whether every polynomial whose sign SymPy may ask for has a low degree."""
    powers = [x.exp for x in formula.atoms(sympy.Pow)]
    # Inside exp, n log v becomes log(v^n). Each occurrence counts, since nested ones multiply.
    for call in formula.atoms(sympy.exp):
        powers += [x for x in sympy.preorder_traversal(call) if x.is_Rational]
    return all(x.is_Rational for x in powers) and (
        math.prod(max(abs(x.p), x.q) for x in powers) <= _MOST_SIGNED_DEGREE
    )


def _unsigned(formula: sympy.Expr) -> sympy.Expr:
    return substitute(formula, {positive: x for x, positive in _POSITIVE.items()})


def in_variables(expression: sympy.Expr, variables: dict[str, sympy.Expr]) -> sympy.Expr:
    """Return a SymPy expression with exact numbers, and with our symbols for those so named."""
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    names = " and ".join(variables)
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"a formula in {names} is needed, not a {type(expression).__name__}")
    if shallow(expression).has(sympy.Piecewise):
        raise InputError("a Piecewise function cannot be used; write it with Min and Max")
    if stray := sorted(str(x) for x in expression.free_symbols if str(x) not in variables):
        raise InputError(f"the formula must be in {names} only; give {stray[0]} a value")
    symbols = {x: variables[str(x)] for x in expression.free_symbols}
    return substitute(without_floats(expression), symbols)


def _is_elementary(A: sympy.Expr) -> bool:
    """Return whether balls can enclose A, and SymPy can work with its exponents."""
    exponents = (x.args[0] for x in A.atoms(Exponent))
    return not A.has(SpecialFunction) and all(
        max(x.p, x.q) <= limits.COPULA_PARAMETER for x in exponents
    )


def _from_model(model: object) -> Reading:
    if not isinstance(model, Pickands):
        raise InputError(
            f"cannot read a copula from a value of type {type(model).__name__}; give a formula "
            'such as "uv(1 + (1-u)(1-v))", a family such as "gumbel(3)", or a bivariate model'
        )
    if isinstance(model, PiecewiseLinearPickands):
        A = sympy.Max(*(to_sympy(a) + to_sympy(b) * T for a, b in model._lines()), evaluate=False)
    else:
        A = model.to_sympy(T)
        require_numbers(list(A.free_symbols - {T}))
    if elementary := _is_elementary(A):
        A = A.replace(Exponent, lambda value: value) if A.has(Exponent) else A
    total = sympy.log(U * V)
    formula = sympy.exp(total * substitute(A, {T: sympy.log(V) / total}), evaluate=False)
    proof = "it is the extreme-value copula of a Pickands function"
    name = _named(model.name, model.parameters) if isinstance(model, Family) else None
    return Reading(formula, proof, model=None if elementary else model, name=name)


def _named(family: str, parameters: Mapping[str, Exact]) -> str:
    listed = ", ".join(f"{name}={formula_text(value)}" for name, value in parameters.items())
    return f"{family}({listed})" if listed else family
