"""The figure of `diagnose`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.data.series.cautions import shown_p
from polypick.data.series.diagnosis import Diagnosis
from polypick.data.series.tails import TailCurve
from polypick.errors import InputError
from polypick.plots.figures import draw_data, drawing, name_axes, new_figure, save_figure
from polypick.storage import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 20_000
_STRETCHES = 8


@drawing()
def plot_diagnosis(result: Diagnosis, path: FilePath | None = None) -> Figure:
    """Draw each column against time, with its tests, and χ(u) and χ̄(u) with their bands.

    Parameters
    ----------
    result : Diagnosis
        What ``diagnose`` returned.
    path : str or path, optional
        A file to write the figure to.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.diagnose(pp.families.Logistic(0.5).copula.rvs(200, rng=0))
    >>> len(pp.plot_diagnosis(found).axes)
    4
    """
    if not isinstance(result, Diagnosis):
        raise InputError(f"this plot needs the result of diagnose, not {result!r:.40}")
    figure = new_figure(11, 7)
    (first, chi), (second, chi_bar) = figure.subplots(2, 2, width_ratios=(3, 2))
    second.sharex(first)
    for j, ax in enumerate((first, second)):
        _draw_series(ax, result, j)
    _draw_tail(chi, result.chi, r"$\chi(u)$", result.level)
    chi.set_title("Constant under an extreme-value copula", fontsize="medium")
    _draw_tail(chi_bar, result.chi_bar, r"$\bar\chi(u)$", result.level)
    chi_bar.set_title("Tends to 1 if the extremes stay dependent", fontsize="medium")
    if path is not None:
        save_figure(figure, path)
    return figure


def _draw_series(ax: Axes, result: Diagnosis, j: int) -> None:
    dates, values = result.table.dates, result.table.values[:, j]
    times = np.arange(1.0, len(values) + 1) if dates is None else dates
    times, values = times[values == values], values[values == values]
    shown = np.arange(len(values))
    if len(values) > _MOST_DOTS:  # thinning must not hide the extremes
        stretches = np.array_split(shown, _MOST_DOTS // 4)
        shown = np.concatenate(
            [x[[0, len(x) // 2, values[x].argmin(), values[x].argmax()]] for x in stretches]
        )
    draw_data(ax, times[shown], values[shown])
    parts = np.array_split(np.arange(len(values)), min(max(len(values) // 10, 2), _STRETCHES))
    middles, medians = [times[x[len(x) // 2]] for x in parts], [np.median(values[x]) for x in parts]
    ax.plot(middles, medians, "o-", color="C3", markersize=4, label="median of each stretch")
    ax.legend(loc="upper left", fontsize="small")
    name_axes(ax, "row" if dates is None else "date", result.table.names[j])
    title = "Sorted by size, so the order is not tested"
    if result.tests:
        x = result.tests[j]
        title = (
            f"Trend {x.trend:.2f} ({shown_p(x.trend_p)}); "
            f"serial dependence {x.serial:.2f} ({shown_p(x.serial_p)})"
        )
    ax.set_title(title, fontsize="medium")


def _draw_tail(ax: Axes, curve: TailCurve, name: str, level: float) -> None:
    band = f"{100 * level:g}% pointwise band"
    ax.fill_between(curve.quantiles, curve.low, curve.high, alpha=0.25, linewidth=0, label=band)
    ax.plot(curve.quantiles, curve.estimate)
    ax.axhline(0, color="0.5", linestyle=":", label="independence")
    ax.set(xlim=(0, 1), ylim=(-1, 1.03), xlabel="quantile $u$", ylabel=name)
    ax.legend(loc="lower right", fontsize="small")
