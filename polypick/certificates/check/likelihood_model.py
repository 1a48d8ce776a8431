"""A polynomial model as the checker of likelihood bounds sees it.

h = Σ cⱼhⱼ in a fixed basis, and w = (1, c). A face is a row f with f·w ≥ 0 on a piece of the model.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from flint import arb, arb_mat, arb_poly, fmpq_poly, fmpz_poly

from polypick.certificates.check.fields import require

T = fmpq_poly([0, 1])
Points = Sequence[tuple[arb, ...]]
"""The rows, as −log u and −log v."""


def basis(m: int, polytope: bool) -> list[fmpq_poly]:
    """Return the hⱼ: Bernstein polynomials of integral 1, or else Chebyshev's."""
    if polytope:
        return [(m + 1) * comb(m, j) * T**j * (1 - T) ** (m - j) for j in range(m + 1)]
    return [fmpq_poly(fmpz_poly.chebyshev_t(j))(2 * T - 1) for j in range(m + 1)]


class Model:
    """The faces of a model, and the matrices that take w to a, b and sz, by powers of t."""

    def __init__(self, degree: int, polytope: bool) -> None:
        self.size, exact = degree, basis(degree - 2, polytope)
        self.basis = [arb_poly(h.coeffs()) for h in exact]
        # a = 1 − ∫₀ᵗ wh, b = 1 − ∫ₜ¹ (1 − w)h and sz = t(1 − t)h.
        one = fmpq_poly([1])
        of_a = [one, *(-(T * h).integral() for h in exact)]
        of_b = [one, *(p - p(1) for p in (((1 - T) * h).integral() for h in exact))]
        of_z = [0 * one, *(T * (1 - T) * h for h in exact)]
        self.a, self.b, self.z = (
            arb_mat([[p[r] for r in range(degree + 1)] for p in row]) for row in (of_a, of_b, of_z)
        )
        units = [[arb(int(j == k)) for j in range(degree)] for k in range(degree)]
        slopes = [arb(p(0)) for p in of_b], [arb(p(1)) for p in of_a]
        self.faces = [units[0], *slopes, *units[1:] * polytope]

    def face_at(self, t: arb, step: str) -> list[arb]:
        """Return the face h(t) ≥ 0."""
        require(t >= 0 and t <= 1, step, "a point is outside [0, 1]")
        return [arb(0), *(h(t) for h in self.basis)]


def positive_definite(matrix: arb_mat) -> bool:
    """Return whether elimination in the symmetric part meets only certainly positive pivots."""
    rows = (matrix + matrix.transpose()).tolist()
    while rows:
        *above, pivot = rows.pop()
        if not pivot > 0:
            return False
        rows = [[x - row[-1] / pivot * y for x, y in zip(row, above, strict=False)] for row in rows]
    return True


def column(values: Sequence[arb]) -> arb_mat:
    """Return a matrix of one column."""
    return arb_mat(len(values), 1, list(values))


def balls(decimals: Sequence[str], step: str, count: int) -> list[arb]:
    """Return enclosures of exactly `count` decimals."""
    require(len(decimals) == count, step, f"{count} numbers are expected")
    return list(map(arb, decimals))
