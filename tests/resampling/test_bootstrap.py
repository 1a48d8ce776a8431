import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import kendalltau, rankdata

import polypick as pp
from polypick.data.observations import as_observations
from polypick.fitting.polynomials.maximum import maximise, parameter_space
from polypick.resampling.bands import pair_bands, summarise
from polypick.resampling.bootstrap import read_resampling
from polypick.resampling.limits import critical_value
from polypick.resampling.schemes import METHODS, Design

P = pp.PolynomialPickands("1 - t/2 + t^3/2")
DRAWS = P.copula.rvs(80, rng=0)
SAMPLE = as_observations(DRAWS)


def refit(exponentials):
    return maximise(exponentials, parameter_space("submodel", 3)).pickands


def resampled(sample, *settings):
    return Design.of(sample).resamples(*settings)


def bootstrap(sample, A, refit, resamples=999, level=0.95, **settings):
    resampling = read_resampling(resamples, level, **settings)
    draws = resampling.draws(Design.of(sample), A, lambda rows: summarise(refit(rows)))
    return pair_bands(A, *draws, resampling)


def tied(margins):
    with pytest.warns(pp.PolypickWarning, match="ties"):
        return as_observations((np.floor(DRAWS * [9, 30]) + 0.5) / [9, 30], margins)


def test_limits_hold_their_share_of_the_refits():
    fits = []

    def recording(rows):
        fits.append(refit(rows))
        return fits[-1]

    # Well inside the polytope no two refits are equal, so the counts are exact.
    A = pp.PolynomialPickands("1 - t/2 + t^2/2")
    bands = bootstrap(
        as_observations(A.copula.rvs(1000, rng=0)), A, recording, resamples=99, level=0.8
    )
    t = np.array(bands.t)
    curves = np.array([B(t) for B in fits])

    def inside(band):
        return (np.array(band.low) - 1e-13 <= curves) & (curves <= np.array(band.high) + 1e-13)

    ordered, shift = np.sort(curves, axis=0), 2 * (A(t) - curves.mean(axis=0))
    assert bands.pointwise.low == pytest.approx(ordered[9] + np.minimum(shift, 0))
    assert bands.pointwise.high == pytest.approx(ordered[89] + shift)
    assert inside(bands.simultaneous).all(axis=1).sum() in range(80, 90)
    for name in ("kendall_tau", "spearman_rho", "tau1", "tau2"):
        estimate, low, high = bands.intervals[name]
        assert estimate == pytest.approx(float(getattr(A, name)()))
        values = np.sort([float(getattr(B, name)()) for B in fits])
        shift = 2 * (estimate - values.mean())
        assert (low, high) == pytest.approx((values[9] + shift, values[89] + max(shift, 0)))
    _, low, high = bands.intervals["tau1"]
    assert bands.intervals["extremal_coefficient"][1:] == pytest.approx((2 - high, 2 - low))


@pytest.mark.parametrize("method", METHODS)
def test_the_width_matches_the_spread_of_the_estimator(method):
    def sample(seed):
        return as_observations(pp.PolynomialPickands("1 - t/2 + t^2/2").copula.rvs(400, rng=seed))

    spread = np.std([refit(sample(seed).exponentials)(0.5) for seed in range(150)])
    bands = bootstrap(sample(0), refit(sample(0).exponentials), refit, resamples=149, method=method)
    width = bands.pointwise.high[50] - bands.pointwise.low[50]
    assert width == pytest.approx(2 * 1.96 * spread, rel=0.3)


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.sampled_from(["1", "1 - t + t^2"]), st.sampled_from(METHODS))
def test_bands_are_nested_inside_the_triangle(seed, formula, method):
    sample = as_observations(pp.PolynomialPickands(formula).copula.rvs(15, rng=seed))
    bands = bootstrap(sample, refit(sample.exponentials), refit, resamples=39, method=method)
    t, wide, narrow = np.array(bands.t), bands.simultaneous, bands.pointwise
    layers = [np.maximum(t, 1 - t), wide.low, narrow.low, bands.estimate, narrow.high, wide.high]
    assert (np.diff([*layers, np.ones_like(t)], axis=0) >= 0).all()
    _, low, high = bands.intervals["kendall_tau"]
    assert 0 <= low <= high <= 1
    # Every resample of a strongly dependent sample can land on the same vertex of the model.
    assert low < high or refit(sample.exponentials).tau2() == pp.dependence_bounds(3).tau2
    json.dumps(bands.to_dict(), allow_nan=False)


@pytest.mark.parametrize("method", METHODS)
def test_resamples_follow_the_seed_and_not_the_row_order_or_their_number(method):
    first = list(resampled(SAMPLE, P, 3, method, 1))
    assert np.array_equal(first, list(resampled(as_observations(DRAWS[::-1]), P, 5, method, 1))[:3])
    assert not np.array_equal(first, list(resampled(SAMPLE, P, 3, method, 2)))
    assert not np.array_equal(first[0], first[1])


@pytest.mark.parametrize("method", METHODS)
def test_resamples_are_ranks_only_if_the_margins_are(method):
    u = np.exp(-next(resampled(tied("ranks"), P, 1, method, 0)))
    assert u == pytest.approx(rankdata(u, axis=0) / 81)
    assert kendalltau(*u.T).statistic > 0.1
    u = np.exp(-next(resampled(as_observations(DRAWS, "uniform"), P, 1, method, 0)))
    assert u != pytest.approx(rankdata(u, axis=0) / 81)


@pytest.mark.parametrize("margins", ["ranks", "uniform"])
def test_parametric_resamples_keep_the_pattern_of_ties(margins):
    sample = tied(margins)
    rows = next(resampled(sample, P, 1, "parametric", 0))
    old, new = (np.sort(rankdata(x, axis=0), axis=0) for x in (sample.exponentials, rows))
    assert np.array_equal(old, new)


def failing_every(period):
    calls = iter(range(1, 1000))

    def sometimes(rows):
        if next(calls) % period == 0:
            raise pp.UndecidedError("no maximum")
        return refit(rows)

    return sometimes


def test_failures_are_counted_and_shown():
    steps = []
    with pytest.warns(pp.PolypickWarning, match="12 of 60 resamples .* no maximum"):
        bands = bootstrap(
            SAMPLE, P, failing_every(5), resamples=60, progress=lambda *step: steps.append(step)
        )
    assert bands.failed == bands.to_dict()["failed"] == 12
    assert ("12 failed", "no maximum") in bands.rows()
    assert steps == [(done, 60, "") for done in range(1, 61)]


@pytest.mark.parametrize("period", [1, 2])
def test_too_many_failures_give_no_limits(period):
    with pytest.raises(pp.InputError, match=f"{60 // period} of 60 .* needs 39"):
        bootstrap(SAMPLE, P, failing_every(period), resamples=60)


def test_a_constant_column_is_a_failure():
    with pytest.warns(pp.PolypickWarning):
        sample = as_observations(np.c_[np.arange(10) // 9, DRAWS[:10, 0]])
    with pytest.warns(pp.PolypickWarning, match="constant"):
        assert bootstrap(sample, P, refit, resamples=90, method="nonparametric").failed > 10


def test_a_mistake_in_the_estimator_is_not_a_failed_resample():
    with pytest.raises(AttributeError):
        bootstrap(SAMPLE, P, lambda rows: rows.pickands)


@pytest.mark.parametrize(("count", "level", "rank"), [(19, 0.95, 19), (999, 0.9, 900), (9, 0.9, 9)])
def test_critical_values_are_order_statistics(count, level, rank):
    assert critical_value(np.arange(count, 0, -1), level) == rank


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"level": 95}, "between 0 and 1"),
        ({"level": float("nan")}, "between 0 and 1"),
        ({"level": "0.9"}, "between 0 and 1"),
        ({"resamples": 38}, "at least 39"),
        ({"resamples": 20.5}, "whole number"),
        ({"resamples": 10**9}, "limit of 100,000"),
        ({"method": "wild"}, "parametric, nonparametric"),
        ({"rng": "x"}, "seed"),
    ],
)
def test_bad_settings(options, cause):
    with pytest.raises(pp.InputError, match=cause):
        bootstrap(SAMPLE, P, refit, **options)
