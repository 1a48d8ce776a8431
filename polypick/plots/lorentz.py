"""The Lorentz degree as a step function of a parameter."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import inf
from typing import TYPE_CHECKING

from polypick.decide.lorentz_steps import LorentzSteps
from polypick.decide.regions.result import Interval
from polypick.errors import InputError
from polypick.plots.figures import axes_or_new, drawing, name_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Matplotlib multiplies coordinates, so they must stay well inside the range of floats.
_FAR = 10**150


@drawing()
def plot_lorentz_steps(
    steps: object, *, window: Sequence[float] | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the Lorentz degree against a parameter.

    An end of a step is a dot if it belongs to the step, and a ring if not. Values with a higher
    degree or with none are shaded, and a single such value is an upright line.

    Parameters
    ----------
    steps : LorentzSteps
        What `lorentz_steps` returns.
    window : pair of numbers, optional
        The least and greatest value of the parameter to show; by default, around every breakpoint.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> pp.plot_lorentz_steps(pp.lorentz_steps("(t - 1/2)^2 + e", "e", 9)).get_ylabel()
    'Lorentz degree'
    """
    from matplotlib.ticker import MaxNLocator

    if not isinstance(steps, LorentzSteps):
        raise InputError("plot_lorentz_steps draws the result of lorentz_steps")
    left, right = _window(steps, window)
    ax, size = axes_or_new(ax), 5 if len(steps.breakpoints) < 60 else 2.5

    def ends(x: Interval) -> list[float]:
        exact = (-inf if x.low is None else x.low, inf if x.high is None else x.high)
        return [float(min(max(end, 2 * left - right), 2 * right - left)) for end in exact]

    for degree, region in steps.steps.items():
        for x in region.intervals:
            ax.plot(ends(x), [degree] * 2, color="C0")
            for end, is_closed in zip(ends(x), (x.low_closed, x.high_closed), strict=True):
                face = "C0" if is_closed else "white"
                ax.plot(end, degree, "o", color="C0", mfc=face, ms=size, zorder=3 + is_closed)
    for region, label, colour in (
        (steps.above, f"above {steps.up_to}", "C0"),
        (steps.infinite, "none: a zero inside", "C3"),
        (steps.negative, "none: negative", "0.5"),
        (steps.undefined, "undefined", "C1"),
    ):
        for i, (low, high) in enumerate(map(ends, region.intervals)):
            name = None if i else label
            if low == high:
                ax.axvline(low, color=colour, linestyle="--", linewidth=1, label=name)
            else:
                ax.axvspan(low, high, color=colour, alpha=0.2, linewidth=0, label=name)
    top = max(steps.steps, default=steps.up_to) + 1
    ax.set(xlim=(left, right), ylim=(-0.04 * top, 1.04 * top))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    name_axes(ax, steps.param, "Lorentz degree")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, fontsize=8)
    return ax


def _window(steps: LorentzSteps, window: Sequence[float] | None) -> tuple[float, float]:
    if window is None:
        exact = steps.breakpoints or (0,)
        low, high = (float(min(max(x, -_FAR), _FAR)) for x in (exact[0], exact[-1]))
        margin = (high - low) / 6 if len(exact) > 1 else max(abs(low), 1)
        if max(-low, high) >= float(_FAR) or margin < max(-low, high, 1 / _FAR) * 1e-12:
            raise InputError(
                "the breakpoints are too large or too close to draw; shift or scale the parameter"
            )
        return low - margin, high + margin
    with suppress(TypeError, ValueError, OverflowError):
        left, right = map(float, window)
        if -_FAR < left < right < _FAR:
            return left, right
    raise InputError("the window must be a rising pair of numbers, as in (0, 1)")
