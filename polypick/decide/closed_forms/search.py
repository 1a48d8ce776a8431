"""The search for a whole proof: the cases of the parameters, the breaks of t, or a witness."""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.closed_form.proof import (
    Case,
    Fails,
    Fault,
    Holds,
    NotConvex,
    examine,
    excludes,
)
from polypick.certificates.check.closed_form.quotient import Quotient
from polypick.certificates.check.closed_form.signs import Domain, NoSign, Prover, Step
from polypick.certificates.check.fields import Rejected
from polypick.certificates.check.terms import (
    RELATIONS,
    Term,
    holds,
    substituted,
    subterms,
    variables,
    written,
)
from polypick.decide.closed_forms import refutation
from polypick.decide.closed_forms.cuts import root_inside
from polypick.decide.closed_forms.points import Clock, OutOfTime, bounds, samples
from polypick.decide.closed_forms.steps import Searcher
from polypick.errors import InputError

_MILD = [Fraction(1, 10), Fraction(1, 2), Fraction(9, 10)]
_EXTREME = [abs(end - Fraction(1, 10**k)) for k in (1, 2, 4, 12, 45) for end in (0, 1)]
_REPLAYS = 4
_OUT_OF_TIME = "the search ran out of time; allow more with --seconds (seconds= in Python)"


class Open(Exception):
    """Neither a proof nor a witness was found. The interval of t is what is left, if known."""

    def __init__(self, reason: str, interval: tuple[Fraction, Fraction] | None = None) -> None:
        self.reason, self.interval = reason, interval
        self.case = Case((), {})

    @property
    def sentence(self) -> str:
        """The reason, with the parameters that it is about."""
        where = [f"{name} = {written(x)}" for name, x in self.case.values.items()]
        for name, low, high in self.case.domain:
            ends = [written(x) for x in (low, name, high) if x is not None]
            where += [" < ".join(ends)] * (len(ends) > 1)
        return f"for {', '.join(where)}, " * bool(where) + self.reason


class _Split(Exception):
    """The proof needs a parameter's range cut."""

    def __init__(self, name: str, cut: Term) -> None:
        self.name, self.cut = name, cut


class _Refuted(Exception):
    def __init__(self, values: dict[str, Term], witness: Step) -> None:
        self.values, self.witness = values, witness


def decide(
    A: Term,
    given: Term,
    seconds: float,
    at: dict[str, Term] | None = None,
    witness: Step | None = None,
) -> Holds | Fails:
    """Return a proof, which the checker has accepted, that A is a Pickands function or is not.

    Raise `Open` if none is found within the time. If A is known to fail `at` some values of its
    parameters, or by a `witness`, the search starts from that.
    """
    clock = Clock(seconds)
    # A bound may hold only the parameters before its own, and people write conditions that way.
    named = [x for x in subterms(given) if isinstance(x, str)][::-1]
    names = tuple(dict.fromkeys([*named, *sorted(variables(A) - {"t"})]))
    table: dict[str, Step] = {}
    try:
        claim: Holds | Fails
        if witness:
            claim = Fails(A, given, table, {}, witness)
        else:
            claim = _Search(A, given, table, clock).claim(names, at)
        # Steps that failed leave atoms behind, so the checker may meet other factors at first.
        for _ in range(_REPLAYS):
            with suppress(Rejected):
                claim.check()
                return claim
            with suppress(Rejected):
                replace(claim, maker=lambda domain, _: Searcher(domain, table, clock)).check()
    except OutOfTime:
        raise Open(_OUT_OF_TIME) from None
    except Unproved as error:
        raise Open(str(error)) from None
    except RecursionError:
        raise Open("the proof is nested too deeply") from None
    raise Open("the checker did not accept the proof that was found")


class _Search:
    def __init__(self, A: Term, given: Term, table: dict[str, Step], clock: Clock) -> None:
        self.A, self.given, self.table, self.clock = A, given, table, clock
        self._open: list[Open] = []
        self._allowed = 0

    def claim(self, names: tuple[str, ...], at: dict[str, Term] | None) -> Holds | Fails:
        first: list[Open] = []
        try:
            if at:
                self._member(Case((), at), {}, self.clock)
            for order in dict.fromkeys([names, names[::-1]]):
                self._open = []
                cases = self._cases(Case(tuple((name, None, None) for name in order), {}))
                if not self._allowed:
                    raise InputError("no values of the parameters meet the conditions")
                if not self._open:
                    return Holds(self.A, self.given, self.table, order, cases)
                first = first or self._open
        except _Refuted as found:
            values = {name: found.values[name] for name in names}
            return Fails(self.A, self.given, self.table, values, found.witness)
        except OutOfTime:
            if not (first := first or self._open):
                raise
        raise first[0]

    def _cases(self, case: Case) -> Step:
        prover = Searcher(case.domain, self.table, self.clock)
        given = substituted(self.given, case.values)
        if excludes(prover, given):
            return ("excluded",)
        try:
            for relation in _relations(given):
                with suppress(Unproved):
                    _cutting(lambda: prover.sign(prover.build(minus(*relation[1:]))))  # noqa: B023
            self._allowed += 1
            return self._leaf(case)
        except _Split as split:
            parts = map(self._cases, case.split(split.name, split.cut))
            return "split", split.name, split.cut, *parts

    def _leaf(self, case: Case) -> Step:
        if not case.domain:
            return self._member(case, {}, self.clock)
        for point in samples(case.domain, _MILD, 8):
            A = substituted(self.A, values := _values(case, point))
            if self._is_allowed(values) and refutation.at_a_glance(A, self.clock):
                self._member(case, point, self.clock)
        try:
            A = substituted(self.A, case.values)
            return "breaks", *self._breaks(A, case.domain, [], self.clock.share(1 / 3))
        except (Fault, Unproved, OutOfTime) as error:
            self._open.append(_left_open(error, case))
        clock = self.clock.share(1 / 4)
        with suppress(OutOfTime):
            for point in samples(case.domain, _MILD + _EXTREME, 16 * len(case.domain)):
                if self._is_allowed(_values(case, point)):
                    self._member(case, point, clock.share(1 / 2))
                clock.check()
        return ("open",)

    def _is_allowed(self, values: dict[str, Term]) -> bool:
        prover = Prover((), {})
        with suppress(Unproved):
            return holds(substituted(self.given, values), lambda x: prover.sign(prover.build(x)))
        return False

    def _member(self, case: Case, point: dict[str, Fraction], clock: Clock) -> Step:
        """Return the proof for one value of the parameters, or raise its witness."""
        values = _values(case, point)
        A, breaks = substituted(self.A, values), list[Term]()
        witness = None
        try:
            # A wrong value or slope at an end says more than a point where that shows.
            witness = refutation.at_a_glance(A, clock.share(1 / 4))
            if witness:
                self._breaks(A, (), breaks, Clock(min(clock.left / 8, 1)), convex=False)
            else:
                # A proof that would suit a whole family is shorter, and easier to read.
                with suppress(NoSign, OutOfTime):
                    return "breaks", *self._breaks(A, (), breaks, clock.share(1 / 6), balls=False)
                self._breaks(A, (), breaks, clock.share(1 / 2))
                return "breaks", *breaks
        except Fault:
            witness = "breaks", *breaks
        except (Unproved, OutOfTime) as error:
            if not case.domain:
                self._open.append(_left_open(error, case))
            with suppress(OutOfTime, Unproved):
                if isinstance(error, NotConvex):
                    witness = witness or refutation.inside(A, *error.piece.ends, clock)
                rest = clock.share(1 / 3) if values else clock.finite()
                witness = witness or refutation.thorough(A, rest)
        if witness and self._is_allowed(values):
            raise _Refuted(values, witness)
        if witness:
            self._open.append(Open("it is not known whether the conditions hold at a point"))
        return ("open",)

    def _breaks(
        self,
        A: Term,
        domain: Domain,
        breaks: list[Term],
        clock: Clock,
        *,
        convex: bool = True,
        balls: bool = True,
    ) -> list[Term]:
        """Fill in the breaks until the checker's argument goes through, and return them."""
        provers: dict[Domain, Searcher] = {}

        def prover(own: Domain) -> Searcher:
            if own == domain or own not in provers:
                provers[own] = Searcher(own, self.table, clock, balls)
            return provers[own]

        def argument() -> None:
            pieces = examine(A, domain, tuple(breaks), prover)
            for each in pieces if convex else ():
                each.check_convex()

        breaks[:] = sorted(set(_stated_breaks(A)))
        while True:
            try:
                _cutting(argument)
                return breaks
            except _Split as split:
                if split.name != "t":
                    raise
                point = next(samples(domain, _MILD, 1), {})
                insort(breaks, split.cut, key=lambda x: bounds(x, 4096, point).low)


def _cutting(attempt: Callable[[], object]) -> None:
    """Make an attempt, and raise the cut that would give a sign where it lacks one."""
    try:
        attempt()
    except NoSign as error:
        prover, f = error.prover, error.factor
        assert isinstance(prover, Searcher)
        names = prover.variables(Quotient(f))
        cell = prover.cell[: 1 + max(i for i, x in enumerate(prover.cell) if x.name in names)]
        cuts: list[Term | None] = []
        with suppress(Unproved):
            _cutting(lambda: cuts.append(root_inside(prover, f, cell)))
        if obstacle := prover.obstacles.get(str(f)):
            cuts.append(obstacle.zero)
        if (cut := next((x for x in cuts if x is not None), None)) is not None:
            raise _Split(cell[-1].name, cut) from None
        raise


def _relations(term: Term) -> list[Any]:
    return [x for x in subterms(term) if isinstance(x, tuple) and x[0] in RELATIONS][::-1]


def _stated_breaks(A: Term) -> Iterator[Fraction]:
    """Yield the knots that a formula names, which saves finding them one by one."""
    for _, *sides in _relations(A):
        if "t" in sides:
            yield from (x for x in sides if isinstance(x, Fraction) and 0 < x < 1)


def _values(case: Case, point: dict[str, Fraction]) -> dict[str, Term]:
    values: dict[str, Term] = dict(point)
    for name, term in case.values.items():
        values[name] = substituted(term, point)
        with suppress(Unproved):
            if not (near := bounds(term, point=point)).width:
                values[name] = near.low
    return values


def _left_open(error: Exception, case: Case) -> Open:
    found = Open(_OUT_OF_TIME if isinstance(error, OutOfTime) else str(error))
    if isinstance(error, Fault):
        found.reason += ", and no values there were shown to meet the conditions"
    if isinstance(error, NoSign) and isinstance(error.prover, Searcher):
        obstacle = error.prover.obstacles.get(str(error.factor))
        found.interval = (obstacle.low, obstacle.high) if obstacle else None
    found.case = case
    return found
