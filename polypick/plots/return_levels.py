"""Return-level curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.ranks import pseudo_observations
from polypick.data.tables.table import as_table
from polypick.errors import InputError
from polypick.models.trend import When, shown_when
from polypick.plots.figures import axes_or_new, compress_tail, draw_data, drawing, name_axes
from polypick.resampling.estimator import Estimated, observations_of
from polypick.risks.assessment import risk
from polypick.risks.parts import ModelSource
from polypick.risks.result import KINDS, ReturnCurve, Risk, observed_by
from polypick.risks.tails import usual_periods

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES: dict[str, Any] = {"and": "-", "or": "--", "kendall": ":"}
_HEAVY_SPREAD = 20
_PADDING = np.array([-0.03, 0.15])


@drawing()
def plot_return_levels(
    result: Risk | ModelSource,
    data: object = None,
    *,
    kinds: Sequence[str] = ("and", "or", "kendall"),
    observations: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Return the axes with return-level curves, their limits, and the observations.

    Parameters
    ----------
    result : Risk, Pickands, JointModel, Fit, Estimate or Posterior
        What ``risk`` returned; or a model or a fit, for its curves of 10 and 100 years.
        A model with a trend needs the first, and a fit's observations are moved to its ``when``.
    data : array_like, data frame or Table, optional
        Points that are already in the units of the axes, to show in place of observations.
    kinds : sequence of {"and", "or", "kendall"}
        The events whose curves are drawn. The limits of the first, if there are any, are shaded.
    observations : array_like, data frame, Table, Fit, Estimate or Posterior, optional
        The maxima, or a result that holds them; by default those of `result`, if it is one. On axes
        of return periods, maxima are placed by their ranks, or by the margins of their result.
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
    if observations is None and isinstance(result, Estimated):
        observations = result
    if not isinstance(result, Risk):
        result = bivariate_risk(result)
    curves = [x for x in result.curves if x.kind in kinds and not np.isnan(_points(x, 0)).all()]
    if not curves:
        raise InputError("this result has no curves; give risk some periods, past any thresholds")
    observations = observed_by(result) if observations is None else observations
    rows = _placed(observations, result) if data is None else as_table(data).complete().values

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
    shaded = [curve for curve in curves if curve.kind == kinds[0] and _has_limits(curve)]
    marks = np.r_[rows, asked]
    if result.thresholds:
        marks = np.vstack([np.maximum(marks, result.thresholds), result.thresholds])
    _frame(ax, result, curves, shaded, marks)
    for curve in shaded:
        _shade(ax, curve, f"C{periods.index(curve.period)}")
    if result.thresholds:
        _veil(ax, *result.thresholds)
    _legend(ax, result, periods, kinds, data is None and len(rows) > 0)
    unit = "" if result.units == "data" else ": return period in years"
    name_axes(ax, *(name + unit for name in result.columns))
    return ax


def bivariate_risk(
    model: ModelSource,
    resamples: int | None = 0,
    level: float = 0.95,
    at: Sequence[int] = (),
    rng: Seed = 0,
    when: When | None = None,
    per_year: float = 1,
) -> Risk:
    """Return the usual curves, and the points at which both margins have each period in `at`."""
    pairs = [(period, period) for period in at]
    found = risk(
        model,
        at_periods=pairs,
        periods=usual_periods(getattr(model, "margins", None), per_year),
        per_year=per_year,
        when=when,
        resamples=resamples,
        level=level,
        rng=rng,
    )
    if not isinstance(found, Risk):
        raise InputError("curves need a bivariate model; take a pair, as with margin([1, 2])")
    return found


def _placed(observations: object, result: Risk) -> Floats:
    """Return the complete rows in the units of the axes."""
    if observations is None:
        return np.empty((0, 2))
    held = observations_of(observations) if isinstance(observations, Estimated) else None
    if result.when and held is None and observations is not observed_by(result):
        raise InputError("with a trend, give the fit as the observations, or the data to risk")
    table = held.margins.steady(held.table, result.when) if held else as_table(observations)
    rows = table.values[~np.isnan(table.values).any(axis=1)]
    if result.units != "data":
        exponentials = held.exponentials if held else -np.log(pseudo_observations(rows))
        rows = -1 / (result.per_year * np.expm1(-exponentials))
    if rows.shape[1] != 2:
        raise InputError(f"the observations must have two columns, not {rows.shape[1]}")
    return rows[:, ::-1] if table.names[::-1] == result.columns != table.names else rows


def _points(curve: ReturnCurve, part: int) -> Floats:
    return np.array([(x[part], y[part]) for x, y in zip(curve.x, curve.y, strict=True)], float)


def _has_limits(curve: ReturnCurve) -> bool:
    return not np.isnan([_points(curve, 1), _points(curve, 2)]).any(axis=(0, 2)).all()


def _shade(ax: Axes, curve: ReturnCurve, colour: str) -> None:
    """Fill between the curves of lower and of upper limits, each continued to the frame."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    edges = []
    for part in (1, 2):
        points = np.clip(_points(curve, part), (left, bottom), (right, top))
        points = points[~np.isnan(points).any(axis=1)]
        (x0, y0), (x1, y1) = points[[0, -1]]
        ends = [[left, y0], [x1, bottom]] if curve.kind == "and" else [[x0, top], [right, y1]]
        edges.append(np.r_[ends[:1], points, ends[1:]])
    ax.fill(*np.r_[edges[0], edges[1][::-1]].T, color=colour, alpha=0.15, linewidth=0)


def _veil(ax: Axes, x: float, y: float) -> None:
    """Grey the part of the frame below a threshold, where the model says nothing."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    x, y = max(x, left), max(y, bottom)
    corners = [left, right, right, x, x, left], [bottom, bottom, y, y, top, top]
    ax.fill(*corners, color="0.93", linewidth=0, zorder=1.5, gid="censored")
    for dots in ax.collections:
        dots.set_zorder(max(dots.get_zorder(), 1.6))


def _bend(curve: ReturnCurve, part: int) -> Floats:
    """Return the points that must be seen: all of an "and" curve, whose arms end on the axes."""
    if curve.kind == "and":
        return _points(curve, part)
    return np.array([[level[part] for level in curve.balanced]], dtype=float)


def _frame(
    ax: Axes, result: Risk, curves: list[ReturnCurve], shaded: list[ReturnCurve], marks: Floats
) -> None:
    """Show the marks, and the bend of each curve and of each limit that is finite."""
    seen = np.concatenate([marks, *(_bend(curve, 0) for curve in curves)])
    points = np.concatenate([seen, *(_points(curve, 0) for curve in curves)])
    limits = [_bend(curve, 2) for curve in shaded]
    limits += [np.array([[level.low for level in curve.balanced]], dtype=float) for curve in shaded]
    ends = np.concatenate([seen, *limits])
    ends[~np.isfinite(ends)] = np.nan
    lows, highs = np.nanmin(np.r_[points, ends], axis=0), np.nanmax(ends, axis=0)
    bends = [[level.estimate for level in curve.balanced] for curve in curves]
    middles = np.nanmedian(np.r_[bends, marks[-1:] if result.thresholds else marks], axis=0)
    for name, low, middle, high in zip("xy", lows, middles, highs, strict=True):
        if result.units != "data":
            getattr(ax, f"set_{name}scale")("log")
        elif high - low > _HEAVY_SPREAD * (middle - low) > 0:
            compress_tail(ax, name, (middle - low) / 2)
        scale = getattr(ax, f"{name}axis").get_transform()
        ends = scale.transform([low, high])
        getattr(ax, f"set_{name}lim")(scale.inverted().transform(ends + np.ptp(ends) * _PADDING))


def _legend(ax: Axes, result: Risk, periods: list[float], kinds: list[str], dots: bool) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    unit = "rows" if result.thresholds and result.per_year == 1 else "years"
    keys: list[Any] = [Patch(color=f"C{i}", label=f"{T:g} {unit}") for i, T in enumerate(periods)]
    keys += [Line2D([], [], color="0.3", linestyle=_DASHES[k], label=KINDS[k]) for k in kinds]
    if result.level and any(map(_has_limits, result.curves)):
        label = f"{100 * result.level:g}% limits of “{KINDS[kinds[0]]}”"
        keys.append(Patch(color="0.88", label=label))
    if result.thresholds:
        keys.append(Patch(facecolor="0.93", edgecolor="0.6", label="below a threshold"))
    if dots:
        keys.append(Line2D([], [], color="0.3", linestyle="", marker=".", label="observations"))
    ax.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.14),
        ncols=3,
        title=result.when
        and f"at {shown_when(result.when)}".replace("$", r"\$")
        + ", with the observations moved there" * dots,
        title_fontsize="small",
        frameon=False,
        fontsize="small",
    )
