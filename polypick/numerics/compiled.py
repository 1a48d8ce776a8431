"""A function of t and of parameters on arrays: in floats where they are accurate, else in balls."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from flint import arb

from polypick.arrays import Array, Real
from polypick.certificates.check.closed_form import balls
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.terms import Term, substituted
from polypick.numerics.arithmetic import FLOATS, Arithmetic
from polypick.numerics.term_program import EPSILON, REST, Program
from polypick.progress import report

Quantity: TypeAlias = Literal["value", "slope", "curvature", "a", "b"]

QUANTITIES: dict[Quantity, Term] = {
    "value": "value",
    "slope": "slope",
    "curvature": "curvature",
    "a": minus("value", ("*", "t", "slope")),
    "b": ("+", "value", ("*", REST, "slope")),
}
_TOLERANCE = 2.0**-40
_MOST_BITS = 2**15
_POINTS_A_REPORT = 1000
_BELOW_FLOATS = arb(2) ** -1100


class CompiledTerm:
    """A term's value A, slope, curvature, a = A − tA′ and b = A + rA′, for 0 < t < 1.

    A float is kept if its estimated relative error is below 10⁻¹². What still cancels at 2¹⁵ bits
    counts as 0, and what has no value is NaN. At a kink the slope is the one from the right.

    >>> A = CompiledTerm(("^", ("+", ("^", "t", "p"), ("^", minus(Fraction(1), "t"), "p")),
    ...                   ("/", Fraction(1), "p")))
    >>> t = np.array([1e-100, 0.6])
    >>> [f"{x:.12g}" for x in A("b", t, 1 - t, parameters={"p": 2})]
    ['1e-100', '0.832050294338']
    """

    def __init__(self, term: Term) -> None:
        self._term, self._program = term, Program()
        known = {"value": self._program.place(term)}
        known["slope"] = self._program.derivative(known["value"])
        known["curvature"] = self._program.derivative(known["slope"])
        self._places = {name: self._program.place(x, known) for name, x in QUANTITIES.items()}

    def has_value(self, parameters: Mapping[str, float]) -> bool:
        """Return whether the term has a value at one ordinary t, which saves trying many."""
        values = {name: Fraction(x) for name, x in parameters.items() if np.isfinite(x)}
        term = substituted(self._term, values)
        return _enclosed(term, "value", 0.37, 0.63, 8, arb(1)).is_finite()

    @np.errstate(all="ignore")
    def __call__(
        self,
        quantity: Quantity,
        t: Array,
        r: Array,
        xp: Arithmetic = FLOATS,
        *,
        parameters: Mapping[str, float] | None = None,
        log: bool = False,
        slack: float | Array = 0,
    ) -> Array:
        """Return a quantity at t = 1 − r, or the log of its positive part.

        `slack` is an absolute error that will do; for the curvature, in its product with tr.
        """
        given = {name: np.float64(x) for name, x in (parameters or {}).items()}
        allowed = np.full(t.size, slack, dtype=float)
        if allowed.any() and quantity == "curvature":
            allowed = allowed / (t * r)
        result, doubtful = xp.full(t.size, np.nan), np.arange(t.size)
        if xp is FLOATS:
            # The smaller of t and r names the point, and the other is rounded.
            inputs: dict[str, Any] = {"t": (t, EPSILON * (t > r)), REST: (r, EPSILON * (t <= r))}
            inputs |= {name: (x, 0) for name, x in given.items()}
            value, error = self._program.run(self._places[quantity], inputs)
            result[:] = np.log(np.maximum(value, 0)) if log else value
            trusted = np.isfinite(value) & (error <= _TOLERANCE * abs(value) + allowed)
            doubtful = np.flatnonzero(~trusted)
        if doubtful.size:
            term = substituted(self._term, {name: Fraction(x) for name, x in given.items()})
            for done, i in enumerate(doubtful, 1):
                if done % _POINTS_A_REPORT == 0:
                    report(done, doubtful.size, "evaluating the formula in balls")
                enough = arb(allowed[i]) + (_BELOW_FLOATS if xp is FLOATS and not log else 0)
                found = _enclosed(term, quantity, t[i], r[i], xp.bits, enough)
                result[i] = _number(found, xp, log)
        return result


def constant(term: Term, xp: Arithmetic, log: bool = False) -> Real:
    """Return a term without variables, or the log of its positive part, however it cancels."""
    return _number(_enclosed(term, "value", 0.5, 0.5, xp.bits, arb(0)), xp, log)


def _enclosed(term: Term, quantity: Quantity, t: Real, r: Real, wanted: int, enough: arb) -> arb:
    """Return a ball with `wanted` right bits, or a radius that is small `enough`, or the last."""
    with balls.working(wanted):
        nearer = arb(min(t, r))
        mantissa, exponent = nearer.mid().man_exp()
    bits = 2 * wanted + 32 + min(-int(exponent) - mantissa.bit_length(), _MOST_BITS)
    length = {"value": 1, "curvature": 3}.get(quantity, 2)
    found, is_stuck = arb("nan"), False
    while True:
        with balls.working(bits):
            x = nearer
            if is_stuck:  # on a kink, or where the formula reads 0/0
                step = arb(2) ** -(bits // 3)
                x = step if x == 0 else x * (1 + step if t <= r else 1 - step)
            x, rest = (x, 1 - x) if t <= r else (1 - x, x)
            try:
                A, *rates = balls.taylor(term, x, length)
            except Unproved:
                is_stuck = True
            else:
                if quantity in ("a", "b"):
                    found = A + rates[0] * (rest if quantity == "b" else -x)
                else:
                    found = rates[-1] * len(rates) if rates else A
                if found.rel_accuracy_bits() > wanted or found.rad() <= enough:
                    return found
        if bits >= max(_MOST_BITS, 8 * wanted):
            return found
        bits *= 4


def _number(ball: arb, xp: Arithmetic, log: bool) -> Real:
    if not ball.is_finite():
        return xp.number(np.nan)
    if ball.contains(0) or (log and ball < 0):
        return xp.number(-np.inf if log else 0)
    with balls.working(2 * xp.bits):
        middle = ball.mid().log().mid() if log else ball.mid()
        return float(middle) if xp is FLOATS else +xp.number(middle)
