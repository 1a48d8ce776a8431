"""Profile-likelihood curves."""

from __future__ import annotations

from math import ceil, isfinite
from typing import TYPE_CHECKING

import numpy as np

from polypick.fitting.profile_result import Profiles
from polypick.results import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

_ACROSS = 3


def rows_of(profiles: Profiles) -> int:
    """Return the number of rows of panels."""
    return ceil(len(profiles) / _ACROSS)


def draw_profiles(profiles: Profiles, figure: SubFigure) -> None:
    """Draw a panel for each profile."""
    for i, name in enumerate(profiles, 1):
        ax = figure.add_subplot(rows_of(profiles), min(len(profiles), _ACROSS), i)
        draw_profile(profiles, name, ax)
        if i % _ACROSS != 1:
            ax.set_ylabel("")


def draw_profile(profiles: Profiles, name: str, ax: Axes) -> None:
    """Draw one curve, with its cut-off and its interval."""
    own, drop = profiles[name], profiles.drop
    values, heights = np.array(own.values), -np.array(own.drops)
    (line,) = ax.plot(values, heights, linewidth=2)
    ax.axhline(-drop, color="0.4", linestyle="--", linewidth=1)
    ax.axvspan(max(own.low, values[0]), min(own.high, values[-1]), alpha=0.12, linewidth=0)
    ax.plot([own.estimate], [0], "o", color=line.get_color())
    # A parameter that runs to infinity would squeeze the peak against the axis.
    if not isfinite(own.high) and values[0] > 0:
        ax.set_xscale("log")
    ax.set(ylim=(-1.4 * drop, heights.max() + 0.15 * drop), ylabel="log-likelihood less the fit's")
    ax.set_xlabel(visible(name), parse_math=False)
    ax.set_title(f"{100 * profiles.level:g}% profile: {own.low:.4g} to {own.high:.4g}")
