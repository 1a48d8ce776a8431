"""Covariates in the GEV locations. The reference values are those of R's evd."""

import json
import warnings
from itertools import product

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import chi2, genextreme

import polypick as pp
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.holds import read_holds
from polypick.resampling.estimator import observations_of
from polypick.resampling.schemes import Design

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
LATE = {"year": 1992}


@pytest.fixture
def sea(data_dir):
    table = pp.read_table(data_dir / "sealevel.csv", "year,dover,harwich", dim=3)
    return dict(zip(table.names, table.values.T, strict=True))


def fit(data, model="logistic", trend="year", **options):
    return pp.fit(data, model=model, margins="gev", trend=trend, **options)


def slopes(result, name="year"):
    return [F.location_slopes[name] for F in result.margins]


def test_the_joint_fit_its_test_and_its_periods_are_evds(sea):
    result = fit(sea, joint=True)
    assert -2 * result.total_loglik == pytest.approx(-36.49812, abs=1e-5)
    assert slopes(result) == pytest.approx([0.004394561, 0.00532891], rel=1e-4)
    errors = [F["standard_errors"]["slope_year"] for F in result.to_dict()["margins"]]
    assert errors == pytest.approx([0.000754007, 0.0017208], rel=1e-3)
    assert result.aic == pytest.approx(18 - 36.49812, abs=1e-5)
    assert result.trend_test[:3] == pytest.approx((26.82174, 2, chi2.sf(26.82174, 2)), rel=1e-4)
    for year, period in ((1950, 80.0), (1992, 29.9)):
        (point,) = pp.risk(result, (4.2, 3.3), when={"year": year}, resamples=0).points
        assert point.return_periods["and"].estimate == pytest.approx(period, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "deviance", "df"),
    [
        ({"fix": {"slope_year_2": 0}}, -29.237457, 1),
        ({"model": "husler-reiss", "share": "shape"}, -35.204423, 2),
        ({"model": "galambos", "trend": "year,square"}, -41.505616, 4),
    ],
)
def test_other_joint_fits_are_evds(sea, options, deviance, df):
    # A raw square is all but collinear with the year.
    data = sea | {"square": sea["year"] ** 2}
    result = fit(data, joint=True, columns="dover,harwich", **options)
    assert -2 * result.total_loglik == pytest.approx(deviance, abs=1e-5)
    assert result.trend_test.df == df


def test_two_stages_give_the_margins_of_fgev(sea):
    result = fit(sea, "submodel")
    assert slopes(result) == pytest.approx([0.004248859, 0.00634833], rel=1e-4)
    assert result.trend_test.statistic == pytest.approx(22.013117 + 11.009446, abs=1e-4)
    F, kept = result.margins[0], ~np.isnan(sea["dover"])
    locations = [F.at({"year": year}).location for year in sea["year"][kept]]
    loglik = genextreme.logpdf(sea["dover"][kept], -F.shape, locations, F.scale).sum()
    assert loglik == pytest.approx(27.0354855 / 2) == result.to_dict()["margins"][0]["loglik"]


def test_a_twin_column_adds_no_evidence_of_a_trend():
    rng = np.random.default_rng(0)
    x = rng.gumbel(size=300) + np.arange(300) / 1000
    data = {"year": np.arange(300), "x": x, "y": x + rng.normal(0, 0.01, 300)}
    test = fit(data, "submodel", degree=2).trend_test
    assert test.p_value == pytest.approx(chi2.sf(test.statistic / 2, 1), rel=0.2)


@pytest.mark.parametrize("share", [(), ("location", "slope_year")])
def test_the_derivatives_are_those_of_the_likelihood(sea, share):
    data = sea | {"wave": np.sin(sea["year"])}
    sample = observations_of(fit(data, trend="year,wave", share=share))
    holds = read_holds(None, share, sample.margins.parameters)
    likelihood = GEVLikelihood(sample.values, sample.margins.distributions, holds)
    point = np.random.default_rng(0).normal(0, 0.002, len(likelihood.names))
    here = likelihood.expansion(point)
    for step, slope, bends in zip(1e-6 * np.eye(len(point)), *here[1:], strict=True):
        rise = sum(likelihood.logliks(point + step)) - sum(likelihood.logliks(point - step))
        assert rise / 2e-6 == pytest.approx(slope, abs=1e-5)
        low, high = (likelihood.expansion(point + x).gradient for x in (-step, step))
        assert (low - high) / 2e-6 == pytest.approx(bends, rel=1e-6, abs=1e-5)


def test_a_slopes_profile_ends_where_the_held_fit_drops_by_the_cut_off(sea):
    result = fit(sea, joint=True, share="slope_year", profile="slope_year")
    assert len(set(slopes(result))) == 1
    for end in result.profile["slope_year"]:
        held = fit(sea, joint=True, fix={"slope_year": end})
        assert result.total_loglik - held.total_loglik == pytest.approx(1.92073, abs=1e-4)
        assert held.trend_test is None


def test_profile_limits_are_for_the_year(sea):
    result = fit(sea, joint=True)
    # The level of this period is the location, and the covariates' mean is where that is given.
    period, when = 1 / (1 - np.exp(-1)), result.margins[0].location_at
    (point,) = pp.risk(result, at_periods=(period, period), when=when).points
    limits = fit(sea, joint=True, profile="location_1").profile["location_1"]
    assert (point.x.low, point.x.high) == pytest.approx(limits, abs=1e-4)
    (late,) = pp.risk(result, at_periods=(period, period), when=LATE).points
    assert late.x.low > limits[1]
    assert late.x.high - late.x.low > 1.3 * (limits[1] - limits[0])


@pytest.mark.parametrize("method", ["parametric", "nonparametric"])
def test_resamples_keep_the_trend_and_the_gaps(sea, method):
    result = fit(sea)
    design = Design.of(observations_of(result))
    found = []
    for rows in design.resamples(result.pickands, 40, method, 0):
        assert np.isnan(rows).sum(axis=0).tolist() == [6, 27, 0]
        found.append(design.margins.refit(rows)[1][0].location_slopes["year"])
    assert np.mean(found) == pytest.approx(0.00425, abs=0.0004)
    assert np.std(found) == pytest.approx(0.0007, rel=0.4)


def test_a_file_gives_the_same_intervals_and_holds_no_maxima(sea, tmp_path):
    result = fit(sea, "submodel", degree=2)
    pp.save(result, path := tmp_path / "model.json")
    assert pp.load(path) == result.joint_model
    document = json.loads(path.read_text(encoding="utf-8"))
    assert document["kind"] == "trend"
    assert "4.57" not in document["fit"]["uncertainty"]["covariates"][0]
    asked = {"at": (4.2, 3.3), "when": LATE, "resamples": 39}
    assert pp.risk(path, **asked).points == pp.risk(result, **asked).points
    with pytest.raises(pp.InputError, match="not the data"):
        pp.risk(path, data=sea | {"year": sea["year"] + 10}, **asked)


def test_a_model_with_a_trend_needs_a_time_and_no_other_takes_one(sea):
    result = fit(sea)
    for use in (
        lambda: pp.risk(result),
        lambda: pp.sample(result, 3),
        lambda: pp.failure_probability(result, ("sum", 1, 1, 8)),
        lambda: pp.plot_return_levels(result),
        lambda: result.joint_model.cdf(4, 3),
        lambda: result.margins[0].quantile(0.5),
    ):
        with pytest.raises(pp.InputError, match="--when year=1992"):
            use()
    for when, cause in (({"t": 1}, "each covariate"), ({"year": np.nan}, "finite"), (5, "by name")):
        with pytest.raises(pp.InputError, match=cause):
            pp.risk(result, when=when)
    with pytest.raises(pp.InputError, match="no trend"):
        pp.risk(result.joint_model.at(LATE), when=LATE)
    with pytest.warns(pp.PolypickWarning, match="ran from 1912 to 1992"):
        late = pp.sample(result, 5, when={"year": 2050}, rng=0)
    early = pp.sample(result, 5, when={"year": 1950}, rng=0)
    assert (late - early) / 100 == pytest.approx(np.tile(slopes(result), (5, 1)))


def test_the_caution_of_a_trend_goes_once_it_is_fitted(sea):
    assert "trend" in fit(sea, trend=None).data_cautions[0]
    assert fit(sea).data_cautions == ()
    # Ranks that a strong trend has ordered say nothing against the margins.
    steep = sea | {"dover": sea["dover"] + sea["year"]}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert fit(steep).loglik == pytest.approx(fit(sea).loglik)
    assert not [x for x in caught if "look like" in str(x.message) or "trend" in str(x.message)]


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (lambda sea: 0 * sea["year"] + 3, "'c' is constant"),
        (lambda sea: np.isnan(sea["harwich"]) * 1.0, "constant: in the rows that have 'harwich'"),
        (lambda sea: 2 * sea["year"] - 1, "'year' and 'c' are collinear"),
        (lambda sea: np.r_[np.nan, np.sin(sea["year"][1:])], "row 1, column 'c'.*missing"),
        (lambda sea: np.nan_to_num(sea["dover"]), "'dover' is a linear function"),
        (lambda sea: np.sin(sea["year"]) * 1e200, "change its units"),
    ],
)
def test_a_covariate_that_can_have_no_slope_is_refused(sea, column, cause):
    with pytest.raises(pp.InputError, match=cause):
        fit(sea | {"c": column(sea)}, trend="year,c")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--trend", "year"], "needs the margins 'gev'"),
        (["--margins", "gev", "--trend", "tide"], "no column 'tide'"),
        (["--margins", "gev", "--trend", "year,1"], "twice"),
        (["--margins", "gev", "--trend", "dover", "--columns", "2,3"], "both a variable"),
        (["--margins", "gev", "--trend", "year", "--profile", "slope_year"], "joint fit"),
    ],
)
def test_the_command_refuses(cli, data_dir, options, cause):
    run = cli("fit", data_dir / "sealevel.csv", *options)
    assert run.status
    assert cause in run.err


def test_the_commands(cli, data_dir, tmp_path):
    file, model = data_dir / "sealevel.csv", tmp_path / "model.json"
    options = "--margins", "gev", "--trend", "1", "--joint", "--json"
    best = cli("compare", file, "--models", "logistic,galambos", *options, "--out", model).json
    assert best["trend"] == ["year"]
    assert "--when year=1992" in cli("risk", model).err
    found = cli("risk", model, "--at", "4.2,3.3", "--when", "year=1992", "--data", file, "--json")
    assert (found.json["method"], found.json["when"]) == ("profile", LATE)
    assert len(cli("sample", model, "-n", 2, "--when", "year=1992", "--json").json["rows"]) == 2


def test_dates_count_in_years(sea, tmp_path):
    rows = (f"{t:.0f}-07-02,{x},{y}\n" for t, x, y in zip(*sea.values(), strict=True))
    (path := tmp_path / "dated.csv").write_text("date,x,y\n" + "".join(rows), encoding="utf-8")
    for table, trend in product(
        (pp.read_table(path), pp.read_table(path, covariates="date")), ("date", "year")
    ):
        result = fit(table, trend=trend)
        assert slopes(result) == pytest.approx(slopes(fit(sea)), rel=1e-3)
        assert result.margins[0].location_at["year"] == pytest.approx(1952.077, abs=0.01)


def test_a_report_is_for_the_last_year_and_tests_the_rows_without_their_trend(
    sea, tmp_path, monkeypatch
):
    monkeypatch.setattr("polypick.plots.report._figure", lambda *plot: "")
    rising = {name: sea[name] + sea["year"] for name in ("dover", "harwich")}
    tests = []
    for data in (sea, sea | rising):
        pp.write_report(
            fit(data, "submodel", degree=2, resamples=19, level=0.9), path := tmp_path / "fit.html"
        )
        page = path.read_text(encoding="utf-8")
        assert "the last row, year = 1992" in page
        tests.append(page.partition("<h2>Tests")[2].partition("<h2>")[0])
    assert tests[0] == tests[1]


def test_plots_show_the_values_with_the_trend_moved(sea):
    result = fit(sea)
    dover = sea["dover"] + slopes(result)[0] * (1992 - sea["year"])
    curves = pp.risk(result, when=LATE, resamples=0)
    for observations in (None, result):
        ax = pp.plot_return_levels(curves, observations=observations, ax=Figure().subplots())
        shown = ax.collections[0].get_offsets()[:, 0]
        assert shown.tolist() == pytest.approx(dover[~np.isnan(dover + sea["harwich"])])
    shown = pp.plot_qq(result, ax=Figure().subplots()).collections[-1].get_offsets()[:, 1]
    assert np.diff(shown).tolist() == pytest.approx(np.diff(np.sort(dover[~np.isnan(dover)])))
    assert "Gumbel" in pp.plot_density(result, sea, ax=Figure().subplots()).get_xlabel()
