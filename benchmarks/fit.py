"""One `fit`, exact check included, against SciPy's searches, which check nothing, and R's."""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from harness import Comparison, Cost, best_time, report, timed

# isort: split
import numpy as np
import plain
from paper_method import Floats, multistart, one_start, paper_models
from r_peer import r_seconds

import polypick as pp

DEGREE = 7
MODELS = ("submodel", "full")
TOLERANCE, MISS = 1e-7, 1e-3
ONE = "1 SLSQP start at h = 1, analytic gradients"
RANDOM = "1 random SLSQP start, finite differences"
OURS, TWENTY = "polypick", "20 random SLSQP starts, finite differences"


def fitted_loglik(data: Floats, model: str) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pp.PolypickWarning)
        return pp.fit(data, DEGREE, model=model).loglik


def searches(data: Floats, model: str, seed: int) -> dict[str, Callable[[], float]]:
    """Return each way to the greatest log-likelihood. The baselines are given the ranks."""
    uniforms = pp.pseudo_observations(data)

    def from_random_starts(starts: int) -> float:
        return max(multistart(uniforms, DEGREE, model, np.random.default_rng([seed, 1]), starts))

    return {
        OURS: partial(fitted_loglik, data, model),
        ONE: partial(one_start, uniforms, DEGREE, model),
        RANDOM: partial(from_random_starts, 1),
        TWENTY: partial(from_random_starts, 20),
    }


def against_slsqp(model: str, samples: int) -> list[Comparison]:
    """Return the mean times over samples of the paper's three models, and raise if a fit loses."""
    samplers = list(paper_models().values())
    seconds, logliks = defaultdict(float), defaultdict(list)
    for seed in range(samples):
        data = samplers[seed % len(samplers)](100, np.random.default_rng(seed))
        for name, search in searches(data, model, seed).items():
            runs = [timed(search) for _ in range(1 if name == TWENTY else 3)]
            logliks[name].append(runs[0][0])
            seconds[name] += min(time for _, time in runs) / samples
    ours, comparisons = np.array(logliks.pop(OURS)), []
    for name, values in logliks.items():
        leads = ours - values
        is_inside = (name, model) != (ONE, "full")
        if is_inside and (lost := np.flatnonzero(~(leads >= -TOLERANCE))).size:
            raise AssertionError(f"{model}: below {name} at the seeds {lost}, by {-leads[lost]}")
        print(
            f"{model}, {name}: our log-likelihood leads by {leads.min():.1e} to {leads.max():.1e}"
        )
        comparisons.append(
            Comparison(
                f"`fit`, {model}, n = 100, degree {DEGREE}",
                f"{name}; missed {(leads > MISS).sum()} of {samples}",
                seconds[name],
                seconds[OURS],
                {RANDOM: 10, TWENTY: 20}.get(name),
            )
        )
    return comparisons


def logistic() -> list[Comparison]:
    """Return the times for one family. Ours also gives a standard error, and SciPy's none."""
    data = pp.families.Logistic(0.5).copula.rvs(1000, rng=0)
    ours = partial(pp.fit, data, model="logistic")

    def theirs() -> float:
        return plain.logistic_alpha(plain.exponentials(data))

    np.testing.assert_allclose(theirs(), ours().parameters["alpha"], atol=1e-4)
    job = "`fit`, logistic, n = 1,000"
    return [Comparison(job, "SciPy's `minimize_scalar`", best_time(theirs), best_time(ours))]


def against_r() -> list[Comparison]:
    """Return the mean times on one sample of 1,000 rows from each of the paper's models."""
    rng = np.random.default_rng(0)
    samples = [sampler(1000, rng) for sampler in paper_models().values()]
    theirs = []
    for data in samples:
        # We give no standard errors, so R is spared its own.
        code = 'fitCopula(gumbelCopula(), pobs(x), method = "mpl", estimate.variance = FALSE)'
        if (seconds := r_seconds("copula", code, data)) is None:
            return []
        theirs.append(seconds)
    return [
        Cost(
            f"`fit`, {model}, n = 1,000, degree {DEGREE}",
            "R's `fitCopula` of another model, Gumbel's",
            float(np.mean(theirs)),
            float(np.mean([best_time(partial(fitted_loglik, data, model)) for data in samples])),
            10,
        )
        for model in MODELS
    ]


def run(samples: int = 60) -> list[Comparison]:
    return [
        *(row for model in MODELS for row in against_slsqp(model, samples)),
        *logistic(),
        *against_r(),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=60, help="samples for each model")
    report(run(parser.parse_args().samples))
