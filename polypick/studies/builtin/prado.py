"""Table 1 of Prado et al.: the level and power of the A-plot test, beside our other tests.

A bootstrap for each sample would take hours. Its law depends on the sample only through Kendall's
tau, so it is simulated once at each multiple of 0.05 and interpolated.
"""

from functools import lru_cache
from math import hypot, sqrt
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.hypotheses.a_plot import DEGREE, mean_square
from polypick.hypotheses.result import monte_carlo_p_value
from polypick.models.families import family_class
from polypick.studies.reports import Run, Table
from polypick.studies.result import StudyResult
from polypick.studies.study import Study

_LEVEL = 0.05
_TAU_STEPS = 20
# The article quotes all but the first column from Cormier, Genest and Nešlehová (2014).
_PRINTED_TESTS = ("A-plot", "KY", "DN", "BGN", "BDV", "KSY", "CGN")
_PRINTED = {
    ("Gumbel", 0.25): (5.5, 3.8, 5.2, 5.4, 4.5, 5.0, 4.7),
    ("Clayton", 0.25): (92.5, 98.4, 96.7, 98.0, 87.4, 94.6, 97.7),
    ("Frank", 0.25): (6.5, 58.3, 57.0, 38.4, 29.1, 66.1, 18.7),
    ("Gaussian", 0.25): (12.5, 36.5, 40.3, 37.3, 16.8, 38.7, 25.5),
    ("t4", 0.25): (21.0, 23.9, 19.6, 26.2, 10.5, 26.6, 37.7),
    ("Gumbel", 0.5): (6.0, 3.9, 5.0, 5.1, 2.9, 4.0, 5.4),
    ("Clayton", 0.5): (100.0,) * 7,
    ("Frank", 0.5): (63.0, 95.7, 84.8, 59.4, 73.0, 96.5, 87.8),
    ("Gaussian", 0.5): (38.0, 61.8, 61.7, 62.6, 23.7, 51.0, 59.4),
    ("t4", 0.5): (39.5, 50.1, 45.3, 56.0, 15.8, 52.7, 58.6),
    ("Gumbel", 0.75): (5.0, 3.2, 5.3, 4.9, 2.5, 2.3, 6.2),
    ("Clayton", 0.75): (100.0,) * 7,
    ("Frank", 0.75): (73.5, 99.9, 92.9, 58.5, 78.3, 99.0, 98.3),
    ("Gaussian", 0.75): (13.5, 66.5, 71.1, 75.2, 8.4, 46.7, 56.5),
    ("t4", 0.75): (25.5, 50.6, 55.8, 67.8, 4.6, 69.2, 45.8),
}
# Extreme-value copulas that the article does not try.
_ASYMMETRIC = {
    "AL(0.1, 0.3, 1)": "asymmetric-logistic(alpha=0.1, psi1=0.3, psi2=1)",
    "AL(0.05, 0.7, 1)": "asymmetric-logistic(alpha=0.05, psi1=0.7, psi2=1)",
}


def studies(quick: bool) -> Study:
    """Return the article's design, with two asymmetric extreme-value copulas added."""
    return Study(
        models={f"{name} {tau}": _model(name, tau) for name, tau in _PRINTED} | _ASYMMETRIC,
        sizes=[200],
        methods={
            "a-plot": {"call": _a_plot_test, "draws": 99 if quick else 4_999},
            "kendall": {"call": "test", "method": "kendall"},
            "kendall-ties": {"call": "test", "method": "kendall-ties"},
            "max-stability": {
                "call": "test",
                "method": "max-stability",
                "resamples": 19 if quick else 99,
            },
        },
        replications=10 if quick else 1000,
        significance=_LEVEL,
        curves=False,
    )


def report(run: Run) -> dict[str, Table]:
    """Return our percentages of rejections, and the printed ones."""
    result = run.results["main"]
    tests = list(result.specification["methods"])
    ours = [
        [model, *(_percentage(result, model, test) for test in tests)]
        for model in result.specification["models"]
    ]
    printed = [[f"{name} {tau}", *map(str, rates)] for (name, tau), rates in _PRINTED.items()]
    return {
        "table-1": [["model", *tests], *ours],
        "table-1-printed": [["model", *_PRINTED_TESTS], *printed],
    }


def _model(name: str, tau: float) -> dict[str, Any]:
    if name == "Gumbel":
        return {"family": "logistic", "alpha": 1 - tau}
    return (
        {"family": "t", "nu": 4, "tau": tau}
        if name == "t4"
        else {"family": name.lower(), "tau": tau}
    )


def _percentage(result: StudyResult, model: str, test: str) -> str:
    rate = result.get("rejection", model=model, method=test)
    if rate.error is None:
        return f"{100 * rate.value:.1f}"
    shared = result.get("null_error", model=model, method=test).value if test == "a-plot" else 0
    return f"{100 * rate.value:.1f} ± {100 * hypot(rate.error, shared):.1f}"


def _a_plot_test(data: Floats, draws: int) -> dict[str, float]:
    """Return the p-value, and a number whose mean is the rate's error from sharing the draws."""
    from scipy.stats import kendalltau

    position = np.clip(_TAU_STEPS * kendalltau(*data.T).statistic, 0, _TAU_STEPS - 1)
    below, above = (
        _null_logs(len(data), int(step), draws) for step in (np.floor(position), np.ceil(position))
    )
    p_value = monte_carlo_p_value(_log_statistic(data), below + position % 1 * (above - below))
    # Half the change in the verdict as the critical value moves one standard error each way.
    is_close = abs(p_value - _LEVEL) <= sqrt(_LEVEL * (1 - _LEVEL) / draws)
    return {"p_value": p_value, "null_error": is_close / 2}


@lru_cache(maxsize=_TAU_STEPS)
def _null_logs(n: int, step: int, draws: int) -> Floats:
    """Return the sorted log statistics of Gumbel samples, which are the same in every worker."""
    copula = family_class("logistic").unchecked([1 - step / _TAU_STEPS]).copula
    rng = np.random.default_rng([n, step])
    return np.sort([_log_statistic(copula.rvs(n, rng)) for _ in range(draws)])


def _log_statistic(rows: Floats) -> float:
    ranks = rows.argsort(axis=0).argsort(axis=0) + 1
    return float(np.log(mean_square(ranks.astype(float), DEGREE)))
