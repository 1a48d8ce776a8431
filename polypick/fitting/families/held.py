"""A family with some parameters fixed or tied, as a smaller family."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product
from typing import Any

import numpy as np

from polypick.data.holds import Holds, pair_of
from polypick.errors import InputError
from polypick.fitting.families.coordinates import Coordinates, coordinates_of
from polypick.models.families import Family
from polypick.models.pickands import Pickands

_MOST_STARTS = 20


@lru_cache(maxsize=64)
def held_coordinates(source: str | type[Family], holds: Holds) -> Coordinates:
    """Return the coordinates of the free parameters. Fixed ones stay exact in the fitted model."""
    whole = coordinates_of(source)
    if not holds:
        return whole
    sources, names = holds.sources(whole.names), holds.free(whole.names)
    for stem in holds.shared:
        pair = (whole.axes[whole.names.index(x)] for x in pair_of(stem, whole.names))
        if len({(axis.limit(axis.low), axis.limit(axis.high)) for axis in pair}) > 1:
            raise InputError(f"the two {stem} of {whole.name} have different ranges to share")

    def spread(values: Sequence[Any], number: Callable[[Any], Any] = float) -> list[Any]:
        return [values[names.index(x)] if isinstance(x, str) else number(x) for x in sources]

    def build(values: Sequence[float], checked: bool) -> Pickands:
        return whole.build(spread(values, (lambda x: x) if checked else float), checked)

    def held(constraint: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *values: constraint(*spread(values))

    batch, places = whole.batch, [sources.index(name) for name in names]
    space = replace(
        whole,
        names=names,
        axes=tuple(whole.axes[i] for i in places),
        build=build,
        constraints=tuple(map(held, whole.constraints)) if names else (),
        batch=batch and (lambda x, y, *values: batch(x, y, *spread(values, np.float64))),
        complete=lambda values: whole.estimates(spread(values)),
        is_held=True,
    )
    starts = [tuple(values[i] for i in places) for values in whole.start_values]
    # The symmetric members are a likely place for the maximum.
    starts += [
        tuple(1 if name.startswith("psi") else x for name, x in zip(names, values, strict=True))
        for values in starts
    ]
    if space.constraints:
        grid, corners = space.grid(), islice(product(*zip(*space.box, strict=True)), _MOST_STARTS)
        points = [*grid[:: 1 + len(grid) // _MOST_STARTS], *map(np.array, corners)]
        starts += [tuple(space.values(point)) for point in points]
    members, faults = [], []
    for values in dict.fromkeys(starts):
        try:
            build(values, True)
            members.append(values)
        except InputError as error:
            faults.append(error)
    if not members:
        raise InputError(f"no member was found with those parameters fixed: {faults[0]}")
    return replace(space, start_values=members)
