"""Certificates of closed forms that are altered or forged must be rejected."""

import pytest

import polypick as pp

BUMP = ["*", "t", ["+", "1", ["-", "t"]]]
ONE_MINUS_A_BUMP = ["+", "1", ["-", ["*", "a", BUMP]]]
UNIT_RANGE = ["and", [">=", "a", "0"], ["<=", "a", "1"]]


def forged(formula, verdict="yes", given=("true",), **proof):
    own = {"parameters": [], "cases": ["breaks"]}
    if verdict == "no":
        own = {"parameters": {}, "witness": ["breaks"]}
    return {
        "format": "polypick-certificate",
        "version": 1,
        "kind": "closed-form",
        "formula": formula,
        "claim": {"verdict": verdict, "given": list(given)},
        "proof": own | {"lemmas": {}} | proof,
    }


def cases(top):
    """Return the cases that prove 1 - a t(1-t) for a from 0 to the top."""
    upper = ["split", "a", top, ["breaks"], ["breaks"], ["excluded"]]
    return {"parameters": ["a"], "cases": ["split", "a", "0", ["excluded"], ["breaks"], upper]}


def test_cases_must_cover_the_conditions():
    assert pp.recheck(forged(ONE_MINUS_A_BUMP, given=UNIT_RANGE, **cases("1"))).valid
    wider = ["and", [">=", "a", "0"], ["<=", "a", "1001/1000"]]
    for top in "1", "1001/1000", "-1":
        assert not pp.recheck(forged(ONE_MINUS_A_BUMP, given=wider, **cases(top))).valid


@pytest.mark.parametrize(("a", "valid"), [("2", True), ("1", False), ("3", False)])
def test_a_witness_must_fail_and_meet_the_conditions(a, valid):
    document = forged(ONE_MINUS_A_BUMP, "no", ["<", "a", "3"], parameters={"a": a})
    assert pp.recheck(document).valid is valid


@pytest.mark.parametrize(
    ("formula", "breaks"),
    [
        (["piecewise", "0", ["<=", "t", "0"], "1", ["true"]], []),
        (["piecewise", "0", ["=", "t", "1/2"], "1", ["true"]], []),
        (["piecewise", "0", ["=", "t", "1/2"], "1", ["true"]], ["1/2"]),
        (["+", "1", ["^", "0", ["abs", ["+", "t", "-1/2"]]]], ["1/2"]),
        (["+", "1", ["*", "0", ["log", ["+", "t", "-1/2"]]]], ["1/2"]),
        (["+", "1", ["^", ["+", ["^", "0", "-1"], ["^", "-1", "1/2"]], "-1"]], []),
        (["max", "t", ["+", "1", ["-", "t"]]], ["1/2", "1/4"]),
    ],
)
def test_a_false_yes_is_rejected(formula, breaks):
    assert not pp.recheck(forged(formula, cases=["breaks", *breaks])).valid


def test_a_parameter_cannot_pass_for_pi():
    formula = ["+", "1", ["-", ["/", BUMP, "pi"]]]
    assert not pp.recheck(forged(formula, "no", parameters={"pi": "1/2"})).valid


@pytest.mark.parametrize(
    "step",
    [
        ["rename"],
        ["terms"],
        ["expand"],
        ["reduce"],
        ["balls", "64"],
        ["near", "0", "64"],
        ["slope", "0", "1"],
        ["slope", "1", "0"],
        ["cuts", "t", ["1/3"], [["expand", "t"], ["expand", "t"]]],
        ["cuts", "t", ["2"], [["expand", "t"], ["expand", "t"]]],
    ],
)
def test_no_step_gives_a_sign_that_changes(step):
    # A = 1 + t²(1 - t)/10 has A″ = (1 - 3t)/5.
    formula = ["+", "1", ["*", "1/10", "t", BUMP]]
    lemmas = {f"{strict}sign of -1 + 3*t for 0 < t < 1": step for strict in ("", "strict ")}
    result = pp.recheck(forged(formula, lemmas=lemmas))
    assert not result.valid
    assert "the sign of -1 + 3*t" in str(result)


@pytest.mark.parametrize("nothing", [["log", "-1"], ["^", "-1", "1/2"], ["/", "1", "0"]])
@pytest.mark.parametrize(("valid", "text"), [("1", "1"), (["exp", ["-", BUMP]], "exp(-t(1-t))")])
def test_a_cancelled_part_does_not_refute_a_valid_formula(nothing, valid, text):
    document = forged(["+", valid, ["*", "0", nothing]], "no")
    assert pp.recheck(document).valid
    assert not pp.recheck(document, formula=text).valid


def test_a_cancelled_divisor_does_not_refute_a_valid_family():
    formula = ["+", "1", ["-", ["*", ["/", ["*", "a", "a"], "a"], BUMP]]]
    document = forged(formula, "no", UNIT_RANGE, parameters={"a": "0"})
    assert pp.recheck(document, formula="1 - (a^2/a) t(1-t)").valid
    assert not pp.recheck(document, formula="1 - a t(1-t)").valid
