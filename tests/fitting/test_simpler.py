"""A fit names a simpler family that does as well, and a comparison counts equal fits once."""

import numpy as np
import pytest

import polypick as pp
from polypick.fitting import polynomial_result

LOGISTIC = pp.families.Logistic(0.6).copula.rvs(100, rng=0)
SKEWED = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(3000, rng=0)
FAMILIES = "logistic,galambos,husler-reiss"


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_simpler_family_is_the_one_that_compare_puts_first(criterion):
    fit = pp.fit(LOGISTIC, criterion=criterion)
    best = pp.compare(LOGISTIC, FAMILIES, criterion=criterion).best
    ahead = getattr(fit, criterion) - getattr(best, criterion)
    expected = {"model": best.model, "criterion": criterion, "ahead": pytest.approx(ahead)}
    assert fit.to_dict()["simpler_family"] == expected
    assert f"{best.model}, with one parameter, does as well" in str(fit)


def test_no_family_is_named_where_the_polynomial_wins():
    fit = pp.fit(SKEWED, 3)
    assert fit.aic < pp.compare(SKEWED, FAMILIES).best.aic
    assert fit.to_dict()["simpler_family"] is None and "simpler" not in str(fit)


def test_after_a_joint_fit_the_lead_is_a_lower_bound():
    data = -np.log(-np.log(LOGISTIC))
    fit = pp.fit(data, 5, margins="gev", joint=True)
    family = pp.fit(data, model=fit.simpler_family.model, margins="gev", joint=True)
    assert 0 < fit.simpler_family.ahead <= fit.aic - family.aic
    assert "at least" in str(fit)


def test_the_families_are_fitted_only_when_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr(polynomial_result, "simpler_family", lambda *args: calls.append(args))
    fit = pp.fit(LOGISTIC, 4)
    assert not calls
    str(fit), fit.to_dict()
    assert len(calls) == 1


@pytest.mark.parametrize("options", [{}, {"margins": "gev", "joint": True}])
def test_equal_models_take_one_rank(options):
    data = -np.log(-np.log(pp.families.Mixed(0.6).copula.rvs(100, rng=0)))
    result = pp.compare(data, "mixed,submodel:2,full:2,logistic,full:3,asymmetric-mixed", **options)
    assert {frozenset(fit.title for fit in equals) for equals in result.ranks} == {
        frozenset({"mixed", "submodel:2", "full:2"}),
        frozenset({"full:3", "asymmetric-mixed"}),
        frozenset({"logistic"}),
    }
    models = result.to_dict()["models"]
    assert len(models) == len(result.fits) == 6
    assert [entry["rank"] for entry in models if entry["same_as"] is None] == [1, 2, 3]
    assert str(result).splitlines()[-1].split()[0] == "3"
    assert str(result).count("counted once") == 2


def test_one_curve_from_more_parameters_is_another_rank():
    with pytest.warns(pp.PolypickWarning, match="negative"):
        result = pp.compare(LOGISTIC * [1, -1], "logistic,mixed,full:3")
    assert [fit.loglik for fit in result.fits] == pytest.approx([0, 0, 0], abs=1e-6)
    assert [len(equals) for equals in result.ranks] == [2, 1]
