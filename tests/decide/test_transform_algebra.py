from fractions import Fraction as F

import pytest
import sympy
from flint import acb
from hypothesis import given, settings
from hypothesis import strategies as st

from polypick.decide.copulas.closed_form import closed_form
from polypick.decide.copulas.conditions import copula_proof
from polypick.decide.copulas.curvature import relative_curvature
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import exponential_terms
from polypick.decide.copulas.square import nonnegative_on_square
from polypick.decide.copulas.symbols import T, U, V

HALF = sympy.S.Half
QUADRATIC_MODEL = U * V * sympy.exp(-sympy.log(U) * sympy.log(V) / sympy.log(U * V))


@pytest.mark.parametrize("kind", ["pickands", "cfg"])
@pytest.mark.parametrize(
    "copula",
    [
        U * V + U**2 * V * (1 - U) * (1 - V) / 3,
        (QUADRATIC_MODEL + U * V) / 2,
    ],
)
def test_curvature_is_that_of_the_closed_form(copula, kind):
    terms = exponential_terms(copula)
    A = closed_form(terms, kind)
    above, below = (float(p(F(2, 7))) for p in relative_curvature(terms, kind))
    assert below > 0
    assert above / below == pytest.approx(float((A.diff(T, 2) / A).subs(T, 2 / 7)))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(*[st.fractions(0, 1, max_denominator=20)] * 2, st.sampled_from([-1, 1]))
def test_subdivision_finds_the_sign_of_a_bowl(x, y, sign):
    depth = F(sign, 1000)
    terms = {(2, 0): 1, (0, 2): 1, (1, 0): -2 * x, (0, 1): -2 * y, (0, 0): x * x + y * y + depth}
    found = nonnegative_on_square({(F(a), F(b)): F(c) for (a, b), c in terms.items()})
    assert found is True if sign > 0 else (found[0] - x) ** 2 + (found[1] - y) ** 2 < -depth


def test_only_copulas_get_a_proof():
    M = sympy.Min(U, V)
    assert copula_proof(M / 3 + 2 * U * V / 3)
    assert copula_proof(sympy.Min(U, V, (U**2 + V**2) / 2))
    assert not copula_proof(sympy.Min(U, V, (U**3 + V**3) / 2))
    assert not copula_proof(sympy.Min(U, V, (U**2 + V) / 2))
    assert not copula_proof(2 * M - U * V)
    assert not copula_proof(M / 2 + U * V)
    assert not copula_proof(U**2 * V)


def test_programs_claim_no_more_than_is_true():
    root = Program(sympy.sqrt(T), (T,))
    assert (root.rational(F(4, 9)), root.rational(F(1, 2))) == (F(2, 3), None)
    kinked = Program(sympy.Min(T, HALF), (T,))
    assert kinked.analytic(acb("0.25 +/- 0.1")).is_finite()
    assert not kinked.analytic(acb("0.45 +/- 0.1")).is_finite()
