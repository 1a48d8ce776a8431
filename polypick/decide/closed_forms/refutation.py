"""The search, in balls, for a point or three points at which a closed form fails."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from flint import arb

from polypick.certificates.check.closed_form.balls import enclosure, rational, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.closed_form.proof import point_fault
from polypick.certificates.check.closed_form.signs import Step
from polypick.certificates.check.terms import Term, subterms, variables
from polypick.decide.closed_forms.points import Clock, OutOfTime, inner, length, sign_at, simple

_SIMPLEST = list(dict.fromkeys(Fraction(k, n) for n in (2, 3, 4, 5, 8, 10) for k in range(1, n)))
_STRETCHES = [Fraction(k, 20) for k in (0, 1, 3, 7, 13, 17, 19, 20)]
_NEGLIGIBLE = 1e-60
_HALVINGS = 500
_FINE_BITS = 320


def failing(A: Term, condition: str, *points: Fraction, extra: int = 0) -> Step | None:
    """Return the witness, if the condition is proved to fail at these points."""
    with suppress(Unproved):
        point_fault(A, condition, points, bits := extra + length(*points))
        return condition, bits, *points
    return None


def negative_at(A: Term, t: Fraction) -> Step | None:
    """Return the witness at a point where A″ is known to be negative."""
    return next(filter(None, (failing(A, "convexity", t, extra=4**k) for k in range(3, 9))), None)


def _among(A: Term, points: Iterable[Fraction], clock: Clock, extra: int = 0) -> Step | None:
    for t in points:
        clock.check()
        if found := failing(A, "convexity", t, extra=extra) or failing(A, "bound", t, extra=extra):
            return found
    return None


def _near_ends(exponents: Iterable[int]) -> list[Fraction]:
    return [abs(end - Fraction(1, 10**k)) for k in exponents for end in (0, 1)]


def at_a_glance(A: Term, clock: Clock) -> Step | None:
    """Return a witness at one of the simplest points, or near an end."""
    return _among(A, _SIMPLEST + _near_ends([2, 3, 4, 8]), clock)


def inside(A: Term, low: Term, high: Term, clock: Clock) -> Step | None:
    """Return a witness between two breaks, where A″ ≤ 0."""
    ends = inner(low, high)
    points = [simple(ends.low, ends.high, share) for share in _SIMPLEST[:3]]
    return next(filter(None, (_among(A, points, clock, 4**k) for k in range(3, 9))), None)


def thorough(A: Term, clock: Clock) -> Step | None:
    """Return a witness, looking wherever balls leave room for a fault that is not negligible.

    A convex A that leaves its bounds does so near an end too, so only convexity needs a search.
    """
    if found := _among(
        A, _near_ends([1, 6, 12, 20, 30, 45, 60, 100, 300, 1000]), clock, _FINE_BITS
    ):
        return found
    with suppress(OutOfTime):
        if found := _around_zeros(A, clock.share(1 / 2)):
            return found
    # The stretches take turns, so that one in which balls are poor does not hold up the others.
    heaps = deque([(-1.0, a, b)] for a, b in pairwise(_STRETCHES))
    while heaps:
        heap = heaps.popleft()
        _, a, b = heapq.heappop(heap)
        t, width = simple(a, b), b - a
        # The outer points reach past the interval, since a kink may be at its end.
        around = max(a - width / 2, t / 2), t, min(b + width / 2, (1 + t) / 2)
        found = _among(A, [t], clock, _FINE_BITS) or failing(A, "chord", *around, extra=_FINE_BITS)
        if found:
            return found
        for low, high in (a, t), (t, b):
            if (room := _room_for_a_fault(A, low, high)) > _NEGLIGIBLE:
                heapq.heappush(heap, (-room, low, high))
        heaps += [heap] * bool(heap)
    return None


def _around_zeros(A: Term, clock: Clock) -> Step | None:
    """Return a witness near a zero of a part of A, which is where narrow bumps and steps sit."""
    grid = sorted({*_SIMPLEST, *_near_ends([2, 60])})
    parts = [x for x in subterms(A) if isinstance(x, tuple) and x[0] in ("+", "sin", "cos")]
    for F in dict.fromkeys(x for x in parts[::-1] if variables(x)):
        clock.check()
        signs = [(t, sign) for t in grid if (sign := sign_at(F, {"t": t}))]
        for (a, start), (b, stop) in pairwise(signs):
            for _ in range(_HALVINGS * (start != stop)):
                clock.check()
                sign = start * sign_at(F, {"t": (t := simple(a, b))})
                # Seen from its very centre, a dip or a step looks convex.
                sides = [] if sign else [(a, simple(a, t), t), (t, simple(t, b), b)]
                for three in (a, t, b), *sides:
                    if found := failing(A, "chord", *three, extra=_FINE_BITS):
                        return found
                a, b = (sides[0][1], sides[1][1]) if sides else (t, b) if sign > 0 else (a, t)
    return None


def _room_for_a_fault(A: Term, low: Fraction, high: Fraction) -> float:
    """Return about how much the slope may fall on an interval; without a bound, its width."""
    with suppress(Unproved), working(_FINE_BITS + length(low, high)):
        least = enclosure(A, arb(rational(low)).union(arb(rational(high))), 2).lower()
        return min(float(-least * rational(high - low)), float(high - low))
    return float(high - low)
