"""A real root of a rational polynomial, held in an interval that can be narrowed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx, fmpq, fmpq_poly

from polypick.algebra.conversions import to_fmpq, to_fraction
from polypick.algebra.root_arithmetic import value_on
from polypick.errors import InputError
from polypick.precision import ball_bits


@dataclass(frozen=True, eq=False)
class Root:
    """The only root in [low, high] of a polynomial, of which it is a simple root."""

    polynomial: fmpq_poly
    low: Fraction
    high: Fraction

    @classmethod
    def inside(cls, squarefree: fmpq_poly, enclose: Callable[[], arb]) -> Root:
        """Return the root that `enclose` gives at FLINT's precision."""
        bits = 64
        while True:
            with ball_bits(bits):
                ball = enclose()
                if not value_on(squarefree.derivative(), ball).contains(0):
                    return cls(squarefree, *ends(ball))
            bits *= 2

    def refine(self, width: Fraction) -> Root:
        """Return the root in an interval no wider than `width`."""
        low, high = _narrow(self.polynomial, to_fmpq(self.low), to_fmpq(self.high), to_fmpq(width))
        return Root(self.polynomial, to_fraction(low), to_fraction(high))

    def narrower(self) -> Root:
        """Return the root with about twice as many digits known."""
        width = self.high - self.low
        return self.refine(width * min(width, Fraction(1, 16))) if width else self

    def ball(self) -> arb:
        """Return a ball that holds the root, at FLINT's current precision."""
        narrow = self.refine(Fraction(1, 2**ctx.prec))
        return arb(to_fmpq(narrow.low)).union(arb(to_fmpq(narrow.high)))

    def simplify(self) -> Fraction | Root:
        """Return a `Fraction` if the root is rational, else it with its minimal polynomial."""
        _, factors = self.polynomial.numer().factor()
        low, high = to_fmpq(self.low), to_fmpq(self.high)
        minimal = next(f for f, _ in factors if f(low) * f(high) <= 0)
        if minimal.degree() == 1:
            return to_fraction(fmpq(-minimal[0], minimal[1]))
        return Root(fmpq_poly(minimal), self.low, self.high)

    def compare(self, other: Root) -> int:
        """Return the sign of the difference."""
        x, y = self, other
        low, high = to_fmpq(max(x.low, y.low)), to_fmpq(min(x.high, y.high))
        if low <= high:
            common = x.polynomial.gcd(y.polynomial)
            if common(low) * common(high) <= 0:
                return 0
        while x.low <= y.high and y.low <= x.high:
            x, y = x.narrower(), y.narrower()
        return 1 if x.low > y.high else -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Root) and self.compare(other) == 0

    def __hash__(self) -> int:
        x = self.simplify()
        return hash(x if isinstance(x, Fraction) else tuple(map(int, x.polynomial.coeffs())))

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's polynomials cannot be pickled.
        return _unpickled, (self.polynomial.coeffs(), self.low, self.high)


def _unpickled(power: list[fmpq], low: Fraction, high: Fraction) -> Root:
    return Root(fmpq_poly(power), low, high)


def ends(ball: arb) -> tuple[Fraction, Fraction]:
    """Return the two ends of a finite ball, with nothing rounded."""
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return to_fraction(middle - radius), to_fraction(middle + radius)


def _narrow(polynomial: fmpq_poly, low: fmpq, high: fmpq, width: fmpq) -> tuple[fmpq, fmpq]:
    """Return a narrower bracket of a sign change, by Abbott's quadratic interval refinement."""
    at_low, at_high = polynomial(low), polynomial(high)
    if low != high and at_low * at_high > 0:
        raise InputError("the polynomial must change sign between low and high")
    bits = 1
    while at_low and at_high and high - low > width:
        bits = min(bits, ((high - low) / width).ceil().bit_length())
        step = (high - low) / 2**bits
        cell = min((at_low / (at_low - at_high) * 2**bits).floor(), 2**bits - 1)
        for point in (low + cell * step, low + (cell + 1) * step):
            if low < point < high:
                value = polynomial(point)
                if (value > 0) == (at_low > 0):
                    low, at_low = point, value
                else:
                    high, at_high = point, value
        bits = 2 * bits if high - low <= step else max(1, bits // 2)
    if not at_low:
        return low, low
    return (low, high) if at_high else (high, high)
