"""What each function, relation and list of a formula means as a term.

While a formula is read, a list is a tuple that starts with its two brackets, and ("oo",) and
("-oo",) are infinite. None of these is left in the finished term.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.conversions import ONLY_BOUNDS
from polypick.certificates.check.terms import ARITY, BOUND, RELATIONS, TRUE, Term, variables
from polypick.errors import InputError, NoClosedFormError
from polypick.formulas.splines import spline_term
from polypick.formulas.term_polynomials import algebraic_term
from polypick.syntax.closed_spellings import FUNCTIONS

if TYPE_CHECKING:
    import sympy

_ZERO, _ONE = Fraction(0), Fraction(1)
_INFINITE = {"oo": 1, "-oo": -1}
_CONDITIONS = {*RELATIONS, "and", "or", "true", "false"}
_LISTS = {left + right for left in "([{" for right in ")]}"}
_DEFINED: dict[str, Callable[[Term], Term]] = {
    "sec": lambda x: ("/", _ONE, ("cos", x)),
    "csc": lambda x: ("/", _ONE, ("sin", x)),
    "cot": lambda x: ("/", ("cos", x), ("sin", x)),
    "sech": lambda x: ("/", _ONE, ("cosh", x)),
    "csch": lambda x: ("/", _ONE, ("sinh", x)),
    "coth": lambda x: ("/", ("cosh", x), ("sinh", x)),
    "log2": lambda x: ("/", ("log", x), ("log", Fraction(2))),
    "log10": lambda x: ("/", ("log", x), ("log", Fraction(10))),
    "sign": lambda x: _step(x, -_ONE, _ZERO),
}
_FROM_SYMPY = (
    {"Min": "min", "Max": "max", "gamma": "Gamma", "And": "and", "Or": "or", "ExprCondPair": "()"}
    | {"StrictLessThan": "<", "LessThan": "<=", "Equality": "=", "Unequality": "!="}
    | {"StrictGreaterThan": ">", "GreaterThan": ">=", "Abs": "abs"}
    | {name: name for name in [*_DEFINED, "Heaviside", "Piecewise"]}
    | {name: name for name in FUNCTIONS if ARITY.get(name) == 1 and name.islower()}
)
_OPPOSITE = {"<": ">=", "<=": ">", "=": "!=", "and": "or", "true": "false"}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}


def _head(term: Term) -> str:
    return term[0] if isinstance(term, tuple) else ""


def _entries(term: Any) -> Sequence[Any]:
    return term[1:] if _head(term) in _LISTS else [term]


def as_number(term: Term) -> Term:
    """Return a term, unless it is a condition, a list or infinite."""
    if _head(term) in _CONDITIONS:
        raise InputError("a number or a formula is expected here, not a condition")
    if _head(term) in _LISTS:
        raise InputError("unexpected comma; write decimals with a point (0.5)")
    if _head(term) in _INFINITE:
        raise InputError("infinity can only be a bound, as in 1 <= a < oo")
    return term


def as_condition(term: Term) -> Term:
    """Return a condition, in which a comma means "and"."""
    if _head(term) in _LISTS:
        return applied("and", _entries(term))
    if _head(term) not in _CONDITIONS:
        raise InputError(
            "a relation is missing; write each condition in full, as in a >= 0, b >= 0"
        )
    return term


def applied(name: str, arguments: Sequence[Term]) -> Term:
    """Return the term for a function, a relation or a list."""
    match name, *arguments:
        case _ if name in _LISTS:
            return name, *arguments
        case ("and" | "or", *_):
            parts: list[Any] = [as_condition(x) for x in arguments]
            return name, *(y for x in parts for y in (x[1:] if x[0] == name else [x]))
        case "in", x, ("()" | "(]" | "[)" | "[]" as brackets, low, high):
            left, right = ("<=" if bracket in "[]" else "<" for bracket in brackets)
            return _relations((left, low, x), (right, x, high))
        case "in", x, ("{}", *values):
            return applied("or", [_relations(("=", x, value)) for value in values])
        case ("in", *_):
            raise InputError("an interval is expected after 'in', as in a in [0, 1)")
        case _, x, y if name in RELATIONS:
            return _relations((name, x, y))
        case ("Piecewise" | "piecewise" | "cases", *_):
            return _pieces(name, arguments)
        case "spline", knots, coefficients, *degree if len(degree) < 2:
            x_values, c_values = ([*map(as_number, _entries(x))] for x in (knots, coefficients))
            return spline_term(x_values, c_values, degree[0] if degree else None)
        case ("spline", *_):
            raise InputError("write spline([knots], [coefficients]), or add the degree after them")
    return _function(name, [as_number(x) for x in arguments])


def _function(name: str, arguments: list[Term]) -> Term:
    match name, *arguments:
        case ("log", x, base) | ("Log", base, x):
            return "/", ("log", x), ("log", base)
        case "Log", x:
            return "log", x
        case "Heaviside", x, *middle if len(middle) < 2:
            return _step(x, _ZERO, middle[0] if middle else _ONE / 2)
        case "zero", F, Fraction() as low, Fraction() as high if variables(F) == {BOUND}:
            return name, F, low, high
        case ("zero", *_):
            raise InputError(f"write zero(F, low, high), with F in {BOUND} and rational bounds")
        case _, x if name in _DEFINED:
            return _DEFINED[name](x)
    wanted = 2 if name in RELATIONS else ARITY.get(name, 1)
    if wanted not in (None, len(arguments)):
        count = "one argument" if wanted == 1 else f"{wanted} arguments"
        raise InputError(f"{name} takes {count}; write decimals with a point (0.5)")
    return name, *arguments


def _step(x: Term, below: Term, middle: Term) -> Term:
    return "piecewise", below, ("<", x, _ZERO), _ONE, (">", x, _ZERO), middle, TRUE


def _relations(*relations: tuple[str, Term, Term]) -> Term:
    """Return that all relations hold. One with an infinite side is settled here."""
    kept: list[Term] = []
    for name, x, y in relations:
        left, right = (_INFINITE.get(_head(side), 0) for side in (x, y))
        sides = [as_number(side) for side in (x, y) if _head(side) not in _INFINITE]
        if len(sides) == 2:
            kept.append((name, x, y))
        elif not RELATIONS[name](left, right):
            return ("false",)
    return ("and", *kept) if kept[1:] else kept[0] if kept else TRUE


def _pieces(name: str, arguments: Sequence[Any]) -> Term:
    first = _entries(arguments[0])
    if name == "cases":
        pairs = [arguments[i : i + 2] for i in range(0, len(arguments), 2)]
    elif name == "piecewise":  # Maple: a condition, its value, and so on, and a default
        pairs = [arguments[i : i + 2][::-1] for i in range(0, len(arguments) - 1, 2)]
        pairs.append((arguments[-1] if len(arguments) % 2 else _ZERO, TRUE))
    elif _head(arguments[0]) == "{}" and len(arguments) <= 2:  # Mathematica: pairs, and a default
        pairs = [*map(_entries, first)] if _head(first[0]) in _LISTS else [first]
        pairs.append((arguments[1] if arguments[1:] else _ZERO, TRUE))
    else:
        pairs = [*map(_entries, arguments)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(
            "each piece needs a value and a condition, as in Piecewise((1 - t, t < 1/2), (t, True))"
        )
    return "piecewise", *(
        x for value, where in pairs for x in (as_number(value), as_condition(where))
    )


def from_sympy(name: str, arguments: list[Term]) -> Term:
    """Return the term for the SymPy function with this class name."""
    match name, *arguments:
        case "Exponent", x:
            return x
        case "StudentCDF", nu, x:
            return "student", x, nu
        case "BetaCDF", a, b, x:
            return "betainc", x, a, b
        case "Not", x:
            return _negated(as_condition(x))
        case "ITE", test, x, y:
            return "or", ("and", test, x), ("and", _negated(test), y)
    if name not in _FROM_SYMPY:
        raise NoClosedFormError(f"the function {name} cannot be part of a closed form")
    return applied(_FROM_SYMPY[name], arguments)


def _negated(condition: Any) -> Term:
    name, *parts = condition
    return _OPPOSITE[name], *(parts if name in RELATIONS else map(_negated, parts))


def sympy_atom(atom: sympy.Basic) -> Term:
    """Return the term for a part of a SymPy expression that is no symbol, rational or call."""
    match name := type(atom).__name__:
        case "Pi" | "BooleanTrue" | "BooleanFalse":
            return (name.removeprefix("Boolean").lower(),)
        case "Infinity" | "NegativeInfinity":
            return ("oo" if name == "Infinity" else "-oo",)
        case "Exp1":
            return "exp", _ONE
        case "ComplexRootOf" | "AlgebraicNumber" | "GoldenRatio" | "TribonacciConstant":
            return algebraic_term(AlgebraicNumber.of(atom))
        case "AccumulationBounds":
            raise InputError(ONLY_BOUNDS)
        case "ImaginaryUnit" | "NaN" | "ComplexInfinity":
            raise InputError(f"the formula holds {atom}, but must be real and finite")
    raise NoClosedFormError(f"SymPy's {name} cannot be part of a closed form")
