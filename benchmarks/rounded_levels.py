"""How often the tests of fit and of exchangeability reject true Gumbel samples that are rounded."""

import argparse
import warnings

import numpy as np

import polypick as pp
from polypick.errors import PolypickWarning

ROWS = 200
RESAMPLES = 19  # the fewest for which p ≤ 0.05 can happen


def rejection_rate(method: str, tau: float, step: float, samples: int) -> float:
    """Return the share rejected at 5%, after rounding to `step` on the Gumbel scale."""
    rng, copula = np.random.default_rng(0), pp.families.Logistic(1 - tau).copula
    rejected = 0
    for _ in range(samples):
        data = np.round(-np.log(-np.log(copula.rvs(ROWS, rng))) / step)
        rejected += pp.test(data, method, resamples=RESAMPLES, rng=rng).p_value <= 0.05
    return rejected / samples


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=["gof", "exchangeability"])
    parser.add_argument("--samples", type=int, default=300)
    options = parser.parse_args()
    warnings.simplefilter("ignore", PolypickWarning)
    for step in (0.5, 0.1):
        for tau in (0.75, 0.25):
            rate = rejection_rate(options.method, tau, step, options.samples)
            print(f"tau {tau}, rounded to {step}: {rate:.1%}", flush=True)
