"""How often bootstrap limits hold the truth, inside the polytope and on its boundary.

In about four CPU minutes, this script prints the tables of docs/evidence/coverage.md.
"""

import argparse
from collections.abc import Iterator
from fractions import Fraction
from math import sqrt

import harness  # noqa: F401  (it sets NumPy's threads)
import numpy as np

from polypick.algebra.bernstein import Bernstein
from polypick.arrays import Floats
from polypick.data.observations import as_observations
from polypick.fitting.polynomials.maximum import maximise, parameter_space
from polypick.models.pickands import PolynomialPickands
from polypick.resampling.bands import GRID, MEASURES, simultaneous_limits, summarise
from polypick.resampling.bootstrap import critical_value, percentile_limits, read_resampling
from polypick.resampling.schemes import METHODS, Design

ROWS, DEGREE, LEVEL = 100, 5, 0.95
# With 79 resamples, the 2.5%, 95% and 97.5% points are order statistics.
SAMPLES, RESAMPLES = 100, 79
# The Bernstein coefficients of h.
TRUTHS = {
    "inside": "1 1.4 1.4 1.2",
    "zero atom": "0.6 1.2 1.8 2.9",
    "zero coefficient": "0 1.6 1.6 1.6",
    "vertex": "0 4 4 0",
    "independence": "0 0 0 0",
}
K = len(GRID)
LEAST = np.r_[np.maximum(GRID, 1 - GRID), [m.least for m in MEASURES.values()]]
MOST = np.r_[np.ones(K), [m.most for m in MEASURES.values()]]
# For each truth and method: axis 0 is the sample, and axis 1 the estimate and then its resamples.
Runs = dict[tuple[str, str], Floats]


def truth(name: str) -> PolynomialPickands:
    return PolynomialPickands.from_h(Bernstein(map(Fraction, TRUTHS[name].split())))


def refit(exponentials: Floats) -> PolynomialPickands:
    return maximise(exponentials, parameter_space("submodel", DEGREE)).pickands


def simulate(name: str, method: str, samples: int, resamples: int) -> Floats:
    """Return the estimates of seeded samples and of their resamples; a failed fit stops the run."""
    A, runs = truth(name), []
    for index in range(samples):
        rng = np.random.default_rng([list(TRUTHS).index(name), index])
        sample = as_observations(A.copula.rvs(ROWS, rng))
        fitted = refit(sample.exponentials)
        others = map(refit, Design.of(sample).resamples(fitted, resamples, method, rng))
        runs.append([summarise(model) for model in (fitted, *others)])
    return np.array(runs)


def limits(run: Floats, kind: str) -> Floats:
    """Return one sample's lower and upper limits, cut to their range."""
    estimate, draws = run[0], run[1:]
    if kind == "symmetric":
        radius = critical_value(np.abs(draws - estimate), LEVEL)
        low, high = estimate - radius, estimate + radius
    else:
        low, high = percentile_limits(estimate, draws, LEVEL)
    if kind == "basic":
        low, high = 2 * estimate - high, 2 * estimate - low
    if kind == "simultaneous":
        low[:K], high[:K] = simultaneous_limits(estimate[:K], draws[:, :K], LEVEL)
    return np.clip([low, high], LEAST, MOST)


def judge(runs: Floats, name: str, kind: str) -> tuple[Floats, Floats]:
    """Return for each sample and quantity whether the limits hold the truth, and their distance."""
    low, high = np.stack([limits(run, kind) for run in runs], axis=1)
    true = summarise(truth(name))
    return (low - 1e-9 <= true) & (true <= high + 1e-9), high - low


def worst_point(hits: Floats) -> Floats:
    """Return the hits of the pointwise band at the t where it has fewest."""
    return hits[:, hits[:, :K].mean(axis=0).argmin()]


def percent(hits: Floats) -> str:
    """Return the coverage, in bold if it is over two standard errors short."""
    short = hits.mean() < LEVEL - 2 * standard_error(len(hits))
    return ("**{:.0f}**" if short else "{:.0f}").format(100 * hits.mean())


def standard_error(samples: int) -> float:
    return sqrt(LEVEL * (1 - LEVEL) / samples)


def tables(runs: Runs) -> Iterator[list[str]]:
    """Yield the rows of the tables, with an empty row between tables."""
    rule = ["---", "---", *["--:"] * len(TRUTHS)]
    yield from (["Method", "Interval", *TRUTHS], rule)
    for method in METHODS:
        for kind in ("percentile", "symmetric", "basic"):
            found = [judge(runs[name, method], name, kind) for name in TRUTHS]
            cells = [
                f"{percent(hit[:, K])} ({width[:, K].mean():.2f}) / {percent(worst_point(hit))}"
                for hit, width in found
            ]
            yield [method, kind, *cells]
    yield from ([], ["Method", "Quantity", *TRUTHS], rule)
    for method in METHODS:
        hits = [judge(runs[name, method], name, "percentile")[0] for name in TRUTHS]
        for j, measure in enumerate(MEASURES.values(), K):
            if measure.label != "extremal coefficient":  # it is 2 − tau1
                yield [method, measure.label, *(percent(hit[:, j]) for hit in hits)]
        for j in (10, 90):
            yield [method, f"A({GRID[j]})", *(percent(hit[:, j]) for hit in hits)]
        whole = (judge(runs[name, method], name, "simultaneous")[0][:, :K] for name in TRUTHS)
        yield [method, "all of A", *(percent(hit.all(axis=1)) for hit in whole)]


def show(runs: Runs) -> None:
    for row in tables(runs):
        print(f"| {' | '.join(row)} |" if row else "")
    samples = len(next(iter(runs.values())))
    print(f"\nStandard error at the nominal level: {100 * standard_error(samples):.1f} points.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=SAMPLES)
    parser.add_argument("--resamples", type=int, default=RESAMPLES)
    asked = parser.parse_args()
    read_resampling(asked.resamples, LEVEL, "parametric")
    show(
        {
            (name, method): simulate(name, method, asked.samples, asked.resamples)
            for name in TRUTHS
            for method in METHODS
        }
    )
