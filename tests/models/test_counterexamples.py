import runpy
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import polypick as pp
from polypick.models.counterexamples.draws import draw_full, draw_submodel


def height(A):
    return max(max(abs(a.numerator), a.denominator) for a in pp.as_polynomial(A).power)


@pytest.fixture(scope="module")
def kluppelberg_may():
    script = Path(__file__).parents[2] / "examples" / "counterexample.py"
    return runpy.run_path(str(script))["kluppelberg_may"]


@pytest.mark.parametrize("seed", range(4))
def test_the_kluppelberg_may_conditions_do_not_suffice(kluppelberg_may, seed):
    search = pp.find_counterexample(pp.check, assume=kluppelberg_may, model="polynomials", rng=seed)
    A = search.counterexample
    assert kluppelberg_may(A)
    assert not pp.check(search.formula)
    assert A.degree <= 5
    assert height(A) <= 12


def test_the_gap_is_found_although_it_has_no_volume():
    search = pp.find_counterexample(lambda A: pp.check(A).submodel_degree is not None)
    A = search.counterexample
    assert A.h(pp.check(A).gap_zero) == 0
    assert A.degree == 4
    assert height(A) <= 12


def test_a_true_conjecture_survives_and_the_models_differ():
    def bounded(A):
        return A.tau2() <= pp.dependence_bounds(6).tau2

    search = pp.find_counterexample(bounded, model="submodel", draws=300)
    assert not search.found
    assert search.tested > 100
    assert "no proof" in str(search)
    assert pp.find_counterexample(lambda A: pp.in_submodel(A, 6)).found


def test_draws_are_members_and_reach_every_kind_of_boundary():
    random = Random(0)
    polytope = [draw_submodel(5, random).polynomial for _ in range(150)]
    full = [draw_full(6, random).polynomial for _ in range(150)]
    assert all(pp.in_submodel(A, 5) for A in polytope)
    assert all(pp.check(A) for A in full)
    for members in (polytope, full):
        slopes = {(A.derivative()(0) == -1, A.derivative()(1) == 1) for A in members}
        assert len(slopes) == 4
    assert any(pp.check(A).gap_zero for A in full)


def test_a_seed_fixes_the_result():
    def lopsided(A):
        return A(Fraction(1, 4)) - A(Fraction(3, 4)) < Fraction(1, 20)

    first, second = (pp.find_counterexample(lopsided, rng=3) for _ in range(2))
    assert first.found
    assert first == second


def test_faulty_predicates_are_named():
    with pytest.raises(pp.InputError, match="returned None"):
        pp.find_counterexample(lambda A: None)
    with pytest.raises(ZeroDivisionError, match=r"raised for A\(t\) ="):
        pp.find_counterexample(lambda A: 1 / (A(0) - 1))
    with pytest.raises(pp.InputError, match="submodel, full, polynomials"):
        pp.find_counterexample(bool, model="all")
    with pytest.raises(pp.InputError, match="needs 3 arguments"):
        pp.find_counterexample(lambda A, B, C: True)
    with pytest.raises(pp.InputError, match="the conjecture only one"):
        pp.find_counterexample(bool, assume=lambda A, B: True)
    with pytest.raises(ZeroDivisionError, match=r"raised for A\(t\) = .* and B\(t\) ="):
        pp.find_counterexample(lambda A, B: 1 / (A(0) - B(0)))


def test_a_bound_that_fails_only_near_an_extreme_is_refuted():
    def bounded(A):
        return A.tau1() <= Fraction(193, 256)

    assert not pp.find_counterexample(bounded, degree=10, draws=20, extremes=False).found
    A = pp.find_counterexample(bounded, degree=10, draws=20).counterexample
    assert pp.check(A)
    assert A.degree <= 10
    assert not bounded(A)


def test_an_irrational_extreme_is_neared():
    bound = 4 / 7 + 2 * 30**0.5 / 35 - 1e-9
    assert pp.find_counterexample(lambda A: A.tau2() <= bound, draws=1).found


def test_every_vertex_of_the_submodel_is_tried():
    seen = set()
    pp.find_counterexample(
        lambda A: not seen.add(A.polynomial), model="submodel", degree=9, draws=1
    )
    assert seen >= {pp.pickands_from_h(pp.Bernstein(c)).reduce() for c in pp.polytope(9).vertices}


def test_a_conjecture_about_two_functions_gets_a_pair():
    def same_tau2(A, B):
        return A.tau2() == B.tau2()

    search = pp.find_counterexample(same_tau2, assume=lambda A, B: A.tau1() == B.tau1() > 0.3)
    A, B = map(pp.PolynomialPickands, search.to_dict()["counterexample"])
    assert A.tau1() == B.tau1() > 0.3
    assert not same_tau2(A, B)
    assert f"and B(t) = {search.formula[1]}." in str(search)


def test_an_assumption_about_one_function_is_asked_of_both():
    def near(A, B):
        return abs(A.tau1() - B.tau1()) <= Fraction(1, 4)

    options = {"model": "submodel", "degree": 2, "draws": 100}
    search = pp.find_counterexample(near, assume=lambda A: A.tau1() >= Fraction(1, 4), **options)
    assert not search.found
    assert search.tested > 10
    assert pp.find_counterexample(near, **options).found
