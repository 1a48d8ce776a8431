"""Faults too small for a grid, found from the form of the formula."""

from fractions import Fraction
from typing import Any

from polypick.algebra.enclosure import Enclosure
from polypick.decide.copulas import conditions
from polypick.decide.copulas.edges import slow_decay
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import Terms, is_power_sum
from polypick.decide.copulas.symbols import T, formula_text
from polypick.errors import InputError
from polypick.formulas import as_polynomial
from polypick.models.transform.grids import EDGE_DIGITS, Grid
from polypick.models.transform.verdicts import Counterexample, NotCopulaError, shown


def power_sum_failure(terms: Terms | None, grid: Grid) -> Counterexample | None:
    """Return a surviving exponent below 1, or a wrong margin, of a sum of powers."""
    if not terms:
        return None
    if slow := slow_decay(terms):
        x, y = "vu" if slow.transposed else "uv"
        limit = Enclosure.from_arb(slow.limit).rounded(10)
        sentence = (
            f"at {y} = {slow.other}, C/{x}^({formula_text(slow.exponent)}) has a limit "
            f"{shown(limit)} as {x} falls to 0, so C leaves [0, {x}]"
        )
        point = (Fraction(0), slow.other)[:: -1 if slow.transposed else 1]
        return Counterexample("decay", (point,), (limit,), sentence)
    if (powers := conditions.rational_powers(terms)) is None:
        return grid.margin_failure(4_096) if is_power_sum(terms) else None
    if conditions.has_uniform_margins(powers):
        return None
    sentence = "expanded, C(u, 1) is not u or C(1, v) is not v"
    found = grid.margin_failure(1_024) or grid.margin_failure(16_384)
    return found or Counterexample("margin", (), (), sentence)


def diagonal_failure(formula: Any) -> Counterexample | None:
    """Return a fault of d in min(u, v, (d(u) + d(v))/2) that the minimum does not hide."""
    if (d := conditions.polynomial_diagonal(formula)) is not None:
        for t, fault in conditions.diagonal_faults(d):
            if (value := d(t)) < t:
                sentence = f"for d(t) = C(t, t), {fault}"
                return Counterexample("diagonal", ((t, t),), (value,), sentence)
    return None


def require_diagonal(d: Any) -> None:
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
