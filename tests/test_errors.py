import pickle

import pytest

import polypick as pp
from polypick import limits
from polypick.certificates.check.fields import STEP_WORK, afford


@pytest.mark.parametrize(
    ("refused", "value", "limit"),
    [
        (lambda: pp.verify(up_to=999), 999, limits.FIT_DEGREE),
        (lambda: limits.require_simplex_size(3, 999), 500_500, limits.SIMPLEX_COEFFICIENTS),
        (lambda: afford(10**9, 0, 0), 201 * 10**9, STEP_WORK),
    ],
)
def test_a_limit_error_keeps_its_numbers_also_when_pickled(refused, value, limit):
    with pytest.raises(pp.LimitError) as caught:
        refused()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.value, copy.limit, str(copy)) == (value, limit, str(caught.value))
