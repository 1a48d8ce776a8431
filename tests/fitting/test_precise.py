import json
import warnings
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import comb, perm

import mpmath as mp
import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

import polypick as pp
from polypick.data.files.tables import read_table
from polypick.data.observations import as_observations
from polypick.errors import InputError, LimitError, PolypickWarning, UndecidedError
from polypick.fitting.polynomials.maximum import maximise, parameter_space
from polypick.fitting.precise.balls import BallLikelihood, positive_definite
from polypick.fitting.precise.constraints import Region
from polypick.fitting.precise.kkt import State, Stuck, _with_multipliers, polished
from polypick.fitting.precise.proof import independence_multiplier, proved_box
from polypick.fitting.precise.refinement import refine
from polypick.models.pickands import PolynomialPickands
from polypick.progress import listening

MODELS = ["submodel", "full"]


def quiet_sample(data, margins="ranks"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PolypickWarning)
        return as_observations(data, margins)


def gaussian(seed, n, rho, margins="ranks"):
    z = np.random.default_rng(seed).normal(size=(n, 2))
    u = ndtr(np.c_[z[:, 0], rho * z[:, 0] + (1 - rho**2) ** 0.5 * z[:, 1]])
    return quiet_sample(-1 / np.log(u) if margins == "frechet" else u, margins)


def refined(sample, model, degree, digits=30):
    return refine(sample, maximise(sample.exponentials, parameter_space(model, degree)), digits)


def real(value):
    return mp.mpf(value.numerator) / value.denominator


def loglik(sample, power):
    """The textbook density, from A in powers of t."""
    total = 0
    for row in sample.exact_rows():
        x, y = (1 / real(v) if sample.margins.name == "frechet" else -mp.log(real(v)) for v in row)
        s, t = x + y, y / (x + y)
        A, slope, h = (derivative(power, t, order) for order in range(3))
        density = (A - t * slope) * (A + (1 - t) * slope) + t * (1 - t) * h / s
        total += s * (1 - A) + mp.log(density)
    return total


def derivative(power, t, order):
    return sum(c * perm(k, order) * t ** (k - order) for k, c in enumerate(power) if k >= order)


def constraint(active, power):
    if active.location is not None:
        return derivative(power, real(active.location.midpoint), 2)
    if active.name.startswith("c("):
        j, m = int(active.name[2:].split(",")[0]), len(power) - 3
        terms = (power[k + 2] * (k + 2) * (k + 1) * comb(j, k) / comb(m, k) for k in range(j + 1))
        return sum(terms)
    return {
        "h(0) = 0": derivative(power, 0, 2),
        "h(1) = 0": derivative(power, 1, 2),
        "A'(0) = -1": 1 + derivative(power, 0, 1),
        "A'(1) = 1": 1 - derivative(power, 1, 1),
    }[active.name]


def assert_optimal(sample, result):
    """Check the value, and that the Lagrangian is stationary, in mpmath."""
    digits, degree, enclosure = result.digits, result.pickands.degree, result.loglik_enclosure
    assert enclosure.width < Fraction(1, 10**digits)
    with mp.workdps(3 * digits):
        power = [real(c) for c in result.pickands.polynomial.power]
        power += [mp.mpf(0)] * (degree + 1 - len(power))
        assert real(enclosure.low) <= loglik(sample, power) <= real(enclosure.high)
        assert all(abs(constraint(a, power)) < mp.mpf(10) ** -digits for a in result.active)

        def lagrangian(k, step):
            moved = [c + step * ((j == k) - (j == 1)) for j, c in enumerate(power)]
            loads = (real(a.multiplier.midpoint) * constraint(a, moved) for a in result.active)
            return loglik(sample, moved) + sum(loads)

        step = mp.mpf(10) ** -digits
        for k in range(2, degree + 1):
            assert abs(lagrangian(k, step) - lagrangian(k, -step)) < 1000 * step**2


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("margins", ["ranks", "uniform", "frechet"])
def test_optimality_holds_in_mpmath(model, margins):
    sample = gaussian(3, 20, 0.6, margins)
    assert_optimal(sample, refined(sample, model, 7))


@pytest.mark.parametrize("name", ["fox", "sealevel"])
@pytest.mark.parametrize("model", MODELS)
def test_50_and_200_digits_agree(data_dir, name, model):
    sample = quiet_sample(read_table(data_dir / f"{name}.csv"))
    coarse, fine = (refined(sample, model, 7, digits) for digits in (50, 200))
    assert fine.loglik_enclosure.width < Fraction(1, 10**200)
    assert fine.loglik_enclosure.midpoint in coarse.loglik_enclosure
    for a, b in zip(coarse.pickands.bernstein, fine.pickands.bernstein, strict=True):
        assert abs(a - b) < Fraction(1, 10**50)
    for a, b in zip(coarse.active, fine.active, strict=True):
        assert a.name == b.name and b.multiplier.midpoint in a.multiplier
    assert fine.unique
    low, high = json.loads(json.dumps(fine.to_dict()))["loglik_enclosure"]
    assert Fraction(high) - Fraction(low) == fine.loglik_enclosure.width
    assert low in str(fine)


@pytest.mark.parametrize("model", MODELS)
def test_independence(model):
    result = refined(gaussian(0, 40, -0.9), model, 6)
    assert result.pickands.bernstein == (1,) * 7
    assert result.loglik_enclosure.low == result.loglik_enclosure.high == 0
    assert all(a.multiplier.low > 0 for a in result.active)


@pytest.mark.parametrize("model", MODELS)
def test_a_vertex_on_more_planes_than_it_needs_is_exact(model):
    sample = gaussian(0, 15, 1)
    result = refined(sample, model, 4)
    assert result.pickands.h.coefficients == (0, 6, 0)
    assert len(result.active) == 4
    assert_optimal(sample, result)


@pytest.mark.parametrize("model", MODELS)
def test_few_distinct_rows_at_a_high_degree(model):
    sample = quiet_sample(np.array([[0, 0]] * 5 + [[1, 1]] * 4 + [[0, 1]] * 2))
    assert_optimal(sample, refined(sample, model, 12))


@pytest.mark.parametrize("model", MODELS)
def test_a_misjudged_active_set_is_corrected(model):
    sample = gaussian(3, 60, 0.6)
    start = maximise(sample.exponentials, parameter_space(model, 6))
    inside = start.pickands.h * Fraction(97, 100) + Fraction(1, 50)
    rough = refine(sample, replace(start, pickands=PolynomialPickands.from_h(inside)), 30)
    best = refine(sample, start, 30)
    assert best.active and rough.active == best.active


def test_huge_bernstein_coefficients_keep_their_digits():
    result = refined(quiet_sample(np.array([[1, 0], [0, 1]] * 5)), "full", 30)
    assert max(result.pickands.h.coefficients) > 10**7
    assert result.loglik_enclosure.width < Fraction(1, 10**30)


def test_a_mirror_image_that_ties_is_reported():
    x = np.array([0.94, 1, 0.56, 0.54, 0.25])
    half = np.c_[1 / x, np.round(0.25 / x, 3)]
    sample = quiet_sample(np.r_[half, half[:, ::-1]], "frechet")
    with pytest.warns(PolypickWarning) as caught:
        result = pp.fit(np.r_[half, half[:, ::-1]], 4, margins="frechet", digits=30).refinement
    assert any("not unique" in str(warning.message) for warning in caught)
    assert result.unique is False and result.pickands.swap() != result.pickands
    assert refined(sample, "submodel", 2).unique


def test_h_touches_zero_inside():
    sample = gaussian(1, 20, 0.6)
    result = refined(sample, "full", 9)
    assert any(a.location for a in result.active)
    assert pp.check(result.pickands).to_dict()["gap_zero"]
    assert_optimal(sample, result)


def test_the_proof_rejects_wrong_active_sets():
    sample, region = gaussian(0, 30, 1), Region(2, curved=False)
    with ctx.workprec(200):
        likelihood = BallLikelihood(Counter(sample.exact_rows()), "ranks", 2)
        floor = _with_multipliers(likelihood, region, State(region.planes[:1], [arb(0)], [], []))
        with pytest.raises(Stuck, match="multiplier"):
            proved_box(likelihood, region, floor)
        with pytest.raises(Stuck, match="isolated"):
            proved_box(likelihood, region, State([], [arb(1)], [], []))
        likelihood = BallLikelihood(Counter(sample.exact_rows()), "ranks", 5)
        assert independence_multiplier(likelihood, Region(5, curved=True)) is None
        likelihood = BallLikelihood(Counter(gaussian(1, 200, -0.1).exact_rows()), "ranks", 2)
        outside = polished(likelihood, region, State([], [arb(0)], [], []), 4)
        with pytest.raises(Stuck, match="active or slack"):
            proved_box(likelihood, region, outside)
    assert not positive_definite([[arb(1), arb(2)], [arb(2), arb(4, 0.1)]])


def test_a_start_above_every_maximum_is_undecided():
    sample = gaussian(3, 20, 0.6)
    start = maximise(sample.exponentials, parameter_space("submodel", 4))
    with pytest.raises(UndecidedError, match="lower maximum"):
        refine(sample, replace(start, loglik=start.loglik + 1), 20)


def test_refusals():
    sample = gaussian(0, 20_000, 0.5)
    start = maximise(sample.exponentials, parameter_space("submodel", 3))
    with pytest.raises(LimitError, match="20,000 rows at degree 3 to 10,000 digits"):
        refine(sample, start, 10_000)
    with pytest.raises(InputError, match="digits"):
        refine(sample, start, 0)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(2, 9), st.sampled_from(MODELS), st.floats(-0.2, 0.95))
def test_any_sample_is_refined(seed, degree, model, rho):
    sample, precision = gaussian(seed, 25, rho), ctx.prec
    start = maximise(sample.exponentials, parameter_space(model, degree))
    result = refine(sample, start, 25)
    assert ctx.prec == precision and result.pickands.degree == degree
    assert float(result.loglik_enclosure) == pytest.approx(start.loglik, abs=1e-7)
    assert model == "full" or min(result.pickands.h.coefficients) >= 0


@pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
def test_blocks_of_rows_give_the_same_maximum(data_dir, monkeypatch):
    fox = pp.read_table(data_dir / "fox.csv")
    whole = pp.fit(fox, 5, digits=30).loglik_enclosure
    monkeypatch.setattr("polypick.fitting.precise.balls._BLOCK_WORK", 5_000)
    reports = []
    with listening(lambda *report: reports.append(report)):
        split = pp.fit(fox, 5, digits=30).loglik_enclosure
    assert max(split.low, whole.low) <= min(split.high, whole.high)
    assert max(total for _, total, _ in reports) > 3
