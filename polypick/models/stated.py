"""What a user means by a closed form: a formula, a family or a model, with its conditions."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from polypick.algebra.numbers import is_sympy
from polypick.certificates.check.terms import ARITY, TRUE, Term, variables, written
from polypick.errors import InputError
from polypick.formulas.conditions import read_conditions
from polypick.formulas.terms import with_text
from polypick.syntax.calls import read_call

if TYPE_CHECKING:
    from polypick.models.pickands import Pickands

_FUNCTIONS = {*map(str.lower, ARITY), "sqrt", "spline"}


class Stated(NamedTuple):
    """A function of t and of parameters, the conditions on those, and the function's text."""

    A: Term
    given: Term
    formula: str


def named_model(source: object) -> Pickands | None:
    """Return the model that the source is or names. A formula does not load NumPy for this."""
    if is_sympy(source) or (isinstance(source, str) and not _may_be_a_name(source)):
        return None
    from polypick.models.families.formulas import model_in

    return model_in(source)


def _may_be_a_name(text: str) -> bool:
    call = read_call(text, ())
    return call is not None and len(call.key) > 1 and call.key not in _FUNCTIONS


def stated(source: object, given: object = None, *, warn: bool = True) -> Stated:
    """Return a source's closed form. A family's parameters that `given` omits keep their range.

    A formula with parameters needs `given`, so that a slip of the pen is not taken for one.
    """
    if (model := named_model(source)) is not None:
        from polypick.models.families.formulas import model_term, own_conditions

        A = model_term(model)
        asked = [] if given is None else [read_conditions(given, sorted(variables(A) - {"t"}))]
        parts = [*own_conditions(model, variables(("and", *asked))), *asked]
        return Stated(A, ("and", *parts) if parts[1:] else parts[0] if parts else TRUE, written(A))
    conditions = TRUE if given is None else read_conditions(given, None)
    names = sorted(variables(conditions))
    if "t" in names:
        raise InputError("the conditions are on the parameters, and must not hold t")
    A, formula = with_text(source, names, warn)
    if unused := {*names} - variables(A):
        raise InputError(f"the conditions name {min(unused)}, which the formula does not hold")
    if given is None and (free := sorted(variables(A) - {"t"})):
        raise InputError(_needs_conditions(free, "t" in variables(A)))
    return Stated(A, conditions, formula)


def _needs_conditions(names: list[str], has_t: bool) -> str:
    unknown = f"unknown symbol '{names[0]}'"
    if not has_t:
        return f"{unknown}; write the formula in t"
    euler = "for Euler's number write exp(1); " * (names[0] in ("e", "E"))
    return (
        f'{unknown}; {euler}for a parameter, state its range, as in --given "0 <= {names[0]} <= 1" '
        "(given= in Python), or let region find it"
    )
