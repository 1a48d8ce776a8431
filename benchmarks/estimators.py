"""Raw Pickands and CFG estimates from 100,000 rows, ranks included, against NumPy and R."""

import warnings
from functools import partial

from harness import Comparison, best_time, report

# isort: split
import numpy as np
import plain
from r_peer import r_seconds

import polypick as pp

ROWS = 100_000
TARGETS_AGAINST_R = {101: 2, 1001: 15}
METHODS = {"cfg": "CFG", "pickands": "Pickands"}


def compare(data: plain.Floats, method: str, points: int) -> list[Comparison]:
    t, name = np.linspace(0, 1, points), METHODS[method]
    ours = partial(pp.estimate, data, method, project="none", at=t)

    def in_numpy() -> plain.Floats:
        return plain.estimate(plain.exponentials(data), t, method)

    np.testing.assert_allclose(in_numpy(), ours().values, atol=1e-8)
    job, seconds = f"{name} estimate, n = {ROWS:,}, {points:,} points", best_time(ours, 15)
    rows = [Comparison(job, "NumPy, running sums", best_time(in_numpy, 15), seconds)]
    code = f'An.biv(x, seq(0, 1, length.out = {points}), estimator = "{name}")'
    if (in_r := r_seconds("copula", code, data, repeats=3)) is not None:
        rows.append(Comparison(job, "R's `An.biv`", in_r, seconds, TARGETS_AGAINST_R[points]))
    return rows


def run() -> list[Comparison]:
    data = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(ROWS, rng=0)
    with warnings.catch_warnings(action="ignore", category=pp.PolypickWarning):
        return [
            row
            for method in METHODS
            for points in TARGETS_AGAINST_R
            for row in compare(data, method, points)
        ]


if __name__ == "__main__":
    report(run())
