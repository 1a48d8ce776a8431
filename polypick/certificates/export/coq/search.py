"""Cuts and points for Coq's tests, for the kinds whose certificates hold none.

Nothing here is trusted: Coq checks what is found.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import prod

from flint import fmpq, fmpq_poly, fmpz_poly

from polypick import limits
from polypick.certificates.export.coq import script

ONE = fmpz_poly([1])
_Test = Callable[[Fraction, Fraction], bool]


def value(p: fmpz_poly, t: Fraction) -> Fraction:
    found = p(fmpq(t.numerator, t.denominator))
    return Fraction(int(found.p), int(found.q))


def listed(p: fmpz_poly) -> str:
    return script.integers(map(int, p.coeffs()))


def factors(p: fmpz_poly) -> list[fmpz_poly]:
    return [f for f, _ in p.factor()[1]]


def negative_point(p: fmpz_poly, avoid: fmpz_poly = ONE) -> Fraction | None:
    """Return a point of (0, 1) where p is negative and `avoid` is not zero, if there is one."""
    rest = _split(p)[1]
    for low, high, passes in _halved(lambda *ends: min(_multiples(rest, *ends)) >= 0):
        if not passes and value(p, middle := (low + high) / 2) < 0 and value(avoid, middle):
            return middle
    return None


def has_zero(p: fmpz_poly) -> bool:
    """Return whether p vanishes somewhere on [0, 1]."""
    return any(f(0) * f(1) <= 0 or negative_point(f * f(0)) for f in factors(p))


def cuts(polynomials: Sequence[fmpz_poly]) -> list[Fraction]:
    """Return cuts between which no polynomial's Bernstein coefficients change sign."""

    def passes(low: Fraction, high: Fraction) -> bool:
        rows = (_multiples(p, low, high) for p in polynomials)
        return all(min(row) >= 0 or max(row) <= 0 for row in rows)

    kept = [Fraction(0)]
    for low, high, _ in sorted(x for x in _halved(passes) if x[2])[1:]:
        if not passes(kept[-1], high):
            kept.append(low)
    return kept[1:]


def squares(p: fmpz_poly) -> str:
    """Return Coq's proof that p, which must be so, is nonnegative on [0, 1]."""
    root, rest = _split(p)
    return script.squares(map(int, root.coeffs()), map(int, rest.coeffs()), cuts([rest]))


def contact(X: fmpz_poly, Y: fmpz_poly) -> str | None:
    """Return Coq's proof that, near some point of [0, 1], Y > 0 and X/Y tends to 0, if so."""
    if Y.is_zero():
        return None
    if X.is_zero():
        t = negative_point(-Y)
        candidates = [] if t is None else [fmpz_poly([-t.numerator, t.denominator])]
    else:
        candidates = factors(X)
    for factor in candidates:
        k = 0
        while (Y % factor ** (k + 1)).is_zero() and (X % factor ** (k + 1)).is_zero():
            k += 1
        if not (X % factor ** (k + 1)).is_zero():
            continue
        for ends in _around_zeros(factor, Y // factor**k):
            for x, y in (ends, ends[::-1]):
                f = factor if value(factor, y) > 0 else -factor
                if value(f, y) > 0 < value(s := Y // f**k, y):
                    while min(_multiples(s - 1, *ends)) < 0:
                        s *= 2**16
                    parts = listed(f), str(k), listed(X // f ** (k + 1)), listed(s)
                    return f"Contact {' '.join(parts)} {script.rational(x)} {script.rational(y)}"
    return None


def _around_zeros(f: fmpz_poly, s: fmpz_poly) -> Iterator[tuple[Fraction, Fraction]]:
    """Yield intervals at the zeros of an irreducible f, on which the coprime s has one sign."""

    def passes(low: Fraction, high: Fraction) -> bool:
        def is_signed(p: fmpz_poly) -> bool:
            row = _multiples(p, low, high)
            return min(row) > 0 or max(row) < 0

        return is_signed(f) or (is_signed(s) and is_signed(f.derivative()))

    for low, high, passed in _halved(passes):
        if passed and value(f, low) * value(f, high) <= 0:
            yield low, high


def _split(p: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly]:
    """Return root and rest, which has simple zeros, with p a positive multiple of root² · rest."""
    if p.is_zero():
        return ONE, p
    root = prod((f ** (n // 2) for f, n in p.factor_squarefree()[1]), start=ONE)
    return root, p // (root * root * abs(p.content()))


def _halved(passes: _Test) -> Iterator[tuple[Fraction, Fraction, bool]]:
    """Yield [0, 1] with the test's result, and the halves of each interval that fails, by size."""
    waiting = deque([(Fraction(0), Fraction(1))])
    while waiting:
        low, high = waiting.popleft()
        bits = (high - low).denominator.bit_length() - 1
        limits.require_within("the number of halvings for Coq", bits, limits.COQ_HALVINGS)
        yield low, high, (passed := passes(low, high))
        if not passed:
            waiting += [(low, (low + high) / 2), ((low + high) / 2, high)]


def _multiples(p: fmpz_poly, low: Fraction, high: Fraction) -> list[int]:
    """Return positive multiples of p's Bernstein coefficients on an interval."""
    start, width = (fmpq(*x.as_integer_ratio()) for x in (low, high - low))
    power = fmpq_poly(p)(fmpq_poly([start, width])).numer().coeffs()
    row = fmpz_poly(power[::-1])(fmpz_poly([1, 1]))
    return [int(row[i]) for i in range(max(len(power), 1))]
