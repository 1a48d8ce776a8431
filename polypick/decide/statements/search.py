"""The search for a proof or a counterexample, case by case."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from polypick.certificates.check.statements.cones import Ray
from polypick.certificates.check.statements.functionals import NotLinear
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.proof import Subject, cases
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.statements import chords, linear
from polypick.decide.statements.documents import Block, linear_block
from polypick.decide.statements.linear import Met, Search, Stuck
from polypick.errors import InputError

OUT_OF_TIME = "the search ran out of time; allow more with --seconds (seconds= in Python)"


def settled(
    subject: Subject,
    statement: Term,
    clock: Clock,
    rays: Iterable[Ray] = (),
    most_bits: int = linear.MOST_BITS,
) -> Met | list[Block]:
    """Return a counterexample, or the proof of each case. Raise `Stuck` if neither is found."""
    failures, proofs, left = subject.failures(statement), [], []
    for done, case in enumerate(failures):
        try:
            found = _case(
                subject, case, clock.share(1 / min(2, len(failures) - done)), rays, most_bits
            )
        except OutOfTime:
            left.append(Stuck(OUT_OF_TIME))
        except Stuck as stuck:
            left.append(stuck)
        else:
            if isinstance(found, Met):
                return found
            proofs.append(found)
    if left:
        raise left[0]
    return proofs


def _case(
    subject: Subject, case: Sequence[Constraint], clock: Clock, rays: Iterable[Ray], most_bits: int
) -> Met | Block:
    with suppress(NotLinear):
        found = linear.decide(subject, case, clock, rays, most_bits)
        return found if isinstance(found, Met) else linear_block(found)
    with suppress(NotLinear):
        return chords.decide(subject, case, clock)
    raise Stuck("the statement is not linear, nor a rational polynomial bound in one functional")


def hypotheses(subject: Subject, clock: Clock, terms: Sequence[Term] = ()) -> list[Search]:
    """Return a search for each case of the hypotheses that a member meets; refuse if none does."""
    try:
        found = [linear.within(subject, case, clock, terms) for case in cases(subject.given)]
    except NotLinear:
        raise InputError("the numbers in the hypotheses must be rational or algebraic") from None
    except OutOfTime:
        raise Stuck(OUT_OF_TIME) from None
    if not any(found):
        raise InputError(f"there is no {subject.members}, so any statement would hold")
    return [x for x in found if x]
