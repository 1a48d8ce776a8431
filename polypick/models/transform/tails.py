"""The coefficients of tail dependence, from the diagonal δ(z) = C(z, z)."""

from decimal import Decimal
from fractions import Fraction

import sympy
from flint import arb

from polypick.algebra.algebraic import to_arb
from polypick.algebra.numbers import to_sympy
from polypick.decide.copulas.conditions import proved_diagonal
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import Terms, is_power_sum
from polypick.decide.copulas.symbols import T
from polypick.models.transform.verdicts import TailCoefficient, bits_for, rounded
from polypick.precision import ball_bits

TAIL_DIGITS = 15
Tails = tuple[TailCoefficient, TailCoefficient]


def known_tails(lower: sympy.Expr, upper: sympy.Expr) -> Tails:
    """Return the coefficients that two constant expressions give."""
    return _proved(Program(lower, ())), _proved(Program(upper, ()))


def tails(copula: sympy.Expr, program: Program, terms: Terms | None) -> Tails:
    """Return λ_L = δ′(0) and λ_U = 2 − δ′(1): proved where δ has a plain form, else estimated."""
    if (d := proved_diagonal(copula)) is not None:
        slope = d.derivative()
        return known_tails(to_sympy(slope(Fraction(0))), to_sympy(2 - slope(Fraction(1))))
    if not terms:
        return _estimated(program, 0), _estimated(program, 1)
    # Here δ(z) = Σ c z^(2r), with each rate r taken at t = 1/2.
    half = Fraction(1, 2)
    mean_rate = sympy.Add(*(c * rate.expression for rate, c in terms.items()))
    if is_power_sum(terms):
        mean_rate = mean_rate.expand()
    upper = _proved(Program(2 - 2 * mean_rate, (T,)), half)
    lower = sympy.S.Zero
    for rate, c in terms.items():
        at_half = Program(rate.expression, (T,))
        if at_half.rational(half) == half:
            lower += c
        elif not at_half.at((half,), 256) > to_arb(half):
            return _estimated(program, 0), upper
    return _proved(Program(lower, ())), upper


def _proved(program: Program, *point: Fraction) -> TailCoefficient:
    if (rational := program.rational(*point)) is not None:
        return TailCoefficient(rational, "proved")
    for bits in (4 * bits_for(TAIL_DIGITS), 4_000):
        value = program.at(point, bits)
        if value.is_finite() and value.rel_accuracy_bits() > bits_for(TAIL_DIGITS):
            return TailCoefficient(rounded(value, TAIL_DIGITS), "proved")
    if value.is_finite():
        return TailCoefficient(Decimal(0), "numerical")
    return TailCoefficient(None, "undecided")


def _estimated(program: Program, corner: int) -> TailCoefficient:
    """Return the difference quotient very near a corner, if it has stopped changing there."""
    quotients = []
    for bits in (500, 1_000):
        z = abs(corner - Fraction(1, 2**bits))
        value = program.at((z, z), bits + 80)
        with ball_bits(bits + 120):
            quotients.append((value + to_arb(corner * (1 - 2 * z))) * 2**bits)
    if not abs(quotients[0] - quotients[1]) < arb((1, -bits_for(TAIL_DIGITS))):
        return TailCoefficient(None, "undecided")
    is_zero = abs(quotients[1]) < arb((1, -bits_for(TAIL_DIGITS)))
    return TailCoefficient(
        Decimal(0) if is_zero else rounded(quotients[1], TAIL_DIGITS), "numerical"
    )
