import json
import pickle
import signal
import sys
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import genextreme

import polypick as pp
from polypick.bayesian import analysis
from polypick.bayesian.draws import Draws
from polypick.bayesian.predictive import predict
from polypick.bayesian.priors import draw_masses
from polypick.bayesian.summaries import credible, mean_pickands
from polypick.errors import InputError, PolypickWarning
from polypick.plots.figures import new_figure

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")

TRUTH = pp.PolynomialPickands("1 - t/2 + t^3/2")
DATA = TRUTH.copula.rvs(200, rng=0)


@pytest.fixture(scope="module")
def result():
    with warnings.catch_warnings(action="error", category=PolypickWarning):
        return pp.bayes(DATA, level=0.9, at=(0.9, 0.8))


def from_prior(degrees, rng, margins=None):
    masses = np.zeros((1, len(degrees), max(degrees) + 1))
    for row, degree in zip(masses[0], degrees, strict=True):
        row[: degree + 1] = draw_masses(degree, 1, rng)[0]
    return Draws(np.array([degrees]), masses, np.zeros((1, len(degrees))), margins, {})


@given(st.lists(st.integers(2, 25), min_size=1, max_size=6), st.integers(0, 99))
def test_the_exact_mean_is_the_mean_of_the_curves(degrees, seed):
    draws, t = from_prior(degrees, np.random.default_rng(seed)), np.linspace(0, 1, 31)
    A = mean_pickands(draws)
    assert A.degree == max(degrees)
    assert all(isinstance(c, Fraction) for c in A.bernstein)
    assert A(t) == pytest.approx(draws.values(t)[0].mean(axis=0), abs=1e-8)


def test_bands_and_atoms_belong_to_the_mean_and_hold_the_truth(result):
    A, h = result.bands["A"], result.bands["h"]
    assert A.mean == pytest.approx(result.pickands(A.t), abs=1e-8)
    assert h.mean == pytest.approx(result.pickands.derivative(h.t, 2), abs=1e-7)
    assert A.low[50] < TRUTH(0.5) < A.high[50]
    assert (result.traces["A_0.5"] < A.low[50]).mean() == pytest.approx(0.05, abs=0.002)
    H = result.pickands.spectral_measure
    atoms = [float(H.atom_at_0), float(H.atom_at_1)]
    assert [atom.mean for atom in result.atoms] == pytest.approx(atoms, abs=1e-8)
    assert sum(result.degree_probabilities.values()) == pytest.approx(1)


def test_weights_count_as_repeats():
    values, weights = np.array([3.0, 1, 2, 9]), np.array([5, 1, 14, 0])
    assert credible(values, 0.8, weights) == pytest.approx((2.2, 2, 3))


def test_predictions_average_the_definition_over_draws():
    margins = np.array([[[(0, 1, 0.2), (5, 2, 0)], [(1, 2, -0.1), (4, 1, 0.3)]]], dtype=float)
    draws = from_prior([3, 8], np.random.default_rng(0), margins)
    chances = []
    for k, parameters in enumerate(margins[0]):
        u, v = genextreme.cdf([3, 7], -parameters[:, 2], *parameters.T[:2])
        C = (u * v) ** draws.values(np.log(v) / np.log(u * v))[0, k]
        chances.append([1 - u, 1 - v, 1 - u - v + C, 1 - C])
    x, y, both, either = np.mean(chances, axis=0)
    found = predict(draws, np.array([3.0, 7]), 0.9).probabilities
    assert [p.mean for p in found.values()] == pytest.approx(
        [x, y, both, either, both / y, both / x]
    )
    assert found["or"][1:] == pytest.approx(sorted(row[3] for row in chances))


def test_levels_outside_the_support():
    draws = from_prior([4], np.random.default_rng(0), np.array([[[(0, 1, -0.5), (0, 1, 0.5)]]]))
    never = predict(draws, np.array([9.0, -9]), 0.9).probabilities
    assert (never["and"].mean, never["or"].mean, never["y_given_x"]) == (0, 1, None)


def test_the_far_tail_keeps_its_digits(result):
    found = result.predict((0.999999999999, 0.999999999999)).probabilities
    assert found["x_given_y"].mean == pytest.approx(2 - 2 * result.pickands(0.5), rel=1e-7)
    assert result.predict((0.9, 0.8)) == result.predictions[0]
    with pytest.raises(InputError, match="one pair"):
        result.predict([(0.5, 0.5), (0.6, 0.6)])


def test_a_run_is_extended_until_it_mixes_or_meets_the_cap(monkeypatch):
    monkeypatch.setattr(analysis, "DRAWS", 25)
    extended = pp.bayes(DATA, 4)
    assert extended.draws > 25
    assert extended.ess >= 400
    assert extended.r_hat < 1.01
    monkeypatch.setattr(analysis, "_MOST_DRAWS", 200)
    with pytest.warns(PolypickWarning, match="have not mixed"):
        assert pp.bayes(DATA, 4).draws == 50


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA[:, [0, 0]] * [1, -1], {}, "negative dependence"),
        (DATA.round(1), {}, "ties"),
        (DATA[:, [0, 0]], {"degree": 4}, "bound for degree 4.*a higher degree"),
        (DATA[:, [0, 0]], {"prior": "marcon"}, "try the default prior"),
        (DATA[:, [0, 0]], {}, "no degree can hold"),
        (DATA, {"degree": 4, "algorithm": "6.1"}, "inconsistent"),
    ],
)
def test_cautions(data, options, message):
    with pytest.warns(PolypickWarning, match=message):
        pp.bayes(data, draws=20, chains=1, **options)


def test_arviz_gets_the_same_draws(result):
    with warnings.catch_warnings(action="ignore"):
        arviz = pytest.importorskip("arviz")
    data = result.to_arviz()
    assert data.posterior["A"].sel(t=0.5).values == pytest.approx(result.traces["A_0.5"])
    size = arviz.ess(data, var_names=["degree"])["degree"]
    assert float(size) == pytest.approx(result.diagnostics["degree"].ess, rel=0.01)


def test_a_missing_arviz_names_the_extra(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "arviz", None)
    with pytest.raises(InputError, match=r"polypick\[bayes\]"):
        result.to_arviz()


def test_plots_draw_on_the_given_axes(result):
    trace, h, degree = new_figure(6, 2).subplots(1, 3)
    lines = pp.plot_trace(result, "loglik", ax=trace).lines
    assert np.array_equal([line.get_ydata() for line in lines], result.traces["loglik"])
    (line,) = pp.plot_posterior(result, "h", ax=h).lines
    assert np.array_equal(line.get_ydata(), result.bands["h"].mean)
    bars = pp.plot_posterior(result, "degree", ax=degree).patches
    assert [bar.get_height() for bar in bars] == list(result.degree_probabilities.values())
    with pytest.raises(InputError, match="atom_at_0"):
        pp.plot_trace(result, "tau")
    with pytest.raises(InputError, match="result of bayes"):
        pp.plot_posterior(TRUTH)


@pytest.mark.parametrize("name", ["fox", "sealevel"])
def test_the_defaults_mix_and_repeat(cli, data_dir, name):
    first, second = (cli("bayes", data_dir / f"{name}.csv", "--json").json for _ in range(2))
    assert first == second
    assert first["ess"] == min(x["ess"] for x in first["diagnostics"].values()) >= 400
    assert first["r_hat"] == max(x["r_hat"] for x in first["diagnostics"].values()) < 1.01
    A = pp.PolynomialPickands.from_bernstein(first["bernstein"])
    assert A.degree == max(map(int, first["degree_probabilities"]))


def test_the_command_writes_its_files(cli, data_dir, tmp_path):
    out, rows, plot = (tmp_path / name for name in ("mean.json", "draws.csv", "plot.svg"))
    options = "--margins gev --degree 4 --chains 2 --draws 100 --at 4.2,3.3 --json"
    files = "--out", out, "--save-draws", rows, "--plot", plot
    keys = cli("bayes", data_dir / "sealevel.csv", *options.split(), *files).json
    assert keys["degree_probabilities"] == {"4": 1}
    assert 0.02 < keys["predictions"][0]["probabilities"]["x"]["mean"] < 0.08
    saved, table = pp.load(out), np.genfromtxt(rows, delimiter=",", names=True)
    assert list(map(str, saved.pickands.bernstein)) == keys["bernstein"]
    assert saved.margins[1].scale == pytest.approx(table["scale_y"].mean())
    assert (table["chain"][-1], table["draw"][-1], len(table)) == (2, 100, 200)
    assert np.array_equal(table["mass_4"], table["atom_at_1"])
    assert "<svg" in plot.read_text()


def test_a_signal_keeps_the_draws(cli, data_dir, tmp_path, monkeypatch):
    sample_posterior = analysis.sample_posterior

    def signal_after_the_warm_up(done, total, now):
        if not now:
            signal.raise_signal(signal.SIGINT)

    def interrupted(*arguments, **options):
        return sample_posterior(*arguments, **options | {"progress": signal_after_the_warm_up})

    monkeypatch.setattr(analysis, "sample_posterior", interrupted)
    out = tmp_path / "mean.json"
    # A test run started in the background inherits an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        run = cli("bayes", data_dir / "fox.csv", "--draws", 500_000, "--out", out)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert run.status == 130
    assert run.out.startswith("Interrupted.")
    record = json.loads(out.read_text())["estimate"]
    assert record["interrupted"]
    assert 0 < record["draws"] < 500_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--degree 1", "degree"),
        ("--degree 999", "limit"),
        ("--degree 5 --degree-prior poisson:3", "fixed degree"),
        ("--degree-prior normal", "poisson:MEAN"),
        ("--algorithm 6.2", "one degree"),
        ("--algorithm nuts", "6.3"),
        ("--chains 0", "chains"),
        ("--draws 3", "draws"),
        ("--level nan", "level"),
        ("--at 4,5", "margins 'gev'"),
        ("--at 0.5", "two finite numbers"),
        ("--margins normal", "ranks"),
    ],
)
def test_bad_options_are_refused(cli, data_dir, options, message):
    run = cli("bayes", data_dir / "fox.csv", *options.split(), "--json")
    assert run.status == 2
    assert message in run.json["error"]


def test_an_improper_gev_posterior_is_refused():
    tied = np.repeat(np.arange(5.0), [14, 14, 8, 3, 1])
    data = {"tied": tied, "other": tied + np.random.default_rng(0).gumbel(size=40)}
    with pytest.raises(pp.InputError, match="'tied' has 14 of its 40 values at its minimum"):
        pp.bayes(data, 3, margins="gev", draws=100, rng=1)


@pytest.mark.parametrize(("margins", "at"), [("ranks", (0.9, 0.8)), ("gev", (3, 2))])
def test_the_estimator_repeats_every_choice_on_other_data(margins, at):
    first, second = np.split(-np.log(-np.log(DATA[:80])), 2)
    choices = {"degree_prior": "poisson:2", "algorithm": "6.3", "chains": 1, "draws": 20}
    choices |= {"margins": margins, "level": 0.8, "at": at}
    calls = []
    result = pp.bayes(first, progress=lambda *told: calls.append(told), **choices)
    estimator, heard = pickle.loads(pickle.dumps(result)).estimator, len(calls)
    assert {estimator} == {result.estimator}
    with pytest.warns(PolypickWarning, match="have not mixed"):
        again = estimator.run(second, rng=3)
    assert again.to_dict() == pp.bayes(second, rng=3, **choices).to_dict() != result.to_dict()
    assert len(calls) == heard > 0
    with pytest.raises(AttributeError):
        estimator.chains = 2


def test_a_posterior_stands_for_its_mean_in_a_plot_and_in_a_study():
    result = pp.bayes(DATA[:40], 3, algorithm="6.3", chains=1, draws=20)
    t, A = pp.plot_pickands(result, ax=new_figure(4, 3).subplots()).lines[0].get_data()
    assert pytest.approx(result.pickands(t)) == A
    study = pp.Study({"mean": result.pickands}, [5], {"bayes": lambda data: result}, 1)
    assert study.run(workers=1).get("mise").value == 0
