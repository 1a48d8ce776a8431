"""Statements and ranges that are not linear, against brute force and quadrature."""

import copy
import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.statements.atoms import Atoms, Side
from polypick.certificates.check.statements.boxes import Boxes
from polypick.certificates.check.statements.concordance import concordance
from polypick.certificates.check.statements.proof import cases
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.statements.climbing import Climber, approximate
from polypick.decide.statements.reading import Reader

QUADRATIC_TAU = "4 pi/(3 sqrt(3)) - 2"


@pytest.mark.parametrize(
    ("statement", "model", "degree", "hypotheses", "holds"),
    [
        ("tau2 <= tau1 (2 - tau1)", "all", None, None, True),
        ("tau2 <= tau1 (2 - tau1) - 1/10^9", "all", None, "tau1 >= 1/3", False),
        ("tau2 < tau1 (2 - tau1)", "all", None, "1/3 < tau1 < 2/5", False),
        ("tau2 <= tau1 (2 - tau1)", "submodel", 6, None, True),
        ("tau2 <= tau1 (2 - tau1) + (tau1 - 1)^2 (2 - tau1)/10^9", "all", None, None, True),
        ("tau2 < tau1 (2 - tau1) + tau1^2/2", "all", None, "tau1 > 0", True),
        ("tau1^2 <= 1/8", "submodel", 5, "tau1 <= sqrt(2)/4", True),
        ("tau1^2 < 1/8", "all", None, "tau1 <= sqrt(2)/4", False),
        ("sqrt(2) tau1^2 <= 25 sqrt(2)/64", "submodel", 4, None, True),
        ("sqrt(2) tau1^2 < 25 sqrt(2)/64", "submodel", 4, None, False),
        ("sqrt(3) (tau2 - 2 tau1 + 6/5 tau1^2) <= 3 sqrt(3)/160", "submodel", 4, None, True),
        ("tau1 <= pi tau2", "all", None, None, True),
        ("tau2 >= tau1^2", "full", 4, None, True),
        ("(tau2 - tau1)^2 <= 1/16", "all", None, None, True),
        ("(tau2 - tau1)^2 < 1/16", "all", None, None, False),
        ("tau1 tau2 <= 1/2", "submodel", 4, None, True),
        ("tau1 tau2 <= pi/8", "submodel", 4, None, False),
        ("kendall <= tau2", "all", None, None, True),
        ("spearman <= 1.4 kendall", "all", None, "tau1 = 1/10", False),
        ("kendall <= 0.45", "all", None, "tau1 = 1/2", False),
        (f"kendall <= {QUADRATIC_TAU} + 1/10^4", "full", 2, None, True),
        (f"kendall <= {QUADRATIC_TAU} - 1/10^9", "full", 2, None, False),
    ],
)
def test_verdict_and_certificate(statement, model, degree, hypotheses, holds):
    result = pp.prove(statement, model, degree, given=hypotheses)
    assert result.holds is holds
    assert pp.recheck(result.certificate())
    assert r"\end{proof}" in result.certificate().to_latex()


def test_an_undecided_statement_has_its_closest_case():
    result = pp.prove("kendall <= tau1", given="tau1 = 1/2", seconds=0.5)
    assert result.holds is None
    assert result.closest.values["tau1"] == Fraction(1, 2) >= result.closest.values["kendall"]


@pytest.mark.parametrize(
    ("statement", "model", "degree", "route"),
    [
        ("tau2 <= tau1 (2 - tau1) + 1/97", "all", None, "boxes"),
        ("tau2 <= tau1 (2 - tau1) + 1/97000", "all", None, "atoms"),
        ("kendall - 0.42 <= 1/97", "full", 2, "boxes"),
    ],
)
def test_a_proof_does_not_pass_for_a_false_bound(statement, model, degree, route):
    document = pp.prove(statement, model, degree).certificate().document
    assert document["proof"]["cases"][0]["route"] == route
    false = json.dumps(document["claim"]).replace('"1/97', '"-1/97')
    assert not pp.recheck(pp.Certificate(document | {"claim": json.loads(false)}))


def test_a_tree_must_cover_everything():
    document = pp.prove("tau2 >= tau1^2").certificate().document
    for place in range(len(document["proof"]["cases"][0]["tree"])):
        altered = copy.deepcopy(document)
        del altered["proof"]["cases"][0]["tree"][place]
        assert not pp.recheck(pp.Certificate(altered))


def test_a_leaf_names_its_own_route():
    text = json.dumps(pp.prove("tau2 >= tau1^2").certificate().document)
    assert not pp.recheck(pp.Certificate(json.loads(text.replace('"linear"', '"atoms"', 1))))


def test_an_end_is_open_only_if_no_member_is_there():
    document = pp.prove("tau1^2 < 1/8", given="tau1 < sqrt(2)/4").certificate().document
    assert [side["open"] for side in document["proof"]["cases"][0]["sides"]] == [False, True]
    weak = document["subject"] | {"given": ["<=", *document["subject"]["given"][1:]]}
    assert not pp.recheck(pp.Certificate(document | {"subject": weak}))


def test_open_ends_need_a_strictly_convex_curve():
    reader = Reader("all", None)
    [case] = cases(reader.statement("(sqrt(2)^2 - 2) tau1^2 >= 0"))
    atoms = Atoms(reader.subject(None).setting, case)
    for is_open in False, True:
        sides = [Side(-1, Fraction(0), is_open), Side(1, Fraction(1), is_open)]
        assert atoms.is_convex(sides) is not is_open


@pytest.mark.parametrize("degree", [2, 3, 6, 7])
def test_the_pairs_of_the_submodel_are_its_vertices(degree):
    reader = Reader("submodel", degree)
    [case] = cases(reader.statement("A(1/7)^2 >= 0"))
    found = {x.values["x1"] for x in Atoms(reader.subject(None).setting, case).vertices()}
    members = map(pp.PolynomialPickands.from_h, pp.polytope(degree).vertices)
    assert found == {A.polynomial(Fraction(1, 7)) for A in members}


def test_the_local_search_stops_when_time_is_up():
    reader = Reader("full", 4)
    [case] = cases(reader.statement("kendall > 1"))
    with pytest.raises(OutOfTime):
        Climber(reader.subject(None), case).climbed(Clock(-1), 1)


def test_the_reason_names_no_absent_functional():
    assert "kendall" not in pp.prove("tau1 != pi/4", seconds=0.4).verdict.reason


def test_a_range_takes_no_conditions():
    with pytest.raises(pp.InputError, match="one expression"):
        pp.functional_range("true and tau1", model="all")


def test_two_atoms_do_not_prove_a_false_quartic_bound():
    document = pp.prove("tau2 <= tau1 (2 - tau1)").certificate().document
    false = pp.prove("tau2 <= tau1 (2 - tau1) - tau1^2 (1 - tau1)^2").certificate().document
    claim = false["claim"] | {"verdict": "yes"}
    assert not pp.recheck(pp.Certificate(document | {"claim": claim}))


@settings(max_examples=6)
@given(st.integers(1, 5), st.integers(-2, 2), st.integers(1, 4))
def test_concave_bounds_agree_with_a_grid_of_two_atoms(k, slope, bend):
    a, b = np.meshgrid(np.linspace(0, 0.5, 301), np.linspace(0.5, 1, 301)[1:])
    atoms = ((2 * b - 1) / (b - a), a), ((1 - 2 * a) / (b - a), b)
    depth = sum(m * np.minimum((1 - k / 6) * w, k / 6 * (1 - w)) for m, w in atoms)
    tau2 = sum(2 * m * w * (1 - w) for m, w in atoms)
    top = round(np.max(-tau2 / 2 + slope * depth + bend * depth**2), 6)
    side = f"-tau2/2 + {slope} (1 - A({k}/6)) + {bend} (1 - A({k}/6))^2"
    assert pp.prove(f"{side} <= {top + 1e-3:.6f}").holds is True
    assert pp.prove(f"{side} <= {top - 1e-5:.6f}").holds is False


def quadrature(h):
    A = pp.PolynomialPickands.from_h(h)
    bend = A.polynomial.derivative(2)
    tau = mpmath.quad(lambda t: t * (1 - t) * bend(float(t)) / A(float(t)), [0, 1])
    return tau, 12 * mpmath.quad(lambda t: (1 + A(float(t))) ** -2, [0, 1]) - 3


coefficients = st.lists(st.fractions(0, 2, max_denominator=9), min_size=3, max_size=3)


@settings(max_examples=8)
@given(coefficients, coefficients)
def test_kendall_and_spearman_lie_within_their_bounds(h, centre):
    reader = Reader("submodel", 4)
    statement = reader.statement("kendall > spearman")
    subject = reader.subject(None).helped
    model, boxes = subject.setting.model, Boxes(subject.setting, cases(statement)[0])
    member, near = (
        [(fmpq(*c.as_integer_ratio()), model.ray(k)) for k, c in enumerate(x)] for x in (h, centre)
    )
    known = boxes.enclosed(tuple((x, x + fmpq(1, 1000)) for x, _ in member), near)
    for kind, right, sides in zip(("kendall", "spearman"), quadrature(h), known.sides, strict=True):
        with working(64):
            assert float(concordance(kind, model, member)) == pytest.approx(right, abs=1e-12)
        below, above = ([float(approximate(subject, x, member)) for x in side] for side in sides)
        assert max(below) - 1e-12 <= right <= min(above) + 1e-12


def test_a_broken_line_has_exact_coefficients():
    """Cuadras and Augé's copula has τ = θ/(2 − θ) and ρ = 3θ/(4 − θ)."""
    result = pp.prove("kendall + spearman < 0", given="tau1 = 1/3 and tau2 = 1/3")
    values = result.witness.values
    assert (values["kendall"], values["spearman"]) == (Fraction(1, 5), Fraction(3, 11))


def test_ranges_that_are_not_linear():
    assert pp.functional_range("tau2 - tau1^2", model="all").exact_high == Fraction(1, 2)
    result = pp.functional_range("kendall", 2, "full", digits=8)
    assert result.exact_low == 0
    assert result.high.low <= 4 * math.pi / 27**0.5 - 2 <= result.high.high
    assert result.high.width <= Fraction(1, 10**8)
    assert pp.recheck(result.certificate())


def test_a_wide_enclosure_says_so():
    result = pp.functional_range("kendall", model="all", given="tau1 = 1/2", seconds=1)
    assert Fraction(1, 3) in result.low
    assert Fraction(1, 2) in result.high
    assert "no narrower bounds" in str(result)
