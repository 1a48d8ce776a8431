"""A rational proof that h ≥ 0 on [0, 1]: a square times a part with nonnegative coefficients."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from flint import fmpq_poly, fmpz_poly

from polypick.algebra.numbers import to_fmpq
from polypick.algebra.roots import Piece, subdivision

_START, _END = Fraction(0), Fraction(1)


def square_rest_and_cuts(h: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly, list[Fraction]]:
    """Return s, r and cuts, with h = s²r and no negative Bernstein coefficient of r between cuts.

    The polynomial h must be nonnegative on [0, 1].

    >>> square_rest_and_cuts(fmpq_poly([1, -6, 9]) * 10**300 + 1)[2]
    [Fraction(1, 3)]
    """
    square = fmpq_poly([1])
    if _has_one_sign(h, _START, _END):
        return square, h, []
    for factor, multiplicity in h.numer().factor_squarefree()[1]:
        square *= factor ** (multiplicity // 2)
    rest = h // square**2
    return square, rest, _simplified(rest, _cuts(rest, _START, _END))


def _stretched(p: fmpq_poly, low: Fraction, high: Fraction) -> fmpz_poly:
    return p(fmpq_poly([to_fmpq(low), to_fmpq(high - low)])).numer()


def _has_one_sign(p: fmpq_poly, low: Fraction, high: Fraction) -> bool:
    return Piece.of(_stretched(p, low, high)).changes == 0


def _cuts(p: fmpq_poly, low: Fraction, high: Fraction) -> list[Fraction]:
    """Return cuts inside (low, high), where p has no root, that leave no sign change."""
    ends = set()
    for piece in subdivision(_stretched(p, low, high)):
        assert isinstance(piece, Piece) and piece.changes == 0
        ends |= {low + (high - low) * piece.low, low + (high - low) * piece.high}
    if ends == {low, high}:
        return []
    cuts = []
    # Two stretches that the subdivision skipped may have sign changes once they are joined.
    for left, right in pairwise(sorted({low, high} | ends)):
        cuts += [*_cuts(p, left, right), right]
    return cuts[:-1]


def _simplified(p: fmpq_poly, cuts: list[Fraction]) -> list[Fraction]:
    """Return fewer and shorter cuts, which are quicker to check and fit on a page."""
    short = [_START]
    for cut, following in pairwise([*_needed(p, cuts), _END]):
        short.append(_shortened(p, short[-1], cut, following))
    return _needed(p, short[1:])


def _needed(p: fmpq_poly, cuts: list[Fraction]) -> list[Fraction]:
    kept = [_START]
    for cut, following in pairwise([*cuts, _END]):
        if not _has_one_sign(p, kept[-1], following):
            kept.append(cut)
    return kept[1:]


def _shortened(p: fmpq_poly, low: Fraction, cut: Fraction, high: Fraction) -> Fraction:
    bound = 2
    while (near := cut.limit_denominator(bound)) != cut:
        if low < near < high and _has_one_sign(p, low, near) and _has_one_sign(p, near, high):
            return near
        bound **= 2
    return cut
