"""Families and polynomials ranked side by side."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.caching import cached_property
from polypick.data.observations import Observations, as_observations, sample_cautions
from polypick.data.series.cautions import series_cautions
from polypick.data.tables.columns import ColumnChoice
from polypick.data.thresholds import read_thresholds
from polypick.errors import InputError, PolypickWarning, UndecidedError
from polypick.fitting.bound import checked_tolerance
from polypick.fitting.criteria import RANK_CAVEAT
from polypick.fitting.estimator import MaximumLikelihood, ModelName, model_space, with_trend
from polypick.fitting.families.coordinates import fittable_families
from polypick.fitting.families.result import FamilyFit
from polypick.fitting.global_bound.proof import DEFAULT_BUDGET
from polypick.fitting.polynomial_result import PolynomialFit
from polypick.fitting.polynomial_space import POLYNOMIAL_SPACES
from polypick.fitting.ratios import WHOLE_DEGREES, Ratio, proved_ratio
from polypick.fitting.result import Fit
from polypick.fitting.space import DegenerateError, ModelSpace
from polypick.fitting.threshold_summary import threshold_keys, threshold_rows
from polypick.models.reading import is_typed
from polypick.progress import Listener
from polypick.resampling.estimator import untested_fit
from polypick.results import Result
from polypick.syntax.lists import list_entries

_RELATION = re.compile(r"[<>=≤≥≠∈]|\bin\b")
_CRITERIA = ("aic", "bic")
# Each value of its likelihood needs a quadrature, so it takes longer than all the others together.
_SLOW_FAMILY = "extremal-skew-t"
_SHARED_KEYS = ("model", "degree", "parameter_count", "loglik", "aic", "bic", "converged")
_GRID = np.linspace(0, 1, 41)
# Two searches that reach one maximum agree this closely, in A and in the log-likelihood.
_SAME_CURVE, _SAME_LOGLIK = 1e-5, 1e-4


@dataclass(frozen=True)
class Comparison(Result):
    """Fits to one sample, best first, and the models that have no regular fit.

    Attributes
    ----------
    criterion : {"aic", "bic"}
        What ranks them.
    fits : tuple of Fit
        The regular fits, best first.
    unranked : dict
        For each model whose fit is degenerate, the reason.
    ratios : tuple
        With ``prove_global``, for each two fits that have a bound: the difference between the
        greatest log-likelihoods of ``model`` and ``versus`` is proved to lie between ``low`` and
        ``high``, and ``tie`` is True, False or None.
    unproved : dict
        With ``prove_global``, for each ranked model that has no bound, the reason.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.3).copula.rvs(100, rng=0)
    >>> [fit.model for fit in pp.compare(draws, "mixed,logistic").fits]
    ['logistic', 'mixed']
    """

    criterion: str
    fits: tuple[Fit, ...]
    unranked: dict[str, str] = field(hash=False)
    _observations: Observations = field(repr=False, compare=False)
    unproved: dict[str, str] = field(default_factory=dict, hash=False, repr=False)

    @property
    def ratios(self) -> tuple[Ratio, ...]:
        """The proved enclosures of log-likelihood ratios, with the better-ranked model first."""
        return tuple(filter(None, (proved_ratio(*pair) for pair in combinations(self.fits, 2))))

    @property
    def best(self) -> Fit:
        """The fit with the least value of the criterion."""
        return self.fits[0]

    @cached_property
    def ranks(self) -> tuple[tuple[Fit, ...], ...]:
        """The fits at each rank: those that reach one curve with as many parameters count once."""
        groups: list[list[Fit]] = []
        for fit in self.fits:
            if equals := next((group for group in groups if _is_same(group[0], fit)), None):
                equals.append(fit)
            else:
                groups.append([fit])
        return tuple(map(tuple, groups))

    def to_dict(self) -> dict[str, Any]:
        return {
            **self._observations.to_dict(),
            **threshold_keys(self._observations),
            "estimation": self.best.estimation,
            "criterion": self.criterion,
            "best": self.best.model,
            "models": [
                _entry(rank, fit, equals[0])
                for rank, equals in enumerate(self.ranks, 1)
                for fit in equals
            ],
            "unranked": [{"model": name, "reason": why} for name, why in self.unranked.items()],
            "caveat": RANK_CAVEAT if self._observations.margins.is_ranked else None,
            "ratios": [ratio.to_dict() for ratio in self.ratios],
            "unproved": [{"model": name, "reason": why} for name, why in self.unproved.items()],
        }

    def _headline(self) -> str:
        return f"Of the models ranked, {self.best.title} has the least {self.criterion.upper()}."

    def _rows(self) -> list[tuple[str, str]]:
        judge = "fit --report" if self._observations.margins.covariates else "test --method gof"
        return [
            ("data", str(self._observations)),
            *threshold_rows(self._observations),
            *([("caveat", RANK_CAVEAT)] if self._observations.margins.is_ranked else []),
            *(("not ranked", reason) for reason in self.unranked.values()),
            *self._proof_rows(),
            *(
                ("counted once", f"{', '.join(x.title for x in equals)}: one curve (numerical)")
                for equals in self.ranks
                if len(equals) > 1
            ),
            *(
                (f"{fit.title}, {name}", text)
                for fit, *_ in self.ranks
                if isinstance(fit, PolynomialFit)
                for name, text in fit._choice_rows()
            ),
            *(
                self.best._scope_of_tails()
                or [untested_fit(f"the first model can still fit badly, so use `{judge}`")]
            ),
        ]

    def _proof_rows(self) -> list[tuple[str, str]]:
        bounds = {fit.title: fit.global_bound for fit in self.fits if fit.global_bound}
        first = next(iter(bounds), None)
        shown = [ratio for ratio in self.ratios if ratio.model == first or ratio.tie]
        return [
            *(
                (
                    "" if k else "proved maxima",
                    f"{title} in [{b.lower:f}, {b.upper:f}], over {b.scope}",
                )
                for k, (title, b) in enumerate(bounds.items())
            ),
            *(("" if k else "proved log-ratios", str(ratio)) for k, ratio in enumerate(shown)),
            *(("not proved", f"{title}: {why}") for title, why in self.unproved.items()),
        ]

    def _table(self) -> list[list[str]]:
        joint = self.best.estimation == "joint"
        least = getattr(self.best, self.criterion)
        loglik = f"{'total ' * joint}log-likelihood"
        return [
            ["rank", "model", "parameters", loglik, "AIC", "BIC", "behind", ""],
            *(
                [
                    str(rank),
                    fit.title,
                    str(fit._scored[0]),
                    f"{fit._scored[1]:z.4f}",
                    f"{fit.aic:.2f}",
                    f"{fit.bic:.2f}",
                    f"{getattr(fit, self.criterion) - least:z.2f}",
                    _remark(fit),
                ]
                for rank, (fit, *_) in enumerate(self.ranks, 1)
            ),
        ]


def compare(
    data: object,
    models: ModelName | Sequence[ModelName] | None = None,
    *,
    given: object = None,
    margins: str = "ranks",
    threshold: Sequence[float] | None = None,
    quantile: float | Sequence[float] | None = None,
    joint: bool = False,
    trend: ColumnChoice = None,
    columns: ColumnChoice = None,
    criterion: str = "aic",
    prove_global: bool = False,
    budget: int = DEFAULT_BUDGET,
    tolerance: float | str | Fraction | None = None,
    progress: Listener | None = None,
) -> Comparison:
    """Return fits of several models, ranked by "aic" or "bic". A degenerate fit is never ranked.

    Parameters
    ----------
    data : array_like, data frame or Table
        The maxima, one block a row.
    models : str, type or a sequence of them, optional
        Families, by name, as formulas in t or as your own classes, "submodel" and "full". The
        criterion chooses a polynomial's degree unless it is given, as in "submodel:7". The default
        is both, and every family with a density but the slow "extremal-skew-t".
    given : str or SymPy condition, optional
        The values that the formulas' parameters may take, as for `fit`. A formula may instead end
        in its own, as in ``"1 - a t(1-t) given 0 <= a <= 1"``.
    margins : {"ranks", "uniform", "frechet", "gev", "gpd"}
        How the columns become uniform.
    threshold : pair of float, optional
        For the margins "gpd", the level in each column above which its tail is fitted. A lower
        value counts only as being lower, and the rows may be a raw series.
    quantile : float or pair of float, optional
        The thresholds as sample quantiles instead, such as 0.95.
    joint : bool
        Fit GEV or GPD margins together with each model.
    trend : str or sequence of str, optional
        Columns of the data, such as "year", in which both GEV locations are linear.
    columns : sequence of str or int, optional
        The two variables, by name or by number from 1.
    criterion : {"aic", "bic"}
        What ranks the fits.
    prove_global : bool
        Bound each model's greatest log-likelihood, as `fit` does, and enclose their differences.
    budget : int
        The most relaxations for each of those proofs.
    tolerance : number or str, optional
        How wide each bound may be: 10⁻⁶ by default, and at least 10⁻³⁰.
    progress : callable, optional
        Called before each fit with the number done, the total and the model's name.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(5000, rng=0)
    >>> pp.compare(draws, ["logistic", "submodel:3"]).best.model
    'submodel'
    """
    if not isinstance(criterion, str) or criterion not in _CRITERIA:
        raise InputError(f"models are ranked by aic or bic, not by {criterion!r:.40}")
    data, columns, covariates = with_trend(data, columns, trend)
    estimators = [
        MaximumLikelihood(
            space=space,
            margins=margins,
            thresholds=read_thresholds(threshold, quantile),
            joint=joint,
            trend=covariates,
            criterion=criterion,
        )
        for space in read_models(models, given)
    ]
    proof = read_proof(prove_global, budget, tolerance, margins)
    sample = as_observations(data, estimators[0]._unfitted_margins(), columns)
    fits, unranked, cautions = [], {}, [*sample_cautions(sample), *series_cautions(sample)]
    unproved: dict[str, str] = {}
    for done, estimator in enumerate(estimators):
        if progress:
            progress(done, len(estimators), estimator.space.name)
        try:
            fit, own_cautions = estimator._apply(sample, 0, None)
            if proof:
                try:
                    proving = replace(estimator, budget=budget, tolerance=proof, locates=True)
                    fit, own_cautions = proving._apply(sample, 0, None)
                    fit = _located(fit, proving, sample)
                except DegenerateError:
                    raise
                except (InputError, UndecidedError) as error:
                    unproved[fit.title] = str(error)
        except UndecidedError as error:
            unranked[estimator.space.title] = str(error)
        else:
            fits.append(fit)
            cautions += [f"{fit.title}: {caution}" for caution in own_cautions]
    if not fits:
        raise UndecidedError(f"no model can be ranked: {'; '.join(unranked.values())}")
    for message in cautions:
        warnings.warn(message, PolypickWarning, stacklevel=2)
    # Models that reach the same function keep the order in which they were named.
    fits.sort(key=lambda fit: round(getattr(fit, criterion), 5))
    return Comparison(criterion, tuple(fits), unranked, sample, unproved)


def _located(fit: Fit, proving: MaximumLikelihood, sample: Observations) -> Fit:
    """Return a fit with its proved maximisers, if its family is all the polynomials of a degree."""
    degree, bound = WHOLE_DEGREES.get(type(fit.pickands)), fit.global_bound
    if degree and bound and not bound.maximisers:
        with suppress(InputError, UndecidedError):
            same = replace(proving, space=model_space("full", degree))._apply(sample, 0, None)[0]
            assert same.global_bound
            return replace(
                fit, global_bound=replace(bound, maximisers=same.global_bound.maximisers)
            )
    return fit


def read_proof(prove_global: bool, budget: int, tolerance: object, margins: str) -> Fraction | None:
    """Return the tolerance if proofs are asked for, refusing options that no model could take."""
    width = checked_tolerance(tolerance, prove_global)
    if not prove_global:
        return None
    MaximumLikelihood(space=POLYNOMIAL_SPACES["full"], margins=margins, budget=budget)
    limits.require_within("the budget", whole_number(budget, "budget", 1), limits.GLOBAL_PIECES)
    return width


def read_models(models: Any, given: object = None) -> list[ModelSpace[Any]]:
    """Return each distinct model, refusing any that cannot be fitted."""
    if models is None:
        models = [*(x for x in fittable_families() if x != _SLOW_FAMILY), *POLYNOMIAL_SPACES]
    if isinstance(models, str | type) or is_typed(models):
        models = _entries(models) if isinstance(models, str) else [models]
    is_listed = isinstance(models, list | tuple) and models
    if not (is_listed and all(isinstance(x, str | type) or is_typed(x) for x in models)):
        raise InputError(f"models must be names such as logistic or full:7, not {models!r:.40}")
    takers = [
        x for x in models if is_typed(x) and not isinstance(x, type) and "given" not in str(x)
    ]
    if given is not None and not takers:
        raise InputError(
            "the conditions are for a formula in t without its own, and none is listed"
        )
    return list(dict.fromkeys(_read_model(x, given if x in takers else None) for x in models))


def _entries(text: str) -> list[str]:
    """Split a list at its commas, but for those between a formula's conditions."""
    entries: list[str] = []
    for entry in list_entries(text):
        if entries and "given" in entries[-1] and _RELATION.search(entry) and "given" not in entry:
            entries[-1] += f",{entry}"
        else:
            entries.append(entry)
    return entries


def _read_model(model: ModelName, given: object) -> ModelSpace[Any]:
    if not isinstance(model, str) or is_typed(model):
        return model_space(model, given=given)
    name, colon, text = model.strip().partition(":")
    is_number = text.isdecimal() and len(text) < 100
    return model_space(name, int(text) if is_number else text if colon else "auto")


def _is_same(first: Fit, second: Fit) -> bool:
    (count, loglik), (other_count, other_loglik) = first._scored, second._scored
    return (
        count == other_count
        and abs(loglik - other_loglik) < _SAME_LOGLIK
        and bool(np.abs(first.pickands(_GRID) - second.pickands(_GRID)).max() < _SAME_CURVE)
    )


def _entry(rank: int, fit: Fit, first: Fit) -> dict[str, Any]:
    extras = ("total_loglik", "parameters", "standard_errors", "on_boundary")
    keys = {key: getattr(fit, key, None) for key in (*_SHARED_KEYS, *extras)}
    proved = {"in_gap": fit.in_gap, **fit.global_bound.to_dict()} if fit.global_bound else {}
    return {"rank": rank, **keys, "same_as": None if fit is first else first.title, **proved}


def _remark(fit: Fit) -> str:
    if not fit.converged:
        return "did not converge"
    return "on the boundary" if isinstance(fit, FamilyFit) and fit.on_boundary else ""
