"""The checker's own polynomial arithmetic, on Python integers."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, perm

from polypick import limits
from polypick.certificates.check.fields import Field, afford, common_denominator, text


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Σ numerators[j] tʲ / denominator, for a positive denominator. Only 0 ends in a zero."""

    numerators: tuple[int, ...]
    denominator: int = 1

    @classmethod
    def parse(cls, field: Field) -> Polynomial:
        """Return the polynomial that a list of coefficients of 1, t, t², … gives."""
        degree = len(field.items()) - 1
        field.require(degree >= 0, "the list of coefficients is empty")
        limits.require_within("the degree in a certificate", degree, limits.FORMULA_DEGREE)
        power = field.numbers()
        field.require(degree == 0 or power[-1] != 0, "the last coefficient is zero")
        common = common_denominator(power, "the length of a common denominator")
        return cls(tuple(a.numerator * (common // a.denominator) for a in power), common)

    @property
    def degree(self) -> int:
        """The degree, which is 0 for the zero polynomial."""
        return len(self.numerators) - 1

    @property
    def coefficients(self) -> list[Fraction]:
        """The coefficients of 1, t, t², …."""
        return [Fraction(a, self.denominator) for a in self.numerators]

    @property
    def is_zero(self) -> bool:
        return self.numerators == (0,)

    @property
    def bits(self) -> int:
        """The length of the longest integer held."""
        return max(a.bit_length() for a in (*self.numerators, self.denominator))

    def derivative(self, order: int = 1) -> Polynomial:
        numerators = tuple(perm(j, order) * a for j, a in enumerate(self.numerators))[order:]
        return Polynomial(numerators or (0,), self.denominator)

    def times(self, other: Polynomial) -> Polynomial:
        if self.is_zero or other.is_zero:
            return Polynomial((0,))
        afford((self.degree + 1) * (other.degree + 1), self.bits, other.bits)
        product = [0] * (self.degree + other.degree + 1)
        for i, a in enumerate(self.numerators):
            for j, b in enumerate(other.numerators):
                product[i + j] += a * b
        return Polynomial(tuple(product), self.denominator * other.denominator)

    def equals(self, other: Polynomial) -> bool:
        afford(self.degree + 1, self.bits, other.bits)
        return self.degree == other.degree and all(
            a * other.denominator == b * self.denominator
            for a, b in zip(self.numerators, other.numerators, strict=True)
        )

    def __call__(self, t: Fraction) -> Fraction:
        length = self.bits + self.degree * max(abs(t.numerator), t.denominator).bit_length()
        afford(4, length, length)
        total, scale = 0, 1
        for a in reversed(self.numerators):
            scale *= t.denominator
            total = total * t.numerator + a * scale
        return Fraction(total, scale * self.denominator)

    def rescaled(self, low: Fraction, high: Fraction) -> Polynomial:
        """Return p(low + (high − low)t), for low < high."""
        common = lcm(low.denominator, high.denominator)
        start, width, n = int(low * common), int((high - low) * common), self.degree
        length = max(abs(start), width, common).bit_length()
        afford((n + 1) ** 2, self.bits + n * length, length)
        scaled = [a * common ** (n - j) for j, a in enumerate(self.numerators)]
        power = tuple(a * width**j for j, a in enumerate(_shifted(scaled, start)))
        return Polynomial(power, self.denominator * common**n)

    def bernstein_multiples(self, low: Fraction, high: Fraction) -> list[int]:
        """Return positive multiples of the Bernstein coefficients on [low, high].

        They are the coefficients in x of (1 + x)ⁿ p((low + high·x) / (1 + x)).
        """
        common = lcm(low.denominator, high.denominator)
        start, width, n = int(low * common), int((high - low) * common), self.degree
        scaled = [a * common ** (n - j) for j, a in enumerate(self.numerators)]
        return power_to_bernstein([a * width**j for j, a in enumerate(_shifted(scaled, start))])

    def __str__(self) -> str:
        return self.written("t")

    def written(self, variable: str) -> str:
        terms = ""
        for j, a in enumerate(self.numerators):
            if a:
                size = text(Fraction(abs(a), self.denominator))
                power = variable if j == 1 else f"{variable}^{j}"
                term = size if j == 0 else power if size == "1" else f"{size}*{power}"
                terms += (" - " if a < 0 else " + ") + term
        return ("-" if terms.startswith(" -") else "") + (terms[3:] or "0")


def power_to_bernstein(power: list[int]) -> list[int]:
    """Return C(n, i) times Bernstein coefficient i of Σ power[j] tʲ, for n = len(power) − 1."""
    return _shifted(power[::-1], 1)[::-1]


def _shifted(power: list[int], by: int) -> list[int]:
    """Return the coefficients of p(t + by)."""
    shifted = list(power)
    for i in range(len(shifted) if by else 0):
        for j in range(len(shifted) - 2, i - 1, -1):
            shifted[j] += by * shifted[j + 1]
    return shifted
