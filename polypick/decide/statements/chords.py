"""Branch and bound on the one functional in which a case is not linear."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from polypick.algebra.numbers import to_fmpq
from polypick.certificates.check.statements.chords import Chords
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import fraction
from polypick.certificates.check.statements.proof import Subject
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements import linear
from polypick.decide.statements.documents import Block, linear_block
from polypick.decide.statements.linear import Met, Stuck
from polypick.decide.statements.oracle import rounded

_NARROWEST = fmpq(1, 2**60)


def decide(subject: Subject, case: Sequence[Constraint], clock: Clock) -> Met | Block:
    """Return a member that meets the case, or a proof that none does."""
    chords, ends, outside = Chords(case), [], []
    for sign in -1, 1:
        end = fmpq(sign)
        while isinstance(found := linear.decide(subject, chords.beyond(end, sign), clock), Met):
            end *= 2
        ends.append(end)
        outside.append(linear_block(found))
    left, pieces = [(ends[0], ends[1])], {}
    while left:
        clock.check()
        a, b = left.pop()
        found = linear.decide(subject, chords.between(a, b), clock)
        if not isinstance(found, Met):
            pieces[a] = linear_block(found)
            continue
        if all(subject.sign(x.term, *found) >= x.strict for x in case):
            return found
        if b - a < _NARROWEST:
            raise Stuck("the statement seems sharp, and no exact proof was found", found)
        x = subject.setting.values(found.member)[chords.name]
        if subject.model != "submodel":
            x = to_fmpq(fraction(rounded(x, 128)).limit_denominator(int((8 / (b - a)).ceil())))
        cut = x if isinstance(x, fmpq) and a < x < b else (a + b) / 2
        # Wide pieces come first, so that a sharp place cannot hide a counterexample elsewhere.
        left[:0] = [(a, cut), (cut, b)]
    starts = sorted(pieces)
    proofs = [outside[0], *(pieces[a] for a in starts), outside[1]]
    return {"route": "chords", "points": list(map(str, [*starts, ends[1]])), "pieces": proofs}
