from fractions import Fraction as F

import pytest
import sympy

from polypick.errors import InputError
from polypick.models import families as f
from polypick.models.families.registry import FAMILIES, read_family
from polypick.models.transform import BivariateCopula, transform


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_is_its_own_transform(name):
    values = FAMILIES[name].starts()[min(2, len(FAMILIES[name].STARTS) - 1)]
    A = FAMILIES[name](*values)
    result = transform(f"{name}({', '.join(map(str, values))})", at="0,0.3", digits=12)
    assert list(map(float, result.values)) == pytest.approx([1, A(0.3)], abs=1e-11)
    report = result.to_dict()
    assert report["convex"] and report["si"]["holds"]
    assert float(F(report["upper_tail"]["value"])) == pytest.approx(2 - 2 * A(0.5))


@pytest.mark.parametrize(
    "text", ["husler-reiss(2)", "husler-reiss 2", "hr:theta=2", "Hüsler–Reiss(λ=1/2)"]
)
def test_husler_reiss_takes_theta_first(text):
    assert read_family("husler-reiss(2)") == f.HuslerReiss(2)
    assert float(transform(text, at="1/2").values[0]) == pytest.approx(0.691462461274)  # Φ(1/2)


def test_gumbel_takes_alpha_too():
    assert transform("gumbel(alpha=1/2)", at="3/7").values == (F(5, 7),)


@pytest.mark.parametrize("A", [f.Bilogistic(0.3, 0.7), f.Logistic(0.123456789)], ids=repr)
def test_a_model_without_an_elementary_formula(A):
    result = transform(A, at="0.3", tangents=True)
    slope = A.derivative(0.3)
    expected = [A(0.3) - 0.3 * slope, A(0.3) + 0.7 * slope]
    assert list(map(float, result.tangents[0])) == pytest.approx(expected)
    assert result.values_evidence == "numerical"
    assert transform(A, "cfg", at="0.3").values == result.values
    assert float(result.copula.cdf("0.3", "0.8")) == pytest.approx(A.copula.cdf(0.3, 0.8))
    with pytest.raises(InputError, match="transform it alone"):
        BivariateCopula.mixture([A, "independence"], [0.5, 0.5])


def test_a_symbolic_model_is_refused():
    with pytest.raises(InputError, match="give x a value"):
        transform(f.ExtremalT(sympy.Symbol("x"), 2))
