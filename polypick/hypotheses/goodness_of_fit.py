"""The goodness-of-fit test of Genest, Kojadinovic, Nešlehová and Yan (2011)."""

from typing import Any

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.estimator import ModelName, model_space
from polypick.fitting.space import ModelSpace
from polypick.hypotheses.result import TestResult, resampled_test
from polypick.models.pickands import Pickands
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples, replicate
from polypick.resampling.schemes import Design

_GRID = np.arange(1000) / 1000


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
    model: ModelName | None = None,
    given: object = None,
    degree: int | None = None,
    estimator: str = "cfg",
) -> TestResult:
    """Return the test by parametric bootstrap. Resamples have the data's ties and are refitted."""
    resamples = check_resamples(resamples)
    if model is None:
        model = "logistic" if degree is None else "submodel"
    space = model_space(model, "auto" if degree is None else degree, given)
    return of_space(sample, space, resamples, rng, progress, estimator)


def of_space(
    sample: Observations,
    space: ModelSpace[Any],
    resamples: int,
    rng: Seed,
    progress: Listener | None = None,
    estimator: str = "cfg",
) -> TestResult:
    """Return the test of a settled space, which may hold some of its parameters."""
    refit = space.refitter()
    fitted = refit(sample.exponentials)
    hypothesis, numbers = space.hypothesis(fitted)
    samples = Design.of(sample).resamples(fitted, resamples, "parametric", rng)
    statistic = sample.margins.on_scale(lambda rows: distance(rows, refit(rows), estimator))
    return resampled_test(
        "gof",
        sample,
        distance(sample.exponentials, fitted, estimator),
        *replicate(samples, statistic, resamples, progress),
        details={"model": space.name, "estimator": estimator, **numbers},
        hypothesis=hypothesis,
        cautions=space.cautions,
    )


def distance(exponentials: Floats, A: Pickands, estimator: str) -> float:
    """Return n times the mean of (Aₙ − A)² over 1,000 points, for an estimate Aₙ with ends at 1."""
    gaps = raw_estimate(exponentials, _GRID, estimator) - A(_GRID)
    return len(exponentials) * float(np.mean(gaps**2))
