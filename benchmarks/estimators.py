"""Raw Pickands and CFG estimates from 100,000 rows, ranks included, against R's `An.biv`."""

import warnings
from functools import partial

from harness import Comparison, best_time, report

# isort: split
import numpy as np
from r_peer import r_seconds

import polypick as pp

ROWS = 100_000
TARGETS = {101: 2, 1001: 15}
METHODS = {"cfg": "CFG", "pickands": "Pickands"}


def run() -> list[Comparison]:
    data = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(ROWS, rng=0)
    comparisons = []
    for method, name in METHODS.items():
        for points, target in TARGETS.items():
            code = f'An.biv(x, seq(0, 1, length.out = {points}), estimator = "{name}")'
            baseline = r_seconds("copula", code, data, repeats=3)
            if baseline is None:
                return []
            ours = partial(pp.estimate, data, method, project="none", at=np.linspace(0, 1, points))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pp.PolypickWarning)
                seconds = best_time(ours)
            job = f"{name} estimate, n = {ROWS:,}, {points:,} points"
            comparisons.append(Comparison(job, "R, An.biv", baseline, seconds, target))
    return comparisons


if __name__ == "__main__":
    report(run())
