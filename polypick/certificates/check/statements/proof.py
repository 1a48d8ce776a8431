"""The kind that says whether a statement holds for every member that meets the hypotheses.

The hypotheses and the statement's denial are spread into cases, each a list of constraints. A yes
shows that each case is impossible, by one of the `ROUTES`. A no gives a member.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from typing import Any

from polypick import limits
from polypick.caching import cached_property
from polypick.certificates.check.closed_form.balls import rational, value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.closed_form.signs import Prover
from polypick.certificates.check.fields import Field, Rejected
from polypick.certificates.check.statements import numbers
from polypick.certificates.check.statements.chords import Chords
from polypick.certificates.check.statements.cones import Shape
from polypick.certificates.check.statements.functionals import (
    DERIVATIVES,
    NONLINEAR,
    Functional,
    NotLinear,
    expanded,
)
from polypick.certificates.check.statements.linear import Constraint, Member, Row, Setting, Step
from polypick.certificates.check.statements.numbers import ZERO, Real, as_term, at
from polypick.certificates.check.terms import (
    BOUND,
    TRUE,
    Term,
    holds,
    parse_term,
    substituted,
    subterms,
    variables,
    written,
)

_DENIED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
_DENIED |= {"and": "or", "or": "and", "true": "false", "false": "true"}


def cases(condition: Any, denied: bool = False) -> list[list[Constraint]]:
    """Return lists of constraints, one of which holds exactly when the condition does, or fails."""
    op, *parts = condition
    op = _DENIED[op] if denied else op
    if op in ("or", "false", "and", "true"):
        each = [cases(part, denied) for part in parts]
        count = (sum if op in ("or", "false") else prod)(map(len, each))
        limits.require_within("the number of cases", count, limits.STATEMENT_CASES)
        if op in ("or", "false"):
            return [case for listed in each for case in listed]
        return [[x for case in chosen for x in case] for chosen in product(*each)]
    is_strict = op in ("<", ">", "!=")
    above, below = (Constraint(minus(*x), is_strict) for x in (parts, parts[::-1]))
    return {"=": [[above, below]], "!=": [[above], [below]]}.get(
        op, [[above if ">" in op else below]]
    )


def radicals_in(terms: Sequence[Term]) -> list[Any]:
    """Return the roots of constants and the zeros of polynomials, each after those inside it."""
    found: list[Any] = []
    for x in (x for term in terms for x in list(subterms(term))[::-1]):
        if isinstance(x, tuple) and x[0] in ("^", "zero") and not variables(x) and x not in found:
            is_root = x[0] == "zero" or (isinstance(x[2], Fraction) and x[2].denominator > 1)
            found += [x] * (is_root and _is_algebraic(x[1], found))
    return found


def _is_algebraic(term: Term, radicals: list[Any]) -> bool:
    if not isinstance(term, tuple) or term in radicals:
        return True
    is_whole = term[0] == "^" and isinstance(term[2], Fraction) and term[2].denominator == 1
    return (is_whole or term[0] in ("+", "-", "*", "/")) and all(
        _is_algebraic(x, radicals) for x in term[1:]
    )


class Numbers:
    """A field, in which the radicals of some terms have the values that are checked here."""

    def __init__(
        self, field: numbers.Field | None = None, values: Mapping[Any, Real] | None = None
    ) -> None:
        self.field = field
        self.radicals: dict[Term, Real] = {}
        for term, x in (values or {}).items():
            if not self._is_value(term, x):
                raise Unproved(f"{written(term):.60} has another value")
            self.radicals[term] = x

    def _is_value(self, term: Any, x: Real) -> bool:
        inner = expanded(term[1], self.radicals)
        if term[0] == "zero":
            with working(64):
                value(term)  # which shows that there is only one
            F = [inner.get((BOUND,) * j, ZERO) for j in range(1 + max(map(len, inner), default=0))]
            return bool(at(F, x) == 0 and rational(term[2]) < x < rational(term[3]))
        p, q = term[2].as_integer_ratio()
        limits.require_within("the index of a root", max(abs(p), q), limits.ROOT_INDEX)
        base = inner.get((), ZERO)
        powers = prod([x] * q), prod([base] * abs(p))
        return bool(min(x, base) >= 0 and (powers[0] == powers[1] if p > 0 else prod(powers) == 1))

    @classmethod
    def parse(cls, block: Field) -> Numbers:
        """Return the field of a proof; null stands for the rationals with no radicals."""
        if block.value is None:
            return cls()
        polynomial, ends, radicals = block.keys("polynomial", "interval", "radicals")
        limits.require_within(
            "the degree of a field", len(polynomial.items()) - 1, limits.FIELD_DEGREE
        )
        own = cls()
        if polynomial.items():
            ends.require(len(ends.items()) == 2, "two ends are expected")
            own.field = numbers.Field(numbers.from_fractions(polynomial.numbers()), *ends.numbers())
        pairs = [_pair(entry) for entry in radicals.items()]
        values = {parse_term(term): own.read(x) for term, x in pairs}
        radicals.require(radicals_in(list(values)) == list(values), "radicals are expected")
        return cls(own.field, values)

    def read(self, block: Field) -> Real:
        """Return a rational, or the number with these coefficients of the powers of θ."""
        if self.field is None or not isinstance(block.value, list):
            return rational(block.number())
        return self.field.element(numbers.from_fractions(block.numbers()))


def _pair(block: Field) -> list[Field]:
    block.require(len(block.items()) == 2, "a pair is expected")
    return block.items()


@dataclass(frozen=True, eq=False)
class Subject:
    """A model, the functionals that terms name, and hypotheses on those."""

    model: str
    degree: int | None
    named: Mapping[str, Functional]
    given: Term = TRUE

    @cached_property
    def setting(self) -> Setting:
        return Setting(self.model, self.degree, self.named)

    def text(self, term: Term) -> str:
        """Return a term with each functional spelled out."""
        return written(substituted(term, {name: str(f) for name, f in self.named.items()}))

    @property
    def members(self) -> str:
        """The functions that are meant, as words that follow "every" or "some"."""
        model = "full model" if self.model == "full" else "submodel"
        where = f" in the {model} of degree {self.degree}" * (self.model != "all")
        return f"Pickands function{where}" + f" with {self.text(self.given)}" * (self.given != TRUE)

    def term(self, block: Field, is_condition: bool = False) -> Term:
        found = parse_term(block, is_condition)
        block.require(variables(found) <= {*self.named}, "a name is that of no functional")
        return found

    @classmethod
    def parse(cls, block: Field) -> Subject:
        model, degree, functionals, given = block.keys("model", "degree", "functionals", "given")
        name = model.choice("all", "full", "submodel")
        k = None if degree.value is None else degree.whole()
        degree.require(
            k is None if name == "all" else k is not None and k >= 2,
            "the degree does not suit the model",
        )
        limits.require_within("the degree of A", k or 0, limits.FIT_DEGREE)
        named = {f"x{i}": _functional(x) for i, x in enumerate(functionals.items(), 1)}
        limits.require_within("the number of functionals", len(named), limits.STATEMENT_FUNCTIONALS)
        return cls(name, k, named, cls(name, k, named).term(given, is_condition=True))

    def failures(self, statement: Term) -> list[list[Constraint]]:
        """Return the cases in which the hypotheses hold and the statement fails."""
        pairs = list(product(cases(self.given), cases(statement, denied=True)))
        limits.require_within("the number of cases", len(pairs), limits.STATEMENT_CASES)
        return [given + denial for given, denial in pairs]

    def rows(self, constraints: Sequence[Constraint], known: Numbers) -> list[Row]:
        return [*self.setting.ends, *(self.setting.row(x, known.radicals) for x in constraints)]

    def member(self, block: Field, known: Numbers, is_limit: bool = False) -> Member:
        """Return the measure in a list of pairs of a weight and a shape."""
        model, pairs = self.setting.model, map(_pair, block.items())
        return [(known.read(x), model.ray(self._shape(y, known), is_limit)) for x, y in pairs]

    def _shape(self, block: Field, known: Numbers) -> Shape:
        if self.model != "full":
            return known.read(block) if self.model == "all" else block.whole()
        weight, P = _pair(block)
        return int(weight.choice("0", "1")), tuple(map(known.read, P.items()))

    def sign(self, term: Term, member: Member, known: Numbers) -> int:
        """Return the sign that a term has for a member."""
        values = self.setting.values(member)
        if not variables(term) <= {*values}:
            raise Unproved("a functional is not linear")
        with suppress(NotLinear):
            terms = expanded(term, known.radicals).items()
            x = sum((prod(map(values.__getitem__, names), start=c) for names, c in terms), ZERO)
            return int(x > 0) - int(x < 0)
        prover = Prover((), {})
        return prover.sign(
            prover.build(substituted(term, {k: as_term(x) for k, x in values.items()}))
        )

    def meets(self, condition: Term, member: Member, known: Numbers) -> bool:
        self.setting.z_of(member)
        return holds(condition, lambda term: self.sign(term, member, known))


def _functional(block: Field) -> Functional:
    head, *rest = block.items() or [block]
    kind = head.choice("tau1", "tau2", "integral", *DERIVATIVES, *NONLINEAR)
    block.require(len(rest) == (kind in ("integral", *DERIVATIVES)), f"{kind} is malformed")
    if kind in DERIVATIVES:
        block.require(0 <= rest[0].number() <= 1, "a point is outside [0, 1]")
    return Functional(kind, *map(parse_term, rest))


def linear_steps(block: Field, known: Numbers) -> list[Step]:
    """Return the steps in a list of objects with `multipliers` and `zeros`."""
    pairs = (step.keys("multipliers", "zeros") for step in block.items())
    return [Step(*([known.read(x) for x in part.items()] for part in pair)) for pair in pairs]


def _linear(subject: Subject, case: Sequence[Constraint], block: Field) -> None:
    field, steps = block.keys("route", "field", "steps")[1:]
    known = Numbers.parse(field)
    subject.setting.check_impossible(linear_steps(steps, known), subject.rows(case, known))


def _chords(subject: Subject, case: Sequence[Constraint], block: Field) -> None:
    points, pieces = block.keys("route", "points", "pieces")[1:]
    chords, xs = Chords(case), list(map(rational, points.numbers()))
    pieces.require(len(pieces.items()) == len(xs) + 1 > 2, "each piece needs a proof")
    inside = [chords.between(a, b) for a, b in pairwise(xs)]
    parts = [chords.beyond(xs[0], -1), *inside, chords.beyond(xs[-1], 1)]
    for part, proof in zip(parts, pieces.items(), strict=True):
        _linear(subject, part, proof)


ROUTES: dict[str, Callable[[Subject, Sequence[Constraint], Field], None]] = {
    "linear": _linear,
    "chords": _chords,
}
"""The checks that no member meets a case, by the `route` that a block names."""


def check_impossible(subject: Subject, case: Sequence[Constraint], block: Field) -> None:
    ROUTES[block.peek("route").choice(*ROUTES)](subject, case, block)


def check_holds(subject: Subject, statement: Term, proofs: Field) -> None:
    """Check that the statement holds for every member that meets the hypotheses."""
    failures = subject.failures(statement)
    proofs.require(len(proofs.items()) == len(failures), f"{len(failures)} cases are expected")
    for case, block in zip(failures, proofs.items(numbered=True), strict=True):
        check_impossible(subject, case, block)


def read_member(subject: Subject, block: Field, is_limit: bool = False) -> tuple[Member, Numbers]:
    field, rays = block.keys("field", "rays")
    known = Numbers.parse(field)
    return subject.member(rays, known, is_limit), known


@contextmanager
def rejecting() -> Iterator[None]:
    try:
        yield
    except (Unproved, RecursionError) as error:
        raise Rejected("proof", str(error)) from None


@dataclass(frozen=True, eq=False)
class StatementProof:
    """The proofs of the cases if the statement `is_true`, and otherwise a counterexample."""

    subject: Subject
    statement: Term
    is_true: bool
    block: Field

    def check(self) -> str:
        subject, shown = self.subject, self.subject.text(self.statement)
        with rejecting():
            if self.is_true:
                check_holds(subject, self.statement, self.block)
                return f"{shown} holds for every {subject.members}."
            member = read_member(subject, self.block)
            if not subject.meets(subject.given, *member) or subject.meets(self.statement, *member):
                raise Unproved("the function is no counterexample")
        return f"{shown} fails for some {subject.members}."


def parse(document: Field) -> StatementProof:
    """Return the proof in a certificate of kind ``statement``."""
    about, claim, proof = document.body("subject", "claim", "proof")
    subject, (verdict, statement) = Subject.parse(about), claim.keys("verdict", "statement")
    is_true = verdict.choice("yes", "no") == "yes"
    [block] = proof.keys("cases" if is_true else "counterexample")
    return StatementProof(subject, subject.term(statement, is_condition=True), is_true, block)
