"""The links to Coq. The whole development is rechecked by `.ci/run`; these use a small stand-in."""

import re
import shutil
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

import polypick as pp
from polypick.proofs import formal
from polypick.proofs.catalogue import select
from polypick.proofs.claims import Scope

needs_coq = pytest.mark.skipif(shutil.which("coqc") is None, reason="coqc is not installed")


def source(*names):
    return "\n".join((formal.FOLDER / name).read_text("utf-8") for name in names)


def test_the_claims_name_just_the_theorems_of_the_development():
    proved = re.findall(r"^Theorem (\w+)_holds : (\w+)\.", source("Paper.v"), re.M)
    stated = re.findall(r"^Definition (\w+) :=", source("Statements.v", "MoreStatements.v"), re.M)
    assert all(name == statement and name in stated for name, statement in proved)
    assert {x for claim in select("GP") for x in claim.theorems} == {
        f"{x}_holds" for x, _ in proved
    }


def test_the_project_lists_every_file():
    assert sorted(source("_CoqProject").split()[3:]) == sorted(
        path.name for path in formal.FOLDER.glob("*.v")
    )


def test_a_run_without_coq_says_so():
    result = pp.verify("GP-Eq-2.1")
    [claim] = result.to_dict()["claims"]
    assert (claim["evidence"], claim["leans_on"]) == ("proved", [])
    assert (claim["formal"]["theorem"], claim["formal"]["rechecked"]) == ("eq_2_1_holds", False)
    assert "did not recheck" in str(result)


@pytest.mark.parametrize("name", ["report.md", "report.html"])
def test_a_report_says_what_coq_assumed(name, tmp_path, monkeypatch):
    monkeypatch.setattr(formal, "recheck", lambda _: formal.Recheck("8.16.1", ("classic",), 160))
    pp.verify("GP-Eq-2.1", coq=True).save_report(tmp_path / name)
    text = (tmp_path / name).read_text("utf-8")
    assert "Coq 8.16.1 rechecked the proofs, from the axioms classic" in text
    assert "agrees with 160 results" in text


def test_a_theorem_does_not_vouch_for_an_altered_statement():
    [gap] = select("GP-Thm-4.4")
    assert gap.run(Scope(), barred=lambda t: 0 < t < 1 and t * 1009 != 1).kind == "examples"


def test_a_recheck_needs_coq_and_a_theorem(monkeypatch):
    with pytest.raises(pp.InputError, match="none of these claims"):
        pp.verify("GP-Ex-2", coq=True)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(pp.InputError, match="needs the program coqc"):
        pp.verify("GP-Eq-2.1", coq=True)


@needs_coq
@pytest.mark.parametrize(
    ("theorem", "fault"),
    [
        ("Theorem eq_2_1_holds : eq_2_1. Admitted.", "assume Paper.eq_2_1_holds"),
        ("Theorem eq_2_1_holds : True. Proof. exact I. Qed.", "Axioms.v does not compile"),
    ],
)
def test_a_bad_proof_leaves_its_claim_undecided(theorem, fault, tmp_path, monkeypatch):
    files = {
        "Statements.v": "Definition eq_2_1 := False.",
        "MoreStatements.v": "",
        "Paper.v": f"From Polypick Require Import Statements. {theorem}",
        "Computation.v": "Definition programs := I.",
    }
    for name, text in (files | {"_CoqProject": "-R . Polypick " + " ".join(files)}).items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(formal, "FOLDER", tmp_path)
    claim = pp.verify("GP-Eq-2.1", coq=True)["GP-Eq-2.1"]
    assert (claim.verdict, claim.formal["rechecked"]) == ("undecided", False)
    assert fault in claim.detail


def test_a_difference_from_coq_is_a_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(formal, "_compiled", lambda *_: "= [(-1, 3);\n (2,\n 1)] : list (Z * Z)")
    monkeypatch.setattr(formal, "_questions", lambda: [("x", [Fraction(-1, 3), 2])])
    assert formal._compared(tmp_path) == 1
    monkeypatch.setattr(formal, "_questions", lambda: [("x", [Fraction(1, 3), 2])])
    with pytest.raises(formal._Fault, match="Coq computes -1/3, 2 and the library 1/3, 2"):
        formal._compared(tmp_path)


def test_a_wheel_takes_the_sources_and_nothing_that_coq_leaves():
    root = Path(__file__).parents[2]
    build = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]
    wheel = build["targets"]["wheel"]
    assert "force-include" not in wheel  # which ignores every filter
    taken = {x for pattern in wheel["include"] for x in root.glob(pattern.lstrip("/"))}
    names = {x.name for x in taken if x.parent == root / "proofs" / "coq"}
    assert names == {"_CoqProject", *source("_CoqProject").split()[3:]}
