import json

import pytest

A = "1 - t(1-t)(1 - t(1-t))"


@pytest.fixture
def proof(cli, tmp_path):
    assert cli("check", A, "--certificate", tmp_path / "proof.json").status == 0
    return tmp_path / "proof.json"


@pytest.mark.parametrize(
    ("words", "status", "ending"),
    [
        (["check", "1 - t^3 + t^4"], 1, "A″(1/3) = -2/3 < 0."),
        (["check", "1,3/4,1,3/4,1", "--bernstein"], 0, "A″ has a zero at t = 1/2."),
        (["lorentz", A, "--of-pickands"], 0, "has Lorentz degree 3."),
        (["lorentz", "(t - 1/3)^2"], 1, "it has a zero at t = 1/3."),
        (["lorentz", "t - 1"], 1, "h(0) = -1 < 0."),
        (["lukacs", "(t - 1/3)^2", "--m", "5"], 0, "is nonnegative on [0, 1]."),
        (["lukacs", "-t"], 1, "h(1) = -1 < 0."),
    ],
)
def test_each_verdict_is_written_and_rechecked(cli, tmp_path, words, status, ending):
    path = tmp_path / "proof.json"
    written = cli(*words, "--certificate", path, "--json")
    assert (written.status, written.json) == (status, cli(*words, "--json").json)
    run = cli("recheck", path, "--json")
    assert (run.status, run.json["valid"], run.json["step"]) == (0, True, None)
    assert run.json["statement"].endswith(ending)


def test_formula_must_match(cli, proof):
    assert cli("recheck", proof, "--formula", "t^4 - 2t^3 + 2t^2 - t + 1").status == 0
    assert cli("recheck", proof, "--formula", "1,3/4,5/6,3/4,1", "--bernstein").status == 0
    run = cli("recheck", proof, "--formula", "1", "--json")
    assert (run.status, run.json["valid"], run.json["step"]) == (1, False, "formula")


def test_a_cut_file_exits_1_and_exports_nothing(cli, proof, tmp_path):
    proof.write_text(proof.read_text()[:200])
    run = cli("recheck", proof, "--latex", tmp_path / "p.tex")
    assert run.status == 1 and "step json" in run.out
    assert list(tmp_path.iterdir()) == [proof]


def test_a_missing_file_or_a_newer_version_exits_2(cli, proof, tmp_path):
    proof.write_text(json.dumps(json.loads(proof.read_text()) | {"version": 2}))
    for path, cause in ((proof, "upgrade"), (tmp_path / "x", "cannot read"), (tmp_path, "cannot")):
        run = cli("recheck", path)
        assert run.status == 2 and cause in run.err


def test_refusals_leave_files_as_they_were(cli, proof):
    before = proof.read_text()
    assert cli("recheck", proof, "--latex", proof).status == 2
    assert cli("check", "1", "--certificate", proof, "--coq", proof).status == 2
    coq = proof.with_suffix(".v")
    assert (
        "a Coq export needs"
        in cli("check", "exp(-t(1-t))", "--certificate", proof, "--coq", coq).err
    )
    assert proof.read_text() == before


def test_exports_are_the_same_from_check_and_recheck(cli, proof, tmp_path):
    paths = [tmp_path / name for name in ("a.tex", "a.v", "b.tex", "b.v")]
    assert cli("check", A, "--latex", paths[0], "--coq", paths[1]).status == 0
    assert cli("recheck", proof, "--latex", paths[2], "--coq", paths[3]).status == 0
    latex, coq, *again = (path.read_text() for path in paths)
    assert [latex, coq] == again and r"\begin{proof}" in latex and "Qed." in coq


@pytest.mark.parametrize("question", ["prove tau1<=tau2", "range tau1 --degree 4"])
def test_a_proof_about_a_whole_model_has_no_formula_to_compare(cli, tmp_path, question):
    assert cli(*question.split(), "--certificate", tmp_path / "proof.json").status == 0
    run = cli("recheck", tmp_path / "proof.json", "--formula", A)
    assert run.status == 2 and "has no formula to compare" in run.err
