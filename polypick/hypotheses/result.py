"""What every test returns, and the p-value of a resampled one."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError, PolypickWarning
from polypick.progress import Listener
from polypick.resampling.bootstrap import replicate
from polypick.results import Result

EXTREME_VALUE = "the copula is an extreme-value copula"


@dataclass(frozen=True)
class TestResult(Result):
    """The outcome of a test. It is numerical, and the p-value is never 0."""

    __test__ = False  # or pytest would collect the class

    method: str
    statistic: float
    p_value: float
    resamples: int
    """The number drawn, failed ones included; 0 if the p-value comes from a limit law."""
    failed: int
    n: int
    ties: tuple[int, ...]
    """For each column, the number of rows less the number of distinct values."""
    details: dict[str, Any] = field(default_factory=dict)
    hypothesis: str = EXTREME_VALUE
    cautions: tuple[str, ...] = ()
    """Reasons to doubt the p-value. `warn` also raises each as a warning."""

    def warn(self) -> "TestResult":
        """Return this result, after warning of each of its cautions."""
        for caution in self.cautions:
            warnings.warn(caution, PolypickWarning, stacklevel=4)
        return self

    def to_dict(self) -> dict[str, Any]:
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
            ("ties", " and ".join(f"{count:,}" for count in self.ties)),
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


def null_draws(
    samples: Iterator[Floats],
    statistic: Callable[[Floats], Any],
    resamples: int,
    progress: Listener | None,
) -> tuple[Floats, int, tuple[str, ...]]:
    """Return the statistic of each resample that has one, the number of others, and a caution."""
    draws, failures = replicate(samples, statistic, resamples, progress)
    if not failures:
        return draws, 0, ()
    failed = sum(failures.values())
    message = f"{failed:,} of {resamples:,} resamples failed (most often: {next(iter(failures))})"
    if failed == resamples:
        raise InputError(f"{message}, so there is no p-value")
    return draws, failed, (f"{message}; each counts against rejection, so p may be too large",)


def tie_cautions(ties: tuple[int, ...]) -> tuple[str, ...]:
    """Return the caution, if there are ties, for a test that assumes none."""
    if not any(ties):
        return ()
    counts = " and ".join(f"{count:,}" for count in ties)
    return (f"this test assumes no ties, and the columns have {counts}: p may be far too small",)
