"""The reading of a typed family, and what `check` proves of it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from polypick import limits
from polypick.certificates.check.closed_form.functions import minus
from polypick.certificates.check.closed_form.proof import Holds, parse
from polypick.certificates.check.closed_form.signs import Step
from polypick.certificates.check.fields import Field
from polypick.certificates.check.terms import Term, variables, written
from polypick.certificates.export.conditions import chained
from polypick.decide.closed_forms.membership import check
from polypick.decide.closed_forms.rational import is_rational
from polypick.decide.closed_forms.result import ClosedFormResult
from polypick.errors import InputError, NotPickandsError, UndecidedError
from polypick.formulas.conditions import read_conditions
from polypick.formulas.terms import with_text
from polypick.models.outline import chooses, kinks_between
from polypick.models.stated import stated
from polypick.models.typed.cases import cases_of

NO_DENSITY = (
    "so the copula puts mass on a curve, and has no density and no likelihood to maximise; "
    "estimate needs none"
)


@dataclass(frozen=True)
class Definition:
    """A formula and its conditions, as they were read, with what is known of the family."""

    formula: str
    given: str
    A: Term = field(compare=False)
    conditions: Term = field(compare=False)
    doubt: str | None = field(default=None, compare=False)
    """Why the family is not proved; None if it is."""
    broken: tuple[tuple[Term, ...], ...] = field(default=(), compare=False)
    """A is analytic in t, unless all the terms in one of these groups vanish."""

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters, in alphabetical order."""
        return tuple(sorted(variables(self.A) - {"t"}))

    def __str__(self) -> str:
        return f"{self.formula} given {self.given}"


def read_definition(model: object, given: object = None) -> Definition:
    """Return a family that has a density and is not refuted. Text may end in "given CONDITIONS".

    Without conditions, they are those of the formula's exact region.
    """
    if isinstance(model, str) and (word := re.search(r"\bgiven\b", model)):
        if given is not None:
            raise InputError("the conditions are given twice; state them in one place")
        model, given = model[: word.start()].rstrip(" ,"), model[word.end() :].strip()
    if given is None:
        return _on_region(*with_text(model, (), warn=True))
    return _checked(*stated(model, given))


def _names(A: Term) -> list[str]:
    if "t" not in variables(A):
        raise InputError("the formula does not hold t; write A as a formula in t")
    if not (names := sorted(variables(A) - {"t"})):
        raise InputError("the formula has no parameter to fit; put a letter in place of a number")
    limits.require_within("the number of parameters", len(names), limits.FAMILY_PARAMETERS)
    return names


@lru_cache(maxsize=64)
def _on_region(A: Term, formula: str) -> Definition:
    from polypick.decide.regions.region import region

    names = _names(A)
    why = "region finds them only for a rational function of up to three parameters"
    if is_rational(A) and len(names) <= limits.REGION_PARAMETERS:
        try:
            given = region(formula, names, seconds=limits.SEARCH_SECONDS).conditions
        except (InputError, UndecidedError) as error:
            why = f"region did not find them: {error}"
        else:
            if not cases_of(conditions := read_conditions(given, names), names):
                raise InputError(f"{formula:.80} is a Pickands function for no {', '.join(names)}")
            return Definition(formula, given, A, conditions)
    raise InputError(
        f"state the values that {', '.join(names)} may take, as in "
        f'--given "0 < {names[0]} <= 1" (given= in Python); {why}'
    )


@lru_cache(maxsize=64)
def _checked(A: Term, conditions: Term, formula: str) -> Definition:
    # Conditions that cannot be fitted are refused before the longer work of the proof.
    if not cases_of(conditions, _names(A)):
        raise InputError("no values of the parameters meet the conditions")
    result, given = check(A, conditions, formula=formula), chained(conditions)
    if result.witness is not None:
        raise NotPickandsError(
            f"the conditions allow what is not a Pickands function: {result.witness}",
            result.witness,
        )
    if result.pickands is None:
        return Definition(formula, given, A, conditions, result.reason, ((),) * chooses(A))
    return Definition(formula, given, A, conditions, None, tuple(_broken(A, result)))


def _broken(A: Term, result: ClosedFormResult) -> Iterator[tuple[Term, ...]]:
    """Yield the equations of each cell on which A has pieces, and refuse a kink on a wide one."""
    if is_rational(A):
        return
    proof = parse(Field(result.certificate().document, ""))
    assert isinstance(proof, Holds)
    leaves = list(proof.leaves()) if _has_breaks(proof.cases) else []
    widest = max((len(case.domain) for case, _ in leaves), default=0)
    for case, pieces in leaves:
        if len(case.domain) == widest:
            for piece, kink in zip(pieces, kinks_between(proof, case.domain, pieces), strict=False):
                if kink:
                    where = written(piece.ends[1])
                    raise InputError(f"A has a kink at t = {where:.80}, {NO_DENSITY}")
        if pieces[1:]:
            yield tuple(minus(name, x) for name, x in case.values.items())


def _has_breaks(cases: Step) -> bool:
    kind, *rest = cases
    return any(map(_has_breaks, rest[2:])) if kind == "split" else bool(rest)
