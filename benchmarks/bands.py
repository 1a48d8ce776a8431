"""A whole estimate with bands, by Marcon's projection, against the release.

Both run as processes, in turns, on the same files. The command's time includes its start.
"""

import json
import tempfile
from pathlib import Path

from harness import RELEASE, ROOT, Cost, released, report, run_python

# isort: split
import numpy as np

import polypick as pp

ROWS = 100
TURNS = 3
OPTIONS = ("--project", "marcon", "--degree", "20", "--resamples", "500", "--json")
# The first estimate loads the modules. Its degree differs, so that it leaves no set-up behind.
CALL = """
import sys, time, numpy as np, polypick as pp
data = np.loadtxt(sys.argv[1], delimiter=",")
pp.estimate(data, project="marcon", degree=4, resamples=50)
start = time.process_time()
pp.estimate(data, project="marcon", degree=20, resamples=500)
print(time.process_time() - start)
"""


def measure(folder: Path, file: Path) -> tuple[float, float, float]:
    """Return the seconds of the call and of the command, and the extremal coefficient."""
    call = float(run_python(folder, "-c", CALL, str(file))[0])
    output, command = run_python(folder, "-m", "polypick", "estimate", str(file), *OPTIONS)
    return call, command, json.loads(output)["extremal_coefficient"]


def compare(release: Path, file: Path, dim: int) -> list[Cost]:
    np.savetxt(file, pp.multivariate.Logistic(0.5, dim=3).rvs(ROWS, rng=0)[:, :dim], delimiter=",")
    turns = [[measure(folder, file) for folder in (release, ROOT)] for _ in range(TURNS)]
    old, new = np.min(turns, axis=0)
    np.testing.assert_allclose(new[2], old[2], atol=1e-6)
    job, baseline = f"Marcon's projection, d = {dim}, k = 20, 500 resamples", f"Release {RELEASE}"
    return [
        Cost(f"`pp.estimate`, {job}", baseline, old[0], new[0], 3),
        Cost(f"`polypick estimate`, {job}", baseline, old[1], new[1], 3),
    ]


def run() -> list[Cost]:
    with released() as release, tempfile.TemporaryDirectory() as folder:
        return [row for dim in (2, 3) for row in compare(release, Path(folder, "data.csv"), dim)]


if __name__ == "__main__":
    report(run())
