import copy
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import polypick as pp

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

GAP = pp.PolynomialPickands("1 - t(1-t)(1 - 2t(1-t))")
DRAWS = GAP.copula.rvs(300, rng=0)
FINEST = {"margins": "uniform", "prove_global": True, "tolerance": "1e-30"}


@pytest.fixture(scope="module")
def in_gap():
    return pp.fit(DRAWS, 4, model="full", **FINEST)


def test_the_bounds_hold_a_maximum_found_by_mpmath():
    rows = [[int(1000 * u) + 1 for u in row] for row in DRAWS[:20]]
    fit = pp.fit([[Fraction(k, 1001) for k in row] for row in rows], 2, **FINEST)

    def loglik(theta):
        total = 0
        for row in fit.certificate().document["data"]["rows"]:
            x, y = (
                -mpmath.log(mpmath.mpf(u.numerator) / u.denominator) for u in map(Fraction, row)
            )
            s, t = x + y, y / (x + y)
            g = (1 - theta * t**2) * (1 - theta * (1 - t) ** 2) + 2 * theta * t * (1 - t) / s
            total += theta * x * y / s + mpmath.log(g)
        return total

    with mpmath.workdps(60):
        top = loglik(mpmath.findroot(lambda x: mpmath.diff(loglik, x), 0.5))
        assert mpmath.mpf(str(fit.global_bound.lower)) < top
        assert top < mpmath.mpf(str(fit.global_bound.upper))
    assert fit.global_bound.gap < Fraction(1, 10**30)


def test_a_maximiser_in_the_gap_is_proved_so_and_the_model_stays_there(in_gap):
    assert in_gap.global_bound.closed and in_gap.to_dict()["in_gap"] is True
    h0, h1, h2 = in_gap.pickands.h.coefficients
    assert h1 < 0 and h1**2 == h0 * h2
    assert "yes, proved" in str(in_gap)


def test_in_gap_is_null_without_a_proof(data_dir):
    fox = pp.read_table(data_dir / "fox.csv")
    assert pp.fit(fox, 4, model="full", prove_global=True).in_gap is False
    assert pp.fit(fox, 4, model="full").in_gap is None
    assert pp.fit(fox, model="logistic").in_gap is None
    assert pp.fit(DRAWS, 4, model="full", digits=10).in_gap is True
    flat = pp.PolynomialPickands("1").copula.rvs(15, rng=4)
    options = {"model": "full", "margins": "uniform", "prove_global": True}
    assert pp.fit(flat, 8, budget=1, **options).in_gap is None


def test_a_nearly_flat_likelihood_closes():
    draws = pp.PolynomialPickands("1").copula.rvs(15, rng=4)
    assert pp.fit(draws, 8, model="full", **FINEST).global_bound.closed


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_independence_is_isolated(model):
    fit = pp.fit([(i, -i) for i in range(20)], 5, model=model, prove_global=True, tolerance="1e-30")
    assert fit.global_bound.closed and fit.global_bound.lower <= 0 <= fit.global_bound.upper
    assert fit.in_gap is False


def test_two_mirror_images_each_get_a_basin():
    x = np.array([0.94, 1, 0.56, 0.54, 0.25])
    half = np.c_[1 / x, np.round(0.25 / x, 3)]
    bound = pp.fit(np.r_[half, half[:, ::-1]], 4, **FINEST | {"margins": "frechet"}).global_bound
    first, second = ([float(c) for c in maximiser.h] for maximiser in bound.maximisers)
    assert bound.closed and first == pytest.approx(second[::-1])


def test_an_altered_basin_fails(in_gap):
    document = in_gap.certificate().document
    with localcontext(prec=60):
        too_low = str(Decimal(document["claim"]["lower"]) - Decimal("1e-35"))

    def altered(upper=document["claim"]["upper"], level=document["proof"]["level"], **changes):
        forged = copy.deepcopy(document)
        forged["claim"]["upper"], forged["proof"]["level"] = upper, level
        forged["proof"]["basins"][0] |= changes
        return pp.recheck(forged)

    basin = document["proof"]["basins"][0]
    assert altered()
    assert altered(upper=too_low).step == "proof.basins.0"
    assert altered(level="100").step == "proof.level"
    assert altered(depth="0").step.startswith("proof.tree")
    assert altered(depth="-1").step == "proof.basins.0.depth"
    assert altered(points=["2"] * len(basin["points"])).step == "proof.basins.0.points"
    for key in ("centre", "axes", "weights"):
        for factor in (0, -1000, 1000):
            change = {key: [repr(factor * float(x)) for x in basin[key]]}
            assert not altered(**change) and not altered(upper=too_low, **change)


def test_a_piece_that_reaches_far_from_the_basin_is_cut_across():
    quartic = pp.PolynomialPickands.from_h([2, "-1/3", "1/5"])
    draws = quartic.copula.rvs(100, np.random.default_rng(20))
    fit = pp.fit(draws, 7, model="full", prove_global=True, budget=30, tolerance="1e-30")
    assert fit.global_bound.closed and fit.in_gap
