import re
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

import polypick as pp

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

FOX = Path(__file__).parents[2] / "examples/data/fox.csv"
GAP = pp.PolynomialPickands("1 - t(1-t)(1 - 2t(1-t))").copula.rvs(300, rng=0)


def ratios(data, models, **options):
    found = pp.compare(data, models, prove_global=True, **options).ratios
    return {frozenset((ratio.model, ratio.versus)): ratio for ratio in found}


def test_models_that_share_their_maximiser_tie_exactly(cli):
    run = cli("compare", FOX, "--models", "full:4,submodel:4", "--global", "--json")
    (ratio,) = run.json["ratios"]
    assert (run.status, ratio["log_ratio"], ratio["tie"]) == (0, ["0", "0"], True)
    assert all(entry["in_gap"] is False for entry in run.json["models"])


def test_a_family_against_polynomials():
    models = "logistic,mixed,submodel:2,submodel:4"
    found = ratios(pp.read_table(FOX), models, tolerance="1e-20")
    assert found[frozenset(("mixed", "submodel:2"))].tie
    assert [ratio.tie for ratio in found.values()].count(False) == 5
    ratio = found[frozenset(("logistic", "submodel:4"))]
    quartic = pp.fit(pp.read_table(FOX), 4, digits=25).loglik_enclosure
    logistic = Decimal("12.189131775143501170030366598822")
    assert ratio.low < logistic - Decimal(quartic.to_dict()["low"]) < ratio.high
    assert ratio.high - ratio.low < Decimal("2e-20")


def test_a_maximiser_in_the_gap_beats_the_submodel():
    (ratio,) = ratios(GAP, "full:4,submodel:4").values()
    assert (ratio.model, ratio.tie) == ("full:4", False) and ratio.low > 0


def test_families_tie_at_independence_but_not_next_to_it():
    models = ["logistic", "1 - a t(1-t^2) given 0 <= a <= 1/2", "full:5"]
    opposed = [(i, -i) for i in range(15)]
    assert [ratio.tie for ratio in ratios(opposed, models).values()] == [True] * 3
    near = ["logistic", "1 - a t(1-t) given 1/10^12 <= a <= 1"]
    assert [ratio.tie for ratio in ratios(opposed, near).values()] == [None]


def test_a_model_without_a_proof_is_ranked_and_named(cli):
    run = cli("compare", FOX, "--models", "logistic,bilogistic", "--global", "--json")
    assert (run.status, len(run.json["models"]), run.json["ratios"]) == (3, 2, [])
    assert [entry["model"] for entry in run.json["unproved"]] == ["bilogistic"]


@pytest.mark.parametrize(
    "flags",
    ["--tolerance 1e-9", "--budget 9", "--global --budget 0", "--global --margins gev"],
)
def test_options_that_do_not_go_together(cli, flags):
    assert cli("compare", FOX, *flags.split()).status == 2


@pytest.fixture(scope="module")
def certificates():
    finest = {"prove_global": True, "tolerance": "1e-30"}
    return [
        pp.fit(GAP[:40], 5, prove_global=True).certificate(),
        pp.fit(GAP[:40], 7, model="full", **finest).certificate(),
        pp.fit(GAP[:40], model="logistic", **finest).certificate(),
    ]


def test_latex_states_the_checked_bounds_and_no_others(certificates):
    for certificate in certificates:
        document, text = (
            certificate.document,
            re.sub(r"\\allowbreak|\s", "", certificate.to_latex()),
        )
        assert f"L>{document['claim']['upper']}$" in text
        assert rf"L\ge{document['claim']['lower']}$" in text
        assert ("ellipsoid" in text) == ("basins" in document["proof"])
        false = document | {"claim": document["claim"] | {"upper": "0"}}
        with pytest.raises(pp.InputError, match="fails at step"):
            pp.Certificate(false).to_latex()


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_the_latex_compiles_within_the_margins(certificates, tmp_path):
    parts = [re.split(r"\\(?:begin|end)\{document\}", x.to_latex()) for x in certificates]
    bodies = "".join(body for _, body, _ in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{bodies}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0 and "Overfull" not in result.stdout, result.stdout


def test_the_mixed_families_tie_only_if_they_share_their_maximiser():
    (shared,) = ratios(pp.read_table(FOX), "mixed,asymmetric-mixed").values()
    (apart,) = ratios(GAP[:30], "mixed,asymmetric-mixed").values()
    assert (shared.tie, apart.tie) == (True, False)
