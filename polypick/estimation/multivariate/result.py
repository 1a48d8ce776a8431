"""The result of a nonparametric estimate for three or more variables."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from polypick.algebra.numbers import to_text
from polypick.algebra.simplex import SimplexPolynomial
from polypick.data.tables.columns import ColumnChoice, find_subsets, joined
from polypick.estimation.estimators import Curve
from polypick.estimation.multivariate.bands import Matrix, SimplexBands
from polypick.estimation.multivariate.coefficients import centres, standard_sets
from polypick.estimation.result import BaseEstimate
from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.multivariate.spectral import SpectralPickands

_MOST_PAIRS_SHOWN = 21
_MOST_WEIGHTS_SHOWN = 10


@dataclass(frozen=True)
class MultivariateEstimate(BaseEstimate):
    """An estimate of A on the simplex: numerical values, and a model if it is proved valid."""

    pickands: MultivariatePickands | None = field(repr=False)
    """The model; None for a raw estimate, and for Marcon's projection unless it is valid."""
    at: tuple[tuple[float, ...], ...] = field(repr=False)
    bands: SimplexBands | None = field(repr=False)
    witness: Any = field(repr=False)
    """For Marcon's projection, the exact point that shows it to be no Pickands function."""
    _polynomial: SimplexPolynomial | None = field(repr=False)
    _pairwise: Matrix = field(repr=False)
    _final: Curve = field(repr=False, compare=False)

    @property
    def pairwise(self) -> Matrix:
        """The matrix of the extremal coefficients of all pairs, with 1 on its diagonal."""
        return self._pairwise

    @property
    def degree(self) -> int | None:
        """The degree of A, if it is a polynomial."""
        return self._polynomial.degree if self._polynomial else None

    @property
    def bernstein(self) -> tuple[Fraction, ...] | None:
        """The exact Bernstein coefficients of A, if it is a polynomial."""
        return self._polynomial.coefficients if self._polynomial else None

    @property
    def indices(self) -> tuple[tuple[int, ...], ...] | None:
        """For each Bernstein coefficient, the power of each column's weight."""
        return self._polynomial.indices if self._polynomial else None

    def extremal_coefficient_of(self, columns: ColumnChoice) -> float:
        """Return the extremal coefficient of two or more columns, named or numbered from 1."""
        points, sizes = centres(self.dim, list(find_subsets(self.columns, [columns]).values()))
        return float(sizes[0] * self._final(points)[0])

    def to_dict(self) -> dict[str, Any]:
        keys = super().to_dict() | {"at": list(map(list, self.at))}
        if (p := self._polynomial) is not None:
            keys |= {
                "degree": p.degree,
                "bernstein": list(map(to_text, p.coefficients)),
                "indices": list(map(list, p.indices)),
                "witness": self.witness and self.witness.to_dict(),
            }
        if isinstance(self.pickands, SpectralPickands):
            keys["atoms"] = [list(map(to_text, atom)) for atom in self.pickands.atoms]
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    def _title(self) -> str:
        if isinstance(self.pickands, SpectralPickands):
            count = len(self.pickands.atoms)
            return f"{super()._title()} with {count:,} atom{'s' * (count != 1)}"
        return super()._title() + (f" of degree {self.degree}" if self.degree else "")

    def _rows(self) -> list[tuple[str, str]]:
        pairs = [
            (f"pair {joined([self.columns[i], self.columns[j]])}", self.pairwise[i][j])
            for i, j in standard_sets(self.dim)[1:]
        ]
        if len(pairs) > _MOST_PAIRS_SHOWN:
            pairs.sort(key=lambda pair: pair[1])
            pairs = [
                (f"strongest {pairs[0][0]}", pairs[0][1]),
                (f"weakest {pairs[-1][0]}", pairs[-1][1]),
            ]
        rows = [*super()._rows(), *((name, f"{value:.4f}") for name, value in pairs)]
        return rows + (self.bands.rows() if self.bands else []) + self._scope_rows()

    def _table(self) -> list[list[str]]:
        header, columns = ["w", "A(w)"], [self.values]
        if self.bands:
            header += ["pointwise low", "high", "simultaneous low", "high"]
            columns += [*self.bands.pointwise, *self.bands.simultaneous]
        body = [
            [_shown(point), *(f"{A:.6f}" for A in values)]
            for point, *values in zip(self.at, *columns, strict=True)
        ]
        return [header, *body] if body else []


def _shown(point: tuple[float, ...]) -> str:
    weights = ":".join(f"{weight:.4g}" for weight in point[:_MOST_WEIGHTS_SHOWN])
    return weights + ":..." * (len(point) > _MOST_WEIGHTS_SHOWN)
