"""Block maxima, against pandas' grouping."""

import numpy as np
import pandas as pd
import pytest

import polypick as pp


def series(first="1990-01-01", last="1995-12-31", step="D", seed=0):
    dates = pd.date_range(first, last, freq=step)
    return pd.Series(np.random.default_rng(seed).normal(size=len(dates)).round(3), dates, name="x")


def found(result, j=0):
    return dict(zip(result.blocks, result.table.values[:, j].tolist(), strict=True))


@pytest.mark.parametrize("step", ["D", "6h", "W", "MS"])
@pytest.mark.parametrize("minima", [False, True])
@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({}, lambda x: x.year),
        ({"start": "oct"}, lambda x: x.year + (x.month >= 10)),
        ({"season": "dec-feb"}, lambda x: x.year + (x.month == 12) if x.month % 12 < 3 else None),
        ({"season": (6, 8)}, lambda x: x.year if 6 <= x.month <= 8 else None),
        ({"block": "month"}, lambda x: f"{x:%Y-%m}"),
        ({"block": "month", "season": "7"}, lambda x: f"{x:%Y-%m}" if x.month == 7 else None),
    ],
)
def test_blocks_match_a_grouping(options, name, minima, step):
    x = series(last="1991-12-31", step=step)
    groups = x.groupby([name(date) and str(name(date)) for date in x.index])
    expected = (groups.min() if minima else groups.max()).to_dict()
    for data in (x, x[::-1]):
        assert found(pp.maxima(data, minima=minima, max_gaps=1, **options)) == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("block", ["year", "month"])
def test_a_whole_record_has_no_gaps_at_any_step(block):
    faster = pd.concat([series(last="1990-12-31"), series("1991", "1995-12-31 23:00", "h")])
    for x in (series(step="B"), series(step="W"), series(step="ME"), faster):
        assert len(pp.maxima(x, block=block, max_gaps=0).blocks) == {"year": 6, "month": 72}[block]


def test_absent_rows_and_missing_values_are_both_gaps():
    x = series()
    x["1991-03-01":"1991-04-06"] = np.nan  # 37 days
    x["1992-03-01":"1992-04-05"] = np.nan  # 36 days
    x = x[(x.index < "1993-12-01") | (x.index >= "1995-01-01")]
    with pytest.warns(pp.PolypickWarning, match="over 10%.*'x' in 1991, 1994$"):
        result = pp.maxima(x)
    assert result.blocks == ("1990", "1992", "1993", "1995")
    assert result.dropped == {"1991": {"x": 37 / 365}, "1994": {"x": 1}}


def test_two_stations_are_joined_and_can_be_fitted(cli, tmp_path):
    a, b = series("1980", seed=1), series("1983", "1997-12-31", seed=2)
    a.to_csv(tmp_path / "a.csv", index_label="date")
    b.to_csv(tmp_path / "b.csv", index_label="Datum", sep=";", decimal=",", date_format="%d.%m.%Y")
    out = tmp_path / "out.csv"
    run = cli("maxima", tmp_path / "a.csv", tmp_path / "b.csv", "--out", out, "--json")
    assert [x["block"] for x in run.json["dropped"]] == ["1980", "1981", "1982", "1996", "1997"]
    assert "'a' in 1996 to 1997; 'b' in 1980 to 1982" in run.err
    joined = pd.concat({"a": a, "b": b}, axis=1, sort=True)
    expected = joined.groupby(joined.index.year.astype(int).rename("year")).max()
    pd.testing.assert_frame_equal(pd.read_csv(out, index_col="year"), expected)
    assert cli("fit", out, "--degree", 2, "--json").json["n"] == 13


def test_minima_are_negated_only_on_request():
    lows, negated = (pp.maxima(series(), minima=True, negate=flag) for flag in (False, True))
    assert (lows.table.values == -negated.table.values).all()
    assert "--negate" in str(lows)
    assert "--negate" not in str(negated)


def test_a_name_is_no_formula_in_the_csv():
    assert pp.maxima(series().rename("=1+1")).to_csv().startswith("year,'=1+1\n")


@pytest.mark.parametrize(
    ("days", "options", "message"),
    [
        ([1, 2, 2, 3], [], "row 4 repeats the date of row 3, 1990-01-02"),
        ([1, 3, 2, 4], [], "out of order: row 4 has 1990-01-02, after 1990-01-03 in row 3"),
        ([1, 2, 3, 4], [], "every block has more than 10%"),
        ([1, 2, 3, 4], ["--season", "jun-aug"], "no date lies in the season"),
        ([1, 2, 3, 4], ["--start", "13"], "'13' is not a month"),
        ([1, 2, 3, 4], ["--start", "oct", "--season", "1-2"], "leave it out"),
        ([1, 2, 3, 4], ["--block", "week"], "year or month"),
        ([1, 2, 3, 4], ["--max-gaps", "10"], "from 0 to 1"),
        ([1, 2, 3, 4], ["--date", "x"], "is not a date"),
    ],
)
def test_bad_input_is_named(days, options, message, cli, tmp_path):
    path = tmp_path / "x.csv"
    path.write_text("date,x\n" + "".join(f"1990-01-0{k},{k}.5\n" for k in days))
    run = cli("maxima", path, *options)
    assert run.status == 2
    assert message in run.err


def test_a_table_without_dates_is_refused(cli, data_dir):
    assert "years only" in cli("maxima", data_dir / "fox.csv").err
    assert "no column of dates" in cli("maxima", data_dir / "three_gauges.csv").err


def test_extra_readings_in_a_flood_hide_no_gap():
    daily = series("1990-01-01", "1991-07-01")
    flood = series("1991-07-02", "1991-07-08 23:00", "h")
    with pytest.warns(pp.PolypickWarning, match="1991"):
        result = pp.maxima(pd.concat([daily, flood, series("1991-12-20", "1991-12-31")]))
    assert result.dropped == {"1991": {"x": pytest.approx(164 / 365)}}


def test_readings_at_uneven_hours_have_no_gaps():
    hourly = series("1990-01-01", "1990-12-31 23:00", "h")
    assert pp.maxima(hourly[hourly.index.hour.isin([8, 14])], max_gaps=0).blocks == ("1990",)


def test_parts_of_dates_may_be_written_as_floats(tmp_path):
    x = series(last="1990-12-31")
    parts = {name: getattr(x.index, name) * 1.0 for name in ("year", "month", "day")}
    pd.DataFrame({**parts, "x": x.to_numpy()}).to_csv(tmp_path / "x.csv", index=False)
    assert found(pp.maxima(pp.read_table(tmp_path / "x.csv", dim=1))) == {"1990": x.max()}
