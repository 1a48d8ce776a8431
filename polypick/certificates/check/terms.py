"""Closed forms and conditions as plain trees, which is how a certificate states them.

A term is a `Fraction`, a variable's name, or a tuple of an operation and its arguments. In JSON
they are "3/4", "t" and a list.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from polypick import limits
from polypick.certificates.check.fields import Field, text

Term: TypeAlias = Fraction | str | tuple[Any, ...]

BOUND = "_"
"""The variable of F in ("zero", F, low, high), the one zero of F between two rationals."""

_UNARY = "- abs exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc Phi"
# "student" is the t distribution function of (x, degrees of freedom), and "betainc" the regularised
# incomplete beta function of (x, a, b). "piecewise" has a value, its condition, a value, and so on.
ARITY: dict[str, int | None] = (
    {"pi": 0, "/": 2, "^": 2, "Gamma": 1, "student": 2, "betainc": 3, "zero": 3}
    | dict.fromkeys(_UNARY.split(), 1)
    | dict.fromkeys(["+", "*", "min", "max", "piecewise"])
)
RELATIONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_LOGIC: dict[str, int | None] = {"true": 0, "false": 0, "and": None, "or": None}
TRUE: Term = ("true",)

_NAME = re.compile(r"[^\W\d]\w{0,39}")
_BINDING = {"or": 0, "and": 1} | dict.fromkeys(RELATIONS, 2) | {"+": 3, "-": 3, "*": 4, "/": 4}


def parse_term(field: Field, is_condition: bool = False, depth: int = 0) -> Term:
    """Return the number-valued term, or the condition, in a field."""
    limits.require_within("the nesting of a closed form", depth, limits.CLOSED_FORM_NESTING)
    if type(field.value) is str and not is_condition:
        return field.value if _NAME.fullmatch(field.value) else field.number()
    field.require(bool(field.items()), "an operation is expected")
    head, *rest = field.items()
    known = _LOGIC | dict.fromkeys(RELATIONS, 2) if is_condition else ARITY
    op = head.choice(*known)
    counted = len(rest) == known[op] or (known[op] is None and bool(rest))
    field.require(counted and not (op == "piecewise" and len(rest) % 2), f"{op} is malformed")
    if op == "zero":
        F = parse_term(rest[0], False, depth + 1)
        field.require(variables(F) == {BOUND}, f"a zero's function must be of {BOUND} alone")
        return op, F, rest[1].number(), rest[2].number()
    joins = op in _LOGIC
    return op, *(
        parse_term(x, joins or (op == "piecewise" and i % 2 == 1), depth + 1)
        for i, x in enumerate(rest)
    )


def parse_name(field: Field) -> str:
    """Return the name of a variable."""
    name = field.value if type(field.value) is str else ""
    field.require(bool(_NAME.fullmatch(name)) and name != BOUND, "a name is expected")
    return name


def term_json(term: Term) -> Any:
    """Return a term as it stands in JSON."""
    if isinstance(term, tuple):
        return [term[0], *map(term_json, term[1:])]
    return term if isinstance(term, str) else text(term)


def subterms(term: Term) -> Iterator[Term]:
    """Yield a term and all its parts. A zero has none, since its variable is its own."""
    stack = [term]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, tuple) and part[0] != "zero":
            stack += part[1:]


def variables(term: Term) -> set[str]:
    """Return the names in a term."""
    return {part for part in subterms(term) if isinstance(part, str)}


def substituted(term: Term, values: Mapping[str, Term]) -> Term:
    """Return a term with values for some of its variables."""
    if isinstance(term, tuple) and term[0] != "zero":
        return term[0], *(substituted(x, values) for x in term[1:])
    return values.get(term, term) if isinstance(term, str) else term


def holds(condition: Term, sign: Callable[[Term], int]) -> bool:
    """Return whether a condition holds, given the sign of the difference of each relation."""
    assert isinstance(condition, tuple)
    op, *parts = condition
    if op in RELATIONS:
        return RELATIONS[op](sign(("+", parts[0], ("-", parts[1]))), 0)
    return (any if op in ("or", "false") else all)(holds(x, sign) for x in parts)


def written(term: Term, within: int = 0) -> str:
    """Return a term as text, in brackets if it binds less tightly than `within`."""
    if isinstance(term, str):
        return term
    if isinstance(term, Fraction):
        shown, own = text(term), 3 if term < 0 else 4 if term.denominator > 1 else 6
    else:
        op, *parts = term
        own = _BINDING.get(op, 5 if op == "^" else 6)
        if op == "-":
            shown = "-" + written(parts[0], 4)
        elif op == "+":
            shown = " + ".join(written(x, 3) for x in parts).replace("+ -", "- ")
        elif op in ("*", "/", "^"):
            first, *others = parts
            shown = op.join(
                [written(first, own + (op == "^")), *(written(x, own + 1) for x in others)]
            )
        elif op in _BINDING:
            # Brackets around "and" inside "or" are not needed, but help the reader.
            shown = f" {op} ".join(written(x, max(own + 1, 2)) for x in parts)
        elif op == "piecewise":
            pairs = zip(map(written, parts[::2]), map(written, parts[1::2]), strict=True)
            shown = f"Piecewise({', '.join(f'({value}, {where})' for value, where in pairs)})"
        else:
            shown = f"{op}({', '.join(map(written, parts))})" if parts else op
    return f"({shown})" if own < within else shown
