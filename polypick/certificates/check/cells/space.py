"""Terms as ratios of polynomials in their algebraic constants, the parameters and t."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce

from flint import fmpq, fmpq_mpoly_ctx

from polypick import limits
from polypick.certificates.check.cells.decomposition import Cell, Decomposition, Factored, Watch
from polypick.certificates.check.cells.points import Point, Poly, level
from polypick.certificates.check.fields import afford
from polypick.certificates.check.terms import BOUND, RELATIONS, Term, variables, written
from polypick.errors import InputError

Ratio = tuple[Poly, Poly]
Test = Callable[[Cell], bool | None]
"""A condition on the cylinder above a cell; None if that depends on a later parameter."""


class Space:
    """The parameters of some terms, and the decomposition that their polynomials go into."""

    def __init__(
        self, names: Sequence[str], terms: Sequence[Term], tick: Watch | None = None
    ) -> None:
        surds = list(dict.fromkeys(x for term in terms for x in _surds(term)))
        limits.require_within("the number of irrational constants", len(surds), limits.REGION_SURDS)
        self.symbols: list[Term] = [*surds, *names, "t"]
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.symbols)), "lex")
        self._gens = dict(zip(self.symbols, self.ring.gens(), strict=True))
        self._one, self._tick = self.ring.constant(1), tick or Watch()
        self.origin = Point()
        for surd in surds:
            self.origin = self._adjoined(surd)
        self.decomposition = Decomposition(self.origin, len(names), self._tick)

    def ratio(self, term: Term, divisors: list[Poly]) -> Ratio:
        """Return a numerator and a denominator, and add all that is divided by to `divisors`."""
        if isinstance(term, Fraction):
            return self._one * fmpq(*term.as_integer_ratio()), self._one
        if term in self._gens:
            return self._gens[term], self._one
        if isinstance(term, str) or term[0] not in ("+", "-", "*", "/", "^"):
            raise InputError(f"{written(term):.40} is not a rational function of the parameters")
        op, *parts = term
        top, bottom = self.ratio(parts[0], divisors)
        if op == "-":
            return -top, bottom
        if op == "^":
            n = written_rational(parts[1])
            if n is None or n.denominator != 1:
                raise InputError(f"in {written(term):.40} the power must be fixed and whole")
            limits.require_within("the exponent", abs(n.numerator), limits.REGION_DEGREE)
            if n < 0:
                divisors.append(top)
                top, bottom = bottom, top
            return self._power(top, abs(n.numerator)), self._power(bottom, abs(n.numerator))
        for p, q in (self.ratio(x, divisors) for x in parts[1:]):
            if op == "+":
                top, bottom = self.times(top, q) + self.times(p, bottom), self.times(bottom, q)
            elif op == "*":
                top, bottom = self.times(top, p), self.times(bottom, q)
            else:
                divisors.append(p)
                top, bottom = self.times(top, q), self.times(bottom, p)
            if bottom.is_zero():
                raise InputError("division by zero; this divisor is exactly 0")
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return top, bottom

    def times(self, p: Poly, q: Poly) -> Poly:
        """Return a product, unless it is past a limit."""
        self._tick()
        degree = max(i + j for i, j in zip(p.degrees(), q.degrees(), strict=True))
        limits.require_within("the degree in one variable", int(degree), limits.DISCRIMINANT_DEGREE)
        bits = [max((c.height_bits() for c in x.coeffs()), default=0) for x in (p, q)]
        limits.require_within("the number of digits", sum(bits) // 4, limits.CERTIFICATE_DIGITS)
        afford(len(p) * len(q), *bits)
        limits.require_within("the number of terms", len(product := p * q), limits.REGION_TERMS)
        return product

    def _power(self, p: Poly, n: int) -> Poly:
        return reduce(self.times, [p] * n, self._one)

    def polynomial(self, term: Term) -> Poly:
        """Return a polynomial with the sign of a term that divides by constants only."""
        divisors: list[Poly] = []
        top, bottom = self.ratio(term, divisors)
        if not all(level(p) < self.origin.size and self.origin.sign(p) for p in divisors):
            raise InputError(f"{written(term):.40} is no polynomial; multiply out its divisor")
        return top * self.origin.sign(bottom)

    def condition(self, term: Term) -> Test:
        """Return the test of a condition, whose truth is from now on constant on each cell."""
        assert isinstance(term, tuple)
        op, *parts = term
        if op in RELATIONS:
            if "t" in variables(term):
                raise InputError("a condition must be on the parameters, and not on t")
            difference = self.polynomial(("+", parts[0], ("-", parts[1])))
            return relation(self.decomposition.add(difference), op)
        return joined([self.condition(x) for x in parts], op in ("or", "false"))

    def _adjoined(self, surd: Term) -> Point:
        assert isinstance(surd, tuple)
        x, op, *parts = self._gens[surd], *surd
        if op == "zero":
            self._gens[BOUND] = x
            equation = self.polynomial(parts[0])
            del self._gens[BOUND]
            sides = [x - self.polynomial(parts[1]), self.polynomial(parts[2]) - x]
        else:
            power = written_rational(parts[1]) or Fraction(0)
            limits.require_within("the index of a root", power.denominator, limits.ROOT_INDEX)
            whole = ("^", parts[0], Fraction(power.numerator))
            equation = self.polynomial(
                ("+", ("^", surd, Fraction(power.denominator)), ("-", whole))
            )
            sides = [x, self.polynomial(parts[0])]
        zeros = self.origin.zeros(self.origin.trimmed(equation))
        found = [z for z in zeros if all(z.sign(side) >= 0 for side in sides)]
        if len(found) != 1:
            raise InputError(f"{written(surd):.40} is not one real number")
        return found[0]


def relation(p: Factored, op: str) -> Test:
    """Return the test that p stands in this relation to 0."""
    return lambda cell: None if (sign := cell.sign(p)) is None else RELATIONS[op](sign, 0)


def joined(tests: Sequence[Test], by_or: bool) -> Test:
    """Return the test that any, or that all, of the tests hold."""

    def test(cell: Cell) -> bool | None:
        found: bool | None = not by_or
        for each in tests:
            if (value := each(cell)) is by_or:
                return by_or
            found = None if value is None else found
        return found

    return test


def written_rational(term: Term) -> Fraction | None:
    """Return the value of a rational that is written as a number, a negative or a quotient."""
    match term:
        case Fraction():
            return term
        case ("-", x) if (value := written_rational(x)) is not None:
            return -value
        case ("/", x, Fraction() as y) if y and (value := written_rational(x)) is not None:
            return value / y
    return None


def _surds(term: Term) -> Iterator[Term]:
    """Yield the roots among the constants, each after those inside it."""
    if isinstance(term, tuple):
        for part in term[1:]:
            yield from _surds(part)
        power = written_rational(term[2]) if term[0] == "^" and not variables(term) else None
        if term[0] == "zero" or (power is not None and power.denominator > 1):
            yield term
