"""`fit --digits 50` on 100,000 rows: its time and memory, against those of an earlier version.

Give that version's source folder in POLYPICK_EARLIER. Each fit has a process of its own.
"""

import os
import subprocess
import sys
from pathlib import Path

from harness import Cost, report, skip

MOST_MEMORY = 1 / 4
_FIT = """
import resource, time, polypick as pp
data = pp.PolynomialPickands("1 - 9t/10 + 9t^2/10").copula.rvs(100_000, rng=0)
start = time.process_time()
fit = pp.fit(data, 7, digits=50)
assert fit.loglik_enclosure.width < 1e-50
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, fit.loglik)
"""


def measured(folder: str | Path) -> list[float]:
    """Return the CPU seconds, the peak memory in the system's unit, and the log-likelihood."""
    command = [sys.executable, "-c", _FIT]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=True, text=True)
    return list(map(float, done.stdout.split()))


def run() -> list[Cost]:
    if not (earlier := os.environ.get("POLYPICK_EARLIER")):
        skip("the earlier version: set POLYPICK_EARLIER to its source folder")
        return []
    before, now = measured(earlier), measured(Path(__file__).parents[1])
    if abs(before[2] - now[2]) > 1e-6:
        raise AssertionError(f"the log-likelihoods differ: {before[2]} and {now[2]}")
    share = now[1] / before[1]
    print(f"Peak memory: {now[1]:,.0f} against {before[1]:,.0f}")
    verdict = "met" if share <= MOST_MEMORY else "**missed**"
    baseline = f"release 0fd6826; we need {share:.0%} of its memory (target 25%: {verdict})"
    return [Cost("`fit --digits 50`, degree 7, n = 100,000", baseline, before[0], now[0], 2)]


if __name__ == "__main__":
    report(run())
