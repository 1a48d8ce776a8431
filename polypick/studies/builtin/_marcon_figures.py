"""What Marcon's figures in chapters 5 and 6 share: the models, the measures and the layout."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.models.families import AsymmetricLogistic, HuslerReiss, Logistic, TiltedDirichlet
from polypick.models.pickands import Pickands
from polypick.plots.figures import new_figure, save_figure
from polypick.studies.reports import Run
from polypick.studies.result import Row

SIZE = 100
INNER = np.arange(1, 200) / 200
TRUTH_STYLE = {"color": "tab:red", "label": "truth"}

_FAMILIES: dict[str, Callable[[float], Pickands]] = {
    "SL": lambda alpha: Logistic(alpha=alpha),
    # Her β₁ = 0.8 belongs to the first variable, as ψ₂ does.
    "AL": lambda alpha: AsymmetricLogistic(alpha=alpha, psi1=0.2, psi2=0.8),
    # The captions call λ = 2 strong, so their λ is θ, and not the λ = 1/θ of her (3.1).
    "HR": lambda lam: HuslerReiss(theta=lam),
    "TD": lambda alpha: TiltedDirichlet(alpha=alpha, beta=0.7),
}


class Setting(NamedTuple):
    """One column of a figure: a true model, and the degree of the polynomial fitted to it."""

    family: str
    parameter: float
    degree: int

    @property
    def label(self) -> str:
        """The model's name in tables."""
        return f"{self.family} {self.parameter:g}"

    @property
    def truth(self) -> Pickands:
        """The true Pickands function."""
        return _FAMILIES[self.family](self.parameter)

    def sample(self, seed: int) -> tuple[Floats, np.random.Generator]:
        """Return the rows that the figure shows, and the generator to go on with."""
        rng = np.random.default_rng([seed, *self.label.encode()])
        return self.truth.copula.rvs(SIZE, rng=rng), rng


def angular_cdf(A: Pickands, w: Floats) -> Floats:
    """Return H([0, w]) for w < 1, where H has mass 1."""
    return (1 + A.derivative(w)) / 2


def asymmetry(A: Pickands) -> float:
    """Return A(3/4) − A(1/4)."""
    return float(A(0.75) - A(0.25))


def with_error(row: Row, scale: float = 1, places: int = 3) -> str:
    """Return a figure, with its Monte Carlo error in brackets."""
    error = "" if row.error is None else f" ({row.error * scale:.{places}f})"
    return f"{row.value * scale:.{places}f}{error}"


def columns(
    run: Run, number: str, settings: Sequence[Setting], rows: Sequence[tuple[str, str]]
) -> Iterator[tuple[Setting, Any]]:
    """Yield each setting with its column of axes, named by `rows`, and then save the figure."""
    figure = new_figure(max(2.7 * len(settings), 4), 2.1 * len(rows) + 0.3)
    grid = figure.subplots(len(rows), len(settings), squeeze=False)
    for setting, axes in zip(settings, grid.T, strict=True):
        axes[0].set_title(f"{setting.label}, degree {setting.degree}", fontsize="medium")
        axes[0].plot([0, 0.5, 1], [1, 0.5, 1], ":", color="0.6")
        for ax, (across, up) in zip(axes, rows, strict=True):
            ax.set(xlabel=across, ylabel=up)
        yield setting, axes
    grid[0, -1].legend(loc="lower center", fontsize="x-small")
    save_figure(figure, run.folder / f"figure-{number}.png")
