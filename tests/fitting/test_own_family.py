"""A user's class is fitted under its own constraints, wherever a family can be."""

import pickle
from itertools import product
from math import sqrt

import numpy as np
import pytest

import polypick as pp
from polypick.models.families import Family, Parameter

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")


class Cubic(Family):
    """Tawn's cubic in t, in a box much larger than the valid set, and with no starts."""

    name = "cubic"
    PARAMETERS = (Parameter("a", 0, 2), Parameter("b", -1, 1))
    CONSTRAINTS = {  # noqa: RUF012
        "a + 3b ≥ 0": lambda a, b: a + 3 * b,
        "a + b ≤ 1": lambda a, b: 1 - a - b,
        "a + 2b ≤ 1": lambda a, b: 1 - a - 2 * b,
    }

    def _value(self, t, r, xp):
        a, b = self._numbers(xp)
        return 1 - t * (a + b) + t**2 * a + t**3 * b

    def _slope(self, t, r, xp):
        a, b = self._numbers(xp)
        return t * 2 * a + t**2 * 3 * b - (a + b)

    def _curvature(self, t, r, xp):
        a, b = self._numbers(xp)
        return t * 6 * b + 2 * a

    def to_sympy(self, variable=None):
        t, a, b = self._symbols(variable)
        return 1 - (a + b) * t + a * t**2 + b * t**3

    def swap(self):
        return Cubic(self.a + 3 * self.b, -self.b)


class Disc(Cubic):
    name = "disc"
    CONSTRAINTS = {"in a disc": lambda a, b: 1 - 100 * ((a * 2 - 1) ** 2 / 4 + b**2)}  # noqa: RUF012


class Weak(pp.families.Logistic):
    """It keeps its parent's name, which must not stand for it."""

    CONSTRAINTS = {"alpha ≥ 3/4": lambda alpha: 4 * alpha - 3}  # noqa: RUF012


class Unguarded(Cubic):
    CONSTRAINTS = {}  # noqa: RUF012
    STARTS = ((0.5, 0),)


def draws(truth, seed=0, n=100):
    model = pp.families.read_family(truth) if truth[0] != "1" else pp.PolynomialPickands(truth)
    return model.copula.rvs(n, rng=seed)


TRUTHS = ["1", "1 - t/2 + t^3/2", "1 - t(1-t)/2", "1 - t(1-t)(2-t)/2", "logistic(0.3)"]


@pytest.mark.parametrize(
    ("truth", "seed"), [*product(TRUTHS, [0, 1]), *product(["1"], range(2, 6))]
)
def test_constrained_maxima_are_those_of_the_polytope(truth, seed):
    # Both families are the submodel of degree 3, which another optimiser searches.
    rows = draws(truth, seed, 60)
    best = pp.fit(rows, 3)
    for model in (Cubic, "asymmetric-mixed"):
        found = pp.fit(rows, model=model)
        assert found.converged
        assert found.loglik == pytest.approx(best.loglik, abs=1e-8)
        assert pp.check(found.pickands.to_sympy()).pickands


def test_a_curved_constraint_agrees_with_a_grid_on_its_circle():
    rows = draws("logistic(0.4)")
    found = pp.fit(rows, model=Disc, margins="uniform")
    angles = np.linspace(0, 2 * np.pi, 400)
    circle = [Disc(0.5 + 0.09999999 * np.cos(x), 0.09999999 * np.sin(x)) for x in angles]
    best = max(A.copula.logpdf(*rows.T).sum() for A in circle)
    assert best - 1e-9 < found.loglik < best + 1e-3
    assert found.on_boundary
    assert set(found.standard_errors.values()) == {None}


def variant(*parameters, as_cubic=lambda a, b: (a, b), **attributes):
    """Return the cubic in other parameters, which `as_cubic` takes to its own."""
    own = {
        "PARAMETERS": parameters,
        "CONSTRAINTS": {},
        "_numbers": lambda A, xp: as_cubic(*Family._numbers(A, xp)),
        "_symbols": lambda A, t: (Family._symbols(A, t)[0], *as_cubic(*Family._symbols(A, t)[1:])),
    }
    return type("Variant", (Cubic,), own | attributes)


@pytest.mark.parametrize(("low", "width"), [(0, 1000), (0, 2**-14), (-101, 1)])
def test_the_units_of_a_parameter_do_not_matter(low, width):
    rows = draws("1 - t(1-t)/2")
    model = variant(Parameter("a", low, low + width), as_cubic=lambda a: ((a - low) / width, 0))
    found, plain = pp.fit(rows, model=model), pp.fit(rows, model="mixed")
    assert found.loglik == pytest.approx(plain.loglik, abs=1e-8)
    error = found.standard_errors["a"] / width
    assert error == pytest.approx(plain.standard_errors["theta"], rel=1e-4)


@pytest.mark.parametrize("closed", [True, False])
def test_rounding_does_not_carry_an_estimate_past_its_end(closed):
    model = variant(Parameter("a", 0.3, 0.9, closed), as_cubic=lambda a: (a, 0))
    assert pp.fit(draws("logistic(0.3)"), model=model).parameters == {"a": 0.9}


def test_starts_may_all_lie_on_a_constraint():
    rows = draws("1 - t(1-t)/2")
    found = pp.fit(rows, model=type("Edge", (Cubic,), {"STARTS": ((1, 0), (0, 0.5))}))
    assert found.loglik == pytest.approx(pp.fit(rows, 3).loglik, abs=1e-8)


def test_starts_are_found_in_a_small_corner_of_an_infinite_range():
    rows = draws("1 - t(1-t)/2")
    small = {"a ≤ 1/200": lambda a: 1 - 200 * a}
    model = variant(Parameter("a", 0), as_cubic=lambda a: (a, 0), CONSTRAINTS=small)
    assert pp.fit(rows, model=model).parameters == {"a": 0.005}


def test_a_constraint_need_be_neither_convex_nor_defined_outside_the_box():
    rows = draws("logistic(0.4)")
    constraints = {"√a + √b ≤ 0.9": lambda a, b: 0.9 - sqrt(a) - sqrt(b)}
    model = variant(Parameter("a", 0, 1), Parameter("b", 0, 0.5), CONSTRAINTS=constraints)
    found = pp.fit(rows, model=model, margins="uniform")
    edge = [Cubic(x**2, (0.9 - x) ** 2) for x in np.linspace(0.3, 0.9, 50)]
    assert found.loglik == pytest.approx(max(A.copula.logpdf(*rows.T).sum() for A in edge))


def test_a_constraint_that_leaves_no_room_never_passes_for_a_maximum():
    constraints = {"b ≥ 0": lambda a, b: b, "b ≤ 0": lambda a, b: -b, "a ≤ 1": lambda a, b: 1 - a}
    model = type("Flat", (Cubic,), {"CONSTRAINTS": constraints, "STARTS": ((0.1, 0),)})
    assert not pp.fit(draws("1 - t(1-t)/2"), model=model).converged


def test_a_subclass_is_not_taken_for_its_parent():
    found = pp.fit(draws("logistic(0.4)"), model=Weak)
    assert (found.parameters, found.on_boundary) == ({"alpha": 0.75}, ("alpha",))
    assert found.model == "Weak"
    assert "not proved" in str(found)


def test_a_fitted_member_that_is_no_pickands_function_is_refused():
    with pytest.raises(pp.PolypickError):
        pp.fit(draws("logistic(0.3)"), model=Unguarded)


@pytest.mark.parametrize("hook", ["_slope", "_curvature"])
def test_a_wrong_derivative_is_refused(hook):
    right = getattr(Cubic, hook)
    wrong = type("Wrong", (Cubic,), {hook: lambda *arguments: right(*arguments) * 0.99})
    with pytest.raises(pp.NotPickandsError, match=f"{hook} that is not the derivative"):
        pp.fit(draws("1 - t(1-t)/2"), model=wrong)


def test_compare_test_risk_and_studies_take_the_class():
    rows = draws("1 - t/2 + t^3/2")
    ranked = pp.compare(rows, [Cubic, "mixed", pp.families.Mixed])
    assert sorted(fit.model for fit in ranked.fits) == ["cubic", "mixed"]
    tested = pp.test(rows, "gof", model=Cubic, resamples=5)
    assert (tested.failed, tested.details["model"]) == (0, "cubic")
    fit = pickle.loads(pickle.dumps(pp.fit(rows, model=Cubic)))
    assert "proved to be a Pickands function" in str(fit)
    _, low, high = pp.risk(fit, (0.9, 0.9), resamples=9, level=0.5).kendall_tau
    assert low < high
    methods = {"own": {"call": "fit", "model": Cubic}, "same": {"call": "fit", "degree": 3}}
    study = pp.Study({"a": "1 - t(1-t)/2"}, [40], methods, 3).run(workers=1)
    assert abs(study.get("mise", method="own", versus="same").value) < 1e-6


def test_an_estimator_runs_again_and_chooses_afresh():
    first, second = draws("1 - t(1-t)/2"), draws("logistic(0.3)")
    again = pp.fit(first, model="full", criterion="bic").estimator.run(second)
    assert again.to_dict() == pp.fit(second, model="full", criterion="bic").to_dict()


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Cubic(1, 0), "give the class Cubic"),
        (type("Bare", (Family,), {}), "without .*name.*_value"),
        (type("Empty", (Cubic,), {"CONSTRAINTS": {"never": lambda a, b: a - 3}}), "no start"),
        (int, "model must be"),
    ],
)
def test_what_cannot_be_fitted_is_named(model, cause):
    with pytest.raises(pp.InputError, match=cause):
        pp.fit(draws("1"), model=model)
