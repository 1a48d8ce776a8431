from fractions import Fraction as F

import pytest
import sympy

import polypick as pp
from polypick.errors import LimitError, UndecidedError
from polypick.results import Verdict


def extreme_value(A):
    return f"exp(log(uv)({A}))".replace("t", "(log(v)/log(uv))")


def test_an_undecided_verdict_is_neither_true_nor_false():
    with pytest.raises(UndecidedError, match="too wide"):
        bool(Verdict(None, "undecided", "too wide"))
    assert Verdict(True, "numerical", "")
    assert not Verdict(False, "proved", "")


@pytest.mark.parametrize("n", [10**6, 10**40])
def test_a_large_multiple_of_a_logarithm(n):
    result = pp.transform(
        f"exp(log(u v)*(1 - (log(v)/log(u v))(log(u)/log(u v))/(1+{n} log(v)/log(u v))))", at="1/2"
    )
    assert result.values == (1 - F(1, 4) / (1 + F(n, 2)),)
    assert result.copula.validity.evidence == "proved"


def test_a_huge_multiple_of_a_constant_logarithm_is_refused():
    with pytest.raises(LimitError, match="n log c"):
        pp.transform("uv exp((1-u)(1-v)/(1 + 10^9 log(3)))")


def test_plain_simplifications_keep_their_proofs():
    assert pp.BivariateCopula("min(sqrt(u^2), v, 2v)").validity.evidence == "proved"


@pytest.mark.parametrize(
    ("A", "fault"),
    [
        ("1 - t(1-t)(1 - 2.01t(1-t))", r"A″\(1/2\) = -1/100 is"),
        ("1 - t(1-t)(1 - (2 + 10^-50)t(1-t))", "not convex"),
        ("1 - t(1-t)(1 - 2.001t(1-t))/2^(1/2)", "is negative"),
        ("1 - (1 + 10^-400)t(1-t)", r"A′\(0\)"),
        ("1 - t(1-t)/2 + 10^-400", r"A\(0\)"),
        ("1 - t(1-t)/2 + 10^-400 t(1-t)/(t^2 - 1/2)^2", "tends to ∞"),
    ],
)
def test_an_extreme_value_form_needs_a_pickands_function(A, fault):
    with pytest.raises(pp.NotCopulaError, match=fault) as caught:
        pp.transform(extreme_value(A))
    assert caught.value.witness is not None


def test_the_last_convex_member_is_proved():
    result = pp.transform(extreme_value("1 - t(1-t)(1 - 2t(1-t))"))
    assert str(result.copula.validity).startswith("yes, proved: it is exp(log(uv) A(t))")


def test_a_mixture_shows_its_negative_mass_at_the_corner():
    with pytest.raises(pp.NotCopulaError, match="negative mass"):
        pp.transform(f"uv/2 + {extreme_value('1 - t(1-t)(1 - 2.01t(1-t))')}/2")


def test_a_value_below_the_lower_bound_refutes_a_copula():
    parts = (extreme_value(f"1 - t(1-t)(1 + 10^-400){rest}") for rest in ("", "(1 - t/4)"))
    with pytest.raises(pp.NotCopulaError, match="is below max"):
        pp.transform("{}/2 + {}/2".format(*parts), at="1e-500")


def test_a_value_above_one_leaves_no_yes():
    result = pp.transform("uv - 10^-50 uv(1-u)(1-v) log(2)", at="1/2", digits=60)
    assert result.values[0] > 1
    assert result.convex is False
    assert not any(result.to_dict()[key]["holds"] for key in ("pqd", "ltd", "rti", "si"))


def test_a_property_fails_with_a_weaker_one():
    # A no from elsewhere, which the grid does not see.
    C = pp.BivariateCopula("uv exp((1-u)(1-v)/2)")
    C._verdicts["pqd", False] = Verdict(False, "proved", "it fails somewhere")
    assert [x.holds for x in (C.ltd(), C.rti("v"), C.si())] == [False] * 3
    assert C.si().reason == "it needs LTD, and it needs PQD, and it fails somewhere"


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (r"uv\left(1 + \frac12(1-u)(1-v)\right)", "u*v*(1 + (1/2)*(1 - u)*(1 - v))"),
        ("gumbel 3", "gumbel(theta=3)"),
        ("logistic(0.5)", "logistic(alpha=1/2)"),
    ],
)
def test_the_copula_is_shown_as_it_was_read(typed, read):
    result = pp.transform(typed, at="1/2")
    assert result.to_dict()["copula_formula"] == read
    assert read in str(result)
    assert pp.transform(read, at="1/2").values == result.values


u, v = sympy.symbols("u v")


@pytest.mark.parametrize(
    "product", [sympy.sqrt((u * v * (1 + u)) ** 2) / (1 + u), abs(u) * v, "log(exp(u)) v"]
)
def test_u_and_v_are_known_to_be_positive(product):
    result = pp.transform(product)
    assert (result.formula, result.copula.validity.evidence) == (1, "proved")


@pytest.mark.parametrize("family", ["fgm", "galambos"])
def test_a_comma_inside_a_parameter_does_not_end_it(family):
    read = pp.BivariateCopula(f"{family}(Rational[1, 2])").formula
    assert read == pp.BivariateCopula(f"{family}(1/2)").formula
