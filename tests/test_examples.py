"""Each script in examples/ runs, and prints what it sets out to show."""

import runpy
from pathlib import Path

import pytest

SHOWS = {
    "rainfall_clusters.py": "Projected pairwise coefficients outside [1, 2]: 0 of",
    "counterexample.py": "so A is not convex",
    "daily_series.py": "Wrote 21,915 simulated days",
    "exact_experiment.py": "Those rows are the given data",
    "gap.py": "at no degree (the gap)",
    "lorentz_degrees.py": "5999999999999999999999999999997",
    "nonconvex_transform.py": "A(1/3), A(1/2): 0.888888888889",
}
SCRIPTS = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_example(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert SHOWS[script.name] in capsys.readouterr().out
