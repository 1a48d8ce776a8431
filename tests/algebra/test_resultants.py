import sys

import pytest
import sympy
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

import polypick as pp
from polypick import progress
from polypick.algebra import interruptible
from polypick.algebra.resultants import discriminant, resultant
from polypick.decide.regions.family import THETA, B, T

t, b = sympy.symbols("t b")
rows = st.lists(st.lists(st.integers(-3, 3), max_size=3).map(fmpz_poly), min_size=2, max_size=4)
curves = rows.filter(lambda f: f[-1] != 0)


def in_b(p):
    return sum(int(c) * b**k for k, c in enumerate(p.coeffs()))


def in_both(f):
    return sum(in_b(row) * t**j for j, row in enumerate(f))


@given(curves, curves)
def test_interpolation_agrees_with_sympy(f, g):
    expected = sympy.resultant(in_both(f), in_both(g), t).expand()
    assert in_b(resultant(f, g)) in (expected, -expected)
    assert in_b(discriminant(f)) == sympy.discriminant(in_both(f), t).expand()


def test_a_long_call_is_answered_by_another_process(monkeypatch):
    class Absent(fmpz_poly):
        def factor(self):
            pytest.fail("the call ran in this process")

    pickled = interruptible._pickled
    p = fmpz_poly([-(10**6000), 0, 1])
    with monkeypatch.context() as patch:
        patch.setattr(interruptible, "_pickled", lambda x: pickled((p, *x[1:])))
        assert interruptible.call(10**9, Absent(), "factor") == p.factor()
    norm = interruptible.call(10**9, THETA**2 - 2, "resultant", THETA * B + T / 3, "theta")
    assert norm == T**2 / 9 - 2 * B**2
    monkeypatch.setattr(sys, "executable", "no-such-python")
    assert interruptible.call(10**9, p, "factor") == p.factor()


def test_a_region_reports_its_steps():
    heard = set()
    with progress.listening(lambda done, total, what: heard.add(what)):
        pp.region("1 - t(1-t)(1 - b t(1-t))")
    assert {"values of a resultant", "polynomials factored", "intervals"} <= heard
