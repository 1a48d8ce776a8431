"""How often the full model's maximiser is in the gap, and what it gains there over the submodel.

Each verdict is proved by a global bound. The margins are known, as in Guillotte and Perron (2016).
"""

from __future__ import annotations

from polypick.arrays import Floats
from polypick.fitting.fit import fit
from polypick.fitting.result import Fit
from polypick.studies.reports import Run, Table
from polypick.studies.study import Study

_MODELS = {
    "(6.3)": "asymmetric-logistic(alpha=1/2, psi1=1/10, psi2=1/2)",
    "(6.4)": "mixed(9/10)",
    "(6.5)": "1 - 83t/180 + t^2 - 7t^3/9 + 43t^4/180",
    "in the gap": "1 - t(1-t)(1 - 2t(1-t))",
}
_COLUMNS = {
    "in_gap": "proved in the gap",
    "outside": "proved outside",
    "undecided": "undecided",
    "gain_in_gap": "mean gain in the gap",
    "gain_outside": "mean gain outside",
}


def studies(quick: bool) -> Study:
    """Return the study: the paper's three models and one in the gap, at two degrees."""
    methods = {f"degree {degree}": {"call": _verdict, "degree": degree} for degree in (4, 7)}
    return Study(_MODELS, [30] if quick else [30, 100, 1000], methods, 5 if quick else 100)


def report(run: Run) -> dict[str, Table]:
    """Return the shares of the three verdicts, and the gain in log-likelihood under each."""
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for row in run.results["main"].rows:
        if row.versus is None and row.measure in _COLUMNS:
            error = "" if row.error is None else f" ± {row.error:.3f}"
            shown = f"{row.value:.3f}{error}" if "gain" in row.measure else f"{row.value:.0%}"
            cells.setdefault((row.model, str(row.n), row.method), {})[row.measure] = shown
    rows = [[*cell, *(found.get(name, "–") for name in _COLUMNS)] for cell, found in cells.items()]
    return {"maximisers-in-the-gap": [["model", "n", "fit", *_COLUMNS.values()], *rows]}


def _verdict(data: Floats, degree: int) -> dict[str, float]:
    full, submodel = (
        fit(data, degree, model=model, margins="uniform", prove_global=True)
        for model in ("full", "submodel")
    )
    assert isinstance(full, Fit)
    assert isinstance(submodel, Fit)
    found = {True: "in_gap", False: "outside", None: "undecided"}[full.in_gap]
    scores = {name: float(name == found) for name in ("in_gap", "outside", "undecided")}
    if full.in_gap is not None and submodel.global_bound and submodel.global_bound.closed:
        scores[f"gain_{found}"] = max(full.loglik - submodel.loglik, 0)
    return scores
