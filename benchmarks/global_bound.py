"""How often ``--global`` closes its gap, how often multistart misses, and what the proof costs."""

import argparse
import warnings
from collections import Counter
from itertools import cycle, product
from pathlib import Path

from harness import Cost, report, timed

# isort: split
import numpy as np
from paper_method import multistart, one_start, paper_models

import polypick as pp

MODELS = ("submodel", "full")


def closure(samples: int) -> None:
    """Print the rates over seeded samples, each fitted in both parameter spaces."""
    counts = {model: Counter() for model in MODELS}
    settings = cycle(product(paper_models().values(), (30, 100, 1000), range(4, 11)))
    for seed, (draw, n, degree) in zip(range(samples), settings, strict=False):
        rng = np.random.default_rng(seed)
        data = draw(n, rng)
        for model, count in counts.items():
            proved = pp.fit(data, degree, model=model, margins="uniform", prove_global=True)
            plain = pp.fit(data, degree, model=model, margins="uniform")
            short = proved.loglik - np.array(multistart(data, degree, model, rng))
            count["gap closed"] += proved.global_bound.closed
            count["`fit` alone short by 1e-7"] += proved.loglik - plain.loglik > 1e-7
            count["best of 20 starts short by 1e-3"] += short.min() > 1e-3
            count["best of 20 starts short by 1e-5"] += short.min() > 1e-5
            count["one random start short by 1e-3"] += (short > 1e-3).mean()
            central = proved.loglik - one_start(data, degree, model)
            count["one start at h = 1 short by 1e-3"] += central > 1e-3
    print(f"| Of {samples} samples | Submodel | Full model |\n|---|--:|--:|")
    for name in counts["full"]:
        print(f"| {name} |", *(f"{counts[model][name] / samples:.1%} |" for model in MODELS))


def run() -> list[Cost]:
    warnings.simplefilter("ignore", pp.PolypickWarning)
    comparisons = []
    for model in MODELS:
        times = np.zeros(2)
        for seed, draw in enumerate([*paper_models().values()] * 5):
            rng = np.random.default_rng(seed)
            data = draw(100, rng)
            times[0] += timed(multistart, data, 7, model, rng)[1]
            times[1] += timed(pp.fit, data, 7, model=model, margins="uniform", prove_global=True)[1]
        job = f"`--global` with its check, {model}, n = 100, degree 7"
        comparisons.append(Cost(job, "20 SLSQP starts, which prove nothing", *(times / 15), 1 / 20))
    fox = pp.read_table(Path(__file__).parents[1] / "examples/data/fox.csv")
    for model in ("logistic", "galambos", "husler-reiss", "mixed"):
        plain, proved = (
            min(timed(pp.fit, fox, model=model, prove_global=flag)[1] for _ in range(5))
            for flag in (False, True)
        )
        job = f"`--global` with its check, {model}, `fox.csv`"
        comparisons.append(Cost(job, "our plain fit", plain, proved, 1 / 30))
    return comparisons


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300)
    count = parser.parse_args().samples
    report(run())
    closure(count)
