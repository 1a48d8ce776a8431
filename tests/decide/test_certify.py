import json
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import polypick as pp
from polypick.algebra.bernstein import Bernstein
from polypick.decide.certify import nonnegative_certificate
from polypick.decide.subject import Subject
from polypick.errors import InputError
from polypick.formulas import as_polynomial

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")


def pickands_with(h):
    """Return a polynomial with the right ends and slopes whose A″ is a multiple of h."""
    A = h.antiderivative().antiderivative()
    A -= as_polynomial("t") * A(1)
    return A * (1 / max(1, abs(A.derivative()(0)), abs(A.derivative()(1)))) + 1


dips = st.tuples(st.fractions(0, 1, max_denominator=9), st.sampled_from([0, 1, 1, 1, -1]))


@given(st.lists(dips, max_size=4), st.integers(1, 25), st.integers(0, 2), st.integers(0, 2))
def test_every_verdict_is_certified(places, depth, at_0, at_1):
    factors = [f"((t - {x})^2 + ({side})/10^{depth})" for x, side in places]
    h = as_polynomial("*".join([f"t^{at_0}", f"(1-t)^{at_1}", *factors]))
    A = pickands_with(h)
    checked, lorentz = pp.check(A), pp.lorentz_degree(A, of_pickands=True)
    assert checked.certificate().recheck().valid and lorentz.certificate().recheck().valid
    assert (
        checked.certificate().document["claim"].get("degree")
        == (checked.to_dict()["submodel_degree"])
    )
    assert pp.lorentz_degree(h).certificate().recheck().valid
    assert pp.lukacs(h, digits=3).certificate().recheck().valid


def test_clusters_of_dips_at_several_scales_are_certified():
    rng = random.Random(3)
    for _ in range(40):
        centre = Fraction(rng.randint(1, 98), 99)
        factors = [
            f"((t - {centre} + ({rng.randint(-9, 9)})/10^{k})^2 + 10^-{2 * k + rng.randint(0, 30)})"
            for k in rng.sample(range(2, 14), 3)
        ]
        assert nonnegative_certificate(Subject(as_polynomial("*".join(factors))), None).recheck()


@pytest.mark.parametrize("h", ["(t - 1/3)^2 + 10^-300", "(t^2 - 1/3)^2 + 10^-300"])
def test_a_near_double_root_has_a_short_proof(h):
    certificate = pp.lukacs(h).certificate()
    assert certificate.recheck().valid
    assert len(certificate.document["proof"]["nonnegative"]["cuts"]) <= 2
    assert len(json.dumps(certificate.document)) < 2500


def test_degree_100():
    rng = random.Random(1)
    P = Bernstein(rng.randint(-99, 99) for _ in range(50))
    for h, verdict in ((P * P, "gap"), (P * P + Fraction(1, 10**9), "submodel")):
        certificate = pp.check(pickands_with(h)).certificate()
        assert certificate.document["claim"]["verdict"] == verdict and certificate.recheck()


def test_numbers_past_pythons_digit_limit(tmp_path):
    certificate = pp.check("1 - t(1-t)/10^5000").certificate()
    certificate.save(tmp_path / "long.json")
    assert "1/1" + "0" * 5000 + "*t^2" in certificate.recheck().statement


@pytest.mark.parametrize("answer", [pp.lorentz_degree, pp.lukacs])
def test_an_irrational_coefficient_is_refused_by_name(answer):
    with pytest.raises(InputError, match=r"rational coefficients.*t\^1 is sqrt\(2\)"):
        answer("1 + sqrt(2) t").certificate()
