"""A checked statement about functionals of A, or a range, as a proposition in LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import prod
from typing import Any

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.fields import Field
from polypick.certificates.check.statements.functionals import expanded
from polypick.certificates.check.statements.linear import Constraint, Member
from polypick.certificates.check.statements.numbers import ONE, ZERO
from polypick.certificates.check.statements.proof import Numbers, StatementProof, read_member
from polypick.certificates.check.statements.ranges import End, RangeProof
from polypick.certificates.check.terms import TRUE, Term, subterms, variables
from polypick.certificates.export.linear_latex import linear, representation
from polypick.certificates.export.nonlinear_latex import atoms, boxes
from polypick.certificates.export.statement_notation import DOTS, Notation, in_a_row
from polypick.certificates.export.typeset import display, proposition

WRITERS: dict[str, Callable[[Notation, Sequence[Constraint], Field], list[str]]] = {
    "linear": linear,
    "boxes": boxes,
    "atoms": atoms,
}
"""By the `route` of a block, the paragraphs that follow "Suppose that" its case holds."""

_PICKANDS = (
    r"A Pickands function is a convex function $A$ on $[0,1]$ with $\max(t,1-t)\le A(t)\le1$."
)
_MODELS = {
    "full": "The full model of degree $m$ consists of the Pickands polynomials of "
    "degree at most $m$.",
    "submodel": "The submodel of degree $m$ consists of the Pickands polynomials of degree at most "
    "$m$ whose second derivative has no negative Bernstein coefficient at degree $m-2$.",
}
_SHORTENED = (
    "Dots follow the leading digits of an exact number that is too long to print. The steps that "
    "use one were checked in exact arithmetic from the certificate, and cannot be repeated from "
    "these digits alone."
)
_RELATIONS = "<", "<=", "=", "!=", ">=", ">"


def statement(proof: StatementProof) -> str:
    """Return the proof that a statement holds, or its counterexample."""
    notation = Notation(proof.subject)
    shown = display(notation.term(proof.statement))
    if proof.is_true:
        steps = _holds(notation, proof.statement, proof.block)
        return _document(notation, f"Every {notation.members()} satisfies{shown}", steps)
    example = _example(notation, proof.block, _sides(proof.statement))
    claim = f"Some {notation.members()} does not satisfy{shown}"
    return _document(notation, claim, [example + "So the statement fails for this function."])


def extremes(proof: RangeProof) -> str:
    """Return the proof of both ends of a range."""
    notation = Notation(proof.subject)
    low, high = proof.ends
    E, least, greatest = map(notation.term, (proof.expression, low.outer, high.outer))
    first, second = ("<" if end.is_approached else r"\le" for end in proof.ends)
    claim = f"Every {notation.members()} satisfies" + display(
        f"{least} {first} {E} {second} {greatest}"
    )
    steps = []
    for end, side, reach in (low, "lower", r"\le"), (high, "upper", r"\ge"):
        if end.is_approached:
            claim += f"The {side} bound is not attained, and cannot be improved. "
        elif end.inner == end.outer:
            claim += f"The {side} bound is attained. "
        else:
            claim += f"One such function has ${E} {reach} {notation.term(end.inner)}$. "
        relation = (">" if end is low else "<") + "=" * (not end.is_approached)
        opening, *rest = _holds(notation, (relation, proof.expression, end.outer), end.cases)
        steps += [rf"\emph{{The {side} bound.}} {opening}", *rest]
        if end.is_approached:
            steps.append(_limit(notation, end, proof.expression))
        else:
            steps.append(
                "It remains to give a function. "
                + _example(notation, end.member, [proof.expression])
            )
    return _document(notation, claim.strip(), steps)


def _document(notation: Notation, claim: str, steps: list[str]) -> str:
    steps = [representation(notation), *steps]
    steps += [_SHORTENED] * any(DOTS in step for step in steps)
    model = _MODELS.get(notation.model.name)
    return proposition([_PICKANDS, *filter(None, [model]), *notation.definitions()], claim, steps)


def _holds(notation: Notation, condition: Term, proofs: Field) -> list[str]:
    failures, steps = notation.subject.failures(condition), []
    if len(failures) != 1:
        steps.append(f"A function that fails the claim falls under one of ${len(failures)}$ cases.")
    for i, (case, block) in enumerate(zip(failures, proofs.items(), strict=True), 1):
        opening = rf"\emph{{Case {i}.}} Suppose" if failures[1:] else "Suppose, to the contrary,"
        supposed = in_a_row(map(notation.constraint, case)) if case else " $A$ exists. "
        first, *rest = WRITERS[str(block.peek("route").value)](notation, case, block)
        steps += [f"{opening} that{supposed}{first}", *rest]
    return steps


def _sides(condition: Term) -> list[Term]:
    relations: list[Any] = [x for x in subterms(condition) if isinstance(x, tuple)]
    return [side for x in relations if x[0] in _RELATIONS for side in x[1:]]


def _example(notation: Notation, block: Field, terms: Sequence[Term]) -> str:
    member, known = read_member(notation.subject, block)
    compound = [x for x in [*terms, *_sides(notation.subject.given)] if not isinstance(x, str)]
    text = notation.function(member)
    if values := _values(notation, member, known, compound):
        text += "These give" + in_a_row(values)
    if not notation.is_linear:
        text += "What is not linear in $A$ is compared in exact or in ball arithmetic. "
    return text


def _values(notation: Notation, member: Member, known: Numbers, terms: Sequence[Term]) -> list[str]:
    """Return an equation for each term that is a polynomial in linear functionals."""
    values, found = notation.subject.setting.values(member), []
    for term in dict.fromkeys(terms):
        if variables(term) and variables(term) <= {*values}:
            with suppress(Unproved):
                parts = expanded(term, known.radicals).items()
                x = sum((prod(map(values.__getitem__, names), start=c) for names, c in parts), ZERO)
                found.append(f"{notation.term(term)} = {notation.valued(x)}")
    return found


def _limit(notation: Notation, end: End, expression: Term) -> str:
    """Return why members tend to a bound, by the argument of `surroundings`."""
    subject = notation.subject
    _, measure, members = end.limit.keys("case", "measure", "members")
    limit, _ = read_member(subject, measure, is_limit=True)
    text = (
        "To see that the bound cannot be improved, put"
        + display(notation.measure(limit), end="")
        + "into the formulas above. The end slopes are within their bounds, and"
        + display(notation.term(("=", expression, end.outer)))
    )
    is_outside = subject.model == "all" and any(x != 0 and r.shape in (ZERO, ONE) for x, r in limit)
    if is_outside:
        text += (
            r"An atom at $0$ or $1$ is not allowed, so move it inside by $\varepsilon$. "
            r"A change of "
            r"$O(\varepsilon)$ in the masses keeps the slope at that end as it was, and "
            r"both slopes "
            "if there is a second atom. This gives Pickands functions whose values tend "
            "to the bound. "
        )
    if subject.given == TRUE:
        return text
    text += "The measure meets the hypotheses, with strict inequalities taken as weak ones. "
    text += (
        r"The move breaks them by $O(\varepsilon)$ at most. Mixing in a share that tends to $0$ of "
        "the following functions puts that right: they meet strictly each "
        "inequality that is strict "
        "or that the move affects, and lie on both sides of each equation that it affects. "
        if is_outside
        else "So its mixtures with the following function meet them, and tend to the bound. "
    )
    return text + " ".join(notation.function(read_member(subject, x)[0]) for x in members.items())
