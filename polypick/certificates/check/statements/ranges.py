"""The kind that gives the least and the greatest value of an expression over a model."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod

from polypick import limits
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.fields import Field
from polypick.certificates.check.statements.linear import Constraint, Member
from polypick.certificates.check.statements.numbers import ONE, ZERO, Real
from polypick.certificates.check.statements.proof import (
    Numbers,
    Subject,
    cases,
    check_holds,
    read_member,
    rejecting,
)
from polypick.certificates.check.terms import Term, parse_term, variables, written


@dataclass(frozen=True, eq=False)
class End:
    """The expression never passes `outer`, and a member reaches `inner`.

    With a `limit`, members only tend to `outer`: none reaches it.
    """

    way: str
    outer: Term
    inner: Term
    cases: Field
    member: Field
    limit: Field

    @property
    def is_approached(self) -> bool:
        return self.limit.value is not None

    def check(self, subject: Subject, expression: Term) -> str:
        toward, past = ("<", ">") if self.way == "greatest" else (">", "<")
        bound = toward if self.is_approached else toward + "="
        check_holds(subject, (bound, expression, self.outer), self.cases)
        member = read_member(subject, self.member)
        if not subject.meets(("and", subject.given, (past + "=", expression, self.inner)), *member):
            raise Unproved("the member does not reach the inner bound")
        if self.is_approached:
            self._check_limit(subject, expression)
            return (
                f"the {self.way} value is not attained, and is {written(self.outer)} in the limit"
            )
        if self.inner == self.outer:
            return f"the {self.way} value is {written(self.outer)}"
        ends = [written(x) for x in (self.inner, self.outer)][:: 1 if toward == "<" else -1]
        return f"the {self.way} value, or its limit, lies between {ends[0]} and {ends[1]}"

    def _check_limit(self, subject: Subject, expression: Term) -> None:
        """Check that members which meet the hypotheses tend to the outer bound."""
        place, measure, members = self.limit.keys("case", "measure", "members")
        place.require(0 <= place.whole() < len(cases(subject.given)), "there is no such case")
        case, limit = cases(subject.given)[place.whole()], read_member(subject, measure, True)
        is_inside = all(subject.sign(x.term, *limit) >= 0 for x in case)
        if not (is_inside and subject.meets(("=", expression, self.outer), *limit)):
            raise Unproved("the limit has another value, or is outside the hypotheses")
        sides = surroundings(subject, case, *limit)
        members.require(len(members.items()) == len(sides), f"{len(sides)} members are expected")
        for side, block in zip(sides, members.items(), strict=True):
            member = read_member(subject, block)
            if any(subject.sign(x.term, *member) < x.strict for x in side):
                raise Unproved("a member is not on its side of the hypotheses")


def surroundings(
    subject: Subject, case: list[Constraint], limit: Member, known: Numbers
) -> list[list[Constraint]]:
    """Return constraints such that, if a member meets each list, members tend to the limit.

    They lie on the way from a member to the limit. An atom at an end must also move inside by some
    ε. The weights can keep that end's slope as it is, and with a second atom both slopes. Any other
    constraint is then off by O(ε). An O(ε) share of members that meet it strictly, one on each
    side of each equation, puts that right.
    """
    rows = subject.rows(case, known)[2:]
    places = {ray.shape for x, ray in limit if x != 0} if subject.model == "all" else set()
    if not places & {ZERO, ONE}:
        return [case]
    kept = {0, 1} if len(places) > 1 else {int(ONE in places)}
    choices: list[list[Constraint]] = []
    unpaired: dict[tuple[Real, ...], list[Constraint]] = {}
    for x, row in zip(case, rows, strict=True):
        moves = any(c != 0 for i, c in enumerate(row.slopes) if i not in kept)
        own, key = x._replace(strict=x.strict or moves), (row.constant, *row.slopes)
        if moves and not x.strict and (pair := unpaired.pop(tuple(-c for c in key), None)):
            pair.append(own)
        else:
            choices.append([own])
            unpaired |= {} if x.strict else {key: choices[-1]}
    limits.require_within("the number of cases", prod(map(len, choices)), limits.STATEMENT_CASES)
    return list(map(list, product(*choices)))


@dataclass(frozen=True, eq=False)
class RangeProof:
    subject: Subject
    expression: Term
    ends: tuple[End, End]

    def check(self) -> str:
        with rejecting():
            low, high = (end.check(self.subject, self.expression) for end in self.ends)
        shown = self.subject.text(self.expression)
        return f"Of {shown} over every {self.subject.members}, {low}, and {high}."


def _end(way: str, claim: Field, proof: Field) -> End:
    outer, inner = map(parse_term, claim.keys("outer", "inner"))
    claim.require(not variables(("+", outer, inner, Fraction(0))), "constants are expected")
    return End(way, outer, inner, *proof.keys("cases", "member", "limit"))


def parse(document: Field) -> RangeProof:
    """Return the proof in a certificate of kind ``range``."""
    about, claim, proof = document.body("subject", "claim", "proof")
    subject, ways = Subject.parse(about), ("least", "greatest")
    expression, *bounds = claim.keys("expression", *ways)
    low, high = map(_end, ways, bounds, proof.keys(*ways))
    return RangeProof(subject, subject.term(expression), (low, high))
