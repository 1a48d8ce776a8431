"""Where A is read: at values of t for two columns, and at rows of weights for more."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import ClassVar

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.columns import ColumnChoice, find_subsets
from polypick.estimation.curves import Curve
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.points import read_points, read_weights
from polypick.estimation.result import Estimate
from polypick.numerics.faces import centres, standard_sets
from polypick.resampling.bands import GRID, PAIR_LAYOUT, Layout
from polypick.resampling.simplex_bands import SimplexLayout

_DEFAULT_POINTS = tuple(k / 10 for k in range(11))
# With many rows a raw estimate is concave only over short stretches, hence the cluster.
_CHECKED_POINTS = np.union1d(GRID, 0.4025 + 1e-5 * np.arange(20))
_CHECKED_STEPS = 40
_ROUNDING = 1e-11


class Domain(ABC):
    """The points of one estimate."""

    result: ClassVar[Callable[..., Estimate | MultivariateEstimate]]
    at: Floats
    """The points that were asked for."""
    probes: Floats
    """Points enough to show that a raw estimate has broken down."""

    def __init__(self, names: tuple[str, ...], subsets: Iterable[ColumnChoice]) -> None:
        dim = len(names)
        self.subsets = find_subsets(names, subsets)
        self.faces, self.sizes = centres(dim, [*standard_sets(dim), *self.subsets.values()])

    @abstractmethod
    def layout(self) -> Layout:
        """Return what the bootstrap reads from each resample."""

    @abstractmethod
    def violation(self, raw: Curve) -> str | None:
        """Return a condition that a curve is seen to break by more than rounding."""


class Segment(Domain):
    """Values of t."""

    result, probes = Estimate, GRID

    def __init__(self, names: tuple[str, ...], subsets: Iterable[ColumnChoice], at: object) -> None:
        super().__init__(names, subsets)
        self.faces = self.faces[:, 1]
        self.at = read_points(_DEFAULT_POINTS if at is None else at)

    def layout(self) -> Layout:
        return PAIR_LAYOUT

    def violation(self, raw: Curve) -> str | None:
        t = np.union1d(_CHECKED_POINTS, self.at)
        A = raw(t)
        share = (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
        above_chord = np.r_[0, A[1:-1] - (A[:-2] + share * (A[2:] - A[:-2])), 0]
        return _first_fault(t, A, np.maximum(t, 1 - t), "max(t, 1 - t)", above_chord)


class Simplex(Domain):
    """Rows of three or more weights."""

    result = MultivariateEstimate

    def __init__(self, names: tuple[str, ...], subsets: Iterable[ColumnChoice], at: object) -> None:
        super().__init__(names, subsets)
        self.at = self.faces[:1] if at is None else read_weights(at, len(names))
        self.probes = np.vstack([np.eye(len(names)), self.faces])

    def layout(self) -> Layout:
        return SimplexLayout(self.at, self.faces, self.sizes, list(self.subsets))

    def violation(self, raw: Curve) -> str | None:
        dim = self.faces.shape[1]
        # Convexity is checked on the lines from the centre to each vertex.
        along = np.linspace(0, 1, _CHECKED_STEPS + 1)[:, None, None]
        lines = (along * np.eye(dim) + (1 - along) / dim).reshape(-1, dim)
        w = np.vstack([lines, self.faces, self.at])
        A, above_chord, end = raw(w), np.zeros(len(w)), len(lines) - dim
        above_chord[dim:end] = A[dim:end] - (A[: end - dim] + A[2 * dim : end + dim]) / 2
        return _first_fault(w, A, w.max(axis=1), "the largest weight", above_chord)


def _first_fault(
    points: Floats, A: Floats, floor: Floats, floor_name: str, above_chord: Floats
) -> str | None:
    for fault, excess in (
        ("is above 1", A - 1),
        (f"is below {floor_name}", floor - A),
        ("is above a chord, so A is not convex", above_chord),
    ):
        i = excess.argmax()
        if excess[i] > _ROUNDING:
            point = ":".join(f"{weight:.6g}" for weight in np.atleast_1d(points[i]))
            return f"A({point}) = {A[i]:.6f} {fault} (by {excess[i]:.2g})"
    return None
