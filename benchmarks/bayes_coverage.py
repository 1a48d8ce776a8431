"""How often the default posterior's 95% interval holds A(1/2), when the truth is fixed."""

import argparse
import warnings

import harness  # noqa: F401  (it sets the number of threads)

import polypick as pp

ROWS, ALPHAS = 50, (0.25, 0.5, 0.9)


def covers(alpha: float, seed: int) -> bool:
    truth = pp.families.Logistic(alpha)
    band = pp.bayes(truth.copula.rvs(ROWS, rng=seed), draws=500, rng=seed).bands["A"]
    return bool(band.low[50] <= truth(0.5) <= band.high[50])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=100)
    samples = parser.parse_args().samples
    warnings.simplefilter("ignore", pp.PolypickWarning)
    for alpha in ALPHAS:
        count = sum(covers(alpha, seed) for seed in range(samples))
        print(f"logistic, α = {alpha}: {count} of {samples}", flush=True)
