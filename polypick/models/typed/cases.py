"""Conditions as cases, each a box of free parameters with constraints that join them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import inf, nextafter, prod
from typing import Any, NamedTuple

from polypick import limits
from polypick.algebra.numbers import exact
from polypick.certificates.check.closed_form.functions import ONE, Unproved, minus
from polypick.certificates.check.closed_form.signs import Prover
from polypick.certificates.check.terms import (
    RELATIONS,
    Term,
    holds,
    substituted,
    variables,
    written,
)
from polypick.decide.closed_forms.rational import is_rational
from polypick.errors import InputError
from polypick.numerics.arithmetic import FLOATS
from polypick.numerics.compiled import constant

_ZERO = Fraction(0)


class End(NamedTuple):
    """A constant that bounds a parameter, and whether the parameter may take it."""

    value: Term
    allowed: bool


class Case(NamedTuple):
    """Relations that hold together, once their equations are solved."""

    ranges: dict[str, tuple[End | None, End | None]]
    """The ends of each free parameter; None is infinite."""
    solved: dict[str, Term]
    """Each other parameter, in terms of the free ones."""
    joint: list[tuple[str, Term, Term]]
    """The relations left, each as ("<" or "<=", left, right)."""


def cases_of(given: Term, names: Sequence[str]) -> list[Case]:
    """Return cases whose union is the set that conditions allow, the widest first.

    >>> from polypick.formulas.conditions import read_conditions
    >>> [case] = cases_of(read_conditions("a + b = 1 and 0 <= a < 1/2", None), "ab")
    >>> written(case.solved["b"]), case.ranges["a"][1]
    ('1 - a', End(value=Fraction(1, 2), allowed=False))
    """
    limits.require_within("the number of cases", _count(given), limits.FAMILY_CASES)
    try:
        found = [_case(relations, names, {}) for relations in _conjunctions(given)]
    except Unproved as error:
        raise InputError(f"a constant in the conditions cannot be worked out: {error}") from None
    return sorted(filter(None, found), key=lambda case: len(case.solved))


def is_met(condition: Term, values: Mapping[str, Term]) -> bool:
    """Return whether exact values meet a condition; where it has no value, they do not."""
    prover = Prover((), {})
    try:
        return holds(substituted(condition, values), lambda x: prover.sign(prover.build(x)))
    except Unproved:
        return False


def _count(given: Any) -> int:
    op, *parts = given
    if op in RELATIONS:
        return 1 + (op == "!=")
    return (sum if op in ("or", "false") else prod)(map(_count, parts))


def _conjunctions(given: Any) -> Iterator[list[Any]]:
    op, *parts = given
    if op in RELATIONS:
        for each in ("<", ">") if op == "!=" else (op,):
            yield [(each.replace(">", "<"), *(parts[::-1] if ">" in each else parts))]
    elif op in ("or", "false"):
        for part in parts:
            yield from _conjunctions(part)
    else:
        for choice in product(*map(_conjunctions, parts)):
            yield [relation for relations in choice for relation in relations]


def _case(relations: list[Any], names: Sequence[str], solved: dict[str, Term]) -> Case | None:
    """Return the case of some relations, or None if they plainly contradict each other."""
    if not all(is_met(x, {}) for x in relations if not variables(x)):
        return None
    relations = [x for x in relations if variables(x)]

    def given(name: str, value: Term, used: object = None) -> Case | None:
        rest = [substituted(x, {name: value}) for x in relations if x is not used]
        known = {key: substituted(x, {name: value}) for key, x in solved.items()}
        return _case(rest, names, known | {name: value})

    equations = [x for x in relations if x[0] == "="]
    for equation, name in product(equations, names[::-1]):
        if (value := _solution(equation, name)) is not None:
            return given(name, value, equation)
    if equations:
        raise InputError(
            f"the equation {written(equations[0]):.80} cannot be eliminated; write it as one "
            "parameter equal to a rational function of the others, as in b = 1 - a^2"
        )
    ends: dict[str, list[End | None]] = {x: [None, None] for x in names if x not in solved}
    joint = []
    for relation in relations:
        name, *others = variables(relation)
        slope, rest = _linear(minus(*relation[1:]), name) or (_ZERO, _ZERO)
        if others or not (way := _sign(slope)):
            joint.append(relation)
            continue
        end, known = End(_root(slope, rest), relation[0] == "<="), ends[name][way > 0]
        if known is None or (way * _sign(minus(end.value, known.value)), end.allowed) < (0, True):
            ends[name][way > 0] = end
    for name, (low, high) in ends.items():
        if low and high and (width := _sign(minus(high.value, low.value))) <= 0:
            return None if width else given(name, low.value)
    return Case({name: (low, high) for name, (low, high) in ends.items()}, solved, joint)


def _sign(constant: Term) -> int:
    prover = Prover((), {})
    return prover.sign(prover.build(constant))


def _solution(equation: Any, name: str) -> Term | None:
    """Return the one value of a parameter that solves an equation, whatever the others are."""
    difference = minus(*equation[1:])
    if not (name in variables(difference) and is_rational(difference)):
        return None
    slope, rest = _linear(difference, name) or (_ZERO, _ZERO)
    # In ab = 1 the slope cannot vanish, but in ab = 0 or ab = c it can.
    if any(not variables(x) and _sign(x) for x in (slope, rest)) and slope != 0:
        return _root(slope, rest)
    return None


def _root(slope: Term, rest: Term) -> Term:
    prover = Prover(tuple((x, None, None) for x in variables(("+", slope, rest))), {})
    try:
        return prover.term(-prover.build(rest) / prover.build(slope))
    except Unproved:  # a divisor whose sign is not fixed
        return "/", ("-", rest), slope


def _linear(term: Term, name: str) -> tuple[Term, Term] | None:
    """Return c and d if a term is written as c·name + d."""
    if name not in variables(term):
        return _ZERO, term
    if isinstance(term, str):
        return ONE, _ZERO
    assert isinstance(term, tuple)
    op, *parts = term
    holders = [i for i, x in enumerate(parts) if name in variables(x)]
    if op not in ("+", "-", "*", "/") or (op != "+" and holders[1:]) or (op, holders) == ("/", [1]):
        return None
    forms = [form for i in holders if (form := _linear(parts[i], name))]
    if len(forms) < len(holders):
        return None
    others = [x for i, x in enumerate(parts) if i not in holders]
    slopes, rests = zip(*forms, strict=True)
    if op == "+":
        return ("+", *slopes), ("+", *rests, *others)
    return (op, *slopes, *others), _ZERO if rests[0] == 0 else (op, *rests, *others)


def hull(cases: Sequence[Case], name: str) -> tuple[End | None, End | None]:
    """Return ends between which a parameter lies in every case."""

    def ends(case: Case) -> tuple[End | None, End | None]:
        if name in case.ranges:
            return case.ranges[name]
        end = None if variables(case.solved[name]) else End(case.solved[name], True)
        return end, end

    def outermost(side: int, way: int) -> End | None:
        best, *others = (ends(case)[side] for case in cases)
        for end in others:
            if best is None or end is None:
                return None
            if (way * _sign(minus(end.value, best.value)), end.allowed) > (0, False):
                best = end
        return best

    return outermost(0, -1), outermost(1, 1)


def as_float(end: End | None, side: int, way: int) -> float:
    """Return the low (-1) or high (1) end as a float, whose decimal is rounded down or up."""
    if end is None:
        return side * inf
    near = float(constant(end.value, FLOATS))
    if abs(near) > 1e300:
        raise InputError("a bound in the conditions is past the limit of 1e300")
    while way * _sign(minus(exact(near), end.value)) < 0:
        near = nextafter(near, way * inf)
    return near
