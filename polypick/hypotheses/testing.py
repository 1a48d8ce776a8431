"""One entry point for all the tests."""

from collections.abc import Callable
from inspect import signature

from polypick.arrays import Seed
from polypick.data.observations import as_observations
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table, pair_or_more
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
_ESTIMATORS = ("cfg", "pickands")
FOR_MANY_COLUMNS = (None, default.DEFAULT_METHOD, "max-stability")


def test(
    data: object,
    method: str | None = None,
    *,
    model: ModelName | None = None,
    given: object = None,
    degree: int | None = None,
    estimator: str | None = None,
    margins: str = "ranks",
    columns: ColumnChoice = None,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> TestResult:
    """Return a test of the dependence between columns, with a p-value that is never 0.

    The default and "max-stability" take any number of columns, and the others two.
    A seed fixes the result, whatever the order of the rows. Each reason to doubt the p-value is
    raised as a warning, and kept in the result.

    Parameters
    ----------
    data : array_like, data frame or Table
        The maxima, one block a row.
    method : str, optional
        "kendall-ties" (the default), "kendall", "max-stability" and "a-plot" ask whether the copula
        is an extreme-value copula. Only the first allows for ties, and "a-plot" rejects some true
        extreme-value copulas far too often. "gof" asks whether a model fits, "exchangeability"
        whether A(t) = A(1 − t), and "independence" whether the columns are independent.
    model : str or type, optional
        For "gof": a family's name, "submodel", "full", a formula in t, or your own subclass of
        ``polypick.families.Family``. The default is "logistic", or with a ``degree`` "submodel".
    given : str or SymPy condition, optional
        The values that a formula's parameters may take, as for `fit`.
    degree : int, optional
        The degree of a polynomial A, for "gof" and "a-plot".
    estimator : {"cfg", "pickands"}, optional
        The raw estimate of A in "gof" and "exchangeability"; by default "cfg".
    margins : {"ranks", "uniform", "frechet", "gev"}
        How the columns become uniform. Only "gof" takes any but "ranks".
    columns : sequence of str or int, optional
        The variables, by name or by number from 1.
    resamples : int
        The number of resamples. The Kendall tests draw none.
    rng : int or numpy.random.Generator
        The seed of the resamples.
    progress : callable, optional
        Called during the resampling with the number done, the total and a text.

    Returns
    -------
    TestResult

    Raises
    ------
    InputError
        If the test does not take an option that was given, or the data leave nothing to test.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t + t^2").copula.rvs(200, rng=0)
    >>> pp.test(draws, "independence", resamples=99).p_value
    0.01
    """
    method = default.DEFAULT_METHOD if method is None else method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r:.40}")
    asked = {"model": model, "given": given, "degree": degree, "estimator": estimator}
    options = {name: value for name, value in asked.items() if value is not None}
    for name in options:
        takers = [other for other, run in METHODS.items() if name in signature(run).parameters]
        if method not in takers:
            raise InputError(
                f"the {method} test takes no {name}; that is for {' and '.join(takers)}"
            )
    if method != "gof" and not (isinstance(margins, str) and margins == "ranks"):
        raise InputError(f"the {method} test works on ranks; other margins are for gof")
    if estimator is not None and not (isinstance(estimator, str) and estimator in _ESTIMATORS):
        raise InputError(f"the estimator must be {' or '.join(_ESTIMATORS)}, not {estimator!r:.40}")
    resamples, generator = check_resamples(resamples), random_generator(rng)
    table = (pair_or_more if method in FOR_MANY_COLUMNS else as_table)(data, columns)
    sample = as_observations(table, margins, dim=None)
    return METHODS[method](
        sample, resamples=resamples, rng=generator, progress=progress, **options
    ).warn()


# Otherwise pytest collects this function from any test module that imports it.
test.__test__ = False  # type: ignore[attr-defined]
