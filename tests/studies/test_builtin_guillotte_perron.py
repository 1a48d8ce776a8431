"""The section 6 study, and the paired errors behind its tables."""

from dataclasses import replace

import numpy as np
import pytest

import polypick as pp
from polypick.studies.builtin import guillotte_perron
from polypick.studies.builtin._paired import Errors, estimation_errors
from polypick.studies.catalogue import Run


def test_the_tables_agree_with_the_runner(tmp_path):
    report = pp.study("guillotte-perron", tmp_path, replications=2, seed=3, workers=1)
    assert not any(result.failed for result in report.results.values())
    assert len(list(tmp_path.glob("figure-[2-5].png"))) == 4
    rows = report.tables["paired-differences-in-millionths"][1:]
    assert len(rows) == 3 * 8 + 3
    for model, n, method, versus, mse, *_ in rows:
        result = report.results["main" if n == "100" else "sizes"]
        row = result.get("mise", model=model, n=int(n), method=method, versus=versus)
        shown = list(map(float, mse.split("±")))
        assert shown == pytest.approx([1e6 * row.value, 1e6 * row.error], abs=0.06)


def test_the_asymmetric_model_leans_as_in_the_paper():
    t = np.array([0.2, 0.7])
    printed = 0.9 * t + 0.5 * (1 - t) + np.hypot(0.1 * t, 0.5 * (1 - t))
    model = guillotte_perron.studies(quick=True)["main"].models["(6.3)"]
    assert model.pickands(t) == pytest.approx(printed)


@pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
def test_a_spot_check_tells_a_maximum_from_a_short_fit(monkeypatch):
    data = pp.PolynomialPickands("1 - t + t^2").copula.rvs(30, rng=0)

    def check():
        rng = np.random.default_rng(0)
        return guillotte_perron._spot_check(data, rng, 1, "submodel", 4, "uniform")["proved"]

    def short_fit(data, degree, prove_global, **options):
        return pp.fit(data, degree if prove_global else 2, prove_global=prove_global, **options)

    assert check()
    monkeypatch.setattr(guillotte_perron, "fit", short_fit)
    assert not check()


def test_the_curves_are_recovered_when_the_run_saved_nothing(tmp_path):
    study = pp.Study({"a": "mixed(1)"}, [20], {"cfg": lambda data, at: data[0, 0] * at}, 3)
    result = replace(study, seed=5, replications=4).run(workers=1)
    errors = estimation_errors(Run({"main": result}, tmp_path, False, 5), "main", study)["a", 20]
    assert errors.curves["cfg"].mean(axis=0) == pytest.approx(result.curve("bias").values)


@pytest.mark.parametrize(
    ("measure", "exact"), [("mse", -1.89), ("variance", -0.64), ("squared bias", -1.25)]
)
def test_paired_errors_match_the_spread_of_repeated_studies(measure, exact):
    rng, t = np.random.default_rng(0), np.linspace(0, 1, 3)
    repeats = []
    for x, y in rng.standard_normal((300, 2, 400, 1)) * np.ones(3):
        errors = Errors(t, t, {"a": 1 + x, "b": 1.5 + x + 0.8 * y})
        repeats.append(errors.integral(measure, "a", "b"))
    values, reported = np.transpose(repeats)
    assert values.mean() == pytest.approx(exact, abs=0.03)
    assert reported.mean() == pytest.approx(values.std(), rel=0.15)
    assert errors.clear_points(measure, "a", "b") == (1, 0)
