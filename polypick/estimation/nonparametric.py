"""The recipe of a nonparametric estimate, and the one path from observations to its result."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.margins import Distributions, Margins
from polypick.data.observations import LEAST_ROWS, Observations
from polypick.data.tables.columns import ColumnChoice, joined
from polypick.data.tables.table import Table, as_table, rows_with
from polypick.errors import InputError, PolypickWarning
from polypick.estimation.curves import Curve, CurveOfRows
from polypick.estimation.degrees import PairReach
from polypick.estimation.domains import Domain, Segment, Simplex
from polypick.estimation.estimators import raw_curve
from polypick.estimation.methods import ESTIMATORS, REGRESSION, method_titles
from polypick.estimation.multivariate.degrees import SimplexReach
from polypick.estimation.multivariate.pairs import PairwiseEstimate, estimate_pairs
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.projections import (
    AS_FITTED,
    PROJECTIONS,
    Polynomials,
    Projection,
    regression,
)
from polypick.estimation.result import Estimate, Projected
from polypick.models.pickands import Pickands
from polypick.numerics.faces import pair_matrix
from polypick.resampling.bands import BootstrapLimits
from polypick.resampling.bootstrap import Resampling, Statistic
from polypick.resampling.estimator import Estimator, Refitter, observations_of, run_estimator
from polypick.resampling.schemes import Design

AnyEstimate = Estimate | MultivariateEstimate | PairwiseEstimate
_MOST_RESAMPLED_VALUES = 50_000_000
_TOO_STRONG = (
    f"the dependence is too strong for any degree up to {limits.FIT_DEGREE}, so the estimate is "
    "the convex minorant, which has no density"
)


class _Choice(NamedTuple):
    projection: Projection
    degree: int


@dataclass(frozen=True, kw_only=True)
class Nonparametric(Estimator[AnyEstimate]):
    """A raw estimator and its projection. Options that do not go together are refused at once.

    The fields are the arguments of `estimate`. The data decide a projection or degree of None.
    """

    method: str = "cfg"
    project: str | None = None
    degree: int | None = None
    corrected: bool = True
    rank_divisor: str = "n+1"
    at: object = None
    subsets: Iterable[ColumnChoice] = ()

    _dim = None

    def __post_init__(self) -> None:
        _require_one_of("the method", self.method, method_titles())
        _require_one_of("the rank divisor", self.rank_divisor, ("n+1", "n"))
        if self.project is not None:
            _require_one_of("the projection", self.project, PROJECTIONS)
        if self.rank_divisor == "n" and (self.method, self.margins) != ("madogram", "ranks"):
            raise InputError(
                "the rank divisor n puts the largest value at u = 1, which only the madogram of "
                "ranks can use; choose that, or keep n+1"
            )
        object.__setattr__(self, "subsets", _frozen(self.subsets))
        if self.degree is not None:
            object.__setattr__(self, "degree", whole_number(self.degree, "the degree of A", 2))
            if not self._has_degree(PROJECTIONS[self.project or "bernstein"]):
                raise InputError(
                    f"the projection {self.project!r} has no degree; leave it out, or choose "
                    "'bernstein'"
                )

    def run(self, data: object, *, columns: ColumnChoice = None, rng: Seed = 0) -> AnyEstimate:
        return self.of_table(as_table(data, columns, dim=None), rng, None)

    def of_table(self, table: Table, rng: Seed, resampling: Resampling | None) -> AnyEstimate:
        """Return the estimate from the complete rows, with each pair's from all of its own."""
        names = table.names
        if len(names) == 2 or len(complete := rows_with(table, range(len(names)))) == len(table):
            return run_estimator(self, table, None, rng, resampling)
        self._projection(names, resampling)
        pairs_for = partial(
            estimate_pairs,
            table,
            method=self.method,
            curve=self.curve,
            is_clipped=self.project != "none",
            resampling=resampling,
        )
        if len(complete) < LEAST_ROWS or (complete.values == complete.values[0]).all(axis=0).any():
            Simplex(names, self.subsets, self.at)
            alone = pairs_for(self._unfitted_margins().fitted(table.values, names))
            warnings.warn(
                f"{len(complete)} of the {len(table):,} rows are complete, and A, its model and "
                f"the coefficient of a set need {LEAST_ROWS} in which every column varies; only "
                "the pairs are estimated. For the rest, choose fewer columns",
                PolypickWarning,
                stacklevel=3,
            )
            return alone
        result = run_estimator(self, table, None, rng, resampling)
        assert isinstance(result, MultivariateEstimate)
        pairs, bands = pairs_for(observations_of(result).margins), result.bands
        if bands and pairs.bands:
            bands = replace(bands, pairwise_low=pairs.bands[0], pairwise_high=pairs.bands[1])
        return replace(result, pairwise=pairs.pairwise, _pair_counts=pairs.pairwise_n, bands=bands)

    def require_model(self) -> None:
        """Refuse to go on if the estimate will be left raw."""
        if self.project == "none" and self.method != REGRESSION:
            raise InputError(
                "a raw estimate is no model, so it has no bands and cannot be saved; choose the "
                "projection bernstein or spectral"
            )

    def curve(self, rows: Floats) -> Curve:
        """Return the raw estimate from rows of −log u. CFG stands in for the regression's."""
        if self.method == REGRESSION:
            return raw_curve(rows, "cfg")
        if self.rank_divisor == "n":
            ranks = np.rint(2 * (len(rows) + 1) * np.exp(-rows)) / 2
            rows = np.log(len(rows) / ranks)
        return raw_curve(rows, self.method, self.corrected)

    def _apply(
        self, observations: Observations, rng: Seed, resampling: Resampling | None
    ) -> tuple[Estimate | MultivariateEstimate, list[str]]:
        names, rows = observations.table.names, observations.exponentials
        asked = self._projection(names, resampling)
        domain = (Segment if len(names) == 2 else Simplex)(names, self.subsets, self.at)
        raw = self.curve(rows)
        if not observations.margins.is_ranked:
            _require_positive(raw, domain.probes, self.margins)

        choice, reach = self._choose(raw, names, asked)
        raw = self._curve_at(choice.degree)(rows) if self.method == REGRESSION else raw
        found = self._projected(rows, raw, choice)
        cautions = [_TOO_STRONG] * (choice.projection is not asked)
        cautions += [
            *(reach.cautions(choice.degree, found.curve) if reach else ()),
            *found.cautions,
        ]
        if self._is_pinned and not self.corrected:
            cautions.append(
                f"{self.method} is 1 at the vertices by construction: it has no correction to "
                "leave out"
            )
        bands = self._bands(observations, domain, choice, found, resampling) if resampling else None
        return self._result(observations, domain, choice.projection, raw, found, bands), cautions

    def _choose(
        self, raw: Curve, names: tuple[str, ...], asked: Projection
    ) -> tuple[_Choice, PairReach | SimplexReach | None]:
        """Return the projection and degree for this raw estimate, and how far degrees reach."""
        reach = self._reach(raw, names, asked)
        is_free = self.project is None and self.degree is None and self.method != REGRESSION
        if is_free and isinstance(reach, PairReach) and not reach.enough:
            return _Choice(PROJECTIONS["minorant"], 0), None
        return _Choice(asked, (self.degree or reach.default_degree()) if reach else 0), reach

    def _curve_at(self, degree: int) -> CurveOfRows:
        return partial(regression, degree=degree) if self.method == REGRESSION else self.curve

    def _projected(self, rows: Floats, raw: Curve, choice: _Choice) -> Projected:
        curve_of = self._curve_at(choice.degree)
        return choice.projection.apply(
            lambda x: raw if x is rows else curve_of(x), rows, choice.degree
        )

    def _chosen_for(self, rows: Floats, names: tuple[str, ...]) -> _Choice:
        asked = self._projection(names, None)
        if not self._has_degree(asked):
            return _Choice(asked, 0)
        return self._choose(self.curve(rows), names, asked)[0]

    def _refitter(self, fitted: Pickands, margins: Margins) -> Refitter:
        def refit(values: Floats) -> tuple[Pickands, Distributions]:
            rows, distributions = margins.refit(values)
            projection, degree = self._chosen_for(rows, ("x", "y"))
            model = projection.apply(self._curve_at(degree), rows, degree).model
            assert isinstance(model, Pickands)
            return model, distributions

        return refit

    def _is_quick(self, fitted: Pickands) -> bool:
        return self.project != "spectral"

    def _bands(
        self,
        observations: Observations,
        domain: Domain,
        choice: _Choice,
        found: Projected,
        resampling: Resampling,
    ) -> BootstrapLimits:
        """Return the limits from resamples that are treated as the data were."""
        layout, names = domain.layout(), observations.table.names
        kept = resampling.resamples * (len(layout.shape) + len(found.coefficients))
        limits.require_within("the number of resampled values", kept, _MOST_RESAMPLED_VALUES)
        # Sorted rows make the shuffles the same whatever order they came in.
        rows = observations.exponentials
        layout.allow_independence(self.curve, rows[np.lexsort(rows.T)], resampling)

        def draws(statistic: Statistic) -> tuple[Floats, dict[str, int]]:
            on_scale = observations.margins.on_scale(statistic)
            return resampling.draws(Design.of(observations), found.model, on_scale)

        def summary(rows: Floats, own: _Choice) -> Floats:
            curve = own.projection.apply(self._curve_at(own.degree), rows, own.degree).curve
            return layout.summarise(curve)

        projection, degree = choice
        if not isinstance(projection, Polynomials):
            summaries = draws(lambda rows: summary(rows, self._chosen_for(rows, names)))
            return layout.bands(found.curve, *summaries, resampling)

        def statistic(rows: Floats) -> Floats:
            if self.degree is not None:
                return projection.coefficients(self.curve, rows, degree)
            raw = self.curve(rows)
            coefficients = projection.coefficients(lambda _: raw, rows, degree)
            own = self._choose(raw, names, projection)[0]
            rest = np.zeros(len(layout.shape)) if own == choice else summary(rows, own)
            return np.concatenate([coefficients, rest])

        evaluate = projection.projector(len(names), degree).evaluate
        fitted = np.array(found.coefficients, dtype=float)
        return layout.polynomial_bands(found.curve, fitted, evaluate, *draws(statistic), resampling)

    def _projection(self, names: tuple[str, ...], resampling: Resampling | None) -> Projection:
        """Return the projection for these columns, refusing at once what cannot be done."""
        dim, degree = len(names), self.degree
        name = self.project or ("bernstein" if dim == 2 or degree else "spectral")
        projection = PROJECTIONS[name]
        if dim == 2:
            limits.require_within("the degree of an estimate", degree or 0, limits.FIT_DEGREE)
            is_own = self.method == REGRESSION and (projection.has_degree or name == "none")
            return AS_FITTED if is_own else projection
        limits.require_within("the number of columns", dim, limits.SIMPLEX_VARIABLES)
        if self.method == REGRESSION or name == "minorant":
            raise InputError(
                f"the {name if name == 'minorant' else REGRESSION} takes two columns, and there "
                f"are {dim}: {joined(names)}; choose two with --columns a,b (in Python, "
                "columns=), or keep the default method and projection"
            )
        if name == "marcon" and resampling and resampling.method == "parametric":
            raise InputError(
                "Marcon's projection may be no distribution to draw from; choose the nonparametric "
                "bootstrap, or the projection bernstein or spectral"
            )
        if degree and isinstance(projection, Polynomials):
            projection.projector(dim, degree)
        return projection

    def _has_degree(self, projection: Projection) -> bool:
        return projection.has_degree or self.method == REGRESSION

    def _reach(
        self, raw: Curve, names: tuple[str, ...], projection: Projection
    ) -> PairReach | SimplexReach | None:
        if not self._has_degree(projection):
            return None
        if len(names) > 2:
            return SimplexReach(raw, names, projection.name)
        return PairReach(raw, "CFG" if self.method == REGRESSION else "raw")

    @property
    def _is_pinned(self) -> bool:
        """Whether the raw estimate is 1 at the vertices, by correction or by construction."""
        method = ESTIMATORS.get(self.method)
        return self.corrected or not (method and method.is_correctable)

    def _result(
        self,
        observations: Observations,
        domain: Domain,
        projection: Projection,
        raw: Curve,
        found: Projected,
        bands: BootstrapLimits | None,
    ) -> Estimate | MultivariateEstimate:
        names, model = observations.table.names, found.model
        coefficients = (domain.sizes * found.curve(domain.faces)).tolist()
        first_subset = len(coefficients) - len(domain.subsets)
        listed = domain.at.tolist()
        at = tuple(listed if domain.at.ndim == 1 else map(tuple, listed))
        violation = str(found.witness) if found.witness else None
        if model is None and not projection.has_degree:
            violation = domain.violation(raw)
        labels = (
            method_titles()[self.method],
            "uncorrected" * (not self._is_pinned),
            projection.label,
        )
        return domain.result(
            method=self.method,
            projection=projection.name,
            corrected=self._is_pinned,
            rank_divisor=self.rank_divisor,
            pickands=model if model is None or isinstance(model, Pickands) else model.named(names),
            at=at,
            values=tuple(found.curve(domain.at).tolist()) if at else (),
            extremal_coefficient=coefficients[0],
            pairwise=pair_matrix(len(names), coefficients[1:first_subset]),
            subsets=dict(zip(domain.subsets, coefficients[first_subset:], strict=True)),
            violation=violation,
            bands=bands,
            _label=", ".join(filter(None, labels)),
            _raw=raw,
            _projected=found,
            _observations=observations,
            # The points as typed may have been an iterator, or an array that changes later.
            _estimator=self if self.at is None else replace(self, at=at),
        )


def stored_recipe(record: Mapping[str, object], margins: str, left: object) -> Nonparametric:
    """Return the recipe that a saved estimate's summary tells of. `left` lists what data chose."""
    chosen = left if isinstance(left, list) else []
    degree = None if "degree" in chosen else record.get("degree")
    return Nonparametric(
        method=str(record.get("method")),
        project=None if "project" in chosen else str(record.get("projection")),
        degree=None if degree is None else whole_number(degree, 'its "degree"', 2),
        corrected=bool(record.get("corrected", True)),
        rank_divisor=str(record.get("rank_divisor") or "n+1"),
        margins=margins,
    )


def _frozen(choice: object) -> object:
    """Return sets of columns as tuples, so that they can be read again."""
    if isinstance(choice, str) or not np.iterable(choice):
        return choice
    return tuple(tuple(x) if np.iterable(x) and not isinstance(x, str) else x for x in choice)


def _require_one_of(what: str, value: object, names: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in names:
        raise InputError(f"{what} must be one of {', '.join(names)}, not {value!r:.40}")


def _require_positive(curve: Curve, points: Floats, margins: str) -> None:
    """Refuse data so unlike their stated margins that the estimate breaks down."""
    with np.errstate(all="ignore"):
        values = curve(points)
    if not ((values > 0) & np.isfinite(values)).all():
        raise InputError(
            f"the columns are too far from {margins} margins for the estimate to be a positive "
            "number; for raw data use the margins 'ranks'"
        )
