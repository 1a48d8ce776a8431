"""The class of a typed family, and its members."""

from __future__ import annotations

import copyreg
from abc import ABCMeta
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self
from weakref import WeakValueDictionary

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Floats
from polypick.caching import cached_property
from polypick.certificates.check.terms import Term, written
from polypick.errors import InputError
from polypick.formulas.terms import read_closed_form
from polypick.models import density
from polypick.models.families.base import (
    FamilyInLogs,
    Parameter,
    is_symbolic,
    raised,
    require_numbers,
    show,
)
from polypick.models.formula import FormulaPickands
from polypick.models.numerical import NumberLike, RowSampler
from polypick.models.outline import mirrored, sharp_bends
from polypick.models.sampling import Sampler
from polypick.models.typed.cases import Case, as_float, cases_of, hull, is_met
from polypick.models.typed.definition import Definition
from polypick.numerics.arithmetic import FLOATS, Arithmetic
from polypick.numerics.formula_density import Side, density_parts
from polypick.numerics.log_program import LogProgram
from polypick.precision import exclusive

if TYPE_CHECKING:
    from sympy import Expr

_SLACK = 1e-13
_ON_CELL = 1e-9


class _Typed(ABCMeta):
    """The type of each family's class, by which it is pickled as its definition."""

    definition: Definition


class TypedFamily(FamilyInLogs):
    """A member of a family that was typed as a formula with conditions.

    Floats inside (0, 1) come from the family's own program. For limits at the ends, for kinks
    and for more digits, the member is proved by itself, which takes longer.
    """

    definition: ClassVar[Definition]
    cases: ClassVar[list[Case]]
    _sides: ClassVar[tuple[Side, Side]]
    _broken: ClassVar[list[LogProgram]]
    _slack = 0.0

    def __init__(self, /, *values: NumberLike, **named: NumberLike) -> None:
        super().__init__(*values, **named)
        if not any(map(is_symbolic, self._values)):
            terms = {name: _term(x) for name, x in self.parameters.items()}
            if not is_met(self.definition.conditions, terms):
                raise InputError(f"{self!r:.200} needs {self.definition.given:.200}")

    def _store(self, values: list[Exact]) -> None:
        self.__dict__["_values"] = tuple(values)
        # A parameter may have any name, and must not hide a method.
        self.__dict__.update({k: x for k, x in self.parameters.items() if not hasattr(self, k)})

    @cached_property
    def proved(self) -> FormulaPickands:
        """The same function, proved by itself."""
        require_numbers(self._values)
        return FormulaPickands(self.definition.formula, **self.parameters)

    @cached_property
    def _floats(self) -> dict[str, Any]:
        return dict(zip(self.parameters, np.array(self._numbers(FLOATS)), strict=True))

    @cached_property
    def _has_pieces(self) -> bool:
        with np.errstate(all="ignore"):
            gaps = [np.abs(program.run(self._floats)) for program in self._broken]
        return any((x < _ON_CELL).all() for x in gaps)

    @property
    def kinks(self) -> tuple[Exact, ...]:
        return self.proved.kinks if self._has_pieces else ()

    def _peaks(self) -> tuple[Exact | float, ...]:
        return self.proved._peaks() if self._has_pieces else self._sharp_bends

    @cached_property
    def _sharp_bends(self) -> tuple[float, ...]:
        def slope(t: Floats) -> Floats:
            t = np.clip(t, 1e-9, 1 - 1e-9)
            return self._slope(t, 1 - t, FLOATS)

        return tuple(sharp_bends(slope).tolist())

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        from polypick.formulas.term_sympy import term_to_sympy

        symbols = dict(zip(("t", *self.parameters), self._symbols(variable), strict=True))
        return term_to_sympy(self.definition.A, symbols, {"^": raised})

    def swap(self) -> TypedFamily:
        A = mirrored(self.definition.A)
        return _member(replace(self.definition, formula=written(A), A=A), self._values)

    @exclusive
    def _exact(self, t: Exact, order: int) -> Exact:
        if t in (0, 1) and not order:
            return Fraction(1)
        if not any(map(is_symbolic, (t, *self._values))) and (t in (0, 1) or self._has_pieces):
            return self.proved._exact(t, order)
        return super()._exact(t, order)

    @classmethod
    def log_parts(cls, x: Floats, y: Floats, *values: Any) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the exponent, log a, log b and log z, by member if the values are columns."""
        named = {p.name: value for p, value in zip(cls.PARAMETERS, values, strict=True)}
        log_a, log_b, log_z = density_parts(cls._sides, x, y, named)
        with np.errstate(all="ignore"):
            return -density.exponent(x, y, np.expm1(log_a), np.expm1(log_b)), log_a, log_b, log_z

    def _log_parts(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return self.log_parts(x, y, *self._floats.values())

    def log_density(self, exponentials: Floats) -> Floats:
        # A member with a kink is refused after the search, which must be free to pass it.
        with np.errstate(all="ignore"):
            return density.from_logs(*self._log_parts(exponentials[:, 0], exponentials[:, 1]))

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        if xp is not FLOATS:
            return self.proved._value(t, r, xp)
        result, inside = np.ones(t.size), (t > 0) & (r > 0)
        result[inside] = FamilyInLogs._value(self._rough, t[inside], r[inside], xp)
        return result

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return FamilyInLogs._slope(self._rough, t, r, xp)

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.minimum(self._logs("_log_a", t, r, xp), xp.number(0))

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.minimum(self._logs("_log_b", t, r, xp), xp.number(0))

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._logs("_log_h", t, r, xp)

    @np.errstate(all="ignore")
    def _logs(self, hook: str, t: Array, r: Array, xp: Arithmetic) -> Array:
        if xp is not FLOATS or self._has_pieces:
            return getattr(self.proved._rough if self._slack else self.proved, hook)(t, r, xp)
        if (at_end := (t == 0) | (r == 0)).any():
            result = np.empty(t.size)
            result[at_end] = getattr(self.proved, hook)(t[at_end], r[at_end], xp)
            result[~at_end] = self._logs(hook, t[~at_end], r[~at_end], xp)
            return result
        side = self._sides[hook == "_log_b"]
        t, r = (r, t) if hook == "_log_b" else (t, r)
        log_t, log_r = np.log(t), np.log(r)
        log_a, log_bend = side.traced.logs(log_t - log_r, self._floats, strict=not self._slack)
        if hook != "_log_h":
            return side.mended(log_a, "a", t, r, self._floats, self._slack)
        return side.mended(log_bend, "curvature", t, r, self._floats, self._slack) - log_t - log_r

    @cached_property
    def _rough(self) -> Self:
        """The member with small absolute errors only, which spares it most balls."""
        if self._slack:
            return self
        if self._has_pieces:
            _ = self.proved  # so that the copy shares the proof
        rough = self.__new__(type(self))
        rough.__dict__.update(self.__dict__, _slack=_SLACK)
        return rough

    @cached_property
    def _sampler(self) -> RowSampler:
        return Sampler(self._rough)

    def __reduce__(self) -> tuple[object, ...]:
        return _member, (self.definition, self._values)

    def __repr__(self) -> str:
        listed = "".join(f", {name}={show(value)}" for name, value in self.parameters.items())
        return f"TypedFamily({self.definition.formula!r}{listed})"


_CLASSES: WeakValueDictionary[Definition, type[TypedFamily]] = WeakValueDictionary()


@exclusive
def family_for(definition: Definition) -> type[TypedFamily]:
    """Return the one class of a definition."""
    if (known := _CLASSES.get(definition)) is not None:
        return known
    cases, parameters = cases_of(definition.conditions, definition.names), []
    for name in definition.names:
        low, high = hull(cases, name)
        ends = as_float(low, -1, -1), as_float(high, 1, 1)
        parameters.append(Parameter(name, *ends, *(bool(x and x.allowed) for x in (low, high))))
    fields = {
        "__module__": __name__,
        "name": str(definition),
        "PARAMETERS": tuple(parameters),
        "definition": definition,
        "cases": cases,
        "_stated": (definition.A, definition.conditions),
        "_sides": (Side(definition.A), Side(mirrored(definition.A))),
        "_broken": [LogProgram(terms, logged=False) for terms in definition.broken],
    }
    made: Any = _Typed("TypedFamily", (TypedFamily,), fields)
    return _CLASSES.setdefault(definition, made)


def _member(definition: Definition, values: tuple[Exact, ...]) -> TypedFamily:
    return family_for(definition)(*values)


def _term(x: Exact) -> Term:
    return x if isinstance(x, Fraction) else read_closed_form(x)


def _reduced(family: _Typed) -> tuple[Any, ...]:
    return family_for, (family.definition,)


copyreg.pickle(_Typed, _reduced)
