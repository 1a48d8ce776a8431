"""The built-in studies of Marcon's Tables 4.1 to 4.7."""

import numpy as np
import pytest

import polypick as pp
from polypick.studies.builtin import _marcon_tables as shared
from polypick.studies.builtin import marcon_table_4_6
from polypick.studies.points import quadrature

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")


def quick(number, replications):
    report = pp.study(f"marcon-table-4-{number}", quick=True, replications=replications, workers=1)
    assert report.results["main"].failed == 0
    return report


def cell(table, column, *start):
    (row,) = [row for row in table if tuple(row[: len(start)]) == start]
    return row[table[0].index(column)]


def test_coverage_stands_beside_the_printed_figure():
    report = quick(1, 1)
    row = report.results["main"].get("coefficientwise_coverage", method="MD marcon 6")
    table = report.tables["table-4.1-marcon-coefficientwise-coverage"]
    assert cell(table, "α = 0.9", "MD") == f"{100 * row.value:.0f} (94.75)"


def test_table_4_2_is_near_the_printed_one():
    report = quick(2, 12)
    (table,) = report.tables.values()
    assert cell(table, "CFGw", "α = 0.3", "100").endswith("(0.432)")
    assert cell(table, "HT", "α = 1", "200").endswith("(58.5)")
    ratios = [
        float(text.split()[0]) / float(text.split()[-1].strip("()"))
        for row in table[1:]
        for name, text in zip(table[0][2:], row[2:], strict=True)
        if name != "HT"
    ]
    assert 0.75 < np.mean(ratios) < 1.3


def test_table_4_3_keeps_each_printed_figure_with_its_model():
    (table,) = quick(3, 2).tables.values()
    assert cell(table, "MD", "HR (i)").endswith("(94.1)")
    assert cell(table, "P", "AL (v)").endswith("(14.4)")


@pytest.mark.parametrize(("number", "model", "hers"), [(4, "α = 1", 87.46), (5, "AL (v)", 86.13)])
def test_projecting_the_madogram_gains_under_independence(number, model, hers):
    tables = quick(number, 1).tables
    assert cell(tables[f"table-4.{number}-gain-marcon"], "MD", model).endswith(f"({hers})")
    assert float(cell(tables[f"table-4.{number}-gain-bernstein"], "MD", model)) > 0


@pytest.mark.parametrize("project", ["none", "marcon", "bernstein", "spectral"])
def test_the_estimates_are_those_of_the_public_call(project):
    data, (at, _) = pp.multivariate.Logistic(0.7, 3).rvs(60, rng=1), quadrature(16, 3)
    degree = 6 if project in ("marcon", "bernstein") else None
    public = pp.estimate(
        data, "madogram", project=project, degree=degree, corrected=False, rank_divisor="n", at=at
    )
    assert shared.estimated(data, at, "MD", project, 6) == pytest.approx(public.values, abs=1e-6)


def test_a_gain_has_the_error_of_a_ratio_of_paired_means():
    errors = []

    def before(data, at):
        errors.append(data[0] ** 2)
        return np.full(len(at), 1 + data[0, 0])

    methods = {"raw": before, "projected": lambda data, at: np.full(len(at), 1 + data[0, 1] / 2)}
    result = pp.Study({"independent": "1"}, [5], methods, 30).run(workers=1)
    x, y = (np.array(errors) * [1, 1 / 4]).T
    ratio = y.mean() / x.mean()
    error = np.std(y - ratio * x, ddof=1) / x.mean() / np.sqrt(30)
    assert shared.gain(result, "raw", "projected") == f"{100 * (1 - ratio):.1f} ± {100 * error:.1f}"


def test_a_projector_fits_on_the_grid_asked_for():
    assert len(marcon_table_4_6._projector("marcon", 3, 10).points) == 55
    same, usual = marcon_table_4_6._projector("marcon", 3, 33), shared.PROJECTORS["marcon"](3, 6)
    values = np.sqrt((usual.points**2).sum(axis=1))
    assert same.project_floats(values) == pytest.approx(usual.project_floats(values))


def test_residuals_are_far_below_the_printed_ones():
    table = quick(6, 1).tables["table-4.6-residual-times-10000"]
    assert cell(table, "Q = 10", "d = 3", "printed") == "1840"
    for project in shared.PROJECTED:
        assert 0 < float(cell(table, "Q = 10", "d = 3", project)) < 100


def test_times_are_in_seconds():
    report = quick(7, 1)
    table = report.tables["table-4.7-seconds"]
    assert cell(table, "d = 3", "6", "printed") == "0.45"
    row = report.results["main"].get("seconds", model="d = 3", method="marcon 6")
    assert cell(table, "d = 3", "6", "marcon") == f"{row.value:.3f}"
