"""Which columns are covariates, and dates as a covariate."""

from collections.abc import Callable, Sequence

import numpy as np

from polypick.data.tables.columns import Column, ColumnChoice, column_keys, find_columns, label
from polypick.data.tables.timeline import Timeline
from polypick.errors import InputError


def find_covariates(
    wanted: ColumnChoice, names: Sequence[str], timeline: Timeline, read: Callable[[int], Column]
) -> dict[int, Column]:
    """Return the covariates by their positions. Dates that are no column are at position −1.

    Dates count in years, with a fraction for the part of the year that has passed. So that a slope
    says its unit, they go by the name "year", unless a column has it.
    """
    folded = [name.casefold() for name in names]
    found: dict[int, Column] = {}
    for key in [] if wanted is None else column_keys(wanted):
        text, dates = str(key).strip().casefold(), timeline.dates
        is_index = text in (timeline.name.casefold(), "year") and text not in folded
        j = -1 if is_index and dates is not None else find_columns(names, [key], 1)[0]  # type: ignore[list-item]
        if j in found:
            raise InputError(f"the covariate {label(found[j].name)} is named twice")
        if j >= 0 and not (names[j] == timeline.name and timeline.spent):
            found[j] = read(j)
            if found[j].fault and names[j] == timeline.name and timeline.fault:
                raise InputError(timeline.fault)
            continue
        assert dates is not None
        years = dates.astype("M8[Y]")
        start, end = (x.astype(dates.dtype) for x in (years, years + 1))
        name = timeline.name if timeline.is_yearly or (j >= 0 and "year" in folded) else "year"
        found[j] = Column(name, 1970 + years.astype(int) + (dates - start) / (end - start))
    return found


def require_apart(covariates: dict[int, Column], variables: Sequence[int]) -> None:
    """Refuse a column that is both a variable and a covariate."""
    for j in np.intersect1d([*covariates], variables)[:1].tolist():
        raise InputError(
            f"column {label(covariates[j].name)} cannot be both a variable and a covariate"
        )
