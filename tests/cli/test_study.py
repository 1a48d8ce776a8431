import sys

import pytest

import polypick as pp
from polypick.studies import builtin

GOOD = {"sizes": "[20]", "replications": "30", "models.A": '"mixed(1)"', "methods.m": '"test"'}
BUILT_IN = '''"""A toy."""
from polypick import Study

def studies(quick):
    return Study({"A": "1"}, 5, {"m": len}, 2 if quick else 4)

def report(run):
    count = run.results["main"].get("value").replications
    return {"table": [["count", "seed"], [str(count), str(run.seed)]]}
'''


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(folder, changes):
    lines = (f"{key} = {value}\n" for key, value in (GOOD | changes).items() if value)
    (folder / "s.toml").write_text("".join(lines))
    return folder / "s.toml"


def test_a_file_runs_with_its_models_and_functions_beside_it(cli, tmp_path):
    (folder := tmp_path / "project").mkdir()
    pp.save(pp.families.Mixed(1), folder / "m.json")
    (folder / "own.py").write_text("def draw(n, rng):\n    return rng.random((n, 2))\n")
    more = {"models.B": '"m.json"', "models.C": '{sampler = "own:draw", truth = "1"}'}
    run = cli("study", write(folder, more), "--quick", "--seed", 3, "--workers", 1, "--json")
    stored = pp.load_study("s-quick-results/results.json")
    assert run.status == 0
    assert run.json["rows"] == stored.to_dict()["rows"]
    assert (stored.specification["seed"], stored.failed) == (3, 0)
    assert stored.get("rejection", model="C").replications == 20


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("replicatons", "3", "did you mean replications"),
        ("replications", "1.5", "replications must"),
        ("replications", "10000000000", "past the limit"),
        ("sizes", None, "sizes is missing"),
        ("sizes", "[20, 20]", "sizes: "),
        ("sizes", '"a"', "sizes: "),
        ("sizes", "[", "not a TOML file"),
        ("rounding", "[-1]", "rounding: "),
        ("significance", "5", "significance must"),
        ("points", "[2]", "points: "),
        ("points", "1.5", "points: "),
        ("curves", "1", "curves must"),
        ("models.A", '"1 - 2t"', "models.A: "),
        ("models.A", "3", "models.A: "),
        ("models.A", '"missing.json"', "models.A: cannot read"),
        ("models.A", '"clayton(2)"', "tau = 0.5"),
        ("models.A", '{family = "clayton"}', "models.A: tau"),
        ("models.A", '{family = "mixed", thta = 1}', "models.A: mixed takes theta"),
        ("models.A", '{family = "logistic", dim = 3}', "needs the key alpha"),
        ("models.A", '{sampler = "math:nothing"}', "models.A: sampler: "),
        ("methods.m", '{call = "fit", degre = 3}', "methods.m: there is no key 'degre'"),
        ("methods.m", '{call = "fit", degree = 1}', "methods.m: the degree"),
        ("methods.m", '{call = "fit", margins = [1]}', "methods.m: margins"),
        ("methods.m", '{call = "estimate", corrected = "no"}', "corrected must"),
        ("methods.m", '{call = "test", degree = 3}', "takes no degree"),
        ("methods.m", '{call = "test", only_models = ["B"]}', "only_models: there is no model"),
        ("methods.m", '{call = "test", only_sizes = ["20"]}', "only_sizes: "),
        ("methods.m", '{call = "json:loads", s = 1}', "methods.m: cannot call"),
        ("methods.m", "{degree = 3}", '"call" is missing'),
        ("methods.m", '"no_such_module:f"', "methods.m: call: cannot import"),
    ],
)
def test_a_mistake_is_named_by_its_key(cli, tmp_path, key, value, message):
    run = cli("study", write(tmp_path, {key: value}))
    assert run.status == 2
    assert message in run.err
    assert not (tmp_path / "s-results").exists()


def test_an_estimator_needs_a_true_pickands_function():
    with pytest.raises(pp.InputError, match="no true A"):
        pp.Study({"t": {"family": "t", "tau": 0.5}}, 20, {"m": pp.fit})


def test_built_in_studies_are_found_by_name(cli, tmp_path, monkeypatch):
    (tmp_path / "toy_grid.py").write_text(BUILT_IN)
    (tmp_path / "toy_plain.py").write_text("def report(run):\n    (run.folder / 'x').touch()\n")
    monkeypatch.setattr(builtin, "__path__", [str(tmp_path)])
    try:
        assert cli("study", "--list", "--json").json["studies"]["toy-grid"] == "A toy."
        assert cli("study", "toy-grid", "--quick", "--workers", 1, "--seed", 7).status == 0
        assert (tmp_path / "toy-grid-quick-results/table.csv").read_text() == "count,seed\n2,7\n"
        assert pp.study("toy-grid", replications=3, workers=1).tables["table"][1] == ["3", "0"]
        assert cli("study", "toy-plain", "--out", "plain").status == 0
        assert (tmp_path / "plain/x").exists()
        assert "did you mean toy-grid" in cli("study", "toy-gird").err
    finally:
        for name in ("toy_grid", "toy_plain"):
            sys.modules.pop(f"{builtin.__name__}.{name}", None)
