"""How `maxima` scales up to ten million rows, and what the cautions add to a plain fit.

The file has a date and two variables every five minutes. Time and memory count as linear if ten
million rows take at most twice as much for each row as 100,000 do, and a million for memory.
"""

import multiprocessing
import resource
import sys
import tempfile
import timeit
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import Cost, best_time, report, timed

# isort: split
import numpy as np

import polypick as pp
from polypick.data.observations import as_observations
from polypick.data.series.cautions import series_cautions

SIZES = (10**5, 10**6, 10**7)


def write_series(path: Path, n: int) -> None:
    rng, batch = np.random.default_rng(0), SIZES[0]
    with path.open("w", encoding="ascii") as file:
        file.write("date,upper,lower\n")
        for start in range(0, n, batch):
            dates = np.datetime64("1925-01-01T00:00") + 5 * np.arange(start, start + batch)
            columns = dates.astype(str).tolist(), *rng.gumbel(5, 1, (2, batch)).tolist()
            file.writelines(map("{},{:.2f},{:.2f}\n".format, *columns))


def peak() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def time_and_memory(path: Path) -> tuple[float, int]:
    """Return the CPU seconds from the file to its maxima, and the growth of the peak in bytes."""
    warnings.simplefilter("ignore", pp.PolypickWarning)
    read, maxima, before = pp.read_table, pp.maxima, peak()
    _, seconds = timed(lambda: maxima(read(path)))
    return seconds, peak() - before


def many_rows() -> Cost:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for n in SIZES:
            path, spawn = Path(folder, "series.csv"), multiprocessing.get_context("spawn")
            # A process for each job, so that the peak is its own.
            with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
                pool.submit(write_series, path, n).result()
                seconds, memory = pool.submit(time_and_memory, path).result()
            print(f"`maxima`, {n:,} rows: {seconds:.2f} s, {memory / 1e6:,.0f} MB")
            found.append((seconds / n, memory / n))
    if found[2][1] > 2 * found[1][1]:
        raise AssertionError("the memory of `maxima` grows faster than the rows")
    linear, ours = found[0][0] * SIZES[-1], found[2][0] * SIZES[-1]
    return Cost("`maxima`, a file of ten million rows", "100 × 100,000 rows", linear, ours, 0.5)


def cautions(n: int) -> Cost:
    data = pp.families.Logistic(0.7).copula.rvs(n, rng=0)
    sample = as_observations(data)
    with warnings.catch_warnings(action="ignore", category=pp.PolypickWarning):
        whole = best_time(lambda: pp.fit(data, 7), 20)
    own = min(timeit.repeat(lambda: series_cautions(sample), number=1, repeat=200))
    return Cost(
        f"Looking for trend and serial dependence, n = {n:,}", "The fit of degree 7", whole, own
    )


def run() -> list[Cost]:
    return [many_rows(), *map(cautions, (100, 1000, 100_000))]


if __name__ == "__main__":
    report(run())
