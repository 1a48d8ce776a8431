"""Whether the plain fit of degree 7 ever misses the maximum, with ``--global`` as the referee."""

import argparse
import warnings
from collections import Counter
from collections.abc import Iterator

import harness  # noqa: F401 (it sets one thread)

# isort: split
import numpy as np
from paper_method import Floats, paper_models

import polypick as pp
from polypick.fitting.polynomials.ascent import ascend
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import parameter_space

DEGREE, MODELS = 7, ("submodel", "full")
# The proof's own gap, and as much again for the plain search.
MISS = 2e-6
DESIGNED_EVERY, VARIANTS, REPORT_EVERY = 4, 50, 100


def has_two_modes(logs: Floats, rng: np.random.Generator) -> bool:
    """Return whether ascents in the submodel reach different maxima on these log(−log u)."""
    space = parameter_space("submodel", DEGREE)
    likelihood, starts = Likelihood(np.exp(logs), space), rng.permutation(space.corners)[:4]
    summits = [ascend(likelihood, space.boundary(), start) for start in starts]
    values = [summit.value for summit in summits if summit.converged]
    return bool(values) and np.ptp(values) > 1e-3


def two_modes(rng: np.random.Generator) -> Iterator[Floats]:
    """Yield clustered samples with two modes. They are rare, so each is varied by a random walk."""
    while True:
        centres = rng.normal(size=(rng.integers(2, 5), 1)) * 1.5 - 1
        centres = centres + rng.normal(size=(len(centres), 2)) * rng.uniform(0.3, 1.5)
        logs = np.repeat(np.minimum(centres, 3), rng.integers(5, 12, len(centres)), axis=0)
        if has_two_modes(logs := logs + 0.03 * rng.normal(size=logs.shape), rng):
            for _ in range(VARIANTS):
                if has_two_modes(moved := logs + 0.02 * rng.normal(size=logs.shape), rng):
                    logs = moved
                    yield np.exp(-np.exp(logs))


def referee(samples: int) -> int:
    """Print the counts as they grow, and return the number of misses."""
    counts, samplers = Counter[str](), list(paper_models().values())
    designed = two_modes(np.random.default_rng(1))
    for seed in range(samples):
        rng, is_designed = np.random.default_rng(seed), seed % DESIGNED_EVERY == 0
        data = next(designed) if is_designed else samplers[seed % 3](rng.choice([30, 100]), rng)
        counts.update({"samples": 1, "with two modes": int(is_designed)})
        for model in MODELS:
            options = {"model": model, "margins": "uniform" if is_designed else "ranks"}
            plain = pp.fit(data, DEGREE, **options).loglik
            proved = pp.fit(data, DEGREE, prove_global=True, **options)
            verdict = "reached" if proved.upper_bound - plain <= MISS else "undecided"
            if proved.loglik - plain > MISS / 2:
                verdict = "missed"
            if verdict != "reached":
                print(f"seed {seed}, {model}: {verdict}, {plain} against {proved.global_bound}")
            counts[f"{model} {verdict}"] += 1
        if (seed + 1) % REPORT_EVERY == 0 or seed + 1 == samples:
            print(dict(counts), flush=True)
    return sum(counts[f"{model} missed"] for model in MODELS)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000)
    warnings.simplefilter("ignore", pp.PolypickWarning)
    raise SystemExit(referee(parser.parse_args().samples) > 0)
