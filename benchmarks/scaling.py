"""How `fit` scales: in time and memory up to a million rows, and in convergence at high degrees.

The baseline for a million rows is the time for 10,000, times 100. Sorting and the processor's
cache make a row dearer in a large sample, so time counts as linear within a factor of two.
"""

import itertools
import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from harness import Cost, best_time, report

# isort: split
import numpy as np
from paper_method import Floats, paper_models

import polypick as pp

DEGREE = 10
SIZES = (10**4, 10**5, 10**6)
MOST_BYTES = 10**9
HIGH_DEGREES = {"submodel": 100, "full": 30}


def nearly_equal(n: int, rng: np.random.Generator) -> Floats:
    """Return normal pairs too dependent for the degree, which set off the wide search for modes."""
    return rng.normal(size=(n, 2)) @ [[1, 0.99], [0, 0.14]]


SAMPLERS = {**paper_models(), "correlation 0.99": nearly_equal}


def converged_fit(data: Floats, degree: int, model: str) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pp.PolypickWarning)
        if not pp.fit(data, degree, model=model).converged:
            raise AssertionError(f"{model}, degree {degree}, n = {len(data):,}: no convergence")


def times_and_peak(source: str, model: str) -> tuple[list[float], int]:
    """Return the CPU time for each size, and the most bytes that this process has held."""
    data = SAMPLERS[source](SIZES[-1], np.random.default_rng(0))
    times = [best_time(partial(converged_fit, data[:n], DEGREE, model), 2) for n in SIZES]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return times, peak * (1 if sys.platform == "darwin" else 1024)


def many_rows(source: str, model: str) -> Cost:
    """Return the time for a million rows against linear growth, and raise if memory passes 1 GB."""
    # A process of its own, so that the peak is this job's.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        times, peak = pool.submit(times_and_peak, source, model).result()
    job = f"`fit`, {model}, degree {DEGREE}, {source}"
    sizes = ", ".join(f"{t:.3f} s for {n:,}" for t, n in zip(times, SIZES, strict=True))
    print(f"{job}: {sizes} rows; peak {peak / 1e6:.0f} MB")
    if peak > MOST_BYTES:
        raise AssertionError(f"{job}: more than 1 GB")
    linear = times[0] * SIZES[-1] / SIZES[0]
    return Cost(f"{job}, a million rows", "100 × 10,000 rows", linear, times[-1], 0.5)


def high_degree(model: str, degree: int) -> None:
    """Print the times of fits of a high degree, and raise if one does not converge."""
    times = []
    for sampler, n, seed in itertools.product(SAMPLERS.values(), (30, 100, 1000), range(3)):
        data = sampler(n, np.random.default_rng(seed))
        start = time.process_time()
        converged_fit(data, degree, model)
        times.append(time.process_time() - start)
    print(
        f"`fit`, {model}, degree {degree}: all {len(times)} converged, "
        f"in {np.median(times):.3f} s (median) and at most {max(times):.3f} s"
    )


def run() -> list[Cost]:
    for model, degree in HIGH_DEGREES.items():
        high_degree(model, degree)
    return [
        many_rows(source, model)
        for source in ("(6.3)", "correlation 0.99")
        for model in HIGH_DEGREES
    ]


if __name__ == "__main__":
    report(run())
