"""The recipe behind a result, which can run again on other data."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.margins import Distributions, Margins, margins_named
from polypick.data.observations import LEAST_ROWS, Observations, as_observations, sample_cautions
from polypick.data.series.cautions import series_cautions
from polypick.data.series.order import rows_per_year
from polypick.data.tables.columns import ColumnChoice
from polypick.errors import InputError, PolypickWarning
from polypick.models.pickands import Pickands
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.schemes import Design
from polypick.results import Result, stored_summary

Answer = TypeVar("Answer", covariant=True)
Refitter = Callable[[Floats], tuple[Pickands, Distributions]]
"""From a resample's values to its own model and margins."""
VALID_CURVE = (
    "valid curve",
    "proved to be a Pickands function; this says nothing of how well it fits",
)


@dataclass(frozen=True, kw_only=True)
class Estimator(ABC, Generic[Answer]):
    """Every choice behind a fit, an estimate or a posterior, apart from the data.

    Each of those results keeps its own as ``estimator``. What the data decided, such as an
    automatic degree, is decided afresh in each run.

    Attributes
    ----------
    margins : str
        How the columns reach the common scale.

    Examples
    --------
    >>> import polypick as pp
    >>> draw = pp.families.Logistic(0.5).copula.rvs
    >>> estimator = pp.fit(draw(50, rng=0), model="galambos").estimator
    >>> again = estimator.run(draw(80, rng=1))
    >>> again.model, again.n
    ('galambos', 80)
    """

    margins: str = "ranks"
    _dim: ClassVar[int | None] = 2

    def run(self, data: object, *, columns: ColumnChoice = None, rng: Seed = 0) -> Answer:
        """Return the result of the same choices on other data, without bootstrap bands.

        Parameters
        ----------
        data : array_like, data frame or Table
            The maxima.
        columns : sequence of str or int, optional
            The variables, by name or by number from 1.
        rng : int or numpy.random.Generator, optional
            The seed of any step that draws.
        """
        return run_estimator(self, data, columns, rng)

    def _unfitted_margins(self) -> Margins:
        return margins_named(self.margins)()

    @property
    def _least_rows(self) -> int:
        return LEAST_ROWS

    @abstractmethod
    def _apply(
        self, observations: Observations, rng: Seed, resampling: Resampling | None
    ) -> tuple[Answer, list[str]]:
        """Return the result and its cautions."""

    def _refitter(self, fitted: Pickands, margins: Margins) -> Refitter:
        """Return the function that treats resamples of a bivariate result as its data were."""
        raise NotImplementedError

    def _is_quick(self, fitted: Pickands) -> bool:
        """Return whether that takes only some thousandths of a second on a small sample."""
        return True


def refitter_of(
    estimator: Estimator[object], fitted: Pickands, margins: Margins
) -> tuple[Refitter, bool]:
    """Return the function that refits resamples, and whether it is quick."""
    return estimator._refitter(fitted, margins), estimator._is_quick(fitted)


def run_estimator(
    estimator: Estimator[Answer],
    data: object,
    columns: ColumnChoice,
    rng: Seed,
    resampling: Resampling | None = None,
) -> Answer:
    """Take data from table to result, and warn of what is wrong with either."""
    margins = estimator._unfitted_margins()
    observations = as_observations(
        data, margins, columns, dim=estimator._dim, least_rows=estimator._least_rows
    )
    if resampling and observations.n < LEAST_ROWS:
        raise InputError(f"resamples need at least {LEAST_ROWS} rows, not {observations.n}")
    result, cautions = estimator._apply(observations, rng, resampling)
    for message in (*sample_cautions(observations), *series_cautions(observations), *cautions):
        warnings.warn(message, PolypickWarning, stacklevel=3)
    return result


class Estimated(Result):
    """The base of fits, estimates and posteriors."""

    _observations: Observations
    _estimator: Estimator[Any]

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._observations.n

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the variables, in the order of their weights; t is the second's."""
        return self._observations.table.names

    @property
    def data_cautions(self) -> tuple[str, ...]:
        """What the rows' dates and order say against the model: a trend, or serial dependence."""
        return series_cautions(self._observations)

    @property
    def blocks_per_year(self) -> int:
        """The number of blocks in a year by the data's dates, such as 12; without dates, 1."""
        sample = self._observations
        return rows_per_year(sample.table) if sample.margins.is_of_blocks else 1

    @property
    def estimator(self) -> Estimator[Self]:
        """The choices behind this result, which can run again on other data."""
        return self._estimator

    def _uncertainty(self) -> dict[str, Any]:
        """Return what a model file keeps beside the summary, for the intervals of `risk`."""
        design = Design.of(self._observations)
        block = {"counts": (~np.isnan(design.maxima)).sum(axis=0).tolist(), "ties": design.ties()}
        if design.margins.covariates:
            block["covariates"] = [" ".join(map(repr, x)) for x in design.covariates().T.tolist()]
        return block


def uncertainty_of(result: Estimated) -> dict[str, Any]:
    """Return the "uncertainty" block of a result's file."""
    return result._uncertainty()


@stored_summary.register
def _summary(result: Estimated) -> dict[str, Any]:
    is_pair = len(result.columns) == 2
    return result.to_dict() | ({"uncertainty": result._uncertainty()} if is_pair else {})


def observations_of(result: Estimated) -> Observations:
    """Return the data that a result keeps."""
    return result._observations


def untested_fit(advice: str) -> tuple[str, str]:
    """Return the row that points to a test, which no fit or estimate runs by itself."""
    return "goodness of fit", f"not tested; {advice}"
