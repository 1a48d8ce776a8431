"""Marcon (2016), Table 4.3: the MISE of six raw estimators, for asymmetric models."""

from itertools import product

from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

# Times 10⁴. A line for each model, and a column for each estimator.
_PRINTED = """
    9.58 9.82 12.0 7.90 10.3 8.09
    10.8 10.6 12.4 8.16 10.6 9.59
    12.8 13.2 17.1 11.5 12.9 10.7
    14.0 15.0 19.7 13.0 13.0 11.6
    14.4 15.9 21.6 14.1 12.9 11.4
    84.6 71.0 57.5 69.9 66.7 94.1
    55.7 48.2 40.7 48.1 44.4 61.8
    18.1 15.1 10.7 15.7 13.9 16.9
    27.3 22.7 23.1 24.2 22.1 30.2
    75.3 63.2 53.0 61.6 59.4 80.5
    82.5 69.3 56.4 67.8 44.7 72.1
    57.4 48.3 41.7 49.7 30.7 63.8
    17.4 14.6 10.3 14.3 11.8 13.6
    28.5 24.7 25.7 26.7 17.2 31.5
    74.5 62.6 52.1 61.4 33.7 24.7
"""


def studies(quick: bool) -> Study:
    settings, replications = shared.other_settings(), 1000
    if quick:
        settings = shared.only(settings, "AL (i)", "AL (v)", "HR (i)")
        replications = shared.QUICK_REPLICATIONS
    return shared.study_of(settings, [shared.ROWS], {"none": shared.ESTIMATORS}, replications)


def report(run: Run) -> dict[str, shared.Table]:
    keys = product(shared.other_settings(), [shared.ROWS])
    printed = shared.read_printed(_PRINTED, keys, shared.ESTIMATORS)
    return {"table-4.3-mise-times-10000": shared.mise_table(run.results["main"], printed)}
