import pickle
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.decide.spectral import SpectralMeasure, pickands_from_h
from polypick.errors import InputError

t, w, a = sympy.symbols("t w a")


@given(st.lists(st.fractions(-3, 3, max_denominator=9), min_size=1, max_size=7))
def test_coefficients_follow_formula_3_9(c):
    n = len(c) + 1
    expected = tuple(
        1 - sum(F(min((n - k) * j, k * (n - j)), n * n) * x for j, x in enumerate(c, 1)) / (n - 1)
        for k in range(n + 1)
    )
    A = pickands_from_h(Bernstein(c))
    assert A.coefficients == expected
    assert SpectralMeasure.of(A).density.coefficients == tuple(c)


def integral(f, low, high):
    primitive = sympy.Poly(f, w).integrate().as_expr()
    return primitive.subs(w, high) - primitive.subs(w, low)


@pytest.mark.parametrize("c", [[2, "-1/3", "1/5"], ["√2", 0, "√3/2"], [a, 1, a**2]])
def test_the_kernel_integral_and_the_measure_both_give_A(c):
    measure = SpectralMeasure(Bernstein(c))
    h, A = measure.density.to_sympy(w), measure.to_pickands().to_sympy()
    by_kernel = 1 - integral((1 - t) * w * h, 0, t) - integral(t * (1 - w) * h, t, 1)
    by_measure = integral(t * (1 - w) * h, 0, t) + integral((1 - t) * w * h, t, 1)
    by_measure += t * measure.atom_at_0 + (1 - t) * measure.atom_at_1
    assert (A - by_kernel).expand() == (A - by_measure).expand() == 0
    assert (measure.cdf(t) - 1 - A.diff(t)).expand() == 0
    assert pickle.loads(pickle.dumps(measure)) == measure


def test_the_cdf_jumps_at_the_atoms():
    measure = SpectralMeasure.of(Bernstein.from_power([1, "-1/2", 0, "1/2"]))
    assert measure.to_dict() == {"density": ["0", "3"], "atom_at_0": "1/2", "atom_at_1": "0"}
    independence = SpectralMeasure(Bernstein([0]))
    hidden_one = "sqrt(3 + 2√2) - √2"
    points = (-1, 0, "√2/2", 1, hidden_one, sympy.pi)
    assert [independence.cdf(x) for x in points] == [0, 1, 1, 2, 2, 2]
    assert SpectralMeasure.of(Bernstein([hidden_one, 1])) == independence


@pytest.mark.parametrize("c", [[1, 2], [0, 1], [a, 1]])
def test_the_ends_must_be_one(c):
    with pytest.raises(InputError, match="A\\(0\\) = A\\(1\\) = 1"):
        SpectralMeasure.of(Bernstein(c))
