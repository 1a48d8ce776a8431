"""The checker's own homogeneous polynomials in several variables, on Python's integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, lcm, prod

from polypick import limits
from polypick.certificates.check.fields import Field, afford, common_denominator

# A monomial is one integer with a field for each exponent, so that a product is a sum.
Form = dict[int, int]
_FIELD = 16


def monomial(variable: int, power: int = 1) -> int:
    """Return a power of one variable."""
    return power << (_FIELD * variable)


def exponent(term: int, variable: int) -> int:
    """Return the power of a variable in a monomial."""
    return (term >> (_FIELD * variable)) % 2**_FIELD


def parse_size(block: Field) -> tuple[int, int]:
    """Return the dimension and the degree of a polynomial."""
    stated = block.keys("dim", "degree", "bernstein")
    dim, degree = stated[0].whole(), stated[1].whole()
    stated[0].require(dim >= 2, "at least 2 is expected")
    limits.require_simplex_size(dim, degree)
    return dim, degree


@dataclass(frozen=True, eq=False)
class OnSimplex:
    """A polynomial on the simplex, by its Bernstein coefficients."""

    dim: int
    degree: int
    bernstein: tuple[Fraction, ...]

    @classmethod
    def parse(cls, block: Field, expected_dim: int | None = None) -> OnSimplex:
        dim, degree = parse_size(block)
        block.peek("dim").require(expected_dim in (None, dim), f"{expected_dim} is expected")
        listed, count = block.peek("bernstein"), comb(degree + dim - 1, degree)
        values = listed.numbers()
        listed.require(len(values) == count, f"{count} coefficients are expected")
        return cls(dim, degree, values)


class Algebra:
    """Arithmetic in `dim` variables. The work of all steps together is limited."""

    def __init__(self, dim: int) -> None:
        self.dim = dim
        self.total: Form = {monomial(i): 1 for i in range(dim)}
        self._work = 0

    def form(self, p: OnSimplex) -> tuple[Form, int]:
        """Return a polynomial as a form, and the form's positive denominator."""
        dim, degree, values = p.dim, p.degree, p.bernstein
        common = common_denominator(values, "a denominator's length")
        self._pay(len(values), common.bit_length(), common.bit_length())
        terms = [(0, degree, 1)]
        for i in range(dim):
            terms = [
                (term + monomial(i, a), left - a, ways * comb(left, a))
                for term, left, ways in terms
                for a in (range(left, -1, -1) if i < dim - 1 else [left])
            ]
        pairs = zip(terms, values, strict=True)
        return {term: int(c * common) * ways for (term, _, ways), c in pairs if c}, common

    def product(self, p: Form, q: Form) -> Form:
        """Return p · q."""
        self._pay(len(p) * len(q), _bits(p), _bits(q))
        result: Form = defaultdict(int)
        for left, a in p.items():
            for right, b in q.items():
                result[left + right] += a * b
        return _without_zeros(result)

    def quotient_rule(self, p: Form, power: int, i: int) -> Form:
        """Return q such that −∂_i (p / |x|^power) = q / |x|^(power + 1)."""
        slope = {term - monomial(i): -a * n for term, a in p.items() if (n := exponent(term, i))}
        result = self.product(slope, self.total)
        for term, a in p.items():
            result[term] = result.get(term, 0) + power * a
        return _without_zeros(result)

    def moved(self, p: Form, degree: int, i: int, j: int, share: Fraction) -> Form:
        """Return a positive multiple of p with (1 − share) x_i for x_i, x_j + share x_i for x_j."""
        part, unit = share.numerator, share.denominator
        self._pay(len(p) * (degree + 1), _bits(p), degree * (unit.bit_length() + 1))
        result: Form = defaultdict(int)
        step = monomial(i) - monomial(j)
        for term, a in p.items():
            own, other = exponent(term, i), exponent(term, j)
            a *= (unit - part) ** own * unit ** (degree - own)
            for m in range(other + 1):
                result[term + m * step] += a
                # The next term of (unit x_j + part x_i)^other; the division is exact.
                a = a * (other - m) * part // ((m + 1) * unit)
        return _without_zeros(result)

    def value(self, p: Form, degree: int, point: Sequence[Fraction]) -> Fraction:
        """Return the value at a point."""
        length = degree * sum(w.denominator.bit_length() for w in point)
        self._pay(len(p) * self.dim, length + _bits(p), length)
        common = lcm(*(w.denominator for w in point))
        tops = [int(w * common) for w in point]
        terms = (a * prod(x ** exponent(t, i) for i, x in enumerate(tops)) for t, a in p.items())
        return Fraction(sum(terms), common**degree)

    def _pay(self, products: int, long_bits: int, short_bits: int) -> None:
        self._work += (products + 10) * (1 + (long_bits // 30 + 1) * (short_bits // 30 + 1) // 200)
        afford(self._work, 0, 0)


def _bits(p: Form) -> int:
    return max(map(int.bit_length, p.values()), default=0)


def _without_zeros(p: Form) -> Form:
    return {term: a for term, a in p.items() if a}
