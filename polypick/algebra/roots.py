"""The real roots in (0, 1) of a rational polynomial, by Descartes' rule and subdivision."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from operator import ne
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from polypick import progress
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_fmpq, to_fraction

_ONE_PLUS_T = fmpz_poly([1, 1])
_REPORTED_DEGREE = 200


class Piece(NamedTuple):
    """A polynomial on [start, start + width] / 2^depth, stretched to [0, 1]."""

    local: fmpz_poly
    start: int
    width: int
    depth: int
    changes: int
    """The number of sign changes in the Bernstein coefficients, a bound on the roots inside."""

    @classmethod
    def of(cls, local: fmpz_poly, start: int = 0, width: int = 1, depth: int = 0) -> Piece:
        """Return the piece, with its sign changes counted."""
        scaled = fmpz_poly(local.coeffs()[::-1])(_ONE_PLUS_T).coeffs()
        signs = [c > 0 for c in scaled if c]
        return cls(local, start, width, depth, sum(map(ne, signs, signs[1:])))

    def part(self, cell: int, cells: int, bits: int) -> Piece:
        """Return the part that starts at one of 2^bits equal cells and covers `cells` of them."""
        n = self.local.degree()
        shrunk = fmpz_poly([c << (bits * (n - j)) for j, c in enumerate(self.local.coeffs())])
        local = shrunk if (cell, cells) == (0, 1) else shrunk(fmpz_poly([cell, cells]))
        start = (self.start << bits) + cell * self.width
        return Piece.of(local, start, cells * self.width, self.depth + bits)

    @property
    def low(self) -> Fraction:
        return Fraction(self.start, 1 << self.depth)

    @property
    def high(self) -> Fraction:
        return Fraction(self.start + self.width, 1 << self.depth)


def subdivision(squarefree: fmpz_poly) -> Iterator[Piece | Fraction]:
    """Yield, in order, pieces with no or one sign change, and the roots met exactly at a cut.

    The stretches of [0, 1] that the pieces leave out hold no other root.
    """
    pending: list[tuple[Piece, int] | Fraction] = [(Piece.of(squarefree), 2)]
    while pending:
        task = pending.pop()
        if isinstance(task, Fraction):
            yield task
            continue
        piece, bits = task
        if squarefree.degree() > _REPORTED_DEGREE:
            progress.report(int(100 * piece.low), 100, "the search for roots")
        if piece.changes <= 1:
            yield piece
            continue
        if bits >= 2 and (cluster := _zoom(piece, bits)):
            pending.append((cluster, 2 * bits))
            continue
        if bits > 4:
            pending.append((piece, bits // 2))
            continue
        left = piece.part(0, 1, 1)
        # Sign changes are subadditive, so a half that keeps them all leaves the other with none.
        if left.changes == piece.changes:
            pending.append((left, bits + 1))
            continue
        right = Piece.of(left.local(_ONE_PLUS_T), left.start + left.width, left.width, left.depth)
        pending.append((right, bits + 1 if right.changes == piece.changes else 0))
        if right.local[0] == 0:
            pending.append(right.low)
        pending.append((left, 0))


def _zoom(piece: Piece, bits: int) -> Piece | None:
    """Return a part 2^bits times narrower that keeps every sign change, if Newton's step finds one.

    Halving alone would take a step for each bit that two close roots share.
    """
    flat = piece.local
    for _ in range(piece.changes - 1):
        flat = flat.derivative()
    half = fmpq(1, 2)
    slope = flat.derivative()(half)
    if not slope:
        return None
    cells = 2 << bits
    nearest = int(((half - flat(half) / slope) * cells + half).floor())
    part = piece.part(min(max(nearest - 1, 0), cells - 2), 2, bits + 1)
    return part if part.changes == piece.changes else None


def rational_polynomial_roots(polynomial: fmpq_poly) -> list[AlgebraicNumber]:
    """Return the distinct roots in (0, 1), in order, in closed intervals that do not touch.

    No interval touches 0 or 1 either. The polynomial must not be zero.
    """
    whole = polynomial.numer()
    squarefree = whole // whole.gcd(whole.derivative())
    intervals = [
        (found, found) if isinstance(found, Fraction) else (found.low, found.high)
        for found in subdivision(squarefree)
        if isinstance(found, Fraction) or found.changes
    ]
    if not intervals:
        return []
    # Without the roots met exactly, no open interval has a root at an end.
    for point in [Fraction(0), Fraction(1), *(low for low, high in intervals if low == high)]:
        if squarefree(to_fmpq(point)) == 0:
            squarefree //= fmpz_poly([-point.numerator, point.denominator])
    rest = Bernstein.from_flint(fmpq_poly(squarefree))
    return [
        rational_root(low) if low == high else _inside(AlgebraicNumber(rest, low, high))
        for low, high in intervals
    ]


def rational_root(point: Fraction) -> AlgebraicNumber:
    """Return a rational number as an `AlgebraicNumber`."""
    return AlgebraicNumber.of(point)


def _inside(root: AlgebraicNumber) -> AlgebraicNumber:
    narrow, shrink = root, 16
    while narrow.low == root.low or narrow.high == root.high:
        narrow, shrink = narrow.refine((root.high - root.low) / shrink), shrink**2
    return narrow


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the rational of least denominator in the open interval (low, high), for low ≥ 0.

    >>> simplest_between(Fraction(3, 10), Fraction(1, 2))
    Fraction(1, 3)
    """
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while True:
        whole = a // b
        if (whole + 1) * d < c:
            return to_fraction(fmpq((whole + 1) * p + previous_p, (whole + 1) * q + previous_q))
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
