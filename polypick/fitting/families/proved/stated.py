"""A family as the checker reads it: a closed form, its conditions, and a box of parameters."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from typing import NamedTuple, cast

from flint import fmpq

from polypick.algebra.numbers import exact, to_fmpq
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import ONE, Unproved, minus
from polypick.certificates.check.family_likelihood.graph import NoBalls
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.certificates.check.terms import Term, substituted, variables
from polypick.data.holds import NO_HOLDS, Holds
from polypick.errors import InputError
from polypick.fitting.families.coordinates import (
    KHOUDRAJI,
    Coordinates,
    fittable_families,
)
from polypick.fitting.families.held import held_coordinates
from polypick.models.families import Family, family_class
from polypick.models.families.formulas import model_in, model_term, own_conditions
from polypick.models.typed.cases import Case, End, as_float
from polypick.models.typed.family import TypedFamily

_ROW = Sample("uniform", ((Fraction(1, 3), Fraction(4, 7)),))


class Stated(NamedTuple):
    """A, its parameters with the ends of their ranges (None if infinite), and all conditions."""

    A: Term
    names: tuple[str, ...]
    ends: tuple[tuple[fmpq | None, fmpq | None], ...]
    conditions: tuple[Term, ...]
    solved: tuple[tuple[str, Term], ...] = ()
    """The parameters that are not free, in terms of those in `names`."""

    @property
    def given(self) -> Term:
        return ("and", *self.conditions) if self.conditions else ("true",)

    def likelihood(self, sample: Sample, by_larger: bool = True) -> FamilyLikelihood:
        return FamilyLikelihood(self.A, self.given, self.names, sample, by_larger)

    def with_unit(self, A: Term, *names: str) -> Stated:
        """Return the family of another A, which has more parameters, each in [0, 1]."""
        bounds = [x for name in names for x in (("<=", Fraction(0), name), ("<=", name, ONE))]
        ends = (*self.ends, *[(fmpq(0), fmpq(1))] * len(names))
        return Stated(A, (*self.names, *names), ends, (*self.conditions, *bounds))

    def holding(self, holds: Holds) -> Stated:
        """Return the family of the free parameters. A tied pair goes by its first name."""
        sources, ends = holds.sources(self.names), dict(zip(self.names, self.ends, strict=True))
        free = tuple(self.names[sources.index(x)] for x in holds.free(self.names))
        solved: dict[str, Term] = {
            name: self.names[sources.index(x)] if isinstance(x, str) else x
            for name, x in zip(self.names, sources, strict=True)
            if name not in free
        }
        # The conditions on fixed values alone were checked when those were held.
        left = dict.fromkeys(filter(variables, (substituted(x, solved) for x in self.conditions)))
        A = substituted(self.A, solved)
        return Stated(A, free, tuple(ends[x] for x in free), tuple(left), tuple(solved.items()))


def _typed(family: type[TypedFamily], case: Case) -> Stated:
    conditions: list[Term] = list(case.joint)
    for name, (low, high) in case.ranges.items():
        conditions += [("<=" if low.allowed else "<", low.value, name)] if low else []
        conditions += [("<=" if high.allowed else "<", name, high.value)] if high else []
    ends = tuple((_outer(low, -1), _outer(high, 1)) for low, high in case.ranges.values())
    A, solved = substituted(family.definition.A, case.solved), tuple(case.solved.items())
    return Stated(A, tuple(case.ranges), ends, tuple(conditions), solved)


def _outer(end: End | None, side: int) -> fmpq | None:
    """Return an end if it is rational, and otherwise a rational number just beyond it."""
    if end is None:
        return None
    with working(64):
        found = value(end.value)
    return found if isinstance(found, fmpq) else to_fmpq(exact(as_float(end, side, side)))


def _single(source: str | type[Family], suffix: str = "") -> Stated:
    family = family_class(source) if isinstance(source, str) else source
    model = model_in(family)
    assert model is not None
    names = {p.name: p.name + suffix for p in family.PARAMETERS}
    low, high = (
        [to_fmpq(exact(x)) if isfinite(x) else None for x in side]
        for side in zip(*((p.low, p.high) for p in family.PARAMETERS), strict=True)
    )
    A, *conditions = (substituted(x, names) for x in (model_term(model), *own_conditions(model)))
    return Stated(A, tuple(names.values()), tuple(zip(low, high, strict=True)), tuple(conditions))


def _stated(source: str | type[Family]) -> Stated:
    if isinstance(source, str) and "+" in source:
        first, second = map(_single, source.split("+"), ("_1", "_2"))
        both = Stated(
            ONE,
            first.names + second.names,
            first.ends + second.ends,
            first.conditions + second.conditions,
        )
        A: Term = ("+", ("*", "weight", first.A), ("*", minus(ONE, "weight"), second.A))
        return both.with_unit(A, "weight")
    if isinstance(source, str) and source.casefold().startswith(KHOUDRAJI):
        part, share = _single(source[len(KHOUDRAJI) :]), ("*", "psi1", "t")
        w = ("+", share, ("*", "psi2", minus(ONE, "t")))
        A = ("+", minus(ONE, w), ("*", w, substituted(part.A, {"t": ("/", share, w)})))
        return part.with_unit(A, "psi1", "psi2")
    return _single(source)


@lru_cache(maxsize=64)
def _built_in(source: str | type[Family], holds: Holds = NO_HOLDS) -> Stated | str:
    return _or_reason(source, held_coordinates(source, holds), holds)


def _or_reason(source: str | type[Family], space: Coordinates, holds: Holds) -> Stated | str:
    try:
        family = (
            _typed(cast(type[TypedFamily], source), space.case)
            if space.case
            else _stated(source).holding(holds)
        )
        with working(64), suppress(_NotHere):
            _probe(family, space.start_values[-1])
    except NoBalls as error:
        return str(error)
    except (InputError, TypeError, ValueError):
        return "it has no closed form"
    return family


class _NotHere(Exception):
    pass


def _probe(family: Stated, values: Sequence[float]) -> None:
    try:
        family.likelihood(_ROW).at([to_fmpq(exact(x)) for x in values], 2)
    except Unproved as error:
        raise (error if isinstance(error, NoBalls) else _NotHere) from None


def stated(source: str | type[Family], space: Coordinates, holds: Holds = NO_HOLDS) -> Stated:
    """Return the closed form of a family in `space`, or refuse one that has no ball arithmetic."""
    if holds and not space.names:
        raise InputError("digits and a global bound need a parameter that is not fixed")
    # A typed family's case has the holds among its equations.
    found = _or_reason(source, space, holds) if space.case else _built_in(source, holds)
    if isinstance(found, Stated):
        return found
    others = [x for x in fittable_families() if isinstance(_built_in(x), str)]
    raise InputError(
        f"digits and a global bound need ball arithmetic, which {space.name} does not have yet: "
        f"{found}. The built-in families without it are {', '.join(others)}"
    )
