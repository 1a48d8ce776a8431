"""Marcon's Figures 5.2 to 5.5: simulating from a fitted polynomial, with an exact sampler.

Each figure shows one sample, as hers do. The table averages over many.
"""

from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.estimation.estimate import estimate
from polypick.models.pickands import Pickands
from polypick.risks.simulation.draws import sample, sample_angles
from polypick.settings import captured_warnings
from polypick.studies.builtin._marcon_figures import (
    INNER,
    SIZE,
    TRUTH_STYLE,
    Setting,
    angular_cdf,
    asymmetry,
    columns,
    with_error,
)
from polypick.studies.reports import Run, Table
from polypick.studies.study import Study

_FIGURES = {
    "5.2": [Setting("SL", 0.3, 23), Setting("SL", 0.6, 5), Setting("SL", 0.9, 15)],
    "5.3": [Setting("AL", 0.3, 23), Setting("AL", 0.6, 23), Setting("AL", 0.9, 10)],
    "5.4": [Setting("HR", 2, 12), Setting("HR", 1, 12), Setting("HR", 0.6, 12)],
    "5.5": [Setting("TD", 3, 10), Setting("TD", 0.7, 12), Setting("TD", 0.1, 15)],
}
_ROWS = (
    ("t", "A"),
    ("w", "angular density"),
    ("true angle", "simulated angle"),
    ("true X + Y", "simulated X + Y"),
)
_DRAWS, _END = 500, 0.05


def studies(quick: bool) -> Study:
    """Return the projected madogram on each model, at the caption's degree."""
    settings = [setting for figure in _figures(quick).values() for setting in figure]
    return Study(
        models={setting.label: setting.truth for setting in settings},
        sizes=[SIZE],
        methods={
            setting.label: {
                "call": _measure,
                "degree": setting.degree,
                "only_models": [setting.label],
            }
            for setting in settings
        },
        replications=3 if quick else 200,
    )


def report(run: Run) -> dict[str, Table]:
    """Return the table of averages, after drawing the figures."""
    table = [
        ["model", "degree", "MISE x 1e4"]
        + [f"{which} {name}" for name in _MEASURES for which in ("true", "fitted")]
    ]
    for number, settings in _figures(run.quick).items():
        for setting, axes in columns(run, number, settings, _ROWS):
            _draw(setting, axes, run)
            get, label = run.results["main"].get, setting.label
            line = [label, str(setting.degree), with_error(get("mise", model=label), 1e4, 1)]
            for name, measure in _MEASURES.items():
                line += [f"{measure(setting.truth):z.3f}", with_error(get(name, model=label))]
            table.append(line)
    return {"averages": table}


def _figures(quick: bool) -> dict[str, list[Setting]]:
    return {"5.3": _FIGURES["5.3"][:1]} if quick else _FIGURES


def _end_mass(A: Pickands) -> float:
    """Return the chance of an angle within 0.05 of 0 or 1, atoms included."""
    low, high = angular_cdf(A, np.array([_END, 1 - _END]))
    return float(low + 1 - high)


_MEASURES = {"asymmetry": asymmetry, "end mass": _end_mass}


def _fit(rows: Floats, degree: int, **options: Any) -> Any:
    # The degrees are the captions', whether or not they can follow the dependence.
    with captured_warnings():
        return estimate(rows, "madogram", project="bernstein", degree=degree, **options)


def _measure(rows: Floats, degree: int) -> dict[str, Any]:
    A = _fit(rows, degree).pickands
    return {"A": A} | {name: measure(A) for name, measure in _MEASURES.items()}


def _draw(setting: Setting, axes: Any, run: Run) -> None:
    rows, rng = setting.sample(run.seed)
    resamples = 40 if run.quick else 500
    fit = _fit(rows, setting.degree, resamples=resamples, bootstrap="nonparametric", rng=rng)
    axes[0].fill_between(fit.bands.t, *fit.bands.coefficientwise, color="0.85", label="95% band")
    models = (setting.truth, fit.pickands)
    for A, style in zip(models, (TRUTH_STYLE, {"color": "black", "label": "fit"}), strict=True):
        axes[0].plot(INNER, A(INNER), **style)
        axes[1].plot(INNER, A.derivative(INNER, 2) / 2, **style)
    angles = [sample_angles(A, _DRAWS, rng=rng) for A in models]
    # The bars leave out the atoms, so they stand on the scale of A″/2.
    inner, bins = angles[1][(angles[1] > 0) & (angles[1] < 1)], 20
    weights = np.full(inner.size, bins / _DRAWS)
    axes[1].hist(inner, bins, range=(0, 1), weights=weights, color="0.85")
    radii = [sample(A, _DRAWS, margins="frechet", rng=rng).sum(axis=1) for A in models]
    for ax, pair in zip(axes[2:], (angles, radii), strict=True):
        ends = [np.min(pair), np.max(pair)]
        ax.plot(ends, ends, **TRUTH_STYLE)
        ax.plot(*np.sort(pair), ".", color="black", markersize=2)
    axes[3].set(xscale="log", yscale="log")
