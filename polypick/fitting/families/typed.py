"""A family that the user typed, as a space to fit, and the result of fitting it."""

import re
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from polypick.arrays import Floats
from polypick.data.holds import NO_HOLDS, Holds, pair_of
from polypick.data.observations import Observations
from polypick.errors import InputError, NotPickandsError, UndecidedError
from polypick.fitting.families.case_coordinates import coordinates_of_case
from polypick.fitting.families.coordinates import Coordinates
from polypick.fitting.families.maximum import FamilyMaximum, maximise_family, objective
from polypick.fitting.families.result import FamilyFit
from polypick.fitting.families.space import FamilySpace
from polypick.fitting.space import DegenerateError, JointSpread, Request, Start
from polypick.models.families import FAMILIES
from polypick.models.formula import FormulaPickands
from polypick.models.pickands import Pickands
from polypick.models.typed.cases import cases_of
from polypick.models.typed.definition import NO_DENSITY, Definition, read_definition
from polypick.models.typed.family import TypedFamily, family_for
from polypick.resampling.estimator import VALID_CURVE, untested_fit

# Cases may overlap, and a later one must then not win by rounding alone.
_TIE = 1e-7
_NAMED_PART = re.compile("|".join(["khoudraji", *FAMILIES]), re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class TypedFit(FamilyFit):
    """A `FamilyFit` that also states the family, and whether all of it is proved."""

    _definition: Definition = field(repr=False)
    _free: int = field(repr=False)

    @property
    def parameter_count(self) -> int:
        """The number of parameters that no equation fixes."""
        return self._free

    def to_dict(self) -> dict[str, Any]:
        family = self._definition
        stated = {"formula": family.formula, "given": family.given}
        return super().to_dict() | stated | {"family_proved": family.doubt is None}

    def _headline(self) -> str:
        return f"The family A(t) = {self._definition.formula}, fitted by maximum likelihood."

    def _rows(self) -> list[tuple[str, str]]:
        return [("given", self._definition.given), *super()._rows()]

    def _scope_rows(self) -> list[tuple[str, str]]:
        assert self._validity
        return [self._validity, untested_fit("use `test --method gof` with this model and margins")]


@dataclass(frozen=True)
class TypedSpace(FamilySpace):
    """A formula with conditions. Each case of those is searched, and the best is kept."""

    source: type[TypedFamily]

    @classmethod
    def read(cls, model: object, given: object, degree: object) -> Self:
        """Return the space of a formula, or of the class made for one, after proving it."""
        if not (isinstance(degree, str) and degree == "auto"):
            raise InputError("a formula has no degree to choose; leave it out")
        if isinstance(model, str) and (named := _NAMED_PART.search(model)):
            raise InputError(
                f"a formula cannot be combined with the name {named[0]}; write out the whole of A"
            )
        if isinstance(model, type) and issubclass(model, TypedFamily):
            if given is not None:
                raise InputError("this class has its conditions already; give the formula itself")
            family = model
        else:
            family = family_for(read_definition(model, given))
        _cases(family, NO_HOLDS)
        return cls(family.name, family)

    @property
    def cases(self) -> tuple[Coordinates, ...]:
        """The cases that "or" joins, the widest first."""
        return _cases(self.source, self.holds)

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return self.source.definition.names

    def holding(self, holds: Holds) -> Self:
        _cases(self.source, holds)
        return replace(self, holds=holds)

    @property
    def coordinates(self) -> Coordinates:
        if self.cases[1:]:
            raise InputError(
                f"this needs conditions of one case, and {self.source.definition.given:.200} has "
                f"{len(self.cases)}; give the one that holds the fit"
            )
        return self.cases[0]

    @property
    def cautions(self) -> tuple[str, ...]:
        if not (doubt := self.source.definition.doubt):
            return ()
        return (
            f"the family is neither proved nor refuted ({doubt}); the fitted member is proved, "
            "but others that the conditions allow may be invalid, also those fitted to resamples",
        )

    @property
    def is_quick(self) -> bool:
        return sum(len(case.axes) for case in self.cases) == 1 and () not in self._broken

    @property
    def _broken(self) -> tuple[tuple[object, ...], ...]:
        return self.source.definition.broken

    def maximise(self, rows: Floats, start: Start = None) -> FamilyMaximum:
        best, *others = (_maximum(rows, case, self._start_in(case, start)) for case in self.cases)
        for found in others:
            if (found.standing, found.loglik) > (best.standing, best.loglik + _TIE):
                best = found
        if best.degenerate:
            raise DegenerateError(f"the fit of {self.name} is degenerate: {best.degenerate}")
        return best

    def _start_in(self, case: Coordinates, start: Start) -> Start:
        """Return the free parameters of a member, if it lies in this case."""
        if start is None:
            return None
        named = dict(zip(self.parameter_names, start, strict=True))
        values = [named[name] for name in case.names]
        return values if case.contains(values) else None

    def start_from(self, member: Pickands) -> Start:
        values = member.parameters if isinstance(member, TypedFamily | FormulaPickands) else {}
        is_own = tuple(values) == self.source.definition.names
        return [*map(float, values.values())] if is_own else None

    def has_one_mode(self, found: FamilyMaximum) -> bool:
        return False

    def describe(
        self,
        found: FamilyMaximum,
        observations: Observations,
        request: Request,
        joint: JointSpread | None,
    ) -> tuple[FamilyFit, list[str]]:
        if request.budget is not None:
            self.coordinates  # noqa: B018  # A certificate holds one case.
        plain, cautions = super().describe(found, observations, request, joint)
        if self.cases[1:] and plain.refinement and plain.refinement.active:
            cautions.append(
                "the local maximum is proved within its own case of the conditions; it lies on "
                "that case's boundary, where another case may adjoin it"
            )
        known = {x.name: getattr(plain, x.name) for x in fields(plain)}
        definition = self.source.definition
        cautions += self.cautions
        return TypedFit(**known, _definition=definition, _free=len(self.cases[0].axes)), cautions

    def validity(self, A: Pickands) -> tuple[str, str]:
        assert isinstance(A, TypedFamily)
        where = ", ".join(f"{name} = {float(x):.10g}" for name, x in A.parameters.items())
        try:
            kinks = A.proved.kinks if A.definition.doubt else A.kinks
        except NotPickandsError as error:
            raise NotPickandsError(
                f"the conditions allow the fitted member, with {where}, which is {error}",
                error.witness,
            ) from None
        except UndecidedError as error:
            raise UndecidedError(f"for the fitted member, with {where}, {error}") from None
        if kinks:
            raise DegenerateError(f"the fitted member, with {where}, has a kink, {NO_DENSITY}")
        if A.definition.doubt:
            return VALID_CURVE[0], "proved for the fitted member; the whole family is undecided"
        return VALID_CURVE[0], "proved for the whole family; this says nothing of how well it fits"

    def hypothesis(self, fitted: Pickands) -> tuple[str, dict[str, float]]:
        self.validity(fitted)
        values = dict(zip(self.source.definition.names, self.start_from(fitted) or (), strict=True))
        return f"the copula is in the family {self.name}", values


@lru_cache(maxsize=64)
def _cases(family: type[TypedFamily], holds: Holds) -> tuple[Coordinates, ...]:
    names = family.definition.names
    equations = [("=", *x) for x in (*holds.fixed, *(pair_of(x, names) for x in holds.shared))]
    own = (
        cases_of(("and", family.definition.conditions, *equations), names)
        if holds
        else family.cases
    )
    cases = tuple(filter(None, (coordinates_of_case(family, case) for case in own)))
    if not cases:
        held = " with those fixed or shared" * bool(holds)
        raise InputError(f"no values of the parameters meet the conditions{held}")
    if not (cases[0].axes or holds):
        raise InputError(f"the conditions {family.definition.given:.200} leave nothing to fit")
    return cases


def _maximum(rows: Floats, case: Coordinates, start: Start) -> FamilyMaximum:
    if case.axes:
        return maximise_family(rows, case, start)
    return FamilyMaximum(case, np.empty(0), objective(case, rows)(np.empty(0)), converged=True)
