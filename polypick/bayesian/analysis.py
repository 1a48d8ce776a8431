"""`bayes`: from data to a posterior, with its cautions."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from polypick.algebra.numbers import whole_number
from polypick.arrays import Seed
from polypick.bayesian import shapes
from polypick.bayesian.diagnostics import LEAST_DRAWS
from polypick.bayesian.draws import Draws
from polypick.bayesian.posterior import Posterior
from polypick.bayesian.predictive import predict, read_points
from polypick.bayesian.priors import (
    DEFAULT_DEGREE_PRIOR,
    LEAST_DEGREE,
    MOST_DEGREE,
    DegreePrior,
    read_degree_prior,
)
from polypick.bayesian.sampling import CHAINS, DRAWS, sample_posterior
from polypick.bayesian.summaries import (
    LEAST_ESS,
    MOST_R_HAT,
    Mixing,
    credible,
    mean_pickands,
    mixing,
    worst,
)
from polypick.data.margins import margins_named
from polypick.data.observations import Observations
from polypick.data.tables.columns import ColumnChoice, label
from polypick.errors import InputError
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.polynomial_space import SUBMODEL
from polypick.fitting.polynomials.maximum import maximise
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import Resampling, check_level
from polypick.resampling.estimator import Estimator, run_estimator
from polypick.risks.question import Numbers

# A run is extended up to this many draws over all chains, and this many draws times rows.
_MOST_DRAWS, _MOST_WORK = 128_000, 1_000_000_000
# An estimate that needs no prior may lie this far, over √n, outside an interval of this level.
_CONFLICT_LEVEL, _CONFLICT_ROOM = 0.99, 0.03
# The default prior has no A(1/2) below 0.53.
_NEAR_STRONGEST = 0.54


def bayes(
    data: object,
    degree: int | str = "auto",
    *,
    prior: str | None = None,
    degree_prior: str | None = None,
    algorithm: str = "default",
    chains: int = CHAINS,
    draws: int | None = None,
    margins: str = "ranks",
    columns: ColumnChoice = None,
    level: float = 0.95,
    at: Numbers | None = None,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Posterior:
    """Return the posterior of the Pickands function of two columns of maxima.

    Every draw is a polynomial whose A″ has nonnegative Bernstein coefficients. The posterior mean
    has rational coefficients that pass the exact check; every summary carries Monte Carlo error.
    An interrupt gives a result from the draws so far.

    Parameters
    ----------
    data : array_like, data frame or Table
        The maxima, one block a row.
    degree : int or "auto"
        The degree of A, from 2 to 200, or to 60 under Marcon's prior. With "auto" it is random.
    prior : {"default", "marcon"}, optional
        The default spreads over every strength of dependence, and on ranks it widens the intervals
        for their error. Marcon's (2016) is uniform on the polynomials of each degree, which favours
        middling dependence; a ``degree_prior`` or a numbered ``algorithm`` implies it.
    degree_prior : str, optional
        Under Marcon's prior, the law of a random degree − 2: "poisson:MEAN" or
        "negative-binomial:MEAN,VARIANCE". The default is "poisson:5".
    algorithm : {"default", "6.1", "6.2", "6.3"}
        The sampler. The numbers are those of Marcon (2016), as corrected. "6.1" and "6.2" need a
        fixed degree, and "6.1" samples a pseudo-posterior that is inconsistent.
    chains : int
        The number of chains.
    draws : int, optional
        The draws kept from each chain. By default the run is extended, up to a cap, until the
        effective sample sizes reach 400 and R-hat is below 1.01.
    margins : {"ranks", "uniform", "frechet", "gev"}
        How the columns become uniform. GEV margins are inferred together with A.
    columns : sequence of str or int, optional
        The two variables, by name or by number from 1.
    level : float
        The probability of the credible intervals.
    at : array_like, optional
        A pair of levels, or a list of pairs, at which to predict as ``Posterior.predict`` does.
    rng : int or numpy.random.Generator, optional
        The seed.
    progress : callable, optional
        Called as the chains advance, with the draws done, the total and a text.

    Returns
    -------
    Posterior

    Raises
    ------
    InputError
        If the options do not go together, or ties make a GEV margin's posterior improper.

    Warns
    -----
    PolypickWarning
        If the chains have not mixed, or the prior or the degree conflicts with the data.

    Examples
    --------
    >>> import polypick as pp
    >>> data = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(300, rng=0)
    >>> posterior = pp.bayes(data, degree=3, chains=2, draws=300)
    >>> abs(posterior.pickands(0.25) - 113 / 128) < 0.03
    True
    """
    fixed = None
    if not (isinstance(degree, str) and degree == "auto"):
        fixed = whole_number(degree, "the degree of A, unless it is 'auto',", LEAST_DEGREE)
        if degree_prior is not None:
            raise InputError("a fixed degree has no prior; leave out the degree or its prior")
    law = _degree_law(prior, degree_prior, str(algorithm))
    check_level(level)
    if draws is not None:
        draws = whole_number(draws, "the number of draws a chain", LEAST_DRAWS)
    points = read_points(at, margins_named(margins).is_fitted)
    estimator = PosteriorSampling(
        margins=margins,
        degree=fixed,
        degree_prior=law,
        algorithm=str(algorithm),
        chains=chains,
        draws=draws,
        level=float(level),
        points=tuple(map(tuple, points.tolist())),
        progress=progress,
    )
    return run_estimator(estimator, data, columns, rng)


def _degree_law(prior: object, degree_prior: str | None, algorithm: str) -> DegreePrior | None:
    """Return the law of the degree under Marcon's prior, and None under the default."""
    if prior is not None and not (isinstance(prior, str) and prior in ("default", "marcon")):
        raise InputError(f"the prior must be default or marcon, not {prior!r:.40}")
    # A result gives the default's law this name, and it can be passed back.
    stated = None if degree_prior == "default" else degree_prior
    if prior != "marcon" and stated is None and algorithm == "default":
        return None
    if prior == "default":
        raise InputError(
            "a degree prior and the numbered algorithms belong to the prior marcon; "
            "leave out either them or the prior default"
        )
    return read_degree_prior(DEFAULT_DEGREE_PRIOR if stated is None else stated)


@dataclass(frozen=True, kw_only=True)
class PosteriorSampling(Estimator[Posterior]):
    """The priors, the sampler and the summaries that `bayes` was asked for."""

    degree: int | None
    """None if it is random."""
    degree_prior: DegreePrior | None
    """None for the default prior."""
    algorithm: str
    chains: int
    draws: int | None
    """None to go on until the chains have mixed."""
    level: float
    points: tuple[tuple[float, ...], ...]
    """Where to predict, as `read_points` gives them."""
    progress: Listener | None = field(default=None, repr=False, compare=False)
    """It belongs to one call and need not pickle, so the result's copy has none."""

    def _apply(
        self, observations: Observations, rng: Seed, resampling: Resampling | None
    ) -> tuple[Posterior, list[str]]:
        found, diagnostics = self._sample(observations, random_generator(rng))
        result = Posterior(
            pickands=mean_pickands(found),
            algorithm=self.algorithm,
            prior="marcon" if self.degree_prior else "default",
            degree_prior=None if self.degree else str(self.degree_prior or "default"),
            level=self.level,
            diagnostics=diagnostics,
            predictions=tuple(predict(found, np.array(at), self.level) for at in self.points),
            interrupted=found.interrupted,
            _draws=replace(found, source=None),
            _observations=observations,
            _estimator=replace(self, progress=None),
        )
        return result, [*_run_cautions(result), *_degree_cautions(result), *_conflicts(result)]

    def _sample(
        self, observations: Observations, rng: np.random.Generator
    ) -> tuple[Draws, dict[str, Mixing]]:
        """Return the draws and how they mix. With no number set, they double until they do."""

        def run(draws: int, extend: Draws | None = None) -> Draws:
            found = sample_posterior(
                observations,
                degree=self.degree,
                degree_prior=self.degree_prior,
                algorithm=self.algorithm,
                chains=self.chains,
                draws=draws,
                rng=rng,
                progress=self.progress,
                extend=extend,
            )
            return _require_proper(found, observations)

        found = run(self.draws or DRAWS)
        most = 0 if self.draws else min(_MOST_DRAWS, _MOST_WORK // observations.n)
        while True:
            try:
                diagnostics = mixing(found)
                if found.interrupted or 2 * found.degrees.size > most or worst(diagnostics).good:
                    return found, diagnostics
                found = run(found.degrees.shape[1], found)
            except KeyboardInterrupt:
                found = replace(found, interrupted=True)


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
    if result.degree_prior == "default":
        if credible(result.traces["A_0.5"], 0.95).low < _NEAR_STRONGEST:
            yield (
                "the posterior presses on the strongest dependence of its prior, an extremal "
                "coefficient of about 1.06, so it may understate the dependence; `fit` a family"
            )
        return
    degree = int(np.median(result.traces["degree"]))
    best = maximise(result._observations.exponentials, SUBMODEL.coordinates(degree))
    if best.at_bound:
        which, advice = f"degree {degree}", "try a higher degree"
        if result.degree_prior:
            which, advice = f"{which}, the posterior median", "try the default prior"
        elif degree >= MOST_DEGREE:
            advice = "leave the degree and the prior to their defaults"
        yield (
            f"the data press on the bound for {which}: its tau2 cannot pass "
            f"{best.space.tau2_bound:.3f} (Guillotte and Perron 2016, Proposition 5.2), so the "
            f"posterior may understate the dependence; {advice}"
        )


def _conflicts(result: Posterior) -> Iterator[str]:
    """Yield a caution if an estimate from the data alone lies far out in the posterior's tail."""
    t = np.array([0.5, 0.25, 0.75])
    raw = raw_estimate(result._observations.exponentials, t, "cfg")
    room = _CONFLICT_ROOM / np.sqrt(result.n)
    for at, value in zip(t, np.clip(raw, np.maximum(t, 1 - t), 1), strict=True):
        found = credible(result.traces[f"A_{at}"], _CONFLICT_LEVEL)
        if not found.low - room <= value <= found.high + room:
            advice = "leave the degree and the prior to their defaults"
            if result.degree_prior == "default":
                advice = "compare with `fit`, and `test` whether the dependence is extreme-value"
            if result.pickands.degree == shapes.MOST_DEGREE and value < found.low:
                advice = "no degree can hold such strong dependence, so `fit` a family"
            yield (
                f"the prior and the data conflict: the posterior puts A({at}) between "
                f"{found.low:.3f} and {found.high:.3f} with probability {_CONFLICT_LEVEL}, but the "
                f"CFG estimate, which has no prior, is {value:.3f}; {advice}"
            )
            return
