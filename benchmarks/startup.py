"""The time of ``polypick --help``, against importing SymPy and scipy.stats."""

import subprocess
import sys
import time

from harness import Cost, best_time, report


def _wall_time(*arguments: str) -> float:
    command = [sys.executable, *arguments]
    return best_time(
        lambda: subprocess.run(command, capture_output=True, check=True), clock=time.perf_counter
    )


def run() -> list[Cost]:
    baseline = _wall_time("-c", "import sympy, scipy.stats")
    ours = _wall_time("-m", "polypick", "--help")
    return [Cost("`polypick --help`", "`import sympy, scipy.stats`", baseline, ours, 3)]


if __name__ == "__main__":
    report(run())
