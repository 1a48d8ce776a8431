"""Maximum-likelihood fits of the polynomial models (Guillotte and Perron 2016, section 6)."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from polypick import limits
from polypick.errors import InputError, PolypickWarning
from polypick.exact.enclosure import checked_digits
from polypick.exact.numbers import whole_number
from polypick.inference.bootstrap import Progress, check_bootstrap
from polypick.inference.bootstrap import bootstrap as bootstrap_bands
from polypick.inference.columns import ColumnChoice
from polypick.inference.fit_result import MODEL_NAMES, Fit
from polypick.inference.global_bound.proof import (
    DEFAULT_BUDGET,
    certify,
    require_provable,
    search_globally,
)
from polypick.inference.margins import Sample, as_sample
from polypick.inference.maximum import POLYNOMIAL_MODELS, Maximum, maximise
from polypick.inference.precise import refine
from polypick.inference.precise.refinement import require_affordable
from polypick.inference.selection import Candidate, check_criterion, choose_degree


def fit(
    data: Any,
    degree: int | str = "auto",
    *,
    model: str = "submodel",
    margins: str = "ranks",
    columns: ColumnChoice = None,
    criterion: str = "aic",
    digits: int | None = None,
    prove_global: bool = False,
    budget: int = DEFAULT_BUDGET,
    resamples: int | None = None,
    level: float = 0.95,
    bootstrap: str = "parametric",
    rng: Any = 0,
    progress: Progress | None = None,
) -> Fit:
    """Return the maximum-likelihood Pickands function of two columns of maxima.

    `data` is an array, a data frame or a `read_table` result. `model` is "submodel" or "full",
    and `margins` is "ranks", "uniform" or "frechet". `degree` is the degree of A, or "auto" to
    choose it by `criterion`: "aic", "bic" or "cv". The coefficients are rationals that have passed
    the exact check, and row order has no effect.

    The maximum is numerical, to about 10⁻⁹. `digits` refines it and proves it to be a local
    maximum. `prove_global` proves a bound over the whole model, in at most `budget` relaxations.
    `resamples` adds bootstrap bands at `level`. Only those and "cv" draw from `rng`.

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(2000, rng=0)
    >>> result = fit(draws, degree=3)
    >>> abs(result.pickands(0.25) - 113 / 128) < 0.01
    True
    """
    check_request(degree, model)
    check_criterion(criterion)
    if digits is not None:
        checked_digits(digits)
    if resamples is not None:
        check_bootstrap(resamples, level, bootstrap)
    sample = as_sample(data, margins, columns)
    if prove_global:
        require_provable(2 if degree == "auto" else int(degree), sample.n)
        limits.require_within("the budget", whole_number(budget, "budget", 1), limits.GLOBAL_PIECES)
    if digits is not None:
        require_affordable(sample.n, 2 if degree == "auto" else int(degree), digits)

    candidates: tuple[Candidate, ...] = ()
    if degree == "auto":
        best, candidates = choose_degree(sample, model, criterion, rng)
    else:
        best = maximise(sample.exponentials, model, int(degree))
    search = refinement = bands = None
    if prove_global:
        best, search = search_globally(sample, model, best, budget)
    if digits is not None:
        refinement = refine(sample, model, best, digits)
        loglik = float(refinement.loglik_enclosure)
        best = replace(best, pickands=refinement.pickands, loglik=loglik, converged=True)
    bound = certify(sample, model, best, search) if search else None
    if resamples is not None:
        bands = bootstrap_bands(
            sample,
            best.pickands,
            lambda rows: maximise(rows, model, best.pickands.degree).pickands,
            resamples=resamples,
            level=level,
            method=bootstrap,
            rng=rng,
            progress=progress,
        )

    cautions = list(_cautions(sample, model, best, candidates))
    if bound and not bound.closed:
        cautions.append(
            f"the gap did not close within the budget of {budget:,}: the global maximum is proved "
            f"only to lie between {bound.lower:f} and {bound.upper:f}"
        )
    for message in cautions:
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return Fit(
        best.pickands,
        model,
        best.loglik,
        best.converged,
        candidates,
        sample,
        criterion if candidates else None,
        refinement,
        bound,
        bands,
    )


def check_request(degree: int | str, model: str) -> None:
    """Refuse an unknown model or an impossible degree, before any data are read."""
    if not isinstance(model, str) or model not in POLYNOMIAL_MODELS:
        raise InputError(f"model must be one of {', '.join(POLYNOMIAL_MODELS)}, not {model!r:.40}")
    if not (isinstance(degree, str) and degree == "auto"):
        value = whole_number(degree, "the degree of A, unless it is 'auto',", 2)
        limits.require_within("the degree of a fit", value, limits.FIT_DEGREE)


def _cautions(
    sample: Sample, model: str, best: Maximum, candidates: tuple[Candidate, ...]
) -> Iterator[str]:
    degree = best.pickands.degree
    correlation = np.corrcoef(np.exp(-sample.exponentials.T))[0, 1]
    if correlation < 0:
        yield (
            f"the columns show negative dependence (Spearman's rho {correlation:.2f}), which no "
            "extreme-value copula has; the nearest that the model comes is independence"
        )
    if best.at_bound:
        tau2, bound = float(best.pickands.tau2()), best.tau2_bound
        source = "Guillotte and Perron 2016, Proposition 5.2"
        advice = (
            "so does every degree tried, and the dependence may be stronger than this"
            if candidates and all(candidate.at_bound for candidate in candidates)
            else "try a higher degree"
        )
        yield (
            f"the fit presses on the bound for degree {degree}: its tau2 is {tau2:.3f}, and the "
            f"{MODEL_NAMES[model].lower()} of that degree cannot pass {bound:.3f} "
            f"({source if model == 'submodel' else f'compare {source}'}); {advice}"
        )
    if not best.converged:
        yield "the search did not converge: the model is valid, but may fall short of the maximum"
