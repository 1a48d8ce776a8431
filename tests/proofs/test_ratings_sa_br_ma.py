"""The errata of Sabbagh, Prado and Marcon do not blame an author for our reading."""

from polypick.proofs.catalogue import select

ERRATA = {claim.id: claim for claim in select(["SA", "BR", "MA"]) if claim.expected == "refuted"}


def test_each_doubtful_erratum_is_worded_as_a_reading():
    for claim in ERRATA.values():
        assert claim.doubt
        if claim.erratum == "possible-misreading":
            assert claim.statement.startswith(("As we read", "As our copy reads", "Read to the"))


def test_guesses_and_scanning_faults_are_not_blamed_on_the_authors():
    doubtful = (
        "SA-Thm-3.10b SA-Thm-4.12 SA-Sec-4-FGM BR-Constraints BR-Size MA-EST MA-Eq-6.20 MA-Alg-6.3"
        " SA-Ex-3.3d MA-Eq-5.2 MA-Eq-6.14"
    )
    found = {id for id, claim in ERRATA.items() if claim.erratum == "possible-misreading"}
    assert found == {f"{id}-printed" for id in doubtful.split()}


def test_the_sign_of_the_cfg_integral_counts_once():
    assert ERRATA["SA-Def-CFG-printed"].same_slip_as == "SA-Thm-2.10-printed"
