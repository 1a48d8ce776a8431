"""The score equations of rational unit Fréchet rows, as polynomials.

In the Bernstein coefficients c of h, the log-likelihood is L + Σ m log g plus a constant, where L
is linear and each g is a factor of a row's quadratic in `models.density`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log10
from typing import Any, Self

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from polypick.algebra.numbers import to_fmpq
from polypick.models import density

Rows = Counter[tuple[Fraction, ...]]
RING = fmpq_mpoly_ctx.get(("c0", "c1"), "lex")
"""At degree 2, and along an edge, only the first variable occurs."""


@dataclass(frozen=True)
class LogLikelihood:
    """L, and the distinct irreducible g, each with its weight m."""

    linear: fmpq_mpoly
    factors: tuple[tuple[fmpq_mpoly, int], ...]

    @classmethod
    def of(cls, rows: Rows, h: Sequence[fmpq_mpoly]) -> Self:
        """Return that of the rows, where the coefficients of h are these affine functions."""
        linear, weights, factors = RING.constant(0), Counter[str](), {}
        for row, repeats in rows.items():
            exponent, g = row_terms(row, h)
            linear += repeats * exponent
            for factor, power in g.factor()[1]:
                factors[str(factor)] = factor
                weights[str(factor)] += repeats * power
        return cls(linear, tuple((factors[key], weights[key]) for key in factors))

    def score(self, variable: int) -> fmpq_mpoly:
        """Return a partial derivative, times the product of the g."""
        terms = [(self.linear.derivative(variable), RING.constant(1))]
        terms += [(m * g.derivative(variable), g) for g, m in self.factors]
        # Adding the fractions in pairs keeps most of the products short.
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            terms = [(p * s + q * r, q * s) for (p, q), (r, s) in pairs] + terms[len(terms) & ~1 :]
        return terms[0][0]


def row_terms(row: Sequence[Fraction], h: Sequence[fmpq_mpoly]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return the exponent and the factor g of the copula's density at one row."""
    x, y = (1 / to_fmpq(value) for value in row)
    s: Any = x + y
    parts: list[Any] = [
        sum(weight * c for weight, c in zip(weights, h, strict=True))
        for weights in density.directions(len(h) + 1, y / s, x / s)
    ]
    not_a, not_b, z = -parts[0], -parts[1], parts[2] / s
    return not_a * x + not_b * y, density.factors(not_a, not_b, z)[2]


def in_first(p: fmpq_mpoly) -> fmpq_poly:
    """Return a polynomial in which only the first variable occurs."""
    coefficients = [fmpq(0)] * (p.degrees()[0] + 1)
    for (i, _), c in p.to_dict().items():
        coefficients[i] = c
    return fmpq_poly(coefficients)


def estimated_digits(rows: Rows, degree: int) -> int:
    """Return about how many digits the polynomial of all the critical points has, in all."""
    bits = 0
    for row in rows:
        x, y = (1 / to_fmpq(value) for value in row)
        bits += 2 * degree * (y / (x + y)).height_bits() + (x + y).height_bits()
    n = len(rows)
    return ceil(bits * log10(2) * (2 * n if degree == 2 else 4 * n**3))
