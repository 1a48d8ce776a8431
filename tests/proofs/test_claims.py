"""Every claim gets its expected verdict, and every one that holds is refuted once altered."""

import runpy
from pathlib import Path

import pytest

from polypick.proofs.catalogue import select
from polypick.proofs.claims import Refuted, Scope
from polypick.proofs.verification import decide

CLAIMS = select()
ALTERED = {
    id: change
    for path in sorted(Path(__file__).parent.glob("altered_*.py"))
    for id, change in runpy.run_path(str(path))["ALTERED"].items()
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_verdict(claim):
    verdict = decide(claim, Scope())
    assert verdict.as_expected, verdict.detail
    assert verdict.detail
    if verdict.evidence in ("proved", "partial"):
        assert bool(verdict.leans_on) == (verdict.evidence == "partial")
    assert all(assumption.strip() for assumption in verdict.leans_on)


@pytest.mark.parametrize(
    "claim", [claim for claim in CLAIMS if claim.expected == "holds"], ids=lambda claim: claim.id
)
def test_an_altered_statement_is_refuted(claim):
    with pytest.raises(Refuted):
        claim.run(Scope(), **ALTERED[claim.id])


def test_each_erratum_names_a_correction_that_holds():
    holding = {claim.id for claim in CLAIMS if claim.expected == "holds"}
    errata = [claim for claim in CLAIMS if claim.id not in holding]
    assert {claim.id for claim in errata} == {c.id for c in CLAIMS if c.id.endswith("-printed")}
    assert {claim.corrected_by for claim in errata} <= holding
    assert set(ALTERED) == holding


def test_each_erratum_is_rated_with_a_reason():
    errata = {claim.id: claim for claim in CLAIMS if claim.corrected_by}
    assert [id for id, claim in errata.items() if not claim.doubt] == []
    for claim in errata.values():
        if claim.same_slip_as:
            first = errata[claim.same_slip_as]
            assert (first.erratum, first.same_slip_as) == (claim.erratum, None)
