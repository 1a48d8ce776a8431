"""Maximum-likelihood fits of the polynomial models and of the families."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from polypick.arrays import Seed
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import pair_or_more
from polypick.data.thresholds import read_thresholds
from polypick.fitting.bound import checked_tolerance
from polypick.fitting.estimator import (
    MaximumLikelihood,
    ModelName,
    exact_if,
    model_space,
    most_columns,
    with_trend,
)
from polypick.fitting.global_bound.proof import DEFAULT_BUDGET
from polypick.fitting.multivariate.result import MultivariateFit
from polypick.fitting.result import Fit
from polypick.models.numerical import NumberLike
from polypick.progress import Listener
from polypick.resampling.bootstrap import read_resampling
from polypick.resampling.estimator import run_estimator


def fit(
    data: object,
    degree: int | str = "auto",
    *,
    model: ModelName = "submodel",
    given: object = None,
    margins: str = "ranks",
    threshold: Sequence[float] | None = None,
    quantile: float | Sequence[float] | None = None,
    joint: bool = False,
    trend: ColumnChoice = None,
    fix: Mapping[str, NumberLike] | None = None,
    share: str | Sequence[str] = (),
    columns: ColumnChoice = None,
    criterion: str = "aic",
    exact: bool = False,
    digits: int | None = None,
    prove_global: bool = False,
    budget: int = DEFAULT_BUDGET,
    tolerance: float | str | Fraction | None = None,
    profile: str | Sequence[str] = (),
    resamples: int | None = None,
    level: float = 0.95,
    bootstrap: str = "parametric",
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Fit | MultivariateFit:
    """Return the maximum-likelihood Pickands function of two columns of maxima.

    A polynomial's coefficients are rationals that have passed the exact check, and a family's
    parameters meet its constraints exactly. The maximum is numerical, to about 10⁻⁹, unless
    ``exact``, ``digits`` or ``prove_global`` proves it. The order of the rows has no effect.

    The model "logistic" also takes three or more columns, with no option but ``margins``.

    Parameters
    ----------
    data : array_like, data frame or Table
        The maxima, one block a row.
    degree : int or "auto"
        For a polynomial, the degree of A, or "auto" to choose it by ``criterion``.
    model : str or type
        "submodel", "full", a family's name such as "logistic", a formula in t with parameters, or
        your own subclass of ``polypick.families.Family``, which is fitted under its
        ``CONSTRAINTS``.
    given : str or SymPy condition, optional
        The values that a formula's parameters may take, such as ``"0 < a <= 1"``; by default its
        exact `region`. `check` proves the family first, or failing that the fitted member.
    margins : {"ranks", "uniform", "frechet", "gev", "gpd"}
        How the columns become uniform.
    threshold : pair of float, optional
        For the margins "gpd", the level in each column above which its tail is fitted. A lower
        value counts only as being lower, and the rows may be a raw series.
    quantile : float or pair of float, optional
        The thresholds as sample quantiles instead, such as 0.95.
    joint : bool
        Fit GEV or GPD margins together with the dependence, not before it.
    trend : str or sequence of str, optional
        Columns of the data, such as "year", in which both GEV locations are linear. The slopes
        are the parameters "slope_year_1" and "slope_year_2", and ``trend_test`` tests them.
    fix : dict, optional
        Values at which to hold parameters, such as ``{"psi1": 1}``. Those of the margins are
        "location_1", "scale_2" and so on, and a name without its number, such as "shape", is both.
    share : str or sequence of str, optional
        Pairs of parameters to tie together, each without its number, such as "shape" or "psi".
    columns : sequence of str or int, optional
        The variables, by name or by number from 1.
    criterion : {"aic", "bic", "cv"}
        How an automatic degree is chosen. The first two pass over degrees at their bound.
    exact : bool
        Find the global maximiser as algebraic numbers. It needs the margins "frechet" and the
        degree 2 or 3, and takes any number of rows from one up to a limit.
    digits : int, optional
        Refine the fit to this many decimal places, and prove it a local maximum.
    prove_global : bool
        Prove a bound on the likelihood over a polynomial model, or a box of a family.
    budget : int
        The most relaxations that ``prove_global`` may solve.
    tolerance : number or str, optional
        How far above the fit's log-likelihood that bound may lie: 10⁻⁶ by default, and at least
        10⁻³⁰. It is read exactly.
    profile : str or sequence of str, optional
        What to give profile-likelihood intervals and curves for: a parameter, "h0" and so on for
        the Bernstein coefficients of a polynomial's h, "extremal_coefficient" or "tail_dependence".
    resamples : int, optional
        The number of bootstrap resamples for bands and intervals; by default there are none.
    level : float
        The nominal level of all the intervals.
    bootstrap : {"parametric", "nonparametric"}
        What is resampled.
    rng : int or numpy.random.Generator
        The seed of the resamples and of the folds of "cv".
    progress : callable, optional
        Called after each resample with the number done, the total and a text.

    Returns
    -------
    PolynomialFit, FamilyFit or MultivariateFit

    Raises
    ------
    NotPickandsError
        If the conditions allow a member that is not a Pickands function.
    UndecidedError
        If a family's likelihood has no regular maximum, or a proof is not found.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(2000, rng=0)
    >>> result = pp.fit(draws, degree=3)
    >>> abs(result.pickands(0.25) - 113 / 128) < 0.01
    True
    >>> own = pp.fit(draws, model="1 - a t + a t^3", given="0 <= a <= 1/2")
    >>> round(own.parameters["a"], 1)
    0.5
    """
    data, columns, covariates = with_trend(data, columns, trend)
    estimator = MaximumLikelihood(
        space=exact_if(exact, model_space(model, degree, given), margins),
        margins=margins,
        thresholds=read_thresholds(threshold, quantile),
        joint=joint,
        trend=covariates,
        criterion=criterion,
        digits=digits,
        budget=budget if prove_global else None,
        tolerance=checked_tolerance(tolerance, prove_global),
    )
    estimator = estimator.holding(fix, share).profiling(profile, level)
    resampling = read_resampling(resamples, level, bootstrap, rng, progress)
    if most_columns(estimator.space) is None and not (covariates or estimator.thresholds):
        data = table = pair_or_more(data, columns)
        columns = None
        if len(table.names) > 2:
            from polypick.fitting.multivariate.logistic import LogisticLikelihood

            return LogisticLikelihood.instead_of(estimator, resampling, table).run(table)
    return run_estimator(estimator, data, columns, rng, resampling)
