"""The recipe behind an estimate, and the table of raw estimators."""

import pickle
import runpy
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import polypick as pp
from polypick.cli.commands import estimate as estimate_command
from polypick.cli.help import entries
from polypick.estimation.methods import ESTIMATORS, Method

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")

MEDIAN = """
import numpy as np


def median(rows, corrected):
    def curve(w):
        xi = (rows / np.maximum(w, 1e-300)[:, None]).min(axis=2)
        return np.log(2) / np.median(xi, axis=1)

    return curve
"""


def draws(alpha, n=150, dim=2, rng=0):
    if dim == 2:
        return pp.families.Logistic(alpha).copula.rvs(n, rng)
    return pp.multivariate.Logistic(alpha, dim=dim).rvs(n, rng)


def test_what_the_data_decided_is_decided_afresh():
    weak = pp.estimate(draws(0.7))
    estimator = pickle.loads(pickle.dumps(weak)).estimator
    strong, strongest = estimator.run(draws(0.2)), estimator.run(draws(0.01))
    assert strong == pp.estimate(draws(0.2))
    assert strong.degree > weak.degree
    assert (weak.projection, strongest.projection) == ("bernstein", "minorant")
    assert strongest.estimator.run(draws(0.7)) == weak
    assert estimator.run(draws(0.7, n=30, dim=3)).projection == "spectral"


@pytest.mark.parametrize(
    ("dim", "options"),
    [
        (2, {"method": "regression", "degree": 6, "at": "0.1,1/3"}),
        (2, {"method": "regression", "degree": 6, "project": "minorant"}),
        (2, {"method": "madogram", "rank_divisor": "n", "corrected": False, "project": "none"}),
        (3, {"degree": 4, "margins": "uniform", "subsets": ["1,3"], "at": [0.2, 0.3, 0.5]}),
    ],
)
def test_what_the_user_chose_is_kept(dim, options):
    first, other = pp.estimate(draws(0.7, dim=dim), **options), draws(0.6, dim=dim, rng=1)
    again = pickle.loads(pickle.dumps(first.estimator)).run(other)
    assert again.to_dict() == pp.estimate(other, **options).to_dict() != first.to_dict()


def test_choices_that_can_be_read_only_once_are_kept_too():
    rows = draws(0.7)
    result = pp.estimate(rows, at=iter([0.2, 0.4]), subsets=iter([iter([2, 1])]))
    again = pickle.loads(pickle.dumps(result)).estimator.run(rows)
    assert (again.at, list(again.subsets)) == ((0.2, 0.4), [("2", "1")])


@pytest.fixture
def _median(tmp_path, monkeypatch):
    (tmp_path / "median_estimator.py").write_text(MEDIAN)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(ESTIMATORS, "median", Method("Median estimate", "median_estimator:median"))


@pytest.mark.usefixtures("_median")
@pytest.mark.parametrize("dim", [2, 3])
def test_one_file_and_one_line_give_a_projection_bands_and_a_plot(dim):
    rows = draws(0.7, n=200, dim=dim)
    result = pp.estimate(rows, "median", degree=5, resamples=9, level=0.8)
    assert result.valid
    assert result.extremal_coefficient == pytest.approx(dim**0.7, abs=0.2)
    _, low, high = result.bands.intervals["extremal_coefficient"]
    assert low < high
    assert low <= result.extremal_coefficient <= high
    title = pp.plot_estimate(result, ax=Figure().subplots()).get_title()
    assert title.startswith("Median estimate, Bernstein projection of degree 5")


@pytest.mark.usefixtures("_median")
def test_that_line_also_gives_the_raw_values_the_cautions_and_the_help():
    rows = draws(0.7)
    with pytest.warns(pp.PolypickWarning, match="median is 1 at the vertices by construction"):
        raw = pp.estimate(rows, "median", project="none", corrected=False, at=0.5)
    xi = -2 * np.log(pp.pseudo_observations(rows).max(axis=1))
    assert raw.values == pytest.approx([np.log(2) / np.median(xi)])
    command = runpy.run_path(estimate_command.__file__)["command"]
    assert any("madogram, median or regression" in entry.meaning for entry in entries(command))


def test_the_table_of_estimators_loads_no_numpy():
    program = "import sys, polypick.estimation.methods; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
