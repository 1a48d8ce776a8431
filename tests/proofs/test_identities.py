import pytest
from sympy import Function, Rational, binomial, factorial, gamma, log, prod, sqrt, symbols

from polypick.errors import UndecidedError
from polypick.proofs.claims import Refuted
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

m, k, n = symbols("m k n", integer=True, nonnegative=True)
j = symbols("j", integer=True)
t, u = symbols("t u", real=True)
x, a = symbols("x a", positive=True)
f = Function("f")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (binomial(m + 1, j), binomial(m, j) + binomial(m, j - 1)),
        (factorial(2 * m + 2), (2 * m + 2) * (2 * m + 1) * gamma(2 * m + 1)),
        ((1 - t) ** (m + 1), (-1) ** m * (t - 1) ** m * (1 - t)),
        ((4 * t - 4 * t**2) ** k, 2 ** (2 * k) * t**k * (1 - t) ** k),
        (x ** (a + 1), x * x**a),
        (1 / t - 1 / (t + 1), 1 / (t**2 + t)),
        ((f(k) + 1) ** 2, f(k) ** 2 + 2 * f(k) + 1),
        ((sqrt(x) + 1) ** 2, x + 2 * sqrt(x) + 1),
    ],
)
def test_an_identity_is_proved_and_its_neighbour_is_not(left, right):
    require_identity(left, right)
    with pytest.raises((Refuted, UndecidedError)):
        require_identity(left, 2 * right)


def test_a_witness_lies_in_the_range():
    with pytest.raises(Refuted, match="at k = 1, m = 7, the two sides are 7 and 1"):
        require_identity(binomial(m, k), 1, {m: k + n + 5})


@pytest.mark.parametrize(
    ("left", "right"),
    [
        # Each of these cancels formally, and is false at a negative top or base.
        (binomial(j - 1, k), binomial(j - 1, j - 1 - k)),
        (sqrt(t**2), t),
        ((t**2) ** a, t ** (2 * a)),
    ],
)
def test_formal_cancellation_outside_its_range_is_no_proof(left, right):
    with pytest.raises((Refuted, UndecidedError)):
        require_identity(left, right)


@pytest.mark.parametrize("value", [prod(m - i for i in range(41)), log(x) * f(x), 0.5 * t])
def test_neither_proof_nor_witness_is_undecided(value):
    with pytest.raises(UndecidedError):
        require_identity(value, 0)


def test_inequalities():
    require_nonnegative(t * (1 - t), {t: x / (1 + x)})
    require_nonnegative(t**2 - 2 * t * u + u**2)
    require_nonnegative(k - k)
    require_positive((k - m - 1) / (-1 - k), {m: k + n})
    with pytest.raises(Refuted, match="k = 0"):
        require_positive(k)
    with pytest.raises(Refuted, match="t = -1"):
        require_nonnegative(t)
    with pytest.raises(Refuted, match="is 0, which is not positive"):
        require_positive((t - Rational(1, 3)) ** 2)


@pytest.mark.parametrize("value", [1 / k, x**2 - x + 1, 1000 - x])
def test_a_sign_that_is_not_evident_is_undecided(value):
    with pytest.raises(UndecidedError):
        require_nonnegative(value)
