"""Rational points at which to look: near a constant, inside a cell, and around a zero."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from math import floor, inf
from random import Random
from time import thread_time

from flint import arb, fmpq

from polypick import limits
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_fraction
from polypick.algebra.roots import simplest_between
from polypick.certificates.check.closed_form.balls import rational, sign_of, value, working
from polypick.certificates.check.closed_form.functions import HALF, Unproved
from polypick.certificates.check.closed_form.signs import Domain
from polypick.certificates.check.terms import Term

Point = Mapping[str, Fraction]
_MOST_BITS = 2**14
_LONGEST = 2**17


class OutOfTime(Exception):
    """The time for a search is spent."""


class Clock:
    """This thread's CPU time, up to a budget."""

    def __init__(self, seconds: float) -> None:
        self._end = thread_time() + seconds

    @property
    def left(self) -> float:
        return self._end - thread_time()

    def check(self) -> None:
        if self.left < 0:
            raise OutOfTime

    def share(self, part: float) -> Clock:
        """Return a clock with a part of the time that is left."""
        return Clock(part * self.left)

    def finite(self) -> Clock:
        """Return a clock for a search that may not end by itself."""
        return self if self.left < inf else Clock(limits.SEARCH_SECONDS)


def length(*numbers: Fraction) -> int:
    """Return a precision that tells these numbers from their simple neighbours."""
    return 128 + 4 * max(x.denominator.bit_length() for x in numbers)


def enclosed(x: fmpq | arb) -> Enclosure:
    """Return rational bounds, of a length that can be written down."""
    if isinstance(x, fmpq):
        return Enclosure(*[to_fraction(x)] * 2)
    tiny = arb((1, -_LONGEST))
    if not abs(x) * tiny < 1:
        raise Unproved("a number is too large to write down")
    middle, radius = x.mid(), x.rad()
    if 0 < abs(middle) < tiny:
        return Enclosure.from_arb(arb(0, radius + 2 * tiny))
    return Enclosure.from_arb(arb(middle, tiny) if 0 < radius < tiny else x)


def bounds(term: Term, bits: int = 256, point: Point | None = None) -> Enclosure:
    """Return rational bounds on a term's value."""
    with working(bits):
        return enclosed(value(term, **{name: rational(x) for name, x in (point or {}).items()}))


def sign_at(term: Term, point: Point) -> int:
    """Return the sign at a point, or 0 if balls cannot tell it."""
    bits = length(*point.values())
    for each in (bits, 8 * bits):
        with suppress(Unproved), working(each):
            return sign_of(value(term, **{name: rational(x) for name, x in point.items()}))
    return 0


def inner(low: Term, high: Term, point: Point | None = None, bits: int = 256) -> Enclosure:
    """Return rational ends that lie just inside an interval, or are its own."""
    while bits <= _MOST_BITS:
        with suppress(Unproved):
            a, b = bounds(low, bits, point), bounds(high, bits, point)
            if 2**32 * (a.width + b.width) < b.low - a.high:
                return Enclosure(a.high, b.low)
        bits *= 2
    raise Unproved("two ends are too close to tell apart")


def simple(low: Fraction, high: Fraction, share: Fraction = HALF) -> Fraction:
    """Return a simple rational about this share of the way from low to high."""
    centre, reach = low + share * (high - low), min(share, 1 - share) * (high - low) / 3
    whole = floor(centre - reach)
    return whole + simplest_between(centre - reach - whole, centre + reach - whole)


def samples(domain: Domain, shares: list[Fraction], count: int) -> Iterator[dict[str, Fraction]]:
    """Yield points of an open cell: its centre, then others at these shares of each range."""
    choose = Random(0).choice
    seen = []
    for i in range(count):
        point: dict[str, Fraction] = {}
        with suppress(Unproved):
            for name, low, high in domain:
                share = choose(shares) if i else HALF
                point[name] = _within(low, high, point, share)
            if point not in seen:
                seen.append(point)
                yield point


def _within(low: Term | None, high: Term | None, point: Point, share: Fraction) -> Fraction:
    if low is not None and high is not None:
        ends = inner(low, high, point)
        return simple(ends.low, ends.high, share)
    far = share / (1 - share)
    if low is not None:
        start = bounds(low, point=point).high
        return simple(start, start + 2 * far)
    if high is not None:
        stop = bounds(high, point=point).low
        return simple(stop - 2 * far, stop)
    return far - 1 / far
