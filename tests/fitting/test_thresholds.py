"""Threshold fits, against evd 2.3-7.1's fbvpot and against the likelihood written out."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import polypick as pp
from polypick.data.thresholds import sample_quantile
from polypick.fitting.joint.likelihood import JointLikelihood
from polypick.resampling.estimator import observations_of
from polypick.resampling.schemes import Design

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
CLAIMS = Path(__file__).parents[2] / "examples" / "data" / "lossalae.csv"
TAILS = {"margins": "gpd", "quantile": 0.9}


@pytest.fixture(scope="module")
def claims():
    return np.loadtxt(CLAIMS, delimiter=",", skiprows=1)[:, :2] / 1e5


@pytest.fixture(scope="module")
def joint(claims):
    return pp.fit(claims, model="logistic", joint=True, **TAILS)


@pytest.fixture(scope="module")
def series():
    return pp.sample(pp.families.Logistic(0.6), 600, margins="frechet", rng=3) ** 0.2


def logistic_loglik(data, tails, alpha):
    """Coles (2001), section 8.3.1, on the unit Fréchet scale."""
    frechet, slopes = [], []
    for x, (u, rate, scale, shape) in zip(data.T, tails, strict=True):
        law = stats.genpareto(shape, u, scale)
        F = 1 - rate * law.sf(x)
        frechet.append(z := -1 / np.log(F))
        slopes.append(np.where(x > u, rate * law.pdf(x) * z**2 / F * z ** (-1 / alpha - 1), 1))
    S = sum(z ** (-1 / alpha) for z in frechet)
    count = (data > [F[0] for F in tails]).sum(axis=1)
    both = S ** (2 * alpha - 2) + (1 / alpha - 1) * S ** (alpha - 2)
    return np.sum(
        np.log(np.choose(count, [1, S ** (alpha - 1), both]) * np.prod(slopes, 0)) - S**alpha
    )


def test_the_joint_fit_is_evds(claims, joint):
    assert -2 * joint.total_loglik == pytest.approx(2081.840, abs=1e-3)
    tails = [[*F.to_dict().values()] for F in joint.margins]
    expected = [[1, 131 / 1501, 1.25367, 0.34424], [0.259247, 150 / 1501, 0.21267, 0.57911]]
    assert np.array(tails) == pytest.approx(np.array(expected), abs=1e-4)
    assert joint.parameters["alpha"] == pytest.approx(0.695, abs=1e-4)
    assert joint.standard_errors["alpha"] == pytest.approx(0.0321, abs=1e-4)
    written = logistic_loglik(claims, tails, joint.parameters["alpha"])
    assert joint.total_loglik == pytest.approx(written, abs=1e-8)


@pytest.mark.parametrize(
    ("options", "deviance"),
    [
        ({"model": "husler-reiss"}, 2081.239),
        ({"model": "galambos"}, 2080.936),
        ({"model": "bilogistic"}, 2080.266),
        ({"model": "logistic", "share": "shape"}, 2083.877),
        ({"model": "logistic", "fix": {"shape_1": 0.5}}, 2083.321),
        ({"degree": 3}, 2083.290),
    ],
)
def test_other_joint_fits_are_evds(claims, options, deviance):
    fit = pp.fit(claims, joint=True, **options, **TAILS)
    assert -2 * fit.total_loglik == pytest.approx(deviance, abs=2e-3)


def test_a_typed_formula_meets_its_polynomial(series):
    typed = pp.fit(series, model="1 - a t(1-t)", joint=True, **TAILS)
    assert typed.total_loglik == pytest.approx(pp.fit(series, 2, joint=True, **TAILS).total_loglik)


@pytest.mark.parametrize("options", [{}, {"criterion": "cv"}, {"model": "full", "degree": 6}])
def test_polynomials_are_valid_and_near_the_truth(series, options):
    fit = pp.fit(series[:400], **options, **TAILS)
    assert fit.converged
    assert pp.check(fit.pickands)
    assert fit.pickands(0.5) == pytest.approx(2**-0.4, abs=0.06)


def test_two_stages_maximise_each_part(series):
    fit = pp.fit(series, model="logistic", **TAILS)
    for F, x in zip(fit.margins, series.T, strict=True):
        shape, _, scale = stats.genpareto.fit(x[x > F.threshold], floc=F.threshold)
        assert (F.scale, F.shape) == pytest.approx((scale, shape), abs=1e-3)
    tails = [[*F.to_dict().values()] for F in fit.margins]
    best = optimize.minimize_scalar(lambda a: -logistic_loglik(series, tails, a), bounds=(0.2, 1))
    assert fit.total_loglik == pytest.approx(-best.fun, abs=1e-6)


def test_only_the_exceedances_matter_in_any_order_and_units(claims, joint):
    levels = np.array([F.threshold for F in joint.margins])
    moved = np.where(claims > levels, claims, -3)[::-1] * 1024
    fit = pp.fit(moved, model="logistic", margins="gpd", threshold=levels * 1024, joint=True)
    assert fit.loglik == pytest.approx(joint.loglik, abs=1e-7)


@pytest.mark.parametrize("model", [{"model": "galambos"}, {"degree": 4, "fix": {"shape": 0}}])
def test_the_joint_derivatives_are_those_of_its_values_with_gaps(series, model):
    data = series.copy()
    data[:60, 0] = data[60:90, 1] = np.nan
    fit = pp.fit(data, share="shape", **model, **TAILS)
    assert [x["n"] for x in fit.to_dict()["margins"]] == [540, 570]
    sample, chart = observations_of(fit), fit.estimator.space.charts()[0]
    likelihood = JointLikelihood.near(chart, sample.values, sample.margins)
    point = likelihood.joined(chart.point_of(fit.pickands)) + 0.01
    here = likelihood.expansion(point)
    for i, step in enumerate(1e-4 * np.eye(len(point))):
        ahead, behind = likelihood.expansion(point + step), likelihood.expansion(point - step)
        assert (ahead.value - behind.value) / 2e-4 == pytest.approx(here.gradient[i], abs=1e-3)
        bends = (behind.gradient - ahead.gradient) / 2e-4
        assert bends == pytest.approx(here.curvature[i], abs=0.02)


def test_a_quantile_is_rs_and_never_slips_below_a_value():
    assert sample_quantile(np.array([4.0, 1, np.nan, 3, 2]), 0.9) == pytest.approx(3.7)
    assert sample_quantile(np.arange(101.0), 0.29) == 29


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"margins": "gpd"}, "need thresholds"),
        ({"quantile": 0.9}, "add --margins gpd"),
        ({"margins": "gpd", "quantile": 0.99}, "too few exceedances: column 1 has 6 above"),
        ({"margins": "gpd", "quantile": 95}, "between 0 and 1"),
        ({"margins": "gpd", "threshold": 1}, "two finite numbers"),
        ({"margins": "gpd", "threshold": (1, np.nan)}, "two finite numbers"),
        (TAILS | {"threshold": (1, 1)}, "not by both"),
        (TAILS | {"digits": 20}, "fitted GPD margins"),
        (TAILS | {"exact": True}, "numerical likelihood"),
        (TAILS | {"fix": {"location": 0}}, "scale_1, shape_1, scale_2"),
        (TAILS | {"fix": {"shape": -0.5, "scale": 1e-3}}, "past the end of its tail"),
    ],
)
def test_bad_requests_name_their_cause(series, options, message):
    with pytest.raises(pp.InputError, match=message):
        pp.fit(series, 2, **options)


def test_a_crowd_at_the_top_has_no_maximum(series):
    with pytest.raises(pp.InputError, match="shape falls to -1"):
        pp.fit(np.minimum(series, 1.7), 2, **TAILS)


@pytest.mark.parametrize("command", [["estimate"], ["bayes"], ["test", "--method", "gof"]])
def test_commands_without_censoring_refuse(cli, command):
    run = cli(*command, CLAIMS, "--columns", "1,2", "--margins", "gpd")
    assert run.status == 2
    assert "`fit` and `compare`" in run.err


def test_a_saved_model_answers_as_its_fit_does(cli, joint, tmp_path):
    path = tmp_path / "m.json"
    flags = "--columns 1,2 --margins gpd --quantile 0.9 --model logistic --joint --json --out"
    keys = cli("fit", CLAIMS, *flags.split(), path).json
    assert {"threshold", "rate", "scale", "shape"} <= set(keys["margins"][0])
    assert (keys["joint_exceedances"], keys["extremal_index"]) == (63, None)
    assert json.loads(path.read_text())["kind"] == "threshold"
    assert pp.load(path).cdf(5e5, 1e5) == pytest.approx(joint.joint_model.cdf(5, 1))

    found = cli("risk", path, "--at", "5e5,1e5", "--per-year", 50, "--data", CLAIMS, "--json").json
    x, y = (-np.log1p(-F.rate * stats.genpareto.sf(level, F.shape, F.threshold, F.scale))
            for F, level in zip(joint.margins, (5, 1), strict=True))  # fmt: skip
    both = 1 - np.exp(-x) - np.exp(-y) + np.exp(-((x ** (1 / 0.695) + y ** (1 / 0.695)) ** 0.695))
    period = found["points"][0]["return_periods"]["and"]
    assert period["estimate"] == pytest.approx(1 / (50 * both), rel=1e-4)
    assert period["low"] < period["estimate"] < period["high"]
    # evd's profile interval of α, through χ = 2 − 2^α.
    limits = [found["tail_dependence"][end] for end in ("high", "low")]
    assert np.log2(2 - np.array(limits)) == pytest.approx([0.63141, 0.75687], abs=1e-3)
    assert (found["method"], found["thresholds"][0]) == ("profile", 1e5)


def test_resamples_from_a_file_are_those_of_the_fit(claims, tmp_path):
    pp.save(fit := pp.fit(claims, model="logistic", **TAILS), tmp_path / "m.json")
    own, stored = (
        pp.risk(model, at_periods=(200, 200), resamples=9, level=0.8).points[0].x
        for model in (fit, tmp_path / "m.json")
    )
    assert own == pytest.approx(stored)
    assert own.low < own.estimate < own.high


def test_ties_at_a_threshold_do_not_change_the_resamples_rate(joint):
    design = Design.of(observations_of(joint))
    counts = [(x[:, 0] > 1).sum() for x in design.resamples(joint.pickands, 60, "parametric", 0)]
    assert np.mean(counts) == pytest.approx(131, abs=4)
    assert np.std(counts) == pytest.approx(10.9, abs=3)


@pytest.mark.parametrize(
    "question", [{"at": (0.5, 1)}, {"at_periods": (100, 5)}, {"periods": 0.1, "per_year": 100}]
)
def test_risk_refuses_what_is_below_a_threshold(joint, question):
    with pytest.raises(pp.InputError, match=r"below (its|the) threshold"):
        pp.risk(joint, resamples=0, **question)


def test_nothing_else_reaches_below_a_threshold(joint):
    found = pp.risk(joint, at=(1, 0.3), periods=(15, 100), resamples=0)
    assert np.isnan(found.points[0].probabilities["kendall"].estimate)
    shown = {(c.kind, c.period): sum(x.estimate > 1 for x in c.x) for c in found.curves}
    assert shown["and", 15] == shown["kendall", 15] == 0 < shown["and", 100] < shown["or", 100]
    assert not any(x.estimate <= 1 for curve in found.curves for x in curve.x)
    assert "count rows" in str(found)
    for refused in (
        lambda: pp.failure_probability(joint, ("sum", 1, 1, 30)),
        lambda: pp.failure_probability(joint, ("and", 0.5, 30)),
        lambda: joint.joint_model.cdf(0.5, 3),
        lambda: joint.margins[0].quantile(0.5),
        lambda: pp.plot_density(joint),
        lambda: pp.plot_a_plot(joint),
    ):
        with pytest.raises(pp.InputError, match="threshold"):
            refused()
    with pytest.warns(pp.PolypickWarning, match="written as its threshold"):
        draws = pp.sample(joint, 20_000, rng=0)
    assert (draws[:, 0].min(), np.mean(draws[:, 0] > 1)) == pytest.approx((1, 0.087), abs=0.006)


def test_clusters_are_measured_and_only_they_are_warned_of():
    draws = pp.sample(pp.families.Logistic(0.6), 4001, margins="frechet", rng=0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "separate events are rarer" in str(pp.fit(draws, model="logistic", **TAILS))
    with pytest.warns(pp.PolypickWarning, match="come in clusters"):
        fit = pp.fit(np.maximum(draws[1:], draws[:-1]), model="logistic", **TAILS)
    assert fit.to_dict()["extremal_index"] == pytest.approx([0.5, 0.5], abs=0.08)


def test_compare_ranks_threshold_fits(claims):
    found = pp.compare(claims, "logistic,galambos,submodel:2", joint=True, **TAILS)
    assert [fit.model for fit in found.fits][:2] == ["galambos", "logistic"]
    assert "clustering" in str(found)


def test_the_threshold_figure_shows_mean_excesses_and_shapes(claims, joint):
    means, shapes = pp.plot_thresholds(joint).axes[:2]
    excesses = claims[claims[:, 0] > 1, 0] - 1
    assert dict(means.lines[0].get_xydata())[1] == pytest.approx(excesses.mean())
    shape = stats.genpareto.fit(excesses, floc=0)[0]
    assert dict(shapes.lines[0].get_xydata())[1] == pytest.approx(shape, abs=1e-3)


def test_a_report_counts_years_by_the_dates(series, tmp_path, monkeypatch):
    monkeypatch.setattr("polypick.plots.report._embedded", lambda figure, title, _: title)
    monkeypatch.setattr("polypick.plots.report.plot_thresholds", str)
    days = np.datetime64("2000-01-01") + np.arange(len(series))
    fit = pp.fit({"date": days, "a": series[:, 0], "b": series[:, 1]}, 13, **TAILS)
    pp.write_report(fit, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "a year has 365.25 complete rows" in page
    assert all(title in page for title in ("QQ plot of a", "Thresholds"))
    assert "A-plot" not in page
