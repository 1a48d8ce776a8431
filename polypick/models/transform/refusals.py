"""Faults too small for a grid, found from the form of the formula."""

from fractions import Fraction

import sympy
from flint import arb

from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_sympy
from polypick.decide.copulas import conditions
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import Terms, is_power_sum
from polypick.decide.copulas.symbols import T, formula_text
from polypick.errors import InputError
from polypick.formulas import as_polynomial
from polypick.models.transform.grids import EDGE_DIGITS, Grid
from polypick.models.transform.verdicts import CopulaWitness, NotCopulaError, shown


def power_sum_failure(terms: Terms | None, grid: Grid) -> CopulaWitness | None:
    """Return a surviving exponent below 1, or a wrong margin, of a sum of powers."""
    if not terms:
        return None
    if slow := _slow_decay(terms):
        return slow
    if (powers := conditions.rational_powers(terms)) is None:
        return grid.margin_failure(4_096) if is_power_sum(terms) else None
    if conditions.has_uniform_margins(powers):
        return None
    sentence = "expanded, C(u, 1) is not u or C(1, v) is not v"
    found = grid.margin_failure(1_024) or grid.margin_failure(16_384)
    return found or CopulaWitness("margin", (), (), sentence)


def _slow_decay(terms: Terms) -> CopulaWitness | None:
    """Return an edge towards which a sum of real powers falls as a power below 1."""
    if any(rate.rest != 0 for rate in terms):
        return None
    for side, (x, y) in enumerate([("u", "v"), ("v", "u")]):
        exponents = {rate[side] for rate in terms} | {sympy.S.One}
        least, *others = exponents
        for exponent in others:
            if _signed(exponent - least) < 0:
                least = exponent
        if least == 1 or not all(_signed(a - least) > 0 for a in exponents - {least}):
            continue
        leading = [(c, rate[1 - side]) for rate, c in terms.items() if rate[side] == least]
        # A sum of n powers has fewer than n positive roots.
        for other in (Fraction(1, n + 2) for n in range(len(leading))):
            powers = (c * sympy.Pow(to_sympy(other), b, evaluate=False) for c, b in leading)
            if not (value := _signed(sympy.Add(*powers))).contains(0):
                limit = Enclosure.from_arb(value).rounded(10)
                sentence = (
                    f"at {y} = {other}, C/{x}^({formula_text(least)}) has a limit "
                    f"{shown(limit)} as {x} falls to 0, so C leaves [0, {x}]"
                )
                point = (other, Fraction(0)) if side else (Fraction(0), other)
                return CopulaWitness("decay", (point,), (limit,), sentence)
    return None


def _signed(number: sympy.Expr) -> arb:
    """Return a ball around a constant, narrow enough to show its sign if the budget allows."""
    program = Program(number, ())
    value = program.at((), 128)
    return value if value.rel_accuracy_bits() > 40 else program.at((), 8_192)


def diagonal_failure(formula: sympy.Expr) -> CopulaWitness | None:
    """Return a fault of d in min(u, v, (d(u) + d(v))/2) that the minimum does not hide."""
    if (d := conditions.polynomial_diagonal(formula)) is not None:
        for t, fault in conditions.diagonal_faults(d):
            if (value := d(t)) < t:
                sentence = f"for d(t) = C(t, t), {fault}"
                return CopulaWitness("diagonal", ((t, t),), (value,), sentence)
    return None


def require_diagonal(d: sympy.Expr) -> None:
    """Refuse a polynomial that is no diagonal, and another function that is seen to exceed t."""
    try:
        polynomial = as_polynomial(d)
    except InputError:
        # The minimum would hide these values, and give a copula with another diagonal.
        excess = Program(d - T, (T,))
        near_ends = [abs(end - Fraction(1, 10**k)) for k in (4, *EDGE_DIGITS) for end in (0, 1)]
        points = [*(Fraction(k, 48) for k in range(49)), *near_ends]
        faults = [(t, f"d({t}) is above {t}") for t in points if excess.at((t,), 1_024) > 0]
    else:
        faults = list(conditions.diagonal_faults(polynomial))
    if faults:
        t, fault = faults[0]
        raise NotCopulaError(f"not a diagonal: {fault}", t)
