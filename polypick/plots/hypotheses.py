"""The picture that goes with a test."""

from typing import Any

from polypick.hypotheses.resampling import ResampledTest
from polypick.hypotheses.result import TestResult
from polypick.plots.dependence import plot_a_plot
from polypick.plots.figures import axes_or_new, drawing


@drawing()
def plot_test(result: TestResult, data: Any, *, ax: Any = None) -> Any:
    """Return the axes with the null distribution, or for extreme-value tests the data's A-plot."""
    ax = axes_or_new(ax)
    if isinstance(result, ResampledTest):
        ax.hist(result.null_distribution, bins="sqrt", color="0.7", label="resamples")
        ax.axvline(result.statistic, color="C3", label="data")
        ax.set(xlabel="statistic", ylabel="count")
        ax.legend(frameon=False)
    else:
        plot_a_plot(data, ax=ax)
    ax.set_title(f"{result.method}: p = {result.p_value:.3g}, n = {result.n:,}")
    return ax
