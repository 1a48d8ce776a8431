import shutil
from fractions import Fraction

import pytest

import polypick as pp


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_fit_saves_a_model_that_check_and_sample_accept(cli, data_dir, tmp_path, model):
    saved, picture = tmp_path / "model.json", tmp_path / "fit.png"
    run = cli(
        "fit", data_dir / "fox.csv", "--model", model, "--out", saved, "--plot", picture, "--json"
    )
    assert (run.status, run.json["n"], run.json["columns"]) == (0, 33, ["berlin", "wright"])
    assert any("ties" in warning for warning in run.json["warnings"])
    assert pp.load(saved).bernstein == tuple(map(Fraction, run.json["bernstein"]))
    assert cli("check", "--bernstein", ",".join(run.json["bernstein"])).status == 0
    assert len(cli("sample", saved, "-n", 5, "--seed", 1).out.splitlines()) == 6
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert (run.json["theta"] is None) == (model == "submodel")


def test_incomplete_rows_are_counted_aloud(cli, data_dir):
    run = cli("fit", data_dir / "sealevel.csv", "--degree", 4, "--json")
    assert (run.json["n"], run.json["degree"], run.json["m"]) == (45, 4, 2)
    assert "dropped 36 of 81 rows" in run.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--degree", "seven"], "whole number"),
        (["--degree", "1000"], "limit of 200"),
        (["--margins", "uniform"], "row 2, column 'berlin'"),
        (["--plot", "fit.doc"], ".png"),
        (["--out", "no/such/folder/model.json"], "does not exist"),
        (["--out", "fox.csv"], "also an input"),
        (["--out", "a.png", "--plot", "a.png"], "another output"),
        (["--degre", "3"], "--degre"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(
    cli, data_dir, tmp_path, monkeypatch, flags, cause
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(data_dir / "fox.csv", tmp_path)
    run = cli("fit", "fox.csv", "--json", *flags)
    assert run.status == 2
    assert cause in run.json["error"]
    assert [path.name for path in tmp_path.iterdir()] == ["fox.csv"]
    assert (tmp_path / "fox.csv").read_bytes() == (data_dir / "fox.csv").read_bytes()
