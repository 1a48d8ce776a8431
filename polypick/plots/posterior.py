"""A posterior's credible bands, the probabilities of its degrees, and the traces of its chains."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from polypick.bayesian.posterior import Posterior
from polypick.errors import InputError
from polypick.plots.dependence import draw_evidence, plot_pickands
from polypick.plots.figures import axes_or_new, drawing, new_figure, save_figure
from polypick.results import visible
from polypick.storage import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 2000


@drawing()
def plot_posterior(result: Posterior, of: str = "A", *, ax: Axes | None = None) -> Axes:
    """Return the axes with a posterior's mean curve and pointwise credible band, or its degrees.

    Parameters
    ----------
    result : Posterior
        What ``bayes`` returned.
    of : {"A", "h", "degree"}
        The Pickands function, the spectral density h = A″, or the probability of each degree.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> posterior = pp.bayes(data, degree=3, algorithm="6.3", chains=2, draws=100)
    >>> pp.plot_posterior(posterior, "h", ax=Figure().subplots()).get_ylabel()
    '$h(t)$'
    """
    _require(result, of, ("A", "h", "degree"))
    ax = axes_or_new(ax)
    if of == "degree":
        ax.bar(list(result.degree_probabilities), list(result.degree_probabilities.values()))
        ax.locator_params(axis="x", integer=True, min_n_ticks=1)
        ax.set(xlabel="degree of $A$", ylabel="posterior probability")
        return ax
    band = result.bands[of]
    if of == "A":
        plot_pickands(result.pickands, ax=ax, label="posterior mean")
    else:
        ax.plot(band.t, band.mean, linewidth=2, label="posterior mean")
        ax.set(xlim=(0, 1), ylim=(0, 1.2 * band.high.max()), xlabel="$t$", ylabel="$h(t)$")
    colour, label = ax.lines[-1].get_color(), f"{100 * result.level:g}% pointwise"
    ax.fill_between(band.t, band.low, band.high, color=colour, alpha=0.3, lw=0, label=label)
    if of == "A":
        ax.legend(loc="lower left", frameon=False, fontsize="small")
        return ax
    for end, side in enumerate(("left", "right")):
        text = f"atom at {end}: {result.atoms[end].mean:.3f}"
        ax.text(0.03 + 0.94 * end, 0.97, text, transform=ax.transAxes, ha=side, va="top")
    return ax


@drawing()
def plot_trace(result: Posterior, of: str = "A_0.5", *, ax: Axes | None = None) -> Axes:
    """Return the axes with one quantity's draws, a line for each chain, thinned if they are many.

    Parameters
    ----------
    result : Posterior
        What ``bayes`` returned.
    of : str
        A key of ``result.traces``, such as "loglik" or "atom_at_0".
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> posterior = pp.bayes(data, degree=3, algorithm="6.3", chains=2, draws=100)
    >>> len(pp.plot_trace(posterior, "loglik", ax=Figure().subplots()).lines)
    2
    """
    _require(result, of, tuple(getattr(result, "traces", ())))
    ax, chains = axes_or_new(ax), result.traces[of]
    kept = np.arange(0, result.draws, -(-result.draws // _MOST_POINTS))
    ax.plot(kept + 1, chains[:, kept].T, linewidth=0.5, alpha=0.6)
    ax.set(xlabel="draw", ylabel=of)
    ax.margins(x=0)
    if mixing := result.diagnostics.get(of):
        ax.set_title(f"ESS {mixing.ess:,.0f}, R-hat {mixing.r_hat:.3f}", fontsize="medium")
    return ax


@drawing()
def save_overview(result: Posterior, path: FilePath) -> None:
    """Write one figure with A, h and the degree above, and the main traces below."""
    last = "degree" if "degree" in result.diagnostics else "atom_at_0"
    shown = ["A_0.5", "loglik", last, *(n for n in result.traces if n.endswith(("_x", "_y")))]
    heights = [2, *[1] * (len(shown) // 3)]
    figure = new_figure(13, 2.2 * sum(heights))
    axes = figure.subplots(len(heights), 3, height_ratios=heights)
    for ax, of in zip(axes[0], ("A", "h", "degree"), strict=True):
        plot_posterior(result, of, ax=ax)
    draw_evidence(axes[0, 0], result)
    for ax, of in zip(axes[1:].flat, shown, strict=True):
        plot_trace(result, of, ax=ax)
    first, second = map(visible, result.columns)
    figure.suptitle(
        f"{first} (t = 0) and {second} (t = 1): n = {result.n:,}"
        + ", interrupted" * result.interrupted,
        parse_math=False,
    )
    save_figure(figure, path)


def _require(result: object, of: str, choices: tuple[str, ...]) -> None:
    if not isinstance(result, Posterior):
        raise InputError(f"this plot needs the result of bayes, not {result!r:.40}")
    if not isinstance(of, str) or of not in choices:
        raise InputError(f"this plot shows one of {', '.join(choices)}, not {of!r:.40}")
