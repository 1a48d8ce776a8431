"""The four kinds of question in a file of claims.

Each function reads its texts at once, so that a slip shows before any work, and its keyword
arguments are the keys that an entry may have.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from polypick import limits
from polypick.algebra.numbers import to_text, whole_number
from polypick.certificates.check.terms import TRUE, written
from polypick.certificates.export.conditions import chained
from polypick.checking import check
from polypick.decide.lorentz import LorentzDegree, read_subject
from polypick.decide.lorentz import lorentz_degree as find_degree
from polypick.decide.lorentz_steps import LorentzSteps, lorentz_steps
from polypick.decide.regions.described import Described
from polypick.decide.regions.family import split_coefficients
from polypick.decide.regions.question import Question as RegionQuestion
from polypick.decide.regions.question import read_in_any_variable, read_source
from polypick.decide.regions.region import region
from polypick.decide.simplex.lorentz.result import SimplexLorentzDegree
from polypick.decide.statements.reading import Reader
from polypick.decide.subject import Subject, read_interval
from polypick.errors import InputError, NoClosedFormError, UndecidedError
from polypick.formulas import as_read
from polypick.formulas.conditions import read_conditions
from polypick.formulas.simplex import from_coefficients, highest_index, in_any_dimension
from polypick.models.stated import stated
from polypick.proofs.claims import Evidence, Refuted, Scope, proved
from polypick.proving.statements import prove
from polypick.results import Decision, Refutation
from polypick.studies.keys import at_key, require_known

_BOTH = "necessary and sufficient"
_LINKS = {_BOTH: "if and only if", "sufficient": "if", "necessary": "only if"}


class Question(NamedTuple):
    """What is claimed, with its formulas as they were read, and the check of that."""

    sentence: str
    check: Callable[[Scope], Evidence]
    options: Mapping[str, object] = {}
    """Where the options of the command that asks it differ from the entry's keys."""


class _Conditions(NamedTuple):
    """Conditions on parameters, which are claimed to be sufficient, necessary or both."""

    text: str
    claimed: str
    clause: str
    seconds: float

    @classmethod
    def read(
        cls, text: str | None, claimed: str, names: Sequence[str], seconds: float | None
    ) -> _Conditions:
        if text is None:
            example = f'compare = "0 <= {names[0]} <= 1"'
            raise InputError(f"give the conditions that are claimed, as in {example}")
        with at_key("claimed"):
            require_known([claimed], _LINKS, "value")
        with at_key("compare"):
            clause = f"{_LINKS[claimed]} {chained(read_conditions(text, names))}"
        return cls(text, claimed, clause, seconds or limits.REGION_SECONDS)

    def judged(self, true: Described, quality: str) -> Evidence:
        found = true.compare(self.text, seconds=self.seconds)
        faults = {
            "sufficient": (found.extra, f"the conditions hold, but the formula is not {quality}"),
            "necessary": (found.missed, f"the formula is {quality}, but the conditions fail"),
        }
        against = [
            str(replace(point, failure=fault))
            for word, (point, fault) in faults.items()
            if word in self.claimed and point is not None
        ]
        return _evidence(
            not against, "; ".join([*against, f"the true region is {true.conditions}"])
        )


def of_check(
    formula: str,
    /,
    given: str | None = None,
    bernstein: bool = False,
    dim: int | None = None,
    seconds: float = limits.SEARCH_SECONDS,
) -> Question:
    source = from_coefficients(formula, dim) if bernstein else formula
    asked = partial(check, source, given=given, dim=dim, seconds=seconds)
    return Question(_membership(source, given, dim), partial(_decided, asked))


def _membership(source: object, given: str | None, dim: int | None) -> str:
    if dim not in (None, 2) or highest_index(source):
        if given is not None:
            raise InputError("conditions on parameters are for a formula in t")
        A = in_any_dimension(source, dim)
        formula = as_read(source) if isinstance(source, str) else A
        return f"{formula} is a Pickands function of {getattr(A, 'dim', 2)} variables."
    if given is None:
        with suppress(InputError):
            in_any_dimension(source)
            return f"{as_read(source)} is a Pickands function."
    try:
        _, conditions, read = stated(source, given)
    except NoClosedFormError:
        conditions, read = TRUE, str(source)
    whenever = f" whenever {written(conditions)}" * (conditions != TRUE)
    return f"{read} is a Pickands function{whenever}."


def of_region(
    formula: str,
    /,
    compare: str | None = None,
    claimed: str = _BOTH,
    param: str | None = None,
    submodel: int | None = None,
    nonnegative: bool = False,
    bernstein: bool = False,
    seconds: float | None = None,
) -> Question:
    if submodel is not None:
        whole_number(submodel, "the submodel's degree", 0 if nonnegative else 1)
    source = split_coefficients(formula) if bernstein else formula
    _, names, A, read = read_source(source, param)
    conditions = _Conditions.read(compare, claimed, names, seconds)
    quality = RegionQuestion(A, names, nonnegative, submodel).quality
    asked = partial(region, source, param, submodel, nonnegative=nonnegative, seconds=seconds)
    check = partial(_region_is, asked, quality, conditions)
    return Question(f"{read} is {quality} {conditions.clause}.", check)


def _region_is(
    asked: Callable[[], Described], quality: str, conditions: _Conditions, _: Scope
) -> Evidence:
    return conditions.judged(asked(), quality)


def of_lorentz(
    formula: str,
    /,
    lorentz_degree: int | str | None = None,
    on: str | None = None,
    of_pickands: bool = False,
    bernstein: bool = False,
    dim: int | None = None,
    param: str | None = None,
    compare: str | None = None,
    claimed: str | None = None,
    seconds: float | None = None,
) -> Question:
    has = f"has Lorentz degree {lorentz_degree}"
    if not isinstance(lorentz_degree, int):
        has = f"has {'no' if lorentz_degree else 'a'} Lorentz degree"
    if ends := read_interval(on):
        has += f" on [{', '.join(map(to_text, ends))}]"
    opening = "The second derivative of " * of_pickands
    if (param, compare, claimed) == (None, None, None):
        source = from_coefficients(formula, dim) if bernstein else formula
        subject = read_subject(source, of_pickands, on, dim)
        if isinstance(subject, Subject):
            read = subject.formula
        else:
            read = str(subject.form) if bernstein else as_read(source)
            has += f" on the simplex in {subject.dim} variables"
        asked = partial(find_degree, source, of_pickands=of_pickands, on=on, dim=dim)
        asked = partial(asked, seconds=seconds or limits.SEARCH_SECONDS)
        return Question(f"{opening}{read} {has}.", partial(_degree_is, asked, lorentz_degree))
    if dim is not None:
        raise InputError("param and compare are for one variable; drop dim")
    family = split_coefficients(formula) if bernstein else formula
    _, _, name, read = read_in_any_variable(family, param)
    conditions = _Conditions.read(compare, claimed or _BOTH, [name], seconds)
    top = lorentz_degree if isinstance(lorentz_degree, int) else 0
    steps = partial(lorentz_steps, family, name, top, of_pickands=of_pickands, on=on)
    check = partial(
        _step_is, partial(steps, seconds=conditions.seconds), lorentz_degree, conditions
    )
    options = {"compare": False, "param": name, "up_to": top}
    return Question(f"{opening}{read} {has} {conditions.clause}.", check, options)


def _step_is(
    asked: Callable[[], LorentzSteps], degree: int | str | None, conditions: _Conditions, _: Scope
) -> Evidence:
    found = asked()
    nowhere = found.above - found.above
    if isinstance(degree, int):
        true = found.steps.get(degree, nowhere)
    else:
        true = (
            found.infinite | found.negative if degree else found.above | found.steps.get(0, nowhere)
        )
    return conditions.judged(true, "as claimed")


def _degree_is(
    asked: Callable[[], LorentzDegree | SimplexLorentzDegree], claimed: int | str | None, _: Scope
) -> Evidence:
    found = asked()
    if not _settled(found):
        return _evidence(claimed == "none", f"it has none: {found.verdict.reason}")
    detail = f"the Lorentz degree is {to_text(found.degree)}"
    return _evidence(claimed in (None, found.degree), detail)


def of_prove(
    statement: str,
    /,
    given: str | None = None,
    model: str = "all",
    degree: int | None = None,
    seconds: float = limits.STATEMENT_SECONDS,
) -> Question:
    reader = Reader(model, degree)
    term = reader.statement(statement)
    with at_key("given"):
        subject = reader.subject(given)
    asked = partial(prove, statement, model, degree, given=given, seconds=seconds)
    return Question(f"{subject.text(term)} for every {subject.members}.", partial(_decided, asked))


def _decided(asked: Callable[[], Decision[Refutation]], _: Scope) -> Evidence:
    found = asked()
    return _evidence(_settled(found), found.verdict.reason)


def _settled(found: Decision[Refutation]) -> bool:
    """Return the answer, or raise `UndecidedError` with what is known."""
    verdict = found.verdict
    if verdict.holds is None:
        closest = getattr(found, "closest", None)
        raise UndecidedError(verdict.reason + f"; the closest case is {closest}" * bool(closest))
    return verdict.holds


def _evidence(holds: bool, detail: str) -> Evidence:
    if not holds:
        raise Refuted(detail, "proved")
    return proved(detail)


KINDS: dict[str, Callable[..., Question]] = {
    "check": of_check,
    "region": of_region,
    "lorentz": of_lorentz,
    "prove": of_prove,
}
