"""How resamples are drawn: like the data in their size, their ties and their gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Self

import numpy as np

from polypick.arrays import Floats, Indices, Seed
from polypick.data.margins import Margins
from polypick.data.observations import Observations
from polypick.data.ranks import reranker
from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.pickands import Pickands
from polypick.models.sampling import CHUNK_ROWS, random_generator
from polypick.models.trend import shift

METHODS = ("parametric", "nonparametric")
Model = Pickands | MultivariatePickands
Runs = Sequence[Sequence[int]]
"""The ties of one column: for each, its first place in the sorted values, and its length."""


@dataclass(frozen=True, eq=False)
class Design:
    """The rows that resamples imitate, as the values of their margins."""

    rows: Floats
    margins: Margins

    @property
    def maxima(self) -> Floats:
        """The rows without the covariates, which follow the variables."""
        return self.rows[:, : self.rows.shape[1] - len(self.margins.covariates)]

    def covariates(self) -> Floats:
        """Return those of the rows of `like`, in an order that tells nothing of the values."""
        found = self.rows[:, self.maxima.shape[1] :]
        return found[np.lexsort((*found.T, *np.isnan(self.maxima.T[::-1])))]

    def with_covariates(self, covariates: Floats) -> Self:
        """Return the design of `like`, with the `covariates` of its rows."""
        return type(self)(np.hstack([self.rows, covariates]), self.margins)

    @classmethod
    def of(cls, observations: Observations) -> Self:
        """Return the design of these data, whatever the order of their rows."""
        values = observations.values
        return cls(values[np.lexsort(values.T)], observations.margins)

    @classmethod
    def like(cls, margins: Margins, n: int, alone: Sequence[int], ties: Sequence[Runs]) -> Self:
        """Return n complete rows, and for each column so many with it alone, with these `ties`.

        Draws from a model are then those that the data themselves would give.
        """
        owner = np.repeat(np.arange(-1, len(alone)), [n, *alone])
        rows = np.full((len(owner), len(alone)), np.nan)
        for j, runs in enumerate(ties):
            places = np.arange(total := n + alone[j], dtype=float)
            for start, length in runs:
                places[start : start + length] = start + (length - 1) / 2
            rows[(owner < 0) | (owner == j), j] = -np.log((total - places) / (total + 1))
        return cls(rows, margins)

    def ties(self) -> list[Runs]:
        """Return what `like` needs to know of the ties. It tells none of the values."""
        if self.margins.is_censored:
            return [[] for _ in self.maxima.T]
        found = (np.column_stack(_runs(column)[1:]) for column in self.maxima.T)
        return [runs[runs[:, 1] > 1].tolist() for runs in found]

    def resamples(
        self, model: Model | None, count: int, method: str, rng: Seed
    ) -> Iterator[Floats]:
        """Return resamples of the rows, or draws from `model`. A longer run starts the same."""
        root = np.random.SeedSequence(random_generator(rng).integers(2**63, size=2).tolist())
        generators = (np.random.default_rng(*root.spawn(one)) for one in repeat(1))
        if method != "parametric":
            return islice(self._chosen(generators), count)
        assert model is not None
        return islice(self._drawn(model, generators), count)

    def _chosen(self, generators: Iterator[np.random.Generator]) -> Iterator[Floats]:
        """Yield rows drawn with replacement, with as many gaps of each kind."""
        rows, gaps = self.rows, np.isnan(self.rows)
        strata = [np.arange(len(rows))]
        if gaps.any():
            kinds = np.unique(~gaps[:, ::-1], axis=0, return_inverse=True)[1].ravel()
            strata = [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]
        pick = reranker(rows) if self.margins.is_ranked else rows.__getitem__
        for generator in generators:
            chosen = [each[generator.integers(len(each), size=len(each))] for each in strata]
            yield pick(np.concatenate(chosen))

    def _drawn(self, model: Model, generators: Iterator[np.random.Generator]) -> Iterator[Floats]:
        """Yield draws, each column tied at the places in its order where the data's is."""
        law = model.copula if isinstance(model, Pickands) else model
        maxima = self.maxima
        gaps, covariates = np.isnan(maxima.T), self.rows[:, maxima.shape[1] :]
        places = np.lexsort((*covariates.T, *gaps))
        present, covariates = ~gaps[:, places], covariates[places]
        columns = list(map(_runs, maxima.T))
        if self.margins.is_censored:  # a tie across a threshold would carry values over it
            columns = [_runs(np.arange(float(count))) for count in present.sum(axis=1)]
        # A sampler takes about as long for a hundred rows as for a thousand.
        batch = max(CHUNK_ROWS // 4 // len(self.rows), 1)
        for generator in generators:
            draws = -np.log(law.rvs(batch * len(self.rows), generator))
            draws = draws.reshape(batch, *maxima.shape)
            for j, (kept, (levels, starts, lengths)) in enumerate(
                zip(present, columns, strict=True)
            ):
                values = self.margins.value(j, draws[:, kept, j].ravel()).reshape(batch, -1)
                if covariates.size and self.margins.distributions:
                    values += shift(self.margins.distributions[j], covariates[kept])
                order = np.argsort(values)
                if not self.margins.is_ranked:
                    ordered = np.take_along_axis(values, order, axis=1)
                    levels = np.add.reduceat(ordered, starts, axis=1) / lengths
                np.put_along_axis(values, order, np.repeat(levels, lengths, axis=-1), axis=1)
                draws[:, kept, j], draws[:, ~kept, j] = values, np.nan
            yield from (np.hstack([x, covariates]) for x in draws) if covariates.size else draws


def _runs(column: Floats) -> tuple[Floats, Indices, Indices]:
    """Return the distinct values, the first place of each in the sorted column, and its count."""
    levels, lengths = np.unique(column[~np.isnan(column)], return_counts=True)
    return levels, lengths.cumsum() - lengths, lengths
