"""Timing and reporting for the benchmarks. Each figure is a ratio to a baseline of its run."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass

# Import this module before NumPy, so that both sides of a ratio get one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@dataclass(frozen=True)
class Comparison:
    """Our time and the baseline's for one job, and the speed-up that we aim for."""

    job: str
    baseline: str
    baseline_seconds: float
    seconds: float
    target: float

    @property
    def speedup(self) -> float:
        return self.baseline_seconds / self.seconds


def best_time(
    job: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.process_time
) -> float:
    """Return the least time of several runs: CPU seconds, unless another clock is given."""
    times = []
    for _ in range(repeats):
        start = clock()
        job()
        times.append(clock() - start)
    return min(times)


def report(comparisons: list[Comparison]) -> None:
    """Print the comparisons as a Markdown table."""
    print("| Job | Baseline | Baseline (ms) | polypick (ms) | Speed-up | Target | Met |")
    print("|---|---|--:|--:|--:|--:|---|")
    for c in comparisons:
        print(
            f"| {c.job} | {c.baseline} | {c.baseline_seconds * 1e3:,.1f} | {c.seconds * 1e3:,.2f} "
            f"| {c.speedup:,.2f}× | {c.target:,g}× | {'yes' if c.speedup >= c.target else 'no'} |"
        )
