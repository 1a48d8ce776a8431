"""Making and saving figures without a window or pyplot's global state."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import ceil, log10
from pathlib import Path
from typing import TYPE_CHECKING

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.fitting.result import Fit
from polypick.results import visible
from polypick.settings import TURN
from polypick.storage import FilePath, atomic_writer, require_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure

_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff", "webp")
_LONGEST_NAME = 40


@contextmanager
def drawing() -> Iterator[None]:
    """Draw, one thread at a time, and without LaTeX, which would run the user's text."""
    with TURN:
        # Matplotlib will not load if it lacks the backend that a notebook names for its shell.
        backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
        try:
            from matplotlib import rcParams
        finally:
            if backend is not None:
                os.environ["MPLBACKEND"] = backend
        if backend:
            with suppress(ValueError):
                rcParams["backend"] = backend
        usetex, rcParams["text.usetex"] = rcParams["text.usetex"], False
        try:
            yield
        finally:
            rcParams["text.usetex"] = usetex


def figure_format(path: FilePath) -> str:
    """Return the image format that a file name asks for, refusing one that cannot be written."""
    require_writable(path)
    ending = Path(path).suffix.lower().removeprefix(".") or "png"
    if ending not in _FORMATS:
        raise InputError(f"cannot draw {path}: end its name in one of .{', .'.join(_FORMATS)}")
    return ending


@drawing()
def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure of this size in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def axes_or_new(ax: Axes | None) -> Axes:
    """Return the caller's axes, or new ones that pyplot and Jupyter will show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


@drawing()
def save_figure(figure: Figure, path: FilePath) -> None:
    """Write a figure atomically, in the format of the file name's ending."""
    ending = figure_format(path)
    with atomic_writer(path) as stream:
        figure.savefig(stream, format=ending, dpi=150)


@contextmanager
def saved_axes(path: FilePath, width: float, height: float) -> Iterator[Axes]:
    """Yield the axes of a new figure, and then write it."""
    with drawing():
        figure = new_figure(width, height)
        yield figure.subplots()
        save_figure(figure, path)


def require_fit(result: object, purpose: str) -> Fit:
    """Return the result of a fit, refusing a model that has no data with it."""
    if not isinstance(result, Fit):
        raise InputError(f"{purpose} needs the result of fit, not {result!r:.40}")
    return result


def short_name(model: str) -> str:
    """Return a model's name, or as much of its formula as a legend has room for."""
    formula = model.partition(" given ")[0]
    return formula if len(formula) <= _LONGEST_NAME else formula[: _LONGEST_NAME - 1] + "…"


def draw_data(ax: Axes, x: Floats, y: Floats, grey: str = "0.2") -> PathCollection:
    """Draw observations, smaller and fainter as they become many."""
    crowding = max(len(x) / 100, 1)
    size, alpha = max(16 / crowding**0.5, 2), max(0.8 / crowding**0.25, 0.2)
    return ax.scatter(
        x, y, size, grey, alpha=alpha, linewidths=0, rasterized=len(x) > 5000, gid="data"
    )


def name_axes(ax: Axes, first: str, second: str) -> None:
    """Label the axes with the user's text, in which a dollar sign starts no mathematics."""
    ax.set_xlabel(visible(first), parse_math=False)
    ax.set_ylabel(visible(second), parse_math=False)


def compress_tail(ax: Axes, name: str, width: float) -> None:
    """Make the axis "x" or "y" linear within about `width` of 0, and logarithmic beyond."""
    from matplotlib.ticker import SymmetricalLogLocator

    getattr(ax, f"set_{name}scale")("asinh", linear_width=width)
    # The scale's own ticks pile up around 0.
    ticks = SymmetricalLogLocator(base=10, linthresh=10.0 ** ceil(log10(width)))
    getattr(ax, f"{name}axis").set_major_locator(ticks)
