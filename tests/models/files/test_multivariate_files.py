import json
from pathlib import Path

import numpy as np
import pytest

import polypick as pp
from polypick import multivariate as mv

SAVED = Path(__file__).parent / "saved_models"
RHO = [[1, 0.7, -0.2], [0.7, 1, "1/3"], [-0.2, "1/3", 1]]
MODELS = {
    "spectral": mv.SpectralPickands([["1/3", 1, 0], ["2/3", 0, 1]]).named(["a", "b,c", "=d"]),
    "simplex-polynomial": mv.SimplexPickands("1 - (w1 w2 + w1 w3 + w2 w3 + w1 w2 w3)/2"),
    "multivariate-logistic": mv.Logistic(0.5, 4),
    "multivariate-asymmetric-logistic": mv.AsymmetricLogistic([0.3], [[0.2, 1, 0.6]]),
    "multivariate-husler-reiss": mv.HuslerReiss([[0, 0.4, 1], [0.4, 0, 0.9], [1, 0.9, 0]]),
    "multivariate-extremal-t": mv.ExtremalT(RHO, 2.5),
    "multivariate-extremal-skew-t": mv.ExtremalSkewT(RHO, 2.5, [1, -2, 0]),
    "multivariate-tilted-dirichlet": mv.TiltedDirichlet([0.5, 1, 3]),
}
SPECTRAL, LOGISTIC = SAVED / "spectral-v1.json", SAVED / "multivariate-logistic-v1.json"


@pytest.mark.parametrize("name", MODELS)
def test_round_trip_and_stored_samples(name, tmp_path):
    pp.save(MODELS[name], tmp_path / "model.json")
    for path in tmp_path / "model.json", SAVED / f"{name}-v1.json":
        A = pp.load(path)
        assert (A, A.columns) == (MODELS[name], MODELS[name].columns)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("spectral", {"atoms": [["1", "1", "1/2"]]}, "sums to 1/2"),
        ("spectral", {"atoms": [[1, 1, 1]]}, "in quotes"),
        ("spectral", {"atoms": [[["1"], "1", "1"]]}, "in quotes"),
        ("spectral", {"atoms": [["1/0", "1", "1"]]}, "atoms"),
        ("spectral", {"atoms": ["1"]}, "must be a list"),
        ("spectral", {"dim": 4}, "has 3 variables"),
        ("spectral", {"columns": ["a"]}, "3 names"),
        ("spectral", {"margins": []}, "must list 3 objects"),
        ("simplex-polynomial", {"degree": 10**6}, "limit"),
        ("simplex-polynomial", {"degree": None}, "whole number"),
        (
            "simplex-polynomial",
            {"degree": 2, "bernstein": ["1", "1/2", "1/2", "1", "1/2", "1"]},
            "not the Pickands",
        ),
        ("multivariate-logistic", {"parameters": {"alpha": "2"}}, "alpha ≤ 1"),
        ("multivariate-logistic", {"parameters": {"alpha": ["1"]}}, "real number"),
        ("multivariate-logistic", {"parameters": {}}, "with alpha"),
        ("multivariate-logistic", {"family": ["logistic"]}, "must be one of"),
    ],
)
def test_a_file_is_validated_again(name, change, message, tmp_path):
    path = tmp_path / "altered.json"
    path.write_text(json.dumps(json.loads((SAVED / f"{name}-v1.json").read_text()) | change))
    with pytest.raises(pp.InputError, match=f"altered.json: .*{message}"):
        pp.load(path)


def test_sample_writes_the_names_and_the_rows_of_rvs(cli):
    header, *lines = cli("sample", SPECTRAL, "-n", 5, "--seed", 3).out.splitlines()
    assert header == 'a,"b,c",\'=d'
    assert (np.loadtxt(lines, delimiter=",") == MODELS["spectral"].rvs(5, rng=3)).all()
    found = cli("sample", LOGISTIC, "-n", 33_000, "--seed", 3, "--json").json
    assert found["columns"] == ["u1", "u2", "u3", "u4"]
    assert found["rows"] == pp.load(LOGISTIC).rvs(33_000, rng=3).tolist()


def test_risk_gives_joint_exceedances(cli):
    (point,) = cli("risk", SPECTRAL, "--at", "0.9,0.8,1e-3", "--json").json["points"]
    A, u = MODELS["spectral"], [0.9, 0.8, 1e-3]
    assert point["probabilities"]["and"]["estimate"] == pytest.approx(A.exceedance(u))
    assert point["return_periods"]["or"]["estimate"] == pytest.approx(1 / (1 - A.cdf(u)))
    # The extremal coefficient is 2.
    assert pp.risk(pp.load(LOGISTIC)).points[0].probabilities["or"].estimate == pytest.approx(0.19)
    assert "any (or)" in cli("risk", LOGISTIC, "--at-periods", "10,20,30,40").out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--at", "0.9,0.9"], "3 finite numbers"),
        (["--at", "5,6,7"], "strictly between"),
        (["--period", "10"], "need a bivariate model"),
        (["--resamples", "99"], "need a bivariate model"),
    ],
)
def test_risk_refuses_what_needs_two_variables(cli, flags, message):
    run = cli("risk", SPECTRAL, *flags)
    assert run.status == 2 and message in " ".join(run.err.split())
