"""What every test returns, and the p-value of a resampled one."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.errors import InputError, PolypickWarning
from polypick.results import Result

EXTREME_VALUE = "the copula is an extreme-value copula"
Details = dict[str, float | str]


@dataclass(frozen=True)
class TestResult(Result):
    """The outcome of a test, as `test` returns it. It is numerical, and its p-value is never 0.

    Attributes
    ----------
    method : str
        The name of the test.
    statistic : float
        Its value on the data.
    p_value : float
        From a limit law, or (1 + k)/(1 + B) if k of B resamples reach the statistic or fail.
    resamples : int
        The number drawn, failed ones included; 0 if the p-value comes from a limit law.
    failed : int
        The number that gave no statistic. Each counts against rejection.
    n : int
        The number of complete rows.
    ties : tuple of int
        For each column, the number of rows less the number of distinct values.
    details : dict
        What else the test found, such as fitted parameters.
    hypothesis : str
        The null hypothesis, in words.
    cautions : tuple of str
        Reasons to doubt the p-value. `test` also raises each as a warning.
    null_distribution : tuple of float
        The statistic of each resample that has one.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.5).copula.rvs(100, rng=0)
    >>> result = pp.test(draws, "independence", resamples=19)
    >>> result.p_value, result.statistic > max(result.null_distribution)
    (0.05, True)
    """

    __test__ = False  # or pytest would collect the class

    method: str
    statistic: float
    p_value: float
    resamples: int
    failed: int
    n: int
    ties: tuple[int, ...]
    details: Details = field(default_factory=dict)
    hypothesis: str = EXTREME_VALUE
    cautions: tuple[str, ...] = ()
    null_distribution: tuple[float, ...] = field(default=(), repr=False)

    def warn(self) -> Self:
        """Return this result, after warning of each of its cautions."""
        for caution in self.cautions:
            warnings.warn(caution, PolypickWarning, stacklevel=3)
        return self

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""
        return {
            "method": self.method,
            "hypothesis": self.hypothesis,
            "statistic": self.statistic,
            "p_value": self.p_value,
            "resamples": self.resamples,
            "failed": self.failed,
            "n": self.n,
            "ties": list(self.ties),
            "details": dict(self.details),
            "cautions": list(self.cautions),
        }

    def _headline(self) -> str:
        return f"p = {self.p_value:.3g} for the hypothesis that {self.hypothesis}."

    def _rows(self) -> list[tuple[str, str]]:
        drawn = f"{self.resamples:,}, of which {self.failed:,} failed"
        return [
            ("method", self.method),
            ("statistic", f"{self.statistic:.6g}"),
            ("rows", f"{self.n:,}"),
            ("ties", _tie_counts(self.ties)),
            ("resamples", drawn if self.resamples else "none"),
            *(
                (name.replace("_", " "), f"{value:.6g}" if isinstance(value, float) else str(value))
                for name, value in self.details.items()
            ),
            *(("caution", caution) for caution in self.cautions),
        ]


def monte_carlo_p_value(statistic: float, draws: Floats, failed: int = 0) -> float:
    """Return (1 + k)/(1 + B), where k of B resamples reach the statistic or have failed.

    A failed resample thus counts against rejection.

    >>> monte_carlo_p_value(5.0, np.array([1.0, 2.0, 3.0]))
    0.25
    """
    # Equal values summed in another order can differ in their last digits.
    reached = np.count_nonzero(draws >= statistic - 1e-12 * abs(statistic))
    return float((1 + reached + failed) / (1 + np.size(draws) + failed))


def resampled_test(
    method: str,
    sample: Observations,
    statistic: float,
    draws: Floats,
    failures: Mapping[str, int],
    *,
    details: Details,
    hypothesis: str = EXTREME_VALUE,
    cautions: tuple[str, ...] = (),
) -> TestResult:
    """Return the test that rejects if few draws reach the statistic, from what `replicate` gave."""
    failed = sum(failures.values())
    total = len(draws) + failed
    if failed:
        message = f"{failed:,} of {total:,} resamples failed (most often: {next(iter(failures))})"
        if failed == total:
            raise InputError(f"{message}, so there is no p-value")
        cautions += (f"{message}; each counts against rejection, so p may be too large",)
    p, null = monte_carlo_p_value(statistic, draws, failed), tuple(draws.tolist())
    return TestResult(
        method,
        statistic,
        p,
        total,
        failed,
        sample.n,
        sample.ties,
        details,
        hypothesis,
        cautions,
        null,
    )


def _tie_counts(ties: tuple[int, ...]) -> str:
    if len(ties) == 2:
        return f"{ties[0]:,} and {ties[1]:,}"
    return f"{min(ties):,} to {max(ties):,} each" if any(ties) else "none"


def tie_cautions(ties: tuple[int, ...]) -> tuple[str, ...]:
    """Return the caution, if there are ties, for a test that assumes none."""
    if not any(ties):
        return ()
    counts = _tie_counts(ties)
    return (f"this test assumes no ties, and the columns have {counts}: p may be far too small",)
