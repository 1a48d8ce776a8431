import copy
import json
from pathlib import Path

import pytest

import polypick as pp
from polypick.algebra.simplex import SimplexPolynomial, ring
from polypick.decide.simplex.positivity import Nonnegative
from polypick.decide.simplex.result import SimplexCheckResult, derivative_block

YES = json.loads((Path(__file__).parent / "samples" / "simplex-v1.json").read_text())
BASE = "1 - (w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)/10"


def altered(document, path, value):
    result = place = copy.deepcopy(document)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return result


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key), value[key]
            yield from paths(value[key], (*path, key))


def with_a_square():
    A, total = SimplexPolynomial.from_formula(BASE), sum(ring(3).gens())
    proofs = {(0, 1): Nonnegative(total, -A.mixed_derivative([0, 1]).form)}
    blocks = [derivative_block(*entry) for entry in sorted(proofs.items())]
    return SimplexCheckResult(A.elevate(5), True, _proofs=blocks).certificate().document


def test_the_stored_sample_stays_valid():
    assert pp.recheck(YES).statement.endswith("is a true Pickands function in 3 variables.")


@pytest.mark.parametrize("formula", ["1 - w3/2", "1 - w1 w2 w3", f"{BASE} + (w1 w2 w3)^2/5", None])
def test_each_field_is_read(formula):
    document = pp.check(formula).certificate().document if formula else with_a_square()
    assert pp.recheck(document)
    for path, old in paths(document):
        for value in (None, 7, "x", "2/4", [[]], {}):
            if value != old and path != ("version",) and (path[-1], value) != ("factors", None):
                assert not pp.recheck(altered(document, path, value)), (path, value)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("value", "2"),
        ("t", ["0", "0", "2"]),
        ("t", ["-1", "1", "1"]),
        ("t", ["1", "0", "0"]),
        ("set", ["w1"]),
        ("set", ["w1", "w1"]),
        ("set", []),
        ("condition", "vertex"),
    ],
)
def test_altered_witnesses(key, value):
    document = pp.check("1 - (w1 w2 + w1 w3 + w2 w3)").certificate().document
    assert not pp.recheck(altered(document, ("proof", "witness", key), value))


def test_a_true_value_of_the_right_sign_is_no_witness():
    A = SimplexPolynomial.from_formula(BASE)
    document = pp.SimplexCheckResult(A, True).certificate().document
    t = ["1/2", "1/4", "1/4"]
    for subset in ([0], [0, 2], [0, 1, 2]):
        value, names = str(A.mixed_derivative(subset)(t)), [f"w{i + 1}" for i in subset]
        witness = {"condition": "derivative", "t": t, "value": value, "set": names}
        forged = document | {"claim": {"verdict": "no"}, "proof": {"witness": witness}}
        assert pp.recheck(forged).reason == "no derivative has the wrong sign"


def test_a_proof_does_not_carry_over_to_an_invalid_polynomial():
    for formula, step in [("589(w1 w2 w3)^4", "proof.derivatives"), ("w1^12", "vertices")]:
        other = pp.check(f"{BASE} + {formula}").certificate().document["polynomial"]
        assert pp.recheck(YES | {"polynomial": other}).step.startswith(step)


def test_altered_subdivisions():
    blocks = YES["proof"]["derivatives"]
    place = max(range(len(blocks)), key=lambda n: len(blocks[n]["splits"]))
    splits = blocks[place]["splits"]
    shares = [[[*splits[0][:2], share], *splits[1:]] for share in ("0", "1", "3/2", "1/1000")]
    for wrong in ([], [None], splits[:-1], [*splits, None], [splits[0], None, None], *shares):
        assert not pp.recheck(altered(YES, ("proof", "derivatives", place, "splits"), wrong))
    for wrong in (blocks[1:], [*blocks, blocks[0]]):
        assert not pp.recheck(altered(YES, ("proof", "derivatives"), wrong))


def test_altered_factors_and_elevation():
    block = ("proof", "derivatives", 0)
    for name in ("square", "rest"):
        path = (*block, "factors", name, "bernstein", 1)
        assert pp.recheck(altered(with_a_square(), path, "2")).step.endswith("factors")
    document = pp.check(f"{BASE} + (w1 w2 w3)^2/5").certificate().document
    assert not pp.recheck(altered(document, (*block, "elevation"), "0"))
    with pytest.raises(pp.LimitError, match="coefficients"):
        pp.recheck(altered(document, (*block, "elevation"), "1000000"))
