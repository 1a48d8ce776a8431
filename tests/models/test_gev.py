import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import genextreme, kstest

import polypick as pp


def test_a_positive_shape_is_a_heavy_tail():
    assert pp.GEV(0, 1, 0.2).cdf(2) == pytest.approx(0.8303280360778, abs=1e-13)
    assert pp.GEV(0, 1, -0.2).cdf(2) == pytest.approx(0.9252, abs=1e-4)


@pytest.mark.parametrize("shape", [-1.5, -0.3, 0, 0.2, 2])
def test_agrees_with_scipy_inside_and_outside_the_support(shape):
    ours, theirs = pp.GEV(1, 2, shape), genextreme(-shape, 1, 2)
    x, p = np.linspace(-12, 40, 37), np.linspace(0, 1, 11)
    for name in ("cdf", "sf", "logpdf"):
        assert getattr(ours, name)(x) == pytest.approx(getattr(theirs, name)(x), rel=1e-11, abs=0)
    assert ours.quantile(p) == pytest.approx(theirs.ppf(p))


@pytest.mark.parametrize("shape", [5e-324, -1e-300, 1e-99, -1e-17, 1e-12])
def test_is_smooth_through_shape_zero(shape):
    x = np.array([-2, 0, 0.3, 30])
    assert pp.GEV(0, 1, shape).exponential(x) == pytest.approx(np.exp(-x), rel=1e-9, abs=0)
    assert pp.GEV(0, 1, shape).from_exponential(np.exp(-x)) == pytest.approx(x, rel=1e-9)


@given(st.floats(-0.9, 3), st.floats(1e-4, 50))
def test_the_exponential_scale_has_an_inverse(shape, e):
    F = pp.GEV(3, 2, shape)
    assert F.exponential(F.from_exponential(e)) == pytest.approx(e, rel=1e-8)


@pytest.mark.parametrize(
    "build",
    [
        lambda: pp.GEV(0, 0, 0),
        lambda: pp.GEV(np.nan, 1, 0),
        lambda: pp.GEV(0, 1, "heavy"),
        lambda: pp.GEV(10**400, 1, 0),
        lambda: pp.GEV(0, 1, 0).quantile(1.5),
        lambda: pp.GEV(0, 1, 0).cdf("x"),
        lambda: pp.JointModel("1 - t", (pp.GEV(0, 1, 0),) * 2),
        lambda: pp.JointModel(pp.families.Logistic(0.5), (pp.GEV(0, 1, 0),)),
    ],
)
def test_bad_input_is_refused(build):
    with pytest.raises(pp.InputError):
        build()


def test_a_joint_model_draws_in_the_units_of_its_margins():
    model = pp.JointModel(pp.families.Logistic(0.5), (pp.GEV(5, 2, 0.3), pp.GEV(-1, 0.1, -0.2)))
    x, y = model.rvs(20_000, rng=0).T
    assert kstest(x, genextreme(-0.3, 5, 2).cdf).pvalue > 0.01
    assert kstest(y, genextreme(0.2, -1, 0.1).cdf).pvalue > 0.01
    assert model.cdf(5, -1) == pytest.approx(np.exp(-(2**0.5)))
    assert np.mean((x <= 5) & (y <= -1)) == pytest.approx(model.cdf(5, -1), abs=0.01)
