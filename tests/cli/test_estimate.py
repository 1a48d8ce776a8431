from fractions import Fraction

import pytest

import polypick as pp


def test_the_default_is_valid_and_is_saved_and_drawn(cli, data_dir, tmp_path):
    out, plot = tmp_path / "model.json", tmp_path / "A.png"
    run = cli(
        "estimate", data_dir / "fox.csv", "--at", "1/2", "--out", out, "--plot", plot, "--json"
    )
    A = pp.load(out)
    assert run.status == 0 and run.json["valid"] is True
    assert A.bernstein == tuple(map(Fraction, run.json["bernstein"]))
    assert run.json["values"] == [A(0.5)] == [run.json["extremal_coefficient"] / 2]
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_raw_estimate_is_unclipped_and_says_so(cli, data_dir):
    flags = ("--method", "pickands", "--project", "none", "--no-correction", "--at", "0", "--json")
    run = cli("estimate", data_dir / "fox.csv", *flags)
    assert run.status == 0 and run.json["valid"] is False
    assert run.json["values"] == pytest.approx([1.05521213055279])
    assert any("may be no Pickands function" in message for message in run.json["warnings"])


def test_a_raw_estimate_is_not_saved(cli, data_dir, tmp_path):
    run = cli("estimate", data_dir / "fox.csv", "--project", "none", "--out", tmp_path / "m.json")
    assert run.status == 2 and "cannot be saved" in run.err
    assert not list(tmp_path.iterdir())


def test_gev_margins_are_saved_with_the_model(cli, data_dir, tmp_path):
    out = tmp_path / "model.json"
    flags = ("--method", "regression", "--margins", "gev", "--out", out, "--json")
    run = cli("estimate", data_dir / "fox.csv", *flags)
    model = pp.load(out)
    assert [F.to_dict() for F in model.margins] == run.json["margins"]
    assert 2 * model(0.5) == run.json["extremal_coefficient"]
