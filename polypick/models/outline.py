"""What the proof of a closed form says of its shape: its pieces, and its limits at their ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.certificates.check.closed_form.functions import ONE, Unproved, minus
from polypick.certificates.check.closed_form.proof import Holds, Piece
from polypick.certificates.check.closed_form.signs import Domain
from polypick.certificates.check.terms import Term, subterms
from polypick.decide.closed_forms.sameness import without_infinities

_CHOICES = "min", "max", "abs", "piecewise"


class Limits(NamedTuple):
    """A, A′ and A″ at an end of a piece. A″ may be infinite, or None if it was not found."""

    t: Term
    value: Term
    slope: Term
    curvature: Term | float | None


class Arc(NamedTuple):
    """A between two breaks, as a term that makes no choice, and whether it starts at a kink."""

    A: Term
    start: Limits
    stop: Limits
    kinked: bool


def arcs_of(proof: Holds) -> tuple[Arc, ...]:
    """Return the arcs of a function without parameters, after checking its proof."""
    [(_, pieces)] = proof.leaves()
    ends = [(_limits(piece, 0), _limits(piece, 1)) for piece in pieces]
    kinked, has_choices = [False, *kinks_between(proof, (), pieces)], chooses(proof.A)
    terms = [
        piece.prover.term(piece.A) if has_choices else without_infinities(proof.A)
        for piece in pieces
    ]
    return tuple(Arc(A, *pair, kink) for A, pair, kink in zip(terms, ends, kinked, strict=True))


def chooses(A: Term) -> bool:
    """Return whether a term is written in pieces."""
    return any(isinstance(x, tuple) and x[0] in _CHOICES for x in subterms(A))


def kinks_between(proof: Holds, domain: Domain, pieces: list[Piece]) -> Iterator[bool]:
    """Yield whether A′ jumps at each break, on a cell of the parameters."""
    for left, right in pairwise(pieces):
        before, after, prover = left.slopes[1], right.slopes[0], proof.prover(domain)
        assert not isinstance(before, int)
        assert not isinstance(after, int)
        yield prover.sign(prover.build(minus(after, before)), strict=False) != 0


def sharp_bends(slope: Callable[[Floats], Floats]) -> Floats:
    """Return points about which A′ rises by 1/16 or more within 1/256."""
    t = np.linspace(0, 1, 257)
    cells = np.flatnonzero(np.diff(slopes := slope(t)) > 1 / 16)
    low, high, level = t[cells], t[cells + 1], (slopes[cells] + slopes[cells + 1]) / 2
    for _ in range(30 if cells.size else 0):
        middle = (low + high) / 2
        below = slope(middle) < level
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return high


def _limits(piece: Piece, end: int) -> Limits:
    prover, slope = piece.prover, piece.slopes[end]
    assert not isinstance(slope, int)
    curvature: Term | float | None = None
    with suppress(Unproved):
        limit = prover.limit(prover.derivative(piece.slope), end)
        curvature = float("inf") if limit.value is None else prover.term(limit.value)
    return Limits(piece.ends[end], piece.values[end], slope, curvature)


def mirrored_arcs(arcs: tuple[Arc, ...]) -> tuple[Arc, ...]:
    """Return the arcs of t ↦ A(1 − t)."""

    def turned(x: Limits) -> Limits:
        t = 1 - x.t if isinstance(x.t, Fraction) else minus(ONE, x.t)
        return x._replace(t=t, slope=("-", x.slope))

    kinked = [False, *(arc.kinked for arc in arcs[:0:-1])]
    return tuple(
        Arc(mirrored(arc.A), turned(arc.stop), turned(arc.start), kink)
        for arc, kink in zip(arcs[::-1], kinked, strict=True)
    )


def mirrored(term: Term) -> Term:
    """Return a term with t and 1 − t exchanged."""
    rest = minus(ONE, "t")
    if term in ("t", rest):
        return rest if term == "t" else "t"
    if isinstance(term, tuple) and term[0] != "zero":
        return term[0], *map(mirrored, term[1:])
    return term
