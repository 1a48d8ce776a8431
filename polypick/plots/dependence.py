"""A in its triangle, and the spectral measure."""

from typing import Any

import numpy as np

from polypick.inference.bootstrap import Bands
from polypick.inference.fitting import Fit
from polypick.models.pickands import Pickands
from polypick.plots.figures import axes_or_new, new_figure, save_figure
from polypick.storage import FilePath

_GRID = np.linspace(0, 1, 801)


def plot_pickands(A: Pickands, *, bands: Bands | None = None, ax: Any = None, **style: Any) -> Any:
    """Return the axes with A, and any bands, inside the triangle of all Pickands functions."""
    ax = axes_or_new(ax)
    if not any(patch.get_gid() == "triangle" for patch in ax.patches):
        ax.fill([0, 0.5, 1], [1, 0.5, 1], facecolor="0.96", edgecolor="0.6", gid="triangle")
    (line,) = ax.plot(_GRID, A(_GRID), **({"linewidth": 2} | style))
    if bands is not None:
        for name, band, alpha in (
            ("simultaneous", bands.simultaneous, 0.14),
            ("pointwise", bands.pointwise, 0.3),
        ):
            label = f"{100 * bands.level:g}% {name}"
            ax.fill_between(
                bands.t, *band, color=line.get_color(), alpha=alpha, linewidth=0, label=label
            )
        ax.legend(loc="lower left", frameon=False)
    ax.set(xlim=(0, 1), ylim=(0.48, 1.02), xlabel="$t$", ylabel="$A(t)$")
    return ax


def plot_spectral(A: Pickands, *, ax: Any = None, **style: Any) -> Any:
    """Return the axes with the spectral density h = A″ drawn, and the atoms at 0 and 1 named."""
    ax = axes_or_new(ax)
    h = A.derivative(_GRID, 2)
    (line,) = ax.plot(_GRID, h, **({"linewidth": 2} | style))
    ax.fill_between(_GRID, h, color=line.get_color(), alpha=0.12, linewidth=0)
    for end, mass in ((0, 1 + A.derivative(0.0)), (1, 1 - A.derivative(1.0))):
        ax.text(
            0.02 + 0.96 * end,
            0.97,
            f"atom at {end}: {mass:.3f}",
            transform=ax.transAxes,
            ha="right" if end else "left",
            va="top",
            color=line.get_color(),
        )
    top = max(1.15 * h[np.isfinite(h)].max(), 1)
    ax.set(xlim=(0, 1), ylim=(0, top), xlabel="$t$", ylabel="$h(t) = A''(t)$")
    return ax


def plot_fit(result: Fit, path: FilePath | None = None) -> Any:
    """Return a figure of a fit's A and h side by side, and write it if a path is given."""
    figure = new_figure(10, 4.2)
    left, right = figure.subplots(1, 2)
    bands = getattr(result, "bands", None)
    plot_pickands(result.pickands, bands=bands, ax=left).set_title("Pickands function")
    plot_spectral(result.pickands, ax=right).set_title("Spectral density")
    first, second = result.columns
    # A column name is the user's text: a dollar sign in it must not start mathematics.
    figure.suptitle(
        f"{first} (t = 0) and {second} (t = 1): {result.model}, degree {result.degree}, "
        f"n = {result.n:,}, log-likelihood {result.loglik:.2f}",
        parse_math=False,
    )
    if path is not None:
        save_figure(figure, path)
    return figure
