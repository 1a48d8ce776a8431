"""True models whose margins are no single whole distribution."""

from pathlib import Path

import numpy as np
import pytest

import polypick as pp
from polypick.studies.truths import read_truth


@pytest.mark.parametrize(
    "law", [pp.GPD(5, 0.1, 1, 0), pp.TrendGEV(0, 1, 0, {"year": 1}, {"year": 0}, {"year": [0, 1]})]
)
def test_they_give_their_copula(law):
    A = pp.families.Logistic(0.5)
    rows = read_truth(pp.JointModel(A, (law, law)), Path()).draw(20, np.random.default_rng(0))
    assert rows.tolist() == A.copula.rvs(20, rng=0).tolist()
