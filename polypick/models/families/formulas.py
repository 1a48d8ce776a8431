"""A model, or a whole family, as a closed form with conditions on its parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from math import isfinite

import sympy

from polypick.algebra.numbers import exact, to_fmpq
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.terms import TRUE, Term, substituted, variables
from polypick.formulas.terms import read_closed_form
from polypick.models.families.base import Family
from polypick.models.families.registry import NAMES, family_class, family_of
from polypick.models.pickands import Pickands
from polypick.syntax.calls import read_call


def model_in(source: object) -> Pickands | None:
    """Return the model that a name, a class or an object stands for; a family's is symbolic."""
    if isinstance(source, str):
        if (call := read_call(source, NAMES)) is None or call.key not in NAMES:
            return None
        source = family_of(call) if call.rest.strip(" ()") else family_class(call.name)
    if isinstance(source, type) and issubclass(source, Family) and hasattr(source, "PARAMETERS"):
        return source(*(sympy.Symbol(p.name) for p in source.PARAMETERS))
    return source if isinstance(source, Pickands) else None


def model_term(model: Pickands) -> Term:
    """Return A, with a piece for each end of a parameter's range where A is only a limit."""
    if isinstance(model, Family) and model._stated:
        return _with_values(model._stated[0], model)
    A = read_closed_form(model.to_sympy())
    if not isinstance(model, Family):
        return A
    pieces: list[Term] = []
    values = model.parameters
    for name, symbol in values.items():
        for end in _ends(model, name) if isinstance(symbol, sympy.Symbol) else ():
            if not _has_value(A, {str(symbol): end}):
                member = type(model)(**values | {name: end})
                pieces += [model_term(member), ("=", str(symbol), end)]
    return ("piecewise", *pieces, A, TRUE) if pieces else A


def own_conditions(model: Pickands, left_out: Collection[str] = ()) -> Iterator[Term]:
    """Yield the conditions that a family puts on its symbols, but for those on some of them."""
    if not isinstance(model, Family):
        return
    yield from (x for x in _relations(model) if variables(x) and variables(x).isdisjoint(left_out))


def _with_values(term: Term, model: Family) -> Term:
    return substituted(term, {name: read_closed_form(x) for name, x in model.parameters.items()})


def _relations(model: Family) -> list[Term]:
    if model._stated:
        given = _with_values(model._stated[1], model)
        return list(given[1:]) if isinstance(given, tuple) and given[0] == "and" else [given]
    relations: list[Term] = []
    for p, x in zip(
        model.PARAMETERS, map(read_closed_form, model.parameters.values()), strict=True
    ):
        if isfinite(p.low):
            relations.append(("<=" if p.low_allowed else "<", exact(p.low), x))
        if isfinite(p.high):
            relations.append(("<=" if p.high_allowed else "<", x, exact(p.high)))
    for constraint in model.CONSTRAINTS.values():
        slack = read_closed_form(constraint(*model.parameters.values()))
        relations.append((">=", slack, Fraction(0)))
    return relations


def _ends(model: Family, name: str) -> list[Fraction]:
    [p] = [p for p in model.PARAMETERS if p.name == name]
    return [
        exact(x) for x, allowed in [(p.low, p.low_allowed), (p.high, p.high_allowed)] if allowed
    ]


def _has_value(A: Term, at: dict[str, Fraction]) -> bool:
    point = dict.fromkeys(variables(A), Fraction(1, 3)) | at
    try:
        with working(64):
            value(A, **{name: to_fmpq(x) for name, x in point.items()})
    except Unproved:
        return False
    return True
