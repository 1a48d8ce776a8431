"""Closed forms that invite a false verdict, a misleading number or a search without end."""

from fractions import Fraction

import mpmath
import pytest

import polypick as pp
from polypick.certificates.check.closed_form.proof import point_fault
from polypick.decide.closed_forms import refutation
from polypick.decide.closed_forms.points import Clock
from polypick.models.stated import stated


@pytest.mark.parametrize(
    ("formula", "sentence"),
    [
        ("Piecewise((0, t <= 0), (1, True))", "A(0) = 0, but"),
        ("Piecewise((1.01, Eq(t, 1/3)), (1, True))", "A jumps by 1/100 at t = 1/3"),
        ("1 - 0^((t - 1/2)^2)", "A(1/2) = 0, but"),
        ("1 - t(1-t)/2 + t(1-t) asin(1.01 t)/1000", "no value for 100/101 < t < 1"),
        ("max(t, 1-t)^5000", "A′(0) = -5000"),
        ("1 + pi/10^40", "1 + 3.14e-40"),
        ("1 - sin(pi t) (1/pi + 10^-40)", "-1 - 3.14e-40"),
        # log10(e)·10^20 = 43429448190325182765.1129, and 2·10^-0.1129 = 1.542.
        ("1 + t(1-t) exp(-10^20)", "A″(1/2) ≈ -1.54219e-43429448190325182765 "),
        ("1 + exp(10^20)", "1.2968564e+43429448190325182765"),
        ("1 + t(1-t) * 10^(10^10 t)", "A(1/2) ≈ 2.50000e+4999999999,"),
    ],
)
def test_a_no_says_what_is_wrong(formula, sentence):
    result = pp.check(formula)
    assert sentence in str(result.witness)
    assert result.to_dict()["pickands"] is False
    assert pp.recheck(result.certificate(), formula=formula).valid


def test_printed_digits_survive_cancellation():
    # A″ = -2c, and c = e^x - 1 - x loses 120 of the 136 bits that show its sign.
    witness = pp.check("1 + t(1-t)(exp(1/10^18) - 1 - 1/10^18)").witness
    with mpmath.workdps(80):
        x = mpmath.mpf(10) ** -18
        expected = Fraction(mpmath.nstr(-2 * (mpmath.exp(x) - 1 - x), 40))
    assert witness.value.low <= expected <= witness.value.high
    assert witness.value.width < abs(expected) / 10**18


@pytest.mark.parametrize(
    "bump",
    ["1/cosh(10^30 (t - 1/pi))", "-1/cosh(10^30 (t - 0.4142))", "1/(1 + exp(10^25 (t - 1/3)))"],
)
def test_a_narrow_fault_is_found_where_balls_give_no_bound(bump):
    A = stated(f"1 - t(1-t)/2 + t(1-t)({bump})/10^38").A
    condition, bits, *points = refutation.thorough(A, Clock(5))
    assert point_fault(A, condition, tuple(points), bits) < 0


def test_a_weight_of_zero_in_galambos_gives_independence():
    galambos = "1 - ((p (1-t))^(-a) + t^(-a))^(-1/a)"
    assert pp.check(galambos, given="a > 0, 0 <= p <= 1").pickands is True
    model = pp.FormulaPickands(galambos, a="3/2", p=0)
    assert (model(0.3), model("1/3"), model.kendall_tau()) == (1, 1, 0)
    # Without the outer negative power, nothing makes the sum finite.
    witness = pp.check("1 - ((p t)^(-a) + t^(-a))^(1/a)", given="a = 2, p = 0").witness
    assert witness.condition == "undefined"


def test_a_fault_outside_the_conditions_refutes_nothing():
    assert pp.check("1 - a t(1-t)", given="a >= 0, exp(a) <= 2").pickands is not False
