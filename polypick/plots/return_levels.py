"""Return-level curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.table import as_table
from polypick.errors import InputError
from polypick.fitting.result import Fit
from polypick.plots.figures import axes_or_new, compress_tail, draw_data, drawing, name_axes
from polypick.resampling.estimator import observations_of
from polypick.risks.assessment import risk
from polypick.risks.parts import ModelSource
from polypick.risks.result import KINDS, ReturnCurve, Risk

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES: dict[str, Any] = {"and": "-", "or": "--", "kendall": ":"}
_HEAVY_SPREAD = 20
_PADDING = np.array([-0.02, 0.3])


@drawing()
def plot_return_levels(
    result: Risk | ModelSource,
    data: object = None,
    *,
    kinds: Sequence[str] = ("and", "or", "kendall"),
    ax: Axes | None = None,
) -> Axes:
    """Return the axes with return-level curves.

    Parameters
    ----------
    result : Risk, Pickands, JointModel or Fit
        What ``risk`` returned; or a model or a fit, for its curves of 10 and 100 years.
    data : array_like, data frame or Table, optional
        Points to show, in the units of the axes. A fit with margins brings its own.
    kinds : sequence of {"and", "or", "kendall"}
        The events whose curves are drawn. The limits of the first, if there are any, are shaded.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> from matplotlib.figure import Figure
    >>> ax = pp.plot_return_levels(pp.families.Logistic(0.5), kinds=["or"], ax=Figure().subplots())
    >>> len(ax.lines), ax.get_xlabel()
    (2, 'x: return period in years')
    """
    kinds = [kinds] if isinstance(kinds, str) else list(kinds)
    if not kinds or any(kind not in KINDS for kind in kinds):
        raise InputError(f"kinds must be some of {', '.join(KINDS)}, not {kinds!r:.60}")
    if data is None and isinstance(result, Fit) and result.margins:
        data = observations_of(result).table
    if not isinstance(result, Risk):
        result = bivariate_risk(result)
    curves = [curve for curve in result.curves if curve.kind in kinds]
    if not curves:
        raise InputError("this result has no curves; give risk some periods")
    rows = np.empty((0, 2)) if data is None else as_table(data).complete().values

    ax = axes_or_new(ax)
    periods = sorted({curve.period for curve in curves})
    for curve in curves:
        colour = f"C{periods.index(curve.period)}"
        ax.plot(*_points(curve, 0).T, _DASHES[curve.kind], color=colour, gid=curve.kind)
    if len(rows):
        draw_data(ax, *rows.T)
    asked = np.array([[p.x.estimate, p.y.estimate] for p in result.points]).reshape(-1, 2)
    if len(asked):
        ax.scatter(asked[:, 0], asked[:, 1], 70, "k", marker="+", zorder=3)
    _frame(ax, result, curves, np.r_[rows, asked])
    for curve in curves:
        if result.level and curve.kind == kinds[0]:
            _shade(ax, curve, f"C{periods.index(curve.period)}")
    _legend(ax, result, periods, kinds)
    unit = "" if result.units == "data" else ": return period in years"
    name_axes(ax, *(name + unit for name in result.columns))
    return ax


def bivariate_risk(model: ModelSource, resamples: int = 0, level: float = 0.95) -> Risk:
    """Return the risks at the usual periods, refusing a model that has no curves."""
    found = risk(model, resamples=resamples, level=level)
    if not isinstance(found, Risk):
        raise InputError("curves need a bivariate model; take a pair, as with margin([0, 1])")
    return found


def _points(curve: ReturnCurve, part: int) -> Floats:
    return np.array([[x[part], y[part]] for x, y in zip(curve.x, curve.y, strict=True)])


def _shade(ax: Axes, curve: ReturnCurve, colour: str) -> None:
    """Fill between the curves of lower and of upper limits, each continued to the frame."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    edges = []
    for part in (1, 2):
        points = np.clip(_points(curve, part), (left, bottom), (right, top))
        (x0, y0), (x1, y1) = points[[0, -1]]
        ends = [[left, y0], [x1, bottom]] if curve.kind == "and" else [[x0, top], [right, y1]]
        edges.append(np.r_[ends[:1], points, ends[1:]])
    ax.fill(*np.r_[edges[0], edges[1][::-1]].T, color=colour, alpha=0.15, linewidth=0)


def _frame(ax: Axes, result: Risk, curves: list[ReturnCurve], marks: Floats) -> None:
    """Show each curve's bend and the marks, and let the asymptotes run out of the frame."""
    points = np.concatenate([_points(curve, 0) for curve in curves])
    bends: list[Any] = [[level.estimate for level in curve.balanced] for curve in curves]
    bends += [_points(curve, 0).max(axis=0) for curve in curves if curve.kind == "and"]
    if result.level:
        bends += [[level.low for level in curve.balanced] for curve in curves]
    seen = np.r_[bends, marks]
    lows, highs = np.r_[points, seen].min(axis=0), seen.max(axis=0)
    for name, low, middle, high in zip("xy", lows, np.median(seen, axis=0), highs, strict=True):
        if result.units != "data":
            getattr(ax, f"set_{name}scale")("log")
        elif high - low > _HEAVY_SPREAD * (middle - low) > 0:
            compress_tail(ax, name, (middle - low) / 2)
        scale = getattr(ax, f"{name}axis").get_transform()
        ends = scale.transform([low, high])
        getattr(ax, f"set_{name}lim")(scale.inverted().transform(ends + np.ptp(ends) * _PADDING))


def _legend(ax: Axes, result: Risk, periods: list[float], kinds: list[str]) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    keys: list[Any] = [Patch(color=f"C{i}", label=f"{T:g} years") for i, T in enumerate(periods)]
    keys += [Line2D([], [], color="0.3", linestyle=_DASHES[k], label=KINDS[k]) for k in kinds]
    if result.level:
        label = f"{100 * result.level:g}% limits of “{KINDS[kinds[0]]}”"
        keys.append(Patch(color="0.88", label=label))
    ax.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.14),
        ncols=3,
        frameon=False,
        fontsize="small",
    )
