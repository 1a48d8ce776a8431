"""Whether some member of a model meets linear constraints: a simple one, or steps that deny it.

A linear programme over a few rays gives a member and multipliers. The oracle adds the rays that
those multipliers undervalue, until the member meets the next constraint or the multipliers can be
made a step. Where the constraint can only just be met, they are recognised as algebraic numbers.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from polypick.algebra.numbers import to_fmpq
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.cones import Cone, Ray
from polypick.certificates.check.statements.linear import Constraint, Member, Row, Setting, Step
from polypick.certificates.check.statements.numbers import (
    ONE,
    ZERO,
    Irrational,
    Real,
    combined,
    fraction,
)
from polypick.certificates.check.statements.proof import Numbers, Subject
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements.oracle import Oracle, Proposal, mass, rounded
from polypick.decide.statements.programme import Programme
from polypick.decide.statements.recognition import extended, in_field, numbers_for

MOST_BITS = 2**14
_FIRST_GUESS_BITS = 64
_SIZES = [2, 3, 4, 5, 6, 8, 10, 20, *(10**k for k in (2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50))]


class Met(NamedTuple):
    """A member that meets the constraints, and the field of its numbers."""

    member: Member
    known: Numbers


class Impossible(NamedTuple):
    """Steps that show that no member meets the constraints, and the field of their numbers."""

    steps: list[Step]
    known: Numbers


class Stuck(Exception):
    """Neither was found. A member may show how near the search came."""

    def __init__(self, reason: str, closest: Met | None = None) -> None:
        self.reason, self.closest = reason, closest


class Peak(NamedTuple):
    """The goal's value at the present member, and multipliers that leave it about `gap` to gain."""

    value: Real
    gap: fmpq
    multipliers: list[Real]
    proposals: list[Proposal]

    @property
    def bits(self) -> int:
        """About how many leading bits of the greatest value are known."""
        return max(self.gap.q.bit_length() - self.gap.p.bit_length(), 0) if self.gap else 10**9


class _Contradiction(Exception):
    pass


class _Extend(Exception):
    def __init__(self, known: Numbers) -> None:
        self.known = known


def decide(
    subject: Subject,
    constraints: Sequence[Constraint],
    clock: Clock,
    rays: Iterable[Ray] = (),
    most_bits: int = MOST_BITS,
) -> Met | Impossible:
    """Return a member that meets linear constraints, or a proof that none does.

    The search starts from the `rays`. It raises `NotLinear`, `Stuck` or `OutOfTime`.
    """
    known, rays = numbers_for([x.term for x in constraints]), list(rays)
    while True:
        rows = subject.rows(constraints, known)
        search = Search(subject.setting, known, clock, rational_rays(rays), most_bits)
        try:
            return Met(search.simplest(search.meet(rows[2:]), rows[2:]), known)
        except _Contradiction:
            return Impossible(search.pruned(rows), known)
        except _Extend as more:
            known, rays = more.known, search.rays


def rational_rays(rays: Iterable[Ray]) -> list[Ray]:
    return [x for x in rays if not any(isinstance(c, Irrational) for c in _numbers(x))]


def _numbers(ray: Ray) -> Sequence[Real]:
    return ray.shape[1] if isinstance(ray.shape, tuple) else [ray.shape]


def within(
    subject: Subject,
    constraints: Sequence[Constraint],
    clock: Clock,
    terms: Sequence[Term] = (),
    rays: Sequence[Ray] = (),
) -> Search | None:
    """Return a search whose members meet the closure of linear constraints; None if none does.

    Its field holds the radicals of the further `terms` too.
    """
    known = numbers_for([*(x.term for x in constraints), *terms])
    while True:
        search = Search(subject.setting, known, clock, rays)
        try:
            search.meet(subject.rows(constraints, known)[2:])
        except _Contradiction:
            return None
        except _Extend as more:
            known = more.known
        else:
            return search


class Search:
    """A member that meets the rows so far, and the face of the cone that they leave."""

    def __init__(
        self,
        setting: Setting,
        known: Numbers,
        clock: Clock,
        rays: Iterable[Ray] = (),
        most_bits: int = MOST_BITS,
        cone: Cone | None = None,
    ) -> None:
        self.setting, self.known, self.clock, self.most_bits = setting, known, clock, most_bits
        self.oracle = Oracle(setting.model, cone or setting.cone)
        self.programme = Programme(setting.ends, [*self.oracle.cone.rays, *rays])
        self._steps: list[Step] = []

    @property
    def rays(self) -> list[Ray]:
        return [x for x in self.programme.columns if isinstance(x, Ray)]

    def climb(self, goal: Row, most_bits: int | None = None) -> Iterator[Peak]:
        """Yield ever better members, without end. The rays get no more bits than they need."""
        programme, cone, bits = self.programme, self.oracle.cone, 48
        origins: dict[Ray, tuple[object, list[Real]]] = {}

        def asked(slack: list[Real]) -> list[Proposal]:
            near = [rounded(x, 2 * bits) for x in slack]
            found = self.oracle.proposals(slack, bits)
            origins.update((x.ray, (x.part, near)) for x in found)
            return found

        while True:
            self.clock.check()
            y = programme.maximise(goal)
            slopes = [row.slopes for row in (*programme.rows, goal)]
            slack = [-x for x in combined([*y, ONE], slopes)]
            # An exact test costs far less than the first eigenvector.
            is_top = bool(cone.squares) and not origins and self._is_nonnegative(slack)
            found = [] if is_top else asked(slack)
            gap = 2 * max([ZERO, *(x.excess for x in found)])
            if found or (cone.stretches and not self._is_nonnegative(slack)):
                # A gap that the oracle cannot see may still be there.
                gap = max(gap, fmpq(1, 2 ** (2 * bits - 16)))
            peak = Peak(programme.value(goal), gap, y, found)
            yield peak
            bits = min(
                max(bits, min(peak.bits, 2 * bits) + 48), (most_bits or self.most_bits) // 2 + 64
            )
            for slack in _between(programme.member, origins, fmpq(1, 2 ** (peak.bits // 4 + 1))):
                programme.add_rays(x.ray for x in asked(slack))
            programme.add_rays(x.ray for x in found if x.excess > 0)

    def _is_nonnegative(self, slack: list[Real]) -> bool:
        try:
            self.setting.model.face(self.oracle.cone, slack)
        except Unproved:
            return False
        return True

    def meet(self, rows: Sequence[Row]) -> Member:
        """Return a member that meets the rows, which are added to the programme."""
        for row in rows:
            self._raise(row, len(self.programme.rows))
            self.programme.add_row(row)
        strict = [(i, row) for i, row in enumerate(self.programme.rows) if row.strict]
        members = [self.programme.member]
        for place, row in strict:
            if all(row.at(self.setting.z_of(x)) == 0 for x in members):
                self._raise(row, place)
                members.append(self.programme.member)
        members = members[1:] if meets(self.setting, members[-1], rows) and members[1:] else members
        weights: dict[Ray, Real] = {}
        for x, ray in (entry for member in members for entry in member):
            weights[ray] = weights.get(ray, ZERO) + x / len(members)
        found = [(x, ray) for ray, x in weights.items()]
        return found if meets(self.setting, found, rows) else self.programme.member

    def _raise(self, goal: Row, place: int) -> None:
        """Make a row positive, or else 0 with a step that shows that no member does better."""
        while self.programme.value(goal) <= 0:
            cone = self.oracle.cone
            if (step := self._step(goal, place)) is None:
                return
            self._steps.append(step)
            if (face := self._after(step, goal)) is None:
                raise _Contradiction
            self.oracle = Oracle(self.setting.model, face)
            self.programme.add_rays(self.oracle.some_rays())
            self.programme.maximise(goal)
            if self.programme.value(goal) == 0:
                return
            if face == cone and len(self._steps) > 1 and step == self._steps[-2]:
                raise Stuck("a bound is sharp, but whether it is attained is not known")

    def _after(self, step: Step, goal: Row) -> Cone | None:
        rows = [*self.programme.rows, goal][: len(step.multipliers)]
        return self.setting.after(step, rows, self.oracle.cone)

    def _step(self, goal: Row, place: int) -> Step | None:
        """Return a step that keeps the row from being positive, or None once it is."""
        guess_bits = _FIRST_GUESS_BITS
        for peak in self.climb(goal):
            if peak.value > 0:
                return None
            candidates: Iterable[tuple[list[Real], list[Real]]] = []
            if peak.value + 8 * peak.gap < 0 and peak.gap:
                candidates = self._with_room(peak)
            elif peak.bits >= guess_bits:
                candidates = self._sharp(peak, goal)
                guess_bits = min(2 * peak.bits, self.most_bits)
            for y, zeros in candidates:
                y = [*y, ZERO][: max(place + 1, len(y))]
                y[place] += ONE
                with suppress(Unproved):
                    self._after(step := Step(y, zeros), goal)
                    return step
            if peak.bits >= self.most_bits:
                break
        reason = f"the two sides can be equal to within 10^-{self.most_bits * 3 // 10}"
        raise Stuck(
            f"{reason}, but no exact proof was found", Met(self.programme.member, self.known)
        )

    def _with_room(self, peak: Peak) -> Iterator[tuple[list[Real], list[Real]]]:
        """Yield multipliers that spend a part of the room on short numbers and a positive slack."""
        rows, room = self.programme.rows, -rounded(peak.value, peak.bits + 16)
        slopes = [abs(rounded(x, 8)) + 1 for row in rows for x in (row.constant, *row.slopes)]
        # No ray's z is much above the greatest that the programme holds.
        sizes = [abs(rounded(x / mass(ray), 8)) for ray in self.rays for x in ray.z]
        fine = int((8 * sum(slopes) * (1 + max(sizes, default=ZERO)) / room).ceil())
        near = [fraction(rounded(x, 2 * fine.bit_length() + 16)) for x in peak.multipliers]
        if self.setting.model.m <= 12:
            yield from (([to_fmpq(x.limit_denominator(n)) for x in near], []) for n in (1, 4, 24))
        unit = Fraction(1, 10 ** len(str(fine)) if fine < 10**100 else 2 ** fine.bit_length())
        lifted = [x + fraction(room) / 4 * (i < 2) for i, x in enumerate(near)]
        yield [to_fmpq(round(x / unit) * unit) for x in lifted], []

    def _sharp(self, peak: Peak, goal: Row) -> Iterator[tuple[list[Real], list[Real]]]:
        """Yield the multipliers and the atoms that the present ones seem to tend to."""
        if not peak.gap:
            yield peak.multipliers, []
        bits = min(peak.bits, self.most_bits) // 2
        tolerance = fmpq(1, 2**bits)
        near = [rounded(x, 2 * bits) for x in peak.multipliers]
        places = [
            x.ray.shape
            for x in peak.proposals
            if self.setting.model.name == "all" and x.excess > -tolerance
        ]
        y, zeros = ([in_field(x, self.known.field, bits) for x in each] for each in (near, places))
        if None not in y and (goal.strict or None not in zeros):
            yield y, [w for w in zeros if w is not None]
        if all(x.excess <= 0 for x in peak.proposals) and (goal.strict or not places):
            yield peak.multipliers, []
        pairs = zip([*near, *places], [*y, *zeros], strict=True)
        missing = [
            x for x, found in list(pairs)[: len(y) if goal.strict else None] if found is None
        ]
        if missing and (greater := extended(self.known, missing, bits)):
            raise _Extend(greater)

    def pruned(self, rows: Sequence[Row]) -> list[Step]:
        """Return the steps that the contradiction needs, with a multiplier for each of the rows."""
        *steps, last = (
            Step([*y, *[ZERO] * (len(rows) - len(y))], zeros) for y, zeros in self._steps
        )
        for step in steps[::-1]:
            with suppress(Unproved):
                fewer = [x for x in steps if x is not step]
                self.setting.check_impossible([*fewer, last], rows)
                steps = fewer
        return [*steps, last]

    def simplest(self, member: Member, rows: Sequence[Row]) -> Member:
        """Return a member on simpler rays that meets the rows, the last by as much as it can."""
        if not rows or meets(self.setting, [], rows):
            return []
        finite = self.setting.cone.rays
        for peak, _ in zip(self.climb(rows[-1], 64), range(4), strict=False):
            if not peak.gap or 8 * peak.gap < peak.value:
                break
        used = list(dict.fromkeys(ray for _, ray in (*member, *self.programme.member)))
        pool: list[Ray] = []
        for size in [0, *_SIZES] if finite else _SIZES:
            pool += [x for ray in used if size for x in self.oracle.simpler(ray, size)]
            cone = Cone(list(dict.fromkeys([*finite, *pool])), [], [])
            plain = Search(self.setting, self.known, self.clock, cone=cone)
            with suppress(_Contradiction):
                found = plain.meet(rows)
                plain.programme.maximise(rows[-1])
                best = plain.programme.member
                return best if meets(self.setting, best, rows) else found
        return member


def meets(setting: Setting, member: Member, rows: Sequence[Row]) -> bool:
    z = setting.z_of(member)
    return all(row.at(z) > 0 if row.strict else row.at(z) >= 0 for row in rows)


def _between(
    member: Member, origins: dict[Ray, tuple[object, list[Real]]], shrink: fmpq
) -> Iterator[list[Real]]:
    """Yield slacks whose rays should closely surround the one for which several rays stand.

    Their mean is the ray of the mean of the slacks that gave them, to first order, as in a secant
    method. Without this the gap would only halve at each step.
    """
    parts: dict[object, list[tuple[fmpq, list[Real]]]] = {}
    for x, ray in member:
        if ray in origins:
            part, slack = origins[ray]
            parts.setdefault(part, []).append(
                (rounded(x * mass(ray), 8 * shrink.height_bits() + 64), slack)
            )
    for entries in parts.values():
        if len(entries) > 1 and (total := sum(x for x, _ in entries)):
            mean = combined([x / total for x, _ in entries], [slack for _, slack in entries])
            yield from (combined([1 - shrink, shrink], [mean, slack]) for _, slack in entries)
