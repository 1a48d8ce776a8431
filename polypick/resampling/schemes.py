"""How resamples are drawn: like the data in their size, their ties and their gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.margins import Margins
from polypick.data.observations import Observations
from polypick.data.ranks import reranker
from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.pickands import Pickands
from polypick.models.sampling import random_generator

METHODS = ("parametric", "nonparametric")
Model = Pickands | MultivariatePickands


@dataclass(frozen=True, eq=False)
class Design:
    """The rows that resamples imitate, as the values of their margins."""

    rows: Floats
    margins: Margins

    @classmethod
    def of(cls, observations: Observations) -> Self:
        """Return the design of these data, whatever the order of their rows."""
        values = observations.values
        return cls(values[np.lexsort(values.T)], observations.margins)

    @classmethod
    def untied(cls, margins: Margins, n: int, alone: Sequence[int]) -> Self:
        """Return n complete rows with no ties, and for each column so many with it alone."""
        total = n + sum(alone)
        rows = np.tile(-np.log((total - np.arange(total)) / (total + 1)), (len(alone), 1)).T
        owner = np.repeat(np.arange(len(alone)), alone)
        rows[n:][owner[:, None] != np.arange(len(alone))] = np.nan
        return cls(rows, margins)

    def resamples(
        self, model: Model | None, count: int, method: str, rng: Seed
    ) -> Iterator[Floats]:
        """Return resamples of the rows, or draws from `model`. Each has its own seed."""
        root = np.random.SeedSequence(random_generator(rng).integers(2**63, size=2).tolist())
        generators = map(np.random.default_rng, root.spawn(count))
        if method != "parametric":
            return self._chosen(generators)
        assert model is not None
        return self._drawn(model, generators)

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
        present = ~np.isnan(self.rows.T)
        ordered = [np.sort(column[kept]) for column, kept in zip(self.rows.T, present, strict=True)]
        groups = [np.unique(column, return_inverse=True)[1] for column in ordered]
        for generator in generators:
            draws = -np.log(law.rvs(len(self.rows), generator))
            for j, (kept, group) in enumerate(zip(present, groups, strict=True)):
                column = self.margins.value(j, draws[kept, j])
                order = np.argsort(column)
                if self.margins.is_ranked:
                    column[order] = ordered[j]
                else:
                    column[order] = (np.bincount(group, column[order]) / np.bincount(group))[group]
                draws[kept, j], draws[~kept, j] = column, np.nan
            yield draws
