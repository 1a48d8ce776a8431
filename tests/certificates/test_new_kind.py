"""A new kind is one file, such as the top of this one, and one line of registration."""

import json
from dataclasses import dataclass

import pytest

import polypick as pp
from polypick.certificates.check.blocks import Nonnegative
from polypick.certificates.check.checker import FORMAT, KINDS, VERSION, Kind, register
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.latex_steps import nonnegative_step
from polypick.certificates.export.typeset import formula, proposition


@dataclass(frozen=True)
class Rising:
    p: Polynomial
    slope: Nonnegative

    def check(self):
        self.slope.check(self.p.derivative())
        return f"{self.p} never falls on [0, 1]."


def parse(document):
    polynomial, proof = document.body("polynomial", "proof")
    return Rising(Polynomial.parse(polynomial), Nonnegative.parse(proof.keys("slope")[0]))


def latex(proof):
    steps = ["Let $h$ be the derivative.", nonnegative_step(proof.slope)]
    return proposition([], f"${formula(proof.p)}$ never falls on $[0,1]$.", steps)


@pytest.fixture
def document():
    register(Kind("rising", parse, latex=latex))
    # The derivative of t − t² + t³ is 1 − 2t + 3t², with Bernstein coefficients 1, 0, 2.
    slope = {"square": ["1"], "rest": ["1", "-2", "3"], "cuts": []}
    envelope = {"format": FORMAT, "version": VERSION, "kind": "rising"}
    yield envelope | {"polynomial": ["0", "1", "-1", "1"], "proof": {"slope": slope}}
    del KINDS["rising"]


def test_it_is_rechecked_and_compared_with_a_formula(document):
    assert pp.recheck(document).statement == "t - t^2 + t^3 never falls on [0, 1]."
    assert pp.recheck(document, formula="t(1 - t + t^2)")
    assert pp.recheck(document, formula="t").step == "formula"


def test_a_block_reports_the_place_where_it_stands(document):
    assert pp.recheck(document | {"polynomial": ["0", "-1"]}).step == "proof.slope"
    document["proof"]["slope"]["cuts"] = ["0.5"]
    assert pp.recheck(document).step == "proof.slope.cuts"


def test_it_has_the_exports_that_it_registered(document):
    assert "$1$, $0$, $2$." in " ".join(pp.Certificate(document).to_latex().split())
    with pytest.raises(pp.InputError, match="no Coq export; one of kind pickands or"):
        pp.Certificate(document).to_coq()
    with pytest.raises(pp.InputError, match=r"fails at step proof\.slope"):
        pp.Certificate(document | {"polynomial": ["0", "-1"]}).to_latex()


def test_the_command_reads_it(document, cli, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(document))
    assert cli("recheck", tmp_path / "a.json", "--latex", tmp_path / "a.tex").status == 0
    assert "never falls" in (tmp_path / "a.tex").read_text()


def test_a_known_kind_cannot_be_replaced():
    with pytest.raises(pp.InputError, match="already called pickands"):
        register(Kind("pickands", parse))
