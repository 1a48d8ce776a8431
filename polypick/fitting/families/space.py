"""A parametric family, built in or the user's own, as a space to fit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from polypick.algebra.enclosure import Enclosure
from polypick.arrays import Floats, Seed
from polypick.data.holds import NO_HOLDS, Holds, pair_of
from polypick.data.observations import Observations
from polypick.errors import InputError, NotPickandsError
from polypick.fitting.chart import Chart
from polypick.fitting.families.chart import FamilyChart
from polypick.fitting.families.coordinates import Coordinates, coordinates_of
from polypick.fitting.families.errors import on_boundary, standard_errors
from polypick.fitting.families.held import held_coordinates
from polypick.fitting.families.maximum import FamilyMaximum, maximise_family
from polypick.fitting.families.result import FamilyFit
from polypick.fitting.result import Fit
from polypick.fitting.space import (
    DegenerateError,
    JointSpread,
    ModelSpace,
    Request,
    Start,
    shared_fields,
)
from polypick.formulas import as_polynomial
from polypick.models.families import FAMILIES, Family, Khoudraji, Mixture
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.resampling.estimator import VALID_CURVE, observations_of

_GRID = np.linspace(0, 1, 401)
_ROUNDING, _STEP = 1e-9, 1e-6


@dataclass(frozen=True)
class FamilySpace(ModelSpace[FamilyMaximum]):
    """A family: built in and known by its name, or else a class."""

    source: str | type[Family]
    holds: Holds = NO_HOLDS

    @classmethod
    def of(cls, model: str | type[Family]) -> Self:
        """Return the space of a name or a class, refusing one that has no likelihood."""
        name = coordinates_of(model).name
        return cls(name, name if isinstance(model, str) or FAMILIES.get(name) is model else model)

    @property
    def coordinates(self) -> Coordinates:
        """The free parameters as the optimiser sees them."""
        return held_coordinates(self.source, self.holds)

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return coordinates_of(self.source).names

    def holding(self, holds: Holds) -> Self:
        held_coordinates(self.source, holds)
        return replace(self, holds=holds)

    @property
    def cases(self) -> tuple[Coordinates, ...]:
        """The sets whose union is the space."""
        return (self.coordinates,)

    def chart_of(self, found: FamilyMaximum) -> FamilyChart:
        return FamilyChart(found.space, self.start_from)

    def charts(self) -> list[Chart]:
        return [FamilyChart(case, self.start_from) for case in self.cases]

    def of_degree(self, degree: object) -> Self:
        if not (isinstance(degree, str) and degree == "auto"):
            raise InputError(
                f"the {self.name} family has no degree; leave it out, or fit submodel or full"
            )
        return self

    def require_proofs(self) -> None:
        from polypick.fitting.families.proved.stated import stated

        stated(self.source, self.cases[0], self.holds)

    @property
    def is_quick(self) -> bool:
        return len(self.coordinates.axes) <= 1

    def search(self, observations: Observations, request: Request, rng: Seed) -> FamilyMaximum:
        return self.maximise(observations.exponentials)

    def maximise(self, rows: Floats, start: Start = None) -> FamilyMaximum:
        if start is not None and self.holds:
            named = dict(zip(self.holds.sources(self.parameter_names), start, strict=True))
            start = [named[name] for name in self.coordinates.names]
        found = maximise_family(rows, self.coordinates, start)
        if found.degenerate:
            raise DegenerateError(f"the {self.name} fit is degenerate: {found.degenerate}")
        return found

    def start_at(self, found: FamilyMaximum) -> Start:
        return list(found.parameters.values())

    def start_from(self, member: Pickands) -> Start:
        values = _parameters(member)
        return values if len(values) == len(self.parameter_names) else None

    def has_one_mode(self, found: FamilyMaximum) -> bool:
        is_plain = isinstance(self.source, str) and not self.holds
        return is_plain and len(found.point) == 1 and found.is_informative

    def describe(
        self,
        found: FamilyMaximum,
        observations: Observations,
        request: Request,
        joint: JointSpread | None,
    ) -> tuple[FamilyFit, list[str]]:
        digits, bound, cautions = None, None, list[str]()
        if request.digits is not None or request.budget is not None:
            from polypick.fitting.families.proved.proofs import proved

            climb = partial(self.maximise, observations.exponentials)
            found, digits, bound, cautions = proved(
                self.source, found, observations, request, climb
            )
        validity = self.validity(found.pickands)
        pinned = on_boundary(found, observations.exponentials)
        errors, note = standard_errors(found, observations, joint, bool(pinned))
        pinned += tuple(
            name
            for stem in pinned
            if stem in self.holds.shared
            for name in pair_of(stem, self.parameter_names)
        )
        result = FamilyFit(
            **shared_fields(self, found, observations, request),
            parameters=found.parameters,
            # A parameter that is constant has no error, rather than one of 0.
            standard_errors={name: error or None for name, error in errors.items()},
            standard_error_note=note,
            on_boundary=tuple(name for name in found.parameters if name in pinned),
            refinement=digits,
            global_bound=bound,
            _validity=validity,
        )
        return result, cautions

    def proved_ends(
        self, fit: Fit, level: float, interval: Callable[[str], tuple[float, float]]
    ) -> list[dict[str, Enclosure]]:
        assert isinstance(fit, FamilyFit)
        if not fit.refinement or self.cases[1:] or len(self.coordinates.axes) != 1:
            return []
        from polypick.fitting.families.proved.ends import proved_ends
        from polypick.fitting.families.proved.proofs import sample_of
        from polypick.fitting.families.proved.stated import stated

        family = stated(self.source, self.coordinates, self.holds)
        (name,), sample = family.names, sample_of(observations_of(fit))
        best, digits = fit.parameters[name], fit.refinement.digits
        return [*proved_ends(family, sample, best, interval(name), level, digits)]

    def validity(self, A: Pickands) -> tuple[str, str] | None:
        """Return how a member of the user's own family is known to be valid, or refuse it."""
        return None if isinstance(self.source, str) else _validity(A)

    def hypothesis(self, fitted: Pickands) -> tuple[str, dict[str, float]]:
        self.validity(fitted)
        values = dict(zip(self.parameter_names, _parameters(fitted), strict=True))
        return f"the copula is in the {self.name} family", values


def _parameters(A: Pickands) -> list[float]:
    """Return a member's parameters in the order of its space's coordinates."""
    if isinstance(A, Khoudraji):
        return [*_parameters(A.model), float(A.psi1), float(A.psi2)]
    if isinstance(A, Mixture):
        return [*(x for model in A.models for x in _parameters(model)), float(A.weights[0])]
    return [float(x) for x in A.parameters.values()] if isinstance(A, Family) else []


def _validity(A: Pickands) -> tuple[str, str]:
    """Return how a member of the user's own class is known to be valid, or refuse it."""
    t, sevenths = _GRID[1:-1], np.arange(1, 7)
    values, bends = A(_GRID), A.derivative(t, 2)

    def mismatch(order: int) -> Floats:
        ends = A.derivative(t + _STEP, order - 1), A.derivative(t - _STEP, order - 1)
        own = A.derivative(t, order)
        # A jump of A″ may spoil the difference at a point or two.
        return np.sort(abs((ends[0] - ends[1]) / (2 * _STEP) - own) - 1e-4 * (1 + abs(own)))[:-2]

    written = np.array([float(A(f"{k}/7")) for k in sevenths])
    for fault, excess in (
        (
            "lies outside max(t, 1 - t) ≤ A ≤ 1",
            np.r_[np.fmax(_GRID, 1 - _GRID) - values, values - 1],
        ),
        ("has a _slope that is not the derivative of its _value", mismatch(1)),
        ("has a _curvature that is not the derivative of its _slope", mismatch(2)),
        ("has a to_sympy that is not its _value", abs(written - A(sevenths / 7))),
        ("is not convex", np.r_[-np.diff(values, 2), -bends]),
    ):
        if not (excess <= _ROUNDING).all():
            raise NotPickandsError(f"the fitted {A!r:.120} {fault}; mend the class or its ranges")
    try:
        polynomial = as_polynomial(A.to_sympy())
    except InputError:
        return VALID_CURVE[0], "not proved: the class's own claim, with no fault on a grid"
    PolynomialPickands(polynomial)
    return VALID_CURVE
