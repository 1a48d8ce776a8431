import pickle
from fractions import Fraction
from itertools import islice

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.algebra.simplex import SimplexPolynomial
from polypick.decide.simplex.constraints import satisfies_sign_conditions
from polypick.decide.simplex.positivity import Nonnegative, settle

INVALID = "1 - (w1 w2 + w1 w3 + w2 w3)"
BASE = "1 - (w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)/10"


def assert_true_witness(result):
    x, witness = sympy.symbols(f"w1:{result.dim + 1}"), result.witness
    field, *variables = sympy.field(x, sympy.QQ)
    ell = field(result.polynomial.to_sympy()) / sum(variables) ** (result.degree - 1)
    for i in witness.subset:
        ell = ell.diff(variables[i])
    point = [sympy.QQ(w.numerator, w.denominator) for w in witness.t]
    assert Fraction(str(ell.numer(*point) / ell.denom(*point))) == witness.value
    assert (-1) ** len(witness.subset) * witness.value > 0
    assert min(witness.t) >= 0
    assert sum(witness.t) == 1


def test_marcons_constraints_admit_a_function_that_is_not_one():
    result = pp.check(INVALID)
    assert pp.marcon_constraints(3, 2).holds(result.polynomial)
    assert result.pickands is False
    assert_true_witness(result)


@pytest.mark.parametrize("term", ["(1/5 + 10^-30)(w1 w2 w3)^2", "589(w1 w2 w3)^4"])
def test_witnesses_near_a_face_and_inside(term):
    result = pp.check(f"{BASE} + {term}")
    assert result.pickands is False
    assert min(result.witness.t) > 0
    assert_true_witness(result)
    assert result.certificate().recheck()


@pytest.mark.parametrize("term", ["(w1 w2 w3)^2/5", "580(w1 w2 w3)^4"])
def test_proofs_beyond_the_sign_conditions(term):
    result = pp.check(f"{BASE} + {term}")
    assert not satisfies_sign_conditions(result.polynomial)
    assert result.pickands is True
    assert "is a true Pickands" in result.certificate().recheck().statement
    assert pickle.loads(pickle.dumps(result.verdict)).certificate() == result.certificate()


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(-6, 6), st.integers(-6, 6), st.permutations(range(3)))
def test_verdicts_are_certified_and_blind_to_order(a, b, order):
    p = SimplexPolynomial.from_formula(f"{BASE} + (w1 w2 w3)^2 (({a}) w1 + ({b}) w2)/17")
    result = pp.check(p)
    assert result.pickands == pp.check(p.permute(order).elevate(9)).pickands
    assert result.certificate().recheck()


def test_a_wrong_vertex():
    result = pp.check("1 - w3/2")
    assert (result.witness.condition, result.witness.t) == ("vertex", (0, 0, 1))
    assert result.witness.value == Fraction(1, 2)
    assert "A(0, 0, 1) = 1/2 ≠ 1" in result.certificate().recheck().statement


def test_undecided_is_neither_true_nor_false():
    result = pp.check(f"{BASE} + 588(w1 w2 w3)^4", seconds=1e-9)
    assert result.pickands is None
    for use in (bool, type(result).certificate):
        with pytest.raises(pp.UndecidedError):
            use(result)


def settled(formula, steps=1500):
    form = SimplexPolynomial.from_formula(formula, 3).form
    return form, next((found for found in islice(settle(form), 1500) if found), None)


@pytest.mark.parametrize("formula", ["(w1^2 - 2w2^2)^2 (w1 + w3)", "(w1 - 2w2)^2 + w3"])
def test_zeros_on_a_curve_or_an_edge_do_not_stop_a_proof(formula):
    form, proof = settled(formula)
    assert isinstance(proof, Nonnegative)
    assert proof.square**2 * proof.rest == form


@pytest.mark.parametrize(
    "formula",
    [
        "(w1 - 1/7)^2 + (w2 - 3/11)^2 - 10^-10",
        "w3 ((w1 - 2w2)^2 + w3 - 10^-9)",
        "-(w1 - w2)^2 (w1 - w3)^2 (w2 - w3)^2",
    ],
)
def test_small_negative_regions_are_found(formula):
    form, point = settled(formula)
    assert form(*point) < 0


def test_an_irrational_zero_gives_no_false_finding():
    assert settled("(w1^2 - 2w2^2)^2 + (w1 - w3)^2", 300)[1] is None


def test_the_command(cli, tmp_path):
    path = tmp_path / "proof.json"
    run = cli("check", INVALID, "--json", "--certificate", path)
    assert (run.status, run.json["pickands"], run.json["dim"]) == (1, False, 3)
    assert run.json["witness"] == {
        "condition": "derivative",
        "t": ["0", "0", "1"],
        "value": "1",
        "set": ["w1", "w2"],
    }
    listed = ",".join(run.json["bernstein"])
    from_list = cli("check", listed, "--bernstein", "--dim", 3, "--json").json
    assert from_list | {"formula": run.json["formula"]} == run.json
    assert cli("recheck", path, "--formula", listed, "--bernstein").status == 0
    assert cli("recheck", path, "--formula", INVALID).status == 0
    for other in (BASE, "1 - w1 w2", "1 - t", "1", "w4"):
        assert cli("recheck", path, "--formula", other, "--json").json["step"] == "formula"
    assert cli("check", "1", "--dim", 9, "--certificate", path).status == 0
    assert cli("recheck", path, "--formula", "1").status == 0
    in_t = cli("check", "1 - t(1-t)", "--json").json
    assert cli("check", "1 - w1 w2", "--json").json == in_t | {"formula": "1 - w1*w2"}


def test_the_command_without_a_verdict(cli, tmp_path):
    path = tmp_path / "proof.json"
    run = cli("check", BASE, "--seconds", "1e-9", "--json", "--certificate", path)
    assert (run.status, run.json["pickands"], run.json["witness"]) == (3, None, None)
    assert cli("check", BASE, "--coq", path).status == 2
    assert cli("check", BASE, "--seconds", "nan").status == 2
    assert not path.exists()
