"""Maximum-likelihood fits of the polynomial models and of the families."""

import warnings
from dataclasses import replace
from typing import Any

from polypick import limits
from polypick.algebra.enclosure import checked_digits
from polypick.algebra.numbers import whole_number
from polypick.data.observations import Observations, as_observations, sample_cautions
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import Table, as_table
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.global_bound.proof import DEFAULT_BUDGET
from polypick.fitting.polynomials.maximum import POLYNOMIAL_MODELS
from polypick.fitting.polynomials.polynomial_fit import fit_polynomial
from polypick.fitting.polynomials.selection import check_criterion
from polypick.fitting.result import Fit
from polypick.resampling.bootstrap import Progress, Refit, check_bootstrap
from polypick.resampling.bootstrap import bootstrap as bootstrap_bands

UNCONVERGED = "the search did not converge: the model is valid, but may fall short of the maximum"


def fit(
    data: Any,
    degree: int | str = "auto",
    *,
    model: str = "submodel",
    margins: str = "ranks",
    joint: bool = False,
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
) -> Any:
    """Return the maximum-likelihood Pickands function of two columns of maxima.

    `data` is an array, a data frame or a `read_table` result. `model` is "submodel", "full" or
    a family such as "logistic". `margins` is "ranks", "uniform", "frechet" or "gev"; GEV margins
    are fitted first, or with the dependence if `joint`. Row order has no effect.

    For a polynomial, `degree` is the degree of A, or "auto" to choose it by `criterion`: "aic",
    "bic" or "cv". The coefficients are rationals that have passed the exact check. A family whose
    likelihood has no regular maximum raises an `UndecidedError`.

    The maximum is numerical, to about 10⁻⁹. `digits` refines it and proves it to be a local
    maximum. `prove_global` proves a bound over the whole model, in at most `budget` relaxations.
    `resamples` adds bootstrap bands at `level`. Only those and "cv" draw from `rng`.

    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(2000, rng=0)
    >>> result = fit(draws, degree=3)
    >>> abs(result.pickands(0.25) - 113 / 128) < 0.01
    True
    """
    check_model(model, degree, margins, joint, proofs=digits is not None or prove_global)
    check_criterion(criterion)
    if digits is not None:
        checked_digits(digits)
    check_bootstrap(resamples, level, bootstrap)
    table = as_table(data, columns)
    sample = as_observations(table, margins)
    result, cautions = fit_sample(
        table,
        sample,
        model,
        degree,
        joint,
        criterion,
        rng,
        digits,
        budget if prove_global else None,
    )
    if resamples is not None:
        bands = bootstrap_bands(
            result._sample,
            result.pickands,
            _estimator(result),
            resamples=resamples,
            level=level,
            method=bootstrap,
            rng=rng,
            progress=progress,
            in_units=joint,
        )
        result = replace(result, bands=bands)
    for message in (*sample_cautions(sample), *cautions):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return result


def fit_sample(
    table: Table,
    sample: Observations,
    model: str,
    degree: int | str,
    joint: bool,
    criterion: str,
    rng: Any = 0,
    digits: int | None = None,
    budget: int | None = None,
) -> tuple[Fit, list[str]]:
    """Return the fit of a checked request to the sample of a table, and its cautions."""
    result: Fit
    if model in POLYNOMIAL_MODELS:
        result, cautions = fit_polynomial(sample, model, degree, criterion, rng, digits, budget)
    else:
        from polypick.fitting.families.result import fit_family

        result, cautions = fit_family(sample, model), []
    if joint:
        from polypick.fitting.joint.result import refit_jointly

        result = refit_jointly(table, result)
    return result, cautions + [UNCONVERGED] * (not result.converged)


def _estimator(result: Fit) -> Refit:
    if result.estimation == "joint":
        from polypick.fitting.joint.result import joint_estimator

        return joint_estimator(result)
    from polypick.fitting.families.maximum import refitter

    return refitter(result.model, result.degree)


def check_model(
    model: str, degree: int | str, margins: str, joint: bool, *, proofs: bool = False
) -> None:
    """Refuse an unknown model, or options that do not go with it, before any data are read."""
    if joint and margins != "gev":
        raise InputError("a joint fit estimates GEV margins, so it needs the margins 'gev'")
    if proofs and margins == "gev":
        raise InputError(
            "digits and a global bound need exact data, which fitted GEV margins do not give; "
            "use the margins 'ranks'"
        )
    if not isinstance(model, str) or model in POLYNOMIAL_MODELS:
        check_request(degree, model)
        return
    from polypick.fitting.families.space import family_space

    name = family_space(model).name
    if not (isinstance(degree, str) and degree == "auto"):
        raise InputError(f"the {name} family has no degree; leave it out, or fit submodel or full")
    if proofs:
        raise InputError(
            f"digits and a global bound are proved only for submodel and full, not for {name}"
        )


def check_request(degree: int | str, model: str) -> None:
    """Refuse anything but a polynomial model of a possible degree."""
    if not isinstance(model, str) or model not in POLYNOMIAL_MODELS:
        raise InputError(f"model must be one of {', '.join(POLYNOMIAL_MODELS)}, not {model!r:.40}")
    if not (isinstance(degree, str) and degree == "auto"):
        value = whole_number(degree, "the degree of A, unless it is 'auto',", 2)
        limits.require_within("the degree of a fit", value, limits.FIT_DEGREE)
