"""Profile intervals, against evd's values, held refits, SciPy and known enclosures."""

import pickle
from math import log
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import binom

import polypick as pp
from polypick.errors import InputError
from polypick.fitting.profile.profiler import Profiler
from polypick.fitting.profile.quantities import of_model

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
DATA = Path(__file__).parents[2] / "examples/data"
FOX, SEA = pp.read_table(DATA / "fox.csv"), pp.read_table(DATA / "sealevel.csv")
JOINT = {"model": "logistic", "margins": "gev", "joint": True}
DROP = 1.920729410347062
OPPOSED = np.c_[np.arange(20), -np.arange(20) + 5 * (np.arange(20) % 2)]


@pytest.mark.parametrize(
    ("data", "options", "name"),
    [
        (SEA, JOINT, "alpha"),
        (SEA, JOINT, "scale_2"),
        (SEA, JOINT | {"share": "shape"}, "shape"),
        (FOX, {"model": "asymmetric-logistic", "share": "psi"}, "psi"),
        (FOX, {"model": "asymmetric-mixed"}, "beta"),
        (OPPOSED, {"model": "husler-reiss"}, "theta"),
    ],
)
def test_a_fit_held_at_an_end_is_at_the_cut_off(data, options, name):
    fit = pp.fit(data, profile=name, **options)
    pairs = zip(fit.profile[name], fit.profiles[name].reasons, strict=True)
    ends = [end for end, reason in pairs if reason == "cut-off"]
    assert ends
    for end in ends:
        held = pp.fit(data, fix={name: end}, **options)
        drop = (fit.total_loglik or fit.loglik) - (held.total_loglik or held.loglik)
        assert drop == pytest.approx(DROP, abs=1e-5)


def test_any_function_of_the_model_has_a_profile():
    def profile(fit, *target):
        found = Profiler(fit, fit.estimator.space, 0.95).profile(of_model(*target))
        return found.estimate, found.low, found.high

    def log_period(A, margins):
        x, y = (F.exponential(level) for F, level in zip(margins, (4.2, 3.3), strict=True))
        return -log(1 - np.exp(-x) - np.exp(-y) + np.exp(-(x + y) * A(y / (x + y))))

    alone = pp.fit(SEA, fix={"alpha": 1}, **JOINT)
    level = profile(alone, lambda A, margins: margins[0].quantile(0.99))
    assert level == pytest.approx((4.478, 4.272, 4.974), abs=2e-3)
    period = profile(pp.fit(SEA, **JOINT), log_period, 0, np.inf, np.exp)
    assert period == pytest.approx((61.2, 23.4, 195), rel=5e-3)


def test_a_polynomial_against_scipy():
    fit = pp.fit(FOX, 5, profile="extremal_coefficient")
    x, y = -np.log(pp.pseudo_observations(FOX)).T
    t, w = y / (x + y), np.arange(1, 5) / 5

    def parts(masses, t):
        k = np.arange(6) / 5
        c = 1 - masses @ np.minimum(np.outer(1 - w, k), np.outer(w, 1 - k))
        return [
            np.diff(c, j) @ binom.pmf(np.arange(6 - j)[:, None], 5 - j, t) * factor
            for j, factor in enumerate((1, 5, 20))
        ]

    def cost(masses):
        A, slope, h = parts(masses, t)
        density = (A - t * slope) * (A + (1 - t) * slope) + t * (1 - t) * h / (x + y)
        return -np.sum((x + y) * (1 - A) + np.log(np.fmax(density, 1e-300)))

    high = fit.profile["extremal_coefficient"][1]
    constraints = [
        {"type": "eq", "fun": lambda m: 2 * parts(m, 0.5)[0] - high},
        {"type": "ineq", "fun": lambda m: 1 - np.array([w, 1 - w]) @ m},
    ]
    found = minimize(cost, [0.3] * 4, bounds=[(0, 2)] * 4, constraints=constraints, tol=1e-12)
    assert fit.loglik + found.fun == pytest.approx(DROP, abs=1e-6)


def test_the_ceiling_of_a_degree_is_named():
    with pytest.warns(pp.PolypickWarning, match="stops at 1.5 because the model does"):
        fit = pp.fit(FOX, 2, profile=["extremal_coefficient", "h0"])
    mixed = pp.fit(FOX, model="mixed", profile="theta").profile["theta"]
    assert fit.profile["h0"] == pytest.approx(2 * np.array(mixed))


def test_the_ends_of_one_parameter_are_enclosed():
    level = float(mpmath.erf(mpmath.sqrt(2)))
    fit = pp.fit(FOX, model="logistic", digits=25, profile="alpha,tau1", level=level)
    low, high = fit.profiles["alpha"].enclosures
    assert (float(low), float(high)) == pytest.approx((0.3536833937, 0.6306741652), abs=1e-10)
    assert max(low.width, high.width) < 1e-25
    with mpmath.workdps(40):
        gap = (
            2
            - 2 ** mpmath.mpf(str(high.low))
            - mpmath.mpf(str(fit.profiles["tau1"].enclosures[0].low))
        )
        assert abs(gap) < 1e-25
    assert "on ranks that level is not exact" in str(fit)
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()
    at_end = pp.fit(FOX, model="mixed", digits=10, profile="theta").profiles["theta"]
    assert at_end.enclosures[1] == pp.Enclosure(1, 1)


def test_independence_is_no_edge():
    fit = pp.fit(OPPOSED, model="galambos", profile="theta,tail_dependence")
    low, high = fit.profile["theta"]
    assert low == 0
    assert fit.profile["tail_dependence"] == pytest.approx((0, 2 ** (-1 / high)), abs=1e-6)


def test_an_interval_spans_the_cases_of_a_typed_family():
    rows = pp.families.Mixed(0.5).copula.rvs(60, rng=0)
    whole = pp.fit(rows, model="mixed", profile="theta").profile["theta"]
    given = "0 <= a <= 0.6 or 0.7 <= a <= 1"
    with pytest.warns(pp.PolypickWarning, match="spans several cases"):
        parts = pp.fit(rows, model="1 - a t(1-t)", given=given, profile="a").profile["a"]
    assert parts == pytest.approx(whole)


def test_the_command_prints_and_draws(cli, tmp_path):
    options = "--model", "logistic", "--profile", "alpha,extremal-coefficient", "--level", 0.9
    keys = cli("fit", DATA / "fox.csv", *options, "--plot", tmp_path / "p.svg", "--json").json
    alphas, curve = keys["profile"]["alpha"], keys["profile_curves"]["alpha"]
    assert keys["profile"]["extremal_coefficient"] == pytest.approx(2 ** np.array(alphas))
    assert np.interp(alphas, curve["values"], curve["drops"]) == pytest.approx(1.35277, abs=1e-5)
    assert "90% profile" in (tmp_path / "p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"profile": "beta"}, "choose from alpha, extremal_coefficient"),
        ({"profile": "alpha", "fix": {"alpha": 0.5}}, "is fixed"),
        ({"profile": "shape", "margins": "gev"}, "needs a joint fit"),
        ({"profile": 3}, "takes names"),
        ({"profile": "h9", "model": "submodel"}, "choose from h0"),
    ],
)
def test_what_has_no_profile_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        pp.fit(FOX, **{"model": "logistic"} | options)


@pytest.mark.parametrize(
    ("theta", "digits"), [("(a - 1000000)", 10), ("10^10*a", 20), ("10^10*a", 2), ("a", 1)]
)
def test_each_end_has_its_own_enclosure_on_any_scale(theta, digits):
    rows = pp.families.Mixed(0.5).copula.rvs(100, rng=0)
    fit = pp.fit(rows, model=f"1 - {theta}*t*(1-t)", digits=digits, profile="a")
    profile = fit.profiles["a"]
    reach = (profile.high - profile.low) / 10**4
    for end, enclosure in zip((profile.low, profile.high), profile.enclosures, strict=True):
        assert enclosure.low - reach <= end <= enclosure.high + reach
    assert "1e+06" not in str(fit)
