"""A fitted distribution against its data: density contours, and QQ plots of the margins."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.arrays import Floats
from polypick.data.margins import GEVMargins, Ranks
from polypick.data.tables.columns import label
from polypick.data.tables.table import as_table
from polypick.data.trend import TrendMargins
from polypick.errors import InputError
from polypick.fitting.result import Fit
from polypick.models.gev import GEV
from polypick.models.gpd import Law, gevs_of, tails_of
from polypick.models.trend import covariates_of, detrended
from polypick.plots.figures import (
    axes_or_new,
    compress_tail,
    draw_data,
    drawing,
    name_axes,
    require_fit,
)
from polypick.resampling.estimator import Estimated, observations_of
from polypick.risks.parts import ModelSource, bivariate_parts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARES = (0.99, 0.9, 0.75, 0.5, 0.25)
_GUMBEL = GEV(0, 1, 0)
# Margins with a tail this heavy leave nothing to see in the data's units.
_HEAVY_SHAPE = 0.5
_MOST_LIMITS = 500


@drawing()
def plot_density(model: ModelSource, data: object = None, *, ax: Axes | None = None) -> Axes:
    """Return the axes with density contours that hold 25% to 99% of a model, over the data.

    With GEV margins the axes are in the data's units, unless there is a trend or a shape above 1/2.
    Otherwise they are on the Gumbel scale. The shares come from 20,000 seeded draws.

    Parameters
    ----------
    model : Pickands, JointModel, Fit, Estimate or Posterior
        A bivariate model that has a density, or a result that holds one.
    data : array_like, data frame or Table, optional
        Points to show, placed by their ranks if the model has no margins. A result has its own.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> pp.plot_density(pp.families.Logistic(0.5), ax=Figure().subplots()).get_xlabel()
    'x, Gumbel scale'
    """
    A, margins, names = bivariate_parts(model)
    if tails_of(margins):
        raise InputError(
            "a model with thresholds has no density below them; use plot_return_levels or plot_qq"
        )
    fitted = gevs_of(margins) or None
    covariates = covariates_of(fitted)
    in_units = (
        fitted is not None and not covariates and max(F.shape for F in fitted) <= _HEAVY_SHAPE
    )
    F, G = fitted if fitted and in_units else (_GUMBEL, _GUMBEL)

    def log_density(x: Floats, y: Floats) -> Floats:
        u, v = (np.clip(p, 1e-300, 1 - 1e-16) for p in (F.cdf(x), G.cdf(y)))
        return A.copula.logpdf(u, v) + F.logpdf(x) + G.logpdf(y)

    u, v = A.copula.rvs(20_000, rng=0).T
    heights = np.quantile(log_density(F.quantile(u), G.quantile(v)), 1 - np.array(_SHARES))
    gumbel = np.linspace(-2.3, 7.5, 200)
    x, y = np.meshgrid(*(margin.from_exponential(np.exp(-gumbel)) for margin in (F, G)))
    surface = np.maximum(log_density(x, y), heights[0] - 20)
    rows = observations_of(model).exponentials if isinstance(model, Estimated) else None
    if isinstance(model, Estimated) and fitted and not covariates:
        # A posterior's margins are not those that first put its data on the common scale.
        values = observations_of(model).table.values.T
        rows = np.column_stack([M.exponential(x) for M, x in zip(fitted, values, strict=True)])
    if data is not None:
        kind = (TrendMargins if covariates else GEVMargins)(fitted) if fitted else Ranks()
        rows = kind.exponentials(as_table(data, covariates=covariates or None).complete())

    ax = axes_or_new(ax)
    contours = ax.contour(x, y, surface, heights, colors="C0", linestyles="solid", linewidths=1.2)
    points = [np.concatenate([path.vertices for path in contours.get_paths()])]
    if rows is not None:
        points.append(np.c_[F.from_exponential(rows[:, 0]), G.from_exponential(rows[:, 1])])
        draw_data(ax, *points[1].T)
    low, high = np.concatenate(points).min(axis=0), np.concatenate(points).max(axis=0)
    xlim, ylim = np.c_[low - 0.05 * (high - low), high + 0.05 * (high - low)]
    ax.set(xlim=xlim, ylim=ylim)
    shares = {height: f"{share:.0%}" for height, share in zip(heights, _SHARES, strict=True)}
    ax.clabel(contours, fmt=shares, fontsize="small")
    name_axes(ax, *(name if in_units else f"{name}, Gumbel scale" for name in names))
    return ax


@drawing()
def plot_qq(result: Fit, column: int | str = 1, *, ax: Axes | None = None) -> Axes:
    """Return the axes with one column's observed values against the quantiles of its margin.

    The band holds each order statistic with probability 0.95 if the fitted margin is the true one.
    With a trend, each value is first moved to the covariates' means. With thresholds, only the
    exceedances are shown.

    Parameters
    ----------
    result : Fit
        A fit made with the margins "gev" or "gpd".
    column : str or int
        The variable: its name, 1 or 2.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> model = pp.JointModel(pp.families.Logistic(0.7), [pp.GEV(30, 5, 0.1)] * 2)
    >>> fit = pp.fit(model.rvs(50, rng=0), degree=2, margins="gev")
    >>> pp.plot_qq(fit, 2, ax=Figure().subplots()).get_xlabel()
    'quantile of the fitted GEV'
    """
    from scipy.special import betaincinv

    names = require_fit(result, "a QQ plot").columns
    if result.margins is None:
        raise InputError("a QQ plot needs fitted margins; fit with the margins 'gev'")
    if column not in (*names, 1, 2):
        choices = ", ".join(map(label, names))
        raise InputError(f"the column must be {choices}, 1 or 2, not {column!r:.40}")
    j = names.index(column) if isinstance(column, str) else int(column) - 1
    laws, steady = detrended(gevs_of(result.margins), observations_of(result).values)
    tails, values = tails_of(result.margins), steady[:, j]
    F: Law = tails[j] if tails else laws[j]
    lowest, share = (tails[j].threshold, tails[j].rate) if tails else (-np.inf, 1)
    observed = np.sort(values[values > lowest])
    n, ranks = len(observed), np.arange(1, len(observed) + 1)
    expected = F.quantile(1 - share + share * ranks / (n + 1))
    k = ranks[(np.minimum(ranks, n + 1 - ranks) < 50) | (ranks % (n // _MOST_LIMITS + 1) == 0)]
    low, high = (
        F.quantile(1 - share + share * betaincinv(k, n + 1 - k, p)) for p in (0.025, 0.975)
    )

    ax = axes_or_new(ax)
    ax.fill_between(expected[k - 1], low, high, color="C0", alpha=0.18, linewidth=0)
    ax.plot(expected[[0, -1]], expected[[0, -1]], color="C0")
    draw_data(ax, expected, observed)
    least, most = min(observed[0], expected[0]), max(observed[-1], expected[-1])
    if F.shape > _HEAVY_SHAPE:
        compress_tail(ax, "x", F.scale)
        compress_tail(ax, "y", F.scale)
        ax.set_ylim(least - F.scale / 2, most + (most - least))
    else:
        ax.set_ylim(least - 0.08 * (most - least), most + 0.15 * (most - least))
    name_axes(
        ax,
        f"quantile of the fitted {'GPD' if tails else 'GEV'}",
        names[j] + ", trend taken out" * bool(covariates_of(result.margins)),
    )
    return ax
