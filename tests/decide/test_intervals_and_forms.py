"""Lorentz degrees on any interval and in any variable, and certificates of Lukács forms."""

from fractions import Fraction
from itertools import count

import pytest

import polypick as pp


@pytest.mark.parametrize(("a", "b"), [(-1, 1), (-2, 1), (Fraction(-1, 3), 2), (1, 5)])
def test_an_interval_agrees_with_plain_elevation(a, b):
    h = pp.Bernstein([a * a, a * b, b * b]) + Fraction(1, 10)
    result = pp.lorentz_degree("x^2 + 1/10", on=(a, b))
    assert result.degree == next(m for m in count(2) if min(h.elevate(m).coefficients) >= 0)
    assert f"has Lorentz degree ${result.degree}$" in result.certificate().to_latex()
    document = result.certificate().document
    document["claim"]["on"] = ["-7", "7"]
    assert not pp.recheck(document).valid


@pytest.mark.parametrize(
    ("f", "words"), [("(u-2)^2", "u = 2"), ("(u^2-2)^2", "inside (1, 4)"), ("u-2", "u = 1 ")]
)
def test_a_witness_is_worded_on_the_interval(f, words):
    result = pp.lorentz_degree(f, on="1,4")
    assert words in str(result) and result.certificate().recheck().valid


@pytest.mark.parametrize("on", ["1", "1,1", "2,1", "0,sqrt(2)", 3])
def test_a_bad_interval_is_refused(on):
    with pytest.raises(pp.InputError, match="interval"):
        pp.lorentz_degree("t", on=on)


@pytest.mark.parametrize("h", ["1 + 3x", "(2u - 1)^2 + 9u(1 - u)", "4"])
def test_a_rational_form_is_certified(h):
    certificate = pp.lukacs(h).certificate()
    assert "Q(t)" in certificate.to_latex()
    document = certificate.document
    document["proof"]["Q"] = ["7"]
    assert pp.recheck(document).step == "proof"
