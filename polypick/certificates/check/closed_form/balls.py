"""Taylor series of a term in Arb's balls. A part that is rational stays exact."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

from flint import arb, arb_series, ctx, fmpq

from polypick.certificates.check.closed_form.functions import PRIMITIVES, Unproved, unfolded
from polypick.certificates.check.terms import BOUND, Term, holds, subterms
from polypick.precision import ball_bits

ORDER = 12
MOST_BITS = 2**17
_EXACT_BITS = 2**20

Value = Any  # an fmpq, or an arb_series of finite balls


@contextmanager
def working(bits: int) -> Iterator[None]:
    """Compute at this precision, with series that FLINT does not cut short."""
    with ball_bits(bits):
        before, ctx.cap = ctx.cap, 8 * ORDER
        try:
            yield
        finally:
            ctx.cap = before


def rational(x: Fraction) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def first(x: Value) -> fmpq | arb:
    """Return the value of a series."""
    return x if isinstance(x, fmpq) else x[0]


def sign_of(x: fmpq | arb) -> int:
    """Return the sign that all of a ball has. Only an exact rational counts as zero."""
    if not (isinstance(x, fmpq) or x > 0 or x < 0):
        raise Unproved("a ball holds numbers of both signs")
    return (x > 0) - (x < 0)


def value(term: Term, /, **at: fmpq | arb) -> fmpq | arb:
    """Return a term's value, or a ball around it."""
    known = {name: x if isinstance(x, fmpq) else arb_series([x], prec=1) for name, x in at.items()}
    return first(_Series(known, 1).of(term))


def taylor(term: Term, at: arb, length: int, variable: str = "t") -> list[arb]:
    """Return balls around the first Taylor coefficients at each point of a ball.

    It returns only if the term is analytic at all those points.
    """
    series = _Series({variable: arb_series([at, arb(1)][:length], prec=length)}, length)
    found = series.promoted(series.of(term))
    return [found[j] for j in range(length)]


def enclosure(
    term: Term, where: arb, derivative: int = 0, order: int = ORDER, variable: str = "t"
) -> arb:
    """Return a ball around a Taylor coefficient on a whole interval, by Taylor's theorem."""
    length, step = derivative + order + 1, arb(0, where.rad())
    wide, centre = (taylor(term, x, length, variable) for x in (where, where.mid()))
    total = wide[-1] * arb(length - 1).bin(derivative)
    for j in range(length - 2, derivative - 1, -1):
        scale = arb(j).bin(derivative)
        total = (centre[j] * scale + total * step).intersection(wide[j] * scale)
    return total


class _Series:
    def __init__(self, known: Mapping[str, Value], length: int) -> None:
        self._known, self._length = known, length
        self._done: dict[int, tuple[Term, Value]] = {}

    def promoted(self, x: Value) -> arb_series:
        return x if isinstance(x, arb_series) else arb_series([arb(x)], prec=self._length)

    def of(self, term: Term) -> Value:
        if isinstance(term, Fraction):
            return rational(term)
        if isinstance(term, str):
            if term not in self._known:
                raise Unproved(f"{term} has no value")
            return self._known[term]
        if id(term) not in self._done:
            found = self._applied(*term)
            # A product with an exact zero would hide a ball that is not a number.
            if isinstance(found, arb_series) and not all(map(arb.is_finite, found.coeffs())):
                raise Unproved(f"{term[0]} has no finite ball")
            self._done[id(term)] = term, found
        return self._done[id(term)][1]

    def _sign(self, term: Term) -> int:
        return sign_of(first(self.of(term)))

    def _applied(self, op: str, *parts: Any) -> Value:
        if op == "piecewise":
            for branch, condition in zip(parts[::2], parts[1::2], strict=True):
                if holds(condition, self._sign):
                    return self.of(branch)
            raise Unproved("no piece holds the point")
        if op in ("pi", "zero"):
            return self.promoted(_zero(parts, ctx.prec) if parts else arb.pi())
        if (plain := unfolded(op, parts[0])) is not None:
            return self.of(plain)
        x, *others = map(self.of, parts)
        if op == "+":
            return reduce(add, others, x)
        if op == "*":
            is_zero = any(isinstance(y, fmpq) and y == 0 for y in (x, *others))
            return fmpq(0) if is_zero else reduce(mul, others, x)
        if op == "-":
            return -x
        if op == "/":
            return x * self._power(others[0], fmpq(-1))
        if op == "^":
            return self._power(x, others[0])
        if op in ("abs", "min", "max"):
            return self._extreme([x, -x] if op == "abs" else [x, *others], -1 if op == "min" else 1)
        if op in ("exp", "log"):
            return getattr(self.promoted(x), op)()
        constants = [self.promoted(y) for y in others]
        if any(y.length() > 1 for y in constants):
            raise Unproved(f"only the first argument of {op} may vary")
        return PRIMITIVES[op].series(self.promoted(x), *(y[0] for y in constants))

    def _extreme(self, values: list[Value], way: int) -> Value:
        if self._length == 1 and not all(isinstance(x, fmpq) for x in values):
            return self.promoted(reduce(arb.max, (way * arb(first(x)) for x in values)) * way)
        best = max(values, key=lambda x: way * (x if isinstance(x, fmpq) else x[0].mid()))
        if any(way * sign_of(first(best - x)) < 0 for x in values if x is not best):
            raise Unproved("the extreme is not clear")
        return best

    def _power(self, x: Value, exponent: Value) -> Value:
        if isinstance(exponent, fmpq) and exponent.q == 1:
            n = int(exponent.p)
            if n < 0 and not sign_of(first(x)):
                raise Unproved("division by zero")
            if isinstance(x, fmpq) and x.height_bits() * abs(n) < _EXACT_BITS:
                return x**n
            # Arb's own power fails on a ball around 0.
            result, x = self.promoted(fmpq(1)), self.promoted(x) if n >= 0 else 1 / self.promoted(x)
            for bit in f"{abs(n):b}":
                result = result * result * x if bit == "1" else result * result
            return result
        if isinstance(x, fmpq) and x == 0 and first(exponent) > 0:
            return x
        if not first(x) > 0:
            raise Unproved("the base of a power may not be positive")
        return (self.promoted(x).log() * exponent).exp()


@lru_cache(maxsize=256)
def _zero(parts: tuple[Term, Fraction, Fraction], bits: int) -> arb:
    """Return the zero of F between low and high, once it is shown to have exactly one."""
    F, low, high = parts[0], rational(parts[1]), rational(parts[2])
    lengths = [rational(x).height_bits() for x in subterms(F) if isinstance(x, Fraction)]
    with working(bits + 64 + 2 * max(low.height_bits(), high.height_bits(), *lengths)):
        x = arb(low).union(arb(high))
        if sign_of(value(F, **{BOUND: low})) * sign_of(value(F, **{BOUND: high})) >= 0:
            raise Unproved("the function of a zero does not change its sign")
        # Newton's method on intervals, whose slope shows that F is monotone.
        while sign_of(slope := enclosure(F, x, 1, 3, BOUND)):
            step = taylor(F, x.mid(), 1, BOUND)[0] / slope
            x, before = x.intersection(x.mid() - step), x
            if not x.rad() < before.rad() * 0.9:
                break
    return x
