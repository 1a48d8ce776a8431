from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from polypick.decide.bounds import dependence_bounds
from polypick.decide.membership import check, in_submodel
from polypick.errors import InputError
from polypick.proving.ranges import functional_range


@pytest.mark.parametrize("degree", [2, 3, 4, 7, 12, 25])
def test_submodel_agrees_with_the_closed_forms(degree):
    bounds = dependence_bounds(degree)
    tau1, tau2 = (functional_range(name, degree) for name in ("tau1", "tau2"))
    assert (tau1.low, tau1.high, tau2.high) == (0, bounds.tau1, bounds.tau2)
    assert 2 * (1 - tau1.polynomial("1/2")) == tau1.high
    assert 4 * (1 - tau2.polynomial.integral()) == tau2.high


@pytest.mark.parametrize("degree", [2, 3, 4, 6, 9, 14, 30, 31])
def test_full_tau2_is_at_a_legendre_zero(degree):
    half, x = degree // 2, sympy.Symbol("x")
    legendre = sympy.legendre_poly(half + 1, x, polys=True)
    roots = (legendre if half % 2 else legendre.diff()).intervals(inf=0, eps=Fraction(1, 10**60))
    least = min(low for (low, _), _ in roots)
    enclosure = functional_range("tau2", degree, "full", digits=40).high
    assert (
        enclosure.low - Fraction(1, 10**55) <= 1 - least**2 <= enclosure.high + Fraction(1, 10**55)
    )
    assert enclosure.width <= Fraction(1, 10**40)


@given(st.integers(2, 12), st.fractions(0, 1, max_denominator=50), st.integers(1, 40))
def test_extremes_are_attained_and_ordered(degree, t, digits):
    sub = functional_range("A", degree, at=t)
    full = functional_range("A", degree, "full", at=t, digits=digits)
    assert in_submodel(sub.polynomial, degree) and sub.polynomial(t) == sub.low
    assert check(full.polynomial).pickands and full.polynomial(t) in full.low
    assert full.low.width <= Fraction(1, 10**digits)
    assert full.low.low <= sub.low and max(t, 1 - t) <= full.low.high


@pytest.mark.parametrize(("degree", "t"), [(3, 0.1), (6, 0.5), (7, 0.3), (8, 0.45), (9, 0.85)])
def test_full_model_agrees_with_a_linear_programme_on_a_grid(degree, t):
    basis = [np.polynomial.Legendre.basis(j, [0, 1]).integ(2) for j in range(degree - 1)]
    basis = [p - np.polynomial.Legendre.fit([0, 1], [p(0), p(1)], 1) for p in basis]
    grid = np.linspace(0, 1, 1001)
    rows = [[*-p.deriv(2)(grid), -p.deriv()(0), p.deriv()(1)] for p in basis]
    bounds = [0] * len(grid) + [1, 1]
    least = linprog([p(t) for p in basis], np.transpose(rows), bounds, bounds=(None, None)).fun
    found = functional_range("A", degree, "full", at=t).low
    assert float(found) == pytest.approx(1 + least, abs=1e-5)


@pytest.mark.parametrize("t", ["9/100", "1e-6", "91/100"])
def test_a_square_with_equal_end_slopes_does_not_stall_the_search(t):
    found = functional_range("A", 4, "full", at=t, digits=60)
    assert found.polynomial(t) in found.low and found.low.width <= Fraction(1, 10**60)


def test_the_table_in_the_manual_is_true():
    page = (Path(__file__).parents[2] / "docs/methods/ranges.md").read_text(encoding="utf-8")
    rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| ")]
    table = {int(row[0]): row[1:] for row in rows if row[0].isdigit()}
    assert set(range(2, 13)) < set(table)
    for degree, cells in table.items():
        for name, sub, full in (("tau1", *cells[:2]), ("tau2", *cells[2:])):
            greatest = functional_range(name, degree).high
            fraction, _, decimal = sub.rpartition(" ≈ ")
            assert not fraction or Fraction(fraction) == greatest
            assert abs(Fraction(decimal) - greatest) <= Fraction(1, 2 * 10**6)
            enclosure = functional_range(name, degree, "full").high
            assert abs(Fraction(full) - enclosure.midpoint) < Fraction(51, 10**12)
            assert (greatest in enclosure) == (degree <= 5)


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("rho", 4), {}, "the functionals are"),
        (("A", 4), {}, "--at"),
        (("tau1", 4), {"at": 0.5}, "--at"),
        (("A", 4), {"at": 2}, "rational number in"),
        (("A", 4), {"at": "√2/2"}, "rational number in"),
        (("tau1", 1), {}, "from 2 up"),
        (("tau1", 4, "gap"), {}, "all, submodel or full"),
        (("tau1", 10**9), {}, "limit"),
        (("tau1", 50, "full"), {"digits": 5000}, "limit"),
        (("tau1", 4, "full"), {"digits": 0}, "digits"),
    ],
)
def test_bad_input(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        functional_range(*arguments, **keywords)
