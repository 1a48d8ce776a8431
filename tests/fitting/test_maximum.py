import numpy as np
import pytest

import polypick as pp
from polypick.fitting.polynomials.maximum import maximise, parameter_space


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_a_large_sample_keeps_the_higher_of_two_modes(model):
    rows, counts = np.array([(0.98, 0.9343), (0.3264, 0.6269), (0.9602, 0.8872)]), [1, 10, 10]
    best = pp.PolynomialPickands("1 - t/3 + t^4/3").copula.logpdf(*rows.T) @ counts
    found = maximise(
        -np.log(np.repeat(rows, 4000 * np.array(counts), axis=0)), parameter_space(model, 4)
    )
    assert found.converged
    assert found.loglik > 4000 * best - 1e-9


@pytest.mark.parametrize("model", ["submodel", "full"])
@pytest.mark.parametrize("outlier", [(1, 1), (1e-9, 20)])
def test_the_sketch_does_not_change_the_maximum(model, outlier, monkeypatch):
    rng = np.random.default_rng(0)
    rows = rng.exponential(size=(2000, 1)) * rng.uniform(0.9, 1.1, (2000, 2))
    rows[0] = outlier
    plain = maximise(rows, parameter_space(model, 10))
    monkeypatch.setattr("polypick.fitting.polynomials.likelihood._SKETCH_ROWS", 50)
    sketched = maximise(rows, parameter_space(model, 10))
    assert sketched.converged
    assert sketched.loglik == pytest.approx(plain.loglik, abs=1e-9, rel=0)


def test_row_order_has_no_effect_when_one_column_is_tied():
    rng = np.random.default_rng(0)
    x = rng.exponential(size=200)
    rows = np.column_stack([x, np.ceil(x + rng.normal(size=200) ** 2) / 2])
    assert maximise(rng.permutation(rows), parameter_space("full", 7)) == maximise(
        rows, parameter_space("full", 7)
    )
