"""Marcon (2016), Table 4.2: the MISE of six raw estimators, for logistic models."""

from itertools import product

from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# Times 10⁴. A line for each α and, within it, each size; a column for each estimator.
_PRINTED = """
     4.25  1.45  2.36 0.917  2.64  1.80
     1.53 0.636 0.954 0.432  2.61 0.702
    0.587 0.301 0.387 0.212  2.55 0.317
     8.06  5.13  6.92  4.45  8.54  8.66
     3.16  2.38  3.27  2.21  7.66  3.18
     1.54  1.31  1.58  1.23  7.31  1.58
     14.7  12.6  18.7  12.4  25.9  19.1
     6.98  6.51  8.66  6.35  21.6  7.91
     3.40  3.28  4.00  3.24  20.5  3.70
     24.5  25.3  40.7  26.6  51.3  30.2
     12.0  12.5  17.8  12.4  42.4  11.9
     6.25  6.60  8.31  6.36  38.2  5.81
     25.0  28.1  50.2  30.7  56.5  28.7
     13.9  15.1  21.5  13.9  52.7  10.9
     7.24  7.59  8.52  5.90  58.5  4.91
"""


def studies(quick: bool) -> Study:
    replications = shared.QUICK_REPLICATIONS if quick else 1000
    raw = {"none": shared.ESTIMATORS}
    return shared.study_of(shared.logistic_settings(), shared.SIZES, raw, replications)


def report(run: Run) -> dict[str, shared.Table]:
    keys = product(shared.logistic_settings(), shared.SIZES)
    printed = shared.read_printed(_PRINTED, keys, shared.ESTIMATORS)
    return {"table-4.2-mise-times-10000": shared.mise_table(run.results["main"], printed)}
