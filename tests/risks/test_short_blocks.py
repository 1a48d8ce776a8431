"""Rows that are not years, by their dates."""

import warnings

import numpy as np
import pytest

import polypick as pp
from polypick.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")


def fitted(dates):
    x, y = pp.families.Logistic(0.5).copula.rvs(len(dates), rng=0).T
    return pp.fit({"date": dates, "x": x, "y": y}, model="logistic")


def test_months_are_not_silently_taken_for_years(tmp_path, capsys):
    fit, path = fitted(np.arange("2000-03", "2003-03", dtype="M8[M]")), str(tmp_path / "m.json")
    pp.save(fit, path)
    for model in (fit, path):
        with pytest.warns(pp.PolypickWarning, match="--per-year 12"):
            pp.risk(model, (0.9, 0.9), resamples=0)
        with warnings.catch_warnings(action="error"):
            pp.risk(model, (0.9, 0.9), resamples=0, per_year=12)
    with pytest.warns(pp.PolypickWarning, match="--per-year 12"):
        pp.failure_probability(fit, ("sum", 1, 1, 9), n=1000)
    assert main(["risk", path, "--sum", "1,1,9", "-n", "1000"]) == 0
    assert "--per-year 12" in capsys.readouterr().err


def test_dated_peaks_of_water_years_are_yearly():
    new_years = np.arange("1980", "2000", dtype="M8[Y]").astype("M8[D]")
    assert fitted(new_years + np.tile([20, -20], 10)).blocks_per_year == 1


def test_a_bad_date_does_not_hide_a_daily_series():
    dates = np.arange("2001-01-01", "2002-01-01", dtype="M8[D]").astype(str).tolist()
    dates[59] = "2001-02-29"
    assert "raw series" in fitted(dates).data_cautions[0]
