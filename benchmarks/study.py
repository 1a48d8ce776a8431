"""The runner on the study of Guillotte and Perron (2016, section 6): its gain and its overhead.

Run it on a quiet machine. The first row is wall-clock time, and includes starting the workers.
"""

import argparse
import time
import warnings
from dataclasses import replace
from tempfile import TemporaryDirectory

from harness import Cost, best_time, report

import polypick as pp
from polypick.studies.builtin import guillotte_perron

STUDY = guillotte_perron.studies(False)["main"]


def saved_run(study: pp.Study, workers: int) -> None:
    with TemporaryDirectory() as folder:
        study.run(folder, workers=workers, figures=False)


def scaling() -> Cost:
    one, two = (best_time(lambda k=k: saved_run(STUDY, k), 1, time.perf_counter) for k in (1, 2))
    return Cost("Section 6 study, two workers", "one worker", one, two, 1.7)


def overhead() -> Cost:
    """Compare a run's CPU time, sampling and saving included, with that inside its fits."""
    inside = 0.0

    def timed(data, function, options):
        nonlocal inside
        start = time.process_time()
        result = function(data, **options)
        inside += time.process_time() - start
        return result

    methods = {
        label: {"call": timed, "function": getattr(pp, method.call), "options": method.options}
        for label, method in STUDY.methods.items()
    }
    study = replace(STUDY, methods=methods)
    whole = best_time(lambda: saved_run(study, 1), 1)
    return Cost("Section 6 study, one worker", "its fits alone", inside, whole, 1 / 1.1)


def run(wall_clock: bool = True) -> list[Cost]:
    with warnings.catch_warnings(action="ignore", category=pp.PolypickWarning):
        saved_run(replace(STUDY, replications=2), 1)
        return [scaling(), overhead()] if wall_clock else [overhead()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overhead-only", action="store_true")
    report(run(not parser.parse_args().overhead_only))
