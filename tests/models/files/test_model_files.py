import json
from pathlib import Path

import pytest
import sympy

import polypick as pp
from polypick.errors import InputError, LimitError, NotPickandsError
from polypick.models import families
from polypick.models.files.saving import load, save
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.typed.definition import read_definition
from polypick.models.typed.family import family_for

SAVED = Path(__file__).parent / "saved_models"
ROOT = sympy.CRootOf(sympy.Symbol("x") ** 5 - sympy.Symbol("x") - 1, 0)
MODELS = {
    "polynomial": PolynomialPickands("1 - t/2 + t^3/2"),
    "algebraic": PolynomialPickands.from_h(["sqrt(2)", ROOT, "2^(1/3)"]),
    "piecewise-linear": PiecewiseLinearPickands([0, "2/3", 1], [1, "5/6", 1]),
    "family": families.AsymmetricLogistic("1/3", 0.9, "sqrt(2)/2"),
    "typed-family": family_for(read_definition("(t^r + (1-t)^r)^(1/r)", "r >= 1"))(r="3/2"),
    "mixture": families.Mixture([families.Galambos(2), PolynomialPickands("1")], ["1/3", "2/3"]),
    "khoudraji": families.Khoudraji(families.HuslerReiss(2), 0.3, 1, families.Mixed(1)),
    "joint": JointModel(families.Logistic(0.5), (GEV(3, 0.1, -0.2), GEV(0, 1, 0.3)), ("a", "b,c")),
}
GOOD = {"format": "polypick-model", "version": 1, "kind": "polynomial", "bernstein": ["1"]}


@pytest.mark.parametrize("name", MODELS)
def test_round_trip_and_stored_samples(name, tmp_path):
    path = tmp_path / "model.json"
    save(MODELS[name], path, fit={"n": 33})
    assert load(path) == MODELS[name] == load(SAVED / f"{name}-v1.json")
    assert json.loads(path.read_text())["fit"] == {"n": 33}


@pytest.mark.parametrize("family", families.FAMILIES.values())
def test_every_family_is_kept(family, tmp_path):
    A = family(*family.starts()[1])
    save(A, tmp_path / "model.json")
    assert load(tmp_path / "model.json") == A


def test_results_are_saved_with_their_margins(tmp_path):
    path, data = tmp_path / "model.json", MODELS["joint"].rvs(60, rng=0)
    fit = pp.fit(data, model="logistic", margins="gev")
    save(fit, path)
    assert load(path) == fit.joint_model and json.loads(path.read_text())["fit"]["n"] == 60
    estimate = pp.estimate(data)
    save(estimate, path)
    assert load(path) == estimate.pickands
    with pytest.warns(pp.PolypickWarning):
        raw = pp.estimate(data, project="none")
    with pytest.raises(InputError, match="no valid model"):
        save(raw, path)


def test_the_basis_and_long_numbers_are_kept(tmp_path):
    A = PolynomialPickands(PolynomialPickands("1 - t(1-t)/7^6000").polynomial.elevate(5))
    save(A, tmp_path / "model.json")
    assert load(tmp_path / "model.json").bernstein == A.bernstein


def test_what_could_not_be_loaded_is_not_saved(tmp_path):
    too_long = PolynomialPickands.from_h([sympy.Rational(1, 10**10_001)])
    with pytest.raises(LimitError):
        save(too_long, tmp_path / "model.json")
    with pytest.raises(InputError, match="cannot save a str"):
        save("1", tmp_path / "model.json")
    with pytest.raises(InputError, match="symbolic"):
        save(families.Mixed(sympy.Symbol("x")), tmp_path / "model.json")
    assert not list(tmp_path.iterdir())


def root(polynomial, low, high):
    return {
        "bernstein": [{"formula": "1", "t": {"polynomial": polynomial, "low": low, "high": high}}]
    }


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"version": 2}, InputError, "upgrade"),
        ({"format": "other"}, InputError, "not a polypick-model"),
        ({"kind": "logistic"}, InputError, "polynomial, piecewise-linear, family"),
        ({"kind": "family", "family": "logistc"}, InputError, "did you mean logistic"),
        ({"kind": "family", "family": "mixed"}, InputError, "must be an object"),
        ({"kind": "family", "family": "mixed", "parameters": {"theta": "2"}}, InputError, "≤ 1"),
        ({"kind": "family", "family": "mixed", "parameters": {"self": "1"}}, InputError, "takes"),
        ({"kind": "mixture", "models": [GOOD], "weights": ["1/2"]}, InputError, "sum to 1"),
        ({"kind": "mixture", "models": [3], "weights": ["1"]}, InputError, "kind"),
        ({"kind": "khoudraji", "models": [GOOD], "psi": ["1"]}, InputError, "two numbers"),
        ({"kind": "khoudraji", "psi": ["1", "1"]}, InputError, "one or more"),
        ({"margins": None}, InputError, "two objects"),
        ({"margins": [{}, {}]}, InputError, "location"),
        ({"kind": []}, InputError, "kind"),
        ({"kind": "piecewise-linear"}, InputError, "knots"),
        ({"bernstein": "1"}, InputError, "must be a list"),
        ({"bernstein": []}, InputError, "at least one"),
        ({"bernstein": ["1", 0.75, "1"]}, InputError, "entry 2"),
        ({"bernstein": ["1", "print(1)", "1"]}, InputError, "entry 2"),
        ({"bernstein": ["1", "1/4", "1"]}, NotPickandsError, "A′"),
        ({"bernstein": ["1"] * 2002}, LimitError, "2,001"),
        ({"bernstein": ["9^9^9"]}, LimitError, "limit"),
        (root("t^2 - 2", "2", "3"), InputError, "one root"),
        (root("t^3 - 2t", "-2", "2"), InputError, "one root"),
        (root("t^99 - 2", "1", "2"), LimitError, "64"),
    ],
)
def test_a_damaged_file_is_refused(change, error, message, tmp_path):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(GOOD | change))
    with pytest.raises(error, match=message) as caught:
        load(path)
    assert str(path) in str(caught.value)


@pytest.mark.parametrize(
    ("base", "arguments", "body"),
    [
        (families.Logistic, [0.5], {}),
        (families.Logistic, [0.5], {"name": "mine"}),
        (PolynomialPickands, ["1 - t + t^2"], {}),
        (families.Mixture, [[families.Mixed(1)]], {}),
    ],
)
def test_a_users_class_is_not_saved_as_a_built_in_one(base, arguments, body, tmp_path):
    A, path = type("Mine", (base,), body)(*arguments), tmp_path / "model.json"
    for model in (A, families.Mixture([families.Mixed(1), A]), families.Khoudraji(A, 0.5, 1)):
        with pytest.raises(InputError, match=r"cannot save a Mine: .*approximation\(degree\)"):
            save(model, path)
    assert not path.exists()
    save(A.approximation(4), path)
    assert load(path) == A.approximation(4)


@pytest.mark.parametrize(
    ("base", "arguments"),
    [
        (pp.multivariate.Logistic, [0.5, 3]),
        (pp.multivariate.SpectralPickands, [[[1, 1, 1]]]),
        (pp.multivariate.SimplexPickands, ["1 - w1 w2"]),
    ],
)
def test_nor_is_one_in_d_dimensions(base, arguments, tmp_path):
    with pytest.raises(InputError, match=r"cannot save a Mine: .*own classes"):
        save(type("Mine", (base,), {})(*arguments), tmp_path / "model.json")
