"""The result of a nonparametric estimate for three or more variables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick.algebra.numbers import to_text
from polypick.algebra.simplex import SimplexPolynomial
from polypick.data.tables.columns import ColumnChoice, find_subsets
from polypick.estimation.multivariate.pairs import Counts, pair_rows
from polypick.estimation.result import BaseEstimate
from polypick.numerics.faces import centres
from polypick.resampling.simplex_bands import SimplexBands

if TYPE_CHECKING:
    from polypick.decide.simplex.result import SimplexWitness
    from polypick.models.multivariate.base import MultivariatePickands  # noqa: F401

_MOST_WEIGHTS_SHOWN = 10


@dataclass(frozen=True, kw_only=True)
class MultivariateEstimate(BaseEstimate["MultivariatePickands", tuple[float, ...], SimplexBands]):
    """A nonparametric estimate of A for three or more variables, as `estimate` returns it.

    Its values are numerical. It holds a model only if that is proved to be a Pickands function.

    Attributes
    ----------
    method, projection : str
        The raw estimator, and the projection that was used.
    corrected : bool
        Whether the raw estimate is 1 at the vertices, by correction or by construction.
    rank_divisor : {"n+1", "n"}
        What ranks were divided by.
    pickands : MultivariatePickands or None
        The model; None for a raw estimate, and for Marcon's projection unless it is valid.
    at : tuple
        The points that were asked for, each with a weight for every column.
    values : tuple of float
        The estimate of A at those points.
    extremal_coefficient : float
        That of all the columns: 1 for complete dependence, and their number for independence.
    pairwise : tuple of tuple of float
        The matrix of the extremal coefficients of all pairs, with 1 on its diagonal. If values are
        missing, each is the raw estimate from all the pair's rows, and not the model's.
    subsets : dict
        The extremal coefficient of each set of columns that was asked for.
    violation : str or None
        A condition on Pickands functions that the estimate was seen to break.
    bands : object or None
        If resamples were asked for, the limits at ``at``. They are laid out as in `Bands`, with
        the matrices ``pairwise_low`` and ``pairwise_high`` in place of ``t``.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.multivariate.Logistic(0.7, dim=3).rvs(200, rng=0)
    >>> result = pp.estimate(draws, degree=5)
    >>> result.valid, result.extremal_coefficient_of([1, 2]) < result.extremal_coefficient
    (True, True)
    """

    _pair_counts: Counts | None = field(default=None, repr=False)

    @property
    def pairwise_n(self) -> Counts:
        """The number of rows behind each entry of ``pairwise``."""
        return self._pair_counts or ((self.n,) * self.dim,) * self.dim

    @property
    def witness(self) -> "SimplexWitness | None":
        """For Marcon's projection, the exact point that shows it to be no Pickands function."""
        return self._projected.witness

    @property
    def _polynomial(self) -> SimplexPolynomial | None:
        return self._projected.on_simplex

    @property
    def _atoms(self) -> Sequence[Sequence[Fraction]]:
        from polypick.models.multivariate.spectral import SpectralPickands

        return self.pickands.atoms if isinstance(self.pickands, SpectralPickands) else ()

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
        """Return the extremal coefficient of some of the columns.

        Parameters
        ----------
        columns : sequence of str or int
            Two or more variables, by name or by number from 1.
        """
        points, sizes = centres(self.dim, list(find_subsets(self.columns, [columns]).values()))
        return float(sizes[0] * self._projected.curve(points)[0])

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""
        keys = super().to_dict() | {"at": list(map(list, self.at))}
        keys |= {"pairwise_n": list(map(list, self.pairwise_n))}
        if (p := self._polynomial) is not None:
            keys |= {
                "degree": p.degree,
                "bernstein": list(map(to_text, p.coefficients)),
                "indices": list(map(list, p.indices)),
                "witness": self.witness and self.witness.to_dict(),
            }
        if self._atoms:
            keys["atoms"] = [list(map(to_text, atom)) for atom in self._atoms]
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    def _title(self) -> str:
        if count := len(self._atoms):
            return f"{super()._title()} with {count:,} atom{'s' * (count != 1)}"
        return super()._title() + (f" of degree {self.degree}" if self.degree else "")

    def _rows(self) -> list[tuple[str, str]]:
        rows = super()._rows() + pair_rows(self.columns, self.pairwise, self._pair_counts)
        rows += self._margin_rows()
        return rows + (self.bands.rows() if self.bands else []) + self._scope_rows()

    def _table(self) -> list[list[str]]:
        header, columns = ["w", "A(w)"], [[f"{A:.6f}" for A in self.values]]
        if self.bands:
            header += ["pointwise low", "high", "simultaneous low", "high"]
            columns += self.bands.printed()
        body = [[_shown(point), *texts] for point, *texts in zip(self.at, *columns, strict=True)]
        return [header, *body] if body else []


def _shown(point: tuple[float, ...]) -> str:
    weights = ":".join(f"{weight:.4g}" for weight in point[:_MOST_WEIGHTS_SHOWN])
    return weights + ":..." * (len(point) > _MOST_WEIGHTS_SHOWN)
