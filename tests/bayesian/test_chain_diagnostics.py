import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from polypick.bayesian.diagnostics import ess, r_hat


def autoregression(phi, shape):
    return lfilter([1], [1, -phi], np.random.default_rng(1).normal(size=shape))


@pytest.mark.parametrize("phi", [-0.3, 0, 0.5, 0.9])
def test_an_autoregression_has_its_known_size(phi):
    x = autoregression(phi, (4, 20_000))
    assert ess(x) == pytest.approx(x.size * (1 - phi) / (1 + phi), rel=0.1)
    assert ess(np.exp(x)) == ess(x)
    assert r_hat(x) < 1.005


def test_r_hat_sees_a_shift_a_spread_and_a_drift():
    x, odd = autoregression(0, (4, 1000)), np.array([[1], [0], [0], [0]])
    for faulty in (x + odd, x * (1 + 2 * odd), x[:1] + np.linspace(0, 2, 1000)):
        assert r_hat(faulty) > 1.05


def test_constant_stuck_and_short_chains():
    assert (ess(np.ones((2, 10))), r_hat(np.ones((2, 10)))) == (20, 1)
    assert r_hat(np.repeat([[1], [2]], 10, axis=1)) == np.inf
    assert np.isnan([ess(np.eye(3)), r_hat(np.eye(3))]).all()


def test_agreement_with_arviz():
    with warnings.catch_warnings(action="ignore"):
        arviz = pytest.importorskip("arviz")
    for phi, shape in [(0, (4, 500)), (0.9, (3, 1001)), (0.995, (2, 200)), (-0.6, (2, 50))]:
        for x in (autoregression(phi, shape), autoregression(phi, shape).round()):
            assert ess(x) == pytest.approx(float(arviz.ess(x)), rel=1e-9)
            assert r_hat(x) == pytest.approx(float(arviz.rhat(x)), rel=1e-9)
