import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

import polypick as pp
from polypick.models.exceedance import CURVES, exceedances, level_curve


def logistic(alpha):
    return lambda t: (t ** (1 / mp.mpf(alpha)) + (1 - t) ** (1 / mp.mpf(alpha))) ** mp.mpf(alpha)


def galambos(t):
    return 1 - (t ** -mp.mpf("0.02") + (1 - t) ** -mp.mpf("0.02")) ** -50


MODELS = {
    "cubic": (pp.PolynomialPickands("1 - t/2 + t^3/2"), lambda t: 1 - t / 2 + t**3 / 2),
    "independence": (pp.PolynomialPickands("1"), lambda t: 1),
    "faint": (pp.PolynomialPickands("1 - t(1-t)/10^13"), lambda t: 1 - t * (1 - t) / 10**13),
    "complete": (pp.PiecewiseLinearPickands([0, 0.5, 1], [1, 0.5, 1]), lambda t: max(t, 1 - t)),
    "logistic": (pp.families.Logistic(0.9), logistic("0.9")),
    "weak galambos": (pp.families.Galambos(0.02), galambos),
}


def by_definition(formula, x, y, tau):
    with mp.workdps(150):
        x, y = mp.mpf(x), mp.mpf(y)
        u, v, C = mp.exp(-x), mp.exp(-y), mp.exp(-(x + y) * formula(y / (x + y)))
        both = 1 - u - v + C
        exact = {"x": 1 - u, "y": 1 - v, "and": both, "or": 1 - C}
        exact |= {"x_given_y": both / (1 - v), "y_given_x": both / (1 - u)}
        exact["kendall"] = 1 - C + (1 - mp.mpf(tau)) * C * mp.log(C)
        return {event: float(p) for event, p in exact.items()}


@pytest.mark.parametrize("name", MODELS)
@given(x=st.floats(-30, 1.5), y=st.floats(-30, 1.5))
def test_probabilities_keep_their_digits_in_the_tail(name, x, y):
    (A, formula), x, y = MODELS[name], 10**x, 10**y
    found = exceedances(A, np.array([x]), np.array([y]), 0.25)
    for event, p in by_definition(formula, x, y, 0.25).items():
        assert found[event][0] == pytest.approx(p, rel=1e-8, abs=0), event


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("probability", [0.9, 0.01, 1e-12])
def test_curves_have_their_probability(name, probability):
    A, formula = MODELS[name]
    tau = A.kendall_tau()
    for kind in CURVES:
        for x, y in level_curve(A, kind, probability, tau)[::6]:
            found = by_definition(formula, x, y, tau)[kind]
            assert found == pytest.approx(probability, rel=1e-8, abs=0)


def test_a_condition_that_cannot_happen_is_a_limit():
    A, other = MODELS["cubic"][0], np.array([0.3, 0.3])
    edge = np.array([0, 1e-12])
    assert np.ptp(exceedances(A, edge, other, 0)["y_given_x"]) < 1e-9
    assert np.ptp(exceedances(A, other, edge, 0)["x_given_y"]) < 1e-9
