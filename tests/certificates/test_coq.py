import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import polypick as pp
from polypick import limits
from polypick.certificates.check.checker import KINDS
from polypick.certificates.export.coq import script

needs_coq = pytest.mark.skipif(shutil.which("coqc") is None, reason="coqc is not installed")
pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")

ROOT = Path(__file__).parents[2]
# What the standard library's real numbers and mean value theorem rest on.
REAL_AXIOMS = {"sig_not_dec", "sig_forall_dec", "functional_extensionality_dep", "classic"}
DEFINITIONS = script.source("definitions").strip().split("\n\n")

QUARTIC = "1 - t(1-t)(1 - {} t(1-t))"
LEAST = r"submodel {0} A /\ forall m, (1 <= m < {0})%nat -> ~ submodel m A"
GAP = r"pickands A /\ forall m, (1 <= m)%nat -> ~ submodel m A"
LIMIT = r"exists F, pickands F /\ forall t, 0 <= t <= 1 -> ~ In 0 (divisors t) -> F t = A t"
NONE = "forall m, ~ nonnegative_at m "
SIGN = {"nonnegative": True}

# A question, the last theorem of its export, and edits that each make that theorem false.
CASES = [
    (pp.check, "1", {}, r"pickands A /\ submodel 1 A"),
    (pp.check, "1 - t(1-t)/2", {}, LEAST.format(2), ("1 / 2 * t ^ 2", "2 / 3 * t ^ 2")),
    # The degree of A″ is 2⌈(1 + b)/(2 − b)⌉ − 1.
    (pp.check, QUARTIC.format("1.5"), {}, LEAST.format(11), ("11", "10"), ("11", "12")),
    (pp.check, QUARTIC.format("(2 - 10^-9)"), {}, LEAST.format("(Z.to_nat 5999999999)")),
    (pp.check, "1 - 3t/10 + t^2/2 - t^4/3 + 2t^6/15", {}, GAP, ("(1 <= m)%nat -> ~", "")),
    (pp.check, "1 + t/10^20", {}, "~ pickands A"),
    (pp.check, "1 - t(1-t)(1/2 + 3t/5)", {}, "~ pickands A"),
    (pp.check, QUARTIC.format("(2 + 10^-20)"), {}, "~ pickands A", ("~ pickands", "pickands")),
    (pp.check, "1 - t(1-t)/(1+t)", {}, "pickands A", ("(1 + t)", "(1 + 3 * t) * 2")),
    (pp.check, "1 - t(1-t)(1 + 9t^2)^-1", {}, "~ pickands A", ("~ pickands", "pickands")),
    (pp.check, "1 - (1-t)/(1 + 1/t)", {}, LIMIT, ("-> F t = A t", "-> F t = A t + 1")),
    (pp.check, "1 - t(1-t)/(2t^2 - 1)^2/1000", {}, f"~ {LIMIT}", ("~ exists", "exists")),
    # The least odd integer from 1/(4e) on.
    (pp.lorentz_degree, "(t-1/2)^2 + 1/4000000", {}, "lorentz_degree h (Z.to_nat 1000001)"),
    (pp.lorentz_degree, "t^2(1-t)((t-1/2)^2 + 1/40)", {}, "lorentz_degree h 14", ("h 14", "h 15")),
    (pp.lorentz_degree, "0", {}, "lorentz_degree h 0"),
    (
        pp.lorentz_degree,
        QUARTIC.format("1"),
        {"of_pickands": True},
        r"second A h /\ lorentz_degree h 3",
        ("second A h", "second h A"),
    ),
    (
        pp.lorentz_degree,
        "x^2 + 1/10",
        {"on": (-1, 1)},
        "lorentz_degree (fun t => h ((1 - t) * (-1) + t * 1)) 11",
        ("* (-1) +", "* (-2) +"),
    ),
    (pp.lorentz_degree, "(x^2-2)^2", {"on": "1,2"}, NONE + "(fun t => h ((1 - t) * 1 + t * 2))"),
    (pp.lorentz_degree, "t - 1/3", {}, NONE + "h", ("~ nonnegative_at", "nonnegative_at")),
    (pp.lukacs, "t^2 - t + 1/3", {}, "nonnegative h", ("1 / 3", "1 / 5")),
    (pp.lukacs, "t^2 - t + 1/5", {}, "~ nonnegative h", ("1 / 5", "1 / 3")),
    (
        pp.lukacs,
        "t(t - 1/3)^2",
        {},
        r"(forall t, h t = t * p t ^ 2 + (1 - t) * q t ^ 2) /\ nonnegative h",
        ("t * p t", "p t"),
    ),
    (
        pp.region,
        QUARTIC.format("b"),
        {},
        "forall b : R, pickands (A b) <-> -1 <= b <= 2",
        ("b <= 2", "b < 2"),
        ("b <= 2", "b <= 2001 / 1000"),
    ),
    (pp.region, "1 - R t(1-t)/(1+t)", {}, "forall R_ : R, pickands (A R_) <-> 0 <= R_ <= 1"),
    (pp.region, "1 - t(1-t)(3 - θ t)", {}, "forall θ : R, ~ pickands (A θ)", ("~ pi", "pi")),
    (pp.region, "1 - t(1-t) + 0 b", {}, "forall b : R, pickands (A b)"),
    # The end is set at an irrational t, and next by the order of a zero.
    (pp.region, "(2t^2-1)^2 + b", SIGN, "forall b : R, nonnegative (h b) <-> 0 <= b"),
    (pp.region, "(2t-1)^2 + b(2t-1)", SIGN, "forall b : R, nonnegative (h b) <-> b = 0"),
    (pp.region, "b t^2 - t", SIGN, "forall b : R, ~ nonnegative (h b)"),
    (
        pp.region,
        QUARTIC.format("b"),
        {"submodel": 7},
        "forall b : R, submodel 7 (A b) <-> -1 <= b <= 5 / 4",
        ("submodel 7 (A", "submodel 9 (A"),
    ),
    (pp.region, "1 - b t(1-t)", {"submodel": 1}, "forall b : R, submodel 1 (A b) <-> b = 0"),
    (
        pp.region,
        "1 + (b - 1) t^3 - b t",
        SIGN | {"submodel": 2},
        "forall b : R, nonnegative_at 2 (h b) <-> b = 1",
    ),
]


@pytest.fixture(scope="module")
def exports():
    return [ask(formula, **options).certificate().to_coq() for ask, formula, options, *_ in CASES]


def unchecked(result, claim, **changes):
    """Return the export of an altered certificate, which the checker never sees."""
    document = result.certificate().document
    document = document | {"claim": document["claim"] | claim} | changes
    assert not pp.recheck(document).valid
    kind = KINDS[document["kind"]]
    return kind.coq(kind.read(document))


def false_certificates():
    """Yield exports whose data agree with their false statements, so only a test can fail."""
    lorentz = pp.lorentz_degree("(t-1/2)^2 + 1/4000000")
    source = lorentz.certificate().to_coq()
    for wrong in (1_000_000, 1_000_002):
        yield source.replace("1000001", str(wrong))
    proof = pp.lorentz_degree("1 + t").certificate().document["proof"]
    proof["elevation"] |= {"ranges": [["0", "2"]], "negative_index": "0"}
    yield unchecked(pp.lorentz_degree("1 + t"), {"degree": "2"}, proof=proof)
    gap = pp.check(QUARTIC.format("2"))
    for power in (["1", "-1", "3", "-4", "3"], ["1", "-2", "6", "-8", "4"], ["1", "-1", "1"]):
        yield unchecked(gap, {}, polynomial=power)
    yield unchecked(pp.lukacs("t^2 - t + 1/3"), {}, polynomial=["1/5", "-1", "1"])
    yield unchecked(pp.lorentz_degree("(2t-1)^2"), {}, polynomial=["2", "-4", "4"])
    source = pp.region("1 - b t", nonnegative=True).certificate().to_coq()
    yield source.replace("b <= 1", "b <= 1 / 2").replace("1 (-1) contact", "1 (-2) contact")
    yield source.replace("b <= 1", "b <= 2").replace("1 1 end_2 ((1 - b", "1 2 end_2 ((2 - b")


def coqc(source, folder):
    (folder / "Export.v").write_text(source, encoding="utf-8")
    command = ["coqc", "-q", "Export.v"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def own_part(source):
    """Return an export with imports for its lemmas, which are thus compiled only once."""
    used = [name for name in script.NEEDS if script.source(name) in source]
    for shared in [*map(script.source, used), *DEFINITIONS]:
        assert source.count(shared) == 1
        source = source.replace(shared, "")
    source = source[source.index("R_scope.") + 8 : source.index("Print Assumptions")]
    return f"Import {' '.join(used)}.\n{source}"


@needs_coq
def test_an_export_compiles_alone_on_the_axioms_of_the_reals(tmp_path):
    printed = coqc(pp.lukacs("t^2 - t + 1/3").certificate().to_coq(), tmp_path)
    names = re.findall(r"^(\S+)", printed.split("Axioms:")[1], re.MULTILINE)
    assert names and {name.split(".")[-1] for name in names} <= REAL_AXIOMS


@needs_coq
def test_true_statements_compile_and_false_ones_do_not(exports, tmp_path):
    start = exports[0][exports[0].index("From Coq") : exports[0].index("R_scope.") + 8]
    lines = [start, *DEFINITIONS]
    for name, needs in script.NEEDS.items():
        imports = "".join(f"Import {x}. " for x in needs)
        lines.append(f"Module {name}. {imports}\n{script.source(name)}End {name}.")
    false = list(map(own_part, false_certificates()))
    for place, (source, case) in enumerate(zip(map(own_part, exports), CASES, strict=True)):
        lines.append(f"Module Case{place}. {source}End Case{place}.")
        assert all(old in source for old, _ in case[4:])
        false += [source.replace(*edit) for edit in case[4:]]
    # The first is true, which shows that Load fails only for a reason.
    for place, source in enumerate([own_part(exports[2]), *false]):
        (tmp_path / f"Part{place}.v").write_text(source, encoding="utf-8")
        lines.append(
            f"Module Part{place}. {'Fail' * bool(place)} Load Part{place}. End Part{place}."
        )
    coqc("\n".join(lines), tmp_path)


def test_each_file_states_its_question_first_and_admits_nothing(exports):
    for source, (_, _, _, statement, *_) in zip(exports, CASES, strict=True):
        name = source.split()[-1].rstrip(".")
        assert f"Theorem {name} : {statement}.\n" in source
        assert not re.search(r"Admitted|admit|Axiom|Parameter|Hypothesis|Variable|Unset", source)
        question = source.split("(** The proof starts here. *)")[0]
        assert statement in " ".join(question.split())
        for word in set(re.findall(r"\w+", question.split("R_scope.")[1] + statement)):
            if f"Definition {word} " in source and word not in ("t", "m"):
                assert f"Definition {word} " in question
    assert "Theorem verdict : pickands A." in exports[2]


def test_each_file_defines_the_function_that_was_typed(exports):
    for source, (_, formula, options, *_) in zip(exports, CASES, strict=True):
        variables, body = re.search(r"Definition [Ah] \((.*) : R\) : R :=([^.]*)", source).groups()
        *parameters, x = variables.split()
        for t, b in [(Fraction(2, 7), 3), (Fraction(5, 3), -2)]:
            values = {x: sympy.Rational(t)} | dict.fromkeys(parameters, sympy.Integer(b))
            found = sympy.sympify(" ".join(body.split()), locals=values)
            typed = re.sub("[tx]", f"({t})", re.sub("[bRθ]", f"({b})", formula))
            assert pp.Bernstein([typed]).coefficients[0] == found, (formula, options)


def test_the_definitions_are_those_of_the_papers_theorems():
    statements = (ROOT / "proofs" / "coq" / "Statements.v").read_text(encoding="utf-8")
    assert all(definition in statements for definition in DEFINITIONS)


@pytest.mark.parametrize(
    ("name", "written"),
    [("b", "b"), ("θ", "θ"), ("theta_1", "theta_1"), ("A", "A_"), ("fun", "fun_"), ("bé", "b")],
)
def test_a_name_is_no_keyword_and_hides_nothing(name, written):
    source = pp.region(f"1 - {name} t(1-t)", param=name).certificate().to_coq()
    assert f"forall {written} : R, pickands (A {written}) <-> 0 <= {written} <= 1." in source


def test_only_a_valid_certificate_is_exported():
    altered = pp.check("1 - t(1-t)").certificate().document
    altered["polynomial"][1] = "-2"
    with pytest.raises(pp.InputError, match="fails at step"):
        pp.Certificate(altered).to_coq()


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["check", "exp(-t(1-t))"], "needs a rational function"),
        (["check", "max(t, 1-t, 3/4)"], "in one piece"),
        (["check", "1 - a t(1-t)", "--given", "0 <= a <= 1"], "whole range with region"),
        (["region", "1 - a t(1-t)(1 - b t)"], "one parameter, not 2"),
        (["region", "1 - b^2 t(1-t)"], "affine in b"),
        (["region", "1 - t(1-t)/(b + t)"], "affine in b"),
        (["region", "1 - b t(1-t)/sqrt(2)"], "rational coefficients"),
        (["region", "1 - b (1-t)/(1 + 1/t)"], "no zero on [0, 1]"),
        (["region", "1 - b t(1-t)(1+t)/(1+t)", "--submodel", "3"], "no t in a divisor"),
        (["lorentz", "(t-1/2)^2 + b", "--param", "b"], "since it rests on a decomposition"),
        (["lorentz", "w1^2 + w2^2 + w3^2"], "for one variable"),
    ],
)
def test_what_has_no_export_is_refused_before_the_work(cli, tmp_path, monkeypatch, arguments, why):
    for work in ["checking.check", "decide.regions.region.region", "decide.lorentz.lorentz_degree"]:
        monkeypatch.setattr(f"polypick.{work}", None)
    run = cli(*arguments, "--coq", tmp_path / "No.v")
    assert run.status == 2 and why in " ".join(run.err.split())
    assert not list(tmp_path.iterdir())


def test_a_region_needs_rational_ends_and_all_of_its_values():
    with pytest.raises(pp.InputError, match="rational ends"):
        pp.region("t^2 - b t + 1/5", nonnegative=True).certificate().to_coq()
    document = pp.region("1 - b t(1-t)").certificate().document
    document["claim"]["extent"] = "sufficient"
    with pytest.raises(pp.InputError, match="only sufficient"):
        pp.Certificate(document).to_coq()


def test_the_search_for_cuts_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "COQ_HALVINGS", 5)
    with pytest.raises(pp.InputError, match="halvings for Coq"):
        pp.region("b((3t-1)^2 + 10^-9)", nonnegative=True).certificate().to_coq()


@pytest.mark.parametrize(
    "arguments", [["lorentz", "1 + t"], ["lukacs", "t"], ["region", "1 - b t(1-t)"]]
)
def test_commands_and_recheck_write_the_same_file(cli, tmp_path, arguments):
    proof, first, second = (tmp_path / name for name in ("proof.json", "A.v", "B.v"))
    assert cli(*arguments, "--certificate", proof, "--coq", first).status == 0
    assert cli("recheck", proof, "--coq", second).status == 0
    assert first.read_text() == second.read_text()


def test_the_manual_says_what_each_kind_exports_to_and_why_not():
    page = (ROOT / "docs" / "methods" / "certificates.md").read_text(encoding="utf-8")
    table = page.split("## What exports to what")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `([\w-]+)` \|.*?\| (.*?) \| (.*?) \|$", table, re.MULTILINE)
    assert sorted(name for name, *_ in rows) == sorted(KINDS)
    for name, *cells in rows:
        kind = KINDS[name]
        for export, cell in zip((kind.latex, kind.coq), cells, strict=True):
            assert cell.startswith("Yes") == (export is not None), name
            assert export or cell == "No" or cell == f"No, since {kind.why_not}", name
        assert cells[1] != "No" and bool(kind.why_not) == (None in (kind.latex, kind.coq)), name
