from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial import ConvexHull, HalfspaceIntersection

import polypick as pp
from polypick.bayesian.diagnostics import ess, r_hat
from polypick.bayesian.moves import LocalSampler
from polypick.bayesian.priors import draw_masses, read_degree_prior, volume
from polypick.bayesian.proposals import MassProposal
from polypick.bayesian.sampling import ALGORITHMS, sample_posterior
from polypick.bayesian.target import Target
from polypick.data.observations import as_observations
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.gev import GEV
from polypick.numerics.differences import derivatives

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")


@pytest.fixture(autouse=True)
def local_moves_alone(monkeypatch):
    """The jumps of the default sampler would hide a fault in its local moves."""
    monkeypatch.setitem(ALGORITHMS, "local", LocalSampler)


def assert_mean(draws, expected, error=0.0):
    draws = draws.astype(float)
    assert ess(draws) > 100
    assert abs(draws.mean() - expected) < 4 * np.hypot(draws.std() / np.sqrt(ess(draws)), error)


def model_of(masses):
    return Submodel(len(masses) - 1).rounded(masses[1:-1], 12)[0]


def real_sample(data_dir, name, margins):
    values = np.genfromtxt(data_dir / f"{name}.csv", delimiter=",", skip_header=1)[:, 1:]
    return as_observations(values, margins)


@pytest.mark.parametrize("degree", range(3, 8))
def test_volume_is_that_of_the_convex_hull(degree):
    space = Submodel(degree)
    faces = np.c_[np.r_[-np.eye(degree - 1), space.moments], np.r_[np.zeros(degree - 1), -1, -1]]
    corners = HalfspaceIntersection(faces, space.centre).intersections
    assert float(volume(degree)) == pytest.approx(ConvexHull(corners).volume)


@pytest.mark.parametrize(
    ("text", "law"),
    [("poisson:50", stats.poisson(50)), ("negative-binomial:4,12", stats.nbinom(2, 1 / 3))],
)
def test_degree_priors_are_the_named_laws_cut_at_the_cap(text, law):
    prior = read_degree_prior(text)
    assert str(prior) == text
    expected = dict(enumerate(law.logpmf(np.arange(59)) - law.logcdf(58), 2))
    assert prior.log_probabilities == pytest.approx(expected)


@cache
def prior_by_rejection(degree):
    """Uniform masses of total 2 make (p, slack) uniform; the constraints then cut the polytope."""
    p = 2 * np.random.default_rng(degree).dirichlet(np.ones(degree), 60_000)[:, 1:]
    return p[(p @ Submodel(degree).moments.T).max(axis=1) < 1]


@pytest.mark.parametrize(
    ("algorithm", "draws"), [("default", 3000), ("6.1", 1000), ("6.2", 700), ("6.3", 2000)]
)
def test_flat_likelihood_returns_the_uniform_prior(algorithm, draws):
    run = sample_posterior(None, degree=5, algorithm=algorithm, draws=draws, rng=1)
    for j, column in enumerate(prior_by_rejection(5).T, 1):
        for level in (0.1, 0.5, 0.9):
            assert_mean(run.masses[..., j] < np.quantile(column, level), level, 0.003)


@pytest.mark.parametrize(
    ("algorithm", "draws"), [("default", 5000), ("6.3", 15000), ("local", 2500)]
)
@pytest.mark.parametrize(
    ("prior", "law"),
    [("poisson:2", stats.poisson(2)), ("negative-binomial:1.5,2", stats.nbinom(4.5, 0.75))],
)
def test_flat_likelihood_returns_the_prior_of_the_degree(algorithm, draws, prior, law):
    run = sample_posterior(None, degree_prior=prior, algorithm=algorithm, draws=draws, rng=2)
    for k in range(5):
        assert_mean(run.degrees == k + 2, law.pmf(k))
    low = np.median(prior_by_rejection(4)[:, 1])
    assert_mean((run.degrees == 4) & (run.masses[..., 2] < low), law.pmf(2) / 2)


@cache
def small_sample():
    rows = model_of(np.array([0.4, 0.3, 1.2, 0.1])).copula.rvs(40, rng=3)
    return as_observations(rows, "uniform")


@cache
def quadrature(degree, pseudo=False):
    """Return the evidence and the posterior mean of A(1/2), from the definitions."""
    x, y = small_sample().exponentials.T
    s, t = x + y, y / (x + y)
    # A = 1 − t(1 − t)(c(1 − t) + dt) is convex when c ≤ 2d and d ≤ 2c; each slope is at most 1.
    nodes, weights = np.polynomial.legendre.leggauss(40)
    nodes, weights = (nodes + 1) / 2, weights / 2
    if degree == 2:
        c = d = nodes
    else:
        big, ratio = np.repeat(nodes, 40), np.tile(1 + nodes, 40) / 2
        c, d = np.r_[big, big * ratio], np.r_[big * ratio, big]
        weights = np.tile(np.outer(weights, weights).ravel() * big, 2)
    c, d = c[:, None], d[:, None]
    A = 1 - c * t + (2 * c - d) * t**2 + (d - c) * t**3
    slope = -c + 2 * (2 * c - d) * t + 3 * (d - c) * t**2
    h = 2 * (2 * c - d) + 6 * (d - c) * t
    factor = 1 if pseudo else (A - t * slope) * (A + (1 - t) * slope) + t * (1 - t) * h / s
    mass = weights / weights.sum() * (np.exp(s * (1 - A)) * factor).prod(axis=1)
    return mass.sum(), mass @ (1 - (c + d) / 8)[:, 0] / mass.sum()


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize(
    ("algorithm", "draws"), [("default", 4000), ("6.1", 500), ("6.2", 1200), ("6.3", 4000)]
)
def test_posterior_agrees_with_quadrature(degree, algorithm, draws):
    run = sample_posterior(small_sample(), degree=degree, algorithm=algorithm, draws=draws, rng=4)
    assert_mean(run.values(0.5), quadrature(degree, pseudo=algorithm == "6.1")[1])


@pytest.mark.parametrize(
    ("algorithm", "draws"), [("default", 8000), ("6.3", 15000), ("local", 2500)]
)
def test_odds_of_degrees_2_and_3_agree_with_quadrature(algorithm, draws):
    run = sample_posterior(
        small_sample(), degree_prior="poisson:0.5", algorithm=algorithm, draws=draws, rng=5
    )
    odds = 0.5 * quadrature(3)[0] / quadrature(2)[0]
    assert_mean((run.degrees == 3) - odds * (run.degrees == 2), 0)


def test_simulation_based_calibration():
    rng, ranks = np.random.default_rng(6), []
    for _ in range(50):
        masses = draw_masses(2 + rng.poisson(1), 1, rng)[0]
        model = model_of(masses)
        sample = as_observations(model.copula.rvs(100, rng=rng), "uniform")
        run = sample_posterior(
            sample, degree_prior="poisson:1", chains=1, draws=150, warmup=20, rng=rng
        )
        tied = rng.random() * (run.degrees == len(masses) - 1)
        ranks.append(
            [
                (run.values(0.5) < float(model(Fraction(1, 2)))).mean(),
                (run.masses[..., 0] < masses[0]).mean(),
                ((run.degrees < len(masses) - 1) + tied).mean(),
            ]
        )
    assert stats.kstest(ranks, "uniform").pvalue.min() > 0.003


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(2, 60), st.integers(0, 1000))
def test_proposals_know_their_density_and_keep_the_moments(degree, seed):
    proposal = MassProposal(Target(small_sample(), {}).likelihood(degree), degree)
    masses, logs = proposal.draw(5, np.random.default_rng(seed))
    assert [proposal.log_density(row) for row in masses] == pytest.approx(logs, abs=1e-6)
    assert masses.sum(axis=1) == pytest.approx(2)
    assert masses @ np.arange(degree + 1) == pytest.approx(degree)


def test_values_and_gev_loglik_are_those_of_the_model(data_dir):
    sample = real_sample(data_dir, "sealevel", "gev")
    run = sample_posterior(sample, degree=5, algorithm="6.3", chains=1, draws=1, rng=7)
    model, margins = model_of(run.masses[0, 0]), [GEV(*row) for row in run.margins[0, 0]]
    A = np.vectorize(lambda t: float(model(Fraction(t))))
    t, step = np.array([0.1, 0.6]), 1e-4
    assert run.values(t)[0, 0] == pytest.approx(A(t))
    assert run.values(t, 1)[0, 0] == pytest.approx((A(t + step) - A(t - step)) / 2 / step, 1e-4)
    second = (A(t + step) - 2 * A(t) + A(t - step)) / step**2
    assert run.values(t, 2)[0, 0] == pytest.approx(second, 1e-4)
    singles = sum(
        F.logpdf(x[~np.isnan(x)]).sum() for F, x in zip(margins, sample.values.T, strict=True)
    )
    uniform = np.column_stack(
        [F.cdf(x) for F, x in zip(margins, sample.table.values.T, strict=True)]
    )
    assert run.loglik.item() == pytest.approx(singles + model.copula.logpdf(*uniform.T).sum())


def test_prior_of_the_margins_is_flat_in_location_and_log_scale(data_dir):
    margins = Target(real_sample(data_dir, "fox", "gev"), {}).margins

    def natural(point):
        parameters = margins.parameters(point)
        parameters[:, 1] = np.log(parameters[:, 1])
        return parameters.ravel()

    gaps = [
        np.linalg.slogdet(derivatives(natural, point, 1e-5))[1]
        + stats.norm(0, 0.5).logpdf(natural(point)[2::3]).sum()
        - margins.log_prior(point)
        for point in margins.fitted + 0.3 * np.random.default_rng(8).normal(size=(5, 6))
    ]
    assert np.ptp(gaps) < 1e-6


def test_margins_agree_between_samplers_and_across_units(data_dir):
    sample = real_sample(data_dir, "fox", "gev")
    jumps = sample_posterior(
        as_observations(1e6 * sample.values - 7, "gev"), degree=3, rng=9
    ).margins
    jumps = (jumps + np.array([7, 0, 0])) / [1e6, 1e6, 1]
    walk = sample_posterior(sample, degree=3, algorithm="6.3", chains=1, draws=5000, rng=9).margins
    for j, k in np.ndindex(2, 3):
        assert_mean(walk[..., j, k], jumps[..., j, k].mean())


@pytest.mark.parametrize("name", ["fox", "sealevel"])
@pytest.mark.parametrize("margins", ["ranks", "gev"])
def test_defaults_mix_on_the_examples(data_dir, name, margins):
    run = sample_posterior(real_sample(data_dir, name, margins), rng=10)
    for x in (run.values(0.5), run.degrees.astype(float), run.loglik):
        assert r_hat(x) < 1.01
        assert ess(x) > 400


def test_interrupt_keeps_the_draws_and_a_run_extends():
    def interrupt(done, total, now):
        if not now:
            raise KeyboardInterrupt

    first = sample_posterior(small_sample(), rng=11, progress=interrupt)
    kept = first.degrees.shape[1]
    assert first.interrupted
    assert 0 < kept < 2000
    longer = sample_posterior(small_sample(), draws=30, rng=12, extend=first)
    assert not longer.interrupted
    assert longer.degrees.shape == (4, kept + 30)
    assert longer.values(0.3)[:, :kept] == pytest.approx(first.values(0.3))


def test_pseudo_likelihood_warns_and_finds_dependence_where_there_is_none():
    sample = as_observations(pp.families.Logistic(theta=1).copula.rvs(1000, rng=0), "uniform")
    with pytest.warns(PolypickWarning, match="inconsistent"):
        run = sample_posterior(sample, degree=4, algorithm="6.1", draws=100, rng=0)
    assert run.values(0.5).mean() == pytest.approx(11 / 16, abs=0.005)  # the least at degree 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"degree": 1}, "from 2 up"),
        ({"degree": 61}, "limit of 60"),
        ({"chains": 0}, "chains"),
        ({"draws": 2.5}, "whole number"),
        ({"draws": 10**9}, "limit"),
        ({"algorithm": "nuts"}, "one of"),
        ({"algorithm": "6.1"}, "give a degree"),
        ({"degree_prior": "poisson"}, "poisson:MEAN"),
        ({"degree_prior": "poisson:nan"}, "between"),
        ({"degree_prior": "negative-binomial:5,5"}, "above its mean"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        sample_posterior(None, **options)
