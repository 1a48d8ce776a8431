import pytest

import polypick as pp


def test_a_family_is_fitted_banded_and_saved(cli, data_dir, tmp_path):
    saved = tmp_path / "model.json"
    flags = "--model", "gumbel", "--resamples", 19, "--level", 0.9, "--out", saved, "--json"
    keys = cli("fit", data_dir / "fox.csv", *flags).json
    assert (keys["model"], keys["degree"], keys["bernstein"]) == ("logistic", None, None)
    assert float(pp.load(saved).alpha) == keys["parameters"]["alpha"]
    tau = keys["bands"]["intervals"]["kendall_tau"]
    assert tau["low"] < 1 - keys["parameters"]["alpha"] < tau["high"]


@pytest.mark.parametrize("model", [["--model", "logistic"], ["--degree", "3"]])
@pytest.mark.parametrize("joint", [[], ["--joint"]])
def test_gev_margins_are_saved_with_the_model(cli, data_dir, tmp_path, model, joint):
    saved = tmp_path / "model.json"
    flags = "--margins", "gev", *model, *joint, "--resamples", 5, "--level", 0.5, "--out", saved
    keys = cli("fit", data_dir / "sealevel.csv", *flags, "--json").json
    assert keys["estimation"] == ("joint" if joint else "two-stage")
    assert [F.shape for F in pp.load(saved).margins] == [F["shape"] for F in keys["margins"]]
    assert keys["bands"]["resamples"] == 5


def test_the_report_is_written(cli, data_dir, tmp_path):
    page = tmp_path / "fit.html"
    assert cli("fit", data_dir / "fox.csv", "--model", "galambos", "--report", page).status == 0
    assert "galambos" in page.read_text(encoding="utf-8")


def test_compare_ranks_families_and_polynomials(cli, data_dir, tmp_path):
    saved, picture = tmp_path / "best.json", tmp_path / "best.svg"
    flags = "--models", "submodel:7,gumbel,logistic,hr", "--out", saved, "--plot", picture
    keys = cli("compare", data_dir / "fox.csv", *flags, "--json").json
    assert [entry["model"] for entry in keys["models"]] == ["husler-reiss", "logistic", "submodel"]
    assert keys["models"][2]["aic"] == pytest.approx(12 - 2 * 12.4466, abs=1e-3)
    assert "pseudo-likelihood" in keys["caveat"]
    assert pp.load(saved).name == keys["best"]
    assert "<svg" in picture.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fit --model marshall-olkin", "no density"),
        ("fit --model khoudraji-cuadras-auge", "no density"),
        ("fit --model logistc", "did you mean logistic"),
        ("fit --model logistic --degree 4", "no degree"),
        ("fit --model extremal-t --digits 20", "need ball arithmetic"),
        ("fit --model bilogistic --global", "need ball arithmetic"),
        ("fit --margins gev --digits 20", "exact data"),
        ("fit --joint", "needs the margins 'gev'"),
        ("compare --models logistic,", "no family"),
        ("compare --models full:x", "whole number"),
        ("compare --criterion cv", "aic or bic"),
    ],
)
def test_a_refusal_names_its_cause(cli, data_dir, words, cause):
    run = cli(*words.split(), data_dir / "fox.csv", "--json")
    assert run.status == 2
    assert cause in run.json["error"]
