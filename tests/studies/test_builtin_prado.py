"""The study of Table 1, and its shared null draws."""

import numpy as np
import pytest
from scipy.stats import kendalltau

import polypick as pp
from polypick.studies.builtin import prado


def test_the_quick_study_fills_the_table():
    report = pp.study("prado", quick=True, replications=2, workers=1)
    header, *rows = report.tables["table-1"]
    assert not report.results["main"].failed
    assert [row[0] for row in rows[:15]] == [row[0] for row in report.tables["table-1-printed"][1:]]
    rates = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert rates["Clayton 0.75"]["a-plot"] == rates["Clayton 0.75"]["kendall"] == "100.0 ± 0.0"


def test_each_model_has_its_tau():
    models = prado.studies(quick=True).models
    for name, tau in prado._PRINTED:
        rows = models[f"{name} {tau}"].draw(4000, np.random.default_rng(0), 0)
        assert kendalltau(*rows.T).statistic == pytest.approx(tau, abs=0.03)


@pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
@pytest.mark.parametrize("seed", [0, 1])
def test_shared_draws_give_the_bootstrap_p_value(seed):
    data = pp.PolynomialPickands("1 - t + t^2").copula.rvs(60, rng=seed)
    own = pp.test(data, "a-plot", resamples=299).p_value
    assert prado._a_plot_test(data, 299)["p_value"] == pytest.approx(own, abs=0.1)
