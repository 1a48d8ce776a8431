"""`diagnose`, and the cautions of a fit."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

import polypick as pp
from polypick.data.margins import Ranks
from polypick.data.observations import as_observations
from polypick.data.series.cautions import series_cautions

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

# evd 2.3-7.1's chiplot of the sea levels: u, then the low, estimate and high of χ and of χ̄.
EVD_POINTS = [0, 29, 59, 89, 99]
EVD = [
    [0.130434798, -0.820353499, 0.131132368, 1, -0.0752842547, -0.00277574269, 0.588466437],
    [0.378787885, -0.426469384, 0.220788537, 0.868046458, -0.185333967, 0.418668622, 1],
    [0.635704872, -0.112309479, 0.518460558, 1, -0.0891376033, 0.433580987, 0.956299577],
    [0.892621859, 0.0537208204, 0.963106654, 1, -0.0172981714, 0.647974358, 1],
    [0.978260855, -0.0224737968, 0.977526928, 1, -0.0125802789, 1, 1],
]


def clean(n, seed=0):
    return -np.log(-np.log(pp.families.Logistic(0.6).copula.rvs(n, rng=seed)))


def cautions(data):
    return " ".join(series_cautions(as_observations(data, dim=None)))


def daily(rows):
    return {
        "date": np.datetime64("2000-01-01") + np.arange(len(rows)),
        "a": rows[:, 0],
        "b": rows[:, 1],
    }


@pytest.fixture
def sea(data_dir):
    return pp.read_table(data_dir / "sealevel.csv")


def test_chi_and_chi_bar_match_evd(sea):
    result = pp.diagnose(sea)
    columns = [x for c in (result.chi, result.chi_bar) for x in (c.low, c.estimate, c.high)]
    ours = np.column_stack([result.chi.quantiles, *columns])
    assert ours[EVD_POINTS] == pytest.approx(np.array(EVD), abs=1e-8)


def test_the_statistics_match_their_definitions(sea):
    for test, column in zip(pp.diagnose(sea).tests, sea.values.T, strict=True):
        x = column[~np.isnan(column)]
        rho, rest = stats.spearmanr(range(len(x)), x)[0], signal.detrend(stats.rankdata(x))
        assert test.trend == pytest.approx(rho)
        assert test.trend_p == pytest.approx(2 * stats.norm.sf(abs(rho) * (len(x) - 1) ** 0.5))
        assert test.serial == pytest.approx(rest[1:] @ rest[:-1] / (rest @ rest))


def test_the_command_gives_json_and_one_figure(cli, data_dir, tmp_path):
    plot = tmp_path / "d.svg"
    keys = cli(
        "diagnose", data_dir / "sealevel.csv", "--quantile", 0.999, "--plot", plot, "--json"
    ).json
    assert [x["n"] for x in keys["trend"]] == [x["n"] for x in keys["serial"]] == [72, 51]
    assert keys["chi"]["estimate"] is keys["chi_bar"]["low"] is None
    assert len(keys["chi"]["curve"]["quantiles"]) == 100
    assert plot.read_text(encoding="utf-8").count('id="axes_') == 4


@pytest.mark.parametrize("margins", ["ranks", "gev"])
def test_the_sea_levels_trend_is_named_with_its_remedy(sea, margins):
    with pytest.warns(pp.PolypickWarning, match="trend in 'dover'.*--trend year"):
        result = pp.fit(sea, model="logistic", margins=margins)
    assert result.to_dict()["cautions"] == list(result.data_cautions) != []
    with pytest.warns(pp.PolypickWarning, match="trend in 'dover'"):
        pp.risk(result, resamples=0)


@pytest.mark.parametrize("command", [["fit", "--degree", 2], ["estimate"]])
def test_risk_repeats_the_cautions_of_a_saved_model(command, cli, data_dir, tmp_path):
    for name, count in (("sealevel.csv", 1), ("fox.csv", 0)):
        cli(*command, data_dir / name, "--out", tmp_path / "m.json")
        said = cli("risk", tmp_path / "m.json", "--resamples", 0, "--json").json["warnings"]
        assert sum("trend in 'dover'" in text for text in said) == len(said) == count


def test_a_report_shows_the_caution_unasked(sea, tmp_path, monkeypatch):
    monkeypatch.setattr("polypick.plots.report._figure", lambda *plot: "")
    pp.write_report(pp.fit(sea, degree=2, resamples=9, level=0.8), tmp_path / "r.html")
    assert "there is a trend" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("n", [300, 20_000])
def test_a_trend_and_serial_dependence_are_told_apart(n):
    drifting = cautions(clean(n) + np.linspace(0, [3, 0], n))
    lingering = cautions(signal.lfilter([1], [1, -0.9], clean(n), axis=0))
    assert "trend in 1 " in drifting
    assert "serial" not in drifting
    assert "serial dependence in 1 and 2" in lingering
    assert "trend" not in lingering


def test_dates_give_the_order_and_sorting_by_size_is_no_trend():
    rows = clean(80) + np.linspace(0, [0, 4], 80)
    by_size = np.argsort(rows[:, 0])
    dated = {"year": 1900 + by_size, "a": rows[by_size, 0], "b": rows[by_size, 1]}
    assert "trend in 'b'" in cautions(dated)
    assert pp.diagnose(dated).table.values.tolist() == rows.tolist()
    assert not cautions(rows[by_size])
    assert not pp.diagnose(rows[by_size]).tests


def test_the_tests_see_residuals():
    sample = as_observations(clean(80) + np.linspace(0, [4, 4], 80))
    assert series_cautions(sample)
    assert not series_cautions(replace(sample, exponentials=np.exp(-clean(80))))


def test_daily_rows_suit_only_threshold_margins():
    class Exceedances(Ranks):
        is_of_blocks = False

    assert "a day apart" in cautions(daily(clean(100)))
    assert not series_cautions(as_observations(daily(clean(100)), Exceedances()))


def test_clean_data_seldom_get_a_caution():
    assert sum(bool(cautions(rows)) for rows in clean(50_000).reshape(1000, 50, 2)) <= 10


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (clean(9), {}, "too few rows"),
        (clean(20) * [1, 0], {}, "constant"),
        (clean(20), {"quantile": 90}, "between 0 and 1"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(pp.InputError, match=message):
        pp.diagnose(data, **options)


def test_unread_dates_are_reported():
    data = daily(clean(12)) | {"date": [f"1/{k}/2000" for k in range(1, 13)]}
    with warnings.catch_warnings(action="error"), pytest.raises(Warning, match="--date-order"):
        pp.diagnose(data)
