"""What the tables of Marcon (2016, chapter 4) share: her estimators, models and layout."""

from collections.abc import Callable, Iterable, Mapping
from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import as_observations
from polypick.errors import InputError
from polypick.estimation.multivariate.polynomial_projection import PROJECTORS
from polypick.estimation.multivariate.spectral_projection import project_sample
from polypick.estimation.nonparametric import Nonparametric
from polypick.models import multivariate
from polypick.studies.result import StudyResult
from polypick.studies.study import Study

Table = list[list[str]]

ESTIMATORS = {
    "P": Nonparametric(method="pickands", corrected=False),
    "Pw": Nonparametric(method="pickands"),
    "CFG": Nonparametric(method="cfg", corrected=False),
    "CFGw": Nonparametric(method="cfg"),
    "HT": Nonparametric(method="hall-tajvidi"),
    "MD": Nonparametric(method="madogram", corrected=False, rank_divisor="n"),
}
PROJECTED = {"marcon": (*ESTIMATORS,), "bernstein": (*ESTIMATORS,), "spectral": ("Pw", "CFGw")}
"""The estimators that each projection is applied to. Her spectral columns have only two."""
DEGREES = {0.3: 23, 0.5: 20, 0.7: 16, 0.9: 6, 1: 3}
"""Her degree for each α."""
ROWS, SIZES = 100, (50, 100, 200)
QUICK_REPLICATIONS = 3
NOTHING = "–"

_LAMBDAS = ((0.5, 0.9, 0.8), (0.7, 0.8, 0.33), (0.2, 0.3, 0.13), (0.5, 0.3, 0.29), (0.2, 0.9, 0.88))
_SKEW_T = ((1, 1, -0.2, 3), (-2, 2, -0.2, 3), (-2, 2, 0.5, 5), (3, -6, 0.6, 3), (3, -6, 0.9, 5))
_NUMERALS = ("i", "ii", "iii", "iv", "v")


class Setting(NamedTuple):
    """A true model, and the degree of the polynomials fitted to its samples."""

    model: multivariate.MultivariatePickands
    degree: int


def logistic_settings() -> dict[str, Setting]:
    """Return the symmetric logistic models in three variables, by label."""
    return {f"α = {a}": Setting(multivariate.Logistic(a, 3), k) for a, k in DEGREES.items()}


def other_settings() -> dict[str, Setting]:
    """Return the models of Tables 4.3 and 4.5, by label.

    She gives AL and EST the parameters of two variables only. We read AL as Tawn's (1990) cycle of
    three pairs, and give EST one common correlation and a third slant of 0. She states no degrees:
    AL takes those of its α, and the others her highest.
    """
    cycle = [[0.2, 0.8, 0], [0, 0.2, 0.8], [0.8, 0, 0.2]]
    highest = max(DEGREES.values())
    families = {
        "AL": [
            Setting(multivariate.AsymmetricLogistic([a] * 3, cycle), k) for a, k in DEGREES.items()
        ],
        "HR": [
            Setting(multivariate.HuslerReiss([[0, a, b], [a, 0, c], [b, c, 0]]), highest)
            for a, b, c in _LAMBDAS
        ],
        "EST": [
            Setting(
                multivariate.ExtremalSkewT([[1, r, r], [r, 1, r], [r, r, 1]], nu, [a, b, 0]),
                highest,
            )
            for a, b, r, nu in _SKEW_T
        ],
    }
    return {
        f"{family} ({numeral})": setting
        for family, settings in families.items()
        for numeral, setting in zip(_NUMERALS, settings, strict=True)
    }


def only(settings: Mapping[str, Setting], *labels: str) -> dict[str, Setting]:
    """Return some of the settings."""
    return {label: settings[label] for label in labels}


def estimated(data: Floats, at: Floats, estimator: str, project: str, degree: int = 0) -> Floats:
    """Return the values at `at` of an estimate. Unlike `estimate`, it proves nothing of them."""
    pilot, rows = ESTIMATORS[estimator], as_observations(data, dim=None).exponentials
    if project == "none":
        return pilot.curve(rows)(at)
    if project == "spectral":
        return project_sample(rows, pilot.curve)(at)
    projector = PROJECTORS[project](rows.shape[1], degree)
    return projector.evaluate(projector.project_floats(pilot.curve(rows)(projector.points)), at)


def method_label(estimator: str, project: str, degree: int) -> str:
    """Return the label of a method in the results."""
    if project == "none":
        return estimator
    return f"{estimator} {project}" + (f" {degree}" if project in PROJECTORS else "")


def study_of(
    settings: Mapping[str, Setting],
    sizes: Iterable[int],
    projected: Mapping[str, Iterable[str]],
    replications: int,
    entry: Callable[[str, str, int], dict[str, Any]] | None = None,
) -> Study:
    """Return a study of each projection's estimators. `entry` may make their methods."""
    methods: dict[str, dict[str, Any]] = {}
    for label, (_, degree) in settings.items():
        for project, estimators in projected.items():
            for estimator in estimators:
                method = methods.setdefault(
                    method_label(estimator, project, degree),
                    (entry or _entry)(estimator, project, degree) | {"only_models": []},
                )
                method["only_models"].append(label)
    models = {label: setting.model for label, setting in settings.items()}
    return Study(models, list(sizes), methods, replications, curves=False)


def _entry(estimator: str, project: str, degree: int) -> dict[str, Any]:
    options = {"degree": degree} if project in PROJECTORS else {}
    return {"call": estimated, "estimator": estimator, "project": project, **options}


def cells(result: StudyResult) -> list[tuple[str, int]]:
    """Return the models and sizes that were run."""
    return list(dict.fromkeys((row.model, row.n) for row in result.rows))


def figure(result: StudyResult, measure: str, scale: float, form: str, **where: Any) -> str:
    """Return a mean and its Monte Carlo error as text, or a dash if there is none."""
    try:
        row = result.get(measure, **where)
    except InputError:
        return NOTHING
    error = "" if row.error is None else f" ± {scale * row.error:{form}}"
    return f"{scale * row.value:{form}}{error}"


def gain(result: StudyResult, raw: str, projected: str, **where: Any) -> str:
    """Return the percentage of the MISE that a projection saves, with its Monte Carlo error."""
    try:
        before, after = (result.get("mise", method=each, **where) for each in (raw, projected))
    except InputError:
        return NOTHING
    saved = result.get("mise", method=raw, versus=projected, **where)
    ratio = 1 - saved.value / before.value
    if before.error is None or after.error is None or saved.error is None:
        return f"{100 * (1 - ratio):.1f}"
    # The delta method, with the covariance that the error of the paired difference implies.
    covariance = (before.error**2 + after.error**2 - saved.error**2) / 2
    variance = after.error**2 - 2 * ratio * covariance + (ratio * before.error) ** 2
    return f"{100 * (1 - ratio):.1f} ± {100 * sqrt(max(variance, 0)) / before.value:.1f}"


def read_printed(text: str, keys: Iterable[Any], columns: Iterable[Any]) -> dict[Any, Any]:
    """Return the words of a table, by the key of their line and then by their column."""
    words = np.array([line.split() for line in text.strip().splitlines()])
    names = list(columns)
    return {
        key: dict(zip(names, line, strict=True))
        for key, line in zip(keys, words.tolist(), strict=True)
    }


def mise_table(result: StudyResult, printed: Mapping[Any, Mapping[str, str]]) -> Table:
    """Return the MISE × 10⁴ of each raw estimator, with the printed figure in brackets."""
    return [["Model", "n", *ESTIMATORS]] + [
        [model, str(n)]
        + [
            f"{figure(result, 'mise', 1e4, '.2f', model=model, n=n, method=name)} "
            f"({printed[model, n][name]})"
            for name in ESTIMATORS
        ]
        for model, n in cells(result)
    ]


def gain_tables(
    title: str,
    result: StudyResult,
    settings: Mapping[str, Setting],
    printed: Mapping[str, Mapping[Any, Mapping[str, str]]],
) -> dict[str, Table]:
    """Return a table of gains for each projection, with any printed figure in brackets."""
    tables = {}
    for project, estimators in PROJECTED.items():
        table = tables[f"{title}-gain-{project}"] = [["Model", "n", *estimators]]
        for model, n in cells(result):
            row = [model, str(n)]
            for name in estimators:
                label = method_label(name, project, settings[model].degree)
                hers = f" ({printed[project][model, n][name]})" if project in printed else ""
                row.append(gain(result, name, label, model=model, n=n) + hers)
            table.append(row)
    return tables
