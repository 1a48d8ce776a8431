"""Marcon (2016), Table 4.1: the coverage of bootstrap bands, for logistic models."""

from itertools import product
from typing import Any

from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# Percentages. Each estimator has a pointwise line and then a line for (4.16); a column for each α.
_PRINTED = """
    31.25 79.43 92.62 83.15 73.64
    40.14 90.82 97.42 90.47 82.50
    92.43 93.97 91.48 89.64 72.67
    98.63 93.63 93.67 93.87 81.48
    84.59 88.96 50.11 89.71 44.88
    86.38 90.68 60.14 91.02 50.79
    94.25 93.27 89.88 90.74 58.14
    95.57 96.01 93.86 96.18 64.52
    94.41 89.53 85.13 92.35 80.50
    96.18 95.06 88.65 95.01 87.32
    94.02 94.28 89.97 94.23 89.21
    96.89 96.35 93.85 94.75 89.57
"""
_BANDS = ("pointwise", "coefficientwise")
_MEASURES = (
    *(f"{band}_coverage" for band in _BANDS),
    "coefficientwise_whole_coverage",
    "simultaneous_whole_coverage",
)
# The spectral projection has no coefficients, and so no band (4.16).
_PROJECTIONS = ("marcon", "bernstein")
# The fewest that give 95% limits. With her 500, one replication of the table takes minutes.
_RESAMPLES = 39


def _entry(estimator: str, project: str, degree: int) -> dict[str, Any]:
    pilot = shared.ESTIMATORS[estimator]
    return {
        "call": "estimate",
        "method": pilot.method,
        "corrected": pilot.corrected,
        "rank_divisor": pilot.rank_divisor,
        "project": project,
        "degree": degree,
        "resamples": _RESAMPLES,
        "bootstrap": "nonparametric",
    }


def studies(quick: bool) -> Study:
    settings, estimators, replications = shared.logistic_settings(), [*shared.ESTIMATORS], 200
    if quick:
        settings, estimators = shared.only(settings, "α = 0.9"), ["CFGw", "MD"]
        replications = shared.QUICK_REPLICATIONS
    methods = dict.fromkeys(_PROJECTIONS, estimators)
    return shared.study_of(settings, [shared.ROWS], methods, replications, _entry)


def report(run: Run) -> dict[str, shared.Table]:
    result, settings = run.results["main"], shared.logistic_settings()
    printed = shared.read_printed(_PRINTED, product(shared.ESTIMATORS, _BANDS), settings)
    models = [model for model, _ in shared.cells(result)]
    tables = {}
    for project, measure in product(_PROJECTIONS, _MEASURES):
        table = tables[f"table-4.1-{project}-{measure.replace('_', '-')}"] = [
            ["Estimator", *models]
        ]
        for name in shared.ESTIMATORS:
            hers = printed.get((name, measure.removesuffix("_coverage")))
            row = [name]
            for model in models:
                label = shared.method_label(name, project, settings[model].degree)
                ours = shared.figure(result, measure, 100, ".0f", model=model, method=label)
                row.append(f"{ours} ({hers[model]})" if hers and project == "marcon" else ours)
            table.append(row)
    return tables
