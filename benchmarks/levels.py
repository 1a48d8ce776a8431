"""How often each test of extreme-value dependence rejects at a nominal 5%.

This script prints the 200-row tables of docs/evidence/test-levels.md. The extreme-value sampler
is its own, so a fault in the package's cannot hide one in a test.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from math import pi, sqrt

import harness  # noqa: F401  (it sets NumPy's threads)
import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import Observations, as_observations
from polypick.errors import PolypickWarning
from polypick.studies.alternatives import Alternative

ROWS, LEVEL, BAND = 200, 0.05, (2.5, 6.5)
TAUS, STEPS = (0.25, 0.5, 0.75), (0, 0.1, 0.5)
# For each test: the samples of a null model, those of an alternative, and the resamples.
EFFORT = {
    "default": (1000, 100, 0),
    "kendall": (200, 100, 0),
    "max_stability": (100, 50, 39),
    "a_plot": (25, 20, 19),
}
Generator = np.random.Generator


def logistic(alpha: float, first: float, second: float, n: int, rng: Generator) -> Floats:
    """Return uniform rows of the asymmetric logistic model, from Kanter's stable law."""
    angle, psi = rng.uniform(0, pi, (n, 1)), np.array([first, second])
    ratio = np.sin((1 - alpha) * angle) / rng.exponential(size=(n, 1))
    stable = np.sin(alpha * angle) ** alpha / np.sin(angle) * ratio ** (1 - alpha)
    shared, own = rng.exponential(size=(2, n, 2))
    return np.exp(-1 / np.maximum(psi * stable / shared**alpha, (1 - psi) / own))


NULLS = {f"Gumbel {tau}": partial(logistic, 1 - tau, 1, 1) for tau in TAUS} | {
    f"AL({alpha}, {psi}, 1)": partial(logistic, alpha, psi, 1)
    for alpha, psi in ((0.25, 0.5), (0.1, 0.3), (0.05, 0.7))
}
FAMILIES = {"Clayton": "clayton", "Frank": "frank", "Gaussian": "gaussian", "t4": "t"}
ALTERNATIVES = {
    f"{name} {tau}": Alternative(f, tau) for name, f in FAMILIES.items() for tau in TAUS
}
MODELS: dict[str, Callable[[int, Generator], Floats]] = NULLS | ALTERNATIVES


def rounded(uniforms: Floats, step: float) -> Observations:
    """Return the rows on the Gumbel scale, rounded to `step` unless that is 0."""
    rows = -np.log(-np.log(uniforms))
    return as_observations(np.round(rows / step) if step else rows)


def rejections(test: str, model: str, step: float, samples: int, seed: int) -> float:
    """Return the percentage of samples rejected; a test that fails stops the run."""
    run, rejected = import_module(f"polypick.hypotheses.{test}").run, 0
    for index in range(samples):
        rng = np.random.default_rng([seed, list(MODELS).index(model), STEPS.index(step), index])
        sample = rounded(MODELS[model](ROWS, rng), step)
        rejected += run(sample, resamples=EFFORT[test][2], rng=rng).p_value <= LEVEL
    return 100 * rejected / samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", nargs="+", choices=list(EFFORT), default=list(EFFORT))
    parser.add_argument("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--times", type=float, default=1, help="multiplies the number of samples")
    options = parser.parse_args()
    warnings.simplefilter("ignore", PolypickWarning)
    missed = False
    for test in options.tests:
        print(f"\n{test}\n\n| model | not rounded | to 0.1 | to 0.5 |\n|-|-|-|-|")
        for model in options.models:
            samples = max(1, round(options.times * EFFORT[test][model not in NULLS]))
            rates = [rejections(test, model, step, samples, options.seed) for step in STEPS]
            cells = (f"{p:.1f} ± {sqrt(p * (100 - p) / samples):.1f}" for p in rates)
            print(f"| {model} | {' | '.join(cells)} |", flush=True)
            if test == "default" and model in NULLS:
                missed |= not all(BAND[0] <= p <= BAND[1] for p in rates)
    if missed:
        raise SystemExit(f"the default test's level left the band {BAND[0]}% to {BAND[1]}%")


if __name__ == "__main__":
    main()
