"""A local search for a member that meets a case which is not linear. It proves nothing.

It is Frank and Wolfe's method, on a few random rays at a time. Each step is an exact linear
programme, so every member meets the linear constraints exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from random import Random

from flint import arb, fmpq

from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.boxes import Boxes
from polypick.certificates.check.statements.cones import Cone, Ray
from polypick.certificates.check.statements.linear import Constraint, Member, Row
from polypick.certificates.check.statements.numbers import ONE, ZERO, Real, ball, product
from polypick.certificates.check.statements.proof import Subject
from polypick.certificates.check.terms import Term, variables
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements import linear
from polypick.decide.statements.linear import Met, Search
from polypick.decide.statements.oracle import Oracle, mass, rounded

_STEPS, _NEW_RAYS = 10, 6
_SIZES = 2, 3, 4, 5, 6, 10, 20, 100, 1000
_NUDGE = fmpq(1, 2**20)


def approximate(subject: Subject, term: Term, member: Member) -> fmpq:
    """Return a rational within about 2^−100 of a term's value."""
    with working(160):
        found = subject.values(member, variables(term)).items()
        exact = {name: x if isinstance(x, arb | fmpq) else ball(x, 160) for name, x in found}
        return rounded(value(term, **exact), 140)


class Climber:
    """Remembers, of the members that it is shown, the one that comes `closest` to the case."""

    def __init__(self, subject: Subject, case: Sequence[Constraint]) -> None:
        self._plain, self.subject = subject, subject.helped
        self.boxes = Boxes(self.subject.setting, case)
        self.closest: Met | None = None
        self._best, self._random = ZERO, Random(0)

    def shown(self, met: Met) -> Met | None:
        """Return a member that meets the linear constraints, if it surely meets the others."""
        model = self._plain.setting.model
        plain = Met([(x, model.ray(ray.shape)) for x, ray in met.member], met.known)
        with suppress(Unproved):
            margin = self._margin(met.member)
            if self.closest is None or margin > self._best:
                self.closest, self._best = plain, margin
            own = [x.constraint for x in self.boxes.curves]
            if margin > -_NUDGE and all(self._plain.sign(x.term, *plain) >= x.strict for x in own):
                return plain
        return None

    def _margin(self, member: Member) -> fmpq:
        return min(approximate(self.subject, x.constraint.term, member) for x in self.boxes.curves)

    def climbed(self, clock: Clock, starts: int) -> Met | None:
        """Return a member that meets the case, if one is found from so many starts."""
        if not starts or not isinstance(
            first := linear.decide(self.subject, self.boxes.linear, clock), Met
        ):
            return None
        for start in range(starts):
            with suppress(Unproved):
                for member in self._path(first, start, clock):
                    if found := self.shown(Met(member, first.known)):
                        return found
        return None

    def _path(self, first: Met, start: int, clock: Clock) -> Iterator[Member]:
        """Yield ever better members, from a random vertex on. Later starts use finer rays."""
        size, member, margin = _SIZES[start % len(_SIZES)], first.member, None
        for step in range(_STEPS):
            clock.check()
            rays = list(dict.fromkeys(self._rays([ray for _, ray in member], size, step)))
            if margin is None:
                gains = [mass(ray) * self._random.randint(-4, 8) for ray in rays]
            else:
                gains = self._gains(member, rays, clock)
            vertex = self._vertex(Met(member, first.known), rays, gains, clock)
            for share in (ONE, fmpq(1, 2), fmpq(1, 5), fmpq(1, 20), fmpq(1, 100)):
                trial = _mixed(member, vertex, share)
                own = self._margin(trial)
                if margin is None or own > margin:
                    member, margin = trial, own
                    yield member
                    break

    def _gains(self, member: Member, rays: Sequence[Ray], clock: Clock) -> list[Real]:
        """Return the margin's derivative along each ray, from a member drawn a little inside."""
        inner = _mixed(member, [], _NUDGE)
        here, gains = self._margin(inner), []
        for ray in rays:
            clock.check()
            gain = self._margin([*inner, (_NUDGE / mass(ray), ray)]) - here
            gains.append(rounded(gain / _NUDGE, 20) * mass(ray))
        return gains

    def _vertex(self, met: Met, rays: Sequence[Ray], gains: Sequence[Real], clock: Clock) -> Member:
        """Return the member on the rays with the greatest gain, which rides as one more z."""
        setting = self.subject.setting
        own = {Ray(ray.shape, (*ray.z, x)): ray for ray, x in zip(rays, gains, strict=True)}
        search = Search(setting, met.known, clock, cone=Cone(list(own), [], []))
        rows = self.subject.rows(self.boxes.linear, met.known)[2:]
        inside = search.meet(rows)
        search.programme.maximise(Row(ZERO, [*[ZERO] * setting.size, ONE]))
        best = search.programme.member
        best = best if linear.meets(setting, best, rows) else _mixed(best, inside, fmpq(1, 100))
        return [(x, own[ray]) for x, ray in best]

    def _rays(self, used: Sequence[Ray], size: int, step: int) -> Iterator[Ray]:
        """Yield the rays in use, some near them, and some anywhere."""
        setting, random = self.subject.setting, self._random
        model = setting.model
        yield from used
        if model.name == "submodel":
            yield from random.sample(setting.cone.rays, min(4 * _NEW_RAYS, model.m + 1))
        elif model.name == "all":
            near = [int(rounded(x.shape * size, 0).p) for x in used]
            reach = max(size >> (step + 1), 1)
            places = [k + way * random.randint(1, reach) for k in near for way in (-1, 1)]
            places += [random.randrange(1, size) for _ in range(_NEW_RAYS)]
            yield from (model.ray(fmpq(k, size)) for k in places if 0 < k < size)
        else:
            for squares in setting.cone.squares * (_NEW_RAYS // 2):
                roots = [fmpq(random.randint(0, size), size) for _ in range(squares.size - 1)]
                P = reduce(product, ([-r, ONE] for r in roots), [ONE])
                yield model.ray((squares.weight, tuple(P)))
            oracle = Oracle(model, setting.cone)
            slack = [fmpq(random.randint(-9, 9)) for _ in range(setting.size)]
            yield from (y for x in oracle.proposals(slack, 24) for y in oracle.simpler(x.ray, size))


def _mixed(first: Member, second: Member, share: fmpq) -> Member:
    weights = {ray: x * (1 - share) for x, ray in first}
    for x, ray in second:
        weights[ray] = weights.get(ray, ZERO) + x * share
    return [(x, ray) for ray, x in weights.items() if x != 0]
