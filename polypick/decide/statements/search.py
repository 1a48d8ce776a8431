"""The search for a proof or a counterexample, case by case."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from polypick.certificates.check.statements.cones import Ray
from polypick.certificates.check.statements.functionals import NotLinear
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.proof import Subject, cases
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.statements import atoms, linear
from polypick.decide.statements.boxes import Tree
from polypick.decide.statements.climbing import Climber
from polypick.decide.statements.documents import Block, linear_block
from polypick.decide.statements.linear import Met, Search, Stuck
from polypick.errors import InputError

OUT_OF_TIME = "the search ran out of time; allow more with --seconds (seconds= in Python)"
_FEW_BOXES, _FEW_STARTS, _STARTS = 24, 6, 40


def settled(
    subject: Subject,
    statement: Term,
    clock: Clock,
    rays: Iterable[Ray] = (),
    most_bits: int = linear.MOST_BITS,
    starts: int = _STARTS,
) -> Met | list[Block]:
    """Return a counterexample, or the proof of each case. Raise `Stuck` if neither is found."""
    failures, proofs, left = subject.failures(statement), [], []
    for done, case in enumerate(failures):
        try:
            share = clock.share(1 / min(2, len(failures) - done))
            found = _case(subject, case, share, rays, most_bits, starts)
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
    subject: Subject,
    case: Sequence[Constraint],
    clock: Clock,
    rays: Iterable[Ray],
    most_bits: int,
    starts: int,
) -> Met | Block:
    with suppress(NotLinear):
        found = linear.decide(subject, case, clock, rays, most_bits)
        return found if isinstance(found, Met) else linear_block(found)
    clock, climber = clock.finite(), Climber(subject, case)
    tree = Tree(climber)
    # Cheap attempts come first. A short tree is also the proof that is easiest to read.
    attempts: list[Callable[[], Met | Block | None]] = [
        lambda: tree.grown(clock.share(1 / 4), _FEW_BOXES),
        lambda: atoms.decide(subject, case, clock.share(3 / 4)),
        lambda: climber.climbed(clock.share(1 / 4), min(starts, _FEW_STARTS)),
        lambda: tree.grown(clock.share(3 / 4 if starts else 1)),
        lambda: climber.climbed(clock, starts),
    ]
    reason = "no proof was found"
    for attempt in attempts:
        try:
            if answer := attempt():
                return answer
        except OutOfTime:
            reason = OUT_OF_TIME
        except Stuck as stuck:
            reason = stuck.reason
    raise Stuck(reason, climber.closest)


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
