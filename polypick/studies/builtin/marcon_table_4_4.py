"""Marcon (2016), Table 4.4: the share of the MISE that projections save, for logistic models."""

from itertools import product

from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# Percentages. A line for each α and, within it, each size; a column for each estimator.
_PRINTED = {
    "marcon": """
    18.11 13.34 76.84 18.97 51.53  8.50
    16.59 13.36 59.75 13.43 45.45  7.41
    15.16 10.63 37.73  5.66 44.72  5.05
     8.19  5.44 13.98  1.46 12.52  2.22
     5.85  3.83  7.59  0.63  9.78  1.23
     3.06  2.51  3.80  0.41  9.06  0.13
    15.60 11.01  4.43  2.10  9.05  6.48
     9.89  8.15  2.21  0.95  6.42  2.74
     5.70  5.22  0.90     0  5.60  0.76
    44.70 25.92  3.98  6.51 16.93 48.72
    34.95 23.98  3.48  6.50  8.33 26.72
    25.22 20.48  3.43  6.07  5.53 13.39
    69.95 34.53  4.92  9.04 34.68 93.60
    68.00 39.35  5.93 11.50 19.22 87.46
    69.17 46.32  8.63 16.06 10.88 81.99
    """,
    "spectral": """
     2.14  0.82
     1.27  0.40
     0.60     0
     5.51  1.17
     3.52  0.84
     2.10     0
    11.03  3.17
     7.51  1.37
     4.85  0.88
    22.39  4.37
    23.13  4.07
    18.52  3.28
    29.07  4.89
    36.10  8.11
    40.99 11.89
    """,
}


def studies(quick: bool) -> Study:
    settings, methods = shared.logistic_settings(), {"none": shared.ESTIMATORS, **shared.PROJECTED}
    if quick:
        weak = shared.only(settings, "α = 0.9", "α = 1")
        return shared.study_of(weak, [shared.ROWS], methods, shared.QUICK_REPLICATIONS)
    # Her 1,000 replications would take over half an hour on two cores.
    return shared.study_of(settings, shared.SIZES, methods, 900)


def report(run: Run) -> dict[str, shared.Table]:
    settings = shared.logistic_settings()
    printed = {
        name: shared.read_printed(text, product(settings, shared.SIZES), shared.PROJECTED[name])
        for name, text in _PRINTED.items()
    }
    return shared.gain_tables("table-4.4", run.results["main"], settings, printed)
