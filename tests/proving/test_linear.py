"""Linear statements, against vertices, grids of two atoms and the functionals' definitions."""

import copy
import json
import pickle
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp

VERDICTS = [
    ("tau1 <= tau2", {}, True),
    ("tau1 < tau2", {}, False),
    ("tau2 - tau1 <= 1/4", {}, True),
    ("tau2 - tau1 < 1/4", {}, False),
    ("tau2 - tau1 <= 1/4 - 10^-9", {}, False),
    ("A(1/4) - A(3/4) <= 1/6", {}, True),
    ("A(1/4) - A(3/4) <= 1/6 - 10^-9", {}, False),
    ("tau2 <= 3/4", {"given": "tau1 = 1/2"}, True),
    ("tau2 < 3/4", {"given": "tau1 = 1/2"}, False),
    ("tau2 < 3/4", {"given": "tau1 < 1/2"}, True),
    ("tau1 = 1", {"given": "tau2 = 1"}, True),
    ("-A'(0) - tau1 < 1", {}, True),
    ("-A'(0) - tau1 < 1 - 10^-9", {}, False),
    ("tau1 <= 1/2 or tau2 > 1/2", {}, True),
    ("tau2 - sqrt(2) tau1 <= 3/2 - sqrt(2)", {}, True),
    ("tau2 - sqrt(2) tau1 < 3/2 - sqrt(2)", {}, False),
    ("tau2 - tau1 <= 7/40", {"model": "submodel", "degree": 4}, True),
    ("tau2 - tau1 < 7/40", {"model": "submodel", "degree": 4}, False),
    ("tau1 <= 193/256", {"model": "submodel", "degree": 10}, True),
    ("tau1 <= 193/256", {"model": "full", "degree": 10}, False),
    ("tau1 <= 107/128", {"model": "full", "degree": 12}, True),
    ("tau1 < 107/128", {"model": "full", "degree": 12}, False),
    ("tau2 <= 4/7 + 2 sqrt(30)/35", {"model": "full", "degree": 6}, True),
    ("tau2 < 4/7 + 2 sqrt(30)/35", {"model": "full", "degree": 6}, False),
    ("h(1/2) >= 0", {"model": "full", "degree": 7}, True),
]


@pytest.mark.parametrize(("statement", "options", "holds"), VERDICTS)
def test_verdicts_are_right_and_certified(statement, options, holds):
    result = pp.prove(statement, **options)
    assert result.holds is holds and (result.counterexample is None) is holds
    assert result.certificate().recheck().valid
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["holds"] is holds


DEFINITIONS = {
    "tau1": lambda A: 2 * (1 - A(F(1, 2))),
    "tau2": lambda A: A.tau2(),
    "A(1/3)": lambda A: A(F(1, 3)),
    "A(4/5)": lambda A: A(F(4, 5)),
}
PLACES = [F(k, 30) for k in range(31)]
weights = st.lists(st.integers(-5, 5), min_size=4, max_size=4)


def two_atoms(a, b):
    """Return the A of the probability law with mean 1/2 on a ≤ 1/2 ≤ b."""
    p = (b - F(1, 2)) / (b - a) if a < b else F(1)
    knots = sorted({F(0), a, b, F(1)})
    pairs = (p, a), (1 - p, b)
    values = [2 * sum(x * max((1 - t) * w, t * (1 - w)) for x, w in pairs) for t in knots]
    return pp.PiecewiseLinearPickands(knots, values)


@pytest.fixture(scope="module")
def grid():
    functions = [two_atoms(a, b) for a, b in product(PLACES[:16], PLACES[15:])]
    return [[f(A) for f in DEFINITIONS.values()] for A in functions]


def expression(c):
    return " + ".join(f"({x}) {name}" for x, name in zip(c, DEFINITIONS, strict=True))


def value(c, A):
    return sum(x * f(A) for x, f in zip(c, DEFINITIONS.values(), strict=True))


@settings(max_examples=20)
@given(weights)
def test_the_greatest_over_all_is_that_of_two_atoms(grid, c):
    found = pp.functional_range(expression(c), model="all")
    best = max(sum(x * y for x, y in zip(c, row, strict=True)) for row in grid)
    assert best <= found.exact_high <= best + F(1, 50)
    assert found.exact_high == value(c, found.function_high)
    assert found.certificate().recheck().valid


@settings(max_examples=20)
@given(weights, st.integers(2, 9))
def test_the_submodels_bound_is_the_best_vertex(c, degree):
    vertices = map(pp.PolynomialPickands.from_h, map(list, pp.polytope(degree).vertices))
    best = max(value(c, A) for A in vertices)
    assert pp.prove(f"{expression(c)} <= {best}", "submodel", degree).holds
    refuted = pp.prove(f"{expression(c)} <= {best} - 10^-9", "submodel", degree)
    assert value(c, refuted.counterexample) > best - F(1, 10**9)
    assert pp.in_submodel(refuted.counterexample.polynomial, degree)


@pytest.mark.parametrize(
    ("text", "condition", "high", "attained"),
    [
        ("tau2 - tau1", None, F(1, 4), True),
        ("-A'(0) - tau1", None, 1, False),
        ("-A'(0) - tau2", "tau1 = 1/2", F(1, 2), False),
        ("-tau1", "A'(0) = -1", 0, False),
        ("tau2", "tau1 < 1/2", F(3, 4), False),
        ("tau2", "tau1 = 1/4 or tau1 = 1/2", F(3, 4), True),
    ],
)
def test_sharp_constants(text, condition, high, attained):
    found = pp.functional_range(text, model="all", given=condition)
    assert (found.high, found.exact_high, found.attained) == (high, high, attained)
    assert found.certificate().recheck().valid


def test_the_full_models_ends_are_exact_and_still_enclosures():
    quartic, sextic = pp.functional_range("tau1", 4, "full"), pp.functional_range("tau2", 6, "full")
    assert (quartic.exact_high, quartic.high) == (F(5, 8), pp.Enclosure("5/8", "5/8"))
    assert sextic.exact_high == pp.AlgebraicNumber.of("4/7 + 2 sqrt(30)/35")
    assert sextic.exact_high == sextic.function_high.tau2() and sextic.exact_high in sextic.high


def changed(result, path, new):
    document = block = copy.deepcopy(result.certificate().document)
    for key in path[:-1]:
        block = block[key]
    block[path[-1]] = new
    return pp.Certificate(document).recheck().valid


@pytest.mark.parametrize("model", [("all", None), ("submodel", 6), ("full", 6)])
def test_a_proof_serves_no_false_claim(model):
    true, false = (pp.prove(f"tau2 - tau1 <= {x}", *model) for x in ("1/4", "1/10"))
    claims = [x.certificate().document["claim"]["statement"] for x in (true, false)]
    assert not changed(true, ["claim", "statement"], claims[1])
    assert not changed(false, ["claim", "statement"], claims[0])
    found = pp.functional_range("tau2 - tau1", model[1], model[0])
    assert not changed(found, ["claim", "greatest", "outer"], "1/10")
    assert not changed(found, ["claim", "greatest", "inner"], "1/3")


def test_a_bound_that_is_only_not_attained_is_no_limit():
    found = pp.functional_range("-A'(0) - tau1", model="all")
    assert not changed(found, ["claim", "greatest", "outer"], "2")


@pytest.mark.parametrize(
    ("statement", "options", "message"),
    [
        ("tau1 <= rho", {}, "the functionals are"),
        ("tau1", {}, "relation is missing"),
        ("h(1/2) < 3", {}, "not every Pickands function has"),
        ("A'(1/2) < 3", {}, "not every Pickands function has"),
        ("A(2) < 1", {}, r"in \[0, 1\]"),
        ("A(t) < 1", {}, "fixed point"),
        ("tau1/tau2 < 1", {}, "no polynomial"),
        ("integral(A^2) < 1", {}, "an integral takes"),
        ("integral(A(1 - t)) <= 1/2", {}, "taken at t only"),
        ("tau1 < log(0)", {}, "undefined"),
        ("tau1/(sqrt(2) - sqrt(2)) < 1", {}, "undefined"),
        ("tau1 < 1", {"given": "tau2/(pi - pi) > 0"}, "undefined"),
        ("tau1 < exp(-exp(30))", {}, "too large or small"),
        ("tau1 < 1", {"degree": 4}, "--model"),
        ("tau1 < 1", {"model": "full"}, "--degree"),
        ("tau1 < 1", {"given": "tau1 > 2"}, "there is no"),
        ("tau1 < 1", {"given": "tau1^2 > 1/2"}, "must be linear"),
        ("tau1 < 1", {"seconds": 0}, "seconds"),
    ],
)
def test_bad_statements(statement, options, message):
    with pytest.raises(pp.InputError, match=message):
        pp.prove(statement, **options)
