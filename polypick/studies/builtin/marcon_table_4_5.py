"""Marcon (2016), Table 4.5: the share of the MISE that projections save, for asymmetric models."""

from itertools import product

from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# Percentages. A line for each model, and a column for each estimator.
_PRINTED = """
    17.25 11.20  2.94  4.16 10.67  9.95
    27.49 20.15  6.55  7.00 17.00 17.20
    34.53 24.17  4.93  7.94 19.38 28.39
    59.74 34.43  5.86 10.18 20.30 69.61
    66.68 39.39  6.77 12.05 17.21 86.13
     1.59  3.37  0.09  0.28  1.70  0.17
     0.15  0.84 19.84  3.65  3.84  1.84
     8.96  7.69 21.90 23.01 16.18 18.03
     9.39 18.21  8.77  9.65 17.33  0.00
     7.61  9.80 11.76 11.92 11.26  6.81
     3.08  1.54  0.01  1.07  2.58  0.62
     3.36  3.43 17.38  0.09  1.91  4.50
     7.23  2.53 17.32  7.23  6.03 11.92
    46.30  5.10  1.71  1.18  8.22  0.02
    22.75  5.08  8.18  6.20  6.34  7.56
"""


def studies(quick: bool) -> Study:
    settings, methods = shared.other_settings(), {"none": shared.ESTIMATORS, **shared.PROJECTED}
    # Her 1,000 replications would take over half an hour on two cores.
    replications = 700
    if quick:
        settings = shared.only(settings, "AL (iv)", "AL (v)")
        replications = shared.QUICK_REPLICATIONS
    return shared.study_of(settings, [shared.ROWS], methods, replications)


def report(run: Run) -> dict[str, shared.Table]:
    settings = shared.other_settings()
    printed = shared.read_printed(_PRINTED, product(settings, [shared.ROWS]), shared.ESTIMATORS)
    return shared.gain_tables("table-4.5", run.results["main"], settings, {"marcon": printed})
