import signal
from fractions import Fraction as F

import mpmath
import pytest
import sympy

from polypick.decide.copulas.balls import ball_integral
from polypick.errors import LimitError
from polypick.limits import COPULA_NESTING
from polypick.models.transform import BivariateCopula, NotCopulaError, transform


def witness_of(text):
    with pytest.raises(NotCopulaError) as caught:
        BivariateCopula(text)
    assert caught.value.witness.to_dict()["statement"] in str(caught.value)
    return caught.value.witness


def test_a_polynomial_hidden_by_the_minimum_gives_no_tails():
    C = BivariateCopula("min(u,v,(u+v)/2+(u(1-u)+v(1-v))/2)")
    assert C.lower_tail().value == C.upper_tail().value == 1
    assert C.pqd().holds


@pytest.mark.parametrize(
    "d", ["t^2+1.01t(1-t)^2", "t^2-t(1-t)^2/10^12", "t^2+sqrt(1.01)t(1-t)^2", "t^2+t^0.99(1-t)^2/9"]
)
def test_a_slightly_wrong_diagonal_is_refused(d):
    with pytest.raises(NotCopulaError, match="not a diagonal"):
        BivariateCopula.from_diagonal(d)


def test_an_irrational_diagonal_is_accepted():
    assert BivariateCopula.from_diagonal("t^2+t(1-t)/sqrt(2)").validity.holds


def test_a_wrong_diagonal_typed_as_a_formula_is_refused():
    witness = witness_of("min(u,v,(u^2+v^2-(u(1-u)^2+v(1-v)^2)/10^12)/2)")
    assert witness.values[0] < 0


def test_a_rational_transform_of_a_mixture_is_decided_exactly():
    w = "(log(v)/log(uv))"
    result = transform(f"(exp(log(uv)(1-{w}(1-{w})(1+0.5001{w}(1-{w}))))+uv)/2", at="1/2")
    assert (result.convex, result.convexity.evidence) == (False, "proved")
    bend = result.formula.diff("t", 2).subs("t", result.witness.t)
    assert bend == result.witness.value < 0


@pytest.mark.parametrize("bump", ["max(0,X)", "min(0,-X)", "((X+max(X,-X))/2)"])
def test_two_kinks_in_one_cell_cost_no_digits(bump):
    bump = bump.replace("X", "(1/40000-(u-3/10)^2-(v-3/10)^2)")
    value = BivariateCopula(f"uv+10000{bump}^2")._curve("pickands").value(F(1, 2), 30)
    with mpmath.workdps(40):
        r, c = 1 / mpmath.sqrt(80000), mpmath.mpf(3) / 10
        extra = mpmath.quad(lambda z: 80000 / z * (r**2 - (z - c) ** 2) ** 2, [c - r, c + r])
        assert abs(mpmath.mpf(str(value)) - 1 / (1 + extra)) < 1e-29


@pytest.mark.parametrize(
    "text",
    [
        "uv+(uv)^(99/100)(1-u)(1-v)/10",
        "uv+(uv)^(sqrt(2)/2)(1-u)(1-v)/1000000",
        "(min(u,v)+uv+(uv)^(99/100)(1-u)(1-v)/10)/2",
        "(uv)^(1+1e-50)",
        "(uv)^(1+sqrt(2)/10^50)",
    ],
)
def test_a_value_outside_the_frechet_bounds_is_a_true_witness(text):
    witness = witness_of(text)
    ((u, v),), (value,) = witness.points, witness.values
    assert value.low > min(u, v) or value.high < max(u + v - 1, 0)


@pytest.mark.parametrize("term", ["u^(1-1e-50)v", "-uv^(1-sqrt(2)/10^9)"])
def test_an_exponent_just_below_one_is_refused(term):
    witness = witness_of(f"uv+({term})(1-u)(1-v)/10")
    assert witness.condition == "decay"
    assert abs(abs(witness.values[0].midpoint) - F(1, 40)) < 1e-9


@pytest.mark.parametrize("call", [1, 5])
def test_an_interrupt_inside_the_integrator_stays_one(call):
    calls = []

    def integrand(x, analytic):
        calls.append(x)
        if len(calls) == call:
            signal.default_int_handler(signal.SIGINT, None)
        return x.exp()

    with pytest.raises(KeyboardInterrupt):
        ball_integral(integrand, 0, 1)


def nested(levels):
    return "uv+uv(1-u)(1-v)" + "log(1+" * levels + "u" + ")" * levels + "/10"


def test_deep_formulas_are_refused_by_name():
    deep = u = sympy.Symbol("u")
    for _ in range(400):
        deep = sympy.Pow(u, deep, evaluate=False)
    for source in ("uv(1+" * 199 + "uv" + ")" * 199, deep):
        with pytest.raises(LimitError, match="nesting"):
            BivariateCopula(source)
    with pytest.raises(LimitError, match="nesting"):
        BivariateCopula.from_diagonal("t(1+" * 199 + "t" + ")" * 199)


def test_the_deepest_formula_allowed_can_be_shown():
    C = BivariateCopula(nested(COPULA_NESTING // 2 - 1))
    assert repr(C).count("log") == C._repr_latex_().count("log") == COPULA_NESTING // 2 - 1


def test_a_tower_of_minima_is_refused_before_sympy_stalls():
    with pytest.raises(LimitError, match="inside one min"):
        BivariateCopula("min(u,v,uv+" * 30 + "u" + ")" * 30)
