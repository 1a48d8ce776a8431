"""The kind that says whether a statement holds for every member that meets the hypotheses.

The hypotheses and the statement's denial are spread into cases, each a list of constraints. A yes
shows that each case is impossible, by one of the `ROUTES`. A no gives a member.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, NamedTuple

from flint import arb

from polypick import limits
from polypick.caching import cached_property
from polypick.certificates.check.closed_form.balls import rational, sign_of, value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.closed_form.signs import Prover
from polypick.certificates.check.fields import Field, Rejected
from polypick.certificates.check.statements import numbers
from polypick.certificates.check.statements.atoms import Atoms, Side
from polypick.certificates.check.statements.boxes import BITS, Box, Boxes, Plane, with_helpers
from polypick.certificates.check.statements.concordance import concordance
from polypick.certificates.check.statements.cones import Shape
from polypick.certificates.check.statements.functionals import (
    DERIVATIVES,
    NONLINEAR,
    Functional,
    NotLinear,
    expanded,
    radicals_in,
)
from polypick.certificates.check.statements.linear import Constraint, Member, Row, Setting, Step
from polypick.certificates.check.statements.numbers import ZERO, Real, as_term, at, ball
from polypick.certificates.check.terms import (
    BOUND,
    TRUE,
    Term,
    holds,
    parse_term,
    substituted,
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

    @cached_property
    def helped(self) -> Subject:
        """The subject with the linear functionals that bound kendall and spearman."""
        return Subject(self.model, self.degree, with_helpers(self.named, self.degree), self.given)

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

    def values(self, member: Member, names: Iterable[str]) -> dict[str, Real | arb]:
        """Return some functionals' values. Only a polynomial's kendall and spearman are balls."""
        found, model = self.setting.values(member), self.setting.model
        return {
            name: found[name]
            if name in found
            else concordance(self.named[name].kind, model, member)
            for name in names
        }

    def sign(self, term: Term, member: Member, known: Numbers) -> int:
        """Return the sign that a term has for a member."""
        for bits in BITS, 8 * BITS:
            with working(bits), suppress(Unproved):
                values = self.values(member, variables(term))
                if not any(isinstance(x, arb) for x in values.values()):
                    break
                balls = {k: x if isinstance(x, arb) else ball(x, bits) for k, x in values.items()}
                return sign_of(value(term, **balls))
        else:
            raise Unproved("balls do not show the sign of a term in kendall or spearman")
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
    route, field, steps = block.keys("route", "field", "steps")
    route.choice("linear")
    known = Numbers.parse(field)
    subject.setting.check_impossible(linear_steps(steps, known), subject.rows(case, known))


class Leaf(NamedTuple):
    """A box, and the linear constraints that the case implies there, which `proof` denies."""

    box: Box
    implied: list[Constraint]
    proof: Field


def leaves(subject: Subject, boxes: Boxes, block: Field) -> Iterator[Leaf]:
    """Yield the leaves of a tree of cuts, which is listed in preorder."""
    left = [boxes.whole]
    for node in block.keys("route", "tree")[1].items():
        node.require(bool(left), "the tree has ended")
        box = left.pop()
        if isinstance(node.value, list):
            axis, cut = _pair(node)
            left += boxes.halves(box, axis.whole(), rational(cut.number()))[::-1]
            continue
        centre, listed, proof = node.keys("centre", "planes", "proof")
        member = None if centre.value is None else subject.member(centre, Numbers())
        pairs = map(_pair, listed.items())
        planes = [Plane(i.whole(), tuple(map(rational, x.numbers()))) for i, x in pairs]
        yield Leaf(box, boxes.implied(box, member, planes), proof)
    block.require(not left, "a box has no proof")


def _boxes(subject: Subject, case: Sequence[Constraint], block: Field) -> None:
    subject = subject.helped
    for leaf in leaves(subject, Boxes(subject.setting, case), block):
        _linear(subject, leaf.implied, leaf.proof)


def sides_of(block: Field) -> Iterator[tuple[Side, Field, Field]]:
    """Yield each side of a proof by two atoms, with its proofs `beyond` and `wall`."""
    sides = block.keys("route", "sides")[1].items()
    block.require(len(sides) in (0, 2), "two sides are expected, or none")
    for way, side in zip((-1, 1), sides, strict=False):
        end, is_open, beyond, wall = side.keys("end", "open", "beyond", "wall")
        end.require(not variables(term := parse_term(end)), "a constant is expected")
        yield Side(way, term, is_open.flag()), beyond, wall


def _atoms(subject: Subject, case: Sequence[Constraint], block: Field) -> None:
    atoms, sides = Atoms(subject.setting, case), []
    for side, beyond, wall in sides_of(block):
        _linear(subject, atoms.beyond(side), beyond)
        _linear(subject, atoms.wall(side), wall)
        sides.append(side)
    if not atoms.is_convex(sides) or any(atoms.failures(sides)):
        raise Unproved("the bound is not concave, or two atoms break it")


ROUTES: dict[str, Callable[[Subject, Sequence[Constraint], Field], None]] = {
    "linear": _linear,
    "boxes": _boxes,
    "atoms": _atoms,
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
