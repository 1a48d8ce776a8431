import json
import pickle
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from scipy import stats

import polypick as pp
from polypick import families as f

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())
P = pp.PolynomialPickands("1 - t/2 + t^3/2")
SMOOTH = [
    f.Logistic(0.3712345678901234),
    f.AsymmetricLogistic(0.4123456789012345, 0.75, 0.3),
    f.Galambos(0.7),
    f.AsymmetricGalambos(2.123456789012345, 1, 0.3),
    f.HuslerReiss(1.7),
    f.Mixed(1),
    f.AsymmetricMixed(1.5, -0.5),
    f.FGMPickands(1),
    f.FGMCFG(0.8123456789012345),
    f.Mixture([P, f.Logistic(0.25)], ["1/3", "2/3"]),
    f.Khoudraji(P, 0.2, 0.9, f.Galambos(3)),
]
KINKED = [
    f.CuadrasAuge(0.6),
    f.MarshallOlkin(0.3, 0.8),
    f.Mixture([f.MarshallOlkin(1, 0.3), f.Mixed(1)]),
    f.Khoudraji(f.PiecewiseLinear([0, "1/3", 1], [1, "3/4", 1]), 0.7, 0.4),
]
EXTREME = [
    *(f.Logistic(x) for x in (1, 1 - 1e-12, 1e-3, 1e-100)),
    *(kind(x) for kind in (f.Galambos, f.HuslerReiss) for x in (0, 1e-3, 0.1, 1e3, 1e100)),
    *(f.AsymmetricLogistic(*x) for x in ((1e-4, 1e-8, 1), (1e-4, 1, 1e-8), (0.5, 0, 1))),
    f.AsymmetricLogistic(1 - 1e-9, 0.5, 0.7),
    f.AsymmetricGalambos(0.05, 0.5, 0.7),
    f.Mixture([f.Mixed(1e-9), f.FGMCFG(1e-9)]),
]


def each(models):
    return pytest.mark.parametrize("A", models, ids=repr)


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("text", REFERENCE["models"])
def test_reference_values(text):
    A, expected = f.read_family(text), REFERENCE["models"][text]
    uv = np.array(REFERENCE["uv"])
    assert A(REFERENCE["t"]) == close(expected["A"])
    assert A.copula.cdf(*uv.T) == close(expected["cdf"])
    assert A.copula.pdf(*uv.T) == close(expected["pdf"])
    assert (A.kendall_tau(), A.spearman_rho()) == close((expected["tau"], expected["rho"]))
    rough = type(A).unchecked(list(A.parameters.values()))
    assert np.exp(rough.log_density(-np.log(uv))) == close(expected["pdf"])


@each(SMOOTH + KINKED)
def test_floats_mpmath_and_exact_values_agree_with_the_formula(A):
    formula = sympy.lambdify("t", A.to_sympy(), "mpmath")
    for order in range(3):
        with mp.workdps(40):
            t = mp.mpf(3) / 4
            expected = mp.diff(formula, t, order)
            assert abs(A.derivative(t, order) - expected) < 1e-35
        for point in (0.75, F(3, 4)):
            assert float(A.derivative(point, order)) == pytest.approx(float(expected), abs=1e-13)
    assert A.swap()(0.2) == pytest.approx(A(0.8)) and A(0) == A(1) == 1
    assert [float(A.derivative(t)) for t in (0, 1)] == pytest.approx(A.derivative([0.0, 1.0]))
    assert pickle.loads(pickle.dumps(A)) == A == A.swap().swap()


@each(SMOOTH + KINKED + EXTREME)
def test_draws_follow_the_cdf(A):
    n = 20_000
    u, v = A.copula.rvs(n, rng=0).T
    assert min(stats.kstest(x, "uniform").pvalue for x in (u, v)) > 1e-4
    for x, y in ((0.3, 0.8), (0.8, 0.3), (0.5, 0.5), (0.9, 0.95)):
        p = A.copula.cdf(x, y)
        assert abs(np.mean((u <= x) & (v <= y)) - p) < 4.5 * np.sqrt(p * (1 - p) / n)


@each(SMOOTH + EXTREME)
def test_edges_and_extreme_parameters(A):
    edge = np.array([0, 1e-300, 1e-9, 0.3, 0.5, 1 - 1e-16, 1])
    for function in (A.copula.cdf, A.copula.logpdf, A.copula.cdf_v_given_u):
        assert not np.isnan(function(edge[:, None], edge)).any()
    assert not np.isnan([A.derivative(edge, order) for order in range(3)]).any()
    assert 0 <= A.kendall_tau() <= A.spearman_rho() + 1e-12


@each([f.Logistic(1e-3), f.Galambos(500), f.HuslerReiss(200), f.AsymmetricGalambos(300, 1, 0.2)])
def test_log_density_where_the_density_underflows(A):
    for u, v in ((0.9, 0.001), (0.001, 0.9), (0.4, 0.401)):
        with mp.workdps(30):
            expected = float(A.copula.logpdf(mp.mpf(u), mp.mpf(v)))
        assert A.copula.logpdf(u, v) == close(expected, 1e-10)


def test_strong_dependence_does_not_overflow():
    assert f.Logistic(theta=400).copula.logpdf(0.001, 0.00101) == close(9.497873164539)


def test_quadrature_finds_a_narrow_peak():
    A = f.AsymmetricLogistic(theta=50, psi1=1, psi2="1/1000")
    for tau in (A.kendall_tau(), A.swap().kendall_tau()):
        assert tau == close(0.0009999791675531)


def test_the_sampler_under_strong_dependence():
    A = f.Galambos(100)
    assert (A.kendall_tau(), A.copula.cdf(0.5, 0.5)) == close((0.9900705032434, 0.4976117632461))
    draws = A.copula.rvs(20_000, rng=1)
    assert ((draws > 0) & (draws < 1)).all()
    assert min(stats.kstest(x, "uniform").pvalue for x in draws.T) > 1e-3
    assert stats.kendalltau(*draws.T).statistic == pytest.approx(0.99007, abs=5e-4)


@each(KINKED)
def test_a_model_without_density_says_so(A):
    with pytest.raises(pp.InputError, match="no density"):
        A.copula.pdf(0.3, 0.4)
    (kink,) = A.kinks
    assert A.derivative(float(kink)) == pytest.approx(float(A.derivative(kink)))
    assert (A.kendall_tau(), A.spearman_rho()) == close(
        (pp.Pickands.kendall_tau(A), pp.Pickands.spearman_rho(A))
    )


def test_definitions():
    u, v = 0.3, 0.8
    assert f.MarshallOlkin(0.3, 0.8).copula.cdf(u, v) == close(min(u**0.7 * v, u * v**0.2))
    D = f.Galambos(3)
    product = P.copula.cdf(u**0.9, v**0.2) * D.copula.cdf(u**0.1, v**0.8)
    assert f.Khoudraji(P, 0.2, 0.9, D).copula.cdf(u, v) == close(product)
    assert (f.FGMPickands(1)("1/2"), f.FGMCFG(1)("1/2")) == (F(6, 7), F(8, 9))
    for A in (f.MarshallOlkin(0.3, 0.8), f.AsymmetricMixed(0.4, 0.25)):
        assert float(A.tau2()) == close(pp.Pickands.tau2(A))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(SMOOTH + KINKED + EXTREME), st.integers(1, 40))
def test_approximations_are_rational_and_valid(A, degree):
    B = A.approximation(degree)
    assert all(isinstance(c, F) for c in B.bernstein) and pp.check(B.polynomial).pickands
    assert np.array(B.bernstein, float) == close(A(np.arange(degree + 1) / degree), 1e-14)


def test_a_rational_model_is_approximated_exactly():
    assert f.CuadrasAuge(1).approximation(3).bernstein == (1, F(2, 3), F(2, 3), 1)


def test_symbolic_parameters():
    x = sympy.Symbol("x", positive=True)
    assert sympy.simplify(f.Logistic(x).tau1() - (2 - 2**x)) == 0
    for family in {type(A) for A in SMOOTH + KINKED if isinstance(A, f.Family)}:
        first, *rest = family.starts()[1]
        A = family(x, *rest)
        value = A.to_sympy().subs({x: first, sympy.Symbol("t"): 0.3}).evalf(8)
        assert float(value) == close(family(first, *rest)(0.3), 1e-6)
        with pytest.raises(pp.InputError, match="give x a value"):
            A(0.3)


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("Gumbel(4)", f.Logistic(0.25)),
        ("logistic: α = 1/4", f.Logistic(0.25)),
        ("Hüsler–Reiss(λ=2)", f.HuslerReiss(0.5)),
        ("asymmetric_logistic(0.5, ψ₂=1, psi1=0.1)", f.AsymmetricLogistic(0.5, 0.1, 1)),
        ("fgm-p(sqrt(2)/2)", f.FGMPickands("sqrt(2)/2")),
    ],
)
def test_reading(text, model):
    assert f.read_family(text) == model


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("logistic", r"write logistic\(alpha=…\)"),
        ("logistic(0)", "0 < alpha ≤ 1"),
        ("logistic(theta=0.5)", "1 ≤ theta"),
        ("logistic(0.5, theta=2)", "each value once"),
        ("logistic(alpha=0.5, alpha=0.6)", "once"),
        ("logistic(alpha=1e-400)", "limits"),
        ("logistic(alpha=x)", "alpha of logistic"),
        ("logistic(0.5", "cannot read"),
        ("asymmetric-mixed(0.5, 0.4)", r"alpha \+ 2 beta ≤ 1"),
        ("galambo(1)", "did you mean galambos"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(pp.InputError, match=message):
        f.read_family(text)


def test_bad_combinations():
    for arguments in ([],), ([P, P], [0.5, 0.6]), ([P], [1, 0]), ([P, P], [2, -1]), (["1"],), (P,):
        with pytest.raises(pp.InputError):
            f.Mixture(*arguments)
    with pytest.raises(pp.InputError, match="psi2"):
        f.Khoudraji(P, 1, 2)


def test_transform_reads_these_families(cli):
    answer = cli("transform", "logistic(alpha=0.5)", "--at", "3/7", "--json").json
    assert float(F(answer["values"][0])) == close(5 / 7)
    answer = cli("transform", "logistic(1e-9)", "--at", "1/2", "--json").json
    assert float(answer["values"][0]) == close(2 ** (1e-9 - 1))
