"""A result says what was done and what was not, and never reads as approval of the fit."""

import re
import shlex
import warnings
from pathlib import Path

import pytest

import polypick as pp

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
DATA = Path(__file__).parents[2] / "examples" / "data"
FOX = DATA / "fox.csv"


def rows(result):
    lines = str(result).split("\n\n")[0].splitlines()[1:]
    return dict(re.split(r"  +", line.strip(), maxsplit=1) for line in lines)


@pytest.mark.parametrize(
    "run",
    [
        lambda: pp.fit(pp.read_table(FOX)),
        lambda: pp.fit(pp.read_table(FOX), 4, model="full", margins="gev"),
        lambda: pp.estimate(pp.read_table(FOX)),
        lambda: pp.estimate(pp.multivariate.Logistic(0.5, 3).rvs(30, rng=0)),
        lambda: pp.bayes(pp.read_table(FOX), degree=4, draws=100, chains=2),
    ],
)
def test_validity_is_a_row_and_the_fit_is_said_to_be_untested(run):
    result = run()
    assert not re.search("proved|valid|Pickands function|chosen", str(result).splitlines()[0])
    assert "says nothing of how well it fits" in rows(result)["valid curve"]
    assert rows(result)["goodness of fit"].startswith("not tested")


def test_a_raw_estimate_is_not_called_valid():
    result = pp.estimate(pp.read_table(FOX), project="none")
    assert "valid curve" not in rows(result)
    assert re.search("not (be )?a Pickands function", str(result).splitlines()[0])


@pytest.mark.parametrize("options", [{"degree": 3}, {"model": "logistic", "margins": "gev"}])
def test_the_suggested_test_runs(cli, options):
    advice = rows(pp.fit(pp.read_table(FOX), **options))["goodness of fit"]
    run = cli(*shlex.split(advice.split("`")[1]), str(FOX), "--resamples", "3")
    assert run.status == 0
    assert options.get("model", "at most 3 (submodel)") in run.out


@pytest.mark.parametrize(
    ("criterion", "scores"), [("aic", "-20.09 against -14.79"), ("bic", "-18.60 against -7.31")]
)
def test_a_better_score_that_was_passed_over_is_shown(criterion, scores):
    result = pp.fit(pp.read_table(FOX), criterion=criterion)
    assert f"least {criterion.upper()}" in rows(result)["degree rule"]
    assert "do not press on their bound" in result.to_dict()["degree_rule"]
    assert re.match(f"degree 2 .*{scores}", rows(result)["passed over"])
    assert sorted(result.to_dict()["passed_over"]) == [2, 3, 4, 5]
    assert scores in str(pp.compare(pp.read_table(FOX), "submodel", criterion=criterion))


def test_the_other_rules():
    weak = pp.families.Logistic(0.9).copula.rvs(300, rng=0)
    assert "passed over" not in rows(pp.fit(weak))
    assert "held-out" in rows(pp.fit(pp.read_table(FOX), criterion="cv"))["degree rule"]
    assert pp.fit(weak, 3).to_dict()["degree_rule"] is None
    strong = pp.families.Logistic(0.001).copula.rvs(20, rng=0)
    assert "all of which press" in rows(pp.fit(strong))["degree rule"]


def test_the_default_test_says_when_the_sample_is_too_short():
    draws = pp.families.Logistic(0.5).copula.rvs(100, rng=0)
    with pytest.warns(pp.PolypickWarning, match="only 33 rows this test has little power"):
        assert "weak evidence" in rows(pp.test(draws[:33]))["caution"]
    assert "not been measured below 20 rows" in pp.test(draws[:19]).cautions[1]
    with warnings.catch_warnings(action="error"):
        assert pp.test(draws).cautions == ()
