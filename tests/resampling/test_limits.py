import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import polypick as pp
from polypick.resampling.limits import (
    corrected_limits,
    monte_carlo_errors,
    percentile_limits,
    shifted_limits,
    supported,
)

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
NORMAL = norm.ppf(np.arange(1, 10_000) / 10_000)[:, None]


def test_a_known_bias_is_taken_out():
    # If estimates are the truth + 0.3 ± 1, an estimate of 0 means −0.3 ± 1.96.
    estimate, draws, exact = np.zeros(1), NORMAL + 0.3, [-2.26, 1.66]
    assert np.ravel(shifted_limits(estimate, draws, 0.95)) == pytest.approx(exact, abs=0.01)
    stretched = corrected_limits(np.exp(estimate), np.exp(draws), 0.95, np.array([True]))
    assert np.log(stretched).ravel() == pytest.approx(exact, abs=0.01)


def test_the_limit_towards_stronger_dependence_never_moves_inward():
    ends = shifted_limits(np.zeros(1), NORMAL + 0.3, 0.95, rising=True)
    assert np.ravel(ends) == pytest.approx([-2.26, 2.26], abs=0.01)


def test_a_pile_at_the_boundary_is_no_bias():
    asked = np.zeros(1), np.minimum(NORMAL, 0), 0.95
    assert corrected_limits(*asked, np.array([True])) == percentile_limits(*asked)


def test_monte_carlo_errors_are_those_of_a_normal_quantile():
    errors = monte_carlo_errors(percentile_limits, np.zeros(1), NORMAL, 0.95)
    theory = np.sqrt(0.025 * 0.975 / len(NORMAL)) / norm.pdf(1.96)
    assert errors.ravel() == pytest.approx([theory] * 2, rel=0.3)


@given(st.floats(1e-12, 1e12), st.floats(0, 10), st.sampled_from([-1, 1]))
def test_a_printed_limit_is_rounded_outward_and_keeps_a_digit(limit, share, side):
    shown = float(supported(limit, share * limit, side))
    assert side * (shown - limit) >= -1e-12 * limit
    assert limit / 2 <= shown <= 2 * limit


def test_digits_follow_the_error():
    assert [supported(1.23456, e, 1) for e in (0, 0.001, 0.03)] == ["1.2346", "1.235", "1.3"]
    assert supported(11_210, 4000, 1) == "20000"


def test_a_chosen_degree_sets_no_ceiling_but_a_fixed_one_does():
    data = pp.families.Logistic(0.5).copula.rvs(50, rng=8)
    chosen = pp.fit(data, resamples=39)
    fixed = pp.fit(data, degree=chosen.degree, resamples=39)
    low, held = (fit.bands.intervals["extremal_coefficient"].low for fit in (chosen, fixed))
    assert low < 2**0.5 < held


def test_an_estimate_chooses_its_degree_in_each_resample():
    data = pp.families.Logistic(0.3).copula.rvs(30, rng=0)
    chosen = pp.estimate(data, resamples=39)
    fixed = pp.estimate(data, degree=chosen.degree, resamples=39)
    assert chosen.bands.pointwise.low[50] < fixed.bands.pointwise.low[50]
    assert chosen.bands.coefficientwise == fixed.bands.coefficientwise


def test_three_columns_exclude_independence_only_when_the_data_do():
    def upper(data):
        bands = pp.estimate(data, degree=4, resamples=39).bands
        return bands.intervals["extremal_coefficient"].high

    samples = np.random.default_rng(0).random((8, 40, 4))
    assert sum(upper(x[:, :3]) == 3 for x in samples) >= 7
    assert upper(np.maximum(samples[0, :, :3], samples[0, :, 3:])) < 2.8
