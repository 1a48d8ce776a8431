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
    ("f", "point", "words"),
    [("(u-2)^2", 2, "u = 2"), ("(u^2-2)^2", "sqrt(2)", "-2 + u^2"), ("3-u", 4, "u = 4 ")],
)
def test_a_witness_is_the_real_point(f, point, words):
    result = pp.lorentz_degree(f, on="1,4")
    assert result.witness.t == pp.AlgebraicNumber.of(point) and words in str(result)
    document = result.certificate().document
    statement = pp.recheck(document, formula=f).statement
    assert statement.startswith("h(u) = ") and "no Lorentz degree on [1, 4]" in statement
    assert not pp.recheck(document, formula=f"{f} + u").valid
    document["claim"]["on"] = ["2", "3"]
    assert not pp.recheck(document).valid


@pytest.mark.parametrize(
    "change",
    [{"variable": "x) is 1; h(x"}, {"variable": r"\input"}, {"variable": 3}, {"on": ["0", "9"]}],
)
def test_a_form_holds_for_a_plain_name_on_the_unit_interval_only(change):
    document = pp.lukacs("1 + 3x").certificate().document
    assert not pp.recheck(document | {"claim": document["claim"] | change}).valid


def test_an_irrational_form_says_how_it_is_known():
    exact, enclosed = (pp.lukacs(h).certificate() for h in ("1 + x", "x^3 + x^2 + 1"))
    assert "verified by expanding" in " ".join(exact.to_latex().split())
    assert "by ball arithmetic" in " ".join(enclosed.to_latex().split())
    assert pp.recheck(exact).statement == "h(x) = 1 + x is nonnegative on [0, 1]."


@pytest.mark.parametrize("on", ["1", "1,1", "2,1", "0,sqrt(2)", 3])
def test_a_bad_interval_is_refused(on):
    with pytest.raises(pp.InputError, match="interval"):
        pp.lorentz_degree("t", on=on)


@pytest.mark.parametrize("h", ["1 + 3x", "(2u - 1)^2 + 9u(1 - u)", "4"])
def test_a_rational_form_is_certified(h):
    certificate = pp.lukacs(h).certificate()
    assert f"Q({pp.lukacs(h).to_dict()['variable']})" in certificate.to_latex()
    document = certificate.document
    document["proof"]["Q"] = ["7"]
    assert pp.recheck(document).step == "proof"
