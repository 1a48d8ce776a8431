"""The goodness-of-fit test of Genest, Kojadinovic, Nešlehová and Yan (2011)."""

from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.errors import InputError
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.families.maximum import refitter
from polypick.fitting.families.space import family_space
from polypick.fitting.polynomials.maximum import POLYNOMIAL_MODELS
from polypick.hypotheses.resampling import check_estimator, resampled_test
from polypick.hypotheses.result import TestResult, check_resamples
from polypick.models.pickands import Pickands
from polypick.resampling.bootstrap import RESAMPLES, Progress, resampled

_GRID = np.arange(1000) / 1000


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Any = 0,
    progress: Progress | None = None,
    model: str | None = None,
    degree: int | None = None,
    estimator: str = "cfg",
) -> TestResult:
    """Return the test by parametric bootstrap. Resamples have the data's ties and are refitted."""
    resamples = check_resamples(resamples)
    check_estimator(estimator)
    model, degree = _chosen_model(model, degree)
    refit = refitter(model, degree)
    fitted: Any = refit(sample.exponentials)
    details: dict[str, Any] = {"model": model, "estimator": estimator}
    if degree is None:
        hypothesis = f"the copula is in the {model} family"
        details |= {name: float(value) for name, value in fitted.parameters.items()}
    else:
        hypothesis = f"A is a polynomial of degree at most {degree} ({model})"
        details["degree"] = degree
    return resampled_test(
        "gof",
        hypothesis,
        sample,
        distance(sample.exponentials, fitted, estimator),
        samples=resampled(sample, fitted, resamples, "parametric", rng),
        statistic=lambda rows: distance(rows, refit(rows), estimator),
        resamples=resamples,
        progress=progress,
        details=details,
    )


def distance(exponentials: Floats, A: Pickands, estimator: str) -> float:
    """Return n times the mean of (Aₙ − A)² over 1,000 points, for an estimate Aₙ with ends at 1."""
    gaps = raw_estimate(exponentials, _GRID, estimator) - A(_GRID)
    return len(exponentials) * float(np.mean(gaps**2))


def _chosen_model(model: Any, degree: Any) -> tuple[str, int | None]:
    if model is None:
        model = "logistic" if degree is None else "submodel"
    if not isinstance(model, str):
        raise InputError(f"the model must be a name, such as 'logistic', not {model!r:.40}")
    if model not in POLYNOMIAL_MODELS:
        name = family_space(model).name
        if degree is not None:
            raise InputError(
                f"the {name} family has no degree; the models that have one are "
                f"{' and '.join(POLYNOMIAL_MODELS)}"
            )
        return name, None
    if degree is None:
        raise InputError(f"a test of the polynomial model {model!r} needs a degree, such as 5")
    degree = whole_number(degree, "the degree of A", 2)
    limits.require_within("the degree of a fit", degree, limits.FIT_DEGREE)
    return model, degree
