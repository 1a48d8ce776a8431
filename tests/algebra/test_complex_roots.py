import pytest
from flint import ctx, fmpz_poly
from hypothesis import assume, given
from hypothesis import strategies as st

from polypick.algebra.complex_roots import complex_roots


@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=12))
def test_against_flint(coefficients):
    q = fmpz_poly(coefficients)
    assume(q[0] and q.degree() > 0 and q.gcd(q.derivative()).degree() == 0)
    roots = complex_roots(q, 100)
    assert len(roots) == q.degree() and all(root.rel_accuracy_bits() >= 100 for root in roots)
    with ctx.workprec(400):
        for reference, _ in q.complex_roots():
            (root,) = (root for root in roots if root.overlaps(reference))
            assert root.imag.is_zero() == reference.imag.is_zero()


@pytest.mark.parametrize(("offset", "real"), [(1, 1), (-1, 3)])
def test_a_tight_pair_is_told_real_or_not(offset, real):
    q = fmpz_poly([-1, 3]) ** 2 * fmpz_poly([2, 1]) * 10**1000 + offset
    assert sum(root.imag.is_zero() for root in complex_roots(q, 50)) == real


def test_roots_beyond_the_range_of_floats():
    q = fmpz_poly([1, 10**500]) * fmpz_poly([10**800, 0, 1])
    sizes = sorted(float(abs(root).log_base(10)) for root in complex_roots(q, 50))
    assert sizes == pytest.approx([-500, 400, 400])
