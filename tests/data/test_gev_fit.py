from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import genextreme

import polypick as pp
from polypick.data.gev import refit_gev
from polypick.data.observations import as_observations
from polypick.fitting.estimator import model_space
from polypick.fitting.joint.maximum import fit_jointly, refit_jointly
from polypick.numerics.differences import information
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.estimator import observations_of
from polypick.resampling.schemes import Design

pytestmark = pytest.mark.filterwarnings(
    "ignore::polypick.errors.PolypickWarning", "error::RuntimeWarning"
)


@pytest.fixture
def read(data_dir):
    return lambda name: np.genfromtxt(data_dir / f"{name}.csv", delimiter=",")[1:, -2:]


def draws(shape, n, seed=0):
    return genextreme(-shape).rvs(n, random_state=seed)


def scipy_loglik(x, parameters):
    location, scale, shape = parameters
    return genextreme.logpdf(x[~np.isnan(x)], -shape, location, scale).sum()


def parameters(F):
    return np.array([F.location, F.scale, F.shape])


def jointly(values, model, degree=None):
    return pp.fit(values, degree or "auto", model=model, margins="gev", joint=True)


def margin_fits(fit):
    return observations_of(fit).margins.fits


def full_loglik(values, A, six):
    pairs = values[~np.isnan(values).any(axis=1)].T
    u, v = (
        genextreme.cdf(x, -p[2], *p[:2]) for x, p in zip(pairs, (six[:3], six[3:6]), strict=True)
    )
    margins = scipy_loglik(values[:, 0], six[:3]) + scipy_loglik(values[:, 1], six[3:6])
    return margins + A.copula.logpdf(u, v).sum()


# R's evd 2.3.7.1, restarted until it gained nothing.
@pytest.mark.parametrize(
    ("name", "column", "shape", "loglik"),
    [
        ("fox", 0, -0.2317142, -60.4029974412),
        ("fox", 1, -0.4484721, -98.0156376345),
        ("sealevel", 0, -0.0210697, 2.5111840735),
        ("sealevel", 1, -0.0028118, -7.5664477789),
    ],
)
def test_matches_evd(read, name, column, shape, loglik):
    x = read(name)[:, column]
    fit = pp.fit_gev(x)
    assert fit.distribution.shape == pytest.approx(shape, abs=1e-5)
    assert fit.loglik == pytest.approx(loglik, abs=1e-8)
    hessian = information(lambda p: scipy_loglik(x, p), parameters(fit.distribution), 1e-4)
    errors = np.sqrt(np.diag(np.linalg.inv(hessian)))
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=1e-3)


def test_the_sign_convention_is_printed_beside_the_shape():
    fit = pp.fit_gev(draws(0.2, 2000))
    assert fit.distribution.shape == pytest.approx(0.2, abs=0.05)
    assert "shape > 0 is a heavy tail" in dict(fit.rows("x"))["x shape"]
    assert fit.to_dict()["shape"] == fit.distribution.shape


@pytest.mark.parametrize(("factor", "offset"), [(1e-9, 0), (1e12, 0), (1, 1e9), (1e-250, 0)])
def test_units_change_nothing(read, factor, offset):
    values = read("fox")
    plain, scaled = jointly(values, "logistic"), jointly(values * factor + offset, "logistic")
    two_stage = pp.fit_gev(values[:, 0]), pp.fit_gev(values[:, 0] * factor + offset)
    for a, b in (two_stage, *zip(margin_fits(plain), margin_fits(scaled), strict=True)):
        back = (parameters(b.distribution) - [offset, 0, 0]) / [factor, factor, 1]
        assert back == pytest.approx(parameters(a.distribution), abs=1e-4)
        assert b.standard_errors["scale"] / factor == pytest.approx(
            a.standard_errors["scale"], 1e-3
        )
    assert scaled.total_loglik + 66 * np.log(factor) == pytest.approx(plain.total_loglik, abs=1e-5)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.floats(-0.4, 2), st.sampled_from([60, 400]), st.integers(0, 99))
def test_a_search_from_the_truth_finds_nothing_higher(shape, n, seed):
    x = draws(shape, n, seed)
    simplex = [0, 1, shape] + 0.05 * np.eye(4, 3)
    rival = minimize(
        lambda p: -scipy_loglik(x, p),
        simplex[-1],
        method="Nelder-Mead",
        options={"initial_simplex": simplex},
    )
    assert pp.fit_gev(x).loglik == pytest.approx(-rival.fun, abs=1e-4)


def test_the_estimate_is_smooth_through_shape_zero():
    g = draws(0, 50)
    for _ in range(12):
        g = -np.log(refit_gev(g).exponential(g))
    for shape in (0, 1e-9, -1e-7, 1e-5):
        fit = pp.fit_gev(pp.GEV(0, 1, shape).from_exponential(np.exp(-g)))
        assert fit.distribution.shape == pytest.approx(shape, abs=2e-6)
        assert fit.standard_errors == pytest.approx(pp.fit_gev(g).standard_errors, rel=1e-4)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (draws(-2, 50), "falls to -1"),
        (draws(-2, 500), "falls to -1"),
        (np.maximum(draws(0, 30), 1), "grows without limit"),
        (np.maximum(draws(0, 500), 1), "grows without limit"),
        ([0, 1] * 10, "no regular maximum"),
        ([2] * 12, "all equal"),
        ([1, 2, 3], "at least 10"),
        ([-1e308, 1e308, *range(10)], "change their units"),
        ([*range(12), np.inf], "infinite"),
        (np.ones((12, 2)), "one column"),
    ],
)
def test_no_absurd_optimum_is_returned(values, cause):
    with pytest.raises(pp.InputError, match=cause):
        pp.fit_gev(values)


def test_doubtful_shapes_come_with_a_warning():
    with pytest.warns(pp.PolypickWarning, match="standard errors fail"):
        assert pp.fit_gev(draws(-0.7, 400)).standard_errors is None
    with pytest.warns(pp.PolypickWarning, match="so heavy a tail"):
        pp.fit_gev(draws(4, 400))


@pytest.mark.parametrize(
    ("name", "model", "degree", "evd", "incomplete"),
    [
        ("fox", "logistic", None, -147.6682143124, 0),
        ("fox", "submodel", 3, -147.7753968062, 0),
        ("fox", "full", 5, -147.7753968062, 0),
        ("sealevel", "logistic", None, 4.8381890831, 33),
        ("sealevel", "asymmetric-mixed", None, 4.9052715697, 33),
        ("sealevel", "submodel", 3, 4.9052715697, 33),
    ],
)
def test_the_joint_fit_is_as_high_as_evd(read, name, model, degree, evd, incomplete):
    values = read(name)
    fit = jointly(values, model, degree)
    six = np.concatenate([parameters(F) for F in fit.margins])
    assert fit.converged
    assert sum(margin.n - fit.n for margin in margin_fits(fit)) == incomplete
    assert fit.total_loglik > evd - 1e-8
    assert fit.total_loglik == pytest.approx(full_loglik(values, fit.pickands, six), abs=1e-8)
    assert jointly(values[::-1], model, degree).pickands == fit.pickands


def test_joint_errors_are_those_of_the_whole_information(read):
    values = read("sealevel")
    fit = jointly(values, "logistic")
    point = np.r_[*map(parameters, fit.margins), *fit.parameters.values()]
    matrix = information(lambda p: full_loglik(values, pp.families.Logistic(p[6]), p), point, 1e-4)
    ours = [error for part in (*margin_fits(fit), fit) for error in part.standard_errors.values()]
    assert ours == pytest.approx(np.sqrt(np.diag(np.linalg.inv(matrix))), rel=2e-3)


def test_margins_use_every_value_and_say_so(read):
    with pytest.warns(pp.PolypickWarning) as caught:
        sample = as_observations(read("sealevel"), "gev")
    assert "33 rows with one value inform the margins" in str(caught[0].message)
    assert (sample.n, *(fit.n for fit in sample.margins.fits)) == (45, 72, 51)


@pytest.mark.parametrize("method", ["parametric", "nonparametric"])
def test_resamples_keep_the_gaps_and_refit_the_margins(read, method):
    sample, A = as_observations(read("sealevel"), "gev"), pp.families.Logistic(0.6)
    values = next(Design.of(sample).resamples(A, 1, method, 0))
    rows, margins = sample.margins.refit(values)
    assert (~np.isnan(values)).sum(axis=0).tolist() == [72, 51]
    paired = values[~np.isnan(values).any(axis=1), 0]
    assert rows[:, 0] == pytest.approx(pp.fit_gev(values[:, 0]).distribution.exponential(paired))
    space, own = model_space("logistic"), replace(sample.margins, distributions=margins)
    first, _ = refit_jointly(values, space, space.maximise(rows), own)[1]
    assert first.shape == pytest.approx(jointly(values, "logistic").margins[0].shape, abs=1e-4)


def test_a_resample_without_a_regular_maximum_is_counted():
    A = pp.families.Logistic(0.6)
    column = pp.GEV(0, 1, -0.5).quantile(np.arange(1, 16) / 16)
    values = np.c_[column, np.roll(column, 2)]
    sample = as_observations(values, "gev")
    _, failures = Resampling(60, 0.5).draws(Design.of(sample), A, sample.margins.on_scale(np.sum))
    assert failures["a GEV margin has no regular maximum"] > 0


def test_a_joint_fit_that_runs_up_a_ridge_is_refused():
    rng = np.random.default_rng(3)
    x = rng.gumbel(size=25)
    # The margins start apart, and the likelihood is unbounded as they meet.
    values = np.c_[x, x]
    sample = as_observations(values + [0, 0.3] * rng.normal(size=(25, 2)), "gev")
    space = model_space("logistic")
    with pytest.raises(pp.PolypickError, match="degenerate"):
        fit_jointly(replace(sample, values=values), space, space.maximise(sample.exponentials))
