from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

from polypick.data.tables.table import as_table
from polypick.errors import InputError, PolypickWarning

pytestmark = pytest.mark.filterwarnings("error::polypick.errors.PolypickWarning")

X, Y = [0.1, 2.5, 1.5, 0.7], [3.0, np.nan, 1.0, 8.0]
ARRAY = np.column_stack([X, Y])


@pytest.mark.parametrize(
    "data",
    [
        ARRAY,
        ARRAY.astype(np.float32),
        ARRAY.astype(str),
        ARRAY.tolist(),
        list(zip(X, [3, None, 1, 8], strict=True)),
        np.ma.masked_equal(np.nan_to_num(ARRAY, nan=-99), -99),
        np.rec.fromarrays([X, Y], names="x,y"),
        np.column_stack([[1950, 1951, 1952, 1953], X, Y]),
        {"x": X, "y": ["3", "NA", 1, 8]},
        [{"x": x, "y": y} for x, y in ARRAY],
        pd.DataFrame({"x": X, "y": pd.array([3, None, 1, 8], dtype="Int64")}),
        pd.DataFrame(
            {"on": pd.date_range("2020", periods=4), "x": X, "y": Y, "s": list("abcd"), "ok": True}
        ),
    ],
)
def test_containers_agree(data):
    table = as_table(data)
    np.testing.assert_array_equal(table.values, ARRAY)
    assert table.exact(0, 0) == Fraction(1, 10)


def test_the_table_is_independent_of_its_source():
    data = ARRAY.copy()
    table = as_table(data)
    data[0, 0] = 9
    assert table.values[0, 0] == 0.1
    assert not table.values.flags.writeable


def test_exact_numbers_survive_dropping_and_choosing():
    long = "0.12345678901234567890123"
    rows = [[None, 1], [Fraction(1, 3), Decimal(long)], [mpmath.mpf(0.1), 2**70 + 1]]
    with pytest.warns(PolypickWarning, match="dropped 1 of 3 rows.*row 1, column 1"):
        table = as_table(as_table(rows).complete(), [2, 1])
    assert [table.exact(0, 0), table.exact(0, 1)] == [Fraction(long), Fraction(1, 3)]
    assert [table.exact(1, 0), table.exact(1, 1)] == [2**70 + 1, Fraction(0.1)]
    assert table.locate(1, 0) == "row 3, column 2"
    assert as_table(np.array([[2**60 + 1, 1]])).exact(0, 0) == 2**60 + 1


@pytest.mark.parametrize(
    ("name", "values", "is_variable"),
    [
        ("Year", [1950, 1950, 1970, 1960], False),
        ("t", [2003, 2002, 2001, 2000], False),
        ("Unnamed: 0", [0, 4, 5, 9], False),
        ("time", [0.5, 1.0, 1.5, 2.0], False),
        ("time", [4.5, 1.0, 7.5, 2.0], True),
        ("flow", [1950, 2011, 1907, 2080], True),
        ("flow", [1907, 1950, 2011, 2080], True),
        ("flow", [1.5, "high", 2.5, 3.5], True),
    ],
)
def test_which_columns_are_variables(name, values, is_variable):
    data = {name: values, "x": X, "y": Y}
    if is_variable:
        with pytest.raises(InputError, match=f"'{name}', 'x', 'y'; choose with --columns"):
            as_table(data)
    else:
        assert as_table(data).names == ("x", "y")


def test_two_columns_are_the_variables():
    assert as_table({"r": [1, 2, 3, 4], "x": X}).names == ("r", "x")
    with pytest.raises(InputError, match="'year' seems to count"):
        as_table({"year": [1, 2, 3, 4], "x": X})
    assert as_table({"year": [1, 2, 3, 4], "x": X}, "year,x").names == ("year", "x")


@pytest.mark.parametrize("columns", ["c,a", "C, 1", [3, "a"], np.array([3, 1])])
def test_columns_come_in_the_order_given(columns):
    assert as_table({"a": X, "b": X, "c": Y}, columns).names == ("c", "a")


def test_any_number_of_columns():
    assert as_table({"year": range(4), "a": X, "b": X, "c": Y}, dim=None).names == ("a", "b", "c")


@pytest.mark.parametrize(
    ("data", "columns", "message"),
    [
        ([], None, "empty"),
        (None, None, "not NoneType"),
        ("fox.csv", None, "read_table"),
        (X, None, r"shape \(4,\)"),
        ((X, Y), None, "transpose"),
        ([[1, 2], [3]], None, "row 2 has length 1"),
        ({"x": X, "y": [1]}, None, "'y' has 1 values"),
        (np.array([[1, 2], [3, np.inf]]), None, "row 2, column 2: .* infinite"),
        ([[1, 2], [10**400, 1]], None, "row 2, column 1: .* beyond"),
        ([[1, 2], [3, "high"]], None, "row 2, column 2: 'high'"),
        (ARRAY + 1j, None, "row 1, column 1"),
        (ARRAY, [0, 1], "no column 0"),
        (ARRAY, "1,1", "twice"),
        (ARRAY, "1", "not 1"),
        (pd.DataFrame(np.ones((2, 3))), [1, 2], "give names as text"),
        (pd.DataFrame(np.ones((2, 3)), columns=list("aab")), "a,b", "by its number"),
    ],
)
def test_refusals_name_the_cause(data, columns, message):
    with pytest.raises(InputError, match=message):
        as_table(data, columns)
