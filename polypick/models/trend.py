"""A GEV whose location is linear in covariates, such as the year."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import GEV
from polypick.models.gpd import Law

When = Mapping[str, float]
"""A value for each covariate, by name."""


@dataclass(frozen=True)
class TrendGEV(GEV):
    """A GEV whose location is linear in covariates, such as the year.

    It is a distribution only once the covariates have values, so ``cdf``, ``quantile`` and the
    like refuse to answer: call them on ``at(when)``.

    Parameters
    ----------
    location : float
        The location where the covariates equal ``location_at``.
    scale, shape : float
        As for ``GEV``. They do not change.
    location_slopes : dict
        For each covariate, the location's change for one unit of it.
    location_at : dict
        For each covariate, a reference value. In a fit it is the mean.
    covariate_ranges : dict, optional
        The least and the greatest value of each in the data. Beyond them, answers carry a warning.

    Examples
    --------
    >>> import polypick as pp
    >>> F = pp.TrendGEV(3, 0.2, 0.1, {"year": 0.01}, {"year": 1950})
    >>> F.at({"year": 2000})
    GEV(location=3.5, scale=0.2, shape=0.1)
    """

    location_slopes: When = field(hash=False)
    location_at: When = field(hash=False)
    covariate_ranges: Mapping[str, Sequence[float]] = field(
        default_factory=dict, repr=False, hash=False
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        slopes = _numbers(self.location_slopes, "location_slopes")
        at, ranges = _numbers(self.location_at, "location_at"), self.covariate_ranges
        if set(at) != set(slopes):
            raise InputError("location_slopes and location_at must name the same covariates")
        if not isinstance(ranges, Mapping) or not all(map(_is_range, ranges.values())):
            raise InputError("covariate_ranges must give two numbers for each covariate")
        object.__setattr__(self, "location_slopes", slopes)
        object.__setattr__(self, "location_at", {name: at[name] for name in slopes})

    def at(self, when: When) -> GEV:
        """Return the distribution at some values of the covariates.

        Parameters
        ----------
        when : dict
            A value for each covariate, such as ``{"year": 1992}``.
        """
        row = np.array([*_complete(when, self).values()])
        return GEV(self.location + float(shift(self, row)), self.scale, self.shape)

    def from_exponential(self, e: Any) -> NoReturn:
        """Refuse, since the answer depends on the covariates.

        Parameters
        ----------
        e : float or array_like
            Values from 0 up.
        """
        raise _unspecified(self)

    def _gumbel(self, x: object) -> NoReturn:
        raise _unspecified(self)


def covariates_of(margins: Sequence[object] | None) -> tuple[str, ...]:
    """Return the names of the covariates in some margins. All the margins have the same."""
    return tuple(margins[0].location_slopes) if margins and isinstance(margins[0], TrendGEV) else ()


def slope_stem(covariate: str) -> str:
    """Return the name of a covariate's pair of slopes, which can be typed in a list."""
    return "slope_" + re.sub(r"\W", "_", covariate)


def slope_names(covariates: Iterable[str]) -> tuple[str, ...]:
    """Return the slopes of two margins, covariate by covariate."""
    return tuple(f"{slope_stem(name)}_{j}" for name in covariates for j in (1, 2))


def shift(F: Law, covariates: Floats) -> Floats | float:
    """Return how far the trend, if there is one, moves the location in each row of covariates."""
    if not isinstance(F, TrendGEV):
        return 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        return (covariates - [*F.location_at.values()]) @ [*F.location_slopes.values()]


def detrended(margins: Sequence[GEV], values: Floats) -> tuple[Sequence[GEV], Floats]:
    """Return the margins and their columns at the reference values of the covariates.

    In `values` the covariates, if there are any, follow the margins' own columns.
    """
    if not covariates_of(margins):
        return margins, values
    shifts = np.array([shift(F, values[:, len(margins) :]) for F in margins]).T
    return [GEV(F.location, F.scale, F.shape) for F in margins], values[:, : len(margins)] - shifts


def laws_at(margins: Sequence[Law], when: When) -> tuple[Law, ...]:
    """Return the distributions at some values of the covariates."""
    return tuple(F.at(when) if isinstance(F, TrendGEV) else F for F in margins)


def read_when(when: object, margins: Sequence[Law] | None) -> dict[str, float]:
    """Return the values that a user gives, which a trend needs and no other model can take."""
    is_absent = when is None or (isinstance(when, Mapping) and not when)
    if not (margins and isinstance(F := margins[0], TrendGEV)):
        if is_absent:
            return {}
        raise InputError(
            "this model has no trend, so --when (when=) has nothing to set; leave it out, or fit "
            "with --margins gev --trend COLUMN"
        )
    if is_absent:
        raise _unspecified(F)
    found = _complete(when, F)
    for name, value in found.items():
        low, high = F.covariate_ranges.get(name, (value, value))
        if not low <= value <= high:
            warnings.warn(
                f"{name!r} ran from {low:g} to {high:g} in the data, so at {value:g} the answers "
                "assume that the trend goes on in a straight line; no interval allows for that",
                PolypickWarning,
                stacklevel=3,
            )
    return found


def shown_when(when: When) -> str:
    """Return the values of covariates as a phrase."""
    return ", ".join(f"{name} = {value:.10g}" for name, value in when.items())


def _complete(when: object, F: TrendGEV) -> dict[str, float]:
    """Return a value for each covariate, in their order."""
    given, names = _numbers(when, "when"), list(F.location_slopes)
    spelt = {name.casefold(): name for name in names}
    found = {k if k in names else spelt.get(k.casefold(), k): x for k, x in given.items()}
    if set(found) != set(names) or len(found) < len(given):
        raise InputError(
            f"--when (when=) must give one value for each covariate of the model, "
            f"{', '.join(map(repr, names))}, and it names {', '.join(map(repr, given)):.200}"
        )
    return {name: found[name] for name in names}


def _unspecified(F: TrendGEV) -> InputError:
    example = {k: F.covariate_ranges.get(k, [x])[-1] for k, x in F.location_at.items()}
    flag = ",".join(f"{name}={value:g}" for name, value in example.items())
    keys = ", ".join(f"{name!r}: {value:g}" for name, value in example.items())
    return InputError(
        f"this model has a trend in {', '.join(map(repr, example))}, so say when it is wanted, as "
        f"in --when {flag} (in Python, when={{{keys}}}, or a joint model's or a margin's `at`)"
    )


def _numbers(given: object, what: str) -> dict[str, float]:
    if not (isinstance(given, Mapping) and given and all(map(_is_number, given.values()))):
        raise InputError(
            f'{what} takes finite numbers by name, such as {{"year": 1992}}, not {given!r:.60}'
        )
    return {str(name): float(value) for name, value in given.items()}


def _is_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return value < 1e300 and not value <= -1e300


def _is_range(ends: object) -> bool:
    return isinstance(ends, list | tuple) and len(ends) == 2 and all(map(_is_number, ends))
