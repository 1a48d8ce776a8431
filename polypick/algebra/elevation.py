"""The signs of Bernstein coefficients at a degree M far too high to elevate to.

For p = Σ aⱼtʲ the coefficient c(k, M) = Σ aⱼ C(k, j) / C(M, j) is a polynomial in k. The values
c(low, M), …, c(high, M) are in turn the coefficients at degree high − low of a polynomial of no
higher degree than p. If its own Bernstein coefficients are nonnegative, so are all those values.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from math import comb

from flint import arb, arb_poly, fmpq, fmpz

from polypick.algebra.algebraic import sign, to_arb
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, to_fraction
from polypick.precision import ball_bits


@dataclass(frozen=True)
class Cover:
    """Either the index of a negative coefficient, or ranges that show there is none.

    The ranges are inclusive and partition 0, …, M. On each, c(k, M) is a nonnegative combination
    of C(k − low, i)·C(high − k, n − i) for i = 0, …, n, where n = min(deg p, high − low).
    """

    negative_index: int | None
    ranges: tuple[tuple[int, int], ...] = ()


def coefficient(p: Bernstein, index: int, degree: int) -> Exact:
    """Return the exact Bernstein coefficient c(index, degree; p), without elevating p."""
    weights = accumulate(
        range(p.true_degree), lambda w, j: w * fmpq(index - j, degree - j), initial=fmpq(1)
    )
    return exact(sum(a * to_fraction(w) for a, w in zip(p.power, weights, strict=True)))


def without_end_zeros(p: Bernstein) -> tuple[Bernstein, int, int]:
    """Return q, a and b with p = tᵃ(1 − t)ᵇq and q(0)q(1) ≠ 0, for p ≠ 0.

    The coefficient c(k + a, M + a + b; p) has the sign of c(k, M; q).
    """
    nonzero = [k for k, c in enumerate(p.coefficients) if sign(c)]
    first, last = nonzero[0], nonzero[-1]
    if (first, last) == (0, p.degree):
        return p, 0, 0
    core = Bernstein(
        p.coefficients[k] * Fraction(comb(p.degree, k), comb(last - first, k - first))
        for k in range(first, last + 1)
    )
    return core, first, p.degree - last


class Elevation:
    """The coefficients of p at one degree, as balls made precise enough to show their signs."""

    def __init__(self, p: Bernstein, degree: int, spare_bits: int = 64) -> None:
        self.p, self.degree = p, degree
        self._values: dict[int, arb] = {}
        self._set_precision(spare_bits)

    def _set_precision(self, spare_bits: int) -> None:
        self.spare_bits = spare_bits
        # The power basis cancels about two bits a degree; a dip is 1/M deep and 1/M² curved.
        self.bits = spare_bits + 2 * self.p.true_degree + 3 * self.degree.bit_length()
        with ball_bits(self.bits):
            binomials = _binomials(self.degree, self.p.true_degree)
            self._differences = [
                to_arb(a) / b for a, b in zip(self.p.power, binomials, strict=True)
            ]
            factorials = accumulate(range(1, len(binomials)), lambda f, j: f * j, initial=arb(1))
            self._horner = [d / f for d, f in zip(self._differences, factorials, strict=True)][::-1]

    def value(self, index: int) -> arb:
        """Return c(index, M): exactly zero, or accurate enough to tell from its neighbours."""
        while index not in self._values:
            with ball_bits(self.bits):
                total = arb(0)
                for factor, term in enumerate(self._horner, index - self.p.true_degree):
                    total = total * factor + term
            if total.rel_accuracy_bits() > self.degree.bit_length() + 30:
                self._values[index] = total
            elif total.contains(0) and sign(coefficient(self.p, index, self.degree)) == 0:
                self._values[index] = arb(0)
            else:
                self._set_precision(self.spare_bits + self.bits)
        return self._values[index]

    def descend(self, index: int, low: int, high: int) -> int:
        """Return a local minimum of the coefficients in [low, high], downhill of `index`."""
        index, stride = min(max(index, low), high), 1
        while True:
            here = self.value(index)
            before, after = self.value(max(index - 1, low)), self.value(min(index + 1, high))
            if not (before < here or after < here):
                return index
            direction = 1 if after < here else -1
            with ball_bits(self.bits):
                bend = before + after - 2 * here
                if bend > 0 and low < index < high:
                    stride = _nearest(abs(after - before) / (2 * bend))
                else:
                    stride = max(2 * stride, (high - low) >> 8)
            room = high - index if direction > 0 else index - low
            stride, cut = max(1, min(stride, room)), 2
            while not self.value(index + direction * stride) < here:
                stride, cut = max(1, stride // cut), 2 * cut
            # Newton's step covers only a fixed share of the way to a flat minimum.
            while 2 * stride <= room and self._falls(index, direction * stride):
                stride *= 2
            index += direction * stride

    def _falls(self, index: int, step: int) -> bool:
        return bool(self.value(index + 2 * step) < self.value(index + step))

    def cover(self) -> Cover:
        """Return the index of a negative coefficient, or the ranges that rule one out."""
        pending, ranges = deque([(0, self.degree, 1)]), []
        while pending:
            low, high, shift = pending.popleft()
            for index in (low, high):
                if self.value(index) < 0:
                    return Cover(index)
            controls = self._inner_controls(low, high)
            doubtful = [i for i, c in controls.items() if not c >= 0]
            if not doubtful:
                ranges.append((low, high))
                continue
            worst = min(doubtful, key=lambda i: controls[i].mid())
            bottom = self.descend(low + (high - low) * worst // (len(controls) + 1), low, high)
            if self.value(bottom) < 0:
                return Cover(bottom)
            # Cutting at the bottom of a dip, or ever faster towards it, saves a halving for each
            # bit of its narrowness.
            step = (high - low) >> shift
            cut = {low: low + step, high: high - step - 1}.get(bottom, bottom)
            pending.append((low, cut, 2 * shift if bottom == low else 1))
            pending.append((cut + 1, high, 2 * shift if bottom == high else 1))
        return Cover(None, tuple(sorted(ranges)))

    def _inner_controls(self, low: int, high: int) -> dict[int, arb]:
        """Return the Bernstein coefficients that elevate to c(low), …, c(high), ends apart."""
        m = self.p.true_degree
        n = min(m, high - low)
        with ball_bits(self.bits):
            shifted = arb_poly(self._differences[::-1]) * arb_poly(_binomials(low, m))
            power = [shifted[m - j] * b for j, b in enumerate(_binomials(high - low, n))]
            scaled = arb_poly(power[::-1])(arb_poly([1, 1]))
            return {i: scaled[n - i] / b for i, b in enumerate(_binomials(n, n)) if 0 < i < n}


def _binomials(top: int, last: int) -> list[arb]:
    return list(accumulate(range(last), lambda b, j: b * (top - j) / (j + 1), initial=arb(1)))


def _nearest(x: arb) -> int:
    return int((x.mid().fmpq() + fmpq(1, 2)).floor())


def least_nonnegative_degree(p: Bernstein) -> tuple[int, int | None, Cover]:
    """Return the Lorentz degree r of p > 0 on [0, 1], a negative index at r − 1, and a cover at r.

    The index is None when r = deg p.
    """
    level, index = Elevation(p, p.true_degree), None
    while (cover := level.cover()).negative_index is not None:
        level, index = _outlast_dip(level, cover.negative_index)
    return level.degree, index, cover


def _outlast_dip(low: Elevation, index: int) -> tuple[Elevation, int]:
    """Return a higher degree at which one dip is gone, and a negative index one degree below.

    Following one dip costs a few coefficients a step, where a cover looks at all the dips.
    """
    high: Elevation | None = None
    growth, spare_bits = 2, low.spare_bits
    depths = [(low.degree, low.value(index).mid().fmpq() * low.degree)]
    ends = {True: depths[0]}  # The latest point, by whether its depth is negative.
    widths: list[int] = []
    while high is None or high.degree - low.degree > 1:
        if high is None:
            degree, growth = low.degree * growth, growth**2
        elif high.degree > 4 * low.degree:
            degree = int(fmpz(low.degree * high.degree).isqrt())
        else:
            widths.append(high.degree - low.degree)
            stalled = len(widths) > 3 and 2 * widths[-1] > widths[-4]
            guess = None if stalled else _secant(depths)
            if not stalled and (guess is None or not low.degree <= guess <= high.degree):
                # Whole indices make the depth ragged, so two close points can give any slope.
                guess = _secant([ends[True], ends[False]])
            if guess is None:
                guess = (low.degree + high.degree) // 2
            degree = min(max(guess, low.degree + 1), high.degree - 1)
        level = Elevation(low.p, degree, spare_bits)
        bottom = level.descend(round(Fraction(index * degree, low.degree)), 0, degree)
        depths.append((degree, level.value(bottom).mid().fmpq() * degree))
        ends[level.value(bottom) < 0] = depths[-1]
        if level.value(bottom) < 0:
            low, index, spare_bits = level, bottom, level.spare_bits
        else:
            high = level
    return high, index


def _secant(depths: list[tuple[int, fmpq]]) -> int | None:
    """Return where M times the depth of the dip, which is nearly linear in M, should reach zero."""
    depths.sort(key=lambda point: abs(point[1]))
    del depths[2:]
    (first, at_first), (second, at_second) = depths
    if at_first == at_second:
        return None
    return first + int((at_first * (second - first) / (at_first - at_second)).floor())


def degree_and_index(h: Bernstein) -> tuple[int, int | None]:
    """Return the Lorentz degree of an h that is known to have one, and its negative index."""
    p = h.reduce()
    if all(sign(c) >= 0 for c in p.coefficients):
        return p.degree, None
    core, at_0, at_1 = without_end_zeros(p)
    degree, index, _ = least_nonnegative_degree(core)
    assert index is not None
    return degree + at_0 + at_1, index + at_0


def is_nonnegative_at(p: Bernstein, degree: int) -> bool:
    """Return whether p, in the basis of its true degree, elevates to no negative coefficient."""
    if all(sign(c) >= 0 for c in p.coefficients):
        return True
    core, at_0, at_1 = without_end_zeros(p)
    return Elevation(core, degree - at_0 - at_1).cover().negative_index is None
