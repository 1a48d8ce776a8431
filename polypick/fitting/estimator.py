"""The recipe of a maximum-likelihood fit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from polypick.algebra.enclosure import checked_digits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.holds import read_holds, read_names
from polypick.data.margins import Distributions, GEVMargins, Margins
from polypick.data.observations import Observations
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table
from polypick.data.thresholds import GPDMargins, Thresholds, likelihood_margins
from polypick.errors import InputError
from polypick.fitting.criteria import check_criterion
from polypick.fitting.polynomial_space import POLYNOMIAL_SPACES, polynomial_space
from polypick.fitting.profile.profiler import Profiler
from polypick.fitting.profile.quantities import checked_names
from polypick.fitting.result import Fit
from polypick.fitting.space import ModelSpace, Request
from polypick.models.families import Family
from polypick.models.pickands import Pickands
from polypick.models.reading import is_typed
from polypick.resampling.bands import pair_bands, summarise
from polypick.resampling.bootstrap import Resampling, check_level
from polypick.resampling.estimator import Refitter
from polypick.resampling.schemes import Design

ModelName = str | type[Family]
UNCONVERGED = "the search did not converge: the model is valid, but may fall short of the maximum"


def model_space(model: object, degree: object = "auto", given: object = None) -> ModelSpace[Any]:
    """Return the space of a name, a class, or a formula with conditions, at a degree if any."""
    if is_typed(model):
        from polypick.fitting.families.typed import TypedSpace

        return TypedSpace.read(model, given, degree)
    if isinstance(model, Family):
        raise InputError(f"give the class {type(model).__name__} to fit, not one of its members")
    if not (isinstance(model, str) or (isinstance(model, type) and issubclass(model, Family))):
        raise InputError(
            "the model must be a name, such as 'logistic', a formula or a Family class, "
            f"not {model!r:.40}"
        )
    space: ModelSpace[Any]
    if model in POLYNOMIAL_SPACES:
        space = polynomial_space(model, degree)
    else:
        from polypick.fitting.families.space import FamilySpace

        space = FamilySpace.of(model).of_degree(degree)
    if given is not None:
        raise InputError(
            f"conditions are for a model typed as a formula in t, and not for {space.name}"
        )
    return space


def with_trend(
    data: object, columns: ColumnChoice, trend: ColumnChoice
) -> tuple[object, ColumnChoice, tuple[str, ...]]:
    """Return the data, the choice of columns that is left to make, and the covariates' names."""
    if trend is None:
        return data, columns, ()
    table = as_table(data, columns, covariates=trend)
    return table, None, () if table.covariates is None else table.covariates.names


def most_columns(space: ModelSpace[Any]) -> int | None:
    """Return the `dim` of a space's data: only the built-in logistic takes more than two."""
    return None if getattr(space, "source", None) == "logistic" else 2


def exact_if(exact: bool, space: ModelSpace[Any], margins: str) -> ModelSpace[Any]:
    """Return the space, which for an exact fit finds its maximum by algebra."""
    if not exact:
        return space
    from polypick.fitting.exact_space import ExactSpace

    return ExactSpace.of(space, margins)


@dataclass(frozen=True, kw_only=True)
class MaximumLikelihood(Request):
    """Maximum likelihood over a space. Options that do not go together are refused at once."""

    space: ModelSpace[Any]

    def __post_init__(self) -> None:
        is_fitted = (kind := likelihood_margins(self.margins)).is_fitted
        if self.joint and not is_fitted:
            raise InputError(
                "a joint fit estimates the margins, so it needs the margins 'gev' or 'gpd'"
            )
        if self.thresholds and not kind.is_censored:
            raise InputError(
                "a threshold or a quantile is for the margins 'gpd'; add --margins gpd"
            )
        if self.trend and kind is not GEVMargins:
            raise InputError("a trend is in the GEV locations, so it needs the margins 'gev'")
        if self.digits is not None or self.budget is not None:
            if is_fitted:
                raise InputError(
                    "digits and a global bound need exact data, which fitted "
                    f"{kind.name.upper()} margins do not give; use the margins 'ranks'"
                )
            self.space.require_proofs()
        if kind.is_censored and not self.thresholds:
            raise InputError(
                "the margins 'gpd' need thresholds: --threshold A,B in the data's units, or "
                "--quantile Q such as 0.95; `diagnose --threshold-plot F` helps to choose them"
            )
        check_criterion(self.criterion)
        if self.digits is not None:
            checked_digits(self.digits)

    def holding(self, fix: object, share: object) -> Self:
        """Return the recipe with parameters fixed at values, and pairs of them tied."""
        own, kind = self.space.parameter_names, self._unfitted_margins()
        hint = "" if kind.is_fitted else "; location, scale and shape need the margins 'gev'"
        if not (holds := read_holds(fix, share, (*own, *kind.parameters), hint)):
            return self
        held = replace(self, space=self.space.holding(holds.within(own)), holds=holds)
        held._unfitted_margins()
        return held

    def profiling(self, names: object, level: float) -> Self:
        """Return the recipe with profile intervals, refusing a name that has none."""
        check_level(level)
        wanted = replace(self, profile=tuple(read_names(names, "profile")), level=float(level))
        return wanted if wanted._profiled(self.space) else self

    def _profiled(self, space: ModelSpace[Any]) -> dict[str, str]:
        of_margins = self._unfitted_margins().parameters
        return checked_names(self.profile, space.profile_names, of_margins, self.holds, self.joint)

    def _unfitted_margins(self) -> Margins:
        kind = likelihood_margins(self.margins)()
        if self.thresholds:
            kind = GPDMargins(thresholds=self.thresholds)
        if self.trend:
            from polypick.data.trend import TrendMargins

            kind = TrendMargins(covariates=self.trend)
        return kind.holding(self.holds.within(kind.parameters))

    @property
    def _least_rows(self) -> int:
        return self.space.least_rows

    def _apply(
        self, observations: Observations, rng: Seed, resampling: Resampling | None
    ) -> tuple[Fit, list[str]]:
        found, spread = self.space.search(observations, self, rng), None
        space = self.space.settled(found.pickands)
        if self.joint:
            from polypick.fitting.joint.maximum import fit_jointly

            found, observations, spread = fit_jointly(observations, space, found)
        result, cautions = space.describe(found, observations, self, spread)
        if self.trend:
            from polypick.fitting.trend_test import trend_test

            result = replace(result, _test_trend=partial(trend_test, space))
        if self.profile:
            profiles, doubts = Profiler(result, space, self.level).profiles(self._profiled(space))
            result, cautions = replace(result, profiles=profiles), cautions + doubts
        if resampling:
            refit = self._refitter(result.pickands, observations.margins)
            draws = resampling.draws(
                Design.of(observations), result.pickands, lambda rows: summarise(refit(rows)[0])
            )
            result = replace(result, bands=pair_bands(result.pickands, *draws, resampling))
        return result, cautions + [UNCONVERGED] * (not result.converged)

    def _refitter(self, fitted: Pickands, margins: Margins) -> Refitter:
        space = self.space
        dependence, start = space.refitter(self.criterion), space.start_from(fitted)

        def refit(values: Floats) -> tuple[Pickands, Distributions]:
            rows, distributions = margins.refit(values)
            if self.joint and distributions:
                from polypick.fitting.joint.maximum import refit_jointly

                first = space.resampled(rows, start, self.criterion)
                own = replace(margins, distributions=distributions)
                return refit_jointly(values, space.settled(first.pickands), first, own)
            return dependence(rows), distributions

        return refit

    def _is_quick(self, fitted: Pickands) -> bool:
        return not self.joint and self.criterion != "cv" and self.space.settled(fitted).is_quick


def stored_recipe(
    record: Mapping[str, object], margins: str, thresholds: Thresholds | None = None
) -> tuple[MaximumLikelihood, Margins]:
    """Return the recipe that a saved fit's summary tells of, and its margins before any fit."""
    model, estimation = record.get("model"), record.get("estimation") or "two-stage"
    if not isinstance(model, str):
        raise InputError('it names no "model"')
    if estimation not in ("two-stage", "joint"):
        raise InputError('its "estimation" is unknown')
    criterion, trend = record.get("criterion"), record.get("trend", [])
    if not (isinstance(trend, list) and all(isinstance(name, str) for name in trend)):
        raise InputError('its "trend" must list names')
    is_fixed = model in POLYNOMIAL_SPACES and criterion is None
    degree = whole_number(record.get("degree"), 'its "degree"', 2) if is_fixed else "auto"
    recipe = MaximumLikelihood(
        space=model_space(model, degree),
        margins=margins,
        joint=estimation == "joint" and likelihood_margins(margins).is_fitted,
        thresholds=thresholds,
        trend=tuple(trend),
        criterion=str(criterion or "aic"),
    ).holding(record.get("fixed"), record.get("shared"))
    return recipe, recipe._unfitted_margins()
