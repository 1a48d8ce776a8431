"""The proof of a concave bound over all functions or the submodel, by laws with two atoms."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.atoms import Atoms, Pair, Side
from polypick.certificates.check.statements.functionals import expanded
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import ZERO, fraction
from polypick.certificates.check.statements.proof import Subject
from polypick.certificates.check.terms import Term, term_json
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.regions.clock import Clock as Watch
from polypick.decide.regions.implication import last_coordinate
from polypick.decide.statements import linear
from polypick.decide.statements.documents import Block, linear_block
from polypick.decide.statements.linear import Met
from polypick.decide.statements.oracle import rounded
from polypick.decide.statements.recognition import numbers_for
from polypick.decide.statements.values import as_algebraic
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
    sides = [_side(subject, atoms, way, clock) for way in (-1, 1)]
    if not atoms.is_convex(sides, watch):
        return None
    failures = list(islice(atoms.failures(sides, watch), _MOST_CELLS))
    for pair, cell in sorted(
        failures, key=lambda x: (-len(x[1].point.rationals), len(str(x[1].point.rationals)))
    ):
        clock.check()
        with suppress(Unproved):
            if _meets(subject, case, met := _member(subject, case, pair, cell)):
                return met
    blocks: list[Block] = [{"end": term_json(x.end), "open": x.is_open} for x in sides]
    for block, side in zip(blocks, sides, strict=True):
        for key, rows in ("beyond", atoms.beyond(side)), ("wall", atoms.wall(side)):
            if isinstance(found := linear.decide(subject, rows, clock), Met):
                return found if _meets(subject, case, found) else None
            block[key] = linear_block(found)
    return None if failures else {"route": "atoms", "sides": blocks}


def _meets(subject: Subject, case: Sequence[Constraint], met: Met) -> bool:
    return all(subject.sign(x.term, *met) >= x.strict for x in case)


def _side(subject: Subject, atoms: Atoms, way: int, clock: Clock) -> Side:
    """Return an end that the form does not pass: its extreme, if that is found exactly."""
    search = linear.within(subject, atoms.linear, clock)
    if search is None:
        raise Unproved("no member meets the linear constraints")
    goal = subject.setting.row(Constraint(("*", Fraction(way), atoms.x)), {})
    peak = next(x for x in search.climb(goal) if x.bits > 80)
    top = fraction(rounded(peak.value, 100))
    end: Fraction | AlgebraicNumber = way * (near := top.limit_denominator(10**9))
    if not peak.gap:
        end = as_algebraic(way * peak.value)
    elif abs(near - top) * 2**75 >= 1:
        return Side(way, way * (top + Fraction(1, 10**5)).limit_denominator(10**6))
    side = Side(way, _term(end), is_open=not atoms.curve.constraint.strict)
    if side.is_open and isinstance(linear.decide(subject, atoms.beyond(side), clock), Met):
        return side._replace(is_open=False)
    return side


def _term(x: Fraction | AlgebraicNumber) -> Term:
    return algebraic_term(x) if isinstance(x, AlgebraicNumber) else x


def _member(subject: Subject, case: Sequence[Constraint], pair: Pair, cell: Cell) -> Met:
    if pair.vertex is not None:
        return Met(pair.vertex, numbers_for([x.term for x in case]))
    places = [_term(last_coordinate(x)) for x in cell.point.path[-2:]]
    known = numbers_for([*(x.term for x in case), *places])
    a, b = (expanded(x, known.radicals).get((), ZERO) for x in places)
    masses = ((2 * b - 1) / (b - a), a), ((1 - 2 * a) / (b - a), b)
    return Met(
        [(x, subject.setting.model.ray(w)) for x, w in masses if x != 0 and 0 < w < 1], known
    )
