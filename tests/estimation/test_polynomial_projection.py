from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import linprog
from scipy.special import gammaincc
from scipy.stats import rankdata

from polypick.decide.simplex.constraints import (
    marcon_constraints,
    satisfies_sign_conditions,
    sign_conditions,
    sign_operator,
    vertex_positions,
)
from polypick.errors import InputError, LimitError, UndecidedError
from polypick.estimation.estimators import raw_estimate
from polypick.estimation.multivariate.mixture import Mixture, least_extremal_coefficient
from polypick.estimation.multivariate.polynomial_projection import (
    bernstein_projector,
    highest_degree,
    marcon_projector,
)
from polypick.numerics import interior_point

BOTH = pytest.mark.parametrize("make", [bernstein_projector, marcon_projector])


def rows_of(dim, seed, n=40):
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(n, dim)) + rng.uniform(0, 2, dim) * rng.normal(size=(n, 1))
    return -np.log(rankdata(data, axis=0) / (n + 1))


def pilot(projector, rows):
    return raw_estimate(rows, projector.points, "madogram")


def least_of(cost, blocks, dim, degree):
    """Minimise a linear function of the coefficients over the conditions as they are defined."""
    rows = np.vstack([block.matrix.toarray() for block in blocks]).astype(float)
    lower = np.array([bound for block in blocks for bound in block.lower], dtype=float)
    scale = np.maximum(np.abs(rows).max(axis=1), 1)
    vertices = vertex_positions(dim, degree)
    bounds = [(int(i in vertices), 1) for i in range(len(cost))]
    return linprog(cost, -rows / scale[:, None], -lower / scale, bounds=bounds).fun


@pytest.mark.parametrize(("dim", "degree"), [(2, 5), (3, 6), (4, 6)])
def test_each_mass_is_an_inverse_gamma_measure_with_one_top_coefficient(dim, degree):
    mixture, projector = Mixture(dim, degree), bernstein_projector(dim, degree)
    w = np.random.default_rng(0).dirichlet(np.ones(dim))
    depths = projector.evaluate(mixture.depths().T, [w])[:, 0]
    for a, depth in zip(mixture.shapes, depths, strict=True):
        mean = quad(lambda y, a=a: 1 - gammaincc(a + 1, w / y).prod(), 0, np.inf)[0]
        assert depth == pytest.approx((w / a).sum() - mean, abs=1e-7)
    top = sign_operator(dim, degree, range(dim)) @ -mixture.depths()
    assert ((np.abs(top) > 1e-8).sum(axis=0) == 1).all()
    assert top.min() > -1e-8


@pytest.mark.parametrize(("dim", "degree"), [(2, 7), (3, 2), (3, 7), (4, 6), (5, 5)])
@BOTH
def test_no_direction_within_the_conditions_improves_the_fit(make, dim, degree):
    projector = make(dim, degree)
    values, basis = pilot(projector, rows_of(dim, 1)), projector.basis(projector.points)
    result = projector.project(values)
    coefficients = np.array(result.coefficients, dtype=float)
    slope = (basis @ coefficients - values) @ basis
    marcon = make is marcon_projector
    blocks = marcon_constraints(dim, degree) if marcon else [sign_conditions(dim, degree)]
    assert all(block.holds(result) for block in blocks)
    assert slope @ coefficients == pytest.approx(least_of(slope, blocks, dim, degree), abs=1e-6)
    assert projector.project_floats(values) == pytest.approx(coefficients, abs=1e-7)


@pytest.mark.parametrize(("dim", "degree"), [(2, 5), (3, 2), (3, 6), (3, 8), (4, 6)])
def test_least_extremal_coefficient_is_that_of_a_linear_programme(dim, degree):
    cost = dim * bernstein_projector(dim, degree).basis([[1 / dim] * dim])[0]
    expected = least_of(cost, [sign_conditions(dim, degree)], dim, degree)
    assert least_extremal_coefficient(dim, degree) == pytest.approx(expected)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(2, 4), st.integers(1, 7), st.integers(0, 99), st.sampled_from([0, 0.1, 30]))
def test_any_pilot_gives_a_result_that_meets_its_conditions_exactly(dim, degree, seed, noise):
    for make, holds in (
        (bernstein_projector, satisfies_sign_conditions),
        (marcon_projector, marcon_constraints(dim, degree).holds),
    ):
        points = make(dim, degree).points
        values = points.max(axis=1) + np.random.default_rng(seed).normal(0, noise, len(points))
        assert holds(make(dim, degree).project(values))


@pytest.mark.parametrize(("dim", "degree"), [(3, 20), (4, 5)])
def test_a_resample_is_solved_nearly_as_well_and_keeps_to_the_conditions(dim, degree):
    projector = marcon_projector(dim, degree)
    for seed in range(3):
        values = pilot(projector, rows_of(dim, seed))
        rough = projector.project_resample(values)
        error = projector.evaluate(rough - projector.project_floats(values), projector.points)
        assert np.abs(error).max() < 2e-4
        assert rough.max() <= 1
        for block in marcon_constraints(dim, degree):
            assert (block.matrix @ rough - np.array(block.lower, dtype=float)).min() > -1e-12


def test_a_programme_too_large_to_store_its_products_has_the_same_solution(monkeypatch):
    projector = marcon_projector(4, 5)
    values = pilot(projector, rows_of(4, 0))
    monkeypatch.setattr(interior_point, "_MOST_PRODUCTS", 0)
    large = marcon_projector.__wrapped__(4, 5)
    assert large.project_floats(values) == pytest.approx(projector.project_floats(values), abs=1e-7)


def test_masses_past_the_moment_conditions_are_scaled_back():
    assert satisfies_sign_conditions(Mixture(3, 4).rounded(np.array([5.0, -1e-9, 0.3])))


@pytest.mark.parametrize(("dim", "degree"), [(2, 40), (3, 14), (4, 7)])
def test_reordering_the_columns_permutes_the_exact_result(dim, degree):
    projector, rows = bernstein_projector(dim, degree), rows_of(dim, 2)
    result = projector.project(pilot(projector, rows))
    assert min(result.coefficients) < 0.9
    for order in permutations(range(dim)):
        assert projector.project(pilot(projector, rows[:, order])) == result.permute(order)


def test_marcons_result_depends_on_the_order_and_breaks_the_sign_conditions():
    projector, rows = marcon_projector(3, 6), rows_of(3, 2)
    result = projector.project(pilot(projector, rows))
    other = projector.project(pilot(projector, rows[:, ::-1]))
    assert abs(result(["1/3"] * 3) - other(["1/3"] * 3)) > 1e-5
    assert not satisfies_sign_conditions(result)


def test_fox_matches_beed_of_extremaldep(data_dir):
    data = np.loadtxt(data_dir / "fox.csv", delimiter=",", skiprows=1)[:, -2:]
    projector, rows = marcon_projector(2, 10), -np.log(rankdata(data, axis=0) / len(data))
    values = raw_estimate(rows, projector.points, "madogram", corrected=False)
    beed = [1, 0.9191437281, 0.8382874562, 0.7574311843, 0.6771552533, 0.6964225073]
    beed += [0.7156897613, 0.7349570154, 0.8, 0.9, 1]
    assert list(map(float, projector.project(values).coefficients)) == pytest.approx(beed, abs=1e-8)


@BOTH
def test_independence_is_returned_exactly(make):
    projector = make(3, 5)
    assert set(projector.project(np.ones(len(projector.points))).coefficients) == {1}


def test_evaluate_agrees_with_exact_values():
    projector = marcon_projector(3, 5)
    result = projector.project(pilot(projector, rows_of(3, 0)))
    points = [[Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)], [0, 1, 0]]
    values = projector.evaluate(np.array(result.coefficients, dtype=float), points)
    assert values == pytest.approx([float(result(w)) for w in points])


@BOTH
def test_bad_pilots_are_refused(make):
    projector = make(3, 4)
    for values in (np.ones(3), np.full(len(projector.points), np.nan)):
        with pytest.raises(InputError, match="a finite value at each"):
            projector.project(values)


@BOTH
def test_sizes_past_the_limit_name_a_degree_that_works(make):
    with pytest.raises(LimitError, match=r"74,613 coefficients.*up to 8 would work.*spectral"):
        make(7, 16)
    with pytest.raises(LimitError, match="up to 200 would work"):
        make(2, 10**5000)


def test_marcons_rows_have_their_own_limit():
    assert highest_degree(20, "marcon") == 1 < highest_degree(20)
    with pytest.raises(LimitError, match="constraints are past the limit"):
        marcon_projector(20, 2)


def test_a_solve_that_stops_short_is_an_error(monkeypatch):
    monkeypatch.setattr(interior_point, "_MOST_STEPS", 2)
    projector = marcon_projector(3, 5)
    with pytest.raises(UndecidedError, match="did not converge"):
        projector.project(pilot(projector, rows_of(3, 0)))
