from fractions import Fraction as F
from itertools import combinations
from math import comb

import pytest
import sympy
from flint import fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.decide.membership import check, in_submodel
from polypick.decide.spaces import ellipsoids, h_from_lukacs, h_from_theta, polytope
from polypick.decide.spectral import pickands_from_h
from polypick.errors import InputError, LimitError

t = sympy.Symbol("t")
vectors = st.lists(st.fractions(-2, 3, max_denominator=4), min_size=1, max_size=7)


def expected_product(c, draws):
    """E c(Y) c(draws − Y) for a hypergeometric Y, as in Lemma 3.4."""
    d = len(c) - 1
    return sum(
        F(comb(d, y) * comb(d, draws - y), comb(2 * d, draws)) * c[y] * c[draws - y]
        for y in range(max(0, draws - d), min(d, draws) + 1)
    )


@pytest.mark.parametrize("m", range(1, 7))
def test_symbolic_theta_follows_the_lemma_and_the_definition(m):
    theta = sympy.symbols(f"x:{m + 1}")
    p, q = theta[: m // 2 + 1], theta[m // 2 + 1 :]
    h = h_from_theta(theta)
    for k, c in enumerate(h.coefficients):
        if m % 2:
            lemma = F(k, m) * expected_product(p, k - 1) + F(m - k, m) * expected_product(q, k)
        else:
            lemma = expected_product(p, k) + F(k * (m - k), m * (m - 1)) * expected_product(
                q, k - 1
            )
        assert sympy.expand(c - lemma) == 0
    P, Q = Bernstein(p).to_sympy(), Bernstein(q).to_sympy()
    form = t * P**2 + (1 - t) * Q**2 if m % 2 else P**2 + t * (1 - t) * Q**2
    assert sympy.expand(h.to_sympy() - form) == 0


def test_the_ways_to_give_P_and_Q():
    assert h_from_lukacs([3], []) == h_from_lukacs("3", "0", m=0) == Bernstein([9])
    assert h_from_lukacs([0], [1]).coefficients == (1, 0)
    assert h_from_lukacs([1, -1], [2]) == h_from_lukacs("1-2t", "2", m=2) == Bernstein([1])
    assert h_from_lukacs([1], [1], m=4).degree == 4
    for P, Q in (("t", "1"), ([1], [1, 2]), ([], [])):
        with pytest.raises(InputError, match="give m"):
            h_from_lukacs(P, Q)
    with pytest.raises(InputError, match="at most 1"):
        h_from_lukacs("t^2", "1", m=3)
    with pytest.raises(InputError, match="must be 0"):
        h_from_lukacs("1", "1", m=0)


def test_reference_matrices():
    space = ellipsoids(4)
    assert [[12 * x for x in row] for row in space.M0] == [[3, 1, 0], [1, 1, 0], [0, 0, 1]]
    assert [[12 * x for x in row] for row in space.M1] == [[1, 1, 0], [1, 3, 0], [0, 0, 1]]
    assert ellipsoids(2).contains([-sympy.sqrt(2)]) and not ellipsoids(2).contains([2])
    assert "degree 4 (m = 2)" in str(space)


@given(vectors)
def test_the_ellipsoids_are_the_end_slopes(theta):
    space, A = ellipsoids(len(theta) + 1), pickands_from_h(h_from_theta(theta))
    for M, slope in ((space.M0, -A.derivative()(0)), (space.M1, A.derivative()(1))):
        assert (
            sum(x * M[i][j] * y for i, x in enumerate(theta) for j, y in enumerate(theta)) == slope
        )
    assert space.contains(theta) == check(A).pickands


@given(vectors)
def test_the_polytope_is_the_submodel(c):
    for point in (c, [abs(x) for x in c]):
        A = pickands_from_h(Bernstein(point))
        assert polytope(A.degree).contains(point) == in_submodel(A, A.degree)


@pytest.mark.parametrize("degree", range(2, 11))
def test_vertices_against_brute_force(degree):
    space, found = polytope(degree), set()
    for active in combinations(space.inequalities, degree - 1):
        matrix = fmpq_mat([list(map(to_fmpq, row)) for row, _ in active])
        if matrix.det():
            solution = matrix.solve(fmpq_mat([[to_fmpq(bound)] for _, bound in active]))
            found.add(tuple(map(to_fraction, solution.entries())))
    assert sorted(space.vertices) == sorted(filter(space.contains, found))
    assert f"{len(space.to_dict()['vertices'])} vertices" in str(space)


@pytest.mark.parametrize("space", [ellipsoids, polytope])
def test_bad_requests(space):
    with pytest.raises(InputError, match="from 2 up"):
        space(1)
    with pytest.raises(InputError, match="3 parameters"):
        space(4).contains([1, 1])
    with pytest.raises(LimitError):
        space(201).to_dict()
    assert space(500).contains([0] * 499)
