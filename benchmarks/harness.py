"""Timing and reporting for the benchmarks. Each figure is a ratio to a baseline of its run."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

# Import this module before NumPy, so that both sides of a ratio get one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

T = TypeVar("T")
ROOT = Path(__file__).resolve().parents[1]
RELEASE = "0fd6826"
# The baselines that this process could not measure, so that `run_all` keeps their old rows.
skipped: list[str] = []


@dataclass(frozen=True)
class Comparison:
    """Our time and that of an outside baseline for the same job. Only these are speed-ups."""

    job: str
    baseline: str
    """Its name and, after a semicolon, anything that was found out about it in this run."""
    baseline_seconds: float
    seconds: float
    target: float | None = None
    """The least ratio that we aim for against this baseline, and no other."""
    unfinished: bool = False
    """Whether the baseline was stopped, so that its time and the ratio are lower bounds."""

    @property
    def ratio(self) -> float:
        return self.baseline_seconds / self.seconds

    def row(self) -> str:
        """Return this comparison as a line of the table under `header`."""
        above = "> " * self.unfinished
        missed = "not shown" if self.unfinished else "**no**"
        cells = (
            self.job,
            self.baseline,
            f"{above}{self.baseline_seconds * 1e3:,.2f}",
            f"{self.seconds * 1e3:,.2f}",
            f"{above}{self.ratio:,.2f}×",
            "none" if self.target is None else f"{self.target:,.3g}×",
            "–" if self.target is None else "yes" if self.ratio >= self.target else missed,
        )
        return "| " + " | ".join(cell.replace("|", "&#124;") for cell in cells) + " |"


class Cost(Comparison):
    """A ratio to our own code, or to a different job. It is no speed-up."""


def header(is_speedup: bool) -> tuple[str, str]:
    """Return the first two lines of a table of speed-ups, or of costs."""
    other, ratio = ("Baseline", "Speed-up") if is_speedup else ("Reference", "Ratio")
    return (
        f"| Job | {other} | {other} (ms) | polypick (ms) | {ratio} | Target | Met |",
        "|---|---|--:|--:|--:|--:|---|",
    )


def skip(reason: str) -> None:
    """Say that a baseline cannot be measured here."""
    skipped.append(reason)
    print(f"Skipped {reason}.", file=sys.stderr)


def timed(job: Callable[..., T], *arguments: object, **keywords: object) -> tuple[T, float]:
    """Return the result of one call, and its CPU seconds."""
    start = time.process_time()
    return job(*arguments, **keywords), time.process_time() - start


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


@contextmanager
def released() -> Iterator[Path]:
    """Yield a temporary folder with the package as it was at `RELEASE`, for `run_python`."""
    command = ["git", "archive", RELEASE, "polypick"]
    archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-xf", "-"], cwd=folder, input=archive, check=True)
        yield Path(folder)


def run_python(folder: Path, *arguments: str) -> tuple[str, float]:
    """Return the output and CPU seconds of Python on the package in `ROOT` or `released()`.

    The first run in a folder also compiles the modules that it imports.
    """
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    start = _children_seconds()
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"Python failed in {folder}:\n{done.stderr.decode()}")
    return done.stdout.decode(), _children_seconds() - start


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def report(comparisons: list[Comparison]) -> None:
    """Print the comparisons as Markdown tables, the speed-ups apart from the costs."""
    for is_speedup in (True, False):
        if rows := [c.row() for c in comparisons if isinstance(c, Cost) != is_speedup]:
            print(*header(is_speedup), *rows, "", sep="\n")
