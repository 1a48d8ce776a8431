"""What can be fitted."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from polypick.algebra.enclosure import Enclosure
from polypick.arrays import Floats, Seed
from polypick.data.holds import NO_HOLDS, Holds
from polypick.data.observations import LEAST_ROWS, Observations
from polypick.data.thresholds import Thresholds
from polypick.errors import UndecidedError
from polypick.fitting.bound import DEFAULT_TOLERANCE
from polypick.fitting.chart import Chart
from polypick.fitting.result import Fit
from polypick.models.pickands import Pickands
from polypick.resampling.estimator import Estimator


class Best(Protocol):
    """The best member that a search found."""

    @property
    def pickands(self) -> Pickands: ...
    @property
    def loglik(self) -> float: ...
    @property
    def converged(self) -> bool: ...
    @property
    def point(self) -> Floats: ...


Found = TypeVar("Found", bound=Best)
Start = Sequence[float] | None
"""Parameters near the answer, for a space that can use them."""
MIDDLE = "A(1/2)"


@dataclass(frozen=True, kw_only=True)
class Request(Estimator[Fit]):
    """What a fit is asked for, besides its model."""

    joint: bool = False
    trend: tuple[str, ...] = ()
    """The covariates in the margins' locations."""
    thresholds: Thresholds | None = None
    holds: Holds = NO_HOLDS
    """Those on the margins and on the dependence."""
    criterion: str = "aic"
    digits: int | None = None
    budget: int | None = None
    """With a budget of relaxations, the global maximum is bounded."""
    tolerance: Fraction = DEFAULT_TOLERANCE
    """How far above the fit's log-likelihood that bound may lie."""
    locates: bool = False
    """Whether that proof goes on to locate the maximiser, which the proof of a tie needs."""
    profile: tuple[str, ...] = ()
    """The quantities whose profile intervals are wanted, at the `level`."""
    level: float = 0.95


class JointSpread(NamedTuple):
    """What a fit of margins and dependence together leaves, besides its maximum."""

    first: Best
    """The two-stage maximum that it started from."""
    added: Floats | None
    """What the margins' error adds to the covariance of the maximum's point."""
    rows: Floats
    """The rows at which the dependence was maximised."""


@dataclass(frozen=True)
class ModelSpace(ABC, Generic[Found]):
    """A set of Pickands functions, with all that a fit needs of it. It is a frozen value."""

    name: str
    """The name that resolves to this space."""
    least_rows: ClassVar[int] = LEAST_ROWS

    @property
    def title(self) -> str:
        """The name, with any choice that has been made within it."""
        return self.name

    @property
    def parameter_names(self) -> tuple[str, ...]:
        """The parameters that can be fixed or shared."""
        return ()

    @property
    def profile_names(self) -> tuple[str, ...]:
        """The parameters that can be profiled."""
        return self.parameter_names

    def proved_ends(
        self, fit: Fit, level: float, interval: Callable[[str], tuple[float, float]]
    ) -> list[dict[str, Enclosure]]:
        """Return the parameters and `MIDDLE` at those ends of an interval that can be enclosed."""
        return []

    def holding(self, holds: Holds) -> Self:
        """Return the space with some of those held, refusing holds that leave no member."""
        return self

    @property
    def cautions(self) -> tuple[str, ...]:
        """What may mislead in any use of this space, whatever the data."""
        return ()

    @abstractmethod
    def of_degree(self, degree: object) -> Self:
        """Return the space at a degree, or at "auto", refusing one that it cannot have."""

    @abstractmethod
    def require_proofs(self) -> None:
        """Refuse if a maximum cannot be refined or bounded."""

    @property
    @abstractmethod
    def is_quick(self) -> bool:
        """Whether a fit to a small sample takes only some hundredths of a second."""

    @abstractmethod
    def search(self, observations: Observations, request: Request, rng: Seed) -> Found:
        """Return the best member, making any open choice such as the degree."""

    def settled(self, found: Pickands) -> Self:
        """Return the space with the choices that led to this member."""
        return self

    @abstractmethod
    def maximise(self, rows: Floats, start: Start = None) -> Found:
        """Return the best member of a settled space, or raise `DegenerateError`."""

    def start_at(self, found: Found) -> Start:
        """Return the start for rows close to those that gave `found`."""
        return None

    def start_from(self, member: Pickands) -> Start:
        """Return the start for draws from a member."""
        return None

    def has_one_mode(self, found: Found) -> bool:
        """Return whether `found` is a safe start for any other sample."""
        return False

    @abstractmethod
    def charts(self) -> list[Chart]:
        """Return a settled space in coordinates. Most need only one set of them."""

    def chart_of(self, found: Found) -> Chart:
        """Return the coordinates of a maximum's point."""
        return self.charts()[0]

    @abstractmethod
    def describe(
        self, found: Found, observations: Observations, request: Request, joint: JointSpread | None
    ) -> tuple[Fit, list[str]]:
        """Return the result, with its errors or proofs, and its cautions."""

    @abstractmethod
    def hypothesis(self, fitted: Pickands) -> tuple[str, dict[str, float]]:
        """Return in words that the truth lies in this space, and the numbers that go with it."""

    def resampled(self, rows: Floats, start: Start, criterion: str | None) -> Found:
        """Return the best member for a resample, making any open choice afresh."""
        return self.maximise(rows, start)

    def refitter(self, criterion: str | None = None) -> Callable[[Floats], Pickands]:
        """Return the function that fits one resample after another, and raises if it fails.

        Without a criterion, the space must be settled.
        """
        start: Start = None

        def refit(rows: Floats) -> Pickands:
            nonlocal start
            found = self.resampled(rows, start, criterion)
            if start is None and self.has_one_mode(found):
                start = self.start_at(found)
            return require_converged(found).pickands

        return refit


def shared_fields(
    space: ModelSpace[Found], found: Found, observations: Observations, request: Request
) -> dict[str, Any]:
    """Return the arguments that every kind of `Fit` takes."""
    return {
        "pickands": found.pickands,
        "model": space.name,
        "loglik": found.loglik,
        "converged": found.converged,
        "estimation": "joint" if request.joint else "two-stage",
        "_observations": observations,
        "_estimator": request,
        "_holds": request.holds,
    }


class DegenerateError(UndecidedError):
    """The likelihood has no regular maximum."""


def require_converged(found: Found) -> Found:
    """Return a resample's maximum, unless its search stopped short."""
    if not found.converged:
        raise UndecidedError("the search did not converge")
    return found
