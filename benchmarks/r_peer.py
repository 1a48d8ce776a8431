"""Timing R code on the same data as ours. R is found through POLYPICK_RSCRIPT or the PATH."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import skip

# isort: split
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
_VERSIONS = """
cat("R", format(getRversion()))
for (name in c("copula", "evd"))
    if (nzchar(system.file(package = name))) cat(",", name, format(packageVersion(name)))
"""


def _rscript() -> Path | None:
    found = shutil.which(os.environ.get("POLYPICK_RSCRIPT") or "Rscript")
    return Path(found).absolute() if found else None


def r_versions() -> list[str]:
    """Return the versions of R and of its packages that are baselines; none without R."""
    if (rscript := _rscript()) is None:
        return []
    done = subprocess.run(
        [rscript, "-"], input=_VERSIONS, capture_output=True, text=True, check=False
    )
    return done.stdout.split(", ") if done.returncode == 0 else []


def r_seconds(package: str, code: str, data: ArrayLike, repeats: int = 5) -> float | None:
    """Return the least CPU time of R code on the matrix `x`, which holds `data`.

    Starting R and a first run are not timed. Without R or the package, say so and return None.
    """
    rscript = _rscript()
    if rscript is None:
        skip("R: put Rscript on the PATH, or set POLYPICK_RSCRIPT")
        return None
    script = _SCRIPT.format(
        package=package, code=code, repeats=repeats, not_installed=_NOT_INSTALLED
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "data.csv", data, delimiter=",")
        (folder / "job.R").write_text(script, encoding="utf-8")
        done = subprocess.run([rscript, "job.R"], cwd=folder, check=False)
        if done.returncode == _NOT_INSTALLED:
            skip(f"R: its package {package} is not installed")
            return None
        done.check_returncode()
        return float((folder / "seconds.txt").read_text(encoding="utf-8"))
