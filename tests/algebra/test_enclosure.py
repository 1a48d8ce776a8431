from fractions import Fraction as F

import pytest
import sympy
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.enclosure import Enclosure
from polypick.errors import InputError


@given(st.fractions(), st.integers(-400, 400), st.integers(1, 60))
def test_rounding_is_outwards_and_tight(x, exponent, digits):
    x *= F(10) ** exponent
    point = Enclosure(x, x)
    rounded = point.rounded(digits)
    assert x in rounded and rounded.width <= abs(x) * 10 / 10**digits
    assert x in Enclosure(*map(F, point.to_dict().values()))
    assert Enclosure(*map(F, rounded.to_dict().values())) == rounded


def test_a_ball_keeps_its_radius():
    root = Enclosure.from_arb(arb(2).sqrt())
    assert sympy.sqrt(2) in root and F(7, 5) not in root
    assert float(root) == pytest.approx(2**0.5)


def test_more_digits_than_python_prints():
    assert len(Enclosure(F(1, 3), F(1, 3)).rounded(6000).to_dict()["low"]) == 6002


def test_bad_ends():
    for low, high in ((1, 0), (0, sympy.sqrt(2))):
        with pytest.raises(InputError):
            Enclosure(low, high)
    with pytest.raises(InputError):
        Enclosure.from_arb(arb(1) / 0)
