"""The parameters of a family, as coordinates in a box that an optimiser can search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import asinh, exp, expm1, inf, log, log1p, sinh
from typing import Any, NamedTuple

import numpy as np

from polypick.errors import InputError
from polypick.inference.likelihood import Floats
from polypick.models.families import FAMILIES, family_class
from polypick.models.families.base import Family, Parameter

# An end that a parameter cannot take is approached to within e⁻³⁰, near the last digit of a float.
_REACH = 30.0


class Axis(NamedTuple):
    """A coordinate in [low, high], and the maps between it and a parameter."""

    value: Callable[[float], float]
    coordinate: Callable[[float], float]
    low: float
    high: float


@dataclass(frozen=True)
class FamilySpace:
    """One family in box coordinates."""

    family: type[Family]

    @property
    def name(self) -> str:
        """The model's name, with any alias resolved."""
        return self.family.name

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The parameters, in the order of the coordinates."""
        return tuple(self.family.PARAMETERS)

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """The coordinates."""
        return tuple(map(_axis, self.parameters))

    @cached_property
    def box(self) -> tuple[Floats, Floats]:
        """The least and the greatest coordinates."""
        return np.array([a.low for a in self.axes]), np.array([a.high for a in self.axes])

    def values(self, point: Floats) -> list[float]:
        """Return the parameters at a point."""
        return [axis.value(z) for axis, z in zip(self.axes, point.tolist(), strict=True)]

    def point(self, values: Sequence[Any]) -> Floats:
        """Return the coordinates of the parameters."""
        pairs = zip(self.axes, values, strict=True)
        return np.clip([axis.coordinate(float(value)) for axis, value in pairs], *self.box)

    def starts(self) -> list[Floats]:
        """Return points to start from."""
        return [self.point(values) for values in self.family.starts()]

    def rough(self, point: Floats) -> Any:
        """Return the model at a point, in floats and unchecked."""
        return self.family.unchecked(self.values(point))

    def exact(self, point: Floats) -> Any:
        """Return the model at a point, with exact parameters that have been checked."""
        return self.family(*self.values(point))

    def log_density(self, point: Floats, exponentials: Floats) -> Floats:
        """Return the log of the copula density at each row."""
        return self.rough(point).log_density(exponentials)


@lru_cache(maxsize=64)
def family_space(name: str) -> FamilySpace:
    """Return the space of a model, refusing one that has no likelihood."""
    family = family_class(name)
    if not _has_density(family):
        raise InputError(
            f"the {family.name} family has no density, because it puts mass on a curve, so it has "
            "no likelihood to maximise; asymmetric-logistic is smooth and has it as a limit"
        )
    return FamilySpace(family)


def fittable_families() -> list[str]:
    """Return the names of the families that have a likelihood."""
    return [name for name, family in FAMILIES.items() if _has_density(family)]


def _has_density(family: type[Family]) -> bool:
    return all(family(*values).has_density for values in family.starts())


def _axis(parameter: Parameter) -> Axis:
    """Return a coordinate that reaches each allowed end, and is logarithmic towards any other."""
    a, b = float(parameter.low), float(parameter.high)
    if a == -inf and b == inf:
        return Axis(sinh, asinh, -_REACH, _REACH)
    if parameter.low_allowed and parameter.high_allowed:
        return Axis(float, float, a, b)
    if b == inf and parameter.low_allowed:
        return Axis(lambda z: a + expm1(z), lambda p: log1p(p - a), 0, _REACH)
    if b == inf:
        return Axis(lambda z: a + exp(z), lambda p: log(p - a), -_REACH, _REACH)
    width = b - a
    if parameter.high_allowed:
        return Axis(lambda z: a + width * exp(z), lambda p: log((p - a) / width), -_REACH, 0)
    if parameter.low_allowed:
        return Axis(lambda z: a - width * expm1(-z), lambda p: log(width / (b - p)), 0, _REACH)
    return Axis(
        lambda z: a + width / (1 + exp(-z)), lambda p: log((p - a) / (b - p)), -_REACH, _REACH
    )
