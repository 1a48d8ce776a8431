"""A nonparametric estimate beside the raw curve and the A-plot that it came from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.errors import InputError
from polypick.estimation.a_plot import ranked_a_plot
from polypick.estimation.methods import REGRESSION
from polypick.estimation.multivariate.pairs import PairwiseEstimate
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.result import Estimate, raw_curve_of, title_of
from polypick.plots.dependence import plot_pickands
from polypick.plots.figures import axes_or_new, drawing
from polypick.plots.multivariate import plot_pairwise, plot_ternary
from polypick.resampling.estimator import observations_of
from polypick.results import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTS = 2_000


@drawing()
def plot_estimate(
    result: Estimate | MultivariateEstimate | PairwiseEstimate, *, ax: Axes | None = None
) -> Axes:
    """Return the axes with the estimate, its bands, and the raw curve or the regression's dots.

    Three variables give `plot_ternary`, and more give `plot_pairwise`.

    Parameters
    ----------
    result : Estimate, MultivariateEstimate or PairwiseEstimate
        What `estimate` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> result = pp.estimate(pp.families.Logistic(0.5).copula.rvs(100, rng=0))
    >>> ax = pp.plot_estimate(result, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['estimate', 'raw estimate']
    """
    if isinstance(result, PairwiseEstimate):
        return plot_pairwise(result, ax=ax)
    if isinstance(result, MultivariateEstimate):
        return (plot_ternary if result.dim == 3 else plot_pairwise)(result, ax=ax)
    if not isinstance(result, Estimate):
        raise InputError(f"this plot needs the result of estimate, not {result!r:.40}")
    ax = axes_or_new(ax)
    t = np.linspace(0, 1, 401)
    raw = raw_curve_of(result)(t)
    if result.pickands is None:
        plot_pickands(raw_curve_of(result), ax=ax, label="raw estimate")
    else:
        plot_pickands(result.pickands, bands=result.bands, ax=ax, label="estimate")
    if result.method == REGRESSION:
        points = np.array(ranked_a_plot(observations_of(result).exponentials))
        ax.plot(*points[:, :: 1 + result.n // _MOST_DOTS], ".", color="0.35", label="A-plot")
    elif result.pickands is not None:
        ax.plot(t, raw, color="0.35", linewidth=1, label="raw estimate")
    ax.set_ylim(min(0.48, raw.min() - 0.02), max(1.02, raw.max() + 0.02))
    ax.legend(loc="lower left", frameon=False)
    first, second = map(visible, result.columns)
    # A column name is the user's text: a dollar sign in it must not start mathematics.
    title = f"{title_of(result)}\n{first} (t = 0) and {second} (t = 1), n = {result.n:,}"
    ax.set_title(title, parse_math=False, fontsize="medium")
    return ax
