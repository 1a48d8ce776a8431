import re
import shutil
import subprocess
from functools import cache

import mpmath
import pytest

import polypick as pp
from polypick.certificates.export import closed_form_latex

LOGISTIC = "(t^r+(1-t)^r)^(1/r)", "r >= 1"
WIDE = "1 - t(1-t)/(" + "+".join(f"(t^{k})/{k + 11}" for k in range(1, 14)) + "+9)"
POLYGON = "max(" + ",".join(f"1-({k}/8)^2/2+({k}/8-1/2)t" for k in range(9)) + ")"
SAYS = [
    (LOGISTIC, r"Let $r = 1$. For $0 < t < 1$, $A(t) = 1$ and $A''(t) = 0$."),
    (("max(t,1-t,3/4)", None), r"A'(1/4{+}) - A'(1/4{-}) = 1 \ge 0"),
    (("1-sin(pi t)/pi", None), "by a Taylor bound in ball arithmetic"),
    (("exp(-t(1-t))", None), r"$3 - 4\,t + 4\,t^{2} \ge 0$, by expansion in $t$"),
    (("1-t(1-t)/sqrt(2)", None), r"A''(t) = \sqrt{2} \ge 0"),
    (("1-u1 t(1-t) exp(-t)", "0 <= u1 <= 1"), r"0 \le u_{1} \le 1"),
    (("1-A t(1-t) exp(-t)", "0 < A < 1"), r"A(t) = 1 - \mathsf{A}\,t"),
    (("Piecewise((1-t/2,t<1/2),(1-(1-t)/3,True))", None), r"\frac{1}{12} \ne 0"),
    (("1-t(1-t)Phi(t)/2", None), r"as $t \to 0$ and has the derivative"),
    ((WIDE, None), "by expansion"),
    ((POLYGON, None), "on the other 3 intervals"),
    (("1-t(1-t) exp(-3t)/2", None), r"A''(1/2) \approx -0.02789 < 0"),
    (("1+t log(t)/2+(1-t) log(1-t)/2", None), r"A'(0+) = -\infty"),
    (("1-t(1-t) sqrt(2)", None), r"A'(0+) = -\sqrt{2} < -1"),
    (("exp(-t)", None), r"A(1-) = \exp(-1) \ne 1"),
    (("1-t(1-t)/(t-1/2)", None), "so it is not bounded"),
    (("1-t(1-t)sqrt(t-1/2)", None), r"no real value for $0 < t < \frac{1}{2}$"),
    ((LOGISTIC[0], "r > 1/2"), "a choice that satisfies"),
]


@cache
def export(formula, given=None):
    return pp.check(formula, given=given).certificate().to_latex()


def flat(*question):
    return " ".join(export(*question).split())


def evaluated(latex, values):
    """Read printed mathematics with mpmath, and with nothing of polypick's."""
    for pattern, replacement in [
        (r"\\(left|right|Bigl|Bigr|allowbreak|frac)|\\operatorname|_\{(\d+)\}", r"\2"),
        (r"\{erf\}", "erf"),
        (r"\\,|\\cdot", "*"),
        (r"\}\{", ")/("),
        (r"\\", ""),
        (r"\^", "**"),
        (r"\b(\d+)", r"mpf(\1)"),
    ]:
        latex = re.sub(pattern, replacement, latex)
    return eval(latex.replace("{", "(").replace("}", ")"), dict(vars(mpmath)), values)


@pytest.mark.parametrize(
    ("question", "values"),
    [
        (LOGISTIC, {"r": 2.5}),
        (("asymmetric-galambos", None), {"theta": 1.5, "psi1": 0.25, "psi2": 0.75}),
        (("husler-reiss", None), {"theta": 1.5}),
        (("(t^3+(1-t)^3)^(1/3)", None), {}),
        (("1-sin(pi t)/pi", None), {}),
        ((WIDE, None), {}),
    ],
)
def test_the_printed_derivatives_are_those_of_the_printed_function(question, values):
    text = flat(*question).split("Case 2")[0]
    statement, proof = text.split(r"\begin{proof}")
    formula = re.findall(r"A\(t\) = (.*?)\$", statement)[-1]
    with mpmath.workdps(60):
        values = {name: mpmath.mpf(x) for name, x in values.items()}

        def A(t):
            return evaluated(formula, values | {"t": t})

        for t in mpmath.mpf(1) / 7, mpmath.mpf(4) / 5:
            known = values | {"t": t}
            for index, definition in re.findall(r"style u_\{(\d+)\} = (.*?)\$", proof):
                known[f"u{index}"] = evaluated(definition, known)
            printed = evaluated(re.search(r"A''\(t\) = (.*?) \\ge 0", proof)[1], known)
            assert abs(printed - mpmath.diff(A, t, 2)) < 1e-30
        h = mpmath.mpf(10) ** -30
        for end, quotient in (r"0\+", (A(h) - 1) / h), ("1-", (1 - A(1 - h)) / h):
            slope = re.search(rf"A'\({end}\) = (.*?)(\$| \\[gl]e )", proof)[1]
            assert abs(evaluated(slope, values) - quotient) < 1e-20


@pytest.mark.parametrize(("question", "sentence"), SAYS)
def test_the_proof_says(question, sentence):
    assert sentence in flat(*question)


def test_cases_that_do_not_fit_are_named_and_left_to_the_certificate(monkeypatch):
    monkeypatch.setattr(closed_form_latex, "_LONGEST_CASES", 0)
    text = " ".join(export.__wrapped__(*LOGISTIC).split())
    assert r"\emph{The rest.} Let $r = 1$. The computer verified" in text


@pytest.mark.parametrize(
    ("witness", "sentence"),
    [
        (["bound", "64", "1/2"], "1 - A(1/2) = -1/6 < 0"),
        (["chord", "64", "1/4", "1/2", "2/3"], r"(2/5)\,A(1/4) + (3/5)\,A(2/3) - A(1/2) = -2/75"),
    ],
)
def test_a_witness_at_points_is_given_with_its_value(witness, sentence):
    document = pp.check("1 + t(1-t)/(1+t)").certificate().document
    proof = document["proof"] | {"witness": witness}
    assert sentence in " ".join(pp.Certificate(document | {"proof": proof}).to_latex().split())


def test_an_abbreviation_avoids_the_names_of_parameters():
    show = closed_form_latex.Notation(["u_1"])
    assert show(("+", "t", ("exp", ("*", *"abcdefghijk")))) == "t + u_{2}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_proofs_compile_within_the_margins(tmp_path):
    parts = [re.split(r"\\(?:begin|end)\{document\}", export(*question)) for question, _ in SAYS]
    body = "\n".join(part[1] for part in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
