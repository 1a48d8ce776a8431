"""What the proof of a closed form says of its shape: its pieces, and its limits at their ends."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from polypick.certificates.check.closed_form.functions import ONE, Unproved, minus
from polypick.certificates.check.closed_form.proof import Holds, Piece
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
    chooses = any(isinstance(x, tuple) and x[0] in _CHOICES for x in subterms(proof.A))
    ends = [(_limits(piece, 0), _limits(piece, 1)) for piece in pieces]
    kinked = [False]
    for (_, left), (right, _) in pairwise(ends):
        prover = proof.prover(())
        jump = prover.build(minus(right.slope, left.slope))
        kinked.append(prover.sign(jump, strict=False) != 0)
    terms = [
        piece.prover.term(piece.A) if chooses else without_infinities(proof.A) for piece in pieces
    ]
    return tuple(Arc(A, *pair, kink) for A, pair, kink in zip(terms, ends, kinked, strict=True))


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
