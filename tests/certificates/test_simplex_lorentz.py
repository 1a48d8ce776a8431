"""Certificates of Lorentz degrees on the simplex: altered ones fail, and their LaTeX compiles."""

import shutil
import subprocess
from functools import cache

import pytest

import polypick as pp

Q = "w1^2+w2^2+w3^2-(w1 w2+w1 w3+w2 w3)"
FORMULAS = {
    "own": "w1 w2 + w3",
    "plain": f"{Q} + 1/9",
    "boxes": f"w1 ({Q} + 10^-6)",
    "terms": "w1 w2 + w1 w3 + w2 w3 - 8.999 w1 w2 w3",
    "negative": f"{Q} - 1/100",
    "zero": Q,
    "root": f"({Q} - 1/10)^2",
    "term": "w1^2 - w1 w2 + w2^2",
}


@cache
def certificate(name):
    return pp.lorentz_degree(FORMULAS[name], dim=3).certificate()


def altered(name, **changes):
    """Return a document with the values at some paths, such as claim__degree, replaced."""
    document = certificate(name).document
    for path, value in changes.items():
        *above, last = (int(key) if key.isdigit() else key for key in path.split("__"))
        place = document
        for key in above:
            place = place[key]
        place[last] = value(place[last]) if callable(value) else value
    return document


def stated(formula):
    return pp.lorentz_degree(formula, dim=3).certificate().document["polynomial"]


LEAF = {"centre": ["333333"] * 3, "pivot": "w1", "spent": "0"}
LOWER = {"claim__degree": "1000000", "proof__negative_index": ["333334", "333333", "333332"]}
HIGHER = {"claim__degree": "1000002", "proof__negative_index": ["333335", "333333", "333333"]}


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("own", {"claim__degree": "3"}, "not the polynomial's own"),
        ("own", {"polynomial__bernstein__1": "-1"}, "a coefficient is negative"),
        ("own", {"polynomial__bernstein": ["1"] * 6}, "least degree"),
        ("plain", {"claim__degree": "2", "proof__negative_index": None}, "is negative"),
        ("plain", {"claim__degree": "7", "proof__negative_index": ["2"] * 3}, "is negative"),
        ("plain", {"claim__degree": "13", "proof__negative_index": ["4"] * 3}, "not negative"),
        ("plain", {"claim__degree": "11"}, "no index one degree lower"),
        ("plain", {"proof__boxes": []}, "left over"),
        ("boxes", HIGHER, "not negative"),
        ("boxes", LOWER | {"proof__boxes": [LEAF]}, "the bound fails"),
        ("boxes", LOWER | {"proof__boxes": [LEAF | {"spent": None}]}, "the bound fails"),
        ("boxes", LOWER | {"proof__boxes": [LEAF | {"spent": "-9"}]}, "from 0 up"),
        ("boxes", {"proof__boxes": [LEAF]}, "not in its box"),
        ("boxes", {"proof__boxes": lambda tree: tree[:-1]}, "left over"),
        ("boxes", {"proof__boxes": lambda tree: [*tree, LEAF]}, "goes on"),
        ("boxes", {"proof__boxes__0__last": "1000000"}, "misses its box"),
        ("boxes", {"proof__boxes__0__cut": "w4"}, "is expected"),
        ("boxes", {"proof__negative_index": ["0", "500000", "500000"]}, "is zero"),
        ("boxes", {"proof__negative_index": ["500000", "500000"]}, "3 entries"),
        ("negative", {"proof__witness__point": [["1"], ["0"], ["0"]]}, "is positive"),
        ("negative", {"proof__witness__point": [["1"], ["1"], ["1"]]}, "sum to 1"),
        ("term", {"proof__witness__point": [["-1"], ["1"], ["1"]]}, "no least power"),
        ("zero", {"proof__witness__point": [["-1"], ["1"], ["1"]]}, "to be positive"),
        ("zero", {"proof__witness__point": [["0", "1"], ["1", "-1"], ["0"]]}, "constant"),
        (
            "zero",
            {"polynomial": "w1 w2 w3", "proof__witness__point": [["1"], ["0"], ["0"]]},
            "no least power",
        ),
        ("zero", {"polynomial": f"{Q} + 10^-30"}, "is positive"),
        ("term", {"polynomial": "w1^2 - w1 w2 + w2^2 + w1 w3"}, "no least power"),
        ("term", {"proof__witness__power": ["2", "0", "0"]}, "is positive"),
        ("root", {"polynomial": f"({Q} - 1/10)^2 + 1"}, "does not vanish"),
        ("root", {"proof__witness__root__factor": ["0"]}, "change sign"),
        ("root", {"proof__witness__root__low": "9", "proof__witness__root__high": "10"}, "sign"),
    ],
)
def test_an_altered_certificate_is_rejected(name, changes, reason):
    if "polynomial" in changes:
        changes = changes | {"polynomial": stated(changes["polynomial"])}
    assert certificate(name).recheck()
    assert reason in pp.recheck(altered(name, **changes)).reason


def test_a_root_outside_the_simplex_is_no_witness():
    witness = {
        "point": [["0", "1"], ["1", "-1"], ["0"]],
        "power": ["0"] * 3,
        "root": {"factor": ["-2", "0", "1"], "low": "1/2", "high": "2"},
    }
    document = altered("root", polynomial=stated("(w1^2 - 2)^2"), proof__witness=witness)
    assert "to be positive" in pp.recheck(document).reason


def test_the_checker_refuses_endless_elevation():
    with pytest.raises(pp.LimitError, match="elevation"):
        pp.recheck(altered("boxes", proof__boxes=None))


def test_latex_states_the_evidence():
    text = " ".join(certificate("plain").to_latex().split()).replace(r"\allowbreak ", "")
    # At (3, 3, 3), Q gives (3·6 − 3·9) / (9·8) = −1/8, and −1/8 + 1/9 = −1/72.
    assert "c(3,3,3) = -1/72" in text
    assert "Lorentz degree $10$" in text
    assert "By terms" in certificate("terms").to_latex()


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    parts = [certificate(name).to_latex().split(r"\begin{document}") for name in FORMULAS]
    bodies = "".join(body.replace(r"\end{document}", "") for _, body in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{bodies}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log
