import numpy as np
import pytest

from polypick.estimation.least_squares import fitted_masses
from polypick.estimation.repairs import PairProjector, polynomial_of
from polypick.resampling.bands import PAIR_LAYOUT, summarise


@pytest.mark.parametrize("degree", [2, 5, 20, 200])
@pytest.mark.parametrize("corner", [0.5, 0.8])
def test_float_summaries_are_those_of_the_exact_model(degree, corner):
    t = np.linspace(0, 1, 801)
    model = polynomial_of(fitted_masses(t, np.maximum(t, 1 - t * (1 - corner) / corner), degree))
    coefficients = np.array([model.bernstein], dtype=float)
    found = PAIR_LAYOUT._summaries(coefficients, PairProjector.evaluate)
    assert found[0] == pytest.approx(summarise(model), abs=1e-9)
