import json
from math import inf, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.fitting.theory.divergence import expected_loglik, kl_divergence
from polypick.fitting.theory.information import fisher_information
from polypick.fitting.theory.projection import kl_projection

from_h = pp.PolynomialPickands.from_h
GRID = np.linspace(0, 1, 41)
KINKED = pp.PiecewiseLinearPickands([0, "1/3", 1], [1, "3/4", 1])


class Peaked(pp.Pickands):
    """The asymmetric logistic model that tends to KINKED. It does not say where its peak is."""

    def __init__(self, power):
        self.__dict__["power"] = power

    def _shares(self, t, r):
        first, second = self.power * np.log(0.75 * t), self.power * np.log(0.375 * r)
        total = np.logaddexp(first, second)
        return np.exp(total / self.power), first - total, second - total

    def _value(self, t, r, xp):
        return 0.25 * t + 0.625 * r + self._shares(t, r)[0]

    def _slope(self, t, r, xp):
        norm, first, second = self._shares(t, r)
        return norm * (np.exp(first) / t - np.exp(second) / r) - 0.375

    def _curvature(self, t, r, xp):
        norm, first, second = self._shares(t, r)
        return (self.power - 1) * norm * np.exp(first + second) / (t * r) ** 2

    def _arguments(self):
        return (self.power,)

    to_sympy = swap = None


@pytest.mark.parametrize(
    ("h", "model"),
    [([0], "submodel"), ([2], "full"), ([1, 0, 3], "submodel"), ([1, -2, 4], "full")],
)
def test_a_member_projects_to_itself(h, model):
    A = from_h(h)
    result = kl_projection(A, 4, model)
    assert result.converged and result.divergence < 1e-10
    assert result.pickands(GRID) == pytest.approx(A(GRID), abs=1e-6)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 8), min_size=3, max_size=3))
def test_no_member_is_nearer(weights):
    truth = from_h([3, -2, 1, 4])
    result = kl_projection(truth, 4)
    rival = from_h([w / 4 for w in weights])
    nudged = pp.PolynomialPickands((result.pickands.polynomial * 999 + rival.polynomial) * "1/1000")
    assert result.divergence <= kl_divergence(truth, nudged) + 1e-12


@pytest.mark.parametrize(("truth", "model"), [(KINKED, "full"), (from_h([4, -4, 4]), "submodel")])
def test_large_samples_fit_the_projection(truth, model):
    result = kl_projection(truth, 6, model)
    draws = truth.copula.rvs(50_000, rng=2)
    fitted = pp.fit(draws, 6, model=model, margins="uniform").pickands
    assert fitted(GRID) == pytest.approx(result.pickands(GRID), abs=3e-3)
    assert 0 < result.expected_loglik - expected_loglik(truth, fitted)[0] < 2e-4
    logs = result.pickands.copula.logpdf(*draws.T)
    assert abs(logs.mean() - result.expected_loglik) < 4 * logs.std() / len(logs) ** 0.5


def test_a_hidden_peak_tends_to_its_kink():
    limit = kl_projection(KINKED, 6, "full")
    assert limit.divergence == inf and "infinite" in str(limit)
    assert json.loads(json.dumps(limit.to_dict(), allow_nan=False))["divergence"] == "infinite"
    sharp, sharper = (kl_projection(Peaked(power), 6, "full") for power in (1e4, 1e6))
    assert sharper.pickands(GRID) == pytest.approx(limit.pickands(GRID), abs=1e-6)
    # The kink holds 1/3 of the mass, on which the density grows in proportion to the power.
    assert sharper.divergence - sharp.divergence == pytest.approx(log(100) / 3, abs=1e-2)
    assert sharp.error < 1e-9


def test_a_peak_too_narrow_for_floats_is_reported():
    with pytest.warns(pp.PolypickWarning, match="did not settle"):
        kl_divergence(Peaked(1e14), "1")


def test_divergence_against_monte_carlo():
    A, B = from_h([1, -2, 4]), from_h([3, 0])
    u, v = A.copula.rvs(100_000, rng=3).T
    logs = A.copula.logpdf(u, v) - B.copula.logpdf(u, v)
    assert abs(kl_divergence(A, B) - logs.mean()) < 4 * logs.std() / len(u) ** 0.5


def test_divergence_is_locally_the_information():
    A, step = from_h([1, 2]), np.array([1e-3, -2e-3])
    both_ways = sum(kl_divergence(A, from_h([1, 2] + side * step)) for side in (1, -1))
    assert both_ways == pytest.approx(step @ fisher_information(A).matrix @ step, rel=1e-4)


def test_divergence_between_kinked_models():
    def cuadras_auge(alpha):
        return pp.PiecewiseLinearPickands([0, "1/2", 1], [1, 1 - alpha / 2, 1])

    # With m = max(u, v), the density is (1 − α) m^−α, and α m^(1−α) on the diagonal.
    a, b = 0.5, 0.2
    diagonal = a / (2 - a)
    expected = diagonal * log(a / b) + (1 - diagonal) * log((1 - a) / (1 - b)) + (a - b) / (2 - a)
    assert kl_divergence(cuadras_auge(a), cuadras_auge(b)) == pytest.approx(expected, abs=1e-11)
    assert kl_divergence(KINKED, cuadras_auge(a)) == kl_divergence("1", cuadras_auge(1)) == inf


@pytest.mark.parametrize(
    "arguments", [("1", 1), ("1", "auto"), ("1", 10**6), ("1", 3, "other"), ("1 + t", 3), (None, 3)]
)
def test_refusals(arguments):
    with pytest.raises(pp.InputError):
        kl_projection(*arguments)
