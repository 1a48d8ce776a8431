"""A region in two parameters, drawn from its exact cells so that thin pieces show."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from polypick.decide.regions.joint import JointRegion
from polypick.decide.regions.outline import Outline
from polypick.errors import InputError
from polypick.plots.figures import axes_or_new, drawing, name_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOUR = "C0"
_STEPS = 120


@drawing()
def plot_region(
    region: object, *, window: Sequence[Sequence[float]] | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a region in two parameters, with its thin pieces and isolated points.

    An edge is solid if it belongs to the region, and dashed if not. A point that is left out of a
    solid edge is a ring.

    Parameters
    ----------
    region : JointRegion
        What `region` returns for two parameters.
    window : pair of pairs, optional
        The least and greatest value of each parameter to show; by default, around every corner.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> pp.plot_region(pp.region("1 - a t(1-t)(1 - b t(1-t))")).get_ylabel()
    'b'
    """
    if not isinstance(region, JointRegion) or len(region.params) != 2:
        raise InputError("plot_region draws the result of region for two parameters")
    outline = Outline(region)
    try:
        (left, right), (bottom, top) = sides = np.array(window or outline.window(), dtype=float)
    except (TypeError, ValueError):
        sides = np.zeros((2, 2))
    if not (np.isfinite(sides).all() and (np.diff(sides) > 0).all()):
        raise InputError("the window must be two rising pairs of numbers, as in [(0, 1), (-2, 2)]")
    ax, far = axes_or_new(ax), top - bottom
    for xs, rows, members in outline.strips(left, right, _STEPS):
        ys = np.clip([[-np.inf, *row, np.inf] for row in rows], bottom - far, top + far).T
        for i, is_member in enumerate(members):
            borders = len(set(members[max(i - 1, 0) : i + 2])) > 1
            style = "-" if is_member else "--"
            if len(xs) > 1 and i % 2 == 0 and is_member:
                ax.fill_between(xs, *ys[i // 2 : i // 2 + 2], color=_COLOUR, alpha=0.25, lw=0)
            elif len(xs) > 1 and i % 2 == 1 and borders:
                ax.plot(xs, ys[i // 2 + 1], style, color=_COLOUR)
    for x, low, high, is_member in outline.uprights():
        if low == high:
            ax.plot(
                x, low, "o", color=_COLOUR, mfc=_COLOUR if is_member else "white", ms=5, zorder=3
            )
        else:
            ends = np.clip([low, high], bottom - far, top + far)
            ax.plot([x, x], ends, "-" if is_member else "--", color=_COLOUR)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    name_axes(ax, *region.params)
    return ax
