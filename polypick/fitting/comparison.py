"""Families and polynomials ranked side by side."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from polypick.data.observations import Observations, as_observations, sample_cautions
from polypick.data.result import untested_fit
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table
from polypick.errors import InputError, PolypickWarning, UndecidedError
from polypick.fitting.families.result import FamilyFit
from polypick.fitting.families.space import family_space, fittable_families
from polypick.fitting.fit import check_model, fit_sample
from polypick.fitting.polynomials.maximum import POLYNOMIAL_MODELS
from polypick.fitting.polynomials.polynomial_fit import PolynomialFit
from polypick.fitting.polynomials.selection import RANK_CAVEAT
from polypick.fitting.result import Fit, describe_data
from polypick.resampling.bootstrap import Progress
from polypick.results import Result

_CRITERIA = ("aic", "bic")
# Each value of its likelihood needs a quadrature, so it takes longer than all the others together.
_SLOW_FAMILY = "extremal-skew-t"
_SHARED_KEYS = ("model", "degree", "parameter_count", "loglik", "aic", "bic", "converged")


@dataclass(frozen=True)
class Comparison(Result):
    """Fits to one sample, best first, and the models that have no regular fit."""

    criterion: str
    fits: tuple[Fit, ...]
    unranked: dict[str, str] = field(hash=False)
    """For each model whose fit is degenerate, the reason."""
    _sample: Observations = field(repr=False, compare=False)

    @property
    def best(self) -> Fit:
        """The fit with the least value of the criterion."""
        return self.fits[0]

    def to_dict(self) -> dict[str, Any]:
        return {
            "columns": list(self.best.columns),
            "margin_type": self._sample.margins,
            "estimation": self.best.estimation,
            "n": self._sample.n,
            "ties": list(self._sample.ties),
            "criterion": self.criterion,
            "best": self.best.model,
            "models": [_entry(rank, fit) for rank, fit in enumerate(self.fits, 1)],
            "unranked": [{"model": name, "reason": why} for name, why in self.unranked.items()],
            "caveat": RANK_CAVEAT if self._sample.margins == "ranks" else None,
        }

    def _headline(self) -> str:
        return f"Of the models ranked, {self.best.title} has the least {self.criterion.upper()}."

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("data", describe_data(self._sample)),
            *([("caveat", RANK_CAVEAT)] if self._sample.margins == "ranks" else []),
            *(("not ranked", reason) for reason in self.unranked.values()),
            *(
                (f"{fit.title}, {name}", text)
                for fit in self.fits
                if isinstance(fit, PolynomialFit)
                for name, text in fit._choice_rows()
            ),
            untested_fit("the first model can still fit badly, so use `test --method gof`"),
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
                    str(fit.parameter_count + 6 * joint),
                    f"{fit.total_loglik if joint else fit.loglik:z.4f}",
                    f"{fit.aic:.2f}",
                    f"{fit.bic:.2f}",
                    f"{getattr(fit, self.criterion) - least:.2f}",
                    _remark(fit),
                ]
                for rank, fit in enumerate(self.fits, 1)
            ),
        ]


def compare(
    data: Any,
    models: str | Sequence[str] | None = None,
    *,
    margins: str = "ranks",
    joint: bool = False,
    columns: ColumnChoice = None,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Comparison:
    """Return fits of several models, ranked by "aic" or "bic". A degenerate fit is never ranked.

    `models` holds families, "submodel" and "full"; the criterion chooses a polynomial's degree
    unless it is given, as in "submodel:7". The default is both, and every family with a density
    but the slow "extremal-skew-t".

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(5000, rng=0)
    >>> compare(draws, ["logistic", "submodel:3"]).best.model
    'submodel'
    """
    if not isinstance(criterion, str) or criterion not in _CRITERIA:
        raise InputError(f"models are ranked by aic or bic, not by {criterion!r:.40}")
    requests = read_models(models, margins, joint)
    table = as_table(data, columns)
    sample = as_observations(table, margins)
    fits, unranked, cautions = [], {}, list(sample_cautions(sample))
    for done, (model, degree) in enumerate(requests):
        if progress:
            progress(done, len(requests), model)
        try:
            fit, own_cautions = fit_sample(table, sample, model, degree, joint, criterion)
        except UndecidedError as error:
            unranked[model if degree == "auto" else f"{model}:{degree}"] = str(error)
        else:
            fits.append(fit)
            cautions += [f"{fit.title}: {caution}" for caution in own_cautions]
    if not fits:
        raise UndecidedError(f"no model can be ranked: {'; '.join(unranked.values())}")
    for message in cautions:
        warnings.warn(message, PolypickWarning, stacklevel=2)
    # Models that reach the same function keep the order in which they were named.
    fits.sort(key=lambda fit: round(getattr(fit, criterion), 5))
    return Comparison(criterion, tuple(fits), unranked, sample)


def read_models(
    models: str | Sequence[str] | None, margins: str, joint: bool
) -> list[tuple[str, int | str]]:
    """Return each distinct model with its degree, refusing any that cannot be fitted."""
    if models is None:
        models = [*(x for x in fittable_families() if x != _SLOW_FAMILY), *POLYNOMIAL_MODELS]
    names = models.split(",") if isinstance(models, str) else models
    if not isinstance(names, list | tuple) or {type(name) for name in names} != {str}:
        raise InputError(f"models must be names such as logistic or full:7, not {models!r:.40}")
    requests = []
    for name in names:
        model, colon, text = name.strip().partition(":")
        degree = int(text) if text.isdecimal() and len(text) < 100 else text if colon else "auto"
        check_model(model, degree, margins, joint)
        requests.append((model if model in POLYNOMIAL_MODELS else family_space(model).name, degree))
    return list(dict.fromkeys(requests))


def _entry(rank: int, fit: Fit) -> dict[str, Any]:
    extras = ("total_loglik", "parameters", "standard_errors", "on_boundary")
    return {"rank": rank} | {key: getattr(fit, key, None) for key in (*_SHARED_KEYS, *extras)}


def _remark(fit: Fit) -> str:
    if not fit.converged:
        return "did not converge"
    return "on the boundary" if isinstance(fit, FamilyFit) and fit.on_boundary else ""
