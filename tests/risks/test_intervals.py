import json
from math import expm1, log
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import polypick as pp
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.profile.profiler import Profiler
from polypick.fitting.profile.quantities import of_model
from polypick.risks import assessment, intervals

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
SEA = str(Path(__file__).parents[2] / "examples" / "data" / "sealevel.csv")
MODEL = pp.JointModel(pp.families.Logistic(0.6), (pp.GEV(10, 2, 0.1), pp.GEV(0, 1, -0.2)))
ROUNDED = MODEL.rvs(60, rng=0).round(1)
ROUNDED[:4, 0] = np.nan


@pytest.fixture(scope="module")
def joint():
    return pp.fit(pp.read_table(SEA), model="logistic", margins="gev", joint=True)


@pytest.mark.parametrize(
    "make",
    [
        lambda x: pp.fit(x),
        lambda x: pp.fit(x, model="logistic", margins="gev", joint=True),
        lambda x: pp.estimate(x, margins="gev"),
        lambda x: pp.estimate(x, "madogram", project="minorant"),
    ],
)
def test_a_result_and_its_file_give_the_same_intervals_on_tied_data(cli, tmp_path, make):
    pp.save(result := make(ROUNDED), tmp_path / "m.json")
    options = "--at-periods", "10,50", "--resamples", "9", "--level", "0.8", "--seed", "3"
    (printed,) = json.loads(cli("risk", str(tmp_path / "m.json"), *options, "--json").out)["points"]
    (point,) = pp.risk(result, at_periods=(10, 50), resamples=9, level=0.8, rng=3).points
    p, T = point.probabilities["and"], point.return_periods["and"]
    assert printed["probabilities"]["and"] == pytest.approx(p.to_dict(), rel=1e-6)
    assert printed["x"] == pytest.approx(point.x.to_dict(), rel=1e-6)
    assert p.low < p.high
    assert (T.low, T.high) == (1 / p.high, 1 / p.low)


def test_a_file_that_does_not_place_its_ties_says_so():
    fit = pp.fit(ROUNDED, model="logistic")
    found = pp.risk(fit.pickands, (0.9, 0.9), fit=fit.to_dict(), resamples=9, level=0.8)
    assert "had ties" in found.note


def test_a_posterior_gives_the_limits_of_its_own_predictions_after_saving(tmp_path):
    posterior = pp.bayes(ROUNDED, margins="gev", draws=100, at=(15, 2))
    pp.save(posterior, tmp_path / "m.json")
    for source in posterior, tmp_path / "m.json":
        found = pp.risk(source, (15, 2))
        for event in "x", "and", "or":
            expected = posterior.predictions[0].probabilities[event]
            assert found.points[0].probabilities[event][1:] == pytest.approx(expected[1:], rel=0.1)
    assert found.method == "posterior"
    with pytest.raises(InputError, match="own draws"):
        pp.risk(posterior, resamples=99)


def test_profile_limits_of_a_saved_joint_fit_match_evd(cli, tmp_path, joint):
    pp.save(joint, tmp_path / "m.json")
    done = cli("risk", str(tmp_path / "m.json"), "--at", "4.2,3.3", "--data", SEA, "--json")
    found = json.loads(done.out)
    period = found["points"][0]["return_periods"]["and"]
    assert [*period.values()] == pytest.approx([61.2, 23.4, 195], rel=2e-3)
    assert found["method"] == "profile"
    assert "--data" in pp.risk(tmp_path / "m.json", (4.2, 3.3)).note


def test_other_data_are_refused(tmp_path, joint):
    pp.save(joint, tmp_path / "m.json")
    values = pp.read_table(SEA).values
    for data, why in ((values + 0.01, "another fit"), (values[:50], "complete rows, not 45")):
        with pytest.raises(InputError, match=why):
            pp.risk(tmp_path / "m.json", data=data)


@pytest.mark.parametrize(
    "model", [{"model": "galambos"}, {"degree": 4}, {"model": "full", "degree": 4}]
)
def test_the_walk_along_the_rim_ends_where_a_traced_profile_does(model):
    fit = pp.fit(pp.read_table(SEA), margins="gev", joint=True, **model)
    profiler = Profiler(fit, fit.estimator.space, 0.95)

    def either(A, margins):
        x, y = (float(F.exponential(level)) for F, level in zip(margins, (4.2, 3.3), strict=True))
        return log(-expm1(-(x + y) * A(y / (x + y))))

    traced = profiler.profile(of_model(either, shown=np.exp))
    walked = pp.risk(fit, (4.2, 3.3)).points[0].probabilities["or"]
    assert walked[1:] == pytest.approx((traced.low, traced.high), rel=2e-3)


def test_a_return_level_of_independent_columns_has_the_univariate_profile():
    fit = pp.fit(pp.read_table(SEA), model="logistic", fix={"alpha": 1}, margins="gev", joint=True)
    level = pp.risk(fit, at_periods=(100, 100)).points[0].x
    assert level == pytest.approx((4.478, 4.2703, 4.974), abs=5e-4)


def test_limits_that_stop_at_the_models_edge_say_so():
    fit = pp.fit(pp.read_table(SEA), degree=2, margins="gev", joint=True)
    with pytest.warns(PolypickWarning, match="strongest dependence of this model"):
        pp.risk(fit, (4.2, 3.3))


def test_reflection_undoes_a_resamples_error():
    fitted, drawn, p = pp.GEV(3, 2, 0.1), pp.GEV(3.5, 1.6, 0.1), norm.cdf([-1, 0, 2])
    # The affine map that takes the fit to its resample takes the reflection to the fit.
    moved = 3.5 + 0.8 * (intervals._reflected(fitted, drawn).quantile(p) - 3)
    assert np.diff(moved) == pytest.approx(np.diff(fitted.quantile(p)))
    errors = (3.5 - 3) / 2, (3 - intervals._reflected(fitted, drawn).location) / 2.5
    assert errors[0] == pytest.approx(errors[1])


def test_resamples_are_added_only_while_limits_are_unstable(monkeypatch):
    monkeypatch.setattr(assessment, "RESAMPLES", 79)
    monkeypatch.setattr(intervals, "MOST_RESAMPLES", 150)
    monkeypatch.setattr(intervals, "_WANTED_ERROR", 0.2)
    fit = pp.fit(ROUNDED, model="logistic", margins="gev")
    assert [pp.risk(fit, at).resamples for at in ((9, -0.5), (17, 2.5))] == [79, 150]


def test_a_level_past_the_fitted_end_has_the_limit_that_its_return_level_implies():
    short = pp.JointModel(pp.families.Logistic(0.6), (pp.GEV(10, 2, -0.4),) * 2)
    fit = pp.fit(short.rvs(40, rng=3), model="logistic", margins="gev", joint=True)
    levels = [F.quantile(1.0) + 0.3 for F in fit.margins]
    chances = pp.risk(fit, levels).points[0].probabilities
    assert chances["x"].estimate == chances["x"].low == 0 < chances["and"].high
    inverse = pp.risk(fit, at_periods=(1 / chances["x"].high, 10)).points[0].x
    assert inverse.high == pytest.approx(levels[0], abs=1e-3)
    assert pp.risk(fit, (99, 12)).points[0].probabilities["x_given_y"] == pytest.approx(
        (0, 0, 0), abs=1e-30
    )


@pytest.mark.parametrize("model", [{"model": "husler-reiss"}, {"degree": 2}])
def test_a_fit_at_independence_still_allows_dependence(model, recwarn):
    values = np.random.default_rng(1).gumbel(size=(40, 2))
    values[:, 1] -= 0.1 * values[:, 0]
    fit = pp.fit(values, margins="gev", joint=True, **model)
    traced = Profiler(fit, fit.estimator.space, 0.95).profile(
        of_model(lambda A, _: 2 * A(0.5), 1, 2, uses_margins=False)
    )
    found = pp.risk(fit, at_periods=(10, 10))
    assert found.extremal_coefficient == pytest.approx((2, traced.low, 2), abs=1e-3)
    assert traced.low < 1.95
    assert "-" not in f"{found.tail_dependence.low:.3f} {found.kendall_tau.low:.3f}"
    assert not any("strongest" in str(said.message) for said in recwarn)


def test_resamples_that_pile_up_at_the_models_edge_say_so(recwarn):
    pp.risk(pp.fit(ROUNDED, model="logistic"), (0.9, 0.9), resamples=39)
    assert not any("strongest" in str(said.message) for said in recwarn)
    with pytest.warns(PolypickWarning, match="strongest dependence of this model"):
        pp.risk(pp.fit(ROUNDED, degree=2), (0.9, 0.9), resamples=39)


def test_too_few_draws_for_the_level_give_no_limits():
    posterior = pp.bayes(ROUNDED, draws=39, chains=1)
    assert pp.risk(posterior, (0.9, 0.9)).method == "posterior"
    assert "too few" in pp.risk(posterior, (0.9, 0.9), level=0.99).note


def test_a_posterior_refuses_data_of_another_size():
    with pytest.raises(InputError, match="46 complete rows, not 56"):
        pp.risk(pp.bayes(ROUNDED, draws=50), (0.9, 0.9), data=ROUNDED[:50])
