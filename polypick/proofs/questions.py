"""The four kinds of question in a file of claims.

Each function reads its texts at once, so that a slip shows before any work, and its keyword
arguments are the keys that an entry may have.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from polypick import limits
from polypick.algebra.numbers import to_text, whole_number
from polypick.certificates.check.terms import TRUE, written
from polypick.certificates.export.conditions import chained
from polypick.checking import check
from polypick.decide.lorentz import LorentzDegree, read_subject
from polypick.decide.lorentz import lorentz_degree as find_degree
from polypick.decide.regions.family import split_coefficients
from polypick.decide.regions.question import Question as RegionQuestion
from polypick.decide.regions.question import read_source
from polypick.decide.regions.region import region
from polypick.decide.simplex.lorentz.result import SimplexLorentzDegree
from polypick.decide.statements.reading import Reader
from polypick.decide.subject import Subject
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


class Question(NamedTuple):
    """What is claimed, with its formulas as they were read, and the check of that."""

    sentence: str
    check: Callable[[Scope], Evidence]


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
    if compare is None:
        raise InputError('give the conditions that are claimed, as in compare = "0 <= a <= 1"')
    links = {_BOTH: "if and only if", "sufficient": "if", "necessary": "only if"}
    with at_key("claimed"):
        require_known([claimed], links, "value")
    if submodel is not None:
        whole_number(submodel, "the submodel's degree", 0 if nonnegative else 1)
    source = split_coefficients(formula) if bernstein else formula
    _, names, A, read = read_source(source, param)
    with at_key("compare"):
        conditions = chained(read_conditions(compare, names))
    quality = RegionQuestion(A, names, nonnegative, submodel).quality
    sentence = f"{read} is {quality} {links[claimed]} {conditions}."
    options = param, submodel, nonnegative, seconds
    return Question(sentence, partial(_compared, source, *options, compare, claimed))


def _compared(
    source: object,
    param: str | None,
    submodel: int | None,
    nonnegative: bool,
    seconds: float | None,
    conditions: str,
    claimed: str,
    _: Scope,
) -> Evidence:
    true = region(source, param, submodel, nonnegative=nonnegative, seconds=seconds)
    found = true.compare(conditions, seconds=seconds or limits.REGION_SECONDS)
    points = {"sufficient": found.extra, "necessary": found.missed}
    against = [str(x) for word, x in points.items() if word in claimed and x is not None]
    detail = "; ".join([*against, f"the true region is {true.conditions}"])
    return _evidence(not against, detail)


def of_lorentz(
    formula: str,
    /,
    lorentz_degree: int | str | None = None,
    on: str | None = None,
    of_pickands: bool = False,
    bernstein: bool = False,
    dim: int | None = None,
    seconds: float = limits.SEARCH_SECONDS,
) -> Question:
    source = from_coefficients(formula, dim) if bernstein else formula
    subject = read_subject(source, of_pickands, on, dim)
    if isinstance(subject, Subject):
        what = "The second derivative of " * of_pickands + subject.formula
        where = f" on [{', '.join(map(to_text, subject.on))}]" if subject.on else ""
    else:
        what = str(subject.form) if bernstein else as_read(source)
        where = f" on the simplex in {subject.dim} variables"
    degree = f"Lorentz degree {lorentz_degree}"
    if not isinstance(lorentz_degree, int):
        degree = "no Lorentz degree" if lorentz_degree else "a Lorentz degree"
    asked = partial(find_degree, source, of_pickands=of_pickands, on=on, dim=dim, seconds=seconds)
    return Question(f"{what} has {degree}{where}.", partial(_degree_is, asked, lorentz_degree))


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
