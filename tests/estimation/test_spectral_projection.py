from functools import partial
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from polypick.data.observations import as_observations
from polypick.errors import InputError, LimitError
from polypick.estimation.estimators import raw_curve
from polypick.estimation.multivariate.column_order import canonical_form
from polypick.estimation.multivariate.spectral_atoms import _masses
from polypick.estimation.multivariate.spectral_projection import project_sample, spectral_projector

pytestmark = pytest.mark.filterwarnings("ignore:ties among")

CFG = partial(raw_curve, method="cfg")


def dependent(n, dim):
    rng = np.random.default_rng(dim)
    return rng.gumbel(size=(n, dim)) + rng.gumbel(size=(n, 1)) * np.linspace(0.5, 2, dim)


def ranked(data):
    return as_observations(data, dim=None).exponentials


def logistic(w, alpha):
    return (w ** (1 / alpha)).sum(axis=1) ** alpha


def uniform_points(dim):
    return np.random.default_rng(99).dirichlet(np.ones(dim), 2000)


def rms(differences):
    return np.sqrt(np.mean(differences**2))


def sorted_rows(table):
    return sorted(map(tuple, table))


BASE = dependent(30, 3)
SAMPLES = {
    "continuous": BASE,
    "tied": np.maximum(np.round(BASE), 0),
    "equal columns": dependent(30, 2)[:, [0, 1, 0]],
    "one swap": np.vstack([BASE, BASE[:, [1, 0, 2]]]),
    "cyclic": np.vstack([np.roll(BASE, k, axis=1) for k in range(3)]),
    "exchangeable": np.vstack([BASE[:5, order] for order in permutations(range(3))]),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_atoms_follow_the_columns_exactly(name):
    data = SAMPLES[name]
    atoms = np.array(project_sample(ranked(data), CFG).atoms)
    for order in list(permutations(range(3)))[1:]:
        moved = project_sample(ranked(data[::-1, order]), CFG)
        assert sorted_rows(moved.atoms) == sorted_rows(atoms[:, order])


def test_seven_tied_columns_in_another_order():
    data, order = np.round(dependent(60, 7)), [3, 6, 0, 2, 5, 1, 4]
    pilot = partial(raw_curve, method="madogram")
    first, second = (project_sample(ranked(rows), pilot) for rows in (data, data[:, order]))
    assert sorted_rows(second.atoms) == sorted_rows(np.array(first.atoms)[:, order])


@settings(max_examples=40, derandomize=True, deadline=None)
@given(arrays(float, (5, 4), elements=st.sampled_from([0.0, 1.0, 2.0])), st.permutations(range(4)))
def test_canonical_form_against_brute_force(half, order):
    for rows in (half, np.vstack([half, half[:, [1, 0, 3, 2]]])):
        table, placements = canonical_form(rows)
        other, moved = canonical_form(rows[::-1, order])
        assert np.array_equal(table, other)
        assert sorted_rows(moved) == sorted_rows(p[order] for p in placements)
        symmetries = sum(
            sorted_rows(table[:, p]) == sorted_rows(table)
            for p in permutations(range(table.shape[1]))
        )
        assert len(set(map(tuple, placements))) == symmetries
        assert all(sorted_rows(table[:, p]) == sorted_rows(rows) for p in placements)


def test_columns_that_look_alike_without_being_exchangeable():
    # The edges of a triangle and a square: every column meets two, so refinement splits nothing.
    edges = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)]
    rows = np.eye(7)[np.array(edges)].sum(axis=1)
    table, placements = canonical_form(rows)
    assert len(placements) == 6 * 8
    assert np.array_equal(table, canonical_form(rows[:, ::-1])[0])


def test_averaging_over_symmetries_loses_nothing():
    rows, w = ranked(SAMPLES["cyclic"]), uniform_points(3)
    projector, pilot = spectral_projector(3), CFG(rows)
    single = projector.project(pilot(projector.points))
    assert rms(project_sample(rows, CFG)(w) - pilot(w)) <= rms(single(w) - pilot(w))


def test_linearly_dependent_atoms():
    directions = np.tile(np.vstack([np.eye(2), [0.5, 0.5]]), (100, 1))
    gaps = np.tile([0, 0, 0.25], 100)[:, None]
    masses = _masses(directions, gaps, np.array([0.25]))
    assert masses.reshape(100, 3).sum(axis=0) == pytest.approx([0.5, 0.5, 1])


def test_equal_columns_are_completely_dependent():
    rows = ranked(SAMPLES["equal columns"])
    assert project_sample(rows, CFG).extremal_coefficient([1, 3]) == pytest.approx(1)
    assert project_sample(rows[:, [0] * 12], CFG).extremal_coefficient() == pytest.approx(1)


@pytest.mark.parametrize(
    ("dim", "alpha", "tolerance"),
    [(2, 0.5, 2e-4), (3, 0.3, 5e-4), (4, 1, 1e-6), (7, 0.5, 2e-3), (20, 0.7, 6e-3)],
)
def test_a_true_function_is_recovered_away_from_the_points(dim, alpha, tolerance):
    projector, w = spectral_projector(dim), uniform_points(dim)
    model = projector.project(logistic(projector.points, alpha))
    assert all(sum(column) == 1 for column in zip(*model.atoms, strict=True))
    assert rms(model(w) - logistic(w, alpha)) < tolerance
    pairs = 2 * model(np.array([(a + b) / 2 for a, b in combinations(np.eye(dim), 2)]))
    assert rms(pairs - 2**alpha) < 10 * tolerance


def test_least_squares_optimality_against_other_valid_functions():
    # At the projection on a convex set, the residual makes an obtuse angle with every way into it.
    projector = spectral_projector(3)
    w = projector.points
    pilot = 1 - 1.2 * (w[:, 0] * w[:, 1] + w[:, 0] * w[:, 2] + w[:, 1] * w[:, 2])
    pilot += 0.03 * np.sin(20 * w[:, 0])
    fitted = projector.project(pilot)(w)
    for other in (w.max(axis=1), *(logistic(w, alpha) for alpha in (0.3, 0.6, 1))):
        assert projector.weights @ ((pilot - fitted) * (other - fitted)) < 1e-6


def test_pilots_beyond_the_bounds_give_the_bounds():
    projector, w = spectral_projector(3), uniform_points(3)
    ones = np.ones(len(projector.points))
    assert projector.project(1e300 * ones)(w) == pytest.approx(1)
    assert projector.project(-ones)(w) == pytest.approx(w.max(axis=1), abs=1e-3)


def test_refusals():
    with pytest.raises(LimitError, match="at most 30 columns"):
        project_sample(np.ones((10, 31)), CFG)
    with pytest.raises(InputError, match="at least 2"):
        spectral_projector(1)
    with pytest.raises(LimitError, match="720 orders"):
        project_sample(1 + np.eye(20), CFG)
    projector = spectral_projector(2)
    for values in ([1.0], np.full(len(projector.points), np.nan)):
        with pytest.raises(InputError, match="finite value"):
            projector.project(values)
