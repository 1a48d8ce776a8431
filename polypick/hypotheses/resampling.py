"""Tests that compare a statistic with its values on resamples."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.errors import InputError
from polypick.hypotheses.result import TestResult, monte_carlo_p_value, null_draws
from polypick.progress import Listener

ESTIMATORS = ("cfg", "pickands")


@dataclass(frozen=True)
class ResampledTest(TestResult):
    """The outcome of a test, with the statistic of each resample that has one."""

    null_distribution: tuple[float, ...] = field(default=(), repr=False)


def resampled_test(
    method: str,
    hypothesis: str,
    sample: Observations,
    observed: float,
    *,
    samples: Iterator[Floats],
    statistic: Callable[[Floats], Any],
    resamples: int,
    progress: Listener | None,
    details: dict[str, Any],
    cautions: tuple[str, ...] = (),
) -> TestResult:
    """Return the test that rejects when few of the `samples` reach the observed statistic."""
    draws, failed, failures = null_draws(samples, statistic, resamples, progress)
    return ResampledTest(
        method,
        observed,
        monte_carlo_p_value(observed, draws, failed),
        resamples,
        failed,
        sample.n,
        sample.ties,
        details,
        hypothesis,
        cautions + failures,
        tuple(draws.tolist()),
    ).warn()


def check_estimator(estimator: Any) -> None:
    """Refuse an estimator of A that the statistics are not defined for."""
    if not isinstance(estimator, str) or estimator not in ESTIMATORS:
        raise InputError(f"the estimator must be {' or '.join(ESTIMATORS)}, not {estimator!r:.40}")
