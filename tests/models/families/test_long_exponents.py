from fractions import Fraction as F

import pytest
import sympy

from polypick.errors import InputError
from polypick.models import families as f

x = sympy.Symbol("x")
SPECIAL = [f.ExtremalT, f.ExtremalSkewT, f.TiltedDirichlet, f.Bilogistic, f.NegativeBilogistic]


@pytest.mark.parametrize("order", [0, 2])
@pytest.mark.parametrize("family", SPECIAL)
def test_a_symbol_beside_long_decimals_does_not_hang(family, order):
    first, *rest = (value + 0.0123456789 for value in family.starts()[2])
    formula = family(x, *rest).derivative(F(1, 13), order)
    expected = family(first, *rest).derivative(1 / 13, order)
    assert float(sympy.lambdify(x, formula, "scipy")(first)) == pytest.approx(expected)


@pytest.mark.parametrize("family", SPECIAL)
def test_a_symbolic_model_refuses_an_integral(family):
    with pytest.raises(InputError, match="give x a value"):
        family(x, *family.starts()[2][1:]).kendall_tau()
