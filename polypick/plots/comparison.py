"""The best fits of a comparison, drawn together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from polypick.fitting.comparison import Comparison
from polypick.plots.dependence import draw_evidence, plot_pickands
from polypick.plots.figures import axes_or_new, drawing, short_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 5


@drawing()
def plot_comparison(result: Comparison, *, ax: Axes | None = None) -> Axes:
    """Return the axes with the Pickands functions of the five best fits, over the data's."""
    ax = axes_or_new(ax)
    for rank, (fit, *_) in enumerate(result.ranks[:_MOST_CURVES], 1):
        score = f"{result.criterion.upper()} {getattr(fit, result.criterion):.1f}"
        label = f"{short_name(fit.title)}, {score}"
        plot_pickands(fit.pickands, ax=ax, label=label, linewidth=2.5 if rank == 1 else 1.2)
    draw_evidence(ax, result.best)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False, fontsize=9)
    return ax
