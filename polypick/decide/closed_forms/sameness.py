"""Closed forms that are the same by the laws of arithmetic alone."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import reduce
from operator import add, mul

from polypick.certificates.check.closed_form.functions import HALF, ONE, Unproved
from polypick.certificates.check.closed_form.quotient import (
    SLOTS,
    SYMBOLS,
    Quotient,
    factored,
    slots,
)
from polypick.certificates.check.closed_form.signs import Prover
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import bounds


def has_value(term: Term) -> bool:
    """Return True only if a term in t has a value at 1/2."""
    with suppress(Unproved):
        bounds(term, point={"t": HALF})
        return True
    return False


def without_infinities(A: Term) -> Term:
    """Return a term in t with 0 for each (0^-a + …)^-c, which no arithmetic can evaluate."""
    match A:
        case ("^", ("+", ("^", *_), *_), _):
            with suppress(Unproved):
                if Prover((("t", Fraction(0), ONE),), {}).build(A).top.is_zero():
                    return Fraction(0)
    return (A[0], *map(without_infinities, A[1:])) if isinstance(A, tuple) else A


def is_same(first: Term, second: Term) -> bool:
    """Return True only if the terms are the same function, with the same gaps.

    >>> is_same(("*", "t", ("exp", ("+", "t", "t"))), ("*", ("exp", ("*", Fraction(2), "t")), "t"))
    True
    """
    atoms: list[object] = [("t", True, [])]

    def whole(term: Term) -> tuple[Quotient, set[object]]:
        # A part that cancels, such as 0·log(-1) or a/a, may still take the value away.
        risks: set[object] = set()
        return normal(term, risks), risks

    def normal(term: Term, risks: set[object]) -> Quotient:
        if isinstance(term, Fraction):
            return Quotient(term)
        op, *parts = (term,) if isinstance(term, str) else term
        x = [normal(part, risks) for part in parts]
        if op in ("+", "*"):
            return reduce(add if op == "+" else mul, x)
        if op == "-":
            return -x[0]
        power = -1 if op == "/" else x[1].whole if op == "^" else None
        if power is not None:
            if power < 0:
                if (divisor := x[op == "/"].top).is_zero():
                    raise Unproved
                risks |= {str(f) for f, _ in factored(divisor)[1] if slots(f) != [0]}
            return x[0] / x[1] if op == "/" else x[0] ** power
        if (key := (op, isinstance(term, str), x)) not in atoms:
            atoms.append(key)
        if len(atoms) > SLOTS:
            raise Unproved
        if parts:
            risks.add(atoms.index(key))
        return Quotient(SYMBOLS[atoms.index(key)])

    try:
        return first == second or whole(first) == whole(second)
    except Unproved:
        return False
