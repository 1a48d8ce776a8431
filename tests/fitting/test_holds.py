"""Fixed and shared parameters, against evd, smaller families and the checker."""

from pathlib import Path

import pytest

import polypick as pp
from polypick.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
DATA = Path(__file__).parents[2] / "examples/data"
FOX, SEA = pp.read_table(DATA / "fox.csv"), pp.read_table(DATA / "sealevel.csv")
JOINT = {"model": "logistic", "margins": "gev", "joint": True}


def test_held_shapes_agree_with_evd():
    gumbel, shared = pp.fit(SEA, fix={"shape": 0}, **JOINT), pp.fit(SEA, share="shape", **JOINT)
    assert -2 * gumbel.total_loglik == pytest.approx(-8.74153, abs=1e-4)
    assert gumbel.parameters["alpha"] == pytest.approx(0.61614, abs=1e-4)
    assert [F.shape for F in gumbel.margins] == [0, 0]
    assert shared.margins[0].shape == shared.margins[1].shape == pytest.approx(-0.03898, abs=1e-4)
    assert [x.aic / 2 + x.total_loglik for x in (gumbel, shared)] == pytest.approx([5, 6])


def test_a_held_fit_is_saved_with_its_holds(cli, tmp_path):
    options = "--model", "logistic", "--margins", "gev", "--fix", "shape_1=0", "--share", "scale"
    keys = cli("fit", DATA / "sealevel.csv", *options, "--out", tmp_path / "m.json", "--json").json
    assert (keys["fixed"], keys["shared"]) == ({"shape_1": "0"}, ["scale"])
    first, second = pp.load(tmp_path / "m.json").margins
    assert first.shape == 0 != second.shape
    assert first.scale == second.scale


def test_proofs_are_for_the_free_parameters():
    fit = pp.fit(FOX, model="asymmetric-logistic", fix={"psi": 1}, digits=30)
    assert "0.46545503636797888773328424125724" in fit.parameter_enclosures["alpha"].rounded(31)
    assert fit.parameter_enclosures["psi2"] == pp.Enclosure(1, 1)
    assert fit.parameter_count == 1


@pytest.mark.parametrize(
    ("model", "holds", "words"),
    [
        ("asymmetric-mixed", {"fix": {"beta": "-1/4"}}, "beta = -1/4"),
        ("asymmetric-logistic", {"fix": {"alpha": 0.7}, "share": "psi"}, "psi2 = psi1"),
        (
            "1 - a t(1-t) - b t^2(1-t)",
            {"fix": {"b": 0.3}, "given": "3/10 <= a <= 1/2 and 0 <= b <= 3/10"},
            "b = 3/10",
        ),
    ],
)
def test_a_bound_is_for_the_held_family(model, holds, words):
    fit = pp.fit(FOX, model=model, digits=15, prove_global=True, **holds)
    assert fit.upper_bound == pytest.approx(pp.fit(FOX, model=model, **holds).loglik, abs=2e-6)
    assert fit.upper_bound < pp.fit(FOX, model="asymmetric-logistic").loglik - 1
    assert words in str(fit)
    assert len(fit.to_dict()["parameter_box"]) == 1
    assert pp.recheck(fit.certificate(), data=FOX)
    assert all(fit.pickands.parameters[k] in x for k, x in fit.parameter_enclosures.items())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fix": {"alpha": 2}}, "no member"),
        ({"fix": {"shape": 0}}, "need the margins 'gev'"),
        ({"fix": {"scale": 0}, "margins": "gev"}, "must be positive"),
        ({"fix": {"shape": 0, "shape_1": 1}, "margins": "gev"}, "two different values"),
        ({"share": "alpha"}, "no pair"),
        ({"fix": {"alpha": 0.5}, "digits": 5}, "not fixed"),
    ],
)
def test_impossible_holds_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        pp.fit(FOX, model="logistic", **options)
