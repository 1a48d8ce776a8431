"""One verdict serves every yes-or-no result."""

import pickle

import pytest

import polypick as pp
from polypick.cli.status import Status
from polypick.results import Verdict

CASES = [
    (pp.check, "1 - t(1-t)/2", True),
    (pp.check, "1 - t^3 + t^4", False),
    (pp.check, "1 - (w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)", True),
    (pp.check, "1 - (w1 w2 + w1 w3 + w2 w3)", False),
    (pp.lorentz_degree, "(t - 1/3)^2 + 1/100", True),
    (pp.lorentz_degree, "(t - 1/3)^2", False),
    (pp.lukacs, "(t - 1/3)^2", True),
    (pp.lukacs, "t - 1/3", False),
]


@pytest.mark.parametrize(("decide", "formula", "holds"), CASES)
def test_a_result_holds_its_verdict_with_witness_and_certificate(decide, formula, holds):
    result = decide(formula)
    verdict = pickle.loads(pickle.dumps(result.verdict))
    assert verdict == result.verdict
    assert (verdict.holds, bool(verdict), verdict.evidence) == (holds, holds, "proved")
    assert (verdict.witness is None) is holds
    assert verdict.to_dict()["witness"] == result.to_dict()["witness"]
    assert verdict.certificate().recheck().valid
    assert Status.of(verdict) == (0 if holds else 1)
    assert bool(result) is (holds or decide is pp.lorentz_degree)


def test_undecided_is_neither_true_nor_false():
    verdict = Verdict.undecided("too wide")
    assert (str(verdict), Status.of(verdict)) == ("undecided: too wide", 3)
    for use in (bool, Verdict.certificate):
        with pytest.raises(pp.UndecidedError, match="too wide"):
            use(verdict)


def test_a_numerical_yes_has_no_certificate():
    with pytest.raises(pp.InputError, match="no certificate"):
        Verdict.numerical("a grid").certificate()
