"""Marcon (2016), Table 4.7: the time of one projected estimate, by dimension and degree."""

from time import process_time
from typing import Any

from polypick.arrays import Floats
from polypick.estimation.estimate import estimate
from polypick.estimation.multivariate.polynomial_projection import PROJECTORS
from polypick.models.multivariate import Logistic
from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.reports import Run
from polypick.studies.study import Study

_ALPHA = 0.5
_DIMS, _DEGREES = (2, 3, 4, 5, 6, 7), (3, 6, 16, 20, 23)
# Minutes. A line for each degree, and a column for each dimension. NA is a lack of memory.
_PRINTED = """
    0.0003 0.0068   0.14 1.84  2.09   2.47
    0.0005 0.0075   0.26 7.35 22.21 133.09
    0.0005 0.0170  15.52   NA    NA     NA
    0.0005 0.0367  75.17   NA    NA     NA
    0.0005 0.0708 218.76   NA    NA     NA
"""
_MINUTES = shared.read_printed(_PRINTED, _DEGREES, _DIMS)


def _timed(data: Floats, project: str, degree: int | None = None) -> dict[str, float]:
    """Return the CPU time of an estimate, with the set-up of its projection but not the imports."""
    estimate(data[:, :3], project=project, degree=degree and 3)
    for projector in PROJECTORS.values():
        projector.cache_clear()
    start = process_time()
    estimate(data, "madogram", project=project, degree=degree)
    return {"seconds": process_time() - start}


def studies(quick: bool) -> Study:
    dims, degrees = (_DIMS[:2], _DEGREES[:2]) if quick else (_DIMS, _DEGREES)
    models = {
        f"d = {d}": Logistic(_ALPHA, d) if d > 2 else f"logistic(alpha={_ALPHA})" for d in dims
    }
    methods: dict[str, Any] = {
        f"{project} {k}": {
            "call": _timed,
            "project": project,
            "degree": k,
            "only_models": [f"d = {d}" for d in dims if _MINUTES[k][d] != "NA"],
        }
        for project in PROJECTORS
        for k in degrees
    }
    methods["spectral"] = {"call": _timed, "project": "spectral"}
    return Study(models, [shared.ROWS], methods, 1 if quick else 5, curves=False)


def report(run: Run) -> dict[str, shared.Table]:
    def times(method: str) -> list[str]:
        result = run.results["main"]
        return [
            shared.figure(result, "seconds", 1, ".3f", model=f"d = {d}", method=method)
            for d in _DIMS
        ]

    table = [["k", "Projection", *(f"d = {d}" for d in _DIMS)]]
    for k, minutes in _MINUTES.items():
        hers = (word if word == "NA" else f"{60 * float(word):.5g}" for word in minutes.values())
        table.append([str(k), "printed", *hers])
        table += [[str(k), project, *times(f"{project} {k}")] for project in PROJECTORS]
    table.append([shared.NOTHING, "spectral", *times("spectral")])
    return {"table-4.7-seconds": table}
