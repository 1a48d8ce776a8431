from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

import polypick as pp
from polypick.data.observations import as_observations

GRID = np.linspace(0.05, 0.95, 12)


def test_pitfall_8_mid_ranks():
    assert pp.pseudo_observations([3, 1, 3, 2]).tolist() == [0.7, 0.2, 0.7, 0.4]


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(0, 99)), min_size=3, max_size=30))
def test_ranks_match_scipy(rows):
    assert np.array_equal(pp.pseudo_observations(rows), rankdata(rows, axis=0) / (len(rows) + 1))


def test_values_that_differ_beyond_a_float_are_not_tied():
    column = [1 + Fraction(1, 10**30), Fraction(1), Fraction(5), Fraction(1)]
    assert pp.pseudo_observations(column).tolist() == [0.6, 0.3, 0.8, 0.3]


@pytest.mark.parametrize(
    ("margins", "value", "cause"),
    [
        ("uniform", 1, "outside the open interval"),
        ("uniform", 0, "outside the open interval"),
        ("uniform", -2, "outside the open interval"),
        ("frechet", 0, "not positive"),
        ("frechet", 1e-9, "too far into the tail"),
        ("frechet", 1e200, "too far into the tail"),
    ],
)
def test_a_value_outside_its_margin_is_located(margins, value, cause):
    second = GRID.copy()
    second[4] = value
    with pytest.raises(pp.InputError, match=f"row 5, column 'b'.*{cause}"):
        as_observations({"a": GRID, "b": second}, margins)


def test_a_decimal_next_to_one_keeps_its_distance():
    column = [*GRID[1:], 1 - Fraction(1, 10**30)]
    sample = as_observations({"a": GRID, "b": column}, "uniform")
    assert sample.exponentials[-1, 1] == pytest.approx(1e-30, rel=1e-15, abs=0)


def test_constant_column_and_too_few_rows():
    with pytest.raises(pp.InputError, match="column 'b' is constant"):
        as_observations({"a": GRID, "b": [3] * 12})
    with pytest.raises(pp.InputError, match="9 complete rows, and at least 10"):
        as_observations({"a": GRID[:9], "b": GRID[:9]})
    assert as_observations({"a": GRID[:10], "b": GRID[:10]}).n == 10


def test_raw_data_declared_frechet_draws_a_warning():
    with pytest.warns(pp.PolypickWarning, match="does not look like frechet"):
        as_observations({"a": 50 + GRID, "b": 70 + GRID}, "frechet")
