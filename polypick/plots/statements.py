"""The function that tests a statement, the extremes of a range, and an attainable region."""

from __future__ import annotations

import re
import textwrap
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, rational_bounds
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, exact, to_text
from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.models.pickands import Pickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.plots.dependence import plot_pickands
from polypick.plots.figures import axes_or_new, drawing, name_axes
from polypick.proving.attainable import AttainableRegion, in_floats
from polypick.proving.examples import Example, Value
from polypick.proving.ranges import FunctionalRange
from polypick.proving.statements import StatementResult
from polypick.proving.tightest import tightest
from polypick.results import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHORT, _LABEL_LENGTH = 12, 30
_MOST_CORNERS, _MOST_FUNCTIONALS = 4, 9
_ONE_COLUMN = 4
_FLAT = 1e-12, 0.02


def plot_statement(
    result: StatementResult, *, seconds: float = limits.STATEMENT_SECONDS, ax: Axes | None = None
) -> Axes:
    """Draw the function that tests a statement hardest, with what each functional measures on it.

    That is the counterexample to a false statement, and the closest case of an undecided one. For
    a true inequality it is a case of equality, or else the member that leaves the least room.

    Parameters
    ----------
    result : StatementResult
        What `prove` returns.
    seconds : float
        For a true inequality, the CPU time that the search for that member may take.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the statement is true, but is no single inequality.
    UndecidedError
        If no function was found to draw.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.plot_statement(pp.prove("tau2 - tau1 <= 1/5")).get_title()
    'A counterexample to tau2 - tau1 <= 1/5'
    >>> pp.plot_statement(pp.prove("tau2 - tau1 <= 1/4")).get_title()
    'A case of equality in tau2 - tau1 <= 1/4'
    """
    if not isinstance(result, StatementResult):
        raise InputError(f"plot_statement draws the result of prove, not {result!r:.40}")
    return draw_example(result, *tightest(result, limits.checked_seconds(seconds)), ax=ax)


@drawing()
def draw_example(result: StatementResult, words: str, example: Example, ax: Axes | None) -> Axes:
    """Draw a member, under a title of the words and the statement."""
    A, ax = example.function, axes_or_new(ax)
    _draw(ax, [(A, {"color": "C0"})])
    for i, (name, value) in enumerate(list(example.values.items())[:_MOST_FUNCTIONALS], 1):
        _mark(ax, A, name, value, f"C{i}")
    if (others := len(example.values) - _MOST_FUNCTIONALS) > 0:
        ax.plot([], [], " ", label=f"and {others} more")
    corners = A.knots[1:-1] if isinstance(A, PiecewiseLinearPickands) else ()
    for t in corners if len(corners) <= _MOST_CORNERS else ():
        label = f"corner ({_number(t)}, {_number(A(t))})"
        ax.plot(float(t), float(A(t)), "o", color="C0", mfc="white", label=label, zorder=4)
    _caption(ax, f"{words} {result.statement}", result)
    return ax


def _draw(ax: Axes, curves: list[tuple[Pickands, dict[str, str]]]) -> None:
    """Draw functions in their styles, and magnify them if all are close to A = 1."""
    depth = 0.0
    for A, style in curves:
        t = _grid(A)
        plot_pickands(A, ax=ax, **style).lines[-1].set_data(t, A(t))  # type: ignore[arg-type]
        depth = max(depth, 1 - A(t).min())
    if _FLAT[0] < depth < _FLAT[1]:
        ax.set(xlim=(-0.02, 1.02), ylim=(1 - 1.5 * depth, 1 + 0.06 * depth))
        ax.ticklabel_format(axis="y", useOffset=False)


def _grid(A: Pickands) -> Floats:
    return np.union1d(np.linspace(0, 1, 801), list(map(float, A.kinks)))


def _mark(ax: Axes, A: Pickands, name: str, value: Value, colour: str) -> None:
    """Draw a functional as a point, a tangent, a depth or an area; or else only name it."""
    label = f"{name[:_LABEL_LENGTH]}{'…' * (len(name) > _LABEL_LENGTH)} {_stated(value)}"
    if at := re.fullmatch(r"(A'?|h)\((.*)\)", name):
        t = float(exact(at[2]))
        if at[1] == "A'":
            run = np.array([-0.15, 0.15])
            tangent = A(t) + float(value) * run
            ax.plot(t + run, tangent, "--", color=colour, label=label, zorder=5)
        else:
            ax.plot(
                t, A(t), "s" if at[1] == "A" else "x", color=colour, label=label, zorder=3.5, ms=8
            )
    elif name == "tau1":
        depth = f"{label}, the tail dependence: twice this depth"
        ax.plot([0.5, 0.5], [A(0.5), 1], color=colour, label=depth)
    elif name == "tau2":
        grid, label = _grid(A), f"{label}, four times this area"
        ax.fill_between(grid, A(grid), 1, color=colour, alpha=0.2, linewidth=0, label=label)
    else:
        ax.plot([], [], " ", label=label)


@drawing()
def plot_range(result: FunctionalRange, *, ax: Axes | None = None) -> Axes:
    """Draw the functions that give an expression its least and its greatest value.

    A function is dashed if it only comes near its end.

    Parameters
    ----------
    result : FunctionalRange
        What `functional_range` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> [line.get_label() for line in pp.plot_range(pp.functional_range("tau1", 4)).lines]
    ['least = 0', 'greatest = 5/8']
    """
    if not isinstance(result, FunctionalRange):
        raise InputError(f"plot_range draws the result of functional_range, not {result!r:.40}")
    curves: list[tuple[Pickands, dict[str, str]]] = []
    for way, A, bounds, value, attained in (
        ("least", result.function_low, result.low, result.exact_low, result.attained_low),
        ("greatest", result.function_high, result.high, result.exact_high, result.attained_high),
    ):
        label = f"{way} {_stated(bounds if value is None else value)}"
        label += ", not attained" * (attained is False)
        dashes = "-" if attained and value is not None else "--"
        curves.append((A, {"label": label, "linestyle": dashes}))
    _draw(ax := axes_or_new(ax), curves)
    name = result.functional if result.at is None else f"A({to_text(result.at)})"
    _caption(ax, f"The extremes of {name}", result)
    return ax


@drawing()
def plot_attainable(region: AttainableRegion, *, ax: Axes | None = None) -> Axes:
    """Draw the values that two expressions take together, by degree, over those of all functions.

    Parameters
    ----------
    region : AttainableRegion
        What `attainable_region` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import polypick as pp
    >>> pp.plot_attainable(pp.attainable_region("tau1", "tau2 - tau1", [4, 8])).get_ylabel()
    'tau2 - tau1'
    """
    from matplotlib.colors import to_rgba

    if not isinstance(region, AttainableRegion):
        raise InputError(
            f"plot_attainable draws what attainable_region returns, not {region!r:.40}"
        )
    ax = axes_or_new(ax)
    # A higher degree attains more, so it lies behind.
    for i, layer in enumerate(sorted(region.layers, key=lambda x: -(x.degree or np.inf))):
        colour = "0.55" if layer.model == "all" else f"C{i}"
        if not layer.polygons:
            ax.plot([], [], " ", label=f"{layer.name}: none")
        for j, polygon in enumerate(layer.polygons):
            xs, ys = in_floats(polygon)
            label = None if j else f"{layer.name} ({'exact' if layer.exact else 'numerical'})"
            tint = 0.75 + 0.25 * np.array(to_rgba(colour))
            if len(polygon) > 2:
                ax.fill(xs, ys, facecolor=tuple(tint), edgecolor=colour, label=label, zorder=i + 1)
            else:
                ax.plot(xs, ys, "o-", color=colour, label=label, zorder=i + 1, ms=4)
    name_axes(ax, region.x, region.y)
    _title(ax, "Attainable values" + f" with {region.given}" * bool(region.given))
    _legend(ax)
    return ax


def _decimal(x: Exact | AlgebraicNumber) -> str:
    """Return six digits, also of a number that no float holds."""
    near = x if isinstance(x, Fraction) else rational_bounds(exact(x), 64)[0]
    return f"{Context(6).divide(*near.as_integer_ratio()):.6g}"


def _number(x: Exact | AlgebraicNumber) -> str:
    is_short = isinstance(x, Fraction) and len(to_text(x)) <= _SHORT
    return to_text(x) if is_short else f"≈ {_decimal(x)}"


def _stated(x: Value) -> str:
    if isinstance(x, Enclosure):
        low, high = _decimal(x.low), _decimal(x.high)
        return f"≈ {low}" if low == high else f"between about {low} and {high}"
    return text if "≈" in (text := _number(x)) else f"= {text}"


def _caption(ax: Axes, title: str, result: StatementResult | FunctionalRange) -> None:
    model = "full model" if result.model == "full" else "submodel"
    title += f" in the {model} of degree {result.degree}" * (result.model != "all")
    _title(ax, title + f", given {result.given}" * bool(result.given))
    _legend(ax)


def _title(ax: Axes, text: str) -> None:
    wrapped = textwrap.fill(visible(text), 50, max_lines=3, placeholder=" …")
    ax.set_title(wrapped, fontsize="medium", parse_math=False)


def _legend(ax: Axes) -> None:
    """Put the legend below the axes, where it hides nothing."""
    if labels := ax.get_legend_handles_labels()[1]:
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.16),
            ncols=1 if len(labels) <= _ONE_COLUMN else 2,
            frameon=False,
            fontsize="small",
        )
