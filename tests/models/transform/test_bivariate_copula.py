import pickle
from fractions import Fraction as F

import pytest
import sympy
from scipy import stats

from polypick.errors import InputError
from polypick.models.transform import BivariateCopula, NotCopulaError


@pytest.mark.parametrize("theta", [F(2), F(-11, 10), 1 + F(1, 10**19)])
def test_a_negative_mass_is_a_true_witness(theta):
    with pytest.raises(NotCopulaError) as caught:
        BivariateCopula(f"uv + ({theta})uv(1-u)(1-v)")
    a, b, c, d = (u * v * (1 + theta * (1 - u) * (1 - v)) for u, v in caught.value.witness.points)
    assert (a, b, c, d) == caught.value.witness.values
    assert a - b - c + d < 0


@pytest.mark.parametrize("text", ["u+v", "u^2v", "0", "exp(((-log(u))^3 + (-log(v))^3)^(1/3))"])
def test_a_wrong_margin_is_refused(text):
    with pytest.raises(NotCopulaError) as caught:
        BivariateCopula(text)
    assert caught.value.witness.condition == "margin"


@pytest.mark.parametrize(
    ("text", "evidence"),
    [
        ("uv + (uv)^1.5(1-u)(1-v)", "proved"),
        ("min(u,v,(u^2+v^2)/2)/2 + uv/2", "proved"),
        ("uv/(u + v - uv)", "numerical"),
    ],
)
def test_validity_says_how_it_is_known(text, evidence):
    assert BivariateCopula(text).validity.evidence == evidence


@pytest.mark.parametrize(("phi", "ltd"), [("u(1-u)^2", True), ("u^2(1-u)", False)])
def test_ltd_and_rti_do_not_imply_each_other(phi, ltd):
    C = BivariateCopula(f"uv + {phi}v(1-v)")
    verdicts = [C.pqd(), C.ltd(), C.rti(), C.si(), C.si("v")]
    assert [x.holds for x in verdicts] == [True, ltd, not ltd, False, True]
    assert all(x.evidence == "proved" and (x.witness is None) == x.holds for x in verdicts)


@pytest.mark.parametrize("theta", ["2", "-1/2"])
def test_properties_without_a_proof(theta):
    C = BivariateCopula(f"clayton({theta})")
    expected = (True, "numerical") if theta == "2" else (False, "proved")
    assert {(x.holds, x.evidence) for x in (C.pqd(), C.ltd(), C.rti("v"), C.si())} == {expected}


@pytest.mark.parametrize(
    ("text", "lower", "upper", "evidence"),
    [
        ("min(u, v)/4 + 3uv/4", 1 / 4, 1 / 4, "proved"),
        ("gumbel(3)", 0, 2 - 2 ** (1 / 3), "proved"),
        ("clayton(2)", 2**-0.5, 0, "proved"),
        ("(u^-2 + v^-2 - 1)^(-1/2)", 2**-0.5, 0, "numerical"),
        ("u + v - 1 + 1/(1/(1-u) + 1/(1-v) - 1)", 0, 1 / 2, "numerical"),
    ],
)
def test_tails(text, lower, upper, evidence):
    C = BivariateCopula(text)
    for found, value in ((C.lower_tail(), lower), (C.upper_tail(), upper)):
        assert (float(found.value), found.evidence) == (pytest.approx(value), evidence)


def test_diagonal_copulas():
    C = BivariateCopula.from_diagonal("(t + t^2)/2")
    assert C.cdf("1/3", "1/3") == F(2, 9)
    assert (C.validity.evidence, C.pqd().evidence, C.lower_tail().value) == (
        "proved",
        "proved",
        0.5,
    )
    assert BivariateCopula.from_diagonal("max(2t - 1, 0)").pqd().holds is False
    for wrong in ("t^3", "sqrt(t)"):
        with pytest.raises(NotCopulaError):
            BivariateCopula.from_diagonal(wrong)


@pytest.mark.parametrize("rho", [0.7, -0.4])
def test_gaussian_values(rho):
    expected = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf(stats.norm.ppf([0.2, 0.9]))
    assert float(BivariateCopula(f"gaussian({rho})").cdf(0.2, 0.9)) == pytest.approx(expected, 1e-4)


def test_sympy_input_and_pickling():
    u, v = sympy.symbols("u v")
    C = pickle.loads(pickle.dumps(BivariateCopula(u * v * (1 + 0.1 * (1 - u) * (1 - v)))))
    assert C.cdf(0.5, 0.5) == F(41, 160)
    assert C.to_sympy().free_symbols == {u, v}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("gumble(3)", "did you mean gumbel"),
        ("gumbel", r"write gumbel\(theta"),
        ("fgm(rho=1)", r"write fgm\(theta"),
        ("fgm(2)", "-1 ≤ theta ≤ 1"),
        ("sqrt(u - v)", "no real value"),
        (sympy.Symbol("x"), "give x a value"),
        (3.5, "type float"),
    ],
)
def test_bad_input_is_named(source, message):
    with pytest.raises(InputError, match=message):
        BivariateCopula(source)
