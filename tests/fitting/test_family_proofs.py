"""Digits and global bounds for families, against mpmath, grids and altered certificates."""

import copy
import pickle
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.proof import Expansion, crude_bound, taylor_bound
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.fitting.families.coordinates import coordinates_of
from polypick.fitting.families.proved.stated import stated

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
FOX = pp.read_table(Path(__file__).parents[2] / "examples/data/fox.csv")
ROWS = np.round(pp.families.Logistic(0.7).copula.rvs(12, rng=3), 4)
SAMPLE = Sample("uniform", tuple(tuple(Fraction(str(x)) for x in row) for row in ROWS.tolist()))
OPPOSED = np.c_[np.arange(12), -np.arange(12) + 3 * (np.arange(12) % 2)]


def test_the_logistic_fit_of_the_fox_river():
    fit = pp.fit(FOX, model="logistic", digits=30, prove_global=True, tolerance="1e-30")
    assert "0.46545503636797888773328424125724" in fit.parameter_enclosures["alpha"].rounded(31)
    assert "12.189131775143501170030366598822" in fit.loglik_enclosure.rounded(31)
    assert fit.pickands.alpha in fit.parameter_enclosures["alpha"]
    assert fit.global_bound.gap <= Fraction(1, 10**30)
    assert "1e-06 ≤ alpha ≤ 1" in str(fit)
    assert pp.recheck(fit.certificate(), data=FOX, formula="logistic")
    assert r"\ell_{xy}" in fit.certificate().to_latex()
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()


def test_a_typed_family_has_the_digits_of_the_built_in_one():
    fit = pp.fit(FOX, model="(t^r + (1-t)^r)^(1/r)", given="r >= 1", digits=30, prove_global=True)
    assert "12.189131775143501170030366598822" in fit.loglik_enclosure.rounded(31)
    alpha = Fraction("0.46545503636797888773328424125724")
    assert abs(fit.parameter_enclosures["r"].low * alpha - 1) < 1e-29
    assert fit.global_bound.closed


def test_a_parameter_that_an_equation_fixes_is_enclosed_too():
    formula = "1 - t*(1-t)*(a + b*t)"
    options = {"digits": 20, "prove_global": True}
    fit = pp.fit(FOX, model=formula, given="0 <= a <= 1/sqrt(5) and b = a/2", **options)
    a, b = fit.parameter_enclosures["a"], fit.parameter_enclosures["b"]
    assert a.low**2 <= Fraction(1, 5) <= a.high**2
    assert b.low <= a.high / 2 and a.low / 2 <= b.high
    assert fit.global_bound.closed


def test_a_global_bound_takes_one_case():
    model = "1 - a*t*(1-t) given 0 <= a <= 1/4 or 1/2 <= a <= 1"
    with pytest.warns(pp.PolypickWarning, match="within its own case"):
        assert pp.fit(FOX, model=model, digits=10).parameter_enclosures["a"].low == 1
    with pytest.raises(pp.InputError, match="one case"):
        pp.fit(FOX, model=model, prove_global=True)


def test_digits_agree_with_mpmath():
    def loglik(theta):
        def tail(x, y):
            return x + y - (x**-theta + y**-theta) ** (-1 / theta)

        total = 0
        for row in SAMPLE.rows:
            x, y = point = [-mpmath.log(mpmath.mpf(u.numerator) / u.denominator) for u in row]
            a, b, c = (mpmath.diff(tail, point, order) for order in ((1, 0), (0, 1), (1, 1)))
            total += x + y - tail(x, y) + mpmath.log(a * b - c)
        return total

    fit = pp.fit(ROWS, model="galambos", margins="uniform", digits=20)
    with mpmath.workdps(40):
        theta, step = (
            mpmath.mpf(str(fit.pickands.theta.numerator)) / fit.pickands.theta.denominator,
            1e-15,
        )
        top = loglik(theta)
        assert mpmath.nstr(top, 35) in fit.loglik_enclosure
        assert max(loglik(theta - step), loglik(theta + step)) < top


@pytest.mark.parametrize(
    ("data", "model", "values"),
    [
        (FOX, "mixed", {"theta": 1}),
        (OPPOSED, "logistic", {"alpha": 1}),
        (OPPOSED, "asymmetric-mixed", {"alpha": 0, "beta": 0}),
        (FOX, "asymmetric-logistic", {"psi1": 1, "psi2": 1}),
    ],
)
def test_a_maximum_on_the_boundary_is_exact(data, model, values):
    keys = pp.fit(data, model=model, digits=25).to_dict()
    assert keys["loglik_evidence"] == "proved local maximum"
    assert all(keys["parameter_enclosures"][name] == [str(x)] * 2 for name, x in values.items())
    assert all(float(x["multiplier"][0]) > 0 for x in keys["active_constraints"])


def test_a_limit_at_independence_is_not_called_a_maximum():
    fit = pp.fit(OPPOSED, model="galambos", digits=20)
    assert fit.to_dict()["loglik_evidence"] == "value of the fit"
    assert 0 in fit.loglik_enclosure


def test_two_parameters_against_a_grid():
    fit = pp.fit(ROWS, model="asymmetric-mixed", margins="uniform", prove_global=True, digits=15)
    space = coordinates_of("asymmetric-mixed")
    top = max(space.log_density(point, -np.log(ROWS)).sum() for point in space.grid())
    assert fit.global_bound.closed
    assert top <= fit.upper_bound <= top + 0.2


@settings(max_examples=20)
@given(
    st.sampled_from(
        ["logistic", "galambos", "husler-reiss", "fgm-p", "khoudraji-galambos", "logistic+mixed"]
    ),
    st.booleans(),
    st.randoms(use_true_random=False),
)
def test_each_bound_holds_on_its_box(name, by_larger, random):
    space = coordinates_of(name)
    f = stated(name, space).likelihood(SAMPLE, by_larger)
    lows, width = [random.randint(200, 900) for _ in f.names], random.choice([1, 10, 40])
    box = tuple((fmpq(k, 1000), fmpq(k + width, 1000)) for k in lows)
    at, point = ([fmpq(k + random.randint(0, width), 1000) for k in lows] for _ in range(2))
    found = space.log_density(space.point(point), -np.log(ROWS)).sum()
    with working(100):
        assert float(f.at(point).value) == pytest.approx(found, abs=1e-9)
        # A wide box may have no bound, but a narrow one must.
        with suppress(*[Unproved] * (width > 1)):
            assert found <= float(crude_bound(f, box)) + 1e-9
            assert found <= float(taylor_bound(f, box, Expansion(at, []))[0]) + 1e-9


def test_an_altered_certificate_is_rejected():
    document = (
        pp.fit(ROWS, model="mixed", margins="uniform", prove_global=True).certificate().document
    )
    lower = float(document["claim"]["lower"])
    for key, wrong in [
        ("upper", f"{lower - 1e-8:.9f}"),
        ("lower", f"{lower + 1e-8:.9f}"),
        ("member", ["11/10"]),
    ]:
        assert not pp.recheck(document | {"claim": document["claim"] | {key: wrong}})
    assert not pp.recheck(
        document | {"claim": document["claim"] | {"given": ["true"], "box": [["-1", "3"]]}}
    )
    shorter = copy.deepcopy(document)
    shorter["proof"]["tree"].pop()
    assert not pp.recheck(shorter)


def test_a_better_member_replaces_a_poor_fit(monkeypatch):
    from polypick.fitting.families.maximum import FamilyMaximum
    from polypick.fitting.families.space import FamilySpace

    right = pp.fit(ROWS, model="logistic", margins="uniform")
    poor = FamilyMaximum(coordinates_of("logistic"), np.array([0.0]), 0.0, True)
    monkeypatch.setattr(FamilySpace, "search", lambda *_: poor)
    fit = pp.fit(ROWS, model="logistic", margins="uniform", prove_global=True)
    assert fit.loglik == pytest.approx(right.loglik, abs=1e-8)


def test_an_unbounded_likelihood_is_reported():
    with pytest.raises(pp.UndecidedError, match="unbounded: as alpha tends to 0"):
        pp.fit(FOX, model="asymmetric-logistic", prove_global=True)


def test_families_without_balls_are_named():
    with pytest.raises(pp.InputError, match=r"without it are extremal-t, .*negative-bilogistic"):
        pp.fit(FOX, model="bilogistic", digits=10)


DILUTED = "1/10 + 9/10*(t^r + (1-t)^r)^(1/r) given r >= 1"


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (DILUTED, {}),
        ("asymmetric-logistic", {"share": "psi"}),
        ("asymmetric-logistic", {"fix": {"psi1": 1}}),
    ],
)
def test_a_kink_on_the_diagonal_or_on_an_outermost_row_is_found(model, options):
    rows = np.vstack([ROWS, [0.5, 0.5]])
    with pytest.raises(pp.UndecidedError, match="is unbounded"):
        pp.fit(rows, model=model, margins="uniform", prove_global=True, budget=1, **options)


def test_a_rise_that_is_still_below_the_fit_is_reported_too():
    rows = np.vstack([pp.families.Logistic(0.5).copula.rvs(120, rng=0), [0.5, 0.5]])
    with pytest.raises(pp.UndecidedError, match="appears unbounded"):
        pp.fit(rows, model=DILUTED, margins="uniform", prove_global=True, budget=1)


def test_a_failed_bound_says_where():
    held = {"psi1": "9/10", "psi2": "4/5"}
    with pytest.raises(pp.UndecidedError, match="no finite bound was found near alpha = "):
        pp.fit(FOX, model="asymmetric-logistic", fix=held, prove_global=True, budget=2)
