"""The base class carries models that are not polynomials, through its hooks alone."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy

from polypick.models.pickands import Pickands


class Logistic(Pickands):
    """(1 − ψ)r + ((ψr)^θ + t^θ)^(1/θ), worked in logs."""

    def __init__(self, theta, psi=Fraction(1)):
        self.__dict__.update(theta=theta, psi=psi)

    def _arguments(self):
        return self.theta, self.psi

    def to_sympy(self, t):
        norm = ((self.psi * (1 - t)) ** self.theta + t**self.theta) ** sympy.Rational(1, self.theta)
        return (1 - self.psi) * (1 - t) + norm

    def swap(self):
        raise NotImplementedError

    def _peaks(self):
        return (self.psi / (1 + self.psi),)

    def _logs(self, t, r, xp):
        first, second = xp.log(r * xp.number(self.psi)), xp.log(t)
        norm = xp.log_sum(self.theta * first, self.theta * second) / self.theta
        return first - norm, second - norm, norm

    def _value(self, t, r, xp):
        return r * xp.number(1 - self.psi) + xp.exp(self._logs(t, r, xp)[2])

    def _log_a(self, t, r, xp):
        free, tied = xp.log(xp.array([1 - self.psi, self.psi]))
        return xp.log_sum(free, (self.theta - 1) * self._logs(t, r, xp)[0] + tied)

    def _log_b(self, t, r, xp):
        return (self.theta - 1) * self._logs(t, r, xp)[1]

    def _log_h(self, t, r, xp):
        first, second, norm = self._logs(t, r, xp)
        scale = xp.log(xp.number((self.theta - 1) * self.psi**2))
        return (self.theta - 2) * (first + second) - 3 * norm + scale

    def _slope(self, t, r, xp):
        return xp.exp(self._log_b(t, r, xp)) - xp.exp(self._log_a(t, r, xp))

    def _curvature(self, t, r, xp):
        return xp.exp(self._log_h(t, r, xp))


class CuadrasAuge(Logistic):
    """max(1 − t/2, (1 + t)/2), which leaves a, b and log h to the base class."""

    kinks = (Fraction(1, 2),)
    _log_a, _log_b, _log_h = Pickands._log_a, Pickands._log_b, Pickands._log_h

    def _value(self, t, r, xp):
        return 1 - np.minimum(t, r) / 2

    def _slope(self, t, r, xp):
        return np.where(t < r, *xp.array([-0.5, 0.5]))

    def _curvature(self, t, r, xp):
        return 0 * t


def test_strong_dependence():
    A = Logistic(400)
    assert A.copula.logpdf(0.001, 0.00101) == pytest.approx(9.497873164539, 1e-12)
    assert float(A.copula.logpdf(mp.mpf("0.001"), 0.00101)) == pytest.approx(9.497873164539, 1e-12)
    assert A.kendall_tau() == pytest.approx(1 - 1 / 400, 1e-13)
    v = A.copula.quantile_v_given_u([1e-30, 0.3, 0.99], 0.6)
    assert A.copula.cdf_v_given_u(v, 0.6) == pytest.approx([1e-30, 0.3, 0.99], rel=1e-11, abs=0)


def test_draws_under_strong_dependence():
    x, y = -np.log(Logistic(400).copula.rvs(100_000, rng=0)).T
    # The logistic model makes θ log(y/x) a standard logistic variable.
    assert np.quantile(400 * np.log(y / x), [0.1, 0.75]) == pytest.approx(np.log([1 / 9, 3]), 0.02)
    assert (x.mean(), y.var()) == pytest.approx((1, 1), 0.03)


def test_a_narrow_peak_is_not_missed():
    A = Logistic(50, Fraction(1, 1000))
    assert A.kendall_tau() == pytest.approx(0.0009999791675531, rel=1e-12, abs=0)
    assert float(A.kendall_tau(13)) == pytest.approx(0.0009999791675531, rel=1e-13, abs=0)


def test_exact_values_come_from_the_formula():
    A = Logistic(2)
    assert A(Fraction(3, 7)) == Fraction(5, 7) and A.tau1() == 2 - sympy.sqrt(2)
    assert A.derivative(Fraction(3, 7)) == Fraction(-1, 5)
    assert A.tau2() == pytest.approx(2 - np.sqrt(2) * np.arcsinh(1), 1e-13)


def test_the_default_hooks_at_a_kink():
    A = CuadrasAuge(1)
    assert A.kendall_tau() == pytest.approx(1 / 3, 1e-14)
    assert A.copula.cdf_v_given_u(0.25, 0.25) == pytest.approx(0.5)
    assert A.copula.cdf_u_given_v(0.25, 0.25) == pytest.approx(0.5)
    u, v = A.copula.rvs(100_000, rng=0).T
    assert (u == v).mean() == pytest.approx(1 / 3, abs=0.006)
