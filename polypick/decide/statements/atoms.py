"""The proof of a concave bound over all Pickands functions, by laws with two atoms."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from flint import fmpq

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.numbers import to_fmpq
from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.atoms import Atoms
from polypick.certificates.check.statements.functionals import expanded
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import ZERO, fraction
from polypick.certificates.check.statements.proof import Subject
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.regions.clock import Clock as Watch
from polypick.decide.regions.implication import last_coordinate
from polypick.decide.statements import linear
from polypick.decide.statements.documents import Block, linear_block
from polypick.decide.statements.linear import Met
from polypick.decide.statements.oracle import rounded
from polypick.decide.statements.recognition import numbers_for
from polypick.errors import InputError, UndecidedError
from polypick.formulas.term_polynomials import algebraic_term

_MOST_CELLS = 50


def decide(subject: Subject, case: Sequence[Constraint], clock: Clock) -> Met | Block | None:
    """Return a proof, or two atoms that meet the case; None if this route gives neither."""
    try:
        return _decided(subject, case, Atoms(subject.setting, case), clock)
    except UndecidedError:
        raise OutOfTime from None
    except (Unproved, InputError):
        return None


def _decided(
    subject: Subject, case: Sequence[Constraint], atoms: Atoms, clock: Clock
) -> Met | Block | None:
    clock.check()
    watch = Watch(clock.left)
    if atoms.is_convex([], watch) and not any(atoms.failures([], watch)):
        return {"route": "atoms", "sides": []}
    ends = [_end(subject, atoms, way, clock) for way in (-1, 1)]
    if not atoms.is_convex(ends, watch):
        return None
    failures = [cell for _, cell in islice(atoms.failures(ends, watch), _MOST_CELLS)]
    for cell in sorted(
        failures, key=lambda x: (-len(x.point.rationals), len(str(x.point.rationals)))
    ):
        clock.check()
        with suppress(Unproved):
            met = _member(subject, case, cell)
            if all(subject.sign(x.term, *met) >= x.strict for x in case):
                return met
    sides: list[Block] = [{"end": str(end)} for end in ends]
    for side, way, end in zip(sides, (-1, 1), ends, strict=True):
        for key, rows in ("beyond", atoms.beyond(end, way)), ("wall", atoms.wall(end)):
            if failures or isinstance(found := linear.decide(subject, rows, clock), Met):
                return None
            side[key] = linear_block(found)
    return {"route": "atoms", "sides": sides}


def _end(subject: Subject, atoms: Atoms, way: int, clock: Clock) -> fmpq:
    """Return a rational that the form does not pass: its extreme if that is short."""
    search = linear.within(subject, atoms.linear, clock)
    if search is None:
        raise Unproved("no member meets the linear constraints")
    goal = subject.setting.row(Constraint(("*", Fraction(way), atoms.x)), {})
    top = fraction(rounded(next(x for x in search.climb(goal) if x.bits > 80).value, 100))
    near = top.limit_denominator(10**9)
    return way * to_fmpq(
        near if abs(near - top) * 2**75 < 1 else (top + Fraction(1, 10**5)).limit_denominator(10**6)
    )


def _member(subject: Subject, case: Sequence[Constraint], cell: Cell) -> Met:
    places: list[Term] = [
        algebraic_term(x) if isinstance(x, AlgebraicNumber) else x
        for x in map(last_coordinate, cell.point.path[-2:])
    ]
    known = numbers_for([*(x.term for x in case), *places])
    a, b = (expanded(x, known.radicals).get((), ZERO) for x in places)
    masses = ((2 * b - 1) / (b - a), a), ((1 - 2 * a) / (b - a), b)
    return Met(
        [(x, subject.setting.model.ray(w)) for x, w in masses if x != 0 and 0 < w < 1], known
    )
