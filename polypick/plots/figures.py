"""Making and saving figures without a window or pyplot's global state."""

from pathlib import Path
from typing import Any

from polypick.errors import InputError
from polypick.storage import FilePath, atomic_writer, require_writable

_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff", "webp")


def figure_format(path: FilePath) -> str:
    """Return the image format that a file name asks for, refusing one that cannot be written."""
    require_writable(path)
    ending = Path(path).suffix.lower().removeprefix(".") or "png"
    if ending not in _FORMATS:
        raise InputError(f"cannot draw {path}: end its name in one of .{', .'.join(_FORMATS)}")
    return ending


def new_figure(width: float, height: float) -> Any:
    """Return an empty figure of this size in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def axes_or_new(ax: Any) -> Any:
    """Return the caller's axes, or new ones that pyplot and Jupyter will show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def save_figure(figure: Any, path: FilePath) -> None:
    """Write a figure atomically, in the format of the file name's ending."""
    ending = figure_format(path)
    with atomic_writer(path) as stream:
        figure.savefig(stream, format=ending, dpi=150)
