"""The greatest value of an expression over a model: exact if that can be proved, else enclosed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf, isqrt
from typing import NamedTuple

from polypick import progress
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import exact
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.statements.functionals import ENDS, NotLinear
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import ONE, ZERO, fraction
from polypick.certificates.check.statements.proof import Subject, cases
from polypick.certificates.check.statements.ranges import surroundings
from polypick.certificates.check.terms import Term
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.statements import linear
from polypick.decide.statements.climbing import Climber, approximate
from polypick.decide.statements.documents import Block, member_block
from polypick.decide.statements.linear import Met, Peak, Search, Stuck
from polypick.decide.statements.oracle import rounded
from polypick.decide.statements.recognition import algebraic
from polypick.decide.statements.search import OUT_OF_TIME, hypotheses, settled
from polypick.decide.statements.values import as_algebraic
from polypick.formulas.term_polynomials import algebraic_term

# Past this degree the full model's extremes are seldom short algebraic numbers.
_RECOGNISED_DEGREE = 20
_GUESS_BITS = 64, 256, 1024
_STARTS, _TINY, _HUGE = 18, Fraction(1, 2**110), Fraction(2**60)
_NONLINEAR_DIGITS = 30


class Bound(NamedTuple):
    """The cases that keep the expression from passing `outer`, and a member that reaches `inner`.

    With a `limit`, members only tend to `outer`.
    """

    outer: Term
    inner: Term
    cases: list[Block]
    member: Met
    limit: Block | None = None


class Extreme(NamedTuple):
    """A greatest value, the proof of its enclosure, and of its exact value where there is one."""

    enclosure: Enclosure
    near: Bound
    exact: Fraction | AlgebraicNumber | None = None
    sharp: Bound | None = None
    attained: bool | None = None


def greatest(subject: Subject, expression: Term, digits: int, clock: Clock) -> Extreme:
    """Return the least upper bound, to 10^−digits at least. Raise `Stuck` if there is no proof.

    The clock limits only the work that may not end by itself.
    """
    searches = hypotheses(subject, clock, [expression])
    try:
        ascent = _Ascent(subject, expression, searches)
    except NotLinear:
        return _Bisection(subject, expression, clock.finite()).extreme(
            min(digits, _NONLINEAR_DIGITS)
        )
    value, sharp = None, None
    with suppress(Stuck, OutOfTime):
        if (value := ascent.guess()) is not None:
            sharp = ascent.sharp(value, clock)
    if sharp and isinstance(value, Fraction) and not sharp.limit and not sharp.member.known.field:
        return Extreme(Enclosure(value, value), sharp, value, sharp, True)
    near = ascent.near(digits)
    enclosure = Enclosure(exact(near.inner), exact(near.outer))
    if sharp:
        return Extreme(enclosure, near, value, sharp, sharp.limit is None)
    return Extreme(enclosure, near, attained=is_compact(subject) or None)


def is_compact(subject: Subject) -> bool:
    """Return whether every expression attains its bounds: only end slopes are discontinuous."""
    is_continuous = subject.model != "all" or not {*ENDS} & {*subject.named.values()}
    return is_continuous and not any(x.strict for case in cases(subject.given) for x in case)


class _Ascent:
    """The climb of a linear expression in each case of the hypotheses."""

    def __init__(self, subject: Subject, expression: Term, searches: Sequence[Search]) -> None:
        self.subject, self.expression, self.searches = subject, expression, searches
        self._climbs: list[Iterator[Peak]] = []
        for search in searches:
            search.clock = Clock(inf)
            goal = subject.setting.row(Constraint(expression), search.known.radicals)
            self._climbs.append(search.climb(goal))
        self._peaks = list(map(next, self._climbs))

    def _top(self, bits: int) -> tuple[Peak, Search]:
        """Return the best of the cases, once each is known to this many bits."""
        for i, climb in enumerate(self._climbs):
            while self._peaks[i].bits < bits:
                progress.report(self._peaks[i].bits, bits, "bits of an extreme")
                self._peaks[i] = next(climb)
        pairs = zip(self._peaks, self.searches, strict=True)
        return max(pairs, key=lambda pair: rounded(pair[0].value, 2 * bits))

    def guess(self) -> Fraction | AlgebraicNumber | None:
        """Return the short algebraic number that the greatest value seems to be."""
        is_high = self.subject.model == "full" and self.subject.setting.model.m > _RECOGNISED_DEGREE
        for bits in _GUESS_BITS[: 1 if is_high else None]:
            peak = self._top(bits + 8)[0]
            if not peak.gap:
                return as_algebraic(peak.value)
            if (value := algebraic(rounded(peak.value, 2 * bits), bits)) is not None:
                later = fraction(rounded(self._top(2 * bits + 8)[0].value, 4 * bits))
                if later - Fraction(1, 4**bits) < value < later + Fraction(1, 4**bits):
                    return value
        return None

    def _settled(self, op: str, bound: Term, clock: Clock, bits: int) -> Met | list[Block]:
        rays = [ray for search in self.searches for _, ray in search.programme.member]
        return settled(self.subject, (op, self.expression, bound), clock, rays, bits)

    def sharp(self, value: Fraction | AlgebraicNumber, clock: Clock) -> Bound | None:
        """Return the proof that this is the least upper bound."""
        term = value if isinstance(value, Fraction) else algebraic_term(value)
        reached = self._settled("<", term, clock, 4 * _GUESS_BITS[-1])
        if isinstance(reached, Met):
            proofs = self._settled("<=", term, clock, 4 * _GUESS_BITS[-1])
            return None if isinstance(proofs, Met) else Bound(term, term, proofs, reached)
        below = Fraction(ceil(value * 100) - 1, 100)
        close, limit = self._settled("<", below, clock, linear.MOST_BITS), self._limit(term, clock)
        return (
            Bound(term, below, reached, close, limit) if isinstance(close, Met) and limit else None
        )

    def _limit(self, value: Term, clock: Clock) -> Block | None:
        """Return a measure with this value that members tend to, and the members that show it."""
        subject, model = self.subject, self.subject.setting.model
        ends = [model.ray(w, may_be_at_an_end=True) for w in (ZERO, ONE) if model.name == "all"]
        for place, case in enumerate(cases(subject.given)):
            closed = [
                *(Constraint(x.term) for x in case),
                *cases((">=", self.expression, value))[0],
            ]
            search = linear.within(subject, closed, clock, rays=ends)
            if search is None:
                continue
            limit = Met(search.programme.member, search.known)
            sides = surroundings(subject, case, *limit)
            found = [linear.decide(subject, side, clock) for side in sides]
            if len(members := [member_block(x) for x in found if isinstance(x, Met)]) == len(found):
                return {"case": str(place), "measure": member_block(limit), "members": members}
        return None

    def near(self, digits: int) -> Bound:
        """Return the proof of an enclosure with decimal ends."""
        bits, unit = digits * 10 // 3 + 24, Fraction(1, 10 ** (digits + 2))
        peak, search = self._top(bits)
        value = fraction(rounded(peak.value, 2 * bits)) / unit
        inner, outer = floor(value - Fraction(1, 8)) * unit, ceil(value + Fraction(1, 8)) * unit
        proofs = self._settled("<=", outer, Clock(inf), linear.MOST_BITS)
        member: Met | list[Block] = Met(search.programme.member, search.known)
        if not self.subject.meets(self.subject.given, *member):
            member = self._settled("<", inner, Clock(inf), linear.MOST_BITS)
        if isinstance(proofs, Met) or not isinstance(member, Met):
            raise Stuck("the search did not enclose an extreme")
        return Bound(outer, inner, proofs, member)


class _Bisection:
    """Members raise the inner bound of an expression that is not linear; proofs lower the outer."""

    def __init__(self, subject: Subject, expression: Term, clock: Clock) -> None:
        self.subject, self.expression, self.clock = subject, expression, clock
        members: list[Met] = []
        for case in cases(subject.given):
            if isinstance(first := linear.decide(subject, case, Clock(inf)), Met):
                # No member meets this case, so the climber keeps the one with the greatest value.
                climber = Climber(subject, [*case, Constraint(minus(expression, _HUGE))])
                with suppress(OutOfTime, Stuck):
                    climber.climbed(clock.share(1 / 4), _STARTS)
                members += [first, climber.closest or first]
        self.member = max(members, key=self._value)

    def _value(self, met: Met) -> Fraction:
        return fraction(approximate(self.subject, self.expression, met.member))

    @property
    def _inner(self) -> Fraction:
        return self._value(self.member)

    def _tried(self, op: str, bound: Fraction, part: float) -> Met | list[Block] | None:
        """Return what is found for a bound in a part of the time, and keep any better member."""
        found: Met | list[Block] | None
        try:
            found = settled(
                self.subject, (op, self.expression, bound), self.clock.share(part), starts=0
            )
        except Stuck as stuck:
            found, better = None, stuck.closest
        else:
            better = found if isinstance(found, Met) else None
        self.member = max(self.member, better or self.member, key=self._value)
        return found

    def _sharp(self, value: Fraction) -> Extreme | None:
        proofs = self._tried("<=", value, 1 / 8)
        if not isinstance(proofs, list):
            return None
        reached: Met | list[Block] | None = self.member
        if not self._reaches(value):
            reached = self._tried("<", value, 1 / 8)
        if not isinstance(reached, Met):
            return None
        bound = Bound(value, value, proofs, reached)
        return Extreme(Enclosure(value, value), bound, value, bound, True)

    def _reaches(self, value: Fraction) -> bool:
        with suppress(Unproved):
            return self.subject.meets((">=", self.expression, value), *self.member)
        return False

    def _guesses(self, inner: Fraction, outer: Fraction) -> set[Fraction]:
        """Return the short rationals that the greatest value may be."""
        size = isqrt(int(1 / (outer - inner)) // 100 + 1)
        found = inner.limit_denominator(10**12), ((inner + outer) / 2).limit_denominator(size)
        return {x for x in found[abs(found[0] - inner) > _TINY :] if inner - _TINY < x <= outer}

    def _first(self) -> tuple[Fraction, list[Block]]:
        """Return some proved bound."""
        step = Fraction(1, 10)
        while not isinstance(
            found := self._tried("<=", x := _above(self._inner, step), 1 / 2), list
        ):
            if self.clock.left < 0 or step > _HUGE:
                raise Stuck(OUT_OF_TIME)
            step *= 4
        return x, found

    def extreme(self, digits: int) -> Extreme:
        unit, tried = Fraction(1, 10 ** (digits + 1)), set[Fraction]()
        (outer, proofs), step, undecided = self._first(), Fraction(1, 100), -_HUGE
        while self.clock.left > 0 and (width := outer - self._inner) > 8 * unit:
            if 20 * (outer - undecided) < width:
                break
            progress.report(len(str(int(1 / width))), digits + 1, "digits of an extreme")
            for guess in sorted(self._guesses(self._inner, outer) - tried):
                tried.add(guess)
                if guess > undecided and (extreme := self._sharp(guess)):
                    return extreme
            # The best member is often all but the greatest, so each success squares the step.
            start = max(self._inner, undecided)
            step = max(min(step, (outer - start) / 2), unit)
            found = self._tried("<=", bound := _above(start, step), 1 / 2)
            if isinstance(found, list):
                outer, proofs, step = bound, found, min(step * step, step / 10)
            elif found is None:
                undecided, step = bound, outer - bound
            else:
                step = (outer - bound) / 16
        inner = floor((self._inner - _TINY) / unit) * unit
        inner += unit * self._reaches(inner + unit)
        near = Bound(outer, inner, proofs, self.member)
        return Extreme(Enclosure(inner, outer), near, attained=is_compact(self.subject) or None)


def _above(x: Fraction, step: Fraction) -> Fraction:
    """Return a short decimal about a step above x."""
    grain = Fraction(1, 10 ** len(str(int(4 / step))))
    return ceil((x + step) / grain) * grain
