"""The proof blocks about one polynomial, from which kinds are put together.

`parse` reads a block strictly, wherever in a certificate it stands, and does no algebra. `check`
returns only if the block proves what it should about the polynomial that it is given.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import NamedTuple

from polypick.certificates.check.fields import (
    NUMBER_EXPECTED,
    Field,
    Rejected,
    afford,
    require,
    text,
)
from polypick.certificates.check.polynomial import Polynomial, power_to_bernstein
from polypick.certificates.check.terms import parse_name


class Span(NamedTuple):
    """The interval that a claim is about, and the name of the variable on it."""

    variable: str = "t"
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    @classmethod
    def parse(cls, claim: Field, *keys: str) -> tuple[Span, list[str]]:
        """Return the span, and which of the optional `keys` the claim has."""
        given = [key for key in keys if claim.peek(key).value is not None]
        name = parse_name(claim.peek("variable")) if "variable" in given else "t"
        ends = claim.peek("on").numbers() if "on" in given else UNIT[1:]
        claim.peek("on").require(
            len(ends) == 2 and ends[0] < ends[1], "two rising ends are expected"
        )
        return cls(name, *ends), given

    @property
    def is_unit(self) -> bool:
        return (self.low, self.high) == (0, 1)

    @property
    def ends(self) -> str:
        return f"{text(self.low)}, {text(self.high)}"


UNIT = Span()


@dataclass(frozen=True, eq=False)
class Witness:
    """A point of the interval, and a function's value there, which breaks the named condition."""

    step: str
    condition: str
    t: Fraction
    value: Fraction

    @classmethod
    def parse(cls, block: Field, *conditions: str) -> Witness:
        condition, t, value = block.keys("condition", "t", "value")
        return cls(block.step, condition.choice(*conditions), t.number(), value.number())

    def check(
        self, name: str, function: Polynomial, fails: bool, failure: str, span: Span = UNIT
    ) -> str:
        """Return the failure in words. `fails` says whether the stated value is one."""
        step, t, value = self.step, self.t, self.value
        require(span.low <= t <= span.high, f"{step}.t", f"the point is outside [{span.ends}]")
        is_value = function(t) == value
        require(is_value, f"{step}.value", f"this is not the value of {name} at the point")
        require(fails, f"{step}.condition", "the condition does not fail at the point")
        return f"{name}({text(t)}) = {text(value)} {failure}"

    def check_negative(self, name: str, function: Polynomial, span: Span = UNIT) -> str:
        """Return, in words, where the function is negative."""
        return self.check(name, function, self.value < 0, "< 0", span)


@dataclass(frozen=True, eq=False)
class Nonnegative:
    """h = square² · rest, and rest has no negative Bernstein coefficient between any two ends."""

    step: str
    square: Polynomial
    rest: Polynomial
    ends: tuple[Fraction, ...]

    @classmethod
    def parse(cls, block: Field) -> Nonnegative:
        square, rest, cuts = block.keys("square", "rest", "cuts")
        factors = Polynomial.parse(square), Polynomial.parse(rest)
        return cls(block.step, *factors, (Fraction(0), *cuts.numbers(), Fraction(1)))

    def check(self, h: Polynomial) -> None:
        """Check that h ≥ 0 on [0, 1]."""
        square, rest, ends, step = self.square, self.rest, self.ends, f"{self.step}.cuts"
        require(square.times(square).times(rest).equals(h), self.step, "square² · rest is not h")
        require(all(a < b for a, b in pairwise(ends)), step, "the cuts do not rise inside (0, 1)")
        bits = 2 * max(end.denominator.bit_length() for end in ends)
        afford(len(ends) * (rest.degree + 1) ** 2 // 2, rest.bits + rest.degree * bits, bits)
        for place, (low, high) in enumerate(pairwise(ends), 1):
            nonnegative = min(rest.bernstein_multiples(low, high)) >= 0
            require(nonnegative, step, f"a Bernstein coefficient is negative on interval {place}")


@dataclass(frozen=True, eq=False)
class Zero:
    """h = factor · cofactor, and the factor vanishes or changes sign from low to high."""

    step: str
    factor: Polynomial
    cofactor: Polynomial
    low: Fraction
    high: Fraction

    @classmethod
    def parse(cls, block: Field) -> Zero:
        factor, cofactor, low, high = block.keys("factor", "cofactor", "low", "high")
        factors = Polynomial.parse(factor), Polynomial.parse(cofactor)
        return cls(block.step, *factors, low.number(), high.number())

    def check(self, h: Polynomial, span: Span = UNIT) -> str:
        """Return, in words, where inside the interval the nonzero polynomial h has a zero."""
        step, low, high = self.step, self.low, self.high
        require(not h.is_zero, step, "h is the zero polynomial")
        require(self.factor.times(self.cofactor).equals(h), step, "factor · cofactor is not h")
        order = f"{text(span.low)} < low ≤ high < {text(span.high)} does not hold"
        require(span.low < low <= high < span.high, step, order)
        values = self.factor(low), self.factor(high)
        require(min(values) <= 0 <= max(values), step, "the factor has one sign at low and high")
        return (
            f"at {span.variable} = {text(low)}"
            if low == high
            else f"in [{text(low)}, {text(high)}]"
        )


@dataclass(frozen=True, eq=False)
class Elevation:
    """h = t^at_0 (1 − t)^at_1 core has no negative Bernstein coefficient at `degree`.

    The core's coefficients are shown nonnegative range by range. One degree lower, that with
    `negative_index` is negative, unless h itself has this degree.
    """

    step: str
    degree: int
    at_0: int
    at_1: int
    core: Polynomial
    ranges: tuple[tuple[int, int], ...]
    negative_index: int | None

    @classmethod
    def parse(cls, block: Field, degree: int) -> Elevation:
        at_0, at_1, core, ranges, index = block.keys(
            "at_0", "at_1", "core", "ranges", "negative_index"
        )
        a, b, q, pairs = at_0.whole(), at_1.whole(), Polynomial.parse(core), []
        for pair in map(Field.items, ranges.items()):
            ranges.require(len(pair) == 2, "a range is a pair")
            pairs.append((pair[0].whole(), pair[1].whole()))
        if index.value is None:
            return cls(block.step, degree, a, b, q, tuple(pairs), None)
        is_own = bool(pairs) and pairs[-1][1] == q.degree == degree - a - b
        index.require(not is_own, "null is expected at the polynomial's own degree")
        return cls(block.step, degree, a, b, q, tuple(pairs), index.whole())

    @property
    def top(self) -> int:
        """The degree to which the core is elevated."""
        return self.degree - self.at_0 - self.at_1

    def check(self, h: Polynomial) -> None:
        """Check that the degree is the least, from h's own on, with no negative coefficient."""
        step, a, b, q, k = self.step, self.at_0, self.at_1, self.core, self.negative_index
        adds_up = a + b + q.degree == h.degree
        require(adds_up, step, "the degrees of the factors do not add up to h's")
        ends = Polynomial((0,) * a + tuple((-1) ** j * comb(b, j) for j in range(b + 1)))
        require(ends.times(q).equals(h), step, "t^at_0 · (1 - t)^at_1 · core is not h")
        is_high_enough = self.degree >= h.degree
        require(is_high_enough, "claim.degree", "the degree is below that of the polynomial")
        self._check_ranges()
        if self.degree == h.degree:
            return
        step += ".negative_index"
        if k is None:
            raise Rejected(step, NUMBER_EXPECTED)
        require(k <= self.top - 1, step, "the index is past the degree")
        negative = _coefficient(_weights(q, self.top - 1), k) < 0
        require(negative, step, "the coefficient one degree lower is not negative")

    def _check_ranges(self) -> None:
        step, q, following = f"{self.step}.ranges", self.core, 0
        for low, high in self.ranges:
            require(following == low <= high, step, "the ranges do not follow one another from 0")
            following = high + 1
        require(following == self.top + 1, step, "the ranges do not end at the last index")
        bits = self.top.bit_length()
        afford(2 * len(self.ranges) * (q.degree + 1) ** 2, q.bits + q.degree * bits, bits)
        for place, multiples in enumerate(range_multiples(q, self.top, self.ranges), 1):
            shown = min(multiples) >= 0
            require(shown, step, f"the coefficients are not shown nonnegative on range {place}")


def range_multiples(
    q: Polynomial, top: int, ranges: Iterable[tuple[int, int]]
) -> Iterator[list[int]]:
    """Yield for each range of q's coefficients at degree `top` numbers that bound their signs.

    Entry i of n + 1 is C(n, i) · top! / (top − deg q)! · q's denominator times a number bᵢ, and
    each coefficient in the range is a convex combination of the bᵢ.
    """
    weights = _weights(q, top)
    for low, high in ranges:
        width = high - low
        values = [_coefficient(weights, low + x) for x in range(min(q.degree, width) + 1)]
        # Newton's forward differences give the polynomial whose coefficients at degree `width`
        # are the values on the range; elevation keeps its own coefficients nonnegative.
        power, binomial = [], 1
        for j in range(len(values)):
            power.append(values[0] * binomial)
            values = [after - before for before, after in pairwise(values)]
            binomial = binomial * (width - j) // (j + 1)
        yield power_to_bernstein(power)


def _weights(q: Polynomial, top: int) -> list[int]:
    """Return qⱼ / (top (top − 1) ⋯ (top − j + 1)) for each j, times one positive number."""
    weights, product = [], 1
    for j in range(q.degree, -1, -1):
        weights.append(q.numerators[j] * product)
        product *= top - j + 1
    return weights[::-1]


def _coefficient(weights: list[int], k: int) -> int:
    """Return Σ weights[j] k (k − 1) ⋯ (k − j + 1), which has the sign of coefficient k."""
    total = 0
    for j in range(len(weights) - 1, -1, -1):
        total = total * (k - j) + weights[j]
    return total
