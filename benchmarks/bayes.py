"""Effective samples a second of A(1/2): the default sampler against Algorithm 6.3 as corrected.

Both have the same posterior, four chains and likelihoods computed in bulk. Times include tuning
and warm-up, and are given for 1,000 effective samples. Further rows set the whole of `bayes`, with
its default prior, beside the release's, by the least effective size of any trace.
"""

import time
from collections.abc import Iterator

from harness import RELEASE, ROOT, Cost, released, report, run_python  # isort: skip

import polypick as pp
from polypick.bayesian.diagnostics import ess
from polypick.bayesian.draws import Draws
from polypick.bayesian.sampling import sample_posterior
from polypick.data.observations import Observations, as_observations

# The thesis's strong, mild and weak logistic dependence.
ALPHAS = (0.4, 0.7, 0.9)
DRAWS = {"default": 10_000, "6.3": 50_000}
WHOLE = """
import sys, time, warnings, numpy as np, polypick as pp
warnings.simplefilter("ignore")
alpha, n, margins = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
samples = [-np.log(-np.log(pp.families.Logistic(alpha).copula.rvs(n, rng=k))) for k in range(4)]
pp.bayes(samples.pop(), margins=margins, draws=20)
start = time.process_time()
size = sum(pp.bayes(data, margins=margins).ess for data in samples)
print(1000 * (time.process_time() - start) / size)
"""
SETTINGS = [
    (0.25, 100, "ranks"),
    (0.5, 100, "ranks"),
    (0.9, 100, "ranks"),
    (0.5, 1000, "ranks"),
    (0.5, 100, "gev"),
]


def timed(sample: Observations, algorithm: str) -> tuple[float, Draws]:
    """Return the CPU seconds of a run, and its draws."""
    start, draws = time.process_time(), DRAWS[algorithm]
    found = sample_posterior(sample, algorithm=algorithm, draws=draws, warmup=draws // 10, rng=0)
    return time.process_time() - start, found


def effective(draws: Draws, reference: Draws) -> float:
    """Return the effective size, lowered where the chains' errors show that it is too high.

    Chains that stick can agree with each other and still be wrong. A chain worth m draws has a
    mean squared error of variance/m; four times that leaves room for the noise of four chains.
    """
    values, truth = draws.values(0.5), reference.values(0.5)
    squared_error = ((values.mean(axis=1) - truth.mean()) ** 2).mean()
    return min(ess(values), 4 * len(values) * truth.var() / squared_error)


def compare(alpha: float, n: int) -> Cost:
    sample = as_observations(pp.families.Logistic(theta=1 / alpha).copula.rvs(n, rng=1), "uniform")
    reference = sample_posterior(sample, draws=2 * DRAWS["default"], rng=2)
    (ours, mixed), (theirs, baseline) = timed(sample, "default"), timed(sample, "6.3")
    return Cost(
        f"1,000 effective samples of A(1/2), logistic α = {alpha}, n = {n:,}",
        f"Our Algorithm 6.3; accepts {baseline.acceptance['prior']:.2%}",
        1000 * theirs / effective(baseline, reference),
        1000 * ours / effective(mixed, reference),
        10,
    )


def against_release() -> Iterator[Cost]:
    with released() as release:
        for alpha, n, margins in SETTINGS:
            asked = "-c", WHOLE, str(alpha), str(n), margins
            turns = [[float(run_python(x, *asked)[0]) for x in (release, ROOT)] for _ in range(2)]
            job = f"`bayes`, 1,000 effective samples, α = {alpha}, n = {n:,}, margins {margins}"
            yield Cost(job, f"Release {RELEASE}", *map(min, *turns), 0.5)


def run() -> list[Cost]:
    return [*(compare(alpha, n) for n in (100, 1000) for alpha in ALPHAS), *against_release()]


if __name__ == "__main__":
    report(run())
