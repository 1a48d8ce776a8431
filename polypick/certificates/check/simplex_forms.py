"""The checker's own homogeneous polynomials in several variables, on Python's integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import comb, lcm, prod
from typing import Any

from polypick import limits
from polypick.certificates.check.fields import afford, items, keys, number, require, whole

# A monomial is one integer with a field for each exponent, so that a product is a sum.
Form = dict[int, int]
_FIELD = 16


def monomial(variable: int, power: int = 1) -> int:
    """Return a power of one variable."""
    return power << (_FIELD * variable)


def exponent(term: int, variable: int) -> int:
    """Return the power of a variable in a monomial."""
    return (term >> (_FIELD * variable)) % 2**_FIELD


def read_size(block: Any, step: str) -> tuple[int, int]:
    """Return the dimension and the degree of a polynomial."""
    stated = keys(block, step, "dim", "degree", "bernstein")
    dim, degree = whole(stated[0], f"{step}.dim"), whole(stated[1], f"{step}.degree")
    require(dim >= 2, f"{step}.dim", "at least 2 is expected")
    limits.require_simplex_size(dim, degree)
    return dim, degree


class Algebra:
    """Arithmetic in `dim` variables. The work of all steps together is limited."""

    def __init__(self, dim: int) -> None:
        self.dim = dim
        self.total: Form = {monomial(i): 1 for i in range(dim)}
        self._work = 0

    def read(self, block: Any, step: str) -> tuple[Form, int, int]:
        """Return a polynomial as a form, the form's positive denominator, and its degree."""
        dim, degree = read_size(block, step)
        require(dim == self.dim, f"{step}.dim", f"{self.dim} is expected")
        step += ".bernstein"
        values = [number(value, step) for value in items(block["bernstein"], step)]
        count = comb(degree + dim - 1, degree)
        require(len(values) == count, step, f"{count} coefficients are expected")
        common = 1
        for value in values:
            common = lcm(common, value.denominator)
            limits.require_within(
                "a denominator's length", common.bit_length() * 3 // 10, limits.CERTIFICATE_DIGITS
            )
        self._pay(count, common.bit_length(), common.bit_length())
        terms = [(0, degree, 1)]
        for i in range(dim):
            terms = [
                (term + monomial(i, a), left - a, ways * comb(left, a))
                for term, left, ways in terms
                for a in (range(left, -1, -1) if i < dim - 1 else [left])
            ]
        pairs = zip(terms, values, strict=True)
        return {term: int(c * common) * ways for (term, _, ways), c in pairs if c}, common, degree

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
