"""Bounds by a polynomial of one functional."""

import json

import pytest

import polypick as pp


@pytest.mark.parametrize(
    ("statement", "model", "degree", "holds"),
    [
        ("tau2 <= tau1 (2 - tau1) + 1/100", "all", None, True),
        ("tau2 <= tau1 (2 - tau1) - 1/10^9", "all", None, False),
        ("tau2 <= tau1 (2 - tau1)", "submodel", 6, True),
        ("tau2 >= tau1^2 - 1/100", "full", 4, True),
        ("tau2 >= 2 tau1^2", "all", None, False),
    ],
)
def test_verdict_and_certificate(statement, model, degree, holds):
    result = pp.prove(statement, model, degree)
    assert result.holds is holds
    assert pp.recheck(result.certificate())


def test_a_proof_does_not_pass_for_a_false_bound():
    text = json.dumps(pp.prove("tau2 <= tau1 (2 - tau1) + 1/97").certificate().document)
    assert '"chords"' in text
    assert pp.recheck(pp.Certificate(json.loads(text)))
    assert not pp.recheck(pp.Certificate(json.loads(text.replace('"1/97"', '"-1/97"'))))
