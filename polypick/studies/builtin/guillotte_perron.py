"""Section 6 of Guillotte and Perron: the full model, the submodel and CFG, Figures 2 to 5.

The margins are known, as in the paper. The paper's m is 2 less than the degree.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.arrays import Floats
from polypick.fitting.fit import fit
from polypick.fitting.polynomial_result import PolynomialFit
from polypick.plots.figures import name_axes, new_figure, save_figure
from polypick.studies.builtin._paired import MEASURES, Errors, estimation_errors
from polypick.studies.reports import Run, Table
from polypick.studies.result import StudyResult
from polypick.studies.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MODELS = {
    "(6.3)": "asymmetric-logistic(alpha=1/2, psi1=1/10, psi2=1/2)",
    "(6.4)": "mixed(9/10)",
    "(6.5)": "1 - 83t/180 + t^2 - 7t^3/9 + 43t^4/180",
}
_FITS: dict[str, dict[str, Any]] = {
    f"{model} m={m}": {"model": model, "degree": m + 2, "margins": "uniform"}
    for m in (5, 8)
    for model in ("full", "submodel")
}
_RIVAL = {"call": "estimate", "method": "cfg-opt", "project": "minorant", "margins": "uniform"}
_PAIRS = (
    *((label, "cfg") for label in _FITS),
    ("submodel m=5", "full m=5"),
    ("submodel m=8", "full m=8"),
    ("full m=8", "full m=5"),
    ("submodel m=8", "submodel m=5"),
)
_COLOURS = {"full": "C1", "submodel": "C0", "cfg": "0.2"}
_SCALE = 1e6
# The proof's own gap of 1e-6, and as much again for the plain search.
_TOLERANCE = 2e-6


def studies(quick: bool) -> dict[str, Study]:
    """Return the studies of Figures 2 to 4 and of Figure 5, and proofs on some of their samples."""
    fits = {label: {"call": "fit", **options} for label, options in _FITS.items()}
    main = Study(_MODELS, [100], fits | {"cfg": _RIVAL}, 10 if quick else 1000)
    sizes = replace(
        main,
        models={"(6.3)": _MODELS["(6.3)"]},
        sizes=[30, 1000, 5000],
        methods={label: fits[label] for label in ("full m=5", "submodel m=5")},
    )

    def proofs(study: Study) -> Study:
        check = {"call": _spot_check, "share": 0.05 if quick else 0.01}
        methods = {label: check | _FITS[label] for label in study.methods if label in _FITS}
        return replace(study, methods=methods)

    return {
        "main": main,
        "sizes": sizes,
        "main-proofs": proofs(main),
        "sizes-proofs": proofs(sizes),
    }


def report(run: Run) -> dict[str, Table]:
    """Return the integrated errors, their paired differences and the count of proved maxima."""
    designs = studies(run.quick)
    main, sizes = (estimation_errors(run, part, designs[part]) for part in ("main", "sizes"))
    save_figure(_figure_2(main["(6.5)", 100]), run.folder / "figure-2.png")
    for number, m in ((3, 5), (4, 8)):
        labels = ["cfg", f"full m={m}", f"submodel m={m}"]
        figure = _error_figure(run.results["main"], list(main), labels, split=True)
        save_figure(figure, run.folder / f"figure-{number}.png")
    figure = _error_figure(run.results["sizes"], list(sizes), list(designs["sizes"].methods))
    save_figure(figure, run.folder / "figure-5.png")
    return {
        "integrated-errors-in-millionths": _integrated(main | sizes),
        "paired-differences-in-millionths": _differences(main | sizes),
        "proved-maxima": _proved([run.results["main-proofs"], run.results["sizes-proofs"]]),
    }


def _spot_check(
    data: Floats, rng: np.random.Generator, share: float, model: str, degree: int, margins: str
) -> dict[str, bool]:
    """Return, for a random share of the samples, whether the plain fit is proved to be global."""
    if rng.random() >= share:
        return {}
    plain, proved = (
        fit(data, degree, model=model, margins=margins, prove_global=prove)
        for prove in (False, True)
    )
    assert isinstance(proved, PolynomialFit) and proved.upper_bound is not None
    return {"proved": proved.upper_bound - plain.loglik <= _TOLERANCE}


def _integrated(cells: dict[tuple[str, int], Errors]) -> Table:
    rows = [
        [model, str(n), label, *(_shown(*errors.integral(name, label)) for name in MEASURES)]
        for (model, n), errors in cells.items()
        for label in errors.curves
    ]
    return [["model", "n", "method", *MEASURES], *rows]


def _differences(cells: dict[tuple[str, int], Errors]) -> Table:
    counted = ("mse", "variance")
    rows = [
        [
            *(model, str(n), *pair),
            *(_shown(*errors.integral(name, *pair)) for name in MEASURES),
            *("{} / {}".format(*errors.clear_points(name, *pair)) for name in counted),
        ]
        for (model, n), errors in cells.items()
        for pair in _PAIRS
        if set(pair) <= set(errors.curves)
    ]
    counts = (f"points of lower / higher {name}" for name in counted)
    return [["model", "n", "method", "less", *MEASURES, *counts], *rows]


def _proved(results: list[StudyResult]) -> Table:
    rows = [
        [row.model, str(row.n), row.method, str(count), str(round(row.value * count))]
        for result in results
        for row in result.rows
        if row.measure == "proved" and row.versus is None and (count := row.replications)
    ]
    return [["model", "n", "method", "fits checked", "proved global"], *rows]


def _shown(value: float, error: float) -> str:
    return f"{_SCALE * value:.1f}" + ("" if np.isnan(error) else f" ± {_SCALE * error:.1f}")


def _colour(label: str) -> str:
    return _COLOURS[label.split()[0]]


def _figure_2(errors: Errors) -> Figure:
    figure, t = new_figure(9, 2.8), errors.t
    axes = figure.subplots(1, 3, sharey=True)
    for ax, label in zip(axes, ("full m=5", "submodel m=5", "cfg"), strict=True):
        low, high = errors.truth + np.quantile(errors.curves[label], [0.025, 0.975], axis=0)
        ax.fill_between(t, low, high, color=_colour(label), alpha=0.3, linewidth=0)
        ax.plot(t, errors.truth, color="black")
        ax.set_title(f"{label}: central 95% under (6.5)", fontsize="medium")
        name_axes(ax, "t", "A")
        ax.label_outer()
    return figure


def _error_figure(
    result: StudyResult, cells: list[tuple[str, int]], labels: list[str], split: bool = False
) -> Figure:
    """Return the MSE of each cell, and if `split`, its variance and squared bias below."""
    figure = new_figure(9, 5.2 if split else 2.9)
    axes = figure.subplots(1 + split, len(cells), sharex=True, squeeze=False)
    for column, (model, n) in zip(axes.T, cells, strict=True):
        for label in labels:
            (t, mse, error), (_, variance, _), (_, bias, _) = (
                result.curve(name, model=model, n=n, method=label)
                for name in ("mse", "variance", "bias")
            )
            colour, low, high = _colour(label), mse - 2 * error, mse + 2 * error
            column[0].plot(t, _SCALE * mse, color=colour, label=label)
            column[0].fill_between(t, _SCALE * low, _SCALE * high, color=colour, alpha=0.15, lw=0)
            if split:
                column[1].plot(t, _SCALE * variance, color=colour)
                column[1].plot(t, _SCALE * bias**2, color=colour, linestyle="--")
        column[0].set_title(f"{model}, n = {n}", fontsize="medium")
        column[-1].set_xlabel("t")
    for ax, name in zip(axes[:, 0], ("MSE", "variance, bias² (dashed)"), strict=False):
        ax.set_ylabel(f"{name} × 10⁶")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
