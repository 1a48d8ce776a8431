"""`fit --digits 50` on 100,000 rows: its time and memory, against those of the release.

Each fit has a process of its own.
"""

from pathlib import Path

from harness import RELEASE, ROOT, Cost, released, report, run_python

MOST_MEMORY = 1 / 4
_FIT = """
import resource, time, polypick as pp
data = pp.PolynomialPickands("1 - 9t/10 + 9t^2/10").copula.rvs(100_000, rng=0)
start = time.process_time()
fit = pp.fit(data, 7, digits=50)
assert fit.loglik_enclosure.width < 1e-50
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, fit.loglik)
"""


def measured(folder: Path) -> list[float]:
    """Return the CPU seconds, the peak memory in the system's unit, and the log-likelihood."""
    return list(map(float, run_python(folder, "-c", _FIT)[0].split()))


def run() -> list[Cost]:
    with released() as earlier:
        before, now = measured(earlier), measured(ROOT)
    if abs(before[2] - now[2]) > 1e-6:
        raise AssertionError(f"the log-likelihoods differ: {before[2]} and {now[2]}")
    share = now[1] / before[1]
    print(f"Peak memory: {now[1]:,.0f} against {before[1]:,.0f}")
    verdict = "met" if share <= MOST_MEMORY else "**missed**"
    baseline = f"release {RELEASE}; we need {share:.0%} of its memory (target 25%: {verdict})"
    return [Cost("`fit --digits 50`, degree 7, n = 100,000", baseline, before[0], now[0], 2)]


if __name__ == "__main__":
    report(run())
