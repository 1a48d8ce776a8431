import numpy as np
import pytest

import polypick as pp
from polypick.studies.builtin import marcon_bayes, marcon_simulation
from polypick.studies.builtin._marcon_figures import Setting, angular_cdf


def records(table):
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


def value(cell):
    return float(cell.split()[0])


@pytest.mark.parametrize("module", [marcon_simulation, marcon_bayes])
def test_each_figure_runs_from_strong_to_weak_dependence(module):
    for settings in module._FIGURES.values():
        strong, mild, weak = (setting.truth(0.5) for setting in settings)
        assert strong < mild < weak


def test_the_asymmetric_models_face_the_way_of_the_thesis():
    assert Setting("TD", 3, 4).truth(0.7) == pytest.approx(0.788928, abs=1e-6)
    first, second = 0.3, 0.7
    joint = ((0.8 * first) ** 2.5 + (0.2 * second) ** 2.5) ** 0.4
    assert Setting("AL", 0.4, 4).truth(second) == pytest.approx(0.2 * first + 0.8 * second + joint)


def test_the_angular_measures_agree_with_drawn_angles():
    A, w = Setting("AL", 0.3, 4).truth, np.array([0.05, 0.5, 0.9])
    angles = pp.sample_angles(A, 20_000, rng=0)
    assert angular_cdf(A, w) == pytest.approx((angles[:, None] <= w).mean(axis=0), abs=0.015)
    near_an_end = (np.abs(angles - 0.5) > 0.45).mean()
    assert marcon_simulation._end_mass(A) == pytest.approx(near_an_end, abs=0.015)


def test_the_fitted_polynomial_leans_the_way_of_the_truth(tmp_path):
    report = pp.study("marcon-simulation", tmp_path, quick=True, workers=1)
    (row,) = records(report.tables["averages"])
    assert value(row["fitted asymmetry"]) < value(row["true asymmetry"]) / 4 < 0
    assert value(row["MISE x 1e4"]) < 30
    assert (tmp_path / "figure-5.3.png").read_bytes().startswith(b"\x89PNG")


def test_the_pseudo_posterior_overstates_mild_dependence(tmp_path):
    report = pp.study("marcon-bayes", tmp_path, quick=True, workers=1)
    row = records(report.tables["averages"])[0]
    assert value(row["posterior A(1/2)"]) == pytest.approx(2**0.6 / 2, abs=0.04)
    assert value(row["pseudo A(1/2)"]) < 2**0.6 / 2 - 0.04
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == ["figure-6.1", "figure-6.2"]
