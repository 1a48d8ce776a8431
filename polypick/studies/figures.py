"""The standard figures of a study: each measure against n, and each curve against t."""

from __future__ import annotations

import re
from collections.abc import Iterable
from math import ceil, sqrt
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.errors import InputError
from polypick.plots.figures import drawing, name_axes, new_figure, save_figure
from polypick.results import visible
from polypick.storage import FilePath
from polypick.studies.result import Row, StudyResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 36
_STYLES = ("-", "--", ":", "-.")


@drawing()
def plot_study(result: StudyResult, measure: str, path: FilePath | None = None) -> Figure:
    """Return a figure of a study's measure, with two Monte Carlo errors on each side.

    A measure that has a curve in t is drawn against t, and any other against n.

    Parameters
    ----------
    result : StudyResult
        The results.
    measure : str
        Such as "mise", "bias" or "rejection".
    path : str or path, optional
        A file to write, in the format of its ending, such as ``.png`` or ``.pdf``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import polypick as pp
    >>> study = pp.Study({"weak": "logistic(0.8)"}, [30], {"cfg": "estimate"}, replications=3)
    >>> pp.plot_study(study.run(workers=1), "bias").axes[0].get_title()
    'weak, n = 30'
    """
    rows = [row for row in _drawable(result.rows) if row.measure == measure]
    if not rows:
        known = ", ".join(dict.fromkeys(row.measure for row in _drawable(result.rows)))
        raise InputError(f"cannot draw {measure!r:.40}; the measures are {known}")
    curves = [row for row in rows if row.point is not None]
    panels: dict[str, dict[str, list[Row]]] = {}
    for row in curves or rows:
        title = row.model + f", n = {row.n}" * bool(curves)
        title += f", rounded to {row.rounding:g}" * bool(row.rounding)
        panels.setdefault(title, {}).setdefault(row.method, []).append(row)
    methods = list(dict.fromkeys(row.method for row in rows))
    count = min(len(panels), _MOST_PANELS)
    across = ceil(sqrt(count))
    down = ceil(count / across)
    figure, handles = new_figure(3.4 * across + 1.8, 2.7 * down + 0.3), {}
    for index, title in enumerate(list(panels)[:count]):
        ax = figure.add_subplot(down, across, index + 1)
        for method, line in panels[title].items():
            handles[method] = _draw(ax, line, methods.index(method))
        ax.set_title(visible(title), parse_math=False, fontsize="medium")
        name_axes(ax, "t" if curves else "n", measure)
    if count < len(panels):
        figure.suptitle(f"The first {count} of {len(panels)} panels")
    legend = figure.legend(handles.values(), [""] * len(handles), loc="outside right upper")
    for text, method in zip(legend.get_texts(), handles, strict=True):
        text.set(text=visible(method), parse_math=False)
    if path is not None:
        save_figure(figure, path)
    return figure


def save_figures(result: StudyResult, folder: Path) -> None:
    """Write a figure of each measure, as MEASURE.png."""
    for measure in dict.fromkeys(row.measure for row in _drawable(result.rows)):
        if measure not in ("failed", "warned", "max_error"):
            name = re.sub(r"[^\w-]", "_", measure)[:60]
            plot_study(result, measure, folder / f"{name}.png")


def _drawable(rows: Iterable[Row]) -> Iterable[Row]:
    return (row for row in rows if row.versus is None and not isinstance(row.point, tuple))


def _draw(ax: Axes, rows: list[Row], index: int) -> Any:
    points = sorted((row.n if row.point is None else row.point, *row[7:9]) for row in rows)
    x, y, error = np.array(points, dtype=float).T
    style: dict[str, Any] = {
        "color": f"C{index % 10}",
        "linestyle": _STYLES[index // 10 % len(_STYLES)],
    }
    if rows[0].point is None:
        ax.set_xticks(
            sorted({*x, *(tick for line in ax.lines for tick in np.asarray(line.get_xdata()))})
        )
        return ax.errorbar(x, y, 2 * error, marker="o", markersize=4, **style)
    ax.fill_between(x, y - 2 * error, y + 2 * error, color=style["color"], alpha=0.15, linewidth=0)
    return ax.plot(x, y, **style)[0]
