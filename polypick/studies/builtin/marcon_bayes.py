"""Marcon's Figures 6.1 to 6.5: the posterior against the pseudo-posterior, both corrected.

Each figure shows one sample, with Algorithms 6.1 and 6.2. The averages over many samples use the
default sampler in place of Algorithm 6.2: it has the same target and is much faster.
"""

from typing import Any

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.bayesian.draws import Draws
from polypick.bayesian.sampling import sample_posterior
from polypick.bayesian.summaries import band, mean_pickands, mixing, worst
from polypick.data.observations import as_observations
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

_FIRST = Setting("SL", 0.6, 10)
# A has degree k + 1 for the k of a caption, as in her (6.13).
_FIGURES = {
    "6.2": [Setting("SL", 0.4, 6), Setting("SL", 0.7, 8), Setting("SL", 0.9, 19)],
    "6.3": [Setting("AL", 0.4, 13), Setting("AL", 0.7, 15), Setting("AL", 0.9, 41)],
    "6.4": [Setting("HR", 2, 4), Setting("HR", 1, 6), Setting("HR", 0.6, 26)],
    "6.5": [Setting("TD", 3, 4), Setting("TD", 0.7, 5), Setting("TD", 0.1, 10)],
}
_SAMPLERS = {"posterior": "default", "pseudo": "6.1"}
_LEVEL = 0.95
# Each is a warm-up, and the number of draws kept.
_PRINTED_CHAIN, _QUICK_CHAIN = (3000, 2000), (50, 100)
_CHAINS = {"default": (200, 1000), "6.1": _PRINTED_CHAIN}


def studies(quick: bool) -> Study:
    """Return both posteriors on each model, at the caption's degree and with known margins."""
    settings = _settings(quick)
    return Study(
        models={setting.label: setting.truth for setting in settings},
        sizes=[SIZE],
        methods={
            f"{name} {setting.label}": {
                "call": _measure,
                "algorithm": algorithm,
                "degree": setting.degree,
                "chain": _QUICK_CHAIN if quick else _CHAINS[algorithm],
                "only_models": [setting.label],
            }
            for setting in settings
            for name, algorithm in _SAMPLERS.items()
        },
        replications=2 if quick else 20,
    )


def report(run: Run) -> dict[str, Table]:
    """Return the averages and a check of the figures' chains, after drawing the figures."""
    chain = _QUICK_CHAIN if run.quick else _PRINTED_CHAIN
    for setting, axes in columns(run, "6.1", [_FIRST], (("t", "A"), ("j", "coefficient j"))):
        _draw_first(setting, axes, chain, run.seed)
    checks = [["model", "least ESS of 6.1", "least ESS of 6.2", "6.2 against default, largest gap"]]
    for number, settings in _figures(run.quick).items():
        for setting, axes in columns(run, number, settings, (("t", "A"), ("w", "H"))):
            checks.append(_draw_means(setting, axes, chain, run.seed))
    return {"averages": _averages(run), "chains": checks}


def _figures(quick: bool) -> dict[str, list[Setting]]:
    return {"6.2": _FIGURES["6.2"][2:]} if quick else _FIGURES


def _settings(quick: bool) -> list[Setting]:
    return [_FIRST, *(setting for figure in _figures(quick).values() for setting in figure)]


def _run_chain(
    rows: Floats, algorithm: str, degree: int, chain: tuple[int, int], rng: Seed
) -> Draws:
    # Algorithm 6.1 warns that it is inconsistent, which is what this study shows.
    with captured_warnings():
        return sample_posterior(
            as_observations(rows, "uniform"),
            degree=degree,
            algorithm=algorithm,
            chains=1,
            warmup=chain[0],
            draws=chain[1],
            rng=rng,
        )


def _measure(
    rows: Floats, algorithm: str, degree: int, chain: tuple[int, int], rng: Seed
) -> dict[str, Any]:
    draws = _run_chain(rows, algorithm, degree, chain, rng)
    A, limits = mean_pickands(draws), band(draws, 0, _LEVEL)
    return {
        "A": A,
        "band": (limits.low, limits.high),
        "A(1/2)": A(0.5),
        "asymmetry": asymmetry(A),
    }


def _averages(run: Run) -> Table:
    def both(measure: str, label: str, scale: float = 1, places: int = 3) -> list[str]:
        rows = (run.results["main"].get(measure, method=f"{name} {label}") for name in _SAMPLERS)
        return [with_error(row, scale, places) for row in rows]

    def headings(measure: str) -> list[str]:
        return [f"{name} {measure}" for name in _SAMPLERS]

    table = [
        [
            *("model", "degree", "true A(1/2)", *headings("A(1/2)")),
            *(*headings("MISE x 1e4"), *headings("coverage %")),
            *("true asymmetry", *headings("asymmetry")),
        ]
    ]
    for setting in _settings(run.quick):
        label, truth = setting.label, setting.truth
        table.append(
            [
                *(label, str(setting.degree), f"{truth(0.5):.3f}", *both("A(1/2)", label)),
                *(*both("mise", label, 1e4, 1), *both("band_coverage", label, 100, 0)),
                *(f"{asymmetry(truth):z.3f}", *both("asymmetry", label)),
            ]
        )
    return table


def _draw_first(setting: Setting, axes: Any, chain: tuple[int, int], seed: int) -> None:
    rows, rng = setting.sample(seed)
    draws = _run_chain(rows, "6.1", setting.degree, chain, rng)
    limits, j = band(draws, 0, _LEVEL), np.arange(setting.degree + 1)
    axes[0].fill_between(limits.t, limits.low, limits.high, color="0.85", label="95% band")
    axes[0].plot(INNER, np.median(draws.values(INNER)[0], axis=0), "k", label="median, 6.1")
    axes[0].plot(INNER, setting.truth(INNER), **TRUTH_STYLE)
    w = j / setting.degree
    coefficients = draws.masses[0] @ np.maximum(np.outer(w, 1 - w), np.outer(1 - w, w))
    axes[1].boxplot(coefficients, positions=j, showfliers=False, medianprops={"color": "black"})
    axes[1].plot(j, setting.truth(w), ".", **TRUTH_STYLE)


def _draw_means(setting: Setting, axes: Any, chain: tuple[int, int], seed: int) -> list[str]:
    """Return a line on how far the chains can be trusted, after drawing their means."""
    rows, rng = setting.sample(seed)
    pseudo, local, default = (
        _run_chain(rows, algorithm, setting.degree, chain, rng)
        for algorithm in ("6.1", "6.2", "default")
    )
    mean = mean_pickands(local)
    for A, style in (
        (setting.truth, TRUTH_STYLE),
        (mean, {"color": "black", "label": "posterior, 6.2"}),
        (mean_pickands(pseudo), {"color": "tab:green", "linestyle": "--", "label": "pseudo, 6.1"}),
    ):
        axes[0].plot(INNER, A(INNER), **style)
        axes[1].plot(INNER, angular_cdf(A, INNER), **style)
    gap = np.abs(mean(INNER) - mean_pickands(default)(INNER)).max()
    sizes = (f"{worst(mixing(draws)).ess:.0f}" for draws in (pseudo, local))
    return [setting.label, *sizes, f"{gap:.4f}"]
