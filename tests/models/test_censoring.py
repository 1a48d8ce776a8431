"""The likelihood of censored rows, against differences of the copula itself."""

import numpy as np
import pytest

import polypick as pp
from polypick.fitting.estimator import model_space
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import parameter_space

LIMITS = np.array([0.4, 0.25])


@pytest.fixture(scope="module")
def rows():
    draws = -np.log(pp.families.AsymmetricLogistic(0.5, 0.9, 0.6).copula.rvs(150, rng=1))
    return np.where(draws < LIMITS, draws, -LIMITS)


def by_differences(A, rows):
    total = 0.0
    for row in rows:
        stencils = [
            [(u * (1 + s), 1 / (2 * s * u)) for s in (1e-4, -1e-4)] if x > 0 else [(u, 1 / u)]
            for x, u in zip(row, np.exp(-np.abs(row)), strict=True)
        ]
        total += np.log(
            sum(A.copula.cdf(u, v) * p * q for u, p in stencils[0] for v, q in stencils[1])
        )
    return total


@pytest.mark.parametrize(
    ("model", "degree"),
    [
        ("logistic", "auto"),
        ("asymmetric-logistic", "auto"),
        ("husler-reiss", "auto"),
        ("bilogistic", "auto"),
        ("1 - a t(1-t)(1+t)/2", "auto"),
        ("submodel", 7),
        ("full", 5),
    ],
)
def test_a_maximum_has_the_likelihood_of_the_copulas_derivatives(rows, model, degree):
    found = model_space(model, degree).maximise(rows)
    assert found.converged
    assert found.loglik == pytest.approx(by_differences(found.pickands, rows), abs=2e-3)


def test_pooling_changes_no_value(rows):
    space = parameter_space("submodel", 5)
    each = [Likelihood(row[None], space).values(space.centre[None]) for row in rows]
    assert Likelihood(rows, space).values(space.centre[None]) == pytest.approx(sum(each))
