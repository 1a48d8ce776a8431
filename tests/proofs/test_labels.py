"""What a verdict is called, and what each output says beside it."""

import pickle
from html import unescape

import pytest

from polypick.errors import InputError
from polypick.proofs.claims import Scope, bounded, claim, partial, proved, require
from polypick.proofs.report import as_html, as_markdown
from polypick.proofs.verification import ClaimList, Verification, decide


def made(evidence, id="GP-Ex-2", **options):
    def check(scope, true=True):
        require(true, "a witness")
        return evidence("an argument")

    return claim(id, "A statement.", **options)(check)


def verified(*claims):
    return Verification(tuple(decide(c, Scope()) for c in claims))


@pytest.mark.parametrize(
    ("evidence", "leans_on", "kind"),
    [
        (proved, (), "proved"),
        (proved, ("a lemma",), "partial"),
        (partial, ("a lemma",), "partial"),
        (bounded, ("a lemma",), "bounded"),
    ],
)
def test_a_proof_that_assumes_anything_is_partial(evidence, leans_on, kind):
    assert decide(made(evidence, leans_on=leans_on), Scope()).evidence == kind


def test_a_result_holds_fails_or_is_undecided():
    true = made(proved)
    claims = true, true.as_printed("GP-Ex-1", "False.", true=False), made(lambda _: 1 / 0)
    assert [decide(c, Scope()).holds for c in claims] == [True, False, None]


def test_a_partial_claim_must_say_what_it_assumes():
    with pytest.raises(InputError, match="leans_on"):
        made(partial).run(Scope())


def test_a_check_that_crashes_is_undecided_and_the_rest_still_run():
    result = verified(made(lambda text: 1 / 0, "GP-Ex-1"), made(proved))
    assert [v.verdict for v in result.claims] == ["undecided", "holds"]
    assert "ZeroDivisionError" in result["GP-Ex-1"].detail
    assert not result


@pytest.mark.parametrize("show", [str, Verification._repr_html_, as_markdown, as_html])
@pytest.mark.parametrize("others", [1, 40])
def test_every_output_has_the_assumptions_and_the_counts_by_evidence(show, others):
    result = verified(made(proved, leans_on=("Zorn's lemma",)), *[made(proved, "GP-Ex-1")] * others)
    text = unescape(show(pickle.loads(pickle.dumps(result))))
    assert "Zorn's lemma" in text
    assert f"{others} proved, 1 partial." in text


def test_only_a_rated_erratum_is_attributed_to_the_paper():
    unrated = made(proved).as_printed("GP-Ex-1", "A false one.", true=False)
    assert (made(proved).erratum, unrated.erratum) == (None, "possible-misreading")
    assert "Our reading: A false one." in str(verified(unrated))
    assert "Corrected" not in str(verified(unrated))
    rated = str(verified(unrated.rated("typographical", "It says so twice.")))
    assert "Statement: A false one." in rated
    assert "Rating: typographical. It says so twice." in rated


@pytest.mark.parametrize("own", [(), ("a limit theorem",)])
def test_a_refutation_assumes_only_what_its_witness_needs(own):
    parent = made(partial, leans_on=("Zorn's lemma",))
    erratum = parent.as_printed("GP-Ex-1", "False.", witness_leans_on=own, true=False)
    result = verified(erratum)
    for listed in (result, ClaimList((erratum,))):
        assert listed.to_dict()["claims"][0]["leans_on"] == list(own)
    for show in (str, as_markdown, as_html):
        assert ("Assumes" in show(result)) == bool(own)


def test_an_erratum_that_holds_after_all_assumes_what_its_check_does():
    erratum = made(proved, leans_on=("Zorn's lemma",)).as_printed("GP-Ex-1", "True.")
    verdict = decide(erratum, Scope())
    assert (verdict.evidence, verdict.leans_on) == ("partial", ("Zorn's lemma",))


def test_bad_ratings_are_refused():
    with pytest.raises(InputError, match="no erratum"):
        made(proved).rated("substantive", "No doubt.")
    with pytest.raises(InputError, match="one of substantive"):
        made(proved, corrected_by="GP-Ex-1").rated("grave", "No doubt.")


def test_one_slip_counts_once():
    first, second = (made(proved).as_printed(id, "False.", true=False) for id in ("GP-a", "GP-b"))
    first = first.rated("substantive", "No doubt.")
    second = second.rated("substantive", "No doubt.", same_slip_as="GP-a")
    for claims in ((first, second), (second,)):
        assert verified(*claims).to_dict()["errata_by_rating"]["substantive"] == 1
        assert "Errata: 1 substantive" in str(ClaimList(claims))
