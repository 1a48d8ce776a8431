"""The picture that goes with a test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from polypick.hypotheses.result import EXTREME_VALUE, TestResult
from polypick.plots.dependence import plot_a_plot
from polypick.plots.figures import axes_or_new, drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@drawing()
def plot_test(result: TestResult, data: object, *, ax: Axes | None = None) -> Axes:
    """Return the axes with the null distribution, or for extreme-value tests the data's A-plot.

    Parameters
    ----------
    result : TestResult
        What `test` returned.
    data : array_like, data frame or Table
        The two columns that were tested.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> draws = pp.families.Logistic(0.5).copula.rvs(100, rng=0)
    >>> result = pp.test(draws, "independence", resamples=19)
    >>> pp.plot_test(result, draws, ax=Figure().subplots()).get_title()
    'independence: p = 0.05, n = 100'
    """
    ax = axes_or_new(ax)
    if result.hypothesis != EXTREME_VALUE:
        ax.hist(result.null_distribution, bins="sqrt", color="0.7", label="resamples")
        ax.axvline(result.statistic, color="C3", label="data")
        ax.set(xlabel="statistic", ylabel="count")
        ax.legend(frameon=False)
    else:
        plot_a_plot(data, ax=ax)
    ax.set_title(f"{result.method}: p = {result.p_value:.3g}, n = {result.n:,}")
    return ax
