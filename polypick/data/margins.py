"""The ways in which columns reach the common scale: −log u, which is standard exponential."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import log, log1p, sqrt
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

import numpy as np

from polypick.arrays import Floats
from polypick.data.holds import NO_HOLDS, Holds
from polypick.data.ranks import mid_ranks, rank_exponentials
from polypick.data.tables.columns import label
from polypick.data.tables.table import Table
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import GEV_NAMES, is_regular
from polypick.models.gpd import Law
from polypick.models.trend import When, slope_names

if TYPE_CHECKING:
    from polypick.data.gev import GEVFit
    from polypick.data.gpd import GPDFit

Distributions = tuple[Law, ...] | None
_Answer = TypeVar("_Answer")
# Beyond these, a value of −log u has no chance under its margin, and its square leaves the floats.
_LEAST_EXPONENTIAL, _MOST_EXPONENTIAL = 1e-150, 1e6
# A Kolmogorov distance above this, times 1/√n, has probability below 10⁻⁶ (Massart 1990).
_IMPLAUSIBLE_DISTANCE = 2.7


@dataclass(frozen=True)
class Margins(ABC):
    """One way to the common scale, with whatever was fitted on the way.

    A resample is drawn as "values": in the data's units if margins are fitted, so that they can
    be fitted again, and otherwise on the common scale itself.
    """

    name: ClassVar[str]
    is_fitted: ClassVar[bool] = False
    is_ranked: ClassVar[bool] = False
    is_of_blocks: ClassVar[bool] = True  # the rows must be block maxima, and not a raw series
    is_censored: ClassVar[bool] = False  # the rows are as in `models.censoring`
    parameter_names: ClassVar[tuple[str, ...]] = ()

    distributions: Distributions = None
    fits: "tuple[GEVFit | GPDFit, ...]" = ()
    holds: Holds = NO_HOLDS
    covariates: tuple[str, ...] = ()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The `parameter_names`, and then the slopes of any covariates."""
        return (*self.parameter_names, *slope_names(self.covariates))

    @property
    def free_parameters(self) -> tuple[str, ...]:
        """Those that are estimated. A tied pair counts once."""
        return self.holds.free(self.parameters)

    def holding(self, holds: Holds) -> Self:
        """Return the margins with some parameters held, refusing values that they cannot have."""
        return self

    def fitted(self, values: Floats, names: Iterable[str]) -> Self:
        """Return the margins of these columns, which may have gaps."""
        return self

    @abstractmethod
    def exponentials(self, table: Table) -> Floats:
        """Return complete rows on the common scale, refusing a value that cannot occur."""

    def with_fits(self, fits: "Iterable[GEVFit | GPDFit]") -> Self:
        """Return the margins that these fits give."""
        fits = tuple(fits)
        return replace(self, distributions=tuple(fit.distribution for fit in fits), fits=fits)

    def steady(self, table: Table, when: When | None = None) -> Table:
        """Return the rows without any trend: moved to `when`, or to the covariates' means."""
        return table

    def rows(self, names: Iterable[str]) -> list[tuple[str, str]]:
        """Return the lines that give the fitted parameters of the columns with these names."""
        pairs = zip(names, self.fits, strict=False)
        return [row for name, fit in pairs for row in fit.rows(label(name))]

    def exact_rows(self, table: Table) -> list[tuple[Fraction, ...]]:
        """Return the rows exactly: as (u, v), or for Fréchet margins as −1/log u and −1/log v."""
        return [(table.exact(i, 0), table.exact(i, 1)) for i in range(len(table))]

    def value(self, column: int, exponentials: Floats) -> Floats:
        """Return the values in one column of a resample."""
        return exponentials

    def refit(self, values: Floats) -> tuple[Floats, Distributions]:
        """Return a resample's complete rows on the common scale, and its own margins."""
        return values, None

    def on_scale(self, function: Callable[[Floats], _Answer]) -> Callable[[Floats], _Answer]:
        """Return a function of rows on the common scale as one of a resample's values."""
        return lambda values: function(self.refit(values)[0])

    def require_plausible(self, table: Table, exponentials: Floats) -> None:
        """Refuse a value that these margins make all but impossible, and warn of a poor match."""
        extreme = (exponentials < _LEAST_EXPONENTIAL) | (exponentials > _MOST_EXPONENTIAL)
        for i, j in np.argwhere(extreme)[:1]:
            raise InputError(
                f"{table.locate(i, j)}: {table.values[i, j]:g} is too far into the tail for "
                f"{self.name} margins, where −log F must lie between 1e-150 and 1e6"
            )
        n = len(table)
        distances = np.abs(np.exp(-exponentials) - (mid_ranks(table) - 0.5) / n).max(axis=0)
        for name, distance in zip(table.names, distances, strict=True):
            if distance * sqrt(n) > _IMPLAUSIBLE_DISTANCE:
                warnings.warn(
                    f"column {label(name)} does not look like {self.name} margins (Kolmogorov "
                    f"distance {distance:.2f}); for raw data use the margins 'ranks'",
                    PolypickWarning,
                    stacklevel=5,
                )


class Ranks(Margins):
    """Unknown margins, replaced by mid-ranks over n + 1."""

    name, is_ranked = "ranks", True

    def exponentials(self, table: Table) -> Floats:
        return rank_exponentials(table)[0]

    def exact_rows(self, table: Table) -> list[tuple[Fraction, ...]]:
        doubled = np.rint(2 * mid_ranks(table)).astype(int).tolist()
        return [tuple(Fraction(rank, 2 * len(table) + 2) for rank in row) for row in doubled]


class Uniform(Margins):
    """Margins known to be uniform on (0, 1)."""

    name = "uniform"

    def exponentials(self, table: Table) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            exponentials = -np.log(table.values)
        # Next to 1, and among the subnormals, the float has lost digits that the typed decimal has.
        for i, j in np.argwhere(~((exponentials > 2e-3) & (exponentials < 700))):
            u: Fraction = table.exact(i, j)
            if not 0 < u < 1:
                raise InputError(
                    f"{table.locate(i, j)}: {table.values[i, j]:g} is outside the open interval "
                    "(0, 1) that uniform margins need; for raw data use the margins 'ranks'"
                )
            exponentials[i, j] = -log1p(u - 1) if u > 0.5 else log(u.denominator) - log(u.numerator)
        return exponentials


class Frechet(Margins):
    """Margins known to be unit Fréchet."""

    name = "frechet"

    def exponentials(self, table: Table) -> Floats:
        for i, j in np.argwhere(table.values <= 0)[:1]:
            raise InputError(
                f"{table.locate(i, j)}: {table.values[i, j]:g} is not positive, as unit Fréchet "
                "margins need; for raw data use the margins 'ranks'"
            )
        with np.errstate(over="ignore"):
            return 1 / table.values


class FittedMargins(Margins):
    """A law for each column, fitted to all its values."""

    is_fitted = True

    def holding(self, holds: Holds) -> Self:
        for name, value in holds.fixed:
            if name.startswith("scale") and value <= 0:
                raise InputError(f"{name} must be positive, not {float(value):g}")
            if name.startswith("shape") and not is_regular(float(value)):
                raise InputError(f"{name} must lie between -1 and 10, not {float(value):g}")
        return replace(self, holds=holds)

    def exponentials(self, table: Table) -> Floats:
        return self._transformed(table.values)

    def exact_rows(self, table: Table) -> list[tuple[Fraction, ...]]:
        raise InputError(
            "fitted GEV margins are numerical, so they give no exact rows to work from; "
            "use the margins 'ranks', 'uniform' or 'frechet'"
        )

    def value(self, column: int, exponentials: Floats) -> Floats:
        assert self.distributions
        return self.distributions[column].from_exponential(exponentials)

    def _transformed(self, rows: Floats) -> Floats:
        pairs = zip(self.distributions or (), rows.T, strict=True)
        return np.column_stack([F.exponential(column) for F, column in pairs])


class GEVMargins(FittedMargins):
    """A GEV for each column. SciPy is loaded only for these."""

    name, parameter_names = "gev", GEV_NAMES

    def fitted(self, values: Floats, names: Iterable[str]) -> Self:
        from polypick.data.gev import fit_column
        from polypick.data.gev_held import fit_held

        labels = [f"column {label(name)}" for name in names]
        if self.holds:
            return self.with_fits(fit_held(values, labels, self.holds))
        return self.with_fits(map(fit_column, values.T, labels))

    def refit(self, values: Floats) -> tuple[Floats, Distributions]:
        from polypick.data.gev import refit_gev
        from polypick.data.gev_held import held_maximum

        try:
            own = GEVMargins(
                held_maximum(values, self.holds) if self.holds else tuple(map(refit_gev, values.T))
            )
        except InputError:
            raise InputError("a GEV margin has no regular maximum") from None
        return own._transformed(values[~np.isnan(values).any(axis=1)]), own.distributions


_KINDS: tuple[type[Margins], ...] = (Ranks, Uniform, Frechet, GEVMargins)
MARGINS = {kind.name: kind for kind in _KINDS}


def margins_named(name: object) -> type[Margins]:
    """Return the kind of margins that a user names."""
    if isinstance(name, str) and name == "gpd":
        raise InputError(
            "the margins 'gpd' censor the values below a threshold, which only the numerical "
            "likelihood of `fit` and `compare` allows for; here take block maxima (`maxima`), and "
            f"use one of {', '.join(MARGINS)}"
        )
    if not isinstance(name, str) or name not in MARGINS:
        raise InputError(
            f"margins must be one of {', '.join(MARGINS)}, not {name!r:.40}; a fit also takes gpd"
        )
    return MARGINS[name]
