"""Timing and reporting for the benchmarks. Each figure is a ratio to a baseline of its run."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

# Import this module before NumPy, so that both sides of a ratio get one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

HEADER = (
    "| Job | Baseline | Baseline (ms) | polypick (ms) | Speed-up | Target | Met |",
    "|---|---|--:|--:|--:|--:|---|",
)
# The baselines that this process could not measure, so that `run_all` keeps their old rows.
skipped: list[str] = []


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

    def row(self) -> str:
        """Return this comparison as a line of the table under `HEADER`."""
        cells = (
            self.job,
            self.baseline,
            f"{self.baseline_seconds * 1e3:,.1f}",
            f"{self.seconds * 1e3:,.2f}",
            f"{self.speedup:,.2f}×",
            f"{self.target:,g}×",
            "yes" if self.speedup >= self.target else "**no**",
        )
        return "| " + " | ".join(cell.replace("|", "&#124;") for cell in cells) + " |"


def skip(reason: str) -> None:
    """Say that a baseline cannot be measured here."""
    skipped.append(reason)
    print(f"Skipped {reason}.", file=sys.stderr)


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
    print(*HEADER, *(comparison.row() for comparison in comparisons), sep="\n")
