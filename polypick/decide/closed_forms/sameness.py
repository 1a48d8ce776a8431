"""Whether two closed forms are the same by the laws of arithmetic alone."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from operator import add, mul

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.closed_form.quotient import SLOTS, SYMBOLS, Quotient
from polypick.certificates.check.terms import Term


def is_same(first: Term, second: Term) -> bool:
    """Return True only if the terms agree wherever both have a value.

    >>> is_same(("*", "t", ("exp", ("+", "t", "t"))), ("*", ("exp", ("*", Fraction(2), "t")), "t"))
    True
    """
    atoms: list[object] = []

    def normal(term: Term) -> Quotient:
        if isinstance(term, Fraction):
            return Quotient(term)
        op, *parts = (term,) if isinstance(term, str) else term
        x = list(map(normal, parts))
        if op in ("+", "*"):
            return reduce(add if op == "+" else mul, x)
        if op == "-":
            return -x[0]
        power = -1 if op == "/" else x[1].whole if op == "^" else None
        if power is not None:
            if x[op == "/"].top.is_zero() and power < 0:
                raise Unproved
            return x[0] / x[1] if op == "/" else x[0] ** power
        if (key := (op, isinstance(term, str), x)) not in atoms:
            atoms.append(key)
        if len(atoms) > SLOTS:
            raise Unproved
        return Quotient(SYMBOLS[atoms.index(key)])

    try:
        return first == second or normal(first) == normal(second)
    except Unproved:
        return False
