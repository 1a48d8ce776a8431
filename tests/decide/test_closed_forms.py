import json
import math
import pickle
from fractions import Fraction

import mpmath as mp
import pytest
import sympy
from scipy.interpolate import BSpline

import polypick as pp
from tests.decide.closed_form_oracle import drawn

NORM = "(t^r + (1-t)^r)^(1/r)"
QUARTIC = "1 - (a+b+c)t + a t^2 + b t^3 + c t^4"
PRINTED = "a >= 0 and a + 3b + 6c >= 0 and a + b + c <= 1 and a + 2b + 3c <= 1"


def rechecked(result, formula):
    document = json.loads(json.dumps(pickle.loads(pickle.dumps(result)).certificate().document))
    return pp.recheck(document, formula=formula).statement


@pytest.mark.parametrize(
    ("formula", "given"),
    [
        ("1 - t(1-t)/(1+t)", None),
        ("(4+2t(1-t))/(4+5t(1-t))", None),
        ("sqrt(t^2+(1-t)^2)", None),
        ("galambos(2)", None),
        ("max(t,1-t,3/4)", None),
        ("1-min(t/2,(1-t)/3)", None),
        ("1-sin(pi t)/pi", None),
        ("exp(-t(1-t))", None),
        ("1-t(1-t)/pi", None),
        ("1-t(1-t) exp(-t)", None),
        ("1 - t(1-t)/sqrt(2)", None),
        ("1 - t + (2/pi)((2t-1) asin(sqrt(t)) + sqrt(t(1-t)))", None),
        ("(t^300 + (1-t)^300)^(1/300)", None),
        ("spline([0, 1/3, 2/3, 1], [1, 0.85, 0.7, 0.87, 1], 2)", None),
        (NORM, "r >= 1"),
        ("1 - a t + a t^n", "n >= 2 and a >= 0 and a (n-1) <= 1"),
        ("1 - (t^(-d) + (1-t)^(-d))^(-1/d)", "d > 0"),
        ("(1-t) Phi(a + log((1-t)/t)/(2a)) + t Phi(a + log(t/(1-t))/(2a))", "a > 0"),
        ("(1 + sqrt(1 - 2(rho+1) t(1-t)))/2", "-1 <= rho <= 1"),
        ("1-(a+b)t+a t^2+b t^3", "a >= 0 and a + 3b >= 0 and a + b <= 1 and a + 2b <= 1"),
        ("husler-reiss", None),
        ("asymmetric-galambos", "psi1 = 1"),
    ],
)
def test_a_valid_form_is_proved(formula, given):
    result = pp.check(formula, given=given)
    assert result.pickands is True
    assert "is a Pickands function" in rechecked(result, formula)


@pytest.mark.parametrize(
    ("formula", "condition", "t", "value"),
    [
        ("1+t log(t)/2+(1-t) log(1-t)/2", "slope", 0, -math.inf),
        ("1 - (1 + 10^-40) sin(pi t)/pi", "slope", 0, -1 - Fraction(1, 10**40)),
        ("1 - 2t(1-t)/(1+t)", "slope", 0, -2),
        ("(2 + t)/(2 + 2t)", "endpoint", 1, Fraction(3, 4)),
        ("1 - t(1-t)/(1+5t)^3", "convexity", 1, Fraction(-1, 72)),
        ("1 - t(1-t)/(t - 1/2)", "pole", Fraction(1, 2), math.inf),
        ("1 - t(1-t) sqrt(t - 1/2)", "undefined", 0, None),
        (
            "min(max(1-t, t, 3/4), max(1-t, t, 7/10 + t/10))",
            "kink",
            Fraction(1, 2),
            Fraction(-1, 10),
        ),
    ],
)
def test_a_fault_has_its_exact_witness(formula, condition, t, value):
    result = pp.check(formula)
    assert (result.witness.condition, result.witness.t, result.witness.value) == (
        condition,
        t,
        value,
    )
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["pickands"] is False
    assert "is not a Pickands function" in rechecked(result, formula)


@pytest.mark.parametrize(("rate", "scale"), [("1.001", 1), ("3", 2)])
def test_an_enclosed_witness_holds_the_value_that_mpmath_finds(rate, scale):
    witness = pp.check(f"1 - t(1-t) exp(-{rate} t)/{scale}").witness
    with mp.workdps(60):
        t = mp.mpf(witness.t.numerator) / witness.t.denominator
        bend = mp.diff(lambda t: -t * (1 - t) * mp.exp(-mp.mpf(rate) * t) / scale, t, 2)
        assert witness.condition == "convexity" and bend < 0 and bend in witness.value


def test_failing_parameters_meet_the_conditions_and_fail():
    assert 1 - Fraction(1, 10**6) < pp.check(NORM, given="r > 0.999999").witness.parameters["r"] < 1
    a, b, c = map(pp.check(QUARTIC, given=PRINTED).witness.parameters.get, "abc")
    assert min(a, a + 3 * b + 6 * c, 1 - a - b - c, 1 - a - 2 * b - 3 * c) >= 0
    assert not pp.check(pp.Bernstein.from_power([1, -a - b - c, a, b, c]))


def test_the_cells_settle_a_rational_family_that_the_search_leaves():
    given = f"{PRINTED} and (2a + 3b >= 0 or 3b^2 <= 8 a c)"
    result = pp.check(QUARTIC, given=given, seconds=3)
    assert result and "is a Pickands function" in rechecked(result, QUARTIC)


@pytest.mark.parametrize("seed", range(1, 11))
def test_verdicts_near_the_edge_agree_with_mpmath(seed):
    formula, fails = drawn(seed)
    assert pp.check(formula).pickands is not fails


def test_objects_are_checked_by_their_formulas():
    t, r = sympy.symbols("t r")
    assert pp.check((t**r + (1 - t) ** r) ** (1 / r), given=r >= 1)
    assert pp.check(sympy.Piecewise((1 - t / 2, t < sympy.S.Half), ((1 + t) / 2, True)))
    assert pp.check(pp.families.Galambos(2)) and pp.check(pp.families.Logistic).parameters == (
        "alpha",
    )
    assert not pp.check(BSpline([0, 0, 0, 0.5, 1, 1, 1], [1, 0.9, 1.0, 1], 2))
    assert not pp.check("logistic", given="alpha > 0")


def test_what_is_left_open_is_no_verdict():
    result = pp.check("1 - t(1-t) exp(-t)", seconds=1e-9)
    assert result.pickands is None and "--seconds" in result.reason and 0.5 in result.interval
    for use in bool, pp.ClosedFormResult.certificate:
        with pytest.raises(pp.UndecidedError):
            use(result)
    assert pp.check("bilogistic(0.3, 0.4)").pickands is None


def test_pieces_of_rational_functions_need_no_time():
    assert pp.check("max(1 - t/(1+t), t, 4/5)", seconds=1e-9).pickands is True


@pytest.mark.parametrize(
    ("formula", "given", "message"),
    [
        ("1 - b t(1-t)", None, "unknown symbol 'b'; for a parameter"),
        ("1 - x(1-x)", None, "write the formula in t"),
        ("1 - t(1-t)/e", None, r"write exp\(1\)"),
        ("1 - a t(1-t)", "a > 1 and a < 0", "no values"),
        ("1 - a t(1-t)", "b > 1", "name b, which the formula does not hold"),
        ("1 - a t(1-t)", "a < t", "must not hold t"),
        ("1 - a w1 w2", "a > 0", "formula in t"),
    ],
)
def test_bad_input_names_its_cause(formula, given, message):
    with pytest.raises(pp.InputError, match=message):
        pp.check(formula, given=given)


def test_a_certificate_is_matched_by_arithmetic_only():
    certificate = pp.check("1 - t(1-t) exp(-t)").certificate()
    assert pp.recheck(certificate, formula="exp(-t) (t^2 - t) + 1")
    assert pp.recheck(certificate, formula="1 - t(1-t) exp(t)").step == "formula"
