"""The complex solutions of the two score equations at degree 3, by resultants.

Cleared of denominators, the equations also hold wherever two of the curves g = 0 meet, and at no
other zero of a density, since each curve is smooth. Every g, and the score in the variable that is
eliminated, has a constant leading coefficient in it. So the roots of the resultant are exactly the
other coordinates of the common zeros, with their multiplicities.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import prod

from flint import fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from polypick import progress
from polypick.algebra.factors import irreducible_factors
from polypick.algebra.number_field import gcd_modulo
from polypick.algebra.resultants import resultant
from polypick.caching import cached_property
from polypick.fitting.exact.score import RING, LogLikelihood, in_first


@dataclass(frozen=True)
class Projection:
    """The solutions, seen along the second variable."""

    likelihood: LogLikelihood

    @property
    def curve(self) -> fmpq_mpoly | None:
        """The polynomial of the solutions that are not isolated, if there are any."""
        return None if self._equations[2].is_constant() else self._equations[2]

    @cached_property
    def factors(self) -> list[tuple[fmpz_poly, int]]:
        """Irreducible polynomials, among whose roots is each isolated solution's first variable."""
        P, Q, _ = self._equations
        known = None if self.curve else self._crossings
        return irreducible_factors(resultant(_rows(P), _rows(Q), known))

    def count(self) -> int | None:
        """Return the number of distinct solutions at which no g is 0; None for infinitely many."""
        if self.curve:
            return None
        return sum(
            f.degree() * (1 if power == 1 and self._crossings.gcd(f) == 1 else self._above(f))
            for f, power in self.factors
        )

    @cached_property
    def _equations(self) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        """Two equations without a common factor, and the one that they had."""
        L, P = self.likelihood.linear, self.likelihood.score(1)
        # The derivative along a line on which L is constant has a lower degree.
        Q = L.derivative(1) * self.likelihood.score(0) - L.derivative(0) * P
        common = P.gcd(Q)
        return P / common, Q / common, common

    @cached_property
    def _crossings(self) -> fmpz_poly:
        """The polynomial of the points where two curves meet.

        It divides the resultant: both equations lie in the ideal of the products of all g but one,
        whose colength at each point is the sum of the pairs' intersection numbers there.
        """
        pairs = combinations((g for g, _ in self.likelihood.factors), 2)
        parts = (in_first(f.resultant(g, "c1")).numer() for f, g in pairs)
        return prod((part // part.content() for part in parts), start=fmpz_poly([1]))

    def _above(self, irreducible: fmpz_poly) -> int:
        """Return the number of solutions above one root, by arithmetic in that root's field."""
        modulus = fmpq_poly(irreducible)

        def reduced(p: fmpq_mpoly) -> list[fmpq_poly]:
            rows = [fmpq_poly(row) % modulus for row in _rows(p)]
            while rows and rows[-1].is_zero():
                rows.pop()
            return rows

        def distinct(p: Sequence[fmpq_poly]) -> int:
            return len(p) - len(gcd_modulo(modulus, p, [j * c for j, c in enumerate(p)][1:]))

        progress.report(0, 1, "solutions that coincide")
        P, Q, _ = self._equations
        common = gcd_modulo(modulus, reduced(P), reduced(Q))
        curves = prod((g for g, _ in self.likelihood.factors), start=RING.constant(1))
        return distinct(common) - distinct(gcd_modulo(modulus, reduced(curves), common))


def _rows(p: fmpq_mpoly) -> list[fmpz_poly]:
    """Return the coefficients of the powers of the second variable, scaled to coprime integers."""
    whole = fmpq_poly(p.coeffs()).numer()
    rows = [[fmpz(0)] * (p.degrees()[0] + 1) for _ in range(p.degrees()[1] + 1)]
    for (i, j), c in zip(p.monoms(), (whole // whole.content()).coeffs(), strict=True):
        rows[j][i] = c
    return list(map(fmpz_poly, rows))
