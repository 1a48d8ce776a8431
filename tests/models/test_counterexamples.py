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
