import json
from functools import partial
from math import log

import numpy as np
import pytest

import polypick as pp
from polypick.data.observations import as_observations
from polypick.fitting.polynomial_space import SUBMODEL
from polypick.fitting.polynomials.maximum import maximise, parameter_space
from polypick.fitting.polynomials.selection import choose_degree, choose_quickly

P = pp.PolynomialPickands("1 - t/2 + t^3/2")
DRAWS = P.copula.rvs(60, rng=0)


@pytest.mark.parametrize(("criterion", "penalty"), [("aic", 2), ("bic", log(60))])
def test_the_least_criterion_wins_among_degrees_not_at_their_bound(criterion, penalty):
    strong = pp.PolynomialPickands.approximating(lambda t: max(t, 1 - t), 4).copula.rvs(60, rng=1)
    best, candidates = choose_degree(
        as_observations(strong).exponentials, SUBMODEL.coordinates, 200, criterion
    )
    values = {c.degree: penalty * (c.degree - 1) - 2 * c.loglik for c in candidates}
    assert [c.to_dict()[criterion] for c in candidates] == pytest.approx(list(values.values()))
    free = [c.degree for c in candidates if not c.at_bound]
    assert best.pickands.degree == min(free, key=values.get) != min(values, key=values.get)
    assert all(c.cv is None for c in candidates)


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_a_fold_for_each_row_is_leave_one_out(model, monkeypatch):
    monkeypatch.setattr("polypick.fitting.polynomials.selection.FOLDS", 10)
    draws = DRAWS[:10]
    best, candidates = choose_degree(-np.log(draws), partial(parameter_space, model), 30, "cv")
    expected = sum(
        maximise(
            -np.log(np.delete(draws, i, axis=0)), parameter_space(model, 4)
        ).pickands.copula.logpdf(*draws[i])
        for i in range(10)
    )
    assert candidates[2].cv == pytest.approx(expected, abs=1e-5)
    assert best.pickands.degree == max(candidates, key=lambda c: c.cv).degree
    json.dumps([c.to_dict() for c in candidates], allow_nan=False)


def test_folds_follow_the_seed_and_not_the_row_order():
    def scores(rows, seed):
        return [
            c.cv
            for c in choose_degree(
                as_observations(rows).exponentials, SUBMODEL.coordinates, 200, "cv", seed
            )[1]
        ]

    assert scores(DRAWS, 1) == scores(DRAWS[::-1], 1) != scores(DRAWS, 2)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"criterion": "hqc"}, "aic, bic, cv"),
        ({"rng": -1}, "seed"),
    ],
)
def test_bad_settings(settings, cause):
    with pytest.raises(pp.InputError, match=cause):
        pp.fit(DRAWS, **{"criterion": "cv"} | settings)


@pytest.mark.parametrize(("alpha", "criterion"), [(0.25, "aic"), (0.5, "bic"), (0.9, "aic")])
def test_a_resample_chooses_the_degree_as_a_fit_does(alpha, criterion):
    data = pp.families.Logistic(alpha).copula.rvs(60, rng=1)
    quick = choose_quickly(as_observations(data).exponentials, 200, criterion)
    fit = pp.fit(data, criterion=criterion)
    assert (quick.pickands.degree, quick.loglik) == (fit.degree, pytest.approx(fit.loglik))
