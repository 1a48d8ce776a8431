"""A Pickands function together with two GEV margins: a distribution in the data's units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Floats, Reals, Seed
from polypick.errors import InputError
from polypick.models.copula import Copula
from polypick.models.gev import GEV
from polypick.models.pickands import Pickands


@dataclass(frozen=True)
class JointModel:
    """The distribution C(F(x), G(y)). Calling it gives A(t)."""

    pickands: Pickands
    margins: tuple[GEV, GEV]
    columns: tuple[str, ...] = ("x", "y")

    def __post_init__(self) -> None:
        if not isinstance(self.pickands, Pickands):
            raise InputError(f"a joint model needs a Pickands function, not {self.pickands!r:.40}")
        for name, kind in (("margins", GEV), ("columns", str)):
            pair = getattr(self, name)
            if not isinstance(pair, tuple | list) or [isinstance(x, kind) for x in pair] != [1, 1]:
                raise InputError(f"{name} must be a pair of {kind.__name__}, not {pair!r:.60}")
            object.__setattr__(self, name, tuple(pair))

    def __call__(self, t: Any) -> Exact | Reals:
        """Return A(t)."""
        return self.pickands(t)

    @property
    def copula(self) -> Copula[Pickands]:
        """The copula, on the unit square."""
        return self.pickands.copula

    def cdf(self, x: Any, y: Any) -> Reals:
        """Return Pr(X ≤ x, Y ≤ y)."""
        return self.copula.cdf(self.margins[0].cdf(x), self.margins[1].cdf(y))

    def rvs(self, n: int, rng: Seed = None) -> Floats:
        """Return n draws in the data's units, in an array of shape (n, 2)."""
        draws = self.copula.rvs(n, rng).T
        return np.column_stack([F.quantile(u) for F, u in zip(self.margins, draws, strict=True)])
