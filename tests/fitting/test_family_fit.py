import json
import warnings
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import polypick as pp
from polypick.data.observations import as_observations
from polypick.errors import UndecidedError
from polypick.fitting import polynomial_space
from polypick.fitting.estimator import model_space
from polypick.fitting.families import maximum as family_fit
from polypick.fitting.families.coordinates import coordinates_of, fittable_families
from polypick.models import families
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.numerics.box_ascent import Peak, climb

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
RISING = np.arange(1.0, 21)


@pytest.fixture
def fox(data_dir):
    return pp.read_table(data_dir / "fox.csv")


@pytest.mark.parametrize(
    ("model", "theta", "loglik", "error"),
    [
        ("gumbel", 2.1484352, 12.18913177514351, 0.4178216),
        ("galambos", 1.4427759, 12.26814427944624, 0.4082732),
        ("husler-reiss", 1.9901396, 12.34192575764653, 0.4547875),
    ],
)
def test_fits_on_ranks_agree_with_the_r_package_copula(fox, model, theta, loglik, error):
    result = pp.fit(fox, model=model)
    (value,), (found_error,) = result.parameters.values(), result.standard_errors.values()
    if model == "gumbel":
        value, found_error = 1 / value, found_error / value**2
    assert (value, found_error) == pytest.approx((theta, error), abs=1e-6)
    assert result.loglik == pytest.approx(loglik, abs=1e-10)
    assert (result.aic, result.degree, result.bernstein) == (2 - 2 * result.loglik, None, None)


@pytest.mark.parametrize(
    "model", [*(x for x in fittable_families() if "skew" not in x), "khoudraji-husler-reiss"]
)
def test_the_loglik_is_that_of_the_model_returned(data_dir, model):
    table = pp.read_table(data_dir / "sealevel.csv")
    result = pp.fit(table, model=model)
    u, v = pp.pseudo_observations(table).T
    assert result.converged
    assert result.pickands.copula.logpdf(u, v).sum() == pytest.approx(result.loglik, abs=1e-8)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["model"] == model


def test_the_asymmetric_mixed_model_is_the_cubic(fox, data_dir):
    for table in (fox, pp.read_table(data_dir / "sealevel.csv")):
        assert pp.fit(table, model="amix").loglik == pytest.approx(pp.fit(table, 3).loglik)


def test_an_asymmetric_fit_finds_the_truth_and_beats_nelder_mead():
    truth = [0.3, 0.4, 0.9]
    draws = families.AsymmetricLogistic(*truth).copula.rvs(1000, 0)
    result = pp.fit(draws, model="asymmetric-logistic", margins="uniform")
    errors = np.array([*result.standard_errors.values()])
    assert (np.abs(np.subtract([*result.parameters.values()], truth)) < 3 * errors).all()
    assert errors.max() < 0.1
    rival = minimize(
        lambda p: -families.AsymmetricLogistic.unchecked(p).log_density(-np.log(draws)).sum(),
        truth,
        method="Nelder-Mead",
        bounds=[(0.01, 1)] * 3,
    )
    assert result.loglik >= -rival.fun - 1e-9


def test_a_mixture_is_at_least_as_likely_as_its_parts(fox):
    result = pp.fit(fox, model="gumbel+mixed")
    assert [*result.parameters] == ["alpha_1", "theta_2", "weight"]
    assert result.loglik >= pp.fit(fox, model="gumbel").loglik - 1e-7


def test_two_stage_errors_match_the_spread_of_the_estimates():
    model = JointModel(families.Logistic(0.5), (GEV(10, 2, 0.1), GEV(0, 1, -0.1)))
    fits = [pp.fit(model.rvs(400, s), model="logistic", margins="gev") for s in range(100)]
    spread = np.std([fit.parameters["alpha"] for fit in fits])
    error = np.mean([fit.standard_errors["alpha"] for fit in fits])
    known = pp.fit(model.copula.rvs(400, 0), model="logistic", margins="uniform")
    assert error == pytest.approx(spread, rel=0.2)
    assert error > 1.15 * known.standard_errors["alpha"]


def test_the_joint_fit_agrees_with_the_r_package_evd(fox):
    result = pp.fit(fox, model="logistic", margins="gev", joint=True)
    assert result.total_loglik == pytest.approx(-147.6682143123507, abs=1e-7)
    assert result.parameters["alpha"] == pytest.approx(0.54266, abs=1e-4)
    assert result.margins[1].shape == pytest.approx(-0.36494, abs=1e-4)
    assert result.aic == pytest.approx(2 * 7 + 2 * 147.6682143)
    assert result.total_loglik > pp.fit(fox, model="logistic", margins="gev").total_loglik


def test_a_combined_model_can_be_fitted_jointly(fox):
    result = pp.fit(fox, model="khoudraji-logistic", margins="gev", joint=True)
    assert result.total_loglik >= -147.66822


@pytest.mark.parametrize("theta", [400, 10**5])
def test_dependence_has_no_cap(theta):
    draws = families.Logistic(theta=theta).copula.rvs(200, 0)
    result = pp.fit(draws, model="logistic", margins="uniform")
    assert 1 / result.parameters["alpha"] == pytest.approx(theta, rel=0.2)


@pytest.mark.parametrize("model", ["logistic", "galambos", "husler-reiss", "mixed", "alog"])
def test_negative_dependence_gives_independence_and_a_warning(model):
    with pytest.warns(pp.PolypickWarning, match="negative dependence"):
        result = pp.fit(np.c_[RISING, -RISING], model=model)
    assert (result.loglik, result.pickands(0.5)) == pytest.approx((0, 1), abs=1e-13)
    assert result.on_boundary
    assert set(result.standard_errors.values()) == {None}


def test_a_kink_through_one_row_is_degenerate_and_is_not_returned(fox):
    rows, space = as_observations(fox).exponentials, coordinates_of("asymmetric-logistic")
    f = family_fit.objective(space, rows)
    point = max((space.point([1e-13, 0.3 * x / y, 0.3]) for x, y in rows if y / 2 < x < y), key=f)
    kink = Peak(point, f(point), True)
    result = pp.fit(fox, model="asymmetric-logistic")
    assert kink.value > result.loglik == pytest.approx(12.189132)
    with np.errstate(all="ignore"):
        assert "kink" in family_fit.degeneracy(space, kink, rows)


def test_perfect_dependence_is_reported_and_never_ranked():
    rows = np.c_[RISING, RISING]
    with pytest.raises(UndecidedError, match="perfectly dependent"):
        model_space("galambos").refitter()(as_observations(rows).exponentials)
    result = pp.compare(rows, "logistic,mixed")
    assert ([fit.model for fit in result.fits], [*result.unranked]) == (["mixed"], ["logistic"])
    with pytest.raises(UndecidedError, match="no model can be ranked"):
        pp.compare(rows, ["logistic"])


def test_an_unconverged_refit_is_a_failed_resample(fox, monkeypatch):
    calls, maximise = iter(range(1000)), polynomial_space.maximise
    monkeypatch.setattr(
        polynomial_space,
        "maximise",
        lambda *a: replace(maximise(*a), converged=next(calls) not in (1, 2)),
    )
    with warnings.catch_warnings(record=True, action="always") as caught:
        bands = pp.fit(fox, 2, resamples=12, level=0.8).bands
    assert bands.failures == {"the search did not converge": 2}
    assert any("2 of 12" in str(warning.message) for warning in caught)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.05, 1), st.floats(0.01, 30), st.integers(0, 1000))
def test_neither_the_start_nor_the_row_order_matters(alpha, start, seed):
    rows = -np.log(families.Logistic(alpha).copula.rvs(50, seed))
    cold = family_fit.maximise_family(rows, coordinates_of("galambos"))
    assert (
        family_fit.maximise_family(rows[::-1], coordinates_of("galambos")).parameters
        == cold.parameters
    )
    warm = family_fit.maximise_family(rows, coordinates_of("galambos"), [start])
    assert warm.loglik == pytest.approx(cold.loglik, abs=1e-6)


def test_the_ascent_stops_on_a_face_of_its_box():
    def hill(points):
        p = points.T
        return -((p[0] - 2) ** 2) - 5 * (p[1] - p[0] / 2) ** 2

    peak = climb(hill, np.zeros(2), np.zeros(2), np.ones(2))
    assert peak.converged
    assert peak.point == pytest.approx([1, 0.5])


@pytest.mark.parametrize("family", ["logistic", "galambos"])
def test_an_asymmetric_fit_is_never_below_its_symmetric_members(family):
    rows = as_observations(pp.families.Logistic(0.97).copula.rvs(60, rng=0)).exponentials
    symmetric, wider = (
        family_fit.maximise_family(rows, coordinates_of(name))
        for name in (family, f"asymmetric-{family}")
    )
    assert symmetric.loglik > 0.5
    assert wider.degenerate or wider.loglik > symmetric.loglik - 1e-6


def test_a_run_to_the_edge_of_the_family_is_not_called_a_maximum():
    draws = pp.families.AsymmetricLogistic(0.3, 0.3, 1).copula.rvs(150, rng=1)
    found = family_fit.maximise_family(
        as_observations(draws).exponentials, coordinates_of("negative-bilogistic")
    )
    assert found.converged or "edge" in found.degenerate


@pytest.mark.parametrize("name", ["logistic", "asymmetric-logistic", "galambos", "husler-reiss"])
def test_a_batch_of_members_has_the_densities_of_each(name):
    space, rows = coordinates_of(name), np.exp(np.random.default_rng(0).uniform(-30, 5, (40, 2)))
    strengths = [0, 1e-3, 0.4, 3, 50] if space.names == ("theta",) else [1e-3, 0.4, 1]
    grid = product(strengths, *[[0, 0.3, 1]] * (len(space.names) - 1))
    points = np.array([*map(space.point, grid)])
    with np.errstate(all="ignore"):
        together = space.log_densities(points, rows)
    apart = np.array([space.log_density(point, rows) for point in points])
    assert together == pytest.approx(apart, rel=1e-10, abs=1e-10)
