from dataclasses import replace
from pathlib import Path

import pytest

import polypick as pp
from polypick.errors import UndecidedError
from polypick.proofs.catalogue import select
from polypick.proofs.report import errata_page


def test_an_erratum_and_its_correction(cli):
    run = cli("verify", "GP-Sec-4-Lorentz", "gp-sec-4-lorentz-p", "--json")
    assert run.status == 0
    assert [(c["id"], c["verdict"], c["evidence"]) for c in run.json["claims"]] == [
        ("GP-Sec-4-Lorentz", "holds", "proved"),
        ("GP-Sec-4-Lorentz-printed", "refuted", "examples"),
    ]
    assert [c["erratum"] for c in run.json["claims"]] == [None, "substantive"]
    assert {kind: n for kind, n in run.json["holding_by_evidence"].items() if n} == {"proved": 1}
    assert run.json["errata_by_rating"]["substantive"] == 1


def test_a_fault_in_the_library_sets_the_exit_status(cli, monkeypatch):
    bounds = pp.dependence_bounds
    monkeypatch.setattr(pp, "dependence_bounds", lambda degree: bounds(degree + 1))
    run = cli("verify", "GP-Prop-5.2")
    assert run.status == 1
    assert "polypick's dependence_bounds is at fault, not the paper" in run.out


def test_list_and_unknown_id(cli):
    listed = [claim["id"] for claim in cli("verify", "--list", "GP-Ex", "--json").json["claims"]]
    assert listed == ["GP-Ex-1", "GP-Ex-2", "GP-Ex-3"]
    run = cli("verify", "GP-Lem-33")
    assert run.status == 2
    assert "did you mean GP-Lem-3.3" in run.err


def undecidable(scope):
    raise UndecidedError("out of budget")


@pytest.mark.parametrize(
    ("change", "status"), [({"corrected_by": "GP-Ex-1"}, 1), ({"check": undecidable}, 3)]
)
def test_a_surprise_sets_the_exit_status(cli, monkeypatch, change, status):
    changed = [replace(select("GP-Ex-2")[0], **change)]
    monkeypatch.setattr("polypick.proofs.verification.select", lambda ids: changed)
    run = cli("verify")
    assert run.status == status
    assert "NOT as expected: GP-Ex-2" in run.out


def test_up_to_reaches_the_checks(monkeypatch):
    from polypick.proofs.claims import bounded

    changed = [replace(select("GP-Ex-2")[0], check=lambda scope: bounded(f"{scope.bound(8)}"))]
    monkeypatch.setattr("polypick.proofs.verification.select", lambda ids: changed)
    assert [pp.verify(up_to=m)["GP-Ex-2"].detail for m in (None, 3, 12)] == ["8", "8", "12"]


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_reports_are_self_contained(cli, tmp_path, name):
    assert cli("verify", "GP-Eq-6.1", "GP-Eq-6.1-printed", "--report", tmp_path / name).status == 0
    text = (tmp_path / name).read_text(encoding="utf-8")
    assert "Witness" in text
    assert "GP-Eq-6.1-printed" in text
    assert "http" not in text
    assert "<script" not in text


def test_a_bad_report_name_is_refused_before_any_work(cli):
    assert ".html or .md" in cli("verify", "--report", "report.pdf").err


def test_the_errata_page_has_every_erratum_and_is_written_from_the_claims():
    page = (Path(__file__).parents[2] / "docs/evidence/errata.md").read_text(encoding="utf-8")
    errata = [claim.id for claim in select() if claim.corrected_by]
    assert [line[4:] for line in page.splitlines() if line.startswith("### ")] == errata
    assert page.startswith(errata_page(pp.verify(id for id in errata if id.startswith("GP"))))
