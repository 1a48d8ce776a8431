"""The transform of an extreme-value model whose formula balls cannot enclose.

Both kinds of A_C are the model's own A, which it computes numerically at any precision.
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb
from mpmath import mp

from polypick import limits
from polypick.decide.copulas.symbols import T
from polypick.models.pickands import Pickands
from polypick.models.transform.tails import TAIL_DIGITS, Tails
from polypick.models.transform.verdicts import Number, TailCoefficient, bits_for, rounded, to_places
from polypick.precision import ball_bits, mp_bits


class ModelValues:
    """A_C, its tangents, and the values and tail coefficients of C, from a Pickands function."""

    def __init__(self, model: Pickands) -> None:
        self._model = model
        self.formula = model.to_sympy(T)

    def value(self, t: Fraction, digits: int) -> Number:
        """Return A(t), rounded."""
        return Fraction(1) if t in (0, 1) else rounded(_computed(self._model, digits, t), digits)

    def tangent(self, t: Fraction, digits: int) -> tuple[Number, Number]:
        """Return the heights at 0 and at 1 of the tangent at t, to `digits` decimal places."""
        A = self._model
        g = _computed(lambda x: A(x) - x * A.derivative(x), digits, t)
        k = _computed(lambda x: A(x) + (1 - x) * A.derivative(x), digits, t)
        return to_places(g, digits), to_places(k, digits)

    def cdf(self, u: Fraction, v: Fraction, digits: int) -> Number:
        """Return C(u, v) inside the square, rounded."""
        return rounded(_computed(self._model.copula.cdf, digits, u, v), digits)

    def tails(self) -> Tails:
        """Return λ_L, which is 0 unless dependence is complete, and λ_U = 2(1 − A(1/2))."""
        if self._model.tau1() == 1:
            return TailCoefficient(Fraction(1), "proved"), TailCoefficient(Fraction(1), "proved")
        upper = _computed(lambda x: 2 * (1 - self._model(x)), TAIL_DIGITS + 6, Fraction(1, 2))
        value = rounded(upper, TAIL_DIGITS) if upper > 10.0**-TAIL_DIGITS else Decimal(0)
        return TailCoefficient(Fraction(0), "proved"), TailCoefficient(value, "numerical")


def _computed(function: Callable[..., Any], digits: int, *point: Fraction) -> arb:
    limits.require_within("the number of digits for this model", digits, limits.MODEL_DIGITS)
    # A point next to 1 needs more bits, to keep its distance from 1.
    bits = bits_for(digits) + max(int(1 / (1 - x)).bit_length() for x in point) + 16
    with mp_bits(bits), ball_bits(bits):
        return arb(function(*(mp.mpf(x.numerator) / x.denominator for x in point)))
