"""The two polynomial models (Guillotte and Perron 2016, section 6), as spaces to fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.errors import InputError
from polypick.fitting.bound import DEFAULT_TOLERANCE
from polypick.fitting.chart import Chart
from polypick.fitting.global_bound.proof import places, require_provable
from polypick.fitting.polynomial_proofs import prove
from polypick.fitting.polynomial_result import PolynomialFit
from polypick.fitting.polynomials.chart import PolynomialChart
from polypick.fitting.polynomials.maximum import Maximum, Space, maximise, parameter_space
from polypick.fitting.polynomials.selection import Candidate, choose_degree, choose_quickly
from polypick.fitting.precise.refinement import require_affordable
from polypick.fitting.space import JointSpread, ModelSpace, Request, Start, shared_fields
from polypick.models.pickands import Pickands, PolynomialPickands

_QUICK_DEGREE = 12


@dataclass(frozen=True)
class _Chosen(Maximum):
    """The maximum at the degree that a criterion chose."""

    candidates: tuple[Candidate, ...]


@dataclass(frozen=True)
class PolynomialSpace(ModelSpace[Maximum]):
    """A polynomial model of one degree, or with None of the degree that the data choose."""

    kind: str
    is_polytope: bool
    highest_tried: int
    degree: int | None = None

    @property
    def title(self) -> str:
        return self.name if self.degree is None else f"{self.name}:{self.degree}"

    @property
    def profile_names(self) -> tuple[str, ...]:
        return tuple(f"h{j}" for j in range((self.degree or self.highest_tried) - 1))

    def of_degree(self, degree: object) -> Self:
        if isinstance(degree, str) and degree == "auto":
            return replace(self, degree=None)
        value = whole_number(degree, "the degree of A, unless it is 'auto',", 2)
        limits.require_within("the degree of a fit", value, limits.FIT_DEGREE)
        return replace(self, degree=value)

    def require_proofs(self) -> None:
        return None

    @property
    def is_quick(self) -> bool:
        return self.degree is not None and self.degree <= _QUICK_DEGREE

    def coordinates(self, degree: int) -> Space:
        """Return the model of one degree as the optimiser sees it."""
        return parameter_space(self.name, degree)

    def search(self, observations: Observations, request: Request, rng: Seed) -> Maximum:
        if request.budget is not None:
            require_provable(self.degree or 2, observations.n)
            budget = whole_number(request.budget, "budget", 1)
            limits.require_within("the budget", budget, limits.GLOBAL_PIECES)
            if request.tolerance < DEFAULT_TOLERANCE:
                require_affordable(observations.n, self.degree or 2, places(request.tolerance))
        if request.digits is not None:
            require_affordable(observations.n, self.degree or 2, request.digits)
        if self.degree is not None:
            return self.maximise(observations.exponentials)
        best, candidates = choose_degree(
            observations.exponentials, self.coordinates, self.highest_tried, request.criterion, rng
        )
        return _Chosen(**vars(best), candidates=candidates)

    def settled(self, found: Pickands) -> Self:
        if self.degree is None and isinstance(found, PolynomialPickands):
            return replace(self, degree=found.degree)
        return self

    def maximise(self, rows: Floats, start: Start = None) -> Maximum:
        if self.degree is None:
            raise InputError(
                f"a test of the polynomial model {self.name!r} needs a degree, such as 5"
            )
        return maximise(rows, self.coordinates(self.degree))

    def resampled(self, rows: Floats, start: Start, criterion: str | None) -> Maximum:
        if self.degree is not None or criterion is None:
            return self.maximise(rows)
        if self.is_polytope and criterion != "cv":
            return choose_quickly(rows, self.highest_tried, criterion)
        return choose_degree(rows, self.coordinates, self.highest_tried, criterion)[0]

    def charts(self) -> list[Chart]:
        assert self.degree is not None
        return [PolynomialChart(self.coordinates(self.degree))]

    def describe(
        self,
        found: Maximum,
        observations: Observations,
        request: Request,
        joint: JointSpread | None,
    ) -> tuple[PolynomialFit, list[str]]:
        first = found if joint is None else joint.first
        candidates = first.candidates if isinstance(first, _Chosen) else ()
        found, refinement, bound, doubts = prove(observations, self.name, found, request)
        cautions = [*self._pressing(found, candidates), *doubts]
        result = PolynomialFit(
            **shared_fields(self, found, observations, request),
            candidates=candidates,
            criterion=request.criterion if candidates else None,
            refinement=refinement,
            global_bound=bound,
            _kind=self.kind,
            _has_theta=not self.is_polytope,
        )
        return result, cautions

    def hypothesis(self, fitted: Pickands) -> tuple[str, dict[str, float]]:
        words = f"A is a polynomial of degree at most {self.degree} ({self.name})"
        return words, {"degree": self.degree or 0}

    def _pressing(self, best: Maximum, candidates: tuple[Candidate, ...]) -> Iterator[str]:
        if best.at_bound:
            advice = (
                "so does every degree tried, and the dependence may be stronger than this"
                if candidates and all(candidate.at_bound for candidate in candidates)
                else "try a higher degree"
            )
            yield (
                f"the fit presses on the bound for degree {best.pickands.degree}: its tau2 is "
                f"{float(best.pickands.tau2()):.3f}, and the {self.kind.lower()} of that degree "
                f"cannot pass {best.space.tau2_bound:.3f} ({'' if self.is_polytope else 'compare '}"
                f"Guillotte and Perron 2016, Proposition 5.2); {advice}"
            )


SUBMODEL = PolynomialSpace("submodel", "Submodel", is_polytope=True, highest_tried=200)
FULL = PolynomialSpace("full", "Full model", is_polytope=False, highest_tried=30)
POLYNOMIAL_SPACES = {space.name: space for space in (SUBMODEL, FULL)}


def polynomial_space(model: object, degree: object) -> PolynomialSpace:
    """Return a polynomial model of a possible degree, refusing anything else."""
    if not isinstance(model, str) or model not in POLYNOMIAL_SPACES:
        raise InputError(f"model must be one of {', '.join(POLYNOMIAL_SPACES)}, not {model!r:.40}")
    return POLYNOMIAL_SPACES[model].of_degree(degree)
