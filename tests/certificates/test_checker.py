import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import polypick as pp
from polypick.algebra.numbers import to_text
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.fields import Field, text
from polypick.errors import InputError, LimitError
from polypick.rechecking import recheck

SAMPLES = Path(__file__).parent / "samples"


def sample(kind):
    return json.loads((SAMPLES / f"{kind}-v1.json").read_text())


@pytest.mark.parametrize(
    ("kind", "ending"),
    [
        ("pickands", "least submodel degree is 5."),
        ("lorentz", f"has Lorentz degree {6 * 10**30 - 3}."),
        ("nonnegative", "is nonnegative on [0, 1]."),
    ],
)
def test_stored_samples_stay_valid(kind, ending):
    assert recheck(SAMPLES / f"{kind}-v1.json").statement.endswith(ending)


def test_the_checker_loads_the_standard_library_and_no_search():
    script = f"""
import sys, pathlib, polypick
before = set(sys.modules)
from polypick.certificates.check.checker import read_and_recheck
assert all(read_and_recheck(p)[1] for p in pathlib.Path({str(SAMPLES)!r}).glob("*-v1.json"))
assert not {{"flint", "sympy", "numpy"}} & set(sys.modules)
print(*(m for m in set(sys.modules) - before if m.split(".")[0] not in sys.stdlib_module_names))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = {".".join(name.split(".")[:2]) for name in run.stdout.split()}
    shared = ["certificates", "errors", "limits", "results", "storage"]
    assert loaded == {f"polypick.{name}" for name in shared}


def test_the_checker_imports_no_export():
    for path in (Path(pp.__file__).parent / "certificates" / "check").glob("*.py"):
        imported = re.findall(r"(?:from|import) polypick\.([\w.]+)", path.read_text("utf-8"))
        shared = ("certificates.check.", "errors", "precision", "progress", "results", "storage")
        assert [name for name in imported if not name.startswith((*shared, "limits"))] == []


def test_a_file_cut_off_anywhere_is_invalid(tmp_path):
    whole, path = (SAMPLES / "pickands-v1.json").read_bytes().strip(), tmp_path / "cut.json"
    for content in [*(whole[:n] for n in range(0, len(whole), 7)), b"\xff\xfe\xfd", b"[" * 10**5]:
        path.write_bytes(content)
        assert recheck(path).step == "json"


def test_a_repeated_key_is_invalid(tmp_path):
    path = tmp_path / "twice.json"
    path.write_text('{"claim": {"verdict": "no"}, ' + json.dumps(sample("pickands"))[1:])
    assert recheck(path).reason == "a key is repeated"


@pytest.mark.parametrize("change", [-1, 1])
def test_a_huge_degree_is_checked_on_both_sides(change):
    document = sample("lorentz")
    degree = str(int(document["claim"]["degree"]) + change)
    document["claim"]["degree"] = document["proof"]["elevation"]["ranges"][-1][1] = degree
    step = "ranges" if change < 0 else "negative_index"
    assert recheck(document).step == f"proof.elevation.{step}"


def test_unknown_keys_are_rejected_at_every_level():
    for path in ([], ["claim"], ["proof"], ["proof", "elevation"], ["proof", "nonnegative"]):
        place = document = sample("pickands")
        for key in path:
            place = place[key]
        place["statement"] = "anything"
        assert "unknown key" in recheck(document).reason


@given(st.integers(-(10**9), 10**9), st.integers(0, 9000), st.integers(0, 9000), st.integers(0, 1))
def test_numbers_of_any_length_are_read_and_written(a, top, bottom, last):
    x = Fraction(a * 10**top + last, 3**bottom)
    assert text(x) == to_text(x)
    assert Field(text(x), "").number() == x


def test_oversized_work_is_refused_before_it_starts():
    with pytest.raises(LimitError, match="200,000"):
        recheck(sample("pickands") | {"polynomial": ["1" * 300_000]})
    with pytest.raises(LimitError, match="2,000"):
        recheck(sample("pickands") | {"polynomial": ["1"] * 3000})
    dense, long = ["1"] * 2001, "9" * 20_000
    block = {"square": ["1"], "rest": dense, "cuts": [f"1/{long}"]}
    with pytest.raises(LimitError, match="word operations"):
        recheck(sample("nonnegative") | {"polynomial": dense, "proof": {"nonnegative": block}})
    block = {"at_0": "0", "at_1": "0", "core": dense, "ranges": [["0", long]]}
    claim = {"verdict": "degree", "degree": long, "second_derivative": False}
    proof = {"elevation": block | {"negative_index": "0"}}
    with pytest.raises(LimitError, match="word operations"):
        recheck(sample("lorentz") | {"polynomial": dense, "claim": claim, "proof": proof})


def test_an_invalid_certificate_is_never_written(tmp_path):
    certificate = Certificate(sample("pickands") | {"polynomial": ["2"]})
    for write in (lambda: certificate.save(tmp_path / "c"), certificate.to_latex):
        with pytest.raises(InputError, match="endpoints"):
            write()
    assert not list(tmp_path.iterdir())


def test_a_certificate_cannot_be_altered_through_its_document():
    certificate = Certificate(sample("pickands"))
    certificate.document["claim"]["degree"] = "4"
    assert certificate.document == sample("pickands")
    assert recheck(certificate, formula="1 - t(1-t)(1 - t(1-t))").valid


def claimed_degree(power, degree, index):
    block = {"at_0": "0", "at_1": "0", "core": power, "ranges": [["0", degree]]}
    claim = {"verdict": "degree", "degree": degree, "second_derivative": False}
    proof = {"elevation": block | {"negative_index": index}}
    return sample("lorentz") | {"polynomial": power, "claim": claim, "proof": proof}


def test_a_degree_needs_a_true_index_and_cannot_be_below_the_polynomials():
    assert recheck(claimed_degree(["1", "-1"], "1", None)).valid
    assert "past the degree" in recheck(claimed_degree(["1", "-1"], "3", "5")).reason
    assert "null is expected" in recheck(claimed_degree(["1", "-1"], "1", "0")).reason
    assert recheck(claimed_degree(["1", "0", "1"], "1", None)).step == "claim.degree"


@pytest.mark.parametrize("power", [["1", "-3/2", "3", "-3/2"], ["1", "-3/4", "0", "3/4"]])
def test_a_slope_is_checked_at_each_end(power):
    assert recheck(sample("pickands") | {"polynomial": power}).step == "slopes"


def test_cuts_must_rise_inside_the_interval():
    for cuts in (["2/3", "1/3"], ["1/2", "1/2"], ["0"], ["2"]):
        proof = {"nonnegative": {"square": ["1"], "rest": ["1"], "cuts": cuts}}
        document = sample("nonnegative") | {"polynomial": ["1"], "proof": proof}
        assert recheck(document).step == "proof.nonnegative.cuts"
