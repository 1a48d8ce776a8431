"""The figure for choosing thresholds: what should settle once they are high enough."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from polypick.arrays import Floats
from polypick.data.gpd import describe, separate_covariance, tail_maximum
from polypick.data.holds import NO_HOLDS
from polypick.data.ranks import mid_ranks
from polypick.data.series.tails import tail_curves
from polypick.data.tables.columns import ColumnChoice, label
from polypick.data.tables.table import Table, as_table
from polypick.data.thresholds import LEAST_EXCEEDANCES
from polypick.errors import InputError
from polypick.fitting.result import Fit
from polypick.models.gpd import GPD, tails_of
from polypick.plots.figures import drawing, name_axes, new_figure, save_figure
from polypick.resampling.estimator import observations_of
from polypick.storage import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase

_STEPS, _Z = 40, 1.959964
_FEWEST, _MOST, _LEAST_ROWS = 2 * LEAST_EXCEEDANCES, 100_000, 60


@drawing()
def plot_thresholds(
    data: object, path: FilePath | None = None, *, columns: ColumnChoice = None
) -> Figure:
    """Return a figure for choosing thresholds, with 95% pointwise bands for independent rows.

    Above a good threshold a column's mean excess is a straight line, and its fitted shape is
    constant. So is χ(u), if the dependence has settled. Take the lowest at which all three hold.

    Parameters
    ----------
    data : array_like, data frame, Table or Fit
        Two columns of a raw series. For a fit with the margins "gpd", its thresholds are marked.
    path : str or path, optional
        A file to write the figure to.
    columns : sequence of str or int, optional
        The two variables, by name or by number from 1.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import polypick as pp
    >>> series = pp.sample(pp.families.Logistic(0.6), 500, margins="frechet", rng=0)
    >>> pp.plot_thresholds(series).axes[0].get_ylabel()
    'mean excess'
    """
    if isinstance(data, Fit) and not tails_of(data.margins):
        raise InputError("this fit has no thresholds; give the data, or fit with the margins 'gpd'")
    figure = new_figure(11, 6)
    draw_thresholds(data if isinstance(data, Fit) else as_table(data, columns), figure)
    if path is not None:
        save_figure(figure, path)
    return figure


def can_draw_thresholds(result: Fit) -> bool:
    """Return whether a fit has thresholds, and rows enough to judge them."""
    return bool(tails_of(result.margins)) and result.n >= _LEAST_ROWS


def draw_thresholds(source: Fit | Table, figure: FigureBase) -> None:
    """Fill a figure with the panels."""
    tails = tails_of(source.margins) if isinstance(source, Fit) else ()
    names = source.columns if isinstance(source, Fit) else source.names
    values = observations_of(source).values if isinstance(source, Fit) else source.values
    table = Table(names, values[~np.isnan(values).any(axis=1)])
    if len(table) < _LEAST_ROWS:
        raise InputError(
            f"too few rows to choose a threshold: {len(table)} are complete, and at least "
            f"{_LEAST_ROWS} are needed"
        )
    axes = figure.subplot_mosaic("ABE\nCDE")
    for j, (left, right) in enumerate((("A", "B"), ("C", "D"))):
        column = np.sort(values[~np.isnan(values[:, j]), j])
        _draw_column(axes[left], axes[right], column, table.names[j], tails[j] if tails else None)
    axes["A"].set_title("Straight above a good threshold", fontsize="medium")
    axes["B"].set_title("Constant above a good threshold", fontsize="medium")
    _draw_dependence(axes["E"], table, tails)


def _shares(n: int, tails: tuple[GPD, ...]) -> Floats:
    """Return shares of exceedances, from a half or from well below the thresholds."""
    most = max([min(0.5, _MOST / n), *(min(1.5 * F.rate, 1) for F in tails)])
    return np.geomspace(most, min([_FEWEST / n, *(F.rate for F in tails)]), _STEPS)


def _draw_column(means: Axes, shapes: Axes, column: Floats, name: str, chosen: GPD | None) -> None:
    n = len(column)
    places = (n - 1 - n * _shares(n, (chosen,) if chosen else ())).astype(int)
    levels = np.unique([*column[places.clip(0)], *([chosen.threshold] if chosen else [])])
    levels = levels[n - np.searchsorted(column, levels, "right") >= LEAST_EXCEEDANCES]
    if not len(levels):
        raise InputError(f"column {label(name)} has too few distinct high values for a threshold")
    found = np.full((4, len(levels)), np.nan)
    for level, out in zip(levels, found.T, strict=True):
        above = column[column > level]
        out[:2] = above.mean() - level, above.std(ddof=1) / len(above) ** 0.5
        with suppress(InputError):
            likelihood, point = tail_maximum(above[:, None], [level], NO_HOLDS)
            covariance = separate_covariance(likelihood, point)
            (fit,) = describe(above[:, None], likelihood, point, covariance)
            out[2:] = fit.distribution.shape, (fit.standard_errors or {}).get("shape") or np.nan
    for ax, (middle, error), what in zip(
        (means, shapes), found.reshape(2, 2, -1), ("mean excess", "shape"), strict=True
    ):
        ax.fill_between(levels, middle - _Z * error, middle + _Z * error, alpha=0.25, linewidth=0)
        ax.plot(levels, middle, ".-", markersize=4)
        name_axes(ax, f"threshold of {name}", what)
        ax.locator_params("x", nbins=5)
        if chosen:
            ax.axvline(chosen.threshold, color="C3", linestyle="--")


def _draw_dependence(ax: Axes, table: Table, tails: tuple[GPD, ...]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    shares = _shares(len(table), tails).clip(max=0.99)
    chi = tail_curves(mid_ranks(table) / (len(table) + 1), 0.95, 1 - shares)[0]
    ax.fill_between(shares, chi.low, chi.high, alpha=0.25, linewidth=0, label="95% pointwise")
    ax.plot(shares, chi.estimate)
    for k, F in enumerate(tails):
        ax.axvline(F.rate, color="C3", linestyle="--", label="_" * k + "fitted threshold")
    ax.set(xscale="log", xlim=shares[[0, -1]], ylim=(-0.2, 1.02))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3) if shares[-1] < 1e-3 else (1, 2, 5)))
    ax.xaxis.set_major_formatter(lambda share, _: f"{1 - share:.6g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.tick_params("x", labelrotation=45)
    ax.set(xlabel="quantile $u$ of both", ylabel=r"tail dependence $\chi(u)$")
    ax.set_title("Constant above good thresholds", fontsize="medium")
    ax.legend(loc="lower left", fontsize="small")
