"""One case of a typed family's conditions, as coordinates with their starts."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf, ulp
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import Exact, exact, to_fmpq
from polypick.arrays import Floats
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.terms import Term, substituted, subterms, written
from polypick.errors import InputError
from polypick.fitting.families.coordinates import Coordinates, axis_of
from polypick.models.families.base import Parameter
from polypick.models.pickands import Pickands
from polypick.models.typed.cases import Case, End, as_float
from polypick.models.typed.family import TypedFamily
from polypick.numerics.log_program import LogProgram

_STARTS_AN_AXIS = 8


def coordinates_of_case(family: type[TypedFamily], case: Case) -> Coordinates | None:
    """Return the coordinates of the free parameters, or None if the case is proved empty."""
    free, names = tuple(case.ranges), family.definition.names
    if any(x[0] == "piecewise" for x in subterms(("and", *case.joint)) if isinstance(x, tuple)):
        raise InputError("conditions written in pieces cannot be fitted; join the cases with or")
    every = _on_floats([case.solved.get(name, name) for name in names], free)

    def build(values: Sequence[float], checked: bool) -> Pickands:
        if not checked:
            return family.unchecked(every(*values))
        known = dict(zip(free, map(exact, values), strict=True))
        return family(**known, **{k: _solved(x, known) for k, x in case.solved.items()})

    def batch(x: Floats, y: Floats, *values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return family.log_parts(x, y, *np.broadcast_arrays(*every(*values)))

    def slack(left: Term, right: Term) -> Callable[..., Any]:
        function = _on_floats([minus(right, left)], free)
        return lambda *values: function(*values)[0]

    space = Coordinates(
        family.name,
        free,
        tuple(axis_of(_parameter(name, *ends)) for name, ends in case.ranges.items()),
        (),
        build,
        tuple(slack(*sides) for _, *sides in case.joint),
        batch=batch if free else None,
        complete=lambda values: dict(zip(names, map(float, every(*values)), strict=True)),
        case=case,
    )
    points = _starts(space, case) if free else [np.empty(0)]
    return replace(space, start_values=[*map(space.values, points)]) if points else None


def _on_floats(terms: list[Term], names: Sequence[str]) -> Callable[..., list[Any]]:
    program = LogProgram(terms, logged=False)

    @np.errstate(all="ignore")
    def function(*values: Any) -> list[Any]:
        return program.run(dict(zip(names, map(np.float64, values), strict=True)))

    return function


def _solved(term: Term, known: dict[str, Any]) -> Exact:
    try:
        with working(64):
            found = value(term, **{name: to_fmpq(x) for name, x in known.items()})
    except Unproved:
        raise InputError(f"{written(term):.60} has no value") from None
    with suppress(InputError):
        return exact(found)
    from polypick.formulas.term_sympy import term_to_sympy

    return exact(term_to_sympy(substituted(term, known)))


def _parameter(name: str, low: End | None, high: End | None) -> Parameter:
    """Return a range of floats, all of whose decimals lie in the true one."""

    def inward(end: End | None, side: int) -> float:
        near = as_float(end, side, -side)
        # Rounding in the map from a coordinate must not reach an end that is left out.
        return near - side * 4 * ulp(near) if end and not end.allowed and near else near

    ends = inward(low, -1), inward(high, 1)
    if not ends[0] < ends[1]:
        raise InputError(f"the range of {name} is too narrow for floats; shift or scale it")
    return Parameter(name, *ends, *(bool(x and x.allowed) for x in (low, high)))


def _starts(space: Coordinates, case: Case) -> list[Floats]:
    """Return points spread over the case, and none only if it is empty."""
    if not (grid := [x for x in space.grid() if (space.slacks(x) > 0).all()]):
        grid = _exact_start(space, case)
    if len(grid) < 2:
        return grid
    # Each next start is the point farthest from those before it.
    points = np.array(grid)
    points = points / np.maximum(np.ptp(points, axis=0), 1e-9)
    chosen = [np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()]
    distances = np.full(len(grid), inf)
    while len(chosen) < min(_STARTS_AN_AXIS * len(space.axes), len(grid)):
        distances = np.minimum(distances, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(distances.argmax())
    return [grid[i] for i in chosen]


def _exact_start(space: Coordinates, case: Case) -> list[Floats]:
    """Return a point inside a case that is too small or too far out for the grid."""
    from polypick.decide.regions.implication import differences, plainest

    relations: list[Any] = list(case.joint)
    for name, (low, high) in case.ranges.items():
        relations += [("<=" if low.allowed else "<", low.value, name)] if low else []
        relations += [("<=" if high.allowed else "<", name, high.value)] if high else []
    text = written(("and", *relations))

    def witness(parts: list[Any]) -> Any:
        cells, _ = differences(("and", *parts), ("false",), space.names, limits.SEARCH_SECONDS)
        return plainest(cells, space.names, "")

    try:
        limits.require_within("their number", len(space.names), limits.REGION_PARAMETERS)
        inner = witness([("<", *sides) for _, *sides in relations])
    except InputError:
        raise InputError(
            f"no values were found that meet {text:.200}; give each parameter bounds of its own"
        ) from None
    if inner:
        return [space.point([*inner.parameters.values()])]
    if witness(relations):
        raise InputError(f"the conditions {text:.200} leave no room; write them as equations")
    return []
