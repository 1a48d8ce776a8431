import json

import numpy as np
import pytest
from scipy.stats import genextreme

import polypick as pp
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.risks.origin import stored_origin

A = pp.PolynomialPickands("1 - t/2 + t^3/2")
MODEL = JointModel(A, (GEV(10, 2, 0.1), GEV(0, 1, -0.25)), ("rain", "tide"))
RECORD = {"model": "submodel", "degree": 3, "n": 200, "margin_type": "gev"}


def test_probabilities_match_simulation():
    result = pp.risk(MODEL, (15, 1))
    x, y = MODEL.rvs(200_000, rng=1).T
    events = {"x": x > 15, "y": y > 1, "and": (x > 15) & (y > 1), "or": (x > 15) | (y > 1)}
    events |= {"x_given_y": x[y > 1] > 15, "y_given_x": y[x > 15] > 1}
    events["kendall"] = MODEL.cdf(x, y) > MODEL.cdf(15, 1)
    for name, happened in events.items():
        p = result.points[0].probabilities[name].estimate
        assert abs(happened.mean() - p) < 4 * np.sqrt(p * (1 - p) / len(happened)), name
        assert result.points[0].return_periods[name].estimate == pytest.approx(1 / p)
    assert np.mean(MODEL.cdf(x, y) <= 0.3) == pytest.approx(result.kendall_distribution(0.3), 0.01)
    assert result.kendall_distribution([0, 1]).tolist() == [0, 1]
    assert (result.extremal_coefficient.estimate, result.tail_dependence.estimate) == (1.625, 0.375)


def test_curves_and_periods_follow_the_block_size():
    result = pp.risk(MODEL, at_periods=(50, 20), periods=30, per_year=12)
    assert result.points[0].x.estimate == pytest.approx(genextreme.isf(1 / 600, -0.1, 10, 2))
    assert result.points[0].return_periods["y"].estimate == pytest.approx(20)
    for curve in result.curves:
        points = [(x.estimate, y.estimate) for x, y in zip(curve.x, curve.y, strict=True)]
        for point in pp.risk(MODEL, points, per_year=12).points:
            assert point.return_periods[curve.kind].estimate == pytest.approx(30)


def test_a_typed_probability_near_one_loses_nothing():
    point = pp.risk(A, (0.999999999999, 0.999999999999)).points[0]
    assert point.return_periods["and"].estimate == pytest.approx(1e12 / 0.375, rel=1e-10)


def test_levels_outside_the_support():
    with pytest.warns(PolypickWarning, match="'tide' never exceeds 5"):
        result = pp.risk(MODEL, [(15, 5), (-100, 1)])
    past, below = json.loads(json.dumps(result.to_dict(), allow_nan=False))["points"]
    assert past["probabilities"]["and"]["estimate"] == 0
    assert past["return_periods"]["and"]["estimate"] is None
    assert past["probabilities"]["x_given_y"]["estimate"] is None
    assert below["probabilities"]["and"] == pytest.approx(below["probabilities"]["y"])
    assert "undefined" in str(result)


def test_intervals_are_as_wide_as_the_estimator_varies():
    def level(model, **keywords):
        return pp.risk(model, at_periods=(20, 20), **keywords).points[0].x

    found = level(MODEL, fit=RECORD, resamples=99, level=0.8)
    estimates = [
        pp.fit_gev(MODEL.rvs(200, seed)[:, 0]).distribution.quantile(0.95) for seed in range(99)
    ]
    low, high = np.quantile(estimates, [0.1, 0.9])
    # About three standard errors of the difference between two such quantiles.
    assert [found.low, found.high] == pytest.approx([low, high], abs=0.35 * (high - low))


def test_resamples_have_the_gaps_of_the_data():
    recipe = stored_origin(RECORD | {"margins": [{"n": 230}, {"n": 205}]}, MODEL.margins)
    rows = next(recipe.design.resamples(A, 1, "parametric", 0))
    assert (~np.isnan(rows)).sum(axis=0).tolist() == [230, 205]
    assert (~np.isnan(rows)).all(axis=1).sum() == 200


def test_failed_resamples_are_counted():
    short = JointModel(A, (GEV(0, 1, -0.5), GEV(0, 1, 0)))
    with pytest.warns(PolypickWarning, match="of 40 resamples could not be fitted"):
        result = pp.risk(short, (1, 1), fit=RECORD | {"n": 12}, resamples=40, level=0.5)
    assert 0 < result.failed < 40
    assert f"{result.failed} failed" in str(result)


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (None, "no record of a fit"),
        ([], "must be a dictionary"),
        (RECORD | {"n": 10**12}, "number of rows"),
        (RECORD | {"model": "nosuch"}, "nosuch"),
        (RECORD | {"degree": None}, "degree"),
        (RECORD | {"uncertainty": {"ties": [[[199, 2]], []]}}, "ties"),
        ({"chains": 4}, "none of the posterior's draws"),
        ({"chains": 4, "uncertainty": {"masses": ["2.1"]}}, "no Pickands function"),
        ({"chains": 4, "uncertainty": {"masses": ["1 x"]}}, "lines of numbers"),
        ({"chains": 4, "uncertainty": {"masses": ["1"], "margins": ["0 1 0"]}}, "six numbers"),
    ],
)
def test_a_model_without_a_usable_record_says_so(record, reason):
    result = pp.risk(MODEL, fit=record)
    assert reason in result.note
    assert result.kendall_tau.low is None
    with pytest.raises(InputError, match=reason):
        pp.risk(MODEL, fit=record, resamples=99)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--at", "4,3"], "no margins"),
        (["--at", "0.5"], "two finite numbers"),
        (["--at", "nan,0.5"], "two finite numbers"),
        (["--period", "1e999999999"], "finite numbers"),
        (["--period", "1"], "longer than one block"),
        (["--per-year", "0"], "blocks a year"),
        (["--level", "95"], "between 0 and 1"),
        (["--resamples", "-1"], "resamples"),
    ],
)
def test_bad_requests_are_refused(cli, options, message):
    done = cli("risk", "logistic(alpha=0.5)", *options)
    assert done.status == 2
    assert message in done.err
