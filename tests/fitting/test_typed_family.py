"""A family typed as a formula is fitted, saved and tested as a built-in one is."""

import json
import pickle

import mpmath
import numpy as np
import pytest
import sympy

import polypick as pp
from polypick.errors import InputError, NotPickandsError, UndecidedError
from polypick.plots.comparison import plot_comparison
from polypick.plots.figures import new_figure

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

TYPED = {
    "logistic": ("(t^(1/alpha) + (1-t)^(1/alpha))^alpha", "0 < alpha <= 1"),
    "galambos": ("1 - (t^(-theta) + (1-t)^(-theta))^(-1/theta)", "theta > 0"),
    "husler-reiss": (
        "(1-t) Phi(1/theta + theta log((1-t)/t)/2) + t Phi(1/theta + theta log(t/(1-t))/2)",
        "theta > 0",
    ),
    "asymmetric-logistic": (
        "(1-p) t + (1-q)(1-t) + ((p t)^(1/a) + (q (1-t))^(1/a))^a",
        "0 < a <= 1, 0 <= p <= 1, 0 <= q <= 1",
    ),
    "mixed": ("1 - theta t(1-t)", None),
}
LOGISTIC = dict(zip(("model", "given"), TYPED["logistic"], strict=True))
# The prover does not know that sin a <= 1. These are the members of the mixed family.
UNDECIDED = {"model": "1 - sin(a)^2 t(1-t)", "given": "0 <= a <= 3"}
UNIFORM = pp.families.AsymmetricLogistic(0.4, 0.6, 0.8).copula.rvs(80, rng=1)
GUMBEL = -np.log(-np.log(UNIFORM))


def assert_same_fit(typed, built_in):
    assert typed.loglik == pytest.approx(built_in.loglik, abs=1e-4)
    assert typed.aic == pytest.approx(built_in.aic, abs=1e-6)
    for key in ("parameters", "standard_errors"):
        expected = list(getattr(built_in, key).values())
        assert list(getattr(typed, key).values()) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", TYPED)
def test_it_agrees_with_the_built_in_family(name):
    formula, given = TYPED[name]
    typed = pp.fit(UNIFORM, model=formula, given=given)
    assert_same_fit(typed, pp.fit(UNIFORM, model=name))
    assert typed.to_dict()["family_proved"] is True


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (UNIFORM, {"margins": "uniform"}),
        (np.exp(GUMBEL), {"margins": "frechet"}),
        (GUMBEL, {"margins": "gev"}),
        (GUMBEL, {"margins": "gev", "joint": True}),
    ],
)
def test_it_agrees_under_any_margins(data, options):
    assert_same_fit(pp.fit(data, **LOGISTIC, **options), pp.fit(data, model="logistic", **options))


def test_a_new_family_has_the_likelihood_of_its_copula():
    rows = UNIFORM[:25]

    def loglik(a):
        def copula(u, v):
            t = mpmath.log(v) / mpmath.log(u * v)
            return (u * v) ** (1 - a * mpmath.sinpi(t) / mpmath.pi)

        return sum(mpmath.log(mpmath.diff(copula, tuple(row), (1, 1))) for row in rows.tolist())

    fit = pp.fit(rows, model="1 - a sin(pi t)/pi", given="0 <= a <= 1", margins="uniform")
    with mpmath.workdps(30):
        step, a = mpmath.mpf("1e-6"), fit.parameters["a"]
        below, at, above = (loglik(a + k * step) for k in (-1, 0, 1))
        score, information = (above - below) / (2 * step), (2 * at - above - below) / step**2
    assert fit.loglik == pytest.approx(float(at), abs=1e-10) and abs(score) < 1e-5
    assert fit.standard_errors["a"] == pytest.approx(float(information) ** -0.5, rel=1e-4)


def test_equations_cases_and_sympy():
    best = pp.fit(UNIFORM, model="mixed")
    theta = best.parameters["theta"]
    tied = pp.fit(UNIFORM, model="1 - (a + b) t(1-t)", given="a = 3b, 0 <= b <= 1/4")
    assert tied.parameters == pytest.approx({"a": 3 * theta / 4, "b": theta / 4}, abs=1e-5)
    assert tied.aic == pytest.approx(best.aic)
    t, a = sympy.symbols("t a")
    given = sympy.Eq(a, 0) | ((a >= 0.125) & (a <= 0.25))
    held = pp.fit(UNIFORM, model=1 - a * t * (1 - t), given=given)
    assert (held.parameters, held.on_boundary) == ({"a": 0.25}, ("a",))


@pytest.mark.parametrize(
    ("formula", "given"),
    [
        ("(1-t) Phi(a + log((1-t)/t)/(2a)) + t Phi(a + log(t/(1-t))/(2a))", "a > 0"),
        ("(t^r + (1-t)^r)^(1/r)", "1 <= r <= 2 or r >= 3"),
    ],
)
def test_equal_columns_are_degenerate(formula, given):
    with pytest.raises(UndecidedError, match="perfectly dependent"):
        pp.fit(UNIFORM[:, [0, 0]], model=formula, given=given)


def test_an_asymmetric_member_is_sampled_the_right_way_round():
    formula, given = TYPED["asymmetric-logistic"]
    lopsided = pp.families.AsymmetricLogistic(0.3, 0.4, 0.9).copula.rvs(100, rng=0)
    copula = pp.fit(lopsided, model=formula, given=given).pickands.copula
    draws = copula.rvs(20_000, rng=0)
    for point in ((0.3, 0.6), (0.6, 0.3)):
        assert (draws <= point).all(axis=1).mean() == pytest.approx(copula.cdf(*point), abs=0.007)
    assert abs(copula.cdf(0.3, 0.6) - copula.cdf(0.6, 0.3)) > 0.02


def test_resampling_agrees_with_the_built_in_family():
    options = {"resamples": 9, "level": 0.8, "bootstrap": "nonparametric"}
    typed, built_in = (pp.fit(UNIFORM, **x, **options) for x in (LOGISTIC, {"model": "logistic"}))
    assert np.allclose(typed.bands.pointwise, built_in.bands.pointwise, atol=1e-6)
    typed, built_in = (pp.test(UNIFORM, "gof", resamples=9, **x) for x in (LOGISTIC, {}))
    assert typed.statistic == pytest.approx(built_in.statistic, rel=1e-5) and not typed.failed


def test_the_commands_take_it_from_data_to_risk(cli, data_dir, tmp_path):
    path, (formula, given) = tmp_path / "model.json", TYPED["logistic"]
    model = ["--model", formula, "--given", given, "--margins", "gev", "--joint"]
    fit = cli("fit", data_dir / "sealevel.csv", *model, "--out", path, "--json").json
    assert fit["model"] == f"{fit['formula']} given {given}"
    # As evd's fbvevd finds.
    assert -2 * fit["total_loglik"] == pytest.approx(-9.67638, abs=1e-4)
    risk = cli("risk", path, "--at", "4.2,3.3", "--resamples", 3, "--level", 0.5).out
    assert "return period 61.26 (" in risk and "from 3 parametric resamples" in risk
    header, *draws = cli("sample", path, "-n", 5, "--seed", 0).out.splitlines()
    assert header == "dover,harwich"
    assert np.loadtxt(draws, delimiter=",") == pytest.approx(pp.load(path).rvs(5, rng=0))


def test_a_fit_is_pickled_and_a_changed_file_is_refused(tmp_path):
    fit, path = pp.fit(UNIFORM, **LOGISTIC), tmp_path / "model.json"
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()
    pp.save(fit, path)
    assert pp.load(path) == fit.pickands
    saved = json.loads(path.read_text())
    for change in ({"parameters": {"alpha": "2"}}, {"given": "alpha > 0"}, {"given": 1}):
        path.write_text(json.dumps(saved | change))
        with pytest.raises(InputError, match=r"alpha|given"):
            pp.load(path)


def test_formulas_are_compared_and_their_legend_fits():
    long = "1 - (a + b) t + a t^2 + b t^3 given a >= 0, b >= 0, a + 2b <= 1"
    ranking = pp.compare(UNIFORM, f"mixed, {long}, 1 - c t(1-t)", given="0 <= c <= 1")
    built_in, short, cubic = sorted(ranking.fits, key=lambda fit: len(fit.model))
    assert short.aic == pytest.approx(built_in.aic) and cubic.loglik > short.loglik - 1e-9
    figure = new_figure(6.4, 4.8)
    legend = plot_comparison(ranking, ax=figure.subplots()).get_legend()
    assert legend.get_window_extent().width < figure.bbox.width


def test_a_study_takes_formulas_as_truths_and_as_methods():
    study = pp.Study(
        models={"formula": {"family": LOGISTIC["model"], "alpha": 0.5}},
        methods={
            "typed": {"call": "fit", **LOGISTIC},
            "built-in": {"call": "fit", "model": "logistic"},
        },
        sizes=[30],
        replications=3,
    )
    result = pickle.loads(pickle.dumps(study)).run(workers=1)
    typed, built_in = (result.get("mise", method=x).value for x in ("typed", "built-in"))
    assert typed == pytest.approx(built_in, rel=1e-4) and 0 < typed < 0.01


def test_an_undecided_family_says_so_wherever_it_is_used(tmp_path):
    path, doubt = tmp_path / "model.json", "neither proved nor refuted"
    with pytest.warns(pp.PolypickWarning, match=doubt):
        fit = pp.fit(GUMBEL, **UNDECIDED, margins="gev")
    assert fit.to_dict()["family_proved"] is False and "proved for the fitted member" in str(fit)
    assert fit.loglik == pytest.approx(pp.fit(GUMBEL, model="mixed", margins="gev").loglik)
    assert doubt in pp.test(UNIFORM, "gof", **UNDECIDED, resamples=3).cautions[0]
    with pytest.warns(pp.PolypickWarning, match=doubt):
        pp.risk(fit, at=(3, 3), resamples=3, level=0.5)
    pp.save(fit, path)
    assert pp.load(path).pickands == fit.pickands.proved


def test_an_invalid_member_of_an_undecided_family_is_never_returned(monkeypatch):
    from polypick.fitting.families import typed
    from polypick.models.typed.definition import Definition, stated

    # As if the search for a counterexample had missed the members with a > 1.
    A, conditions, formula = stated("1 - a t(1-t)", "0 <= a <= 1.01")
    missed = Definition(formula, "0 <= a <= 1.01", A, conditions, "not known")
    monkeypatch.setattr(typed, "read_definition", lambda *_: missed)
    with pytest.raises(NotPickandsError, match=r"the fitted member, with a = 1\.01"):
        pp.fit(pp.families.Logistic(0.3).copula.rvs(30, rng=0), model=formula)


def test_a_refuted_family_comes_with_its_witness():
    with pytest.raises(NotPickandsError, match="for a = ") as refusal:
        pp.fit(UNIFORM, model="1 - a t(1-t)", given="0 <= a <= 2")
    assert 1 < refusal.value.witness.parameters["a"] <= 2


@pytest.mark.parametrize(
    ("model", "given", "cause"),
    [
        ("1 - a sin(pi t)", None, "state the values that a may take"),
        ("1 - a t(1-t)", "b > 0", "the conditions name b"),
        ("1 - a t(1-t)", "a > 1, a < 0", "no values"),
        ("1 - a t(1-t)", "a = 1/2", "nothing to fit"),
        ("1 - a t(1-t) given a > 0", "a < 1", "given twice"),
        ("1 - a t(1-t", "a > 0", "never closed"),
        ("1 - t(1-t)", None, "no parameter"),
        ("1 - a x^2", "a > 0", "does not hold t"),
        ("1 - t^3 + a t^4", None, "for no a"),
        ("1 - a min(t, 1-t)", "0 <= a <= 1", "kink at t = 1/2"),
        ("1 - a b t(1-t)", "a^2 + b^2 = 1", "cannot be eliminated"),
        ("khoudraji-(1 - a t(1-t))", None, "with the name khoudraji"),
        ("logistic+(1 - a t + a t^2)", None, "with the name logistic"),
        ("logistic", "alpha > 1/2", "not for logistic"),
    ],
)
def test_bad_input_is_named(model, given, cause, cli, data_dir):
    conditions = ["--given", given] if given else []
    run = cli("fit", data_dir / "fox.csv", "--model", model, *conditions)
    assert run.status == 2 and cause in run.err


def test_a_density_that_floats_lose_is_mended_for_many_members_at_once():
    formula = "1 - a t(1-t)(1 - b t(1-t))"
    rows = pp.PolynomialPickands("1 - t(1-t)(1 - 2t(1-t))").copula.rvs(300, rng=0)
    fit = pp.fit(rows, model=formula)
    a, b = fit.parameters.values()
    assert (a, b) == pytest.approx((1, 2), abs=0.2)
    assert fit.loglik <= pp.fit(rows, 4, model="full").loglik
