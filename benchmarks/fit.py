"""One `fit` of degree 7, exact check included, against the paper's search and R's `fitCopula`."""

import argparse
import time
import warnings
from functools import partial

from harness import Comparison, best_time, report

# isort: split
import numpy as np
from paper_method import Floats, multistart, paper_models
from r_peer import r_seconds

import polypick as pp

DEGREE = 7
MODELS = ("submodel", "full")
TOLERANCE = 1e-7


def fitted_loglik(data: Floats, model: str) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pp.PolypickWarning)
        return pp.fit(data, DEGREE, model=model).loglik


def against_the_paper(model: str, samples: int) -> Comparison:
    """Return the mean times over samples of the paper's three models, and raise if a fit loses."""
    samplers = list(paper_models().values())
    fitted_loglik(samplers[0](100, np.random.default_rng(0)), model)  # imports are not timed
    ours, theirs, leads = 0.0, 0.0, np.empty(samples)
    for seed in range(samples):
        rng = np.random.default_rng(seed)
        data = samplers[seed % len(samplers)](100, rng)
        uniforms = pp.pseudo_observations(data)
        start = time.process_time()
        loglik = fitted_loglik(data, model)
        middle = time.process_time()
        leads[seed] = loglik - max(multistart(uniforms, DEGREE, model, rng))
        ours += middle - start
        theirs += time.process_time() - middle
    if (lost := np.flatnonzero(~(leads >= -TOLERANCE))).size:
        raise AssertionError(f"{model}: lower at the seeds {lost}, by {-leads[lost]}")
    print(
        f"{model}: over {samples:,} samples our log-likelihood leads by {leads.min():.1e} to "
        f"{leads.max():.1e}, and on {(leads > TOLERANCE).sum()} by more than {TOLERANCE:g}"
    )
    job = f"`fit`, {model}, n = 100, degree {DEGREE}"
    return Comparison(job, "20 SLSQP starts", theirs / samples, ours / samples, 20)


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
        Comparison(
            f"`fit`, {model}, n = 1,000, degree {DEGREE}",
            "R's `fitCopula`, Gumbel, without variance",
            float(np.mean(theirs)),
            float(np.mean([best_time(partial(fitted_loglik, data, model)) for data in samples])),
            10,
        )
        for model in MODELS
    ]


def run(samples: int = 30) -> list[Comparison]:
    return [*(against_the_paper(model, samples) for model in MODELS), *against_r()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=30, help="samples for each model")
    report(run(parser.parse_args().samples))
