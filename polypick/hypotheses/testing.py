"""One entry point for all the tests."""

from collections.abc import Callable
from inspect import signature
from typing import Any

from polypick.data.observations import as_observations
from polypick.data.tables.columns import ColumnChoice
from polypick.errors import InputError
from polypick.fitting.estimator import ModelName
from polypick.hypotheses import (
    a_plot,
    default,
    exchangeability,
    goodness_of_fit,
    independence,
    kendall,
    max_stability,
)
from polypick.hypotheses.result import TestResult
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples

METHODS: dict[str, Callable[..., TestResult]] = {
    default.DEFAULT_METHOD: default.run,
    "kendall": kendall.run,
    "max-stability": max_stability.run,
    "a-plot": a_plot.run,
    "gof": goodness_of_fit.run,
    "exchangeability": exchangeability.run,
    "independence": independence.run,
}


def test(
    data: Any,
    method: str | None = None,
    *,
    model: ModelName | None = None,
    degree: int | None = None,
    estimator: str | None = None,
    margins: str = "ranks",
    columns: ColumnChoice = None,
    resamples: int = RESAMPLES,
    rng: Any = 0,
    progress: Listener | None = None,
) -> TestResult:
    """Return a test of the dependence between two columns, with a p-value that is never 0.

    "kendall-ties" (the default), "kendall", "max-stability" and "a-plot" ask whether the copula is
    an extreme-value copula. Only the first allows for ties, and "a-plot" rejects some true
    extreme-value copulas far too often. The others are "gof", "exchangeability" and "independence".

    "gof" tests a family (`model`, by default "logistic") or the polynomials of a `degree`, and is
    the only test that uses `margins`. It and "exchangeability" take the `estimator` "cfg" or
    "pickands". A seed fixes the result, whatever the order of the rows.

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t + t^2").copula.rvs(200, rng=0)
    >>> test(draws, "independence", resamples=99).p_value
    0.01
    """
    method = default.DEFAULT_METHOD if method is None else method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r:.40}")
    given = {"model": model, "degree": degree, "estimator": estimator}
    options = {name: value for name, value in given.items() if value is not None}
    for name in options:
        takers = [other for other, run in METHODS.items() if name in signature(run).parameters]
        if method not in takers:
            raise InputError(
                f"the {method} test takes no {name}; that is for {' and '.join(takers)}"
            )
    if method != "gof" and not (isinstance(margins, str) and margins == "ranks"):
        raise InputError(f"the {method} test works on ranks; other margins are for gof")
    resamples, generator = check_resamples(resamples), random_generator(rng)
    sample = as_observations(data, margins, columns)
    return METHODS[method](sample, resamples=resamples, rng=generator, progress=progress, **options)


# Otherwise pytest collects this function from any test module that imports it.
test.__test__ = False  # type: ignore[attr-defined]
