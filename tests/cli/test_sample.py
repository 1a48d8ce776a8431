import numpy as np
import pytest

from polypick.models.families import Logistic
from polypick.models.files.saving import load, save
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.models.pickands import PolynomialPickands

FORMULA = "1 - t/2 + t^3/2"
P = PolynomialPickands(FORMULA)


def test_the_file_holds_exactly_the_draws_of_rvs(cli, tmp_path):
    model, out = tmp_path / "model.json", tmp_path / "draws.csv"
    save(P, model)
    run = cli("sample", model, "-n", 70_000, "--seed", 5, "--out", out, "--json")
    assert run.json == {"n": 70_000, "seed": "5", "out": str(out), "warnings": []}
    assert (np.loadtxt(out, delimiter=",", skiprows=1) == P.copula.rvs(70_000, rng=5)).all()


def test_standard_output(cli):
    lines = cli("sample", "1,5/6,2/3,1", "--bernstein", "-n", 2, "--seed", 0).out.splitlines()
    assert lines == ["u,v", *(f"{u},{v}" for u, v in P.copula.rvs(2, rng=0).tolist())]


def test_a_family_by_name(cli):
    answer = cli("sample", "logistic(alpha=0.5)", "-n", 3, "--seed", 1, "--json").json
    assert answer["rows"] == Logistic(0.5).copula.rvs(3, rng=1).tolist()


def test_a_joint_model_is_drawn_in_its_units(cli, tmp_path):
    model = JointModel(P, (GEV(100, 5, 0.1), GEV(0, 1, 0)), ("flow, upper", "=1+1"))
    save(model, tmp_path / "model.json")
    lines = cli("sample", tmp_path / "model.json", "-n", 3, "--seed", 0).out.splitlines()
    assert lines[0] == '"flow, upper",\'=1+1'
    assert (np.loadtxt(lines[1:], delimiter=",") == model.rvs(3, rng=0)).all()


def test_json_holds_the_rows_and_the_seed_that_repeats_them(cli):
    answer = cli("sample", FORMULA, "-n", 66_000, "--json").json
    assert answer["rows"] == P.copula.rvs(66_000, rng=int(answer["seed"])).tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([FORMULA, "-n", 10_000_001], "limit of 10,000,000"),
        ([FORMULA, "-n", 0], "-n"),
        ([FORMULA, "-n", 5, "--seed", -1], "--seed"),
        (["1 - t^3 + t^4", "-n", 5], "not convex"),
        (["logistic(alpha=2)", "-n", 5], "0 < alpha ≤ 1"),
        (["logistc(0.5)", "-n", 5], "did you mean logistic"),
        (["missing.json", "-n", 5], "cannot read missing.json"),
        (["1" + " + t" * 200, "-n", 5], "must be 1"),
    ],
)
def test_bad_input_leaves_the_old_file(cli, tmp_path, arguments, message):
    out = tmp_path / "draws.csv"
    out.write_text("old")
    run = cli("sample", *arguments, "--out", out)
    assert (run.status, run.out, out.read_text()) == (2, "", "old") and message in run.err


def test_the_model_is_not_overwritten(cli, tmp_path):
    model = tmp_path / "model.json"
    save(P, model)
    assert cli("sample", model, "-n", 5, "--out", model).status == 2 and load(model) == P


def test_ctrl_c_closes_the_json_object(cli, monkeypatch):
    def one_chunk(*_):
        yield [[0.25, 0.5]]
        raise KeyboardInterrupt

    monkeypatch.setattr("polypick.cli.commands.sample._draw", one_chunk)
    run = cli("sample", FORMULA, "-n", 5, "--json")
    assert (run.status, run.json["rows"], run.json["error"]) == (130, [[0.25, 0.5]], "interrupted")


def test_a_closed_form_is_typed_or_saved_by_check(cli, tmp_path):
    formula, path = "max(t, 1 - t, 0.7)", tmp_path / "model.json"
    cli("check", "max(t, 1 - t, 1.1)", "--out", path)
    assert not path.exists()
    cli("check", formula, "--out", path)
    typed, saved = (cli("sample", x, "-n", 3, "--seed", 1, "--json").json for x in (formula, path))
    assert typed["rows"] == saved["rows"] == load(path).copula.rvs(3, rng=1).tolist()
