import pickle

import pytest
import sympy

import polypick as pp
from polypick.formulas import as_polynomial, as_read

t, b, w1, w2, w3 = sympy.symbols("t b w1 w2 w3")


@pytest.mark.parametrize(
    ("source", "read"),
    [
        ("A(t) = 1 − 0.50t(1−t)", "1 - 0.50*t*(1 - t)"),
        ("-t^2 + (-t)^2 - -(1 - t)", "-t^2 + (-t)^2 + (1 - t)"),
        ("2^3^2 + (2^3)^2 + 10⁻³ + 1e-9999", "2^(3^2) + (2^3)^2 + 10^(-3) + 1e-9999"),
        ("¾t + √2t + 1/2t + t/(2t)", "(3/4)*t + sqrt(2)*t + 1/2*t + t/(2*t)"),
        ("1 - theta t(1 - bt)", "1 - theta*t*(1 - b*t)"),
        ("uv min(u,v)", "u*v*min(u, v)"),
        (t**3 - t / 2 + 1, "1 - (1/2)*t + t^3"),
        (1 - t * (1 - t) / b, "1 - b^(-1)*t*(1 - t)"),
        (sympy.Poly(0.1 * t - 1), "-1 + (1/10)*t"),
        (pp.Bernstein([1, "3/4", 1]), "1 - t/2 + t^2/2"),
    ],
)
def test_as_read(source, read):
    assert as_read(source) == read


def test_a_longer_name_stays_whole():
    assert as_read("1 - maxb t", ["maxb"]) == "1 - maxb*t"


@pytest.mark.parametrize("decide", [pp.check, pp.lorentz_degree, pp.lukacs])
@pytest.mark.parametrize(
    ("typed", "read"), [("2t² + 1", "2*t^2 + 1"), ("1−t³+t⁴−t", "1 - t^3 + t^4 - t"), ("−t", "-t")]
)
def test_every_verdict_shows_its_formula(decide, typed, read):
    result = pickle.loads(pickle.dumps(decide(typed)))
    assert result.to_dict()["formula"] == read
    assert str(result).splitlines()[1].split(None, 2) == ["read", "as", read]


def test_the_formula_in_several_variables_reads_back():
    expected = pp.check("1 - w1 w2 w3/4")
    assert expected.formula == "1 - w1*w2*w3/4"
    for source in (1 - w1 * w2 * w3 / 4, expected.polynomial):
        assert pp.check(pp.check(source).to_dict()["formula"]).polynomial == expected.polynomial
    assert pp.check("1 - w1 w2").formula == "1 - w1*w2"


def test_a_long_formula_is_shortened_in_text_only():
    formula = "+".join(f"{k}t^{k}" for k in range(1, 200))
    result = pp.lorentz_degree(formula)
    assert len(str(result)) < 400
    assert "199*t^199 (" in str(result)
    assert as_polynomial(result.to_dict()["formula"]) == as_polynomial(formula)


def test_depth_causes_no_recursion():
    assert as_read("-" * 3001 + "t" + "^1" * 3000).startswith("-t^(1^(1^")


def test_results_that_are_no_verdict_are_true():
    assert pp.lorentz_degree("(t-1/3)^2").degree is None
    assert pp.lorentz_degree("(t-1/3)^2")
    assert pp.find_counterexample(lambda A: True, draws=1)
