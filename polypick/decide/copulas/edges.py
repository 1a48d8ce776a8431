"""A sum of powers that falls too slowly towards an edge to lie between 0 and min(u, v)."""

from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from flint import arb

from polypick.algebra.numbers import to_sympy
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import Terms


class SlowDecay(NamedTuple):
    """As one variable x falls to 0 with the other fixed, C/x^exponent tends to `limit` ≠ 0."""

    transposed: bool
    other: Fraction
    exponent: Any
    limit: arb


def slow_decay(terms: Terms) -> SlowDecay | None:
    """Return a proof that a sum of real powers has a surviving exponent below 1, or None."""
    if any(rate.rest != 0 for rate in terms):
        return None
    for side in (0, 1):
        exponents = {rate[side] for rate in terms} | {sympy.S.One}
        least, *others = exponents
        for exponent in others:
            if _signed(exponent - least) < 0:
                least = exponent
        if least == 1 or not all(_signed(x - least) > 0 for x in exponents - {least}):
            continue
        leading = [(c, rate[1 - side]) for rate, c in terms.items() if rate[side] == least]
        # A sum of n powers has fewer than n positive roots.
        for other in (Fraction(1, n + 2) for n in range(len(leading))):
            y = to_sympy(other)
            limit = _signed(sympy.Add(*(c * sympy.Pow(y, b, evaluate=False) for c, b in leading)))
            if not limit.contains(0):
                return SlowDecay(bool(side), other, least, limit)
    return None


def _signed(number: Any) -> arb:
    """Return a ball around a constant, narrow enough to show its sign if the budget allows."""
    program = Program(number, ())
    value = program.at((), 128)
    return value if value.rel_accuracy_bits() > 40 else program.at((), 8_192)
