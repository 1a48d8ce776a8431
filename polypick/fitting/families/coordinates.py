"""The parameters of a family, as coordinates in a box that an optimiser can search."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product
from math import asinh, exp, expm1, floor, inf, log, log1p, log2, sinh
from typing import Any, NamedTuple

import numpy as np

from polypick.algebra.numbers import exact
from polypick.arrays import Floats, Mask
from polypick.data.tables.columns import joined
from polypick.errors import InputError, UndecidedError
from polypick.fitting.families.batches import BATCHES
from polypick.models.censoring import Parts, from_parts, log_likelihoods
from polypick.models.families import FAMILIES, Khoudraji, Mixture, family_class
from polypick.models.families.base import Family, Parameter
from polypick.models.families.combinations import PSI
from polypick.models.pickands import Pickands
from polypick.models.typed.cases import Case
from polypick.numerics.constrained_ascent import drawn_in
from polypick.numerics.stencil import STEP

KHOUDRAJI = "khoudraji-"
_GRID_POINTS, _MOST_STARTS = 1000, 20
_PSI_STARTS = ((0.9, 0.9), (0.5, 0.9), (0.9, 0.5))
# An end that a parameter cannot take is approached to within e⁻³⁰, near the last digit of a float.
_REACH = 30.0
_ROUNDING = 1e-12


class Axis(NamedTuple):
    """A coordinate in [low, high], and the maps between it and a parameter."""

    value: Callable[[float], float]
    coordinate: Callable[[float], float]
    low: float
    high: float

    def limit(self, z: float) -> float:
        """Return the parameter, or at the end of its reach the limit that it tends to."""
        return self.value(z if abs(z) < _REACH else z * inf)


_UNIT = Axis(float, float, 0, 1)


@dataclass(frozen=True)
class Coordinates:
    """A parametric model in box coordinates."""

    name: str
    names: tuple[str, ...] = field(compare=False)
    """The names of the parameters."""
    axes: tuple[Axis, ...] = field(compare=False)
    start_values: Sequence[Sequence[float]] = field(compare=False)
    build: Callable[[Sequence[float], bool], Pickands] = field(compare=False)
    """Makes the model from its parameters, and checks them if told to."""
    constraints: tuple[Callable[..., Any], ...] = field(default=(), compare=False)
    batch: Parts | None = field(default=None, compare=False)
    complete: Callable[[Sequence[float]], dict[str, float]] | None = field(
        default=None, compare=False
    )
    """Gives all the parameters by name, where some follow from those in `names`."""
    case: Case | None = field(default=None, compare=False)
    """For a typed family, the case of its conditions."""
    is_held: bool = False
    """Whether other parameters are fixed or tied, so that these are only some of the family's."""

    @property
    def box(self) -> tuple[Floats, Floats]:
        """The least and the greatest coordinates."""
        return np.array([a.low for a in self.axes]), np.array([a.high for a in self.axes])

    def faces(self) -> list[tuple[int, float]]:
        """Return each coordinate's number with each end that its parameter may take."""
        return [(i, z) for i, a in enumerate(self.axes) for z in (a.low, a.high) if abs(z) < _REACH]

    def values(self, point: Floats) -> list[float]:
        """Return the parameters at a point."""
        return [axis.value(z) for axis, z in zip(self.axes, point.tolist(), strict=True)]

    def estimates(self, values: Sequence[float]) -> dict[str, float]:
        """Return all the parameters by name, from those in `names`."""
        if self.complete:
            return self.complete(values)
        return dict(zip(self.names, values, strict=True))

    def slacks(self, point: Floats) -> Floats:
        """Return the value of each constraint that joins parameters; none may be negative."""
        values = self.values(point)
        return np.array([float(slack(*values)) for slack in self.constraints])

    def allows(self, point: Floats) -> bool:
        """Return whether a point of the box meets the constraints, to rounding error."""
        return not self.constraints or bool((self.slacks(point) >= -_ROUNDING).all())

    def contains(self, values: Sequence[float]) -> bool:
        """Return whether these values of `names` are allowed, to rounding error."""
        try:
            point, (low, high) = self.point(values), self.box
        except (ValueError, ZeroDivisionError):  # outside the range of a logarithm
            return False
        return bool(((low - 1e-9 <= point) & (point <= high + 1e-9)).all()) and self.allows(point)

    def grid(self) -> list[Floats]:
        """Return allowed points, spread over the middle of the box or else nearer to 0."""
        low, high = self.box
        low = np.where(low > -_REACH, low, np.minimum(high, 3) - 6)
        high = np.where(high < _REACH, high, low + 6)
        count = max(int(_GRID_POINTS ** (1 / len(low))), 2)
        points = np.array([*product(*np.linspace(low, high, count + 2)[1:-1].T)])
        origin = np.clip(0, low, high)
        for shrink in 0.5 ** np.arange(10):
            if inside := [*filter(self.allows, origin + shrink * (points - origin))]:
                break
        return inside

    def pressing(self, point: Floats) -> Mask:
        """Return which coordinates cannot move both ways without breaking a constraint."""
        moves, box = STEP * np.eye(len(point)), self.box
        ahead, behind = np.clip(point + moves, *box), np.clip(point - moves, *box)
        return ~np.array([*map(self.allows, ahead)]) | ~np.array([*map(self.allows, behind)])

    def member(self, point: Floats) -> tuple[list[float], Pickands]:
        """Return the parameters at a point, as decimals that pass the check, and their model."""
        if not self.constraints:
            values = self.values(point)
            return values, self.build(values, True)
        # Few places land on a vertex or a plane; failing that, a small step leads inside.
        for room in (0, *10.0 ** np.arange(-13, -4)):
            values = self.values(drawn_in(point, self.box, self.slacks, room) if room else point)
            for places in (10, 13, 15):
                with suppress(InputError):
                    trial = (np.round(values, places) + 0.0).tolist()
                    return trial, self.build(trial, True)
        raise UndecidedError(f"no member of {self.name} could be found next to the maximum")

    def point(self, values: Sequence[Any]) -> Floats:
        """Return the coordinates of the parameters."""
        pairs = zip(self.axes, values, strict=True)
        return np.array([axis.coordinate(float(value)) for axis, value in pairs])

    def names_of(self, coordinates: Mask) -> tuple[str, ...]:
        """Return the parameters that the marked coordinates move."""
        return tuple(name for name, marked in zip(self.names, coordinates, strict=True) if marked)

    def rough(self, point: Floats) -> Any:
        """Return the model at a point, in floats and unchecked."""
        return self.build(self.values(point), False)

    def log_density(self, point: Floats, exponentials: Floats) -> Floats:
        """Return the log of the copula density at each row, or of what censoring leaves of it."""
        return log_likelihoods(self.rough(point), exponentials)

    def log_densities(
        self, points: Floats, rows: Floats, stretches: Floats | None = None
    ) -> Floats:
        """Return `log_density` for each of several points, and −∞ for one that has none.

        `stretches` has for each point the two factors by which its rows are multiplied.
        """
        moved = rows[None] if stretches is None else rows * stretches[:, None]
        if self.batch and self.axes and not self.constraints:
            values = np.array([*map(self.values, points)]).T[:, :, None]
            return from_parts(self.batch, moved[:, :, 0], moved[:, :, 1], *values)
        found, alike = np.full((len(points), len(rows)), -inf), defaultdict(list)
        for i, point in enumerate(points):
            alike[point.tobytes()].append(i)
        for group in alike.values():
            with suppress(UndecidedError, ArithmeticError):
                if self.allows(point := points[group[0]]):
                    together = rows if stretches is None else moved[group].reshape(-1, 2)
                    found[group] = self.log_density(point, together).reshape(-1, len(rows))
        return found


class _RoughKhoudraji(Khoudraji):
    log_density = Family.log_density


class _RoughMixture(Mixture):
    log_density = Family.log_density


@lru_cache(maxsize=64)
def coordinates_of(name: str | type[Family]) -> Coordinates:
    """Return those of a family, of "khoudraji-FAMILY", or of the mixture "FAMILY+FAMILY"."""
    if not isinstance(name, str):
        return _of_class(name)
    if "+" in name:
        if name.count("+") > 1:
            raise InputError(f"a mixture of two families can be fitted, and {name!r:.60} has more")
        return _mixture(*map(_part, name.split("+")))
    if name.casefold().startswith(KHOUDRAJI):
        return _khoudraji(_part(name[len(KHOUDRAJI) :]))
    return _single(name)


def fittable_families() -> list[str]:
    """Return the names of the families that have a likelihood."""
    return [name for name, family in FAMILIES.items() if family.HAS_DENSITY]


def _single(name: str) -> Coordinates:
    try:
        family = family_class(name)
    except InputError as error:
        raise InputError(f"{error}; the polynomial models: submodel, full") from None
    return _of_class(family)


def _of_class(family: type[Family]) -> Coordinates:
    lacking = [x for x in ("name", "PARAMETERS") if not getattr(family, x, None)]
    if lacking := [*lacking, *sorted(family.__abstractmethods__)]:
        raise InputError(f"the class {family.__name__} cannot be fitted without {joined(lacking)}")
    if not family.HAS_DENSITY:
        raise InputError(
            f"the {family.name} family has no density, because it puts mass on a curve, so it has "
            "no likelihood to maximise; asymmetric-logistic is smooth and has it as a limit"
        )

    def build(values: Sequence[float], checked: bool) -> Pickands:
        return family(*values) if checked else family.unchecked(values)

    names = tuple(parameter.name for parameter in family.PARAMETERS)
    axes, constraints = tuple(map(axis_of, family.PARAMETERS)), tuple(family.CONSTRAINTS.values())
    # A subclass must not pass for the family whose name it inherits.
    space = Coordinates(
        vars(family).get("name", family.__name__), names, axes, (), build, constraints
    )
    try:
        starts = family.starts()
    except AttributeError:
        grid = space.grid()
        starts = [tuple(space.values(point)) for point in grid[:: 1 + len(grid) // _MOST_STARTS]]
    if not (starts := [x for x in starts if _is_member(family, x)]):
        raise InputError(
            f"no start of {family.name} meets its constraints; list a few members in STARTS"
        )
    return replace(space, start_values=starts, batch=BATCHES.get(family))


def _is_member(family: type[Family], values: Sequence[float]) -> bool:
    try:
        family(*values)
    except InputError:
        return False
    return True


def _part(name: str) -> Coordinates:
    space = _single(name)
    if space.constraints or PSI[0].name in space.names:
        raise InputError(f"{space.name} can be fitted alone, but not as a part of another model")
    return space


def _khoudraji(part: Coordinates) -> Coordinates:
    def build(values: Sequence[float], checked: bool) -> Pickands:
        kind = Khoudraji if checked else _RoughKhoudraji
        return kind(part.build(values[:-2], checked), values[-2], values[-1])

    return Coordinates(
        KHOUDRAJI + part.name,
        (*part.names, *(psi.name for psi in PSI)),
        (*part.axes, _UNIT, _UNIT),
        [(*values, *psi) for values, psi in product(part.start_values, _PSI_STARTS)],
        build,
    )


def _mixture(first: Coordinates, second: Coordinates) -> Coordinates:
    k = len(first.names)

    def build(values: Sequence[float], checked: bool) -> Pickands:
        models = [first.build(values[:k], checked), second.build(values[k:-1], checked)]
        kind = Mixture if checked else _RoughMixture
        return kind(models, [exact(values[-1]), 1 - exact(values[-1])])

    return Coordinates(
        f"{first.name}+{second.name}",
        (*(f"{x}_1" for x in first.names), *(f"{x}_2" for x in second.names), "weight"),
        (*first.axes, *second.axes, _UNIT),
        [(*a, *b, 0.5) for a, b in product(first.start_values, second.start_values)],
        build,
    )


def axis_of(parameter: Parameter) -> Axis:
    """Return a coordinate that reaches each allowed end, and is logarithmic towards any other."""
    a, b = float(parameter.low), float(parameter.high)

    def held(value: float) -> float:  # rounding must not carry it past an end
        return min(max(value, a), b)

    if a == -inf and b == inf:
        return Axis(sinh, asinh, -_REACH, _REACH)
    if a == -inf:
        mirror = axis_of(Parameter(parameter.name, -b, inf, parameter.high_allowed))
        return Axis(lambda z: -mirror.value(z), lambda p: mirror.coordinate(-p), *mirror[2:])
    if parameter.low_allowed and parameter.high_allowed:
        # The search's steps suit a width near 1, and a power of 2 changes no digit.
        origin, unit = min(max(0, a), b), 2.0 ** floor(log2(b - a or 1))
        low, high = (a - origin) / unit, (b - origin) / unit
        return Axis(lambda z: held(origin + unit * z), lambda p: (p - origin) / unit, low, high)
    if b == inf and parameter.low_allowed:
        return Axis(lambda z: a + expm1(z), lambda p: log1p(p - a), 0, _REACH)
    if b == inf:
        return Axis(lambda z: a + exp(z), lambda p: log(p - a), -_REACH, _REACH)
    width = b - a
    if parameter.high_allowed:
        return Axis(lambda z: held(a + width * exp(z)), lambda p: log((p - a) / width), -_REACH, 0)
    if parameter.low_allowed:
        return Axis(lambda z: a - width * expm1(-z), lambda p: log(width / (b - p)), 0, _REACH)
    return Axis(
        lambda z: a + width / (1 + exp(-z)), lambda p: log((p - a) / (b - p)), -_REACH, _REACH
    )
