import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpz_poly

import polypick as pp
from polypick.algebra.factors import irreducible_factors
from polypick.errors import InputError, LimitError

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

TWO_ROWS = [(1, 4), (1, 1)]
FLAGS = ["--margins", "frechet", "--degree", 2, "--exact"]


def exact(rows, degree, **options):
    return pp.fit(rows, degree, **{"margins": "frechet", "exact": True} | options)


def terms(row, c0, c1):
    """The copula's density is exp(first) * second, for A'' = (1 - t) c0 + t c1."""
    x, y = (1 / z for z in row)
    s, t = x + y, y / (x + y)
    a, b = (2 * c0 + c1) / 6, (c1 - c0) / 6
    A, slope = 1 - a * t + c0 * t**2 / 2 + b * t**3, -a + c0 * t + 3 * b * t**2
    h = (1 - t) * c0 + t * c1
    return s * (1 - A), (A - t * slope) * (A + (1 - t) * slope) + t * (1 - t) * h / s


def loglik(rows, c0, c1):
    return sum(e + np.log(g) for e, g in (terms(map(float, row), c0, c1) for row in rows))


def test_two_rows_give_the_root_of_a_quartic():
    fit = exact(TWO_ROWS, 2)
    (h,) = fit.exact_h
    assert h.polynomial.power == (20800, -33440, 7434, -1663, 56)
    assert f"{h:.20f}" == "0.71886395174292017664"
    assert fit.loglik == pytest.approx(0.0048291686835197, abs=1e-16)
    assert (fit.critical_points, fit.exact.active, fit.exact.unique) == (4, (), True)


@pytest.mark.parametrize("degree", [2, 3])
def test_no_point_of_a_grid_is_more_likely(degree):
    c0, c1 = np.mgrid[0:3:121j, 0:3:121j]
    inside = (np.maximum(c0, c1) + c0 + c1 <= 6 + 1e-12) & ((c0 == c1) | (degree == 3))
    rng, seen = random.Random(0), set()
    samples = [
        [[Fraction(rng.randint(1, 12), rng.randint(1, 4)) for _ in "xy"] for _ in range(1 + k % 4)]
        for k in range(24)
    ]
    for rows in [*samples, [(10, 0.25), (10, 4), (0.25, 0.1)]]:
        fit = exact(rows, degree)
        h = [float(c) for c in fit.exact_h]
        assert fit.loglik == pytest.approx(loglik(rows, h[0], h[-1]), abs=1e-12)
        assert fit.loglik >= loglik(rows, c0[inside], c1[inside]).max() - 1e-12
        seen.add(len(fit.exact.active))
    assert seen == {0, 1, 2}


@pytest.mark.parametrize("rows", [[(1, 4)], TWO_ROWS, [(1, 2), (2, 4)], [(1, 4), (4, 1)]])
def test_the_count_is_that_of_a_groebner_basis(rows):
    c0, c1, w, k = sympy.symbols("c0 c1 w k")
    # A generic linear form k takes a different value at each solution.
    parts = [terms(map(sympy.Integer, row), c0, c1) for row in rows]
    L, G = sum(e for e, _ in parts), sympy.expand(sympy.prod(g for _, g in parts))
    system = [L.diff(c) * G + G.diff(c) for c in (c0, c1)] + [w * G - 1, k - c0 - 17 * c1]
    whole = [sympy.expand(p).as_content_primitive()[1] for p in system]
    basis = sympy.groebner(whole, w, c0, c1, k, order="grevlex", modulus=32003).fglm("lex")
    last = sympy.Poly(basis.exprs[-1], k, modulus=32003)
    assert exact(rows, 3).critical_points == last.sqf_part().degree()


@pytest.mark.parametrize(("degree", "n", "count"), [(2, 100, 200), (3, 5, 50)])
def test_larger_samples_agree_with_the_numerical_proof(degree, n, count):
    rows = (-1 / np.log(pp.PolynomialPickands.from_h([1]).copula.rvs(n, rng=3))).round(2)
    fit = exact(rows, degree)
    local = pp.fit(np.tile(rows, (2, 1)), degree, margins="frechet", digits=30)
    assert fit.critical_points == count
    for ours, theirs in zip(
        fit.pickands.h.coefficients, local.pickands.h.coefficients, strict=True
    ):
        assert abs(ours - theirs) < Fraction(2, 10**30)


def test_a_mirror_image_that_ties_is_reported():
    rows = [(0.25, 1), (1, 0.25)]
    with pytest.warns(pp.PolypickWarning, match="not unique"):
        fit = exact(rows, 3)
    a, b = map(float, fit.exact_h)
    assert a > b
    assert loglik(rows, b, a) == pytest.approx(fit.loglik)
    assert "exactly two points" in fit.to_latex()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"margins": "ranks"}, "transcendental"),
        ({"margins": "gev"}, "numerical"),
        ({"degree": 4}, "limit of 3"),
        ({"degree": "auto"}, "give the degree 2 or 3"),
        ({"degree": "auto", "model": "logistic"}, "polynomial model"),
        ({"resamples": 99}, "at least 10 rows"),
        ({"rows": [(0, 1)]}, "row 1"),
    ],
)
def test_a_refusal_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        exact(**{"rows": TWO_ROWS, "degree": 2} | options)


def test_too_long_a_polynomial_is_refused():
    with pytest.raises(LimitError, match="fewer distinct rows"):
        exact(np.random.default_rng(0).uniform(1, 5, (40, 2)), 3)


def test_factors_are_found_though_every_prime_splits_them():
    quartic, line = fmpz_poly([1, 0, 0, 0, 1]), fmpz_poly([1, 2])
    assert irreducible_factors(-3 * quartic) == [(quartic, 1)]
    assert irreducible_factors(quartic * line**2) in (
        [(quartic, 1), (line, 2)],
        [(line, 2), (quartic, 1)],
    )


def test_the_command_writes_json_latex_and_a_model(cli, data_dir, tmp_path):
    tex, model = tmp_path / "fit.tex", tmp_path / "fit.json"
    run = cli("fit", data_dir / "two_rows.csv", *FLAGS, "--latex", tex, "--out", model, "--json")
    (h,) = run.json["exact_h"]
    assert (run.status, run.json["critical_points"]) == (0, 4)
    assert h["polynomial"] == "20800 - 33440*t + 7434*t^2 - 1663*t^3 + 56*t^4"
    assert Fraction(h["low"]) < pp.load(model).h.coefficients[0] < Fraction(h["high"])
    assert "56c^{4} - 1663c^{3} + 7434c^{2} - 33440c + 20800" in tex.read_text()


def test_latex_of_a_global_bound_is_that_of_its_certificate(cli, data_dir, tmp_path):
    proof, ours, theirs = (tmp_path / name for name in ("proof.json", "a.tex", "b.tex"))
    fit = ["fit", data_dir / "fox.csv", "--model", "mixed"]
    assert cli(*fit, "--certificate", proof, "--latex", ours).status == 0
    assert cli("recheck", proof, "--latex", theirs).status == 0
    assert ours.read_text() == theirs.read_text()


@pytest.mark.parametrize("rows", [TWO_ROWS, [(2, 3)]])
def test_a_global_bound_confirms_the_maximum(rows):
    fit = exact(rows, 3, prove_global=True, tolerance="1e-20")
    assert pp.recheck(fit.certificate(), data=rows).valid
    assert 0 <= Fraction(fit.global_bound.upper) - fit.loglik_enclosure.low < Fraction(2, 10**20)
