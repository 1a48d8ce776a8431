import csv
import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import polypick as pp
from polypick.studies.alternatives import ALTERNATIVES, Alternative
from polypick.studies.points import quadrature
from polypick.studies.summary import _Moments

QUADRATIC = {"A": "1 - t + t^2"}
SAMPLE = Path(__file__).parent / "results_v1.json"


def run(methods, replications=5, models=QUADRATIC, sizes=20, **keys):
    return pp.Study(models, sizes, methods, replications, **keys).run(workers=1)


def test_figures_agree_with_a_direct_calculation():
    seen = {"cfg": [], "pickands": []}

    def raw(data, at, method):
        seen[method].append(pp.estimate(data, method, project="none", at=at).values)
        return seen[method][-1]

    methods = {name: {"call": raw, "method": name} for name in seen}
    result = run(methods | {"own": {"call": "estimate", "project": "none"}}, 30)
    t = np.linspace(0, 1, 101)
    error, other = (np.array(seen[name]) - (1 - t + t**2) for name in seen)
    for measure, x in (("bias", error), ("mse", error**2)):
        curve = result.curve(measure, method="cfg")
        assert np.allclose(curve, [t, x.mean(0), stats.sem(x)], rtol=1e-5, atol=1e-9)
    assert np.allclose(result.curve("variance", method="cfg").values, error.var(0, ddof=1))
    ise, gain = np.trapezoid(error**2, t), np.trapezoid(other**2 - error**2, t)
    assert result.get("mise", method="own")[7:] == pytest.approx((ise.mean(), stats.sem(ise), 30))
    paired = result.get("mise", method="pickands", versus="cfg")
    assert paired[7:9] == pytest.approx((gain.mean(), stats.sem(gain)))
    assert result.get("mise", method="cfg", versus="pickands").value == -paired.value
    with pytest.raises(pp.InputError, match="say which"):
        result.get("mise")


def test_the_error_of_a_variance_is_its_spread_over_repeats():
    draws = np.random.default_rng(0).exponential(size=(400, 2000))
    moments = _Moments(draws[0])
    for row in draws:
        moments.add(row)
    variance, error = moments.figures()["variance"]
    assert np.sqrt(np.mean(error**2)) == pytest.approx(variance.std(), rel=0.06)


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=20), st.sampled_from([0, 1e6]))
def test_moments_do_not_cancel(values, shift):
    x = np.array(values)[:, None] + shift
    moments = _Moments(x[0])
    for row in x:
        moments.add(row)
    assert moments.figures()["variance"][0] == pytest.approx(x.var(ddof=1), abs=1e-9)


@pytest.mark.parametrize(("dim", "exact"), [(2, 1 / 3), (3, 1 / 12), (4, 1 / 60)])
def test_the_points_integrate_a_square(dim, exact):
    at, weights = quadrature(None, dim)
    for column in at.reshape(len(at), -1).T:
        assert weights @ column**2 == pytest.approx(exact, rel=0.005)


def test_rates_and_coverage():
    def method(data, at, rng):
        shift = rng.normal()
        A = 1 - at + at**2
        return {"p_value": rng.random(), "band": (A + shift - 1, A + shift + 1)}

    result = run({"m": method}, 600, significance=0.2, points=5)
    for measure, expected in (("rejection", 0.2), ("band_whole_coverage", 0.6827)):
        row = result.get(measure)
        assert row.error == pytest.approx(np.sqrt(row.value * (1 - row.value) / 599))
        assert abs(row.value - expected) < 3 * row.error
    assert result.get("band_width").value == pytest.approx(2)


@pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
@pytest.mark.parametrize("model", ["mixed(1)", {"family": "logistic", "alpha": 0.5, "dim": 3}])
def test_the_library_s_bands_are_scored(model):
    seen = []

    def own(data, at):
        seen.append(pp.estimate(data, degree=6, resamples=39, at=at))
        return seen[-1]

    built_in = {"call": "estimate", "degree": 6, "resamples": 39}
    study = pp.Study({"A": model}, 40, {"own": own, "built in": built_in}, 3)
    result, A = study.run(workers=1), study.models["A"].pickands
    truth = A(np.array(seen[0].at))
    limits = np.array([each.bands.pointwise for each in seen])
    inside = (limits[:, 0] <= truth + 1e-12) & (truth - 1e-12 <= limits[:, 1])
    assert np.allclose(result.curve("pointwise_coverage", method="own").values, inside.mean(0))
    assert result.get("extremal_coefficient_coverage", method="built in").replications == 3


def test_methods_share_samples_and_cannot_spoil_them():
    def spoil(data):
        first = data[0, 0]
        data[:] = 0
        return first

    alone = run({"b": spoil})
    together = run({"a": spoil, "b": spoil}, models={"B": "mixed(1/2)"} | QUADRATIC)
    assert together.get("value", model="A", method="a", versus="b")[7:9] == (0, 0)
    assert together.get("value", model="A", method="b") == alone.get("value")
    assert run({"b": spoil}, seed=1).get("value") != alone.get("value")
    assert alone.get("value").error > 0


def test_rounding_is_of_the_same_sample_on_the_gumbel_scale():
    seen = []
    run({"m": lambda u: seen.append(-np.log(-np.log(u))) or 0}, 1, rounding=[0, 0.5])
    assert np.allclose(seen[1], np.round(2 * seen[0]) / 2)


def test_samples_are_put_on_the_scale_of_the_margins():
    fits = {m: {"call": "fit", "degree": 2, "margins": m} for m in ("uniform", "frechet")}
    assert abs(run(fits, 2).get("mise", method="uniform", versus="frechet").value) < 1e-8


def test_failures_are_counted_shown_and_left_out():
    def fragile(data):
        return data[0, 0] if data[0, 0] < 0.5 else 1 / 0

    methods = {"fragile": fragile, "first": lambda data: data[0, 0], "nan": lambda data: np.nan}
    with pytest.warns(pp.PolypickWarning, match="a method failed"):
        result = run(methods | {"high": lambda data: data[0, 0] >= 0.5}, 40)
    share = result.get("value", method="high").value
    assert result.get("failed", method="fragile").value == share > 0
    assert result.failed == round(40 * share) + 40
    paired = result.get("value", method="fragile", versus="first")
    assert paired[7:] == (0, 0, round(40 - 40 * share))
    assert "fragile: ZeroDivisionError" in str(result)


@pytest.mark.parametrize("family", ALTERNATIVES)
@pytest.mark.parametrize("tau", [0.25, 0.95])
def test_alternatives_have_their_tau_and_uniform_margins(family, tau):
    rows = Alternative(family, tau)(5000, np.random.default_rng(0))
    assert stats.kendalltau(*rows.T).statistic == pytest.approx(tau, abs=0.03 * (1 - tau**2))
    assert stats.kstest(rows, "uniform").pvalue.min() > 0.001


def test_a_test_tells_clayton_from_gumbel():
    models = {"gumbel": "gumbel(2)", "clayton": {"family": "clayton", "tau": 0.5}}
    result = run({"kendall": {"call": "test", "method": "kendall"}}, 20, models, 150)
    assert result.get("rejection", model="gumbel").value < 0.3
    assert result.get("rejection", model="clayton").value > 0.9


def test_memory_grows_by_a_few_numbers_for_each_replicate(monkeypatch):
    monkeypatch.setattr("polypick.studies.workers._LARGEST_BATCH", 5)
    held = {}

    def measure(done, total, now):
        if done == 20:
            tracemalloc.start()
        held[done] = tracemalloc.get_traced_memory()[0]
        if done == total:
            tracemalloc.stop()

    model = {"sampler": lambda n, rng: rng.random((n, 2)), "truth": "1"}
    study = pp.Study({"A": model}, 2, {"m": lambda data, at: at}, 200, points=1000)
    study.run(workers=1, progress=measure)
    # One curve takes 4,000 bytes.
    assert (held[200] - held[50]) / 150 < 400


def test_files_keep_the_results_and_text_stays_text(tmp_path):
    label = '=1+1,"$\\x$'
    study = pp.Study({label: "mixed(1)"}, 20, {"_$\\y$": lambda data: -data[0, 0]}, 3)
    result = study.run(tmp_path, workers=1)
    assert pp.load_study(tmp_path / "results.json") == result
    *_, row = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert row["model"] == "'" + label
    assert (tmp_path / "value.png").read_bytes().startswith(b"\x89PNG")


def test_the_stored_sample_loads():
    result = pp.load_study(SAMPLE)
    assert result.get("mise", model="pair", method="one").value == pytest.approx(1 / 32)
    assert result.curve("bias", model="triple", method="one").points.shape == (3, 3)
    assert result.failures[0].cause == "ZeroDivisionError: division by zero"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "upgrade"),
        ({"rows": [{"model": 1}]}, 'entry 1 of "rows"'),
        ({"failures": None}, "failures"),
        ({"specification": {}}, "specification"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    (tmp_path / "r.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    with pytest.raises(pp.InputError, match=message):
        pp.load_study(tmp_path / "r.json")
