import re
import shutil
import subprocess
from functools import cache

import pytest
import sympy

import polypick as pp

w = sympy.Symbol("w")
SAYS = [
    (("prove", "tau1 <= tau2"), r"s(w) = 2\,w\Bigl(\frac{1}{2} - w\Bigr)"),
    (("prove", "tau2 - tau1 <= 1/5"), r"\tau_2 - \tau_1 = \frac{2}{9}"),
    (("prove", "tau2 <= 3/4", "all", None, "tau1 = 1/2"), r"2\,\Bigl(w - \frac{1}{4}\Bigr)^{2}"),
    (("prove", "tau2 = 1", "all", None, "tau1 = 1"), "one of $2$ cases"),
    (("prove", "tau1 > 0", "full", 4, "tau2 > 0"), r"Therefore $\mu=0$. Then $A=1$"),
    (("prove", "h(1/2) < A'(1/3) + 1", "full", 5), "So the statement fails"),
    (("prove", "tau1 < 0.99", "full", 16), "too long to print"),
    (("prove", "tau1 < 1", "submodel", 50), "The $49$ values $S(b_k)$ are too many"),
    (("range", "tau1", "submodel", 4), r"S(b_{0})=\frac{7}{96}"),
    (("range", "tau2", "full", 6), r"0 \le \tau_2 \le \frac{20 + 2\,\sqrt{30}}{35}"),
    (("range", "-A'(0) - tau1", "all"), r"move it inside by $\varepsilon$"),
    (("range", "tau2", "all", None, "tau1 > 1/2"), "The lower bound is not attained"),
    (("range", "integral(t^2 A) - A(1/3)/4", "all"), r"Let $\theta_{1}$ be the only solution"),
]


@cache
def export(command, text, model="all", degree=None, given=None):
    ask = pp.prove if command == "prove" else pp.functional_range
    return ask(text, model=model, degree=degree, given=given).certificate().to_latex()


def flat(*question):
    return " ".join(export(*question).split())


def read(latex):
    """Read printed mathematics with SymPy, and with nothing of polypick's."""
    latex = re.sub(r"\\(Bigl|Bigr|frac|allowbreak|,)", " ", latex).replace("}{", ")/(")
    latex = re.sub(r"p_\{(\d)\}", lambda x: " abcdef"[int(x[1]) + 1], latex)
    latex = latex.translate(str.maketrans("{}", "()", "\\"))
    return sympy.parse_expr(latex, transformations="all")


@pytest.mark.parametrize(("question", "words"), SAYS)
def test_the_proof_says(question, words):
    assert words in flat(*question)


def test_one_algebraic_number_has_one_name():
    assert r"\theta_{2}" not in export(*SAYS[-1][0])


@pytest.mark.parametrize("c", ["1", "3/2", "sqrt(2)"])
def test_the_printed_factors_are_the_line_less_the_kernel(c):
    text = flat("prove", f"tau1 <= {c}*tau2")
    assert "G = g_{3} =" in text
    left, right = map(read, re.findall(r"s\(w\) = (.*?) \\quad", text))
    tau2 = sympy.sympify(c) * 2 * w * (1 - w)
    assert (sympy.expand(left - tau2 + w), sympy.expand(right - tau2 + 1 - w)) == (0, 0)


def test_the_printed_squares_are_the_integral_of_the_slack():
    upper = flat("range", "tau2", "full", 6).partition(r"\emph{The upper")[2]
    forms = re.findall(r"P\^2\\bigr\) = (.*?)\$", upper)
    a, b, c = sympy.symbols("a b c")
    slack = (10 + sympy.sqrt(30)) / 35 - 2 * w * (1 - w)
    densities = (a + b * w + c * w**2) ** 2, w * (1 - w) * (a + b * w) ** 2
    for form, h in zip(forms, densities, strict=True):
        assert sympy.expand(read(form) - sympy.Poly(slack * h, w).integrate()(1)) == 0


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_the_bodies_compile_together_and_stay_within_the_margins(tmp_path):
    parts = [re.split(r"\\(?:begin|end)\{document\}", export(*case)) for case, _ in SAYS]
    bodies = "".join(body for _, body, _ in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{bodies}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout
    assert "Overfull" not in result.stdout
