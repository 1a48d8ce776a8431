"""A for three variables, and the extremal coefficients of pairs among any number."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from polypick.algebra.simplex import multi_indices
from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.estimation.multivariate.pairs import PairwiseEstimate
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.result import Estimate, final_curve_of, raw_curve_of, title_of
from polypick.models.multivariate.base import MultivariatePickands
from polypick.plots.figures import axes_or_new, drawing
from polypick.results import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])
_STEPS = 90
_MOST_LABELLED, _MOST_WRITTEN = 30, 10


@drawing()
def plot_ternary(A: MultivariateEstimate | MultivariatePickands, *, ax: Axes | None = None) -> Axes:
    """Return the axes with the contours of A, for a model or an estimate of three variables.

    Each corner is the point where one variable has all the weight. The raw estimate behind a
    projection is dashed.

    Parameters
    ----------
    A : MultivariatePickands or MultivariateEstimate
        A model or an estimate of three variables.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> A = pp.multivariate.Logistic(0.5, dim=3).named(["x", "y", "z"])
    >>> [corner.get_text() for corner in pp.plot_ternary(A, ax=Figure().subplots()).texts]
    ['x', 'y', 'z']
    """
    if not isinstance(A, MultivariateEstimate | MultivariatePickands) or A.dim != 3:
        raise InputError(f"a ternary plot needs three variables, and cannot draw {A!r:.60}")
    w = np.array(multi_indices(3, _STEPS)) / _STEPS
    x, y = (w @ _CORNERS).T
    values = final_curve_of(A)(w) if isinstance(A, MultivariateEstimate) else A(w)
    # Without the rounding, the noise about a flat A = 1 would be drawn as contours.
    values = values.round(9)
    ax = axes_or_new(ax)
    lowest, highest = np.floor(20 * min(values.min(), 0.95)), np.ceil(20 * max(values.max(), 1))
    levels = np.linspace(lowest, highest, int(min(highest - lowest, 40)) + 1) / 20
    filled = ax.tricontourf(x, y, values, levels, cmap="YlGnBu_r", alpha=0.85)
    ax.figure.colorbar(filled, ax=ax, label="$A(w)$", shrink=0.8)
    ax.tricontour(x, y, values, levels[:-1], colors="0.15", linewidths=0.9)
    if isinstance(A, MultivariateEstimate):
        if A.projection != "none":
            ax.tricontour(
                x,
                y,
                raw_curve_of(A)(w),
                levels[:-1],
                colors="crimson",
                linewidths=0.7,
                linestyles="--",
            )
            ax.plot([], [], "--", color="crimson", linewidth=0.7, label="raw estimate")
            ax.legend(loc="upper left", frameon=False, fontsize="small")
        _set_title(ax, A)
    ax.fill(*_CORNERS.T, fill=False, edgecolor="0.15")
    for name, (left, up) in zip(A.columns or ("w1", "w2", "w3"), _CORNERS, strict=True):
        height = up + 0.035 if up else -0.04
        ax.text(left, height, visible(name), ha="center", va="center", parse_math=False)
    ax.set(xlim=(-0.1, 1.1), ylim=(-0.08, 0.94), aspect="equal")
    ax.set_axis_off()
    return ax


@drawing()
def plot_pairwise(
    coefficients: Estimate
    | MultivariateEstimate
    | PairwiseEstimate
    | MultivariatePickands
    | ArrayLike,
    distances: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Return the axes with the pairs' extremal coefficients against their distances.

    An estimate brings its bootstrap intervals. Without distances, the matrix itself is drawn.

    Parameters
    ----------
    coefficients : result of estimate, MultivariatePickands or array_like
        An estimate, a model of several variables, or a square matrix of extremal coefficients.
    distances : array_like, optional
        A square matrix, with a row for each variable.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    **style
        Passed to Matplotlib's ``scatter``.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> A, apart = pp.multivariate.Logistic(0.5, dim=3), [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
    >>> pp.plot_pairwise(A, apart, ax=Figure().subplots()).get_xlabel()
    'distance'
    """
    source = coefficients
    if isinstance(source, MultivariatePickands):
        coefficients = source.pairwise_coefficients()
    if isinstance(source, PairwiseEstimate):
        matrix = np.array(source.pairwise)
    else:
        matrix = _square(getattr(source, "pairwise", coefficients), "the coefficients")
    apart = None if distances is None else _square(distances, "the distances", len(matrix))
    ax = axes_or_new(ax)
    if apart is None:
        _draw_matrix(ax, matrix, getattr(source, "columns", None))
    else:
        upper = np.triu_indices(len(matrix), 1)
        if isinstance(source, MultivariateEstimate | PairwiseEstimate) and (bands := source.bands):
            low, high = (np.array(end)[upper] for end in (bands.pairwise_low, bands.pairwise_high))
            ax.vlines(apart[upper], low, high, color="0.7", linewidth=1, zorder=1)
        size = float(np.clip(1500 / len(upper[0]), 5, 25))
        style = {"s": size, "linewidths": 0, **style}
        ax.scatter(apart[upper], matrix[upper], **style)
        for bound in (1, 2):
            ax.axhline(bound, color="0.5", linewidth=0.8, linestyle=":")
        ax.set(xlabel="distance", ylabel="extremal coefficient of the pair")
        ax.set_xlim(left=0, auto=None)
    counts = np.array(getattr(source, "pairwise_n", [[0]]))
    if isinstance(source, PairwiseEstimate) or counts.max() > getattr(source, "n", 0):
        rows = counts[np.triu(~np.isnan(matrix), 1)]
        title = f"Raw estimates, each from its pair's rows\nn = {rows.min():,} to {rows.max():,}"
        ax.set_title(title, fontsize="medium")
    elif isinstance(source, Estimate | MultivariateEstimate):
        _set_title(ax, source)
    return ax


def _square(values: object, what: str, size: int | None = None) -> Floats:
    try:
        matrix = np.array(values, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        matrix = np.empty((0, 0))
    if matrix.shape != (max(size or len(matrix), 2),) * 2 or not np.isfinite(matrix).all():
        raise InputError(
            f"{what} must be a square matrix of numbers, with a row for each of "
            f"{size or 'two or more'} variables"
        )
    return matrix


def _draw_matrix(ax: Axes, matrix: Floats, names: tuple[str, ...] | None) -> None:
    dim = len(matrix)
    image = ax.imshow(matrix, cmap="YlGnBu_r", vmin=1, vmax=max(2, np.nanmax(matrix)))
    ax.figure.colorbar(image, ax=ax, label="extremal coefficient of the pair")
    if dim <= _MOST_LABELLED:
        labels = [*map(visible, names or ())] or [str(j + 1) for j in range(dim)]
        ax.set_xticks(range(dim), labels, rotation=90, parse_math=False)
        ax.set_yticks(range(dim), labels, parse_math=False)
    if dim <= _MOST_WRITTEN:
        for (i, j), value in np.ndenumerate(matrix):
            colour = "white" if value < 1.45 else "black"
            text = "none" if np.isnan(value) else f"{value:.2f}"
            ax.text(j, i, text, ha="center", va="center", color=colour, size="small")


def _set_title(ax: Axes, result: Estimate | MultivariateEstimate) -> None:
    doubt = {True: "", False: "; not a Pickands function", None: "; not proved valid"}
    ax.set_title(f"{title_of(result)}\nn = {result.n:,}{doubt[result.valid]}", fontsize="medium")
