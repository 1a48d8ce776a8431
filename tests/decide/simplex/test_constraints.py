from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy

from polypick.algebra.simplex import SimplexPolynomial, multi_indices
from polypick.decide.membership import in_submodel
from polypick.decide.simplex.constraints import (
    marcon_constraints,
    satisfies_sign_conditions,
    sign_conditions,
    sign_operator,
    signed_derivatives,
    subsets,
)
from polypick.formulas.simplex import in_any_dimension

# Marcon (2016, section 4.2.2), for d = 3 and k = 3, in her order of columns.
R1 = [
    [0, 1, 0, 0, -1, -1, 0, 1, 0, 0],
    [2, -1, 0, 0, -3, 1, 0, 1, 0, 0],
    [0, -1, 1, 0, 1, -1, 0, 0, 0, 0],
    [2, -3, 1, 0, -1, 1, 0, 0, 0, 0],
    [0, 0, 1, 0, 0, -1, -1, 0, 1, 0],
    [0, 2, -1, 0, 0, -3, 1, 0, 1, 0],
    [0, 0, -1, 1, 0, 1, -1, 0, 0, 0],
    [0, 2, -3, 1, 0, -1, 1, 0, 0, 0],
    [0, 0, 0, 0, 0, 1, 0, -1, -1, 1],
    [0, 0, 0, 0, 2, -1, 0, -3, 1, 1],
    [0, 0, 0, 0, 0, -1, 1, 1, -1, 0],
    [0, 0, 0, 0, 2, -3, 1, -1, 1, 0],
]


@pytest.mark.parametrize(("dim", "degree"), [(2, 5), (3, 1), (3, 4), (4, 2)])
def test_sign_operators_against_sympy(dim, degree):
    draws, x = Random(degree), sympy.symbols(f"w1:{dim + 1}")
    p = SimplexPolynomial(dim, degree, [draws.randint(-9, 9) for _ in multi_indices(dim, degree)])
    field, *variables = sympy.field(x, sympy.QQ)
    total, on_integers = sum(variables), dict(signed_derivatives(p))
    derivatives = {(): field(p.to_sympy()) / total ** (degree - 1)}
    for subset in subsets(dim):
        derivatives[subset] = derivatives[subset[:-1]].diff(variables[subset[-1]])
        expected = derivatives[subset] * total ** (degree - 1 + len(subset))
        signed = sign_operator(dim, degree, subset) @ np.array(p.coefficients, int)
        found = SimplexPolynomial(dim, degree, (-1) ** (len(subset) - 1) * signed)
        assert field(found.to_sympy()) == expected
        assert found == p.mixed_derivative(subset)
        assert list(on_integers.get(subset, 0 * signed)) == list(signed)


def test_marcons_printed_matrices():
    r1, r2, r3 = marcon_constraints(3, 3)
    assert sorted(r1.matrix.toarray()[:, ::-1].tolist()) == sorted(R1)
    assert sorted(9 - r2.matrix.indices) == [0, 0, 3, 3, 9, 9]
    assert list(r2.matrix.data) == list(r2.lower) == [1, -1] * 3
    assert sorted(9 - r3.matrix.indices) == [1, 2, 4, 6, 7, 8]
    assert r3.lower == (Fraction(2, 3),) * 6


def test_r1_depends_on_the_order_of_the_variables():
    p = SimplexPolynomial(3, 2, [1, "15/16", "15/16", 1, "13/16", 1])
    assert not marcon_constraints(3, 2).holds(p)
    assert marcon_constraints(3, 2).holds(p.permute([1, 2, 0]))


def test_two_variables_give_the_submodel():
    draws, seen = Random(0), set()
    for _ in range(60):
        inner = [Fraction(draws.randint(5, 8), 8) for _ in range(3)]
        p = SimplexPolynomial(2, 4, [1, *inner, 1])
        expected = in_submodel(in_any_dimension(p), 4)
        assert satisfies_sign_conditions(p) == expected == sign_conditions(2, 4).holds(p)
        assert marcon_constraints(2, 4).holds(p) == expected
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(("c", "expected"), [("1", True), ("1 + 10^-40", False)])
def test_the_conditions_are_exact_at_their_boundary(c, expected):
    p = SimplexPolynomial.from_formula(f"1 - ({c})(w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)").elevate(6)
    assert satisfies_sign_conditions(p) == sign_conditions(3, 6).holds(p) == expected


def test_the_vertices_must_be_one():
    assert not satisfies_sign_conditions(SimplexPolynomial(3, 0, [2]))
    assert satisfies_sign_conditions(SimplexPolynomial(30, 1, [1] * 30))
