"""Timing R code on the same data as ours. R is found through POLYPICK_RSCRIPT or the PATH."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

_NOT_INSTALLED = 3
_SCRIPT = """
if (!suppressMessages(require({package}, quietly = TRUE))) quit(status = {not_installed})
x <- unname(as.matrix(read.csv("data.csv", header = FALSE)))
job <- function() {{ {code} }}
invisible(job())
times <- replicate({repeats}, sum(system.time(job())[c("user.self", "sys.self")]))
writeLines(format(min(times)), "seconds.txt")
"""


def r_seconds(package: str, code: str, data: ArrayLike, repeats: int = 5) -> float | None:
    """Return the least CPU time of R code on the matrix `x`, which holds `data`.

    Starting R and a first run are not timed. Without R or the package, say so and return None.
    """
    rscript = shutil.which(os.environ.get("POLYPICK_RSCRIPT") or "Rscript")
    if rscript is None:
        print("Skipped R: put Rscript on the PATH, or set POLYPICK_RSCRIPT.", file=sys.stderr)
        return None
    script = _SCRIPT.format(
        package=package, code=code, repeats=repeats, not_installed=_NOT_INSTALLED
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "data.csv", data, delimiter=",")
        (folder / "job.R").write_text(script, encoding="utf-8")
        done = subprocess.run([Path(rscript).absolute(), "job.R"], cwd=folder, check=False)
        if done.returncode == _NOT_INSTALLED:
            print(f"Skipped R: its package {package} is not installed.", file=sys.stderr)
            return None
        done.check_returncode()
        return float((folder / "seconds.txt").read_text(encoding="utf-8"))
