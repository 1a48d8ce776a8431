import re
import shutil
import subprocess
from fractions import Fraction

import pytest

import polypick as pp
from polypick.certificates.check.checker import KINDS
from polypick.errors import InputError

needs_coq = pytest.mark.skipif(shutil.which("coqc") is None, reason="coqc is not installed")

# What the standard library's real numbers and mean value theorem rest on.
REAL_AXIOMS = {"sig_not_dec", "sig_forall_dec", "functional_extensionality_dep", "classic"}

PICKANDS = [
    "1",
    "1 - t(1-t)",
    "1 - t(1-t)(1 - (2 - 10^-30) t(1-t))",
    "1 - t(1-t)(1 - 2t(1-t))",
    # A″ = (2t² − 1)² has an irrational zero.
    "1 - 3t/10 + t^2/2 - t^4/3 + 2t^6/15",
    "1 - 0.01234567890123456789 t(1-t)(1 - 1.99999999999999999997 t(1-t)) + (t^30 - t)/7^25",
]
NOT_PICKANDS = [
    "0",
    "1 + t/10^20",
    "1 - (1 + 10^-20) t(1-t)",
    "1 - t(1-t)(1/2 + 3t/5)",
    "1 - t^3 + t^4",
    "1 - t(1-t)(1 - (2 + 10^-20) t(1-t))",
    "1 - t(1-t)(1 + (1 + 10^-9) t(1-t))/2",
]
PRELUDE_START, DATA_START = "(** Polynomials are lists", "(** The certificate. *)"


def document(formula):
    return pp.check(formula).certificate().document


def to_coq(document):
    return pp.Certificate(document).to_coq()


def unchecked(power, verdict, proof):
    kind = KINDS["pickands"]
    stated = {"polynomial": power, "claim": {"verdict": verdict}, "proof": proof}
    return kind.coq(kind.read(document("1") | stated))


def compiled(source, folder):
    (folder / "Export.v").write_text(source)
    command = ["coqc", "-q", "Export.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def sharing_one_prelude(sources, *, failing=False):
    """One file with each export in a module, so that the lemmas are compiled only once."""
    head, rest = sources[0].split("Definition A ")
    joined = head + rest[rest.index(PRELUDE_START) : rest.index(DATA_START)]
    for place, source in enumerate(sources):
        own = source[source.index("Definition A ") : source.index(PRELUDE_START)]
        own += source[source.index(DATA_START) : source.index("Print Assumptions")]
        if failing:
            own = own.removesuffix("Qed.\n\n") + "Fail Qed.\nAbort.\n"
        joined += f"Module Case{place}.\n{own}End Case{place}.\n"
    return joined


@needs_coq
def test_an_export_compiles_alone_on_the_axioms_of_the_reals(tmp_path):
    result = compiled(to_coq(document(PICKANDS[2])), tmp_path)
    assert result.returncode == 0, result.stderr
    names = re.findall(r"^(\S+)", result.stdout.split("Axioms:")[1], re.MULTILINE)
    assert names
    assert {name.split(".")[-1] for name in names} <= REAL_AXIOMS


@needs_coq
def test_every_kind_of_verdict_compiles(tmp_path):
    sources = [to_coq(document(formula)) for formula in PICKANDS + NOT_PICKANDS]
    result = compiled(sharing_one_prelude(sources), tmp_path)
    assert result.returncode == 0, result.stderr


@needs_coq
def test_an_altered_coefficient_does_not_compile(tmp_path):
    source = to_coq(document("1 - t(1-t)/2"))
    assert source.count("+ 1 / 2 * t ^ 2") == 1
    result = compiled(source.replace("+ 1 / 2 * t ^ 2", "+ 2 / 3 * t ^ 2"), tmp_path)
    assert result.returncode != 0
    assert "ring" in result.stderr


@needs_coq
def test_coq_itself_rejects_false_claims(tmp_path):
    zero = {"factor": ["1"], "cofactor": ["1"], "low": "0", "high": "0"}
    sources = []
    for power, rest in [
        (["1", "0", "1"], ["2"]),  # A(1) = 2
        (["1", "-2", "2"], ["4"]),  # too steep
        (["1", "0", "0", "-1", "1"], ["0", "-6", "12"]),  # not convex
        (["1", "0", "0", "-1", "1"], ["1"]),  # rest is not A″
    ]:
        block = {"square": ["1"], "rest": rest, "cuts": ["1/2"]}
        sources.append(unchecked(power, "gap", {"nonnegative": block, "zero": zero}))
    witness = {"condition": "endpoint", "t": "0", "value": "1"}
    sources.append(unchecked(["1"], "no", {"witness": witness}))
    result = compiled(sharing_one_prelude(sources, failing=True), tmp_path)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("formula", PICKANDS + NOT_PICKANDS)
def test_the_file_states_the_verdict_about_the_polynomial(formula):
    certificate = document(formula)
    source = to_coq(certificate)
    negation = "" if formula in PICKANDS else "~ "
    assert f"Theorem verdict : {negation}pickands A." in source
    assert not re.search(r"Admitted|admit|Axiom|Parameter|Hypothesis|Variable", source)
    written = source.split("Definition A (t : R) : R :=")[1].split(".")[0]
    terms = re.findall(r"(-?)\+?(\d+(?:/\d+)?)?\*?(t?)\^?(\d*)", re.sub(r"\s", "", written))[:-1]
    found = {int(n or len(t)): Fraction(sign + (size or "1")) for sign, size, t, n in terms}
    power = certificate["polynomial"]
    assert [str(found.get(j, 0)) for j in range(max(found) + 1)] == power


def test_only_a_valid_pickands_certificate_is_exported():
    altered = document("1 - t(1-t)")
    altered["polynomial"][1] = "-2"
    with pytest.raises(InputError, match="fails at step"):
        to_coq(altered)
    with pytest.raises(InputError, match="no Coq export"):
        to_coq(pp.lorentz_degree("1 + t").certificate().document)
