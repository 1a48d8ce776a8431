"""Means and their Monte Carlo errors, gathered one replicate at a time."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import nan, sqrt

import numpy as np

from polypick.arrays import Floats
from polypick.studies.cells import Cell, Score, unpack
from polypick.studies.result import Failure, Row

_MOST_CAUSES = 10
_Figures = tuple[Floats, Floats]


class _Moments:
    """The first four moments at each point, taken about the first curve so that none cancels."""

    def __init__(self, first: Floats) -> None:
        self.origin, self.count, self.sums = first, 0, np.zeros((4, len(first)))

    def add(self, curve: Floats) -> None:
        x = curve - self.origin
        square = x * x
        self.sums += (x, square, square * x, square * square)
        self.count += 1

    def figures(self) -> dict[str, _Figures]:
        """Return the mean, variance and mean square, each with its standard error."""
        count, (a, b, c, d) = self.count, self.sums / self.count
        mean, m2 = self.origin + a, np.maximum(b - a**2, 0)
        m3, m4 = c - 3 * a * b + 2 * a**3, d - 4 * a * c + 6 * a**2 * b - 3 * a**4
        free = count - 1 or nan
        variance = m2 * count / free

        def root(x: Floats) -> Floats:
            return np.sqrt(np.maximum(x, 0))

        return {
            "bias": (mean, root(m2 / free)),
            "variance": (variance, root((m4 - variance**2 * (count - 3) / free) / count)),
            "mse": (m2 + mean**2, root((m4 - m2**2 + 4 * mean * (m3 + mean * m2)) / free)),
        }


class CellSummary:
    """What is kept of a cell's replicates: a few numbers each, and the moments of the curves."""

    def __init__(self, cell: Cell) -> None:
        self.cell, self.count = cell, 0
        self.place = (cell.model, cell.n, cell.rounding)
        self.numbers: dict[str, dict[str, array]] = defaultdict(dict)
        self.moments: dict[tuple[str, str], _Moments] = {}
        self.causes: dict[str, Counter[str]] = {label: Counter() for label in cell.methods}

    def add(self, scores: list[Score]) -> None:
        """Take in the next replicate."""
        for label, score in zip(self.cell.methods, scores, strict=True):
            if (cause := score.get("failure")) is not None:
                causes = self.causes[label]
                causes[cause if cause in causes or len(causes) < _MOST_CAUSES else "other"] += 1
                continue
            for measure, value in score["numbers"].items():
                self._column(measure, label).append(value)
            for name, packed in score["curves"].items():
                curve = unpack(packed)
                if (label, name) not in self.moments:
                    self.moments[label, name] = _Moments(curve)
                self.moments[label, name].add(curve)
        self.count += 1

    def _column(self, measure: str, label: str) -> array:
        """Return a measure's values so far, with NaN for each replicate that gave none."""
        column = self.numbers[measure].setdefault(label, array("d"))
        column.extend([nan] * (self.count - len(column)))
        return column

    def failures(self) -> Iterator[Failure]:
        """Yield the number of failed replicates for each method and cause."""
        for label, causes in self.causes.items():
            yield from (Failure(*self.place, label, *entry) for entry in causes.items())

    def rows(self) -> Iterator[Row]:
        """Yield the means, their paired differences and the curves."""
        for label, causes in self.causes.items():
            failed = np.arange(self.count) < causes.total()
            yield from self._mean(label, None, "failed", failed.astype(float))
        for measure, methods in self.numbers.items():
            columns = {
                label: np.array(self._column(measure, label))
                for label in self.cell.methods
                if label in methods
            }
            for label, column in columns.items():
                yield from self._mean(label, None, measure, column)
            for first, second in combinations(columns, 2) if measure != "warned" else ():
                yield from self._mean(first, second, measure, columns[first] - columns[second])
        at = self.cell.at.tolist()
        points = at if self.cell.at.ndim == 1 else list(map(tuple, at))
        for (label, name), moments in self.moments.items():
            figures = moments.figures()
            for measure, pair in (figures if name == "error" else {name: figures["bias"]}).items():
                for point, value, error in zip(points, *map(_listed, pair), strict=True):
                    if value is not None:
                        yield Row(
                            *self.place, label, None, measure, point, value, error, moments.count
                        )

    def _mean(self, label: str, versus: str | None, measure: str, x: Floats) -> Iterator[Row]:
        if count := len(x := x[~np.isnan(x)]):
            error = float(x.std(ddof=1)) / sqrt(count) if count > 1 else None
            yield Row(*self.place, label, versus, measure, None, float(x.mean()), error, count)


def _listed(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]
