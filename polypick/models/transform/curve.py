"""The function A_C of one copula: its values, its tangents and its convexity."""

from fractions import Fraction
from math import inf

import sympy
from flint import arb

from polypick import limits
from polypick.algebra.algebraic import to_arb
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_text
from polypick.caching import cached_property
from polypick.decide.copulas.closed_form import closed_form
from polypick.decide.copulas.curvature import relative_curvature
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import Terms
from polypick.decide.copulas.symbols import Kind, T
from polypick.decide.positivity import negative_point
from polypick.decide.witness import Witness
from polypick.errors import UndecidedError
from polypick.models.transform.integrals import Budget, Ray
from polypick.models.transform.membership import MOST_TERMS, pickands_verdict
from polypick.models.transform.verdicts import (
    CopulaVerdict,
    CopulaWitness,
    NotCopulaError,
    Number,
    bits_for,
    rounded,
    shown,
    to_places,
)
from polypick.precision import ball_bits
from polypick.results import Verdict

_WITNESS_OPERATIONS = 1_000_000
_NEAR_ENDS = [Fraction(1, n) for n in (100, 300, 1_000, 10_000)]


class Curve:
    """A_C, from its closed form if there is one, and otherwise by quadrature."""

    def __init__(
        self, copula: sympy.Expr, program: Program, terms: Terms | None, kind: Kind
    ) -> None:
        self._copula, self._program, self._terms, self._kind = copula, program, terms, kind
        self.formula = closed_form(terms, kind) if terms else None

    @cached_property
    def _closed(self) -> Program:
        return Program(self.formula, (T,))

    def _rational(self, t: Fraction) -> Fraction | None:
        if t in (0, 1):
            return Fraction(1)
        return None if self.formula is None else self._closed.rational(t)

    def _ball(self, t: Fraction, bits: int, budget: Budget, rigorous: bool = False) -> arb:
        if t in (0, 1):
            return arb(1)
        if self.formula is None:
            ray = Ray(self._copula, self._program, self._kind, t, budget)
            return ray.enclosure(bits) if rigorous else ray.value(bits)
        value = self._closed.at((t,), bits)
        if not (value.is_finite() and value.rad() < arb((1, -bits))):
            raise UndecidedError(f"the closed form of A_C cannot be evaluated at t = {t}")
        return value

    def _require_digits(self, digits: int) -> None:
        if self.formula is None:
            limits.require_within(
                "the number of digits in an integral", digits, limits.INTEGRAL_DIGITS
            )

    def value(self, t: Fraction, digits: int) -> Number:
        """Return A_C(t): exact if the closed form gives a rational, and otherwise rounded."""
        if (rational := self._rational(t)) is not None:
            return rational
        self._require_digits(digits)
        return rounded(self._ball(t, bits_for(digits), Budget()), digits)

    def tangent(self, t: Fraction, digits: int) -> tuple[Number, Number]:
        """Return the heights at 0 and at 1 of the tangent at t, which are g_C(t) and k_C(t).

        They are exact, or rounded to `digits` decimal places. At a kink the slope is that on the
        right.
        """
        value = self._rational(t)
        if value is not None and self.formula is not None and not self._closed.has_kinks:
            slope = Program(self.formula.diff(T), (T,)).rational(t)
            if slope is not None:
                return value - t * slope, value + (1 - t) * slope
        self._require_digits(2 * digits)
        step = min(t, 1 - t) / 2 ** bits_for(digits)
        bits = bits_for(digits) + int(1 / step).bit_length()
        here, beyond = (self._ball(x, bits, Budget()) for x in (t, t + step))
        with ball_bits(bits + 32):
            rise = (beyond - here) / to_arb(step)
            g, k = (to_places(here + to_arb(end - t) * rise, digits) for end in (0, 1))
        return g, k

    def convexity(self) -> CopulaVerdict:
        """Return whether A_C is convex: exactly for rational rates, and otherwise by a search."""
        curvature = relative_curvature(self._terms, self._kind) if self._terms else None
        if curvature is None:
            return self._settled(self.searched())
        above, below = curvature
        if (t := negative_point(above)) is None:
            return Verdict.proved("A″ has the sign of a polynomial that is never negative")
        ratio = above(t) / below(t)
        if (value := self._rational(t)) is not None:
            return _not_convex(t, ratio * value)
        with ball_bits(64):
            bend = to_arb(ratio) * self._ball(t, 64, Budget())
        return _not_convex(t, Enclosure.from_arb(bend).rounded(12))

    def _settled(self, searched: CopulaVerdict) -> CopulaVerdict:
        """Return a proof in place of a verdict that is none, if the closed form yields one."""
        if searched.holds is False or not 0 < len(self._terms or ()) <= MOST_TERMS:
            return searched
        verdict = pickands_verdict(self.formula)
        if isinstance(witness := verdict.witness, Witness) and not _denies_convexity(witness):
            raise NotCopulaError(f"not a copula: for its transform A, {witness}", witness)
        return searched if verdict.holds is None else verdict

    def searched(self) -> CopulaVerdict:
        """Return whether the values at a fixed set of points are convex."""
        cells, bits = (30, 40) if self.formula is None else (240, 100)
        even = (Fraction(k, cells) for k in range(cells + 1))
        points = sorted({*even, *_NEAR_ENDS, *(1 - t for t in _NEAR_ENDS)})
        budget = Budget()
        try:
            values = {t: Enclosure.from_arb(self._ball(t, bits, budget)).midpoint for t in points}
        except UndecidedError as error:
            return Verdict.undecided(str(error))
        triples = [
            (points[i - step], points[i], points[i + step])
            for step in (1, 2, 3, 5, 10, 20, 40)
            for i in range(step, len(points) - step)
        ]
        excess, worst = max((_above_chord(x, [values[t] for t in x]), x) for x in triples)
        if excess < Fraction(64, 2**bits):
            return Verdict.numerical(f"no failure at {len(points)} values of t")
        return self.suspected(worst, excess)

    def suspected(self, points: tuple[Fraction, ...], excess: Fraction) -> CopulaVerdict:
        """Return the verdict on convexity, if A_C seems to be `excess` above the points' chord."""
        if witness := self._witness(points, int(1 / excess).bit_length() + 16):
            return Verdict.refuted(witness)
        reason = (
            f"it seems to fail near t = {points[1]}, but the enclosures are too wide to prove it"
        )
        return Verdict.undecided(reason)

    def _witness(self, points: tuple[Fraction, ...], bits: int) -> CopulaWitness | None:
        values: list[Fraction | Enclosure] = []
        for t in points:
            if (rational := self._rational(t)) is not None:
                values.append(rational)
                continue
            value = self._ball(t, bits, Budget(_WITNESS_OPERATIONS), rigorous=True)
            if not value.is_finite():
                return None
            values.append(Enclosure.from_arb(value).rounded(bits * 3 // 10 + 2))
        left, middle, right = (x if isinstance(x, Enclosure) else Enclosure(x, x) for x in values)
        if _above_chord(points, [left.high, middle.low, right.high]) <= 0:
            return None
        a, b, c = (f"A({t}) {shown(x)}" for t, x in zip(points, values, strict=True))
        sentence = f"{b} is above the chord from {a} to {c}"
        return CopulaWitness("convexity", points, tuple(values), sentence)


def _not_convex(t: Fraction, curvature: Fraction | Enclosure) -> CopulaVerdict:
    sentence = f"A″({to_text(t)}) {shown(curvature)}, which is negative"
    return Verdict.refuted(Witness("convexity", t, curvature, _sentence=sentence))


def _denies_convexity(witness: Witness) -> bool:
    """Return whether A bends down or exceeds 1. No A_C of a copula has any other fault."""
    value = witness.value.low if isinstance(witness.value, Enclosure) else witness.value
    if witness.condition == "slope":
        return value == (inf if witness.t == 0 else -inf)
    if witness.condition == "bound":
        return isinstance(value, Fraction) and value >= 1
    return witness.condition in ("convexity", "chord", "kink")


def _above_chord(t: tuple[Fraction, ...], A: list[Fraction]) -> Fraction:
    return A[1] - (A[0] * (t[2] - t[1]) + A[2] * (t[1] - t[0])) / (t[2] - t[0])
