"""A in its triangle, the A-plot, and the spectral measure."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import Observations, as_observations
from polypick.errors import InputError
from polypick.estimation.a_plot import a_plot_at_thresholds, ranked_a_plot
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.result import Fit
from polypick.models import hooks
from polypick.models.gpd import tails_of
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS
from polypick.plots.figures import (
    axes_or_new,
    draw_data,
    drawing,
    new_figure,
    require_fit,
    save_figure,
    short_name,
)
from polypick.plots.profiles import draw_profiles, rows_of
from polypick.plots.thresholds import can_draw_thresholds, draw_thresholds
from polypick.resampling.bands import Bands
from polypick.resampling.estimator import Estimated, observations_of
from polypick.results import visible
from polypick.risks.parts import ModelSource, bivariate_parts
from polypick.storage import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

Drawable = ModelSource | Callable[[Floats], Floats]
_GRID = np.linspace(0, 1, 801)
_NAMES = {"cfg": "CFG", "cfg-opt": "optimal CFG", "madogram": "madogram"}
_LEAST_ATOM, _MOST_NAMED = 5e-4, 3
_MOST_DOTS, _HIGHEST = 2_000, 2


@drawing()
def plot_pickands(
    A: Drawable,
    *,
    bands: Bands | None = None,
    rivals: Iterable[str] | Mapping[str, Drawable] = (),
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Return the axes with the A of a model or a fit inside the triangle of Pickands functions.

    Parameters
    ----------
    A : Pickands, Fit or callable
        A model, a result that holds one, or a function of an array of t.
    bands : Bands, optional
        Bootstrap bands to shade. A fit brings its own.
    rivals : dict or sequence of str
        Other models or fits, by label. For a fit, an estimate or a posterior, it may instead name
        estimators, such as "cfg", whose raw estimates from the same data are drawn.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.
    **style
        Passed to ``Axes.plot`` for the curve, such as ``color`` or ``label``.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> rivals = {"Galambos": pp.families.Galambos(1)}
    >>> ax = pp.plot_pickands(pp.families.Logistic(0.5), rivals=rivals, ax=Figure().subplots())
    >>> len(ax.lines)
    2
    """
    if bands is None and isinstance(found := getattr(A, "bands", None), Bands):
        bands = found
    values, curves = _on_grid(A), _rival_curves(A, rivals)
    ax = axes_or_new(ax)
    _triangle(ax)
    own: dict[str, Any] = {"linewidth": 2, "zorder": 3} | (
        {"label": short_name(A.model)} if isinstance(A, Fit) else {}
    )
    (line,) = ax.plot(_GRID, values, **(own | style))
    if bands is not None:
        for name, band, alpha in (
            ("simultaneous", bands.simultaneous, 0.14),
            ("pointwise", bands.pointwise, 0.3),
        ):
            label = f"{100 * bands.level:g}% {name}"
            ax.fill_between(
                bands.t, *band, color=line.get_color(), alpha=alpha, linewidth=0, label=label
            )
    for (label, rival), dashes in zip(curves.items(), cycle(("--", "-.", ":"))):
        ax.plot(_GRID, rival, dashes, linewidth=1.2, label=label)
    if bands is not None or curves:
        _legend(ax)
    _frame(ax, *curves.values())
    return ax


def draw_evidence(ax: Axes, result: Estimated) -> None:
    """Draw what a result's data say of A with no model: the raw CFG estimate and the A-plot."""
    rows = (sample := observations_of(result)).exponentials
    if tails := tails_of(sample.margins.distributions):
        raw = a_plot_at_thresholds(sample.table, [F.rate for F in tails], _GRID)
        ax.plot(_GRID, raw, "--", color="k", linewidth=1.2, label="empirical, at the thresholds")
        _frame(ax, raw)
        _legend(ax)
        return
    raw, (t, z) = raw_estimate(rows, _GRID, "cfg"), ranked_a_plot(rows)
    ax.plot(_GRID, raw, "--", color="k", linewidth=1.2, zorder=4, label="CFG estimate")
    step = 1 + len(t) // _MOST_DOTS
    draw_data(ax, t[::step], z[::step], "0.55").set_label("A-plot")
    # The rows that are least in both columns give a few wild points in any sample.
    _frame(ax, raw, np.quantile(z, [0.02, 0.98]))
    _legend(ax)


@drawing()
def plot_a_plot(data: object, *, ax: Axes | None = None) -> Axes:
    """Return the axes with the A-plot of two columns, or of a fit's data beside its A.

    Under an extreme-value copula the points gather around the graph of A.

    Parameters
    ----------
    data : array_like, data frame, Table, Fit, Estimate or Posterior
        The maxima, of which only the ranks are used.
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
    >>> pp.plot_a_plot(data, ax=Figure().subplots()).get_xlabel()
    '$t$'
    """
    if isinstance(data, Estimated):
        A, observations = bivariate_parts(data).pickands, observations_of(data)
    else:
        A, observations = None, as_observations(data)
    t, z = ranked_a_plot(_uncensored(observations))
    ax = axes_or_new(ax)
    _triangle(ax)
    if A is not None:
        plot_pickands(A, ax=ax)
    draw_data(ax, t, z)
    limits = min(z.min(), 0.5) - 0.02, max(z.max(), 1) + 0.02
    ax.set(xlim=(0, 1), ylim=limits, xlabel="$t$", ylabel=r"$\log C_n(u, v)\,/\,\log uv$")
    return ax


@drawing()
def plot_spectral(A: ModelSource, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Return the axes with the spectral density h = A″, and the atoms as stems on their own scale.

    The measure has mass 2. A density that is unbounded at an end runs off the top.

    Parameters
    ----------
    A : Pickands, JointModel, Fit, Estimate or Posterior
        A bivariate model, or a result that holds one.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.
    **style
        Passed to ``Axes.plot`` for the curve, such as ``color`` or ``label``.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> ax = pp.plot_spectral(pp.PolynomialPickands("1 - t(1-t)/2"), ax=Figure().subplots())
    >>> ax.texts[0].get_text()
    'atom at 0: 0.500'
    """
    model, ax = bivariate_parts(A).pickands, axes_or_new(ax)
    t = np.r_[1e-6, _GRID[1:-1], 1 - 1e-6]
    h = model.derivative(t, 2)
    style.setdefault("linewidth", 2)
    (line,) = ax.plot(t, h, **style)
    colour = line.get_color()
    ax.fill_between(t, h, color=colour, alpha=0.12, linewidth=0)
    # A peak next to an end counts for the scale, and a pole does not.
    peaks = np.r_[False, (h[1:-1] >= h[:-2]) & (h[1:-1] >= h[2:]), False]
    body = h[np.abs(t - 0.5) < 0.48].max()
    top = max(1.2 * max(min(h.max(), 1.5 * body), h[peaks].max(initial=0)), 1)
    ax.set(xlim=(-0.02, 1.02), ylim=(0, top), xlabel="$t$", ylabel="$h(t) = A''(t)$")

    places, masses = _atoms(model)
    for end, mass in ((0, masses[0]), (1, masses[-1])):
        ax.text(
            0.04 + 0.92 * end,
            0.97,
            f"atom at {end}: {mass:.3f}",
            transform=ax.transAxes,
            ha="right" if end else "left",
            va="top",
            color=colour,
        )
    if (seen := masses >= _LEAST_ATOM).any():
        scale = top / (1.25 * max(masses.max(), 1))
        ax.vlines(places[seen], 0, scale * masses[seen], color=colour, linestyle=":", gid="atoms")
        ax.scatter(places[seen], scale * masses[seen], color=colour, zorder=3)
        functions = (lambda y: y / scale, lambda mass: mass * scale)
        side = ax.secondary_yaxis("right", functions=functions)
        side.set_ylabel("mass of an atom")
        for place, mass in zip(places[1:-1], masses[1:-1], strict=True):
            if mass >= _LEAST_ATOM and len(model.kinks) <= _MOST_NAMED:
                ax.text(place, scale * mass + 0.025 * top, f"{mass:.3f}", ha="center", color=colour)
    return ax


@drawing()
def plot_fit(result: Fit, path: FilePath | None = None) -> Figure:
    """Return a figure of a fit's A and h side by side, and below them any profiles.

    Beside A are the raw CFG estimate and the A-plot, which assume no model. A fit with
    thresholds has an estimate at those instead, and the panels of ``plot_thresholds``.

    Parameters
    ----------
    result : Fit
        What ``fit`` returned.
    path : str or path, optional
        A file to write, in the format of its ending, such as ``.png`` or ``.pdf``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import polypick as pp
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> [ax.get_title() for ax in pp.plot_fit(pp.fit(data, degree=3)).axes]
    ['Pickands function', 'Spectral measure']
    """
    require_fit(result, "plot_fit")
    below: list[tuple[int, Callable[[SubFigure], None]]] = []
    if result.profiles:
        below.append((3 * rows_of(result.profiles), partial(draw_profiles, result.profiles)))
    if can_draw_thresholds(result):
        below.append((5, partial(draw_thresholds, result)))
    heights = [4, *(height for height, _ in below)]
    figure = new_figure(10, 0.2 + sum(heights))
    if below:
        top, *rest = np.ravel(figure.subfigures(len(heights), squeeze=False, height_ratios=heights))
        left, right = top.subplots(1, 2)
        for (_, draw), part in zip(below, rest, strict=True):
            draw(part)
    else:
        left, right = figure.subplots(1, 2)
    plot_pickands(result, ax=left).set_title("Pickands function")
    draw_evidence(left, result)
    plot_spectral(result, ax=right).set_title("Spectral measure")
    first, second = map(visible, result.columns)
    degree = "" if result.degree is None else f", degree {result.degree}"
    # A column name is the user's text: a dollar sign in it must not start mathematics.
    figure.suptitle(
        f"{first} (t = 0) and {second} (t = 1): {short_name(result.model)}{degree}, "
        f"n = {result.n:,}, log-likelihood {result.loglik:.2f}",
        parse_math=False,
    )
    if path is not None:
        save_figure(figure, path)
    return figure


def _uncensored(sample: Observations) -> Floats:
    if sample.margins.is_censored:
        raise InputError(
            "the A-plot and the raw estimates describe all the rows, and a threshold fit only the "
            "highest; plot_fit draws an estimate at the thresholds"
        )
    return sample.exponentials


def _on_grid(A: Drawable) -> Floats:
    return np.asarray((A if callable(A) else bivariate_parts(A).pickands)(_GRID))


def _triangle(ax: Axes) -> None:
    if not any(patch.get_gid() == "triangle" for patch in ax.patches):
        ax.fill([0, 0.5, 1], [1, 0.5, 1], facecolor="0.96", edgecolor="0.6", gid="triangle")


def _legend(ax: Axes) -> None:
    for text in ax.legend(loc="lower left", frameon=False, fontsize="small").get_texts():
        text.set_parse_math(False)


def _frame(ax: Axes, *estimates: Floats) -> None:
    """Show the triangle, and estimates that leave it, since they tell of a bad fit."""
    values = np.clip(np.concatenate([[0.5, 1], *estimates]), 0, _HIGHEST)
    limits = np.nanmin(values) - 0.02, np.nanmax(values) + 0.02
    ax.set(xlim=(0, 1), ylim=limits, xlabel="$t$", ylabel="$A(t)$")


def _rival_curves(A: Drawable, rivals: Iterable[str] | Mapping[str, Drawable]) -> dict[str, Floats]:
    if isinstance(rivals, Mapping):
        return {label: _on_grid(rival) for label, rival in rivals.items()}
    curves = {}
    for name in [rivals] if isinstance(rivals, str) else rivals:
        source = A if isinstance(A, Estimated) else require_fit(A, "an estimator among the rivals")
        rows = _uncensored(observations_of(source))
        values = raw_estimate(rows, _GRID, name)
        curves[_NAMES.get(name, name.title())] = values
    return curves


def _atoms(A: Pickands) -> tuple[Floats, Floats]:
    """Return 0, the kinks and 1, and the jump of A′ at each."""
    t = FLOATS.array(A.kinks)
    with np.errstate(all="ignore"):
        left = (A(t) - np.exp(hooks.log_a(A, t, 1 - t))) / t if t.size else t
    jumps = A.derivative(t) - left if t.size else t
    masses = np.r_[1 + A.derivative(0.0), jumps, 1 - A.derivative(1.0)]
    return np.r_[0, t, 1], np.maximum(masses, 0)
