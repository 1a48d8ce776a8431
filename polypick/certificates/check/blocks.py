"""The checks of the four proof blocks. Each returns only if its block proves what it should."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any

from polypick.certificates.check.fields import (
    afford,
    choice,
    items,
    keys,
    number,
    require,
    text,
    whole,
)
from polypick.certificates.check.polynomial import Polynomial, power_to_bernstein


def check_witness(block: Any, functions: dict[str, tuple[str, Polynomial]]) -> str:
    """Return the failure in words. `functions` gives each allowed condition's name and function."""
    step = "proof.witness"
    condition, t, value = keys(block, step, "condition", "t", "value")
    name, function = functions[choice(condition, f"{step}.condition", *functions)]
    t, value = number(t, f"{step}.t"), number(value, f"{step}.value")
    require(0 <= t <= 1, f"{step}.t", "the point is outside [0, 1]")
    require(function(t) == value, f"{step}.value", f"this is not the value of {name} at the point")
    if condition == "endpoint":
        fails, failure = t in (0, 1) and value != 1, "≠ 1"
    elif condition == "slope":
        fails, failure = (value < -1, "< -1") if t == 0 else (t == 1 and value > 1, "> 1")
    else:
        fails, failure = value < 0, "< 0"
    require(fails, f"{step}.condition", "the condition does not fail at the point")
    return f"{name}({text(t)}) = {text(value)} {failure}"


def check_nonnegative(block: Any, h: Polynomial) -> None:
    """Check that h ≥ 0 on [0, 1]."""
    step = "proof.nonnegative"
    square, rest, cuts = keys(block, step, "square", "rest", "cuts")
    square, rest = Polynomial.read(square, f"{step}.square"), Polynomial.read(rest, f"{step}.rest")
    require(square.times(square).times(rest).equals(h), step, "square² · rest is not h")
    step += ".cuts"
    ends = [Fraction(0), *(number(cut, step) for cut in items(cuts, step)), Fraction(1)]
    require(all(a < b for a, b in pairwise(ends)), step, "the cuts do not rise inside (0, 1)")
    bits = 2 * max(end.denominator.bit_length() for end in ends)
    afford(len(ends) * (rest.degree + 1) ** 2 // 2, rest.bits + rest.degree * bits, bits)
    for place, (low, high) in enumerate(pairwise(ends), 1):
        nonnegative = min(rest.bernstein_multiples(low, high)) >= 0
        require(nonnegative, step, f"a Bernstein coefficient is negative on interval {place}")


def check_zero(block: Any, h: Polynomial) -> str:
    """Return, in words, where in (0, 1) the nonzero polynomial h has a zero."""
    step = "proof.zero"
    factor, cofactor, low, high = keys(block, step, "factor", "cofactor", "low", "high")
    factor = Polynomial.read(factor, f"{step}.factor")
    cofactor = Polynomial.read(cofactor, f"{step}.cofactor")
    low, high = number(low, f"{step}.low"), number(high, f"{step}.high")
    require(not h.is_zero, step, "h is the zero polynomial")
    require(factor.times(cofactor).equals(h), step, "factor · cofactor is not h")
    require(0 < low <= high < 1, step, "0 < low ≤ high < 1 does not hold")
    values = factor(low), factor(high)
    require(min(values) <= 0 <= max(values), step, "the factor has one sign at low and high")
    return f"at t = {text(low)}" if low == high else f"in [{text(low)}, {text(high)}]"


def check_elevation(block: Any, h: Polynomial, degree: int) -> None:
    """Check that `degree` is the least, from h's own on, with no negative Bernstein coefficient."""
    step = "proof.elevation"
    a, b, q, ranges, index = keys(block, step, "at_0", "at_1", "core", "ranges", "negative_index")
    a, b = whole(a, f"{step}.at_0"), whole(b, f"{step}.at_1")
    q = Polynomial.read(q, f"{step}.core")
    require(a + b + q.degree == h.degree, step, "the degrees of the factors do not add up to h's")
    ends = Polynomial((0,) * a + tuple((-1) ** j * comb(b, j) for j in range(b + 1)))
    require(ends.times(q).equals(h), step, "t^at_0 · (1 - t)^at_1 · core is not h")
    require(degree >= h.degree, "claim.degree", "the degree is below that of the polynomial")
    top = degree - a - b
    _check_ranges(ranges, q, top, f"{step}.ranges")

    step += ".negative_index"
    if top == q.degree:
        require(index is None, step, "null is expected at the polynomial's own degree")
        return
    k = whole(index, step)
    require(k <= top - 1, step, "the index is past the degree")
    negative = _coefficient(_weights(q, top - 1), k) < 0
    require(negative, step, "the coefficient one degree lower is not negative")


def _check_ranges(ranges: Any, q: Polynomial, top: int, step: str) -> None:
    """Check that no Bernstein coefficient of q at degree `top` is negative."""
    pairs, following = [], 0
    for pair in items(ranges, step):
        require(len(items(pair, step)) == 2, step, "a range is a pair")
        low, high = whole(pair[0], step), whole(pair[1], step)
        require(following == low <= high, step, "the ranges do not follow one another from 0")
        pairs.append((low, high))
        following = high + 1
    require(following == top + 1, step, "the ranges do not end at the last index")
    bits = top.bit_length()
    afford(2 * len(pairs) * (q.degree + 1) ** 2, q.bits + q.degree * bits, bits)
    weights = _weights(q, top)
    for place, (low, high) in enumerate(pairs, 1):
        width = high - low
        values = [_coefficient(weights, low + x) for x in range(min(q.degree, width) + 1)]
        # Newton's forward differences give the polynomial whose coefficients at degree `width`
        # are the values on the range; elevation keeps its own coefficients nonnegative.
        power, binomial = [], 1
        for j in range(len(values)):
            power.append(values[0] * binomial)
            values = [after - before for before, after in pairwise(values)]
            binomial = binomial * (width - j) // (j + 1)
        nonnegative = min(power_to_bernstein(power)) >= 0
        require(nonnegative, step, f"the coefficients are not shown nonnegative on range {place}")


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
