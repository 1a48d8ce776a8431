"""The argument that A is, or is not, a Pickands function, and its place in a certificate.

Between its breaks A is analytic. It is a Pickands function if and only if A″ ≥ 0 there, A is
continuous and A′ does not fall at the breaks, A(0) = A(1) = 1, A′(0) ≥ −1 and A′(1) ≤ 1. At an end
or a break where the formula has no value, A means its limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb

from polypick.certificates.check.closed_form.balls import (
    MOST_BITS,
    rational,
    sign_of,
    taylor,
    value,
    working,
)
from polypick.certificates.check.closed_form.functions import ONE, Undefined, Unproved, minus
from polypick.certificates.check.closed_form.quotient import Quotient
from polypick.certificates.check.closed_form.signs import Domain, Prover, Step
from polypick.certificates.check.fields import Field, Rejected, require, text
from polypick.certificates.check.terms import (
    RELATIONS,
    TRUE,
    Term,
    holds,
    parse_term,
    substituted,
    subterms,
    variables,
    written,
)

ProverFor = Callable[[Domain], Prover]
_ENDS = Fraction(0), ONE


class Fault(Exception):
    """A condition is proved to fail, at t or between t and `until`. An infinite value is ±1."""

    def __init__(
        self,
        condition: str,
        t: Term,
        value: Term | int = 0,
        until: Term | None = None,
        why: str = "",
    ) -> None:
        self.condition, self.t, self.value, self.until, self.why = condition, t, value, until, why

    def __str__(self) -> str:
        return self.sentence(written)

    def sentence(self, written: Callable[[Term], str]) -> str:
        t, until, value = written(self.t), written(self.until or self.t), self.value
        shown = ("∞" if value > 0 else "-∞") if isinstance(value, int) else written(value)
        return {
            "endpoint": f"A({t}) = {shown}, but it must be 1",
            "slope": f"A′({t}) = {shown}, but it must lie in [-1, 1]",
            "pole": f"A tends to {shown} at t = {t}",
            "steep": f"A′ tends to {shown} at t = {t}, so A is not convex",
            "jump": f"A jumps by {shown} at t = {t}, so it is not convex",
            "kink": f"A′ changes by {shown} at t = {t}, so A is not convex",
            "undefined": f"A has no value for {t} < t < {until}: {self.why}",
        }[self.condition]


class NotConvex(Unproved):
    """A″ ≤ 0 on a piece, which leaves a witness to be found there."""

    def __init__(self, piece: Piece) -> None:
        super().__init__("A″ is not positive on a piece")
        self.piece = piece


class Piece(NamedTuple):
    """A and A′ between two breaks, with their limits at each; an infinite one is ±1."""

    prover: Prover
    ends: tuple[Term, Term]
    A: Quotient
    slope: Quotient
    values: list[Term]
    slopes: list[Term | int]

    def check_convex(self) -> None:
        if self.prover.sign(self.prover.derivative(self.slope), strict=False) < 0:
            raise NotConvex(self)


def near(A: Term, low: Term, high: Term) -> Term:
    """Return a term that is A on [low, high], without the far pieces of a spline."""
    if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
        return A
    if not isinstance(A, tuple) or A[0] != "piecewise":
        return A
    kept: list[Term] = []
    for branch, condition in zip(A[1::2], A[2::2], strict=True):
        match condition:
            case ("<" | "<=", "t", Fraction() as knot) if knot < low:
                continue
            case ("<" | "<=", "t", Fraction() as knot) if knot > high:
                return "piecewise", *kept, branch, TRUE
        kept += [branch, condition]
    return ("piecewise", *kept) if kept else A


def piece(A: Term, prover: Prover, ends: tuple[Term, Term]) -> Piece:
    """Return A between two breaks, where it has finite limits."""
    try:
        own = prover.build(near(A, *ends))
    except Undefined as error:
        raise Fault("undefined", ends[0], until=ends[1], why=str(error)) from None
    slope, values = prover.derivative(own), []
    for end in (0, 1):
        if (limit := prover.limit(own, end)).value is None:
            raise Fault("endpoint" if ends[end] in _ENDS else "pole", ends[end], limit.infinity)
        values.append(prover.term(limit.value))
    slopes = [prover.limit(slope, end) for end in (0, 1)]
    stated = [prover.term(x.value) if x.value else x.infinity for x in slopes]
    return Piece(prover, ends, own, slope, values, stated)


def check_joins(A: Term, pieces: list[Piece], fresh: Callable[[], Prover]) -> None:
    """Check all but A″ ≥ 0, for pieces that cover (0, 1) in order."""

    def require_sign(x: Term, allowed: tuple[int, ...], fault: Callable[[Term], Fault]) -> None:
        prover = fresh()
        built = prover.build(x)
        # Only the strict sign proves a fault, and the weak one is enough for a bound.
        if prover.sign(built, strict=False) not in allowed and prover.sign(built) not in allowed:
            raise fault(prover.term(Quotient(prover.reduced(built.top), built.bottom)))

    # Only a condition on t can give A a value at a point that is not its limit there.
    has_cases = any(
        isinstance(x, tuple) and x[0] in RELATIONS and "t" in variables(x) for x in subterms(A)
    )

    def own_value(point: Term) -> list[Term]:
        if has_cases:
            with suppress(Undefined):
                there = substituted(near(A, point, point), {"t": point})
                return [(prover := fresh()).term(prover.build(there))]
        return []

    for end, outer in enumerate((pieces[0], pieces[-1])):
        t, slope = _ENDS[end], outer.slopes[end]
        for y in outer.values[end], *own_value(t):
            require_sign(minus(y, ONE), (0,), lambda _: Fault("endpoint", t, y))  # noqa: B023
        if isinstance(slope, int):
            raise Fault("slope", t, slope)
        room = minus(ONE, slope) if end else ("+", ONE, slope)
        require_sign(room, (0, 1), lambda _: Fault("slope", t, slope))  # noqa: B023
    for left, right in pairwise(pieces):
        point, before, after = left.ends[1], left.slopes[1], right.slopes[0]
        for other in right.values[0], *own_value(point):
            require_sign(minus(other, left.values[1]), (0,), lambda x: Fault("jump", point, x))  # noqa: B023
        if isinstance(before, int) or isinstance(after, int):
            raise Fault("steep", point, before if isinstance(before, int) else after)
        require_sign(minus(after, before), (0, 1), lambda x: Fault("kink", point, x))  # noqa: B023


def examine(A: Term, domain: Domain, breaks: tuple[Term, ...], prover: ProverFor) -> list[Piece]:
    """Return the pieces of A, with all but their convexity checked, or raise `Fault`."""
    spans = pairwise((_ENDS[0], *breaks, _ENDS[1]))
    # All are made first, since that shows that the breaks rise, and so lie in (0, 1).
    provers = [(prover((*domain, ("t", *ends))), ends) for ends in spans]
    pieces = [piece(A, *each) for each in provers]
    check_joins(A, pieces, lambda: prover(domain))
    return pieces


class Case(NamedTuple):
    """Some parameters lie in an open cell, and the rest are functions of those."""

    domain: Domain
    values: Mapping[str, Term]

    def split(self, name: str, cut: Term) -> list[Case]:
        """Return the cases below, at and above a cut. A `Prover` checks that it lies inside."""
        names = [span[0] for span in self.domain]
        if name not in names or not variables(cut) <= {*names[: names.index(name)]}:
            raise Unproved("a cut may hold only the parameters before its own")
        place = names.index(name)
        before, (_, low, high), after = (
            self.domain[:place],
            self.domain[place],
            self.domain[place + 1 :],
        )

        def there(x: Any) -> Any:
            return None if x is None else substituted(x, {name: cut})

        fixed = tuple((other, there(start), there(stop)) for other, start, stop in after)
        return [
            Case((*before, (name, low, cut), *after), self.values),
            Case(before + fixed, {key: there(x) for key, x in self.values.items()} | {name: cut}),
            Case((*before, (name, cut, high), *after), self.values),
        ]


def excludes(prover: Prover, condition: Any) -> bool:
    """Return True only if the condition fails on the whole cell."""
    op, *parts = condition
    if op not in RELATIONS:
        return (all if op in ("or", "false") else any)(excludes(prover, x) for x in parts)
    with suppress(Unproved):
        return not holds(condition, lambda x: prover.sign(prover.build(x)))
    return False


def point_fault(A: Term, condition: str, points: tuple[Fraction, ...], bits: int) -> Any:
    """Return the value, a rational or a ball, that breaks a condition at one or three points.

    A ``bound`` fails by A(t), ``convexity`` by A″(t), and a ``chord`` by its height above A.
    """
    ts = [rational(t) for t in points]
    if len(ts) != (3 if condition == "chord" else 1) or any(
        a >= b for a, b in pairwise([_ENDS[0], *points, ONE])
    ):
        raise Unproved("the points must rise inside (0, 1)")
    found: Any
    slack: Any
    with working(bits):
        if condition == "convexity":
            found = slack = 2 * taylor(A, arb(ts[0]), 3)[2]
        elif condition == "chord":
            (s, t, u), (a, b, c) = ts, (value(A, t=t) for t in ts)
            slack = found = (a * (u - t) + c * (t - s)) / (u - s) - b
        else:
            found = value(A, t=ts[0])
            slack = 1 - found if found > 1 else found - max(ts[0], 1 - ts[0])
        if sign_of(slack) >= 0:
            raise Unproved("the condition does not fail there")
    return found


@dataclass(frozen=True, eq=False)
class _Claim:
    A: Term
    given: Term
    table: dict[str, Step]
    maker: Callable[[Domain, dict[str, Step]], Prover] = field(default=Prover, kw_only=True)

    def prover(self, domain: Domain) -> Prover:
        return self.maker(domain, self.table)

    def check(self) -> str:
        try:
            return self._statement()
        except (Unproved, Fault, RecursionError) as error:
            raise Rejected("proof", str(error)) from None

    def _statement(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Holds(_Claim):
    """A is a Pickands function whenever the parameters meet the conditions.

    The cases are ("excluded",), ("breaks", …) or ("split", name, cut, below, at, above).
    """

    parameters: tuple[str, ...]
    cases: Step

    def leaves(self) -> Iterator[tuple[Case, list[Piece]]]:
        """Check the proof, and yield each case that is not excluded, with the pieces of A."""
        stack = [(Case(tuple((name, None, None) for name in self.parameters), {}), self.cases)]
        while stack:
            case, (kind, *rest) = stack.pop()
            prover = self.prover(case.domain)
            if kind == "split":
                stack += list(zip(case.split(*rest[:2]), rest[2:], strict=True))[::-1]
            elif kind == "breaks":
                A = substituted(self.A, case.values)
                pieces = examine(A, case.domain, tuple(rest), self.prover)
                for each in pieces:
                    each.check_convex()
                yield case, pieces
            elif not excludes(prover, substituted(self.given, case.values)):
                raise Unproved("a case is left out that the conditions may allow")

    def _statement(self) -> str:
        if not list(self.leaves()):
            raise Unproved("no parameters meet the conditions")
        names, given = ", ".join(self.parameters), written(self.given)
        whenever = f" for all {names}" * bool(names) + f" with {given}" * (self.given != TRUE)
        return f"A(t) = {written(self.A)} is a Pickands function{whenever}."


@dataclass(frozen=True, eq=False)
class Fails(_Claim):
    """A is no Pickands function for some parameters that meet the conditions.

    The witness is ("breaks", …) for a `Fault`, or a condition of `point_fault`, bits and points.
    """

    values: dict[str, Term]
    witness: Step

    def fault(self) -> Any:
        """Check the proof, and return the `Fault`, or the value that `point_fault` finds."""
        prover, A = self.prover(()), substituted(self.A, self.values)
        for x in self.values.values():
            prover.build(x)
        if not holds(substituted(self.given, self.values), lambda x: prover.sign(prover.build(x))):
            raise Unproved("the parameters do not meet the conditions")
        kind, *rest = self.witness
        if kind != "breaks":
            return point_fault(A, kind, tuple(rest[1:]), rest[0])
        try:
            examine(A, (), tuple(rest), self.prover)
        except Fault as fault:
            return fault
        raise Unproved("no condition fails")

    def _statement(self) -> str:
        failure = self.fault()
        if not isinstance(failure, Fault):
            at = ", ".join(map(text, self.witness[2:]))
            failure = {
                "bound": f"A({at}) is not between max(t, 1 - t) and 1",
                "convexity": f"A″({at}) is negative",
                "chord": f"it is not convex on the points {at}",
            }[self.witness[0]]
        values = ", ".join(f"{name} = {written(x)}" for name, x in self.values.items())
        where = f" for {values}" * bool(values) + f", where {written(self.given)}" * (
            self.given != TRUE
        )
        return f"A(t) = {written(self.A)} is not a Pickands function{where}: {failure}."


def parse(document: Field) -> Holds | Fails:
    """Return the proof in a certificate of kind ``closed-form``."""
    formula, claim, proof = document.body("formula", "claim", "proof")
    verdict, conditions = claim.keys("verdict", "given")
    A, given = parse_term(formula), parse_term(conditions, is_condition=True)
    is_yes = verdict.choice("yes", "no") == "yes"
    listed, argument, lemmas = proof.keys("parameters", "cases" if is_yes else "witness", "lemmas")
    table = {key: _step(step) for key, step in _entries(lemmas)}
    pairs = [] if is_yes else [(name, parse_term(x)) for name, x in _entries(listed)]
    names = list(map(parse_term, listed.items())) if is_yes else [name for name, _ in pairs]
    wanted = (variables(A) - {"t"}) | variables(given)
    require("t" not in wanted, "claim.given", "the conditions must not hold t")
    # The statement and the lemmas' keys are text, in which it would pass for the constant.
    listed.require("pi" not in wanted, "pi cannot be a parameter")
    listed.require(len(names) == len(wanted) and {*names} == wanted, "these are not the parameters")
    if is_yes:
        return Holds(A, given, table, tuple(map(str, names)), _cases(argument))
    kind, *rest = _words(argument, breaks=None, bound=2, convexity=2, chord=4)
    if kind == "breaks":
        return Fails(A, given, table, dict(pairs), _cases(argument))
    return Fails(A, given, table, dict(pairs), (kind, _bits(rest[0]), *map(Field.number, rest[1:])))


def _entries(field: Field) -> list[tuple[str, Field]]:
    field.require(isinstance(field.value, dict), "an object is expected")
    assert isinstance(field.value, dict)
    return [(key, Field(x, field.step)) for key, x in field.value.items()]


def _words(field: Field, **counts: int | None) -> list[Any]:
    """Return a list's first word and its other entries, which must be as many as the word takes."""
    head, *rest = field.items() or [field]
    kind = head.choice(*counts)
    field.require(counts[kind] in (None, len(rest)), f"{kind} has the wrong number of entries")
    return [kind, *rest]


def _bits(field: Field) -> int:
    field.require(2 <= field.whole() <= MOST_BITS, f"the precision is from 2 to {MOST_BITS} bits")
    return field.whole()


def _cases(field: Field) -> Step:
    kind, *rest = _words(field, excluded=0, breaks=None, split=5)
    return (
        kind,
        *map(parse_term, rest[:2] if kind == "split" else rest),
        *(map(_cases, rest[2:]) if kind == "split" else ()),
    )


def _step(field: Field) -> Step:
    kind, *rest = _words(
        field, terms=0, expand=None, reduce=0, rename=0, balls=1, near=2, slope=2, cuts=3
    )
    if kind == "cuts":
        points, steps = map(parse_term, rest[1].items()), map(_step, rest[2].items())
        return kind, parse_term(rest[0]), tuple(points), tuple(steps)
    ends = [int(rest.pop(0).choice("0", "1"))] if kind in ("near", "slope") else []
    return kind, *ends, *map(_bits if kind in ("balls", "near") else parse_term, rest)
