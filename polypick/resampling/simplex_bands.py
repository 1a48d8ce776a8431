"""Bootstrap bands for A on the simplex, and intervals for its extremal coefficients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.columns import joined
from polypick.models.sampling import random_generator
from polypick.numerics.faces import Matrix, pair_matrix
from polypick.resampling.bands import BootstrapLimits, Interval, Layout
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.limits import critical_value, supported
from polypick.resampling.polynomial_summaries import Evaluate

_SPREAD_POINTS = 1_000


@dataclass(frozen=True)
class SimplexBands(BootstrapLimits):
    """Bootstrap limits for three or more variables, at the estimate's own points."""

    pairwise_low: Matrix = field(repr=False)
    pairwise_high: Matrix = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        ends = {"low": self.pairwise_low, "high": self.pairwise_high}
        pairwise = {end: list(map(list, matrix)) for end, matrix in ends.items()}
        return super().to_dict() | {"pairwise": pairwise}

    def printed(self) -> list[list[str]]:
        """Return both bands' edges, to the digits that the resamples support at the centre."""
        error = max(self._errors[0]) / len(self.pairwise_low)
        edges = zip((*self.pointwise, *self.simultaneous), (-1, 1, -1, 1), strict=True)
        return [[supported(x, error, side, places=4) for x in edge] for edge, side in edges]


def lifts(
    A: Callable[[Floats], Floats], rows: Floats, how: Resampling, least: Floats | float, most: float
) -> Floats:
    """Return what to add to the upper limits of the values that `A` estimates from rows.

    Near independence an estimate errs towards dependence, and its resamples show little of that
    bias. Shuffled columns show it, and it fades from `most` to `least`. A value as high as they
    give gets no upper limit.
    """
    rng = random_generator(how.rng)
    count = min(how.resamples, max(round(10 / (1 - how.level)) - 1, 1))
    shuffled = np.array([A(rng.permuted(rows, axis=0)) for _ in range(count)])
    value, bias = A(rows), np.maximum(most - shuffled.mean(axis=0), 0)
    weakness = np.clip((value - least) / np.maximum(most - least, 1e-9), 0, 1)
    is_unrefuted = value >= -critical_value(-shuffled, (1 + how.level) / 2)
    return np.where(is_unrefuted, np.inf, bias * weakness**2)


class SimplexLayout(Layout):
    """A at `at`, at the centres of faces (the whole, each pair, the subsets), and all over."""

    def __init__(
        self, at: Floats, faces: Floats, sizes: Floats, subsets: Sequence[Sequence[str]]
    ) -> None:
        # The simultaneous band is calibrated over the whole simplex, whichever points are shown.
        spread = np.random.default_rng(0).dirichlet(np.full(at.shape[1], 0.7), _SPREAD_POINTS)
        self._points = w = np.vstack([at, faces, spread])
        self._sizes, self._subsets, self.shown = sizes, subsets, len(at)
        self.named = len(sizes)
        self.shape = np.sqrt(np.maximum(1 - (w**2).sum(axis=1), 0))
        self.least, self.most = w.max(axis=1), np.ones(len(w))

    def allow_independence(
        self, raw: Callable[[Floats], Callable[[Floats], Floats]], rows: Floats, how: Resampling
    ) -> None:
        shown = self._points[: self.shown + self.named]
        self.lifts = np.zeros(len(self._points))
        self.lifts[: len(shown)] = lifts(lambda x: raw(x)(shown), rows, how, shown.max(axis=1), 1)

    def summarise(self, A: Callable[[Floats], Floats]) -> Floats:
        return A(self._points)

    def _summaries(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        return evaluate(coefficients, self._points)

    def _curve(self, coefficients: Floats, evaluate: Evaluate) -> Floats:
        k = self.shown
        return np.clip(evaluate(coefficients, self._points[:k]), self.least[:k], 1)

    def _result(self, intervals: Floats, **shared: Any) -> SimplexBands:
        dim, count = self._points.shape[1], len(self._sizes)
        coefficients = intervals * self._sizes[:, None]
        whole, pairs, subsets = np.split(coefficients, [1, count - len(self._subsets)])
        keys = ["extremal_coefficient", *(f"subset_{i + 1}" for i in range(len(subsets)))]
        named = np.vstack([whole, subsets])
        return SimplexBands(
            intervals=dict(zip(keys, starmap(Interval, named[:, :3].tolist()), strict=True)),
            _errors=tuple(map(tuple, named[:, 3:].tolist())),
            _labels=("extremal coefficient", *(f"of {joined(names)}" for names in self._subsets)),
            pairwise_low=pair_matrix(dim, pairs[:, 1]),
            pairwise_high=pair_matrix(dim, pairs[:, 2]),
            **shared,
        )
