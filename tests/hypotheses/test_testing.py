"""`pp.test`, and the tests of fit, exchangeability and independence."""

import json
from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata, spearmanr

import polypick as pp
from polypick import test  # pytest must not collect this
from polypick.data.observations import as_observations
from polypick.errors import PolypickError, PolypickWarning, UndecidedError
from polypick.estimation.estimators import raw_estimate
from polypick.fitting.estimator import model_space
from polypick.fitting.space import ModelSpace
from polypick.hypotheses import exchangeability
from polypick.hypotheses.testing import METHODS
from polypick.models.families import family_class

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")

OURS = ("gof", "exchangeability", "independence")


def gumbel(n, rng=0, alpha=0.5):
    return family_class("logistic")(alpha).copula.rvs(n, rng)


def rounded(draws, step):
    return np.round(-np.log(-np.log(draws)) / step)


def lopsided(n):
    """Return Khoudraji's construction: a Gumbel copula mixed with independence on one side."""
    draws, other = gumbel(n, alpha=0.15), np.random.default_rng(1).random(n)
    return np.column_stack([np.maximum(draws[:, 0] ** 2, other**2), draws[:, 1]])


@pytest.fixture
def table(data_dir):
    columns = {"fox": "berlin,wright", "sealevel": "dover,harwich"}
    return lambda name: pp.read_table(data_dir / f"{name}.csv", columns[name])


@pytest.mark.parametrize(
    ("name", "estimator", "in_r"),
    [
        ("fox", "cfg", 0.004968351565514026),
        ("fox", "pickands", 0.006711526974698701),
        ("sealevel", "cfg", 0.006522580714329092),
        ("sealevel", "pickands", 0.01869214200553412),
    ],
)
def test_exchangeability_matches_r(table, name, estimator, in_r):
    result = test(table(name), "exchangeability", estimator=estimator, resamples=199)
    assert result.statistic == pytest.approx(in_r, rel=1e-9)
    assert result.p_value > 0.3


@pytest.mark.parametrize(
    ("name", "model", "estimator", "in_r"),
    [
        ("fox", "logistic", "cfg", 0.002984992166501664),
        ("fox", "logistic", "pickands", 0.004587911949358777),
        ("fox", "galambos", "cfg", 0.003432065589659191),
        ("sealevel", "logistic", "cfg", 0.003662521965844806),
        ("sealevel", "logistic", "pickands", 0.04625080283764774),
        ("sealevel", "galambos", "cfg", 0.004516875323271889),
    ],
)
def test_the_estimate_and_the_fit_give_rs_value_on_tied_data(table, name, model, estimator, in_r):
    # R ranks ties at their greatest, and corrects the estimate by its error at t = 0 alone.
    sample, t = as_observations(table(name)), np.arange(1000) / 1000
    greatest = -np.log(rankdata(sample.table.values, "max", axis=0) / (sample.n + 1))
    raw = raw_estimate(greatest, t, estimator, corrected=False)
    estimate = raw / raw[0] if estimator == "cfg" else 1 / (1 / raw - 1 / raw[0] + 1)
    gaps = estimate - model_space(model).refitter()(sample.exponentials)(t)
    assert sample.n * np.mean(gaps**2) == pytest.approx(in_r, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "estimator", "in_r"),
    [
        ("logistic", "cfg", 0.0006682493024),
        ("logistic", "pickands", 0.003156970366),
        ("galambos", "cfg", 0.0005410847558),
        ("galambos", "pickands", 0.003455412023),
        ("husler-reiss", "cfg", 0.0005286054994),
    ],
)
def test_gof_matches_r_without_ties(table, model, estimator, in_r):
    untied = rankdata(table("fox").values, "ordinal", axis=0)
    result = test(untied, "gof", model=model, estimator=estimator, resamples=1)
    assert result.statistic == pytest.approx(in_r, rel=1e-4)


def test_the_gof_statistic_follows_its_definition():
    draws, t = gumbel(40), np.arange(1, 1000)[:, None] / 1000
    result = test(draws, "gof", model="gumbel", estimator="pickands", resamples=1)
    x, y = -np.log(rankdata(draws, axis=0).T / 41)
    estimate = 1 / (np.minimum(x / (1 - t), y / t).mean(axis=1) - x.mean() + 1)
    alpha = result.details["alpha"]
    A = (t ** (1 / alpha) + (1 - t) ** (1 / alpha))[:, 0] ** alpha
    assert result.statistic == pytest.approx(40 * ((estimate - A) ** 2).sum() / 1000)
    assert result.details["model"] == "logistic"


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=8, max_size=25))
def test_the_independence_statistic_follows_its_definition(rows):
    x, y = np.array([*rows, (0, 1), (1, 0)]).T
    gaps = [
        np.mean((x <= a) & (y <= b)) - np.mean(x <= a) * np.mean(y <= b)
        for a, b in zip(x, y, strict=True)
    ]
    result = test(np.c_[x, y], "independence", resamples=1)
    assert result.statistic == pytest.approx(np.sum(np.square(gaps)))
    assert result.details["spearman_rho"] == pytest.approx(spearmanr(x, y).statistic)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 9)), min_size=1), st.integers(0, 99))
def test_a_swapped_resample_keeps_each_columns_ties(rows, seed):
    rows = np.array(rows, dtype=float)
    resample = exchangeability.swapped(rows, np.random.default_rng(seed))
    assert (np.sort(resample, axis=0) == np.sort(rows, axis=0)).all()


@pytest.mark.parametrize("method", OURS)
def test_a_false_hypothesis_gets_the_least_p_value_and_not_zero(method):
    assert test(lopsided(400), method, resamples=39).p_value == 1 / 40


def test_dependence_without_correlation_is_found():
    x = np.linspace(-1, 1, 101)
    assert test(np.c_[x, x**2], "independence", resamples=39).p_value == 1 / 40


@pytest.mark.parametrize("method", OURS)
def test_true_hypotheses_on_rounded_data_get_middling_p_values(method):
    alpha = 1 if method == "independence" else 0.5
    samples = (rounded(gumbel(100, seed, alpha), 0.5) for seed in range(40))
    p = [test(x, method, resamples=9, rng=seed).p_value for seed, x in enumerate(samples)]
    # Under the hypothesis the mean is 0.55, with a standard error of 0.045.
    assert 0.4 < np.mean(p) < 0.7


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_fixes_the_result_whatever_the_order_of_the_rows(method):
    data = rounded(gumbel(60), 0.2)
    result = test(data, method, resamples=19, rng=3)
    assert test(np.random.default_rng(0).permutation(data), method, resamples=19, rng=3) == result
    assert result.method == method
    assert result.ties == tuple(60 - len(set(column)) for column in data.T)
    assert json.loads(json.dumps(result.to_dict()))["p_value"] == result.p_value > 0
    if method in OURS:
        assert test(data, method, resamples=19, rng=4).null_distribution != result.null_distribution


def test_the_default_allows_for_ties():
    assert test(gumbel(50)).method == "kendall-ties"


@pytest.mark.parametrize("model", [None, "full"])
def test_a_polynomial_of_too_low_a_degree_is_rejected(model):
    strong, weak = gumbel(200, alpha=0.25), pp.PolynomialPickands("1 - t/2 + t^3/2").copula
    assert test(strong, "gof", model=model, degree=3, resamples=19).p_value == 0.05
    assert test(weak.rvs(200, rng=0), "gof", model=model, degree=3, resamples=19).p_value > 0.1


def test_fitted_margins_change_the_statistic(table):
    by_ranks, by_gev = (test(table("fox"), "gof", margins=m, resamples=9) for m in ("ranks", "gev"))
    assert by_gev.statistic != by_ranks.statistic
    assert by_gev.p_value > 0.1


def test_failed_refits_are_reported_and_count_against_rejection(monkeypatch):
    calls, refit = count(), model_space("logistic").refitter()

    def unreliable(rows):
        if next(calls) % 2:
            raise UndecidedError("no maximum")
        return refit(rows)

    monkeypatch.setattr(ModelSpace, "refitter", lambda *_: unreliable)
    with pytest.warns(PolypickWarning, match="5 of 10 resamples failed.*no maximum"):
        result = test(lopsided(400), "gof", resamples=10)
    assert (result.failed, len(result.null_distribution), result.p_value) == (5, 5, 6 / 11)


def test_a_degenerate_fit_gets_no_p_value():
    with pytest.raises(UndecidedError, match="degenerate"):
        test(np.c_[range(30), range(30)], "gof")


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("nonsense", {}, "must be one of"),
        (["gof"], {}, "must be one of"),
        (None, {"model": "logistic"}, "takes no model; that is for gof"),
        ("independence", {"degree": 3}, "a-plot and gof"),
        ("kendall", {"estimator": "cfg"}, "takes no estimator"),
        ("independence", {"margins": "gev"}, "works on ranks"),
        ("exchangeability", {"estimator": "madogram"}, "cfg or pickands"),
        ("gof", {"model": "full"}, "needs a degree"),
        ("gof", {"model": "logistic", "degree": 3}, "has no degree"),
        ("gof", {"model": "marshall-olkin"}, "no density"),
        ("gof", {"model": 3}, "must be a name"),
        ("gof", {"degree": 1}, "degree"),
        ("gof", {"degree": 10**6}, "degree"),
        ("gof", {"resamples": 0}, "resamples"),
        ("gof", {"rng": -1}, "seed"),
    ],
)
def test_bad_requests_are_refused(method, options, message):
    with pytest.raises(PolypickError, match=message):
        test(gumbel(20), method, **options)
