"""`bayes`: from data to a posterior, with its cautions."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.bayesian.diagnostics import LEAST_DRAWS
from polypick.bayesian.draws import Draws
from polypick.bayesian.posterior import Posterior
from polypick.bayesian.predictive import predict, read_points
from polypick.bayesian.priors import (
    DEFAULT_DEGREE_PRIOR,
    LEAST_DEGREE,
    MOST_DEGREE,
    read_degree_prior,
)
from polypick.bayesian.sampling import CHAINS, DRAWS, sample_posterior
from polypick.bayesian.summaries import (
    LEAST_ESS,
    MOST_R_HAT,
    mean_pickands,
    mixing,
    worst,
)
from polypick.data.observations import Observations, as_observations, sample_cautions
from polypick.data.tables.columns import ColumnChoice, label
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.polynomial_space import SUBMODEL
from polypick.fitting.polynomials.maximum import maximise
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import check_level

# A run is extended up to this many draws over all chains, and this many draws times rows.
_MOST_DRAWS, _MOST_WORK = 128_000, 1_000_000_000


def bayes(
    data: Any,
    degree: int | str = "auto",
    *,
    degree_prior: str | None = None,
    algorithm: str = "default",
    chains: int = CHAINS,
    draws: int | None = None,
    margins: str = "ranks",
    columns: ColumnChoice = None,
    level: float = 0.95,
    at: Any = None,
    rng: Any = 0,
    progress: Listener | None = None,
) -> Posterior:
    """Return the posterior of the Pickands function of two columns of maxima.

    `degree` is the degree of A. With "auto" it is random, and `degree_prior` is the law of
    degree − 2: "poisson:5", the default, or "negative-binomial:MEAN,VARIANCE". The margins "gev"
    are inferred with A. `algorithm` is "default", or Marcon's "6.1", "6.2" or "6.3" as corrected.

    `draws` counts those of each chain. Without it the run is extended, up to a cap, until the
    diagnostics are good. An interrupt gives a result from the draws so far, marked `interrupted`.
    `at` is a pair of levels, or a list of pairs, to pass to `Posterior.predict`.

    >>> import polypick as pp
    >>> data = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(300, rng=0)
    >>> abs(bayes(data, degree=3).pickands(0.25) - 113 / 128) < 0.03
    True
    """
    fixed = None
    if not (isinstance(degree, str) and degree == "auto"):
        fixed = whole_number(degree, "the degree of A, unless it is 'auto',", LEAST_DEGREE)
        if degree_prior is not None:
            raise InputError("a fixed degree has no prior; leave out the degree or its prior")
    prior = read_degree_prior(DEFAULT_DEGREE_PRIOR if degree_prior is None else degree_prior)
    check_level(level)
    if draws is not None:
        draws = whole_number(draws, "the number of draws a chain", LEAST_DRAWS)
    points = read_points(at, margins == "gev")
    sample = as_observations(data, margins, columns)
    run = partial(
        sample_posterior,
        sample,
        degree=fixed,
        degree_prior=prior,
        algorithm=algorithm,
        chains=chains,
        rng=random_generator(rng),
        progress=progress,
    )

    def checked_run(**length: Any) -> Draws:
        return _require_proper(run(**length), sample)

    found = checked_run(draws=draws or DRAWS)
    if draws is None:
        found = _until_mixed(checked_run, found, min(_MOST_DRAWS, _MOST_WORK // sample.n))
    result = Posterior(
        pickands=mean_pickands(found),
        algorithm=str(algorithm),
        degree_prior=None if fixed else str(prior),
        level=float(level),
        diagnostics=mixing(found),
        predictions=tuple(predict(found, point, float(level)) for point in points),
        interrupted=found.interrupted,
        _draws=found,
        _observations=sample,
    )
    for message in (*sample_cautions(sample), *_run_cautions(result), *_degree_cautions(result)):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return result


def _require_proper(found: Draws, sample: Observations) -> Draws:
    """Return the draws, unless a GEV shape has gone where ties give the posterior infinite mass."""
    if found.margins is None:
        return found
    for j, column in enumerate(sample.values.T):
        values = column[~np.isnan(column)]
        tied = int((values == values.min()).sum())
        if found.margins[:, :, j, 2].max() * (tied - 1) >= len(values) - tied:
            raise InputError(
                f"column {label(sample.table.names[j])} has {tied:,} of its {len(values):,} values "
                "at its minimum, which makes the posterior of a GEV margin improper; "
                "use the margins 'ranks'"
            )
    return found


def _until_mixed(run: Callable[..., Draws], found: Draws, most: int) -> Draws:
    """Return the run, doubled in length until it has mixed or would pass `most` draws."""
    try:
        while not (found.interrupted or 2 * found.degrees.size > most or worst(mixing(found)).good):
            found = run(draws=found.degrees.shape[1], extend=found)
    except KeyboardInterrupt:
        return replace(found, interrupted=True)
    return found


def _run_cautions(result: Posterior) -> Iterator[str]:
    if result.interrupted:
        yield f"interrupted: the result rests on the {result.draws:,} draws a chain made so far"
    if poor := [name for name, found in result.diagnostics.items() if not found.good]:
        other = "" if result.algorithm == "default" else ", or the default algorithm"
        yield (
            f"the chains have not mixed for {', '.join(poor)}: the effective sample size is "
            f"{result.ess:.0f} and R-hat {result.r_hat:.3f} at worst, where at least {LEAST_ESS} "
            f"and below {MOST_R_HAT} are wanted; ask for more than {result.draws:,} draws{other}"
        )


def _degree_cautions(result: Posterior) -> Iterator[str]:
    """Yield a caution if the likelihood presses on the bound of the posterior's median degree."""
    degree = int(np.median(result.traces["degree"]))
    best = maximise(result._observations.exponentials, SUBMODEL.coordinates(degree))
    if best.at_bound:
        which, advice = f"degree {degree}", "try a higher degree"
        if result.degree_prior:
            which, advice = f"{which}, the posterior median", "try a degree prior of higher mean"
        if degree == MOST_DEGREE:
            advice = "no higher degree can be sampled"
        yield (
            f"the data press on the bound for {which}: its tau2 cannot pass "
            f"{best.space.tau2_bound:.3f} (Guillotte and Perron 2016, Proposition 5.2), so the "
            f"posterior may understate the dependence; {advice}"
        )
