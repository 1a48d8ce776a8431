import numpy as np
import pytest
from scipy.special import logsumexp

import polypick as pp
from polypick.bayesian import shapes
from polypick.data.observations import as_observations
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.submodel import Submodel


@pytest.mark.parametrize("fixed", [None, 2, 3, 7])
def test_every_shape_gives_spectral_masses(fixed):
    parts = shapes.shapes(fixed, 33)
    assert sum(part.probability for part in parts) == pytest.approx(1)
    for part in parts:
        masses = part.masses(2 * np.random.default_rng(0).normal(size=(200, part.size)))
        assert masses.min() >= 0
        assert masses.sum(axis=1) == pytest.approx(2)
        assert masses @ np.linspace(0, 1, part.degree + 1) == pytest.approx(1)


@pytest.mark.parametrize(("margins", "power"), [("uniform", 1), ("ranks", shapes.RANK_POWER)])
def test_the_chains_agree_with_weighted_draws_from_the_prior(margins, power):
    data = pp.families.Logistic(0.6).copula.rvs(30, rng=0)
    rows, rng = as_observations(data, margins).exponentials, np.random.default_rng(0)
    logs, values = [], []
    for part in shapes.shapes(None, shapes.resolution(rows)):
        inner, space = (
            part.masses(rng.normal(size=(6000, part.size)))[:, 1:-1],
            Submodel(part.degree),
        )
        logs += [power * Likelihood(rows, space).values(inner) + np.log(part.probability)]
        values += [
            1 - inner @ space.design(np.array([0.5]), np.array([0.5]))[:2].sum(axis=(0, 2)) / 2
        ]
    weights, values = np.exp(np.ravel(logs) - logsumexp(logs)), np.ravel(values)
    drawn, mean = pp.bayes(data, margins=margins).traces["A_0.5"], weights @ values
    assert drawn.mean() == pytest.approx(mean, abs=0.004)
    assert drawn.std() == pytest.approx(np.sqrt(weights @ (values - mean) ** 2), rel=0.06)


@pytest.mark.parametrize("alpha", [0.25, 0.9])
@pytest.mark.filterwarnings("ignore:the chains have not mixed")
def test_the_data_overrule_the_default_prior(alpha):
    truth, held = pp.families.Logistic(alpha), 0
    for seed in range(6):
        band = pp.bayes(truth.copula.rvs(50, rng=seed), draws=250).bands["A"]
        held += band.low[50] <= truth(0.5) <= band.high[50]
    assert held >= 5


@pytest.mark.parametrize("options", [{"prior": "marcon"}, {"degree_prior": "poisson:25"}])
def test_marcons_prior_warns_of_its_conflict_with_strong_dependence(options):
    data = pp.families.Logistic(0.25).copula.rvs(50, rng=0)
    with pytest.warns(PolypickWarning) as said:
        assert pp.bayes(data, draws=100, **options).prior == "marcon"
    assert any("prior and the data conflict" in str(warning.message) for warning in said)


@pytest.mark.parametrize("options", [{"prior": "flat"}, {"prior": "default", "algorithm": "6.3"}])
def test_a_prior_that_cannot_be_had_is_refused(options):
    with pytest.raises(InputError, match="marcon"):
        pp.bayes(np.eye(20)[:, :2], **options)


def test_a_posterior_at_the_priors_strongest_dependence_says_so():
    with pytest.warns(pp.PolypickWarning) as said:
        pp.bayes(pp.families.Logistic(0.08).copula.rvs(80, rng=4), draws=200)
    assert any("strongest dependence of its prior" in str(warning.message) for warning in said)
